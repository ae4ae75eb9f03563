// Package accessstore is the Access Server's store on Postgres. Each commit is one
// round trip, with its audit record.
package accessstore

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/server/state"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/token"
)

// MigrationSets hold the store's tables.
var MigrationSets = []string{"access", "accesscodes", "accesstokens", "accessdocuments"}

// requestChanged, before a request's id, is the key that its pollers watch.
const requestChanged = "access:"

var expiries = []postgres.Expiry{
	{Table: "access_requests", Column: "expires_at", Keep: access.Retention},
	{Table: "access_tokens", Column: "expires_at", Keep: token.MaxClockSkew},
}

// A Store is an [access.Store] that replicas share.
type Store struct {
	pool   *pgxpool.Pool
	q      postgres.Querier // the pool, or a transaction
	hub    *postgres.Hub
	list   *revoke.List
	outbox *revoke.Outbox
}

var _ access.Store = (*Store)(nil)

// Start returns the store of a running server, and has its expired rows removed.
func Start(st *state.State, outbox *revoke.Outbox) *Store {
	st.Sweep(expiries...)
	return &Store{pool: st.Pool, q: st.Pool, hub: st.Hub, list: st.Revocations, outbox: outbox}
}

// Open returns a store for a command, which cannot Wait. The running servers
// deliver its revocations.
func Open(ctx context.Context, pool *pgxpool.Pool) (*Store, error) {
	list, err := revoke.OpenList(ctx, pool)
	if err != nil {
		return nil, err
	}
	outbox, err := revoke.OpenOutbox(ctx, pool)
	return &Store{pool: pool, q: pool, list: list, outbox: outbox}, err
}

// In returns the store as part of tx, so that a policy's own rows commit with a
// decision that it reports to an [access.Desk].
func (s *Store) In(tx pgx.Tx) *Store {
	in := *s
	in.q = tx
	return &in
}

// Get implements [access.Store].
func (s *Store) Get(ctx context.Context, id string) (access.Record, error) {
	return s.get(ctx, `id = $1`, id)
}

// ByCode implements [access.Store].
func (s *Store) ByCode(ctx context.Context, code aauth.InteractionCode) (access.Record, error) {
	return s.get(ctx, `code = $1 OR earlier_codes @> ARRAY[$1]`, code.String())
}

func (s *Store) get(ctx context.Context, condition, arg string) (r access.Record, err error) {
	err = s.q.QueryRow(ctx, `SELECT id, version, state, coalesce(code, ''), owner, expires_at, data FROM access_requests WHERE `+condition, arg).
		Scan(&r.ID, &r.Version, &r.State, &r.Code, &r.Owner, &r.Expires, &r.Data)
	if errors.Is(err, pgx.ErrNoRows) {
		return r, aauth.ErrNotFound.Withf("there is no such request")
	}
	return r, postgres.Translate(err)
}

// Waiting returns the ids of the unexpired requests in an open state, soonest to
// expire first.
func (s *Store) Waiting(ctx context.Context, state access.State, limit int) ([]string, error) {
	rows, _ := s.q.Query(ctx, `SELECT id FROM access_requests WHERE open AND state = $1 AND expires_at > now() ORDER BY expires_at LIMIT $2`, state, limit)
	ids, err := pgx.CollectRows(rows, pgx.RowTo[string])
	return ids, postgres.Translate(err)
}

// OpenRequests returns the ids of all the requests that can still be granted.
func (s *Store) OpenRequests(ctx context.Context) ([]string, error) {
	rows, _ := s.q.Query(ctx, `SELECT id FROM access_requests WHERE open AND expires_at > now()`)
	ids, err := pgx.CollectRows(rows, pgx.RowTo[string])
	return ids, postgres.Translate(err)
}

// Wait implements [access.Store].
func (s *Store) Wait(ctx context.Context, id string, limit time.Duration, check func(context.Context) (bool, error)) error {
	return s.hub.Wait(ctx, requestChanged+id, limit, check)
}
