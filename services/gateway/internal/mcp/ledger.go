package mcp

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	// Lifetime is how long a session or a task can be used.
	Lifetime = 7 * 24 * time.Hour

	rememberedFacts = 16384
	// strangerAllowances is how many of the store's allowances all callers who name no person share.
	strangerAllowances = 64
)

// A Ledger keeps the few facts about sessions and tasks that no token carries, for all replicas. A fact is written
// once and never changes, so each replica reads it once.
type Ledger struct {
	store resource.Store
	known *lru.Cache[string, string]
}

// NewLedger returns a ledger in one resource's store.
func NewLedger(store resource.Store) *Ledger {
	known, _ := lru.New[string, string](rememberedFacts) // it refuses only a size below 1
	return &Ledger{store, known}
}

// factKey is a stored format.
func factKey(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return "mcp-" + base64.RawURLEncoding.EncodeToString(sum[:])
}

// get returns "" for a fact that has not been written.
func (l *Ledger) get(ctx context.Context, key string) (string, error) {
	if value, ok := l.known.Get(key); ok {
		return value, nil
	}
	record, err := l.store.Get(ctx, key)
	if errors.Is(err, aauth.ErrNotFound) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	l.known.Add(key, string(record.Data))
	return string(record.Data), nil
}

// ownerOf returns whose allowance a fact uses up, which is never that for a caller's held calls. Anyone can be any
// number of agents, so without a person there is one bound for all.
func ownerOf(c *resource.Caller, key string) string {
	if c.UserKey != "" {
		return key
	}
	return fmt.Sprint("mcp strangers ", sha256.Sum256([]byte(key))[0]%strangerAllowances)
}

// settle writes a fact for c unless it has been written, and returns the value that stands. The error is
// [aauth.ErrRateLimited] if there is no room.
func (l *Ledger) settle(ctx context.Context, c *resource.Caller, key, value string) (string, error) {
	if earlier, err := l.get(ctx, key); earlier != "" || err != nil {
		return earlier, err
	}
	err := l.store.Create(ctx, resource.Record{Key: key, Owner: ownerOf(c, key), Data: []byte(value), Expires: time.Now().Add(Lifetime)})
	if err == nil {
		l.known.Add(key, value)
		return value, nil
	}
	if winner, _ := l.get(ctx, key); winner != "" {
		return winner, nil
	}
	return "", err
}

func taskKey(c *resource.Caller, s *Session, id string) string {
	return factKey("task", c.Thumbprint, c.UserKey, s.name, id)
}

// Task returns the tool with which the caller began a task, or "" if the task is not the caller's.
func (l *Ledger) Task(ctx context.Context, c *resource.Caller, s *Session, id string) (tool string, err error) {
	if c == nil || c.UserKey == "" {
		return "", nil
	}
	return l.get(ctx, taskKey(c, s, id))
}
