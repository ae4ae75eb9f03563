package agent_test

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

// onPolls puts f in front of the resource's pending URLs. It is told which poll this is.
func (w *world) onPolls(f func(n int64, rw http.ResponseWriter, r *http.Request, next http.Handler)) {
	var polls atomic.Int64
	w.Resource.Mux.HandleFunc("GET /pending/", func(rw http.ResponseWriter, r *http.Request) {
		f(polls.Add(1), rw, r, w.rs.Handler(w.routes))
	})
}

// challengeBy401 replaces /tools with a resource that cannot hold a call. Equal
// calls have equal proposals there.
func (w *world) challengeBy401(proposal func(body []byte) string) {
	verifier := &httpsig.Verifier{Origin: w.Resource.Issuer, Tokens: w.Verifier(token.Config{Self: w.Resource.Issuer})}
	w.Resource.Mux.HandleFunc("/tools", func(rw http.ResponseWriter, r *http.Request) {
		proof, err := verifier.Verify(r, httpsig.Policy{Tokens: []token.Type{token.TypeAgent, token.TypePerson, token.TypeAuth}})
		if err != nil {
			aauth.WriteError(rw, r, quiet, aauth.Draft11, err)
			return
		}
		body, op, auth := testparty.Must(io.ReadAll(r.Body)), aauth.MCPTool(r.URL.Query().Get("name")), proof.Token.Auth
		e, document := aauth.ErrAuthorizationRequired.Withf("not yet"), "class"
		switch {
		case auth == nil:
		case op == wipe && auth.Operations.Has(op) && auth.Document.S256 == aauth.S256([]byte(proposal(body))), op != wipe && auth.Operations.Has(op):
			w.served.Add(1)
			aauth.WriteJSON(rw, http.StatusOK, caller{ID: auth.ID, Body: string(body)})
			return
		case op == wipe:
			document = proposal(body)
		}
		e.Requirement.Kind = aauth.RequirePersonToken
		if t, ok := proof.Token.ResourceToken(); ok {
			t.Audience, t.Document = w.PS.Issuer, aauth.DocumentRef{URI: w.url("/documents/1"), S256: aauth.S256([]byte(document))}
			e.Requirement = aauth.Requirement{Kind: aauth.RequireAuthToken, ResourceToken: testparty.Must(w.Resource.Minter.Resource(r.Context(), t)).Raw}
		}
		aauth.WriteError(rw, r, quiet, aauth.Draft11, e)
	})
}

func byEachDelivery(t *testing.T, test func(*testing.T, *world)) {
	t.Run("202", func(t *testing.T) { test(t, toolWorld(t)) })
	t.Run("401", func(t *testing.T) {
		w := toolWorld(t)
		w.challengeBy401(func(body []byte) string { return "proposal " + string(body) })
		test(t, w)
	})
}

func TestEqualCallsAreTwoApprovals(t *testing.T) {
	byEachDelivery(t, func(t *testing.T, w *world) {
		a, release := w.agent(), make(chan struct{})
		w.ps.will(grantSet(list), grantOnly(wipe), grantOnly(wipe), until(release, grantOnly(wipe)), until(release, grantOnly(wipe)))
		ids := []string{w.mustCall(a, wipe, "x").ID, w.mustCall(a, wipe, "x").ID, "", ""}
		var wg sync.WaitGroup
		for i := range 2 {
			wg.Go(func() { ids[2+i] = w.mustCall(a, wipe, "x").ID })
		}
		eventually(t, func() bool { return a.Waiters() == 2 })
		close(release)
		wg.Wait()

		distinct := map[string]bool{w.mustCall(a, list, "").ID: true}
		for _, id := range ids {
			distinct[id] = true
		}
		want(t, "tokens used", len(distinct), 5)
		want(t, "token requests", w.ps.count("POST /token"), 5)
		_, _, kept := a.Remembered()
		want(t, "tokens kept, the person's and the class's", kept, 2)
	})
}

func TestResourceKeepsItsOwnMinimum(t *testing.T) {
	byEachDelivery(t, func(t *testing.T, w *world) {
		a := w.agent()
		w.ps.will(times(3, grantOnly(wipe))...) // the first is the class token
		one, another := w.mustCall(a, wipe, "x"), w.mustCall(a, wipe, "x")
		want(t, "same token", one.ID == another.ID, false)
		want(t, "token requests", w.ps.count("POST /token"), 3)
	})
}

func TestDeniedCallLeavesTheClassToken(t *testing.T) {
	byEachDelivery(t, func(t *testing.T, w *world) {
		a := w.agent()
		w.ps.will(grantSet(list), interaction("A"), refuse(aauth.ErrDenied))
		_, _, err := w.call(a, wipe, "x")
		testparty.WantCode(t, err, aauth.ErrDenied)
		w.mustCall(a, list, "")
		want(t, "served", w.served.Load(), 1)
		want(t, "token requests", w.ps.count("POST /token"), 2)
	})
}

