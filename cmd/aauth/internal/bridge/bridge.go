// Package bridge is an MCP server on standard streams that relays to a remote
// one over Streamable HTTP, as an AAuth agent. It serves the revisions with
// sessions (2025-06-18, 2025-11-25) and the stateless one (2026-07-28), and
// passes messages on as they are wherever it can. Start at [Run].
package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"
	"time"

	"aauth.example/stack/internal/server/jsonrpc"
)

const (
	// maxRequests bounds the host's requests that are under way, and maxOneWay
	// its notifications and responses that are not yet delivered.
	maxRequests = 1024
	maxOneWay   = 1024

	// stopGrace is how long calls that are running get once the host's input
	// has ended, and cleanupTime how long a withdrawal or a goodbye gets.
	stopGrace   = 5 * time.Second
	cleanupTime = 3 * time.Second
)

// An Agent is what the bridge uses of an *agent.Agent.
type Agent interface {
	http.RoundTripper
	Withdraw(ctx context.Context, state json.RawMessage) error
}

// Config configures [Run].
type Config struct {
	// URL is the remote server's MCP endpoint.
	URL string
	// Connect returns the agent for the host with this name, which is the
	// host's own word and may be empty. After a failure it is called again.
	Connect func(ctx context.Context, host string) (Agent, error)
	// Wait is how long a call waits for a person before the host is told to call again.
	Wait time.Duration
	// RetryFor is how long a request waits for a server that is away.
	RetryFor time.Duration
	// MaxTime, if set, bounds each request but a subscription.
	MaxTime time.Duration
	// OpenBrowser, if set, opens a link and reports whether it could.
	OpenBrowser func(link string) bool
	// Explain words a failure for the user.
	Explain func(error) string
	// Log gets one line at a time, which may hold other people's text.
	Log func(line string)
}

var (
	errCancelled = errors.New("the host cancelled the request")
	errStopping  = errors.New("aauth mcp is stopping")
)

type bridge struct {
	cfg       Config
	host      *host
	remote    *remote
	sessions  sessions
	approvals approvals
	params    paramHeaders

	// inputEnded is closed when the host has no more to say.
	inputEnded chan struct{}
	// turn is closed when the messages that later ones must follow have been
	// delivered. Only the reading goroutine uses the field.
	turn   chan struct{}
	oneWay chan struct{} // a semaphore
	// working counts the host's messages in hand, and background all else.
	working, background sync.WaitGroup

	mu    sync.Mutex
	calls map[jsonrpc.ID]*call // by the host's id
}

// Run relays until in ends, out fails or ctx is done. Before it returns it
// answers every request, withdraws what waits for a person and ends the session.
// The agent.Options of ctx apply to every request.
func Run(ctx context.Context, cfg Config, in io.Reader, out io.Writer) error {
	life, stop := context.WithCancelCause(context.WithoutCancel(ctx))
	defer stop(errStopping)
	b := &bridge{
		cfg: cfg, host: newHost(out), remote: newRemote(cfg), calls: map[jsonrpc.ID]*call{},
		inputEnded: make(chan struct{}), turn: make(chan struct{}), oneWay: make(chan struct{}, maxOneWay),
	}
	close(b.turn)
	b.sessions.life = life

	// A read cannot be interrupted, so the reader may outlive Run.
	var reading sync.Mutex
	ended := make(chan error, 1)
	go func() {
		ended <- readLines(in, func(l line) {
			reading.Lock()
			defer reading.Unlock()
			if life.Err() == nil {
				b.receive(life, l)
			}
		})
	}()
	var err error
	select {
	case err = <-ended:
		close(b.inputEnded)
		b.background.Go(func() { b.withdrawParked(life) })
		b.finishWork(ctx)
	case <-ctx.Done():
	case <-b.host.gone:
	}
	stop(errStopping)
	reading.Lock()
	b.working.Wait()
	reading.Unlock()
	b.withdrawParked(life)
	b.background.Wait()
	b.endSession(life)
	return err
}

// finishWork gives the messages in hand a last chance to be answered.
func (b *bridge) finishWork(ctx context.Context) {
	b.mu.Lock()
	for _, c := range b.calls {
		if c.method == methodListen {
			c.cancel(errStopping)
		}
	}
	b.mu.Unlock()
	finished := make(chan struct{})
	go func() {
		b.working.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-time.After(stopGrace):
	case <-ctx.Done():
	}
}

