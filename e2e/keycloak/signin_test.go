//go:build keycloak

package keycloak_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

const consentTitle = "Allow this agent at"

// signInForReturn signs demo in at Keycloak, and returns the way back without taking it.
func signInForReturn(t *testing.T, b *formbrowser.Browser, link string) (back string) {
	t.Helper()
	b.Client().CheckRedirect = func(next *http.Request, _ []*http.Request) error {
		back = next.URL.String()
		return http.ErrUseLastResponse
	}
	wantPage(t, http.StatusFound, "")(b.Visit(t.Context(), link, account("demo")))
	b.Client().CheckRedirect = nil
	return back
}

func (w *world) codeFlow(t *testing.T) {
	var seen sync.Map
	watched := transcript.Watch(t.Context(), func(hop transcript.Hop) { seen.Store(fmt.Sprint(hop.URL, hop.Request, hop.Response), true) })
	c := w.getIn(watched, t, w.agent(t, aauth.Draft11, "demo"), "/federated")
	ctx, link, b := t.Context(), c.link(), formbrowser.New(nil)

	start := wantPage(t, http.StatusOK, "Sign in to your account")(b.Open(ctx, link)).URL
	query := start.Query()
	if query.Get("response_type") != "code" || query.Get("code_challenge_method") != "S256" || len(query.Get("nonce")) < 20 || len(query.Get("state")) < 20 ||
		query.Get("redirect_uri") != w.URL(stack.AccessServer).URL("/keycloak/callback") {
		t.Errorf("the authorization request is %v", query)
	}
	back := signInForReturn(t, b, start.String())
	wantPage(t, http.StatusBadRequest, "another browser")(formbrowser.New(nil).Open(ctx, back))
	consent := wantPage(t, http.StatusOK, consentTitle)(b.Open(ctx, back))
	wantPage(t, http.StatusBadRequest, "It has finished")(b.Open(ctx, back))
	wantPage(t, http.StatusOK, "Approved")(consent.Press(ctx, "Approve", nil))
	c.granted()

	var all strings.Builder
	for hop := range seen.Range {
		fmt.Fprint(&all, hop)
	}
	if !strings.Contains(all.String(), "/keycloak/interact") || strings.Contains(all.String(), query.Get("state")) {
		t.Error("the agent must see the interaction URL, and never the state")
	}
}

func (w *world) idToken(t *testing.T) {
	c := w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated")
	ctx, b := t.Context(), formbrowser.New(nil)
	start := *wantPage(t, http.StatusOK, "Sign in")(b.Open(ctx, c.link())).URL
	query := start.Query()
	query.Set("nonce", "of-another-sign-in")
	start.RawQuery = query.Encode()
	refused := wantPage(t, http.StatusBadGateway, "could not be checked")
	page := refused(b.Visit(ctx, start.String(), account("demo")))

	w.front.set(w.front.spoilIDToken)
	page = refused(page.Follow(ctx, "Try again"))

	w.front.set(nil)
	page = wantPage(t, http.StatusOK, consentTitle)(page.Follow(ctx, "Try again"))
	wantPage(t, http.StatusOK, "Approved")(page.Press(ctx, "Approve", nil))
	c.granted()
}

func (w *world) voidCode(t *testing.T) {
	for voided, want := range map[int32]int{1: http.StatusOK, 2: http.StatusBadGateway} {
		var exchanges atomic.Int32
		w.front.set(func(rw http.ResponseWriter, r *http.Request, form url.Values) {
			if form.Get("grant_type") != "authorization_code" || exchanges.Add(1) > voided {
				w.front.real.ServeHTTP(rw, r)
				return
			}
			rw.Header().Set("Content-Type", "application/json")
			rw.WriteHeader(http.StatusBadRequest)
			_, _ = io.WriteString(rw, `{"error":"invalid_grant"}`)
		})
		c := w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated")
		wantPage(t, want, "")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("demo")))
	}
}

func (w *world) decision(t *testing.T) {
	a, ctx, b := w.agent(t, aauth.Draft11, "demo"), t.Context(), formbrowser.New(nil)
	first := w.get(t, a, "/federated")
	consent := wantPage(t, http.StatusOK, consentTitle)(b.Visit(ctx, first.link(), account("demo")))

	form, err := consent.Form("Approve")
	expect.NoError(t, err)
	form.Header.Set("Sec-Fetch-Site", "cross-site")
	wantPage(t, http.StatusForbidden, "another site")(form.Submit(ctx))

	// A sign-in counts for the one request that it was made for.
	second := w.get(t, w.agent(t, aauth.Draft11, "guest"), "/federated")
	_, code, _ := strings.Cut(second.link(), "code=")
	form, err = consent.Form("Approve")
	expect.NoError(t, err)
	form.Values.Set("code", code)
	other := wantPage(t, http.StatusOK, consentTitle)(form.Submit(ctx))

	for c, page := range map[*call]*formbrowser.Page{first: consent, second: other} {
		wantPage(t, http.StatusOK, "Denied")(page.Press(ctx, "Deny", nil))
		c.denied("")
	}
	wantPage(t, http.StatusConflict, "already denied")(consent.Press(ctx, "Approve", nil))
	if links := w.links(t); len(links) != 0 {
		t.Errorf("without an approval there are the links %+v", links)
	}
}

func (w *world) refusedSignIn(t *testing.T) {
	client := w.realm.Client(t, localkeycloak.AccessServerClient)
	askConsent := func(ask bool) {
		client.ConsentRequired = &ask
		w.realm.Admin(t, "PUT", "/clients/"+*client.ID, client)
	}
	askConsent(true)
	defer askConsent(false)

	c := w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated")
	page := wantPage(t, http.StatusOK, "Grant Access")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("demo")))
	page = wantPage(t, http.StatusForbidden, "the request still waits")(page.Press(t.Context(), "No", nil))
	askConsent(false)
	again, err := page.Link("Try again")
	expect.NoError(t, err)
	wantPage(t, http.StatusOK, "Approved")(formbrowser.New(nil).Decide(t.Context(), again, account("demo"), formbrowser.Approve))
	c.granted()

	// What became of it is for the person who decided.
	wantPage(t, http.StatusOK, "Approved")(formbrowser.New(nil).Visit(t.Context(), again, account("demo")))
	wantPage(t, http.StatusConflict, "no longer open")(formbrowser.New(nil).Visit(t.Context(), again, account("guest")))
}
