package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

var (
	drafts = []aauth.Draft{aauth.Draft01, aauth.Draft11}
	demo   = formbrowser.Person{Username: "demo", Password: "demo"}
	guest  = formbrowser.Person{Username: "guest", Password: "guest"}
)

const markup = `<script>alert(1)</script>`

func wantCode(t testing.TB, err error, want aauth.Code) {
	t.Helper()
	if want == "" && err != nil || want != "" && !errors.Is(err, want) {
		t.Fatalf("got error %v, want %q", err, want)
	}
}

// observed is the service, keeping what it was built from.
type observed struct {
	config
	built chan *serve.Service
}

func (o *observed) Handler(ctx context.Context, svc *serve.Service) (http.Handler, error) {
	defer func() { o.built <- svc }()
	return o.config.Handler(ctx, svc)
}

// A stack is the real service on Postgres, among parties that the test plays.
type stack struct {
	issuer, database string
	flags            []string
	svc              *serve.Service
	stop             func()

	provider, personServer, resource token.Minter
	tokens                           *token.Verifier
	client                           *federation.Client
	// heard holds the revocations that have reached the resource.
	heard        token.MemoryRevocations
	resourceDown atomic.Bool
	// documents holds the bytes that the resource serves, by their hash.
	documents sync.Map
}

func newStack(t testing.TB, flags ...string) *stack { return newStackOn(t, pgtest.URL(t), flags...) }

func newStackOn(t testing.TB, database string, flags ...string) *stack {
	s := &stack{database: database}
	s.tokens = expect.Must(token.NewVerifier(token.Config{
		Trust: func(aauth.Party, aauth.ServerID) bool { return true }, Discovery: expect.Must(discovery.New(discovery.Config{Development: true})),
	}))
	s.provider, s.personServer, s.resource = s.party(t, aauth.AgentProvider), s.party(t, aauth.PersonServer), s.party(t, aauth.Resource)
	s.client = &federation.Client{Issuer: s.personServer.Issuer, Keys: s.personServer.Keys, Tokens: s.tokens, Timeout: time.Minute}
	address := loopback.FreeAddress()
	s.issuer = "http://" + address
	s.flags = append([]string{
		"--dev", "--issuer", s.issuer, "--listen", address, "--database-url", database, "--log-level", "error", "--demo-accounts",
		"--person-servers", s.personServer.Issuer.String(), "--resources", s.resource.Issuer.String(),
		"--required-claims", "email,tenant",
	}, flags...)
	if !slices.Contains(flags, "--policy") {
		s.flags = append(s.flags, "--scope-roles", "whoami:admin=whoami-admin")
	}
	s.start(t)
	return s
}

func (s *stack) party(t testing.TB, as aauth.Party) token.Minter {
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	m := token.Minter{Issuer: aauth.MustServerID(server.URL), Keys: aauth.StaticKeys(aauth.GenerateKey())}
	mux.Handle("/.well-known/", discovery.Publisher{Issuer: m.Issuer, Keys: m.Keys, Documents: map[aauth.Party]aauth.Metadata{as: {
		Name: "Who am I " + markup, Description: "Tells you **who** you are.", ScopeDescriptions: map[string]string{"whoami": "See your identity"},
		RevocationEndpoint: m.Issuer.URL(revocation.Path), LocalhostCallbackAllowed: true,
	}}})
	mux.HandleFunc("/r3/{hash}", func(w http.ResponseWriter, r *http.Request) {
		data, _ := s.documents.Load(r.PathValue("hash"))
		_, _ = w.Write(data.([]byte))
	})
	mux.HandleFunc("/callback", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "back at the agent") })
	mux.Handle(revocation.Path, &revocation.Handler{
		Verifier: &httpsig.Verifier{Origin: m.Issuer, Tokens: s.tokens}, Recipient: revocation.Record(&s.heard), Logger: pgtest.Log(t),
		Accept: func(context.Context, aauth.Party, aauth.ServerID) (bool, error) {
			if s.resourceDown.Load() {
				return false, aauth.ErrUnavailable
			}
			return true, nil
		},
	})
	return m
}

func (s *stack) start(t testing.TB) {
	ctx, cancel := context.WithCancel(context.Background())
	cfg, done := &observed{built: make(chan *serve.Service, 1)}, make(chan error, 1)
	go func() { done <- serve.Run(ctx, program, cfg, s.flags, serve.Streams{Out: t.Output(), Err: t.Output()}) }()
	s.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Errorf("the server ended with: %v", err)
		}
	})
	t.Cleanup(s.stop)
	expect.Eventually(t, "the server is ready", func() bool {
		if len(done) > 0 {
			t.FailNow()
		}
		return s.status(t, "GET", "/readyz", "") == http.StatusOK
	})
	s.svc = <-cfg.built
}

