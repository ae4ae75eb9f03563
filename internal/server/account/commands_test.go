package account_test

import (
	"context"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/test/pgtest"
)

type service struct {
	serve.Stateful
	OIDCIssuer string           `name:"oidc-issuer"`
	Users      account.Commands `cmd:""`
}

func (*service) Handler(context.Context, *serve.Service) (http.Handler, error) {
	return http.NotFoundHandler(), nil
}

func TestCommands(t *testing.T) {
	url := pgtest.URL(t)
	pool := pgtest.Connect(t, url, account.MigrationSets...)
	store, ctx, ok := account.NewStore(pool), t.Context(), result(t, nil)
	users := func(stdin, want string, args ...string) string {
		t.Helper()
		var out strings.Builder
		program := serve.Program{Name: "test", EnvPrefix: "AAUTH_TEST", Migrations: account.MigrationSets}
		args = append([]string{"--database-url", url, "users"}, args...)
		if err := serve.Run(ctx, program, &service{}, args, serve.Streams{In: strings.NewReader(stdin), Out: &out, Err: t.Output()}); err != nil {
			out.WriteString("error: " + err.Error())
		}
		if !strings.Contains(out.String(), want) {
			t.Fatalf("%q printed %q, want %q", args[2:], out.String(), want)
		}
		return out.String()
	}

	users("", "no accounts", "list")
	users("", "password is empty", "add", "owner")
	users("", "unknown flag --password", "add", "owner", "--password", password)
	users(password+"\n", "Added owner", "add", "owner", "--email", "owner@example.com", "--name", "The Owner", "--roles", "a, b", "--group", "Site Admins")
	users(password, "taken", "add", "owner")
	if a := ok(store.Authenticate(ctx, "owner", password)); !slices.Equal(a.Roles, []string{"a", "b"}) || !slices.Equal(a.Groups, []string{"Site Admins"}) {
		t.Errorf("added %+v", a)
	}

	users("", "nothing to change", "update", "owner")
	users("", "no such account", "update", "nobody", "--name", "x")
	users("", "Updated owner", "update", "owner", "--roles", "", "--email", "", "--tenant", "acme")
	if a := ok(store.ByUsername(ctx, "owner")); len(a.Roles) != 0 || a.Email != "" || a.Tenant != "acme" || a.Name != "The Owner" || len(a.Groups) != 1 {
		t.Errorf("updated to %+v", a)
	}

	file := filepath.Join(t.TempDir(), "password")
	if err := os.WriteFile(file, []byte("\uFEFF from a file \r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	users("", "Set the password", "passwd", "owner", "--password-file", file)
	for _, unreadable := range []string{"\xff\xfeU\x00T\x00F\x00-\x001\x006\x00", "caf\xe9 in Latin-1", "first line\nsecond line\n"} {
		users(unreadable, "one line of UTF-8", "passwd", "owner")
	}
	users("", "Disabled owner", "disable", "owner")
	users("", "disabled", "list")
	users("", "Enabled owner", "enable", "owner")
	ok(store.Authenticate(ctx, "owner", " from a file "))

	users("", "give --issuer", "invite", "new")
	if _, err := pool.Exec(ctx, `INSERT INTO database_issuer (issuer) VALUES ('https://stored.example')`); err != nil {
		t.Fatal(err)
	}
	users("", "at that provider", "invite", "new", "--oidc-issuer", "https://a.example")
	users("", "between 1m and 720h", "invite", "new", "--lifetime", "0s")
	users("", "no such account", "reset", "new")
	users("", `use "users reset"`, "invite", "owner")
	for lifetime, printed := range map[time.Duration]string{
		72 * time.Hour: users("", "\nhttps://stored.example/join?key=", "invite", "new", "--roles", "editor"),
		time.Hour:      users("", "\nhttps://given.example/join?key=", "reset", "owner", "--issuer", "https://given.example"),
	} {
		_, secret, _ := strings.Cut(strings.TrimSpace(printed), "key=")
		ticket, err := store.Ticket(ctx, secret)
		if err != nil || time.Until(ticket.Expires).Round(time.Hour) != lifetime || ticket.Invitation != slices.Contains(ticket.Account.Roles, "editor") {
			t.Errorf("%q leads to %+v (%v)", printed, ticket, err)
		}
	}
	users("", "no password", "list")

	const name = "a\u202eb\U000E0041"
	ok(store.Link(ctx, account.Identity{Issuer: "https://a.example", Subject: "1", Profile: account.Profile{Name: name}}))
	table, lines := users("", "https://a.example", "list"), users("", `"oidc_subject":"1"`, "list", "--json")
	if strings.ContainsAny(table+lines, "\u202e\U000E0041") || strings.Contains(table+lines, "argon2") {
		t.Errorf("printed %q and %q", table, lines)
	}
	var first account.Account
	if err := json.NewDecoder(strings.NewReader(lines)).Decode(&first); err != nil || first.Name != name {
		t.Errorf("read back %+v (%v)", first, err)
	}
}
