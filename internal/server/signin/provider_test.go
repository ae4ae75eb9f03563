package signin_test

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
)

// provider signs one person in at once, and answers in the shapes that Keycloak
// cannot be made to. Its members are set before a sign-in.
type provider struct {
	url string
	key ed25519.PrivateKey
	// metadata and claims are JSON members, each led by a comma.
	metadata, claims string
	userinfo         http.HandlerFunc

	mu     sync.Mutex
	logged strings.Builder
}

func (p *provider) Write(line []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.logged.Write(line)
}

func (p *provider) wantLogged(t *testing.T, text string) {
	t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	if !strings.Contains(p.logged.String(), text) {
		t.Errorf("the log lacks %q: %s", text, &p.logged)
	}
}

var b64 = base64.RawURLEncoding.EncodeToString

func (p *provider) sign(payload string) string {
	signed := b64([]byte(`{"alg":"EdDSA"}`)) + "." + b64([]byte(payload))
	return signed + "." + b64(ed25519.Sign(p.key, []byte(signed)))
}

func (p *provider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	switch r.URL.Path {
	case "/.well-known/openid-configuration":
		more := p.metadata
		if p.userinfo != nil {
			more += fmt.Sprintf(`,"userinfo_endpoint":"%s/userinfo"`, p.url)
		}
		fmt.Fprintf(w, `{"issuer":%[1]q,"authorization_endpoint":"%[1]s/auth","token_endpoint":"%[1]s/token","jwks_uri":"%[1]s/jwks"%[2]s}`, p.url, more)
	case "/jwks":
		fmt.Fprintf(w, `{"keys":[{"kty":"OKP","crv":"Ed25519","x":%q}]}`, b64(p.key[ed25519.SeedSize:]))
	case "/auth":
		back := url.Values{"state": {r.FormValue("state")}, "code": {r.FormValue("nonce")}}
		http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+back.Encode(), http.StatusFound)
	case "/token":
		id := fmt.Sprintf(`{"iss":%q,"sub":"p1","aud":"us","exp":%d,"nonce":%q%s}`, p.url, time.Now().Unix()+600, r.FormValue("code"), p.claims)
		fmt.Fprintf(w, `{"access_token":"access","token_type":"Bearer","id_token":%q}`, p.sign(id))
	case "/userinfo":
		if r.Header.Get("Authorization") != "Bearer access" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		p.userinfo(w, r)
	}
}

func withProvider(t *testing.T, p *provider, change func(*signin.OIDCFlags)) *service {
	t.Helper()
	_, p.key, _ = ed25519.GenerateKey(nil)
	server := httptest.NewServer(p)
	t.Cleanup(server.Close)
	p.url = server.URL
	return newService(t, func(c *signin.Config) {
		expect.NoError(t, kong.ApplyDefaults(&c.OIDC))
		c.OIDC.Issuer, c.OIDC.ClientID, c.Logger = p.url, "us", slog.New(slog.NewTextHandler(p, nil))
		if change != nil {
			change(&c.OIDC)
		}
	})
}

func says(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func TestUserinfo(t *testing.T) {
	p := &provider{claims: `,"name":"Token"`, userinfo: says(200, `{"sub":"p1","name":"Other","email":"p@example.com","groups":["staff"]}`)}
	s := withProvider(t, p, nil)
	s.visitor().get("/", 200, "{p@example.com Token [] [staff]}")

	signed := func(issuer, audience string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/jwt; charset=utf-8")
			fmt.Fprint(w, p.sign(fmt.Sprintf(`{"iss":%q,"aud":%q,"sub":"p1","groups":"signed"}`, issuer, audience)))
		}
	}
	for cause, h := range map[string]http.HandlerFunc{
		"its sub is not":     says(200, `{"sub":"p2","groups":["admin"]}`),
		"status 503":         says(503, ""),
		"answered 403":       says(403, ""),
		"not a JSON object":  says(200, "<html>"),
		"more than 1048576":  says(200, strings.Repeat(" ", 1<<20)+`{"sub":"p1"}`),
		"expected audience":  signed(p.url, "them"),
		"different provider": signed("https://other.example", "us"),
	} {
		p.userinfo = h
		s.visitor().get("/", 502, "userinfo endpoint")
		p.wantLogged(t, cause)
	}
	if s.count("accounts WHERE groups = '{staff}'") != 1 {
		t.Error("a failed sign-in changed the account")
	}
	p.userinfo = signed(p.url, "us")
	s.visitor().get("/", 200, "[signed]}")

	p.userinfo = says(200, `{"sub":"p1","email":"typed@example.com","email_verified":"false"}`)
	for _, p.claims = range []string{`,"email":"typed@example.com"`, `,"email_verified":true`} {
		s.visitor().get("/", 200, "Hello p1 { [] []}")
	}

	// Nothing depends on userinfo when the ID token has it all.
	p.userinfo = says(503, "")
	p.claims = `,"preferred_username":"u","name":"N","email":"p@example.com","email_verified":true,"tenant":"t","roles":[],"groups":["g"]`
	s.visitor().get("/", 200, "Hello u {p@example.com N t [] [g]}")
}

