package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
)

// WithMaxConsent returns a store in which no permit lasts longer than d from when it
// was given. Zero is no limit.
func (s Store) WithMaxConsent(d time.Duration) Store {
	s.maxConsent = d
	return s
}

// MaxConsent returns that limit.
func (s Store) MaxConsent() time.Duration { return s.maxConsent }

// orNull makes the zero value NULL, which least ignores.
func orNull[T time.Duration | time.Time](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// LapsedBindings returns some bindings that have a permit which has ended, or a
// token which has outlasted its consent.
func (s Store) LapsedBindings(ctx context.Context, now time.Time, limit int) ([]string, error) {
	rows, _ := s.db.Query(ctx, `SELECT binding FROM permits WHERE ends_at <= $1
		UNION SELECT binding FROM permits WHERE given_at <= $1::timestamptz - $2::interval
		UNION SELECT binding FROM tokens WHERE revoke_at <= $1 AND revoke_at < expires_at AND NOT revoked AND expires_at > $1
		LIMIT $3`, now, orNull(s.maxConsent), limit)
	ids, err := pgx.CollectRows(rows, pgx.RowTo[string])
	return ids, translate(err)
}

// A Lapse is the permits of one grant that have ended.
type Lapse struct {
	Resource, Via aauth.ServerID
	Mission       string
	Permits       consent.Permits
	// At is when the first ended. Capped is set if the operator's limit ended any.
	At     time.Time
	Capped bool
}

// DeleteLapsed deletes a binding's permits that have ended, and with a permit to act at
// a resource the rest of its grant. An Access Server does not hear of that, so what it
// granted is marked as taken back. Call [Store.LockBindings] first.
func (s Store) DeleteLapsed(ctx context.Context, binding string, now time.Time) ([]Lapse, error) {
	rows, _ := s.db.Query(ctx, `WITH gone AS (
			DELETE FROM permits p WHERE binding = $1 AND (least(ends_at, given_at + $3::interval) <= $2 OR EXISTS (
				SELECT FROM permits WHERE (binding, resource, via, mission, kind) = ($1, p.resource, p.via, p.mission, 'resource')
					AND least(ends_at, given_at + $3::interval) <= $2))
			RETURNING resource, via, mission, kind, target, name, ends_at, least(ends_at, given_at + $3::interval) AS ended),
		withdrawn AS (INSERT INTO withdrawn_grants SELECT DISTINCT $1, resource FROM gone WHERE kind = 'federated_scope' ON CONFLICT DO NOTHING)
		SELECT resource, via, mission, json_agg(json_build_object('kind', kind, 'target', target, 'name', name) ORDER BY kind, target, name),
			min(ended), bool_or(ended IS DISTINCT FROM ends_at)
		FROM gone GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`, binding, now, orNull(s.maxConsent))
	return collect(rows, func(row pgx.Row) (l Lapse, err error) {
		err = row.Scan(identifier{&l.Resource}, identifier{&l.Via}, &l.Mission, &l.Permits, &l.At, &l.Capped)
		return l, err
	})
}
