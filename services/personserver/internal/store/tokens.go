package store

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// An Issued is the record of a token that we issued or relayed (draft 11,
// Revocation Cascade, Records).
type Issued struct {
	token.Ref
	IssuedAs      aauth.Party
	Relayed       bool // another server issued it
	Draft         aauth.Draft
	Resource, Via aauth.ServerID
	Mission       string
	Holder        Holder
	Parents       []string // by [pending.Key]: the presented token, then the upstream token
	PresentedTo   []aauth.ServerID
	// Operations are named as in permits. They are nil if an earlier release made the record.
	Operations []string
	// ConsentEnds is when the consent that it rests on does, if that was known to end.
	ConsentEnds time.Time
}

// Carries reports whether the token may grant op. An earlier release grants no
// operations, but may have relayed them.
func (t Issued) Carries(op aauth.Operation) bool {
	return t.Operations == nil && t.Relayed || slices.Contains(t.Operations, consent.OperationName(op))
}

// A Holder is an agent, or one of its sub-agents.
type Holder struct {
	Provider        aauth.ServerID
	Agent, Subagent aauth.AgentID
}

// HolderOf returns for whom an exchange asks.
func HolderOf(x *token.Exchange) Holder {
	h := Holder{Provider: x.Agent.Issuer, Agent: x.Agent.Subject}
	if x.Subagent != nil {
		h.Subagent = x.Subagent.Subject
	}
	return h
}

// Includes reports whether other is h, or one of its sub-agents.
func (h Holder) Includes(other Holder) bool {
	return h == other || h.Subagent.IsZero() && h.Provider == other.Provider && h.Agent == other.Agent
}

// Issue records the token that answers r, with the end of its consent and the
// operations that it carries.
func (c *Change) Issue(r *pending.Request, t *token.Identity, consentEnds time.Time, ops ...aauth.Operation) {
	h := HolderOf(r.Exchange)
	// An Access Server may answer a repeated request with the same token.
	c.batch.Queue(`INSERT INTO tokens (issuer, jti, issued_as, draft, binding, resource, via, mission, provider, agent, subagent, parents, expires_at, relayed, operations, revoke_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16) ON CONFLICT DO NOTHING`,
		t.Issuer.String(), t.ID, string(t.IssuedAs), int(t.Draft), r.Binding, t.Audience.String(), r.Via().String(), r.Mission,
		h.Provider.String(), h.Agent.String(), h.Subagent.String(), r.Parents(), t.Expires, !r.AccessServer().IsZero(), operationNames(ops), orNull(consentEnds))
}

// Presented records that a token has been shown to an Access Server.
func (c *Change) Presented(ref token.Ref, server aauth.ServerID) {
	c.batch.Queue(`UPDATE tokens SET presented_to = presented_to || $3::text WHERE issuer = $1 AND jti = $2 AND $3 <> ALL (presented_to)`,
		ref.Issuer.String(), ref.ID, server.String())
}

// LiveTokens returns the tokens under the given bindings that a resource would
// still accept.
func (s Store) LiveTokens(ctx context.Context, bindings []string) ([]Issued, error) {
	rows, _ := s.db.Query(ctx, `SELECT issuer, jti, expires_at, issued_as, relayed, draft, resource, via, mission, provider, agent, subagent, parents, to_json(presented_to), operations, revoke_at
		FROM tokens WHERE binding = ANY ($1) AND NOT revoked AND expires_at > $2`, bindings, time.Now().Add(-token.MaxClockSkew))
	return collect(rows, func(row pgx.Row) (t Issued, err error) {
		err = row.Scan(identifier{&t.Issuer}, &t.ID, &t.Expires, &t.IssuedAs, &t.Relayed, (*int)(&t.Draft), identifier{&t.Resource}, identifier{&t.Via}, &t.Mission,
			identifier{&t.Holder.Provider}, identifier{&t.Holder.Agent}, identifier{&t.Holder.Subagent}, &t.Parents, &t.PresentedTo, &t.Operations, nullable(&t.ConsentEnds))
		return t, err
	})
}

// Relayed returns our record of an Access Server's token.
func (s Store) Relayed(ctx context.Context, ref token.Ref) (record consent.TokenRecord, err error) {
	err = s.db.QueryRow(ctx, `SELECT to_json(t) FROM (SELECT `+tokenRecordColumns+` FROM tokens WHERE issuer = $1 AND jti = $2 AND relayed) t`,
		ref.Issuer.String(), ref.ID).Scan(&record)
	return record, translate(err)
}

// MarkRevoked marks tokens as revoked.
func (c *Change) MarkRevoked(refs []token.Ref) {
	issuers, ids := make([]string, len(refs)), make([]string, len(refs))
	for i, ref := range refs {
		issuers[i], ids[i] = ref.Issuer.String(), ref.ID
	}
	c.batch.Queue(`UPDATE tokens SET revoked = true WHERE (issuer, jti) IN (SELECT * FROM unnest($1::text[], $2::text[]))`, issuers, ids)
}

// HeldByPaused reports whether a token was obtained under a binding that is now paused.
func (s Store) HeldByPaused(ctx context.Context, ref token.Ref) (paused bool, err error) {
	err = s.db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM tokens t JOIN bindings b ON b.id = t.binding
		WHERE t.issuer = $1 AND t.jti = $2 AND b.paused_at IS NOT NULL AND b.revoked_at IS NULL)`, ref.Issuer.String(), ref.ID).Scan(&paused)
	return paused, translate(err)
}
