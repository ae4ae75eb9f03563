package e2e

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"regexp"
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

// questioned returns the agent with a person who asks a question before
// approving, and a channel with the page that they approved on.
func (w *world) questioned(t *testing.T, a *stacktest.Agent, reply agent.Reply, err error) (*stacktest.Agent, <-chan *formbrowser.Page) {
	approved := make(chan *formbrowser.Page, 1)
	approve := func(page *formbrowser.Page) {
		var err error
		for err == nil && strings.Contains(page.Text, "Waiting for the agent") {
			time.Sleep(20 * time.Millisecond)
			page, err = w.demo.Browser.Open(t.Context(), page.URL.String())
		}
		if err == nil && len(page.Forms("Approve")) > 0 {
			_, err = page.Press(t.Context(), "Approve", nil)
		}
		if err != nil {
			t.Error(err)
		}
		approved <- page
	}
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnClarification = func(_ context.Context, c aauth.Clarification) (agent.Reply, error) {
			expect.Equal(t, "question", c.Question, "Why?")
			return reply, err
		}
		asked := false
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			if asked {
				return nil
			}
			asked = true
			page, err := w.demo.Browser.Visit(ctx, i.Link, w.demo.Account)
			if err == nil {
				page, err = page.Press(ctx, "Ask", url.Values{"text": {"Why?"}})
			}
			if err == nil {
				go approve(page)
			}
			return err
		}
	}), approved
}

func TestClarificationChat(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		known := func() *stacktest.Agent {
			a := w.Agent(t, d, w.demo)
			w.get(t, a, "/person")
			return a
		}
		t.Run("answered", func(t *testing.T) {
			a, page := w.questioned(t, known(), agent.Reply{Answer: "To tidy up"}, nil)
			w.get(t, a, "/jwt/admin")
			expect.Text(t, (<-page).Text, "Why?", "To tidy up")
		})
		t.Run("updated", func(t *testing.T) {
			a, page := w.questioned(t, known(), agent.Reply{Answer: "Less will do", Scopes: aauth.Scopes{"whoami"}}, nil)
			jwt := expect.Value(a.Authorize(t.Context(), w.whoami, "whoami", "whoami:admin"))(t)
			expect.Equal(t, "scope", claimsOf(t, jwt).String("scope"), "whoami")
			expect.Equal(t, "the page offers the admin scope", strings.Contains((<-page).Text, "administrator routes"), false)
		})
		t.Run("cancelled", func(t *testing.T) {
			gaveUp := errors.New("gave up")
			a, page := w.questioned(t, known(), agent.Reply{}, gaveUp)
			_, err := w.try(t.Context(), a, "/jwt/admin")
			expect.Equal(t, "the agent's own error", errors.Is(err, gaveUp), true)
			expect.Equal(t, "Approve buttons left", len((<-page).Forms("Approve")), 0)
		})
	})
}

// The Access Server asks a question, then for a payment, a consent, claims and
// an operator's approval, all through the Person Server.
func TestEveryRequirementOfAnAccessServer(t *testing.T) {
	const secret = "the-processor's-secret-of-32-bytes"
	w := start(t, map[stack.Service]stack.Flags{stack.AccessServer: {
		"question": "What for?", "approval-scopes": "whoami",
		"payment-method": "invoice", "payment-request": `{"amount":"1"}`, "payment-secret": secret, "payment-period": "0s",
	}})
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		met := map[string]int{}
		a := w.Agent(t, d, w.demo).With(t, func(cfg *agent.Config) {
			cfg.OnClarification = func(_ context.Context, c aauth.Clarification) (agent.Reply, error) {
				met["question "+c.Question]++
				return agent.Reply{Answer: "Testing"}, nil
			}
			cfg.OnPayment = func(ctx context.Context, _ aauth.ServerID, demand aauth.Payment) error {
				met["payment"]++
				id := regexp.MustCompile(`id="([^"]+)"`).FindStringSubmatch(demand.Challenges[0])[1]
				req, err := http.NewRequestWithContext(ctx, http.MethodPost, w.as.URL("/payments/"+id), nil)
				if err != nil {
					return err
				}
				req.Header.Set("Authorization", "Bearer "+secret)
				resp, err := http.DefaultClient.Do(req)
				if err == nil && resp.StatusCode >= 300 {
					err = aauth.ReadError(resp)
				}
				return err
			}
			cfg.OnApproval = func(ctx context.Context, _ aauth.ServerID) error {
				met["approval"]++
				list, err := w.Process(stack.AccessServer).Run(ctx, "approvals", "list")
				if err != nil {
					return err
				}
				expect.Text(t, list, "Testing")
				_, err = w.Process(stack.AccessServer).Run(ctx, "approvals", "approve", strings.Fields(strings.Split(list, "\n")[1])[0])
				return err
			}
		})
		expect.Equal(t, "email pushed", w.get(t, a, "/federated").Claims.String("email") != "", true)
		expect.Equal(t, "requirements met", jsonOf(t, met), `{"approval":1,"payment":1,"question What for?":1}`)
	})
}
