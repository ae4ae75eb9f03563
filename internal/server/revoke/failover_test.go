package revoke

import (
	"errors"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func TestListThroughAPromotion(t *testing.T) {
	primary, url := pgtest.Private(t)
	pool := pgtest.Connect(t, url)
	standby := pgtest.Standby(t, primary)

	// A pooler can put a connection on a standby, past the check at connect.
	unchecked, err := pgxpool.New(t.Context(), pgtest.At(url, standby))
	expect.NoError(t, err)
	defer unchecked.Close()
	if _, err := OpenList(t.Context(), unchecked); !errors.Is(err, aauth.ErrUnavailable) {
		t.Errorf("reading from a standby gave %v", err)
	}

	// The old primary runs ahead, so the new one uses the same ids again.
	expect.NoError(t, standby.Promote(t.Context()))
	spend := func(pool *pgxpool.Pool, ids int) {
		for range ids {
			pgtest.Exec(t, pool, `SELECT pg_current_xact_id()`)
		}
	}
	spend(pool, 50)
	expect.NoError(t, Record(t.Context(), pool, live(issuerA, "lost")))
	l := openList(t, pool)
	l.pool = pgtest.Connect(t, pgtest.At(url, standby))
	expect.NoError(t, Record(t.Context(), l.pool, live(issuerA, "new")))
	spend(l.pool, 100)
	expect.NoError(t, l.Sync(t.Context()))
	if !has(t, l, issuerA, "new") || !has(t, l, issuerA, "lost") {
		t.Error("the list lacks a revocation from one of the timelines")
	}
}
