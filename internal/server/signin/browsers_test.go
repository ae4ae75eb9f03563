package signin_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
)

func TestEndingOneSession(t *testing.T) {
	s, ctx := newService(t), t.Context()
	here, there, stranger := s.visitorAt("192.0.2.1").signIn(demo), s.visitorAt("192.0.2.2").signIn(demo), s.visitorAt("192.0.2.3").signIn(guest)
	list := here.get("/account/sessions", 200, "192.0.2.2")
	if len(list.Forms("End session")) != 1 || strings.Contains(list.Text, "192.0.2.3") {
		t.Fatalf("the list is %v", list)
	}

	var own, foreign string
	expect.NoError(t, s.pool.QueryRow(ctx, `SELECT a.id::text, b.id::text FROM signin_sessions a, signin_sessions b
		WHERE a.address = '192.0.2.1' AND b.address = '192.0.2.3'`).Scan(&own, &foreign))
	for _, id := range []string{own, foreign, "", "\x00\xff"} {
		here.expect(404, "not one of your other sessions")(list.Press(ctx, "End session", url.Values{"session": {id}}))
	}
	stranger.get("/", 200, "Hello guest")

	if after := here.expect(200, "That session has ended")(list.Press(ctx, "End session", nil)); strings.Contains(after.Text, "192.0.2.2") {
		t.Errorf("it is still listed: %v", after)
	}
	there.wantSignedOut()
	here.expect(404, "may have ended already")(list.Press(ctx, "End session", nil))
	if n := s.count(`audit_records WHERE event = 'account.session_ended'`); n != 1 {
		t.Errorf("%d audit records", n)
	}
}

func TestEndingAllOtherSessions(t *testing.T) {
	s, ctx := newService(t), t.Context()
	unlisted, here := s.visitor().signIn(demo), s.visitorAt("192.0.2.1").signIn(demo)
	// An earlier release fills in none of this.
	_, err := s.pool.Exec(ctx, `UPDATE signin_sessions SET (id, account, epoch, browser, address, started_at, used_at) = (NULL, NULL, NULL, NULL, NULL, NULL, NULL)`)
	expect.NoError(t, err)
	listed, stranger, copied := s.visitorAt("192.0.2.2").signIn(demo), s.visitor().signIn(guest), here.copyOf()
	list := here.get("/account/sessions", 200, "192.0.2.1")

	before := time.Now()
	after := here.expect(200, "All your other sessions have ended")(list.Press(ctx, "End all other sessions", nil))
	if len(after.Forms("End session")) != 0 || !strings.Contains(after.Text, "This browser") {
		t.Errorf("the list is %v", after)
	}
	for _, v := range []visitor{unlisted, listed, copied} {
		v.wantSignedOut()
	}
	stranger.get("/", 200, "Hello guest")

	// The button is no sign-in: the session is neither fresh nor longer for it.
	here.get("/?since="+url.QueryEscape(before.Format(time.RFC3339Nano)), 200, "Sign in again")
	if n := s.count(`signin_sessions WHERE expires_at > $1`, before.Add(time.Hour)); n != 0 {
		t.Errorf("%d sessions were extended", n)
	}
}

// A delay is a part of a body during which something else happens.
type delay func()

func (d delay) Read([]byte) (int, error) { d(); return 0, io.EOF }

func TestAFormThatArrivesAfterItsSessionEndedDoesNothing(t *testing.T) {
	var cfg *signin.Config
	s := newService(t, func(c *signin.Config) { cfg = c })
	slow, owner := s.visitor().signIn(demo), s.visitor().signIn(demo)
	form, err := slow.get("/account/sessions", 200, "Sessions").Form("End all other sessions")
	expect.NoError(t, err)
	send := func(meanwhile delay) int {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, s.url+"/act", io.MultiReader(meanwhile, strings.NewReader(form.Values.Encode())))
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		r.AddCookie(slow.cookie())
		w := httptest.NewRecorder()
		replica(t, *cfg).ServeHTTP(w, r)
		return w.Code
	}
	if status := send(func() {}); status != http.StatusOK {
		t.Fatalf("a live session got %d", status)
	}
	if status := send(func() {
		owner.expect(200, "have ended")(owner.get("/account/sessions", 200, "Sessions").Press(t.Context(), "End all other sessions", nil))
	}); status != http.StatusForbidden {
		t.Errorf("an ended session got %d", status)
	}
}

func TestLastUseIsNotedOnceAMinute(t *testing.T) {
	s := newService(t)
	v := s.visitor().signIn(demo)
	for age, want := range map[string]int{"5 seconds": 0, "2 minutes": 1} {
		_, err := s.pool.Exec(t.Context(), `UPDATE signin_sessions SET used_at = now() - $1::text::interval, address = ''`, age)
		expect.NoError(t, err)
		v.get("/", 200, "Hello")
		if got := s.count(`signin_sessions WHERE address <> ''`); got != want {
			t.Errorf("after %s there were %d writes", age, got)
		}
	}
}
