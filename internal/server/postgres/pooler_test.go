package postgres_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/migrations"
)

func open(t *testing.T, url string, o postgres.Options) *pgxpool.Pool {
	t.Helper()
	pool, err := postgres.OpenWith(t.Context(), url, o)
	expect.NoError(t, err)
	t.Cleanup(pool.Close)
	return pool
}

func TestBehindPgBouncer(t *testing.T) {
	server, direct := pgtest.Private(t)
	for mode, o := range map[string]postgres.Options{"session": {}, "transaction": {DirectURL: direct}} {
		t.Run(mode, func(t *testing.T) {
			url := pgtest.Pooler(t, server, mode, "server_round_robin = 1")(direct)
			pool := open(t, url+"&statement_timeout=7s", o)
			expect.NoError(t, postgres.Migrate(t.Context(), pool, migrations.WithCommon()...))
			limits := func(q postgres.Querier) string {
				return pgtest.Value[string](t, q, `SELECT current_setting('statement_timeout') || ' ' || current_setting('idle_in_transaction_session_timeout')`)
			}
			expect.NoError(t, postgres.InTx(t.Context(), pool, func(tx pgx.Tx) error {
				if got := limits(tx); got != "7s 30s" {
					t.Errorf("a transaction's limits are %s", got)
				}
				return nil
			}))
			expect.NoError(t, postgres.WithMigrationLock(t.Context(), pool, func(sessions *pgxpool.Pool) error {
				if got := limits(sessions); got != "0 30s" {
					t.Errorf("a migration's limits are %s", got)
				}
				return nil
			}))

			hub := pgtest.Hub(t, pool)
			s := hub.Subscribe("key")
			defer s.Close()
			pgtest.Eventually(t, "the hub listens", func() bool { return hub.Epoch() > 0 })
			pgtest.Eventually(t, "a notification arrives", func() bool {
				select {
				case <-s.C:
				default:
				}
				expect.NoError(t, postgres.Notify(t.Context(), pool, "key"))
				time.Sleep(50 * time.Millisecond)
				return len(s.C) > 0
			})

			o.StatementTimeout = 500 * time.Millisecond
			if _, err := open(t, url, o).Exec(t.Context(), `SELECT pg_sleep(600)`); !errors.Is(postgres.Translate(err), aauth.ErrUnavailable) {
				t.Errorf("a slow statement gave %v", err)
			}
			pgtest.Eventually(t, "the server stops the slow statement", func() bool {
				return pgtest.Value[bool](t, pool, `SELECT NOT EXISTS (SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep')`)
			})
		})
	}
}

func TestTransactionModeNeedsADirectURL(t *testing.T) {
	server, direct := pgtest.Private(t)
	var pooled string
	for _, setting := range []string{"default_pool_size = 1", "server_round_robin = 1", "server_round_robin = 0"} {
		pooled = pgtest.Pooler(t, server, "transaction", setting)(direct)
		for _, warm := range []bool{false, true} {
			if warm && !strings.Contains(setting, "size") { // so that the pooler has servers to choose from
				pool := open(t, pooled, postgres.Options{DirectURL: direct})
				var hold func(n int) error
				hold = func(n int) error {
					if n == 0 {
						return nil
					}
					return postgres.InTx(t.Context(), pool, func(pgx.Tx) error { return hold(n - 1) })
				}
				expect.NoError(t, hold(4))
			}
			if _, err := postgres.Open(t.Context(), pooled); !errors.Is(err, postgres.ErrTransactionMode) {
				t.Errorf("%s, warm %v: got %v", setting, warm, err)
			}
		}
	}
	other, err := server.Database(t.Context(), "other")
	expect.NoError(t, err)
	for url, want := range map[string]string{pooled: "transaction mode", other: "different databases"} {
		_, err := postgres.OpenWith(t.Context(), pooled, postgres.Options{DirectURL: url})
		if _, ok := errors.AsType[postgres.DirectError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPoolSize(t *testing.T) {
	plain := pgtest.URL(t)
	sized := withSetting(t, plain, "pool_max_conns", "5").String()
	for _, c := range []struct {
		url          string
		option, want int32
	}{{sized, 0, 5}, {sized, 3, 3}, {plain, 40, 40}} {
		if got := open(t, c.url, postgres.Options{MaxConns: c.option}).Config().MaxConns; got != c.want {
			t.Errorf("got %d, want %d", got, c.want)
		}
	}
}
