package postgres_test

import (
	"encoding/pem"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
)

func TestUnverifiedHost(t *testing.T) {
	server := httptest.NewTLSServer(nil) // for its certificate
	server.Close()
	ca := filepath.Join(t.TempDir(), "ca.pem")
	expect.NoError(t, os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600))
	for url, want := range map[string]string{
		"db.example/d":                                       "db.example",
		"db.example/d?sslmode=disable":                       "db.example",
		"db.example/d?sslmode=require":                       "db.example",
		"db.example/d?sslmode=verify-ca":                     "db.example",
		"localhost,db.example/d":                             "db.example",
		"db.example/d?sslmode=verify-full":                   "",
		"db.example/d?sslmode=verify-full&sslrootcert=" + ca: "",
		"db.example/d?sslmode=verify-ca&sslrootcert=" + ca:   "",
		"127.0.0.1/d":                                        "",
		"[::1]:5432/d":                                       "",
		"/d?host=/run/postgresql":                            "",
	} {
		if got := postgres.UnverifiedHost("postgres://u@" + url); got != want {
			t.Errorf("%s: got %q, want %q", url, got, want)
		}
	}
}
