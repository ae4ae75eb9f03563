package resource_test

import (
	"context"
	"crypto/rand"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

func location(w *httptest.ResponseRecorder) string { return w.Header().Get("Location") }

func (f *fixture) deferCall(handler http.Handler) (pending string) {
	f.mux.Handle("POST /orders/{id}", f.rs.Require(resource.Scope("a"), resource.Deferred())(handler))
	return location(f.want(f.post(f.identified(), "/orders/a%2Fb?x=1", "body"), "202 auth-token"))
}

func TestDeferredCallRunsExactlyOnce(t *testing.T) {
	eachDraft(t, nil, func(t *testing.T, f *fixture) {
		pending := f.deferCall(f)
		if again := f.want(f.get(f.identified(), pending), "202 auth-token"); location(again) != pending {
			t.Errorf("the pending URL moved to %s", location(again))
		}
		f.want(f.get(f.agent.Auth(f.PS, "other").Raw, pending), "202 auth-token")

		auth := f.agent.Auth(f.PS, "a").Raw
		var wg sync.WaitGroup
		for range 50 {
			wg.Go(func() { f.get(auth, pending) })
		}
		wg.Wait()
		f.Advance(59 * time.Minute)
		if w := f.want(f.get(auth, pending), "200"); w.Body.String() != "POST /orders/a%2Fb?x=1 body" || len(f.callers) != 1 || f.lastCaller().Level != resource.Authorized {
			t.Errorf("%d runs, answering %q", len(f.callers), w.Body)
		}
		f.want(f.get(f.agent.Auth(f.PS, "a").Raw, pending), "410 gone")
	})
}

func TestOnlyItsCallerMayPollAHeldCall(t *testing.T) {
	eachDraft(t, nil, func(_ *testing.T, f *fixture) {
		pending, other := f.deferCall(f), f.Agent(f.draft)
		f.want(f.serve(f.request(other.Signer(other.Auth(f.PS, "a").Raw), http.MethodGet, pending, "")), "404 not_found")
		f.want(f.serve(f.request(other.Signer(other.Token.Raw), http.MethodDelete, pending, "")), "404 not_found")
		if f.draft.HasPersonTokens() {
			f.want(f.get(Resign(f.PS.Key, f.agent.Auth(f.PS, "a").Raw, Set("sub", `"someone else"`)), pending), "404 not_found")
		}
		f.want(f.get(f.agent.Auth(f.PS, "a").Raw, pending), "200")
	})
}

func TestHeldCallEndsWithoutRunning(t *testing.T) {
	for name, end := range map[string]func(*fixture, string){
		"withdrawn": func(f *fixture, pending string) {
			f.want(f.serve(f.request(f.agent.Signer(f.identified()), http.MethodDelete, pending, "")), "204")
		},
		"expired": func(f *fixture, pending string) {
			f.Advance(10 * time.Minute)
			f.want(f.get(f.agent.Auth(f.PS, "a").Raw, pending), "408 expired")
		},
	} {
		f := newFixture(t, aauth.Draft11, nil)
		pending := f.deferCall(f)
		end(f, pending)
		if f.want(f.get(f.agent.Auth(f.PS, "a").Raw, pending), "410 gone"); len(f.callers) != 0 {
			t.Errorf("the %s call ran", name)
		}
	}
}

func TestInterruptedCallIsNotRunAgain(t *testing.T) {
	f := newFixture(t, aauth.Draft11, nil)
	pending, auth := f.deferCall(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("the process dies") })), f.agent.Auth(f.PS, "a").Raw
	func() {
		defer func() { _ = recover() }()
		f.get(auth, pending)
	}()
	f.want(f.get(auth, pending), "202")
	f.Advance(2 * time.Minute)
	f.want(f.get(auth, pending), "500 server_error")
	f.want(f.get(auth, pending), "410 gone")
}

func TestHeldResponseIsBounded(t *testing.T) {
	f := newFixture(t, aauth.Draft11, func(_ *World, cfg *resource.Config) { cfg.MaxBodySize = 100 })
	pending := f.deferCall(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, strings.Repeat("a", 101)) }))
	f.want(f.get(f.agent.Auth(f.PS, "a").Raw, pending), "500 server_error")
}

