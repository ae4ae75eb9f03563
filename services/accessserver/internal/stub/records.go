package stub

import (
	"context"
	"encoding/json"
	"errors"
	"maps"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/audit"
	"aauth.example/stack/internal/postgres"
	"aauth.example/stack/internal/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// MigrationSet holds the policy's tables.
const MigrationSet = "stubpolicy"

// The policy's own audit events.
const (
	eventLinked   audit.Event = "person.linked"
	eventUnlinked audit.Event = "person.unlinked"
	eventRevoked  audit.Event = "consent.revoked"
)

// A grant outlasts the tokens that rest on it, so that they can be revoked.
var expiries = []postgres.Expiry{
	{Table: "stub_grants", Column: "expires_at", Keep: access.Retention},
	{Table: "stub_claims", Column: "expires_at"},
}

// facts is all that the policy remembers which bears on one request.
type facts struct {
	accountID     string // of the linked account, if there is one
	disabled      bool
	roles, groups []string

	claims  aauth.Claims // as the Person Server gave them
	grantID string       // of an unexpired consent, if there is one
	granted []string
	paid    bool
}

func (f facts) linked() bool { return f.accountID != "" }

func (f facts) covers(scopes aauth.Scopes) bool {
	return f.grantID != "" && aauth.Scopes(f.granted).Has(scopes...)
}

// recall reads the facts, and in the same round trip remembers pushed claims.
func (p *Policy) recall(ctx context.Context, req *access.Request) (facts, error) {
	var (
		batch      pgx.Batch
		f          facts
		remembered []byte
	)
	x, person := req.Exchange, req.UserKey()
	pushed := len(req.AskedClaims) > 0
	if pushed && p.flags.ClaimsLifetime > 0 {
		claims, err := json.Marshal(req.Claims)
		if err != nil {
			return f, err
		}
		batch.Queue(`INSERT INTO stub_claims (person, claims, expires_at) VALUES ($1, $2, now() + $3::interval)
			ON CONFLICT (person) DO UPDATE SET claims = excluded.claims, expires_at = excluded.expires_at`, person, claims, p.flags.ClaimsLifetime)
	}
	batch.Queue(`SELECT coalesce(a.id::text, ''), coalesce(a.disabled, false), a.roles, a.groups, coalesce(g.id::text, ''), g.scopes,
			(SELECT claims FROM stub_claims WHERE person = $1 AND expires_at > now()),
			EXISTS (SELECT FROM stub_billing WHERE person_server = $5 AND paid_until > now())
		FROM (SELECT) request
		LEFT JOIN accounts a ON a.id = (SELECT account_id FROM stub_links WHERE person = $1)
		LEFT JOIN stub_grants g ON (g.person, g.agent, g.resource, g.resource_account) = ($1, $2, $3, $4) AND g.expires_at > now()`,
		person, x.Agent.Subject.String(), x.Resource.Issuer.String(), x.Resource.Account, x.PersonServer.String()).
		QueryRow(func(row pgx.Row) error {
			return row.Scan(&f.accountID, &f.disabled, &f.roles, &f.groups, &f.grantID, &f.granted, &remembered, &f.paid)
		})
	if err := p.deps.Service.Pool.SendBatch(ctx, &batch).Close(); err != nil {
		return f, postgres.Translate(err)
	}
	f.claims = aauth.Claims{}
	if !pushed && remembered != nil && p.flags.ClaimsLifetime > 0 {
		if err := json.Unmarshal(remembered, &f.claims); err != nil {
			return f, err
		}
	}
	if f.claims == nil { // the JSON was null
		f.claims = aauth.Claims{}
	}
	maps.Copy(f.claims, req.Claims)
	f.claims.SetString("tenant", x.Resource.Tenant) // which the Person Server has signed
	return f, nil
}

var errOtherAccount = errors.New("the person is linked to another account")

// link ties the Person Server's person to an account, unless they have another.
func link(ctx context.Context, tx pgx.Tx, req *access.Request, who signin.Person) error {
	var same, created bool
	// The update changes nothing. It locks the link against an unlink.
	if err := tx.QueryRow(ctx, `INSERT INTO stub_links AS l (person, account_id) VALUES ($1, $2)
		ON CONFLICT (person) DO UPDATE SET person = l.person RETURNING account_id = $2, created_at = now()`,
		req.UserKey(), who.ID).Scan(&same, &created); err != nil {
		return err
	}
	switch {
	case !same:
		return errOtherAccount
	case !created:
		return nil
	}
	return audit.Write(ctx, tx, audit.Record{Event: eventLinked, Actor: who.ID, Person: req.UserKey(), Detail: map[string]string{"username": who.Username}})
}

// remember adds scopes to the person's consent for the agent. It renews the
// consent only if the person has just approved all of it.
func (p *Policy) remember(ctx context.Context, tx pgx.Tx, req *access.Request, scopes aauth.Scopes) error {
	x := req.Exchange
	_, err := tx.Exec(ctx, `INSERT INTO stub_grants AS g (issuer, person, agent, resource, resource_account, scopes, expires_at)
		VALUES ($1, $2, $3, $4, $5, coalesce($6::text[], '{}'), now() + $7::interval)
		ON CONFLICT (person, agent, resource, resource_account) DO UPDATE SET issuer = excluded.issuer,
			expires_at = CASE WHEN g.expires_at <= now() OR excluded.scopes @> g.scopes THEN excluded.expires_at ELSE g.expires_at END,
			scopes = ARRAY(SELECT unnest(excluded.scopes) UNION SELECT unnest(g.scopes) WHERE g.expires_at > now() ORDER BY 1)`,
		p.deps.Service.Issuer.String(), req.UserKey(), x.Agent.Subject.String(), x.Resource.Issuer.String(), x.Resource.Account,
		[]string(scopes), p.flags.GrantLifetime)
	return err
}
