package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

const (
	// drainTime is how long a stream may go on after its answer. To read it to
	// its end keeps the connection for the next call.
	drainTime = time.Second
	// listTime bounds a handshake or a list, so that the host hears why before
	// it gives up. A tool may take as long as it likes.
	listTime = 50 * time.Second
)

// A call is one request of the host's, from its line to its one answer.
type call struct {
	host    *host
	request *message
	method  string
	meta    meta
	started time.Time
	cancel  context.CancelCauseFunc

	mu       sync.Mutex
	over     bool
	sent     sentRequest
	progress float64 // the last that the bridge reported by itself
}

// A sentRequest is what the server knows a call by. The id is an earlier
// call's if this one collects its approval.
type sentRequest struct {
	session *session
	id      jsonrpc.ID
}

func newCall(h *host, m *message) *call {
	return &call{host: h, request: m, method: m.Method, meta: param[meta](m, "_meta"), started: time.Now()}
}

// stateless reports whether the call is in 2026-07-28 or later.
func (c *call) stateless() bool { return c.meta.Version != "" && c.method != methodInitialize }

// answer ends the call with a response, unless it is over.
func (c *call) answer(m *message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.over {
		c.over = true
		c.host.send(withID(m, c.request.ID))
	}
}

// silence ends the call without an answer.
func (c *call) silence() sentRequest {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.over = true
	return c.sent
}

func (c *call) setSent(sent sentRequest) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sent = sent
}

// pass sends the host a notification from the call's stream.
func (c *call) pass(m *message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if m.Method == methodProgress {
		// Progress must grow, and bear the token of the request that the host waits for.
		if c.meta.ProgressToken == nil || c.progress > 0 && param[float64](m, "progress") <= c.progress {
			return
		}
		m = withParam(m, "progressToken", c.meta.ProgressToken)
	}
	if !c.over {
		c.host.send(m)
	}
}

// reportProgress tells a host that wants progress what the call waits for. The
// steps are tiny, so that the server's own progress can follow.
func (c *call) reportProgress(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.over || c.meta.ProgressToken == nil {
		return
	}
	c.progress += 1.0 / (1 << 16)
	c.host.send(notification(methodProgress, struct {
		Token    json.RawMessage `json:"progressToken"`
		Progress float64         `json:"progress"`
		Message  string          `json:"message"`
	}{c.meta.ProgressToken, c.progress, text}))
}

// refusal is an answer for the model to read: a tool error, where there is such a thing.
func (c *call) refusal(text string) *message {
	if c.method != methodCallTool {
		return errorResponse(c.request.ID, jsonrpc.CodeInternal, text)
	}
	type content struct {
		Type string `json:"type"`
		Text string `json:"text"`
	}
	result := struct {
		ResultType string    `json:"resultType,omitempty"`
		Content    []content `json:"content"`
		IsError    bool      `json:"isError"`
	}{Content: []content{{"text", text}}, IsError: true}
	if c.stateless() {
		result.ResultType = "complete"
	}
	return resultResponse(c.request.ID, result)
}

// serve gets a call its answer.
func (b *bridge) serve(ctx context.Context, c *call) {
	defer time.AfterFunc(drainTime, func() { c.cancel(nil) })
	switch {
	case c.method == methodListen:
	case b.cfg.MaxTime > 0:
		defer time.AfterFunc(b.cfg.MaxTime, func() { c.cancel(errors.New("--max-time has passed")) }).Stop()
	case isRepeatable(c.method):
		defer time.AfterFunc(listTime, func() { c.cancel(fmt.Errorf("no answer came in %v", listTime)) }).Stop()
	}
	answer, err := b.relay(ctx, c)
	if err != nil {
		answer = b.failure(ctx, c, err)
	}
	b.release(c) // first, since the host may use the id again at once
	c.answer(answer)
}

// relay sends a call, and sends it again only where the server has said that it did not run.
func (b *bridge) relay(ctx context.Context, c *call) (*message, error) {
	switch c.method {
	case methodInitialize:
		return b.initialize(ctx, c)
	case methodListen:
		return b.subscribe(ctx, c)
	}
	if c.stateless() {
		answer, err := b.exchange(ctx, c, nil)
		if err == nil && c.method == methodCallTool && errorCode(answer) == codeHeaderMismatch && b.relearnParams(ctx, c) {
			answer, err = b.exchange(ctx, c, nil)
		}
		if err == nil && c.method == methodListTools {
			answer = b.learnParams(answer)
		}
		return answer, err
	}
	var answer *message
	err := b.inSession(ctx, func(s *session) (err error) {
		answer, err = b.exchange(ctx, c, s)
		return err
	})
	if err == nil && answer.Error == nil {
		b.sessions.remember(c)
	}
	return answer, err
}

// exchange makes one attempt at a call, in s if that is not nil.
func (b *bridge) exchange(ctx context.Context, c *call, s *session) (*message, error) {
	resp, sent, err := b.sendApproved(ctx, c, s)
	if early, ok := errors.AsType[earlyAnswer](err); ok {
		return early.answer, nil
	} else if err != nil {
		return nil, err
	}
	return b.readAnswer(ctx, resp, sent, c.pass)
}

// An earlyAnswer ends a call that has not reached the server's MCP side.
type earlyAnswer struct{ answer *message }

func (earlyAnswer) Error() string { return "the request waits for a person" }

// failure turns an error into the call's answer.
func (b *bridge) failure(ctx context.Context, c *call, err error) *message {
	if early, ok := errors.AsType[earlyAnswer](err); ok {
		return early.answer
	}
	if cause := context.Cause(ctx); errors.Is(cause, errCancelled) || c.method == methodListen && errors.Is(cause, errStopping) {
		return endOfSubscription(c.request.ID) // a cancelled call is silent anyway
	}
	text := b.cfg.Explain(err)
	e, isProtocol := errors.AsType[*aauth.Error](err)
	_, unknown := errors.AsType[lostAnswer](err)
	switch {
	case unknown && !isRepeatable(c.method):
		text = fmt.Sprintf("No answer came, and the call may have run. It was not sent again; check before you repeat it. (%s)", text)
	case errors.Is(err, errDeclined), errors.Is(err, aauth.ErrDenied), isProtocol && e.Status == http.StatusForbidden:
		b.logf("%s was denied: %q", c.title(), text)
		return c.refusal(fmt.Sprintf("The request was denied, and did not run. Do not try again unless the user asks. (%s)", text))
	case errors.Is(err, aauth.ErrExpired):
		return c.refusal(fmt.Sprintf("Nobody decided in time, and the request did not run. Call again to ask anew. (%s)", text))
	}
	b.logf("%s failed: %q", c.title(), text)
	return errorResponse(c.request.ID, jsonrpc.CodeInternal, text)
}

// title names the call in a sentence.
func (c *call) title() string {
	if c.method == methodCallTool {
		return fmt.Sprintf("The tool %.64q", param[string](c.request, "name"))
	}
	return fmt.Sprintf("The request %.64q", c.method)
}
