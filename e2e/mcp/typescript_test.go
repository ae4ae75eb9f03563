//go:build interop

package mcp

import (
	"encoding/json"
	"os"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
)

// A typeScriptHost is host.mjs, which runs the bridge.
type typeScriptHost struct {
	in    *json.Encoder
	out   *json.Decoder
	links *mcphost.Links
	// progress counts the last call's notifications.
	progress int
}

func startTypeScript(t *testing.T, h mcphost.Host, url string) *typeScriptHost {
	links := h.Links(t)
	cmd := node(t, "host.mjs", map[bool]string{true: "elicits", false: "plain"}[h.Elicits], h.CLI.Binary, "mcp", url)
	cmd.Env, cmd.Stderr = append(os.Environ(), h.CLI.Env...), links
	in, out := expect.Value(cmd.StdinPipe())(t), expect.Value(cmd.StdoutPipe())(t)
	expect.Value(0, cmd.Start())(t)
	t.Cleanup(func() { _ = cmd.Wait() }) // it is killed as the test ends, and the bridge ends with its input
	return &typeScriptHost{in: json.NewEncoder(in), out: json.NewDecoder(out), links: links}
}

// do calls a method of the SDK's client, which gives up after a minute.
func (h *typeScriptHost) do(t testing.TB, method string, params any) []byte {
	t.Helper()
	err := h.in.Encode(map[string]any{"method": method, "params": params})
	for err == nil {
		var line struct {
			Link, Error string
			Result      json.RawMessage
			Progress    int
		}
		switch err = h.out.Decode(&line); {
		case line.Link != "":
			h.links.Open(line.Link)
		case line.Error != "":
			t.Fatalf("%s %v: %s", method, params, line.Error)
		case line.Result != nil:
			h.progress = line.Progress
			return line.Result
		}
	}
	t.Fatalf("%s %v: %v", method, params, err)
	return nil
}

func (h *typeScriptHost) Call(t testing.TB, tool string, arguments any) *sdk.CallToolResult {
	t.Helper()
	var result sdk.CallToolResult
	if err := json.Unmarshal(h.do(t, "callTool", sdk.CallToolParams{Name: tool, Arguments: arguments}), &result); err != nil {
		t.Fatal(err)
	}
	return &result
}
