// Package pgtest gives each test a fresh database on a real Postgres.
//
// The tests of a package share one server, from package localpg. It starts on
// first use and goes when the test binary does, so no TestMain is needed.
package pgtest

import (
	"context"
	"crypto/rand"
	"log/slog"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/demo/localpg"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/migrations"
)

// external is read before any test can change the environment.
var external = os.Getenv("DATABASE_URL") != ""

var shared = sync.OnceValues(func() (*localpg.Server, error) {
	open := localpg.Start
	if external {
		open = localpg.Open
	}
	return open(context.Background(), localpg.Config{Progress: os.Stderr})
})

// URL returns the URL of an empty database that lasts as long as the test.
func URL(t testing.TB) string {
	t.Helper()
	server, err := shared()
	expect.NoError(t, err)
	name := "aauth_test_" + strings.ToLower(rand.Text())
	url, err := server.Database(t.Context(), name)
	expect.NoError(t, err)
	t.Cleanup(func() {
		if err := server.DropDatabase(context.Background(), name); err != nil {
			t.Errorf("dropping the test's database: %v", err)
		}
	})
	return url
}

// Pool returns a pool on a fresh database that has the common migration sets
// and the named ones.
func Pool(t testing.TB, sets ...string) *pgxpool.Pool {
	t.Helper()
	return Connect(t, URL(t), sets...)
}

// Connect is [Pool] for an existing database. Call it twice for two replicas.
func Connect(t testing.TB, url string, sets ...string) *pgxpool.Pool {
	t.Helper()
	pool, err := postgres.Open(t.Context(), url)
	expect.NoError(t, err)
	t.Cleanup(pool.Close)
	expect.NoError(t, postgres.Migrate(t.Context(), pool, migrations.WithCommon(sets...)...))
	return pool
}

// Private starts a server for this test alone, which it may stop and resume,
// and returns it with the URL of an empty database.
func Private(t testing.TB) (*localpg.Server, string) {
	t.Helper()
	server, err := localpg.Start(t.Context(), localpg.Config{Progress: os.Stderr})
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, server.Close()) })
	url, err := server.Database(t.Context(), "test")
	expect.NoError(t, err)
	return server, url
}

// Hub returns a hub that runs until the test ends.
func Hub(t testing.TB, pool *pgxpool.Pool) *postgres.Hub {
	hub := postgres.NewHub(pool, Log(t))
	Go(t, hub.Run)
	return hub
}

// Go runs background work until the test ends, and waits for it then.
func Go(t testing.TB, run func(context.Context)) {
	ctx, cancel := context.WithCancel(postgres.Background(t.Context()))
	var wg sync.WaitGroup
	wg.Go(func() { run(ctx) })
	t.Cleanup(func() {
		cancel()
		wg.Wait()
	})
}

// Log returns a logger that writes to the test's output.
func Log(t testing.TB) *slog.Logger { return slog.New(slog.NewTextHandler(t.Output(), nil)) }

// Eventually waits for something that a notification or a worker brings about.
// It gives up well before the hub's slow poll would hide a lost notification.
func Eventually(t testing.TB, what string, ok func() bool) {
	t.Helper()
	for deadline := time.Now().Add(14 * time.Second); !ok(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Exec runs a statement that must succeed.
func Exec(t testing.TB, q postgres.Querier, sql string, args ...any) {
	t.Helper()
	_, err := q.Exec(t.Context(), sql, args...)
	expect.NoError(t, err)
}

// Value runs a query for one value.
func Value[T any](t testing.TB, q postgres.Querier, sql string, args ...any) (value T) {
	t.Helper()
	expect.NoError(t, q.QueryRow(t.Context(), sql, args...).Scan(&value))
	return value
}
