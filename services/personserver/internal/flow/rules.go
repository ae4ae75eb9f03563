package flow

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// MaxNameLength bounds a scope, an account, a tool or an action, in bytes.
const MaxNameLength = 320

// IsName reports whether s is short and printable enough to be one.
func IsName(s string) bool {
	return len(s) <= MaxNameLength && !strings.ContainsFunc(s, unicode.IsControl)
}

// validate makes the checks whose answer cannot change while a request waits. Every
// other rule belongs in [step.enforce].
func (f *Flow) validate(ctx context.Context, r *pending.Request) error {
	if err := r.Hints.Validate(); err != nil {
		return err
	}
	// A provider tells only the server that a token names of its revocation. An
	// intermediary is exempt: it serves the people of many.
	if x := r.Exchange; x.Upstream == nil && (x.Agent.PersonServer != x.PersonServer || x.Holder().PersonServer != x.PersonServer) {
		return aauth.ErrInvalidRequest.Withf("the agent token's ps must be this server, %s", x.PersonServer) // draft 11, Agent Governance
	}
	t := r.Exchange.Resource
	if t == nil {
		return nil
	}
	if !IsName(t.Account) || slices.ContainsFunc(t.Scopes, func(scope string) bool { return !IsName(scope) }) {
		return aauth.ErrInvalidResourceToken.Withf("resource_token: its account and each scope may have %d printable bytes", MaxNameLength)
	}
	for _, scope := range t.Scopes { // draft 11, Scopes
		if consent.IsUnsupportedScope(scope) && f.Describe(ctx, t.Issuer, aauth.Resource).ScopeDescriptions[scope] == "" {
			return aauth.ErrInvalidResourceToken.Withf("resource_token: the scope %q is in neither this server's scopes_supported nor the resource's scope_descriptions", scope)
		}
	}
	if r.NeedsResourceVisit() { // draft 11, Resource-Initiated Interaction
		if err := f.Discovery.AdmitDestination(ctx, t.Interaction.URL); err != nil {
			return aauth.ErrInvalidResourceToken.Withf("resource_token: a person cannot be sent to its interaction URL").Because(err)
		}
	}
	return nil
}

// enforce holds the request against our lists and records, and settles whose it is. It runs
// at every step, since any of them may have changed while the request waited.
func (s *step) enforce(ctx context.Context) error {
	r, b := s.r, s.snapshot.Binding
	if err := s.checkParties(s.Trust, r, b); err != nil {
		return err
	}
	r.ForOwnResource = r.Kind == pending.AuthToken && r.AccessServer().IsZero() && slices.Contains(s.OwnResources, r.Resource)
	if t := r.Exchange.Resource; t != nil && !t.Document.IsZero() && r.Document == nil {
		return aauth.ErrExpired.Withf("an earlier release took the request without its R3 document; start again")
	}
	if err := s.checkPaused(); err != nil {
		return err
	}
	if err := s.checkUpstream(); err != nil {
		return err
	}
	if r.Binding != "" && (b == nil || b.ID != r.Binding) {
		return aauth.ErrRevoked.Withf("the agent's binding to the person was revoked")
	}
	if err := s.checkMission(); err != nil {
		return err
	}
	if err := s.checkPresented(); err != nil {
		return err
	}
	if r.Version > 0 {
		if err := s.Tokens.Recheck(ctx, r.Exchange); err != nil {
			return err
		}
	}
	if b == nil {
		return nil
	}
	if r.Person != "" && r.Person != b.Person { // draft 11, Agent-Person Binding
		return aauth.ErrDenied.Withf("the agent now belongs to another person")
	}
	r.Binding, r.Person = b.ID, b.Person
	switch {
	case s.snapshot.Person.Disabled:
		return aauth.ErrDenied.Withf("the person's account is disabled")
	case b.MissionsOnly && r.Mission == "" && r.Kind != pending.MissionProposal:
		return aauth.ErrDenied.Withf("the person lets this agent act only under a mission")
	}
	return nil
}

// checkPaused comes before the checks of tokens, which a pause has revoked, so that the
// refusal names the cause. An intermediary gets the code that it knows to give up on.
func (s *step) checkPaused() error {
	switch b := s.snapshot.Binding; {
	case b == nil || !b.Paused():
		return nil
	case s.r.Exchange.Upstream != nil && s.r.Version == 0:
		return consent.Paused(aauth.ErrRevokedUpstreamToken)
	}
	return consent.Paused(aauth.ErrDenied)
}

