package flow_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
)

// short is less than a token's lifetime, and more than a test takes.
const short = 10 * time.Minute

func (r *request) approveFor(d time.Duration, tools ...string) *request {
	r.s.Helper()
	return r.is(byLink).decide(flow.Decision{Verb: flow.Approve, Duration: d, Operations: tools})
}

func (s *scene) wantIn(what string, got time.Time, d time.Duration) {
	s.Helper()
	if left := time.Until(got); left > d || left < d-2*time.Minute {
		s.Fatalf("%s is in %v, want %v", what, left, d)
	}
}

func (r *request) expiresIn(d time.Duration) *request {
	r.s.Helper()
	r.s.wantIn("the token's exp", expect.Must(token.Decode(r.jwt())).Expires, d)
	return r
}

// pass makes the records of the agent's consent older.
func (s *scene) pass(d time.Duration) {
	id := s.agent.binding().ID
	pgtest.Exec(s.T, s.pool, `UPDATE permits SET given_at = given_at - $2::interval, ends_at = ends_at - $2::interval WHERE binding = $1`, id, d)
	pgtest.Exec(s.T, s.pool, `UPDATE tokens SET revoke_at = revoke_at - $2::interval WHERE binding = $1`, id, d)
}

func (s *scene) sweep(after time.Duration) {
	s.Helper()
	want(s, "sweeping", s.Revoker.EndConsent(s.Context(), s.Store.MaxConsent(), time.Now().Add(after)), nil)
}

func (s *scene) storedPermits() int {
	return pgtest.Value[int](s.T, s.pool, `SELECT count(*) FROM permits WHERE binding = $1`, s.agent.binding().ID)
}

// admit has the person approve the agent at the resource, and nothing more, for d.
func (s *scene) admit(d time.Duration) *request { return s.agent.identifies(ask{}).approveFor(d) }

// grantsAnHour answers as a draft 01 Access Server may, whatever it was sent.
func (s *scene) grantsAnHour(at *party) response {
	subject := s.Subjects.Of(s.person, at.Issuer)
	return func(as *accessServer, w http.ResponseWriter, r *http.Request) {
		t := as.exchange.Grant(token.Grant{As: aauth.AccessServer, Subject: subject, Scopes: as.exchange.Resource.Scopes})
		t.Expires = time.Now().Add(time.Hour)
		aauth.WriteJSON(w, http.StatusOK, aauth.TokenResponse{AuthToken: expect.Must(as.Auth(r.Context(), t)).Raw})
	}
}

