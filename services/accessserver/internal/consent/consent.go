// Package consent is what the Access Server remembers of people, whichever
// policy decides: the scopes and operations that each has approved for an agent
// at a resource, and the claims that their Person Server pushed. It has the page
// on which they see and withdraw that, and the operator's commands for the same.
//
// A policy links the person to a user of a [Directory] and calls
// [Service.Remember] when they approve. At a grant it narrows what is [Asked] to
// the [Rights] that its rules permit, calls [Service.Recall], sends the person to
// its page unless [Consent.Covers] those, and answers with [Consent.Allow].
package consent

import (
	"time"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth/access"
)

// MigrationSets hold the package's tables. They come after the policies' sets.
var MigrationSets = []string{"consent", "consentoperations"}

// The audit events. A policy records EventLinked.
const (
	EventLinked    audit.Event = "person.linked"
	eventUnlinked  audit.Event = "person.unlinked"
	eventRevoked   audit.Event = "consent.revoked"
	eventForgotten audit.Event = "claims.forgotten"
)

// Flags are the settings of every policy that asks for consent.
type Flags struct {
	Ask      bool          `group:"Policy" name:"consent" default:"true" negatable:"" help:"Have the person approve each agent's scopes, operations and calls. Without it the stub policy asks only for those that need a role, and the others for a sign-in and where a rule says so."`
	Lifetime time.Duration `group:"Policy" name:"grant-lifetime" default:"2160h" help:"How long a consent is remembered."`
}

// Check reports the faults in f.
func (f *Flags) Check(faults *serve.Faults) {
	if f.Lifetime < time.Minute {
		faults.Addf("grant-lifetime", "must be at least 1m")
	}
}

// A Directory is where people sign in. A consent counts only in the one under
// which it was given.
type Directory string

// The directories. Their values are stored.
const (
	Accounts Directory = "accounts"
	Keycloak Directory = "keycloak"
)

var tables = map[Directory]struct{ links, consents string }{
	Accounts: {"stub_links", "stub_grants"},
	Keycloak: {"keycloak_links", "keycloak_grants"},
}

// A consent outlasts the tokens that rest on it, so that they can be revoked.
var expiries = []postgres.Expiry{
	{Table: tables[Accounts].consents, Column: "expires_at", Keep: access.Retention},
	{Table: tables[Keycloak].consents, Column: "expires_at", Keep: access.Retention},
	{Table: "consent_operations", Column: "expires_at", Keep: access.Retention},
	{Table: "consent_answers", Column: "expires_at"},
	{Table: "consent_withdrawals", Column: "created_at", Keep: access.Retention},
	{Table: "consent_claims", Column: "expires_at"},
	{Table: "stub_claims", Column: "expires_at"},
}

// A Service keeps the consents of a running server.
type Service struct {
	Flags
	svc   *serve.Service
	store *accessstore.Store
	site  *page.Site
}

// New returns the service. flags have passed [Flags.Check].
func New(flags Flags, svc *serve.Service, store *accessstore.Store, site *page.Site) (*Service, error) {
	svc.Sweep(expiries...)
	site, err := site.Extend(templates)
	return &Service{Flags: flags, svc: svc, store: store, site: site}, err
}
