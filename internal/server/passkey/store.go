package passkey

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// List returns an account's passkeys, oldest first.
func List(ctx context.Context, q postgres.Querier, accountID string) ([]Passkey, error) {
	rows, _ := q.Query(ctx, `
		SELECT id::text, name, created_at, used_at FROM passkeys
		WHERE account_id = $1 ORDER BY created_at, id`, accountID) // CollectRows reports the error
	all, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Passkey])
	return all, postgres.Translate(err)
}

// RemoveAll removes an account's passkeys and its own requirements, on an
// operator's word. tx must also raise the account's epoch, and do so first.
func RemoveAll(ctx context.Context, tx pgx.Tx, accountID string) error {
	if _, err := tx.Exec(ctx, `DELETE FROM passkey_requirements WHERE account_id = $1`, accountID); err != nil {
		return err
	}
	rows, _ := tx.Query(ctx, `DELETE FROM passkeys WHERE account_id = $1 RETURNING name`, accountID)
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := record(ctx, tx, EventRemoved, audit.Operator, accountID, name); err != nil {
			return err
		}
	}
	return nil
}

// Rename changes the name of one of the owner's passkeys.
func (rp *RelyingParty) Rename(ctx context.Context, o Owner, id, name string) error {
	name, err := CleanName(name)
	if err != nil {
		return err
	}
	return rp.change(ctx, o, func(tx pgx.Tx, _ int) error {
		tag, err := tx.Exec(ctx, `UPDATE passkeys SET name = $3 WHERE account_id = $1 AND id::text = $2`, o.ID, id, name)
		if err != nil {
			return err
		}
		if tag.RowsAffected() == 0 {
			return ErrUnknown
		}
		return record(ctx, tx, EventRenamed, o.ID, o.ID, name)
	})
}

// Remove removes one of the owner's passkeys, unless [CheckRemovable] objects. That
// ends all of the account's sessions, since any may have begun with it. It returns
// the account's new epoch.
func (rp *RelyingParty) Remove(ctx context.Context, o Owner, id string) (epoch int, err error) {
	err = rp.change(ctx, o, func(tx pgx.Tx, held int) error {
		var name string
		err := tx.QueryRow(ctx, `DELETE FROM passkeys WHERE account_id = $1 AND id::text = $2 RETURNING name`, o.ID, id).Scan(&name)
		if errors.Is(err, pgx.ErrNoRows) {
			return ErrUnknown
		}
		if err != nil {
			return err
		}
		if err := CheckRemovable(ctx, tx, o, held); err != nil {
			return err
		}
		if err := tx.QueryRow(ctx, `UPDATE accounts SET epoch = epoch + 1 WHERE id = $1 RETURNING epoch`, o.ID).Scan(&epoch); err != nil {
			return err
		}
		return record(ctx, tx, EventRemoved, o.ID, o.ID, name)
	})
	return epoch, err
}

// CheckRemovable refuses if an owner who holds that many passkeys cannot spare one.
func CheckRemovable(ctx context.Context, q postgres.Querier, o Owner, held int) error {
	if held > 1 {
		return nil
	}
	if o.Passwordless {
		return ErrOnlyWayIn
	}
	own, err := OwnRequirements(ctx, q, o.ID)
	if err == nil && own.Any() {
		return ErrRequired
	}
	return err
}

// WhileHeld runs do in a transaction throughout which the owner has a passkey,
// or returns [ErrNone].
func (rp *RelyingParty) WhileHeld(ctx context.Context, o Owner, do func(pgx.Tx) error) error {
	return rp.change(ctx, o, func(tx pgx.Tx, held int) error {
		if held == 0 {
			return ErrNone
		}
		return do(tx)
	})
}

// change locks the account, so that changes to its passkeys and its password
// take turns, and tells apply how many passkeys it holds.
func (rp *RelyingParty) change(ctx context.Context, o Owner, apply func(tx pgx.Tx, held int) error) error {
	return postgres.InTx(ctx, rp.pool, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `SELECT FROM accounts WHERE id = $1 AND epoch = $2 FOR NO KEY UPDATE`, o.ID, o.Epoch)
		if err != nil {
			return err
		}
		if tag.RowsAffected() == 0 {
			return ErrStale
		}
		var held int
		if err := tx.QueryRow(ctx, `SELECT count(*) FROM passkeys WHERE account_id = $1`, o.ID).Scan(&held); err != nil {
			return err
		}
		return apply(tx, held)
	})
}

func record(ctx context.Context, tx pgx.Tx, event audit.Event, actor, accountID, name string) error {
	return audit.Write(ctx, tx, audit.Record{Event: event, Actor: actor, Person: accountID, Detail: map[string]string{"passkey": name}})
}
