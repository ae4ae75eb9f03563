package e2e

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestWithdrawalAtTheOrchestratorEndsTheQuestionDownstream(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Whoami)
	s.RunPair(t, stack.Orchestrator)
	w, orchestrator := newWorld(s), s.URL(stack.Orchestrator)
	asked := func(t *testing.T) bool {
		_, err := expect.Value(w.demo.Browser.Visit(t.Context(), w.ps.URL("/"), w.demo.Account))(t).Link("Review")
		return err == nil
	}
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for name, delay := range map[string]time.Duration{"between polls": 0, "during a poll": 1500 * time.Millisecond} {
			ctx, cancel := context.WithCancel(t.Context())
			var link string
			a := w.Agent(t, d, w.demo).With(t, func(cfg *agent.Config) {
				cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
					if !orchestrator.Owns(i.URL) {
						return w.demo.OnInteraction(ctx, i)
					}
					link = i.Link
					expect.Equal(t, name+": asked at first", asked(t), true)
					time.AfterFunc(delay, cancel)
					return nil
				}
			})
			_, err := stacktest.Call[chained](ctx, a, http.MethodGet, orchestrator.URL("/"), "")
			expect.Equal(t, name+": cancelled", errors.Is(err, context.Canceled), true)
			expect.Equal(t, name+": still asked", asked(t), false)
			expect.Text(t, expect.Value(w.demo.Browser.Open(t.Context(), link))(t).Text, "withdrew")
		}
	})
}

func TestWhoamiSaysHowASessionRequestEnded(t *testing.T) {
	w := start(t, nil)
	back := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	defer back.Close()
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for says, reason := range map[string]string{"Approved": "", "Denied": "access_denied", "withdrew": "interaction_expired"} {
			a := w.Agent(t, d, w.demo)
			s := suspend(t, w, a, "/session")
			link := s.Deferred.Requirement.Interaction.Link()
			open := expect.Value(w.demo.Browser.Visit(t.Context(), link, w.demo.Account))(t)
			switch says {
			case "Approved":
				expect.Value(open.Press(t.Context(), string(formbrowser.Approve), nil))(t)
			case "Denied":
				expect.Value(open.Press(t.Context(), string(formbrowser.Deny), nil))(t)
			default:
				expect.NoError(t, a.Withdraw(t.Context(), s.State))
			}
			expect.Text(t, expect.Value(open.Press(t.Context(), string(formbrowser.Approve), nil))(t).Text, says)
			expect.Text(t, expect.Value(w.demo.Browser.Open(t.Context(), link))(t).Text, says)
			arrived := expect.Value(w.demo.Browser.Open(t.Context(), link+"&callback="+url.QueryEscape(back.URL)))(t).URL
			expect.Equal(t, says+": at the callback", strings.HasPrefix(arrived.String(), back.URL), true)
			expect.Equal(t, says+": error", arrived.Query().Get("error"), reason)
		}
	})
}

func TestWhoamiServesNoPersonServerThatOnlyItsAccessServerLists(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.Whoami: {"person-servers": "https://ps.example"}})
	w.refused(t, w.Agent(t, aauth.Draft01, w.demo), "/federated", aauth.ErrUntrustedPersonServer)
	_, err := w.try(t.Context(), w.Agent(t, aauth.Draft11, w.demo), "/federated")
	wantRefusal(t, err, http.StatusUnauthorized, aauth.ErrInvalidJWT)
}
