//go:build interop

package interop

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// moreRules follow the manual's, for what its example does not show.
const moreRules = `
    - {actions: [ledger], effect: EFFECT_ALLOW, roles: [aauth_signed_in], condition: {match: {expr: P.attr.username == "demo"}}}
    - {actions: [staff], effect: EFFECT_ALLOW, roles: [user]}
    - {actions: [broken], effect: EFFECT_ALLOW, roles: [editor]}
    - {actions: [broken], effect: EFFECT_DENY, roles: [editor], condition: {match: {expr: R.attr.missing > 1}}}
    - {actions: [prices], effect: EFFECT_ALLOW, roles: [aauth_person]}
`

// startCerbos runs the manual's command on the manual's policy.
func startCerbos(t *testing.T, port int, provider aauth.ServerID) (stop func()) {
	if os.Getenv("CERBOS_BIN") == "" {
		t.Fatal("set CERBOS_BIN, as `make interop` does")
	}
	manual := string(expect.Value(os.ReadFile(filepath.Join(stack.SourceRoot(), "docs", "authzen.md")))(t))
	policy := regexp.MustCompile("(?s)```yaml\n(.*?)\n```").FindStringSubmatch(manual)[1]
	dir := t.TempDir()
	expect.Value(0, os.Mkdir(filepath.Join(dir, "policies"), 0o700))(t)
	policy = strings.ReplaceAll(policy, "https://agents.example", provider.String()) + moreRules
	expect.Value(0, os.WriteFile(filepath.Join(dir, "policies", "aauth.yaml"), []byte(policy), 0o600))(t)

	args := regexp.MustCompile("(?s)```sh\ncerbos (.*?)```").FindStringSubmatch(manual)[1]
	args = strings.NewReplacer("\\", "", "3592", fmt.Sprint(port), "3593", fmt.Sprint(loopback.FreePort())).Replace(args)
	cmd := exec.Command(os.Getenv("CERBOS_BIN"), strings.Fields(args)...)
	var log strings.Builder
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = dir, &log, &log, subprocess.Attributes()
	expect.Value(0, cmd.Start())(t)
	stop = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	t.Cleanup(func() {
		if stop(); t.Failed() {
			t.Logf("Cerbos:\n%s", log.String()[max(log.Len()-2000, 0):])
		}
	})
	pgtest.Eventually(t, "Cerbos answers", func() bool {
		_, err := stacktest.Call[struct{}](t.Context(), http.DefaultTransport, http.MethodGet, fmt.Sprintf("http://127.0.0.1:%d/_cerbos/health", port), "")
		return err == nil
	})
	return stop
}

// startShop serves a four-party resource, with each scope and operation at POST /NAME.
func startShop(t *testing.T, s *stacktest.Stack, served *atomic.Int32) aauth.ServerID {
	server := httptest.NewUnstartedServer(nil)
	id, as := aauth.MustServerID("http://"+server.Listener.Addr().String()), s.URL(stack.AccessServer)
	operations := []r3.Definition{
		{Operation: aauth.OperationID("read"), ReadOnly: true},
		{Operation: aauth.OperationID("erase")},
		{Operation: aauth.OperationID("search"), ReadOnly: true},
		{Operation: aauth.OperationID("refund")},
	}
	scopes := map[string]string{"ledger": "The ledger", "staff": "Staff pages", "broken": "A broken rule", "prices": "Prices"}
	rs := expect.Value(resource.New(resource.Config{
		Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), Metadata: aauth.Metadata{ScopeDescriptions: scopes},
		PersonServers: []aauth.ServerID{s.URL(stack.PersonServer)}, AccessServers: []aauth.ServerID{as},
		Discovery: expect.Value(discovery.New(discovery.Config{Development: true}))(t),
		APIs:      []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Summary: "Run the shop", Operations: operations}},
	}))(t)
	mux := http.NewServeMux()
	route := func(name string, rule resource.Rule) {
		mux.Handle("POST /"+name, rs.Require(rule, resource.AccessServer(as))(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			served.Add(1)
			aauth.WriteJSON(w, http.StatusOK, struct{}{})
		})))
	}
	for _, def := range operations {
		route(def.Operation.Name, resource.Operation(def.Operation))
	}
	for scope := range scopes {
		route(scope, resource.Scope(scope))
	}
	server.Config.Handler = rs.Handler(mux)
	server.Start()
	t.Cleanup(server.Close)
	return id
}

