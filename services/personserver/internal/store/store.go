// Package store is all of the Person Server's SQL.
//
// A step of the protocol reads once, with [Store.Snapshot], decides in Go, and
// writes once, with a [Change]. The change names what the decision rested on,
// and is refused whole if any of that has moved.
package store

import (
	"encoding"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// MigrationSets hold the tables. They follow the set of package account.
var MigrationSets = []string{"personserver", "personoperations", "personterms", "personnotifications"}

// Expiries are for the sweeper.
var Expiries = []postgres.Expiry{
	{Table: "requests", Column: "expires_at", Keep: 24 * time.Hour},
	{Table: "tokens", Column: "expires_at", Keep: token.MaxClockSkew},
	{Table: "agent_tokens", Column: "expires_at", Keep: token.MaxClockSkew},
	{Table: "calls", Column: "changed_at", Keep: 30 * 24 * time.Hour},
	{Table: "withdrawals", Column: "at", Keep: 30 * 24 * time.Hour},
}

var (
	// ErrNotFound means that there is no such row, or that it is another person's.
	ErrNotFound = errors.New("not found")
	// ErrConflict means that something was written since the read. Read and decide again.
	ErrConflict = errors.New("the records changed meanwhile")
)

// A Store reads and writes through a pool or a transaction.
type Store struct {
	db         postgres.Querier
	maxConsent time.Duration
}

// New returns the store on db.
func New(db postgres.Querier) Store { return Store{db: db} }

// A Window is the part of a list that one page shows.
type Window struct{ Offset, Limit int }

func translate(err error) error {
	e, _ := errors.AsType[*pgconn.PgError](err)
	switch required := e != nil && e.Code == "AA001"; { // raised by the SQL function require
	case errors.Is(err, pgx.ErrNoRows):
		return ErrNotFound
	case required && e.Message == "revoked":
		return aauth.ErrRevoked.Withf("the agent token, sub-agent token or resource token has just been revoked")
	case required && e.Message == "crowded":
		return aauth.ErrRateLimited.Withf("the agent has too many pending requests; wait for one to end, or cancel it")
	case required && e.Message == "documents":
		return aauth.ErrRateLimited.Withf("the resource has offered this person too many different working sets in the last day")
	case required, postgres.IsUniqueViolation(err):
		return ErrConflict
	}
	return postgres.Translate(err)
}

// collect reads every row with scan.
func collect[T any](rows pgx.Rows, scan func(pgx.Row) (T, error)) ([]T, error) {
	list, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (T, error) { return scan(row) })
	return list, translate(err)
}

// identifier scans a text column into an identifier. NULL leaves it zero.
type identifier struct{ into encoding.TextUnmarshaler }

func (id identifier) Scan(src any) error {
	text, _ := src.(string)
	if err := id.into.UnmarshalText([]byte(text)); err != nil {
		return fmt.Errorf("a stored identifier is damaged: %w", err)
	}
	return nil
}

// orZero scans a column that may be NULL, which leaves the value zero.
type orZero[T string | bool | int64 | time.Time] struct{ into *T }

func (o orZero[T]) Scan(src any) error {
	*o.into, _ = src.(T)
	return nil
}

func nullable[T string | bool | int64 | time.Time](into *T) orZero[T] { return orZero[T]{into} }
