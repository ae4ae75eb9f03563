package e2e

import (
	"context"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const demoEmail = "demo@example.com"

// denying returns the agent with a person who denies each page that shows all of
// the words, and approves every other.
func (w *world) denying(t *testing.T, a *stacktest.Agent, words ...string) *stacktest.Agent {
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := w.demo.Browser.Visit(ctx, i.Link, w.demo.Account)
			if err != nil {
				return err
			}
			button := formbrowser.Deny
			for _, word := range words {
				if !strings.Contains(page.Text, word) {
					button = formbrowser.Approve
				}
			}
			_, err = page.Press(ctx, string(button), nil)
			return err
		}
	})
}

// agentPage opens the dashboard's page for an agent.
func (w *world) agentPage(t *testing.T, a *stacktest.Agent) *formbrowser.Page {
	t.Helper()
	overview := expect.Value(w.demo.Browser.Visit(t.Context(), w.ps.URL("/"), w.demo.Account))(t)
	return expect.Value(overview.Follow(t.Context(), a.Enrolment.Agent.String()))(t)
}

// onAgent runs one of the Person Server's "agents" commands on an agent.
func (w *world) onAgent(t *testing.T, command string, a *stacktest.Agent, args ...string) string {
	t.Helper()
	return w.Command(t, stack.PersonServer, append([]string{"agents", command, a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String()}, args...)...)
}

func TestWhatIsRevokedStaysRevoked(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for _, button := range []string{"Revoke agent", "Revoke access"} {
			t.Run(button, func(t *testing.T) {
				a := w.Agent(t, d, w.demo)
				w.get(t, a, "/federated/admin")
				page := w.agentPage(t, a)
				expect.Text(t, page.Text, "Granted by its Access Server", "whoami:admin by "+w.as.String(), "Email address")
				expect.Text(t, w.onAgent(t, "grants", a), "whoami:admin")
				expect.Value(page.Press(t.Context(), button, nil))(t)

				// The Access Server still remembers both the consent and the email address.
				w.refused(t, w.denying(t, a, "whoami:admin", demoEmail), "/federated/admin", aauth.ErrDenied)
				if text := w.agentPage(t, a).Text; strings.Contains(text, "whoami:admin") {
					t.Errorf("the denied scope is on the agent's page:\n%s", text)
				}
				w.demo.Visits()
				w.get(t, a.With(t, func(*agent.Config) {}), "/federated/admin")
				wantVisits(t, w.demo, w.ps)
				w.get(t, a.With(t, func(*agent.Config) {}), "/federated/admin")
				wantVisits(t, w.demo)
			})
		}
	})
}

func TestPromptReachesTheAccessServer(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		w.get(t, a, "/federated")
		w.demo.Visits()
		expect.Value(w.try(under(t, agent.Options{Prompt: "consent"}), a.With(t, func(*agent.Config) {}), "/federated"))(t)
		if visits := w.demo.Visits(); len(visits) == 0 || !w.as.Owns(visits[len(visits)-1]) {
			t.Errorf("the Access Server did not ask again: %v", visits)
		}
	})
}

func TestUntickedResourceIsLeftOutOfTheMission(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	proposal := aauth.MissionProposal{Description: "Check the weather", Resources: []aauth.ServerID{w.whoami}}
	for approved, fields := range []url.Values{{"resource": nil}, nil} {
		m := expect.Value(w.pressing(t, a, "Approve", fields).ProposeMission(t.Context(), proposal))(t)
		expect.Equal(t, "approved resources", len(m.ApprovedResources), approved)
	}
}
