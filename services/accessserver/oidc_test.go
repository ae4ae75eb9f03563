package main

import (
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

// identityProvider signs one person in at once, with the roles in a JSON list.
// The tests with Keycloak use a real one.
func identityProvider(t *testing.T, roles *atomic.Value) (issuer string) {
	public, private, _ := ed25519.GenerateKey(nil)
	b64 := base64.RawURLEncoding.EncodeToString
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		issuer := "http://" + r.Host
		w.Header().Set("Content-Type", "application/json")
		switch r.URL.Path {
		case "/jwks":
			fmt.Fprintf(w, `{"keys":[{"kty":"OKP","crv":"Ed25519","x":%q}]}`, b64(public))
		case "/auth":
			http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+url.Values{"state": {r.FormValue("state")}, "code": {r.FormValue("nonce")}}.Encode(), http.StatusFound)
		case "/token":
			signed := b64([]byte(`{"alg":"EdDSA"}`)) + "." + b64(fmt.Appendf(nil, `{"iss":%q,"sub":"p1","aud":"as","exp":%d,"nonce":%q,"preferred_username":"staff","roles":%s}`,
				issuer, time.Now().Unix()+600, r.FormValue("code"), roles.Load()))
			fmt.Fprintf(w, `{"access_token":"access","token_type":"Bearer","id_token":"%s.%s"}`, signed, b64(ed25519.Sign(private, []byte(signed))))
		default:
			fmt.Fprintf(w, `{"issuer":%[1]q,"authorization_endpoint":"%[1]s/auth","token_endpoint":"%[1]s/token","jwks_uri":"%[1]s/jwks"}`, issuer)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestRolesFromAProviderAreBelievedForAWhile(t *testing.T) {
	t.Parallel()
	var roles atomic.Value
	roles.Store(`["whoami-admin"]`)
	s := newStack(t, "--demo-accounts=false", "--oidc-issuer", identityProvider(t, &roles), "--oidc-client-id", "as", "--oidc-profile-lifetime", "24h")
	c, nobody := s.caller(t, aauth.Draft11), formbrowser.Person{}
	if auth := must(c.consent(formbrowser.New(nil), nobody, "whoami:admin")); !slices.Equal(auth.Roles, []string{"whoami-admin"}) {
		t.Errorf("got the roles %v", auth.Roles)
	}

	roles.Store(`[]`)
	pgtest.Exec(t, s.svc.Pool, `UPDATE profile_reads SET read_at = now() - interval '23h'`)
	if must(c.begin(c.request("whoami:admin"))).Token == nil {
		t.Error("the person is asked again within the lifetime")
	}
	pgtest.Exec(t, s.svc.Pool, `UPDATE profile_reads SET read_at = now() - interval '25h'`)
	_, err := c.consent(formbrowser.New(nil), nobody, "whoami:admin")
	wantDenied(t, err, "lacks the role")
}

func TestSignInSettingsThatWouldNotHold(t *testing.T) {
	t.Parallel()
	for want, flags := range map[string][]string{
		"--oidc-profile-lifetime": {"--oidc-issuer", "https://id.example", "--oidc-profile-lifetime", "1h"},
		"--oidc-issuer":           {"--policy", "keycloak", "--oidc-issuer", "https://id.example"},
		"--approver-roles":        {"--policy", "keycloak", "--approver-roles", "finance"},
	} {
		_, err := run(t, flags...)
		wantText(t, fmt.Sprint(err), want)
	}
}
