package agent

import (
	"errors"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/lib/aauth"
)

// joinWindow is how long after its last poll a request is taken to be pending still.
const joinWindow = 10 * time.Second

// joinableRequests are the token requests that calls with [Options].SharePending have
// left pending. Unlike a flight, such a request has no goroutine.
type joinableRequests struct {
	mu    sync.Mutex
	byKey *lru.Cache[tokenRequestKey, *joinableRequest]
}

type joinableRequest struct {
	latest *suspendedTokenRequest
	polled time.Time
	calls  int
	// denial is kept for the other calls, since a server tells it only once.
	denial error
}

func (r *joinableRequest) location() string { return r.latest.Deferred.Location }

// join returns the outcome that a call gets without asking, or nil. resumed is
// the pending URL that the call has already, if any.
func (j *joinableRequests) join(key tokenRequestKey, resumed string, now time.Time) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	switch r, ok := j.byKey.Get(key); {
	case ok && r.location() == resumed:
		return r.denial
	case ok && resumed == "" && r.denial == nil && now.Sub(r.polled) < joinWindow:
		r.calls++
		return r.latest
	}
	return nil
}

// note records what a call was told, having resumed that pending URL or none.
func (j *joinableRequests) note(key tokenRequestKey, resumed string, outcome error, now time.Time) {
	j.mu.Lock()
	defer j.mu.Unlock()
	r, known := j.byKey.Get(key)
	s, suspended := errors.AsType[*suspendedTokenRequest](outcome)
	switch {
	case suspended && known && r.location() == s.Deferred.Location:
		if r.latest, r.polled = s, now; resumed == "" {
			r.calls++
		}
	case suspended:
		j.byKey.Add(key, &joinableRequest{latest: s, polled: now, calls: 1})
	case !known || r.location() != resumed:
	case errors.Is(outcome, aauth.ErrDenied):
		r.denial = outcome
	default:
		j.byKey.Remove(key)
	}
}

// leave reports whether other calls still wait at a pending URL.
func (j *joinableRequests) leave(location string) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	for _, key := range j.byKey.Keys() {
		if r, _ := j.byKey.Peek(key); r.location() == location {
			if r.calls--; r.calls > 0 {
				return true
			}
			j.byKey.Remove(key)
		}
	}
	return false
}
