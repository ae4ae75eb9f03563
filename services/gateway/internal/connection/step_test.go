package connection

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/services/gateway/internal/config"
)

func byEndpoints(o *config.OAuth) {
	o.AuthorizationEndpoint, o.TokenEndpoint, o.Issuer = o.Issuer+"/authorize", o.Issuer+"/token", ""
}

func TestEachKindOfProviderConnects(t *testing.T) {
	for name, c := range map[string]struct {
		behaviour
		change []func(*config.OAuth)
	}{
		"OpenID Connect": {},
		"RFC 8414":       {behaviour: behaviour{plain: true}},
		"no metadata, refresh token, expiry or Basic": {behaviour{plain: true, noRefresh: true, noExpiry: true, secretInBody: true}, []func(*config.OAuth){byEndpoints}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, c.behaviour, c.change...)
			ann, bob := w.connect(formbrowser.New(nil), "ann"), w.connect(formbrowser.New(nil), "bob")
			access := w.access(0, ann)
			if access != w.access(1, ann) || access == w.access(0, bob) {
				t.Error("each person must have one token of their own")
			}
			if pgtest.Value[bool](t, w.replicas[0].all.svc.Pool, `SELECT EXISTS (SELECT FROM upstream_connections
				WHERE position('access-' IN access_token) > 0 OR position('refresh-' IN refresh_token) > 0)`) {
				t.Error("a token is stored in the clear")
			}
			w.wantRecords("made made")
		})
	}
}

func TestThePageNamesThePartiesAndKeepsToItsPath(t *testing.T) {
	w := newWorld(t, behaviour{})
	b := formbrowser.New(nil)
	page := w.step(b, "ann")
	for _, text := range []string{w.file.Issuer.String(), w.parties.PersonServer.String(), hostOf(w.mock.URL), "someone else gave you this link"} {
		w.expect(http.StatusOK, text)(page, nil)
	}
	if cookie := expect.Value(http.ParseSetCookie(page.Header.Get("Set-Cookie")))(t); cookie.Path != Path || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode {
		t.Errorf("the cookie is %v", cookie)
	}
	for _, link := range regexp.MustCompile(`(?:href|src)="([^#"]+)"`).FindAllStringSubmatch(page.HTML, -1) {
		if !strings.HasPrefix(link[1], Path) {
			t.Errorf("the page links to %s", link[1])
		}
		w.expect(http.StatusOK, "")(b.Open(t.Context(), w.file.Issuer.URL(link[1])))
	}
}

func TestDenial(t *testing.T) {
	w := newWorld(t, behaviour{decline: "access_denied"})
	b := formbrowser.New(nil)
	w.expect(http.StatusOK, "Denied")(w.step(b, "ann").Press(t.Context(), "Deny", nil))
	page := w.step(b, "ann")
	w.expect(http.StatusOK, "Denied")(page.Press(t.Context(), "Continue", nil))
	w.mock.with(func() { w.mock.decline = "" })
	w.expect(http.StatusOK, "Denied")(page.Press(t.Context(), "Continue", nil))
	w.wantRecords("denied denied")

	for callback, want := range map[string]string{w.parties.PersonServer.URL("/back"): "error=access_denied", w.mock.URL + "/back": ""} {
		form := expect.Value(w.step(b, "ann").Form("Deny"))(t)
		form.Values.Set("callback", callback)
		if got := expect.Value(form.Submit(t.Context()))(t).URL; got.RawQuery != want {
			t.Errorf("with the callback %s the browser went to %s", callback, got)
		}
	}
}

func TestTheStepBelongsToOneBrowser(t *testing.T) {
	w := newWorld(t, behaviour{})
	ctx, other := t.Context(), formbrowser.New(nil)
	preview := w.step(other, "ann")
	page := w.expect(http.StatusOK, "Connect your account")(formbrowser.New(&held{}).Open(ctx, preview.URL.String()))
	for _, spoil := range []func(*formbrowser.Form){
		func(f *formbrowser.Form) { f.Values.Del("csrf_token") },
		func(f *formbrowser.Form) {
			f.Header.Set("Origin", w.mock.URL)
			f.Header.Set("Sec-Fetch-Site", "cross-site")
		},
	} {
		form := expect.Value(page.Form("Continue"))(t)
		spoil(form)
		w.expect(http.StatusForbidden, "not accepted")(form.Submit(ctx))
	}
	if page, err := page.Press(ctx, "Continue", nil); err == nil {
		t.Fatalf("the browser did not leave for the provider: %s", page)
	}
	w.expect(http.StatusNotFound, "another browser")(other.Open(ctx, page.URL.String()))
	w.expect(http.StatusNotFound, "another browser")(preview.Press(ctx, "Deny", nil))

	b, back := w.halfway("ann")
	w.expect(http.StatusBadRequest, "another browser")(other.Open(ctx, back))
	w.wantRecords("")
	w.mock.with(func() { w.mock.down = true })
	w.expect(http.StatusServiceUnavailable, "reload")(b.Open(ctx, back))
	w.mock.with(func() { w.mock.down = false })
	w.expect(http.StatusOK, "Approved")(b.Open(ctx, back))
	w.expect(http.StatusBadRequest, "It has finished")(b.Open(ctx, back))
	w.wantRecords("made")
}

func TestWrongCodesAreLimited(t *testing.T) {
	w := newWorld(t, behaviour{})
	b, link := formbrowser.New(nil), w.file.Issuer.URL(Path)+"?"+url.Values{"code": {"AAAA-AAAA-AAAA"}}.Encode()
	for range 30 {
		w.expect(http.StatusNotFound, "No request is waiting")(b.Open(t.Context(), link))
	}
	w.expect(http.StatusTooManyRequests, "Too many")(b.Open(t.Context(), link))
}

func TestABadAnswerConnectsNothing(t *testing.T) {
	w := newWorld(t, behaviour{})
	page := w.step(formbrowser.New(nil), "ann")
	for _, bad := range []behaviour{{nonce: "other"}, {audience: "other"}, {iss: "https://other.example"}, {refuse: "invalid_grant"}, {decline: "invalid_scope"}} {
		bad.account = "ann"
		w.mock.with(func() { w.mock.behaviour = bad })
		failed := w.expect(http.StatusBadGateway, "did not work")(page.Press(t.Context(), "Continue", nil))
		page = w.expect(http.StatusOK, "Connect your account")(failed.Follow(t.Context(), "Try again"))
	}
	w.wantRecords("")
}

func TestAnEarlierCodeDoesNotSwapTheAccount(t *testing.T) {
	w := newWorld(t, behaviour{})
	w.mock.with(func() { w.mock.account = "bob" })
	late, back := w.halfway("ann")
	access := w.access(0, w.connect(formbrowser.New(nil), "ann"))
	page := w.expect(http.StatusConflict, "connected already")(late.Open(t.Context(), back))
	page = w.expect(http.StatusOK, "has been connected since")(page.Follow(t.Context(), "Back to the request"))
	w.expect(http.StatusOK, "Approved")(page.Press(t.Context(), "Continue", nil))
	if now, _ := w.call("ann"); now != access {
		t.Errorf("the token changed to %q", now)
	}
	w.wantRecords("made")
}
