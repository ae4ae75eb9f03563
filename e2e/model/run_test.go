package model

import (
	"cmp"
	"crypto"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"pgregory.net/rapid"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	jwt "aauth.example/stack/lib/aauth/token"
)

// A run is one sequence: the model, with the real things that its parts stand for.
//
// A failure's message names no key, port or jti, since rapid shrinks only a
// failure that it can repeat to the letter. Such details go in the log.
type run struct {
	*world
	model
	t rapid.TB

	people   []*person
	agents   []*agent
	visitors map[*person]*visitor
	enrolled map[*agent]*enrolled
	held     map[*token]httpsig.Signer
	s256     map[*mission]string

	// current is the request under way; see [run.interrupt].
	current     step
	pages       int
	interrupted bool

	// ran counts the runs of each-call operations.
	ran          atomic.Int64
	approvedRuns int64

	mu        sync.Mutex
	overheard []exchange
}

// start begins a sequence with whole lists and new people. The first has two
// agents, and the second has one.
func (w *world) start(t rapid.TB) *run {
	r := &run{
		world: w, t: t, model: model{consents: map[consent]bool{}},
		visitors: map[*person]*visitor{}, enrolled: map[*agent]*enrolled{}, held: map[*token]httpsig.Signer{}, s256: map[*mission]string{},
	}
	w.count.sequences++
	r.applyLists()
	r.people = []*person{r.newPerson(), r.newPerson()}
	r.agents = []*agent{r.newAgent(r.people[0]), r.newAgent(r.people[0]), r.newAgent(r.people[1])}
	return r
}

// admit holds a token that was delivered against the model, and keeps it.
func (r *run) admit(t *token, raw string, key crypto.Signer) {
	r.count.tokens++
	r.tokens, r.held[t] = append(r.tokens, t), httpsig.Signer{Key: key, Scheme: aauth.SchemeJWT, JWT: raw}
	r.t.Logf("    got %s", r.describe(t))
	if !r.allows(t) {
		r.t.Fatalf("a token was issued that should have been refused: %s", r.describe(t))
	}
	got, err := jwt.Decode(raw)
	check(r.t, err)
	claim, scope := got.Claims.String, t.scope
	if r.readOperations(t, got); isOperation(scope) {
		scope = ""
	}
	if got.Draft != t.draft || claim("iss") != r.ids[t.issuer].String() || claim("scope") != scope || claim("mission_s256") != r.s256[t.mission] {
		r.t.Logf("its claims: %s", got.Payload)
		r.t.Fatalf("the token is not the one that was asked for: %s", r.describe(t))
	}
	carries := []string{actAsYou}
	switch {
	case t.call != nil && !t.call.approved:
		r.t.Fatalf("a call was approved that the person has not seen: %s", r.describe(t))
	case scope != "":
		carries = append(carries, scope)
	case t.call == nil:
		carries = append(carries, t.operations...)
	}
	if claim("email") != "" {
		carries = append(carries, email)
	}
	for _, what := range carries {
		if !r.consented(t, what) {
			r.t.Fatalf("the agent has %q, which no page has named for it: %s", what, r.describe(t))
		}
	}
	routes := []string{t.scope}
	if isOperation(t.scope) {
		routes = workingSet(t.issuer)
	}
	for _, name := range routes {
		if name == "" || rightOf(name) == eachCallRight || !r.works(t) {
			continue
		}
		if err := r.present(t, routeOf(name)); (err == nil) != t.carries(name) {
			r.t.Logf("%v", err)
			r.t.Fatalf("a new token opens the route of %s: %v: %s", name, err == nil, r.describe(t))
		}
	}
}

// refused holds a refusal against the model. Once something has been taken back
// while a request waited, the request may fail even if a new one would not.
func (r *run) refused(what string, promised bool, err error) {
	r.count.refusals++
	r.t.Logf("    refused: %v", err)
	if promised && !r.interrupted {
		r.t.Fatalf("a request failed that should have succeeded: %s", what)
	}
}

func (r *run) present(t *token, route string) error {
	resp := r.send(r.held[t], http.MethodGet, r.ids[t.resource].URL(route), nil)
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return aauth.ReadError(resp)
	}
	return nil
}

// checkTokens presents every token that the sequence has obtained.
func (r *run) checkTokens() {
	r.checkRuns("after the step")
	for _, t := range r.tokens {
		if t.call != nil {
			r.checkSpent(t)
			continue
		}
		err := r.present(t, anyRoute)
		if r.works(t) {
			if r.count.working++; err != nil {
				r.t.Logf("%v", err)
				r.t.Fatalf("a token no longer works, and should: %s", r.describe(t))
			}
			continue
		}
		r.count.refused++
		switch listed := r.lists(t.resource, ps) && r.lists(t.resource, t.issuer); {
		case err == nil:
			r.t.Fatalf("a token still works, and should not: %s", r.describe(t))
		case aauth.AsError(err).Status >= http.StatusInternalServerError, listed && !errors.Is(err, aauth.ErrRevokedJWT):
			r.t.Logf("%v", err)
			r.t.Fatalf("a token is refused for the wrong reason: %s", r.describe(t))
		}
	}
}

func (r *run) describe(t *token) string {
	s := fmt.Sprintf("%s from %s at %s for %s, draft %v", cmp.Or(t.scope, "person token"), t.issuer, t.resource, r.nameOf(t.agent), t.draft)
	if i := slices.Index(r.tokens, t); i >= 0 {
		s = fmt.Sprintf("#%d %s", i, s)
	}
	if t.call != nil {
		s += ", for one call"
	}
	if t.sub {
		s += ", its sub-agent's"
	}
	if t.mission != nil {
		s += fmt.Sprint(", mission ", slices.Index(r.missions, t.mission))
	}
	if t.presented != nil {
		s += fmt.Sprint(", presenting #", slices.Index(r.tokens, t.presented))
	}
	if t.upstream != nil {
		s += fmt.Sprint(", upstream #", slices.Index(r.tokens, t.upstream))
	}
	return s
}

func (r *run) nameOf(a *agent) string { return fmt.Sprint("agent ", slices.Index(r.agents, a)) }
