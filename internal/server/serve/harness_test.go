package serve

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

const goodSecret = "0123456789abcdef0123456789abcdef"

var program = Program{Name: "hello", EnvPrefix: "AAUTH_HELLO"}

type routes func(*Service) http.Handler

type plainConfig struct {
	Flags
	Policy string           `enum:"stub,keycloak" default:"stub"`
	Peers  []aauth.ServerID `help:"Peers."`
	Scopes []string
	Names  map[string]string
	APIKey Secret

	routes routes
}

func (c *plainConfig) Check(f *Faults) { c.CheckServers(f, "peers", c.Peers...) }

func (c *plainConfig) Handler(_ context.Context, svc *Service) (http.Handler, error) {
	return c.routes(svc), nil
}

type statefulConfig struct {
	Stateful
	routes routes
}

func (c *statefulConfig) Handler(_ context.Context, svc *Service) (http.Handler, error) {
	return c.routes(svc), nil
}

func noRoutes(*Service) http.Handler { return http.NotFoundHandler() }

func command(t *testing.T, cfg Config, args ...string) (string, error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var out expect.Buffer
	err := Run(ctx, program, cfg, args, Streams{strings.NewReader(""), &out, &out})
	return out.String(), err
}

type server struct {
	address string
	log     *expect.Buffer
	signal  func()
	wait    func() error
}

func start(t *testing.T, cfg Config, args ...string) *server {
	t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	s := &server{log: &expect.Buffer{}, signal: cancel}
	done := make(chan error, 1)
	s.wait = sync.OnceValue(func() error { return <-done })
	args = append([]string{"--issuer=https://hello.example", "--listen=127.0.0.1:0"}, args...)
	go func() { done <- Run(ctx, program, cfg, args, Streams{strings.NewReader(""), s.log, s.log}) }()
	t.Cleanup(func() {
		cancel()
		if err := s.wait(); err != nil {
			t.Errorf("the server ended with: %v", err)
		}
	})
	expect.Eventually(t, "the server listens", func() bool {
		if len(done) > 0 {
			t.FailNow()
		}
		match := regexp.MustCompile(`"address":"([^"]+)"`).FindStringSubmatch(s.log.String())
		if match != nil {
			s.address = match[1]
		}
		return match != nil
	})
	return s
}

var client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

// get returns status 0 and the error's text if there was no whole response.
func (s *server) get(path string) (int, string) {
	resp, err := client.Get("http://" + s.address + path)
	if err != nil {
		return 0, err.Error()
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	if err != nil {
		return 0, err.Error()
	}
	return resp.StatusCode, string(body)
}

func (s *server) await(t *testing.T, path string, want int) {
	t.Helper()
	expect.Eventually(t, path+" answers "+http.StatusText(want), func() bool {
		status, _ := s.get(path)
		return status == want
	})
}

func file(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantAll(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("missing %q in:\n%s", want, text)
		}
	}
}

func wantNone(t *testing.T, text string, unwanted ...string) {
	t.Helper()
	for _, s := range unwanted {
		if strings.Contains(text, s) {
			t.Errorf("found %q in:\n%s", s, text)
		}
	}
}
