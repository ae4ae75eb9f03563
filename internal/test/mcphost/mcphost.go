// Package mcphost plays an MCP host, with the Go SDK's client, that runs `aauth mcp`.
package mcphost

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth/agent"
)

const callTimeout = 90 * time.Second

// A Host says how to run the bridge, and what the host can do.
type Host struct {
	CLI *stacktest.CLI
	// Name is what the host calls itself.
	Name string
	// Revision is the revision of MCP to ask for. The default is the newest.
	Revision string
	// Elicits has the host take links by URL elicitation, and only so. Otherwise
	// the person reads them from the bridge's standard error.
	Elicits bool
	// Open is given each link once. By default the CLI's person decides.
	Open func(link string)
}

// A Session is a host's connection to a server.
type Session struct{ *mcp.ClientSession }

// Connect runs the command with args until the test ends.
func (h Host) Connect(t testing.TB, args ...string) Session {
	t.Helper()
	links, options := h.Links(t), new(mcp.ClientOptions)
	cmd := exec.Command(h.CLI.Binary, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), h.CLI.Env...), links
	if h.Elicits {
		options.Capabilities = &mcp.ClientCapabilities{Elicitation: &mcp.ElicitationCapabilities{URL: &mcp.URLElicitationCapabilities{}}}
		options.ElicitationHandler = func(_ context.Context, req *mcp.ElicitRequest) (*mcp.ElicitResult, error) {
			links.Open(req.Params.URL)
			return &mcp.ElicitResult{Action: "accept"}, nil
		}
	}
	session, err := mcp.NewClient(&mcp.Implementation{Name: h.Name, Version: "1.0.0"}, options).
		Connect(t.Context(), &mcp.CommandTransport{Command: cmd}, &mcp.ClientSessionOptions{ProtocolVersion: h.Revision})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { session.Close() })
	return Session{session}
}

// Call calls a tool. Anything but a result ends the test.
func (s Session) Call(t testing.TB, tool string, arguments any) *mcp.CallToolResult {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), callTimeout)
	defer cancel()
	result, err := s.CallTool(ctx, &mcp.CallToolParams{Name: tool, Arguments: arguments})
	if err != nil {
		t.Fatalf("%s: %v", tool, err)
	}
	return result
}

// Text returns a result's text.
func Text(result *mcp.CallToolResult) string {
	var all strings.Builder
	for _, content := range result.Content {
		if text, ok := content.(*mcp.TextContent); ok {
			all.WriteString(text.Text)
		}
	}
	return all.String()
}

// Links takes the bridge's standard error, and opens the links that reach the person.
type Links struct {
	host    Host
	opening sync.WaitGroup

	mu     sync.Mutex
	said   []byte
	opened []string
}

// Links returns the person's end of a bridge that the caller runs.
func (h Host) Links(t testing.TB) *Links {
	if h.Open == nil {
		h.Open = func(link string) {
			if err := h.CLI.Person.OnInteraction(t.Context(), agent.Interaction{URL: link, Link: link}); err != nil && t.Context().Err() == nil {
				t.Error(err)
			}
		}
	}
	l := &Links{host: h}
	t.Cleanup(func() {
		l.opening.Wait()
		l.mu.Lock()
		defer l.mu.Unlock()
		if t.Failed() {
			t.Logf("aauth mcp:\n%s", l.said)
		}
	})
	return l
}

var printedLink = regexp.MustCompile(`http\S+code=\S+\s`)

func (l *Links) Write(p []byte) (int, error) {
	l.mu.Lock()
	l.said = append(l.said, p...)
	printed := printedLink.FindAll(l.said, -1)
	l.mu.Unlock()
	if !l.host.Elicits {
		for _, link := range printed {
			l.Open(string(bytes.TrimSpace(link)))
		}
	}
	return len(p), nil
}

// Open opens a link unless it has been, and returns at once, as a host does.
func (l *Links) Open(link string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !slices.Contains(l.opened, link) {
		l.opened = append(l.opened, link)
		l.opening.Go(func() { l.host.Open(link) })
	}
}
