package serve

import (
	"time"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/keyring"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/state"
)

// Stateful are the settings and commands of a service with a database.
type Stateful struct {
	Flags

	DatabaseURL          Secret        `group:"State" env:"DATABASE_URL" placeholder:"URL" help:"The service's own Postgres database. Required."`
	DatabaseDirectURL    Secret        `group:"State" name:"database-direct-url" placeholder:"URL" help:"The same database without the pooler, when --database-url is a pooler in transaction mode."`
	MigrationDatabaseURL Secret        `group:"State" name:"migration-database-url" placeholder:"URL" help:"The same database as the role that owns it. Migrations run under that role, and grant the service's own only what it needs."`
	DatabaseConnections  int32         `group:"State" placeholder:"N" help:"The most connections in a replica's pool. The default is the URL's pool_max_conns, or 16."`
	DatabaseTimeout      time.Duration `group:"State" placeholder:"DURATION" help:"How long a statement may run. The default is the URL's statement_timeout, or 10s."`
	Secret               Secret        `group:"State" placeholder:"SECRET" help:"Encrypts the stored keys; at least 32 random characters. Required outside development mode."`
	PreviousSecrets      []Secret      `group:"State" keepspaces:"" placeholder:"SECRET" help:"Other secrets that stored values may be under, during a rotation."`
	KeyRotation          time.Duration `group:"State" default:"720h" help:"How long each signing key signs; 0 rotates only on command."`
	AuditRetention       time.Duration `group:"State" placeholder:"DURATION" help:"Delete audit records older than this, such as 2160h. The default is to keep them all."`

	Keys    keyring.Commands `cmd:"" help:"Manage the signing keys."`
	Audit   audit.Commands   `cmd:"" help:"Read the audit record."`
	Migrate migrateCommand   `cmd:"" help:"Bring the database up to date, and exit."`
}

type stateful interface{ state() *Stateful }

func (s *Stateful) state() *Stateful { return s }

func (s *Stateful) checkDatabase(faults *Faults) {
	if s.DatabaseURL == "" {
		faults.Addf("database-url", "it is required; give it, or DATABASE_URL, as postgres://user:password@host:5432/database")
	} else if err := postgres.CheckURL(string(s.DatabaseURL)); err != nil {
		faults.Addf("database-url", "%v", err)
	}
	if s.DatabaseDirectURL != "" {
		if err := postgres.CheckURL(string(s.DatabaseDirectURL)); err != nil {
			faults.Addf("database-direct-url", "%v", err)
		}
	}
	if s.MigrationDatabaseURL != "" {
		if err := postgres.CheckURL(string(s.MigrationDatabaseURL)); err != nil {
			faults.Addf("migration-database-url", "%v", err)
		}
	}
	if s.AuditRetention != 0 && s.AuditRetention < minAuditRetention {
		faults.Addf("audit-retention", "give at least 1h, or 0 to keep every record")
	}
	if s.DatabaseConnections < 0 {
		faults.Addf("database-connections", "give at least 1")
	}
	if s.DatabaseTimeout != 0 && s.DatabaseTimeout < time.Millisecond {
		faults.Addf("database-timeout", "give at least 1ms")
	}
}

func (s *Stateful) checkSecrets(faults *Faults) {
	if s.KeyRotation != 0 && s.KeyRotation < state.MinKeyRotation {
		faults.Addf("key-rotation", "give at least 1h, or 0 to rotate only on command")
	}
	if s.Dev {
		return
	}
	if s.Secret == "" {
		faults.Addf("secret", "it is required outside development mode; %s", state.MakeSecret)
	} else if err := state.CheckSecret(string(s.Secret)); err != nil {
		faults.Addf("secret", "%v", err)
	}
	if err := state.CheckPreviousSecrets(s.previousSecrets()); err != nil {
		faults.Addf("previous-secrets", "%v", err)
	}
}

func (s *Stateful) previousSecrets() (previous []string) {
	for _, p := range s.PreviousSecrets {
		previous = append(previous, string(p))
	}
	return previous
}
