package account

import (
	"context"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/passkey"
)

// EventPasskeysReset is the audit event of "users remove-passkeys".
const EventPasskeysReset audit.Event = "account.passkeys_reset"

// A ResetHook removes from a service's own tables what someone who had taken an
// account could have left there. tx commits it.
type ResetHook func(ctx context.Context, tx pgx.Tx, accountID string) error

// reclaim is the end of every way in which an operator gives an account back to
// its owner. tx must have raised the account's epoch. also may be nil.
func reclaim(ctx context.Context, tx pgx.Tx, id string, also ResetHook) error {
	if err := passkey.RemoveAll(ctx, tx, id); err != nil || also == nil {
		return err
	}
	return also(ctx, tx, id)
}

// removePasskeysCommand is the way back for a linked account, which has no reset.
type removePasskeysCommand struct {
	Target target `embed:""`
}

// Run implements the command.
func (c *removePasskeysCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer, parent *Commands) error {
	var lockedOut bool
	err := c.Target.change(ctx, pool, out, "Removed the passkeys of", func(s *Store, a Account) (Account, error) {
		return s.change(ctx, a.ID, EventPasskeysReset, audit.Operator, func(tx pgx.Tx, a Account) error {
			lockedOut = !a.Linked() && !a.HasPassword
			if _, err := tx.Exec(ctx, `UPDATE accounts SET epoch = epoch + 1 WHERE id = $1`, a.ID); err != nil {
				return err
			}
			return reclaim(ctx, tx, a.ID, parent.OnReset)
		})
	})
	if err == nil && lockedOut {
		_, err = fmt.Fprintln(out, `The account has no password either. Let the person back in with "users reset".`)
	}
	return err
}
