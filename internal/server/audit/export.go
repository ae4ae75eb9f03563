package audit

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
)

const writerPoll = 20 * time.Millisecond

type exportCommand struct {
	After int64         `help:"Carry on after this record: the id on the last line that you have. Without it, start at the oldest." placeholder:"ID"`
	Wait  time.Duration `help:"How long to wait for transactions that are writing records." default:"1m"`
}

func (c *exportCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	last, err := settled(ctx, pool, c.Wait)
	if err != nil {
		return err
	}
	if c.After < 0 || c.After > last {
		return fmt.Errorf("there has been no record %d: the latest is %d. Is this another database, or one restored from a backup?", c.After, last)
	}
	for after := c.After; ; {
		records, err := readAfter(ctx, pool, after, last)
		if err != nil {
			return err
		}
		if err := writeJSON(out, records); err != nil || len(records) < maxPage {
			return err
		}
		after = records[len(records)-1].ID
	}
}

// A transaction holds this lock from before it draws an id until it has ended.
const writersSQL = `SELECT coalesce(array_agg(virtualtransaction), '{}') FROM pg_locks
	WHERE relation = 'audit_records'::regclass AND mode = 'RowExclusiveLock' AND granted
		AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
		AND ($1::text[] IS NULL OR virtualtransaction = ANY ($1))`

// settled returns the latest id, once no record below it can still appear. Ids
// are drawn in order but commit in any, so it outwaits those who are writing now.
func settled(ctx context.Context, pool *pgxpool.Pool, patience time.Duration) (last int64, err error) {
	if err := pool.QueryRow(ctx, `SELECT greatest(swept_through, (SELECT max(id) FROM audit_records)) FROM audit_retention`).Scan(&last); err != nil {
		return 0, postgres.Translate(err)
	}
	var writers []string
	for deadline := time.Now().Add(patience); ; {
		switch err := pool.QueryRow(ctx, writersSQL, writers).Scan(&writers); {
		case err != nil:
			return 0, postgres.Translate(err)
		case len(writers) == 0:
			return last, nil
		case time.Now().After(deadline):
			return 0, fmt.Errorf("a transaction that writes audit records is still open after %s, so nothing was exported; try again, or give a longer --wait", patience)
		case !pause(ctx, writerPoll):
			return 0, ctx.Err()
		}
	}
}

// readAfter returns the next page, unless retention has taken a part of it.
func readAfter(ctx context.Context, pool *pgxpool.Pool, after, last int64) (records []Record, err error) {
	err = postgres.InTx(ctx, pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`); err != nil {
			return err
		}
		var swept int64
		if err := tx.QueryRow(ctx, `SELECT swept_through FROM audit_retention`).Scan(&swept); err != nil {
			return err
		}
		if after != 0 && after < swept {
			return fmt.Errorf("retention has deleted records that came after %d, up to %d; to accept the gap, carry on with --after %[2]d", after, swept)
		}
		rows, _ := tx.Query(ctx, selectSQL+`WHERE id > $1 AND id <= $2 ORDER BY id LIMIT $3`, after, last, maxPage)
		records, err = pgx.CollectRows(rows, pgx.RowToStructByPos[Record])
		return err
	})
	return records, err
}
