package signin_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

func TestCookie(t *testing.T) {
	pool := pgtest.Pool(t, sets...)
	for scheme, prefix := range map[string]string{"http": "aauth_ps_", "https": "__Host-aauth_ps_"} {
		s := start(t, pool, scheme)
		c, err := http.ParseSetCookie(s.visitor().get("/login", 200, "").Header.Get("Set-Cookie"))
		expect.NoError(t, err)
		port := s.url[strings.LastIndex(s.url, ":")+1:]
		if c.Name != prefix+port || c.Secure != (scheme == "https") || !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Path != "/" || c.Domain != "" {
			t.Errorf("over %s the cookie is %s", scheme, c)
		}
	}
}

func TestForgedFormsAreRefused(t *testing.T) {
	s := newService(t)
	v := s.visitor()
	token := func(p *formbrowser.Page, button string) string {
		form, err := p.Form(button)
		expect.NoError(t, err)
		return form.Values.Get(page.TokenField)
	}
	beforeSignIn := token(v.get("/login", 200, ""), "Sign in")
	home := v.signIn(demo).get("/", 200, "")
	own, anothers := token(home, "Sign out"), token(s.visitor().signIn(guest).get("/", 200, ""), "Sign out")

	for _, tt := range []struct {
		path, token string
		header      http.Header
		status      int
		text        string
	}{
		{"/act", "", nil, 403, "out of date"},
		{"/act", anothers, nil, 403, "out of date"},
		{"/act", beforeSignIn, nil, 403, "out of date"},
		{"/act?" + page.TokenField + "=" + own, "", nil, 403, "out of date"},
		{"/act", own, http.Header{"Sec-Fetch-Site": {"same-site"}}, 403, "another site"},
		{"/act", own, http.Header{"Origin": {"https://other.example"}}, 403, "another site"},
		{"/act", strings.Repeat("a", 70000), nil, 413, "too long"},
		{"/act?%zz", own, nil, 400, "could not be read"},
		{"/logout", "", nil, 403, "out of date"},
		{"/login", "", nil, 403, "out of date"},
		{"/password", "", nil, 403, "out of date"},
		{"/act", own, nil, 200, "Acted"},
		{"/act", "", http.Header{signin.TokenHeader: {own}}, 200, "Acted"},
	} {
		form, err := home.Form("Sign out")
		expect.NoError(t, err)
		form.Action, _ = url.Parse(s.url + tt.path)
		form.Values.Set(page.TokenField, tt.token)
		form.Header = tt.header
		v.expect(tt.status, tt.text)(form.Submit(t.Context()))
	}
}

func TestExpiry(t *testing.T) {
	s := newService(t)
	v := s.visitor().signIn(demo)
	v.get("/note?put=a", 200, "[a]")
	s.visitor().get("/note?put=b", 200, "[b]")
	if n := s.count("signin_sessions WHERE expires_at < now() + interval '31 minutes'"); n != 1 {
		t.Errorf("%d sessions are brief, want only the visitor's", n)
	}
	_, err := s.pool.Exec(t.Context(), `UPDATE signin_sessions SET expires_at = now() - interval '1 second'`)
	expect.NoError(t, err)
	v.wantSignedOut()

	// A script is told so, and not handed the sign-in page.
	req, _ := http.NewRequest(http.MethodGet, s.url, nil)
	req.Header = http.Header{"Sec-Fetch-Dest": {"empty"}, "Sec-Fetch-Mode": {"cors"}}
	resp, err := v.Client().Do(req)
	expect.NoError(t, err)
	resp.Body.Close()
	if resp.StatusCode != http.StatusUnauthorized {
		t.Errorf("a script got %d", resp.StatusCode)
	}

	expect.NoError(t, postgres.Sweep(t.Context(), s.pool, signin.Expiries...))
	if n := s.count("signin_sessions"); n != 0 {
		t.Errorf("%d sessions are left", n)
	}
}

func TestSessionsWithoutAccounts(t *testing.T) {
	s := start(t, pgtest.Pool(t, sets...), "http", func(c *signin.Config) { c.Accounts = nil })
	v := s.visitor()
	v.get("/login", 404, "")
	v.get("/note?put=state", 200, "[state]")
	v.get("/note", 200, "[state]")
	s.visitor().get("/note", 200, "[]")
	v.get("/note?put=", 200, "[]")

	v.get("/interact?code="+goodCode, 200, "Request")
	for range 5 {
		s.visitor().get("/interact?code="+wrongCode, 404, "No request")
	}
	v.get("/interact?code="+goodCode, 429, "Too many")
}

func TestFormOutlivesTheStartOfASession(t *testing.T) {
	v := newService(t).visitor()
	form := v.get("/login", 200, "")
	v.get("/note?put=state", 200, "[state]")
	v.expect(200, "Hello demo")(form.Press(t.Context(), "Sign in", url.Values{"username": {"demo"}, "password": {"demo"}}))
}

func TestSwitchingToOIDCEndsPasswordSessions(t *testing.T) {
	s := newService(t)
	v := s.visitor().signIn(demo)
	down := start(t, s.pool, "http") // it has no discovery document
	after := start(t, s.pool, "http", func(c *signin.Config) { c.OIDC = signin.OIDCFlags{Issuer: down.url, ClientID: "us"} })
	carried := after.visitor()
	carried.get("/password", 404, "")
	carried.get("/note", 200, "")
	u, _ := url.Parse(after.url)
	carried.Client().Jar.SetCookies(u, []*http.Cookie{{Name: carried.cookie().Name, Value: v.cookie().Value}})
	carried.get("/", 503, "Temporarily unavailable")
}

func TestDatabaseDown(t *testing.T) {
	server, dsn := pgtest.Private(t)
	s := start(t, pgtest.Connect(t, dsn, sets...), "http")
	v, newcomer := s.visitor().signIn(demo), s.visitor()
	form := newcomer.get("/login", 200, "")

	server.Stop()
	v.get("/", 503, "Temporarily unavailable")
	s.visitor().get("/note?put=a", 503, "Temporarily unavailable")
	p := newcomer.expect(503, "reload")(form.Press(t.Context(), "Sign in", url.Values{"username": {"demo"}, "password": {"demo"}}))
	if p.Header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}

	expect.NoError(t, server.Resume(t.Context()))
	s.pool.Reset()
	v.get("/", 200, "Hello demo")
}
