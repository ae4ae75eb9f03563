package upstream

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
)

// closingGrace is how long a response of unknown length may go on at shutdown.
const closingGrace = 5 * time.Second

// statusClientGone is nginx's, and is seen only in the log and the metrics.
const statusClientGone = 499

var (
	errSlow    = errors.New("the upstream's timeout passed")
	errClosing = aauth.ErrUnavailable.Withf("the gateway is shutting down; try again")
)

// An exchange is one request on its way through. It is the response's writer.
type exchange struct {
	http.ResponseWriter
	upstream *Upstream
	call     Call
	request  *http.Request
	ctx      context.Context
	cancel   context.CancelCauseFunc
	single   *single // nil unless the call is an approved one

	response    *http.Response
	written     int64
	overflowed  bool
	stopClosing func() bool

	// The transport reads the request's body on a goroutine of its own.
	mu sync.Mutex
	// patience runs while the upstream is awaited: for a connection, to take the
	// body, or to answer. It stands still while the client is.
	patience *time.Timer
	answered bool
	sending  bool // part of the body has yet to come from the client
	bodyErr  error
}

// receive sees the upstream's response before any of it is relayed.
func (x *exchange) receive(resp *http.Response) error {
	sending := x.stopWaiting()
	x.response = resp
	x.scrubResponse(resp.Header)
	x.scrubResponse(resp.Trailer)
	if x.call.Identity != nil {
		keepPrivate(resp.Header)
	}
	if location := resp.Header["Location"]; len(location) == 1 {
		location[0] = x.upstream.relocate(location[0])
	}
	if resp.StatusCode == http.StatusUnauthorized && x.call.Rejected != nil {
		x.call.Rejected()
	}
	if x.call.Response != nil {
		if err := x.call.Response(resp); err != nil {
			return err
		}
	}
	switch {
	case resp.StatusCode == http.StatusSwitchingProtocols && !IsWebSocket(x.request):
		return errors.New("the upstream switched protocols unasked")
	case resp.StatusCode == http.StatusSwitchingProtocols:
		x.endAtClosing(0)
		return nil
	case isEventStream(resp):
		x.endAtClosing(0)
	case resp.ContentLength < 0:
		x.endAtClosing(closingGrace)
	}
	if _, typed := resp.Header["Content-Type"]; !typed {
		x.Header()["Content-Type"] = nil // or net/http would guess one
	}
	x.closeIf(sending)
	return nil
}

func isEventStream(resp *http.Response) bool {
	return strings.HasPrefix(resp.Header.Get("Content-Type"), "text/event-stream")
}

func (x *exchange) endAtClosing(grace time.Duration) {
	x.stopClosing = context.AfterFunc(x.upstream.closing, func() {
		time.AfterFunc(grace, func() { x.cancel(errClosing) })
	})
}

func (x *exchange) stopWaiting() (sending bool) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.answered = true
	x.patience.Stop()
	return x.sending
}

// closeIf keeps the rest of an unread body from being taken for the next request.
func (x *exchange) closeIf(sending bool) {
	if sending && x.request.ProtoMajor == 1 {
		x.Header().Set("Connection", "close")
	}
}

