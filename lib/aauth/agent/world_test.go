package agent_test

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

var quiet = slog.New(slog.DiscardHandler)

// A world is the library's own resource, and a Person Server that follows a script.
type world struct {
	*testparty.World
	t     *testing.T
	draft aauth.Draft

	ps      *personServer
	rs      *resource.Server
	routes  *http.ServeMux
	revoked *token.MemoryRevocations
	// requests reach the resource, and served get past its middleware.
	requests, served atomic.Int64

	mu     sync.Mutex
	pauses []time.Duration
	shown  []agent.Interaction
}

// A caller is what the resource says of a request that it served.
type caller struct {
	Draft                             aauth.Draft
	Scheme                            aauth.Scheme
	Type                              token.Type
	Issuer                            aauth.ServerID
	Agent                             aauth.AgentID
	Scopes                            aauth.Scopes
	Actors                            []aauth.AgentID
	Capabilities                      []aauth.Capability
	ID, Key, Account, Mission, Person string
	Body                              string
}

func inBothDrafts(t *testing.T, test func(*testing.T, *world)) {
	for _, d := range testparty.Drafts {
		t.Run(d.String(), func(t *testing.T) { test(t, newWorld(t, d)) })
	}
}

// newWorld starts a world whose agents speak draft d, or both for zero. Its
// resource accepts the given drafts.
func newWorld(t *testing.T, d aauth.Draft, accepted ...aauth.Draft) *world {
	w := &world{World: testparty.New(t), t: t, draft: d, routes: http.NewServeMux()}
	w.revoked = &token.MemoryRevocations{Now: w.Now}
	w.ps = newPersonServer(w)
	w.Resource.Metadata.AuthorizationEndpoint = w.url("/authorize")
	w.rs = testparty.Must(resource.New(resource.Config{
		Issuer: w.Resource.Issuer, Keys: w.Resource.Keys, Discovery: w.Discovery, Now: w.Now, Logger: quiet, Drafts: accepted,
		PersonServers: []aauth.ServerID{w.PS.Issuer}, AccessServers: []aauth.ServerID{w.AS.Issuer}, Revocations: w.revoked,
		Metadata: aauth.Metadata{ScopeDescriptions: map[string]string{"read": "Read", "write": "Write"}},
		APIs:     []resource.API{tools},
		HoldsAccount: func(_ context.Context, _ *resource.Caller, account string) (bool, error) {
			return account != "theirs", nil
		},
	}))
	for pattern, rules := range map[string][]resource.Rule{
		"/key":       {resource.AtLeast(resource.Pseudonymous)},
		"/agent":     {resource.AgentToken()},
		"/person":    {resource.Person()},
		"/read/":     {resource.Scope("read")},
		"/write":     {resource.Scope("write")},
		"/both":      {resource.Scope("read", "write")},
		"/federated": {resource.Scope("read"), resource.AccessServer(w.AS.Issuer)},
		"/admin":     {resource.Scope("read"), resource.Role("admin")},
		"/deferred":  {resource.Scope("read"), resource.Deferred()},
		"/session":   {resource.Session("/consent", time.Hour)},
		"/covers":    {resource.AgentToken(), resource.Covers("x-request-id")},
	} {
		w.routes.Handle(pattern, w.rs.Require(rules...)(http.HandlerFunc(w.describe)))
	}
	handler := w.rs.Handler(w.routes)
	w.Resource.Mux.HandleFunc("/", func(rw http.ResponseWriter, r *http.Request) {
		w.requests.Add(1)
		handler.ServeHTTP(rw, r)
	})
	return w
}

func (w *world) describe(rw http.ResponseWriter, r *http.Request) {
	w.served.Add(1)
	c := resource.CallerFrom(r.Context())
	body, _ := io.ReadAll(r.Body)
	seen := caller{
		Draft: c.Draft, Scheme: c.Scheme, Issuer: c.Issuer, Agent: c.Agent, Scopes: c.Scopes, Actors: c.Actors, Capabilities: c.Capabilities,
		Key: c.Thumbprint, Account: c.Account, Mission: c.Mission, Person: c.Subject, Body: string(body),
	}
	if t := c.Token.Common(); t != nil {
		seen.Type, seen.ID = t.Type, t.ID
	}
	aauth.WriteJSON(rw, http.StatusOK, seen)
}

func (w *world) url(path string) string { return w.Resource.Issuer.URL(path) }

// agent returns a self-issued agent that notes its pauses and interactions.
func (w *world) agent(changes ...func(*agent.Config)) *agent.Agent {
	cfg := agent.Config{
		Identity:  agent.SelfIssued{Issuer: w.AP.Issuer, Keys: w.AP.Keys, Name: "test", PersonServer: w.PS.Issuer},
		Discovery: w.Discovery, Now: w.Now,
		OnInteraction: func(_ context.Context, i agent.Interaction) error {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.shown = append(w.shown, i)
			return nil
		},
	}
	if w.draft != 0 {
		cfg.Drafts = aauth.Drafts{w.draft}
	}
	for _, change := range changes {
		change(&cfg)
	}
	a := testparty.Must(agent.New(cfg))
	a.SetSleep(func(ctx context.Context, d time.Duration) error {
		w.mu.Lock()
		defer w.mu.Unlock()
		if d = d.Round(time.Second); d > time.Second {
			w.pauses = append(w.pauses, d)
		}
		return ctx.Err()
	})
	return a
}

// do makes a request, and returns the status and what the resource saw.
func (w *world) do(ctx context.Context, a *agent.Agent, method, path, body string) (status int, seen caller, err error) {
	// A reader that net/http cannot rewind by itself.
	req := testparty.Must(http.NewRequestWithContext(ctx, method, w.url(path), io.MultiReader(strings.NewReader(body))))
	req.Header.Set("Content-Type", "text/plain")
	req.Header.Set("X-Request-Id", "1")
	resp, err := a.Client().Do(req)
	if err != nil {
		return 0, seen, err
	}
	defer resp.Body.Close()
	_ = json.NewDecoder(resp.Body).Decode(&seen) // a refusal has none
	return resp.StatusCode, seen, nil
}

func (w *world) try(a *agent.Agent, path string, o ...agent.Options) error {
	_, _, err := w.do(w.context(o...), a, http.MethodGet, path, "")
	return err
}

// get fails the test unless the resource serves path.
func (w *world) get(a *agent.Agent, path string, o ...agent.Options) caller {
	w.t.Helper()
	status, seen, err := w.do(w.context(o...), a, http.MethodGet, path, "")
	if err != nil || status != http.StatusOK {
		w.t.Fatalf("GET %s: status %d, error %v", path, status, err)
	}
	return seen
}

func (w *world) context(o ...agent.Options) context.Context {
	if len(o) == 0 {
		return w.t.Context()
	}
	return agent.WithOptions(w.t.Context(), o[0])
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func wantText(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got error %v, want one with %q", err, text)
	}
}

func eventually(t *testing.T, ok func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !ok(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting")
		}
	}
}
