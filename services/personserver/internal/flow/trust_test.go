package flow_test

import (
	"net/http"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
)

func TestARemovedPartysRequestsEnd(t *testing.T) {
	run(t, []rule{
		{"one that only waits", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(read).is(byLink)
			s.distrusted = s.provider.Issuer
			r.poll().is(aauth.ErrDenied).saying(s.provider.Issuer.String())
		}},
		{"one whose answer is ready", draft11, func(s *scene) {
			r := s.agent.proposes(s.resource)
			want(s, "approving", r.try(flow.Decision{Verb: flow.Approve, Resources: []string{s.resource.Issuer.String()}}), nil)
			s.distrusted = s.provider.Issuer
			r.poll().is(aauth.ErrDenied).saying("no longer a trusted")
		}},
		{"a reply is not passed to the person", bothDrafts, func(s *scene) {
			r := s.agent.asks(read).question()
			s.distrusted = s.provider.Issuer
			r.answer().is(aauth.ErrDenied)
			want(s, "turns", len(r.stored().Chat), 1)
		}},
		{"a hop, when the first agent's provider goes", bothDrafts, func(s *scene) {
			intermediary, hop := s.chain(read)
			r := intermediary.asks(hop).is(byLink)
			s.distrusted = s.provider.Issuer
			r.poll().is(aauth.ErrDenied).saying("began the chain")
		}},
		{"a step up, when the presented token's Access Server goes", draft11, func(s *scene) {
			r := s.agent.asks(ask{scope: "write", presented: s.federate().jwt()}).is(byLink)
			s.distrusted = s.as.Issuer
			r.poll().is(aauth.ErrDenied).saying(s.as.Issuer.String())
		}},
		{"one for a resource that was the server's own is not freed of its roles", bothDrafts, func(s *scene) {
			s.OwnResources, s.ScopeRoles = []aauth.ServerID{s.resource.Issuer}, map[string][]string{"write": {"admin"}}
			r := s.agent.bound().asks(write).is(byLink)
			s.OwnResources, s.ScopeRoles = nil, nil
			want(s, "approving", r.try(flow.Decision{Verb: flow.Approve}), pending.ErrState)
			r.poll().is(aauth.ErrDenied).saying("no longer the Access Server")
		}},
		{"a token that comes as its Access Server goes is not delivered", bothDrafts, func(s *scene) {
			r, listed, removed := s.federate(wantsApproval), s.Trust, make(chan struct{})
			s.CurrentTrust = func() flow.Trust {
				select {
				case <-removed:
					return flow.Trust{}
				default:
					return listed
				}
			}
			s.as.will(func(as *accessServer, w http.ResponseWriter, r *http.Request) {
				close(removed)
				grants("")(as, w, r)
			})
			r.later().is(aauth.ErrUntrustedAccessServer)
		}},
	})
}
