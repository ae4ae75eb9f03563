package resource_test

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

// A fixture is a resource whose handlers note their calls, and an agent.
type fixture struct {
	*World
	t     testing.TB
	draft aauth.Draft
	agent *Agent
	rs    *resource.Server
	mux   *http.ServeMux

	mu      sync.Mutex
	callers []*resource.Caller
}

func newFixture(t testing.TB, d aauth.Draft, change func(*World, *resource.Config)) *fixture {
	w := New(t)
	cfg := resource.Config{
		Issuer: w.Resource.Issuer, Keys: w.Resource.Keys, Discovery: w.Discovery, Now: w.Now, Logger: slog.New(slog.DiscardHandler),
		PersonServers: []aauth.ServerID{w.PS.Issuer}, AccessServers: []aauth.ServerID{w.AS.Issuer},
	}
	if change != nil {
		change(w, &cfg)
	}
	return &fixture{World: w, t: t, draft: d, agent: w.Agent(d), rs: Must(resource.New(cfg)), mux: http.NewServeMux()}
}

func eachDraft(t *testing.T, change func(*World, *resource.Config), test func(*testing.T, *fixture)) {
	for _, d := range Drafts {
		t.Run(d.String(), func(t *testing.T) { test(t, newFixture(t, d, change)) })
	}
}

// ServeHTTP is the protected handler. It answers with the call that it got.
func (f *fixture) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.callers = append(f.callers, resource.CallerFrom(r.Context()))
	_, _ = io.WriteString(w, r.Method+" "+r.URL.RequestURI()+" "+string(Must(io.ReadAll(r.Body))))
}

func (f *fixture) route(path string, rules ...resource.Rule) {
	f.mux.Handle(path, f.rs.Require(rules...)(f))
}

func (f *fixture) lastCaller() *resource.Caller { return f.callers[len(f.callers)-1] }

func (f *fixture) request(s httpsig.Signer, method, target, body string, header ...string) *http.Request {
	r := httptest.NewRequest(method, f.Resource.Issuer.URL(strings.TrimPrefix(target, f.Resource.Issuer.String())), strings.NewReader(body))
	r.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	if s.Key != nil {
		WantCode(f.t, s.Sign(r), "")
	}
	return r
}

func (f *fixture) serve(r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	f.rs.Handler(f.mux).ServeHTTP(w, r)
	return w
}

func (f *fixture) get(raw, target string, header ...string) *httptest.ResponseRecorder {
	return f.serve(f.request(f.agent.Signer(raw), http.MethodGet, target, "", header...))
}

func (f *fixture) post(raw, target, body string) *httptest.ResponseRecorder {
	return f.serve(f.request(f.agent.Signer(raw), http.MethodPost, target, body))
}

// identified returns the token that earns a resource token.
func (f *fixture) identified() string {
	if f.draft.HasPersonTokens() {
		return f.agent.Person().Raw
	}
	return f.agent.Token.Raw
}

// outcome sums a response up as its status, error code and requirement.
func outcome(w *httptest.ResponseRecorder) string {
	parts := []string{w.Result().Status[:3]}
	if w.Code >= http.StatusBadRequest {
		parts = append(parts, string(aauth.ReadError(&http.Response{Header: w.Header(), Body: io.NopCloser(strings.NewReader(w.Body.String()))}).Code))
	}
	if kind := requirement(w).Kind; kind != "" {
		parts = append(parts, string(kind))
	}
	return strings.Join(parts, " ")
}

func requirement(w *httptest.ResponseRecorder) aauth.Requirement {
	return Must(aauth.ParseRequirement(w.Header()))
}

func (f *fixture) want(w *httptest.ResponseRecorder, want string) *httptest.ResponseRecorder {
	f.t.Helper()
	if got := outcome(w); got != want {
		f.t.Fatalf("got %q, want %q: %s", got, want, w.Body)
	}
	return w
}

func (f *fixture) resourceToken(raw string) *token.Resource {
	return Must(f.Verifier(token.Config{}).Resource(f.t.Context(), raw))
}

const (
	needAgent  = "401 authorization_required agent-token"
	needPerson = "401 authorization_required person-token"
	needAuth   = "401 authorization_required auth-token"
	forbidden  = "403 forbidden"
)
