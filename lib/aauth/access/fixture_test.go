package access_test

import (
	"context"
	"log/slog"
	"sync"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

// A fixture is an Access Server, and a Person Server's client for it.
type fixture struct {
	*testparty.World
	t      *testing.T
	agent  *testparty.Agent
	server *access.Server
	desk   access.Desk
	client *federation.Client

	mu     sync.Mutex
	policy access.PolicyFunc
}

func inBothDrafts(t *testing.T, test func(*testing.T, aauth.Draft)) {
	for _, d := range testparty.Drafts {
		t.Run(d.String(), func(t *testing.T) { test(t, d) })
	}
}

func newFixture(t *testing.T, d aauth.Draft, policy access.PolicyFunc, changes ...func(*fixture, *access.Config)) *fixture {
	f := &fixture{World: testparty.New(t), t: t, policy: policy}
	cfg := access.Config{
		Issuer: f.AS.Issuer, Keys: f.AS.Keys, Policy: f, Store: &access.MemoryStore{Now: f.Now},
		PersonServers: []aauth.ServerID{f.PS.Issuer}, Resources: []aauth.ServerID{f.Resource.Issuer},
		Discovery: f.Discovery, Now: f.Now, Logger: slog.New(slog.DiscardHandler),
	}
	for _, change := range changes {
		change(f, &cfg)
	}
	f.server = testparty.Must(access.New(cfg))
	f.AS.Metadata = aauth.Metadata{AuthTokenEndpoint: f.AS.Issuer.URL("/token"), RevocationEndpoint: f.AS.Issuer.URL("/revoke")}
	f.AS.Mux.Handle("/", f.server)
	f.agent, f.client = f.Agent(d), f.clientOf(f.PS)
	f.desk = access.Desk{Store: cfg.Store, Discovery: f.Discovery, Now: f.Now}
	return f
}

func (f *fixture) Decide(ctx context.Context, req *access.Request) (access.Decision, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.policy(ctx, req)
}

func (f *fixture) setPolicy(policy access.PolicyFunc) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.policy = policy
}

func always(d access.Decision) access.PolicyFunc {
	return func(context.Context, *access.Request) (access.Decision, error) { return d, nil }
}

// afterConsent allows what was asked once the person has consented.
func afterConsent(_ context.Context, req *access.Request) (access.Decision, error) {
	if req.Consent == nil {
		return access.NeedsInteraction(req.Exchange.Resource.Audience.URL("/consent")), nil
	}
	return access.Allow(req.Exchange.Resource.Scopes, nil), nil
}

func (f *fixture) clientOf(ps *testparty.Party) *federation.Client {
	return &federation.Client{Issuer: ps.Issuer, Keys: ps.Keys, Tokens: f.Verifier(token.Config{Self: ps.Issuer, Keys: ps.Keys})}
}

func (f *fixture) state(scopes ...string) *federation.State { return f.stateOf(f.agent, scopes...) }

func (f *fixture) stateOf(a *testparty.Agent, scopes ...string) *federation.State {
	req := a.Request(f.AS, scopes...)
	req.AgentToken = ""
	return &federation.State{Exchange: testparty.Must(f.client.Tokens.AuthTokenRequest(f.t.Context(), a.Token, req)), Subject: testparty.Subject}
}

// start sends a request that must be deferred.
func (f *fixture) start(s *federation.State) aauth.Deferred {
	f.t.Helper()
	result, err := f.client.Start(f.t.Context(), s)
	if err != nil || result.Pending == nil {
		f.t.Fatalf("got %+v and %v, want a pending request", result, err)
	}
	return *result.Pending
}

// claim brings alice to the page of a request, and returns the request's id.
func (f *fixture) claim(i aauth.Interaction) string {
	return testparty.Must(f.desk.Claim(f.t.Context(), testparty.Must(aauth.ParseInteractionCode(i.Code)), "alice")).ID
}

func (f *fixture) poll(s *federation.State) (federation.Result, error) {
	return f.client.Poll(f.t.Context(), s, 0)
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
