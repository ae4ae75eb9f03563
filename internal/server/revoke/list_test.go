package revoke

import (
	"context"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

var issuerA, issuerB, issuerC = aauth.MustServerID("https://a.example"), aauth.MustServerID("https://b.example"), aauth.MustServerID("https://c.example")

func live(issuer aauth.ServerID, id string) token.Ref {
	return token.Ref{Issuer: issuer, ID: id, Expires: time.Now().Add(time.Hour)}
}

func openList(t *testing.T, pool *pgxpool.Pool) *List {
	l, err := OpenList(t.Context(), pool)
	expect.NoError(t, err)
	return l
}

func has(t *testing.T, l *List, issuer aauth.ServerID, id string) bool {
	t.Helper()
	revoked, err := l.Revoked(t.Context(), issuer, id)
	expect.NoError(t, err)
	return revoked
}

func TestListReachesReplicasThroughARestart(t *testing.T) {
	server, url := pgtest.Private(t)
	pool := pgtest.Connect(t, url)
	writer, replica, hub := openList(t, pgtest.Connect(t, url)), openList(t, pool), pgtest.Hub(t, pool)
	pgtest.Go(t, func(ctx context.Context) { replica.Run(ctx, hub) })
	pgtest.Eventually(t, "the hub listens", func() bool { return hub.Epoch() > 0 })

	expect.NoError(t, writer.Revoke(t.Context(), live(issuerA, "1")))
	if !has(t, writer, issuerA, "1") {
		t.Error("the writer does not refuse the token at once")
	}
	pgtest.Eventually(t, "the replica hears", func() bool { return has(t, replica, issuerA, "1") })
	// A row with no notification and a low transaction id, as after a restore.
	pgtest.Exec(t, pool, `INSERT INTO revocations VALUES ($1, '2', now() + interval '1 hour', 1)`, issuerA.String())

	server.Stop()
	if !has(t, replica, issuerA, "1") || has(t, replica, issuerB, "1") {
		t.Error("wrong answers while the database is down")
	}
	if err := writer.Revoke(t.Context(), live(issuerA, "3")); !errors.Is(err, aauth.ErrUnavailable) {
		t.Errorf("Revoke while the database is down: %v", err)
	}
	expect.NoError(t, server.Resume(t.Context()))
	pgtest.Eventually(t, "the replica reloads", func() bool { return has(t, replica, issuerA, "2") })
}

func TestListSeesCommitsOutOfOrder(t *testing.T) {
	pool := pgtest.Pool(t)
	l := openList(t, pool)
	slow, err := pool.Begin(t.Context())
	expect.NoError(t, err)
	defer slow.Rollback(t.Context()) //nolint:errcheck // it has committed unless the test failed
	expect.NoError(t, Record(t.Context(), slow, live(issuerA, "slow"), live(issuerA, "slow")))
	expect.NoError(t, Record(t.Context(), pool, live(issuerA, "quick")))
	expect.NoError(t, l.Sync(t.Context()))
	if !has(t, l, issuerA, "quick") || has(t, l, issuerA, "slow") {
		t.Fatal("wrong before the commit")
	}
	expect.NoError(t, slow.Commit(t.Context()))
	expect.NoError(t, l.Sync(t.Context()))
	if !has(t, l, issuerA, "slow") {
		t.Error("missed the revocation that began first and committed last")
	}
}

func TestListIsBounded(t *testing.T) {
	l := openList(t, pgtest.Pool(t))
	l.bounds = bounds{issuers: 2, perIssuer: 5, crowded: 5, perIssuerWhenCrowded: 2}
	for _, c := range []struct {
		issuer aauth.ServerID
		want   int
	}{{issuerA, 5}, {issuerB, 2}, {issuerC, 0}} {
		for i := range 10 {
			err := l.Revoke(t.Context(), live(c.issuer, strconv.Itoa(i)))
			if (err == nil) != (i < c.want) || err != nil && !errors.Is(err, aauth.ErrRateLimited) {
				t.Errorf("%s, revocation %d: %v", c.issuer, i, err)
			}
		}
	}
	expect.NoError(t, l.Revoke(t.Context(), live(issuerA, "0"))) // a repeat needs no room
	l.prune(time.Now().Add(time.Hour + token.MaxClockSkew - time.Minute))
	if !has(t, l, issuerA, "0") {
		t.Error("forgot a token that a skewed clock would still accept")
	}
	l.prune(time.Now().Add(2 * time.Hour))
	expect.NoError(t, l.Revoke(t.Context(), live(issuerC, "0")))
}

func TestStaleListFailsClosed(t *testing.T) {
	l := openList(t, pgtest.Pool(t))
	l.syncedAt = time.Now().Add(-2 * maxStaleness)
	if _, err := l.Revoked(t.Context(), issuerA, "1"); !errors.Is(err, aauth.ErrUnavailable) {
		t.Errorf("got %v", err)
	}
}

func TestExpiriesNameRealColumns(t *testing.T) {
	expect.NoError(t, postgres.Sweep(t.Context(), pgtest.Pool(t), Expiries...))
}
