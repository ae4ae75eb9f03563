package pgtest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/localpg"
	"aauth.example/stack/internal/test/expect"
)

// Pooler runs PgBouncer in front of a [Private] server, in the given pool mode.
// It returns a function that turns a database's URL into its URL there.
func Pooler(t testing.TB, server *localpg.Server, mode string, settings ...string) func(url string) string {
	t.Helper()
	pooler, err := server.Pooler(t.Context(), append([]string{"pool_mode = " + mode}, settings...)...)
	if errors.Is(err, exec.ErrNotFound) {
		skipWithout(t, "PgBouncer")
	}
	expect.NoError(t, err)
	t.Cleanup(pooler.Close)
	return func(url string) string { return strings.Replace(url, server.Address(), pooler.Address, 1) }
}

// Standby starts a streaming standby of a [Private] server.
func Standby(t testing.TB, primary *localpg.Server) *localpg.Server {
	t.Helper()
	NeedClient(t, primary, "pg_basebackup")
	standby, err := primary.Standby(t.Context())
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, standby.Close()) })
	return standby
}

// At returns a database's URL with the servers as its hosts, in order.
func At(url string, servers ...*localpg.Server) string {
	var hosts []string
	for _, server := range servers {
		hosts = append(hosts, server.Address())
	}
	user, rest, _ := strings.Cut(url, "@")
	_, database, _ := strings.Cut(rest, "/")
	return user + "@" + strings.Join(hosts, ",") + "/" + database
}

// NeedClient skips a test whose server came without a client program, such as
// psql. The downloaded server has none.
func NeedClient(t testing.TB, server *localpg.Server, program string) {
	t.Helper()
	if _, err := exec.LookPath(filepath.Join(server.BinDir(), program)); err != nil {
		skipWithout(t, program)
	}
}

// skipWithout skips a test that lacks a program, except in CI, which must run them all.
func skipWithout(t testing.TB, program string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", program)
	}
	t.Skipf("%s is not installed", program)
}
