package resource_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

const held = "202 auth-token"

// approve returns a held call's pending URL, and the token that approves it.
func (f *fixture) approve(w *httptest.ResponseRecorder) (pending, approval string) {
	f.t.Helper()
	a := f.asked(w, held)
	if a.doc.Call == nil {
		f.t.Fatalf("the document is no proposal: %s", a.doc.Bytes())
	}
	return location(w), f.grant(a)
}

func TestApprovedCallRunsOnceAsItWasShown(t *testing.T) {
	f := newOperationFixture(t)
	second := f.replica()
	f.route("/notes/{id}", resource.Operation(opDelete))
	second.mux.Handle("/notes/{id}", second.rs.Require(resource.Operation(opDelete))(f))
	const target, body = "/notes/a%2Fb?x=1&y=2&y=3", `{ "n": 12345678901234567890, "s": "<" }`
	class := f.classToken("/notes/1")
	w := f.post(class, target, body)
	a, pending := f.asked(w, held), location(w)
	call := a.doc.Call
	same(t, "the request", []string{call.Method, call.Path, call.Query, call.ContentType, string(call.Body)}, "[POST /notes/a%2Fb x=1&y=2&y=3 application/json "+body+"]")
	same(t, "the arguments", string(call.Arguments), `{"path":{"id":"a/b"},"query":{"x":"1","y":["2","3"]},"body":{"n":12345678901234567890,"s":"<"}}`)
	same(t, "the operation", a.doc.Operations, "[{delete  false true}]")
	same(t, "the proposal of a later poll", second.asked(second.get(class, pending), held).Document == a.Document, "true")
	same(t, "the proposal of an equal call", f.asked(f.post(class, target, body), held).Document.S256 == a.Document.S256, "false")
	same(t, "a poll with a person token is asked for the working set", f.asked(f.get(f.identified(), pending), held).doc.Call == nil, "true")

	approval := f.grant(a)
	var wg sync.WaitGroup
	for i := range 50 {
		wg.Go(func() { []*fixture{f, second}[i%2].get(approval, pending) })
	}
	wg.Wait()
	w = f.want(f.get(approval, pending), "200")
	same(t, "the result", []any{w.Body, w.Header().Get("Cache-Control"), len(f.callers)}, "[POST "+target+" "+body+" no-store 1]")
	same(t, "the caller", []any{f.lastCaller().Operation, f.lastCaller().Approval == a.Document}, "[delete true]")

	f.want(f.get(f.grant(a), pending), "410 gone")
	f.want(f.get(class, pending), "410 gone")
	f.want(f.serve(f.request(f.agent.Signer(approval), http.MethodDelete, pending, "")), "410 gone")
	other := f.Agent(f.draft)
	f.want(f.serve(f.request(other.Signer(other.Person().Raw), http.MethodGet, pending, "")), "404 not_found")
	f.want(f.fetch(f.PS.Signer(t, f.draft), a.Document.URI), "404 not_found")
}

