//go:build interop

package interop

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestPersonTokenFromMockin(t *testing.T) {
	port := loopback.FreePort()
	mockin := aauth.MustServerID(fmt.Sprint("http://127.0.0.1:", port))
	cmd := exec.CommandContext(t.Context(), "node", "node_modules/@hellocoop/mockin/src/server.js")
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), fmt.Sprint("PORT=", port), "IP=127.0.0.1", "ISSUER="+mockin.String()), subprocess.Attributes()
	expect.Value(0, cmd.Start())(t)
	t.Cleanup(func() { _ = cmd.Wait() }) // it is killed as the test ends

	s := stacktest.New(t)
	s.Process(stack.Whoami).Flags["person-servers"] = mockin.String()
	s.Run(t, stack.AgentProvider, stack.Whoami)
	pgtest.Eventually(t, "mockin answers", func() bool {
		_, err := stacktest.Call[aauth.Claims](t.Context(), http.DefaultTransport, http.MethodGet, mockin.URL("/.well-known/aauth-person.json"), "")
		return err == nil
	})
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	a.Enrolment.PersonServer = mockin
	a = a.With(t, func(cfg *agent.Config) { cfg.RetryFor = -1 })

	got := expect.Value(stacktest.Call[sample.Answer](t.Context(), a, http.MethodGet, s.URL(stack.Whoami).URL("/person"), ""))(t)
	if got.PersonServer != mockin || got.Subject == "" || !got.IssuerVerified {
		t.Errorf("whoami saw %+v", got)
	}

	// Its auth token endpoint predates the final draft 11.
	_, err := stacktest.Call[sample.Answer](t.Context(), a, http.MethodGet, s.URL(stack.Whoami).URL("/jwt"), "")
	if t.Logf("asked for an auth token: %v", err); err == nil {
		t.Error("mockin now issues auth tokens for us; update docs/interop.md")
	}
}
