//go:build fork

package fork

import (
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

func listen(t *testing.T, handler http.Handler) aauth.ServerID {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return aauth.MustServerID(strings.Replace(server.URL, "127.0.0.1", "localhost", 1))
}

// buildReplica builds the manual's program in a module of its own.
func buildReplica(t *testing.T) string {
	dir := t.TempDir()
	text, err := os.ReadFile(filepath.Join(stack.SourceRoot(), "docs", "replicas.md"))
	expect.NoError(t, err)
	expect.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), regexp.MustCompile("(?s)```go\n(package main.*?)```").FindSubmatch(text)[1], 0o644))
	ours := strings.TrimSpace(sh(t, stack.SourceRoot(), "go list -m"))
	linked := sh(t, dir, fmt.Sprintf(`export GOFLAGS="$GOFLAGS -mod=mod"; go mod init example.com/mine; cp %[1]q/go.sum .
		go mod edit -require %[2]s@v0.0.0 -replace %[2]s=%[1]q; go build -o api .; go list -deps .`, stack.SourceRoot(), ours))
	if found := regexp.MustCompile(`(?m)^.*(go-chi|/kong|gocloak|/internal/demo|/internal/test/|/server/serve).*$`).FindString(linked); found != "" {
		t.Errorf("it links %s", found)
	}
	return filepath.Join(dir, "api")
}

func TestReplicasShareRevocations(t *testing.T) {
	binary, database, keys := buildReplica(t), pgtest.URL(t), aauth.StaticKeys(aauth.GenerateKey())
	published, err := keys.PublicKeys(t.Context())
	expect.NoError(t, err)
	personServer := listen(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if self := "http://" + r.Host; r.URL.Path == "/jwks" {
			aauth.WriteJSON(w, http.StatusOK, aauth.NewJWKS(published, aauth.Drafts{aauth.Draft01, aauth.Draft11}))
		} else {
			aauth.WriteJSON(w, http.StatusOK, aauth.Metadata{Issuer: self, JWKSURI: self + "/jwks"})
		}
	}))
	var chosen atomic.Pointer[string] // the replica that the load balancer sends to
	api := listen(t, &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Scheme, r.Out.URL.Host = "http", *chosen.Load() }})

	secret := rand.Text() + rand.Text()
	start := func() (address string, stop func()) {
		address = loopback.FreeAddress()
		cmd := exec.Command(binary)
		cmd.Env = []string{"DATABASE_URL=" + database, "API_SECRET=" + secret, "API_URL=" + api.String(), "PERSON_SERVER=" + personServer.String(), "LISTEN=" + address}
		cmd.Stderr, cmd.SysProcAttr = t.Output(), subprocess.Attributes()
		expect.NoError(t, cmd.Start())
		stop = func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
		t.Cleanup(stop)
		pgtest.Eventually(t, "the replica's start", func() bool {
			conn, err := net.Dial("tcp", address)
			return err == nil && conn.Close() == nil
		})
		return address, stop
	}

	agentKey := aauth.GenerateKey()
	holder, err := aauth.PublicKeyOf(agentKey)
	expect.NoError(t, err)
	issue := func() *token.Auth {
		auth, err := token.Minter{Issuer: personServer, Keys: keys}.Auth(t.Context(), token.Auth{Scopes: aauth.Scopes{"notes"}, Identity: token.Identity{
			Common: token.Common{IssuedAs: aauth.PersonServer, Expires: time.Now().Add(10 * time.Minute)}, Audience: api, Key: holder, PersonServer: personServer, Subject: "person",
		}})
		expect.NoError(t, err)
		return auth
	}
	status := func(replica string, auth *token.Auth) int {
		chosen.Store(&replica)
		r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, api.String()+"/notes/"+rand.Text(), nil)
		expect.NoError(t, err)
		expect.NoError(t, httpsig.Signer{Key: agentKey, Scheme: aauth.SchemeJWT, JWT: auth.Raw}.Sign(r))
		resp, err := http.DefaultClient.Do(r)
		expect.NoError(t, err)
		expect.NoError(t, resp.Body.Close())
		return resp.StatusCode
	}
	want := func(replica string, auth *token.Auth, code int) {
		t.Helper()
		if got := status(replica, auth); got != code {
			t.Fatalf("%s answered %d, want %d", replica, got, code)
		}
	}

	one, stopOne := start()
	two, stopTwo := start()
	revoked, kept := issue(), issue()
	want(two, revoked, http.StatusOK)
	want(one, revoked, http.StatusOK)
	local, err := discovery.New(discovery.Config{Development: true})
	expect.NoError(t, err)
	client := revocation.Client{Issuer: personServer, As: aauth.PersonServer, Keys: keys, Discovery: local}
	expect.NoError(t, client.Revoke(t.Context(), api, aauth.Resource, revoked.Ref()).Cause)
	want(one, revoked, http.StatusUnauthorized)
	pgtest.Eventually(t, "the refusal at the other replica", func() bool { return status(two, revoked) == http.StatusUnauthorized })
	want(two, kept, http.StatusOK)

	stopOne()
	stopTwo()
	restarted, _ := start()
	want(restarted, revoked, http.StatusUnauthorized)
	want(restarted, kept, http.StatusOK)
}
