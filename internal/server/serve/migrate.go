package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/migrations"
)

const (
	issuerSet         = "issuer"
	minAuditRetention = time.Hour
)

type migrateCommand struct {
	ShortestAuditRetention *time.Duration `placeholder:"DURATION" help:"Have the database refuse an --audit-retention below this, from now on. It starts at 720h."`
}

func (c *migrateCommand) Run(ctx context.Context, in *invocation, out io.Writer) error {
	shortest := c.ShortestAuditRetention
	if shortest != nil && *shortest < minAuditRetention {
		return errors.New("--shortest-audit-retention: give at least 1h")
	}
	if _, err := in.openPool(ctx); err != nil {
		return err
	}
	if _, err := revoke.OpenOutbox(ctx, in.pool); err != nil {
		return in.needsOwner(err)
	}
	if shortest != nil {
		owner, err := in.openOwner(ctx)
		if err != nil {
			return err
		}
		if err := audit.SetShortestRetention(ctx, owner, *shortest); err != nil {
			return in.needsOwner(err)
		}
	}
	_, err := fmt.Fprintln(out, "The database is up to date.")
	return err
}

// openOwner returns the pool that migrates, which may be the service's own.
func (in *invocation) openOwner(ctx context.Context) (_ *pgxpool.Pool, err error) {
	url := string(in.state().MigrationDatabaseURL)
	if url == "" {
		return in.pool, nil
	}
	if in.owner == nil {
		if in.owner, err = postgres.Open(ctx, url); err != nil {
			in.faults.Addf("migration-database-url", "%v; give the owner's URL of the same database, at Postgres itself", err)
		}
	}
	return in.owner, in.faults.err()
}

func (in *invocation) closeOwner() {
	if in.owner != nil {
		in.owner.Close()
		in.owner = nil
	}
}

// migrate brings the service's tables up to date. Where they already are, it
// needs no right to change them.
func (in *invocation) migrate(ctx context.Context) error {
	if in.state().MigrationDatabaseURL != "" {
		return in.migrateAsOwner(ctx)
	}
	if err := in.claimDatabase(ctx, in.pool); err != nil {
		return err
	}
	return postgres.Migrate(ctx, in.pool, append(migrations.WithCommon(issuerSet), in.program.Migrations...)...)
}

func (in *invocation) migrateAsOwner(ctx context.Context) error {
	owner, err := in.openOwner(ctx)
	if err != nil {
		return err
	}
	defer in.closeOwner()
	roles, err := postgres.SeparateRoles(ctx, owner, in.pool)
	if err != nil {
		in.faults.Addf("migration-database-url", `%v; see "Two roles" in docs/postgres.md`, err)
		return in.faults.err()
	}
	if err := in.claimDatabase(ctx, owner); err != nil {
		return err
	}
	if err := postgres.Migrate(ctx, owner, migrations.WithCommon(issuerSet)...); err != nil {
		return err
	}
	// Replicas that are running must be able to use each new table at once.
	if err := roles.Grant(ctx, audit.Privileges()); err != nil {
		return err
	}
	if err := postgres.Migrate(ctx, owner, in.program.Migrations...); err != nil {
		return err
	}
	if _, err := revoke.OpenOutbox(ctx, owner); err != nil {
		return err
	}
	return roles.Grant(ctx, audit.Privileges())
}

// needsOwner says what to do about a change that the database refused.
func (in *invocation) needsOwner(err error) error {
	if !postgres.IsDenied(err) {
		return err
	}
	in.faults.Addf("migration-database-url", "%v; run `%s migrate` with this set to the URL of the role that owns the database and its tables", err, in.program.Name)
	return in.faults.err()
}

// startRetention refuses a retention that the database would refuse at each sweep.
func (in *invocation) startRetention(ctx context.Context, svc *Service) error {
	keep := in.state().AuditRetention
	if keep == 0 {
		return nil
	}
	shortest, err := audit.ShortestRetention(ctx, in.pool)
	if err != nil {
		return err
	}
	if keep < shortest {
		in.faults.Addf("audit-retention", "this database keeps audit records for at least %s; give that or more, or first run `%s migrate --shortest-audit-retention %s`",
			shortest, in.program.Name, keep)
		return in.faults.err()
	}
	svc.Go(func(ctx context.Context) { audit.RunSweeper(ctx, in.pool, in.log, keep) })
	return nil
}
