package token

import (
	"context"
	"maps"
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
)

// MemoryRevocations is [Revocations] for a single process. It holds 100,000
// for each of 1,000 issuers. The zero value is ready to use.
type MemoryRevocations struct {
	Now func() time.Time // default: time.Now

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
	set := m.byIssuer[ref.Issuer]
	if set == nil {
		maps.DeleteFunc(m.byIssuer, func(_ aauth.ServerID, s *expiring.Set[string]) bool { return s.Sweep(now, false) == 0 })
		if len(m.byIssuer) >= maxRevokingIssuers {
			return aauth.ErrRateLimited.Withf("this server holds revocations from too many issuers")
		}
		if m.byIssuer == nil {
			m.byIssuer = map[aauth.ServerID]*expiring.Set[string]{}
		}
		set = new(expiring.Set[string])
		m.byIssuer[ref.Issuer] = set
	}
	if set.Add(ref.ID, ref.Expires.Add(MaxClockSkew), now, maxRevocationsPerIssuer) != nil {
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
