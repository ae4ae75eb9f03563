package account_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/test/pgtest"
)

const password = "correct horse"

func newStore(t *testing.T) (*account.Store, *pgxpool.Pool) {
	t.Helper()
	pool := pgtest.Pool(t, account.MigrationSets...)
	return account.NewStore(pool), pool
}

// result checks what a store's method returned: result(t, nil)(store.ByID(…)).
func result(t *testing.T, want error) func(account.Account, error) account.Account {
	return func(a account.Account, err error) account.Account {
		t.Helper()
		if !errors.Is(err, want) {
			t.Fatalf("got the error %v, want %v", err, want)
		}
		return a
	}
}

func wantEvents(t *testing.T, pool *pgxpool.Pool, id string, want ...audit.Event) {
	t.Helper()
	page, err := audit.Activity(t.Context(), pool, id, 0, 50)
	var got []audit.Event
	for _, r := range slices.Backward(page.Records) {
		got = append(got, r.Event)
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("the audit record has %v (%v), want %v", got, err, want)
	}
}

func TestLocalAccount(t *testing.T) {
	store, pool := newStore(t)
	ctx, ok := t.Context(), result(t, nil)
	a := ok(store.Create(ctx, " Owner ", "caf\u00e9 au lait", account.Profile{Roles: []string{"b", " a", "b", ""}}))
	if a.Username != "owner" || !slices.Equal(a.Roles, []string{"a", "b"}) {
		t.Errorf("stored %+v", a)
	}
	var stored string
	if err := pool.QueryRow(ctx, `SELECT password_hash FROM accounts`).Scan(&stored); err != nil || !strings.HasPrefix(stored, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Errorf("the hash is %q (%v)", stored, err)
	}
	result(t, account.ErrTaken)(store.Create(ctx, "OWNER", password, account.Profile{}))
	if got := ok(store.Authenticate(ctx, "OWNER", "cafe\u0301 au lait")); got.ID != a.ID {
		t.Errorf("signed in as %+v", got)
	}
	for _, username := range []string{"owner", "nobody", "", "a\x00\xff", a.ID} {
		result(t, account.ErrCredentials)(store.Authenticate(ctx, username, "wrong"))
	}

	result(t, account.ErrCredentials)(store.ChangePassword(ctx, "owner", "wrong", password))
	changed := ok(store.ChangePassword(ctx, "owner", "caf\u00e9 au lait", password))
	result(t, account.ErrCredentials)(store.Authenticate(ctx, "owner", "caf\u00e9 au lait"))

	disabled := ok(store.SetDisabled(ctx, a.ID, true))
	result(t, account.ErrDisabled)(store.Authenticate(ctx, "owner", password))
	result(t, account.ErrCredentials)(store.Authenticate(ctx, "owner", "wrong"))
	ok(store.SetDisabled(ctx, a.ID, false))
	enabled := ok(store.Authenticate(ctx, "owner", password))
	if got := []int{a.Epoch, changed.Epoch, disabled.Epoch, enabled.Epoch}; !slices.Equal(got, []int{1, 2, 3, 3}) {
		t.Errorf("the epochs are %v", got)
	}
	result(t, account.ErrNotFound)(store.ByID(ctx, "not an id"))
	wantEvents(t, pool, a.ID, account.EventCreated, account.EventPasswordChanged, account.EventDisabled, account.EventEnabled)
}

func TestCreateNamesTheFault(t *testing.T) {
	store, _ := newStore(t)
	many := make([]string, 5001)
	for i := range many {
		many[i] = strconv.Itoa(i)
	}
	for _, tt := range []struct {
		username, password string
		profile            account.Profile
		want               string
	}{
		{"two words", password, account.Profile{}, "a username is"},
		{"аdmin", password, account.Profile{}, "a username is"},
		{"00000000-0000-0000-0000-000000000000", password, account.Profile{}, "not a UUID"},
		{"a", "seven77", account.Profile{}, "at least 8"},
		{"a", strings.Repeat("p", 1025), account.Profile{}, "longer than 1024"},
		{"a", "two\nlong lines", account.Profile{}, "one line"},
		{"a", password, account.Profile{Email: "A <a@example.com>"}, "not an address"},
		{"a", password, account.Profile{Name: "a\x1b[2J"}, "name: holds a control"},
		{"a", password, account.Profile{Tenant: strings.Repeat("t", 257)}, "tenant: longer"},
		{"a", password, account.Profile{Groups: many}, "groups: more than 5000"},
	} {
		if _, err := store.Create(t.Context(), tt.username, tt.password, tt.profile); err == nil || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("got %v, want %q", err, tt.want)
		}
	}
}

