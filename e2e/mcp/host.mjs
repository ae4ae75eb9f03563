// An MCP host on the TypeScript SDK: node host.mjs elicits|plain COMMAND ARGS...
// Each line of input names a method of the client and its parameters. Each line
// of output is a link to open, a result or an error.
import { createInterface } from "node:readline";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { CreateMessageRequestSchema, ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";

const [mode, command, ...args] = process.argv.slice(2);
const say = (line) => console.log(JSON.stringify(line));

const elicitation = mode === "elicits" ? { form: {}, url: {} } : { form: {} };
const client = new Client({ name: "TypeScript host", version: "1.0.0" }, { capabilities: { elicitation, sampling: {} } });
let progress = 0;
client.onerror = (error) => {
  // The SDK handles a result at once and a notification a moment later, so it
  // takes progress for stray if it reads that together with the result.
  if (error.message.includes("progress notification for an unknown token")) progress++;
  else say({ error: `outside a request: ${error}` });
};
client.setRequestHandler(ElicitRequestSchema, ({ params }) => {
  if (params.mode !== "url") return { action: "accept", content: { name: "Ada" } };
  say({ link: params.url });
  return { action: "accept" };
});
client.setRequestHandler(CreateMessageRequestSchema, () => ({ model: "none", role: "assistant", content: { type: "text", text: "sampled by the host" } }));
await client.connect(new StdioClientTransport({ command, args, env: process.env }));

for await (const line of createInterface({ input: process.stdin })) {
  const { method, params } = JSON.parse(line);
  progress = 0;
  try {
    const result = await (method === "callTool" ? client.callTool(params, undefined, { onprogress: () => progress++ }) : client[method](params));
    say({ result, progress });
  } catch (error) {
    say({ error: String(error) });
  }
}
await client.close();
