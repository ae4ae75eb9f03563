package postgres_test

import (
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

func TestDatabasesScript(t *testing.T) {
	server, raw := pgtest.Private(t)
	pgtest.NeedClient(t, server, "psql")
	base, err := url.Parse(raw)
	expect.NoError(t, err)
	pgtest.Exec(t, open(t, raw, postgres.Options{}), `CREATE ROLE manager LOGIN NOINHERIT CREATEROLE CREATEDB PASSWORD 'secret'`)
	manager := url.UserPassword("manager", "secret")
	script := func(as *url.Userinfo, names, password string) (string, error) {
		own, _ := as.Password()
		cmd := exec.CommandContext(t.Context(), "sh", "../../../deploy/postgres/databases.sh")
		cmd.Env = []string{"PATH=" + server.BinDir() + ":" + os.Getenv("PATH"), "PGHOST=" + base.Hostname(), "PGPORT=" + base.Port(),
			"PGUSER=" + as.Username(), "PGPASSWORD=" + own, "DATABASES=" + names, "DATABASE_PASSWORD=" + password}
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	use := func(role, password, database string) error {
		u := *base
		u.User, u.Path = url.UserPassword(role, password), "/"+database
		pool, err := postgres.Open(t.Context(), u.String())
		if err != nil {
			return err
		}
		defer pool.Close()
		_, err = pool.Exec(t.Context(), `CREATE TABLE IF NOT EXISTS mine ()`)
		return err
	}

	const password = `it's "$a" \ :name`
	for as, names := range map[*url.Userinfo][]string{base.User: {"ps", "as"}, manager: {"who-am-I", `a"b';c`, "*"}} {
		for range 2 {
			if out, err := script(as, strings.Join(names, " "), password); err != nil || out != "" {
				t.Fatalf("as %s: %v\n%s", as.Username(), err, out)
			}
		}
		for _, role := range names {
			for _, database := range names {
				if err := use(role, password+"-"+role, database); (err == nil) != (role == database) {
					t.Errorf("%s in %s: %v", role, database, err)
				}
			}
		}
	}

	out, err := script(manager, "random", "")
	expect.NoError(t, err)
	if again, err := script(manager, "random", ""); err != nil || again != "" {
		t.Errorf("a second run: %v\n%s", err, again)
	}
	expect.NoError(t, use("random", strings.TrimSpace(strings.TrimPrefix(out, "random")), "random"))
	if out, err := script(manager, "test", ""); err == nil || !strings.Contains(out, "belongs to another role") {
		t.Errorf("another role's database: %v\n%s", err, out)
	}
}
