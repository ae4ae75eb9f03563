package postgres

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

const readWrite = "SELECT, INSERT, UPDATE, DELETE"

// A Privilege is all that a service may do with one object, in the words of GRANT.
type Privilege struct{ Allow, On string }

// Roles are the two roles of a database: the owner, which migrates it, and the
// service's, which only reads and writes rows.
type Roles struct {
	owner           *pgxpool.Pool
	service, schema string // quoted
}

// The first way in which the connected role could get past its privileges.
const overreachSQL = `SELECT CASE
	WHEN pg_has_role($1::name, 'MEMBER') THEN 'is the migrating role, a member of it, or a superuser'
	WHEN EXISTS (SELECT FROM pg_roles WHERE pg_has_role(oid, 'MEMBER') AND (rolsuper OR rolcreaterole
		OR rolname IN ('pg_write_all_data', 'pg_write_server_files', 'pg_execute_server_program')))
		THEN 'can create roles, or write to any table'
	WHEN (SELECT pg_has_role(datdba, 'MEMBER') FROM pg_database WHERE datname = current_database()) THEN 'owns the database'
	WHEN current_schema() IS DISTINCT FROM $2::name THEN 'does not use the schema that the migrating role does'
	WHEN EXISTS (SELECT FROM pg_class WHERE relnamespace = n AND pg_has_role(relowner, 'MEMBER'))
		OR EXISTS (SELECT FROM pg_proc WHERE pronamespace = n AND pg_has_role(proowner, 'MEMBER')) THEN 'owns tables or functions'
	WHEN has_database_privilege(current_database(), 'CREATE') THEN 'has CREATE on the database'
	WHEN has_schema_privilege(n, 'CREATE') THEN 'has CREATE on the schema, itself or through PUBLIC'
	ELSE '' END, current_user
	FROM (SELECT (SELECT oid FROM pg_namespace WHERE nspname = $2::name) AS n) AS ours`

// SeparateRoles makes sure that two pools reach one database, and that the
// service's role cannot do what the owner does.
func SeparateRoles(ctx context.Context, owner, service *pgxpool.Pool) (Roles, error) {
	if err := checkDirect(ctx, setupOf(service).sessions.ConnConfig, setupOf(owner).sessions.ConnConfig); err != nil {
		return Roles{}, err
	}
	var ownerRole, schema, serviceRole, overreach string
	if err := owner.QueryRow(ctx, `SELECT current_user, coalesce(current_schema(), '')`).Scan(&ownerRole, &schema); err != nil {
		return Roles{}, err
	}
	if schema == "" {
		return Roles{}, errors.New("its role has no schema to make tables in")
	}
	if err := service.QueryRow(ctx, overreachSQL, ownerRole, schema).Scan(&overreach, &serviceRole); err != nil {
		return Roles{}, err
	}
	if overreach != "" {
		return Roles{}, fmt.Errorf("the service's role %q %s", serviceRole, overreach)
	}
	return Roles{owner: owner, service: pgx.Identifier{serviceRole}.Sanitize(), schema: pgx.Identifier{schema}.Sanitize()}, nil
}

// Grant lets the service read and write the owner's tables, those yet to be
// made too, but only read the schema's versions. For the objects in exceptions
// it gets what they say. Whatever else it had on any of them is taken away.
func (r Roles) Grant(ctx context.Context, exceptions []Privilege) error {
	return WithMigrationLock(ctx, r.owner, func(sessions *pgxpool.Pool) error {
		rows, _ := sessions.Query(ctx, `SELECT CASE
				WHEN relkind = 'S' THEN 'USAGE'
				WHEN relname ~ '^schema_version_|^river_migration$' THEN 'SELECT'
				ELSE $1 END,
				CASE relkind WHEN 'S' THEN 'SEQUENCE ' ELSE 'TABLE ' END || oid::regclass::text
			FROM pg_class WHERE relnamespace = $2::text::regnamespace AND relkind IN ('r', 'p', 'S') AND pg_has_role(relowner, 'USAGE')`,
			readWrite, r.schema)
		privileges, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Privilege])
		if err != nil {
			return err
		}
		// A migration may add a trigger that writes to a new table, which running
		// replicas must be able to do from that moment.
		var sql strings.Builder
		fmt.Fprintf(&sql, `ALTER DEFAULT PRIVILEGES IN SCHEMA %[1]s GRANT %[3]s ON TABLES TO %[2]s;
			ALTER DEFAULT PRIVILEGES IN SCHEMA %[1]s GRANT USAGE ON SEQUENCES TO %[2]s;`, r.schema, r.service, readWrite)
		for _, p := range append(privileges, exceptions...) {
			fmt.Fprintf(&sql, `REVOKE ALL ON %s FROM PUBLIC, %s;`, p.On, r.service)
			if p.Allow != "" {
				fmt.Fprintf(&sql, `GRANT %s ON %s TO %s;`, p.Allow, p.On, r.service)
			}
		}
		// Statements sent together are one transaction.
		if _, err := sessions.Exec(ctx, sql.String()); err != nil {
			return fmt.Errorf("granting privileges to %s: %w", r.service, err)
		}
		return nil
	})
}
