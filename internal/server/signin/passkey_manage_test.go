package signin_test

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/authenticator"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

// press presses a button on the passkeys page.
func (v visitor) press(button string, fields url.Values) (*formbrowser.Page, error) {
	v.s.t.Helper()
	return v.passkeys().Press(v.s.t.Context(), button, fields)
}

// confirmed is press, and then key's answer.
func (v visitor) confirmed(key *authenticator.Authenticator, button string, fields url.Values) (*formbrowser.Page, error) {
	v.s.t.Helper()
	return v.answer(key, authenticator.ConfirmButton)(v.press(button, fields)).Submit(v.s.t.Context())
}

func (s *service) wantCount(want int, query string) {
	s.t.Helper()
	if got := s.count(query); got != want {
		s.t.Errorf("%s: got %d, want %d", query, got, want)
	}
}

func named(name string) url.Values { return url.Values{"name": {name}} }

func TestAddRenameAndRemovePasskeys(t *testing.T) {
	s := newNamedService(t)
	v, other := s.visitor().signIn(demo), s.visitor().signIn(guest)
	for _, name := range []string{" ", strings.Repeat("é", 61), "a\x00b", "a\u202eb", "\xff"} {
		v.expect(400, string(passkey.ErrName))(v.press("Add a passkey", named(name)))
	}
	phone := v.register("Phone", nil)
	v.expect(200, "First use a passkey that you already have")(v.press("Add a passkey", named("Key")))
	key := v.register("Key", phone)
	v.expect(400, string(passkey.ErrDuplicate))(key.Register(t.Context(), v.passkeys(), "Twice", phone))
	v.expect(400, string(passkey.ErrName))(v.press("Save name", named("")))
	v.expect(200, "<Old> phone")(v.press("Save name", named(" <Old> phone ")))

	other.register("Theirs", nil)
	for _, button := range []string{"Save name", "Remove <Old> phone"} {
		form, err := v.passkeys().Form(button)
		expect.NoError(t, err)
		form.Values.Del(page.TokenField)
		other.expect(400, string(passkey.ErrUnknown))(other.send(signin.PasskeysPath, form.Values))
	}

	v.expect(200, "will stop working")(v.press("Remove <Old> phone", nil))
	s.wantCount(3, "passkeys")
	finder := s.visitor()
	finder.submit(finder.signInForm(phone), 200, "Hello demo")
	v.expect(200, "has been removed")(v.confirmed(key, "Remove <Old> phone", nil))
	finder.wantSignedOut()
	v.submit(v.guardedForm(phone), 403, string(passkey.ErrNotYours))
	s.wantCount(5, "audit_records WHERE event LIKE 'passkey.%' AND actor = person")

	// The limit holds also for a prompt that began below it.
	asked := v.answer(key, authenticator.ConfirmButton)(v.press("Add a passkey", named("Late")))
	late := v.answer(authenticator.New(), authenticator.CreateButton)(asked.Submit(t.Context()))
	s.exec(`INSERT INTO passkeys (account_id, name, credential_id, public_key, transports, backup_eligible, sign_count)
		SELECT account_id, n, int4send(n), '', '{}', false, 0 FROM passkeys, generate_series(1, 19) n WHERE name = 'Key'`)
	v.submit(late, 400, string(passkey.ErrTooMany))
	v.expect(400, string(passkey.ErrTooMany))(v.press("Add a passkey", named("More")))
}

func TestCreatingAPasskeyRefuses(t *testing.T) {
	s := newNamedService(t)
	v := s.visitor().signIn(demo)
	create := func(change func(*authenticator.Authenticator)) *formbrowser.Form {
		key := authenticator.New()
		change(key)
		return v.answer(key, authenticator.CreateButton)(v.press("Add a passkey", named("Phone")))
	}
	v.submit(create(func(a *authenticator.Authenticator) { a.Origin = "https://other.example" }), 400, string(passkey.ErrOrigin))
	v.submit(create(func(a *authenticator.Authenticator) { a.RPID = "other.example" }), 400, string(passkey.ErrInvalid))
	v.submit(create(func(a *authenticator.Authenticator) { a.Unverified = true }), 400, string(passkey.ErrUnverified))
	s.wantCount(0, "passkeys")

	// A prompt that was saved from before the first passkey cannot add a second.
	sound := func(*authenticator.Authenticator) {}
	first, saved := create(sound), create(sound)
	v.submit(first, 200, "has been added")
	v.submit(first, 400, string(passkey.ErrSpent))
	saved.Values.Set("first", "false")
	v.submit(saved, 400, string(passkey.ErrBinding))
	saved.Values.Set("first", "true")
	v.submit(saved, 400, string(passkey.ErrNotFirst))
	s.wantCount(1, "passkeys")
}

