package demo

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

func toolServer(revision string) *mcp.Server {
	server := mcp.NewServer(&mcp.Implementation{Name: "test"}, &mcp.ServerOptions{PageSize: 2, SupportedProtocolVersions: []string{revision}})
	for name, hints := range map[string]*mcp.ToolAnnotations{
		"add": {DestructiveHint: new(false)}, "read": {ReadOnlyHint: true, DestructiveHint: new(true)}, "silent": nil, "wipe": {DestructiveHint: new(true)},
	} {
		server.AddTool(&mcp.Tool{Name: name, Annotations: hints, InputSchema: map[string]string{"type": "object"}}, nil)
	}
	return server
}

func serveMCP(t *testing.T, pattern string, server *mcp.Server, stateless bool) string {
	mux := http.NewServeMux()
	mux.Handle(pattern, mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server }, &mcp.StreamableHTTPOptions{Stateless: stateless}))
	listening := httptest.NewServer(mux)
	t.Cleanup(listening.Close)
	return listening.URL
}

func TestFindMCP(t *testing.T) {
	for _, revision := range []string{"2025-06-18", "2025-11-25", "2026-07-28"} {
		for _, c := range []struct{ pattern, given, path string }{
			{"/mcp", "", "/mcp"}, {"/mcp", "/mcp", "/mcp"}, {"/{$}", "/", "/"}, {"/api/mcp", "/api/", "/api/mcp"}, {"/mcp/", "/mcp", "/mcp/"},
		} {
			origin := serveMCP(t, c.pattern, toolServer(revision), revision == "2026-07-28")
			got, err := findMCP(t.Context(), origin+c.given)
			if err != nil || got == nil || got.Origin != origin || got.Path != c.path || !maps.Equal(got.EachCall, map[string]bool{"*": false, "wipe": true}) {
				t.Errorf("%s, %+v: got %+v, %v", revision, c, got, err)
			}
		}
	}
}

func TestFindMCPPassesOverOtherServers(t *testing.T) {
	for contentType, body := range map[string]string{"text/html": "<p>Hello", "application/json": `{"id":1,"result":{}}`} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", contentType)
			fmt.Fprint(w, body)
		}))
		defer server.Close()
		if got, err := findMCP(t.Context(), server.URL); got != nil || err != nil {
			t.Errorf("%s: got %+v, %v", contentType, got, err)
		}
	}
}

// Without the list, a destructive tool would be served like any other.
func TestFindMCPNeedsTheTools(t *testing.T) {
	server := toolServer("2025-11-25")
	server.AddReceivingMiddleware(func(next mcp.MethodHandler) mcp.MethodHandler {
		return func(ctx context.Context, method string, req mcp.Request) (mcp.Result, error) {
			if method == "tools/list" {
				return nil, errors.New("not now")
			}
			return next(ctx, method, req)
		}
	})
	if _, err := findMCP(t.Context(), serveMCP(t, "/mcp", server, false)); err == nil {
		t.Error("a server with unknown tools was accepted")
	}
}
