package signin_test

import (
	"net/url"
	"testing"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/test/expect"
)

func (s *service) invite(username string) string {
	s.t.Helper()
	ticket, err := s.accounts.Invite(s.t.Context(), username, func(p *account.Profile) { p.Name = "<b>New</b>" }, time.Hour)
	expect.NoError(s.t, err)
	return "/join?key=" + ticket.Secret
}

func (s *service) reset(username string) string {
	s.t.Helper()
	a, err := s.accounts.ByUsername(s.t.Context(), username)
	expect.NoError(s.t, err)
	ticket, err := s.accounts.Reset(s.t.Context(), a.ID, time.Hour)
	expect.NoError(s.t, err)
	return "/join?key=" + ticket.Secret
}

func chosen(password, again string) url.Values {
	return url.Values{"new_password": {password}, "confirm_password": {again}}
}

func TestJoining(t *testing.T) {
	s, ctx := newService(t), t.Context()
	link, v := s.invite("new"), s.visitor().signIn(guest)
	for range 6 { // previews spend nothing, and are not guesses
		s.visitor().get(link, 200, "invited to this server as new")
	}
	form := v.get(link, 200, "You are signed in as guest")
	if policy := form.Header.Get("Referrer-Policy"); policy != "strict-origin" {
		t.Errorf("the referrer policy is %q", policy)
	}
	again := v.expect(400, "differ")(form.Press(ctx, "Set password", chosen("a good password", "another")))
	again = v.expect(400, "at least 8")(again.Press(ctx, "Set password", chosen("short", "short")))
	late := s.visitor()
	lateForm := late.get(link, 200, "Welcome")
	v.expect(200, "Your account is ready")(again.Press(ctx, "Set password", chosen("a good password", "a good password")))
	v.get("/account", 200, "<b>New</b>")

	late.expect(410, "has been used")(lateForm.Press(ctx, "Set password", chosen("a later password", "a later password")))
	late.wantSignedOut()
	late.try("new", "a good password", 200, "Hello new")
}

func TestReset(t *testing.T) {
	s := newService(t)
	link, old, v := s.reset("demo"), s.visitor().signIn(demo), s.visitor()
	form := v.get(link, 200, "removes your passkeys")
	old.get("/", 200, "Hello demo")
	v.expect(200, "Your new password is set")(form.Press(t.Context(), "Set password", chosen("a good password", "a good password")))
	old.wantSignedOut()
	old.try("demo", "demo", 401, "do not match")
	v.get("/", 200, "Hello demo")
}

func TestResetReplacesLostPasskeys(t *testing.T) {
	s := newNamedService(t)
	old, v := s.visitor().signIn(demo), s.visitor()
	s.visitor().signIn(guest).register("Kept", nil)
	key := old.register("Lost", nil)
	old.expect(200, "Your password is off")(old.confirmed(key, "Turn password off", nil))
	old.get("/password", 200, "Lost")
	s.exec(`INSERT INTO passkey_requirements SELECT id, true, true FROM accounts`)

	form := v.get(s.reset("demo"), 200, "removes your passkeys")
	s.wantCount(2, "passkeys")
	v.expect(200, "Your new password is set")(form.Press(t.Context(), "Set password", chosen("a good password", "a good password")))
	s.wantCount(0, "passkeys WHERE name = 'Lost'")
	s.wantCount(1, "passkeys")
	s.wantCount(1, "passkey_requirements")
	old.wantSignedOut()
	old.try("demo", "a good password", 200, "Hello demo")
}

func TestLinksThatDoNotWork(t *testing.T) {
	s := newService(t)
	v, expired := s.visitorAt("192.0.2.1"), s.invite("late")
	_, err := s.pool.Exec(t.Context(), `UPDATE account_links SET expires_at = now()`)
	expect.NoError(t, err)
	v.get(expired, 410, "has expired")
	withdrawn := s.reset("guest")
	_, err = s.pool.Exec(t.Context(), `UPDATE accounts SET disabled = true WHERE username = 'guest'`)
	expect.NoError(t, err)
	v.get(withdrawn, 410, "has been withdrawn")

	replaced, good := s.reset("demo"), s.reset("demo")
	for _, link := range []string{replaced, good[:len(good)-1], "/join", "/join?key=%00%ff", "/join?key=" + goodCode} {
		v.get(link, 404, "does not work")
	}
	v.get(good, 429, "")
	s.visitorAt("192.0.2.2").get(good, 200, "Reset your account")
}