func TestPasswordOffAndOn(t *testing.T) {
	s := newNamedService(t)
	v, elsewhere := s.visitor().signIn(demo), s.visitor().signIn(demo)
	v.expect(403, "This needs a passkey")(v.send(signin.PasskeysPath, url.Values{"change": {"password-off"}}))
	key := v.register("Phone", nil)
	v.expect(200, "Your password is off, and")(v.confirmed(key, "Turn password off", nil))
	elsewhere.wantSignedOut()
	elsewhere.try("demo", "demo", 401, "do not match")
	elsewhere.submit(elsewhere.signInForm(key), 200, "Hello demo")
	v.expect(400, string(passkey.ErrOnlyWayIn))(v.press("Remove Phone", nil))

	twice := func(password string) url.Values {
		return url.Values{"new_password": {password}, "confirm_password": {password}}
	}
	v.expect(400, "differ")(v.press("Set password", url.Values{"new_password": {"a new password"}}))
	v.expect(400, "Choose another password")(v.confirmed(key, "Set password", twice("short")))
	v.expect(200, "Confirm with a passkey")(v.press("Set password", twice("a new password")))
	s.visitor().try("demo", "a new password", 401, "do not match")
	v.expect(200, "Your password is on")(v.confirmed(key, "Set password", twice("a new password")))
	s.visitor().try("demo", "a new password", 200, "Hello demo")
	v.expect(200, "has been removed")(v.confirmed(key, "Remove Phone", nil))
}

func TestRacesLeaveAWayIn(t *testing.T) {
	s := newNamedService(t)
	v := s.visitor().signIn(demo)
	v.register("Key", v.register("Phone", nil))
	ctx := t.Context()
	rp, err := passkey.New(s.pool, aauth.MustServerID(s.url))
	expect.NoError(t, err)
	a, err := s.accounts.ByUsername(ctx, "demo")
	expect.NoError(t, err)
	held, err := passkey.List(ctx, s.pool, a.ID)
	expect.NoError(t, err)

	// A request that saw the account before its password went off.
	if _, err := rp.Remove(ctx, passkey.Owner{ID: a.ID, Epoch: a.Epoch - 1}, held[0].ID); !errors.Is(err, passkey.ErrStale) {
		t.Errorf("got %v for an earlier epoch", err)
	}
	owner := passkey.Owner{ID: a.ID, Epoch: a.Epoch, Passwordless: true}
	// A request that saw no requirement, and so asked for no passkey.
	expect.NoError(t, rp.SetRequirements(ctx, owner, passkey.Requirements{}, passkey.Requirements{Calls: true}))
	if err := rp.SetRequirements(ctx, owner, passkey.Requirements{}, passkey.Requirements{NewAgents: true}); !errors.Is(err, passkey.ErrStale) {
		t.Errorf("got %v for dropping a requirement unseen", err)
	}

	var wg sync.WaitGroup
	faults := make([]error, len(held))
	for i, p := range held {
		wg.Go(func() { _, faults[i] = rp.Remove(ctx, owner, p.ID) })
	}
	wg.Wait()
	if err := errors.Join(faults...); !errors.Is(err, passkey.ErrStale) {
		t.Errorf("got %v for removing both", err)
	}
	s.wantCount(1, "passkeys")
}

func TestPasskeyRequirements(t *testing.T) {
	s := newNamedService(t)
	v := s.visitor().signIn(demo)
	v.expect(400, string(passkey.ErrNone))(v.send(signin.PasskeysPath, url.Values{"change": {"require"}, "calls": {"on"}}))
	key := v.register("Phone", nil)
	v.submit(v.guardedForm(key), 200, "requiring no approvals")
	v.expect(200, "have been saved")(v.press("Save choices", url.Values{"calls": {"on"}}))
	v.expect(400, string(passkey.ErrRequired))(v.press("Remove Phone", nil))

	swap := url.Values{"new_agents": {"on"}, "calls": nil}
	v.expect(200, "You will need a passkey for new agents.")(v.press("Save choices", swap))
	v.submit(v.guardedForm(key), 200, "requiring single calls")
	v.expect(200, "have been saved")(v.confirmed(key, "Save choices", swap))
	v.submit(v.guardedForm(key), 200, "requiring new agents (")
	s.wantCount(2, "audit_records WHERE event = 'passkey.requirements_changed'")

	s = newNamedService(t, func(c *signin.Config) { c.RequirePasskey.Calls = true })
	v = s.visitor().signIn(demo)
	v.get(signin.PasskeysPath, 200, "requires one to approve single calls")
	key = v.register("Phone", nil)
	v.expect(200, "have been saved")(v.press("Save choices", url.Values{"new_agents": {"on"}}))
	v.submit(v.guardedForm(key), 200, "requiring new agents and single calls")
}

