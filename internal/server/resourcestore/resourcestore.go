// Package resourcestore keeps a resource's held calls, sessions and documents in
// Postgres, so that any replica can carry them on.
package resourcestore

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// MigrationSet is the set that holds this package's table.
const MigrationSet = "held"

// Expiry is for the sweeper.
var Expiry = postgres.Expiry{Table: "held_records", Column: "expires_at"}

// Store is a [resource.Store] on a pool or inside a transaction.
type Store struct {
	DB  postgres.Querier
	Box *secret.Box
}

func sealedFor(key string) string { return "held_records:" + key }

// Create implements [resource.Store].
func (s Store) Create(ctx context.Context, r resource.Record) error {
	tag, err := s.DB.Exec(ctx, `
		INSERT INTO held_records (key, owner, stranger, data, expires_at)
		SELECT $1, $2, $3, $4, $5
		WHERE (SELECT count(*) < $6 AND coalesce(sum(length(data)), 0) < $7 FROM held_records WHERE owner = $2 AND expires_at > now())
			AND (NOT $3 OR (SELECT coalesce(sum(length(data)), 0) < $8 FROM held_records WHERE stranger AND expires_at > now()))`,
		r.Key, r.Owner, r.Stranger, s.Box.Seal(r.Data, sealedFor(r.Key)), r.Expires,
		resource.MaxRecordsPerOwner, resource.MaxBytesPerOwner, resource.MaxStrangerBytes)
	if err == nil && tag.RowsAffected() == 0 {
		return aauth.ErrRateLimited.Withf("too many calls are waiting; let some finish first")
	}
	return postgres.Translate(err)
}

// Get implements [resource.Store].
func (s Store) Get(ctx context.Context, key string) (resource.Record, error) {
	r := resource.Record{Key: key}
	err := s.DB.QueryRow(ctx, `SELECT owner, stranger, data, version, expires_at FROM held_records WHERE key = $1`, key).
		Scan(&r.Owner, &r.Stranger, &r.Data, &r.Version, &r.Expires)
	if errors.Is(err, pgx.ErrNoRows) {
		return r, aauth.ErrNotFound
	}
	if err != nil {
		return r, postgres.Translate(err)
	}
	r.Data, err = s.Box.Open(r.Data, sealedFor(key))
	return r, err
}

// Update implements [resource.Store].
func (s Store) Update(ctx context.Context, r resource.Record) (bool, error) {
	tag, err := s.DB.Exec(ctx, `
		UPDATE held_records SET data = $3, expires_at = $4, version = version + 1
		WHERE key = $1 AND version = $2`,
		r.Key, r.Version, s.Box.Seal(r.Data, sealedFor(r.Key)), r.Expires)
	return tag.RowsAffected() == 1, postgres.Translate(err)
}
