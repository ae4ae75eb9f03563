package flow_test

import (
	"cmp"
	"context"
	"crypto/rand"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const email = "person@example.com"

var (
	quiet      = slog.New(slog.DiscardHandler)
	bothDrafts = aauth.Drafts{aauth.Draft01, aauth.Draft11}
	draft11    = aauth.Drafts{aauth.Draft11}
)

// A rule is one sentence of the server's behaviour, and the steps that show it.
type rule struct {
	says   string
	drafts aauth.Drafts
	show   func(*scene)
}

// A scene is what one rule plays on. The database and the parties are shared; the
// person, the agent and the settings are its own.
type scene struct {
	*testing.T
	flow.Flow
	flow.Trust
	pool                          *pgxpool.Pool
	provider, resource, elsewhere *party
	as                            *accessServer
	distrusted                    aauth.ServerID

	draft  aauth.Draft
	person string
	agent  *agent
}

// run plays the rules in turn, on one database.
func run(t *testing.T, rules []rule) {
	t.Parallel()
	pool := pgtest.Pool(t, append([]string{account.MigrationSet}, store.MigrationSets...)...)
	hub, outbox := pgtest.Hub(t, pool), expect.Must(revoke.OpenOutbox(t.Context(), pool))
	client := expect.Must(discovery.New(discovery.Config{Development: true}))
	verifier := func(self *party, trust func(aauth.Party, aauth.ServerID) bool) *token.Verifier {
		return expect.Must(token.NewVerifier(token.Config{Trust: trust, Discovery: client, Self: self.Issuer, Keys: self.Keys}))
	}
	ps := newParty(t, aauth.PersonServer)
	as := &accessServer{party: newParty(t, aauth.AccessServer), ps: ps.Issuer}
	as.tokens = verifier(as.party, func(aauth.Party, aauth.ServerID) bool { return true })
	as.mux.Handle("/", as)
	shared := scene{
		pool: pool, as: as, provider: newParty(t, aauth.AgentProvider),
		resource: newParty(t, aauth.Resource, aauth.AgentProvider), elsewhere: newParty(t, aauth.Resource),
	}
	for _, rule := range rules {
		for _, d := range rule.drafts {
			t.Run(rule.says+"/draft "+d.String(), func(t *testing.T) {
				defer func() { // a must that fails ends this rule, not the rest
					if cause := recover(); cause != nil {
						t.Errorf("%v\n%s", cause, debug.Stack())
					}
				}()
				s := new(shared)
				s.AccessServers = []aauth.ServerID{as.Issuer}
				tokens := verifier(ps, func(_ aauth.Party, issuer aauth.ServerID) bool { return issuer != s.distrusted })
				s.T, s.draft, s.Flow = t, d, flow.Flow{
					Policy: flow.Policy{CurrentTrust: func() flow.Trust { return s.Trust }, MaxPending: 10, MaxResources: 10, Lifetime: 10 * time.Minute},
					Store:  store.New(pool), Hub: hub, Discovery: client, Tokens: tokens, Minter: ps.Minter, Subjects: consent.Subjects("secret"),
					Federation: &federation.Client{Issuer: ps.Issuer, Keys: ps.Keys, Tokens: tokens},
					Documents:  &r3.Client{Issuer: ps.Issuer, Party: aauth.PersonServer, Keys: ps.Keys, Discovery: client},
					Revoker:    cascade.Revoker{Pool: pool, Outbox: outbox}, Log: quiet,
				}
				s.person, s.agent = s.newPerson(), s.newAgent()
				as.will()
				rule.show(s)
			})
		}
	}
}

func want[T comparable](s *scene, what string, got, wanted T) {
	s.Helper()
	if got != wanted {
		s.Fatalf("%s: got %v, want %v", what, got, wanted)
	}
}

func (s *scene) newPerson() string {
	return pgtest.Value[string](s.T, s.pool, `INSERT INTO accounts (username, password_hash, email, tenant, roles)
		VALUES ($1, 'none', $2, 'acme', '{staff}') RETURNING id::text`, strings.ToLower(rand.Text()), email)
}

// setAccount changes the person's account, behind the back of any cascade.
func (s *scene) setAccount(assignment string) {
	pgtest.Exec(s.T, s.pool, `UPDATE accounts SET `+assignment+` WHERE id = $1`, s.person)
}

// audited counts the person's audit records of an event.
func (s *scene) audited(event audit.Event) int {
	return len(expect.Must(audit.List(s.Context(), s.pool, audit.Filter{Person: s.person, Event: event})).Records)
}

// An agent is its token, and the proof of a request that it has signed.
type agent struct {
	*token.Agent
	s     *scene
	proof *httpsig.Proof
}

func (s *scene) newAgent() *agent {
	return s.enrol(s.provider, token.Agent{PersonServer: s.Minter.Issuer})
}

// enrol completes t with a new key, and with a new name unless it has one.
func (s *scene) enrol(provider *party, t token.Agent) *agent {
	key := aauth.GenerateKey()
	t.Draft, t.Key = s.draft, expect.Must(aauth.PublicKeyOf(key))
	t.Subject = cmp.Or(t.Subject, expect.Must(aauth.NewAgentID(strings.ToLower(rand.Text()), provider.Issuer)))
	a := &agent{Agent: expect.Must(provider.Agent(s.Context(), t)), s: s}
	r := expect.Must(http.NewRequestWithContext(s.Context(), http.MethodGet, s.Minter.Issuer.URL(pending.Path), http.NoBody))
	want(s, "signing", httpsig.Signer{Key: key, Scheme: aauth.SchemeJWT, JWT: a.Raw}.Sign(r), nil)
	verifier := httpsig.Verifier{Origin: s.Minter.Issuer, Tokens: s.Tokens}
	a.proof = expect.Must(verifier.Verify(r, httpsig.Policy{}))
	return a
}

// bound has the person approve the agent at the resource, and returns it.
func (a *agent) bound() *agent {
	a.s.Helper()
	a.asks(ask{scope: "basic"}).is(byLink).approve().is(granted)
	return a
}

func (a *agent) binding() consent.Binding {
	return expect.Must(a.s.Store.BindingOf(a.s.Context(), a.Issuer, a.Subject))
}

func (a *agent) revoke() { expect.Must(a.s.Revoker.Agent(a.s.Context(), a.s.person, a.binding())) }

func (a *agent) revokeAt(resource *party) {
	expect.Must(a.s.Revoker.Grant(a.s.Context(), a.s.person, a.binding(), resource.Issuer, aauth.ServerID{}))
}

func (a *agent) restrictToMissions() {
	expect.Must(a.s.Revoker.MissionsOnly(a.s.Context(), a.s.person, a.binding(), true))
}

// An ask is a token request. By default it is for the scene's resource, in three
// parties, from an agent that can show a link and answer a question.
type ask struct {
	scope, account, prompt, mission string
	at                              *party
	federated                       bool
	visit                           string // the resource's own page
	can                             []aauth.Capability
	subagent                        *agent
	presented, upstream             string
	document                        aauth.DocumentRef
}

var headless = []aauth.Capability{}

func (k ask) hints() aauth.Hints {
	if k.can == nil {
		k.can = []aauth.Capability{aauth.CapabilityInteraction, aauth.CapabilityClarification}
	}
	return aauth.Hints{Prompt: k.prompt, Capabilities: k.can}
}

func (k ask) subagentToken() string {
	if k.subagent == nil {
		return ""
	}
	return k.subagent.Raw
}

// identifies asks for a person token.
func (a *agent) identifies(k ask) *request {
	s := a.s
	req := aauth.PersonTokenRequest{Resource: cmp.Or(k.at, s.resource).Issuer, Mission: k.mission, SubagentToken: k.subagentToken(), UpstreamToken: k.upstream}
	r := pending.New(pending.PersonToken, expect.Must(s.Tokens.PersonTokenRequest(s.Context(), a.Agent, req)), k.hints())
	r.Resource, r.Mission = req.Resource, req.Mission
	return a.submit(r)
}

// challenged returns the tokens that the agent has once the resource has
// challenged it. Where that takes a person token, the person approves one.
func (a *agent) challenged(k ask) aauth.AuthTokenRequest {
	s := a.s
	s.Helper()
	t := token.Resource{
		Common: token.Common{Draft: s.draft}, Audience: s.Minter.Issuer, Agent: a.Subject, KeyThumbprint: cmp.Or(k.subagent, a).Key.Thumbprint(),
		Scopes: strings.Fields(k.scope), Account: k.account, Document: k.document,
	}
	if k.federated {
		t.Audience = s.as.Issuer
	}
	if k.visit != "" {
		t.Interaction = aauth.Interaction{URL: k.visit, Code: "ABCD-EFGH"}
	}
	if s.draft.HasPersonTokens() {
		if k.presented == "" {
			r := a.identifies(ask{at: k.at, mission: k.mission, subagent: k.subagent, upstream: k.upstream})
			if r.status() == byLink {
				r.approve()
			}
			k.presented = r.jwt()
		}
		claims := expect.Must(token.Decode(k.presented)).Claims
		t.PersonServer, t.PresentedID, t.Subject, t.Mission = s.Minter.Issuer, claims.String("jti"), claims.String("sub"), claims.String("mission_s256")
	}
	return aauth.AuthTokenRequest{
		ResourceToken:  expect.Must(cmp.Or(k.at, s.resource).Resource(s.Context(), t)).Raw,
		PresentedToken: k.presented, SubagentToken: k.subagentToken(), UpstreamToken: k.upstream,
	}
}

// asks asks for an auth token.
func (a *agent) asks(k ask) *request {
	a.s.Helper()
	return a.submit(pending.New(pending.AuthToken, expect.Must(a.s.Tokens.AuthTokenRequest(a.s.Context(), a.Agent, a.challenged(k))), k.hints()))
}

// request returns one that carries no token but the agent's.
func (a *agent) request(kind pending.Kind, mission string) *pending.Request {
	r := pending.New(kind, &token.Exchange{Draft: a.Draft, PersonServer: a.s.Minter.Issuer, Agent: a.Agent}, ask{}.hints())
	r.Mission = mission
	return r
}

func (a *agent) submit(fresh *pending.Request) *request {
	r := &request{s: a.s, agent: a, id: fresh.ID}
	r.Answer, r.err = a.s.Submit(a.s.Context(), fresh)
	return r
}

// A request is what its agent last heard of it. Each act of the person is
// followed by the agent's poll.
type request struct {
	flow.Answer
	err   error
	s     *scene
	agent *agent
	id    string
}

// A status is one of these, or the code of a refusal.
type status = aauth.Code

const (
	granted     status = "answered without an error"
	byLink      status = "the person is asked, by a link that the agent shows"
	byASLink    status = "the person is asked at the Access Server"
	onDashboard status = "waiting for an approval that needs no link"
	questioned  status = "the agent is asked a question"
	waiting     status = "waiting"
)

func (r *request) refusal() error {
	if f := r.Outcome.Failure; r.err == nil && f != nil {
		return f.Err()
	}
	return r.err
}

func (r *request) status() status {
	switch d := r.Deferred; {
	case r.refusal() != nil:
		return aauth.AsError(r.refusal()).Code
	case d == nil:
		return granted
	case d.Requirement.Kind == aauth.RequireInteraction && r.s.as.Issuer.Owns(d.Requirement.Interaction.URL):
		return byASLink
	case d.Requirement.Kind == aauth.RequireInteraction:
		return byLink
	case d.Requirement.Kind == aauth.RequireApproval:
		return onDashboard
	case d.Requirement.Kind == aauth.RequireClarification:
		return questioned
	}
	return waiting
}

func (r *request) is(wanted status) *request {
	r.s.Helper()
	if got := r.status(); got != wanted {
		r.s.Fatalf("got %q (%v), want %q", got, r.refusal(), wanted)
	}
	return r
}

// saying requires the refusal to name its cause.
func (r *request) saying(cause string) {
	r.s.Helper()
	if detail := aauth.AsError(r.refusal()).Detail; !strings.Contains(detail, cause) {
		r.s.Fatalf("the refusal %q does not say %q", detail, cause)
	}
}

func (r *request) jwt() string {
	r.s.Helper()
	return r.is(granted).Outcome.Token.JWT
}

func (r *request) claim(name string) string {
	r.s.Helper()
	return expect.Must(token.Decode(r.jwt())).Claims.String(name)
}

func (r *request) find(ctx context.Context) (*pending.Request, error) {
	return r.s.Store.RequestOf(ctx, r.agent.Agent, r.id)
}

func (r *request) stored() *pending.Request { return expect.Must(r.find(r.s.Context())) }

// rewrite edits the stored request, which is how time passes here.
func (r *request) rewrite(edit func(*pending.Request)) *request {
	var c store.Change
	stored := r.stored()
	edit(stored)
	c.Save(stored)
	want(r.s, "rewriting the request", r.s.Store.Commit(r.s.Context(), &c), nil)
	return r
}

func (r *request) runOutOfTime() *request {
	return r.rewrite(func(p *pending.Request) { p.Expires = time.Now().Add(-time.Second) })
}

// later polls once the Access Server may be called again.
func (r *request) later() *request {
	return r.rewrite(func(p *pending.Request) { p.Federation.Due = time.Time{} }).poll()
}

func (r *request) poll() *request {
	r.Answer, r.err = r.s.Poll(r.s.Context(), r.agent.proof, r.id, 0)
	return r
}

// try makes a decision: by default the scene's person's, on a fresh page.
func (r *request) try(d flow.Decision) error {
	d.Person, d.Revision = cmp.Or(d.Person, r.s.person), cmp.Or(d.Revision, r.stored().Revision)
	_, err := r.s.Decide(r.s.Context(), r.find, d)
	return err
}

func (r *request) decide(d flow.Decision) *request {
	r.s.Helper()
	want(r.s, "deciding", r.try(d), nil)
	return r.poll()
}

func (r *request) approve() *request {
	r.s.Helper()
	return r.decide(flow.Decision{Verb: flow.Approve})
}

func (r *request) deny() *request {
	r.s.Helper()
	return r.decide(flow.Decision{Verb: flow.Deny, Text: "No"})
}

func (r *request) question() *request {
	r.s.Helper()
	return r.decide(flow.Decision{Verb: flow.Ask, Text: "Why?"})
}

func (r *request) reply(reply aauth.Reply) *request {
	if r.err = r.s.Reply(r.s.Context(), r.agent.proof, r.id, reply); r.err != nil {
		return r
	}
	return r.poll()
}

func (r *request) answer() *request {
	return r.reply(aauth.Reply{Action: aauth.ActionClarificationResponse, Answer: "To help"})
}

func (r *request) update(k ask) *request {
	tokens := r.agent.challenged(k)
	return r.reply(aauth.Reply{Action: aauth.ActionUpdatedRequest, ResourceToken: tokens.ResourceToken, PresentedToken: tokens.PresentedToken})
}

func (r *request) cancel() *request {
	r.s.Helper()
	want(r.s, "cancelling", r.s.Cancel(r.s.Context(), r.agent.proof, r.id), nil)
	return r.poll()
}

// shows requires the page to ask for exactly these scopes, accounts and claims.
func (r *request) shows(names string) *request {
	r.s.Helper()
	shown := r.stored().Prompt.Permits.Names(consent.Scope, consent.Account, consent.Claim, consent.FederatedScope, consent.FederatedClaim)
	want(r.s, "what the page asks for", strings.Join(shown, " "), names)
	return r
}
