package flow

import (
	"cmp"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
)

// endAfter returns the end of consent that is given now for d. Zero is the longest allowed.
func (s *step) endAfter(d time.Duration) (time.Time, error) {
	longest := s.Store.MaxConsent()
	switch d = cmp.Or(d, longest); {
	case d == 0:
		return time.Time{}, nil
	case d < time.Second, longest > 0 && d > longest:
		return time.Time{}, aauth.ErrInvalidRequest.Withf("This server does not allow consent for that long. Choose a time from the list.")
	}
	return s.now.UTC().Truncate(time.Second).Add(d).Truncate(time.Second), nil
}

// consentEnds returns when the first thing ends that a token for the request rests on:
// the permits that it needs, those for the operations that it carries, and the consent
// behind the tokens that it is obtained with.
func (s *step) consentEnds(ops aauth.Operations) time.Time {
	r, snapshot := s.r, s.snapshot
	end := snapshot.Ends.Of(requiredPermits(r.Exchange)...)
	for _, parent := range []*consent.TokenRecord{snapshot.Presented, snapshot.Upstream} {
		if parent != nil {
			end = consent.Sooner(end, parent.ConsentEnds)
		}
	}
	if r.Document == nil || snapshot.Call != nil && snapshot.Call.ByPerson {
		return end
	}
	return consent.Sooner(end, snapshot.EndOfUse(r.Document, r.Exchange.Resource.Account, ops))
}
