package account

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/alecthomas/kong"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
)

type inviteCommand struct {
	Username string        `arg:"" help:"The name to sign in with."`
	Profile  profileFlags  `embed:""`
	Lifetime time.Duration `default:"72h" help:"How long the link works."`
}

// Run implements the command.
func (c *inviteCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer, flags *serve.Flags, line *kong.Context) error {
	issuer, err := ticketIssuer(ctx, pool, flags, line)
	if err != nil {
		return err
	}
	t, err := NewStore(pool).Invite(ctx, c.Username, c.Profile.apply, c.Lifetime)
	if err != nil {
		return err
	}
	return printTicket(out, "Invited", issuer, t)
}

type resetCommand struct {
	Target   target        `embed:""`
	Lifetime time.Duration `default:"1h" help:"How long the link works."`
}

// Run implements the command.
func (c *resetCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer, flags *serve.Flags, line *kong.Context) error {
	issuer, err := ticketIssuer(ctx, pool, flags, line)
	if err != nil {
		return err
	}
	store := NewStore(pool)
	a, err := store.ByUsername(ctx, c.Target.Username)
	if err != nil {
		return err
	}
	t, err := store.Reset(ctx, a.ID, c.Lifetime)
	if err != nil {
		return err
	}
	return printTicket(out, "Made a reset link for", issuer, t)
}

// ticketIssuer returns the server at which a ticket can be redeemed.
func ticketIssuer(ctx context.Context, pool *pgxpool.Pool, flags *serve.Flags, line *kong.Context) (issuer string, err error) {
	for _, flag := range line.Flags() {
		if flag.Name == "oidc-issuer" && !flag.Target.IsZero() {
			return "", errors.New("with --oidc-issuer people sign in at that provider, so invite them or reset their password there")
		}
	}
	id, err := Issuer(ctx, pool, flags)
	return id.String(), err
}

// Issuer returns the server's identifier to a command, which need not be given --issuer.
func Issuer(ctx context.Context, pool *pgxpool.Pool, flags *serve.Flags) (none aauth.ServerID, err error) {
	if !flags.Issuer.IsZero() {
		return flags.Issuer, nil
	}
	if err := postgres.Migrate(ctx, pool, "issuer"); err != nil {
		return none, err
	}
	var issuer string
	err = pool.QueryRow(ctx, `SELECT issuer FROM database_issuer`).Scan(&issuer)
	if errors.Is(err, pgx.ErrNoRows) {
		return none, errors.New("the command needs this server's address, and it has never run on this database: give --issuer")
	} else if err != nil {
		return none, postgres.Translate(err)
	}
	return aauth.ParseServerID(issuer)
}

// printTicket puts the link alone on the last line, for scripts.
func printTicket(out io.Writer, done, issuer string, t Ticket) error {
	_, err := fmt.Fprintf(out, "%s %s (%s).\nSend this link to them alone. It works once, until %s:\n%s%s?%s=%s\n",
		done, audit.Cell(t.Account.Username), t.Account.ID, t.Expires.UTC().Format("2 Jan 2006, 15:04 UTC"), issuer, TicketPath, TicketParam, t.Secret)
	return err
}
