package agent_test

import (
	"encoding/json"
	"errors"
	"net/http"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

var (
	list, edit, wipe = aauth.MCPTool("list"), aauth.MCPTool("edit"), aauth.MCPTool("wipe")

	tools = resource.API{Vocabulary: aauth.VocabularyMCP, URL: "/tools", Operations: []r3.Definition{
		{Operation: list, ReadOnly: true}, {Operation: edit}, {Operation: wipe, EachCall: true},
	}}
)

// toolWorld serves every tool on one route, as MCP does. The query names the tool.
func toolWorld(t *testing.T, handler ...http.HandlerFunc) *world {
	w := newWorld(t, aauth.Draft11)
	handler = append(handler, w.describe)
	w.routes.Handle("/tools", w.rs.Require(resource.OperationFunc(func(r *http.Request) (aauth.Operation, json.RawMessage) {
		return aauth.MCPTool(r.URL.Query().Get("name")), json.RawMessage("{}")
	}))(handler[0]))
	return w
}

func (w *world) call(a *agent.Agent, op aauth.Operation, body string, o ...agent.Options) (int, caller, error) {
	return w.do(w.context(o...), a, http.MethodPost, "/tools?name="+op.Name, body)
}

func (w *world) mustCall(a *agent.Agent, op aauth.Operation, body string, o ...agent.Options) caller {
	w.t.Helper()
	status, seen, err := w.call(a, op, body, o...)
	if err != nil || status != http.StatusOK || seen.Body != body {
		w.t.Fatalf("%s: status %d, body %q, error %v", op, status, seen.Body, err)
	}
	return seen
}

// grantSet delivers a class token, in which wipe asks each time.
func grantSet(ops ...aauth.Operation) step {
	return func(at turn) {
		grant(func(t *token.Auth, _ *token.Minter) {
			t.Document, t.Operations, t.PerCall = at.x.Resource.Document, ops, aauth.Operations{wipe}
		})(at)
	}
}

// grantOnly delivers a token for one operation, as for a proposal.
func grantOnly(op aauth.Operation) step {
	return func(at turn) {
		grant(func(t *token.Auth, _ *token.Minter) {
			t.Document, t.Operations = at.x.Resource.Document, aauth.Operations{op}
		})(at)
	}
}

func TestClassTokenIsKeptAndRenewed(t *testing.T) {
	for name, issue := range map[string]step{"a set": grantSet(list, edit), "one operation": grantOnly(list)} {
		w := toolWorld(t)
		a := w.agent()
		w.ps.will(issue, issue)
		first := w.mustCall(a, list, "1").ID
		before := w.requests.Load()
		want(t, name+": token", w.mustCall(a, list, "2").ID, first)
		want(t, name+": requests", w.requests.Load()-before, 1)
		w.Advance(56 * time.Minute)
		want(t, name+": renewed", w.mustCall(a, list, "3").ID != first, true)
		want(t, name+": token requests", w.ps.count("POST /token"), 2)
	}
}

func TestOperationsOnOneRouteDoNotThrash(t *testing.T) {
	for name, script := range map[string][]step{
		"a wider set":   {grantSet(list), grantSet(list, edit)},
		"separate sets": {grantOnly(list), grantOnly(edit)},
	} {
		w := toolWorld(t)
		a := w.agent()
		w.ps.will(script...)
		for range 3 {
			w.mustCall(a, list, "")
			w.mustCall(a, edit, "")
		}
		want(t, name+": token requests", w.ps.count("POST /token"), 2)
	}
}

func TestOperationThatIsNotGrantedIsAskedForOnce(t *testing.T) {
	for name, narrow := range map[string]step{"a narrower set": grantSet(list), "an issuer without R3": grant(func(t *token.Auth, _ *token.Minter) {
		t.Document, t.Scopes = aauth.DocumentRef{}, aauth.Scopes{"openid"}
	})} {
		w := toolWorld(t)
		w.ps.will(times(5, narrow)...)
		_, _, err := w.call(w.agent(), edit, "")
		testparty.WantCode(t, err, aauth.ErrDenied)
		want(t, name+": token requests", w.ps.count("POST /token"), 1)
	}
}

func TestTokenForAnotherDocumentIsRefused(t *testing.T) {
	w := toolWorld(t)
	w.ps.will(grant(func(t *token.Auth, _ *token.Minter) {
		t.Document, t.Operations = aauth.DocumentRef{URI: w.url("/r3/other"), S256: aauth.S256(nil)}, aauth.Operations{list}
	}))
	_, _, err := w.call(w.agent(), list, "")
	wantText(t, err, "another R3 document")
}

func TestCallThatWaitsHoldsUpNoOther(t *testing.T) {
	w := toolWorld(t)
	a, release := w.agent(), make(chan struct{})
	w.ps.will(until(release, grantSet(list, edit)), grantSet(list), until(release, grantOnly(wipe)))
	var wg sync.WaitGroup
	wg.Go(func() { w.mustCall(a, edit, "") })
	eventually(t, func() bool { return w.ps.count("POST /token") == 1 })
	w.mustCall(a, list, "")
	wg.Go(func() { w.mustCall(a, wipe, "") })
	eventually(t, func() bool { return w.ps.count("POST /token") == 3 })
	w.mustCall(a, list, "")
	close(release)
	wg.Wait()
}

func TestConcurrentStepUpsShareOneRequest(t *testing.T) {
	w := toolWorld(t)
	a, release := w.agent(), make(chan struct{})
	w.ps.will(grantSet(list), until(release, grantSet(list, edit)))
	w.mustCall(a, list, "")
	var wg sync.WaitGroup
	for range 5 {
		wg.Go(func() { w.mustCall(a, edit, "") })
	}
	eventually(t, func() bool { return a.Waiters() == 5 })
	close(release)
	wg.Wait()
	want(t, "token requests", w.ps.count("POST /token"), 2)
}

func TestOperationForAnAccount(t *testing.T) {
	w := toolWorld(t)
	a, work := w.agent(), agent.Options{Account: "work"}
	w.ps.will(grant(), grantSet(list), grantOnly(wipe))
	want(t, "account", w.mustCall(a, list, "", work).Account, "work")
	want(t, "account of an approved call", w.mustCall(a, wipe, "", work).Account, "work")
}

func TestAuthorizeOperations(t *testing.T) {
	w := toolWorld(t)
	a := w.agent()
	w.ps.will(grantSet(list, edit))
	raw := testparty.Must(a.AuthorizeOperations(t.Context(), w.Resource.Issuer, aauth.Operations{list, edit}))
	want(t, "token used", w.mustCall(a, edit, "").ID, claim(raw, "jti"))

	_, err := a.AuthorizeOperations(t.Context(), w.Resource.Issuer, aauth.Operations{list, aauth.OperationID("x")})
	wantText(t, err, "one vocabulary")
	old := w.agent(func(c *agent.Config) { c.Drafts = aauth.Drafts{aauth.Draft01} })
	_, err = old.AuthorizeOperations(t.Context(), w.Resource.Issuer, aauth.Operations{list})
	wantText(t, err, "has no operations")

	w.Resource.Mux.HandleFunc("POST /authorize", func(rw http.ResponseWriter, r *http.Request) {
		w.rs.Require(resource.Person())(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			aauth.WriteJSON(rw, http.StatusOK, aauth.TokenResponse{ResourceToken: w.resourceToken(r, "")})
		})).ServeHTTP(rw, r)
	})
	_, err = a.AuthorizeOperations(t.Context(), w.Resource.Issuer, aauth.Operations{list})
	wantText(t, err, "ignored the operations")
}

