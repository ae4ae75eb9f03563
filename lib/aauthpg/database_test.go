package aauthpg_test

import (
	"context"
	"crypto/rand"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauthpg"
)

// The program has every one of our tables, goose's and river's among them, and
// hooks that lead each connection to them.
func TestBesideTheProgramsTables(t *testing.T) {
	url := pgtest.URL(t)
	_, err := revoke.OpenOutbox(t.Context(), pgtest.Connect(t, url, "held", "access"))
	expect.NoError(t, err)
	for name, change := range map[string]func(*pgxpool.Config){
		"no hooks": func(*pgxpool.Config) {},
		"hooks": func(cfg *pgxpool.Config) {
			database := cfg.ConnConfig.Database
			cfg.ConnConfig.Database, cfg.ConnConfig.DefaultQueryExecMode = "missing", pgx.QueryExecModeSimpleProtocol
			cfg.BeforeConnect = func(_ context.Context, c *pgx.ConnConfig) error {
				c.Database = database
				return nil
			}
			cfg.AfterConnect = func(ctx context.Context, c *pgx.Conn) error {
				_, err := c.Exec(ctx, `SET search_path = public; SET default_transaction_isolation = serializable`)
				return err
			}
			cfg.PrepareConn = func(ctx context.Context, c *pgx.Conn) (bool, error) { return true, cfg.AfterConnect(ctx, c) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			pool := connect(t, url, change)
			const theirs = `SELECT concat_ws(' ', current_schemas(false), current_setting('statement_timeout'), 'revocations'::regclass::oid,
				(SELECT count(*) FROM pg_class WHERE relnamespace = 'public'::regnamespace),
				(SELECT count(*) FROM revocations), (SELECT count(*) FROM signing_keys), (SELECT count(*) FROM river_queue))`
			before := pgtest.Value[string](t, pool, theirs)
			a, b := open(t, pool, aauthpg.Config{}), open(t, pool, aauthpg.Config{})
			_, err := a.Access(t.Context(), access.Config{Issuer: issuer})
			expect.NoError(t, err)
			shared(t, a, b)
			if n := pgtest.Value[int](t, pool, `SELECT count(*) FROM pg_tables WHERE tablename = 'river_job'`); n != 2 {
				t.Errorf("there are %d job tables", n)
			}
			a.Close()
			if after := pgtest.Value[string](t, pool, theirs); after != before {
				t.Errorf("the program saw %s, and now sees %s", before, after)
			}
		})
	}
}

func TestReplicasStartTogetherInTwoSchemas(t *testing.T) {
	pool := connect(t, pgtest.URL(t))
	var (
		stores [4]*aauthpg.Stores
		errs   [4]error
		wg     sync.WaitGroup
	)
	for i, schema := range []string{"one", "one", "user", "user"} {
		wg.Go(func() {
			if stores[i], errs[i] = aauthpg.Open(t.Context(), pool, aauthpg.Config{Secret: secret, Schema: schema}); errs[i] == nil {
				t.Cleanup(stores[i].Close)
				_, errs[i] = stores[i].Access(t.Context(), access.Config{Issuer: issuer})
			}
		})
	}
	wg.Wait()
	for _, err := range errs {
		expect.NoError(t, err)
	}
	if kid(t, stores[0]) != kid(t, stores[1]) || kid(t, stores[0]) == kid(t, stores[2]) {
		t.Error("each schema should have one key of its own")
	}
	ref := shared(t, stores[0], stores[1])
	if shared(t, stores[2], stores[3]); revoked(t, stores[3], ref) {
		t.Error("a revocation crossed to the other schema")
	}
	for i, want := range []bool{true, false, true, false} {
		if first, err := stores[i].Resource(resource.Config{}).Replay.FirstUse(t.Context(), [32]byte{1}, ref.Expires); err != nil || first != want {
			t.Errorf("replica %d: first use is %t, %v", i, first, err)
		}
	}
}

func TestLimitedRole(t *testing.T) {
	url := pgtest.URL(t)
	admin, role := connect(t, url), "role_"+strings.ToLower(rand.Text())
	pgtest.Exec(t, admin, `CREATE ROLE `+role+` LOGIN PASSWORD 'test'; CREATE SCHEMA made AUTHORIZATION `+role+`; CREATE SCHEMA closed`)
	t.Cleanup(func() {
		_, err := admin.Exec(context.Background(), `DROP OWNED BY `+role+` CASCADE; DROP ROLE `+role)
		expect.NoError(t, err)
	})
	pool := connect(t, url, func(cfg *pgxpool.Config) { cfg.ConnConfig.User, cfg.ConnConfig.Password = role, "test" })
	use := func(schema string) {
		_, err := open(t, pool, aauthpg.Config{Schema: schema}).Access(t.Context(), access.Config{Issuer: issuer})
		expect.NoError(t, err)
	}
	use("made")
	refused(t, pool, aauthpg.Config{Secret: secret}, `Schema "aauth": cannot create it`)
	refused(t, pool, aauthpg.Config{Secret: secret, Schema: "closed"}, "may not use it")
	pgtest.Exec(t, admin, `GRANT CREATE ON DATABASE `+admin.Config().ConnConfig.Database+` TO `+role)
	refused(t, pool, aauthpg.Config{Secret: secret, Schema: role}, "search_path")
	use("")
	pgtest.Exec(t, pool, `SELECT FROM aauth.signing_keys`)
}

func TestPgBouncer(t *testing.T) {
	server, url := pgtest.Private(t)
	refused(t, connect(t, pgtest.Pooler(t, server, "transaction")(url)), aauthpg.Config{Secret: secret}, "transaction mode")
	pool := connect(t, pgtest.Pooler(t, server, "session")(url))
	shared(t, open(t, pool, aauthpg.Config{}), open(t, pool, aauthpg.Config{}))
}
