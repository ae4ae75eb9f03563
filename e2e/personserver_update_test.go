package e2e

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// narrowing returns a known agent that answers any question by asking for the
// scope whoami alone, which it gets by way of whoami's /authorize.
func (w *world) narrowing(t *testing.T, d aauth.Draft) *stacktest.Agent {
	a := w.Agent(t, d, w.demo)
	w.get(t, a, "/person")
	w.demo.Visits()
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnClarification = func(context.Context, aauth.Clarification) (agent.Reply, error) {
			return agent.Reply{Answer: "Less will do", Scopes: aauth.Scopes{"whoami"}}, nil
		}
	})
}

// updateTo answers a question with the resource token of another route.
func (l psLink) updateTo(t *testing.T, d aauth.Draft, path string) {
	t.Helper()
	reply := aauth.Reply{Action: aauth.ActionUpdatedRequest}
	if d.HasPersonTokens() {
		reply.PresentedToken = expect.Value(l.agent.PersonToken(t.Context(), l.whoami))(t)
	}
	own := expect.Value(l.agent.Signer(t.Context(), 0))(t).JWT
	_, err := l.try(t.Context(), l.agent.Holding(cmp.Or(reply.PresentedToken, own)), path)
	reply.ResourceToken = aauth.AsError(err).Requirement.ResourceToken
	req := expect.Value(http.NewRequestWithContext(t.Context(), http.MethodPost, l.Deferred.Location, strings.NewReader(jsonOf(t, reply))))(t)
	req.Header.Set("Content-Type", "application/json")
	resp := expect.Value(l.agent.Holding(own).RoundTrip(req))(t)
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusAccepted {
		t.Fatal(aauth.ReadError(resp))
	}
}

func (w *world) wantNothingOpenAtAccessServer(t *testing.T) {
	t.Helper()
	db := pgtest.Connect(t, w.Process(stack.AccessServer).DatabaseURL)
	expect.Equal(t, "requests open at the Access Server", pgtest.Value[int](t, db, `SELECT count(*) FROM access_requests WHERE open`), 0)
}

func TestUpdateChangesWhoDecidesAfterThePersonsQuestion(t *testing.T) {
	question := func(t *testing.T, l psLink) string {
		return expect.Value(l.open(t, l.demo, "").Press(t.Context(), "Ask", url.Values{"text": {"Why?"}}))(t).URL.String()
	}
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		// Each draft has its own Access Server, which has yet to ask for the claims.
		w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"follow-wait": "0s"}})
		t.Run("from the Access Server", func(t *testing.T) {
			a := w.narrowing(t, d)
			l := psLink{world: w, Suspended: suspend(t, w, a, "/federated/both"), agent: a}
			for w.as.Owns(linkOf(l.Suspended)) || !strings.Contains(l.open(t, w.demo, "").Text, "Share your details") {
				l.approve(t)
				l = l.next(t)
			}
			chat := question(t, l)
			l.updateTo(t, d, "/jwt")
			w.wantNothingOpenAtAccessServer(t)
			page := expect.Value(w.demo.Browser.Open(t.Context(), chat))(t)
			expect.Text(t, page.Text, "Allow this access")
			expect.Equal(t, "the page offers the admin scope", strings.Contains(page.Text, "administrator routes"), false)
			expect.Value(page.Press(t.Context(), "Approve", nil))(t)
			jwt := l.next(t).token
			expect.Equal(t, "iss", w.get(t, a.Holding(jwt), "/jwt").Issuer, w.ps)
			expect.Equal(t, "scope", claimsOf(t, jwt).String("scope"), "whoami")
		})
		t.Run("to the Access Server", func(t *testing.T) {
			a := w.narrowing(t, d)
			l := psLink{world: w, Suspended: suspend(t, w, a, "/jwt/admin"), agent: a}
			chat := question(t, l)
			l.updateTo(t, d, "/federated")
			expect.Value(expect.Value(w.demo.Browser.Open(t.Context(), chat))(t).Press(t.Context(), "Approve", nil))(t)
			for l = l.next(t); l.token == ""; l = l.next(t) {
				l.approve(t)
			}
			expect.Equal(t, "iss", w.get(t, a.Holding(l.token), "/federated").Issuer, w.as)
		})
	})
}

func TestUpdateChangesWhoDecidesAfterTheAccessServersQuestion(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.AccessServer: {"question": "What for?"}})
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		// The narrower token does not open the route, so the agent comes to ask again.
		a, again := w.narrowing(t, d), errors.New("asked again")
		a = a.With(t, func(cfg *agent.Config) {
			narrow, asked := cfg.OnClarification, false
			cfg.OnClarification = func(ctx context.Context, c aauth.Clarification) (agent.Reply, error) {
				if asked {
					return agent.Reply{}, again
				}
				asked = true
				w.demo.Visits()
				return narrow(ctx, c)
			}
		})
		if _, err := w.try(t.Context(), a, "/federated/both"); !errors.Is(err, again) {
			t.Fatalf("the updated request did not go on: %v", err)
		}
		wantVisits(t, w.demo, w.ps) // for the scope, which is now the person's to grant
		w.wantNothingOpenAtAccessServer(t)
		expect.Equal(t, "iss", w.get(t, a, "/jwt").Issuer, w.ps)
		wantVisits(t, w.demo)
	})
}
