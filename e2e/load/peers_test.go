//go:build load && linux

package load

import (
	"crypto/rand"
	"crypto/rsa"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/lestrrat-go/jwx/v2/jwa"
	"github.com/lestrrat-go/jwx/v2/jwk"
	"github.com/lestrrat-go/jwx/v2/jwt"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

// TestMain makes the test binary the bare proxy when it is started as one.
func TestMain(m *testing.M) {
	upstream := os.Getenv("BARE_PROXY_UPSTREAM")
	if upstream == "" {
		os.Exit(m.Run())
	}
	target, log := expect.Must(url.Parse(upstream)), slog.New(slog.NewJSONHandler(os.Stderr, nil))
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(target) }, Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	panic(http.ListenAndServe(os.Getenv("BARE_PROXY_LISTEN"), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		proxy.ServeHTTP(w, r)
		log.Info("request", "method", r.Method, "ms", time.Since(began).Milliseconds(), "client", r.RemoteAddr)
	})))
}

// A proxy is a process in front of the upstream.
type proxy struct {
	name, url string
	pid       int
	// authenticate gives a request what the proxy checks.
	authenticate func(*http.Request)
}

// startPeer runs cmd, with its log in a file, until it listens on address.
func startPeer(b *testing.B, name, address string, cmd *exec.Cmd) proxy {
	log := expect.Must(os.Create(filepath.Join(b.TempDir(), "log")))
	cmd.Stdout, cmd.Stderr = log, log
	expect.Must(0, cmd.Start())
	b.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have ended already
		_ = cmd.Wait()
		log.Close()
	})
	pgtest.Eventually(b, name+" listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return proxy{name: name, url: "http://" + address, pid: cmd.Process.Pid, authenticate: func(*http.Request) {}}
}

func bareProxy(b *testing.B, upstream string) proxy {
	address, cmd := loopback.FreeAddress(), exec.Command(expect.Must(os.Executable()))
	cmd.Env = append(os.Environ(), "BARE_PROXY_UPSTREAM="+upstream, "BARE_PROXY_LISTEN="+address)
	return startPeer(b, "bare", address, cmd)
}

// oauth2Proxy checks an RS256 bearer token, against a JWKS that it has cached.
func oauth2Proxy(b *testing.B, upstream string) proxy {
	program := os.Getenv("OAUTH2_PROXY")
	if program == "" {
		b.Fatal("OAUTH2_PROXY must name oauth2-proxy; make bench builds it")
	}
	key := expect.Must(jwk.FromRaw(expect.Must(rsa.GenerateKey(rand.Reader, 2048))))
	expect.Must(0, key.Set(jwk.KeyIDKey, "key"))
	keys := jwk.NewSet()
	expect.Must(0, keys.AddKey(expect.Must(key.PublicKey())))
	issuer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { aauth.WriteJSON(w, http.StatusOK, keys) }))
	b.Cleanup(issuer.Close)
	claims := expect.Must(jwt.NewBuilder().Issuer(issuer.URL).Subject("demo").Audience([]string{"api"}).IssuedAt(time.Now()).Expiration(time.Now().Add(time.Hour)).
		Claim("email", "demo@example.com").Claim("email_verified", true).Claim("groups", []string{"demo-users"}).Build())
	bearer := "Bearer " + string(expect.Must(jwt.Sign(claims, jwt.WithKey(jwa.RS256, key))))

	address := loopback.FreeAddress()
	p := startPeer(b, "oauth2-proxy", address, exec.Command(program, "--http-address="+address, "--upstream="+upstream,
		"--provider=oidc", "--skip-oidc-discovery", "--oidc-issuer-url="+issuer.URL, "--oidc-jwks-url="+issuer.URL, "--login-url="+issuer.URL, "--redeem-url="+issuer.URL,
		"--client-id=api", "--client-secret=unused", "--cookie-secret="+rand.Text()[:16], "--email-domain=*", "--skip-jwt-bearer-tokens"))
	p.authenticate = func(r *http.Request) { r.Header.Set("Authorization", bearer) }
	return p
}
