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
	})
}
