package account

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
)

// Authenticate returns the local account with that username and password, or
// [ErrCredentials]. An unknown username costs the same work as a wrong
// password, and only the right password learns of [ErrDisabled]. The caller
// limits the rate of attempts.
func (s *Store) Authenticate(ctx context.Context, username, password string) (Account, error) {
	if username = FoldUsername(username); checkUsername(username) != nil {
		username = "" // no account has it, and Postgres might refuse the original
	}
	var stored string
	a, err := scan(s.pool.QueryRow(ctx,
		`SELECT `+columns+`, password_hash FROM accounts WHERE username = $1 AND oidc_issuer IS NULL`, username), &stored)
	h := blankHash()
	if err == nil {
		h, err = parseHash(stored)
	}
	if err != nil && !errors.Is(err, ErrNotFound) {
		return Account{}, err
	}
	switch ok, err := h.matches(ctx, password); {
	case err != nil:
		return Account{}, err
	case !ok:
		return Account{}, ErrCredentials
	case a.Disabled:
		return Account{}, ErrDisabled
	}
	return a, nil
}

// SetPassword gives a local account a new password for an operator, and leaves no
// other way in: it ends its sessions and its [Ticket], removes its passkeys, and runs
// also if there is one. A password that will not do is a [PasswordError].
func (s *Store) SetPassword(ctx context.Context, id, password string, also ResetHook) (Account, error) {
	hashed, err := hashNewPassword(ctx, password)
	if err != nil {
		return Account{}, err
	}
	return s.change(ctx, id, EventPasswordChanged, audit.Operator, func(tx pgx.Tx, a Account) error {
		if _, err := tx.Exec(ctx, `UPDATE account_links SET state = 'withdrawn', invitation = false WHERE account = $1 AND state <> 'spent'`, id); err != nil {
			return err
		}
		if err := storeHash(ctx, tx, a, hashed); err != nil {
			return err
		}
		return reclaim(ctx, tx, id, also)
	})
}

// ChangePassword sets a password for the person, who must know the current one,
// and ends their sessions. Their passkeys stay, since those guard against someone
// who knows the password. The caller limits the rate of attempts.
func (s *Store) ChangePassword(ctx context.Context, username, current, password string) (Account, error) {
	known, err := s.Authenticate(ctx, username, current)
	if err != nil {
		return Account{}, err
	}
	// An operator's reset in the meantime must not be undone with the old password.
	return s.setPasswordIf(ctx, known.ID, password, func(a Account) bool { return a.Epoch == known.Epoch })
}

// RestorePassword is [Store.ChangePassword] for a person whose password is off,
// and who has proved in another way who they are. It returns [ErrCredentials]
// if the account has a password, or has changed since it was read.
func (s *Store) RestorePassword(ctx context.Context, known Account, password string) (Account, error) {
	return s.setPasswordIf(ctx, known.ID, password, func(a Account) bool { return !a.HasPassword && a.Epoch == known.Epoch })
}

// TurnPasswordOff removes a person's password at their wish, and ends their
// sessions. The account stays locked until tx ends. The caller sees to it that
// they have another way to sign in.
func (s *Store) TurnPasswordOff(ctx context.Context, tx pgx.Tx, id string) (Account, error) {
	return changeIn(ctx, tx, id, EventPasswordOff, id, func(tx pgx.Tx, a Account) error {
		// An earlier release can set a password and leave an invitation, which only that password keeps shut.
		if _, err := tx.Exec(ctx, `UPDATE account_links SET state = 'withdrawn', invitation = false WHERE account = $1 AND invitation AND state <> 'spent'`, id); err != nil {
			return err
		}
		return storeHash(ctx, tx, a, noPassword)
	})
}

func storeHash(ctx context.Context, tx pgx.Tx, a Account, hashed string) error {
	if a.Linked() {
		return ErrLinked
	}
	_, err := tx.Exec(ctx, `UPDATE accounts SET password_hash = $2, epoch = epoch + 1 WHERE id = $1`, a.ID, hashed)
	return err
}

// setPasswordIf is the person's own change. It leaves their ticket, or someone
// who had stolen the password could keep a reset from working.
func (s *Store) setPasswordIf(ctx context.Context, id, password string, allowed func(Account) bool) (Account, error) {
	hashed, err := hashNewPassword(ctx, password)
	if err != nil {
		return Account{}, err
	}
	return s.change(ctx, id, EventPasswordChanged, id, func(tx pgx.Tx, a Account) error {
		if !allowed(a) {
			return ErrCredentials
		}
		return storeHash(ctx, tx, a, hashed)
	})
}
