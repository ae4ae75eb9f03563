package gateway

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/demo"
	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
	"aauth.example/stack/internal/test/stacktest"
)

func demoConfig(t *testing.T) demo.Config {
	t.Parallel()
	// Postgres runs as another user under root, who cannot enter a t.TempDir.
	dir := expect.Value(os.MkdirTemp("", "aauth-demo-"))(t)
	t.Cleanup(func() { os.RemoveAll(dir) })
	cfg := demo.Config{Dir: dir, BinDir: stacktest.BinDir(t), Command: "aauth", Ports: map[stack.Service]int{}, Out: io.Discard}
	cfg.Executable = filepath.Join(cfg.BinDir, "aauth")
	for _, service := range stack.All {
		cfg.Ports[service] = loopback.FreePort()
	}
	return cfg
}

// runDemo runs the demo until the test ends, and returns its welcome.
func runDemo(t *testing.T, cfg demo.Config) string {
	r, w := io.Pipe()
	cfg.Out = w
	done := make(chan struct{})
	go func() {
		defer close(done)
		w.CloseWithError(demo.Run(t.Context(), cfg))
	}()
	t.Cleanup(func() { <-done })
	var out strings.Builder
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		if fmt.Fprintln(&out, lines.Text()); strings.Contains(lines.Text(), "is ready") {
			r.Close()
			return out.String()
		}
	}
	t.Fatalf("the demo ended: %v\n%s", lines.Err(), out.String())
	return ""
}

// pasteEntry runs one of the mcpServers of a welcome, as a host would.
func pasteEntry(t *testing.T, welcome, name string, p *stacktest.Person) mcphost.Session {
	var settings struct {
		MCPServers map[string]struct {
			Command string
			Args    []string
			Env     map[string]string
		}
	}
	_, text, _ := strings.Cut(welcome, "host's settings:")
	expect.NoError(t, json.NewDecoder(strings.NewReader(text)).Decode(&settings))
	entry := settings.MCPServers[name]
	cli := &stacktest.CLI{Binary: entry.Command, Person: p, Env: []string{"AAUTH_NO_BROWSER=true"}}
	for name, value := range entry.Env {
		cli.Env = append(cli.Env, name+"="+value)
	}
	expect.Equal(t, "the key store's path is absolute", filepath.IsAbs(entry.Env["AAUTH_HOME"]), true)
	return mcphost.Host{CLI: cli, Name: "test"}.Connect(t, entry.Args...)
}

