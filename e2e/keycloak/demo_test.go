//go:build keycloak

package keycloak_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/keycloaktest"
	"aauth.example/stack/internal/test/stacktest"
)

// lent is a realm of the tests' Keycloak, in the place of the demo's own server.
type lent struct {
	realm  *keycloaktest.Realm
	exited chan struct{}
	stops  int
}

func (l *lent) Issuer() string          { return l.realm.Issuer }
func (l *lent) Exited() <-chan struct{} { return l.exited }
func (l *lent) Stop()                   { l.stops++ }

// runDemo runs the demo until it is ready, then calls use, which must bring
// about its end. It returns what the demo printed.
func runDemo(t *testing.T, cfg demo.Config, use func(stop func())) (string, error) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r, w := io.Pipe()
	cfg.Out = w
	go func() { w.CloseWithError(demo.Run(ctx, cfg)) }()
	var out strings.Builder
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		if fmt.Fprintln(&out, lines.Text()); strings.Contains(lines.Text(), "is ready") {
			use(stop)
		}
	}
	return out.String(), lines.Err()
}

func TestKeycloakDemo(t *testing.T) {
	t.Parallel()
	// Postgres runs as another user under root, who cannot enter a t.TempDir.
	dir, err := os.MkdirTemp("", "aauth-demo-")
	expect.NoError(t, err)
	defer os.RemoveAll(dir)
	stub := demo.Config{Dir: dir, BinDir: stacktest.BinDir(t), Ports: map[stack.Service]int{}}
	for _, service := range append([]stack.Service{stack.Gateway}, stack.Services...) {
		stub.Ports[service] = loopback.FreePort()
	}
	url := func(service stack.Service) string { return fmt.Sprint("http://localhost:", stub.Ports[service]) }
	urls := localkeycloak.URLs{AccessServer: url(stack.AccessServer), PersonServer: url(stack.PersonServer), Whoami: url(stack.Whoami), Gateway: url(stack.Gateway)}
	kc := &lent{realm: keycloaktest.NewRealm(t, urls), exited: make(chan struct{})}
	withKeycloak := stub
	withKeycloak.Keycloak = func(_ context.Context, asked localkeycloak.URLs) (demo.Keycloak, error) {
		if asked != urls {
			t.Errorf("the realm is to name %+v, want %+v", asked, urls)
		}
		return kc, nil
	}
	token := kc.realm.Tokens(t, "guest").AccessToken
	bearerIs := func(status int) func(func()) {
		return func(stop func()) {
			defer stop()
			if got := getWith(t, urls.Whoami+"/bearer", token, ""); got.status != status {
				t.Errorf("/bearer: got %+v, want %d", got, status)
			}
		}
	}
	const signedIn = "Keycloak signed demo in"

	if out, err := runDemo(t, withKeycloak, bearerIs(http.StatusOK)); err != nil || !strings.Contains(out, signedIn) || kc.stops != 1 {
		t.Fatalf("with Keycloak: %v, after %d stops of it:\n%s", err, kc.stops, out)
	}
	if out, err := runDemo(t, stub, bearerIs(http.StatusUnauthorized)); err != nil || strings.Contains(out, "Keycloak") {
		t.Fatalf("then with the stub: %v\n%s", err, out)
	}
	// The first self-check signed out, so this one signs in again.
	out, err := runDemo(t, withKeycloak, func(func()) { close(kc.exited) })
	if err == nil || !strings.Contains(err.Error(), "Keycloak server has stopped") || !strings.Contains(out, signedIn) {
		t.Errorf("then with a Keycloak that ends: %v\n%s", err, out)
	}
}
