package resource

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
)

const (
	// waitLimit is how long a held call or an interaction waits.
	waitLimit = 10 * time.Minute
	// afterlife is how long an ended one is kept, to say how it ended.
	afterlife = 10 * time.Minute
)

// stored is a [Record] with its Data decoded. The JSON of each T is a stored
// format: add to it, and never change it.
type stored[T any] struct {
	Record
	value T
}

// create stores r with value as its Data.
func create[T any](ctx context.Context, store Store, r Record, value T) (err error) {
	if r.Data, err = json.Marshal(value); err != nil {
		return err
	}
	return store.Create(ctx, r)
}

// waitingRecord is the record of something that waits for c until deadline.
func (s *Server) waitingRecord(key string, c *Caller, deadline time.Time) Record {
	r := s.recordFor(c, "")
	r.Key, r.Expires = key, deadline.Add(afterlife)
	return r
}

// recordFor begins a record of c's. Each part has an allowance of its own in the Store.
func (s *Server) recordFor(c *Caller, part string) Record {
	t := s.cfg.lists()
	listed := slices.Contains(slices.Concat(t.AgentProviders, t.PersonServers, t.AccessServers), c.Issuer)
	return Record{Owner: part + holderOf(c).owner(), Stranger: !listed}
}

// load returns missing for a record that is unknown or has expired.
func load[T any](ctx context.Context, store Store, key string, now time.Time, missing error) (*stored[T], error) {
	record, err := store.Get(ctx, key)
	if errors.Is(err, aauth.ErrNotFound) || err == nil && !now.Before(record.Expires) {
		return nil, missing
	}
	if err != nil {
		return nil, err
	}
	s := &stored[T]{Record: record}
	if err := json.Unmarshal(record.Data, &s.value); err != nil {
		return nil, fmt.Errorf("a stored record is damaged: %w", err)
	}
	return s, nil
}

// save writes s back, and reports false if another request changed it first.
func (s *stored[T]) save(ctx context.Context, store Store) (saved bool, err error) {
	if s.Data, err = json.Marshal(s.value); err != nil {
		return false, err
	}
	if saved, err = store.Update(ctx, s.Record); saved {
		s.Version++
	}
	return saved, err
}

// A holder is whom a record belongs to.
type holder struct {
	Thumbprint string `json:"jkt"`
	// Provider and Agent are set by an agent token, and outlast its key.
	Provider aauth.ServerID `json:"provider,omitzero"`
	Agent    aauth.AgentID  `json:"agent,omitzero"`
	UserKey  string         `json:"user_key,omitempty"`
}

func holderOf(c *Caller) holder {
	h := holder{Thumbprint: c.Thumbprint, UserKey: c.UserKey}
	if c.Token.Agent != nil {
		h.Provider, h.Agent = c.Issuer, c.Agent
	}
	return h
}

// is reports whether c is the same caller. The person counts too, because an
// intermediary signs for many people with one key.
func (h holder) is(c *Caller) bool {
	other := holderOf(c)
	if !h.Agent.IsZero() && !other.Agent.IsZero() {
		return h.Agent == other.Agent && h.Provider == other.Provider
	}
	return h.Thumbprint == other.Thumbprint && (h.UserKey == "" || h.UserKey == other.UserKey)
}

// owner is the name under which the holder's records are counted.
func (h holder) owner() string {
	if !h.Agent.IsZero() {
		return h.Provider.String() + " " + h.Agent.String()
	}
	return h.Thumbprint + " " + h.UserKey
}
