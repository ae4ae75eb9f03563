package flow

import (
	"context"
	"errors"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// deliver passes an Access Server's token on to the agent (draft 11, Auth Token
// Delivery), and records what it holds. If it holds something that no page has
// named for this agent, the token stays here until the person has been asked.
func (s *step) deliver(ctx context.Context, t *token.Auth) error {
	r := s.r
	added := slices.DeleteFunc(consent.PermitsIn(t), func(p consent.Permit) bool { return slices.Contains(s.snapshot.Permits, p) })
	unconsented, err := s.unconsented(ctx, t, added)
	if err != nil {
		return err
	}
	unshown, err := s.unshownOperations(t)
	if err != nil {
		return err
	}
	if unconsented = append(unconsented, unshown...); len(unconsented) > 0 {
		r.Federation = pending.Federation{Token: t.Raw}
		return s.ask(unconsented)
	}
	ends := consent.Ends{}
	for _, p := range added {
		ends[p] = s.snapshot.EndOfImplied(p, t.Account)
	}
	// Draft 11, Auth Token Structure, bounds the token by the one that we presented, and
	// so by the permit to act. Nothing tells the Access Server of any other end.
	consentEnds := consent.Sooner(s.consentEnds(slices.Concat(t.Operations, t.PerCall)), s.snapshot.Ends.Of(consent.PermitsIn(t)...), ends.Of(added...))
	if consent.Ended(consentEnds, time.Now()) {
		return aauth.ErrExpired.Withf("the person's consent ended while the Access Server decided; start again")
	}
	if len(added) > 0 {
		s.change.Permit(consent.Grant{Binding: r.Binding, Resource: r.Resource, Via: r.Via(), Mission: r.Mission, Permits: added, Ends: ends}, s.Store.MaxConsent())
	}
	r.Federation.Token = ""
	return s.issue(t, consentEnds)
}

// unconsented returns those of the permits that the Access Server may have granted
// from a memory that does not hold for this request.
//
// It is trusted to ask about each agent, or its operator to have chosen not to.
// But it does not hear what the person revokes here, cannot see which agent began
// a chain, and need not tell missions apart. And it may keep a claim that was
// sent for one agent, and write it into another's token.
func (s *step) unconsented(ctx context.Context, t *token.Auth, permits consent.Permits) (consent.Permits, error) {
	r := s.r
	permits = slices.DeleteFunc(slices.Clone(permits), func(p consent.Permit) bool {
		return s.snapshot.Permits.Imply(p, t.Account) || r.ShownByAccessServer != nil && (p.Kind == consent.FederatedClaim || r.ShownByAccessServer.Has(p.Name))
	})
	if len(permits) == 0 || r.Mission != "" || !r.Via().IsZero() {
		return permits, nil
	}
	if withdrawn, err := s.Store.EverRevoked(ctx, s.snapshot.Binding, r.Resource); withdrawn || err != nil {
		return permits, err
	}
	return slices.DeleteFunc(permits, func(p consent.Permit) bool {
		return p.Kind != consent.FederatedClaim || consent.ClaimIn(t, p.Name) != consent.Claims(s.snapshot.Person, p.Name).String(p.Name)
	}), nil
}

// resumeDelivery goes on with a token that has waited for the person.
func (s *step) resumeDelivery(ctx context.Context) error {
	r := s.r
	t, err := s.Tokens.Delivery(ctx, r.Exchange, s.Subjects.Of(r.Person, r.Resource), r.Federation.Token)
	switch {
	case errors.Is(err, aauth.ErrUnavailable):
		return err
	case err != nil:
		return aauth.ErrExpired.Withf("the Access Server's token lapsed while the person decided; their consent is remembered, so start again").Because(err)
	}
	return s.deliver(ctx, t)
}
