package flow_test

import (
	"errors"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/store"
)

func (a *agent) pause() string {
	return expect.Must(a.s.Revoker.Pause(a.s.Context(), a.s.person, a.binding()))
}

func (a *agent) resume() {
	want(a.s, "resuming", a.s.Revoker.Resume(a.s.Context(), a.s.person, a.binding()), nil)
}

func TestNames(t *testing.T) {
	run(t, []rule{
		{"a bad name approves nothing, and only a new agent takes one", bothDrafts, func(s *scene) {
			r := s.agent.proposes()
			want(s, "refused", errors.Is(r.try(flow.Decision{Verb: flow.Approve, Name: "a\u202eb"}), aauth.ErrInvalidRequest), true)
			r.poll().is(byLink).decide(flow.Decision{Verb: flow.Approve, Name: " Sorter "}).is(granted)
			s.agent.asks(read).decide(flow.Decision{Verb: flow.Approve, Name: "Other"})
			want(s, "name", s.agent.binding().Name, "Sorter")
			s.agent.asks(federatedRead).is(granted)
			want(s, "the Access Server heard it", s.as.heard("Sorter"), false)
			agents := []string{s.agent.Subject.String()}
			want(s, "another person's names", len(expect.Must(s.Store.Names(s.Context(), s.newPerson(), agents))), 0)
		}},
	})
}

func TestPause(t *testing.T) {
	run(t, []rule{
		{"it revokes tokens and ends requests, and keeps grants", bothDrafts, func(s *scene) {
			own, relayed := s.agent.asks(read).approve(), s.agent.asks(ask{scope: "list", federated: true})
			open := s.agent.asks(write)
			want(s, "a cascade", s.agent.pause() != "", true)
			want(s, "revoked", own.revoked() && relayed.revoked(), true)
			open.poll().is(aauth.ErrDenied).saying("paused")
			s.agent.identifies(ask{}).is(aauth.ErrDenied).saying("paused")
			s.agent.proposes().is(aauth.ErrDenied).saying("paused")
			want(s, "a second cascade", s.agent.pause(), "")
			s.agent.resume()
			s.agent.resume()
			s.agent.asks(read).is(granted)
			s.agent.asks(ask{scope: "other", federated: true}).is(granted)
			want(s, "records", s.audited(consent.EventAgentPaused)+s.audited(consent.EventAgentResumed), 2)
		}},
		{"draft 01 is no way around it", aauth.Drafts{aauth.Draft01}, func(s *scene) {
			s.agent.bound().pause()
			s.agent.asks(ask{scope: "basic"}).is(aauth.ErrDenied).saying("paused")
			s.agent.asks(federatedRead).is(aauth.ErrDenied).saying("paused")
			want(s, "calls", s.as.callCount(), 0)
		}},
		{"it holds for sub-agents and missions, which go on afterwards", draft11, func(s *scene) {
			mission := s.agent.onMission(s.resource)
			s.agent.pause()
			s.agent.identifies(ask{subagent: s.agent.subagent()}).is(aauth.ErrDenied).saying("paused")
			s.agent.identifies(ask{mission: mission}).is(aauth.ErrDenied).saying("paused")
			s.agent.resume()
			s.agent.identifies(ask{mission: mission}).is(granted)
		}},
		{"it ends the chains that the agent began", bothDrafts, func(s *scene) {
			intermediary, hop := s.chain(read)
			r := intermediary.asks(hop).approve()
			s.agent.pause()
			want(s, "revoked", r.revoked(), true)
			intermediary.identifies(hop).is(aauth.ErrRevokedUpstreamToken).saying("paused")
			explained := func() *request {
				return &request{s: s, err: s.Explain(s.Context(), aauth.ErrRevokedUpstreamToken.Withf("plain"), "", hop.upstream)}
			}
			explained().is(aauth.ErrRevokedUpstreamToken).saying("paused")
			s.agent.resume()
			explained().saying("plain")
		}},
		{"a grant that read before it loses, and an earlier release cannot write", draft11, func(s *scene) {
			r := s.agent.bound().asks(read).stored()
			write := func(b consent.Binding) error {
				var c store.Change
				c.DependOn(r.Exchange, &b)
				return s.Store.Commit(s.Context(), &c)
			}
			before := s.agent.binding()
			s.agent.pause()
			want(s, "the racing write", write(before), store.ErrConflict)
			want(s, "a write that ignores the pause", errors.Is(write(s.agent.binding()), aauth.ErrUnavailable), true)
		}},
		{"pausing all reaches each of the person's agents, and no other", draft11, func(s *scene) {
			second, stranger := s.newAgent(), s.newAgent()
			early := second.proposes() // from before it was bound
			first, other := s.agent.asks(read).approve(), second.asks(read).approve()
			stranger.identifies(ask{}).decide(flow.Decision{Verb: flow.Approve, Person: s.newPerson()})
			expect.Must(s.Revoker.PauseAll(s.Context(), s.person, s.person))
			want(s, "revoked", first.revoked() && other.revoked(), true)
			early.poll().is(aauth.ErrDenied).saying("paused")
			stranger.identifies(ask{}).is(granted)
			want(s, "records", s.audited(consent.EventAgentPaused), 2)
			s.agent.resume()
			second.identifies(ask{}).is(aauth.ErrDenied)
		}},
	})
}
