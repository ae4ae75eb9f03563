package postgres_test

import (
	"errors"
	"testing"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func TestOnlyThePrimaryIsUsed(t *testing.T) {
	primary, url := pgtest.Private(t)
	standby := pgtest.Standby(t, primary)
	if _, err := postgres.Open(t.Context(), pgtest.At(url, standby)); !errors.Is(err, postgres.ErrReadOnly) {
		t.Errorf("a standby alone gave %v", err)
	}
	pgtest.Exec(t, open(t, pgtest.At(url, standby, primary), postgres.Options{}), `CREATE TABLE written ()`)
}

func TestReadOnlyConnectionsAreDropped(t *testing.T) {
	pool := open(t, withSetting(t, pgtest.URL(t), "pool_max_conns", "3").String(), postgres.Options{})
	closeToWrites := func(n int) {
		for range n {
			conn, err := pool.Acquire(t.Context())
			expect.NoError(t, err)
			defer conn.Release()
			pgtest.Exec(t, conn, `SET default_transaction_read_only = on`)
		}
	}
	closeToWrites(3)
	if _, err := pool.Exec(t.Context(), `CREATE TABLE first ()`); !errors.Is(postgres.Translate(err), aauth.ErrUnavailable) {
		t.Fatalf("got %v", err)
	}
	pgtest.Exec(t, pool, `CREATE TABLE second ()`)

	closeToWrites(3)
	if err := postgres.Ready(t.Context(), pool); !errors.Is(err, postgres.ErrReadOnly) {
		t.Fatalf("got %v", err)
	}
	expect.NoError(t, postgres.Ready(t.Context(), pool))
}

func TestListenerLeavesAReadOnlyServer(t *testing.T) {
	_, url := pgtest.Private(t)
	pool := open(t, url, postgres.Options{})
	admin := open(t, url+"&default_transaction_read_only=off&application_name=admin", postgres.Options{})
	hub := pgtest.Hub(t, pool)
	pgtest.Eventually(t, "the hub listens", func() bool { return hub.Epoch() > 0 })
	pgtest.Exec(t, admin, `ALTER SYSTEM SET default_transaction_read_only = on`)
	pgtest.Exec(t, admin, `SELECT pg_reload_conf()`)
	pgtest.Eventually(t, "the hub and its pool leave", func() bool {
		return pgtest.Value[bool](t, admin, `SELECT NOT EXISTS (SELECT FROM pg_stat_activity WHERE datname = 'test' AND application_name = '')`)
	})
}