func TestConsentEnds(t *testing.T) {
	run(t, []rule{
		{"tokens end with it, and then the person is asked again", bothDrafts, func(s *scene) {
			s.admit(short).expiresIn(short)
			s.agent.asks(read).approveFor(short).expiresIn(short)
			s.agent.asks(read).expiresIn(short)
			s.pass(short)
			s.agent.identifies(ask{}).is(byLink)
			want(s, "grants shown", len(expect.Must(s.Store.Grants(s.Context(), s.agent.binding().ID, everything))), 0)
			s.admit(0).expiresIn(time.Hour)
			s.agent.asks(read).is(byLink)
			s.sweep(0)
			s.sweep(0)
			want(s, "permits", s.storedPermits(), 1)
			want(s, "records", s.audited(consent.EventConsentEnded), 1)
		}},
		{"each permit has its own end, which approving again extends and never shortens", bothDrafts, func(s *scene) {
			s.agent.asks(read).approveFor(short)
			s.agent.asks(write).approveFor(0).expiresIn(time.Hour)
			s.agent.asks(read).expiresIn(short)
			s.agent.asks(ask{scope: "read write"}).expiresIn(short)
			s.agent.asks(ask{scope: "read", prompt: "consent"}).approveFor(2 * short).expiresIn(2 * short)
			s.agent.asks(ask{scope: "write", prompt: "consent"}).approveFor(short).expiresIn(time.Hour)
		}},
		{"a sweep leaves the tokens that end by themselves or rest on other permits", bothDrafts, func(s *scene) {
			kept, ending := s.agent.asks(write).approveFor(0), s.agent.asks(read).approveFor(short)
			s.sweep(short + time.Second)
			want(s, "revoked", kept.revoked() || ending.revoked(), false)
		}},
		{"an operation has its own end", draft11, func(s *scene) {
			s.agent.asks(s.needs("list")).approveFor(short, "list").expiresIn(short)
			s.agent.asks(s.needs("add")).approveFor(0, "add").expiresIn(short)
			s.pass(short)
			s.agent.asks(s.needs("add")).carries("add").expiresIn(time.Hour)
			s.agent.asks(s.needs("list")).approveFor(short, "list")
			s.agent.asks(s.needs("list").with(func(k *ask) { k.prompt = "consent" })).approveFor(0).expiresIn(time.Hour)
		}},
		{"a page that showed only a call does not renew what has ended since", draft11, func(s *scene) {
			s.admit(short)
			r := s.agent.asks(s.call("delete")).is(byLink)
			pgtest.Exec(s.T, s.pool, `UPDATE permits SET ends_at = now() WHERE binding = $1`, s.agent.binding().ID)
			want(s, "deciding", r.try(flow.Decision{Verb: flow.Approve, OnlyCall: true}), pending.ErrState)
		}},
		{"a sub-agent's and a mission's tokens end with it", draft11, func(s *scene) {
			s.admit(short)
			s.agent.identifies(ask{subagent: s.agent.subagent()}).expiresIn(short)
			s.agent.asks(read).approveFor(short)
			proposal := s.agent.proposes(s.resource)
			mission := proposal.decide(flow.Decision{Verb: flow.Approve, Resources: []string{s.resource.Issuer.String()}}).Outcome.Mission.S256
			s.agent.identifies(ask{mission: mission}).expiresIn(time.Hour)
			s.agent.asks(ask{scope: "read", mission: mission}).expiresIn(short)
		}},
		{"an Access Server's token is bounded by the person token", draft11, func(s *scene) {
			s.admit(short)
			s.agent.asks(federatedRead).expiresIn(short)
		}},
		{"where nothing bounds it, it is revoked at the end with its chain", aauth.Drafts{aauth.Draft01}, func(s *scene) {
			s.as.will(s.grantsAnHour(s.resource), s.grantsAnHour(s.elsewhere))
			r := s.agent.asks(federatedRead).approveFor(short).expiresIn(time.Hour)
			s.wantIn("what the agent is told", r.Outcome.Token.Expires, short)
			intermediary, hop := s.enrol(s.resource, token.Agent{}), ask{scope: "read", at: s.elsewhere, upstream: r.jwt()}
			intermediary.asks(hop).approveFor(0).expiresIn(short)
			hop.federated = true
			next := intermediary.asks(hop)
			s.sweep(0)
			want(s, "revoked early", r.revoked(), false)
			s.pass(short)
			intermediary.asks(hop).is(aauth.ErrRevokedUpstreamToken)
			s.sweep(0)
			want(s, "revoked", r.revoked() && next.revoked(), true)
		}},
		{"a hop's token from an Access Server ends with the first consent of its chain", aauth.Drafts{aauth.Draft01}, func(s *scene) {
			upstream := s.agent.asks(read).approveFor(short).jwt()
			s.as.will(s.grantsAnHour(s.elsewhere))
			r := s.enrol(s.resource, token.Agent{}).asks(ask{scope: "read", at: s.elsewhere, upstream: upstream, federated: true}).approveFor(0).approveFor(0).expiresIn(time.Hour)
			s.wantIn("what the agent is told", r.Outcome.Token.Expires, short)
			s.sweep(short + time.Second)
			want(s, "revoked", r.revoked(), true)
		}},
		{"a token that holds a claim is revoked when that consent ends", bothDrafts, func(s *scene) {
			r := s.federate(wantsClaims("email"), wantsClaims("email"), grants(email)).approveFor(short).expiresIn(time.Hour)
			s.pass(short)
			s.sweep(0)
			want(s, "revoked", r.revoked(), true)
			s.as.will(wantsClaims("email"))
			s.agent.asks(federatedRead).is(byLink).shows("email")
		}},
		{"nothing outlasts the permit to act, or comes back with it", bothDrafts, func(s *scene) {
			s.admit(short)
			s.as.will(wantsClaims("email"), wantsClaims("email"), grants(email))
			s.agent.asks(federatedRead).approveFor(0).is(granted)
			s.pass(short)
			s.admit(0)
			s.as.will(wantsClaims("email"))
			s.agent.asks(federatedRead).is(byLink).shows("email")
			s.agent.asks(federatedRead).is(byLink).shows("read") // whatever the Access Server remembers
			s.sweep(0)
			s.agent.asks(federatedRead).is(byLink).shows("read")
		}},
		{"the operator's limit is the default, and nothing longer is taken", bothDrafts, func(s *scene) {
			s.Store = s.Store.WithMaxConsent(short)
			tooLong := flow.Decision{Verb: flow.Approve, Duration: time.Hour}
			for _, r := range []*request{s.agent.proposes(), s.agent.identifies(ask{})} {
				err := r.try(tooLong)
				want(s, "refused", errors.Is(err, aauth.ErrInvalidRequest) && strings.Contains(err.Error(), "that long"), true)
			}
			s.admit(0).expiresIn(short)
			s.wantIn("the mission's end", expect.Must(s.Store.AnyMission(s.Context(), s.agent.proposes().approve().Outcome.Mission.S256)).Expires, short)
		}},
		{"the limit counts from when earlier consent was given", bothDrafts, func(s *scene) {
			old := s.agent.asks(read).approve()
			s.Store = s.Store.WithMaxConsent(3 * short)
			s.pass(2 * short)
			s.agent.asks(read).expiresIn(short)
			s.pass(short)
			s.admit(short).expiresIn(short) // and not the limit again
			s.agent.asks(read).is(byLink)
			s.sweep(0)
			want(s, "revoked", old.revoked(), true)
		}},
		{"the limit ends an earlier mission's tools", draft11, func(s *scene) {
			mission := s.agent.onMission()
			tool := expect.Must(s.Store.AnyMission(s.Context(), mission)).Terms.ApprovedTools[0].Name
			s.agent.wantsTo(tool, mission).is(granted)
			s.Store = s.Store.WithMaxConsent(time.Microsecond)
			s.agent.wantsTo(tool, mission).is(byLink)
		}},
	})
}
