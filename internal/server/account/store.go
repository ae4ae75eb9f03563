package account

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// The audit events of this package. A record's Person is the account's ID.
const (
	EventCreated         audit.Event = "account.created"
	EventUpdated         audit.Event = "account.updated"
	EventPasswordChanged audit.Event = "account.password_changed"
	EventPasswordOff     audit.Event = "account.password_off"
	EventInvited         audit.Event = "account.invited"
	EventJoined          audit.Event = "account.joined"
	EventResetOffered    audit.Event = "account.reset_offered"
	EventReset           audit.Event = "account.reset"
	EventSessionsEnded   audit.Event = "account.sessions_ended"
	EventDisabled        audit.Event = "account.disabled"
	EventEnabled         audit.Event = "account.enabled"
)

// Store holds the accounts of one service. Each change commits together with
// its audit record. A database that is away is aauth.ErrUnavailable.
type Store struct {
	pool *pgxpool.Pool
}

// NewStore returns the store on a database that has [MigrationSets].
func NewStore(pool *pgxpool.Pool) *Store { return &Store{pool: pool} }

const columns = `id::text, username, email, name, tenant, roles, groups, disabled,
	coalesce(oidc_issuer, ''), coalesce(oidc_subject, ''), epoch, created_at,
	coalesce(password_hash <> '` + noPassword + `', false)`

// scan reads columns, and then any that a query added.
func scan(row pgx.Row, more ...any) (Account, error) {
	var a Account
	err := row.Scan(append([]any{
		&a.ID, &a.Username, &a.Email, &a.Name, &a.Tenant, &a.Roles, &a.Groups, &a.Disabled,
		&a.Issuer, &a.Subject, &a.Epoch, &a.CreatedAt, &a.HasPassword,
	}, more...)...)
	if errors.Is(err, pgx.ErrNoRows) {
		return Account{}, ErrNotFound
	}
	return a, postgres.Translate(err)
}

func (s *Store) query(ctx context.Context, rest string, args ...any) ([]Account, error) {
	rows, _ := s.pool.Query(ctx, `SELECT `+columns+` FROM accounts `+rest, args...) // CollectRows reports the error
	all, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (Account, error) { return scan(row) })
	return all, postgres.Translate(err)
}

// ByID returns an account, disabled or not.
func (s *Store) ByID(ctx context.Context, id string) (Account, error) {
	return byID(ctx, s.pool, id, "")
}

func byID(ctx context.Context, q postgres.Querier, id, lock string) (Account, error) {
	if !uuid.MatchString(id) {
		return Account{}, ErrNotFound
	}
	return scan(q.QueryRow(ctx, `SELECT `+columns+` FROM accounts WHERE id = $1 `+lock, id))
}

// ByUsername returns the account that an operator means, disabled or not. It
// takes an ID too, which is the only way to name one of several linked
// accounts that share a username.
func (s *Store) ByUsername(ctx context.Context, username string) (Account, error) {
	if username = FoldUsername(username); uuid.MatchString(username) {
		return s.ByID(ctx, username)
	}
	found, err := s.query(ctx, `WHERE username = $1 LIMIT 2`, username)
	switch {
	case err != nil:
		return Account{}, err
	case len(found) == 0:
		return Account{}, fmt.Errorf("%w: %q", ErrNotFound, username)
	case len(found) > 1:
		return Account{}, fmt.Errorf("several accounts are called %q: give the id that \"users list\" shows", username)
	}
	return found[0], nil
}

// List returns every account, by username.
func (s *Store) List(ctx context.Context) ([]Account, error) {
	return s.query(ctx, `ORDER BY username, id`)
}

// Create adds a local account for an operator.
func (s *Store) Create(ctx context.Context, username, password string, p Profile) (Account, error) {
	username = FoldUsername(username)
	p, err := p.cleaned()
	if err := errors.Join(checkUsername(username), err, checkPassword(password)); err != nil {
		return Account{}, err
	}
	return s.insert(ctx, username, password, p, false)
}

