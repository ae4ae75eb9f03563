// Personserver is an AAuth Person Server. It speaks for people: it knows which
// agents are theirs, asks for their consent, issues person tokens and auth
// tokens, and federates with Access Servers. docs/person-server.md is its manual.
//
// To read it, start with internal/pending, the state machine, and then
// internal/flow, which makes the decisions.
package main

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/api"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/export"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/notify"
	"aauth.example/stack/services/personserver/internal/store"
	"aauth.example/stack/services/personserver/internal/web"
)

var program = serve.Program{
	Name:        "personserver",
	Description: "An AAuth Person Server: it asks people for their consent, and gets tokens for their agents.",
	EnvPrefix:   "AAUTH_PS",
	Migrations:  slices.Concat(signin.MigrationSets, store.MigrationSets),
}

func main() {
	c := &config{}
	c.Users.OnDisable, c.Users.OnReset = cascade.Disabled, notify.RemoveAll
	c.Agents.MaxConsent = &c.MaxConsent
	serve.Main(program, c)
}

// Handler implements serve.Config.
func (c *config) Handler(ctx context.Context, svc *serve.Service) (http.Handler, error) {
	current := c.followTrust(svc)
	f, err := c.newFlow(ctx, svc, current)
	if err != nil {
		return nil, err
	}
	pages, err := c.newPages(ctx, svc, f)
	if err != nil {
		return nil, err
	}
	verifier := &httpsig.Verifier{Origin: svc.Issuer, Tokens: f.Tokens}
	endpoints := &api.API{
		Flow: f, Verifier: verifier, Drafts: svc.Drafts, Log: svc.Log,
		Requests: ratelimit.NewMemory("requests", c.RequestRate, aauth.ErrRateLimited),
		Polls:    ratelimit.NewMemory("polls", c.PollRate, aauth.ErrSlowDown),
	}
	revocations := newRevocations(svc, f, verifier, current)

	r := chi.NewRouter()
	metadata := endpoints.Mount(r)
	metadata.Name = c.DisplayName
	r.HandleFunc("/.well-known/*", func(w http.ResponseWriter, r *http.Request) {
		documents := map[aauth.Party]aauth.Metadata{aauth.PersonServer: metadata}
		if len(current().OwnResources) > 0 { // draft 11, PS-AS Collapse
			documents[aauth.AccessServer] = aauth.Metadata{Name: c.DisplayName, AuthTokenEndpoint: metadata.AuthTokenEndpoint, RevocationEndpoint: metadata.RevocationEndpoint}
		}
		discovery.Publisher{Issuer: svc.Issuer, Documents: documents, Keys: svc.Keys, Drafts: svc.Drafts, Logger: svc.Log}.ServeHTTP(w, r)
	})
	r.Handle(revocation.Path, revocations)
	r.Handle(revocation.Path+"/{id}", revocations)
	pages.Mount(r)
	if err := c.startNotifications(ctx, svc, pages, r); err != nil {
		return nil, err
	}
	if err := export.Mount(r, svc, pages.Site, pages.SignIn); err != nil {
		return nil, err
	}
	r.NotFound(pages.Site.NotFound)

	svc.Sweep(slices.Concat(store.Expiries, signin.Expiries)...)
	svc.Go(func(ctx context.Context) { f.Revoker.ExpireMissions(ctx, svc.Log) })
	svc.Go(func(ctx context.Context) { f.Revoker.RunEnds(ctx, c.MaxConsent, svc.Log) })
	svc.Go(f.RunCancellations)
	return r, nil
}

