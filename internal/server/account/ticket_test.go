package account_test

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/account"
)

func asIs(*account.Profile) {}

// issued is [result] for a ticket.
func issued(t *testing.T, want error) func(account.Ticket, error) account.Ticket {
	return func(ticket account.Ticket, err error) account.Ticket {
		t.Helper()
		result(t, want)(ticket.Account, err)
		return ticket
	}
}

func TestInvitation(t *testing.T) {
	store, pool := newStore(t)
	ctx, ok := t.Context(), issued(t, nil)
	issued(t, account.ErrInvalid)(store.Invite(ctx, "no spaces", asIs, time.Hour))
	issued(t, account.ErrInvalid)(store.Invite(ctx, "new", func(p *account.Profile) { p.Email = "none" }, time.Hour))
	result(t, account.ErrNotFound)(store.ByUsername(ctx, "new"))

	first := ok(store.Invite(ctx, "New", func(p *account.Profile) { p.Name = "Kept" }, time.Hour))
	result(t, account.ErrCredentials)(store.Authenticate(ctx, "new", ""))
	second := ok(store.Invite(ctx, "new", asIs, time.Hour))
	result(t, account.ErrTicketUnknown)(store.Redeem(ctx, first.Secret, password, nil))

	var stored bool
	if err := pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM account_links l, audit_records r
		WHERE strpos(l::text || encode(secret_hash, 'escape') || r::text, $1) > 0)`, second.Secret).Scan(&stored); err != nil || stored {
		t.Errorf("the secret is stored: %t (%v)", stored, err)
	}

	// Neither failure spends the ticket.
	if _, err := store.Redeem(ctx, second.Secret, "short", nil); !errors.As(err, new(account.PasswordError)) {
		t.Errorf("a short password gave %v", err)
	}
	broken := errors.New("broken")
	result(t, broken)(store.Redeem(ctx, second.Secret, password, func(context.Context, pgx.Tx, string) error { return broken }))
	result(t, account.ErrCredentials)(store.Authenticate(ctx, "new", password))

	a := result(t, nil)(store.Redeem(ctx, second.Secret, password, nil))
	if a.ID != first.Account.ID || a.Name != "Kept" || !a.HasPassword {
		t.Errorf("joined as %+v", a)
	}
	wantEvents(t, pool, a.ID, account.EventCreated, account.EventInvited, account.EventInvited, account.EventJoined)

	// An account without a password is not for that reason free to be invited.
	if err := pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		_, err := store.TurnPasswordOff(ctx, tx, a.ID)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	issued(t, account.ErrTaken)(store.Invite(ctx, "new", asIs, time.Hour))
}

func TestHowATicketEnds(t *testing.T) {
	store, pool := newStore(t)
	ctx, ok, done := t.Context(), issued(t, nil), result(t, nil)
	exec := func(sql string) {
		t.Helper()
		if _, err := pool.Exec(ctx, sql); err != nil {
			t.Fatal(err)
		}
	}
	id := done(store.Create(ctx, "owner", password, account.Profile{})).ID

	ticket := ok(store.Reset(ctx, id, time.Hour))
	done(store.ChangePassword(ctx, "owner", password, "a thief's choice"))
	ok(store.Ticket(ctx, ticket.Secret))
	done(store.SetPassword(ctx, id, password, nil))
	issued(t, account.ErrTicketWithdrawn)(store.Ticket(ctx, ticket.Secret))

	ticket = ok(store.Reset(ctx, id, time.Hour))
	done(store.SetDisabled(ctx, id, true))
	issued(t, account.ErrDisabled)(store.Reset(ctx, id, time.Hour))
	done(store.SetDisabled(ctx, id, false))
	issued(t, account.ErrTicketWithdrawn)(store.Ticket(ctx, ticket.Secret))

	ticket = ok(store.Reset(ctx, id, time.Hour))
	exec(`UPDATE account_links SET expires_at = now()`)
	result(t, account.ErrTicketExpired)(store.Redeem(ctx, ticket.Secret, "another one", nil))
	done(store.Authenticate(ctx, "owner", password))

	// This is how an earlier release sets a password.
	ticket = ok(store.Invite(ctx, "new", asIs, time.Hour))
	exec(`UPDATE accounts SET password_hash = (SELECT password_hash FROM accounts WHERE username = 'owner') WHERE username = 'new'`)
	issued(t, account.ErrTicketWithdrawn)(store.Ticket(ctx, ticket.Secret))
	issued(t, account.ErrTaken)(store.Invite(ctx, "new", asIs, time.Hour))
	// Turning that password off does not bring the invitation back.
	if err := pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		_, err := store.TurnPasswordOff(ctx, tx, ticket.Account.ID)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	issued(t, account.ErrTicketWithdrawn)(store.Ticket(ctx, ticket.Secret))
	issued(t, account.ErrTaken)(store.Invite(ctx, "new", asIs, time.Hour))

	linked := done(store.Link(ctx, account.Identity{Issuer: "https://a.example", Subject: "1"}))
	issued(t, account.ErrLinked)(store.Reset(ctx, linked.ID, time.Hour))
}

func TestOneOfRacingRedemptionsWins(t *testing.T) {
	store, _ := newStore(t)
	ctx := t.Context()
	ticket := issued(t, nil)(store.Reset(ctx, result(t, nil)(store.Create(ctx, "owner", password, account.Profile{})).ID, time.Hour))
	var errs [4]error
	var wg sync.WaitGroup
	for i := range errs {
		wg.Go(func() { _, errs[i] = store.Redeem(ctx, ticket.Secret, password+strconv.Itoa(i), nil) })
	}
	wg.Wait()
	winners := 0
	for i, err := range errs {
		if !errors.Is(err, account.ErrTicketSpent) {
			winners++
			result(t, nil)(store.Authenticate(ctx, "owner", password+strconv.Itoa(i)))
		}
	}
	if winners != 1 {
		t.Errorf("the outcomes are %v", errs)
	}
}

func TestOnlyALiveSessionEndsTheOthers(t *testing.T) {
	store, _ := newStore(t)
	a := result(t, nil)(store.Create(t.Context(), "owner", password, account.Profile{}))
	result(t, nil)(store.EndSessions(t.Context(), a))
	result(t, account.ErrCredentials)(store.EndSessions(t.Context(), a))
}