func (s *Store) insert(ctx context.Context, username, password string, p Profile, demo bool) (a Account, err error) {
	hashed, err := hashPassword(ctx, password)
	if err != nil {
		return Account{}, err
	}
	err = postgres.InTx(ctx, s.pool, func(tx pgx.Tx) error {
		a, err = scan(tx.QueryRow(ctx, `
			INSERT INTO accounts (username, password_hash, email, name, tenant, roles, groups, demo)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING `+columns,
			username, hashed, p.Email, p.Name, p.Tenant, p.Roles, p.Groups, demo))
		if err != nil {
			return err
		}
		return record(ctx, tx, EventCreated, audit.Operator, a)
	})
	if postgres.IsUniqueViolation(err) {
		return Account{}, fmt.Errorf("%w: %q", ErrTaken, username)
	}
	return a, err
}

// Update changes the profile of a local account for an operator.
func (s *Store) Update(ctx context.Context, id string, edit func(*Profile)) (Account, error) {
	return s.change(ctx, id, EventUpdated, audit.Operator, func(tx pgx.Tx, a Account) error {
		if a.Linked() {
			return ErrLinked
		}
		edit(&a.Profile)
		p, err := a.cleaned()
		if err != nil {
			return err
		}
		return setProfile(ctx, tx, id, a.Username, p)
	})
}

func setProfile(ctx context.Context, tx pgx.Tx, id, username string, p Profile) error {
	_, err := tx.Exec(ctx, `
		UPDATE accounts SET username = $2, email = $3, name = $4, tenant = $5, roles = $6, groups = $7
		WHERE id = $1`, id, username, p.Email, p.Name, p.Tenant, p.Roles, p.Groups)
	return err
}

// A Hook is a service's own part of a change to an account, which tx commits.
type Hook func(ctx context.Context, pool *pgxpool.Pool, tx pgx.Tx, accountID string) error

// SetDisabled disables or enables an account for an operator. Disabling ends
// its sessions, and enabling does not bring them back.
func (s *Store) SetDisabled(ctx context.Context, id string, disabled bool) (Account, error) {
	return s.updateDisabled(ctx, id, disabled, nil)
}

// updateDisabled runs also, if there is one, in the same transaction.
func (s *Store) updateDisabled(ctx context.Context, id string, disabled bool, also Hook) (Account, error) {
	event := EventEnabled
	if disabled {
		event = EventDisabled
	}
	return s.change(ctx, id, event, audit.Operator, func(tx pgx.Tx, _ Account) error {
		_, err := tx.Exec(ctx, `UPDATE accounts SET disabled = $2, epoch = epoch + $2::boolean::int WHERE id = $1`, id, disabled)
		if err == nil && also != nil {
			err = also(ctx, s.pool, tx, id)
		}
		return err
	})
}

// EndSessions ends all of a person's sessions at their wish. It returns
// [ErrCredentials] if they have been ended since the account was read.
func (s *Store) EndSessions(ctx context.Context, known Account) (Account, error) {
	return s.change(ctx, known.ID, EventSessionsEnded, known.ID, func(tx pgx.Tx, a Account) error {
		if a.Epoch != known.Epoch {
			return ErrCredentials
		}
		_, err := tx.Exec(ctx, `UPDATE accounts SET epoch = epoch + 1 WHERE id = $1`, a.ID)
		return err
	})
}

// change applies a change to a locked account, and records it.
func (s *Store) change(ctx context.Context, id string, event audit.Event, actor string, apply func(pgx.Tx, Account) error) (a Account, err error) {
	err = postgres.InTx(ctx, s.pool, func(tx pgx.Tx) error {
		a, err = changeIn(ctx, tx, id, event, actor, apply)
		return err
	})
	return a, err
}

func changeIn(ctx context.Context, tx pgx.Tx, id string, event audit.Event, actor string, apply func(pgx.Tx, Account) error) (Account, error) {
	a, err := byID(ctx, tx, id, "FOR NO KEY UPDATE")
	if err != nil {
		return Account{}, err
	}
	if err := apply(tx, a); err != nil {
		return Account{}, err
	}
	if a, err = byID(ctx, tx, id, ""); err != nil {
		return Account{}, err
	}
	return a, record(ctx, tx, event, actor, a)
}

func record(ctx context.Context, tx pgx.Tx, event audit.Event, actor string, a Account) error {
	detail := map[string]string{"username": a.Username}
	if event == EventCreated || event == EventUpdated {
		detail["tenant"] = a.Tenant
		detail["roles"] = strings.Join(a.Roles, ", ")
		detail["groups"] = strings.Join(a.Groups, ", ")
	}
	return audit.Write(ctx, tx, audit.Record{Event: event, Actor: actor, Person: a.ID, Detail: detail})
}
