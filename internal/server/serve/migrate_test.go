package serve

import (
	"crypto/rand"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

// A roles is a database that its service's role owns, until split.
type roles struct {
	*testing.T
	admin          *pgxpool.Pool
	names          *strings.Replacer // from the manual's to this test's
	service, owner string            // URLs
}

func openPool(t *testing.T, url string) *pgxpool.Pool {
	t.Helper()
	pool, err := postgres.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

func newRoles(t *testing.T) roles {
	raw, name := pgtest.URL(t), "role_"+strings.ToLower(rand.Text())
	u, _ := url.Parse(raw)
	as := func(role string) string {
		u.User = url.UserPassword(role, "secret")
		return u.String()
	}
	r := roles{t, openPool(t, raw), strings.NewReplacer("DATABASE personserver", "DATABASE "+u.Path[1:], "personserver", name), as(name), as(name + "_owner")}
	r.exec(`CREATE ROLE personserver LOGIN PASSWORD 'secret'; ALTER DATABASE personserver OWNER TO personserver; REVOKE ALL ON DATABASE personserver FROM PUBLIC`)
	return r
}

func (r roles) exec(sql string) {
	r.Helper()
	pgtest.Exec(r, r.admin, r.names.Replace(sql))
}

// split follows the manual.
func (r roles) split() {
	manual, err := os.ReadFile("../../../docs/postgres.md")
	if err != nil {
		r.Fatal(err)
	}
	r.exec(string(regexp.MustCompile(`(?s)BEGIN;.*?COMMIT;`).Find(manual)))
	r.exec(`ALTER ROLE personserver_owner PASSWORD 'secret'`)
}

func (r roles) run(args ...string) string {
	r.Helper()
	out, err := command(r.T, &statefulConfig{}, append(args, "--database-url="+r.service)...)
	if err != nil {
		return "failed: " + err.Error()
	}
	return out
}

func (r roles) migrate(args ...string) string {
	return r.run(append([]string{"migrate", "--migration-database-url-file=" + file(r.T, r.owner)}, args...)...)
}

func TestServiceRoleCannotRewriteTheRecord(t *testing.T) {
	for _, database := range []string{"new", "in use"} {
		t.Run(database, func(t *testing.T) {
			r := newRoles(t)
			if database == "in use" {
				wantAll(t, r.run("migrate"), "up to date")
				r.split()
				wantNone(t, r.run("keys", "rotate", "--secret="+goodSecret), "failed")
			} else {
				r.split()
				wantAll(t, r.run("audit", "list"), "failed", "run `hello migrate`", "--migration-database-url")
			}
			wantAll(t, r.migrate(), "up to date")
			s := start(t, &statefulConfig{routes: noRoutes}, "--database-url="+r.service, "--secret="+goodSecret)
			s.await(t, "/readyz", 200)
			wantAll(t, r.run("audit", "export"), `"key.created"`)
			wantAll(t, r.run("migrate", "--shortest-audit-retention=1h"), "failed", "permission denied")

			service := openPool(t, r.service)
			for _, sql := range []string{
				`ALTER TABLE audit_records DISABLE TRIGGER audit_records_append_only`, `DROP TABLE audit_records`,
				`DROP FUNCTION audit_records_refuse CASCADE`, `SET session_replication_role = replica`,
				`UPDATE audit_records SET actor = ''`, `DELETE FROM audit_records`, `TRUNCATE audit_records`,
				`INSERT INTO audit_records (event, at) VALUES ('e', '2001-01-01')`, `SELECT nextval('audit_records_id_seq')`,
				`INSERT INTO audit_passes DEFAULT VALUES`, `UPDATE audit_retention SET shortest = '1s'`, `SELECT audit_sweep('1s', 10)`,
				`DELETE FROM schema_version_audit`, `DELETE FROM river_migration`, `CREATE TABLE mine ()`,
			} {
				if _, err := service.Exec(t.Context(), sql); !postgres.IsDenied(err) {
					t.Errorf("%s: %v", sql, err)
				}
			}

			r.exec(`GRANT TEMPORARY ON DATABASE personserver TO personserver; INSERT INTO audit_records (event, person) VALUES ('e', 'ann')`)
			if err := postgres.InTx(t.Context(), service, func(tx pgx.Tx) error {
				pgtest.Exec(t, tx, `CREATE TEMPORARY TABLE audit_records () ON COMMIT DROP`) // which the function must not use
				_, err := audit.Redact(t.Context(), tx, audit.Identity{IDs: []string{"ann"}})
				return err
			}); err != nil {
				t.Error(err)
			}
			wantAll(t, r.run("audit", "list", "--event=e"), "erased:")

			pgtest.Exec(t, openPool(t, r.owner), `CREATE TABLE later (id serial)`)
			pgtest.Exec(t, service, `INSERT INTO later DEFAULT VALUES`)
		})
	}
}

func TestMigrateRefusesRolesThatAreNotSeparate(t *testing.T) {
	r := newRoles(t)
	r.split()
	for _, c := range []struct{ do, undo, want string }{
		{`GRANT personserver_owner TO personserver`, `REVOKE personserver_owner FROM personserver`, "a member of it"},
		{`ALTER ROLE personserver SUPERUSER`, `ALTER ROLE personserver NOSUPERUSER`, "superuser"},
		{`ALTER ROLE personserver CREATEROLE`, `ALTER ROLE personserver NOCREATEROLE`, "can create roles"},
		{`CREATE TABLE mine (); ALTER TABLE mine OWNER TO personserver`, `DROP TABLE mine`, "owns tables"},
		{`CREATE SCHEMA AUTHORIZATION personserver`, `DROP SCHEMA personserver`, "does not use the schema"},
		{`GRANT CREATE ON SCHEMA public TO PUBLIC`, `REVOKE CREATE ON SCHEMA public FROM PUBLIC`, "CREATE on the schema"},
		{`GRANT CREATE ON DATABASE personserver TO personserver`, `REVOKE CREATE ON DATABASE personserver FROM personserver`, "CREATE on the database"},
		{`ALTER DATABASE personserver OWNER TO personserver; GRANT CONNECT ON DATABASE personserver TO personserver_owner`, `SELECT`, "owns the database"},
	} {
		r.exec(c.do)
		wantAll(t, r.migrate(), "failed", c.want)
		r.exec(c.undo)
	}
	for owner, want := range map[string]string{
		r.service: "is the migrating role", pgtest.URL(t): "different databases", "postgres://u:hunter2@[": "not a usable",
		strings.Replace(r.owner, "secret", "hunter2", 1): "cannot reach",
	} {
		r.owner = owner
		out := r.migrate()
		wantAll(t, out, "--migration-database-url", want)
		wantNone(t, out, "hunter2")
	}
	if pgtest.Value[bool](t, r.admin, `SELECT to_regclass('database_owner') IS NOT NULL`) {
		t.Error("a refused migration made tables")
	}
}

func TestAuditRetention(t *testing.T) {
	r := newRoles(t)
	r.split()
	serve := []string{"--issuer=https://hello.example", "--listen=127.0.0.1:0", "--secret=" + goodSecret}
	start(t, &statefulConfig{routes: noRoutes}, "--database-url="+r.service, "--migration-database-url="+r.owner, "--secret="+goodSecret)
	pgtest.Eventually(t, "the owner has left", func() bool {
		return pgtest.Value[int](t, r.admin, r.names.Replace(`SELECT count(*) FROM pg_stat_activity WHERE usename = 'personserver_owner'`)) == 0
	})
	r.exec(`INSERT INTO audit_records (event, at) VALUES ('old', now() - interval '25h'), ('recent', now() - interval '23h')`)

	wantAll(t, r.run(append(serve, "--audit-retention=-24h")...), "--audit-retention", "at least 1h")
	wantAll(t, r.run(append(serve, "--audit-retention=24h")...), "at least 720h", "migrate --shortest-audit-retention 24h")
	wantAll(t, r.migrate("--shortest-audit-retention=0s"), "at least 1h")
	wantAll(t, r.migrate("--shortest-audit-retention=24h"), "up to date")
	wantAll(t, r.migrate(), "up to date") // which keeps the bound
	wantAll(t, r.run("audit", "export"), `"old"`, `"shortest":"24h0m0s"`)

	s := start(t, &statefulConfig{routes: noRoutes}, "--database-url="+r.service, "--secret="+goodSecret, "--audit-retention=24h")
	expect.Eventually(t, "it has swept", func() bool { return strings.Contains(s.log.String(), "deleted old audit records") })
	left := r.run("audit", "export")
	wantAll(t, left, `"recent"`)
	wantNone(t, left, `"old"`)
}