func TestTokenExpiresDuringAnApproval(t *testing.T) {
	byEachDelivery(t, func(t *testing.T, w *world) {
		w.ps.will(grantSet(list), interaction("A"), after(61*time.Minute, refuse(aauth.ErrExpiredPresentedToken)), grantSet(list), grantOnly(wipe))
		w.mustCall(w.agent(), wipe, "x")
		want(t, "served", w.served.Load(), 1)
	})
}

func TestEndlessProposalsAreCutOff(t *testing.T) {
	w := toolWorld(t)
	w.challengeBy401(func([]byte) string { return rand.Text() })
	w.ps.will(append([]step{grantSet(list)}, times(20, grantOnly(wipe))...)...)
	_, _, err := w.call(w.agent(), wipe, "x")
	wantText(t, err, "after 4 R3 documents")
}

func TestLostPollIsRepeated(t *testing.T) {
	for name, o := range map[string]agent.Options{"plain": {}, "relay": {Suspend: true, Transparent: true}} {
		w := toolWorld(t)
		w.onPolls(func(n int64, rw http.ResponseWriter, r *http.Request, next http.Handler) {
			switch n {
			case 1:
				aauth.Deferred{Location: r.URL.Path, RetryAfter: time.Second}.Write(rw)
			case 2:
				next.ServeHTTP(httptest.NewRecorder(), r)
				w.Advance(5 * time.Minute) // too long for the poll's signature
				panic(http.ErrAbortHandler)
			case 4:
				panic(http.ErrAbortHandler)
			case 5:
				rw.WriteHeader(http.StatusBadGateway)
			default:
				next.ServeHTTP(rw, r)
			}
		})
		w.ps.will(grantSet(list), grantOnly(wipe))
		w.mustCall(w.agent(), wipe, "x", o)
		want(t, name+": served", w.served.Load(), 1)
	}
}

func TestCallThatMayHaveRunIsNotSentAgain(t *testing.T) {
	for text, then := range map[string]func(*world){
		"may have run":        func(w *world) { w.Advance(2 * time.Hour) },
		"did not say whether": func(*world) {},
	} {
		w := toolWorld(t)
		w.onPolls(func(n int64, rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if n > 1 && text == "may have run" {
				next.ServeHTTP(rw, r)
				return
			}
			next.ServeHTTP(httptest.NewRecorder(), r)
			then(w)
			panic(http.ErrAbortHandler)
		})
		w.ps.will(times(2, grantSet(list), grantOnly(wipe))...)
		status, _, err := w.call(w.agent(func(c *agent.Config) { c.RetryFor = time.Second }), wipe, "x")
		want(t, "status", status, 0)
		wantText(t, err, text)
		want(t, "served", w.served.Load(), 1)
	}
}

func TestApprovedCallGetsTheAPIsOwnAnswer(t *testing.T) {
	for _, c := range []struct {
		status   int
		location string
	}{{http.StatusAccepted, ""}, {http.StatusAccepted, "/jobs/1"}, {http.StatusUnauthorized, ""}, {http.StatusBadGateway, ""}, {http.StatusPaymentRequired, ""}} {
		w := toolWorld(t, func(rw http.ResponseWriter, _ *http.Request) {
			if rw.Header().Set("Retry-After", "1"); c.location != "" {
				rw.Header().Set("Location", c.location)
			}
			rw.WriteHeader(c.status)
			_, _ = io.WriteString(rw, `{"status":"pending"}`)
		})
		w.onPolls(func(n int64, rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if n > 1 {
				t.Errorf("the API's %d was polled for again", c.status)
				r.URL.Path = "/nowhere"
			}
			next.ServeHTTP(rw, r)
		})
		w.ps.will(grantSet(list), grantOnly(wipe))
		status, _, err := w.do(t.Context(), w.agent(), http.MethodGet, "/tools?name=wipe", "")
		if err != nil || status != c.status {
			t.Errorf("%+v: got status %d, error %v", c, status, err)
		}
	}
}

func TestApprovedCallMayStream(t *testing.T) {
	w := toolWorld(t)
	w.onPolls(func(_ int64, rw http.ResponseWriter, r *http.Request, _ http.Handler) {
		rw.WriteHeader(http.StatusAccepted)
		_, _ = io.WriteString(rw, "first\n")
		_ = http.NewResponseController(rw).Flush()
		<-r.Context().Done()
	})
	w.ps.will(grantSet(list), grantOnly(wipe))
	resp := testparty.Must(w.agent().Client().Do(testparty.Must(http.NewRequestWithContext(t.Context(), http.MethodPost, w.url("/tools?name=wipe"), nil))))
	defer resp.Body.Close()
	want(t, "line", testparty.Must(bufio.NewReader(resp.Body).ReadString('\n')), "first\n")
}

