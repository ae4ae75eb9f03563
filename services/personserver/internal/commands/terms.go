package commands

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/store"
)

// titled leads with an agent's name, if it has one.
func titled(b consent.Binding) string {
	if b.Name == "" {
		return b.Agent.String()
	}
	return fmt.Sprintf("%s (%s)", audit.Cell(b.Name), b.Agent)
}

type renameAgent struct {
	agentName
	Name string `arg:"" help:"What its person's pages call it. An empty one removes the name."`
}

func (c renameAgent) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	name, err := consent.ParseName(c.Name)
	if err != nil {
		return err
	}
	b, err := c.binding(ctx, pool)
	if err != nil {
		return err
	}
	if err := store.New(pool).Rename(ctx, audit.Operator, b, name); err != nil {
		return err
	}
	_, err = fmt.Fprintln(out, "Done.")
	return err
}

type pauseAgent struct {
	Agent    aauth.AgentID  `arg:"" optional:"" help:"The agent's identifier, such as aauth:name@provider.example."`
	Provider aauth.ServerID `placeholder:"URL" help:"The agent's provider. The default is https:// and the identifier's domain."`
	User     string         `help:"Instead of one agent, pause all of this person's."`
	reporting
}

func (c pauseAgent) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	if c.Agent.IsZero() == (c.User == "") || c.User != "" && !c.Provider.IsZero() {
		return errors.New("name one agent, or give only --user")
	}
	if c.User != "" {
		person, err := account.NewStore(pool).ByUsername(ctx, c.User)
		if err != nil {
			return err
		}
		return c.revoke(ctx, out, pool, func(v cascade.Revoker) (string, error) { return v.PauseAll(ctx, audit.Operator, person.ID) })
	}
	b, err := agentName{c.Agent, c.Provider}.binding(ctx, pool)
	if err != nil {
		return err
	}
	return c.revoke(ctx, out, pool, func(v cascade.Revoker) (string, error) { return v.Pause(ctx, audit.Operator, b) })
}

type resumeAgent struct{ agentName }

func (c resumeAgent) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	b, err := c.binding(ctx, pool)
	if err != nil {
		return err
	}
	if err := (cascade.Revoker{Pool: pool}).Resume(ctx, audit.Operator, b); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "%s may ask again.\n", titled(b))
	return err
}
