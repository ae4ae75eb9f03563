package token

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/expiring"
)

// A Ref names a token in a revocation.
type Ref struct {
	Issuer  aauth.ServerID `json:"iss"`
	ID      string         `json:"jti"`
	Expires time.Time      `json:"exp"`
}

// Revocations remembers revoked tokens by issuer and jti (draft 11, Revocation
// Request). It is safe for concurrent use.
type Revocations interface {
	// Revoke records a revocation until at least [MaxClockSkew] after the token
	// expires. Repeating one is no error. A store that is full returns
	// [aauth.ErrRateLimited], and never forgets a live entry to make room.
	Revoke(ctx context.Context, ref Ref) error
	// Revoked is called for every token of every request, so should answer
	// from memory. An error refuses the request with a 503.
	Revoked(ctx context.Context, issuer aauth.ServerID, id string) (bool, error)
}

const (
	maxRevocationsPerIssuer = 100_000
	maxRevokingIssuers      = 1000
	// Once the store is crowded, only those who hold little may add to it.
	crowdedAt, maxRevocationsWhenCrowded = 200_000, 100
)

// MemoryRevocations is [Revocations] for a single process. It holds up to
// 100,000 from an issuer. Those that are not Listed are 1,000 at most, and may
// have only 100 each once it holds 200,000. The zero value is ready to use.
type MemoryRevocations struct {
	// Listed issuers have room however many others there are.
	Listed []aauth.ServerID
	Now    func() time.Time // default: time.Now

	mu       sync.RWMutex
	byIssuer map[aauth.ServerID]*expiring.Set[string]
}

func (m *MemoryRevocations) now() time.Time {
	if m.Now != nil {
		return m.Now()
	}
	return time.Now()
}

// Revoke implements [Revocations].
func (m *MemoryRevocations) Revoke(_ context.Context, ref Ref) error {
	now := m.now()
	m.mu.Lock()
	defer m.mu.Unlock()
	total, limit, listed := 0, maxRevocationsPerIssuer, slices.Contains(m.Listed, ref.Issuer)
	maps.DeleteFunc(m.byIssuer, func(_ aauth.ServerID, s *expiring.Set[string]) bool {
		n := s.Sweep(now, false)
		total += n
		return n == 0
	})
	if !listed && total >= crowdedAt {
		limit = maxRevocationsWhenCrowded
	}
	set := m.byIssuer[ref.Issuer]
	if set == nil {
		if !listed && len(m.byIssuer) >= maxRevokingIssuers {
			return aauth.ErrRateLimited.Withf("this server holds revocations from too many issuers")
		}
		if m.byIssuer == nil {
			m.byIssuer = map[aauth.ServerID]*expiring.Set[string]{}
		}
		set = new(expiring.Set[string])
		m.byIssuer[ref.Issuer] = set
	}
	if set.Add(ref.ID, ref.Expires.Add(MaxClockSkew), now, limit) != nil {
		return aauth.ErrRateLimited.Withf("this server holds too many revocations from %s", ref.Issuer)
	}
	return nil
}

// Revoked implements [Revocations].
func (m *MemoryRevocations) Revoked(_ context.Context, issuer aauth.ServerID, id string) (bool, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	set := m.byIssuer[issuer]
	return set != nil && set.Has(id, m.now()), nil
}
