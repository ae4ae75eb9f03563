package commands

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/erasure"
	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/store"
)

// Users are the "users" subcommands, for kong.
type Users struct {
	account.Commands `embed:""`

	Erase erase `cmd:"" help:"Revoke a person's agents, delete their account and their data, and take their name out of the audit record."`
}

type erase struct {
	Username string               `arg:"" help:"The account's username or id."`
	Confirm  erasure.Confirmation `embed:""`
	Wait     time.Duration        `default:"10s" help:"How long to wait for the running server to cancel the person's requests at Access Servers."`
}

// Run erases a person. An id is taken even if its account is gone, for the audit
// records of requests that were in flight.
func (c *erase) Run(ctx context.Context, in io.Reader, out io.Writer, pool *pgxpool.Pool, box *secret.Box, flags *serve.Flags) error {
	accounts := account.NewStore(pool)
	person, err := accounts.ByUsername(ctx, c.Username)
	id, who := person.ID, fmt.Sprintf("the account %s (%s)", audit.Cell(person.Username), person.ID)
	if typed := account.FoldUsername(c.Username); errors.Is(err, account.ErrNotFound) && account.IsID(typed) {
		id, who = typed, "the id "+typed+", which no account has"
	} else if err != nil {
		return err
	}
	subjects, err := box.Stable(ctx, pool, consent.SubjectsSecret)
	if err != nil {
		return err
	}
	issuer, err := account.Issuer(ctx, pool, flags)
	if err != nil {
		return err
	}
	if err := c.Confirm.Ask(ctx, in, out, who); err != nil {
		return err
	}

	if person.ID != "" {
		if _, err := accounts.SetDisabled(ctx, id, true); err != nil {
			return err
		}
	}
	if err := erasure.InTx(ctx, pool, func(tx pgx.Tx) error { return cascade.Disabled(ctx, pool, tx, id) }); err != nil {
		return err
	}
	if err := c.awaitCancellations(ctx, out, store.New(pool), id); err != nil {
		return err
	}
	var redaction audit.Redaction
	if err := erasure.InTx(ctx, pool, func(tx pgx.Tx) error {
		if err := erasure.LockAccounts(ctx, tx, id); err != nil {
			return err
		}
		if err := cascade.Disabled(ctx, pool, tx, id); err != nil {
			return err
		}
		resources, err := store.New(tx).ResourcesOf(ctx, id)
		if err != nil {
			return err
		}
		// Nobody can work the keys out afterwards, so they are printed before the commit.
		if err := printKeys(out, issuer, subjects, id, resources); err != nil {
			return err
		}
		agents, err := store.New(tx).Erase(ctx, id)
		if err == nil {
			redaction, err = audit.Redact(ctx, tx, audit.Identity{IDs: []string{id}, Agents: agents})
		}
		return err
	}); err != nil {
		return fmt.Errorf("the person's access is revoked, but their data is not erased; run the command again: %w", err)
	}
	return erasure.Report(out, redaction)
}

// awaitCancellations keeps the ended requests until the running server has taken
// them, since it needs them to tell their Access Servers.
func (c *erase) awaitCancellations(ctx context.Context, out io.Writer, records store.Store, person string) error {
	for deadline := time.Now().Add(c.Wait); ; time.Sleep(100 * time.Millisecond) {
		n, err := records.CountUncancelled(ctx, person)
		if n == 0 || err != nil {
			return err
		}
		if time.Now().After(deadline) {
			_, err := fmt.Fprintf(out, "%d request(s) could not be cancelled at their Access Servers, and will expire there.\n", n)
			return err
		}
	}
}

// printKeys says what other servers call the person, which differs by resource.
func printKeys(out io.Writer, issuer aauth.ServerID, subjects consent.Subjects, person string, resources []aauth.ServerID) error {
	if len(resources) == 0 {
		return nil
	}
	var list, command strings.Builder
	for _, resource := range resources {
		key := (&token.Identity{PersonServer: issuer, Subject: subjects.Of(person, resource)}).UserKey()
		fmt.Fprintf(&list, "  %s  at %s\n", key, resource)
		fmt.Fprintf(&command, " '%s'", key)
	}
	_, err := fmt.Fprintf(out, "Other servers know them by these keys, which cannot be shown again:\n%sAt each Access Server, run:\n  accessserver users erase%s\n", &list, &command)
	return err
}
