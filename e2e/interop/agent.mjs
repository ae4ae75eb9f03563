// An agent whose every signature is made by @hellocoop/httpsig.
// Usage: node agent.mjs VERSION DRAFT PROVIDER PERSON_SERVER WHOAMI
// It prints whoami's answers on stdout, and consent links on stderr.
import { createHash, generateKeyPairSync, sign } from "node:crypto";

const [version, draft, provider, ps, whoami] = process.argv.slice(2);
const httpsig = await import(`httpsig-${version}`);
const modern = draft === "11";
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

function newKey() {
  const { privateKey } = generateKeyPairSync("ed25519");
  const jwk = { ...privateKey.export({ format: "jwk" }), ...(modern && { alg: "Ed25519" }) };
  const { d, ...publicJwk } = jwk;
  const thumbprint = createHash("sha256").update(JSON.stringify({ crv: jwk.crv, kty: jwk.kty, x: jwk.x })).digest("base64url");
  return { privateKey, jwk, publicJwk, thumbprint };
}
const key = newKey();

function send(url, signatureKey, body, signer = key) {
  const options = { signingKey: signer.jwk, signatureKey };
  if (body) {
    Object.assign(options, {
      method: "POST", body: JSON.stringify(body), headers: { "content-type": "application/json" },
      components: ["@method", "@authority", "@path", "content-type", "content-digest", "signature-key"],
    });
  }
  return httpsig.fetch(url, options);
}
const holding = (jwt) => ({ type: "jwt", jwt });

async function json(response) {
  if (response.status !== 200) throw new Error(`${response.url}: ${response.status} ${await response.text()}`);
  return response.json();
}
const report = async (response) => console.log(JSON.stringify(await json(response)));
const parameter = (response, name) => response.headers.get("aauth-requirement")?.match(`${name}="([^"]+)"`)?.[1];

const { agent_token: agentToken } = await json(await send(`${provider}/enrol`, { type: "hwk" }, { ps }));

async function askPersonServer(path, body) {
  let response = await send(ps + path, holding(agentToken), { ...body, capabilities: ["interaction"] });
  for (let shown; response.status === 202; ) {
    const code = parameter(response, "code");
    if (code && code !== shown) console.error(`    ${parameter(response, "url")}?code=${(shown = code)}`);
    await new Promise((resolve) => setTimeout(resolve, 1000 * response.headers.get("retry-after")));
    response = await send(response.headers.get("location"), holding(agentToken));
  }
  return json(response);
}

await report(await send(`${whoami}/hwk`, { type: "hwk" }));

const ephemeral = newKey();
const now = Math.floor(Date.now() / 1000);
const delegation = base64({ typ: "jkt-s256+jwt", alg: modern ? "Ed25519" : "EdDSA", jwk: key.publicJwk }) + "." +
  base64({ iss: `urn:jkt:sha-256:${key.thumbprint}`, iat: now, exp: now + 300, cnf: { jwk: ephemeral.publicJwk } });
const jwt = `${delegation}.${sign(null, Buffer.from(delegation), key.privateKey).toString("base64url")}`;
await report(await send(`${whoami}/jkt-jwt`, { type: "jkt_jwt", jwt }, undefined, ephemeral));

const id = `${provider}/agents/${JSON.parse(Buffer.from(agentToken.split(".")[1], "base64url")).sub.match(/:(.*)@/)[1]}`;
const { keys } = await json(await fetch(`${id}/.well-known/jwks.json`));
const { kid } = keys.find(({ alg }) => alg === (modern ? "Ed25519" : "EdDSA"));
await report(await send(`${whoami}/jwks-uri`, { type: "jwks_uri", id, dwk: "aauth-agent.json", kid }));

await report(await send(`${whoami}/agent`, holding(agentToken)));

const presented = modern ? (await askPersonServer("/person", { resource: whoami })).person_token : undefined;
const challenge = await send(`${whoami}/federated`, holding(presented ?? agentToken));
const granted = await askPersonServer("/token", { resource_token: parameter(challenge, "resource-token"), presented_token: presented });
await report(await send(`${whoami}/federated`, holding(granted.auth_token)));
