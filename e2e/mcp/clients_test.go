//go:build interop

package mcp

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
	"aauth.example/stack/internal/test/stacktest"
)

type arguments map[string]any

type client interface {
	Call(t testing.TB, tool string, arguments any) *sdk.CallToolResult
}

// A user is a person, with a new agent, who can be told to deny.
type user struct {
	mcphost.Host
	denies atomic.Bool
}

func newUser(t *testing.T, s *stacktest.Stack, elicits bool) *user {
	p := stacktest.NewPerson("demo")
	u := &user{Host: mcphost.Host{CLI: s.CLI(t, p), Name: "Go host", Elicits: elicits}}
	p.Decide = func(string) formbrowser.Decision {
		if u.denies.Load() {
			return formbrowser.Deny
		}
		return formbrowser.Approve
	}
	return u
}

// run calls a tool, which must run with or without a question to the person.
func (u *user) run(t *testing.T, c client, asks bool, tool string, args arguments) *sdk.CallToolResult {
	t.Helper()
	result := c.Call(t, tool, args)
	if visits := u.CLI.Person.Visits(); result.IsError || len(visits) > 0 != asks {
		t.Fatalf("%s: %s, after the pages %q", tool, mcphost.Text(result), visits)
	}
	return result
}

// deny calls a tool and denies it.
func (u *user) deny(t *testing.T, c client, tool string, args arguments) {
	t.Helper()
	u.denies.Store(true)
	defer u.denies.Store(false)
	result := c.Call(t, tool, args)
	if visits := u.CLI.Person.Visits(); !result.IsError || !strings.Contains(mcphost.Text(result), "denied") || len(visits) != 1 {
		t.Fatalf("%s, denied: %s, after the pages %q", tool, mcphost.Text(result), visits)
	}
}

func (u *user) keepNotes(t *testing.T, c client) {
	u.deny(t, c, "list_notes", arguments{})
	added := u.run(t, c, true, "add_note", arguments{"text": t.Name()})
	note := arguments{"id": added.StructuredContent.(map[string]any)["id"]}
	u.deny(t, c, "delete_note", note)
	expect.Text(t, mcphost.Text(u.run(t, c, false, "read_note", note)), t.Name())
	expect.Text(t, mcphost.Text(u.run(t, c, true, "delete_note", note)), t.Name())
	if left := mcphost.Text(u.run(t, c, false, "list_notes", arguments{})); strings.Contains(left, t.Name()) {
		t.Errorf("the note is still there: %s", left)
	}
	u.deny(t, c, "delete_note", note) // an approval is not remembered
}

func TestClientsThroughTheBridge(t *testing.T) {
	t.Parallel()
	for party, file := range map[string]string{"three-party": "notes-three-party.yaml", "four-party": "notes.yaml"} {
		t.Run(party, func(t *testing.T) {
			t.Parallel()
			s := stacktest.New(t)
			url := s.Notes(t, file)
			for _, elicits := range []bool{false, true} {
				for _, revision := range []string{"2025-06-18", "2025-11-25", "2026-07-28"} {
					if elicits && revision == "2025-06-18" { // which has no URL elicitation
						continue
					}
					t.Run(fmt.Sprint("Go,", revision, ",elicits=", elicits), func(t *testing.T) {
						u := newUser(t, s, elicits)
						u.Revision = revision
						session := u.Connect(t, "mcp", url)
						if got := session.InitializeResult().ProtocolVersion; got != revision {
							t.Errorf("the revision is %s", got)
						}
						if list := expect.Value(session.ListTools(t.Context(), nil))(t); len(list.Tools) != 4 {
							t.Errorf("%d tools are listed", len(list.Tools))
						}
						u.keepNotes(t, session)
					})
				}
				t.Run(fmt.Sprint("TypeScript,elicits=", elicits), func(t *testing.T) {
					u := newUser(t, s, elicits)
					host := startTypeScript(t, u.Host, url)
					expect.Text(t, string(host.do(t, "listTools", arguments{})), "delete_note")
					u.keepNotes(t, host)
				})
			}
		})
	}
}

func TestTypeScriptAtBothEnds(t *testing.T) {
	t.Parallel()
	s := expose(t, serve(t, node(t, "everything.mjs")), "get-sum: {approve: each-call}, get-env: {hide: true}")
	for _, elicits := range []bool{false, true} {
		t.Run(fmt.Sprint("elicits=", elicits), func(t *testing.T) {
			u := newUser(t, s, elicits)
			host := startTypeScript(t, u.Host, s.URL(stack.Gateway).URL("/mcp"))
			if list := string(host.do(t, "listTools", arguments{})); !strings.Contains(list, `"get-sum"`) || strings.Contains(list, `"get-env"`) {
				t.Errorf("the list is %s", list)
			}
			expect.Text(t, mcphost.Text(u.run(t, host, true, "echo", arguments{"message": "hello"})), "hello")
			sum := arguments{"a": 40, "b": 2}
			expect.Text(t, mcphost.Text(u.run(t, host, true, "get-sum", sum)), "42")
			u.deny(t, host, "get-sum", sum)

			if u.run(t, host, false, "trigger-long-running-operation", arguments{"duration": 0.3, "steps": 3}); host.progress == 0 {
				t.Error("no progress reached the host")
			}
			expect.Text(t, mcphost.Text(u.run(t, host, false, "trigger-sampling-request", arguments{"prompt": "hello"})), "sampled by the host")
			expect.Text(t, mcphost.Text(u.run(t, host, false, "trigger-elicitation-request", arguments{})), "Ada")
			expect.Text(t, string(host.do(t, "readResource", arguments{"uri": "demo://resource/dynamic/text/1"})), "Resource 1")
			expect.Text(t, string(host.do(t, "getPrompt", arguments{"name": "simple-prompt"})), "simple prompt")
		})
	}
}
