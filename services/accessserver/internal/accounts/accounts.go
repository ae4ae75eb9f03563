// Package accounts is what the policies share whose people have an account at
// this server: sign-in, with a password or through OpenID Connect; the link from
// a Person Server's person to an account; and the page on which they consent.
package accounts

import (
	"context"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/approval"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// MigrationSets hold the tables of this package, and of the stub and the approvals.
var MigrationSets = []string{"stubpolicy", "accessaccounts"}

// IsDisabled is the reason to give if [Known.Disabled].
const IsDisabled = "the person's account at the Access Server is disabled"

const interactPath = "/interact"

// Flags are the settings of every policy but Keycloak's.
type Flags struct {
	ClaimsLifetime time.Duration `group:"Policy" default:"24h" help:"How long pushed claims are used before they are asked for again; 0 asks every time."`
	ApproverRoles  []string      `group:"Policy" keepspaces:"" placeholder:"ROLE" help:"People with one of these roles may approve others' requests at /approvals, where no rule names a role."`
	DemoAccounts   bool          `group:"Sign-in" help:"Create the accounts demo and guest. Needs --dev."`

	OIDC            signin.OIDCFlags `embed:""`
	ProfileLifetime time.Duration    `group:"OpenID Connect sign-in" name:"oidc-profile-lifetime" default:"720h" help:"How long the roles and groups of a sign-in are believed. After that the person must sign in again."`
}

// Check reports the faults in f. Where it is not used, a setting that would be
// ignored is one.
func (f *Flags) Check(faults *serve.Faults, used, development bool, sessionLifetime time.Duration) {
	if !used {
		if f.OIDC.Issuer != "" {
			faults.Addf("oidc-issuer", "under the Keycloak policy people sign in at --keycloak-issuer; remove it")
		}
		if len(f.ApproverRoles) > 0 {
			faults.Addf("approver-roles", "the Keycloak policy has no approvers; remove it")
		}
		return
	}
	if f.ClaimsLifetime < 0 {
		faults.Addf("claims-lifetime", "must not be negative")
	}
	if f.DemoAccounts && !development {
		faults.Addf("demo-accounts", "have public passwords, and need --dev")
	}
	// A person who is signed in thus always has a profile that is believed.
	if f.OIDC.Issuer != "" && f.ProfileLifetime <= sessionLifetime {
		faults.Addf("oidc-profile-lifetime", "must be longer than --session-lifetime")
	}
}

// A Service holds the accounts of a running server.
type Service struct {
	Approvals *approval.Service

	flags  Flags
	deps   policy.Deps
	signIn *signin.Service
}

// New returns the service. flags have passed [Flags.Check].
func New(ctx context.Context, flags Flags, deps policy.Deps) (*Service, error) {
	svc, s := deps.Service, &Service{flags: flags, deps: deps}
	store := account.NewStore(svc.Pool)
	err := store.PrepareDemo(ctx, flags.DemoAccounts, svc.Dev)
	if err != nil {
		return nil, err
	}
	cfg := signin.Config{
		Flags: deps.SignIn, Pool: svc.Pool, Site: deps.Site, Issuer: svc.Issuer, Development: svc.Dev, Accounts: store, Logger: svc.Log,
		OIDC: flags.OIDC, HTTPClient: &http.Client{Timeout: 10 * time.Second, Transport: svc.Neighbours}, Described: s.noteProfile,
	}
	if flags.DemoAccounts {
		cfg.Hint = "Try demo / demo, who is an admin, or guest / guest, who is not."
	}
	if s.signIn, err = signin.New(cfg); err != nil {
		return nil, err
	}
	s.Approvals, err = approval.New(flags.ApproverRoles, deps, s.signIn)
	return s, err
}

// Mount adds sign-in and the pages. The consent page shows what rules offer.
func (s *Service) Mount(r chi.Router, rules Rules) {
	s.signIn.Mount(r)
	pages := interaction{s, rules}
	r.Get(interactPath, s.signIn.CodeEntry(pages.show))
	r.Post(interactPath, s.signIn.CodeEntry(pages.decide))
	s.deps.Consents.Mount(r.With(s.signIn.Require), func(r *http.Request) consent.User {
		return consent.User{Directory: consent.Accounts, ID: signin.PersonFrom(r.Context()).ID}
	})
	s.Approvals.Mount(r, rules)
}

// NeedsPerson sends the person to sign in and consent, unless they have done so
// for this very request and then taken it back.
func (s *Service) NeedsPerson(req *access.Request, k Known) access.Decision {
	if req.Consent != nil && k.Consent.ID == "" {
		return access.Deny("the consent was revoked")
	}
	return access.NeedsInteraction(s.deps.Service.Issuer.URL(interactPath))
}

func (s *Service) noteProfile(ctx context.Context, a account.Account) error {
	_, err := s.deps.Service.Pool.Exec(ctx, `INSERT INTO profile_reads VALUES ($1, now()) ON CONFLICT (account_id) DO UPDATE SET read_at = now()`, a.ID)
	return postgres.Translate(err)
}
