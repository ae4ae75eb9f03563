package consent

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// A withdrawal takes things back in one transaction, for a person or the operator.
type withdrawal struct {
	store *accessstore.Store
	tx    pgx.Tx
	actor string

	consents int
	// cascades name the deliveries that tell the resources.
	cascades []string
}

// Disabled revokes the consents of an account that tx disables.
func Disabled(ctx context.Context, pool *pgxpool.Pool, tx pgx.Tx, accountID string) error {
	store, err := accessstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	w := &withdrawal{store: store, tx: tx, actor: audit.Operator}
	return w.revoke(ctx, Accounts, `person IN (SELECT person FROM stub_links WHERE account_id = $1)`, accountID)
}

// revoke deletes consents with their claims, and revokes the tokens that rest on them.
func (w *withdrawal) revoke(ctx context.Context, d Directory, condition, arg string) error {
	type deleted struct{ ID, Issuer, Person, Agent, Resource, Account string }
	rows, _ := w.tx.Query(ctx, `DELETE FROM `+tables[d].consents+` WHERE `+condition+` RETURNING id::text, issuer, person, agent, resource, resource_account`, arg)
	grants, err := pgx.CollectRows(rows, pgx.RowToStructByPos[deleted])
	if err != nil {
		return err
	}
	for _, g := range grants {
		if _, err := w.tx.Exec(ctx, `WITH unkeyed AS (DELETE FROM stub_claims WHERE person = $1), operations AS (DELETE FROM consent_operations WHERE consent = $5),
				answers AS (DELETE FROM consent_answers WHERE consent = $5)
			DELETE FROM consent_claims WHERE `+isKey, g.Person, g.Agent, g.Resource, g.Account, g.ID); err != nil {
			return err
		}
		if err := w.revokeTokens(ctx, g.Issuer, g.ID); err != nil {
			return err
		}
		if err := w.dropOfflineSession(ctx, d, g.Person); err != nil {
			return err
		}
		w.consents++
		if err := audit.Write(ctx, w.tx, audit.Record{
			Event: eventRevoked, Actor: w.actor, Person: g.Person, Agent: g.Agent, Resource: g.Resource, Detail: map[string]string{"grant": g.ID},
		}); err != nil {
			return err
		}
	}
	return nil
}

// revokeOperation takes the operations of one name out of a consent, and revokes
// the tokens that grant them. It reports whether there were any.
func (w *withdrawal) revokeOperation(ctx context.Context, consentID, name string) (bool, error) {
	type deleted struct{ ID, Issuer, Person, Agent, Resource string }
	rows, _ := w.tx.Query(ctx, `WITH answers AS (DELETE FROM consent_answers WHERE consent = $1 AND vocabulary <> '' AND name = $2)
		DELETE FROM consent_operations o USING consents c WHERE c.id = $1 AND o.consent = $1 AND name = $2
		RETURNING o.id::text, issuer, person, agent, resource`, consentID, name)
	operations, err := pgx.CollectRows(rows, pgx.RowToStructByPos[deleted])
	if err != nil {
		return false, err
	}
	for _, o := range operations {
		if err := w.revokeTokens(ctx, o.Issuer, o.ID); err != nil {
			return false, err
		}
		if err := audit.Write(ctx, w.tx, audit.Record{
			Event: eventRevoked, Actor: w.actor, Person: o.Person, Agent: o.Agent, Resource: o.Resource,
			Detail: map[string]string{"grant": consentID, "operation": name},
		}); err != nil {
			return false, err
		}
	}
	return len(operations) > 0, nil
}

// dropOfflineSession deletes a person's offline token once no consent needs it.
// The running server then revokes it at Keycloak.
func (w *withdrawal) dropOfflineSession(ctx context.Context, d Directory, person string) error {
	if d != Keycloak {
		return nil
	}
	_, err := w.tx.Exec(ctx, `DELETE FROM keycloak_sessions USING keycloak_links l WHERE link_id = l.id AND l.person = $1 AND offline_session IS NOT NULL
		AND NOT EXISTS (SELECT FROM keycloak_grants g WHERE g.person = $1 AND g.expires_at > now())`, person)
	return err
}

func (w *withdrawal) revokeTokens(ctx context.Context, accessServer, basis string) error {
	issuer, err := aauth.ParseServerID(accessServer)
	if err != nil {
		return err
	}
	ref := access.Basis(issuer, basis, time.Now())
	w.cascades = append(w.cascades, revoke.CascadeOf(ref))
	return w.store.RevokeIn(ctx, w.tx, ref)
}

// forgetClaims deletes all that a Person Server has said of a person.
func (w *withdrawal) forgetClaims(ctx context.Context, person string) error {
	_, err := w.tx.Exec(ctx, `WITH unkeyed AS (DELETE FROM stub_claims WHERE person = $1) DELETE FROM consent_claims WHERE person = $1`, person)
	return err
}

// lock returns a person's links, which then cannot change nor gain a consent.
func (w *withdrawal) lock(ctx context.Context, person string) ([]link, error) {
	if _, err := w.tx.Exec(ctx, `SELECT (SELECT true FROM stub_links WHERE person = $1 FOR UPDATE), (SELECT true FROM keycloak_links WHERE person = $1 FOR UPDATE)`, person); err != nil {
		return nil, err
	}
	return findLinks(ctx, w.tx, `person = $1 ORDER BY directory`, person)
}

// unlink deletes a locked link with all that is remembered under it, and revokes its tokens.
func (w *withdrawal) unlink(ctx context.Context, l link) error {
	if err := w.revoke(ctx, l.Directory, `person = $1`, l.Person); err != nil {
		return err
	}
	if l.Basis != "" {
		if err := w.revokeTokens(ctx, l.Issuer, l.Basis); err != nil {
			return err
		}
	}
	if err := w.forgetClaims(ctx, l.Person); err != nil {
		return err
	}
	if _, err := w.tx.Exec(ctx, `DELETE FROM `+tables[l.Directory].links+` WHERE person = $1`, l.Person); err != nil {
		return err
	}
	detail := map[string]string{"user": l.UserID, "username": l.Username}
	if l.Directory == Accounts {
		detail = map[string]string{"account": l.UserID}
	}
	return audit.Write(ctx, w.tx, audit.Record{Event: eventUnlinked, Actor: w.actor, Person: l.Person, Detail: detail})
}

// tokens counts the live tokens that have been revoked.
func (w *withdrawal) tokens(ctx context.Context) (int, error) {
	statuses, err := revoke.Statuses(ctx, w.tx, w.cascades...)
	ids := map[string]bool{}
	for _, s := range statuses {
		ids[s.TokenID] = true
	}
	return len(ids), err
}
