package bridge

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const (
	// maxParked bounds the requests that wait for the host to call again.
	maxParked = 64
	// pollTime is the longest that a call waits without looking up: to report
	// progress, and to see whether the person declined or the host has left.
	pollTime     = 2 * time.Second
	minPollPause = 50 * time.Millisecond

	// statePrefix tells the bridge's requestState from the server's.
	statePrefix = "aauth-mcp:"
)

var errDeclined = errors.New("the person declined to open the page")

// A pending is a request that waits for a person. It has not run, and only a
// call that the host is waiting for makes it go on. Between such calls it is
// parked. All but the call that has it must hold approvals.mu.
type pending struct {
	// request is the host's first. An approval is for those exact bytes.
	request *message
	digest  [sha256.Size]byte
	// handle is the requestState of the host's retry after input_required.
	handle string

	state  json.RawMessage // the agent's
	page   *page
	pages  int // that it has been on
	parked bool
}

// approvals are the requests that wait for a person, oldest first.
type approvals struct {
	mu  sync.Mutex
	all []*pending
}

// sendApproved sends a call, or carries on with the parked request that it
// repeats, and waits for the person for as long as the host will. The error is
// an earlyAnswer if the request is left pending.
func (b *bridge) sendApproved(ctx context.Context, c *call, s *session) (*http.Response, sentRequest, error) {
	p, err := b.approvals.collect(c)
	if err != nil {
		return nil, sentRequest{}, err
	}
	resumed := p != nil
	if resumed && p.page.isDeclined() {
		b.settle(ctx, p, true)
		return nil, sentRequest{}, errDeclined
	}
	resp, sent, err := b.await(ctx, c, s, p)
	if resumed && errors.Is(err, aauth.ErrExpired) {
		return b.await(ctx, c, s, nil) // it ran out before the host came back
	}
	return resp, sent, err
}

func (b *bridge) await(ctx context.Context, c *call, s *session, p *pending) (*http.Response, sentRequest, error) {
	out := outgoing{method: http.MethodPost, message: c.request, session: s, header: b.mirror(c.request, c.meta)}
	deadline := c.started.Add(b.cfg.Wait)
	switch {
	case c.method == methodListen:
		deadline = time.Now().Add(math.MaxInt64) // its notifications bear its id, so no repeat could collect it
	case isRepeatable(c.method):
		deadline = c.started // no handshake or list waits for a person
	}
	for {
		if p != nil {
			out.message, out.resume = p.request, p.state
		}
		out.wait = max(min(time.Until(deadline), pollTime), 0)
		sent := sentRequest{s, out.message.ID}
		c.setSent(sent)
		resp, err := b.send(ctx, out)
		suspended, ok := errors.AsType[*agent.Suspended](err)
		if !ok {
			b.settle(ctx, p, err != nil)
			return resp, sent, err
		}
		c.setSent(sentRequest{})
		if p == nil {
			p = &pending{request: c.request, digest: digest(c.request), handle: statePrefix + rand.Text()}
		}
		b.approvals.update(p, suspended)

		err = b.attend(ctx, c, p, suspended.Deferred, deadline)
		if _, early := errors.AsType[earlyAnswer](err); early && ctx.Err() == nil {
			b.settle(ctx, b.approvals.park(p), true)
			return nil, sent, err
		} else if err != nil {
			b.settle(ctx, p, true)
			return nil, sent, err
		}
	}
}

