package resource

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
)

// runLimit bounds one run of a held call.
const runLimit = 2 * time.Minute

// A resumption is one attempt at a held call, on behalf of a poll.
type resumption struct {
	server *Server
	held   *stored[heldRecord]
	poll   *http.Request
	caller *Caller // of the poll
	// status is that of an approved call's response.
	status int
	// approved is the interaction that this run turns into a session.
	approved *interaction
	// again is set if the call was held once more.
	again *aauth.Deferred
	// served is set once a handler behind a layer has returned, and refused if a
	// layer stopped the call before that, or it was postponed.
	served, refused bool
	// spent is set once an approval has let the call in. A refusal is then its result.
	spent bool
}

type resumptionKey struct{}

func (s *Server) resumptionOf(r *http.Request) *resumption {
	if run, _ := r.Context().Value(resumptionKey{}).(*resumption); run != nil && run.server == s {
		return run
	}
	return nil
}

// callerFor stands in for verification. The call may be reaching a layer that
// it had not reached when it was held, so that layer's rules about the
// signature are applied to what was recorded of it.
func (run *resumption) callerFor(rt *route, earlier *Caller) (*Caller, error) {
	call := run.held.value.Call
	if !slices.Contains(rt.acceptedSchemes(), aauth.SchemeJWT) {
		return nil, aauth.ErrForbidden.Withf("this route does not take tokens")
	}
	for _, name := range rt.components {
		if !slices.Contains(call.Covered, name) && (len(call.Body) > 0 || !strings.HasPrefix(name, "content-")) {
			return nil, uncovered(name, call.Covered)
		}
	}
	if rt.noReplay && !call.ReplayChecked && (rt.noSafeReplay || !isSafe(call.Method)) {
		return nil, aauth.ErrForbidden.Withf("the call was held before it was checked for replay; make it again")
	}
	return cmp.Or(earlier, run.caller), nil
}

// resume sends the held call through the whole application again, so that it
// meets the same routing and the same rules as when it first came.
func (s *Server) resume(w http.ResponseWriter, poll *http.Request, run *resumption, app http.Handler) error {
	if run.held.value.Proposal != nil {
		return s.resumeProposed(w, poll, run, app)
	}
	// The run outlives the poll, so that a dropped connection loses nothing.
	ctx := context.WithoutCancel(poll.Context())
	runCtx, cancel := context.WithTimeout(context.WithValue(ctx, resumptionKey{}, run), runLimit)
	defer cancel()
	record, h := run.held, &run.held.value
	req, err := h.Call.request(runCtx, poll)
	if err != nil {
		return err
	}
	waitUntil := h.Deadline
	h.State, h.Deadline = stateRunning, s.cfg.Now().Add(runLimit)
	if err := s.update(ctx, record); err != nil {
		return err
	}

	recorder := newRecorder(s.cfg.MaxBodySize)
	app.ServeHTTP(&recorder, req)
	result := recorder.finish(poll, run)
	if run.again == nil && !run.refused {
		s.complete(ctx, run, result)
		result.write(w)
		return nil
	}

	h.State, h.Deadline = stateWaiting, waitUntil
	if err = s.update(ctx, record); errors.Is(err, errRaced) {
		// Only a withdrawal changes a call that is running in time.
		if err = s.overwrite(ctx, record, func() error { return s.end(ctx, record, withdrawn()) }); err == nil {
			return withdrawn()
		}
	}
	if err != nil {
		return err
	}
	s.answerWaiting(w, run, result)
	return nil
}

// answerWaiting answers a poll whose call was held again, or else was refused.
func (s *Server) answerWaiting(w http.ResponseWriter, run *resumption, refusal *savedResponse) {
	s.watchExpiry(run.held.Key, &run.held.value)
	if run.again != nil {
		s.writePending(w, run.held.Key, *run.again)
		return
	}
	// The approval is unspent, so its one session is yet to be given.
	refusal.Header.Del("AAuth-Access")
	refusal.write(w)
}

// complete records that the handler has answered.
func (s *Server) complete(ctx context.Context, run *resumption, result *savedResponse) {
	record, h, note := run.held, &run.held.value, run.held.value.Note
	h.State, h.Call, h.Note = stateDone, nil, nil
	if t := run.caller.Token.Auth; t != nil && h.Kind == kindDeferred {
		h.Result, h.TokenID, record.Expires = result, t.String(), t.Expires.Add(afterlife)
	}
	err := s.update(ctx, record)
	if errors.Is(err, errRaced) {
		err = s.overwrite(ctx, record, func() error { return s.update(ctx, record) })
	}
	// The call has run, so its answer matters more than the record of it.
	s.logFailure(ctx, "cannot record a held call's result", err)
	s.notifyEnded(ctx, note, failureOf(result.Status))
}

func failureOf(status int) error {
	if status >= http.StatusBadRequest {
		return fmt.Errorf("the call was answered with status %d", status)
	}
	return nil
}

// overwrite has save put a resumption's record over whatever was written meanwhile.
func (s *Server) overwrite(ctx context.Context, record *stored[heldRecord], save func() error) error {
	for {
		latest, err := s.cfg.Store.Get(ctx, record.Key)
		if err != nil {
			return err
		}
		record.Version = latest.Version
		if err := save(); !errors.Is(err, errRaced) {
			return err
		}
	}
}

func (call *savedRequest) request(ctx context.Context, poll *http.Request) (*http.Request, error) {
	req, err := http.NewRequestWithContext(ctx, call.Method, "/", bytes.NewReader(call.Body))
	if err != nil {
		return nil, err
	}
	if req.URL, err = url.ParseRequestURI(call.Target); err != nil {
		return nil, err
	}
	req.RequestURI, req.Host, req.RemoteAddr, req.TLS = call.Target, poll.Host, poll.RemoteAddr, poll.TLS
	maps.Copy(req.Header, call.Header)
	for _, name := range []string{"Signature", "Signature-Input", "Signature-Key", "Prefer"} {
		req.Header[name] = poll.Header[name]
	}
	return req, nil
}
