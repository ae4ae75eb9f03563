package resource

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth/token"
)

const (
	recheckInterval = 125 * time.Millisecond
	// recheckTimeout bounds a round's wait for Config.Revocations.
	recheckTimeout = 10 * time.Second
)

// WhileValid returns a context for a long response, such as an event stream or
// a WebSocket. ctx is that of a request behind [Server.Require]. The result
// ends within 250 ms of the moment when the caller's token would be refused as
// revoked, expired or no longer trusted, or because revocations cannot be checked.
// [context.Cause] is then that refusal, an *aauth.Error.
//
// A caller with no token is not watched. Call cancel when the response is over.
func (s *Server) WhileValid(ctx context.Context) (context.Context, context.CancelFunc) {
	c := CallerFrom(ctx)
	if c == nil || c.Token.Common() == nil {
		return context.WithCancel(ctx)
	}
	ctx, end := context.WithCancelCause(ctx)
	w := &watch{caller: c, err: ctx.Err, end: end}
	// The Server that verified the token knows its revocations.
	watcher := &c.server.watcher
	watcher.add(w)
	return ctx, func() {
		end(nil)
		watcher.remove(w)
	}
}

// A watch is one context of [Server.WhileValid].
type watch struct {
	caller *Caller
	err    func() error
	end    context.CancelCauseFunc
}

// A tokenWatcher rechecks the tokens of all watches in rounds, on one timer
// that runs only while there are any.
type tokenWatcher struct {
	tokens *token.Verifier

	mu        sync.Mutex
	watches   map[*watch]struct{}
	scheduled bool
}

func (t *tokenWatcher) add(w *watch) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.scheduled {
		t.scheduled, t.watches = true, map[*watch]struct{}{}
		time.AfterFunc(recheckInterval, t.round)
	}
	t.watches[w] = struct{}{}
}

func (t *tokenWatcher) remove(w *watch) {
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.watches, w)
}

func (t *tokenWatcher) round() {
	began := time.Now()
	t.mu.Lock()
	watches := slices.AppendSeq(make([]*watch, 0, len(t.watches)), maps.Keys(t.watches))
	t.mu.Unlock()

	ctx, cancel := context.WithTimeout(context.Background(), recheckTimeout)
	defer cancel()
	for _, w := range watches {
		err := w.err()
		if err == nil {
			err = t.tokens.CheckCurrent(ctx, w.caller.Token)
		}
		if err == nil {
			err = w.caller.server.checkStillListed(w.caller)
		}
		if err != nil {
			w.end(err)
			t.remove(w)
		}
	}

	t.mu.Lock()
	defer t.mu.Unlock()
	if t.scheduled = len(t.watches) > 0; t.scheduled {
		time.AfterFunc(max(recheckInterval-time.Since(began), recheckInterval/2), t.round)
	}
}
