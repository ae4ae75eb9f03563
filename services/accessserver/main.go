// Accessserver is an AAuth Access Server on Postgres. It applies a resource's
// policy to the token requests that Person Servers bring.
package main

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/accessserver/internal/accounts"
	"aauth.example/stack/services/accessserver/internal/approval"
	"aauth.example/stack/services/accessserver/internal/authzen"
	"aauth.example/stack/services/accessserver/internal/cedar"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/decision"
	"aauth.example/stack/services/accessserver/internal/erase"
	"aauth.example/stack/services/accessserver/internal/keycloakpolicy"
	"aauth.example/stack/services/accessserver/internal/policy"
	"aauth.example/stack/services/accessserver/internal/stub"
)

var program = serve.Program{
	Name:        "accessserver",
	Description: "An AAuth Access Server: it applies a resource's policy and issues auth tokens.",
	EnvPrefix:   "AAUTH_AS",
	Migrations: slices.Concat(accessstore.MigrationSets,
		signin.MigrationSets, accounts.MigrationSets, keycloakpolicy.MigrationSets, consent.MigrationSets),
}

func main() { serve.Main(program, newConfig()) }

func newConfig() *config {
	return &config{Users: users{Commands: account.Commands{OnDisable: consent.Disabled}}}
}

type users struct {
	account.Commands `embed:""`

	Erase erase.Command `cmd:"" help:"Revoke a person's consents and tokens, delete their account and their data, and take their name out of the audit record."`
}

type config struct {
	serve.Stateful

	PersonServers  []aauth.ServerID `group:"Trust" reload:"" placeholder:"URL" help:"The Person Servers to serve. With none, every request is refused."`
	Resources      []aauth.ServerID `group:"Trust" reload:"" placeholder:"URL" help:"The resources to issue tokens for. With none, every request is refused."`
	AgentProviders []aauth.ServerID `group:"Trust" reload:"narrows" placeholder:"URL" help:"Serve only these providers' agents. The default is any provider's."`

	Policy         string         `group:"Policy" default:"stub" enum:"stub,keycloak,cedar,authzen" help:"What decides: ${enum}."`
	RequiredClaims []string       `group:"Policy" placeholder:"NAME" help:"Claims that the Person Server must provide, such as email,tenant."`
	DefaultScope   []string       `group:"Policy" placeholder:"SCOPE" help:"The scopes to decide on when a resource token names none. The auth token still carries none."`
	TokenLifetime  time.Duration  `group:"Policy" default:"1h" help:"The longest that an auth token lasts; at most 1h."`
	Consents       consent.Flags  `embed:""`
	Accounts       accounts.Flags `embed:""`

	PendingLifetime time.Duration  `group:"Limits" default:"10m" help:"How long to wait for each consent, approval, payment or answer."`
	MaxPending      uint16         `group:"Limits" default:"100" help:"Pending requests allowed for one agent."`
	RequestRate     ratelimit.Rate `group:"Limits" default:"600/m" help:"Token requests allowed for one agent, in each replica."`
	PollRate        ratelimit.Rate `group:"Limits" default:"300/m" help:"Calls allowed to one pending URL, in each replica."`

	Stub     stub.Flags           `embed:""`
	Keycloak keycloakpolicy.Flags `embed:""`
	Cedar    cedar.Flags          `embed:""`
	AuthZEN  authzen.Flags        `embed:""`
	SignIn   signin.Flags         `embed:""`

	Users     users                        `cmd:"" help:"Manage the accounts that people sign in with."`
	Grants    consent.GrantCommands        `cmd:"" help:"List and revoke the consents that are remembered."`
	Approvals approval.Commands            `cmd:"" help:"Decide the requests that wait for an operator."`
	Documents accessstore.DocumentCommands `cmd:"" help:"Show and erase the documents of operations and calls that tokens were issued from."`
	Links     consent.LinkCommands         `cmd:"" help:"List and undo the links between people and their accounts or Keycloak users."`
	Rules     cedar.Commands               `cmd:"" name:"policy" help:"Check Cedar rules, and explain what they decide."`
}

