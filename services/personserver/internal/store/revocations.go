package store

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/pending"
)

// LockToken waits for the changes that [Change.DependOn] a token, and holds off
// later ones until the store's transaction ends. Call it before [Store.LockBindings].
func (s Store) LockToken(ctx context.Context, ref token.Ref) error {
	_, err := s.db.Exec(ctx, `SELECT pg_advisory_xact_lock(1, hashtext($1))`, pending.Key(ref))
	return translate(err)
}

// LockBindings waits for the changes that [Change.DependOn] the bindings, and makes
// those that have read them already fail once the store's transaction commits.
func (s Store) LockBindings(ctx context.Context, bindings []string) error {
	var c Change
	for _, id := range slices.Sorted(slices.Values(bindings)) {
		c.batch.Queue(`SELECT pg_advisory_xact_lock(2, hashtext($1))`, id)
	}
	c.batch.Queue(`UPDATE bindings SET epoch = epoch + 1 WHERE id = ANY ($1)`, bindings)
	return s.Commit(ctx, &c)
}

// SpendAgentToken returns whose an agent token is, the first time it is revoked.
func (s Store) SpendAgentToken(ctx context.Context, ref token.Ref) (Holder, error) {
	h := Holder{Provider: ref.Issuer}
	err := s.db.QueryRow(ctx, `UPDATE agent_tokens SET revoked = true WHERE provider = $1 AND jti = $2 AND NOT revoked RETURNING agent, subagent`,
		ref.Issuer.String(), ref.ID).Scan(identifier{&h.Agent}, identifier{&h.Subagent})
	return h, translate(err)
}

// BindingsServedBy returns an agent's own binding, and those for which it holds
// tokens as an intermediary.
func (s Store) BindingsServedBy(ctx context.Context, h Holder) ([]string, error) {
	rows, _ := s.db.Query(ctx, `SELECT id FROM bindings WHERE agent = $1 AND provider = $2 AND revoked_at IS NULL
		UNION SELECT binding FROM tokens WHERE agent = $1 AND provider = $2 AND via <> '' AND NOT revoked`, h.Agent.String(), h.Provider.String())
	ids, err := pgx.CollectRows(rows, pgx.RowTo[string])
	return ids, translate(err)
}

// BindingsOf returns all of a person's bindings.
func (s Store) BindingsOf(ctx context.Context, person string) ([]string, error) {
	rows, _ := s.db.Query(ctx, `SELECT id FROM bindings WHERE person = $1 AND revoked_at IS NULL`, person)
	ids, err := pgx.CollectRows(rows, pgx.RowTo[string])
	return ids, translate(err)
}

// LockRequests returns the undelivered requests that are under one of the
// bindings or by one of the agents, locked until the store's transaction ends.
func (s Store) LockRequests(ctx context.Context, bindings []string, agents ...aauth.AgentID) ([]*pending.Request, error) {
	names := make([]string, len(agents))
	for i, agent := range agents {
		names[i] = agent.String()
	}
	rows, _ := s.db.Query(ctx, selectRequest+`state <> 'closed' AND (binding = ANY ($1) OR agent = ANY ($2)) ORDER BY id FOR UPDATE`, bindings, names)
	return collect(rows, scanRequest)
}

// LockRequestsFor is [Store.LockRequests] for those with a given resource token.
func (s Store) LockRequestsFor(ctx context.Context, ref token.Ref) ([]*pending.Request, error) {
	rows, _ := s.db.Query(ctx, selectRequest+`state <> 'closed' AND resource = $1 AND resource_jti = $2 ORDER BY id FOR UPDATE`, ref.Issuer.String(), ref.ID)
	return collect(rows, scanRequest)
}

// Approved reports whether a person has approved an agent of a provider, or
// access to a resource.
func (s Store) Approved(ctx context.Context, party aauth.Party, server aauth.ServerID) (bool, error) {
	switch party {
	case aauth.AgentProvider:
		return s.exists(ctx, `SELECT FROM bindings WHERE provider = $1 AND revoked_at IS NULL`, server)
	case aauth.Resource:
		return s.exists(ctx, `SELECT FROM permits WHERE resource = $1 AND kind = 'resource'`, server)
	}
	return false, nil
}

// HasSeen reports whether an agent has lately brought a token of a provider or a resource,
// or been given one of an Access Server.
func (s Store) HasSeen(ctx context.Context, party aauth.Party, server aauth.ServerID) (bool, error) {
	switch party {
	case aauth.AgentProvider:
		return s.exists(ctx, `SELECT FROM agent_tokens WHERE provider = $1`, server)
	case aauth.Resource:
		return s.exists(ctx, `SELECT FROM requests WHERE resource = $1 AND state <> 'closed' AND resource_jti <> ''`, server)
	case aauth.AccessServer:
		return s.exists(ctx, `SELECT FROM tokens WHERE issuer = $1 AND relayed`, server)
	}
	return false, nil
}

func (s Store) exists(ctx context.Context, query string, server aauth.ServerID) (found bool, err error) {
	err = s.db.QueryRow(ctx, `SELECT EXISTS (`+query+`)`, server.String()).Scan(&found)
	return found, translate(err)
}

// A Withdrawal is a revocation by a person or an operator.
type Withdrawal struct {
	// ID is also the name of its cascade in package revoke.
	ID              string
	Event           audit.Event
	Agent, Resource string
	At              time.Time
	Federated       []FederatedToken
}

// A FederatedToken is one that an Access Server issued, and that it revokes at
// the resource when it hears that the token Through is revoked.
type FederatedToken struct {
	Server   aauth.ServerID `json:"server"`
	Resource aauth.ServerID `json:"resource"`
	Through  string         `json:"through"`
	Expires  time.Time      `json:"expires"`
}

// Withdraw records a withdrawal.
func (c *Change) Withdraw(person string, w Withdrawal) {
	c.batch.Queue(`INSERT INTO withdrawals (id, person, event, agent, resource, entrusted) VALUES ($1, $2, $3, $4, $5, $6)`,
		w.ID, person, string(w.Event), w.Agent, w.Resource, append([]FederatedToken{}, w.Federated...))
}

const selectWithdrawal = `SELECT id, event, agent, resource, at, entrusted FROM withdrawals WHERE `

func scanWithdrawal(row pgx.Row) (w Withdrawal, err error) {
	err = row.Scan(&w.ID, &w.Event, &w.Agent, &w.Resource, &w.At, &w.Federated)
	return w, translate(err)
}

// Withdrawal returns one of a person's withdrawals.
func (s Store) Withdrawal(ctx context.Context, person, id string) (Withdrawal, error) {
	return scanWithdrawal(s.db.QueryRow(ctx, selectWithdrawal+`person = $1 AND id = $2`, person, id))
}

// AnyWithdrawal returns a withdrawal, whoever's it is, for an operator.
func (s Store) AnyWithdrawal(ctx context.Context, id string) (Withdrawal, error) {
	return scanWithdrawal(s.db.QueryRow(ctx, selectWithdrawal+`id = $1`, id))
}

// Withdrawals returns a person's withdrawals, newest first.
func (s Store) Withdrawals(ctx context.Context, person string, w Window) ([]Withdrawal, error) {
	rows, _ := s.db.Query(ctx, selectWithdrawal+`person = $1 ORDER BY at DESC OFFSET $2 LIMIT $3`, person, w.Offset, w.Limit)
	return collect(rows, scanWithdrawal)
}
