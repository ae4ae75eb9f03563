//go:build keycloak

package keycloak_test

import (
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func TestKeycloakPolicy(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, d := range stacktest.Drafts {
		w.run(t, "each scope is decided by itself in draft "+d.String(), func(w *world, t *testing.T) { w.scopes(t, d) })
		w.run(t, "Keycloak is asked at each grant in draft "+d.String(), func(w *world, t *testing.T) { w.returning(t, d) })
	}
	w.run(t, "the mapped resource decides on the Person Server's claims", (*world).claims)
	w.run(t, "need_info asks the Person Server", (*world).needInfo)
	w.run(t, "the stub's routes are absent", (*world).noStub)

	w.run(t, "sign-in has PKCE, a nonce and a state of the browser's own", (*world).codeFlow)
	w.run(t, "the ID token is verified", (*world).idToken)
	w.run(t, "a sign-in whose code is void begins again, once", (*world).voidCode)
	w.run(t, "a decision needs a sign-in and the page's own form", (*world).decision)
	w.run(t, "a refusal at Keycloak's page leaves the request waiting", (*world).refusedSignIn)

	w.run(t, "each agent and each scope is named on a page", (*world).namedScopes)
	w.run(t, "without consent the person only links", (*world).noConsent)
	w.run(t, "a person sees and withdraws their own consents", (*world).ownConsents)
	w.run(t, "unlinking revokes a token that rests on the link alone", (*world).linkAlone)

	w.run(t, "another user is refused until unlinked", (*world).otherUser)
	w.run(t, "of two users who approve side by side one is linked", (*world).rivalUsers)
	w.run(t, "an ended session means a new sign-in", (*world).endedSession)
	w.run(t, "stored tokens are encrypted and swept", (*world).storedTokens)

	w.run(t, "a pending request survives an outage at every step", (*world).outage)
	w.run(t, "slowness and rubbish are retried and never denied", (*world).unwell)

	w.run(t, "whoami takes Keycloak's access tokens", (*world).bearer)
}

func (w *world) scopes(t *testing.T, d aauth.Draft) {
	demo, guest := w.agent(t, d, "demo"), w.agent(t, d, "guest")
	c := w.get(t, demo, "/federated/both")
	c.approve("demo")
	got := c.granted()
	wantList(t, "demo's scopes", got.Scopes, "whoami whoami:admin")
	wantList(t, "roles", got.Roles, "whoami-admin")
	wantList(t, "groups", got.Groups, "demo-users")
	if got.Issuer != w.URL(stack.AccessServer) || got.Draft != d || got.Tenant != "demo" || got.Claims.String("email") != "demo@example.com" {
		t.Errorf("got %+v", got)
	}
	wantList(t, "scopes when one is asked for", w.get(t, demo, "/federated").granted().Scopes, "whoami")

	c = w.get(t, guest, "/federated/admin")
	wantPage(t, http.StatusOK, "Denied by Keycloak")(c.approve("guest"), nil)
	c.denied("Keycloak does not grant the person whoami:admin")

	// Once through the pages, and once with nobody asked.
	c = w.get(t, guest, "/federated/both", "/federated")
	c.approve("guest")
	wantList(t, "guest's scopes", c.granted().Scopes, "whoami")
	c = w.get(t, guest, "/federated/both", "/federated")
	if got = c.granted(); c.earlier == nil || !strings.Contains(c.earlier.Error(), `only "whoami" were granted`) {
		t.Errorf("asking for both scopes ended in %v", c.earlier)
	}
	wantList(t, "guest's scopes, roles and groups", slices.Concat(got.Scopes, got.Roles, got.Groups), "whoami")
	w.get(t, guest, "/federated/admin").denied("whoami:admin")
}

func (w *world) returning(t *testing.T, d aauth.Draft) {
	w.linked(t, "demo")
	a := w.agent(t, d, "demo")
	c := w.get(t, a, "/federated/both")
	c.approve("demo")
	c.granted()
	w.front.questions()
	w.get(t, a, "/federated/admin").granted()
	if asked := w.front.questions(); len(asked) != 1 || asked[0].Get("permission") != "whoami#whoami:admin" {
		t.Errorf("Keycloak was asked %d times, want once about whoami:admin", len(asked))
	}

	w.realm.TakeRole(t, "demo", "whoami-admin")
	defer w.realm.GiveRole(t, "demo", "whoami-admin")
	w.get(t, a, "/federated/admin").denied("whoami:admin")
	wantList(t, "roles", w.get(t, a, "/federated").granted().Roles, "")
}

// pushed returns the claims in a UMA grant.
func pushed(form url.Values) (claims map[string][]string) {
	decoded, _ := base64.RawURLEncoding.DecodeString(form.Get("claim_token"))
	_ = json.Unmarshal(decoded, &claims)
	return claims
}

func (w *world) claims(t *testing.T) {
	demo, guest := w.linked(t, "demo"), w.linked(t, "guest")
	server := "/clients/" + *w.realm.Client(t, localkeycloak.AccessServerClient).ID + "/authz/resource-server"
	w.realm.Admin(t, "POST", server+"/resource", json.RawMessage(`{"name":"by email","scopes":[{"name":"whoami"}]}`))
	w.realm.Admin(t, "POST", server+"/policy/regex", json.RawMessage(`{"name":"guests","targetClaim":"email","pattern":"guest@.*","targetContextAttributes":true}`))
	w.realm.Admin(t, "POST", server+"/permission/scope", json.RawMessage(`{"name":"by email","resources":["by email"],"scopes":["whoami"],"policies":["guests"]}`))

	w.restart(t, "keycloak-resources", w.URL(stack.Whoami).String()+"=by email")
	w.get(t, demo, "/federated").denied("whoami")
	w.front.questions()
	w.get(t, guest, "/federated").granted()
	want := map[string][]string{
		"email": {"guest@example.com"}, "tenant": {"demo"}, "aauth_agent": {guest.Enrolment.Agent.String()},
		"aauth_agent_provider": {w.URL(stack.AgentProvider).String()}, "aauth_person_server": {w.URL(stack.PersonServer).String()},
	}
	if got := pushed(w.front.questions()[0]); !maps.EqualFunc(got, want, slices.Equal) {
		t.Errorf("claim_token: got %v, want %v", got, want)
	}

	w.restart(t, "keycloak-resources", w.URL(stack.Whoami).String()+"=misspelt")
	w.get(t, guest, "/federated").denied("whoami")
}

// Stock Keycloak never answers need_info, so the front does.
func (w *world) needInfo(t *testing.T) {
	a := w.linked(t, "demo")
	needing := func(claim string) fault {
		need := w.front.answering(http.StatusForbidden, `{"error":"need_info","required_claims":[{"name":"`+claim+`"}]}`)
		return func(rw http.ResponseWriter, r *http.Request, form url.Values) {
			if pushed(form)[claim] == nil {
				need(rw, r, form)
			} else {
				w.front.real.ServeHTTP(rw, r)
			}
		}
	}
	w.front.set(needing("name"))
	if got := w.get(t, a, "/federated").granted(); got.Claims.String("name") == "" {
		t.Errorf("the token has the claims %v, want name among them", got.Claims)
	}
	w.front.set(needing("shoe_size"))
	w.get(t, a, "/federated").denied("shoe_size")
}

func (w *world) noStub(t *testing.T) {
	link, err := url.Parse(w.get(t, w.agent(t, aauth.Draft11, "demo"), "/federated").link())
	expect.NoError(t, err)
	b := formbrowser.New(nil)
	for _, link.Path = range []string{"/interact", "/login", "/payments/1"} {
		wantPage(t, http.StatusNotFound, "There is nothing here")(b.Open(t.Context(), link.String()))
		post := url.Values{"decision": {"approve"}, "code": link.Query()["code"]}
		resp, err := b.Client().PostForm(link.String(), post)
		expect.NoError(t, err)
		if resp.Body.Close(); resp.StatusCode != http.StatusNotFound {
			t.Errorf("POST %s: %s", link.Path, resp.Status)
		}
	}
}
