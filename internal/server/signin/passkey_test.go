package signin_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/authenticator"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

func newNamedService(t *testing.T, configure ...func(*signin.Config)) *service {
	t.Helper()
	return start(t, pgtest.Pool(t, sets...), byName, configure...)
}

// guarded acts only with a passkey. Its subject is a header, so that a test can
// change it and nothing else.
func guarded(si *signin.Service, site *page.Site) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !si.Confirm(w, r, signin.Confirmation{Subject: r.Header.Get("Test-Subject"), Title: "Do <it>", Text: "It matters."}) {
			return
		}
		required, err := si.PasskeyRequirements(r.Context(), signin.PersonFrom(r.Context()).ID)
		site.Show(w, r, page.Message{Title: "Test", Text: fmt.Sprintf("Acted on %+q, requiring %s (%v)", r.PostForm["what"], required, err)})
	}
}

// send posts values with the session's form token.
func (v visitor) send(path string, values url.Values) (*formbrowser.Page, error) {
	v.s.t.Helper()
	form, err := v.get("/", 200, "Hello").Form("Sign out")
	expect.NoError(v.s.t, err)
	form.Action, err = form.Action.Parse(path)
	expect.NoError(v.s.t, err)
	maps.Copy(form.Values, values)
	return form.Submit(v.s.t.Context())
}

func (v visitor) passkeys() *formbrowser.Page {
	v.s.t.Helper()
	return v.get(signin.PasskeysPath, 200, "Name of a new passkey")
}

func (v visitor) register(name string, confirmer *authenticator.Authenticator) *authenticator.Authenticator {
	v.s.t.Helper()
	key := authenticator.New()
	v.expect(200, "has been added")(key.Register(v.s.t.Context(), v.passkeys(), name, confirmer))
	return key
}

// answer takes the page that a step led to, and returns its form with key's answer.
func (v visitor) answer(key *authenticator.Authenticator, button string) func(*formbrowser.Page, error) *formbrowser.Form {
	return func(p *formbrowser.Page, err error) *formbrowser.Form {
		v.s.t.Helper()
		expect.NoError(v.s.t, err)
		form, err := key.Answer(v.s.t.Context(), p, button)
		expect.NoError(v.s.t, err)
		return form
	}
}

func (v visitor) guardedForm(key *authenticator.Authenticator) *formbrowser.Form {
	v.s.t.Helper()
	return v.answer(key, authenticator.ConfirmButton)(v.send("/guarded?n=1", url.Values{"what": {"this"}}))
}

func (v visitor) signInForm(key *authenticator.Authenticator) *formbrowser.Form {
	v.s.t.Helper()
	return v.answer(key, authenticator.SignInButton)(v.Open(v.s.t.Context(), v.s.url+"/login"))
}

func (v visitor) submit(form *formbrowser.Form, status int, text string) {
	v.s.t.Helper()
	v.expect(status, text)(form.Submit(v.s.t.Context()))
}

func (s *service) exec(sql string) {
	s.t.Helper()
	_, err := s.pool.Exec(s.t.Context(), sql)
	expect.NoError(s.t, err)
}

func TestConfirmCarriesTheForm(t *testing.T) {
	s := newNamedService(t)
	v := s.visitor().signIn(demo)
	values := url.Values{"what": {"\"><b>&amp;", "two\r\nlines", "\u202e\u200d👩é", ""}, "submit": {"x"}}
	v.expect(403, "This needs a passkey")(v.send("/guarded", values))
	key := v.register("Phone", nil)
	asked := v.expect(200, "Do <it> It matters.")(v.send("/guarded", values))
	v.expect(200, fmt.Sprintf("Acted on %+q", values["what"]))(key.Confirm(t.Context(), asked))
	v.get(signin.PasskeysPath, 200, "last used")
}

