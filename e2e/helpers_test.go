package e2e

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

// An answer is what whoami's routes return.
type answer struct {
	sample.Answer
	Path, Body, Run string
}

// A world is a running stack, with the demo's two people at their browsers.
type world struct {
	*stacktest.Stack
	ps, as, whoami aauth.ServerID
	demo, guest    *stacktest.Person
}

// start runs a stack with the demo's settings, as changed by the given flags.
func start(t *testing.T, flags map[stack.Service]stack.Flags) *world {
	t.Helper()
	return run(t, stacktest.New(t), flags)
}

func run(t *testing.T, s *stacktest.Stack, flags map[stack.Service]stack.Flags) *world {
	t.Helper()
	t.Parallel()
	for service, changes := range flags {
		for name, value := range changes {
			s.Process(service).Flags[name] = value
		}
	}
	s.Run(t, stacktest.Protocol...)
	return newWorld(s)
}

func newWorld(s *stacktest.Stack) *world {
	return &world{
		Stack: s, ps: s.URL(stack.PersonServer), as: s.URL(stack.AccessServer), whoami: s.URL(stack.Whoami),
		demo: stacktest.NewPerson("demo"), guest: stacktest.NewPerson("guest"),
	}
}

func inBothDrafts(t *testing.T, test func(t *testing.T, d aauth.Draft)) {
	t.Helper()
	for _, d := range stacktest.Drafts {
		t.Run("draft "+d.String(), func(t *testing.T) { test(t, d) })
	}
}

func (w *world) try(ctx context.Context, a http.RoundTripper, path string) (answer, error) {
	return stacktest.Call[answer](ctx, a, http.MethodGet, w.whoami.URL(path), "")
}

// get calls one of whoami's routes, which must answer 200.
func (w *world) get(t *testing.T, a http.RoundTripper, path string) answer {
	t.Helper()
	return expect.Value(w.try(t.Context(), a, path))(t)
}

// refused calls one of whoami's routes, which must end in a 403 with the code.
func (w *world) refused(t *testing.T, a http.RoundTripper, path string, code aauth.Code) {
	t.Helper()
	_, err := w.try(t.Context(), a, path)
	wantRefusal(t, err, http.StatusForbidden, code)
}

// signing signs a request, lets after change it, and sends it once.
type signing struct {
	httpsig.Signer
	after func(*http.Request)
}

func (s signing) RoundTrip(req *http.Request) (*http.Response, error) {
	if err := s.Sign(req); err != nil {
		return nil, err
	}
	if s.after != nil {
		s.after(req)
	}
	return http.DefaultTransport.RoundTrip(req)
}

// presented calls a route and returns the token that opened it.
func (w *world) presented(ctx context.Context, t *testing.T, a http.RoundTripper, path string) string {
	t.Helper()
	ctx, last := stacktest.WatchTokens(ctx, w.whoami.URL(path))
	expect.Value(w.try(ctx, a, path))(t)
	return last()
}

func under(t *testing.T, o agent.Options) context.Context { return agent.WithOptions(t.Context(), o) }

func wantRefusal(t *testing.T, err error, status int, code aauth.Code) {
	t.Helper()
	e, ok := errors.AsType[*aauth.Error](err)
	if !ok || e.Status != status || e.Code != code || e.Detail == "" {
		t.Fatalf("got %v (%+v), want %d %s with its cause", err, e, status, code)
	}
}

// wantVisits checks the servers that a person has been sent to since the last check.
func wantVisits(t *testing.T, p *stacktest.Person, servers ...aauth.ServerID) {
	t.Helper()
	visits := p.Visits()
	if !slices.EqualFunc(servers, visits, aauth.ServerID.Owns) {
		t.Errorf("%s was sent to %v, want %v", p.Account.Username, visits, servers)
	}
}

func claimsOf(t *testing.T, jwt string) aauth.Claims {
	t.Helper()
	return expect.Value(token.Decode(jwt))(t).Claims
}

// suspend calls a route until somebody must be asked, and leaves it pending.
func suspend(t *testing.T, w *world, a http.RoundTripper, path string) *agent.Suspended {
	t.Helper()
	_, err := w.try(under(t, agent.Options{Suspend: true}), a, path)
	s, ok := errors.AsType[*agent.Suspended](err)
	if !ok {
		t.Fatalf("%s did not wait: %v", path, err)
	}
	return s
}

func jsonOf[T any](t *testing.T, value T) string {
	t.Helper()
	return string(expect.Value(json.Marshal(value))(t))
}