// fail answers a request that got no response, with nothing of the upstream in it.
func (x *exchange) fail(_ http.ResponseWriter, _ *http.Request, err error) {
	x.closeIf(x.stopWaiting())
	x.mu.Lock()
	bodyErr := x.bodyErr
	x.mu.Unlock()
	cause := context.Cause(x.ctx)
	timeout, _ := errors.AsType[net.Error](err)

	var answer *aauth.Error
	switch {
	case errors.As(bodyErr, &answer): // a wrong digest
	case errors.As(cause, &answer): // the token's end
		answer = x.cutShort(answer)
	case errors.As(err, &answer): // a hook's
	case errors.Is(cause, context.Canceled):
		x.WriteHeader(statusClientGone)
		return
	case bodyErr != nil:
		answer = aauth.ErrInvalidRequest.Withf("the request's body could not be read").Because(bodyErr)
	case errors.Is(cause, errSlow), timeout != nil && timeout.Timeout():
		answer = &aauth.Error{Code: "gateway_timeout", Status: http.StatusGatewayTimeout, Detail: "the upstream did not answer in time", Cause: err}
	default:
		answer = &aauth.Error{Code: "bad_gateway", Status: http.StatusBadGateway, Detail: "the upstream could not be reached, or gave no usable answer", Cause: err}
	}
	if x.single != nil {
		answer = x.single.explain(answer)
		if x.single.conn == nil && x.call.Unsent != nil {
			x.call.Unsent(x.ResponseWriter, answer)
			return
		}
	}
	if x.call.Failure != nil {
		x.upstream.log.WarnContext(x.ctx, "a request got no response from the upstream", "detail", answer.Detail, "cause", err)
		x.call.Failure(x.ResponseWriter, answer)
		return
	}
	aauth.WriteError(x.ResponseWriter, x.request, x.upstream.log, x.call.Draft, answer)
}

// cutShort words the refusal of a request that the upstream may have. An agent
// answers a refusal with a new token and the same request, which could then run twice.
func (x *exchange) cutShort(refusal *aauth.Error) *aauth.Error {
	detail := "the gateway stopped waiting for the upstream: " + refusal.Detail
	switch method := x.request.Method; {
	case x.single != nil: // which says what became of it
	case method == http.MethodGet, method == http.MethodHead, method == http.MethodOptions:
		return refusal
	default:
		detail += "; the request may or may not have taken effect"
	}
	return &aauth.Error{Code: "bad_gateway", Status: http.StatusBadGateway, Detail: detail, Cause: refusal}
}

// finish must be deferred.
func (x *exchange) finish() {
	x.stopWaiting()
	x.cancel(nil)
	if x.stopClosing != nil {
		x.stopClosing()
	}
	if x.response != nil && len(x.response.Trailer) > 0 {
		x.scrubResponse(x.Header()) // the trailers are there now, and not yet sent
	}
	if x.overflowed {
		_ = recover() // ReverseProxy's abort: the writer of a held call reports this itself
	}
}

// WriteHeader scrubs an interim response, which receive is not shown.
func (x *exchange) WriteHeader(status int) {
	if status < http.StatusOK {
		x.scrubResponse(x.Header())
	}
	x.ResponseWriter.WriteHeader(status)
}

// Write flushes each part of a response of known length but the last, which
// goes out as the handler returns. ReverseProxy flushes the other kind.
func (x *exchange) Write(p []byte) (int, error) {
	n, err := x.ResponseWriter.Write(p)
	x.overflowed = errors.Is(err, http.ErrContentLength)
	if x.written += int64(n); err == nil && x.written < x.response.ContentLength {
		_ = http.NewResponseController(x.ResponseWriter).Flush() // a failure shows at the next write
	}
	return n, err
}

// Unwrap is for http.ResponseController.
func (x *exchange) Unwrap() http.ResponseWriter { return x.ResponseWriter }

func (x *exchange) watchBody(body io.ReadCloser) io.ReadCloser {
	if x.request.GetBody != nil {
		// It is in memory, and the transport sends such a body with the headers.
		if whole, err := x.request.GetBody(); err == nil {
			return whole
		}
	}
	x.sending = true
	// The upstream may answer as it reads. HTTP/2 allows that without being asked.
	_ = http.NewResponseController(x.ResponseWriter).EnableFullDuplex()
	return &watchedBody{ReadCloser: body, exchange: x}
}

type watchedBody struct {
	io.ReadCloser
	exchange *exchange
}

func (b *watchedBody) Read(p []byte) (int, error) {
	x := b.exchange
	x.patience.Stop()
	n, err := b.ReadCloser.Read(p)
	x.mu.Lock()
	defer x.mu.Unlock()
	if !x.answered {
		x.patience.Reset(x.upstream.cfg.Timeout)
	}
	if errors.Is(err, io.EOF) {
		x.sending = false
	} else if err != nil {
		x.bodyErr = err
	}
	return n, err
}
