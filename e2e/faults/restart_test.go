//go:build faults

package faults

import (
	"context"
	"errors"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/token"
)

func TestPostgresRestartsInMidFlow(t *testing.T) {
	server, _ := pgtest.Private(t)
	w := replicated(t, stacktest.NewWith(t, stack.Config{Database: func(s stack.Service) (string, error) { return server.Database(t.Context(), string(s)) }}), nil)
	outages := 0
	for _, d := range stacktest.Drafts {
		a := w.Agent(t, d, w.demo)
		signer := expect.Value(a.Signer(t.Context(), d))(t)
		a = a.With(t, func(cfg *agent.Config) {
			cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
				if err := w.demo.OnInteraction(ctx, i); err != nil || !w.URL(stack.AccessServer).Owns(i.URL) {
					return err
				}
				server.Crash()
				outages++
				_, err := stacktest.Call[sample.Answer](ctx, a.Holding(signer.JWT), http.MethodGet, w.URL(stack.PersonServer).URL("/pending/x"), "")
				if e := aauth.AsError(err); e.Status != http.StatusServiceUnavailable || e.RetryAfter == 0 || strings.Contains(e.Detail, "postgres") {
					t.Errorf("without its database the Person Server answers %+v", e)
				}
				return server.Resume(ctx)
			}
		})
		route := w.URL(stack.Whoami).URL("/federated")
		ctx, held := stacktest.WatchTokens(t.Context(), route)
		wantCode(t, get(ctx, w.Stack, a, "/federated"), "")
		if n := w.issued(t, stack.AccessServer)(a); n != 1 {
			t.Errorf("%d tokens were issued", n)
		}

		// The cascade needs the listeners and the workers of all four services.
		wantCode(t, a.Unenrol(t.Context()), "")
		pgtest.Eventually(t, "whoami refuses the token", func() bool {
			return errors.Is(get(t.Context(), w.Stack, a.Holding(held()), "/federated"), aauth.ErrRevokedJWT)
		})
	}
	t.Logf("%d crashes of Postgres after an approval; no approval was lost, and no service was restarted", outages)
}

func TestRollingRestartAndKeyRotationUnderLoad(t *testing.T) {
	flags := stack.Flags{"request-rate": "off", "shutdown-delay": "1s"}
	w := replicated(t, stacktest.New(t), map[stack.Service]stack.Flags{stack.PersonServer: flags, stack.AccessServer: flags})
	var granted, failed atomic.Int64
	var kids sync.Map
	var load sync.WaitGroup
	stop := make(chan struct{})
	for _, d := range stacktest.Drafts {
		a := w.Agent(t, d, w.demo)
		wantCode(t, get(t.Context(), w.Stack, a, "/federated"), "")
		load.Go(func() {
			for {
				select {
				case <-stop:
					return
				case <-time.After(100 * time.Millisecond):
				}
				ctx, held := stacktest.WatchTokens(t.Context(), w.URL(stack.Whoami).URL("/federated"))
				if err := get(ctx, w.Stack, fresh(t, a), "/federated"); err != nil {
					failed.Add(1)
					t.Error(err)
				} else if u, err := token.Decode(held()); err == nil && d == aauth.Draft11 {
					kids.Store(string(u.Header), true)
				}
				granted.Add(1)
			}
		})
	}
	for service := range w.pairs {
		w.Command(t, service, "keys", "rotate")
	}
	// A new key signs after ten minutes. What it has to outwait is the minute in
	// which a verifier will not fetch again, so the test waits for just that.
	time.Sleep(62 * time.Second)
	for service, pair := range w.pairs {
		pgtest.Exec(t, pgtest.Connect(t, w.Process(service).DatabaseURL), `UPDATE signing_keys SET signs_from = now() WHERE signs_from > now()`)
		for replica := range pair.Replicas {
			pair.Restart(t, replica)
			after := granted.Load()
			pgtest.Eventually(t, "more grants are made", func() bool { return granted.Load() > after+6 })
		}
	}
	close(stop)
	load.Wait()
	keys := 0
	kids.Range(func(_, _ any) bool { keys++; return true })
	if t.Logf("%d grants through 4 restarts and 2 rotations: %d failed, signed by %d keys of the AS", granted.Load(), failed.Load(), keys); keys != 2 {
		t.Fail()
	}
}

// It uses the commands that docs/postgres.md gives.
func TestBackupAndRestore(t *testing.T) {
	t.Parallel()
	server, _ := pgtest.Private(t)
	s := stacktest.NewWith(t, stack.Config{Database: func(s stack.Service) (string, error) { return server.Database(t.Context(), string(s)) }})
	s.Run(t, stacktest.Protocol...)
	person := stacktest.NewPerson("demo")
	a := s.Agent(t, aauth.Draft11, person)
	route := s.URL(stack.Whoami).URL("/federated")
	ctx, held := stacktest.WatchTokens(t.Context(), route)
	before := expect.Value(stacktest.Call[sample.Answer](ctx, a, http.MethodGet, route, ""))(t)
	person.Visits()

	run := func(program string, args ...string) {
		if out, err := exec.Command(filepath.Join(server.BinDir(), program), args...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
	}
	for _, service := range stacktest.Protocol {
		p, file := s.Process(service), filepath.Join(t.TempDir(), "backup")
		run("pg_dump", "--format=custom", "--file", file, p.DatabaseURL)
		p.Kill()
		p.DatabaseURL = pgtest.URL(t)
		run("pg_restore", "--no-owner", "--single-transaction", "--dbname", p.DatabaseURL, file)
	}
	server.Stop()
	s.Run(t, stacktest.Protocol...)

	wantCode(t, get(t.Context(), s, a.Holding(held()), "/federated"), "")
	after := expect.Value(stacktest.Call[sample.Answer](t.Context(), fresh(t, a), http.MethodGet, route, ""))(t)
	asked := len(person.Visits())
	if t.Logf("%d databases restored; the person was asked %d times", len(stacktest.Protocol), asked); after.UserKey != before.UserKey || asked > 0 {
		t.Errorf("the person was %s, and is %s", before.UserKey, after.UserKey)
	}
}
