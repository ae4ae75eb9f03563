package bridge

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const (
	// setupTime bounds what the bridge does by itself: enrolment, a new session, a notification.
	setupTime = 20 * time.Second

	headerSession = "Mcp-Session-Id"
	headerVersion = "Mcp-Protocol-Version"
	typeEvents    = "text/event-stream"
)

var errSessionLost = errors.New("the server no longer knows the session")

// A lostAnswer is a failure after which nobody can tell whether the request ran.
type lostAnswer struct{ error }

func (e lostAnswer) Unwrap() error { return e.error }

// A remote is the agent, which is made when the first message names the host.
type remote struct {
	connect    func(ctx context.Context, host string) (Agent, error)
	connecting chan struct{} // a lock that can be given up on
	current    atomic.Pointer[namedAgent]
}

type namedAgent struct {
	Agent
	host string
	// stale is set if its provider has forgotten it, which Connect may mend.
	stale atomic.Bool
}

func newRemote(cfg Config) *remote {
	return &remote{connect: cfg.Connect, connecting: make(chan struct{}, 1)}
}

func (r *remote) agent(ctx context.Context, host string) (*namedAgent, error) {
	usable := func(a *namedAgent) bool { return a != nil && !a.stale.Load() && (a.host != "" || host == "") }
	if a := r.current.Load(); usable(a) {
		return a, nil
	}
	ctx, cancel := context.WithTimeout(ctx, setupTime/2)
	defer cancel()
	select {
	case r.connecting <- struct{}{}:
		defer func() { <-r.connecting }()
	case <-ctx.Done():
		return nil, fmt.Errorf("the agent is not ready: %w", context.Cause(ctx))
	}
	if a := r.current.Load(); usable(a) {
		return a, nil
	}
	connected, err := r.connect(ctx, host)
	if err != nil {
		return nil, err
	}
	a := &namedAgent{Agent: connected, host: host}
	r.current.Store(a)
	return a, nil
}

// An outgoing is one HTTP request to the endpoint.
type outgoing struct {
	method  string
	message *message // of a POST
	session *session
	header  http.Header
	// resume and wait are as in agent.Options.
	resume []byte
	wait   time.Duration
}

// send makes a request that is suspended if it needs a person. While the server
// is away it tries again: if the request never left, or if to repeat it is harmless.
func (b *bridge) send(ctx context.Context, out outgoing) (*http.Response, error) {
	harmless := out.message == nil || isRepeatable(out.message.Method)
	giveUp := time.Now().Add(b.cfg.RetryFor)
	for failures := 0; ; failures++ {
		name, _ := b.host.describe()
		a, err := b.remote.agent(ctx, name)
		if err != nil {
			return nil, err
		}
		resp, err := b.sendOnce(ctx, a, out)
		_, suspended := errors.AsType[*agent.Suspended](err)
		_, refused := errors.AsType[*aauth.Error](err)
		pause := min(backoff(failures), time.Second)
		late := time.Now().Add(pause).After(giveUp)
		switch {
		case err == nil && (late || !harmless || !isAway(resp.StatusCode)), suspended:
			return resp, err
		case err == nil:
			resp.Body.Close()
		case ctx.Err() != nil:
			return nil, lostAnswer{context.Cause(ctx)}
		case errors.Is(err, aauth.ErrUnknownKey) && failures == 0:
			a.stale.Store(true)
		case errors.Is(err, aauth.ErrGone), refused && out.resume != nil && errors.Is(err, aauth.ErrUnavailable):
			return nil, lostAnswer{err}
		case refused:
			return nil, err
		case neverLeft(err) && late:
			return nil, fmt.Errorf("%s cannot be reached, so the request was not sent: %w", b.cfg.URL, err)
		case !neverLeft(err) && (late || !harmless || !isCut(err)):
			return nil, lostAnswer{err}
		}
		out.resume = nil // a state serves once
		if err := sleep(ctx, pause); err != nil {
			return nil, err
		}
	}
}

func (b *bridge) sendOnce(ctx context.Context, a Agent, out outgoing) (*http.Response, error) {
	o := agent.OptionsFrom(ctx)
	o.Transparent, o.Suspend, o.SharePending = true, true, true
	o.Resume, o.Wait = out.resume, out.wait
	var body io.Reader
	if out.message != nil {
		body = bytes.NewReader(out.message.Raw)
	}
	req, err := http.NewRequestWithContext(agent.WithOptions(ctx, o), out.method, b.cfg.URL, body)
	if err != nil {
		return nil, err
	}
	if out.header != nil {
		req.Header = out.header.Clone()
	}
	if req.Header.Set("Accept", typeEvents); out.message != nil {
		req.Header.Set("Accept", "application/json, "+typeEvents)
		req.Header.Set("Content-Type", "application/json")
	}
	out.session.addHeaders(req.Header)
	return a.RoundTrip(req)
}

// sendUnattended makes a request for which no person is asked.
func (b *bridge) sendUnattended(ctx context.Context, out outgoing) (*http.Response, error) {
	resp, err := b.send(ctx, out)
	if s, ok := errors.AsType[*agent.Suspended](err); ok {
		b.withdraw(ctx, s.State)
		return nil, aauth.ErrUserUnreachable.Withf("the server wants a person's consent where nobody can be asked")
	}
	return resp, err
}

// deliver sends a notification or a response, and logs a failure.
func (b *bridge) deliver(ctx context.Context, s *session, m *message) {
	if err := b.post(ctx, s, m); err != nil && ctx.Err() == nil {
		b.logf("A message (%.64q) did not reach the server: %q", m.Method, b.cfg.Explain(err))
	}
}

func (b *bridge) post(ctx context.Context, s *session, m *message) error {
	ctx, cancel := context.WithTimeout(ctx, setupTime)
	defer cancel()
	resp, err := b.sendUnattended(ctx, outgoing{method: http.MethodPost, message: m, session: s, header: b.mirror(m, param[meta](m, "_meta"))})
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	switch {
	case s.lostBy(resp):
		return errSessionLost
	case resp.StatusCode/100 != 2:
		return aauth.ReadError(resp)
	}
	return nil
}

func neverLeft(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	return ok && op.Op == "dial"
}

// isCut tells a broken connection from faults that no retry mends, such as a certificate's.
func isCut(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	return ok && (op.Op == "read" || op.Op == "write") || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

func isAway(status int) bool {
	return status == http.StatusBadGateway || status == http.StatusServiceUnavailable || status == http.StatusGatewayTimeout
}

func isEventStream(resp *http.Response) bool {
	kind, _, _ := mime.ParseMediaType(resp.Header.Get("Content-Type"))
	return kind == typeEvents && resp.StatusCode == http.StatusOK
}
