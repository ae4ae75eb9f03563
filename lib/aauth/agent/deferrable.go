package agent

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strconv"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
)

const (
	// answerTimeout is how long a server gets beyond the wait that it was offered.
	answerTimeout   = 30 * time.Second
	withdrawTimeout = 3 * time.Second

	firstBackoff = 100 * time.Millisecond
	maxBackoff   = 5 * time.Second
	slowDownStep = 5 * time.Second // draft 11, Polling with GET
)

// A deferrableRequest is one request to one server, with its retries and its polls. One
// goroutine uses it at a time.
type deferrableRequest struct {
	a        *Agent
	settings settings
	server   aauth.ServerID
	signer   httpsig.Signer

	// resource is set when the server is one. Its last answer is the caller's
	// to read, and it may ask for tokens.
	resource *call
	// update, if set, makes the reply that changes what is asked for.
	update func(context.Context, Reply) (aauth.Reply, error)

	pendingState
	nextPoll  time.Time
	slowDown  time.Duration // added to the polling interval
	approval  bool          // OnApproval has been told
	questions int
	relayed   func(context.Context) // withdraws an interaction from the Person Server
}

// post sends body as JSON, waits for the outcome and decodes it.
func post[T any](ctx context.Context, d *deferrableRequest, url string, body any) (answer T, err error) {
	var resp *http.Response
	if d.Deferred.Location == "" { // otherwise it was sent before a suspension
		if resp, err = d.send(ctx, http.MethodPost, url, body); err != nil { //nolint:bodyclose // follow closes or returns it
			return answer, err
		}
	}
	if resp, err = d.pollUntilFinal(ctx, resp); err != nil {
		d.abandon(ctx, err)
		return answer, err
	}
	defer resp.Body.Close()
	if _, ignored := any(answer).(struct{}); ignored || resp.StatusCode/100 != 2 {
		return answer, d.refusal(resp)
	}
	if answer, err = aauth.ReadResponse[T](resp); err != nil {
		return answer, fmt.Errorf("agent: %s: %w", d.server, err)
	}
	return answer, nil
}

// refusal returns the error in a final response, or nil for a success.
func (d *deferrableRequest) refusal(resp *http.Response) error {
	if resp.StatusCode/100 == 2 {
		return nil
	}
	e := aauth.ReadError(resp)
	if e.Code == "" {
		// A proxy, or a server that lets the status speak.
		e.Code = map[int]aauth.Code{
			http.StatusForbidden: aauth.ErrForbidden, http.StatusNotFound: aauth.ErrNotFound,
			http.StatusRequestTimeout: aauth.ErrExpired, http.StatusGone: aauth.ErrGone,
			http.StatusTooManyRequests: aauth.ErrRateLimited, http.StatusBadGateway: aauth.ErrUnavailable,
			http.StatusServiceUnavailable: aauth.ErrUnavailable, http.StatusGatewayTimeout: aauth.ErrUnavailable,
		}[e.Status]
	}
	return fmt.Errorf("%s answered: %w", d.server, e)
}

// send makes one request, and repeats it while the server is away or busy. If
// that lasts, it returns the last response or error.
func (d *deferrableRequest) send(ctx context.Context, method, url string, body any) (*http.Response, error) {
	var data []byte
	if body != nil {
		var err error
		if data, err = json.Marshal(body); err != nil {
			return nil, fmt.Errorf("agent: cannot encode the request: %w", err)
		}
	}
	polling := method == http.MethodGet
	// A lost poll may have run an approved call, which must not pass for suspended.
	suspends := polling && d.settings.Suspend && !d.approved()
	patience := d.a.cfg.RetryFor
	if suspends {
		patience = time.Until(d.settings.suspendAt)
	}
	var failure error
	for attempt := 0; ; attempt++ {
		req, err := d.newHTTPRequest(ctx, method, url, data)
		if err != nil {
			return nil, err
		}
		started := time.Now()
		resp, err := d.roundTrip(req)
		delay := backoff(attempt)
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, interrupt(ctx, failure)
		case err != nil:
			failure = aauth.ErrUnavailable.Withf("%s cannot be reached", d.server).Because(err)
			// Time for which the server was asked to hold the request is no outage,
			// nor is the time that an approved call takes to run.
			if attempt > 0 || !d.approved() {
				patience -= max(time.Since(started)-d.a.cfg.Wait, 0)
			}
		default:
			e := transient(resp)
			if e == nil || d.isAPIsFailure(resp, e) {
				return resp, nil
			}
			if polling && e.Status == http.StatusTooManyRequests {
				d.slowDown += slowDownStep
				delay = d.Deferred.RetryAfter + d.slowDown
			}
			failure, delay = e, max(delay, e.RetryAfter)
		}
		patience -= delay
		if patience < 0 && !suspends {
			if resp == nil {
				return nil, failure
			}
			return resp, nil
		}
		discard(resp)
		if patience < 0 {
			d.Deferred.RetryAfter = max(delay, time.Second)
			return nil, &suspension{d.pendingState}
		}
		d.a.report(ctx, Progress{Server: d.server, Err: failure})
		if d.a.sleep(ctx, delay) != nil {
			return nil, interrupt(ctx, failure)
		}
	}
}

