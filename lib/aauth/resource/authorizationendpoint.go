package resource

import (
	"context"
	"net/http"
	"strings"
	"unicode"

	"aauth.example/stack/lib/aauth"
)

const maxAccountLength = 256

// serveAuthorization is the authorization endpoint (draft 11, Authorization
// Endpoint).
func (s *Server) serveAuthorization(w http.ResponseWriter, r *http.Request) {
	caller, err := s.verifySignature(w, r, &route{person: true}, nil)
	if err != nil {
		s.refuse(w, r, s.cfg.Drafts.Newest(), err)
		return
	}
	raw, err := s.resourceTokenFor(r, caller)
	if err != nil {
		s.refuse(w, r, caller.Draft, err)
		return
	}
	aauth.WriteJSON(w, http.StatusOK, aauth.TokenResponse{ResourceToken: raw})
}

func (s *Server) resourceTokenFor(r *http.Request, c *Caller) (string, error) {
	if err := c.proof.Conform(c.Draft); err != nil {
		return "", err
	}
	if c.Draft.HasPersonTokens() && c.Token.Person == nil {
		return "", requirementError(aauth.Requirement{Kind: aauth.RequirePersonToken}, "the authorization endpoint needs a person token")
	}
	req, err := aauth.ReadRequest[aauth.AuthorizationRequest](r)
	if err != nil {
		return "", err
	}
	t, _ := c.Token.ResourceToken()
	if t.Scopes, err = aauth.ParseScopes(req.Scope); err != nil {
		return "", aauth.ErrInvalidScope.Withf("%v", err)
	}
	operations, err := s.requestedOperations(req.Operations, c)
	if err != nil {
		return "", err
	}
	if len(t.Scopes)+len(operations) == 0 {
		return "", aauth.ErrInvalidRequest.Withf("scope is missing")
	}
	accessServer, err := s.catalogue.granter(t.Scopes, operations, s.cfg.Metadata.ScopeDescriptions)
	if err != nil {
		return "", err
	}
	if err := s.setAudience(&t, c, accessServer); err != nil {
		return "", err
	}
	if t.Account = req.Account; t.Account != "" {
		if err := s.checkAccount(r, c, t.Account); err != nil {
			return "", err
		}
	}
	if len(operations) > 0 {
		if err := s.offerRequested(r.Context(), &t, c, operations); err != nil {
			return "", err
		}
	}
	minted, err := s.minter.Resource(r.Context(), t)
	if err != nil {
		return "", err
	}
	return minted.Raw, nil
}

// requestedOperations checks r3_operations (R3, Authorization Endpoint Extensions).
func (s *Server) requestedOperations(requested *aauth.Operations, c *Caller) (aauth.Operations, error) {
	switch {
	case requested == nil:
		return nil, nil
	case !c.Draft.HasOperations():
		return nil, aauth.ErrInvalidRequest.Withf("draft %v does not have r3_operations", c.Draft)
	case len(*requested) == 0:
		return nil, aauth.ErrInvalidRequest.Withf("r3_operations lists no operation")
	case s.api((*requested)[0].Vocabulary) == nil:
		return nil, aauth.ErrInvalidRequest.Withf("this resource has no operations of the vocabulary %s", (*requested)[0].Vocabulary)
	}
	return *requested, nil
}

// checkAccount applies draft 11, Account Binding.
func (s *Server) checkAccount(r *http.Request, c *Caller, account string) error {
	if len(account) > maxAccountLength || strings.ContainsFunc(account, unicode.IsControl) {
		return aauth.ErrInvalidRequest.Withf("account must be at most %d printable characters", maxAccountLength)
	}
	if c.UserKey == "" {
		return aauth.ErrInvalidAccount.Withf("an account can be named only with a token that names a person")
	}
	holds, err := s.holdsAccount(r.Context(), c, account)
	if err == nil && !holds {
		return aauth.ErrInvalidAccount.Withf("the person holds no such account here")
	}
	return err
}

func (s *Server) holdsAccount(ctx context.Context, c *Caller, account string) (bool, error) {
	if c.UserKey == "" || s.cfg.HoldsAccount == nil {
		return false, nil
	}
	return s.cfg.HoldsAccount(ctx, c, account)
}
