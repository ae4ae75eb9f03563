package flow_test

import (
	"errors"
	"net/url"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

var (
	read          = ask{scope: "read"}
	write         = ask{scope: "write"}
	federatedRead = ask{scope: "read", federated: true}
)

func TestWhoIsAskedAndWhen(t *testing.T) {
	run(t, []rule{
		{"the first approval binds the agent, and is remembered", bothDrafts, func(s *scene) {
			want(s, "scope", s.agent.asks(read).is(byLink).shows("read").approve().claim("scope"), "read")
			want(s, "the agent's person", s.agent.binding().Person, s.person)
			want(s, "the provider's name", s.agent.binding().ProviderName, "A party")
			s.agent.asks(read).is(granted)
			want(s, "bindings on record", s.audited(consent.EventAgentBound), 1)
			want(s, "grants on record", s.audited(consent.EventGrantIssued), 2)
		}},
		{"consent covers no other scope, account, resource or agent", bothDrafts, func(s *scene) {
			s.agent.asks(read).approve().is(granted)
			s.agent.asks(ask{scope: "read write"}).is(byLink)
			s.agent.asks(ask{scope: "read", account: "work"}).is(byLink).shows("work read")
			s.agent.asks(ask{scope: "read", at: s.elsewhere}).is(byLink)
			s.newAgent().asks(read).is(byLink)
		}},
		{"a denial is not remembered, and grants nothing", bothDrafts, func(s *scene) {
			s.agent.bound().asks(read).deny().is(aauth.ErrDenied)
			s.agent.asks(read).is(byLink)
			want(s, "denials on record", s.audited(consent.EventDenied), 1)
		}},
		{"an agent that cannot show a link waits on the dashboard, once it is someone's", bothDrafts, func(s *scene) {
			s.agent.bound().asks(ask{scope: "read", can: headless}).is(onDashboard).approve().is(granted)
			s.newAgent().identifies(ask{can: headless}).is(aauth.ErrUserUnreachable)
		}},
		{"prompt=none never asks", bothDrafts, func(s *scene) {
			s.agent.bound().asks(ask{scope: "basic", prompt: "none"}).is(granted)
			s.agent.asks(ask{scope: "read", prompt: "none"}).is(aauth.ErrUserUnreachable)
			want(s, "refusals on record", s.audited(consent.EventRefused), 1)
		}},
		{"any other prompt asks once, whatever is remembered", bothDrafts, func(s *scene) {
			s.agent.bound()
			for _, prompt := range []string{"consent", "login", "select_account"} {
				s.agent.asks(ask{scope: "basic", prompt: prompt}).is(byLink).approve().is(granted)
			}
		}},
		{"a malformed request reaches nobody", bothDrafts, func(s *scene) {
			s.agent.asks(ask{scope: "read", prompt: "none login"}).is(aauth.ErrInvalidRequest)
			s.agent.asks(ask{scope: "read", account: strings.Repeat("x", flow.MaxNameLength+1)}).is(aauth.ErrInvalidResourceToken)
			s.enrol(s.provider, token.Agent{PersonServer: s.elsewhere.Issuer}).identifies(ask{}).is(aauth.ErrInvalidRequest).saying("ps must be")
		}},
		{"an OpenID scope that we lack is the resource's to describe", bothDrafts, func(s *scene) {
			s.agent.asks(ask{scope: "address"}).is(aauth.ErrInvalidResourceToken)
			s.agent.asks(ask{scope: "phone"}).is(byLink)
		}},
		{"a claim leaves only with its scope, and sub differs by resource", bothDrafts, func(s *scene) {
			plain := s.agent.asks(read).approve()
			want(s, "email and tenant without their scopes", plain.claim("email")+plain.claim("tenant"), "")
			other := s.agent.asks(ask{scope: "email tenant", at: s.elsewhere}).approve()
			want(s, "email", other.claim("email"), email)
			want(s, "tenant", other.claim("tenant"), "acme")
			want(s, "the same sub", plain.claim("sub") == other.claim("sub"), false)
		}},
		{"at the server's own resources a scope may need a role", bothDrafts, func(s *scene) {
			s.OwnResources, s.ScopeRoles = []aauth.ServerID{s.resource.Issuer}, map[string][]string{"read": {"staff"}, "write": {"admin"}}
			r := s.agent.asks(ask{scope: "read write"}).approve()
			want(s, "scope", r.claim("scope"), "read")
			want(s, "dwk", r.claim("dwk"), string(aauth.AccessServer))
			s.agent.asks(write).is(aauth.ErrDenied).saying("role")
		}},
		{"the resource's own page comes before an approval", bothDrafts, func(s *scene) {
			r := s.agent.asks(ask{scope: "read", visit: s.resource.Issuer.URL("/link")})
			want(s, "approving first", r.try(flow.Decision{Verb: flow.Approve}), pending.ErrState)
			r.decide(flow.Decision{Verb: flow.Visit})
			_, err := s.Return(s.Context(), s.person, r.find, "another secret", nil)
			want(s, "returning with the wrong secret", err, pending.ErrState)
			r.comeBack(nil).is(waiting).approve().is(granted)
		}},
		{"after the resource's page, remembered consent is enough", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(ask{scope: "basic", visit: s.resource.Issuer.URL("/link")}).is(byLink)
			r.decide(flow.Decision{Verb: flow.Visit}).comeBack(nil).is(granted)
		}},
		{"an error at the resource's page ends the request", bothDrafts, func(s *scene) {
			for sent, code := range map[string]aauth.Code{"access_denied": aauth.ErrDenied, "user_abandoned": aauth.ErrAbandoned, "other": aauth.ErrServerError} {
				r := s.agent.asks(ask{scope: "read", visit: s.resource.Issuer.URL("/link")})
				r.decide(flow.Decision{Verb: flow.Visit}).comeBack(url.Values{"error": {sent}}).is(code)
			}
		}},
		{"the browser that approved a person token is taken to the scopes", draft11, func(s *scene) {
			s.FollowWait = time.Minute
			s.agent.identifies(ask{}).approve()
			want(s, "interacting", s.agent.asks(read).is(byLink).Deferred.Interacting, true)
		}},
	})
}

