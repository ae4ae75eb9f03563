package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

// maxSettings bounds the subscriptions that are restored in a new session.
const maxSettings = 1024

// A session is one handshake with the server, in a revision before 2026-07-28.
type session struct {
	id string // empty if the server keeps none
	// version is set once the handshake is answered. The server may ask things before that.
	version atomic.Pointer[string]

	listening sync.Once
	ended     chan struct{}
}

func (s *session) addHeaders(h http.Header) {
	if s == nil {
		return
	}
	if s.id != "" {
		h.Set(headerSession, s.id)
	}
	if version := s.version.Load(); version != nil {
		h.Set(headerVersion, *version)
	}
}

// lostBy reports whether resp says that the session is over, and so that the
// request did not run (2025-11-25, Session Management).
func (s *session) lostBy(resp *http.Response) bool {
	return s != nil && s.id != "" && resp.StatusCode == http.StatusNotFound
}

// sessions is the current session, and what it takes to make another like it.
type sessions struct {
	life    context.Context //nolint:containedctx // a session's stream outlives the request that made it
	current atomic.Pointer[session]
	// renewing is held through a handshake that the host does not see.
	renewing sync.Mutex

	mu         sync.Mutex
	initialize *message
	settings   map[string]*message // requests whose effect lasts
}

// remember keeps a request that succeeded, if a new session would need it too.
func (ss *sessions) remember(c *call) {
	ss.mu.Lock()
	defer ss.mu.Unlock()
	switch {
	case ss.settings == nil:
	case c.method == "logging/setLevel":
		ss.settings[c.method] = c.request
	case c.method == "resources/subscribe" && len(ss.settings) < maxSettings:
		ss.settings["uri "+param[string](c.request, "uri")] = c.request
	case c.method == "resources/unsubscribe":
		delete(ss.settings, "uri "+param[string](c.request, "uri"))
	}
}

// initialize relays the host's handshake.
func (b *bridge) initialize(ctx context.Context, c *call) (*message, error) {
	resp, sent, err := b.sendApproved(ctx, c, nil) //nolint:bodyclose // readHandshake closes it
	if err != nil {
		return nil, err
	}
	s, answer, err := b.readHandshake(ctx, resp, sent.id, c.pass)
	if s != nil {
		b.sessions.mu.Lock()
		b.sessions.initialize, b.sessions.settings = c.request, map[string]*message{}
		b.sessions.mu.Unlock()
		b.adopt(s)
	}
	return answer, err
}

// readHandshake reads the answer to initialize. The session is nil unless that is a result.
func (b *bridge) readHandshake(ctx context.Context, resp *http.Response, id jsonrpc.ID, pass func(*message)) (*session, *message, error) {
	s := &session{ended: make(chan struct{})}
	if resp.StatusCode == http.StatusOK {
		s.id = resp.Header.Get(headerSession)
	}
	answer, err := b.readAnswer(ctx, resp, sentRequest{s, id}, pass)
	if err != nil || answer.Error != nil {
		return nil, answer, err
	}
	var result struct {
		Version string `json:"protocolVersion"`
	}
	if json.Unmarshal(answer.Result, &result) != nil || result.Version == "" || headerValue(result.Version) != result.Version {
		return nil, nil, errors.New("the server's answer to initialize has no usable protocolVersion")
	}
	s.version.Store(&result.Version)
	return s, answer, nil
}

// adopt makes s the current session. What the one before had asked is moot.
func (b *bridge) adopt(s *session) {
	old := b.sessions.current.Swap(s)
	if old == nil {
		return
	}
	close(old.ended)
	for _, id := range b.host.forget(func(q question) bool { return q.session == old }) {
		b.host.retract(id, "The server's session has ended.")
	}
}

// inSession runs do in the current session, and once more in a new one if that is lost.
func (b *bridge) inSession(ctx context.Context, do func(*session) error) error {
	s := b.sessions.current.Load()
	err := do(s)
	if !errors.Is(err, errSessionLost) {
		return err
	}
	if s, err = b.renew(ctx, s); err != nil {
		return err
	}
	return do(s)
}

func (b *bridge) notify(ctx context.Context, m *message) {
	err := b.inSession(ctx, func(s *session) error {
		err := b.post(ctx, s, m)
		if s != nil && m.Method == methodInitialized && err == nil {
			b.startListening(s)
		}
		return err
	})
	if err != nil && ctx.Err() == nil {
		b.logf("The notification %.64q did not reach the server: %q", m.Method, b.cfg.Explain(err))
	}
}

