//go:build faults

package faults

import (
	"fmt"
	"net/url"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

// The servers never hold the owner's password, before or after a restore.
func TestServicesThatOwnNoTables(t *testing.T) {
	t.Parallel()
	server, adminURL := pgtest.Private(t)
	admin := expect.Value(postgres.Open(t.Context(), adminURL))(t)
	t.Cleanup(admin.Close)
	create := func(service stack.Service, database string) (ownerURL, serviceURL string) {
		pgtest.Exec(t, admin, fmt.Sprintf(`CREATE DATABASE %s OWNER %s_owner`, database, service))
		as := func(role string) string {
			u := expect.Value(url.Parse(adminURL))(t)
			u.User, u.Path = url.UserPassword(role, "secret"), "/"+database
			return u.String()
		}
		return as(string(service) + "_owner"), as(string(service))
	}
	run := func(program string, args ...string) {
		if out, err := exec.Command(filepath.Join(server.BinDir(), program), args...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", program, err, out)
		}
	}
	s := stacktest.NewWith(t, stack.Config{Database: func(stack.Service) (string, error) { return "", nil }})
	var owner string
	for _, service := range stacktest.Protocol {
		pgtest.Exec(t, admin, fmt.Sprintf(`CREATE ROLE %[1]s LOGIN PASSWORD 'secret'; CREATE ROLE %[1]s_owner LOGIN PASSWORD 'secret'`, service))
		owner, s.Process(service).DatabaseURL = create(service, string(service))
		s.Command(t, service, "migrate", "--migration-database-url", owner)
	}
	s.Run(t, stacktest.Protocol...)
	person := stacktest.NewPerson("demo")
	wantCode(t, get(t.Context(), s, s.Agent(t, aauth.Draft01, person), "/federated"), "")

	ps, file := s.Process(stack.PersonServer), filepath.Join(t.TempDir(), "backup")
	run("pg_dump", "--format=custom", "--file", file, strings.Replace(ps.DatabaseURL, ":secret", "_owner:secret", 1))
	ps.Kill()
	owner, ps.DatabaseURL = create(stack.PersonServer, "restored")
	run("pg_restore", "--no-owner", "--no-acl", "--single-transaction", "--dbname", owner, file)
	s.Command(t, stack.PersonServer, "migrate", "--migration-database-url", owner)
	s.Run(t, stack.PersonServer)

	a := s.Agent(t, aauth.Draft11, person)
	ctx, held := stacktest.WatchTokens(t.Context(), s.URL(stack.Whoami).URL("/federated"))
	wantCode(t, get(ctx, s, a, "/federated"), "")
	s.Command(t, stack.PersonServer, "agents", "revoke", a.Enrolment.Agent.String(), "--provider", s.URL(stack.AgentProvider).String())
	pgtest.Eventually(t, "the resource refuses the token", func() bool { return get(t.Context(), s, a.Holding(held()), "/federated") != nil })
	if n := strings.Count(s.Command(t, stack.PersonServer, "audit", "export"), `"grant.issued"`); n != 2 {
		t.Errorf("%d grants are on record, want one from each side of the restore", n)
	}
}