// receive takes one line from the host. It never waits for the network.
func (b *bridge) receive(ctx context.Context, l line) {
	m, err := l.message()
	switch {
	case err != nil:
		b.refuse(ctx, l, err)
	case m.Method == "":
		b.receiveResponse(ctx, m)
	case m.ID != "":
		b.receiveRequest(ctx, m)
	case m.Method == methodCancelled:
		b.receiveCancellation(ctx, m)
	default:
		b.receiveNotification(ctx, m)
	}
}

// refuse answers a line that is no message, to whoever waits for it.
func (b *bridge) refuse(ctx context.Context, l line, why error) {
	b.logf("A message from the host was refused: %v", why)
	code := jsonrpc.CodeInvalidRequest
	if e, ok := errors.AsType[*jsonrpc.Error](why); ok {
		code = e.Code
	}
	o := l.outline()
	if answer := errorResponse(o.id, code, why.Error()); o.isResponse() {
		b.receiveResponse(ctx, answer)
	} else {
		b.host.send(answer)
	}
}

func (b *bridge) receiveRequest(ctx context.Context, m *message) {
	c := newCall(b.host, m)
	ctx, c.cancel = context.WithCancelCause(ctx)
	if err := b.admit(c); err != nil {
		c.cancel(err)
		c.answer(errorResponse(m.ID, jsonrpc.CodeInvalidRequest, err.Error()))
		return
	}
	if m.Method == methodInitialize {
		b.host.introduce(param[clientInfo](m, "clientInfo"), param[capabilities](m, "capabilities"))
	} else if c.stateless() {
		b.host.introduce(c.meta.ClientInfo, capabilities{})
	}
	turn, done := b.takeTurn(m.Method == methodInitialize)
	b.working.Go(func() {
		defer done()
		<-turn
		b.serve(ctx, c)
	})
}

func (b *bridge) admit(c *call) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case b.calls[c.request.ID] != nil:
		return errors.New("an earlier request with this id is still under way")
	case len(b.calls) == maxRequests:
		return fmt.Errorf("%d requests are under way already", maxRequests)
	}
	b.calls[c.request.ID] = c
	return nil
}

// release frees a call's id, and reports whether the call still had it.
func (b *bridge) release(c *call) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	had := b.calls[c.request.ID] == c
	if had {
		delete(b.calls, c.request.ID)
	}
	return had
}

// takeTurn returns what a message must wait for. If it leads, later messages
// wait until done is called.
func (b *bridge) takeTurn(leads bool) (turn <-chan struct{}, done func()) {
	turn = b.turn
	if !leads {
		return turn, func() {}
	}
	next := make(chan struct{})
	b.turn = next
	return turn, func() { close(next) }
}

func (b *bridge) receiveNotification(ctx context.Context, m *message) {
	earlier := b.turn
	turn, done := b.takeTurn(true)
	started := b.goOneWay(m, func() {
		defer done()
		<-turn
		b.notify(ctx, m)
	})
	if !started {
		b.turn = earlier
	}
}

// receiveCancellation ends a request, which then gets no answer (Cancellation).
func (b *bridge) receiveCancellation(ctx context.Context, m *message) {
	b.mu.Lock()
	c := b.calls[cancelledID(m)]
	b.mu.Unlock()
	if c == nil || c.method == methodInitialize || !b.release(c) {
		return
	}
	sent := c.silence()
	c.cancel(errCancelled)
	// Without sessions, the end of the request's stream says it all.
	if sent.session != nil {
		b.goOneWay(m, func() { b.deliver(ctx, sent.session, withParam(m, "requestId", encode(sent.id))) })
	}
}

// receiveResponse takes the host's answer to the server's request, or to ours.
func (b *bridge) receiveResponse(ctx context.Context, m *message) {
	switch q, ok := b.host.answered(m.ID); {
	case !ok:
	case q.onAnswer != nil:
		q.onAnswer(m)
	default:
		b.goOneWay(m, func() { b.deliver(ctx, q.session, withID(m, q.serverID)) })
	}
}

func (b *bridge) goOneWay(m *message, send func()) bool {
	select {
	case b.oneWay <- struct{}{}:
	default:
		b.logf("A message (%.64q) was dropped, since %d are waiting for the server.", m.Method, maxOneWay)
		return false
	}
	b.working.Go(func() {
		defer func() { <-b.oneWay }()
		send()
	})
	return true
}

func (b *bridge) logf(format string, args ...any) { b.cfg.Log(fmt.Sprintf(format, args...)) }

// sleep pauses for d, and returns the cause if ctx ends first.
func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// backoff is the pause after so many failures in a row.
func backoff(failures int) time.Duration {
	return min(50*time.Millisecond<<min(failures, 10), 5*time.Second)
}
