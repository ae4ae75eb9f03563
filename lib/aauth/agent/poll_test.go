package agent_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

func TestPendingRequests(t *testing.T) {
	wait := pending(aauth.Deferred{})
	unavailable := refuse(aauth.ErrUnavailable)
	for name, c := range map[string]struct {
		script         []step
		err            aauth.Code
		posts, deletes int
	}{
		"granted after polls":         {script: []step{wait, wait}, posts: 1},
		"denied":                      {script: []step{wait, refuse(aauth.ErrDenied)}, err: aauth.ErrDenied, posts: 1},
		"revoked":                     {script: []step{wait, refuse(aauth.ErrRevoked)}, err: aauth.ErrRevoked, posts: 1},
		"nobody answered":             {script: []step{wait, refuse(aauth.ErrExpired)}, err: aauth.ErrExpired, posts: 1},
		"code was guessed at":         {script: []step{wait, refuse(aauth.ErrInvalidCode)}, err: aauth.ErrInvalidCode, posts: 1},
		"first post meets an outage":  {script: []step{drop, unavailable, status(http.StatusBadGateway), refuse(aauth.ErrRateLimited)}, posts: 5},
		"poll meets an outage":        {script: []step{wait, drop, unavailable, status(http.StatusGatewayTimeout), drop}, posts: 1},
		"outage lasts":                {script: times(100, unavailable), err: aauth.ErrUnavailable, posts: -1},
		"resource token expires":      {script: []step{wait, after(6*time.Minute, refuse(aauth.ErrExpiredResourceToken))}, posts: 2},
		"a token's expiry ends it":    {script: []step{wait, after(2*time.Hour, refuse(aauth.ErrExpired))}, posts: 2},
		"agent token expires":         {script: []step{after(2*time.Hour, wait)}, posts: 2},
		"presented token expired":     {script: []step{refuse(aauth.ErrExpiredPresentedToken)}, posts: 2},
		"presented token revoked":     {script: []step{refuse(aauth.ErrRevokedPresentedToken)}, posts: 2},
		"access server was away":      {script: []step{wait, refuse(aauth.ErrASUnreachable)}, posts: 2},
		"access server stays away":    {script: times(9, refuse(aauth.ErrASUnreachable)), err: aauth.ErrASUnreachable, posts: 4},
		"result lost on the way":      {script: []step{wait, drop, refuse(aauth.ErrGone)}, posts: 2},
		"requirement is unknown":      {script: []step{requires("dance")}, err: aauth.ErrAuthorizationRequired, posts: 1, deletes: 1},
		"question with no one to ask": {script: []step{question("Why?")}, err: aauth.ErrAuthorizationRequired, posts: 1, deletes: 1},
		"payment with no one to pay":  {script: []step{payment("Payment id=1")}, err: aauth.ErrAuthorizationRequired, posts: 1, deletes: 1},
	} {
		t.Run(name, func(t *testing.T) {
			inBothDrafts(t, func(t *testing.T, w *world) {
				w.ps.will(c.script...)
				testparty.WantCode(t, w.try(w.agent(), "/federated"), c.err)
				if c.posts > 0 {
					want(t, "token requests", w.ps.count("POST /token"), c.posts)
				}
				want(t, "withdrawals", w.ps.count("DELETE /pending"), c.deletes)
				want(t, "served", w.served.Load() == 1, c.err == "")
			})
		})
	}
}

func TestRefusedPersonTokenIsReplaced(t *testing.T) {
	w := newWorld(t, aauth.Draft11)
	w.ps.will(refuse(aauth.ErrRevokedPresentedToken))
	w.get(w.agent(), "/read/1")
	want(t, "person tokens", w.ps.count("POST /person"), 2)
}

func TestPollingIntervals(t *testing.T) {
	w := newWorld(t, 0)
	wait := pending(aauth.Deferred{RetryAfter: 30 * time.Second})
	w.ps.will(wait, refuse(aauth.ErrSlowDown), wait, refuse(&aauth.Error{Code: aauth.ErrUnavailable, RetryAfter: 20 * time.Second}), func(at turn) {
		want(t, "Prefer", at.r.Header.Get("Prefer"), "wait=45")
		grant()(at)
	})
	w.get(w.agent(), "/read/1")
	expected := []time.Duration{30 * time.Second, 35 * time.Second, 35 * time.Second, 20 * time.Second}
	want(t, "pauses", len(w.pauses), len(expected))
	for i, pause := range w.pauses {
		// Time spent since the response counts towards the pause.
		if pause > expected[i] || pause <= expected[i]-5*time.Second {
			t.Errorf("pauses: got %v, want %v", w.pauses, expected)
		}
	}
}

