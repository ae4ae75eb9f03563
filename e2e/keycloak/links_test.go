//go:build keycloak

package keycloak_test

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

type link struct {
	Person, Username string
	UserID           string `json:"user_id"`
	SignedIn         bool   `json:"signed_in"`
}

func (w *world) links(t *testing.T, flags ...string) (links []link) {
	t.Helper()
	for line := range strings.Lines(w.Command(t, stack.AccessServer, append([]string{"links", "list", "--json"}, flags...)...)) {
		var l link
		expect.NoError(t, json.Unmarshal([]byte(line), &l))
		links = append(links, l)
	}
	return links
}

func (w *world) otherUser(t *testing.T) {
	a := w.agent(t, aauth.Draft11, "demo")
	first := w.get(t, a, "/federated")
	first.approve("demo")
	person := first.granted().UserKey
	if got, want := w.links(t), (link{person, "demo", w.realm.UserID(t, "demo"), true}); len(got) != 1 || got[0] != want {
		t.Fatalf("got the links %+v, want %+v", got, want)
	}
	if others, later := w.links(t, "--user=guest"), w.links(t, "--after="+person); len(others)+len(later) > 0 {
		t.Errorf("--user gives %v and --after gives %v", others, later)
	}

	for _, d := range []aauth.Draft{aauth.Draft01, aauth.Draft11} {
		c := w.get(t, w.agent(t, d, "demo"), "/federated")
		again, err := wantPage(t, http.StatusForbidden, "for another user")(c.approve("guest"), nil).Link("Try again")
		expect.NoError(t, err)
		wantPage(t, http.StatusOK, "Denied")(formbrowser.New(nil).Decide(t.Context(), again, account("demo"), formbrowser.Deny))
		c.denied("the person denied")
	}

	if _, err := w.Process(stack.AccessServer).Run(t.Context(), "links", "unlink", "nobody"); err == nil || !strings.Contains(err.Error(), "is not linked") {
		t.Errorf("unlinking nobody: %v", err)
	}
	if out := w.Command(t, stack.AccessServer, "links", "unlink", person); !strings.Contains(out, "Unlinked demo and revoked 1 ") {
		t.Errorf("links unlink says %q", out)
	}
	for _, event := range []string{"person.linked", "person.unlinked"} {
		if out := w.Command(t, stack.AccessServer, "audit", "list", "--person="+person, "--event="+event); !strings.Contains(out, event) {
			t.Errorf("the audit record lacks %s:\n%s", event, out)
		}
	}

	c := w.get(t, a, "/federated")
	c.approve("guest")
	wantList(t, "the roles of the new user", c.granted().Roles, "")

	// The first agent holds a token that was issued for the old user.
	pgtest.Eventually(t, "whoami refuses the old token", func() (revoked bool) {
		watched := transcript.Watch(t.Context(), func(hop transcript.Hop) {
			revoked = revoked || strings.Contains(hop.Response.Header.Get("Signature-Error"), string(aauth.ErrRevokedJWT))
		})
		if _, err := w.call(watched, first.agent, "/federated"); !errors.Is(err, aauth.ErrRevokedJWT) {
			expect.NoError(t, err)
		}
		return revoked
	})
}

func (w *world) rivalUsers(t *testing.T) {
	ctx := t.Context()
	open := func(username string) (*call, *formbrowser.Page) {
		c := w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated")
		return c, wantPage(t, http.StatusOK, "Approving links your account")(formbrowser.New(nil).Visit(ctx, c.link(), account(username)))
	}
	winner, asDemo := open("demo")
	loser, asGuest := open("guest")
	wantPage(t, http.StatusOK, "Approved")(asDemo.Press(ctx, "Approve", nil))
	again, err := wantPage(t, http.StatusForbidden, "for another user")(asGuest.Press(ctx, "Deny", nil)).Link("Try again")
	expect.NoError(t, err)
	winner.granted()
	wantPage(t, http.StatusOK, "Approved")(formbrowser.New(nil).Decide(ctx, again, account("demo"), formbrowser.Approve))
	loser.granted()
}

func (w *world) endedSession(t *testing.T) {
	w.restart(t, "keycloak-offline", "false")
	a := w.linked(t, "demo")
	if !pgtest.Value[bool](t, w.db, `SELECT expires_at <= now() + interval '30 minutes' FROM keycloak_sessions`) {
		t.Error("the token is kept for longer than the realm's idle timeout")
	}
	w.realm.EndSessions(t, "demo")
	c := w.get(t, a, "/federated")
	link := c.link()
	if got := w.links(t); len(got) != 1 || got[0].SignedIn {
		t.Errorf("got %+v, want the link without its session", got)
	}
	wantPage(t, http.StatusOK, "Approved")(formbrowser.New(nil).Decide(t.Context(), link, account("demo"), formbrowser.Approve))
	c.granted()
	w.get(t, a, "/federated").granted()
}

func (w *world) storedTokens(t *testing.T) {
	a := w.linked(t, "demo")
	// A sign-in that has not been decided yet is stored too.
	waiting := w.get(t, w.agent(t, aauth.Draft11, "guest"), "/federated")
	wantPage(t, http.StatusOK, consentTitle)(formbrowser.New(nil).Visit(t.Context(), waiting.link(), account("guest")))

	dump := pgtest.Value[string](t, w.db, `SELECT schema_to_xml('public', true, false, '')::text`) +
		pgtest.Value[string](t, w.db, `SELECT string_agg(encode(data, 'escape'), ' ') FROM signin_sessions`) +
		pgtest.Value[string](t, w.db, `SELECT string_agg(encode(refresh_token, 'hex'), ' ') FROM keycloak_sessions`)
	tokens := w.front.tokens()
	if len(tokens) == 0 || !strings.Contains(dump, w.realm.UserID(t, "demo")) {
		t.Fatal("there is nothing to search for, or in")
	}
	for _, token := range tokens {
		end := token[len(token)-48:]
		forms := []string{end, hex.EncodeToString([]byte(end))}
		for shift := range 3 {
			forms = append(forms, base64.StdEncoding.EncodeToString([]byte(end[shift:shift+24])))
		}
		for _, form := range forms {
			if strings.Contains(dump, form) {
				t.Fatal("the database holds one of Keycloak's tokens in the clear")
			}
		}
	}

	if !pgtest.Value[bool](t, w.db, `SELECT expires_at <= now() + interval '90 days' FROM keycloak_sessions`) {
		t.Error("the token is kept for longer than a consent")
	}
	pgtest.Exec(t, w.db, `UPDATE keycloak_sessions SET expires_at = now() - interval '1 day'`)
	w.restart(t, "log-level", "debug") // the first sweep is at start
	pgtest.Eventually(t, "the session is swept", func() bool { return pgtest.Value[int](t, w.db, `SELECT count(*) FROM keycloak_sessions`) == 0 })
	w.get(t, a, "/federated").link()
}
