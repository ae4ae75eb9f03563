package flow_test

import (
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// chain returns the scene's resource as an intermediary, and its request for the
// next hop after the scene's agent has called it.
func (s *scene) chain(first ask) (*agent, ask) {
	s.Helper()
	upstream := s.agent.asks(first).approve().jwt()
	return s.enrol(s.resource, token.Agent{}), ask{scope: "read", at: s.elsewhere, upstream: upstream}
}

func (a *agent) subagent() *agent {
	name := expect.Must(aauth.NewAgentID(a.Subject.Local()+"+worker", a.Issuer))
	return a.s.enrol(a.s.provider, token.Agent{Subject: name, Parent: a.Subject, PersonServer: a.PersonServer})
}

func TestChainsAndSubagents(t *testing.T) {
	run(t, []rule{
		{"a hop has its own consent, apart from the agent's", bothDrafts, func(s *scene) {
			intermediary, hop := s.chain(read)
			direct := s.agent.asks(ask{scope: "read", at: s.elsewhere}).approve()
			want(s, "sub", intermediary.asks(hop).is(byLink).approve().claim("sub"), direct.claim("sub"))
			intermediary.asks(hop).is(granted)
			hop.scope = "write"
			intermediary.asks(hop).approve().is(granted)
			s.agent.asks(ask{scope: "write", at: s.elsewhere}).is(byLink)
		}},
		{"an Access Server cannot see who began a chain, so the person is asked", bothDrafts, func(s *scene) {
			intermediary, hop := s.chain(read)
			intermediary.asks(hop).approve()
			hop.scope, hop.federated = "write", true
			intermediary.asks(hop).is(byLink).shows("write").approve().is(granted)
		}},
		{"revoking the first agent ends the chain", bothDrafts, func(s *scene) {
			intermediary, hop := s.chain(read)
			r := intermediary.asks(hop)
			s.agent.revoke()
			r.poll().is(aauth.ErrRevoked)
			intermediary.identifies(hop).is(aauth.ErrRevokedUpstreamToken)
		}},
		{"so does distrusting its provider", bothDrafts, func(s *scene) {
			intermediary, hop := s.chain(read)
			s.distrusted = s.provider.Issuer
			intermediary.identifies(hop).is(aauth.ErrDenied).saying("began the chain")
		}},
		{"an upstream token must be on our record", draft11, func(s *scene) {
			intermediary, hop := s.chain(read)
			hop.upstream = expect.Must(s.Minter.Person(s.Context(), token.Person{Identity: token.Identity{Audience: s.resource.Issuer, Key: s.agent.Key, Subject: "x"}})).Raw
			intermediary.identifies(hop).is(aauth.ErrInvalidUpstreamToken)
		}},
		{"a hop stays under the mission, and ends with it", draft11, func(s *scene) {
			mission := s.agent.onMission(s.resource)
			intermediary, hop := s.chain(ask{scope: "read", mission: mission})
			want(s, "mission", intermediary.asks(hop).approve().claim("mission_s256"), mission)
			s.agent.completes(mission).approve().is(granted)
			intermediary.identifies(hop).is(aauth.ErrRevokedUpstreamToken)
		}},
		{"a sub-agent has its parent's consent, and its own key", draft11, func(s *scene) {
			worker := s.agent.bound().subagent()
			issued := expect.Must(token.Decode(s.agent.asks(ask{scope: "basic", subagent: worker}).jwt()))
			want(s, "the token's key", expect.Must(issued.Key.PublicKey()).Thumbprint(), worker.Key.Thumbprint())
			r := s.agent.asks(ask{scope: "read", subagent: worker}).is(byLink)
			s.agent.revoke()
			r.poll().is(aauth.ErrRevoked)
		}},
	})
}