func TestPendingURLMustBeOnTheSameOrigin(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		w.AS.Mux.HandleFunc("/", func(http.ResponseWriter, *http.Request) { t.Error("another origin was polled") })
		elsewhere := aauth.Deferred{Location: w.AS.Issuer.URL("/pending/1")}
		w.ps.will(pending(elsewhere))
		wantText(t, w.try(w.agent(), "/read/1"), "not on the origin")
		w.routes.HandleFunc("/later", func(rw http.ResponseWriter, _ *http.Request) { elsewhere.Write(rw) })
		wantText(t, w.try(w.agent(), "/later"), "not on the origin")
	})
}

func TestCallbacks(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		var events []string
		progress := 0
		a := w.agent(func(c *agent.Config) {
			c.CallbackURL = "http://localhost:9/done?a=1"
			c.OnProgress = func(context.Context, agent.Progress) { progress++ }
			c.OnApproval = func(context.Context, aauth.ServerID) error { events = append(events, "approval"); return nil }
			c.OnPayment = func(_ context.Context, _ aauth.ServerID, p aauth.Payment) error {
				events = append(events, p.Challenges[0])
				return nil
			}
		})
		approval := requires(aauth.RequireApproval)
		w.ps.will(interaction("A"), interaction("A"), approval, approval, payment("pay"), payment("pay"), interaction("B"))
		w.get(a, "/read/1")
		want(t, "events", fmt.Sprint(events), "[approval pay]")
		want(t, "progress reports", progress, 7)
		want(t, "interactions", len(w.shown), 2)
		want(t, "link", w.shown[1].Link, w.PS.Issuer.URL("/interact?code=B&callback=")+url.QueryEscape("http://localhost:9/done?a=1"))

		w.ps.will(payment("1"), payment("2"), payment("3"), payment("4"))
		wantText(t, w.try(a, "/write"), "after 3 payments")

		w.ps.will(interaction("C"))
		testparty.WantCode(t, w.try(w.agent(func(c *agent.Config) { c.OnInteraction = nil }), "/write"), aauth.ErrUserUnreachable)
	})
}

func TestGivingUpWithdrawsTheRequest(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		ctx, cancel := context.WithCancel(t.Context())
		w.ps.will(interaction("A"), func(at turn) { cancel(); <-at.r.Context().Done() })
		_, _, err := w.do(ctx, w.agent(), http.MethodGet, "/deferred", "")
		want(t, "cancelled", errors.Is(err, context.Canceled), true)
		eventually(t, func() bool { return w.ps.count("DELETE /pending") == 1 })
		want(t, "served", w.served.Load(), 0)
	})
}

func TestClarification(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		replying := func(r agent.Reply, err error) *agent.Agent {
			return w.agent(func(c *agent.Config) {
				c.OnClarification = func(context.Context, aauth.Clarification) (agent.Reply, error) { return r, err }
			})
		}
		for _, ack := range []step{status(http.StatusNoContent), pending(aauth.Deferred{}), grant(), refuse(aauth.ErrInvalidRequest)} {
			w.ps.will(question("Why?"), ack)
			w.get(replying(agent.Reply{Answer: "Because."}, nil), "/read/1")
		}
		reply := sent[aauth.Reply](w.ps, "POST /pending")
		want(t, "answer", reply.Answer, "Because.")
		want(t, "names its action", reply.Action != "", w.draft == aauth.Draft11)

		w.ps.will(question("Both?"))
		raw := testparty.Must(replying(agent.Reply{Scopes: aauth.Scopes{"read"}, Answer: "Less."}, nil).Authorize(t.Context(), w.Resource.Issuer, "read", "write"))
		want(t, "scope after an update", claim(raw, "scope"), "read")
		want(t, "justification", sent[aauth.Reply](w.ps, "POST /pending").Justification, "Less.")

		w.ps.will(question("Why?"), refuse(aauth.ErrInvalidRequest), question("Why?"))
		testparty.WantCode(t, w.try(replying(agent.Reply{Answer: "?"}, nil), "/read/1"), aauth.ErrInvalidRequest)

		w.ps.will(question("Why?"))
		wantText(t, w.try(replying(agent.Reply{}, errors.New("never mind")), "/read/1"), "never mind")

		w.ps.will(times(20, question("Why?"))...)
		wantText(t, w.try(replying(agent.Reply{Answer: "Because."}, nil), "/read/1"), "more than 10 questions")
		want(t, "withdrawals", w.ps.count("DELETE /pending"), 3)
	})
}