func (c *config) Check(f *serve.Faults) {
	c.CheckServers(f, "person-servers", c.PersonServers...)
	c.CheckServers(f, "resources", c.Resources...)
	c.CheckServers(f, "agent-providers", c.AgentProviders...)
	for _, name := range c.RequiredClaims {
		if token.IsProtocolClaim(name) {
			f.Addf("required-claims", "%q is the protocol's own claim and is never pushed; remove it", name)
		}
	}
	if _, err := aauth.ParseScopes(strings.Join(c.DefaultScope, " ")); err != nil {
		f.Addf("default-scope", "%v", err)
	}
	if c.TokenLifetime < time.Second || c.TokenLifetime > token.MaxAuthLifetime {
		f.Addf("token-lifetime", "must be from 1s to 1h")
	}
	if c.PendingLifetime < time.Second {
		f.Addf("pending-lifetime", "must be at least 1s")
	}
	if c.MaxPending == 0 {
		f.Addf("max-pending", "must be at least 1")
	}
	c.Consents.Check(f)
	c.Accounts.Check(f, c.Policy != "keycloak", c.Dev, c.SignIn.SessionLifetime)
	c.Cedar.Check(f, c.Policy == "cedar")
	c.AuthZEN.Check(f, c.Policy == "authzen", c.Dev)
	c.Stub.Check(f, c.Policy == "stub", c.Dev)
	c.Keycloak.Check(f, c.Policy == "keycloak", c.Dev, c.Resources)
}

func (c *config) newPolicy(ctx context.Context, deps policy.Deps) (policy.Policy, error) {
	if c.Policy == "keycloak" {
		return keycloakpolicy.New(c.Keycloak, c.keycloakNames(deps.Service), deps)
	}
	people, err := accounts.New(ctx, c.Accounts, deps)
	if err != nil {
		return nil, err
	}
	var rules decision.Decider
	switch c.Policy {
	case "cedar":
		rules, err = cedar.New(c.Cedar, c.RequiredClaims, deps.Service)
	case "authzen":
		rules, err = authzen.New(c.AuthZEN, deps.Service)
	default:
		return stub.New(c.Stub, deps, people), nil
	}
	return decision.New(rules, deps, people), err
}

// homeLinks lead to the pages that a person can open unasked.
func (c *config) homeLinks() []page.Link {
	if c.Policy == "keycloak" {
		return []page.Link{consent.PageLink}
	}
	return []page.Link{consent.PageLink, approval.PageLink}
}

func (c *config) Handler(ctx context.Context, svc *serve.Service) (http.Handler, error) {
	outbox, err := svc.Outbox(ctx, aauth.AccessServer)
	if err != nil {
		return nil, err
	}
	store := accessstore.Start(&svc.State, outbox)
	svc.Sweep(signin.Expiries...)
	site, err := page.New(page.Config{Party: page.AccessServer, Issuer: svc.Issuer.String(), Files: policy.Files, Logger: svc.Log})
	if err != nil {
		return nil, err
	}
	consents, err := consent.New(c.Consents, svc, store, site)
	if err != nil {
		return nil, err
	}
	requests := ratelimit.NewMemory("token requests", c.RequestRate, aauth.ErrRateLimited)
	polls := ratelimit.NewMemory("polls", c.PollRate, aauth.ErrSlowDown)
	cfg := access.Config{
		Issuer: svc.Issuer, Keys: svc.Keys, Store: store, Recipient: store.Recipient(), Served: store.Served,
		Trust:         c.followTrust(svc),
		DefaultScope:  strings.Join(c.DefaultScope, " "),
		TokenLifetime: c.TokenLifetime, PendingLifetime: c.PendingLifetime, MaxPendingPerAgent: int(c.MaxPending),
		AdmitRequest: func(ctx context.Context, x *token.Exchange) error {
			return requests.Allow(ctx, x.PersonServer.String()+" "+x.Agent.Subject.String())
		},
		AdmitPoll: func(ctx context.Context, personServer aauth.ServerID, id string) error {
			return polls.Allow(ctx, personServer.String()+" "+id)
		},
		Drafts: svc.Drafts, Discovery: svc.Discovery, Logger: svc.Log,
	}
	c.denyDelisted(svc, store)
	chosen, err := c.newPolicy(ctx, policy.Deps{
		Service: svc, Store: store, Desk: access.Desk{Store: store, Discovery: svc.Discovery, Trusts: cfg.Trusts},
		Site: site, SignIn: c.SignIn, Consents: consents, RequiredClaims: c.RequiredClaims,
	})
	if err != nil {
		return nil, err
	}
	cfg.Policy = policy.Measured(chosen)
	server, err := access.New(cfg)
	if err != nil {
		return nil, err
	}

	r := chi.NewRouter()
	for _, route := range []string{"/.well-known/*", "/token", "/pending/{id}", "/revoke", "/revoke/{id}"} {
		r.Handle(route, server)
	}
	site.Mount(r)
	r.NotFound(site.NotFound)
	r.Get("/", func(w http.ResponseWriter, r *http.Request) {
		site.Show(w, r, page.Message{
			Title: "This is an Access Server",
			Text:  "It decides what agents may do at the resources that it protects.",
			Next:  "When it needs you, your agent shows you a link and a code.",
			Links: c.homeLinks(),
		})
	})
	chosen.Mount(r)
	return r, nil
}
