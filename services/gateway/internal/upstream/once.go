package upstream

import (
	"cmp"
	"net"
	"net/http"
	"strings"

	"aauth.example/stack/lib/aauth"
)

// An approved call keeps these of its client's headers. The person saw its type.
// The rest can change only the answer's form, or have the call refused.
var approvedHeaders = map[string]bool{
	"Content-Type": true, "Content-Digest": true, "Accept": true, "Idempotency-Key": true,
	"If-Match": true, "If-None-Match": true, "If-Unmodified-Since": true,
}

// asApproved returns r without the headers that its approval does not cover.
func asApproved(r *http.Request, op aauth.Operation) *http.Request {
	r = r.Clone(r.Context())
	for name := range r.Header {
		if !approvedHeaders[name] && (op.Vocabulary != aauth.VocabularyMCP || !strings.HasPrefix(name, "Mcp-")) {
			delete(r.Header, name)
		}
	}
	if r.ContentLength == 0 {
		delete(r.Header, "Content-Type") // it is shown only with a body
	}
	return r
}

// A single sends one request on a connection of its own. A Transport would send
// it again when a reused connection breaks, or an HTTP/2 stream is reset.
type single struct {
	transport *http.Transport
	conn      *http.ClientConn // nil unless the request may have been sent
}

func (s *single) RoundTrip(req *http.Request) (resp *http.Response, err error) {
	port := cmp.Or(req.URL.Port(), map[string]string{"http": "80", "https": "443"}[req.URL.Scheme])
	if s.conn, err = s.transport.NewClientConn(req.Context(), req.URL.Scheme, net.JoinHostPort(req.URL.Hostname(), port)); err != nil {
		return nil, err
	}
	return s.conn.RoundTrip(req)
}

func (s *single) close() {
	if s.conn != nil {
		_ = s.conn.Close() // nothing more is wanted of it
	}
}

// explain adds to a failure what became of the call.
func (s *single) explain(failure *aauth.Error) *aauth.Error {
	e := *failure
	if s.conn == nil {
		e.Detail += "; the approved call was not sent"
	} else {
		e.Detail += "; the approved call may or may not have taken effect, and will not be sent again"
	}
	return &e
}
