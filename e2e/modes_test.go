package e2e

import (
	"context"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// recording returns a context whose hops are kept, in order.
func recording(t *testing.T) (context.Context, *[]transcript.Hop) {
	var mu sync.Mutex
	var seen []transcript.Hop
	return transcript.Watch(t.Context(), func(hop transcript.Hop) {
		mu.Lock()
		defer mu.Unlock()
		seen = append(seen, hop)
	}), &seen
}

func TestResourceManagedAccess(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		got := w.get(t, a, "/session")
		expect.Equal(t, "mode", got.Mode, sample.ResourceManaged)
		expect.Equal(t, "account", got.Account, "demo")
		wantVisits(t, w.demo, w.whoami)

		ctx, seen := recording(t)
		expect.Value(w.try(ctx, a, "/session"))(t)
		expect.Equal(t, "hops with a session", len(*seen), 1)

		// The session token is of no use to another agent.
		thief := signing{Signer: expect.Value(w.Agent(t, d, w.guest).Signer(t.Context(), d))(t)}
		req := expect.Value(http.NewRequestWithContext(t.Context(), http.MethodGet, w.whoami.URL("/session"), nil))(t)
		req.Header.Set("Authorization", (*seen)[0].Request.Header.Get("Authorization"))
		resp := expect.Value(thief.RoundTrip(req))(t)
		defer resp.Body.Close()
		expect.Equal(t, "the thief is let in", resp.StatusCode == http.StatusOK, false)

		w.refused(t, w.pressing(t, w.Agent(t, d, w.demo), string(formbrowser.Deny), nil), "/session", aauth.ErrDenied)
	})
}

func TestDeferredDeliveryRunsOnce(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	ctx, seen := recording(t)
	got := expect.Value(stacktest.Call[answer](ctx, a, http.MethodPost, w.whoami.URL("/deferred"), `{"pay":1}`))(t)
	expect.Equal(t, "body", got.Body, `{"pay":1}`)

	last := (*seen)[len(*seen)-1]
	expect.Equal(t, "method of the completing call", last.Method, http.MethodGet)
	again := expect.Value(stacktest.Call[answer](t.Context(), a.Holding(w.presented(t.Context(), t, a, "/jwt")), http.MethodGet, last.URL, ""))(t)
	expect.Equal(t, "the run that a repeated poll returns", again.Run, got.Run)

	expect.Equal(t, "draft", w.get(t, w.Agent(t, aauth.Draft01, w.demo), "/deferred").Draft, aauth.Draft01)
}

// throughResource returns an agent whose person goes on from the Person Server to
// whoami's own page, and decides there.
func (w *world) throughResource(t *testing.T, p *stacktest.Person, decision formbrowser.Decision) *stacktest.Agent {
	a := w.Agent(t, aauth.Draft11, p)
	w.get(t, a, "/person")
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := p.Browser.Visit(ctx, i.Link, p.Account)
			if err == nil {
				page, err = page.Press(ctx, "Continue", nil)
			}
			if err != nil {
				return err
			}
			expect.Equal(t, "sent on to the resource", w.whoami.Owns(page.URL.String()), true)
			_, err = p.Browser.Decide(ctx, page.URL.String(), p.Account, decision)
			return err
		}
	})
}

func TestResourceInitiatedInteraction(t *testing.T) {
	w := start(t, nil)
	expect.Equal(t, "iss", w.get(t, w.throughResource(t, w.demo, formbrowser.Approve), "/jwt/connect").Issuer, w.ps)
	w.refused(t, w.throughResource(t, w.guest, formbrowser.Deny), "/jwt/connect", aauth.ErrDenied)
}

func TestInteractionCallback(t *testing.T) {
	w := start(t, nil)
	returns := make(chan string, 4)
	app := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { returns <- r.URL.RequestURI() }))
	defer app.Close()
	returning := func(p *stacktest.Person) *stacktest.Agent {
		return w.Agent(t, aauth.Draft11, p).With(t, func(cfg *agent.Config) { cfg.CallbackURL = app.URL + "/back?state=1" })
	}
	w.get(t, returning(w.demo), "/person")
	expect.Equal(t, "callback", <-returns, "/back?state=1")

	w.guest.Decide = func(string) formbrowser.Decision { return formbrowser.Deny }
	w.refused(t, returning(w.guest), "/person", aauth.ErrDenied)
	expect.Equal(t, "callback", <-returns, "/back?state=1&error=access_denied")
}

func TestAccountBinding(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	own := under(t, agent.Options{Account: "demo"})
	_, err := w.try(own, a, "/jwt")
	wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidAccount)

	w.get(t, w.throughResource(t, w.demo, formbrowser.Approve), "/jwt/connect")
	expect.Equal(t, "account", expect.Value(w.try(own, a, "/jwt"))(t).Account, "demo")
	expect.Equal(t, "account without one named", w.get(t, a, "/jwt").Account, "")

	_, err = w.try(under(t, agent.Options{Account: "guest"}), a, "/jwt")
	wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidAccount)
}

func TestCapabilities(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	expect.Equal(t, "capabilities", slices.Equal(w.get(t, a, "/agent").Capabilities, []aauth.Capability{aauth.CapabilityInteraction}), true)

	// With no way to reach its person, a new agent is told so at once.
	w.refused(t, a.With(t, func(cfg *agent.Config) { cfg.OnInteraction = nil }), "/person", aauth.ErrUserUnreachable)
}

// A step-up names the token that was presented, not the newest one issued.
func TestStepUpWithTwoLivePersonTokens(t *testing.T) {
	w := start(t, nil)
	first := w.Agent(t, aauth.Draft11, w.demo)
	second := first.With(t, func(*agent.Config) {})
	older, newer := expect.Value(first.PersonToken(t.Context(), w.whoami))(t), expect.Value(second.PersonToken(t.Context(), w.whoami))(t)
	expect.Equal(t, "the two tokens are the same", older == newer, false)
	for _, path := range []string{"/jwt", "/jwt/admin", "/federated", "/federated/admin"} {
		expect.Equal(t, path+" user_key", w.get(t, first, path).UserKey, w.get(t, second, path).UserKey)
	}
}