func TestOnlyAPersonServerOffersRequirements(t *testing.T) {
	s := newNamedService(t, func(c *signin.Config) {
		var err error
		c.Site, err = page.New(page.Config{Party: page.AccessServer, Logger: pgtest.Log(t)})
		expect.NoError(t, err)
	})
	v := s.visitor().signIn(demo)
	v.register("Phone", nil)
	if len(v.passkeys().Forms("Save choices")) != 0 {
		t.Error("the page offers requirements that nothing enforces")
	}
	v.expect(400, "cannot be made here")(v.send(signin.PasskeysPath, url.Values{"change": {"require"}, "calls": {"on"}}))
}

func TestPasskeysOfALinkedAccount(t *testing.T) {
	p := &provider{claims: `,"preferred_username":"pat","auth_time":1000`}
	var oidc signin.OIDCFlags
	withProvider(t, p, func(f *signin.OIDCFlags) { oidc = *f })
	s := newNamedService(t, func(c *signin.Config) { c.OIDC = oidc })
	v := s.visitor()
	v.get("/", 200, "Hello pat")

	// The first passkey needs a fresh sign-in, which this provider does not give.
	refused, err := v.press("Add a passkey", named("Phone"))
	if err != nil || refused.URL.Path != signin.CallbackPath {
		t.Fatalf("got %v (%v), want a new sign-in", refused, err)
	}
	s.wantCount(0, "passkey_challenges")
	p.claims = fmt.Sprintf(`,"preferred_username":"pat","auth_time":%d`, time.Now().Unix())
	v.expect(200, "Name of a new passkey")(v.press("Add a passkey", named("Phone")))
	key := v.register("Phone", nil)
	v.submit(v.guardedForm(key), 200, "Acted")
	v.expect(404, "")(v.send("/login/passkey/options", nil))
	v.expect(400, "cannot be made here")(v.send(signin.PasskeysPath, url.Values{"change": {"password-off"}}))
}

func TestOperatorRemovesPasskeys(t *testing.T) {
	s := newNamedService(t)
	v, other := s.visitor().signIn(demo), s.visitor().signIn(guest)
	key := v.register("Phone", nil)
	other.register("Theirs", nil)
	v.expect(200, "have been saved")(v.press("Save choices", url.Values{"calls": {"on"}}))
	v.expect(200, "Your password is off, and")(v.confirmed(key, "Turn password off", nil))

	var commands account.Commands
	var out strings.Builder
	commands.RemovePasskeys.Target.Username = "demo"
	expect.NoError(t, commands.RemovePasskeys.Run(t.Context(), s.pool, &out, &commands))
	if !strings.Contains(out.String(), "users reset") {
		t.Errorf("the operator is not told that there is no way in: %s", &out)
	}
	v.wantSignedOut()
	v.submit(v.signInForm(key), 401, string(passkey.ErrUnknown))
	s.wantCount(1, "passkeys")
	s.wantCount(0, "passkey_requirements")
	s.wantCount(1, "audit_records WHERE event = 'passkey.removed' AND actor = 'operator'")
}

func TestOnlyTheOperatorsPasswordShutsOutAPasskey(t *testing.T) {
	s := newNamedService(t)
	intruder, owner := s.visitor().signIn(demo), s.visitor().signIn(demo)
	key := intruder.register("Planted", nil)
	changed := chosen("a good password", "a good password")
	changed.Set("current_password", demo.Password)
	owner.expect(200, "has been changed")(owner.get(signin.PasswordPath, 200, "sign in without the password").Press(t.Context(), "Change password", changed))
	intruder.submit(intruder.signInForm(key), 200, "Hello demo")

	var commands account.Commands
	var out strings.Builder
	commands.Enable.Target.Username, commands.Passwd.Target.Username = "demo", "demo"
	expect.NoError(t, commands.Enable.Run(t.Context(), s.pool, &out))
	if !strings.Contains(out.String(), "1 passkey(s) work again") {
		t.Errorf("the operator is not told of the passkey: %s", &out)
	}
	expect.NoError(t, commands.Passwd.Run(t.Context(), s.pool, strings.NewReader("another good one"), &out, &commands))
	intruder.wantSignedOut()
	intruder.submit(intruder.signInForm(key), 401, string(passkey.ErrUnknown))
}