func TestHeldCallMeetsTheRulesOfInnerLayers(t *testing.T) {
	for want, inner := range map[string]resource.Rule{"401 invalid_input": resource.Covers("date"), forbidden: resource.NoReplay(), "202 auth-token": resource.Scope("b")} {
		f := newFixture(t, aauth.Draft11, nil)
		f.want(f.get(f.agent.Auth(f.PS, "a").Raw, f.deferCall(f.rs.Require(inner)(f))), want)
	}
}

func TestHandlerHoldsItsOwnCall(t *testing.T) {
	eachDraft(t, nil, func(t *testing.T, f *fixture) {
		f.mux.Handle("/", f.rs.Require()(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			switch string(f.rs.Resumed(r)) {
			case "":
				f.rs.Hold(w, r, resource.Wait{Note: []byte("1"), Requirement: aauth.Requirement{Kind: aauth.RequireApproval}})
			case "1":
				f.rs.Hold(w, r, resource.Wait{Note: []byte("2")})
			default:
				f.ServeHTTP(w, r)
			}
		})))
		raw := f.agent.Token.Raw
		pending := location(f.want(f.post(raw, "/", "body"), "202 approval"))
		f.want(f.get(raw, pending), "202")
		if w := f.want(f.get(raw, pending), "200"); w.Body.String() != "POST / body" {
			t.Errorf("got %q", w.Body)
		}
		f.want(f.get(raw, pending), "410 gone")

		unsigned := f.request(f.agent.Signer(raw), http.MethodPost, "/", "")
		unsigned.ContentLength = -1
		f.want(f.serve(unsigned), "401 invalid_input")
	})
}

func (f *fixture) decide(code, visitor string, approve bool) (resource.Visit, error) {
	return f.rs.Decide(f.t.Context(), resource.Decision{Code: Must(aauth.ParseInteractionCode(code)), Visitor: visitor, Approve: approve})
}

func TestSession(t *testing.T) {
	eachDraft(t, nil, func(t *testing.T, f *fixture) {
		f.route("/", resource.Session("/interact", 30*time.Minute))
		f.route("/other", resource.Session("/elsewhere", time.Hour))
		raw := f.agent.Token.Raw
		w := f.want(f.get(raw, "/"), "202 interaction")
		pending, code := location(w), requirement(w).Interaction.Code
		if visit := Must(f.rs.Visit(t.Context(), Must(aauth.ParseInteractionCode(code)), "owner")); visit.Agent != f.agent.Token.Subject {
			t.Errorf("the page is told %+v", visit)
		}
		if w := f.want(f.get(raw, pending), "202 interaction"); !strings.Contains(w.Body.String(), "interacting") {
			t.Errorf("got %s", w.Body)
		}
		_, err := f.decide(code, "stranger", true)
		WantCode(t, err, aauth.ErrInvalidCode)
		if _, err := f.decide(code, "", true); err == nil {
			t.Error("nobody decided")
		}
		Must(f.decide(code, "owner", true))

		access := "AAuth " + f.want(f.get(raw, pending), "200").Header().Get("AAuth-Access")
		f.want(f.get(raw, pending), "410 gone")
		if f.want(f.get(raw, "/", "Authorization", access), "200"); f.lastCaller().SessionVisitor != "owner" {
			t.Errorf("the session is %q's", f.lastCaller().SessionVisitor)
		}

		thief := f.Agent(f.draft)
		f.want(f.serve(f.request(thief.Signer(thief.Token.Raw), http.MethodGet, "/", "", "Authorization", access)), "202 interaction")
		f.want(f.get(raw, "/other", "Authorization", access), "202 interaction")
		f.want(f.get(raw, "/", "Authorization", access+" more"), "400 invalid_request")
		uncovered := f.request(f.agent.Signer(raw), http.MethodGet, "/", "")
		uncovered.Header.Set("Authorization", access)
		f.want(f.serve(uncovered), "401 invalid_input")
		f.Advance(30 * time.Minute)
		f.want(f.get(raw, "/", "Authorization", access), "202 interaction")
	})
}

