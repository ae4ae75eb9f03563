package account

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// The link that carries a ticket is ISSUER + TicketPath + "?" + TicketParam + "=" + secret.
const (
	TicketPath  = "/join"
	TicketParam = "key"
)

// The bounds on how long a ticket is good.
const (
	minTicketLifetime = time.Minute
	maxTicketLifetime = 30 * 24 * time.Hour
)

// The reasons why a ticket's secret opens nothing.
var (
	ErrTicketUnknown   = errors.New("the link is unknown, or has been replaced")
	ErrTicketSpent     = errors.New("the link has been used")
	ErrTicketExpired   = errors.New("the link has expired")
	ErrTicketWithdrawn = errors.New("the link has been withdrawn")
)

// A Ticket lets whoever holds its secret choose the password of a local
// account, once. An account has one at most, and only the secret's hash is stored.
type Ticket struct {
	Account Account
	// Invitation is false for a reset.
	Invitation bool
	Expires    time.Time
	// Secret is set only on a ticket that was just issued.
	Secret string
}

func hashSecret(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// Invite adds a local account that has no password, and issues its ticket. If
// the account is still waiting to take up an invitation, that one is replaced.
func (s *Store) Invite(ctx context.Context, username string, edit func(*Profile), lifetime time.Duration) (t Ticket, err error) {
	username = FoldUsername(username)
	if err := checkUsername(username); err != nil {
		return Ticket{}, err
	}
	err = postgres.InTx(ctx, s.pool, func(tx pgx.Tx) error {
		inserted, err := tx.Exec(ctx, `INSERT INTO accounts (username, password_hash) VALUES ($1, $2) ON CONFLICT DO NOTHING`, username, noPassword)
		if err != nil {
			return err
		}
		a, err := scan(tx.QueryRow(ctx, `SELECT `+columns+` FROM accounts WHERE username = $1 AND oidc_issuer IS NULL FOR NO KEY UPDATE`, username))
		if err != nil {
			return err
		}
		event := EventCreated
		if inserted.RowsAffected() == 0 {
			event = EventUpdated
			if err := checkStillInvited(ctx, tx, a); err != nil {
				return err
			}
		}
		before := a.Profile
		edit(&a.Profile)
		if a.Profile, err = a.cleaned(); err != nil {
			return err
		}
		if event == EventCreated || !a.equal(before) {
			if err := setProfile(ctx, tx, a.ID, username, a.Profile); err != nil {
				return err
			}
			if err := record(ctx, tx, event, audit.Operator, a); err != nil {
				return err
			}
		}
		if t, err = issue(ctx, tx, a, true, lifetime); err != nil {
			return err
		}
		return record(ctx, tx, EventInvited, audit.Operator, a)
	})
	return t, err
}

func checkStillInvited(ctx context.Context, tx pgx.Tx, a Account) error {
	var invited bool
	err := tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM account_links WHERE account = $1 AND invitation AND state <> 'spent')`, a.ID).Scan(&invited)
	if err == nil && (!invited || a.HasPassword) {
		return fmt.Errorf(`%w: %q; if its owner cannot sign in, use "users reset"`, ErrTaken, a.Username)
	}
	return err
}

// Reset issues a ticket for an account that exists. Nothing else changes until
// it is redeemed.
func (s *Store) Reset(ctx context.Context, id string, lifetime time.Duration) (t Ticket, err error) {
	_, err = s.change(ctx, id, EventResetOffered, audit.Operator, func(tx pgx.Tx, a Account) (err error) {
		t, err = issue(ctx, tx, a, false, lifetime)
		return err
	})
	return t, err
}

// issue replaces the ticket of an account that tx has locked.
func issue(ctx context.Context, tx pgx.Tx, a Account, invitation bool, lifetime time.Duration) (Ticket, error) {
	switch {
	case lifetime < minTicketLifetime || lifetime > maxTicketLifetime:
		return Ticket{}, errors.New("--lifetime must be between 1m and 720h")
	case a.Linked():
		return Ticket{}, ErrLinked
	case a.Disabled:
		return Ticket{}, fmt.Errorf(`%w: run "users enable" first`, ErrDisabled)
	}
	t := Ticket{Account: a, Invitation: invitation, Secret: rand.Text()}
	err := tx.QueryRow(ctx, `
		INSERT INTO account_links (account, secret_hash, invitation, state, expires_at) VALUES ($1, $2, $3, 'open', now() + $4::interval)
		ON CONFLICT (account) DO UPDATE SET secret_hash = $2, invitation = $3, state = 'open', expires_at = excluded.expires_at
		RETURNING expires_at`, a.ID, hashSecret(t.Secret), invitation, lifetime).Scan(&t.Expires)
	return t, err
}

// Ticket returns the ticket with that secret if it can be redeemed, and spends
// nothing. The caller limits the rate of [ErrTicketUnknown].
func (s *Store) Ticket(ctx context.Context, secret string) (Ticket, error) {
	return findTicket(ctx, s.pool, secret)
}

func findTicket(ctx context.Context, q postgres.Querier, secret string) (t Ticket, err error) {
	var state string
	var expired bool
	t.Account, err = scan(q.QueryRow(ctx, `
		SELECT `+columns+`, invitation, expires_at, state, expires_at <= clock_timestamp()
		FROM account_links JOIN accounts ON id = account WHERE secret_hash = $1`, hashSecret(secret)),
		&t.Invitation, &t.Expires, &state, &expired)
	switch {
	case errors.Is(err, ErrNotFound):
		return Ticket{}, ErrTicketUnknown
	case err != nil:
		return Ticket{}, err
	case state == "spent":
		return Ticket{}, ErrTicketSpent
	case state != "open", t.Invitation && t.Account.HasPassword: // an earlier release can set one and leave the ticket
		return Ticket{}, ErrTicketWithdrawn
	case expired:
		return Ticket{}, ErrTicketExpired
	}
	return t, nil
}

// Redeem spends a ticket, sets the password and ends the account's sessions.
// In the same transaction it removes the passkeys, and runs also if there is one. A
// [PasswordError], like any other, leaves the ticket as it was.
func (s *Store) Redeem(ctx context.Context, secret, password string, also ResetHook) (Account, error) {
	t, err := s.Ticket(ctx, secret)
	if err != nil {
		return Account{}, err
	}
	hashed, err := hashNewPassword(ctx, password)
	if err != nil {
		return Account{}, err
	}
	event := EventReset
	if t.Invitation {
		event = EventJoined
	}
	return s.change(ctx, t.Account.ID, event, t.Account.ID, func(tx pgx.Tx, a Account) error {
		// Whatever changes a ticket locks its account first, so this answer holds.
		if _, err := findTicket(ctx, tx, secret); err != nil {
			return err
		}
		if _, err := tx.Exec(ctx, `UPDATE account_links SET state = 'spent' WHERE account = $1`, a.ID); err != nil {
			return err
		}
		if err := storeHash(ctx, tx, a, hashed); err != nil {
			return err
		}
		return reclaim(ctx, tx, a.ID, also)
	})
}