func TestApprovalIsGoodForNothingElse(t *testing.T) {
	f := newOperationFixture(t)
	f.route("/delete", resource.Operation(opDelete), resource.Scope("a"))
	f.route("/scoped", resource.Scope("a"))
	f.route("/deferred", resource.Scope("a"), resource.Deferred())
	f.route("/any")
	class := f.classToken("/delete")
	w := f.get(class, "/delete")
	a, pending := f.asked(w, held), location(w)
	approval, twin, deferred := f.grant(a), f.get(class, "/delete"), f.get(f.identified(), "/deferred")

	refusedElsewhere := func() {
		for _, w := range []*httptest.ResponseRecorder{
			f.get(approval, "/delete"), f.get(approval, "/scoped"), f.get(approval, "/any"), f.post(approval, "/authorize", `{"scope":"a"}`),
			f.get(approval, location(twin)), f.get(approval, location(deferred)),
		} {
			if got := outcome(w); !strings.HasPrefix(got, "401 invalid_jwt") {
				t.Errorf("got %q", got)
			}
		}
	}
	refusedElsewhere()
	f.want(f.get(f.grant(a, func(t *token.Auth) { t.Document.S256 = f.asked(twin, held).Document.S256 }), pending), "401 invalid_jwt")
	f.want(f.get(f.grant(a, func(t *token.Auth) { t.Document.URI = f.Resource.Issuer.URL("/r3/" + deferredID(deferred)) }), location(deferred)), "401 invalid_jwt")
	f.want(f.get(f.grant(a, only(opRead)), pending), held)
	f.want(f.get(f.grant(a, func(t *token.Auth) { t.Operations, t.PerCall = nil, t.Operations }), pending), held)
	f.want(f.get(f.grant(a, func(t *token.Auth) { t.Scopes = nil }), pending), held)
	f.want(f.get(f.grant(a, func(t *token.Auth) { t.Subject = "another" }), pending), "404 not_found")
	a.Audience = f.AS.Issuer
	f.want(f.get(f.grant(a), pending), held)
	same(t, "runs", len(f.callers), "0")

	f.want(f.get(approval, pending), "200")
	refusedElsewhere()
	same(t, "runs", len(f.callers), "1")
}

func deferredID(w *httptest.ResponseRecorder) string {
	_, id, _ := strings.Cut(location(w), "/pending/")
	return id
}

func TestIssuerMayAskForEachCall(t *testing.T) {
	f := newOperationFixture(t)
	strict := f.replica()
	f.route("/", resource.Operation(opWrite))
	strict.route("/", resource.Operation(opWrite), resource.EachCall())
	class := f.classToken("/", func(t *token.Auth) { t.Operations, t.PerCall = nil, t.Operations })
	w := f.get(class, "/")
	same(t, "a person must approve", f.asked(w, held).doc.Operations[0].EachCall, "false")

	// An approval that no person need have given does not meet a rule that came later.
	pending, approval := f.approve(w)
	strict.want(strict.get(approval, pending), held)
	w = strict.get(class, pending)
	same(t, "a person must approve", strict.asked(w, held).doc.Operations[0].EachCall, "true")
	f.want(f.get(approval, pending), "401 invalid_jwt")
	_, approval = strict.approve(w)
	strict.want(strict.get(approval, pending), "200")
}

func TestCallThatCannotBeShownIsRefused(t *testing.T) {
	tool := aauth.MCPTool("send")
	f := newOperationFixture(t, withTools(func() []r3.Definition { return []r3.Definition{{Operation: tool, EachCall: true}} }))
	f.route("/", resource.Operation(opDelete), resource.StreamBody())
	f.route("/mcp", resource.Operation(tool))
	class, toolClass := f.classToken("/"), f.classToken("/mcp")
	const invalid = "400 invalid_request"
	for _, size := range []int{r3.MaxDocumentSize * 3 / 4, r3.MaxDocumentSize * 20} {
		if w := f.post(class, "/", strings.Repeat("x", size)); w.Code != http.StatusRequestEntityTooLarge || !strings.Contains(w.Body.String(), "262144") {
			t.Errorf("%d bytes: got %d %s", size, w.Code, w.Body)
		}
	}
	for _, body := range []string{
		`{"a":[{"to":1,"t\u006f":2}]}`, `"\u0000"`, strings.Repeat("[", 40) + strings.Repeat("]", 40), `{"a":1e999,"a":2}`, `{"a":{"task":1,"Ta\u017fk":2}}`,
	} {
		f.want(f.post(class, "/", body), invalid)
	}
	for _, body := range []string{`[]`, `{"params":{"arguments":{},"arguments":{}}}`, `{"params":{"Arguments":{}}}`, `{"params":{"arguments":[]}}`} {
		f.want(f.post(toolClass, "/mcp", body), invalid)
	}
	f.want(f.get(class, "/?a=1;b=2"), invalid)
	f.want(f.get(class, "/?to=1&To=2"), invalid)
	f.want(f.get(class, "/", "Upgrade", "WebSocket"), invalid)
	f.want(f.serve(f.request(f.agent.Signer(class), http.MethodPost, "/", "x", "Content-Encoding", "gzip")), invalid)

	query := f.request(f.agent.Signer(class), http.MethodGet, "/", "")
	query.URL.RawQuery, query.RequestURI = "all=1", "/?all=1"
	f.want(f.serve(query), "401 invalid_input")
	body := f.request(f.agent.Signer(class), http.MethodPost, "/", "")
	body.ContentLength = -1
	f.want(f.serve(body), "401 invalid_input")

	same(t, "a tool's arguments", string(f.asked(f.post(toolClass, "/mcp", `{"params":{"arguments":{"a":{"a":1}}}}`), held).doc.Call.Arguments), `{"a":{"a":1}}`)
	pending, approval := f.approve(f.post(class, "/", "not JSON"))
	same(t, "a streamed body", f.want(f.get(approval, pending), "200").Body, "POST / not JSON")
}

