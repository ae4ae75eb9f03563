//go:build faults

package faults

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// A world has two replicas each of the Person Server and the Access Server.
type world struct {
	*stacktest.Stack
	pairs map[stack.Service]*stacktest.Pair
	demo  *stacktest.Person
}

func replicated(t *testing.T, s *stacktest.Stack, flags map[stack.Service]stack.Flags) *world {
	t.Parallel()
	w := &world{Stack: s, pairs: map[stack.Service]*stacktest.Pair{}, demo: stacktest.NewPerson("demo")}
	for _, service := range []stack.Service{stack.PersonServer, stack.AccessServer} {
		maps.Copy(s.Process(service).Flags, flags[service])
		w.pairs[service] = s.RunPair(t, service)
	}
	s.Process(stack.AgentProvider).Flags["refresh-rate"] = "off"
	s.Run(t, stack.AgentProvider, stack.Whoami)
	return w
}

func get(ctx context.Context, s *stacktest.Stack, a http.RoundTripper, path string) error {
	_, err := stacktest.Call[sample.Answer](ctx, a, http.MethodGet, s.URL(stack.Whoami).URL(path), "")
	return err
}

// issued returns a function that counts the auth tokens that a server has on
// record for an agent.
func (w *world) issued(t *testing.T, service stack.Service) func(*stacktest.Agent) int {
	db := pgtest.Connect(t, w.Process(service).DatabaseURL)
	return func(a *stacktest.Agent) int {
		return pgtest.Value[int](t, db, `SELECT count(*) FROM audit_records WHERE event = 'grant.issued' AND agent = $1`, a.Enrolment.Agent.String())
	}
}

// suspend calls a route until the person must be asked, and leaves it pending.
func suspend(t *testing.T, s *stacktest.Stack, a *stacktest.Agent, o agent.Options, path string) *agent.Suspended {
	t.Helper()
	o.Suspend = true
	err := get(agent.WithOptions(t.Context(), o), s, a, path)
	suspended, ok := errors.AsType[*agent.Suspended](err)
	if !ok {
		t.Fatalf("%s did not wait: %v", path, err)
	}
	return suspended
}

func fresh(t *testing.T, a *stacktest.Agent) *stacktest.Agent {
	return a.With(t, func(*agent.Config) {})
}

func wantCode(t *testing.T, err error, code aauth.Code) {
	t.Helper()
	if code == "" && err != nil || code != "" && !errors.Is(err, code) {
		t.Fatalf("got the error %v, want %q", err, code)
	}
}
