//go:build faults

package faults

import (
	"context"
	"errors"
	"net/http"
	"os"
	"regexp"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

var fourParties = []stack.Service{stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Whoami}

func (w *world) processes() []*stack.Process {
	all := []*stack.Process{w.Process(stack.AgentProvider), w.Process(stack.Whoami)}
	for _, pair := range w.pairs {
		all = append(all, pair.Replicas[:]...)
	}
	return all
}

// grantWhileHeld gets a four-party token, which the person approves only once
// the Person Server's poll is under way. It must come before a slow poll would
// make up for a lost notification.
func (w *world) grantWhileHeld(t *testing.T, d aauth.Draft, lease func(*stacktest.Agent)) (a *stacktest.Agent, jwt string) {
	t.Helper()
	links, done := make(chan string, 1), make(chan error, 1)
	a = w.Agent(t, d, w.demo).With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			if w.URL(stack.AccessServer).Owns(i.URL) {
				links <- i.Link
				return nil
			}
			return w.demo.OnInteraction(ctx, i)
		}
	})
	ctx, held := stacktest.WatchTokens(t.Context(), w.URL(stack.Whoami).URL("/federated"))
	go func() { done <- get(ctx, w.Stack, a, "/federated") }()
	select {
	case err := <-done:
		t.Fatalf("the Access Server did not ask: %v", err)
	case link := <-links:
		lease(a)
		expect.Value(w.demo.Browser.Decide(t.Context(), link, w.demo.Account, formbrowser.Approve))(t)
	}
	pgtest.Eventually(t, "the held poll is answered", func() bool { return len(done) > 0 })
	wantCode(t, <-done, "")
	return a, held()
}

func (w *world) awaitRevoked(t *testing.T, a *stacktest.Agent, jwt string) {
	t.Helper()
	pgtest.Eventually(t, "whoami refuses the token", func() bool {
		return errors.Is(get(t.Context(), w.Stack, a.Holding(jwt), "/federated"), aauth.ErrRevokedJWT)
	})
}

func TestBehindPgBouncer(t *testing.T) {
	for _, mode := range []string{"session", "transaction"} {
		t.Run(mode, func(t *testing.T) {
			server, _ := pgtest.Private(t)
			size := map[string]string{"session": "50", "transaction": "4"}[mode]
			pooled := pgtest.Pooler(t, server, mode, "server_round_robin = 1", "default_pool_size = "+size)
			s := stacktest.NewWith(t, stack.Config{Database: func(s stack.Service) (string, error) { return server.Database(t.Context(), string(s)) }})
			// The test's own queries go straight to Postgres.
			direct := &world{Stack: stacktest.NewWith(t, stack.Config{Database: func(service stack.Service) (string, error) { return s.Process(service).DatabaseURL, nil }})}
			for _, service := range fourParties {
				p := s.Process(service)
				if mode == "transaction" {
					p.Flags["database-direct-url"] = p.DatabaseURL
				}
				p.DatabaseURL = pooled(p.DatabaseURL)
			}
			w := replicated(t, s, nil)
			for _, d := range stacktest.Drafts {
				a, jwt := w.grantWhileHeld(t, d, func(a *stacktest.Agent) { direct.awaitLease(t, a) })
				w.Command(t, stack.AgentProvider, "agents", "revoke", a.Enrolment.Agent.String())
				w.awaitRevoked(t, a, jwt)
			}
			w.Command(t, stack.PersonServer, "keys", "rotate")
			for _, p := range w.processes() {
				log := expect.Value(os.ReadFile(p.Log))(t)
				if line := regexp.MustCompile(`.*SQLSTATE.*`).Find(log); line != nil {
					t.Errorf("%s logged %s", p.Service, line)
				}
			}
		})
	}
}

// The old primary is first in every URL, and comes back as a standby.
func TestFailover(t *testing.T) {
	old, _ := pgtest.Private(t)
	s := stacktest.NewWith(t, stack.Config{Database: func(s stack.Service) (string, error) { return old.Database(t.Context(), string(s)) }})
	next := pgtest.Standby(t, old)
	for _, service := range fourParties {
		p := s.Process(service)
		p.DatabaseURL = pgtest.At(p.DatabaseURL, old, next)
	}
	w := replicated(t, s, nil)
	lease := func(a *stacktest.Agent) { w.awaitLease(t, a) }
	awaitReadiness := func(status int) {
		t.Helper()
		for _, p := range w.processes() {
			pgtest.Eventually(t, string(p.Service)+" answers /readyz with "+http.StatusText(status), func() bool {
				resp := expect.Value(http.Get("http://" + p.Address() + "/readyz"))(t)
				defer resp.Body.Close()
				return resp.StatusCode == status
			})
		}
	}
	before, jwt := w.grantWhileHeld(t, aauth.Draft11, lease)

	old.Stop() // which first sends the standby all that it has
	wantCode(t, old.Follow(t.Context(), next), "")
	awaitReadiness(http.StatusServiceUnavailable)
	wantCode(t, next.Promote(t.Context()), "")
	awaitReadiness(http.StatusOK)

	wantCode(t, get(t.Context(), w.Stack, before.Holding(jwt), "/federated"), "")
	wantCode(t, before.Unenrol(t.Context()), "")
	w.awaitRevoked(t, before, jwt)
	w.grantWhileHeld(t, aauth.Draft01, lease)
}
