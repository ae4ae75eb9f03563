package flow_test

import (
	"slices"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// federate makes a four-party request of a known agent, which the Access Server
// answers by the script.
func (s *scene) federate(script ...response) *request {
	s.Helper()
	s.as.will(script...)
	return s.agent.bound().asks(federatedRead)
}

func TestFederation(t *testing.T) {
	run(t, []rule{
		{"the scopes are the Access Server's to decide", bothDrafts, func(s *scene) {
			want(s, "iss", s.federate().claim("iss"), s.as.Issuer.String())
		}},
		{"it hears nothing of an agent that the person has not approved", aauth.Drafts{aauth.Draft01}, func(s *scene) {
			r := s.agent.asks(federatedRead).is(byLink).shows("")
			want(s, "calls", s.as.callCount(), 0)
			r.approve().is(granted)
		}},
		{"an unlisted one is not called", bothDrafts, func(s *scene) {
			s.AccessServers = nil
			s.federate().is(aauth.ErrUntrustedAccessServer)
			want(s, "calls", s.as.callCount(), 0)
		}},
		{"its refusal reaches the agent", bothDrafts, func(s *scene) {
			s.federate(refuses(aauth.ErrDenied.Withf("not today"))).is(aauth.ErrDenied).saying("not today")
			want(s, "refusals on record", s.audited(consent.EventRefused), 1)
		}},
		{"its link reaches the agent, and it is polled no sooner than is due", bothDrafts, func(s *scene) {
			r := s.federate(wantsPerson, wantsPerson).is(byASLink).later().is(byASLink)
			r.rewrite(func(p *pending.Request) { p.Federation.Due = time.Now().Add(time.Minute) }).poll().is(byASLink)
			want(s, "calls", s.as.callCount(), 2)
			r.later().is(granted)
		}},
		{"prompt=none forbids its page too", bothDrafts, func(s *scene) {
			s.as.will(wantsPerson)
			s.agent.bound().asks(ask{scope: "read", federated: true, prompt: "none"}).is(aauth.ErrUserUnreachable)
			want(s, "it heard the prompt", s.as.heard(`"prompt":"none"`), true)
			want(s, "cancellations", s.as.cancellations(), 1)
		}},
		{"claims are sent only with consent, which is remembered", bothDrafts, func(s *scene) {
			r := s.federate(wantsClaims("email"), wantsClaims("email"), grants(email)).is(byLink).shows("email")
			want(s, "sent before consent", s.as.heard(email), false)
			want(s, "email", r.approve().claim("email"), email)
			want(s, "sent after it", s.as.heard(email), true)
			want(s, "sent unasked", s.as.heard("acme"), false)
			s.as.will(wantsClaims("email"))
			s.agent.asks(federatedRead).is(granted)
			want(s, "releases on record", s.audited(consent.EventClaimsReleased), 2)
		}},
		{"denying the claims cancels the request there", bothDrafts, func(s *scene) {
			s.federate(wantsClaims("email")).deny().is(aauth.ErrDenied)
			want(s, "sent", s.as.heard(email), false)
			want(s, "cancelled", s.as.cancellations() > 0, true)
		}},
		{"claims too large to send are refused with the remedy", bothDrafts, func(s *scene) {
			r := s.federate(wantsClaims("groups"), wantsClaims("groups"))
			want(s, "a claim that the person lacks needs no consent", r.status(), granted)
			s.setAccount("groups = array(SELECT repeat('g', 100) || n FROM generate_series(1, 3000) n)")
			s.as.will(wantsClaims("groups"), wantsClaims("groups"))
			s.agent.asks(federatedRead).approve().is(aauth.ErrInvalidRequest).saying("--oidc-groups-filter")
		}},
		{"one that never stops wanting claims is given up on", bothDrafts, func(s *scene) {
			s.federate(slices.Repeat([]response{wantsClaims("name")}, 20)...).is(aauth.ErrASUnreachable).saying("keeps asking")
		}},
		{"its question goes to the agent, and the answer back", bothDrafts, func(s *scene) {
			r := s.federate(wantsAnswer, wantsAnswer).is(questioned)
			want(s, "the question", r.Deferred.Clarification.Question, "What for?")
			r.answer().is(granted)
			want(s, "it heard the answer", s.as.heard("To help"), true)
		}},
		{"its question needs an agent that can answer", bothDrafts, func(s *scene) {
			s.as.will(wantsAnswer)
			s.agent.bound().asks(ask{scope: "read", federated: true, can: headless}).is(aauth.ErrUserUnreachable)
		}},
		{"its questions are limited", bothDrafts, func(s *scene) {
			r := s.federate(slices.Repeat([]response{wantsAnswer}, 20)...)
			for range pending.MaxRounds {
				r.is(questioned).answer()
			}
			r.is(aauth.ErrDenied).saying("questions")
		}},
		{"an update in answer to its question goes to it", bothDrafts, func(s *scene) {
			r := s.federate(wantsAnswer, wantsAnswer).update(ask{scope: "list", federated: true})
			want(s, "scope", r.claim("scope"), "list")
		}},
		{"an update that is ours to decide leaves it, and asks the person", bothDrafts, func(s *scene) {
			r := s.federate(wantsAnswer).update(read).is(byLink).shows("read")
			want(s, "cancellations", s.as.cancellations(), 1)
			want(s, "iss", r.approve().claim("iss"), s.Minter.Issuer.String())
		}},
		{"an update that is its to decide goes to it", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(write).question().update(federatedRead).approve()
			want(s, "iss", r.claim("iss"), s.as.Issuer.String())
		}},
		{"a new request fails in an outage", bothDrafts, func(s *scene) {
			s.federate(isDown).is(aauth.ErrASUnreachable)
		}},
		{"a pending request outlives a short outage", bothDrafts, func(s *scene) {
			s.federate(wantsApproval, isDown, isBusy).is(onDashboard).later().is(aauth.ErrUnavailable).later().is(aauth.ErrUnavailable).later().is(granted)
		}},
		{"a pending request fails in a long outage", bothDrafts, func(s *scene) {
			r := s.federate(wantsApproval, isDown, isDown).later().is(aauth.ErrUnavailable)
			r.rewrite(func(p *pending.Request) { p.Federation.DownSince = time.Now().Add(-time.Hour) }).later().is(aauth.ErrASUnreachable)
		}},
		{"that it lost the request is not reported as ours being gone", bothDrafts, func(s *scene) {
			s.federate(wantsApproval, refuses(aauth.ErrGone.Withf("gone"))).later().is(aauth.ErrASUnreachable).saying("start again")
		}},
		{"it hears when the agent cancels", bothDrafts, func(s *scene) {
			s.federate(wantsApproval).cancel()
			want(s, "cancellations", s.as.cancellations(), 1)
		}},
		{"a request that we have no room for is cancelled there, and on record", bothDrafts, func(s *scene) {
			s.agent.bound()
			s.MaxPending = 0
			s.as.will(wantsApproval)
			s.agent.asks(federatedRead).is(aauth.ErrRateLimited)
			want(s, "cancellations", s.as.cancellations(), 1)
			want(s, "forwarded requests on record", s.audited(consent.EventForwarded), 1)
		}},
		{"it hears of an expiry that no poll notices", bothDrafts, func(s *scene) {
			r := s.federate(wantsApproval)
			expect.Must(s.Store.TakeUncancelled(s.Context(), 1000)) // those of the rules above
			r.runOutOfTime()
			pgtest.Go(s.T, s.RunCancellations)
			pgtest.Eventually(s.T, "the request is cancelled", func() bool { return s.as.cancellations() == 1 })
		}},
	})
}