// replica starts another server with the same settings and then flags. Its issuer
// field is the address that it listens on.
func (s *stack) replica(t testing.TB, flags ...string) *stack {
	address := loopback.FreeAddress()
	r := &stack{issuer: "http://" + address, flags: slices.Concat(s.flags, []string{"--listen", address}, flags)}
	r.start(t)
	return r
}

// status returns zero if there was no answer.
func (s *stack) status(t testing.TB, method, path, authorization string) int {
	req := expect.Must(http.NewRequestWithContext(t.Context(), method, s.issuer+path, nil))
	req.Header.Set("Authorization", authorization)
	req.Close = true
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return 0
	}
	defer resp.Body.Close()
	return resp.StatusCode
}

func run(t testing.TB, args ...string) (string, error) {
	var out bytes.Buffer
	err := serve.Run(t.Context(), program, newConfig(), args, serve.Streams{In: strings.NewReader(""), Out: &out, Err: io.Discard})
	return out.String(), err
}

func (s *stack) command(t testing.TB, args ...string) string {
	t.Helper()
	out, err := run(t, append(args, "--database-url", s.database)...)
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

// A caller is an agent and the person it acts for.
type caller struct {
	*stack
	t       testing.TB
	agent   *token.Agent
	subject string
	account string
	claims  aauth.Claims
	// These need draft 11.
	mission  string
	subagent *token.Agent
	upstream *token.Identity
}

func (s *stack) caller(t testing.TB, d aauth.Draft) *caller {
	c := &caller{stack: s, t: t, subject: rand.Text(), claims: aauth.Claims{}}
	c.claims.SetString("email", "someone@example.com")
	c.claims.SetString("tenant", "acme")
	c.agent = expect.Must(s.provider.Agent(t.Context(), token.Agent{
		Common: token.Common{Draft: d}, Subject: expect.Must(aauth.NewAgentID(strings.ToLower(rand.Text()[:8]), s.provider.Issuer)),
		Key: expect.Must(aauth.NewPublicKey(aauth.GenerateKey().Public())), PersonServer: s.personServer.Issuer,
	}))
	return c
}

// request returns a token request as the Person Server holds it.
func (c *caller) request(scopes ...string) *federation.State {
	x := &token.Exchange{Draft: c.agent.Draft, PersonServer: c.personServer.Issuer, Agent: c.agent, Subagent: c.subagent, Upstream: c.upstream}
	presented := token.Credential{Agent: c.agent}
	if x.Draft.HasPersonTokens() {
		presented = token.Credential{Person: expect.Must(c.personServer.Person(c.t.Context(), token.Person{
			Identity: token.Identity{Audience: c.resource.Issuer, Key: x.Holder().Key, Subject: c.subject, Mission: c.mission},
		}))}
		x.Presented = presented.Identity()
	}
	asked, _ := presented.ResourceToken()
	asked.Audience, asked.Scopes, asked.Account = aauth.MustServerID(c.issuer), scopes, c.account
	x.Resource = expect.Must(c.resource.Resource(c.t.Context(), asked))
	return &federation.State{Exchange: x, Subject: c.subject}
}

// begin starts a request and pushes any claims.
func (c *caller) begin(s *federation.State) (federation.Result, error) {
	result, err := c.client.Start(c.t.Context(), s)
	return c.pushing(s, result, err)
}

func (c *caller) poll(s *federation.State) (federation.Result, error) {
	result, err := c.client.Poll(c.t.Context(), s, 0)
	return c.pushing(s, result, err)
}

func (c *caller) pushing(s *federation.State, result federation.Result, err error) (federation.Result, error) {
	if err == nil && result.Pending != nil && result.Pending.Requirement.Kind == aauth.RequireClaims {
		return c.client.PushClaims(c.t.Context(), s, c.claims)
	}
	return result, err
}

// consentLink starts a request that must need the person.
func (c *caller) consentLink(s *federation.State) string {
	c.t.Helper()
	result, err := c.begin(s)
	if err != nil || result.Pending == nil || result.Pending.Requirement.Kind != aauth.RequireInteraction {
		c.t.Fatalf("got %+v and error %v, want an interaction", result, err)
	}
	return result.Pending.Requirement.Interaction.Link()
}

// consent takes a request through the consent page.
func (c *caller) consent(b *formbrowser.Browser, who formbrowser.Person, scopes ...string) (*token.Auth, error) {
	c.t.Helper()
	s := c.request(scopes...)
	expect.Must(b.Decide(c.t.Context(), c.consentLink(s), who, formbrowser.Approve))
	result, err := c.poll(s)
	return result.Token, err
}

func (s *stack) awaitRevoked(t testing.TB, auth *token.Auth) {
	t.Helper()
	expect.Eventually(t, "the resource hears of the revocation", func() bool { return expect.Must(s.heard.Revoked(t.Context(), auth.Issuer, auth.ID)) })
}
