//go:build keycloak

package keycloak_test

import (
	"net/http"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/lib/aauth"
)

func (w *world) outage(t *testing.T) {
	ctx, b := t.Context(), formbrowser.New(nil)
	unavailable := func(page *formbrowser.Page, err error) {
		t.Helper()
		if wantPage(t, http.StatusServiceUnavailable, "")(page, err).Header.Get("Retry-After") == "" {
			t.Errorf("%s has no Retry-After", page)
		}
	}
	w.front.set(down)
	w.restart(t, "log-level", "debug") // it starts without Keycloak
	c := w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated")
	link := c.link()
	unavailable(b.Open(ctx, link))

	w.front.set(nil)
	back := signInForReturn(t, b, link)
	w.front.set(down)
	unavailable(b.Open(ctx, back))

	w.front.set(nil)
	consent := wantPage(t, http.StatusOK, consentTitle)(b.Open(ctx, back))
	for len(c.retries) > 0 {
		<-c.retries //nolint:errcheck // drops the failures so far
	}
	w.front.set(down)
	wantPage(t, http.StatusOK, "Approved")(consent.Press(ctx, "Approve", nil))
	c.retrying()

	w.front.set(nil)
	c.granted()
}

func (w *world) unwell(t *testing.T) {
	a := w.linked(t, "demo")
	w.restart(t, "keycloak-timeout", "3s")
	for name, fault := range map[string]fault{
		"down":              down,
		"slow":              slow,
		"a server error":    w.front.answering(http.StatusInternalServerError, `{"error":"access_denied"}`),
		"a proxy's refusal": w.front.answering(http.StatusForbidden, "<h1>Forbidden</h1>"),
		"a bare yes":        w.front.answering(http.StatusOK, `{"result":true}`),
	} {
		t.Run(name, func(t *testing.T) {
			w.front.set(fault)
			c := w.get(t, a, "/federated")
			c.retrying()
			w.front.set(nil)
			c.granted()
		})
	}
	t.Run("another resource's permission grants nothing", func(t *testing.T) {
		w.front.set(w.front.answering(http.StatusOK, `[{"rsname":"other","scopes":["whoami"]},{"rsname":"whoami","scopes":["whoami:admin"]}]`))
		w.get(t, a, "/federated").denied("whoami")
	})
}
