package flow_test

import (
	"encoding/base64"
	"errors"
	"slices"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

var everything = store.Window{Limit: 100}

func (a *agent) proposes(resources ...*party) *request {
	r := a.request(pending.MissionProposal, "")
	r.Proposal = &aauth.MissionProposal{Description: "Plan a trip", Tools: []aauth.Tool{{Name: "search"}, {Name: "pay"}}}
	for _, resource := range resources {
		r.Proposal.Resources = append(r.Proposal.Resources, resource.Issuer)
	}
	return a.submit(r)
}

// approving approves a mission for ten minutes, with the tool search and these resources.
func approving(resources ...*party) flow.Decision {
	d := flow.Decision{Verb: flow.Approve, Tools: []string{"search"}, Duration: 10 * time.Minute}
	for _, resource := range resources {
		d.Resources = append(d.Resources, resource.Issuer.String())
	}
	return d
}

// onMission returns a mission that names both resources, of which the person ticked these.
func (a *agent) onMission(ticked ...*party) string {
	a.s.Helper()
	return a.proposes(a.s.resource, a.s.elsewhere).is(byLink).decide(approving(ticked...)).is(granted).Outcome.Mission.S256
}

func (a *agent) completes(mission string) *request {
	r := a.request(pending.MissionCompletion, mission)
	r.Change = &aauth.MissionChange{Action: aauth.ActionCompletion, Summary: "Done"}
	return a.submit(r)
}

func (a *agent) wantsTo(action, mission string) *request {
	r := a.request(pending.Permission, mission)
	r.Permission = &aauth.PermissionRequest{Action: action}
	return a.submit(r)
}

func (a *agent) interacts(kind pending.Kind, i aauth.InteractionRequest) *request {
	r := a.request(kind, "")
	r.Interaction = &i
	return a.submit(r)
}

func (s *scene) missionLog(mission string) []store.Entry {
	return expect.Must(s.Store.MissionLog(s.Context(), mission, everything))
}

func TestMissionRules(t *testing.T) {
	run(t, []rule{
		{"a mission is the part of the proposal that the person chose", draft11, func(s *scene) {
			approval := s.agent.proposes(s.resource, s.elsewhere).decide(approving(s.resource)).is(granted).Outcome.Mission
			want(s, "s256", aauth.S256(expect.Must(base64.RawURLEncoding.DecodeString(approval.Mission))), approval.S256)
			want(s, "person tokens", len(approval.PersonTokens), 1)
			r := s.agent.asks(ask{scope: "read", presented: approval.PersonTokens[s.resource.Issuer]}).approve()
			want(s, "the token's mission", r.claim("mission_s256"), approval.S256)
			want(s, "the token outlasts it", r.Outcome.Token.Expires.After(time.Now().Add(10*time.Minute)), false)
		}},
		{"a resource revoked before the approval is collected gets no token", draft11, func(s *scene) {
			r := s.agent.proposes(s.resource)
			want(s, "approving", r.try(approving(s.resource)), nil)
			s.agent.revokeAt(s.resource)
			want(s, "person tokens", len(r.poll().is(granted).Outcome.Mission.PersonTokens), 0)
		}},
		{"consent given under a mission holds only there", draft11, func(s *scene) {
			under := ask{scope: "read", mission: s.agent.onMission(s.resource)}
			s.agent.asks(under).approve().is(granted)
			s.agent.asks(under).is(granted)
			s.agent.asks(read).is(byLink)
			s.agent.asks(ask{scope: "read", mission: s.agent.onMission(s.resource)}).is(byLink)
		}},
		{"another's mission looks like one that does not exist", draft11, func(s *scene) {
			mission := s.newAgent().onMission(s.resource)
			entries := len(s.missionLog(mission))
			s.agent.bound().identifies(ask{mission: mission}).is(aauth.ErrMissionNotFound)
			s.agent.identifies(ask{mission: aauth.S256(nil)}).is(aauth.ErrMissionNotFound)
			want(s, "entries in its log", len(s.missionLog(mission)), entries)
		}},
		{"an update is logged once the person accepts it", draft11, func(s *scene) {
			mission := s.agent.onMission()
			fresh := s.agent.request(pending.MissionUpdate, mission)
			fresh.Change = &aauth.MissionChange{Action: aauth.ActionUpdate, Description: "And a hotel"}
			r := s.agent.submit(fresh).is(byLink)
			want(s, "updates before", len(expect.Must(s.Store.MissionUpdates(s.Context(), mission))), 0)
			update := r.approve().is(granted).Outcome.Update
			want(s, "s256", aauth.S256(expect.Must(s.Store.MissionUpdates(s.Context(), mission))[0].Update), update.S256)
		}},
		{"completion is the person's to accept, and ends all under the mission", draft11, func(s *scene) {
			mission := s.agent.onMission(s.resource)
			s.agent.completes(mission).deny().is(aauth.ErrDenied)
			r := s.agent.asks(ask{scope: "read", mission: mission}).is(byLink)
			s.agent.completes(mission).approve().is(granted)
			r.poll().is(aauth.ErrMissionTerminated)
			s.agent.identifies(ask{mission: mission}).is(aauth.ErrMissionTerminated).saying(consent.Completed)
		}},
		{"a mission expires with no sweep, and its requests say so", draft11, func(s *scene) {
			mission := s.agent.onMission(s.resource)
			r := s.agent.wantsTo("pay", mission)
			pgtest.Exec(s.T, s.pool, `UPDATE missions SET expires_at = now() - '1 minute'::interval WHERE s256 = $1`, mission)
			r.runOutOfTime().poll().is(aauth.ErrMissionTerminated).saying(consent.Expired)
			s.agent.wantsTo("search", mission).is(aauth.ErrMissionTerminated)
		}},
		{"an agent kept to missions may only propose one, and act under it", draft11, func(s *scene) {
			s.agent.bound().restrictToMissions()
			s.agent.identifies(ask{}).is(aauth.ErrDenied).saying("only under a mission")
			s.agent.wantsTo("search", "").is(aauth.ErrDenied)
			s.agent.identifies(ask{mission: s.agent.onMission(s.resource)}).is(granted)
		}},
	})
}

// What an agent was allowed before counts under a mission only at a resource that
// the person ticked or has since approved under it, and never if the agent is kept
// to missions.
func TestMissionBoundsItsAgent(t *testing.T) {
	bounds := func(missionsOnly, ticked bool, resource, scopes status) func(*scene) {
		return func(s *scene) {
			s.agent.asks(write).approve().is(granted)
			s.agent.asks(federatedRead).is(granted)
			if missionsOnly {
				s.agent.restrictToMissions()
			}
			var resources []*party
			if ticked {
				resources = append(resources, s.resource)
			}
			mission := s.agent.onMission(resources...)
			s.agent.identifies(ask{mission: mission}).is(resource)
			s.agent.asks(ask{scope: "write", mission: mission}).is(scopes)
			s.agent.asks(ask{scope: "read", federated: true, mission: mission}).is(scopes)
		}
	}
	run(t, []rule{
		{"ticked", draft11, bounds(false, true, granted, granted)},
		{"unticked", draft11, bounds(false, false, byLink, granted)},
		{"missions only, ticked", draft11, bounds(true, true, granted, byLink)},
		{"missions only, unticked", draft11, bounds(true, false, byLink, byLink)},
	})
}

func TestGovernance(t *testing.T) {
	question := aauth.InteractionRequest{Question: "Which day?"}
	run(t, []rule{
		{"a mission's tool is permitted, and any other action is asked each time", draft11, func(s *scene) {
			mission := s.agent.onMission()
			want(s, "search", s.agent.wantsTo("search", mission).is(granted).Outcome.Permission.Permission, aauth.PermissionGranted)
			want(s, "pay", s.agent.wantsTo("pay", mission).is(byLink).approve().Outcome.Permission.Permission, aauth.PermissionGranted)
			s.agent.wantsTo("pay", mission).is(byLink)
		}},
		{"a denied permission is an answer, with the reason", bothDrafts, func(s *scene) {
			got := s.agent.wantsTo("search", "").is(byLink).deny().is(granted).Outcome.Permission
			want(s, "the answer", *got, aauth.PermissionResponse{Permission: aauth.PermissionDenied, Reason: "No"})
		}},
		{"an action is reported to the agent's own mission", draft11, func(s *scene) {
			mission, action := s.agent.onMission(), aauth.AuditRequest{Action: "search"}
			err := s.Report(s.Context(), s.newAgent().request(pending.Report, mission), action)
			want(s, "refusing another agent", errors.Is(err, aauth.ErrMissionNotFound), true)
			want(s, "reporting", s.Report(s.Context(), s.agent.request(pending.Report, mission), action), nil)
			want(s, "logged", slices.ContainsFunc(s.missionLog(mission), func(e store.Entry) bool { return e.Event == consent.EventActionReported }), true)
		}},
		{"a question waits on the dashboard of the agent's person", bothDrafts, func(s *scene) {
			s.agent.interacts(pending.Question, question).is(aauth.ErrUserUnreachable)
			r := s.agent.bound().interacts(pending.Question, question).is(onDashboard)
			want(s, "refusing no answer", errors.Is(r.try(flow.Decision{Verb: flow.Approve}), aauth.ErrInvalidRequest), true)
			want(s, "the answer", r.decide(flow.Decision{Verb: flow.Approve, Text: "Monday"}).is(granted).Outcome.Interaction.Answer, "Monday")
		}},
		{"another server's page is relayed only while the person is looking", bothDrafts, func(s *scene) {
			page := aauth.InteractionRequest{URL: s.resource.Issuer.URL("/pay"), MaxWait: 60}
			s.agent.bound().interacts(pending.Relay, page).is(aauth.ErrInteractionUnavailable)
			want(s, "opening the dashboard", s.Store.SetPresent(s.Context(), s.person, time.Minute), nil)
			s.agent.interacts(pending.Relay, page).is(onDashboard).approve().is(granted)
			s.agent.interacts(pending.Relay, aauth.InteractionRequest{URL: s.Minter.Issuer.URL("/interact")}).is(aauth.ErrInteractionUnavailable)

			r := s.agent.interacts(pending.Relay, page)
			want(s, "it waits beyond max_wait", r.stored().Expires.After(time.Now().Add(time.Minute)), false)
			r.runOutOfTime().poll().is(granted)
		}},
	})
}
