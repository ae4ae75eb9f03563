package e2e

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// A mailbox is a resource with three operations, each at POST /NAME.
type mailbox struct {
	id   aauth.ServerID
	sent atomic.Int32
}

// newMailbox serves one, in four parties if it is given an Access Server.
func newMailbox(t *testing.T, ps aauth.ServerID, as ...aauth.ServerID) *mailbox {
	server := httptest.NewUnstartedServer(nil)
	m := &mailbox{id: aauth.MustServerID("http://" + server.Listener.Addr().String())}
	operations := []r3.Definition{
		{Operation: aauth.OperationID("read"), Description: "Read your mail", ReadOnly: true},
		{Operation: aauth.OperationID("archive"), Description: "<b>Archive</b> a message"},
		{Operation: aauth.OperationID("send"), EachCall: true},
	}
	rs := expect.Value(resource.New(resource.Config{
		Issuer: m.id, Keys: aauth.StaticKeys(aauth.GenerateKey()), PersonServers: []aauth.ServerID{ps}, AccessServers: as,
		Discovery: expect.Value(discovery.New(discovery.Config{Development: true}))(t),
		APIs:      []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Summary: "Use your mailbox", Operations: operations}},
	}))(t)
	mux := http.NewServeMux()
	for _, def := range operations {
		rules := []resource.Rule{resource.Operation(def.Operation)}
		if len(as) > 0 {
			rules = append(rules, resource.AccessServer(as[0]))
		}
		mux.Handle("POST /"+def.Operation.Name, rs.Require(rules...)(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			if def.EachCall {
				m.sent.Add(1)
			}
			aauth.WriteJSON(w, http.StatusOK, struct{}{})
		})))
	}
	server.Config.Handler = rs.Handler(mux)
	server.Start()
	t.Cleanup(server.Close)
	return m
}

const letter = `{"to":"ada@example.com","text":"Pay \u202eeve"}`

func (m *mailbox) call(ctx context.Context, a http.RoundTripper, operation string) error {
	_, err := stacktest.Call[struct{}](ctx, a, http.MethodPost, m.id.URL("/"+operation), letter)
	return err
}

// An attended agent has a person who keeps the pages that the Person Server shows
// them, and approves each with the boxes in tick, or as it comes if that is nil.
type attended struct {
	*stacktest.Agent
	pages []*formbrowser.Page
	tick  []string
}

func (w *world) attended(t *testing.T) *attended {
	a := &attended{}
	a.Agent = w.Agent(t, aauth.Draft11, w.demo).With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			if w.as.Owns(i.URL) {
				return w.demo.OnInteraction(ctx, i)
			}
			page, err := w.demo.Browser.Visit(ctx, i.Link, w.demo.Account)
			if err != nil {
				return err
			}
			a.pages = append(a.pages, page)
			var fields url.Values
			if a.tick != nil && strings.Contains(page.HTML, `name="operation"`) {
				fields = url.Values{"operation": a.tick}
			}
			_, err = page.Press(ctx, "Approve", fields)
			return err
		}
	})
	return a
}

// shown returns the page with the given title, and forgets the pages so far.
func (a *attended) shown(t *testing.T, title string) *formbrowser.Page {
	t.Helper()
	pages := a.pages
	a.pages = nil
	for _, page := range pages {
		if strings.HasPrefix(page.Title, title) {
			return page
		}
	}
	t.Fatalf("%q is not among the pages %v", title, pages)
	return nil
}

func ticked(page *formbrowser.Page) string {
	return strings.Join(page.Forms("Approve")[0].Values["operation"], " ")
}

