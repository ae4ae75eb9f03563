//go:build keycloak

package keycloak_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/keycloaktest"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestMain(m *testing.M) { keycloaktest.Main(m) }

var fourParties = []stack.Service{stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Whoami}

// plan returns a stack that is not yet running, and the realm that decides for it.
func plan(t *testing.T) (*stacktest.Stack, *keycloaktest.Realm) {
	t.Helper()
	s := stacktest.New(t)
	realm := keycloaktest.NewRealm(t, s.KeycloakURLs())
	s.UseKeycloak(realm.Issuer)
	return s, realm
}

// A world is a running stack whose realm is behind a front. Its people approve
// everything at the Person Server, and leave the Access Server to the test.
type world struct {
	*stacktest.Stack
	realm  *keycloaktest.Realm
	front  *front
	db     *pgxpool.Pool // the Access Server's
	people map[string]*stacktest.Person
}

func newWorld(t *testing.T) *world {
	w := &world{people: map[string]*stacktest.Person{"demo": stacktest.NewPerson("demo"), "guest": stacktest.NewPerson("guest")}}
	w.Stack, w.realm = plan(t)
	w.front = newFront(t, w.realm)
	w.UseKeycloak(w.front.issuer)
	w.Run(t, fourParties...)
	w.db = pgtest.Connect(t, w.Process(stack.AccessServer).DatabaseURL)
	return w
}

// run runs a subtest in which nobody is linked yet and Keycloak is well.
func (w *world) run(t *testing.T, name string, test func(*world, *testing.T)) {
	t.Run(name, func(t *testing.T) {
		w.front.set(nil)
		w.front.questions()
		pgtest.Exec(t, w.db, `DELETE FROM keycloak_links`)
		test(w, t)
	})
}

// restart starts the Access Server again with a setting changed, for this test.
func (w *world) restart(t *testing.T, flag, value string) {
	t.Helper()
	p := w.Process(stack.AccessServer)
	before, wasSet := p.Flags[flag]
	again := func() {
		p.Stop()
		expect.NoError(t, p.Start(context.Background()))
	}
	p.Flags[flag] = value
	t.Cleanup(func() {
		if p.Flags[flag] = before; !wasSet {
			delete(p.Flags, flag)
		}
		again()
	})
	again()
}

func (w *world) agent(t *testing.T, d aauth.Draft, person string) *stacktest.Agent {
	t.Helper()
	return w.Agent(t, d, w.people[person])
}

// linked returns an agent whose person has signed in at Keycloak under the same name.
func (w *world) linked(t *testing.T, person string) *stacktest.Agent {
	t.Helper()
	a := w.agent(t, aauth.Draft11, person)
	c := w.get(t, a, "/federated")
	c.approve(person)
	c.granted()
	return a
}

// A call is an agent's request to whoami, going on in the background.
type call struct {
	t       *testing.T
	agent   *stacktest.Agent
	links   chan string
	retries chan error
	done    chan struct{}
	answer  sample.Answer
	err     error
	earlier error // of the path before the last
}

// get starts a call by a, which holds no tokens for it. The first paths are only to
// earn tokens, and may be denied.
func (w *world) get(t *testing.T, a *stacktest.Agent, paths ...string) *call {
	t.Helper()
	return w.getIn(t.Context(), t, a, paths...)
}

func (w *world) getIn(ctx context.Context, t *testing.T, a *stacktest.Agent, paths ...string) *call {
	t.Helper()
	c := &call{t: t, links: make(chan string, 8), retries: make(chan error, 1), done: make(chan struct{})}
	c.agent = a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			if !strings.HasPrefix(i.URL, w.URL(stack.AccessServer).URL("/")) {
				return a.Config.OnInteraction(ctx, i)
			}
			c.links <- i.Link
			return nil
		}
		cfg.OnProgress = func(_ context.Context, p agent.Progress) {
			if p.Err != nil && len(c.retries) == 0 {
				c.retries <- p.Err
			}
		}
	})
	go func() {
		defer close(c.done)
		for _, path := range paths {
			c.earlier = c.err
			c.answer, c.err = w.call(ctx, c.agent, path)
		}
	}()
	return c
}

func (w *world) call(ctx context.Context, a http.RoundTripper, path string) (sample.Answer, error) {
	return stacktest.Call[sample.Answer](ctx, a, http.MethodGet, w.URL(stack.Whoami).URL(path), "")
}

// link waits until the agent sends its person to the Access Server.
func (c *call) link() string {
	c.t.Helper()
	select {
	case link := <-c.links:
		return link
	case <-c.done:
		c.t.Fatalf("nobody was sent to sign in; the call ended with %+v, %v", c.answer, c.err)
		return ""
	}
}

// approve opens the link in a new browser, signs in at Keycloak and approves.
func (c *call) approve(username string) *formbrowser.Page {
	c.t.Helper()
	page, err := formbrowser.New(nil).Decide(c.t.Context(), c.link(), account(username), formbrowser.Approve)
	expect.NoError(c.t, err)
	return page
}

// retrying waits until the agent has been told to try again.
func (c *call) retrying() {
	c.t.Helper()
	select {
	case err := <-c.retries:
		if e := aauth.AsError(err); e.Status != http.StatusServiceUnavailable || e.RetryAfter == 0 {
			c.t.Errorf("the agent got %+v, want a 503 with Retry-After", *e)
		}
	case <-c.done:
		c.t.Fatalf("the call ended with %+v, %v", c.answer, c.err)
	}
}

// end waits for the outcome, for which nobody may be needed any more.
func (c *call) end() {
	c.t.Helper()
	select {
	case <-c.links:
		c.t.Fatal("the person was sent to the Access Server")
	case <-c.done:
	}
}

func (c *call) granted() sample.Answer {
	c.t.Helper()
	c.end()
	expect.NoError(c.t, c.err)
	return c.answer
}

func (c *call) denied(reason string) {
	c.t.Helper()
	c.end()
	if !errors.Is(c.err, aauth.ErrDenied) || !strings.Contains(c.err.Error(), reason) {
		c.t.Fatalf("got %+v, %v; want denied: %s", c.answer, c.err, reason)
	}
}

func account(username string) formbrowser.Person {
	return formbrowser.Person{Username: username, Password: username}
}

// wantPage returns a check of a page's status and text.
func wantPage(t *testing.T, status int, text string) func(*formbrowser.Page, error) *formbrowser.Page {
	return func(page *formbrowser.Page, err error) *formbrowser.Page {
		t.Helper()
		expect.NoError(t, err)
		if page.Status != status || !strings.Contains(page.Text, text) {
			t.Fatalf("got %s, want %d and %q", page, status, text)
		}
		return page
	}
}

func wantList(t *testing.T, what string, got []string, want string) {
	t.Helper()
	if strings.Join(got, " ") != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}
