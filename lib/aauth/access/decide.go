package access

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

const (
	policyTimeout = 10 * time.Second
	maxQuestions  = 5  // draft 11, Clarification Limits
	maxRounds     = 16 // of requirements in one request
)

// advance takes whatever step a call from the Person Server makes possible.
// change describes what the call itself has changed in p, if anything. It
// returns nil if p is now fit for [Server.answer].
func (s *Server) advance(ctx context.Context, c *call, p *pending, change Change) error {
	if p.State == Closed {
		return s.mayRepeat(ctx, c, p)
	}
	if p.State == Denied {
		p.State, p.Result.Key = Closed, c.key
		return p.commit(ctx, s.cfg.Store, Change{})
	}
	err := s.recheck(ctx, p)
	if e := aauth.AsError(err); err != nil && e.Status < 500 {
		return s.refuse(ctx, c, p, e)
	}
	if err != nil || p.State != Deciding {
		return err
	}
	return s.decide(ctx, c, p, change)
}

// mayRepeat lets a result be given again only to the key that collected it, and
// a token only while it holds.
func (s *Server) mayRepeat(ctx context.Context, c *call, p *pending) error {
	r := p.Result
	if c.key == "" || c.key != r.Key || r.Token != "" && !s.cfg.Now().Before(r.Ref.Expires) {
		return errGone()
	}
	if r.Token == "" {
		return nil
	}
	if e := delisted(s.cfg.Trusts, p.Exchange); e != nil {
		return e
	}
	revoked, err := s.cfg.Store.Revoked(ctx, r.Ref.Issuer, r.Ref.ID)
	if revoked {
		return errTokenRevoked()
	}
	return err
}

// recheck reports why a request can no longer be granted (draft 11, Polling
// Error Codes).
func (s *Server) recheck(ctx context.Context, p *pending) error {
	x := p.Exchange
	err := s.tokens.Recheck(ctx, x)
	switch expired := p.expired(s.cfg.Now()); {
	case errors.Is(err, aauth.ErrRevoked):
		return err
	case p.State == Revoked: // and this replica has yet to hear which
		return errRevoked()
	case expired && p.State == Interacting:
		return errAbandoned()
	case err != nil:
		return err
	case expired:
		return aauth.ErrExpired.Withf("the request timed out; start again")
	}
	if e := delisted(s.cfg.Trusts, x); e != nil {
		return e
	}
	return nil
}

func errAbandoned() *aauth.Error {
	return aauth.ErrAbandoned.Withf("the person opened the request and did not decide it")
}

func errTokenRevoked() *aauth.Error { return aauth.ErrRevoked.Withf("the auth token was revoked") }

func errRevoked() *aauth.Error {
	return aauth.ErrRevoked.Withf("a token or a consent that the request depends on was revoked")
}

// decide asks the policy about a request that is Deciding, and commits the answer.
func (s *Server) decide(ctx context.Context, c *call, p *pending, change Change) error {
	if p.applyDefaultScope() { // an update that drops its scope may so ask for more
		p.Consent, p.Approval, p.Payment = nil, nil, nil
	}
	d, err := s.askPolicy(ctx, p)
	if err == nil {
		p.notes = d.notes
		d, err = s.checkDecision(p, d)
	}
	// The lists may have changed while the policy decided.
	switch unlisted := delisted(s.cfg.Trusts, p.Exchange); {
	case unlisted != nil:
		return s.refuse(ctx, c, p, unlisted)
	case err != nil:
		if change.Event != "" { // keep it for the next poll
			if err := p.commit(ctx, s.cfg.Store, change); err != nil {
				return err
			}
		}
		return aauth.ErrUnavailable.Withf("the policy cannot decide now; try again").Because(err)
	case d.allow:
		return s.issue(ctx, c, p, d)
	case d.wait == "":
		return s.refuse(ctx, c, p, aauth.ErrDenied.Withf("%s", cmp.Or(d.reason, "the Access Server's policy denies the request")))
	}
	s.setRequirement(p, d)
	p.notes = nil // they are for an ending
	change.Limit = s.cfg.MaxPendingPerAgent
	return p.commit(ctx, s.cfg.Store, change)
}

func (s *Server) askPolicy(ctx context.Context, p *pending) (Decision, error) {
	if p.Subject == "" {
		// Draft 01, Claims Required: the person is named by a push.
		return NeedsClaims("sub"), nil
	}
	ctx, cancel := context.WithTimeout(ctx, policyTimeout)
	defer cancel()
	req := p.Request
	return s.cfg.Policy.Decide(ctx, &req)
}

