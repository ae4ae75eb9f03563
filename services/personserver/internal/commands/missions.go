package commands

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/store"
)

// Missions are the "missions" subcommands, for kong.
type Missions struct {
	List   listMissions  `cmd:"" help:"List a person's missions."`
	Revoke revokeMission `cmd:"" help:"End a mission, and revoke its tokens."`
}

type listMissions struct {
	User string `required:"" help:"The person."`
}

func (c listMissions) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	person, err := account.NewStore(pool).ByUsername(ctx, c.User)
	if err != nil {
		return err
	}
	read := func(w store.Window) ([]store.Mission, error) { return store.New(pool).Missions(ctx, person.ID, w) }
	return table(out, "S256\tAGENT\tSTATE\tAPPROVED\tEXPIRES\tNAME", read, func(m store.Mission) []string {
		return []string{m.S256, m.Owner.Agent.String(), cmp.Or(m.Termination(time.Now()), "active"), timeCell(m.Terms.ApprovedAt), timeCell(m.Expires), m.Owner.Name}
	})
}

type revokeMission struct {
	S256 string `arg:"" name:"s256" help:"The mission's identifier. Put -- before one that starts with a hyphen."`
	reporting
}

func (c revokeMission) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	m, err := store.New(pool).AnyMission(ctx, c.S256)
	if err == nil {
		err = c.revoke(ctx, out, pool, func(v cascade.Revoker) (string, error) {
			return v.Mission(ctx, audit.Operator, m, consent.Administrative, &store.Change{})
		})
	}
	switch {
	case errors.Is(err, store.ErrNotFound):
		return errors.New("there is no such mission; see \"missions list\"")
	case errors.Is(err, store.ErrConflict):
		return errors.New("the mission has ended already")
	}
	return err
}