// preferredWait returns how long the server may hold the next request.
func (d *deferrableRequest) preferredWait() time.Duration {
	if d.maySuspend() {
		return min(time.Until(d.settings.suspendAt).Round(time.Second), d.a.cfg.Wait)
	}
	return d.a.cfg.Wait
}

func (d *deferrableRequest) newHTTPRequest(ctx context.Context, method, url string, body []byte) (*http.Request, error) {
	req, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(body))
	if err != nil {
		return nil, fmt.Errorf("agent: %w", err)
	}
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	if seconds := int(d.preferredWait().Seconds()); seconds > 0 && method != http.MethodDelete {
		req.Header.Set("Prefer", "wait="+strconv.Itoa(seconds))
	}
	if d.resource != nil {
		return req, d.resource.sign(req, &requestBody{})
	}
	return req, d.signer.Sign(req)
}

// roundTrip reads a protocol endpoint's answer whole, so that a connection
// lost halfway counts as lost.
func (d *deferrableRequest) roundTrip(req *http.Request) (*http.Response, error) {
	if d.resource != nil {
		return d.resource.transmit(req)
	}
	ctx, cancel := context.WithTimeout(req.Context(), max(d.preferredWait(), 0)+answerTimeout)
	defer cancel()
	resp, err := d.a.cfg.Discovery.Transport().RoundTrip(req.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	data, err := io.ReadAll(io.LimitReader(resp.Body, aauth.MaxMessageSize+1))
	if err != nil {
		return nil, err
	}
	whole := *resp
	whole.Body, whole.Request = io.NopCloser(bytes.NewReader(data)), req
	return &whole, nil
}

// transient returns the error in a response that says to try again later.
func transient(resp *http.Response) *aauth.Error {
	switch resp.StatusCode {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		if e := aauth.ReadError(peek(resp)); e.Code != aauth.ErrASUnreachable { //nolint:bodyclose // a copy in memory
			return e
		}
	}
	return nil
}

// isAPIsFailure reports whether e answers a held call that has run, and is for
// the caller to see.
func (d *deferrableRequest) isAPIsFailure(resp *http.Response, e *aauth.Error) bool {
	busy := e.Status == http.StatusServiceUnavailable && e.Code == aauth.ErrUnavailable ||
		e.Status == http.StatusTooManyRequests && (e.Code == aauth.ErrRateLimited || e.Code == aauth.ErrSlowDown)
	if d.approved() {
		// A pending URL forbids caching. A load balancer that lost the poll does not.
		return !busy && resp.Header.Get("Cache-Control") == "no-store"
	}
	return d.resource != nil && d.settings.Transparent && !busy
}

// peek returns a copy of resp with the start of its body, and leaves resp unread.
func peek(resp *http.Response) *http.Response {
	start, _ := io.ReadAll(io.LimitReader(resp.Body, aauth.MaxMessageSize+1)) // the next reader meets the error again
	resp.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(bytes.NewReader(start), resp.Body), resp.Body}
	c := *resp
	c.Body = io.NopCloser(bytes.NewReader(start))
	return &c
}

// discard closes a response that has been peeked at.
func discard(resp *http.Response) {
	if resp != nil {
		resp.Body.Close()
	}
}

// backoff doubles with each attempt, with jitter so that agents spread out.
func backoff(attempt int) time.Duration {
	d := min(firstBackoff<<min(attempt, 10), maxBackoff)
	return d/2 + rand.N(d/2)
}

func sleep(ctx context.Context, d time.Duration) error {
	if d > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(d):
		}
	}
	return ctx.Err()
}

func (a *Agent) report(ctx context.Context, p Progress) {
	if a.cfg.OnProgress != nil {
		a.cfg.OnProgress(ctx, p)
	}
}

// interrupted is a context's error, with the failure that was being ridden out.
type interrupted struct{ cause, failure error }

func (e *interrupted) Error() string { return fmt.Sprintf("%v, after %v", e.cause, e.failure) }
func (e *interrupted) Unwrap() error { return e.cause }

func interrupt(ctx context.Context, failure error) error {
	if failure == nil {
		return ctx.Err()
	}
	return &interrupted{ctx.Err(), failure}
}
