//go:build faults

package faults

import (
	"errors"
	"net/http"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// pendingAt returns a new agent's request that waits for consent at one server.
func (w *world) pendingAt(t *testing.T, server stack.Service, d aauth.Draft) (*stacktest.Agent, aauth.Deferred) {
	a, path := w.Agent(t, d, w.demo), "/jwt"
	if server == stack.AccessServer {
		path = "/federated"
	}
	wantCode(t, get(t.Context(), w.Stack, a, "/person"), "")
	for s := suspend(t, w.Stack, a, agent.Options{}, path); ; s = suspend(t, w.Stack, a, agent.Options{Resume: s.State, Wait: aauth.MaxWait}, path) {
		i := s.Deferred.Requirement.Interaction
		if w.URL(server).Owns(i.URL) {
			return a, s.Deferred
		}
		expect.Value(w.demo.Browser.Decide(t.Context(), i.Link(), w.demo.Account, formbrowser.Approve))(t)
	}
}

// poll makes one call to a pending URL, which the server may hold.
func poll(t *testing.T, a *stacktest.Agent, url string) error {
	signer, err := a.Signer(t.Context(), 0)
	if err != nil {
		return err
	}
	req, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	req.Header.Set("Prefer", "wait=30")
	resp, err := a.Holding(signer.JWT).RoundTrip(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	switch resp.StatusCode {
	case http.StatusOK:
		return nil
	case http.StatusAccepted:
		return poll(t, a, url)
	}
	return aauth.ReadError(resp)
}

func TestApproveRacesDeny(t *testing.T) {
	for _, server := range []stack.Service{stack.PersonServer, stack.AccessServer} {
		t.Run(string(server), func(t *testing.T) {
			// The press that loses a race brings a spent code, which counts as a wrong one.
			w := replicated(t, stacktest.New(t), map[stack.Service]stack.Flags{server: {"code-rate": "off"}})
			issued, won := w.issued(t, server), map[string]int{}
			for round := range 12 {
				a, pending := w.pendingAt(t, server, stacktest.Drafts[round%2])
				page := expect.Value(w.demo.Browser.Visit(t.Context(), pending.Requirement.Interaction.Link(), w.demo.Account))(t)
				before := issued(a)
				var mu sync.Mutex
				var acknowledged []string
				var presses sync.WaitGroup
				for button, answer := range map[string]string{"Approve": "Approved ·", "Deny": "Denied ·"} {
					presses.Go(func() {
						after, err := page.Press(t.Context(), button, nil)
						mu.Lock()
						defer mu.Unlock()
						if err == nil && strings.HasPrefix(after.Title, answer) {
							acknowledged = append(acknowledged, button)
						}
					})
				}
				presses.Wait()
				if len(acknowledged) != 1 {
					t.Fatalf("the decisions acknowledged are %v", acknowledged)
				}
				won[acknowledged[0]]++
				code, tokens := aauth.ErrDenied, 0
				if acknowledged[0] == "Approve" {
					code, tokens = "", 1
				}
				wantCode(t, poll(t, a, pending.Location), code)
				if n := issued(a) - before; n != tokens {
					t.Errorf("%s won, and %d tokens were issued", acknowledged[0], n)
				}
			}
			t.Logf("12 races across replicas, won by %v; each outcome was the one acknowledged", won)
		})
	}
}

func TestFiftyPollsRaceForOneResult(t *testing.T) {
	w := replicated(t, stacktest.New(t), nil)
	for _, server := range []stack.Service{stack.PersonServer, stack.AccessServer} {
		issued := w.issued(t, server)
		for _, d := range stacktest.Drafts {
			a, pending := w.pendingAt(t, server, d)
			before, results := issued(a), make(chan error)
			for range 50 {
				go func() { results <- poll(t, a, pending.Location) }()
			}
			expect.Value(w.demo.Browser.Decide(t.Context(), pending.Requirement.Interaction.Link(), w.demo.Account, formbrowser.Approve))(t)
			delivered, gone := 0, 0
			for range 50 {
				if err := <-results; errors.Is(err, aauth.ErrGone) {
					gone++
				} else if err == nil {
					delivered++
				} else {
					t.Error(err)
				}
			}
			n := issued(a) - before
			if t.Logf("%s, draft %v: %d delivered, %d gone, %d issued", server, d, delivered, gone, n); delivered != 1 || n != 1 {
				t.Fail()
			}
		}
	}
}
