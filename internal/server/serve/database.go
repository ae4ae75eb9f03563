package serve

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
)

// connect opens the pool, and lays a failure at the flag that can mend it.
func (in *invocation) connect(ctx context.Context) (*pgxpool.Pool, error) {
	s := in.state()
	pool, err := postgres.OpenWith(ctx, string(s.DatabaseURL), postgres.Options{
		DirectURL: string(s.DatabaseDirectURL), MaxConns: s.DatabaseConnections, StatementTimeout: s.DatabaseTimeout,
	})
	if err == nil {
		return pool, nil
	}
	flag, advice := "database-url", "check the URL, and that Postgres is running"
	_, direct := errors.AsType[postgres.DirectError](err)
	if direct {
		flag = "database-direct-url"
	}
	switch {
	case errors.Is(err, postgres.ErrReadOnly):
		advice = "name the primary, or list every node, as in postgres://user:password@one,two/database"
	case direct:
		advice = "give the URL of the same database at Postgres itself"
	case errors.Is(err, postgres.ErrTransactionMode):
		advice = "also give --database-direct-url, which reaches Postgres without the pooler, or use session mode"
	}
	in.faults.Addf(flag, "%v; %s", err, advice)
	return nil, in.faults.err()
}

// claimDatabase keeps two services off one database, as a DATABASE_URL that
// both inherit would put them: each would sign with the other's keys.
func (in *invocation) claimDatabase(ctx context.Context, pool *pgxpool.Pool) error {
	if err := postgres.Migrate(ctx, pool, "serve"); err != nil {
		return err
	}
	var owner string
	if err := pool.QueryRow(ctx, `INSERT INTO database_owner (service) VALUES ($1)
		ON CONFLICT (only_row) DO UPDATE SET only_row = true RETURNING service`, in.program.Name).Scan(&owner); err != nil {
		return err
	}
	if owner != in.program.Name {
		in.faults.Addf("database-url", "that database belongs to %q; give each service a database of its own", owner)
	}
	return in.faults.err()
}

// checkIssuer records the first issuer, and warns at every start under another.
func (in *invocation) checkIssuer(ctx context.Context, issuer aauth.ServerID) error {
	var recorded string
	if err := in.pool.QueryRow(ctx, `INSERT INTO database_issuer (issuer) VALUES ($1)
		ON CONFLICT (only_row) DO UPDATE SET only_row = true RETURNING issuer`, issuer.String()).Scan(&recorded); err != nil {
		return fmt.Errorf("recording the issuer: %w", err)
	}
	if recorded != issuer.String() {
		in.log.Warn("THE ISSUER HAS CHANGED: to other parties this is a new server. Its subjects are strangers to them, "+
			"the tokens that it issued stop working, and their trust lists name the old issuer. "+
			"Set --issuer back or, if the change is meant, run DELETE FROM database_issuer in its database",
			"recorded_issuer", recorded, "issuer", issuer.String())
	}
	return nil
}

func (in *invocation) warnOfUnverifiedTLS() {
	s := in.state()
	if s.Dev {
		return
	}
	for flag, url := range map[string]Secret{
		"--database-url": s.DatabaseURL, "--database-direct-url": s.DatabaseDirectURL,
		"--migration-database-url": s.MigrationDatabaseURL,
	} {
		if url == "" {
			continue
		}
		if host := postgres.UnverifiedHost(string(url)); host != "" {
			in.log.Warn("the database is reached without verified TLS, so the network can read or change its data; "+
				"add sslmode=verify-full and sslrootcert=FILE to the URL", "setting", flag, "host", host)
		}
	}
}
