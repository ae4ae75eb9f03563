package resource

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
)

// The bounds on what callers can have in a [Store]. Anyone can be many
// strangers, so they share one bound, which leaves room for everyone else.
const (
	MaxRecordsPerOwner = 200
	MaxBytesPerOwner   = 16 << 20
	MaxStrangerBytes   = 32 << 20
)

// A Record is a held call, its result, an interaction, a session or an R3 document.
// Only the [Server] reads its Data, which can hold a request's body and its response.
type Record struct {
	Key   string
	Owner string
	// Stranger says that the caller's token is from an issuer on no trust list.
	Stranger bool
	Data     []byte
	Expires  time.Time
	// Version counts the record's updates, from zero.
	Version int64
}

// A Store keeps the records behind [Deferred], [Session], [Prerequisite],
// [Operation] and [Server.Hold]. It is safe for concurrent use, and replicas share one.
// Package storetest checks an implementation.
type Store interface {
	// Create adds a record with a new Key. If two race to add one Key, they have the
	// same Data, and the second may fail. It returns
	// [aauth.ErrRateLimited] if the Owner already has about [MaxRecordsPerOwner]
	// records, or [MaxBytesPerOwner] of Data, that have not expired; and for a
	// Stranger, if all strangers have about [MaxStrangerBytes].
	Create(ctx context.Context, r Record) error
	// Get returns [aauth.ErrNotFound] for a key that is unknown. A record may
	// be forgotten once it has expired.
	Get(ctx context.Context, key string) (Record, error)
	// Update replaces a record's Data and Expires and adds one to its Version,
	// if the stored Version is still r.Version, and reports whether it did. Of
	// concurrent updates from one version, exactly one succeeds.
	Update(ctx context.Context, r Record) (bool, error)
}

const (
	maxMemoryStoreSize = 64 << 20
	// memoryReserve is further room, for owners who hold no more than smallOwner.
	memoryReserve = 16 << 20
	smallOwner    = 64 << 10
)

// MemoryStore is a [Store] for a single process. It takes new records up to 64 MiB,
// and then 16 MiB more from owners who hold at most 64 KiB each. The zero value is ready to use.
type MemoryStore struct {
	Now func() time.Time // default: time.Now

	mu                  sync.Mutex
	records             map[string]Record
	owned               map[string]usage
	size, strangersSize int
	lastSweep           time.Time
}

type usage struct{ records, size int }

func sizeOf(r Record) int { return len(r.Data) + 512 }

// count adds r to the totals, or with n of -1 takes it away.
func (m *MemoryStore) count(r Record, n int) {
	size, owned := n*sizeOf(r), m.owned[r.Owner]
	owned.records += n
	owned.size += size
	if owned.records == 0 {
		delete(m.owned, r.Owner)
	} else {
		m.owned[r.Owner] = owned
	}
	m.size += size
	if r.Stranger {
		m.strangersSize += size
	}
}

// Create implements [Store].
func (m *MemoryStore) Create(_ context.Context, r Record) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.sweep()
	owned, room := m.owned[r.Owner], maxMemoryStoreSize
	if owned.size+sizeOf(r) <= smallOwner {
		room += memoryReserve
	}
	if owned.records >= MaxRecordsPerOwner || owned.size >= MaxBytesPerOwner ||
		r.Stranger && m.strangersSize >= MaxStrangerBytes || m.size+sizeOf(r) > room {
		return aauth.ErrRateLimited.Withf("too many calls are waiting; let some finish first")
	}
	if _, taken := m.records[r.Key]; taken {
		return errors.New("resource: the store already has a record with that key")
	}
	m.records[r.Key] = r
	m.count(r, 1)
	return nil
}

func (m *MemoryStore) sweep() {
	now := time.Now()
	if m.Now != nil {
		now = m.Now()
	}
	if m.records == nil {
		m.records, m.owned = map[string]Record{}, map[string]usage{}
	}
	if now.Sub(m.lastSweep) < time.Second {
		return
	}
	m.lastSweep = now
	maps.DeleteFunc(m.records, func(_ string, r Record) bool {
		if now.Before(r.Expires) {
			return false
		}
		m.count(r, -1)
		return true
	})
}

// Get implements [Store].
func (m *MemoryStore) Get(_ context.Context, key string) (Record, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	r, ok := m.records[key]
	if !ok {
		return Record{}, aauth.ErrNotFound
	}
	return r, nil
}

// Update implements [Store].
func (m *MemoryStore) Update(_ context.Context, r Record) (bool, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	stored, ok := m.records[r.Key]
	if !ok || stored.Version != r.Version {
		return false, nil
	}
	m.count(stored, -1)
	stored.Data, stored.Expires, stored.Version = r.Data, r.Expires, r.Version+1
	m.records[r.Key] = stored
	m.count(stored, 1)
	return true, nil
}