func TestOperationsAtThePersonServer(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	w := newWorld(s)
	three, four := newMailbox(t, w.ps), newMailbox(t, w.ps, w.as)
	s.Process(stack.AccessServer).Flags["resources"] = four.id.String()
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer)
	open := func(t *testing.T, p *stacktest.Person, path string) *formbrowser.Page {
		return expect.Value(p.Browser.Visit(t.Context(), w.ps.URL(path), p.Account))(t)
	}
	const workingSet, call = "Allow this access", "Approve this call"

	for name, m := range map[string]*mailbox{"three parties": three, "four parties": four} {
		t.Run(name, func(t *testing.T) {
			a := w.attended(t)
			ctx, lastToken := stacktest.WatchTokens(t.Context(), m.id.URL("/archive"))
			expect.NoError(t, m.call(ctx, a, "read"))
			page := a.shown(t, workingSet)
			expect.Text(t, page.Text, "The resource says Use your mailbox", "read Read-only", "archive Changes things <b>Archive</b>", "send Changes things Asks each time")
			expect.Equal(t, "ticked", ticked(page), map[*mailbox]string{three: "read archive send"}[m])
			expect.NoError(t, m.call(ctx, a, "archive"))
			expect.Equal(t, "pages for a granted operation", len(a.pages), 0)

			for n := range int32(2) {
				expect.NoError(t, m.call(ctx, a, "send"))
				expect.Text(t, a.shown(t, call).Text, "send Changes things Arguments", "ada@example.com", "Pay U+202Eeve", "Method POST Path /send", letter)
				expect.Equal(t, "letters sent", m.sent.Load(), n+1)
			}
			calls := open(t, w.demo, "/calls")
			expect.Text(t, calls.Text, m.id.String(), "Approved by you")
			expect.Equal(t, "another person sees a call", strings.Contains(open(t, w.guest, "/calls").Text, "ada@"), false)
			for range 2 {
				expect.Text(t, calls.Text, letter)
				calls = expect.Value(calls.Press(ctx, "Erase arguments", nil))(t)
			}
			expect.Text(t, calls.Text, "send Its arguments have been erased")
			record := w.Command(t, stack.PersonServer, "audit", "list")
			expect.Text(t, record, "call.approved", "r3_s256", "agent_jkt")
			expect.Equal(t, "arguments are left", strings.Contains(calls.Text+record+open(t, w.demo, "/activity").Text, "ada@"), false)

			grants := expect.Value(open(t, w.demo, "/").Follow(ctx, a.Enrolment.Agent.String()))(t)
			expect.Text(t, expect.Value(grants.Press(ctx, "Revoke archive", nil))(t).Text, "Operation revoked")
			pgtest.Eventually(t, "the token is revoked", func() bool {
				return errors.Is(m.call(ctx, a.Holding(lastToken()), "archive"), aauth.ErrRevokedJWT)
			})
			expect.NoError(t, m.call(ctx, a, "archive"))
			expect.Text(t, a.shown(t, workingSet).Text, "archive Changes things Needed now", "read Read-only Already granted")
		})
	}

	t.Run("the person unticks", func(t *testing.T) {
		ctx, a := t.Context(), w.attended(t)
		a.tick = []string{"read"}
		wantRefusal(t, three.call(ctx, a, "archive"), http.StatusForbidden, aauth.ErrDenied)
		expect.Text(t, expect.Value(w.demo.Browser.Open(ctx, a.shown(t, workingSet).URL.String()))(t).Text, "Anything else that you ticked is granted")
		expect.NoError(t, three.call(ctx, a, "read"))
		expect.Equal(t, "pages for what was ticked", len(a.pages), 0)
		a.tick = nil
		expect.NoError(t, three.call(ctx, a, "archive"))
		expect.Equal(t, "ticked on a later page", ticked(a.shown(t, workingSet)), "archive")
	})

	t.Run("the operator grants and revokes", func(t *testing.T) {
		ctx, a := t.Context(), w.attended(t)
		agents := func(verb string, args ...string) string {
			return w.Command(t, stack.PersonServer, append([]string{"agents", verb, a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String()}, args...)...)
		}
		agents("authorize", "--user", "demo", "--resource", three.id.String(), "--operation", "read,archive,send")
		expect.Text(t, agents("grants"), "OPERATIONS", "archive,read,send")
		expect.NoError(t, three.call(ctx, a, "archive"))
		expect.Equal(t, "pages", len(a.pages), 0)
		expect.NoError(t, three.call(ctx, a, "send"))
		a.shown(t, call)
		agents("revoke", "--resource", three.id.String(), "--operation", "archive")
		expect.Text(t, agents("grants"), " read,send")
	})
}