// decide answers at the resource's own page.
func (w *world) decide(ctx context.Context, code string, approve bool) error {
	parsed := testparty.Must(aauth.ParseInteractionCode(code))
	_, err := w.rs.Visit(ctx, parsed, "visitor")
	if err == nil {
		_, err = w.rs.Decide(ctx, resource.Decision{Code: parsed, Visitor: "visitor", Approve: approve})
	}
	return err
}

func TestSession(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		asked, approve := 0, true
		a := w.agent(func(c *agent.Config) {
			c.OnInteraction = func(ctx context.Context, i agent.Interaction) error { asked++; return w.decide(ctx, i.Code, approve) }
		})
		w.get(a, "/session")
		w.get(a, "/read/1")
		w.get(a, "/session")
		want(t, "consents", asked, 1)

		w.Advance(2 * time.Hour)
		approve = false
		status, _, err := w.do(t.Context(), a, http.MethodGet, "/session", "")
		if err != nil || status != http.StatusForbidden || asked != 2 {
			t.Errorf("after the session's end and a denial: status %d, error %v, %d consents", status, err, asked)
		}
	})
}

func TestSessionTokenMustBeOneToken68(t *testing.T) {
	w := newWorld(t, 0)
	a := w.agent()
	w.routes.HandleFunc("/rolling", func(rw http.ResponseWriter, r *http.Request) {
		rw.Header()["Aauth-Access"] = r.URL.Query()["next"]
		aauth.WriteJSON(rw, http.StatusOK, caller{Body: r.Header.Get("Authorization")})
	})
	for _, c := range [][2]string{{"next=one", ""}, {"next=two", "AAuth one"}, {"next=a+b", "AAuth two"}, {"next=a&next=b", "AAuth two"}, {"", "AAuth two"}} {
		want(t, c[0], w.get(a, "/rolling?"+c[0]).Body, c[1])
	}
}

func TestRelay(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		asked := 0
		relaying := func() *agent.Agent {
			return w.agent(func(c *agent.Config) {
				c.RelayInteractions = true
				c.OnInteraction = func(ctx context.Context, i agent.Interaction) error { asked++; return w.decide(ctx, i.Code, true) }
			})
		}
		w.ps.will(func(at turn) {
			want(t, "deciding", w.decide(at.r.Context(), sent[aauth.InteractionRequest](w.ps, "POST /interaction").Code, true), nil)
			pending(aauth.Deferred{})(at)
		})
		w.get(relaying(), "/session")
		want(t, "interactions when relayed", asked, 0)
		want(t, "relays withdrawn", w.ps.count("DELETE /pending"), 1)

		w.ps.will(refuse(aauth.ErrInteractionUnavailable))
		w.get(relaying(), "/session")
		want(t, "interactions when the relay is refused", asked, 1)
	})
}

func TestRenewalFailsWhileACallIsHeld(t *testing.T) {
	w := newWorld(t, aauth.Draft11)
	enrolled := w.Agent(aauth.Draft11)
	var refreshes atomic.Int64
	w.AP.Metadata.RefreshEndpoint = w.AP.Issuer.URL("/refresh")
	w.AP.Mux.HandleFunc("/refresh", func(rw http.ResponseWriter, r *http.Request) {
		if refreshes.Add(1) > 1 {
			aauth.WriteError(rw, r, quiet, aauth.Draft11, aauth.ErrForbidden)
			return
		}
		aauth.WriteJSON(rw, http.StatusOK, aauth.TokenResponse{AgentToken: enrolled.Token.Raw})
	})
	w.routes.HandleFunc("/holds", func(rw http.ResponseWriter, _ *http.Request) { aauth.Deferred{Location: "/held"}.Write(rw) })
	w.routes.HandleFunc("/held", func(rw http.ResponseWriter, r *http.Request) {
		aauth.WriteError(rw, r, quiet, aauth.Draft11, aauth.ErrExpiredJWT)
	})
	a := w.agent(func(cfg *agent.Config) {
		cfg.Identity = &agent.Enrolment{Agent: enrolled.Token.Subject, Provider: w.AP.Issuer, Key: enrolled.Key}
	})
	testparty.WantCode(t, w.try(a, "/holds"), aauth.ErrForbidden)
}

