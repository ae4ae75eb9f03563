package resource

import (
	"fmt"
	"net/http"
	"slices"

	"aauth.example/stack/lib/aauth"
)

// Authorize returns the third layer of [Server.Require]. It answers 403 to a
// caller who does not meet the rules.
func (s *Server) Authorize(rules ...Rule) func(http.Handler) http.Handler {
	return s.middleware(rules, s.enforceRules)
}

func (s *Server) enforceRules(_ http.ResponseWriter, r *http.Request, rt *route, c *Caller) (*Caller, error) {
	if c == nil {
		return nil, errNotVerified
	}
	if why := s.tokenShortfall(rt, c); why != "" {
		return nil, aauth.ErrForbidden.Withf("%s", why)
	}
	if err := rt.checkMemberships(c); err != nil {
		return nil, err
	}
	if err := s.enforceOperation(r, rt, c); err != nil {
		return nil, err
	}
	if rt.session != nil && c.sessionPage != rt.session.page {
		return nil, aauth.ErrForbidden.Withf("this route needs a session")
	}
	visit, err := s.needsVisit(r.Context(), rt, c)
	if visit {
		return nil, aauth.ErrForbidden.Withf("the person must first visit %s", s.cfg.Issuer.URL(rt.prerequisite.page))
	}
	return c, err
}

func (r *route) checkMemberships(c *Caller) error {
	for _, m := range r.memberships {
		if m.issuer != nil && *m.issuer != c.Issuer {
			return aauth.ErrForbidden.Withf("this route needs %s from %s", m.claim, m.issuer)
		}
		if !slices.Contains(c.memberOf(m.claim), m.name) {
			return aauth.ErrForbidden.Withf("this route needs %q among the token's %s", m.name, m.claim)
		}
	}
	return nil
}

// tokenShortfall says how the caller's token falls short of the route, or "".
func (s *Server) tokenShortfall(rt *route, c *Caller) string {
	switch {
	case rt.agent && c.Token.Agent == nil:
		return "this route needs an agent token"
	case c.Level < rt.level && rt.level == Authorized:
		return "this route needs an auth token"
	case c.Level < rt.level:
		return fmt.Sprintf("this route needs a caller who is %v, not %v", rt.level, c.Level)
	case rt.fourParty && (c.Token.Auth.IssuedAs != aauth.AccessServer || c.Issuer != rt.accessServer):
		return "this route needs an auth token from the Access Server " + rt.accessServer.String()
	case !rt.fourParty && rt.needsPerson() && c.Token.Auth != nil && c.Token.Auth.IssuedAs != aauth.PersonServer:
		return "this route needs a token from a Person Server"
	case rt.person && c.UserKey == "":
		return "this route needs a token that names a person"
	case !c.Scopes.Has(rt.scopes...):
		return fmt.Sprintf("this route needs the scope %q", aauth.Scopes(rt.scopes))
	}
	return ""
}

func (c *Caller) memberOf(claim string) []string {
	if claim == claimRoles {
		return c.Roles
	}
	return c.Groups
}