func TestSessionDenialIsFinalAndCodesExpire(t *testing.T) {
	f := newFixture(t, aauth.Draft11, nil)
	f.route("/", resource.Session("/interact", time.Hour))
	denied, late := f.get(f.agent.Token.Raw, "/"), f.get(f.agent.Token.Raw, "/")
	Must(f.decide(requirement(denied).Interaction.Code, "owner", false))
	_, err := f.decide(requirement(denied).Interaction.Code, "owner", true)
	WantCode(t, err, aauth.ErrInvalidCode)
	f.want(f.get(f.agent.Token.Raw, location(denied)), "403 denied")
	f.Advance(10 * time.Minute)
	_, err = f.decide(requirement(late).Interaction.Code, "owner", true)
	WantCode(t, err, aauth.ErrExpired)
}

func TestPrerequisite(t *testing.T) {
	eachDraft(t, nil, func(t *testing.T, f *fixture) {
		connected := map[string]bool{}
		rule := resource.Prerequisite("/connect", func(_ context.Context, userKey string) (bool, error) { return connected[userKey], nil })
		f.route("/", resource.Scope("a"), rule)
		f.mux.Handle("/no-challenge", f.rs.Verify()(f.rs.Authorize(rule)(f)))
		auth := f.agent.Auth(f.PS, "a").Raw
		f.want(f.get(auth, "/no-challenge"), forbidden)
		invitation := f.resourceToken(requirement(f.want(f.get(auth, "/"), needAuth)).ResourceToken).Interaction
		if invitation.URL != f.Resource.Issuer.URL("/connect") {
			t.Fatalf("got %+v", invitation)
		}
		visit := Must(f.decide(invitation.Code, "owner", true))
		connected[visit.UserKey] = true
		f.want(f.get(auth, "/"), "200")

		back := f.PS.Issuer.URL("/back?s=1")
		if f.rs.Callback(t.Context(), visit, back, true) != back || f.rs.Callback(t.Context(), visit, "https://evil.example/", true) != "" ||
			f.rs.Callback(t.Context(), visit, back, false) != f.PS.Issuer.URL("/back?error=access_denied&s=1") {
			t.Error("the callback is not the Person Server's alone")
		}
	})
}

func TestStrangersLeaveRoomForListedCallers(t *testing.T) {
	f := newFixture(t, aauth.Draft11, nil)
	f.route("/session", resource.Session("/consent", time.Hour))
	f.route("/deferred", resource.Scope("a"), resource.Deferred())
	stranger := func(body string) int {
		a := f.Agent(f.draft)
		return f.serve(f.request(a.Signer(a.Token.Raw), http.MethodPost, "/session", body)).Code
	}
	body := strings.Repeat("x", 3<<20) // 4 MiB as it is stored
	for range resource.MaxStrangerBytes / (4 << 20) {
		if got := stranger(body); got != http.StatusAccepted {
			t.Fatalf("got %d before the bound", got)
		}
	}
	if got := stranger(""); got != http.StatusTooManyRequests {
		t.Errorf("got %d past the bound", got)
	}
	f.want(f.post(f.identified(), "/deferred", body), "202 auth-token")
}

func TestFullMemoryStoreKeepsRoomForSmallOwners(t *testing.T) {
	var store resource.MemoryStore
	create := func(owner string, data []byte) error {
		return store.Create(t.Context(), resource.Record{Key: rand.Text(), Owner: owner, Data: data, Expires: time.Now().Add(time.Hour)})
	}
	large := make([]byte, 4<<20)
	for key := range 8 {
		for size := len(large); size > 0; {
			if create(strconv.Itoa(key), large[:size]) != nil {
				size /= 2
			}
		}
	}
	WantCode(t, create("another", large), aauth.ErrRateLimited)
	WantCode(t, create("another", large[:8<<10]), "")
}
