package demo

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/demo/stack"
)

const probeTimeout = 10 * time.Second

// An mcpServer is what --protect has found out about an MCP server.
type mcpServer struct {
	Origin, Path string
	// EachCall has the gateway's tool patterns, and whether each needs approval every time.
	EachCall map[string]bool
}

// findMCP looks for an MCP server at a URL and at /mcp below it. It returns nil
// if there is none.
func findMCP(ctx context.Context, at string) (*mcpServer, error) {
	u, err := url.Parse(at)
	if err != nil {
		return nil, err
	}
	base := strings.TrimSuffix(u.EscapedPath(), "/")
	paths := []string{base + "/mcp", base + "/mcp/", "/"}
	if base != "" {
		paths = []string{base, base + "/", base + "/mcp", base + "/mcp/"}
	}
	for _, path := range paths {
		server := &mcpServer{Origin: u.Scheme + "://" + u.Host, Path: path, EachCall: map[string]bool{"*": false}}
		if found, err := server.probe(ctx); found {
			return server, err
		}
	}
	return nil, nil
}

// probe reports whether the server speaks MCP, and reads its tools.
func (s *mcpServer) probe(ctx context.Context) (found bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	// The gateway follows no redirect either.
	client := &http.Client{Timeout: probeTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	session, err := mcp.NewClient(&mcp.Implementation{Name: "aauth demo", Version: "1"}, nil).Connect(ctx,
		&mcp.StreamableClientTransport{Endpoint: s.Origin + s.Path, HTTPClient: client, MaxRetries: -1, DisableStandaloneSSE: true}, nil)
	if err != nil {
		return false, err
	}
	defer session.Close()
	if offers := session.InitializeResult().Capabilities; offers == nil || offers.Tools == nil {
		return true, nil
	}
	for tool, err := range session.Tools(ctx, nil) {
		if err != nil {
			return true, fmt.Errorf("%s is an MCP server, but does not list its tools: %q", s.Origin+s.Path, err.Error())
		}
		if hints := tool.Annotations; hints != nil && !hints.ReadOnlyHint && hints.DestructiveHint != nil && *hints.DestructiveHint {
			s.EachCall[tool.Name] = true
		}
	}
	return true, nil
}

// A hostEntry is one of the mcpServers in an MCP host's settings.
type hostEntry struct {
	Command string            `json:"command"`
	Args    []string          `json:"args"`
	Env     map[string]string `json:"env"`
}

// desktopVariables let the bridge open a browser. Hosts seldom pass them on.
var desktopVariables = []string{"BROWSER", "DISPLAY", "WAYLAND_DISPLAY", "WSL_DISTRO_NAME", "XAUTHORITY", "XDG_RUNTIME_DIR"}

var notInAName = regexp.MustCompile(`[^a-z0-9]+`)

// hostSettings is the welcome's part on the gateway's MCP servers, if it has any.
func (g *gateway) hostSettings(cfg Config) (string, error) {
	// The host's agent has a key store of its own, so it is the demo's whatever
	// else is enrolled on this machine.
	home, err := filepath.Abs(filepath.Join(cfg.Dir, "agent"))
	if err != nil {
		return "", err
	}
	env := map[string]string{"AAUTH_HOME": home}
	if cfg.Ports[stack.AgentProvider] != stack.DemoPorts[stack.AgentProvider] || cfg.Ports[stack.PersonServer] != stack.DemoPorts[stack.PersonServer] {
		env["AAUTH_PROVIDER"] = stack.Localhost(cfg.Ports[stack.AgentProvider]).String()
		env["AAUTH_PERSON_SERVER"] = stack.Localhost(cfg.Ports[stack.PersonServer]).String()
	}
	for _, name := range desktopVariables {
		if value := os.Getenv(name); value != "" {
			env[name] = value
		}
	}
	entries := map[string]hostEntry{}
	for i, r := range g.resources {
		if r.MCP == nil || r.port() != g.port {
			continue
		}
		name := strings.Trim(notInAName.ReplaceAllString(strings.ToLower(r.Name), "-"), "-")
		if _, taken := entries[name]; taken || name == "" {
			name = fmt.Sprint("server-", i+1)
		}
		entries[name] = hostEntry{cfg.Executable, []string{"mcp", r.Issuer.URL(cmp.Or(r.MCP.Path, "/mcp"))}, env}
	}
	if len(entries) == 0 {
		return "", nil
	}
	text, err := json.MarshalIndent(map[string]map[string]hostEntry{"mcpServers": entries}, "    ", "  ")
	return fmt.Sprintf("  Add this to your MCP host's settings:\n\n    %s\n\n", text), err
}