func TestConfirmRefuses(t *testing.T) {
	s := newNamedService(t)
	v, other := s.visitor().signIn(demo), s.visitor().signIn(guest)
	key, othersKey := v.register("Phone", nil), other.register("Phone", nil)
	v.submit(v.guardedForm(key), 200, "Acted")

	clone := func(change func(*authenticator.Authenticator)) *formbrowser.Form {
		changed := *key
		change(&changed)
		return v.guardedForm(&changed)
	}
	edit := func(change func(*formbrowser.Form)) *formbrowser.Form {
		form := v.guardedForm(key)
		change(form)
		return form
	}
	answerOf := func(from *formbrowser.Form) *formbrowser.Form {
		return edit(func(f *formbrowser.Form) {
			f.Values[authenticator.AnswerField] = from.Values[authenticator.AnswerField]
		})
	}
	refuses := func(what string, form *formbrowser.Form, want passkey.Refusal) *formbrowser.Page {
		t.Helper()
		before := s.count("audit_records")
		uses := s.count("passkeys, generate_series(1, sign_count)")
		p, err := form.Submit(t.Context())
		if err != nil || p.Status != 403 || !strings.Contains(p.Text, string(want)+" Nothing was done.") {
			t.Fatalf("%s: got %v (%v), want %q", what, p, err, want)
		}
		if s.count("audit_records") != before || s.count("passkeys, generate_series(1, sign_count)") != uses {
			t.Errorf("%s changed something", what)
		}
		return p
	}
	refuses("another site", clone(func(a *authenticator.Authenticator) { a.Origin = "https://other.example" }), passkey.ErrOrigin)
	refuses("another port", clone(func(a *authenticator.Authenticator) { a.Origin = "http://localhost:1" }), passkey.ErrOrigin)
	refuses("another relying party", clone(func(a *authenticator.Authenticator) { a.RPID = "other.example" }), passkey.ErrInvalid)
	refuses("another key", clone(func(a *authenticator.Authenticator) { a.Key = othersKey.Key }), passkey.ErrInvalid)
	refuses("unverified", clone(func(a *authenticator.Authenticator) { a.Unverified = true }), passkey.ErrUnverified)
	refuses("a counter that stands still", clone(func(a *authenticator.Authenticator) { a.Counter-- }), passkey.ErrCounter)
	refuses("another person's", v.guardedForm(othersKey), passkey.ErrNotYours)
	refuses("never added", v.guardedForm(authenticator.New()), passkey.ErrNotYours)
	refuses("another value", edit(func(f *formbrowser.Form) { f.Values.Set("what", "that") }), passkey.ErrBinding)
	refuses("a further field", edit(func(f *formbrowser.Form) { f.Values.Set("more", "") }), passkey.ErrBinding)
	refuses("another query", edit(func(f *formbrowser.Form) { f.Action.RawQuery = "n=2" }), passkey.ErrBinding)
	refuses("another subject", edit(func(f *formbrowser.Form) { f.Header.Set("Test-Subject", "else") }), passkey.ErrBinding)
	refuses("another session", answerOf(s.visitor().signIn(demo).guardedForm(key)), passkey.ErrBinding)
	refuses("a sign-in's", answerOf(v.answer(key, authenticator.SignInButton)(v.Open(t.Context(), s.url+"/login?again"))), passkey.ErrBinding)
	refuses("not JSON", edit(func(f *formbrowser.Form) { f.Values.Set(authenticator.AnswerField, "{\x00") }), passkey.ErrUnreadable)

	form := v.guardedForm(key)
	v.submit(form, 200, "Acted")
	refuses("replayed", form, passkey.ErrSpent)

	form = v.guardedForm(key)
	s.exec("UPDATE passkey_challenges SET expires_at = expires_at - interval '5 minutes'")
	again := refuses("expired", form, passkey.ErrSpent)
	v.expect(200, "Acted")(key.Confirm(t.Context(), again))
	expect.NoError(t, postgres.Sweep(t.Context(), s.pool, signin.Expiries...))
	if n := s.count("passkey_challenges"); n != 0 {
		t.Errorf("%d challenges are left", n)
	}
}

