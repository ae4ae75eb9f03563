//go:build keycloak

package keycloak_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func TestKeycloakOffline(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.run(t, "what ends at Keycloak stops the next grant", (*world).endedAtKeycloak)
	w.run(t, "a token that is not needed is revoked", (*world).revokedOffline)
	w.run(t, "a revocation waits out an outage", (*world).revokedLater)
	w.run(t, "only an offline token outlives an idle session", (*world).overnight)
}

// offlineSessions counts a user's, once the Access Server has revoked all that is due.
func (w *world) offlineSessions(t *testing.T, username string) int {
	t.Helper()
	pgtest.Eventually(t, "the revocations are made", func() bool {
		return pgtest.Value[int](t, w.db, `SELECT count(*) FROM keycloak_revocations WHERE NOT undecided`) == 0
	})
	sessions, err := w.realm.API.GetUserOfflineSessionsForClient(t.Context(), w.realm.AdminToken(t), w.realm.Name,
		w.realm.UserID(t, username), *w.realm.Client(t, localkeycloak.AccessServerClient).ID)
	expect.NoError(t, err)
	return len(sessions)
}

func (w *world) wantOffline(t *testing.T, when string, want int) {
	t.Helper()
	if got := w.offlineSessions(t, "guest"); got != want {
		t.Errorf("%s, Keycloak has %d offline sessions, want %d", when, got, want)
	}
}

func (w *world) endedAtKeycloak(t *testing.T) {
	user := "/users/" + w.realm.UserID(t, "demo")
	a := w.linked(t, "demo")
	w.realm.Admin(t, "DELETE", user+"/consents/"+localkeycloak.AccessServerClient, nil) // revokes the offline sessions
	c := w.get(t, a, "/federated")
	c.approve("demo")
	c.granted()

	w.realm.Admin(t, "PUT", user, json.RawMessage(`{"enabled":false}`))
	c = w.get(t, a, "/federated")
	link := c.link()
	w.realm.Admin(t, "PUT", user, json.RawMessage(`{"enabled":true}`))
	wantPage(t, http.StatusOK, "Approved")(formbrowser.New(nil).Decide(t.Context(), link, account("demo"), formbrowser.Approve))
	c.granted()

	w.realm.TakeRole(t, "demo", "offline_access")
	defer w.realm.GiveRole(t, "demo", "offline_access")
	c = w.get(t, a, "/federated")
	page := wantPage(t, http.StatusOK, "only while your Keycloak session lives")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("demo")))
	wantPage(t, http.StatusOK, "Approved")(page.Press(t.Context(), "Approve", nil))
	c.granted()
}

func (w *world) revokedOffline(t *testing.T) {
	ctx := t.Context()
	c := w.get(t, w.agent(t, aauth.Draft11, "guest"), "/federated")
	page := wantPage(t, http.StatusOK, "even after you sign out of Keycloak")(formbrowser.New(nil).Visit(ctx, c.link(), account("guest")))
	w.wantOffline(t, "before the decision", 1)
	wantPage(t, http.StatusOK, "Denied")(page.Press(ctx, "Deny", nil))
	w.wantOffline(t, "after a denial", 0)

	w.linked(t, "guest")
	a := w.linked(t, "guest")
	page = wantPage(t, http.StatusOK, "Your consents")(formbrowser.New(nil).Visit(ctx, w.URL(stack.AccessServer).URL("/consents"), account("guest")))
	w.wantOffline(t, "after three sign-ins", 1)
	w.get(t, a, "/federated").granted()
	for left := 1; left >= 0; left-- {
		page = wantPage(t, http.StatusOK, "Recently withdrawn")(page.Forms("Withdraw")[0].Submit(ctx))
		w.wantOffline(t, "after a withdrawal", left)
	}
}

func (w *world) revokedLater(t *testing.T) {
	w.linked(t, "guest")
	w.wantOffline(t, "when linked", 1)
	tried := make(chan struct{}, 1)
	w.front.set(func(rw http.ResponseWriter, r *http.Request, _ url.Values) {
		rw.WriteHeader(http.StatusBadGateway)
		if strings.HasSuffix(r.URL.Path, "/revoke") && len(tried) == 0 {
			tried <- struct{}{}
		}
	})
	w.Command(t, stack.AccessServer, "links", "unlink", w.links(t)[0].Person)
	pgtest.Eventually(t, "a revocation is tried", func() bool { return len(tried) > 0 })
	w.front.set(nil)
	pgtest.Exec(t, w.db, `UPDATE keycloak_revocations SET due_at = now()`)
	w.wantOffline(t, "after unlinking", 0)
}

func (w *world) overnight(t *testing.T) {
	w.realm.Admin(t, "PUT", "", json.RawMessage(`{"ssoSessionIdleTimeout":6}`))
	offline := w.linked(t, "demo")
	w.restart(t, "keycloak-offline", "false")
	online := w.agent(t, aauth.Draft11, "guest")
	c := w.get(t, online, "/federated")
	page := wantPage(t, http.StatusOK, "only while your Keycloak session lives")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("guest")))
	wantPage(t, http.StatusOK, "Approved")(page.Press(t.Context(), "Approve", nil))
	c.granted()
	pgtest.Eventually(t, "the later session idles out", func() bool { return !w.links(t, "--user=guest")[0].SignedIn })
	w.get(t, online, "/federated").link()
	w.get(t, offline, "/federated").granted()
}
