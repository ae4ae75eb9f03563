package bridge

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

var errStreamEnded = errors.New("the server's stream ended before the answer")

// A cursor is a place in a stream of events, which outlasts a connection.
type cursor struct {
	lastID string
	retry  time.Duration // the server's pause before a new connection
}

func (at *cursor) advance(e jsonrpc.Event) {
	if e.HasID && len(e.ID) <= maxID && !strings.ContainsFunc(e.ID, unicode.IsControl) {
		at.lastID = e.ID
	}
	if ms, err := strconv.ParseUint(e.Retry, 10, 32); err == nil {
		at.retry = min(time.Duration(ms)*time.Millisecond, time.Minute)
	}
}

// readAnswer returns the response to a request, and closes resp. Notifications
// that come before it go to pass.
func (b *bridge) readAnswer(ctx context.Context, resp *http.Response, sent sentRequest, pass func(*message)) (*message, error) {
	if !isEventStream(resp) {
		defer resp.Body.Close()
		if sent.session.lostBy(resp) {
			return nil, errSessionLost
		}
		return readSingleAnswer(resp, sent)
	}
	var at cursor
	for idle := 0; ; idle++ {
		before := at.lastID
		answer, err := b.readEvents(ctx, resp.Body, &at, sent, pass)
		if answer != nil {
			go drain(resp.Body)
			return answer, nil
		}
		resp.Body.Close()
		if at.lastID != before {
			idle = 0
		}
		// 2025-11-25, Resumability and Redelivery. Later revisions have none.
		if !errors.Is(err, errStreamEnded) || sent.session == nil || at.lastID == "" {
			return nil, lostAnswer{cmp.Or(context.Cause(ctx), err)}
		}
		if err := sleep(ctx, max(at.retry, backoff(idle))); err != nil {
			return nil, lostAnswer{err}
		}
		if resp, err = b.openStream(ctx, sent.session, at); err != nil {
			return nil, lostAnswer{fmt.Errorf("%w, and cannot be resumed: %s", errStreamEnded, err.Error())}
		}
		if idle == maxIdleResumptions && at.retry == 0 {
			resp.Body.Close()
			return nil, lostAnswer{errStreamEnded}
		}
	}
}

// maxIdleResumptions ends the wait for a stream that keeps closing with nothing
// new, unless the server has asked to be polled.
const maxIdleResumptions = 6

func drain(body io.ReadCloser) {
	defer time.AfterFunc(drainTime, func() { body.Close() }).Stop()
	_, _ = io.CopyN(io.Discard, body, 4<<10) // only the connection is at stake
	body.Close()
}

// readSingleAnswer reads a response that is no stream.
func readSingleAnswer(resp *http.Response, sent sentRequest) (*message, error) {
	data, err := io.ReadAll(io.LimitReader(resp.Body, maxMessage+1))
	if err != nil {
		return nil, lostAnswer{err}
	}
	body := line{data: data, tooLong: len(data) > maxMessage}
	m, err := body.serverMessage()
	switch {
	case err == nil && m.Method == "" && (m.Error != nil || m.ID == sent.id):
		return m, nil
	case resp.StatusCode/100 == 2:
		return nil, lostAnswer{fmt.Errorf("the server's answer (status %d) is unusable: %w", resp.StatusCode, cmp.Or(err, errors.New("it is not the response to this request")))}
	}
	whole := *resp
	whole.Body = io.NopCloser(bytes.NewReader(data))
	refusal := aauth.ReadError(&whole)
	// A pending URL is gone once its result has been kept for long enough.
	if resp.StatusCode >= http.StatusInternalServerError || resp.StatusCode == http.StatusGone {
		return nil, lostAnswer{refusal}
	}
	return nil, refusal
}

// readEvents relays one connection's messages until the response to sent, if that has an id.
func (b *bridge) readEvents(ctx context.Context, body io.Reader, at *cursor, sent sentRequest, pass func(*message)) (*message, error) {
	events := jsonrpc.NewEventReader(body, maxMessage)
	for {
		event, err := events.Next()
		if errors.Is(err, jsonrpc.ErrTooLarge) {
			at.lastID = "" // to resume would only bring it again
			return nil, fmt.Errorf("the server's stream is unusable: %w", errTooLong)
		} else if err != nil {
			return nil, errStreamEnded
		}
		at.advance(event)
		l := line{data: event.Data}
		if !event.IsMessage() || l.empty() {
			continue
		}
		m, err := l.serverMessage()
		switch {
		case err != nil:
			b.logf("A message from the server was refused: %q", err.Error())
			if o := l.outline(); o.hasMethod && o.id != "" {
				b.refuseQuestion(ctx, sent.session, errorResponse(o.id, jsonrpc.CodeInvalidRequest, err.Error()))
			} else if sent.id != "" && o.isResponse() {
				return nil, fmt.Errorf("the server's answer is unusable: %w", err)
			}
		case m.Method == "":
			if sent.id != "" && (m.ID == sent.id || m.ID == "") {
				return m, nil
			}
		case m.ID != "":
			// A host without a session takes no requests (2026-07-28, stdio).
			if sent.session != nil && b.host.ask(m, question{session: sent.session, serverID: m.ID}) == "" {
				b.refuseQuestion(ctx, sent.session, errorResponse(m.ID, jsonrpc.CodeInternal, "the host has too many requests to answer"))
			}
		case m.Method == methodCancelled && sent.session != nil:
			asked := cancelledID(m)
			for _, id := range b.host.forget(func(q question) bool { return q.session == sent.session && q.serverID == asked }) {
				b.host.send(withParam(m, "requestId", encode(id)))
			}
		default:
			pass(m)
		}
	}
}

// refuseQuestion answers a request of the server's that the host will not see.
func (b *bridge) refuseQuestion(ctx context.Context, s *session, answer *message) {
	if s != nil {
		b.deliver(ctx, s, answer)
	}
}

// openStream makes the GET for a session's stream, from a cursor if that has an id.
func (b *bridge) openStream(ctx context.Context, s *session, at cursor) (*http.Response, error) {
	header := http.Header{}
	if at.lastID != "" {
		header.Set("Last-Event-ID", at.lastID)
	}
	resp, err := b.sendUnattended(ctx, outgoing{method: http.MethodGet, session: s, header: header})
	if err != nil || isEventStream(resp) {
		return resp, err
	}
	defer resp.Body.Close()
	return nil, aauth.ReadError(resp)
}
