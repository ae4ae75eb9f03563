package serve

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"syscall"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

const (
	reloaded = `"msg":"reloaded"`
	refused  = "a change is refused"
)

// A liveServer answers with its settings.
type liveServer struct {
	*server
	t    *testing.T
	path string
}

func startLive(t *testing.T, text string, args ...string) liveServer {
	cfg := &fileConfig{}
	cfg.routes = func(svc *Service) http.Handler {
		current := Current(svc, cfg)
		OnReload(svc, func(next *fileConfig) error {
			if len(next.Friends) > 2 {
				return errors.New("too many friends")
			}
			return nil
		})
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			svc.Log.Debug("a detail")
			c := current()
			fmt.Fprint(w, c.Friends, c.Providers, c.Scopes)
		})
	}
	path := file(t, text)
	return liveServer{start(t, cfg, append([]string{"--config", path}, args...)...), t, path}
}

func (s liveServer) write(text string) {
	s.t.Helper()
	if err := errors.Join(os.WriteFile(s.path+".new", []byte(text), 0o600), os.Rename(s.path+".new", s.path)); err != nil {
		s.t.Fatal(err)
	}
}

// change returns what was logged, up to the outcome.
func (s liveServer) change(text, outcome string) string {
	s.t.Helper()
	before := len(s.log.String())
	s.write(text)
	if err := syscall.Kill(os.Getpid(), syscall.SIGHUP); err != nil {
		s.t.Fatal(err)
	}
	expect.Eventually(s.t, outcome, func() bool { return strings.Contains(s.log.String()[before:], outcome) })
	return s.log.String()[before:]
}

func (s liveServer) want(settings string, restarts int) {
	s.t.Helper()
	if _, got := s.get("/"); got != settings {
		s.t.Errorf("got %s, want %s", got, settings)
	}
	metrics := httptest.NewRecorder()
	metricsHandler(program.Name, &Service{}).ServeHTTP(metrics, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if want := fmt.Sprintf("\naauth_restart_needed %d\n", restarts); !strings.Contains(metrics.Body.String(), want) {
		s.t.Errorf("the metrics lack %q", want)
	}
}

func TestLiveSettingsAreTakenAgain(t *testing.T) {
	s := startLive(t, "friends: [https://a.example]")
	s.write("friends: [https://b.example]")
	expect.Eventually(t, "the change is noticed with no signal", func() bool { return strings.Contains(s.log.String(), reloaded) })
	s.want("[https://b.example] [] []", 0)
	wantNone(t, s.log.String(), "a detail", "restart")

	s.change("log-level: debug", reloaded)
	s.want("[] [] []", 0)
	wantAll(t, s.log.String(), "a detail")
}

func TestAFaultyChangeLeavesTheOldInForce(t *testing.T) {
	s := startLive(t, "dev: false")
	const narrowed = "providers: [https://p.example]\n"
	s.change(narrowed+"friends: [https://a.example]", reloaded)
	for text, want := range map[string]string{
		"":                             "is empty",
		narrowed + "a: b: c":           s.path + ":2: this is not valid YAML",
		narrowed + "frends: []":        "did you mean friends?",
		narrowed + "idle-timeout: 1ms": s.path + ":2: idle-timeout: give at least 1s",
		narrowed + "friends: [http://localhost:1]":                                  "only for development",
		narrowed + "friends: [http://localhost:1]\ndev: true":                       "keep their old values: dev",
		narrowed + "friends: https://a.example https://b.example https://c.example": "too many friends",
		"providers: []": s.path + ":1: providers: emptying this list would admit everyone, and needs a restart",
		"friends: []":   "would admit everyone",
	} {
		wantAll(t, s.change(text, refused), want)
		s.want("[https://a.example] [https://p.example] []", 0)
	}
}

func TestOtherChangesSayWhyTheyAreNotTaken(t *testing.T) {
	const first = "scopes: [a]\napi-key: hunter1\nproviders: [https://a.example]"
	s := startLive(t, first, "--providers=https://p.example")
	log := s.change("scopes: [b]\napi-key: hunter2\nfriends: [https://a.example]", reloaded)
	wantAll(t, log, `needs a restart","service":"hello","settings":["scopes","api-key"]`, `overrides the file","service":"hello","settings":["providers"]`)
	wantNone(t, log, "hunter")
	s.want("[https://a.example] [https://p.example] [a]", 2)

	wantNone(t, s.change("scopes: a\napi_key: hunter1\npeers: []", reloaded), "restart", "overrides")
	s.want("[] [https://p.example] [a]", 0)
}

func TestAReloadNeedsNoSecretFile(t *testing.T) {
	secret := file(t, "hunter2")
	s := startLive(t, "api-key-file: "+secret)
	if err := os.Remove(secret); err != nil {
		t.Fatal(err)
	}
	s.change("friends: https://a.example\napi-key-file: "+secret, reloaded)
	s.want("[https://a.example] [] []", 0)
}

func TestAPipeIsReadOnce(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if _, err := w.WriteString("friends: [https://a.example]"); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	s := startLive(t, "", fmt.Sprintf("--config=/dev/fd/%d", r.Fd()))
	s.change("", reloaded)
	s.want("[https://a.example] [] []", 0)
}

func TestHealthcheckOutlivesAFaultyChange(t *testing.T) {
	s := startLive(t, "dev: false")
	s.change("listen: "+s.address+"\nfrends: []", refused)
	out, err := command(t, &fileConfig{}, "healthcheck", "--config", s.path)
	if err != nil {
		t.Error(err)
	}
	wantAll(t, out, "did you mean friends?")
}
