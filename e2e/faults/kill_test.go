//go:build faults

package faults

import (
	"context"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

var challengeID = regexp.MustCompile(`id="([^"]+)"`)

// All traffic goes to one replica until it is killed. The agent does not poll
// while a callback runs, which holds the request in the state under test.
func TestKillAtEachState(t *testing.T) {
	states := []string{"consent at the PS", "approved at the PS", "payment", "paid", "claims", "consent at the AS", "approved at the AS"}
	for _, victim := range []stack.Service{stack.PersonServer, stack.AccessServer} {
		t.Run(string(victim), func(t *testing.T) {
			w := replicated(t, stacktest.New(t), map[stack.Service]stack.Flags{stack.AccessServer: {
				"payment-method": "test", "payment-secret": "secret", "payment-period": "0s", "claims-lifetime": "0s",
			}})
			pair, issued, kills := w.pairs[victim], w.issued(t, stack.AccessServer), 0
			pair.Sticky.Store(true)
			for _, d := range stacktest.Drafts {
				for _, state := range states {
					reached := map[string]int{}
					a := w.throughEveryState(t, d, func(now string) {
						if reached[now]++; now == state {
							pair.Replicas[0].Kill()
							kills++
						}
					})
					wantCode(t, get(t.Context(), w.Stack, a, "/federated"), "")
					for _, s := range states {
						if reached[s] != 1 {
							t.Errorf("draft %v, killed at %q: %q was reached %d times", d, state, s, reached[s])
						}
					}
					if n := issued(a); n != 1 {
						t.Errorf("draft %v, killed at %q: %d tokens were issued", d, state, n)
					}
					wantCode(t, pair.Replicas[0].Start(t.Context()), "")
				}
			}
			t.Logf("%d kills of the %s; each flow ended with one token, and nobody was asked or charged twice", kills, victim)
		})
	}
}

// throughEveryState returns an agent that gets what it is asked for, and calls at
// as its request enters each state.
func (w *world) throughEveryState(t *testing.T, d aauth.Draft, at func(state string)) *stacktest.Agent {
	return w.Agent(t, d, w.demo).With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := w.demo.Browser.Visit(ctx, i.Link, w.demo.Account)
			if err != nil {
				return err
			}
			before, after := "consent at the PS", "approved at the PS"
			if w.URL(stack.AccessServer).Owns(i.URL) {
				before, after = "consent at the AS", "approved at the AS"
			} else if strings.Contains(page.Text, "The Access Server will learn") {
				before, after = "claims", ""
			}
			at(before)
			_, err = page.Press(ctx, string(formbrowser.Approve), nil)
			at(after)
			return err
		}
		cfg.OnPayment = func(ctx context.Context, _ aauth.ServerID, demand aauth.Payment) error {
			at("payment")
			defer at("paid")
			url := w.URL(stack.AccessServer).URL("/payments/" + challengeID.FindStringSubmatch(demand.Challenges[0])[1])
			req := expect.Value(http.NewRequestWithContext(ctx, http.MethodPost, url, nil))(t)
			req.Header.Set("Authorization", "Bearer secret")
			return expect.Value(http.DefaultClient.Do(req))(t).Body.Close()
		}
	})
}

// Here the replica dies while it holds the poll, and the Person Server while it
// holds the lease on the Access Server.
func TestKillDuringAHeldPoll(t *testing.T) {
	w := replicated(t, stacktest.New(t), nil)
	issued := w.issued(t, stack.AccessServer)
	for victim, pair := range w.pairs {
		pair.Sticky.Store(true)
		links, done := make(chan string, 1), make(chan error, 1)
		a := w.Agent(t, aauth.Draft11, w.demo).With(t, func(cfg *agent.Config) {
			cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
				if w.URL(stack.AccessServer).Owns(i.URL) {
					links <- i.Link
					return nil
				}
				return w.demo.OnInteraction(ctx, i)
			}
		})
		go func() { done <- get(t.Context(), w.Stack, a, "/federated") }()
		link := <-links
		w.awaitLease(t, a)
		pair.Replicas[0].Kill()
		expect.Value(w.demo.Browser.Decide(t.Context(), link, w.demo.Account, formbrowser.Approve))(t)
		wantCode(t, <-done, "")
		n := issued(a)
		if t.Logf("%s killed: %d token", victim, n); n != 1 {
			t.Fail()
		}
	}
}

func (w *world) awaitLease(t *testing.T, a *stacktest.Agent) {
	db := pgtest.Connect(t, w.Process(stack.PersonServer).DatabaseURL)
	pgtest.Eventually(t, "the Person Server polls the Access Server", func() bool {
		return pgtest.Value[bool](t, db, `SELECT EXISTS (SELECT FROM requests
			WHERE agent = $1 AND (body->'federation'->>'due')::timestamptz > now() + '5s')`, a.Enrolment.Agent.String())
	})
}