func TestEachCallBehindOtherLayers(t *testing.T) {
	f := newOperationFixture(t)
	outer := f.rs.Require(resource.Scope("a"), resource.Deferred())
	f.mux.Handle("/", outer(f.rs.Require(resource.Operation(opWrite))(f.rs.Require(resource.EachCall())(f))))
	pending := location(f.want(f.post(f.identified(), "/?q=1", "body"), held))
	class := f.grant(f.asked(f.get(f.agent.Auth(f.PS, "a").Raw, pending), held))
	again, approval := f.approve(f.get(class, pending))
	same(t, "the pending URL", again, pending)
	for range 2 {
		same(t, "the result", f.want(f.get(approval, pending), "200").Body, "POST /?q=1 body")
	}
	same(t, "runs", len(f.callers), "1")
}

func TestNobodyIsAskedToApproveWhatWouldBeRefused(t *testing.T) {
	connected := false
	f := newOperationFixture(t)
	f.route("/", resource.Operation(opDelete), resource.Role("admin"),
		resource.Prerequisite("/connect", func(context.Context, string) (bool, error) { return connected, nil }))
	admin := func(t *token.Auth) { t.Roles = []string{"admin"} }
	class := f.classToken("/", admin)
	a := f.asked(f.get(class, "/"), needAuth)
	same(t, "the visit comes first", []any{a.Interaction.URL, a.doc.Call == nil}, "["+f.Resource.Issuer.URL("/connect")+" true]")
	connected = true
	f.want(f.get(f.grant(a), "/"), forbidden)

	w := f.get(class, "/")
	a = f.asked(w, held)
	f.want(f.get(f.grant(a), location(w)), forbidden)
	f.want(f.get(f.grant(a, admin), location(w)), "200")
}

func TestApprovalIsForOneAccount(t *testing.T) {
	f := newOperationFixture(t, func(cfg *resource.Config) {
		cfg.HoldsAccount = func(context.Context, *resource.Caller, string) (bool, error) { return true, nil }
	})
	f.route("/", resource.Operation(opDelete))
	in := func(account string) func(*token.Auth) { return func(t *token.Auth) { t.Account = account } }
	w := f.get(f.classToken("/", in("work")), "/")
	a := f.asked(w, held)
	same(t, "the accounts", []string{a.Account, a.doc.Account}, "[work work]")
	same(t, "asked again for", f.asked(f.get(f.grant(a, in("home")), location(w)), held).Account, "work")
	f.want(f.get(f.grant(a), location(w)), "200")
	same(t, "the caller's", f.lastCaller().Account, "work")
}

func TestWithdrawnCallCannotBeApproved(t *testing.T) {
	f := newOperationFixture(t)
	f.route("/", resource.Operation(opDelete))
	class := f.classToken("/")
	w := f.get(class, "/")
	a := f.asked(w, held)
	f.want(f.serve(f.request(f.agent.Signer(class), http.MethodDelete, location(w), "")), "204")
	f.want(f.fetch(f.PS.Signer(t, f.draft), a.Document.URI), "404 not_found")
	f.want(f.get(f.grant(a), location(w)), "410 gone")
	same(t, "runs", len(f.callers), "0")
}