// comeBack returns the person from the resource's own page.
func (r *request) comeBack(query url.Values) *request {
	expect.Must(r.s.Return(r.s.Context(), r.s.person, r.find, r.stored().Prompt.Return, query))
	return r.poll()
}

func TestBindings(t *testing.T) {
	run(t, []rule{
		{"only its person sees or decides an agent's request", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(read)
			want(s, "another's approval", r.try(flow.Decision{Verb: flow.Approve, Person: s.newPerson()}), store.ErrNotFound)
			r.poll().is(byLink)
		}},
		{"an agent has one person, whoever opened its other requests", bothDrafts, func(s *scene) {
			r := s.agent.identifies(ask{at: s.elsewhere}).decide(flow.Decision{Verb: flow.Ask, Text: "Whose?", Person: s.newPerson()})
			s.agent.bound()
			_, _, err := s.Review(s.Context(), r.stored().Person, r.find)
			want(s, "opening the page", err, nil)
			r.poll().is(aauth.ErrDenied).saying("another person")
		}},
		{"only its agent polls a request", bothDrafts, func(s *scene) {
			r := s.agent.asks(read)
			r.agent = s.newAgent()
			r.poll().is(aauth.ErrNotFound)
		}},
		{"a bad decision changes nothing", bothDrafts, func(s *scene) {
			r := s.agent.asks(read)
			for what, c := range map[string]struct {
				flow.Decision
				err error
			}{
				"another code":    {flow.Decision{Verb: flow.Approve, Code: "ABCD-EFGH"}, pending.ErrState},
				"an old page":     {flow.Decision{Verb: flow.Approve, Revision: 99}, pending.ErrState},
				"no verb":         {flow.Decision{}, aauth.ErrInvalidRequest},
				"no question":     {flow.Decision{Verb: flow.Ask, Text: " "}, aauth.ErrInvalidRequest},
				"too long a text": {flow.Decision{Verb: flow.Deny, Text: strings.Repeat("x", aauth.MaxTextLength+1)}, aauth.ErrInvalidRequest},
			} {
				want(s, "refusing "+what, errors.Is(r.try(c.Decision), c.err), true)
			}
			r.poll().is(byLink).approve().is(granted)
			want(s, "deciding again", r.try(flow.Decision{Verb: flow.Deny}), pending.ErrState)
		}},
		{"a revoked agent starts again", bothDrafts, func(s *scene) {
			s.agent.bound().revoke()
			s.agent.asks(ask{scope: "basic"}).is(byLink)
		}},
		{"revoking a grant takes back an approval that the agent has not collected", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(read)
			want(s, "approving", r.try(flow.Decision{Verb: flow.Approve}), nil)
			s.agent.revokeAt(s.resource)
			r.poll().is(aauth.ErrRevoked)
			s.agent.asks(read).is(byLink)
		}},
		{"a presented token must be unrevoked, and one that we issued", draft11, func(s *scene) {
			presented := s.agent.bound().identifies(ask{}).jwt()
			s.agent.revokeAt(s.resource)
			s.agent.asks(ask{scope: "read", presented: presented}).is(aauth.ErrRevokedPresentedToken)
			unrecorded := expect.Must(s.Minter.Person(s.Context(), token.Person{Identity: token.Identity{Audience: s.resource.Issuer, Key: s.agent.Key, Subject: "x"}}))
			s.agent.asks(ask{scope: "read", presented: unrecorded.Raw}).is(aauth.ErrInvalidPresentedToken)
		}},
		{"a disabled account gets nothing, and keeps its consent", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(read)
			want(s, "approving", r.try(flow.Decision{Verb: flow.Approve}), nil)
			s.setAccount("disabled = true")
			r.poll().is(aauth.ErrDenied).saying("disabled")
			s.agent.identifies(ask{}).is(aauth.ErrDenied).saying("disabled")
			s.setAccount("disabled = false")
			s.agent.asks(read).is(granted)
		}},
		{"a request cannot be approved once its provider is distrusted", bothDrafts, func(s *scene) {
			r := s.agent.bound().asks(read)
			s.distrusted = s.provider.Issuer
			want(s, "approving", r.try(flow.Decision{Verb: flow.Approve}), pending.ErrState)
			r.poll().is(aauth.ErrDenied).saying("no longer a trusted")
		}},
	})
}