func TestAccessServerDelistedWhileARequestWaits(t *testing.T) {
	run(t, []rule{
		{"it is not called again", bothDrafts, func(s *scene) {
			r := s.federate(wantsApproval)
			s.AccessServers = nil
			r.later().is(aauth.ErrUntrustedAccessServer)
			want(s, "calls", s.as.callCount(), 1)
		}},
	})
}

// An Access Server may grant from its own memory, which knows less than we do.
func TestTokensFromAnAccessServersMemory(t *testing.T) {
	run(t, []rule{
		{"what a token held is on record, and needs no second look", bothDrafts, func(s *scene) {
			s.federate().is(granted)
			grant := expect.Must(s.Store.Grants(s.Context(), s.agent.binding().ID, everything))[0]
			want(s, "on record", slices.Equal(grant.Permits.Names(consent.FederatedScope), []string{"read"}), true)
			s.agent.asks(federatedRead).is(granted)
		}},
		{"a scope that the person has revoked here is asked for again", bothDrafts, func(s *scene) {
			s.federate().is(granted)
			s.agent.revokeAt(s.resource)
			s.agent.bound().asks(federatedRead).is(byLink).shows("read").deny().is(aauth.ErrDenied)
			s.agent.asks(federatedRead).is(byLink).approve().is(granted)
			s.agent.asks(federatedRead).is(granted)
		}},
		{"so is the scope of an agent that was revoked and approved anew", bothDrafts, func(s *scene) {
			s.federate().is(granted)
			s.agent.revoke()
			s.federate().is(byLink).shows("read")
		}},
		{"unless the Access Server's own page has just shown it", bothDrafts, func(s *scene) {
			s.agent.bound().revoke()
			s.federate(wantsPerson).later().is(granted)
		}},
		{"a kept token that no longer verifies is not delivered", bothDrafts, func(s *scene) {
			s.federate(grants(email)).rewrite(func(p *pending.Request) { p.Federation.Token += "x" }).approve().is(aauth.ErrExpired)
		}},
	})
}

func TestClaimsSentForOneAgentDoNotReachAnother(t *testing.T) {
	run(t, []rule{
		{"the person is asked before a token with their address is passed on", bothDrafts, func(s *scene) {
			s.federate(wantsClaims("email"), wantsClaims("email"), grants(email)).approve().is(granted)
			s.agent = s.newAgent()
			s.federate(grants(email)).is(byLink).shows("email").deny().is(aauth.ErrDenied)
		}},
		{"an address that did not come from us is the Access Server's own word", bothDrafts, func(s *scene) {
			s.federate(grants("directory@example.com")).is(granted)
		}},
	})
}
