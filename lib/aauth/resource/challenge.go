package resource

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

var errNotVerified = errors.New("resource: Challenge and Authorize must be mounted after Verify, of the same Server")

// Challenge returns the second layer of [Server.Require]. It answers a caller
// who lacks the token that the rules need with the AAuth-Requirement that
// leads to it, and lets others through.
func (s *Server) Challenge(rules ...Rule) func(http.Handler) http.Handler {
	return s.middleware(rules, s.challengeIfNeeded)
}

func (s *Server) challengeIfNeeded(w http.ResponseWriter, r *http.Request, rt *route, c *Caller) (*Caller, error) {
	switch {
	case c == nil:
		return nil, errNotVerified
	case rt.agent && c.Token.Agent == nil, rt.needsPerson() && c.Token.Common() == nil:
		return nil, requirementError(aauth.Requirement{Kind: aauth.RequireAgentToken}, "this route needs an agent token first")
	case rt.session != nil:
		return c, s.requireSession(w, r, rt.session, c)
	case !rt.needsPerson():
		return c, nil
	}
	if err := s.identifyOperation(r, rt, c); err != nil {
		return nil, err
	}
	visit, err := s.needsVisit(r.Context(), rt, c)
	if err != nil {
		return nil, err
	}
	switch may := s.permission(r, rt, c); {
	case visit || may == notGranted || s.tokenShortfall(rt, c) != "" || !c.Scopes.Has(rt.claimScopes(c)...):
		return nil, s.requireToken(w, r, rt, c, visit)
	case may == granted:
		return c, nil
	}
	// Nobody is asked to approve a call that would then be refused.
	if err := rt.checkMemberships(c); err != nil {
		return nil, err
	}
	return nil, s.propose(w, r, rt, c)
}

func requirementError(requirement aauth.Requirement, why string) *aauth.Error {
	e := aauth.ErrAuthorizationRequired.Withf("%s", why)
	e.Requirement = requirement
	return e
}

// claimScopes returns the identity scopes that a Person Server must be asked
// for before it will say whether the caller has the route's roles and groups.
func (r *route) claimScopes(c *Caller) (scopes []string) {
	for _, m := range r.memberships {
		if !r.fourParty && len(c.memberOf(m.claim)) == 0 {
			scopes = union(scopes, m.claim)
		}
	}
	return scopes
}

// wantedScopes returns the scopes of the token that would pass the route. Beside an
// operation they include those that the caller has from the same issuer, so that
// the new token can take the place of the old.
func (s *Server) wantedScopes(rt *route, c *Caller, audience aauth.ServerID) aauth.Scopes {
	scopes := union(rt.scopes, rt.claimScopes(&Caller{})...)
	switch {
	case len(rt.operations) > 0 && c.Issuer == audience:
		return union(scopes, s.catalogue.known(c.Scopes, s.cfg.Metadata.ScopeDescriptions)...)
	case len(rt.operations) > 0 || len(scopes) > 0:
		return scopes
	}
	return aauth.Scopes{"openid"}
}

// resourceTokenOf begins the resource token that sends c for an auth token, or asks
// for the token that must come first (draft 11, Person Token Required).
func (s *Server) resourceTokenOf(r *http.Request, rt *route, c *Caller) (token.Resource, error) {
	t, ok := c.Token.ResourceToken()
	if !ok || rt.level != Authorized && c.Draft.HasPersonTokens() {
		return t, requirementError(aauth.Requirement{Kind: aauth.RequirePersonToken}, "this route needs a person token first")
	}
	if err := s.setAudience(&t, c, rt.accessServer); err != nil {
		return t, err
	}
	t.Scopes, t.Account = s.wantedScopes(rt, c, t.Audience), c.Account
	if held := s.proposalOf(r); held != nil {
		t.Account = held.Account
	}
	return t, nil
}

func (s *Server) authTokenRequirement(ctx context.Context, t token.Resource) (aauth.Requirement, error) {
	minted, err := s.minter.Resource(ctx, t)
	if err != nil {
		return aauth.Requirement{}, err
	}
	return aauth.Requirement{Kind: aauth.RequireAuthToken, ResourceToken: minted.Raw}, nil
}

// requireToken sends the caller for a token (draft 11, Auth Token Required).
func (s *Server) requireToken(w http.ResponseWriter, r *http.Request, rt *route, c *Caller, visit bool) error {
	t, err := s.resourceTokenOf(r, rt, c)
	if err != nil {
		return err
	}
	if len(rt.operations) > 0 {
		if err := s.offerWorkingSet(r.Context(), &t, rt, c); err != nil {
			return err
		}
	}
	if visit {
		if t.Interaction, err = s.inviteVisit(r.Context(), rt.prerequisite, c); err != nil {
			return err
		}
	}
	requirement, err := s.authTokenRequirement(r.Context(), t)
	if err != nil {
		return err
	}
	if rt.deferred || s.proposalOf(r) != nil {
		return s.deferCall(w, r, c, kindDeferred, func(h *heldRecord) aauth.Deferred {
			if visit {
				h.Visits = append(h.Visits, t.Interaction.Code)
			}
			return aauth.Deferred{Requirement: requirement}
		})
	}
	why := s.tokenShortfall(rt, c)
	if why == "" && s.permission(r, rt, c) == notGranted {
		why = operationShortfall(c)
	}
	return requirementError(requirement, cmp.Or(why, "this route needs a further auth token"))
}

// setAudience sets a resource token's audience: the route's Access Server, or else
// the caller's Person Server. Either way that Person Server must be listed.
func (s *Server) setAudience(t *token.Resource, c *Caller, accessServer aauth.ServerID) error {
	// A draft 01 Access Server need not write ps. Its token's holder was checked on the way there.
	exempt := !accessServer.IsZero() && (c.Token.Auth != nil || s.cfg.lists().TrustAnyPersonServer)
	if c.PersonServer.IsZero() && !exempt {
		return aauth.ErrForbidden.Withf("this route needs a Person Server, and the caller's token names none")
	}
	t.Audience = cmp.Or(accessServer, c.PersonServer)
	return s.checkListed(aauth.ServerID{}, c.PersonServer)
}
