// Package expiring is a bounded set whose members leave at a set time.
package expiring

import (
	"errors"
	"maps"
	"time"
)

// ErrFull means that the set holds its limit of live members. None is ever
// evicted early, because a forgotten member is a replay or a revoked token let in.
var ErrFull = errors.New("the set is full")

// A Set is not safe for concurrent use. The zero value is empty.
type Set[K comparable] struct {
	until     map[K]time.Time
	lastSweep time.Time
}

// Has reports whether key is a member at now.
func (s *Set[K]) Has(key K, now time.Time) bool { return now.Before(s.until[key]) }

// Add keeps key until the given time, or until later if it was kept longer.
func (s *Set[K]) Add(key K, until, now time.Time, limit int) error {
	earlier, known := s.until[key]
	if !known && s.Sweep(now, len(s.until) >= limit) >= limit {
		return ErrFull
	}
	if s.until == nil {
		s.until = map[K]time.Time{}
	}
	if until.After(earlier) {
		s.until[key] = until
	}
	return nil
}

// Sweep drops expired members, once a minute or, if urgent, once a second. It
// returns how many are left.
func (s *Set[K]) Sweep(now time.Time, urgent bool) int {
	if since := now.Sub(s.lastSweep); since >= time.Minute || urgent && since >= time.Second {
		s.lastSweep = now
		maps.DeleteFunc(s.until, func(_ K, until time.Time) bool { return !now.Before(until) })
	}
	return len(s.until)
}
