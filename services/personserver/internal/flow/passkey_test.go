package flow_test

import (
	"errors"
	"testing"

	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
)

func TestPasskeyRequirements(t *testing.T) {
	run(t, []rule{
		{"the decision itself refuses a new agent that no passkey confirmed", bothDrafts, func(s *scene) {
			unconfirmed := flow.Decision{Verb: flow.Approve, Unconfirmed: passkey.Requirements{NewAgents: true}}
			r := s.agent.identifies(ask{})
			want(s, "refused", errors.Is(r.try(unconfirmed), pending.ErrState), true)
			r.decide(flow.Decision{Verb: flow.Approve})
			s.agent.asks(write).decide(unconfirmed).is(granted)
		}},
		{"an intermediary is a new agent at each resource", bothDrafts, func(s *scene) {
			unconfirmed := flow.Decision{Verb: flow.Approve, Unconfirmed: passkey.Requirements{NewAgents: true}}
			intermediary, hop := s.chain(read)
			r := intermediary.identifies(hop).is(byLink)
			want(s, "refused", errors.Is(r.try(unconfirmed), pending.ErrState), true)
			r.approve()
			intermediary.asks(hop).is(byLink).decide(unconfirmed).is(granted)
		}},
		{"a mission's tools stand for the permissions that they spare", draft11, func(s *scene) {
			unconfirmed := approving(s.resource)
			unconfirmed.Unconfirmed.Calls = true
			r := s.agent.bound().proposes(s.resource)
			want(s, "refused", errors.Is(r.try(unconfirmed), pending.ErrState), true)
			unconfirmed.Tools = nil
			s.agent.wantsTo("search", r.decide(unconfirmed).is(granted).Outcome.Mission.S256).is(byLink)
		}},
	})
}