// attend does what is due between two polls. It returns nil to poll again.
func (b *bridge) attend(ctx context.Context, c *call, p *pending, d aauth.Deferred, deadline time.Time) error {
	select {
	case <-b.inputEnded:
		return errStopping
	default:
	}
	if d.Payment != nil {
		return errors.New("the server asks for payment, which aauth mcp cannot make")
	}
	if err := b.turnPage(c, p, d); err != nil {
		return err
	}
	if p.page.isDeclined() {
		return errDeclined
	}
	pause := max(d.RetryAfter, minPollPause)
	if time.Until(deadline) <= pause {
		return earlyAnswer{c.refusal(callAgain(p.page))}
	}
	c.reportProgress(waitingFor(p.page))
	select {
	case <-time.After(pause):
		return nil
	case <-p.page.onDeclined():
		return errDeclined
	case <-b.inputEnded:
		return errStopping
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// settle forgets p, which may be nil. If it is abandoned, it is withdrawn.
func (b *bridge) settle(ctx context.Context, p *pending, abandoned bool) {
	if p == nil {
		return
	}
	a := &b.approvals
	a.mu.Lock()
	a.all = slices.DeleteFunc(a.all, func(other *pending) bool { return other == p })
	a.mu.Unlock()
	b.leavePage(p)
	if abandoned {
		b.withdraw(ctx, p.state)
	}
}

func (b *bridge) withdraw(ctx context.Context, state json.RawMessage) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTime)
	defer cancel()
	if err := b.remote.current.Load().Withdraw(ctx, state); err != nil {
		b.logf("A request could not be withdrawn, and is left to expire: %q", err.Error())
	}
}

func (b *bridge) withdrawParked(ctx context.Context) {
	var all sync.WaitGroup
	defer all.Wait()
	for {
		p := b.approvals.take(func(*pending) bool { return true })
		if p == nil {
			return
		}
		all.Go(func() { b.settle(ctx, p, true) })
	}
}

func (a *approvals) update(p *pending, s *agent.Suspended) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if p.state == nil {
		a.all = append(a.all, p)
	}
	p.state = s.State
}

// park leaves p for a later call. If that makes too many, it returns the oldest.
func (a *approvals) park(p *pending) (evicted *pending) {
	a.mu.Lock()
	defer a.mu.Unlock()
	p.parked = true
	parked := slices.DeleteFunc(slices.Clone(a.all), func(other *pending) bool { return !other.parked })
	if len(parked) <= maxParked {
		return nil
	}
	parked[0].parked = false
	return parked[0]
}

// take hands the oldest parked request that matches to one caller.
func (a *approvals) take(matches func(*pending) bool) *pending {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, p := range a.all {
		if p.parked && matches(p) {
			p.parked = false
			return p
		}
	}
	return nil
}

// collect returns the parked request that c repeats or retries, or nil.
func (a *approvals) collect(c *call) (*pending, error) {
	handle := param[string](c.request, "requestState")
	if !strings.HasPrefix(handle, statePrefix) {
		sum := sync.OnceValue(func() [sha256.Size]byte { return digest(c.request) })
		return a.take(func(p *pending) bool { return p.request.Method == c.method && p.digest == sum() }), nil
	}
	// The first request may have had the server's own state, which the retry lacks.
	rounds := []string{"requestState", "inputResponses"}
	p := a.take(func(p *pending) bool {
		return p.handle == handle && digest(p.request, rounds...) == digest(c.request, rounds...)
	})
	if p == nil {
		return nil, earlyAnswer{errorResponse(c.request.ID, jsonrpc.CodeInvalidParams, "requestState is spent, or belongs to another request")}
	}
	p.page.readRetry(c)
	return p, nil
}

// digest is equal for requests that ask for the same, whatever their ids, _meta,
// spacing and order of keys.
func digest(m *message, ignored ...string) [sha256.Size]byte {
	var params map[string]any
	decoder := json.NewDecoder(bytes.NewReader(m.Params.JSON()))
	decoder.UseNumber()
	_ = decoder.Decode(&params) // it is an object
	for _, name := range append(ignored, "_meta") {
		delete(params, name)
	}
	if arguments, ok := params["arguments"].(map[string]any); ok && len(arguments) == 0 {
		delete(params, "arguments")
	}
	return sha256.Sum256(encode([]any{m.Method, params}))
}
