package flow_test

import (
	"crypto/rand"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const secretArgument = "the-argument"

// call proposes one call of a tool, which ends in ! if the resource insists on a person.
func (s *scene) call(tool string) ask { return s.callWithID(tool, rand.Text()) }

func (s *scene) callWithID(tool, id string) ask {
	doc := workingSet(tool, "")
	doc.Call = &r3.Call{ID: id, Arguments: []byte(`{"id":"` + secretArgument + `"}`)}
	return ask{document: s.resource.publishes(doc)}
}

func (s *scene) allowedCalls() []store.AllowedCall {
	return expect.Must(s.Store.AllowedCalls(s.Context(), s.person, everything))
}

// repeats returns a function that sends the same tokens each time.
func (a *agent) repeats(k ask) func() *request {
	x := expect.Must(a.s.Tokens.AuthTokenRequest(a.s.Context(), a.Agent, a.challenged(k)))
	return func() *request { return a.submit(pending.New(pending.AuthToken, x, k.hints())) }
}

func TestCalls(t *testing.T) {
	run(t, []rule{
		{"each call is asked, grants no operation, and leaves the class token alone", draft11, func(s *scene) {
			class := s.agent.asks(s.needs("delete")).tick("delete add")
			for _, tool := range []string{"delete!", "delete!", "add"} {
				k := s.call(tool)
				k.presented = class.jwt()
				one := s.agent.asks(k).is(byLink).approve().carries(strings.TrimSuffix(tool, "!"))
				s.agent.asks(s.needs("delete")).carries("add delete!")
				want(s, "revoked", class.revoked() || one.revoked(), false)
			}
			s.agent.asks(s.call("list!")).approve().carries("list")
			s.agent.asks(s.needs("list")).is(byLink)
		}},
		{"neither a mission nor prompt=none waives it", draft11, func(s *scene) {
			mission := s.agent.onMission(s.resource) // which approves the tool search
			s.agent.asks(s.call("search!").with(func(k *ask) { k.mission = mission })).is(byLink)
			s.agent.asks(s.call("search!").with(func(k *ask) { k.prompt = "none" })).is(aauth.ErrUserUnreachable)
			s.agent.asks(s.call("search!").with(func(k *ask) { k.can = headless })).is(onDashboard)
		}},
		{"a proposal sent many times is one request, and gives one token", draft11, func(s *scene) {
			k := s.call("delete!")
			send, sent := s.agent.repeats(k), make([]*request, 6)
			var racing sync.WaitGroup
			for i := range sent {
				racing.Go(func() { sent[i] = send() })
			}
			racing.Wait()
			open := expect.Must(s.Store.Waiting(s.Context(), s.person, everything))
			want(s, "requests", len(open), 1)
			for _, r := range sent {
				want(s, "location", strings.HasSuffix(r.is(byLink).Deferred.Location, open[0].ID), true)
			}
			s.agent.asks(k.with(func(k *ask) { k.prompt = "none" })).is(aauth.ErrUserUnreachable)
			sent[0].id = open[0].ID
			sent[0].approve().carries("delete")
			send().is(aauth.ErrInvalidResourceToken).saying("one token")
			s.agent.asks(k).is(aauth.ErrInvalidResourceToken)
		}},
		{"a denial stands, but a question that was never answered is asked again", draft11, func(s *scene) {
			k := s.call("delete!")
			s.agent.asks(k).cancel()
			s.agent.asks(k).is(byLink).runOutOfTime()
			s.agent.asks(k).is(byLink).deny()
			s.agent.asks(k).is(aauth.ErrDenied)
			want(s, "calls listed", len(s.allowedCalls()), 0)
		}},
		{"equal calls without an id are told apart by their resource tokens", draft11, func(s *scene) {
			k := s.callWithID("delete!", "")
			send := s.agent.repeats(k)
			send().approve().is(granted)
			send().is(aauth.ErrInvalidResourceToken)
			s.agent.asks(k).is(byLink)
		}},
		{"an approval that gave no token is applied, unless it is stale or something was revoked", draft11, func(s *scene) {
			approved := func() ask {
				k := s.call("delete!")
				r := s.agent.asks(k)
				want(s, "approving", r.try(flow.Decision{Verb: flow.Approve}), nil)
				r.runOutOfTime()
				return k
			}
			s.agent.asks(approved()).carries("delete")
			k := approved()
			s.agent.asks(k.with(func(k *ask) { k.subagent = s.agent.subagent() })).is(byLink)
			s.agent.revokeTools("delete")
			s.agent.asks(k).is(byLink)
			k = approved()
			pgtest.Exec(s.T, s.pool, `UPDATE calls SET changed_at = now() - '1h'::interval WHERE r3_s256 = $1`, k.document.S256)
			s.agent.asks(k).is(byLink)
		}},
		{"revoking the operation ends approved calls", draft11, func(s *scene) {
			issued, approved := s.agent.asks(s.call("delete!")).approve(), s.agent.asks(s.call("delete!"))
			want(s, "approving", approved.try(flow.Decision{Verb: flow.Approve}), nil)
			s.agent.revokeTools("delete")
			want(s, "revoked", issued.revoked(), true)
			approved.poll().is(aauth.ErrRevoked)
		}},
		{"an update cannot bring a proposal that is spent or waits elsewhere", draft11, func(s *scene) {
			spent, open := s.call("delete!"), s.call("delete!")
			s.agent.asks(spent).approve()
			s.agent.asks(open)
			r := s.agent.asks(s.call("delete!")).question()
			r.update(spent).is(aauth.ErrInvalidResourceToken)
			r.update(open).is(aauth.ErrInvalidResourceToken)
			r.update(s.call("add!")).approve().carries("add")
		}},
		{"calls count against the limit on pending requests", draft11, func(s *scene) {
			s.MaxPending = 2
			k := s.call("delete!")
			first := s.agent.asks(s.call("delete!"))
			s.agent.asks(s.call("delete!")).is(byLink)
			s.agent.asks(k).is(aauth.ErrRateLimited)
			first.deny()
			s.agent.asks(k).is(byLink)
		}},
		{"arguments are kept in one place, which their person can erase", draft11, func(s *scene) {
			r := s.agent.asks(s.call("delete!").with(func(k *ask) { k.mission = s.agent.onMission(s.resource) })).approve()
			want(s, "the request has them", r.stored().Document != nil, false)
			want(s, "a record has them", pgtest.Value[bool](s.T, s.pool, `SELECT EXISTS (SELECT FROM audit_records a WHERE strpos(a::text, $1) > 0)
				OR EXISTS (SELECT FROM mission_log l WHERE strpos(l::text, $1) > 0) OR EXISTS (SELECT FROM documents WHERE strpos(encode(body, 'escape'), $1) > 0)`, secretArgument), false)
			want(s, "recorded", s.lastRecord(consent.EventCallApproved)["call"], "delete")
			id := s.allowedCalls()[0].ID
			want(s, "another erases", s.Store.EraseArguments(s.Context(), s.newPerson(), id), nil)
			want(s, "arguments", string(s.allowedCalls()[0].Proposal.Call.Arguments), `{"id":"`+secretArgument+`"}`)
			want(s, "erasing", s.Store.EraseArguments(s.Context(), s.person, id), nil)
			want(s, "proposal", s.allowedCalls()[0].Proposal, nil)
		}},
		{"in four parties the person approves before the Access Server hears, and once", draft11, func(s *scene) {
			s.as.will(grantsTools("list", "delete"))
			s.agent.asks(s.needs("list").atAccessServer()).approve()
			s.as.will(wantsClaims("email"), wantsClaims("email"), grantsTools("delete", ""))
			r := s.agent.asks(s.call("delete!").atAccessServer()).is(byLink)
			want(s, "calls", s.as.callCount(), 0)
			r.approve().is(byLink).shows("email").approve().carries("delete")
			want(s, "approvals", s.audited(consent.EventCallApproved), 1)
		}},
		{"an Access Server decides alone only on a granted operation that needs no person", draft11, func(s *scene) {
			s.as.will(grantsTools("list", "add"), grantsTools("add", ""), grantsTools("", "add"))
			s.agent.asks(s.needs("list").atAccessServer()).approve()
			k := s.call("add").atAccessServer()
			s.agent.asks(k).carries("add")
			want(s, "by the person", s.allowedCalls()[0].ByPerson, false)
			s.agent.asks(k).is(aauth.ErrInvalidResourceToken)
			s.agent.asks(s.call("add").atAccessServer()).is(aauth.ErrDenied) // its token would not let the call run
			s.agent.asks(s.call("export").atAccessServer()).is(byLink)
		}},
		{"an Access Server's question cannot swap an approved call for another", draft11, func(s *scene) {
			s.as.will(wantsAnswer)
			s.agent.asks(s.call("delete!").atAccessServer()).approve().is(questioned).update(s.call("delete!").atAccessServer()).is(byLink)
			want(s, "calls", s.as.callCount(), 1)
		}},
	})
}
