package resource

import (
	"bytes"
	"io"
	"net/http"

	"aauth.example/stack/lib/aauth/internal/digest"
)

// settleBody checks a streamed body before the handler, if it is known to fit
// in memory or the route needs it to.
func (s *Server) settleBody(_ http.ResponseWriter, r *http.Request, rt *route, c *Caller) (*Caller, error) {
	stream, ok := r.Body.(*digest.Reader)
	if !ok || !rt.streamBody || !rt.deferred && (r.ContentLength < 0 || r.ContentLength > s.cfg.MaxBodySize) {
		return c, nil
	}
	_, err := settle(r, stream)
	return c, err
}

// settle reads and checks a streamed body, and gives r a copy of it.
func settle(r *http.Request, stream *digest.Reader) ([]byte, error) {
	body, err := stream.Whole()
	if err != nil {
		return nil, err
	}
	r.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil }
	r.Body, _ = r.GetBody()
	return body, nil
}