// Explain names a pause as the cause, if that is why one of a request's tokens failed
// verification as revoked. Any other error comes back as it is.
func (f *Flow) Explain(ctx context.Context, refusal error, presented, upstream string) error {
	code, raw := aauth.ErrRevokedPresentedToken, presented
	if !errors.Is(refusal, code) {
		code, raw = aauth.ErrRevokedUpstreamToken, upstream
	}
	if !errors.Is(refusal, code) {
		return refusal
	}
	t, err := token.Decode(raw) // only an authentic token is found to be revoked
	if err != nil {
		return refusal
	}
	issuer, err := aauth.ParseServerID(t.Claims.String("iss"))
	if err != nil {
		return refusal
	}
	if paused, err := f.Store.HeldByPaused(ctx, token.Ref{Issuer: issuer, ID: t.Claims.String("jti")}); err != nil || !paused {
		return refusal
	}
	return consent.Paused(code)
}

// isRevoked counts a token that has outlasted its consent, and is about to be revoked.
func (s *step) isRevoked(record *consent.TokenRecord, t *token.Identity) bool {
	return record.Revoked || consent.Ended(record.ConsentEnds, s.now) && t.Expires.After(record.ConsentEnds)
}

// checkUpstream makes steps 2 and 4 of draft 11, Upstream Token Verification.
// A token that we have on record was issued by us, or by an Access Server at our
// request, and the record names the agent that the chain began with.
func (s *step) checkUpstream() error {
	r, upstream := s.r, s.snapshot.Upstream
	switch {
	case r.Exchange.Upstream == nil:
		return nil
	case upstream == nil || s.snapshot.Binding == nil:
		return aauth.ErrInvalidUpstreamToken.Withf("upstream_token: this Person Server neither issued nor obtained it")
	case s.isRevoked(upstream, r.Exchange.Upstream) || s.snapshot.Binding.Revoked:
		return s.revoked(aauth.ErrRevokedUpstreamToken, "the upstream token")
	case r.Exchange.Presented != nil && r.Mission != upstream.Mission:
		return aauth.ErrInvalidUpstreamToken.Withf("upstream_token: its mission is not the resource token's")
	}
	r.Mission = upstream.Mission
	return nil
}

// checkPresented requires the presented token to have come from this same
// binding and chain, so that it names the person that the request is for.
func (s *step) checkPresented() error {
	switch presented, b := s.snapshot.Presented, s.snapshot.Binding; {
	case s.r.Exchange.Presented == nil:
		return nil
	case presented != nil && s.isRevoked(presented, s.r.Exchange.Presented):
		return s.revoked(aauth.ErrRevokedPresentedToken, "the presented token")
	case presented == nil || b == nil || presented.Binding != b.ID || presented.Via != s.r.Via():
		return aauth.ErrInvalidPresentedToken.Withf("presented_token: it was not issued to this agent for this person")
	}
	return nil
}

// revoked has one code for a new request and another for one that has waited
// (draft 11, Presenting a Revoked Token).
func (s *step) revoked(code aauth.Code, what string) error {
	if s.r.Version > 0 {
		code = aauth.ErrRevoked
	}
	return code.Withf("%s was revoked", what)
}

// checkMission follows draft 11, Mission Endpoint Errors and Mission Status Errors.
func (s *step) checkMission() error {
	m := s.snapshot.Mission
	switch {
	case s.r.Mission == "":
		return nil
	case m == nil:
		return aauth.ErrMissionNotFound.Withf("this agent has no such mission")
	case m.Termination(s.now) != "":
		return consent.Terminated(m.Termination(s.now))
	case s.r.Hints.Capabilities == nil: // draft 11, Auth Token Request
		s.r.Hints.Capabilities = m.Capabilities
	}
	return nil
}

// checkResources limits the resources at which one agent is known (draft 11,
// Person Token Endpoint).
func (s *step) checkResources(ctx context.Context, resources ...aauth.ServerID) error {
	n, err := s.Store.CountResources(ctx, s.r.Binding, resources)
	if err == nil && n > s.MaxResources {
		return aauth.ErrRateLimited.Withf("an agent may be granted at most %d resources; its person can revoke some", s.MaxResources)
	}
	return err
}