func TestLinkedAccount(t *testing.T) {
	store, pool := newStore(t)
	ctx, ok := t.Context(), result(t, nil)
	profile := account.Profile{Email: "owner@example.com", Roles: []string{"admin"}}
	local := ok(store.Create(ctx, "owner", password, profile))
	id := account.Identity{Issuer: "https://a.example", Subject: "1", Username: "Owner", Profile: profile}

	var first sync.WaitGroup
	for range 5 {
		first.Go(func() {
			if _, err := store.Link(ctx, id); err != nil {
				t.Error(err)
			}
		})
	}
	first.Wait()
	id.Roles = nil
	linked := ok(store.Link(ctx, id))
	other := ok(store.Link(ctx, account.Identity{Issuer: "https://b.example", Subject: "1", Username: "owner", Profile: profile}))
	if linked.ID == local.ID || linked.ID == other.ID || len(ok(store.ByUsername(ctx, linked.ID)).Roles) != 0 {
		t.Errorf("local %+v, linked %+v, other %+v", local, linked, other)
	}
	if _, err := store.ByUsername(ctx, "owner"); err == nil || !strings.Contains(err.Error(), "several") {
		t.Errorf("an ambiguous username gave %v", err)
	}
	result(t, account.ErrLinked)(store.SetPassword(ctx, linked.ID, password, nil))
	result(t, account.ErrLinked)(store.Update(ctx, linked.ID, func(*account.Profile) {}))
	result(t, account.ErrInvalid)(store.Link(ctx, account.Identity{Issuer: "https://a.example"}))
	ok(store.SetDisabled(ctx, linked.ID, true))
	result(t, account.ErrDisabled)(store.Link(ctx, id))
	wantEvents(t, pool, linked.ID, account.EventCreated, account.EventUpdated, account.EventDisabled)
}

func TestDemoAccounts(t *testing.T) {
	store, _ := newStore(t)
	ctx := t.Context()
	prepare := func(seed, development bool, want error, accounts int) {
		t.Helper()
		err := store.PrepareDemo(ctx, seed, development)
		if all, _ := store.List(ctx); !errors.Is(err, want) || len(all) != accounts {
			t.Errorf("seed %t, development %t: %v with %d accounts, want %v with %d", seed, development, err, len(all), want, accounts)
		}
	}
	prepare(false, false, nil, 0)
	prepare(true, false, account.ErrDemo, 0)
	prepare(false, true, nil, 0)
	var replicas sync.WaitGroup
	replicas.Go(func() { prepare(true, true, nil, 2) })
	replicas.Go(func() { prepare(true, true, nil, 2) })
	replicas.Wait()

	demo := result(t, nil)(store.Authenticate(ctx, "demo", "demo"))
	guest := result(t, nil)(store.Authenticate(ctx, "guest", "guest"))
	if !slices.Equal(demo.Roles, []string{"whoami-admin"}) || !slices.Equal(demo.Groups, []string{"demo-users"}) ||
		len(guest.Roles) != 0 || guest.Email == "" || guest.Tenant == "" {
		t.Errorf("demo %+v, guest %+v", demo, guest)
	}
	result(t, nil)(store.SetPassword(ctx, demo.ID, password, nil))
	prepare(true, true, nil, 2)
	result(t, nil)(store.Authenticate(ctx, "demo", password))
	prepare(false, false, account.ErrDemo, 2)
}

func TestPasswordOff(t *testing.T) {
	store, pool := newStore(t)
	ctx, ok := t.Context(), result(t, nil)
	before := ok(store.Create(ctx, "owner", password, account.Profile{}))
	result(t, account.ErrCredentials)(store.RestorePassword(ctx, before, "another one"))
	var off account.Account
	if err := pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) (err error) {
		off, err = store.TurnPasswordOff(ctx, tx, before.ID)
		return err
	}); err != nil || !before.HasPassword || off.HasPassword || off.Epoch == before.Epoch {
		t.Fatalf("%+v became %+v (%v)", before, off, err)
	}
	for _, guess := range []string{password, ""} {
		result(t, account.ErrCredentials)(store.Authenticate(ctx, "owner", guess))
	}
	result(t, account.ErrCredentials)(store.RestorePassword(ctx, before, "another one"))
	ok(store.RestorePassword(ctx, off, "another one"))
	ok(store.Authenticate(ctx, "owner", "another one"))
	wantEvents(t, pool, off.ID, account.EventCreated, account.EventPasswordOff, account.EventPasswordChanged)
}