func TestSuspendedCallsJoin(t *testing.T) {
	start := func() (w *world, a *agent.Agent, first, second *agent.Suspended) {
		w = toolWorld(t)
		a = w.agent()
		w.ps.will(interaction("A"))
		first, second = w.suspendCall(a, list, "1", agent.Options{SharePending: true}), w.suspendCall(a, list, "2", agent.Options{SharePending: true})
		want(t, "page", second.Deferred.Requirement, first.Deferred.Requirement)
		return w, a, first, second
	}
	resume := func(s *agent.Suspended) agent.Options { return agent.Options{SharePending: true, Resume: s.State} }

	w, a, first, second := start()
	w.ps.will(grantSet(list))
	want(t, "token", w.mustCall(a, list, "2", resume(second)).ID, w.mustCall(a, list, "1", resume(first)).ID)
	want(t, "token requests", w.ps.count("POST /token"), 1)

	w, a, first, second = start()
	w.ps.will(refuse(aauth.ErrDenied), refuse(aauth.ErrGone))
	for body, s := range map[string]*agent.Suspended{"1": first, "2": second} {
		_, _, err := w.call(a, list, body, resume(s))
		testparty.WantCode(t, err, aauth.ErrDenied)
	}
	w.ps.will(interaction("B"))
	want(t, "page after a denial", w.suspendCall(a, list, "3", agent.Options{SharePending: true}).Deferred.Requirement.Interaction.Code, "B")

	w, a, first, second = start()
	for i, s := range []*agent.Suspended{first, second} {
		want(t, "withdrawing", a.Withdraw(t.Context(), s.State), nil)
		want(t, "withdrawals", w.ps.count("DELETE /pending"), i)
	}
}

func TestResumedCallUsesATokenEarnedMeanwhile(t *testing.T) {
	w := toolWorld(t)
	a := w.agent()
	w.ps.will(interaction("A"), grantSet(list))
	s := w.suspendCall(a, list, "1", agent.Options{})
	want(t, "token", w.mustCall(a, list, "2").ID, w.mustCall(a, list, "1", agent.Options{Resume: s.State}).ID)
	want(t, "withdrawals", w.ps.count("DELETE /pending"), 1)
}

func (w *world) suspendCall(a *agent.Agent, op aauth.Operation, body string, o agent.Options) *agent.Suspended {
	w.t.Helper()
	o.Suspend = true
	_, _, err := w.call(a, op, body, o)
	s, ok := errors.AsType[*agent.Suspended](err)
	if !ok {
		w.t.Fatalf("%s was not suspended: %v", op, err)
	}
	return s
}

// resourceToken answers r as another implementation would, naming the document
// with this text, if any.
func (w *world) resourceToken(r *http.Request, document string) string {
	t, _ := resource.CallerFrom(r.Context()).Token.ResourceToken()
	if t.Audience = w.PS.Issuer; document == "" {
		t.Scopes = aauth.Scopes{"read"}
	} else {
		t.Document = aauth.DocumentRef{URI: w.url("/documents/1"), S256: aauth.S256([]byte(document))}
	}
	return testparty.Must(w.Resource.Minter.Resource(r.Context(), t)).Raw
}
