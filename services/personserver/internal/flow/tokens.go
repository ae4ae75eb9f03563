package flow

import (
	"context"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// requiredPermits returns what the person must have agreed to for a token request. In four
// parties the scopes are the Access Server's to decide.
func requiredPermits(x *token.Exchange) consent.Permits {
	switch t := x.Resource; {
	case t == nil:
		return consent.ToAct("", nil)
	case t.Audience != x.PersonServer:
		return consent.ToAct(t.Account, nil)
	default:
		return consent.ToAct(t.Account, t.Scopes)
	}
}

// token answers a request for a person token or an auth token, or says what it
// waits for.
func (s *step) token(ctx context.Context) error {
	r := s.r
	if needed := requiredPermits(r.Exchange); s.mustAsk(needed) {
		if r.Version == 0 && len(s.snapshot.Permits) == 0 {
			if err := s.checkResources(ctx, r.Resource); err != nil {
				return err
			}
		}
		return s.ask(needed)
	}
	switch {
	case r.Kind == pending.PersonToken:
		t, err := s.personToken(ctx, r.Resource, s.consentEnds(nil))
		if err != nil {
			return err
		}
		return r.Answer(pending.Outcome{Token: &pending.Token{JWT: t.Raw, Expires: t.Expires}})
	case r.Federation.Token != "":
		return s.resumeDelivery(ctx)
	case !r.AccessServer().IsZero():
		return s.federate(ctx)
	default:
		return s.authorize(ctx)
	}
}

// mustAsk reports whether remembered consent will not do.
func (s *step) mustAsk(needed consent.Permits) bool {
	insists := s.r.Hints.Prompt != "" && !s.r.Hints.Prompts("none") && !s.r.Confirmed
	return insists || !s.snapshot.Permits.Cover(needed) || s.r.NeedsResourceVisit() || s.mustShowDocument()
}

// personToken issues one (draft 11, Person Token Structure). It has no tenant,
// which like every claim waits for consent.
func (s *step) personToken(ctx context.Context, resource aauth.ServerID, consentEnds time.Time) (*token.Person, error) {
	r := s.r
	t, err := s.Minter.Person(ctx, token.Person{Identity: token.Identity{
		Common:   token.Common{Draft: r.Exchange.Draft, Expires: consent.Sooner(s.deadline(), consentEnds)},
		Audience: resource, Key: r.Exchange.Holder().Key, Subject: s.Subjects.Of(r.Person, resource), Mission: r.Mission,
	}})
	if err != nil {
		return nil, err
	}
	s.change.Issue(r, &t.Identity, consentEnds)
	record(&s.change, r, agentOf(r), store.Entry{
		Event: consent.EventPersonTokenIssued, Resource: resource.String(), AgentText: r.Hints.Justification, Detail: details{"jti": t.ID},
	})
	return t, nil
}

// authorize issues the auth token here: in three parties, or as the resource's
// Access Server too (draft 11, PS-AS Collapse).
func (s *step) authorize(ctx context.Context) error {
	r, person := s.r, s.snapshot.Person
	grant := token.Grant{As: aauth.PersonServer, Subject: s.Subjects.Of(r.Person, r.Resource), Scopes: r.Exchange.Resource.Scopes}
	if r.ForOwnResource {
		var err error
		if grant.Scopes, err = s.byRole(grant.Scopes, person.Roles); err != nil {
			return err
		}
		grant.As = aauth.AccessServer
	}
	if err := s.grantOperations(&grant); err != nil {
		return err
	}
	grant.Claims = consent.Claims(person, consent.ClaimNames(grant.Scopes...)...)
	unsigned := r.Exchange.Grant(grant)
	consentEnds := s.consentEnds(slices.Concat(grant.Operations, grant.PerCall))
	unsigned.Expires = consent.Sooner(s.deadline(), consentEnds)
	if unsigned.Tenant != person.Tenant { // the resource token repeats an earlier token's
		unsigned.Tenant = grant.Claims.String("tenant")
	}
	t, err := s.Minter.Auth(ctx, unsigned)
	if err != nil {
		_, err = withRemedy(err)
		return err
	}
	return s.issue(t, consentEnds)
}

// byRole drops the scopes for which the person lacks a role, and refuses if that
// leaves none of the resource's own.
func (t Trust) byRole(asked aauth.Scopes, roles []string) (aauth.Scopes, error) {
	allowed := slices.DeleteFunc(slices.Clone(asked), func(scope string) bool { return !t.permits(scope, roles) })
	if len(allowed) < len(asked) && consent.IdentityScopes().Has(allowed...) {
		return nil, aauth.ErrDenied.Withf("the person lacks the role for the scope asked")
	}
	return allowed, nil
}

// permits reports whether roles suffice for the scope or the operation of that name.
func (t Trust) permits(name string, roles []string) bool {
	needed := t.ScopeRoles[name]
	return len(needed) == 0 || slices.ContainsFunc(needed, func(role string) bool { return slices.Contains(roles, role) })
}

// issue puts an auth token on record, in the write that lets it leave. An Access Server's
// may expire after its consent ends. The agent is told the sooner, and it is revoked then.
func (s *step) issue(t *token.Auth, consentEnds time.Time) error {
	s.change.Issue(s.r, &t.Identity, consentEnds, slices.Concat(t.Operations, t.PerCall)...)
	detail := details{"jti": t.ID, "issuer": t.Issuer.String(), "scope": t.Scopes.String(), "account": t.Account, "draft": t.Draft.String()}
	s.recordOperations(t, detail)
	record(&s.change, s.r, agentOf(s.r), store.Entry{Event: consent.EventGrantIssued, AgentText: s.r.Hints.Justification, Detail: detail})
	return s.r.Answer(pending.Outcome{Token: &pending.Token{JWT: t.Raw, Expires: consent.Sooner(t.Expires, consentEnds)}})
}
