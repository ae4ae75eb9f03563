// Package erasure is what "users erase" does at both the Person Server and the
// Access Server. docs/erase.md is its manual.
//
// An erasure is two transactions. The first revokes, and is short because it holds
// up other people's grants. The second locks out the person alone, revokes whatever
// slipped in between, and deletes. So one that is interrupted can be run again.
package erasure

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

const maxAttempts = 3

// InTx is [postgres.InTx] with no limit on a statement's time, since some read the
// whole audit record. It runs fn again if it loses a deadlock to a request.
func InTx(ctx context.Context, pool *pgxpool.Pool, fn func(pgx.Tx) error) error {
	for attempt := 1; ; attempt++ {
		var deadlocked bool
		err := postgres.InTx(ctx, pool, func(tx pgx.Tx) error {
			_, err := tx.Exec(ctx, `SET LOCAL statement_timeout = 0`)
			if err == nil {
				err = fn(tx)
			}
			e, ok := errors.AsType[*pgconn.PgError](err)
			deadlocked = ok && e.Code == "40P01"
			return err
		})
		if !deadlocked || attempt == maxAttempts {
			return err
		}
	}
}

// Strings returns the one column of a query.
func Strings(ctx context.Context, q postgres.Querier, sql string, args ...any) ([]string, error) {
	rows, _ := q.Query(ctx, sql, args...)
	list, err := pgx.CollectRows(rows, pgx.RowTo[string])
	return list, postgres.Translate(err)
}

// LockAccounts waits for the writes that refer to the accounts, and holds off
// later ones until tx ends.
func LockAccounts(ctx context.Context, tx pgx.Tx, ids ...string) error {
	_, err := tx.Exec(ctx, `SELECT FROM accounts WHERE id = ANY ($1) ORDER BY id FOR UPDATE`, ids)
	return err
}

// QueueAccounts deletes accounts with what sign-in keeps about them. It fails if a
// row of the service's own still refers to one.
func QueueAccounts(b *pgx.Batch, ids ...string) {
	QueueSessions(b, ids...)
	b.Queue(`DELETE FROM passkeys WHERE account_id = ANY ($1)`, ids)
	b.Queue(`DELETE FROM passkey_requirements WHERE account_id = ANY ($1)`, ids)
	b.Queue(`DELETE FROM account_links WHERE account = ANY ($1)`, ids)
	b.Queue(`DELETE FROM accounts WHERE id = ANY ($1)`, ids)
}

// QueueSessions empties the sessions of accounts or Keycloak users. The rows stay, so
// that a request in flight cannot write one back. A Keycloak user's session, like
// one from an earlier release, names its person only in its data.
func QueueSessions(b *pgx.Batch, users ...string) {
	b.Queue(`UPDATE signin_sessions SET (data, id, account, epoch, browser, address, started_at, used_at) = (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)
		WHERE account::text = ANY ($1) OR EXISTS (SELECT FROM unnest($1::text[]) u WHERE position(convert_to(u, 'UTF8') IN data) > 0)`, users)
}

// QueueDocuments deletes from a table the R3 documents that only these people's
// audit records name. Equal documents are stored once, so another's may be the same row.
// Once retention has deleted records, one that no record names may be theirs too.
func QueueDocuments(b *pgx.Batch, table string, people ...string) {
	b.Queue(`DELETE FROM `+table+` WHERE s256 IN (
		SELECT detail->>'r3_s256' FROM audit_records WHERE person = ANY ($1) AND person <> ''
		UNION SELECT s256 FROM `+table+` WHERE EXISTS (SELECT FROM audit_retention WHERE swept_through > 0)
		EXCEPT SELECT detail->>'r3_s256' FROM audit_records WHERE person <> ALL ($1) AND person <> '')`, people)
}

// Report says how an erasure ended.
func Report(out io.Writer, r audit.Redaction) error {
	if r.Records == 0 {
		_, err := fmt.Fprintln(out, "No audit record names them, and nothing else is stored about them now.")
		return err
	}
	_, err := fmt.Fprintf(out, "Erased. In %d audit record(s) they are now %s. The running server tells the resources of the revoked tokens.\n", r.Records, r.Pseudonym)
	return err
}