func TestApprovalIsResumedOnlyByItsCall(t *testing.T) {
	byEachDelivery(t, func(t *testing.T, w *world) {
		w.ps.will(interaction("set"), grantSet(list), interaction("call"))
		s := w.suspendCall(w.agent(), wipe, "x", agent.Options{})
		s = w.suspendCall(w.agent(), wipe, "x", agent.Options{Resume: s.State})
		want(t, "page", s.Deferred.Requirement.Interaction.Code, "call")

		w.ps.will(grantSet(list), interaction("other"))
		other := w.suspendCall(w.agent(), wipe, "y", agent.Options{Resume: s.State})
		want(t, "page of another body", other.Deferred.Requirement.Interaction.Code, "other")
		want(t, "served while suspended", w.served.Load(), 0)

		a := w.agent()
		w.ps.will(grantOnly(wipe))
		w.mustCall(a, wipe, "x", agent.Options{Resume: s.State, StreamUnsigned: true})
		_, _, kept := a.Remembered()
		want(t, "tokens kept", kept, 0)
	})
}

func TestSpentStateIsNotSentAgain(t *testing.T) {
	w := toolWorld(t)
	a := w.agent()
	w.ps.will(grantSet(list), interaction("A"), grantOnly(wipe), refuse(aauth.ErrGone), grantOnly(wipe))
	resume := agent.Options{Resume: w.suspendCall(a, wipe, "x", agent.Options{}).State}
	w.mustCall(a, wipe, "x", resume)
	_, _, err := w.call(a, wipe, "x", resume)
	wantText(t, err, "may have run")
	want(t, "served", w.served.Load(), 1)

	// If the call is still held, the token was only lost on the way.
	w.ps.will(interaction("B"), refuse(aauth.ErrGone), grantOnly(wipe))
	w.mustCall(a, wipe, "y", agent.Options{Resume: w.suspendCall(a, wipe, "y", agent.Options{}).State})
}

func TestApprovedCallSuspendsForTheResourcesQuestion(t *testing.T) {
	var w *world
	w = toolWorld(t, func(rw http.ResponseWriter, r *http.Request) {
		if w.rs.Resumed(r) != nil {
			w.describe(rw, r)
			return
		}
		page := aauth.Interaction{URL: w.url("/page"), Code: "C"}
		w.rs.Hold(rw, r, resource.Wait{Note: []byte("1"), Requirement: aauth.Requirement{Kind: aauth.RequireInteraction, Interaction: page}})
	})
	w.ps.will(grantSet(list), grantOnly(wipe))
	w.mustCall(w.agent(), wipe, "x", agent.Options{Resume: w.suspendCall(w.agent(), wipe, "x", agent.Options{}).State})
	want(t, "token requests", w.ps.count("POST /token"), 2)
}

func TestWithdrawAnApproval(t *testing.T) {
	for _, later := range []time.Duration{0, 2 * time.Hour} {
		w := toolWorld(t)
		a := w.agent()
		var withdrawals atomic.Int64
		w.Resource.Mux.HandleFunc("DELETE /pending/", func(rw http.ResponseWriter, r *http.Request) {
			withdrawals.Add(1)
			w.rs.Handler(w.routes).ServeHTTP(rw, r)
		})
		w.ps.will(grantSet(list), interaction("A"))
		s := w.suspendCall(a, wipe, "x", agent.Options{})
		w.Advance(later)
		want(t, "error", a.Withdraw(t.Context(), s.State), nil)
		want(t, "withdrawals at the Person Server", w.ps.count("DELETE /pending"), 1)
		want(t, "withdrawals at the resource", withdrawals.Load(), 1)
	}
}

func TestRefusalAfterALostPollLeavesTheOutcomeUnknown(t *testing.T) {
	for refusal, code := range map[string]aauth.Code{"mission": aauth.ErrForbidden, "trust": aauth.ErrForbidden, "restart": aauth.ErrNotFound} {
		w := toolWorld(t)
		a := w.agent()
		w.Resource.Mux.HandleFunc("DELETE /pending/", func(rw http.ResponseWriter, r *http.Request) {
			aauth.WriteError(rw, r, quiet, w.draft, code)
		})
		w.onPolls(func(n int64, rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if n > 1 {
				aauth.WriteError(rw, r, quiet, w.draft, code)
				return
			}
			if next.ServeHTTP(httptest.NewRecorder(), r); refusal == "mission" {
				testparty.WantCode(t, a.CompleteMission(t.Context(), inMission.Mission, "Done"), "")
			}
			aauth.Deferred{Location: r.URL.Path}.Write(rw)
		})
		w.ps.will(grantSet(list), grantOnly(wipe), status(http.StatusOK))
		_, _, err := w.call(a, wipe, "x", inMission)
		if !errors.Is(err, aauth.ErrGone) || w.served.Load() != 1 {
			t.Errorf("%s: got %v after %d runs", refusal, err, w.served.Load())
		}
	}
}
