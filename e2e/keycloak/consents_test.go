//go:build keycloak

package keycloak_test

import (
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func (w *world) namedScopes(t *testing.T) {
	ctx := t.Context()
	w.linked(t, "demo")
	for _, d := range stacktest.Drafts {
		// A new browser: the last one's offline session is being revoked, and a token issued in it now may go with it.
		a, b := w.agent(t, d, "demo"), formbrowser.New(nil)
		for path, scope := range map[string]string{"/federated": "whoami", "/federated/admin": "whoami:admin"} {
			c := w.get(t, a, path)
			page := wantPage(t, http.StatusOK, consentTitle)(b.Visit(ctx, c.link(), account("demo")))
			for _, named := range []string{a.Enrolment.Agent.String(), scope, "Your email demo@example.com", "Your roles whoami-admin", "Your groups demo-users"} {
				wantPage(t, http.StatusOK, named)(page, nil)
			}
			wantPage(t, http.StatusOK, "Approved")(page.Press(ctx, "Approve", nil))
			c.granted()
		}
		w.get(t, a, "/federated/both").granted()

		c := w.getIn(agent.WithOptions(ctx, agent.Options{Prompt: "consent"}), t, a, "/federated")
		c.approve("demo")
		c.granted()
	}

	// A scope that the page showed as withheld is not approved by a role that comes later.
	a := w.agent(t, aauth.Draft11, "guest")
	c := w.get(t, a, "/federated/both")
	page := wantPage(t, http.StatusOK, "Not granted")(formbrowser.New(nil).Visit(ctx, c.link(), account("guest")))
	w.realm.GiveRole(t, "guest", "whoami-admin")
	defer w.realm.TakeRole(t, "guest", "whoami-admin")
	wantPage(t, http.StatusOK, "Approved")(page.Press(ctx, "Approve", nil))
	c.approve("guest")
	wantList(t, "scopes", c.granted().Scopes, "whoami whoami:admin")
}

func (w *world) noConsent(t *testing.T) {
	w.restart(t, "consent", "false")
	c := w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated")
	page := wantPage(t, http.StatusOK, "does not ask about each agent")(formbrowser.New(nil).Visit(t.Context(), c.link(), account("demo")))
	if links := w.links(t); len(links) != 0 {
		t.Fatalf("a sign-in alone made the links %+v", links)
	}
	wantPage(t, http.StatusOK, "Approved")(page.Press(t.Context(), "Approve", nil))
	c.granted()
	for _, d := range stacktest.Drafts {
		wantList(t, "scopes", w.get(t, w.agent(t, d, "demo"), "/federated/admin").granted().Scopes, "whoami:admin")
	}
}

// awaitConfirmed reloads the page of consents until the resource has confirmed.
func (w *world) awaitConfirmed(t *testing.T, b *formbrowser.Browser, count int) (page *formbrowser.Page) {
	t.Helper()
	pgtest.Eventually(t, "the resource confirms", func() bool {
		page = wantPage(t, http.StatusOK, "Your consents")(b.Open(t.Context(), w.URL(stack.AccessServer).URL("/consents")))
		return strings.Count(page.Text, w.URL(stack.Whoami).String()+" Confirmed") == count
	})
	return page
}

func (w *world) ownConsents(t *testing.T) {
	ctx, consents := t.Context(), w.URL(stack.AccessServer).URL("/consents")
	pgtest.Exec(t, w.db, `DELETE FROM consent_withdrawals`)
	a, other := w.linked(t, "demo"), w.linked(t, "guest")
	asDemo := formbrowser.New(nil)
	mine := wantPage(t, http.StatusOK, a.Enrolment.Agent.String())(asDemo.Visit(ctx, consents, account("demo")))
	theirs := wantPage(t, http.StatusOK, other.Enrolment.Agent.String())(formbrowser.New(nil).Visit(ctx, consents, account("guest")))
	if strings.Contains(theirs.Text, a.Enrolment.Agent.String()) {
		t.Errorf("guest sees demo's agent: %s", theirs)
	}
	for _, button := range []string{"Withdraw", "Unlink"} {
		form, target := theirs.Forms(button)[0], mine.Forms(button)[0]
		form.Values["person"], form.Values["consent"] = target.Values["person"], target.Values["consent"]
		wantPage(t, http.StatusNotFound, "not among your consents")(form.Submit(ctx))
	}
	if out := w.Command(t, stack.AccessServer, "grants", "list", "--user=demo"); !strings.Contains(out, a.Enrolment.Agent.String()) {
		t.Errorf("grants list says %q", out)
	}

	wantPage(t, http.StatusOK, "Recently withdrawn")(mine.Press(ctx, "Withdraw", nil))
	mine = w.awaitConfirmed(t, asDemo, 1)
	if out := w.Command(t, stack.AccessServer, "audit", "list", "--json", "--event=consent.revoked", "--agent="+a.Enrolment.Agent.String()); !strings.Contains(out, w.realm.UserID(t, "demo")) {
		t.Errorf("the audit record does not name the user: %s", out)
	}
	c := w.get(t, a, "/federated")
	c.approve("demo")
	c.granted()

	wantPage(t, http.StatusOK, "Nothing is remembered")(mine.Press(ctx, "Unlink", nil))
	mine = w.awaitConfirmed(t, asDemo, 2)
	w.get(t, other, "/federated").granted()

	wantPage(t, http.StatusOK, "You have signed out")(mine.Press(ctx, "Sign out", nil))
	w.realm.EndSessions(t, "demo")
	wantPage(t, http.StatusOK, "Sign in to your account")(asDemo.Open(ctx, consents))
}

func (w *world) linkAlone(t *testing.T) {
	w.linked(t, "demo")
	pgtest.Exec(t, w.db, `DELETE FROM keycloak_grants`)
	if out := w.Command(t, stack.AccessServer, "grants", "unlink", w.links(t)[0].Person); !strings.Contains(out, "0 consent(s) and 1 live token(s)") {
		t.Errorf("grants unlink says %q", out)
	}
}
