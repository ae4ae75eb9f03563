package httpsig

import (
	"context"
	"crypto/sha256"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/expiring"
)

// A ReplayStore remembers signatures while they are fresh (draft 11, Freshness
// and Replay). It is safe for concurrent use, and replicas share one.
type ReplayStore interface {
	// FirstUse records id until the given time, and reports whether it was
	// new. Of concurrent calls with one id, exactly one gets true. An error
	// refuses the request with a 503.
	FirstUse(ctx context.Context, id [sha256.Size]byte, until time.Time) (bool, error)
}

func checkReplay(ctx context.Context, store ReplayStore, base []byte, sig *signature, window time.Duration, now func() time.Time) error {
	// Anyone can turn an ECDSA signature (r, s) into another valid one,
	// (r, -s), so only the first half identifies it.
	id := sha256.Sum256(append(base, sig.value[:len(sig.value)/2]...))
	until := sig.created.Add(window + time.Second)
	switch first, err := store.FirstUse(ctx, id, until); {
	case err != nil:
		return aauth.ErrUnavailable.Withf("replays cannot be checked now").Because(err)
	case !first:
		return malformed("the signature has been used before")
	case !now().Before(until):
		// A body can be sent so slowly that the store forgets an earlier use.
		return malformed("the signature became more than %v old while the request arrived", window)
	}
	return nil
}

const maxRememberedSignatures = 500_000

// MemoryReplayStore is a [ReplayStore] for a single process. While it holds
// 500,000 fresh signatures it refuses more. The zero value is ready to use.
type MemoryReplayStore struct {
	Now func() time.Time // default: time.Now

	mu   sync.Mutex
	seen expiring.Set[[sha256.Size]byte]
}

// FirstUse implements [ReplayStore].
func (m *MemoryReplayStore) FirstUse(_ context.Context, id [sha256.Size]byte, until time.Time) (bool, error) {
	now := time.Now()
	if m.Now != nil {
		now = m.Now()
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.seen.Has(id, now) {
		return false, nil
	}
	err := m.seen.Add(id, until, now, maxRememberedSignatures)
	return err == nil, err
}