// An API's own 202 can look like a deferral, and a DELETE of its Location would
// destroy what the request made.
func TestOnlyAAuthsPendingURLsAreDeleted(t *testing.T) {
	w := newWorld(t, 0)
	approval := aauth.Requirement{Kind: aauth.RequireApproval}
	for i, c := range []struct {
		answers []aauth.Deferred
		deletes int64
	}{
		{[]aauth.Deferred{{Location: "order"}}, 0},
		{[]aauth.Deferred{{Location: "order", Payment: &aauth.Payment{X402: "pay"}}}, 0},
		{[]aauth.Deferred{{Location: "held", Requirement: approval}, {Location: "order"}}, 0},
		{[]aauth.Deferred{{Location: "held", Requirement: approval}, {Location: "held"}}, 1},
		{[]aauth.Deferred{{Location: "held"}, {Location: "held", Requirement: approval}}, 1},
		{[]aauth.Deferred{{Location: "pending/aauth-ABC"}}, 1},
	} {
		var answered, deletes atomic.Int64
		path := fmt.Sprintf("/own%d/", i)
		ctx, cancel := context.WithCancel(t.Context())
		w.routes.HandleFunc(path, func(rw http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodDelete {
				deletes.Add(1)
			} else if n := int(answered.Add(1)); n <= len(c.answers) {
				c.answers[n-1].Write(rw)
			} else {
				cancel()
				<-r.Context().Done()
			}
		})
		a := w.agent(func(cfg *agent.Config) {
			cfg.OnPayment = func(context.Context, aauth.ServerID, aauth.Payment) error { return nil }
		})
		_, _, err := w.do(ctx, a, http.MethodPost, path, "")
		want(t, path+" is cancelled", errors.Is(err, context.Canceled), true)
		want(t, path+" deletes", deletes.Load(), c.deletes)
	}

	w.routes.HandleFunc("/orders", func(rw http.ResponseWriter, _ *http.Request) { aauth.Deferred{Location: "/order"}.Write(rw) })
	w.routes.HandleFunc("DELETE /order", func(http.ResponseWriter, *http.Request) { t.Error("Withdraw deleted the order") })
	a := w.agent()
	suspended, ok := errors.AsType[*agent.Suspended](w.try(a, "/orders", agent.Options{Suspend: true}))
	if !ok {
		t.Fatal("the request was not suspended")
	}
	want(t, "withdrawing", a.Withdraw(t.Context(), suspended.State), nil)
}

func TestA402WithNoDemandIsTheAPIsOwn(t *testing.T) {
	w := newWorld(t, 0)
	w.routes.HandleFunc("/unpaid", func(rw http.ResponseWriter, _ *http.Request) {
		rw.Header().Set("Location", "/key")
		rw.WriteHeader(http.StatusPaymentRequired)
	})
	status, _, _ := w.do(t.Context(), w.agent(func(cfg *agent.Config) {
		cfg.OnPayment = func(context.Context, aauth.ServerID, aauth.Payment) error { return nil }
	}), http.MethodPost, "/unpaid", "")
	want(t, "the status", status, http.StatusPaymentRequired)
}

func TestServerCannotOpenPagesWithoutEnd(t *testing.T) {
	w := newWorld(t, 0)
	w.ps.will(slices.Repeat([]step{interaction("A"), interaction("B")}, 25)...)
	wantText(t, w.try(w.agent(), "/read/1"), "more than 16 pages")
	want(t, "pages", len(w.shown), 16)
	want(t, "withdrawals", w.ps.count("DELETE /pending"), 1)
}

func TestAPIsOwn202IsNotFollowedByTheRequestAgain(t *testing.T) {
	w := newWorld(t, 0)
	var orders atomic.Int64
	w.routes.HandleFunc("/orders", func(rw http.ResponseWriter, _ *http.Request) {
		orders.Add(1)
		aauth.Deferred{Location: "/federated"}.Write(rw)
	})
	w.ps.will(refuse(aauth.ErrASUnreachable))
	_, _, err := w.do(t.Context(), w.agent(), http.MethodPost, "/orders", "")
	want(t, "orders", orders.Load(), 1)
	wantText(t, err, "not sent again")
}
