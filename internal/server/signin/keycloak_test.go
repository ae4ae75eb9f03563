//go:build keycloak

package signin_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/keycloaktest"
)

func TestMain(m *testing.M) { keycloaktest.Main(m) }

func TestOIDCSignInAtKeycloak(t *testing.T) {
	var realm *keycloaktest.Realm
	s := newService(t, func(c *signin.Config) {
		realm = keycloaktest.NewRealm(t, localkeycloak.URLs{PersonServer: c.Issuer.String()})
		expect.NoError(t, kong.ApplyDefaults(&c.OIDC))
		c.OIDC.Issuer, c.OIDC.ClientID, c.OIDC.ClientSecret = realm.Issuer, localkeycloak.PersonServerClient, localkeycloak.PersonServerSecret
	})
	ctx, v := t.Context(), s.visitor()
	v.expect(200, "Request "+goodCode)(v.Visit(ctx, s.url+"/interact?code="+goodCode, demo))
	v.get("/", 200, "Hello demo {demo@example.com Demo User demo [whoami-admin] [demo-users]}")
	s.visitor().signIn(guest).get("/", 200, "Hello guest {guest@example.com Guest User demo [] []}")

	// Keycloak remembers the person, yet must ask again; and the profile follows it.
	realm.TakeRole(t, "demo", "whoami-admin")
	fresh := "/?since=" + time.Now().UTC().Format(time.RFC3339Nano)
	v.get(fresh, 200, "Password")
	home := v.expect(200, "demo [] [demo-users]}")(v.Visit(ctx, s.url+fresh, demo))
	if n := s.count("accounts"); n != 2 {
		t.Errorf("%d accounts for two people", n)
	}

	out := v.expect(200, "You have signed out")(home.Press(ctx, "Sign out", nil))
	v.expect(200, "Password")(out.Follow(ctx, "Sign in"))

	// The way back from Keycloak works once, and only in the browser that set out.
	var back string
	v = s.visitor()
	v.Client().CheckRedirect = func(r *http.Request, _ []*http.Request) error {
		if r.URL.Path != signin.CallbackPath {
			return nil
		}
		back = r.URL.RequestURI()
		return http.ErrUseLastResponse
	}
	v.expect(302, "")(v.Visit(ctx, s.url, demo))
	s.visitor().get(back, 400, "another browser")
	v.get(back, 200, "Hello demo")
	v.get(back, 400, "already used")

	a, err := s.accounts.ByUsername(ctx, "guest")
	expect.NoError(t, err)
	_, err = s.accounts.SetDisabled(ctx, a.ID, true)
	expect.NoError(t, err)
	v.expect(403, "disabled")(formbrowser.New(nil).Visit(ctx, s.url, guest))
}