// checkDecision holds a decision to the protocol. An error is a fault in the policy.
func (s *Server) checkDecision(p *pending, d Decision) (Decision, error) {
	asked := p.Exchange.Resource.Scopes
	switch {
	case p.Document == nil && !p.Exchange.Resource.Document.IsZero():
		// A release that knows no documents has rewritten the stored request.
		return Deny("the request has lost its document; start again"), nil
	case d.allow && p.UsesDefaultScope() && !d.scopes.Has(asked...):
		// A token with no scope cannot say that only a part was granted.
		return Deny("the request names no scope, and not all of the default is granted: " + asked.String()), nil
	case d.allow && len(asked) > 0 && len(asked.Intersect(d.scopes)) == 0:
		return Deny("none of the requested scopes is granted"), nil
	case d.allow:
		return d.drawnFrom(p.Document), nil
	case d.wait != "" && p.Rounds >= maxRounds:
		return Deny("the request went through too many requirements"), nil
	case d.wait == AwaitingClaims && p.Subject != "":
		// Draft 11, Claims Required: sub is never a requested claim.
		names := slices.DeleteFunc(slices.Clone(d.names), token.IsProtocolClaim)
		if len(names) == 0 {
			return d, errors.New("NeedsClaims names no claim that can be pushed")
		}
		if d.names = slices.DeleteFunc(slices.Clone(names), func(n string) bool { return slices.Contains(p.AskedClaims, n) }); len(d.names) == 0 {
			return Deny("the Person Server did not provide usable claims: " + strings.Join(names, ", ")), nil
		}
	case d.wait == AwaitingClarification && len(p.Conversation) >= maxQuestions:
		return Deny("the answers did not settle the Access Server's questions"), nil
	case d.wait == AwaitingClarification && strings.TrimSpace(d.question.Question) == "":
		return d, errors.New("NeedsClarification has no question")
	case d.wait == AwaitingPayment && len(d.payment.Challenges) == 0 && d.payment.X402 == "":
		return d, errors.New("NeedsPayment does not say how to pay")
	case d.wait == AwaitingInteraction:
		if err := cmp.Or(aauth.Interaction{URL: d.page, Code: "0"}.Validate(), s.cfg.Discovery.AdmitURL(d.page)); err != nil {
			return d, fmt.Errorf("NeedsInteraction: %w", err)
		}
	}
	return d, nil
}

// setRequirement is the transition from Deciding to an awaiting state.
func (s *Server) setRequirement(p *pending, d Decision) {
	lifetime := s.cfg.PendingLifetime
	switch d.wait {
	case AwaitingClaims:
		p.Demand = aauth.Deferred{Requirement: aauth.Requirement{Kind: aauth.RequireClaims}, RequiredClaims: d.names}
	case AwaitingClarification:
		p.Demand = aauth.Deferred{Requirement: aauth.Requirement{Kind: aauth.RequireClarification}, Clarification: d.question}
		if d.question.Timeout > 0 {
			lifetime = min(lifetime, time.Duration(d.question.Timeout)*time.Second)
		}
	case AwaitingPayment:
		p.Demand, p.Payment = aauth.Deferred{Payment: &d.payment}, nil
	case AwaitingApproval:
		p.Demand, p.Approval = aauth.Deferred{Requirement: aauth.Requirement{Kind: aauth.RequireApproval}}, nil
	case AwaitingInteraction:
		interaction := aauth.Interaction{URL: d.page, Code: aauth.NewInteractionCode().String()}
		p.Demand, p.Consent = aauth.Deferred{Requirement: aauth.Requirement{Kind: aauth.RequireInteraction, Interaction: interaction}}, nil
	}
	p.State, p.Rounds, p.Expires = d.wait, p.Rounds+1, time.Time{}
	p.extend(s.cfg.Now().Add(lifetime))
}

// issue mints the token, then spends the request and records the token in one
// commit. A token whose commit fails is never seen.
func (s *Server) issue(ctx context.Context, c *call, p *pending, d Decision) error {
	now, x := s.cfg.Now(), p.Exchange
	grant := x.Grant(token.Grant{
		As: aauth.AccessServer, Subject: p.Subject, Scopes: d.scopes, Claims: d.claims, Operations: d.operations, PerCall: d.perCall,
	})
	if p.UsesDefaultScope() {
		grant.Scopes = nil // drafts 01 and 11, Scopes: no broader than the resource token's
	}
	if limit := now.Add(s.cfg.TokenLifetime); limit.Before(grant.Expires) {
		grant.Expires = limit
	}
	auth, err := s.minter.Auth(ctx, grant)
	if errors.Is(err, aauth.ErrExpired) {
		return s.refuse(ctx, c, p, aauth.AsError(err))
	} else if err != nil {
		return err
	}
	issued := &Issued{
		Ref: auth.Ref(), Resource: auth.Audience, RestsOn: byPersonServer(&auth.Identity), Operations: auth.Operations, PerCall: auth.PerCall,
	}
	if x.Presented != nil {
		issued.RestsOn = append(issued.RestsOn, passedOn(x.PersonServer, x.Presented)...)
	}
	for _, basis := range d.bases {
		issued.RestsOn = append(issued.RestsOn, Basis(s.cfg.Issuer, basis, now))
	}
	p.State, p.Result = Closed, result{Token: auth.Raw, Ref: auth.Ref(), Key: c.key}
	err = p.commit(ctx, s.cfg.Store, Change{Token: issued, Event: EventIssued, Actor: c.personServer.String(), Detail: auth.Scopes.String(), Notes: p.notes})
	if errors.Is(err, aauth.ErrRevoked) {
		return s.refuse(ctx, c, p, errRevoked())
	}
	return err
}

// refuse closes the request with an error for the caller.
func (s *Server) refuse(ctx context.Context, c *call, p *pending, e *aauth.Error) error {
	p.State, p.Result = Closed, result{Refusal: e.Code, Detail: e.Detail, Key: c.key}
	return p.commit(ctx, s.cfg.Store, Change{Event: EventRefused, Actor: c.personServer.String(), Detail: string(e.Code) + ": " + e.Detail, Notes: p.notes})
}