func TestShapesOfRoles(t *testing.T) {
	p := &provider{}
	s := withProvider(t, p, func(f *signin.OIDCFlags) { f.RolesClaim = "urn:corp.example:roles" })
	for roles, want := range map[string]string{
		`{"editor":{"1001":"corp.example"},"reader":true,"admin":false}`: "[editor reader]",
		`"one role"`:         "[one role]",
		`[{"name":"admin"}]`: "[]",
	} {
		p.claims = `,"urn:corp.example:roles":` + roles
		s.visitor().get("/", 200, want+" []}")
	}
	p.wantLogged(t, `cannot be read" claim=urn:corp.example:roles`)
}

func groupsClaim(t *testing.T, n int) string {
	t.Helper()
	groups := make([]string, n)
	for i := range groups {
		groups[i] = fmt.Sprintf("%08d-0000-4000-8000-000000000000", i)
	}
	encoded, err := json.Marshal(groups)
	expect.NoError(t, err)
	return `,"groups":` + string(encoded)
}

func TestManyGroups(t *testing.T) {
	p := &provider{claims: groupsClaim(t, 1000)}
	s := withProvider(t, p, nil)
	s.visitor().get("/", 200, "Hello p1")

	p.claims = groupsClaim(t, 5001)
	s.visitor().get("/", 502, "more groups or roles")
	p.wantLogged(t, "more than 5000 (there are 5001); keep fewer with --oidc-groups-filter")
	for _, p.claims = range []string{`,"hasgroups":true`, `,"_claim_names":{"groups":"src1"},"_claim_sources":{"src1":{"endpoint":"https://graph.example/"}}`} {
		s.visitor().get("/", 502, `left out your "groups"`)
	}
	p.wantLogged(t, "overage")
	if s.count("accounts WHERE cardinality(groups) = 1000") != 1 {
		t.Error("the account does not have its 1,000 groups")
	}
	withProvider(t, p, func(f *signin.OIDCFlags) { f.GroupsClaim = "" }).visitor().get("/", 200, "Hello p1")

	p = &provider{claims: groupsClaim(t, 5001) + `,"roles":["a.b","axb","a.b2"]`}
	s = withProvider(t, p, func(f *signin.OIDCFlags) {
		f.GroupsFilter, f.RolesFilter = []string{"00005000-*", "4000"}, []string{"a.b"}
	})
	s.visitor().get("/", 200, "[a.b] [00005000-0000-4000-8000-000000000000]}")
}

func TestAuthTime(t *testing.T) {
	for name, tt := range map[string]struct {
		provider               *provider
		afterSignOut, demanded int
	}{
		"never sent": {&provider{}, 200, 200},
		"left out":   {&provider{metadata: `,"claims_supported":["auth_time"]`}, 200, 502},
		"old":        {&provider{claims: `,"auth_time":1`}, 502, 502},
	} {
		t.Run(name, func(t *testing.T) {
			v := withProvider(t, tt.provider, nil).visitor()
			home := v.get("/", 200, "Hello")
			v.get("/?since="+time.Now().UTC().Format(time.RFC3339Nano), tt.demanded, "")
			out := v.expect(200, "You have signed out")(home.Press(t.Context(), "Sign out", nil))
			v.expect(tt.afterSignOut, "")(out.Follow(t.Context(), "Sign in"))
		})
	}
}