func TestLimits(t *testing.T) {
	run(t, []rule{
		{"an agent has only so many pending requests", bothDrafts, func(s *scene) {
			s.MaxPending = 1
			first := s.agent.bound().asks(read).is(byLink)
			s.agent.asks(write).is(aauth.ErrRateLimited)
			s.agent.asks(ask{scope: "basic"}).is(granted)
			s.newAgent().asks(read).is(byLink)
			first.cancel()
			s.agent.asks(write).is(byLink)
		}},
		{"an agent is known at only so many resources", bothDrafts, func(s *scene) {
			s.MaxResources = 1
			s.agent.bound().identifies(ask{at: s.elsewhere}).is(aauth.ErrRateLimited)
			s.agent.proposes(s.elsewhere).is(aauth.ErrRateLimited)
			s.agent.revokeAt(s.resource)
			s.agent.identifies(ask{at: s.elsewhere}).is(byLink)
		}},
		{"no token or request outlasts the agent's token", bothDrafts, func(s *scene) {
			a := s.enrol(s.provider, token.Agent{Common: token.Common{Expires: time.Now().Add(5 * time.Minute)}, PersonServer: s.Minter.Issuer})
			r := a.asks(read)
			want(s, "the request's expiry", r.stored().Expires.Unix(), a.Expires.Unix())
			want(s, "the token's expiry", r.approve().is(granted).Outcome.Token.Expires.Unix(), a.Expires.Unix())
		}},
	})
}
