package e2e

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/token"
)

// pressing returns the agent with a person who presses one button at every page.
func (w *world) pressing(t *testing.T, a *stacktest.Agent, button string, fields url.Values) *stacktest.Agent {
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := w.demo.Browser.Visit(ctx, i.Link, w.demo.Account)
			if err == nil {
				_, err = page.Press(ctx, button, fields)
			}
			return err
		}
	})
}

func TestMissions(t *testing.T) {
	w := start(t, nil)
	proposal := aauth.MissionProposal{Description: "Find out **who I am**", Tools: []aauth.Tool{{Name: "search"}}, Resources: []aauth.ServerID{w.whoami}}

	t.Run("from proposal to completion", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		m := expect.Value(a.ProposeMission(t.Context(), proposal))(t)
		expect.Equal(t, "agent", m.Agent, a.Enrolment.Agent)
		ctx := under(t, agent.Options{Mission: m.S256})
		held := map[string]string{}
		for _, path := range []string{"/person", "/jwt", "/federated"} {
			held[path] = w.presented(ctx, t, a, path)
			expect.Equal(t, path+" mission", w.get(t, a.Holding(held[path]), path).Mission, m.S256)
		}

		w.demo.Visits()
		expect.NoError(t, a.RequestPermission(ctx, aauth.PermissionRequest{Action: "search", Mission: m.S256}))
		wantVisits(t, w.demo)
		err := w.pressing(t, a, "Deny", url.Values{"text": {"Not today"}}).RequestPermission(ctx, aauth.PermissionRequest{Action: "delete-all", Mission: m.S256})
		expect.Equal(t, "denied", errors.Is(err, aauth.ErrDenied), true)
		expect.Text(t, err.Error(), "Not today")
		expect.NoError(t, a.Audit(ctx, aauth.AuditRequest{Mission: m.S256, Action: "searched-twice"}))
		atDashboard := a.With(t, func(cfg *agent.Config) {
			cfg.OnApproval = func(ctx context.Context, _ aauth.ServerID) error {
				page, err := w.demo.Browser.Visit(ctx, w.ps.URL("/"), w.demo.Account)
				if err == nil {
					page, err = page.Follow(ctx, "Review")
				}
				if err == nil {
					_, err = page.Press(ctx, "Send answer", url.Values{"text": {"Blue"}})
				}
				return err
			}
		})
		expect.Equal(t, "answer", expect.Value(atDashboard.Ask(ctx, "Which colour?"))(t), "Blue")
		expect.Equal(t, "update digest", aauth.IsS256(expect.Value(a.UpdateMission(ctx, m.S256, "Also find my tenant"))(t)), true)
		expect.NoError(t, a.CompleteMission(ctx, m.S256, "You are demo"))

		log := expect.Value(w.demo.Browser.Visit(t.Context(), w.ps.URL("/missions/"+m.S256), w.demo.Account))(t)
		expect.Text(t, log.Text, "who I am", "delete-all", "searched-twice", "Which colour?", "Also find my tenant", "You are demo")
		for path, jwt := range held {
			w.wantRevoked(t, a.Holding(jwt), path)
		}
		_, err = w.try(ctx, a, "/jwt")
		wantRefusal(t, err, http.StatusForbidden, aauth.ErrMissionTerminated)
		expect.Equal(t, "reason", aauth.AsError(err).TerminationReason, "completed")
	})

	t.Run("denied", func(t *testing.T) {
		_, err := w.pressing(t, w.Agent(t, aauth.Draft11, w.demo), string(formbrowser.Deny), nil).ProposeMission(t.Context(), proposal)
		wantRefusal(t, err, http.StatusForbidden, aauth.ErrDenied)
	})

	t.Run("caps its tokens and expires", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		m := expect.Value(w.pressing(t, a, "Approve", url.Values{"expiry": {"20m"}}).ProposeMission(t.Context(), proposal))(t)
		jwt := w.presented(under(t, agent.Options{Mission: m.S256}), t, a, "/federated")
		expect.Equal(t, "the token outlives the mission", expect.Value(token.Decode(jwt))(t).Expires.After(m.ExpiresAt), false)

		brief := expect.Value(w.pressing(t, a, "Approve", url.Values{"expiry": {"3s"}}).ProposeMission(t.Context(), aauth.MissionProposal{Description: "Be quick"}))(t)
		time.Sleep(time.Until(brief.ExpiresAt))
		err := a.Audit(t.Context(), aauth.AuditRequest{Mission: brief.S256, Action: "late"})
		wantRefusal(t, err, http.StatusForbidden, aauth.ErrMissionTerminated)
		expect.Equal(t, "reason", aauth.AsError(err).TerminationReason, "expired")
	})

	t.Run("revoked", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		m := expect.Value(a.ProposeMission(t.Context(), proposal))(t)
		within, outside := w.presented(under(t, agent.Options{Mission: m.S256}), t, a, "/federated"), w.presented(t.Context(), t, a, "/federated")
		w.Command(t, stack.PersonServer, "missions", "revoke", "--", m.S256)
		w.wantRevoked(t, a.Holding(within), "/federated")
		w.get(t, a.Holding(outside), "/federated")

		_, err := w.try(under(t, agent.Options{Mission: m.S256}), w.Agent(t, aauth.Draft11, w.demo), "/jwt")
		wantRefusal(t, err, http.StatusNotFound, aauth.ErrMissionNotFound)
	})

	t.Run("missions only holds in both drafts", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		w.get(t, a, "/jwt")
		w.Command(t, stack.PersonServer, "agents", "missions-only", a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String())
		for _, d := range stacktest.Drafts {
			w.refused(t, a.With(t, func(cfg *agent.Config) { cfg.Drafts = aauth.Drafts{d} }), "/jwt", aauth.ErrDenied)
		}
		m := expect.Value(a.ProposeMission(t.Context(), proposal))(t)
		expect.Value(w.try(under(t, agent.Options{Mission: m.S256}), a, "/jwt"))(t)
	})
}
