// Package erase is the Access Server's "users erase". See package erasure for its steps.
package erase

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/erasure"
	"aauth.example/stack/services/accessserver/internal/consent"
)

// Command is the subcommand, for kong.
type Command struct {
	Names   []string             `arg:"" name:"name" help:"One person's names: the username or id of an account or a Keycloak user, or keys as PERSON_SERVER|SUB."`
	Confirm erasure.Confirmation `embed:""`
}

// Run implements the command.
func (c *Command) Run(ctx context.Context, in io.Reader, out io.Writer, pool *pgxpool.Pool) error {
	p := &person{keys: []string{}, users: []string{}} // a nil list would be NULL
	for _, name := range c.Names {
		if err := p.add(ctx, pool, name); err != nil {
			return err
		}
	}
	if err := p.followLinks(ctx, pool); err != nil {
		return err
	}
	accounts, err := p.accounts(ctx, pool)
	if err != nil {
		return err
	}
	store, err := accessstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	if err := c.Confirm.Ask(ctx, in, out, p.lines...); err != nil {
		return err
	}

	for _, id := range accounts {
		if _, err := account.NewStore(pool).SetDisabled(ctx, id, true); err != nil {
			return err
		}
	}
	if err := erasure.InTx(ctx, pool, func(tx pgx.Tx) error { return p.revoke(ctx, store, tx) }); err != nil {
		return err
	}
	var redaction audit.Redaction
	if err := erasure.InTx(ctx, pool, func(tx pgx.Tx) (err error) {
		if err := erasure.LockAccounts(ctx, tx, accounts...); err != nil {
			return err
		}
		if err := p.followLinks(ctx, tx); err != nil { // for one made meanwhile
			return err
		}
		if err := p.revoke(ctx, store, tx); err != nil {
			return err
		}
		redaction, err = p.remove(ctx, tx, accounts)
		return err
	}); err != nil {
		return fmt.Errorf("the person's access is revoked, but their data is not erased; run the command again: %w", err)
	}
	return erasure.Report(out, redaction)
}

// revoke takes back every consent and token, and lets the person have no other until tx ends.
func (p *person) revoke(ctx context.Context, store *accessstore.Store, tx pgx.Tx) error {
	if err := accessstore.LockPeople(ctx, tx, p.keys); err != nil {
		return err
	}
	if err := consent.RevokeAll(ctx, store, tx, p.keys); err != nil {
		return err
	}
	return store.RevokePeople(ctx, tx, p.keys)
}

func (p *person) remove(ctx context.Context, tx pgx.Tx, accounts []string) (none audit.Redaction, err error) {
	who := audit.Identity{IDs: slices.Concat(p.keys, p.users)}
	if who.Agents, err = p.agents(ctx, tx); err != nil {
		return none, err
	}
	requests, err := accessstore.EraseRequests(ctx, tx, p.keys, who.Agents)
	if err != nil {
		return none, err
	}
	var b pgx.Batch
	for _, user := range p.users {
		accessstore.QueueEraseActor(&b, user)
	}
	b.Queue(`DELETE FROM approval_needs WHERE request = ANY ($1) OR account_id = ANY ($2)`, requests, accounts)
	b.Queue(`DELETE FROM profile_reads WHERE account_id = ANY ($1)`, accounts)
	consent.QueueErase(&b, p.keys, p.users)
	erasure.QueueDocuments(&b, "access_documents", p.keys...)
	erasure.QueueSessions(&b, p.users...)
	erasure.QueueAccounts(&b, accounts...)
	if err := tx.SendBatch(ctx, &b).Close(); err != nil {
		return none, err
	}
	return audit.Redact(ctx, tx, who)
}
