//go:build interop

package mcp

import (
	"cmp"
	"net"
	"os"
	"os/exec"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
)

// node runs a script. The suite needs Node 22, which `make interop` names in NODE_BIN.
func node(t *testing.T, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("NODE_BIN"), "node"), args...)
	cmd.SysProcAttr = subprocess.Attributes()
	return cmd
}

// serve runs a server until the test ends, with a loopback address as its last
// argument, and returns its origin.
func serve(t *testing.T, cmd *exec.Cmd) string {
	address := loopback.FreeAddress()
	cmd.Args, cmd.SysProcAttr = append(cmd.Args, address), subprocess.Attributes()
	expect.Value(0, cmd.Start())(t)
	t.Cleanup(func() { _ = cmd.Wait() }) // it is killed as the test ends
	pgtest.Eventually(t, "the server listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return "http://" + address
}

// expose starts a gateway that serves all that an MCP server has, with further rules for tools.
func expose(t *testing.T, upstream, rules string) *stacktest.Stack {
	s := stacktest.New(t)
	s.Gateway(t, `
resources:
  - issuer: $GATEWAY
    name: Everything
    person_servers: ["$PS"]
    upstream: {url: "`+upstream+`"}
    mcp:
      path: /mcp
      tools: {"*": {}, `+rules+`}
      resources: {"*": {}}
      prompts: {"*": {}}
`)
	return s
}
