package signin

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/postgres"
)

// MigrationSet is the set that holds this package's table.
const MigrationSet = "signin"

// Expiry is for the sweeper.
var Expiry = postgres.Expiry{Table: "signin_sessions", Column: "expires_at"}

// store is an scs.CtxStore. scs hashes each token before it gets here.
type store struct {
	pool *pgxpool.Pool
}

// FindCtx implements scs.CtxStore.
func (s store) FindCtx(ctx context.Context, hash string) (data []byte, found bool, err error) {
	err = s.pool.QueryRow(ctx, `
		SELECT data FROM signin_sessions
		WHERE token_hash = $1 AND data IS NOT NULL AND expires_at > now()`, hash).Scan(&data)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, false, nil
	}
	return data, err == nil, postgres.Translate(err)
}

// CommitCtx implements scs.CtxStore. A session that has ended stays ended.
func (s store) CommitCtx(ctx context.Context, hash string, data []byte, expiry time.Time) error {
	_, err := s.pool.Exec(ctx, `
		INSERT INTO signin_sessions AS s (token_hash, data, expires_at) VALUES ($1, $2, $3)
		ON CONFLICT (token_hash) DO UPDATE SET data = $2, expires_at = $3 WHERE s.data IS NOT NULL`, hash, data, expiry)
	return postgres.Translate(err)
}

// DeleteCtx implements scs.CtxStore.
func (s store) DeleteCtx(ctx context.Context, hash string) error {
	_, err := s.pool.Exec(ctx, `UPDATE signin_sessions SET data = NULL WHERE token_hash = $1`, hash)
	return postgres.Translate(err)
}

// Find implements scs.Store, which scs requires and passes over for the methods above.
func (s store) Find(hash string) ([]byte, bool, error) { return s.FindCtx(context.Background(), hash) }

// Commit implements scs.Store.
func (s store) Commit(hash string, data []byte, expiry time.Time) error {
	return s.CommitCtx(context.Background(), hash, data, expiry)
}

// Delete implements scs.Store.
func (s store) Delete(hash string) error { return s.DeleteCtx(context.Background(), hash) }
