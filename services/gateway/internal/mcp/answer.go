package mcp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strconv"
	"strings"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// A Server is the upstream's MCP server, as one resource exposes it.
type Server struct {
	Exposure *Exposure
	Sessions *Sessions
	Catalog  *Catalog
	Log      *slog.Logger
}

// An Answer passes the upstream's answer to one request back to the client.
type Answer struct {
	*Server
	Request *Request
	Session *Session
	Caller  *resource.Caller // nil if unsigned
	// Outcome is how the server answered the request, once it has.
	Outcome Outcome

	admitted *admission
}

// An Outcome is a word for the audit record.
type Outcome string

// How a server can answer.
const (
	OutcomeOK            Outcome = "ok"
	OutcomeToolError     Outcome = "tool_error"
	OutcomeError         Outcome = "error"
	OutcomeInputRequired Outcome = "input_required"
	OutcomeTask          Outcome = "task"
)

// ErrUnauthorized stands for the upstream's 401, which would send the client off to do OAuth with it.
var ErrUnauthorized = badGateway("the MCP server did not accept the gateway's credential")

func badGateway(format string, args ...any) *aauth.Error {
	return &aauth.Error{Code: "bad_gateway", Status: http.StatusBadGateway, Detail: fmt.Sprintf(format, args...)}
}

func unreadable(err error) *aauth.Error {
	return badGateway("the MCP server's answer was not relayed: %v", err)
}

// maxErrorText bounds an HTTP error's body that is not JSON-RPC.
const maxErrorText = 4096

// Relay changes the upstream's response into the client's. No byte of a body passes unread.
func (a *Answer) Relay(resp *http.Response) error {
	a.sealSession(resp)
	resp.Header.Set("Cache-Control", "no-store, no-transform")
	resp.Header.Del("ETag")
	kind, status := mediaType(resp.Header), resp.StatusCode
	switch {
	case status == http.StatusUnauthorized:
		return ErrUnauthorized
	case status >= http.StatusBadRequest:
		return a.relayError(resp, kind)
	case status < http.StatusOK || status >= http.StatusMultipleChoices:
		return badGateway("the MCP server answered with status %d; check the path in the gateway's file", status)
	case a.Request.Kind != jsonrpc.Request && resp.Request.Method != http.MethodGet, status == http.StatusAccepted, status == http.StatusNoContent:
		replaceBody(resp, "", nil)
	case kind == streamType:
		resp.Body, resp.ContentLength = a.newStream(resp), -1
		resp.Header.Del("Content-Length")
		resp.Header.Set("Content-Type", streamType)
		resp.Header.Set("X-Accel-Buffering", "no")
	case kind == jsonType:
		return a.relayJSON(resp)
	default:
		return unreadable(errors.New("it is not plain JSON or an event stream"))
	}
	return nil
}

func (a *Answer) sealSession(resp *http.Response) {
	id := resp.Header.Get(sessionHeader)
	resp.Header.Del(sessionHeader)
	if id == "" {
		return
	}
	if id != a.Session.Upstream && a.Request.Method == methodInitialize {
		a.Session = a.Sessions.begin(id, a.Caller)
	}
	if id == a.Session.Upstream {
		resp.Header.Set(sessionHeader, a.Session.id)
	}
}

func (a *Answer) limit() int {
	if a.Request.Method == methodListTools {
		return MaxToolListSize
	}
	return MaxAnswerSize
}

func (a *Answer) relayJSON(resp *http.Response) error {
	body, err := readAll(resp.Body, resp.ContentLength, a.limit())
	if errors.Is(err, jsonrpc.ErrTooLarge) {
		return unreadable(err)
	} else if err != nil {
		return err
	}
	m, err := jsonrpc.Parse(body)
	if err == nil && (m.Kind != jsonrpc.Response || m.ID != a.Request.ID && m.Error == nil) {
		err = errors.New("it is not the response to the request")
	}
	if err == nil {
		body, err = a.filter(resp.Request.Context(), m)
	}
	if err != nil {
		return unreadable(err)
	}
	replaceBody(resp, jsonType, body)
	return nil
}

// relayError keeps the status, by which clients find the server's revision and the end of a session.
func (a *Answer) relayError(resp *http.Response, kind string) error {
	a.Outcome = OutcomeError
	body, _ := readAll(resp.Body, resp.ContentLength, MaxRequestSize) // the status is enough
	if m, err := jsonrpc.Parse(body); err == nil && m.Error != nil {
		replaceBody(resp, jsonType, body)
		return nil
	}
	text := "the MCP server answered with status " + strconv.Itoa(resp.StatusCode)
	if kind == "text/plain" && len(body) <= maxErrorText {
		text += ": " + strings.ToValidUTF8(string(body), "?")
	}
	replaceBody(resp, "text/plain; charset=utf-8", []byte(text))
	return nil
}

func replaceBody(resp *http.Response, contentType string, body []byte) {
	_ = resp.Body.Close()
	resp.Body, resp.ContentLength, resp.Trailer = io.NopCloser(bytes.NewReader(body)), int64(len(body)), nil
	for _, name := range []string{"Content-Type", "Content-Encoding", "Content-Digest", "Repr-Digest"} {
		resp.Header.Del(name)
	}
	resp.Header.Set("Content-Length", strconv.Itoa(len(body)))
	if contentType != "" {
		resp.Header.Set("Content-Type", contentType)
	}
}

// readAll reads no more than limit, and nothing of a body that is known to be longer.
func readAll(body io.Reader, length int64, limit int) ([]byte, error) {
	if length > int64(limit) {
		return nil, jsonrpc.ErrTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(body, int64(limit)+1))
	if len(data) > limit {
		return nil, jsonrpc.ErrTooLarge
	}
	return data, err
}
