package resource

import (
	"maps"
	"net/http"

	"aauth.example/stack/lib/aauth"
)

type savedResponse struct {
	Status int         `json:"status"`
	Header http.Header `json:"header"`
	Body   []byte      `json:"body,omitempty"`
}

func (r *savedResponse) writeHeader(w http.ResponseWriter) {
	maps.Copy(w.Header(), r.Header)
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(r.Status)
}

func (r *savedResponse) write(w http.ResponseWriter) {
	r.writeHeader(w)
	_, _ = w.Write(r.Body) // the caller has gone
}

// A recorder is the http.ResponseWriter of a resumption.
type recorder struct {
	result   savedResponse
	limit    int64
	overflow bool
}

func newRecorder(limit int64) recorder {
	return recorder{result: savedResponse{Header: http.Header{}}, limit: limit}
}

func (r *recorder) Header() http.Header { return r.result.Header }

func (r *recorder) WriteHeader(status int) {
	if r.result.Status == 0 && status >= http.StatusOK {
		r.result.Status = status
	}
}

func (r *recorder) Write(p []byte) (int, error) {
	r.WriteHeader(http.StatusOK)
	if r.overflow = r.overflow || int64(len(r.result.Body)+len(p)) > r.limit; r.overflow {
		return 0, http.ErrContentLength
	}
	r.result.Body = append(r.result.Body, p...)
	return len(p), nil
}

func (r *recorder) finish(poll *http.Request, run *resumption) *savedResponse {
	if r.overflow {
		tooLarge := aauth.ErrServerError.Withf("the call ran, and its response is larger than the %d bytes that can be held", r.limit)
		*r = newRecorder(aauth.MaxMessageSize)
		run.server.refuse(r, poll, run.caller.Draft, tooLarge)
	}
	r.WriteHeader(http.StatusOK)
	return &r.result
}

// A relay is a recorder that also sends the handler's response to the poll as it is
// written. A layer's refusal is only recorded, since the call then goes on waiting.
type relay struct {
	recorder
	run  *resumption
	poll http.ResponseWriter
	// head says that the call is a HEAD, whose poll is a GET.
	head bool
	// started says that the handler has answered, so the call is over.
	started bool
	sent    http.Header
}

func (r *relay) WriteHeader(status int) {
	if r.result.Status != 0 || status < http.StatusOK {
		return
	}
	r.result.Status = status
	if r.run.refused || r.run.again != nil {
		return
	}
	r.started, r.run.status, r.sent = true, status, r.result.Header.Clone()
	if r.head {
		r.sent.Del("Content-Length")
	}
	(&savedResponse{Status: status, Header: r.sent.Clone()}).writeHeader(r.poll)
}

// Write never fails: the call runs to its end though the poll has gone.
func (r *relay) Write(p []byte) (int, error) {
	r.WriteHeader(http.StatusOK)
	if r.started && r.head {
		return len(p), nil
	}
	if _, err := r.recorder.Write(p); err != nil {
		r.result.Body = nil
	}
	if r.started {
		_, _ = r.poll.Write(p)
	}
	return len(p), nil
}

func (r *relay) Flush() {
	if r.WriteHeader(http.StatusOK); r.started {
		_ = http.NewResponseController(r.poll).Flush()
	}
}

// finish returns the response to keep, or nil if it is too large.
func (r *relay) finish() *savedResponse {
	r.WriteHeader(http.StatusOK)
	if !r.started || r.overflow {
		return nil
	}
	return &savedResponse{r.result.Status, r.sent, r.result.Body}
}
