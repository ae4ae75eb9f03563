package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// A caller sends what the gateway would.
type caller struct{ secret, user string }

func (c *caller) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	req.Header.Set("Authorization", "Bearer "+c.secret)
	req.Header.Set(userHeader, c.user)
	return http.DefaultTransport.RoundTrip(req)
}

func TestMCP(t *testing.T) {
	for _, revision := range []string{"2025-06-18", "2025-11-25", "2026-07-28"} {
		t.Run(revision, func(t *testing.T) {
			server := httptest.NewServer(newAPI("right", newStore()))
			defer server.Close()
			connect := func(c *caller) (*mcp.ClientSession, error) {
				return mcp.NewClient(&mcp.Implementation{Name: "test"}, nil).Connect(t.Context(),
					&mcp.StreamableClientTransport{Endpoint: server.URL + "/mcp", HTTPClient: &http.Client{Transport: c}, DisableStandaloneSSE: true},
					&mcp.ClientSessionOptions{ProtocolVersion: revision})
			}
			if _, err := connect(&caller{"wrong", "a"}); err == nil {
				t.Error("a wrong secret was let in")
			}
			who := &caller{secret: "right"}
			session, err := connect(who)
			if err != nil {
				t.Fatal(err)
			}
			defer session.Close()
			if got := session.InitializeResult().ProtocolVersion; got != revision {
				t.Errorf("it speaks %s", got)
			}
			list, err := session.ListTools(t.Context(), nil)
			if err != nil || len(list.Tools) != 4 {
				t.Fatalf("the list is %v, %v", list, err)
			}
			for _, tool := range list.Tools {
				hints := tool.Annotations
				if hints.ReadOnlyHint != (tool.Name == "list_notes" || tool.Name == "read_note") || !hints.ReadOnlyHint && *hints.DestructiveHint != (tool.Name == "delete_note") {
					t.Errorf("%s is marked %+v", tool.Name, hints)
				}
			}
			for _, step := range []struct {
				user, tool, arguments string
				fails                 bool
				answer                string
			}{
				{"", "list_notes", `{}`, true, "no user"},
				{"a", "add_note", `{"text":"milk"}`, false, `{"id":1,"text":"milk"}`},
				{"a", "add_note", `{"text":""}`, true, "some text"},
				{"b", "list_notes", `{}`, false, `{"notes":[]}`},
				{"b", "delete_note", `{"id":1}`, true, "no such"},
				{"a", "read_note", `{"id":1}`, false, "milk"},
				{"a", "delete_note", `{"id":1}`, false, "milk"},
				{"a", "list_notes", `{}`, false, `{"notes":[]}`},
			} {
				who.user = step.user
				got, err := session.CallTool(t.Context(), &mcp.CallToolParams{Name: step.tool, Arguments: json.RawMessage(step.arguments)})
				if err != nil {
					t.Fatalf("%+v: %v", step, err)
				}
				if text := got.Content[0].(*mcp.TextContent).Text; got.IsError != step.fails || !strings.Contains(text, step.answer) {
					t.Errorf("%+v: got %s", step, text)
				}
			}
		})
	}
}