// renew replaces a lost session, by the host's handshake and unseen by it.
func (b *bridge) renew(ctx context.Context, lost *session) (*session, error) {
	ss := &b.sessions
	ss.renewing.Lock()
	defer ss.renewing.Unlock()
	if s := ss.current.Load(); s != lost {
		return s, nil
	}
	ctx, cancel := context.WithTimeout(ctx, setupTime)
	defer cancel()
	ss.mu.Lock()
	initialize, settings := ss.initialize, slices.Collect(maps.Values(ss.settings))
	ss.mu.Unlock()

	s, err := b.shakeHands(ctx, initialize, *lost.version.Load())
	if err != nil {
		// Whatever became of the handshake, the request in hand did not run.
		return nil, fmt.Errorf("%w, and a new one cannot be made: %s", errSessionLost, err.Error())
	}
	for _, m := range settings {
		if _, err := b.ask(ctx, s, m); err != nil {
			b.logf("%.64q could not be repeated in the new session: %q", m.Method, err.Error())
		}
	}
	b.adopt(s)
	b.startListening(s)
	b.logf("The server had lost the session, so there is a new one.")
	return s, nil
}

func (b *bridge) shakeHands(ctx context.Context, initialize *message, version string) (*session, error) {
	resp, err := b.sendUnattended(ctx, outgoing{method: http.MethodPost, message: initialize}) //nolint:bodyclose // readHandshake closes it
	if err != nil {
		return nil, err
	}
	s, answer, err := b.readHandshake(ctx, resp, initialize.ID, func(*message) {})
	switch {
	case err != nil:
		return nil, err
	case s == nil:
		return nil, fmt.Errorf("the server answered %.200s", answer.Error)
	case *s.version.Load() != version:
		return nil, fmt.Errorf("the server now speaks %s, not %s; restart the host's connection", *s.version.Load(), version)
	}
	return s, b.post(ctx, s, notification(methodInitialized, struct{}{}))
}

// ask makes a request of the bridge's own, and returns its result.
func (b *bridge) ask(ctx context.Context, s *session, m *message) (*message, error) {
	resp, err := b.sendUnattended(ctx, outgoing{method: http.MethodPost, message: m, session: s, header: b.mirror(m, param[meta](m, "_meta"))})
	if err != nil {
		return nil, err
	}
	answer, err := b.readAnswer(ctx, resp, sentRequest{s, m.ID}, func(*message) {})
	if err == nil && answer.Error != nil {
		return nil, fmt.Errorf("the server answered %.200s", answer.Error)
	}
	return answer, err
}

func (b *bridge) startListening(s *session) {
	s.listening.Do(func() {
		ctx, cancel := context.WithCancel(b.sessions.life)
		b.background.Go(func() {
			defer cancel()
			b.listen(ctx, s)
		})
		go func() {
			select {
			case <-s.ended:
				cancel()
			case <-ctx.Done():
			}
		}()
	})
}

// listen keeps a session's GET stream open, if the server has one.
func (b *bridge) listen(ctx context.Context, s *session) {
	var at cursor
	opened := false
	for failures := 0; ; failures++ {
		resp, err := b.openStream(ctx, s, at)
		status := 0
		if e, ok := errors.AsType[*aauth.Error](err); ok {
			status = e.Status
		}
		switch {
		case err == nil:
			opened = true
			_, _ = b.readEvents(ctx, resp.Body, &at, sentRequest{session: s}, func(m *message) { // it ends only with the stream
				failures = 0
				b.host.send(m)
			})
			resp.Body.Close()
			failures = min(failures, 4) // a quiet stream that was cut is soon opened again
		case status == http.StatusNotFound && opened && s.id != "":
			if _, err := b.renew(ctx, s); err == nil {
				return
			}
		case status == http.StatusBadRequest && at.lastID != "":
			at.lastID = "" // the server cannot replay
		case status/100 == 2, status == http.StatusBadRequest, status == http.StatusNotFound, status == http.StatusMethodNotAllowed,
			errors.Is(err, aauth.ErrUserUnreachable), errors.Is(err, aauth.ErrDenied):
			return
		}
		if sleep(ctx, max(at.retry, backoff(failures))) != nil {
			return
		}
	}
}

// endSession tells the server that the session is no longer needed.
func (b *bridge) endSession(ctx context.Context) {
	s, a := b.sessions.current.Load(), b.remote.current.Load()
	if s == nil || s.id == "" {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTime)
	defer cancel()
	if resp, err := b.sendOnce(ctx, a, outgoing{method: http.MethodDelete, session: s}); err == nil {
		resp.Body.Close()
	}
}
