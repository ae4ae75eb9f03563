// Package postgres is how the services use their database.
//
// [Open] a pool and [Migrate] it. Pass every error from a query through
// [Translate], or run the queries under [InTx], which does. A request that
// waits for a row to change does so on a [Hub], and [Sweep] removes the rows
// that have expired.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	connectTimeout   = 3 * time.Second
	statementTimeout = 10 * time.Second
	// A process that freezes inside a transaction loses its locks after this.
	idleTransactionTimeout = 30 * time.Second
	defaultMaxConns        = 16
)

// A Querier is a pool, a connection or a transaction.
type Querier interface {
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults
}

// CheckURL reports whether url can name a database, without connecting.
func CheckURL(url string) error {
	_, err := parseURL(url)
	return err
}

func parseURL(url string) (*pgxpool.Config, error) {
	cfg, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The driver's message quotes the URL, and cannot always find the
		// password in a malformed one.
		return nil, errors.New("it is not a usable Postgres URL: write postgres://user:password@host:5432/database, with special characters percent-encoded, and check any files it names")
	}
	return cfg, nil
}

// Open connects to the database at url. The pool replaces broken connections
// by itself, and bounds the time to connect and to run a statement. The URL's
// pool_max_conns, connect_timeout and statement_timeout override the defaults.
func Open(ctx context.Context, url string) (*pgxpool.Pool, error) {
	cfg, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	if !strings.Contains(url, "pool_max_conns") {
		cfg.MaxConns = defaultMaxConns
	}
	conn := cfg.ConnConfig
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = connectTimeout
	}
	cfg.PingTimeout = conn.ConnectTimeout
	for name, value := range map[string]string{
		"statement_timeout":                   milliseconds(statementTimeout),
		"idle_in_transaction_session_timeout": milliseconds(idleTransactionTimeout),
		"client_encoding":                     "UTF8",
	} {
		if conn.RuntimeParams[name] == "" {
			conn.RuntimeParams[name] = value
		}
	}
	conn.Tracer = newTracer(conn)

	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), cfg)
	if err != nil {
		return nil, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("cannot reach the database: %w", err)
	}
	return pool, nil
}

func milliseconds(d time.Duration) string { return strconv.FormatInt(d.Milliseconds(), 10) }

// InTx runs fn in a transaction, and commits if it returns nil. The error has
// been through [Translate].
//
// BEGIN and COMMIT cost a round trip each. Where no statement depends on
// another's result, a pgx.Batch sent on the pool is also one transaction, and
// costs one round trip in all.
func InTx(ctx context.Context, pool *pgxpool.Pool, fn func(pgx.Tx) error) error {
	return Translate(pgx.BeginFunc(ctx, pool, fn))
}

// Lock holds the named lock, among all replicas, until tx ends.
func Lock(ctx context.Context, tx pgx.Tx, name string) error {
	_, err := tx.Exec(ctx, `SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, name)
	return Translate(err)
}