func (c *config) newFlow(ctx context.Context, svc *serve.Service, current func() *trust) (*flow.Flow, error) {
	tokens, err := token.NewVerifier(token.Config{
		Trust:     func(party aauth.Party, issuer aauth.ServerID) bool { return current().believes(party, issuer) },
		Discovery: svc.Discovery, Drafts: svc.Drafts, Revocations: svc.Revocations, Self: svc.Issuer, Keys: svc.Keys,
	})
	if err != nil {
		return nil, err
	}
	subjects, err := svc.Box.Stable(ctx, svc.Pool, consent.SubjectsSecret)
	if err != nil {
		return nil, err
	}
	outbox, err := svc.Outbox(ctx, aauth.PersonServer)
	if err != nil {
		return nil, err
	}
	return &flow.Flow{
		Policy: flow.Policy{
			CurrentTrust: func() flow.Trust { return current().Trust },
			MaxPending:   c.MaxPending, MaxResources: c.MaxResources, Lifetime: c.RequestLifetime, FollowWait: min(c.FollowWait, c.MaxWait),
		},
		Store: store.New(svc.Pool).WithMaxConsent(c.MaxConsent), Hub: svc.Hub, Discovery: svc.Discovery, Tokens: tokens,
		Minter: token.Minter{Issuer: svc.Issuer, Keys: svc.Keys}, Subjects: subjects,
		Federation: &federation.Client{Issuer: svc.Issuer, Keys: svc.Keys, Tokens: tokens},
		Documents:  &r3.Client{Issuer: svc.Issuer, Party: aauth.PersonServer, Keys: svc.Keys, Discovery: svc.Discovery},
		Revoker:    cascade.Revoker{Pool: svc.Pool, Outbox: outbox}, Log: svc.Log,
	}, nil
}

// newRevocations takes revocations from the servers that we have dealt with (draft
// 11, Revocation Response). Any agent can make us deal with one, so those that
// the operator or a person has chosen come first.
func newRevocations(svc *serve.Service, f *flow.Flow, verifier *httpsig.Verifier, current func() *trust) http.Handler {
	recipient := revoke.NewRecipient(svc.Revocations, f.Revoker.Outbox, svc.Hub, cascade.Inbound)
	recipient.Vouched = func(ctx context.Context, party aauth.Party, caller aauth.ServerID) (bool, error) {
		if current().lists(party, caller) {
			return true, nil
		}
		return f.Store.Approved(ctx, party, caller)
	}
	return &revocation.Handler{
		Verifier: verifier, Recipient: recipient, Logger: svc.Log,
		Accept: func(ctx context.Context, party aauth.Party, caller aauth.ServerID) (bool, error) {
			if vouched, err := recipient.Vouched(ctx, party, caller); vouched || err != nil {
				return vouched, err
			}
			return f.Store.HasSeen(ctx, party, caller)
		},
	}
}

func (c *config) newPages(ctx context.Context, svc *serve.Service, f *flow.Flow) (*web.Pages, error) {
	accounts := account.NewStore(svc.Pool)
	if err := accounts.PrepareDemo(ctx, c.DemoAccounts, svc.Dev); err != nil {
		return nil, err
	}
	site, err := web.NewSite(page.Config{Name: c.DisplayName, Issuer: svc.Issuer.String(), Logger: svc.Log})
	if err != nil {
		return nil, err
	}
	cfg := signin.Config{
		Flags: c.SignIn, Pool: svc.Pool, Site: site, Issuer: svc.Issuer, Development: svc.Dev, Accounts: accounts, Logger: svc.Log, OIDC: c.OIDC,
		HTTPClient: &http.Client{Timeout: 10 * time.Second, Transport: svc.Neighbours},
	}
	if cfg.RequirePasskey, err = passkey.ParseRequirements(c.RequirePasskey); err != nil {
		return nil, err
	}
	cfg.AccountLinks, cfg.OnReset = []signin.AccountLink{notify.AccountLink, export.AccountLink}, c.Users.OnReset
	if c.DemoAccounts {
		cfg.Hint = "Demo accounts: demo / demo, or guest / guest."
	}
	signIn, err := signin.New(cfg)
	return &web.Pages{Flow: f, Site: site, SignIn: signIn}, err
}
