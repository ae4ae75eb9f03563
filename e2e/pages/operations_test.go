//go:build browser

package pages

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// serveMailTools serves a resource that takes MCP's tools/call at /mcp.
func serveMailTools(t *testing.T, ps aauth.ServerID) aauth.ServerID {
	server := httptest.NewUnstartedServer(nil)
	id := aauth.MustServerID("http://" + server.Listener.Addr().String())
	client, err := discovery.New(discovery.Config{Development: true})
	if err != nil {
		t.Fatal(err)
	}
	rs, err := resource.New(resource.Config{
		Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), PersonServers: []aauth.ServerID{ps}, Discovery: client,
		Metadata: aauth.Metadata{Name: "Mail", Description: "Your mailbox."},
		APIs: []resource.API{{Vocabulary: aauth.VocabularyMCP, URL: "/mcp", Summary: "Use these tools on your mailbox", Operations: []r3.Definition{
			{Operation: aauth.MCPTool("search_mail"), Description: "Find messages by sender or text.", ReadOnly: true},
			{Operation: aauth.MCPTool("archive_mail"), Description: "Move a message out of the inbox."},
			{Operation: aauth.MCPTool("send_mail"), Description: "Send a message from your address.", EachCall: true},
		}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	tool := resource.OperationFunc(func(r *http.Request) (aauth.Operation, json.RawMessage) {
		var call struct {
			Params struct {
				Name      string
				Arguments json.RawMessage
			}
		}
		_ = json.NewDecoder(r.Body).Decode(&call) // no name is no operation
		return aauth.MCPTool(call.Params.Name), call.Params.Arguments
	})
	server.Config.Handler = rs.Handler(rs.Require(tool)(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		aauth.WriteJSON(w, http.StatusOK, struct{}{})
	})))
	server.Start()
	t.Cleanup(server.Close)
	return id
}

func TestToolsAndOneCall(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Run(t, stack.AgentProvider, stack.PersonServer)
	mail := serveMailTools(t, s.URL(stack.PersonServer))
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo")).With(t, func(cfg *agent.Config) { cfg.Hints.Device = "An MCP host" })
	links, wait := inBackground(t, a, func(a *stacktest.Agent) error {
		_, err := stacktest.Call[struct{}](t.Context(), a, http.MethodPost, mail.URL("/mcp"),
			`{"jsonrpc":"2.0","id":4,"method":"tools/call","params":{"name":"send_mail","arguments":{"to":"ada@example.com","subject":"Friday","text":"Shall we meet at ten?"}}}`)
		return err
	})

	tab := chrometest.New(t)
	tab.Open(<-links)
	tab.SignIn("demo", "demo")
	tab.Press("Approve")
	tab.Open(<-links)
	tab.Review("consent-tools")
	chrometest.Eval[bool](tab, `document.querySelector("[value=archive_mail]").click(), true`)
	tab.Press("Approve")
	tab.Open(<-links)
	expect.Text(t, tab.Text(), "send_mail", "Shall we meet at ten?")
	tab.Review("consent-call")
	tab.Press("Approve")
	wait()

	tab.Press("Calls")
	expect.Text(t, tab.Text(), "Shall we meet at ten?")
	tab.Review("calls")
	tab.Press("Overview")
	tab.Press(a.Enrolment.Agent.String())
	if got := chrometest.Eval[string](tab, `[...document.querySelectorAll(".operation strong")].map(e => e.innerText).join()`); got != "search_mail,send_mail" {
		t.Errorf("the dashboard lists %q", got)
	}
	tab.Review("agent-tools")
}
