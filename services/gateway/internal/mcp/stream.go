package mcp

import (
	"context"
	"errors"
	"io"
	"net/http"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

// A stream is the body of an event stream, filtered one event at a time.
type stream struct {
	io.Closer
	answer *Answer
	ctx    context.Context
	events *jsonrpc.EventReader

	unread []byte
	// resumable says that the client has an id with which to ask for the rest.
	resumable bool
	err       error
}

func (a *Answer) newStream(resp *http.Response) *stream {
	return &stream{Closer: resp.Body, answer: a, ctx: resp.Request.Context(), events: jsonrpc.NewEventReader(resp.Body, a.limit())}
}

func (s *stream) Read(p []byte) (int, error) {
	if len(s.unread) == 0 && s.err == nil {
		s.unread, s.err = s.next()
	}
	if len(s.unread) == 0 {
		return 0, s.err
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

func (s *stream) next() ([]byte, error) {
	a := s.answer
	event, err := s.events.Next()
	if err != nil {
		return s.end(err)
	}
	if event.IsMessage() {
		if event.Data, err = s.filter(event.Data); err != nil {
			a.Log.WarnContext(s.ctx, "a message of the MCP server was not relayed", "cause", err)
			if s.awaited() { // it may have been the response
				return s.fail(unreadable(err))
			}
		}
	} else if len(event.Data) > 0 {
		event.Data = nil
	}
	if event.ID != "" {
		event.ID, s.resumable = a.sealEvent(event.ID), true
	}
	if event.Data == nil {
		event.Type = ""
	}
	return event.Bytes(), nil
}

func (s *stream) filter(data []byte) ([]byte, error) {
	m, err := jsonrpc.Parse(data)
	if err != nil {
		return nil, err
	}
	return s.answer.filter(s.ctx, m)
}

func (s *stream) awaited() bool {
	return s.answer.Request.Kind == jsonrpc.Request && s.answer.Outcome == ""
}

// end tells a client that still waits why no response will come, unless it can resume the stream.
func (s *stream) end(err error) ([]byte, error) {
	switch ended, byGateway := errors.AsType[*aauth.Error](context.Cause(s.ctx)); {
	case errors.Is(err, io.EOF), !s.awaited():
		return nil, io.EOF
	case errors.Is(err, jsonrpc.ErrTooLarge):
		return s.fail(unreadable(err))
	case s.resumable:
		return nil, io.EOF
	case byGateway:
		return s.fail(ended)
	}
	return s.fail(badGateway("the MCP server's stream broke before its response; the request may have run"))
}

func (s *stream) fail(why *aauth.Error) ([]byte, error) {
	reply := jsonrpc.Errorf(jsonrpc.CodeInternal, "%s", why.Detail).Reply(s.answer.Request.ID)
	return jsonrpc.Event{Type: "message", Data: reply}.Bytes(), io.EOF
}
