package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

// leftEmpty says why a recording has no row in a table.
var leftEmpty = map[string]string{
	"audit_passes":         "no row of it is ever committed",
	"stub_claims":          "only release 1 writes it, and its recording has a row",
	"revocation_polls":     "a row lasts only while a recipient is slow to answer",
	"river_leader":         "the job queue's own, and emptied when a server stops",
	"river_notification":   "the job queue's own, and not used on Postgres",
	"keycloak_links":       "needs Keycloak, which `make test` does without",
	"keycloak_sessions":    "needs Keycloak",
	"keycloak_grants":      "needs Keycloak",
	"keycloak_revocations": "needs Keycloak",
}

func (r *release) eachDatabase(t *testing.T, do func(service stack.Service, conn *pgx.Conn, file string)) {
	for _, service := range r.services {
		conn := expect.Value(pgx.Connect(t.Context(), r.Process(service).DatabaseURL))(t)
		do(service, conn, filepath.Join(r.dir, string(service)+".sql"))
		expect.NoError(t, conn.Close(t.Context()))
	}
}

type table struct {
	Name    string
	Columns string
	Times   []string // the columns that hold one
}

func tablesOf(t *testing.T, conn *pgx.Conn) []table {
	rows, _ := conn.Query(t.Context(), `
		SELECT relname::text, string_agg(attname, ' ' ORDER BY attname), array_agg(attname::text) FILTER (WHERE atttypid = 'timestamptz'::regtype AND attgenerated = '')
		FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
		WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace GROUP BY relname`)
	return expect.Value(pgx.CollectRows(rows, pgx.RowToStructByPos[table]))(t)
}

// checkEveryTableIsUsed counts a table that several services share once, since
// one migration and one store are behind it.
func (r *release) checkEveryTableIsUsed(t *testing.T) {
	type shape struct{ name, columns string }
	filled := map[shape]bool{}
	r.eachDatabase(t, func(_ stack.Service, conn *pgx.Conn, _ string) {
		for _, table := range tablesOf(t, conn) {
			var hasRows bool
			expect.NoError(t, conn.QueryRow(t.Context(), `SELECT EXISTS (SELECT FROM `+pgx.Identifier{table.Name}.Sanitize()+`)`).Scan(&hasRows))
			key := shape{table.Name, table.Columns}
			filled[key] = filled[key] || hasRows
		}
	})
	for table, hasRows := range filled {
		switch reason := leftEmpty[table.name]; {
		case !hasRows && reason == "":
			t.Errorf("the table %s is empty: add a feature that fills it, or a reason to leftEmpty", table.name)
		case hasRows && reason != "":
			t.Errorf("the table %s has rows: take it out of leftEmpty", table.name)
		}
	}
}

func (r *release) dump(t *testing.T) {
	server, _ := pgtest.Private(t)
	temporary := filepath.Dir(t.TempDir())
	r.eachDatabase(t, func(service stack.Service, _ *pgx.Conn, file string) {
		dump := expect.Value(exec.Command(filepath.Join(server.BinDir(), "pg_dump"), "--inserts", "--no-owner", r.Process(service).DatabaseURL).Output())(t)
		dump = regexp.MustCompile(`(?m)^(--.*|\\.*|)\n`).ReplaceAll(dump, nil) // comments, and commands that only psql knows
		dump = bytes.ReplaceAll(dump, []byte(temporary), []byte("/etc/aauth")) // in the audit record
		expect.NoError(t, os.WriteFile(file, dump, 0o644))
	})
}

// restore loads the dumps, and moves their times on as if they had just been
// made. Times inside a body or a sealed value stay, so no test may rest on those.
func (r *release) restore(t *testing.T, recordedAt time.Time) {
	r.eachDatabase(t, func(service stack.Service, conn *pgx.Conn, file string) {
		expect.Value(conn.Exec(t.Context(), string(expect.Value(os.ReadFile(file))(t))+"RESET search_path"))(t)
		if recordedAt.IsZero() { // release 1: keep the sweeper off its stored request
			if service == stack.PersonServer {
				expect.Value(conn.Exec(t.Context(), `UPDATE requests SET expires_at = now() + '1h'`))(t)
			}
			return
		}
		// Less ten minutes, which end the leases and delays that were running.
		shift, batch := max(time.Since(recordedAt)-10*time.Minute, 0), &pgx.Batch{}
		for _, table := range tablesOf(t, conn) {
			for _, column := range table.Times {
				if table.Name != "audit_records" { // which refuses
					batch.Queue(fmt.Sprintf(`UPDATE %s SET %[2]s = %[2]s + $1::interval`, pgx.Identifier{table.Name}.Sanitize(), pgx.Identifier{column}.Sanitize()), shift)
				}
			}
		}
		expect.NoError(t, conn.SendBatch(t.Context(), batch).Close())
	})
}

// atAccessServer returns the one value that a query finds there.
func (r *release) atAccessServer(t *testing.T, query string) (value string) {
	conn := expect.Value(pgx.Connect(t.Context(), r.Process(stack.AccessServer).DatabaseURL))(t)
	defer conn.Close(t.Context())
	expect.NoError(t, conn.QueryRow(t.Context(), query).Scan(&value))
	return value
}
