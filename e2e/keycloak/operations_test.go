//go:build keycloak

package keycloak_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/keycloaktest"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// planNotes runs a stack with a resource in whoami's place that Keycloak knows as
// the demo's notes. GET /tools/NAME calls one of the realm's tools, or of the others.
func planNotes(t *testing.T, others ...string) (*stacktest.Stack, *keycloaktest.Realm) {
	t.Helper()
	s, realm := plan(t)
	s.Process(stack.AccessServer).Flags["keycloak-resources"] = s.URL(stack.Whoami).String() + "=" + s.URL(stack.Gateway).String()
	api := resource.API{Vocabulary: aauth.VocabularyMCP, URL: "/mcp", Summary: "Work with your notes"}
	for _, name := range append([]string{"list_notes", "read_note", "add_note", "delete_note"}, others...) {
		api.Operations = append(api.Operations, r3.Definition{
			Operation: aauth.MCPTool(name), ReadOnly: name == "list_notes" || name == "read_note", EachCall: name == "delete_note",
		})
	}
	fetcher, err := discovery.New(discovery.Config{Development: true})
	expect.NoError(t, err)
	server, err := resource.New(resource.Config{
		Issuer: s.URL(stack.Whoami), Keys: aauth.StaticKeys(aauth.GenerateKey()), APIs: []resource.API{api}, Discovery: fetcher,
		PersonServers: []aauth.ServerID{s.URL(stack.PersonServer)}, AccessServers: []aauth.ServerID{s.URL(stack.AccessServer)},
		Logger: slog.New(slog.DiscardHandler),
	})
	expect.NoError(t, err)
	mux := http.NewServeMux()
	for _, def := range api.Operations {
		guard := server.Require(resource.Operation(def.Operation), resource.AccessServer(s.URL(stack.AccessServer)))
		mux.Handle("GET /tools/"+def.Operation.Name, guard(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			aauth.WriteJSON(w, http.StatusOK, sample.Answer{})
		})))
	}
	s.StandIn(t, stack.Whoami, server.Handler(mux))
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer)
	return s, realm
}

// wantIssued checks the operations of the last token, as the audit record has them.
func (w *world) wantIssued(t *testing.T, granted, perCall string) {
	t.Helper()
	var detail map[string]string
	expect.NoError(t, w.db.QueryRow(t.Context(), `SELECT detail FROM audit_records WHERE event = 'grant.issued' ORDER BY id DESC LIMIT 1`).Scan(&detail))
	wantList(t, "granted", slices.Sorted(strings.FieldsSeq(detail["r3_granted"])), granted)
	wantList(t, "per call", strings.Fields(detail["r3_per_call"]), perCall)
}

func TestKeycloakOperations(t *testing.T) {
	t.Parallel()
	// Keycloak has whoami as a scope of another resource, and unattached as one of none.
	refused := []string{"unknown", "list_notes,add_note", "whoami", "unattached", "LIST_NOTES"}
	others := slices.Clone(refused)
	for i := range 80 {
		others = append(others, fmt.Sprintf("a_tool_that_keycloak_lacks_%02d", i))
	}
	w := &world{people: map[string]*stacktest.Person{"demo": stacktest.NewPerson("demo"), "guest": stacktest.NewPerson("guest")}}
	w.Stack, w.realm = planNotes(t, others...)
	w.db = pgtest.Connect(t, w.Process(stack.AccessServer).DatabaseURL)
	server := "/clients/" + *w.realm.Client(t, localkeycloak.AccessServerClient).ID + "/authz/resource-server"
	w.realm.Admin(t, "POST", server+"/scope", json.RawMessage(`{"name":"unattached"}`))
	const everyday = "add_note list_notes read_note"

	t.Run("the working set is what Keycloak grants", func(t *testing.T) {
		guest := w.agent(t, aauth.Draft11, "guest")
		c := w.get(t, guest, "/tools/delete_note")
		wantPage(t, http.StatusOK, "Denied by Keycloak")(c.approve("guest"), nil)
		c.denied("Keycloak does not grant the person delete_note")

		c = w.get(t, guest, "/tools/list_notes", "/tools/add_note")
		page := wantPage(t, http.StatusOK, "Not granted: Keycloak does not allow it")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("guest")))
		wantPage(t, http.StatusOK, "Approved")(page.Press(t.Context(), "Approve", nil))
		c.granted()
		w.wantIssued(t, everyday, "")
		for _, name := range append(refused, "delete_note") {
			w.get(t, guest, "/tools/"+name).denied("Keycloak does not grant the person " + name)
		}

		// What Keycloak comes to allow was not approved along with the rest.
		w.realm.GiveRole(t, "guest", "whoami-admin")
		w.get(t, guest, "/tools/read_note").granted()
		w.wantIssued(t, everyday, "")
	})

	demo := w.agent(t, aauth.Draft11, "demo")
	t.Run("each call is approved, and put to Keycloak", func(t *testing.T) {
		c := w.get(t, demo, "/tools/list_notes")
		c.approve("demo")
		c.granted()
		w.wantIssued(t, everyday, "delete_note")
		for range 2 {
			c = w.get(t, demo, "/tools/delete_note")
			page := wantPage(t, http.StatusOK, "Allow this call")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("demo")))
			wantPage(t, http.StatusOK, "Approved")(page.Press(t.Context(), "Approve", nil))
			c.granted()
			w.wantIssued(t, "delete_note", "")
		}

		c = w.get(t, demo, "/tools/delete_note")
		link := c.link()
		w.realm.TakeRole(t, "demo", "whoami-admin")
		defer w.realm.GiveRole(t, "demo", "whoami-admin")
		wantPage(t, http.StatusOK, "Denied by Keycloak")(formbrowser.New(nil).Decide(t.Context(), link, account("demo"), formbrowser.Approve))
		c.denied("delete_note")
		w.get(t, demo, "/tools/list_notes").granted()
		w.wantIssued(t, everyday, "")
	})

	t.Run("without consent Keycloak alone decides", func(t *testing.T) {
		w.restart(t, "consent", "false")
		w.get(t, w.agent(t, aauth.Draft11, "demo"), "/tools/list_notes").granted()
		w.wantIssued(t, everyday, "delete_note")
	})
}