func TestPasskeySignIn(t *testing.T) {
	s := newNamedService(t)
	owner, key := s.visitor().signIn(demo), authenticator.New()
	key.Synced = true // its counter stays at zero
	owner.expect(200, "has been added")(key.Register(t.Context(), owner.passkeys(), "Phone", nil))

	v := s.visitor()
	login := v.get("/interact?code="+goodCode, 200, "Sign in")
	if n := s.count("passkey_challenges"); n != 0 {
		t.Errorf("looking at the form stored %d challenges", n)
	}
	v.expect(200, "Request "+goodCode)(key.SignIn(t.Context(), login))

	// An answer is for the browser that asked, and stays good there.
	v, thief := s.visitor(), s.visitor()
	form, stolen := v.signInForm(key), thief.signInForm(key)
	stolen.Values[authenticator.AnswerField] = form.Values[authenticator.AnswerField]
	thief.submit(stolen, 401, string(passkey.ErrBinding))
	v.submit(form, 200, "Hello demo")
	thief.submit(stolen, 401, string(passkey.ErrSpent))
	thief.submit(thief.signInForm(authenticator.New()), 401, string(passkey.ErrUnknown))
	thief.wantSignedOut()

	s.exec("UPDATE accounts SET disabled = true")
	thief.submit(thief.signInForm(key), 403, "This account is disabled")
	s.exec("UPDATE accounts SET disabled = false, password_hash = NULL, oidc_issuer = 'https://idp.example', oidc_subject = username")
	thief.submit(thief.signInForm(key), 401, "signs in at an identity provider")
	thief.wantSignedOut()
}

func TestPasskeysNeedADomain(t *testing.T) {
	var cfg signin.Config
	s := newService(t, func(c *signin.Config) { cfg = *c })
	v := s.visitor()
	if len(v.get("/login", 200, "Sign in").Forms(authenticator.SignInButton)) != 0 {
		t.Error("the sign-in page offers a passkey")
	}
	v.signIn(demo).get(signin.PasskeysPath, 200, "IP address")
	v.expect(403, "Passkeys are off")(v.send("/guarded", nil))
	cfg.RequirePasskey.Calls = true
	if _, err := signin.New(cfg); err == nil || !strings.Contains(err.Error(), "--require-passkey") {
		t.Errorf("got %v, want a fault in --require-passkey", err)
	}
}

func TestAResetDuringASignInWins(t *testing.T) {
	s := newNamedService(t)
	key, v := s.visitor().signIn(demo).register("Phone", nil), s.visitor()
	// Counting the use is the last thing that checking an answer does.
	s.exec(`CREATE FUNCTION reset() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN UPDATE accounts SET epoch = epoch + 1; RETURN NULL; END $$;
		CREATE TRIGGER reset AFTER UPDATE ON passkeys EXECUTE FUNCTION reset()`)
	v.submit(v.signInForm(key), 401, string(passkey.ErrStale))
	v.wantSignedOut()
}

func TestReplicasSpendAnAnswerOnce(t *testing.T) {
	s := newNamedService(t)
	v, key := s.visitor().signIn(demo), authenticator.New()
	key.Synced = true // so that no counter stops a second use
	v.expect(200, "has been added")(key.Register(t.Context(), v.passkeys(), "Phone", nil))
	form := v.guardedForm(key)
	var acted atomic.Int32
	var senders sync.WaitGroup
	for range 8 {
		senders.Go(func() {
			if p, err := form.Submit(t.Context()); err == nil && p.Status == http.StatusOK {
				acted.Add(1)
			}
		})
	}
	senders.Wait()
	if n := acted.Load(); n != 1 {
		t.Errorf("one answer acted %d times", n)
	}
}