func TestCerbosDecides(t *testing.T) {
	s := stacktest.New(t)
	var served atomic.Int32
	shop, port, as := startShop(t, s, &served), loopback.FreePort(), s.Process(stack.AccessServer)
	delete(as.Flags, "scope-roles")
	as.Flags["resources"], as.Flags["policy"] = shop.String(), "authzen"
	as.Flags["authzen-url"], as.Flags["authzen-per-call"] = fmt.Sprint("http://127.0.0.1:", port), "refund"
	as.Flags["no-consent"] = "true"
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer) // before Cerbos is up
	s.Command(t, stack.AccessServer, "users", "update", "demo", "--roles", "editor")
	stop := startCerbos(t, port, s.URL(stack.AgentProvider))

	demo, guest := stacktest.NewPerson("demo"), stacktest.NewPerson("guest")
	call := func(t *testing.T, a *stacktest.Agent, name, body string) error {
		t.Helper()
		before := served.Load()
		_, err := stacktest.Call[struct{}](t.Context(), a, http.MethodPost, shop.URL("/"+name), body)
		if ran := served.Load() > before; ran != (err == nil) {
			t.Errorf("%s %s: ran = %v, with the error %v", name, body, ran, err)
		}
		return err
	}
	expect := func(t *testing.T, a *stacktest.Agent, name, body string, want error) {
		t.Helper()
		if err := call(t, a, name, body); !errors.Is(err, want) {
			t.Errorf("%s %s: got %v, want %v", name, body, err, want)
		}
	}

	t.Run("without consent, sign-in comes only after a no", func(t *testing.T) {
		for _, step := range []struct {
			scope  string
			signIn bool
		}{{"prices", false}, {"ledger", true}, {"ledger", false}} {
			expect(t, s.Agent(t, aauth.Draft11, demo), step.scope, "", nil)
			if got := slices.ContainsFunc(demo.Visits(), s.URL(stack.AccessServer).Owns); got != step.signIn {
				t.Errorf("%s: sent to the Access Server = %v", step.scope, got)
			}
		}
	})
	as.Stop()
	delete(as.Flags, "no-consent")
	s.Run(t, stack.AccessServer)

	for _, d := range stacktest.Drafts {
		t.Run(fmt.Sprint("scopes in draft ", d), func(t *testing.T) {
			expect(t, s.Agent(t, d, demo), "ledger", "", nil)
			expect(t, s.Agent(t, d, guest), "ledger", "", aauth.ErrDenied)
		})
	}
	t.Run("roles and operations", func(t *testing.T) {
		a := s.Agent(t, aauth.Draft11, demo)
		expect(t, a, "read", "", nil)
		expect(t, a, "search", "", nil)
		expect(t, a, "erase", "", aauth.ErrDenied) // asked about beside read, but not read-only
		expect(t, s.Agent(t, aauth.Draft11, guest), "read", "", aauth.ErrDenied)
	})
	t.Run("having no roles is not the role user", func(t *testing.T) {
		expect(t, s.Agent(t, aauth.Draft11, guest), "staff", "", aauth.ErrDenied)
	})
	t.Run("a broken deny rule does not allow", func(t *testing.T) {
		expect(t, s.Agent(t, aauth.Draft11, demo), "broken", "", aauth.ErrDenied)
	})
	t.Run("a call's arguments", func(t *testing.T) {
		a := s.Agent(t, aauth.Draft11, demo)
		expect(t, a, "refund", `{"amount":99.5}`, nil)
		for _, body := range []string{`{"amount":100}`, `{"amount":"5"}`, `{}`, `{"amount":5,"order":9007199254740993}`} {
			expect(t, a, "refund", body, aauth.ErrDenied)
		}
		expect(t, a, "refund", `{"amount":5}`, nil)
	})

	t.Run("Cerbos stops, and returns with another provider listed", func(t *testing.T) {
		a := s.Agent(t, aauth.Draft11, demo).With(t, func(cfg *agent.Config) { cfg.RetryFor = -1 })
		expect(t, a, "ledger", "", nil)
		stop()
		var refusal *aauth.Error
		if err := call(t, a.With(t, func(*agent.Config) {}), "ledger", ""); !errors.As(err, &refusal) || refusal.Status != http.StatusServiceUnavailable {
			t.Errorf("got %v, want a 503", err)
		}
		startCerbos(t, port, aauth.MustServerID("https://agents.example"))
		expect(t, a.With(t, func(*agent.Config) {}), "ledger", "", aauth.ErrDenied)
	})
}
