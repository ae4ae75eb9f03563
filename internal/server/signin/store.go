package signin

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/alexedwards/scs/v2"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/postgres"
)

// MigrationSets hold the tables of sign-in, those of package account among them.
var MigrationSets = slices.Concat(account.MigrationSets, []string{"signin", "signinbrowsers"})

// Expiries are for the sweeper.
var Expiries = []postgres.Expiry{{Table: "signin_sessions", Column: "expires_at"}, passkey.Expiry}

// store is an scs.CtxStore. scs hashes each token before it gets here. Rows
// whose key has a colon are not sessions: see attempts.go.
type store struct {
	pool *pgxpool.Pool
}

// notedKey holds, in a context, a *bool. Finding a session sets it to whether
// a use was recorded in the last minute, which spares most requests a write.
type notedKey struct{}

// FindCtx implements scs.CtxStore.
func (s store) FindCtx(ctx context.Context, hash string) (data []byte, found bool, err error) {
	noted, ok := ctx.Value(notedKey{}).(*bool)
	if !ok {
		noted = new(bool)
	}
	err = s.pool.QueryRow(ctx, `
		SELECT data, (used_at > now() - interval '1 minute') IS TRUE FROM signin_sessions
		WHERE token_hash = $1 AND data IS NOT NULL AND expires_at > now()`, hash).Scan(&data, noted)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, false, nil
	}
	return data, err == nil, postgres.Translate(err)
}

// changedKey holds, in a context, the one key of a session that a commit changes.
type changedKey struct{}

const upsert = `
	INSERT INTO signin_sessions AS s (token_hash, data, expires_at) VALUES ($1, $2, $3)
	ON CONFLICT (token_hash) DO UPDATE SET data = $2, expires_at = $3 WHERE s.data IS NOT NULL`

// CommitCtx implements scs.CtxStore. A session that has ended stays ended. With
// [changedKey], what other tabs have stored in the meantime is kept.
func (s store) CommitCtx(ctx context.Context, hash string, data []byte, expiry time.Time) error {
	key, partial := ctx.Value(changedKey{}).(string)
	if !partial {
		_, err := s.pool.Exec(ctx, upsert, hash, data, expiry)
		return postgres.Translate(err)
	}
	return postgres.InTx(ctx, s.pool, func(tx pgx.Tx) error {
		var stored []byte
		err := tx.QueryRow(ctx, `SELECT data FROM signin_sessions WHERE token_hash = $1 FOR UPDATE`, hash).Scan(&stored)
		if err != nil && !errors.Is(err, pgx.ErrNoRows) {
			return err
		}
		merged, err := merge(stored, data, key)
		if err == nil {
			_, err = tx.Exec(ctx, upsert, hash, merged, expiry)
		}
		return err
	})
}

// merge returns the stored session with one key as it is in the changed one.
func merge(stored, changed []byte, key string) ([]byte, error) {
	if stored == nil {
		return changed, nil
	}
	var codec scs.GobCodec
	_, values, storedErr := codec.Decode(stored)
	deadline, news, err := codec.Decode(changed)
	if err := errors.Join(storedErr, err); err != nil {
		return nil, err
	}
	delete(values, key)
	if value, ok := news[key]; ok {
		values[key] = value
	}
	return codec.Encode(deadline, values)
}

// first stores value unless the row has a live one, and returns the row's.
func (s store) first(ctx context.Context, row, value string, expiry time.Time) (string, error) {
	var data []byte
	err := s.pool.QueryRow(ctx, `
		INSERT INTO signin_sessions AS s (token_hash, data, expires_at) VALUES ($1, $2, $3)
		ON CONFLICT (token_hash) DO UPDATE SET data = CASE WHEN s.expires_at > now() THEN s.data ELSE $2 END, expires_at = $3
		RETURNING data`, row, []byte(value), expiry).Scan(&data)
	return string(data), postgres.Translate(err)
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
