package e2e

import (
	"encoding/pem"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

func TestEnrolmentRemembersItsNetwork(t *testing.T) {
	w := start(t, nil)
	private := httptest.NewTLSServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		if to := r.URL.Query().Get("to"); to != "" {
			http.Redirect(rw, r, to, http.StatusFound)
			return
		}
		_, _ = io.WriteString(rw, "reached")
	}))
	defer private.Close()
	ca, empty := filepath.Join(t.TempDir(), "ca.pem"), filepath.Join(t.TempDir(), "empty")
	bundle := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: private.Certificate().Raw})
	expect.NoError(t, os.WriteFile(ca, expect.Value(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(bundle))(t), 0o600))
	expect.NoError(t, os.WriteFile(empty, nil, 0o600))
	// The first request is to a mapped host, and the second to a guarded address.
	fetch := []string{"fetch", "--scheme=hwk", "-L", "--host-map=example.com=" + private.Listener.Addr().String(), "https://example.com/?to=" + private.URL}

	cli, home := w.cli(t, w.demo), t.TempDir()
	cli.Env = append(cli.Env, "AAUTH_HOME="+home)
	wantExit(t, cli, 1, empty+" is empty", "enrol", "--token", "@"+empty)
	cli.Must(t, "enrol", "--name=plain")
	wantExit(t, cli, 1, "--ca-roots FILE", append(fetch, "--name=plain")...)
	cli.Must(t, "enrol", "--ca-roots", expect.Value(filepath.Rel(expect.Value(os.Getwd())(t), ca))(t))
	expect.Text(t, string(expect.Value(os.ReadFile(filepath.Join(home, "default.json")))(t)), `"`+ca+`"`, `"version": 1`)
	wantExit(t, cli, 1, "--allow-networks CIDR", fetch...)
	expect.Equal(t, "with a flag added", cli.Must(t, append(fetch, "--allow-networks=127.0.0.1")...), "reached")
	cli.Must(t, "enrol", "--allow-networks=127.0.0.1")
	expect.Equal(t, "with both remembered", cli.Must(t, fetch...), "reached")

	expect.NoError(t, os.Remove(ca))
	wantExit(t, cli, 1, "given at enrolment", fetch...)
	cli.Must(t, "unenrol")
}

func TestHintsReachThePersonServer(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		wantExit(t, w.cli(t, w.demo), 0, `"login_hint":"demo","tenant":"corp","domain_hint":"corp.example"`,
			"fetch", "-v", "--draft", d.String(), "--login-hint=demo", "--tenant=corp", "--domain-hint=corp.example", w.whoami.URL("/jwt"))
	})
}