func TestDemo(t *testing.T) {
	cfg := demoConfig(t)
	url := func(service stack.Service) string { return stack.Localhost(cfg.Ports[service]).String() }
	gateway, ownFile := url(stack.Gateway), filepath.Join(cfg.Dir, "gateway.yaml")
	as := func(t *testing.T, name string) *stacktest.CLI {
		return stacktest.NewCLI(t, stacktest.NewPerson(name), "AAUTH_PROVIDER="+url(stack.AgentProvider), "AAUTH_PERSON_SERVER="+url(stack.PersonServer))
	}

	t.Run("notes", func(t *testing.T) {
		expect.NoError(t, os.WriteFile(ownFile, []byte("edited"), 0o600))
		welcome := runDemo(t, cfg)
		expect.Text(t, welcome, ownFile, "aauth fetch "+gateway+"/notes")
		expect.Equal(t, "the edited file", string(expect.Value(os.ReadFile(ownFile+".old"))(t)), "edited")
		expect.Equal(t, "/status", expect.Value(send(t.Context(), http.MethodGet, gateway+"/status"))(t).status, http.StatusOK)
		expect.Equal(t, "notes without the gateway", expect.Value(send(t.Context(), http.MethodGet, url(stack.Notes)+"/notes"))(t).status, http.StatusUnauthorized)
		cli := as(t, "demo")
		cli.Must(t, "fetch", "-d", `{"text":"milk"}`, gateway+"/notes")
		expect.Text(t, cli.Must(t, "fetch", gateway+"/notes/1"), "milk")
		expect.Equal(t, "another person's notes", as(t, "guest").Must(t, "fetch", gateway+"/notes"), "[]")

		host := pasteEntry(t, welcome, "notes", cli.Person)
		expect.Text(t, mcphost.Text(host.Call(t, "add_note", map[string]string{"text": "tea"})), `"id":2`)
		cli.Person.Visits()
		expect.Text(t, mcphost.Text(host.Call(t, "delete_note", map[string]int{"id": 1})), "milk")
		expect.Equal(t, "questions for delete_note", len(cli.Person.Visits()), 1)
		expect.Text(t, cli.Must(t, "fetch", "-X", "DELETE", gateway+"/notes/2"), "tea")
		cli.Person.Decide = func(string) formbrowser.Decision { return formbrowser.Deny }
		_, said, _ := cli.Run(t, "fetch", "-X", "DELETE", gateway+"/notes/2")
		expect.Text(t, said, "refused")
	})

	t.Run("protect an MCP server", func(t *testing.T) {
		tools := mcp.NewServer(&mcp.Implementation{Name: "tools"}, nil)
		for name, destructive := range map[string]bool{"look": false, "wipe": true} {
			mcp.AddTool(tools, &mcp.Tool{Name: name, Annotations: &mcp.ToolAnnotations{DestructiveHint: &destructive}},
				func(context.Context, *mcp.CallToolRequest, struct{}) (*mcp.CallToolResult, any, error) {
					return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: "ran " + name}}}, nil, nil
				})
		}
		// It answers at every path.
		cfg, server := cfg, httptest.NewServer(mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return tools }, nil))
		t.Cleanup(server.Close)
		cfg.Protect = server.URL
		cli := as(t, "demo") // whose agent the entry's key store may hold already
		host := pasteEntry(t, runDemo(t, cfg), "your-server", cli.Person)
		host.Call(t, "look", struct{}{})
		cli.Person.Visits()
		for tool, questions := range map[string]int{"look": 0, "wipe": 1} {
			expect.Equal(t, tool, mcphost.Text(host.Call(t, tool, struct{}{})), "ran "+tool)
			expect.Equal(t, "questions for "+tool, len(cli.Person.Visits()), questions)
		}
		for _, path := range []string{"/", "/mcp/", "/other"} {
			expect.Equal(t, path, expect.Value(send(t.Context(), http.MethodPost, gateway+path))(t).status, http.StatusNotFound)
		}
	})

	t.Run("protect", func(t *testing.T) {
		cfg, server := cfg, httptest.NewUnstartedServer(upstream())
		defer server.Close()
		cfg.Protect = "http://" + server.Listener.Addr().String()
		server.Start()
		expect.Equal(t, "a warning", strings.Contains(runDemo(t, cfg), "Warning"), false)
		expect.Equal(t, "an unsigned call", expect.Value(send(t.Context(), http.MethodGet, gateway+"/"))(t).status, http.StatusUnauthorized)
		cli := as(t, "guest")
		expect.Text(t, cli.Must(t, "fetch", "-X", "PATCH", gateway+"/any/path"), `"PATCH"`, "/any/path")
		expect.Equal(t, "the person was asked", len(cli.Person.Visits()) > 0, true)
	})

	t.Run("protect, with nothing there", func(t *testing.T) {
		cfg := cfg
		cfg.Protect = stack.Localhost(loopback.FreePort()).String()
		expect.Text(t, runDemo(t, cfg), "Nothing listens at "+cfg.Protect)
	})

	t.Run("the user's file, which gains a resource", func(t *testing.T) {
		cfg, server := cfg, httptest.NewServer(upstream())
		defer server.Close()
		cfg.GatewayFile = filepath.Join(t.TempDir(), "mine.yaml")
		port := loopback.FreePort()
		first, second := stack.Localhost(port).String(), fmt.Sprint("http://second.localhost:", port)
		text := func(issuer string) string {
			return strings.NewReplacer("$GATEWAY", issuer, "$PS", url(stack.PersonServer), "$AS", url(stack.AccessServer)).Replace(fmt.Sprintf(file, server.URL, "mine"))
		}
		expect.NoError(t, os.WriteFile(cfg.GatewayFile, []byte(text(first)), 0o600))
		expect.Text(t, runDemo(t, cfg), cfg.GatewayFile, first)
		cli := as(t, "guest")
		for _, path := range []string{"/three/x", "/four/x"} {
			expect.Text(t, cli.Must(t, "fetch", first+path), "mine")
		}
		expect.NoError(t, os.WriteFile(cfg.GatewayFile, []byte(text(first)+strings.TrimPrefix(text(second), "resources:\n")), 0o600))
		expect.Eventually(t, "the new resource is served", func() bool {
			out, _, _ := cli.Run(t, "fetch", second+"/four/x")
			return strings.Contains(out, "mine")
		})
	})
}

func TestDemoRefuses(t *testing.T) {
	base := demoConfig(t)
	write := func(text string) string {
		name := filepath.Join(t.TempDir(), "mine.yaml")
		expect.NoError(t, os.WriteFile(name, []byte(text), 0o600))
		return name
	}
	named := func(issuer string) string {
		return strings.NewReplacer("$GATEWAY", issuer, "$PS", "https://ps.example", "$AS", "https://as.example").Replace(fmt.Sprintf(file, "http://localhost:3000", "v"))
	}
	gateway := stack.Localhost(base.Ports[stack.Gateway]).String()
	for _, c := range []struct {
		file, protect string
		says          []string
	}{
		{file: write(named(gateway) + "      - {match: /a, scoops: [read]}\n      - {match: /b, rolls: [x]}\n"), says: []string{"mine.yaml:16", "scoops", "mine.yaml:17", "rolls"}},
		{file: filepath.Join(t.TempDir(), "absent.yaml"), says: []string{"absent.yaml", "no such file"}},
		{file: write(named("https://notes.example")), says: []string{"give one the issuer " + gateway}},
		{file: write(named(stack.Localhost(base.Ports[stack.Whoami]).String())), says: []string{"the demo's whoami"}},
		{file: "mine.yaml", protect: "http://localhost:3000", says: []string{"not both"}},
		{protect: "localhost:3000", says: []string{"such as http://localhost:3000"}},
		{protect: gateway, says: []string{"the gateway's own"}},
	} {
		cfg := base
		cfg.GatewayFile, cfg.Protect = c.file, c.protect
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		expect.Text(t, fmt.Sprint(demo.Run(ctx, cfg)), c.says...)
		cancel()
	}
}
