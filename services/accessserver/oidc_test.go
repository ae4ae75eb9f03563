package main

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/test/expect"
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
	if auth := expect.Must(c.consent(formbrowser.New(nil), nobody, "whoami:admin")); !slices.Equal(auth.Roles, []string{"whoami-admin"}) {
		t.Errorf("got the roles %v", auth.Roles)
	}

	roles.Store(`[]`)
	pgtest.Exec(t, s.svc.Pool, `UPDATE profile_reads SET read_at = now() - interval '23h'`)
	if expect.Must(c.begin(c.request("whoami:admin"))).Token == nil {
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
		expect.Text(t, fmt.Sprint(err), want)
	}
}

// linkedLongAgo returns a caller whose person signed in for the scope staff, with a profile that is now too old.
func linkedLongAgo(t *testing.T, flags ...string) *caller {
	var roles atomic.Value
	roles.Store(`["staff"]`)
	s := newStack(t, append(flags, "--no-consent", "--demo-accounts=false", "--oidc-issuer", identityProvider(t, &roles), "--oidc-client-id", "as")...)
	c := s.caller(t, aauth.Draft11)
	expect.Must(c.consent(formbrowser.New(nil), formbrowser.Person{}, "staff"))
	pgtest.Exec(t, s.svc.Pool, `UPDATE profile_reads SET read_at = now() - interval '1 year'`)
	return c
}

func TestAnOldProfileIsStillLinked(t *testing.T) {
	t.Parallel()
	t.Run("a decision point does not take the person for a stranger", func(t *testing.T) {
		point := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			var q struct{ Subject, Action struct{ Type, Name string } }
			_ = json.NewDecoder(r.Body).Decode(&q)
			w.Header().Set("Content-Type", "application/json")
			fmt.Fprintf(w, `{"decision":%t}`, (q.Subject.Type == "user") == (q.Action.Name == "staff"))
		}))
		t.Cleanup(point.Close)
		c := linkedLongAgo(t, "--policy", "authzen", "--authzen-url", point.URL)
		c.consentLink(c.request("not-for-staff"))
	})
	t.Run("a token that needs no role falls with the account", func(t *testing.T) {
		c := linkedLongAgo(t, "--policy", "cedar", "--cedar-policies", writeCedar(t, t.TempDir(),
			`permit (principal in Role::"staff", action, resource); permit (principal, action == Action::"open", resource);`))
		auth := expect.Must(c.begin(c.request("open"))).Token
		if len(auth.Roles) > 0 {
			t.Errorf("got the roles %v", auth.Roles)
		}
		c.command(t, "users", "disable", "staff")
		if !expect.Must(expect.Must(accessstore.Open(t.Context(), c.svc.Pool)).Revoked(t.Context(), auth.Issuer, auth.ID)) {
			t.Error("the token is not revoked")
		}
	})
}
