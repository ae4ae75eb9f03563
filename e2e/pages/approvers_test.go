//go:build browser

package pages

import (
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestAnApproverDecides(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	as := s.Process(stack.AccessServer)
	as.Flags["approval-scopes"], as.Flags["approver-roles"] = "whoami", "whoami-admin"
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Whoami)

	tab := chrometest.New(t)
	list := s.URL(stack.AccessServer).URL("/approvals")
	tab.Open(list)
	tab.SignIn("demo", "demo")
	tab.Review("approvals-empty")

	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("guest")).With(t, func(cfg *agent.Config) { cfg.Hints.Justification = "To file the quarter's report." })
	done := make(chan error, 1)
	go func() {
		_, err := stacktest.Call[struct{}](t.Context(), a, http.MethodGet, s.URL(stack.Whoami).URL("/federated"), "")
		done <- err
	}()
	pgtest.Eventually(t, "the request is listed", func() bool { tab.Open(list); return strings.Contains(tab.Text(), "Review") })
	tab.Review("approvals")
	tab.Press("Review")
	expect.Text(t, tab.Text(), "guest", "quarter")
	tab.Review("approval")
	tab.Press("Approve")
	if err := <-done; err != nil {
		t.Error(err)
	}
}
