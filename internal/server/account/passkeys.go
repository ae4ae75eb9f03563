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

// removePasskeysCommand is the way back for a linked account, which has no reset.
type removePasskeysCommand struct {
	Target target `embed:""`
}

// Run implements the command.
func (c *removePasskeysCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	var lockedOut bool
	err := c.Target.change(ctx, pool, out, "Removed the passkeys of", func(s *Store, a Account) (Account, error) {
		return s.change(ctx, a.ID, EventPasskeysReset, audit.Operator, func(tx pgx.Tx, a Account) error {
			lockedOut = !a.Linked() && !a.HasPassword
			if _, err := tx.Exec(ctx, `UPDATE accounts SET epoch = epoch + 1 WHERE id = $1`, a.ID); err != nil {
				return err
			}
			return passkey.RemoveAll(ctx, tx, a.ID)
		})
	})
	if err == nil && lockedOut {
		_, err = fmt.Fprintln(out, `The account has no password either. Let the person back in with "users reset".`)
	}
	return err
}
