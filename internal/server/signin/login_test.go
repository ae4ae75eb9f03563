package signin_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

func TestSignInAndOut(t *testing.T) {
	s := newService(t)
	v := s.visitor()
	v.try("demo", "", 400, "Enter your username")
	v.try("demo", "wrong", 401, "do not match")
	v.try("<b>\x00", "wrong", 401, "do not match")
	if n := s.count("signin_sessions"); n != 0 {
		t.Errorf("%d sessions are stored before anyone has signed in", n)
	}
	v.get("/note?put=kept", 200, "[kept]")
	planted := v.copyOf()

	home := v.try(" Demo ", "demo", 200, "Hello demo")
	v.get("/login", 200, "Hello demo")
	v.get("/note", 200, "[kept]")
	planted.wantSignedOut()
	planted.get("/note", 200, "[]")
	if s.count("signin_sessions WHERE token_hash = $1", v.cookie().Value) != 0 {
		t.Error("the token is stored as it is")
	}
	if s.count("audit_records WHERE event = $1", signin.EventSignedIn) != 1 {
		t.Error("the sign-in is not in the audit record")
	}

	stolen := v.copyOf()
	stolen.get("/", 200, "Hello demo")
	v.expect(200, "You have signed out")(home.Press(t.Context(), "Sign out", nil))
	v.wantSignedOut()
	stolen.wantSignedOut()
}

func TestNextStaysOnThisServer(t *testing.T) {
	s := newService(t)
	v := s.visitor().signIn(demo)
	v.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	for next, want := range map[string]string{
		"/interact?callback=https://a.example//b": "/interact?callback=https://a.example//b",

		"https://other.example": "/", "//other.example": "/", `/\other.example`: "/", "/\t/other.example": "/",
		`/a/../\other.example`: "/", "javascript:alert(1)": "/", "": "/", "/" + strings.Repeat("a", 5000): "/",
	} {
		query := "/login?" + url.Values{"next": {next}, "again": {"1"}}.Encode()
		form, err := v.get(query, 200, "").Form("Sign in")
		expect.NoError(t, err)
		form.Values.Set("password", "demo")
		form.Values.Set("next", next)
		for _, p := range []*formbrowser.Page{v.expect(303, "")(form.Submit(t.Context())), v.get(strings.Replace(query, "again=1&", "", 1), 303, "")} {
			if got := p.Header.Get("Location"); got != want {
				t.Errorf("next %.40q led to %.40q", next, got)
			}
		}
	}
}

func TestAgainAsksForThePassword(t *testing.T) {
	v := newService(t).visitor().signIn(demo)
	v.get("/note?put=private", 200, "[private]")
	form := v.get("/?since="+time.Now().UTC().Format(time.RFC3339Nano), 200, "Sign in again")
	v.expect(200, "Hello guest")(form.Press(t.Context(), "Sign in", url.Values{"username": {"guest"}, "password": {"guest"}}))
	v.get("/note", 200, "[]") // nothing of the previous person's is left
}

func TestWrongPasswordsAreLimitedAcrossReplicas(t *testing.T) {
	s := newService(t)
	for range 6 {
		s.visitorAt("192.0.2.1").signIn(demo) // the right password is not counted
	}

	// Guesses sent together, each from an address of its own.
	var checked atomic.Int32
	var guesses sync.WaitGroup
	for i := range 10 {
		form := s.visitorAt(fmt.Sprint("198.51.100.", i)).get("/login", 200, "")
		guesses.Go(func() {
			p, err := form.Press(t.Context(), "Sign in", url.Values{"username": {[]string{"demo", "DEMO "}[i%2]}, "password": {"guess"}})
			if err != nil {
				t.Error(err)
			} else if p.Status != http.StatusTooManyRequests {
				checked.Add(1)
			}
		})
	}
	guesses.Wait()
	if n := checked.Load(); n != 3 {
		t.Errorf("%d guesses were checked, want 3", n)
	}
	if p := s.visitor().try("demo", "demo", 429, "Wait 20 minutes"); p.Header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}

	sprayer := s.visitorAt("192.0.2.1")
	for i := range 5 {
		sprayer.try(fmt.Sprint("user", i), "guess", 401, "do not match")
	}
	for range 3 {
		sprayer.try("guest", "guess", 429, "Too many")
	}
	s.visitorAt("192.0.2.2").signIn(guest)
}

func TestChangePassword(t *testing.T) {
	s := newService(t)
	v, elsewhere, other := s.visitor().signIn(demo), s.visitor().signIn(demo), s.visitor().signIn(guest)
	stolen := v.copyOf()
	change := func(current, password, confirm string, status int, text string) {
		t.Helper()
		v.expect(status, text)(v.get("/password", 200, "").Press(t.Context(), "Change password", url.Values{
			"current_password": {current}, "new_password": {password}, "confirm_password": {confirm},
		}))
	}
	change("demo", "a new password", "another", 400, "differ")
	change("demo", "short", "short", 400, "at least 8")
	change("wrong", "a new password", "a new password", 403, "not your current password")
	elsewhere.get("/", 200, "Hello demo")

	change("demo", "a new password", "a new password", 200, "has been changed")
	v.get("/", 200, "Hello demo")
	other.get("/", 200, "Hello guest")
	stolen.wantSignedOut()
	elsewhere.try("demo", "a new password", 200, "Hello demo")

	change("wrong", "a new password", "a new password", 403, "not your current password")
	change("wrong", "a new password", "a new password", 403, "not your current password")
	change("wrong", "a new password", "a new password", 429, "Too many")
}

func TestDisabledAccount(t *testing.T) {
	s := newService(t)
	v, idle := s.visitor().signIn(demo), s.visitor().signIn(demo)
	a, err := s.accounts.ByUsername(t.Context(), "demo")
	expect.NoError(t, err)
	_, err = s.accounts.SetDisabled(t.Context(), a.ID, true)
	expect.NoError(t, err)
	v.try("demo", "demo", 403, "disabled")
	_, err = s.accounts.SetDisabled(t.Context(), a.ID, false)
	expect.NoError(t, err)
	idle.wantSignedOut()
}

func TestNewNamesEveryFault(t *testing.T) {
	var cfg signin.Config
	newService(t, func(c *signin.Config) { cfg = *c })

	cfg.Flags = signin.Flags{}
	if _, err := signin.New(cfg); err != nil {
		t.Errorf("with the default flags: %v", err)
	}
	cfg.Development, cfg.SessionLifetime, cfg.OIDC.ClientID = false, time.Second, "us"
	_, err := signin.New(cfg)
	for _, want := range []string{"needs development mode", "--session-lifetime", "--oidc-issuer"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("nothing about %q in %v", want, err)
		}
	}
	cfg.Flags, cfg.Issuer = signin.Flags{}, aauth.MustServerID("https://ps.example")
	cfg.OIDC.Issuer, cfg.OIDC.ClientSecret = "https://login.example", "demo-person-server-secret"
	if _, err := signin.New(cfg); !strings.Contains(fmt.Sprint(err), "one of the demo's") {
		t.Errorf("the demo's client secret gave %v", err)
	}
}
