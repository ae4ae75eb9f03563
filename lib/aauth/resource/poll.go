package resource

import (
	"context"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
)

// busy answers a poll that lost a race, or came while the call runs.
var busy = aauth.Deferred{RetryAfter: time.Second}

// servePoll answers GET and DELETE at a held call's pending URL.
func (s *Server) servePoll(w http.ResponseWriter, r *http.Request, id string, app http.Handler) {
	c, err := s.verify(w, r, &route{}, nil)
	if err != nil {
		e := aauth.AsError(err)
		e.Requirement = aauth.Requirement{} // what the held call's route wants is not known here
		s.refuse(w, r, s.cfg.Drafts.Newest(), e)
		return
	}
	if err := s.poll(w, r, c, id, app); err != nil {
		s.refuse(w, r, c.Draft, err)
	}
}

func (s *Server) poll(w http.ResponseWriter, r *http.Request, c *Caller, id string, app http.Handler) error {
	ctx, now := r.Context(), s.cfg.Now()
	unknown := aauth.ErrNotFound.Withf("this caller has no such pending call")
	record, err := load[held](ctx, s.cfg.Store, id, now, unknown)
	if err != nil {
		return err
	}
	h := &record.value
	overdue := !now.Before(h.Deadline)
	switch {
	case !h.Holder.is(c):
		return unknown
	case h.State == stateDone && h.Result != nil && r.Method == http.MethodGet && h.TokenID == c.Token.Common().String():
		h.Result.write(w) // draft 11, Deferred Delivery: the first answer may have been lost
		return nil
	case h.State == stateDone:
		return aauth.ErrGone.Withf("the call has ended")
	case h.State == stateRunning && !overdue:
		s.writePending(w, id, busy)
		return nil
	case h.State == stateRunning:
		// Its process died. To run it again could be to run it twice.
		return s.end(ctx, w, record, aauth.ErrServerError.Withf("the call was interrupted, and may or may not have taken effect"))
	case r.Method == http.MethodDelete:
		return s.end(ctx, w, record, nil)
	case overdue:
		return s.end(ctx, w, record, aauth.ErrExpired.Withf("the call waited too long; make it again"))
	}
	run := &run{server: s, held: record, caller: c}
	if h.Kind == kindSession {
		if proceed, err := s.awaitSession(ctx, w, run); !proceed {
			return err
		}
	}
	return s.resume(w, r, run, app)
}

// end finishes a held call without running it, and answers with refusal, or
// with 204 if that is nil.
func (s *Server) end(ctx context.Context, w http.ResponseWriter, record *stored[held], refusal error) error {
	record.value.State, record.value.Call = stateDone, nil
	switch saved, err := record.save(ctx, s.cfg.Store); {
	case err != nil:
		return err
	case !saved:
		s.writePending(w, record.Key, busy)
	case refusal != nil:
		return refusal
	default:
		w.WriteHeader(http.StatusNoContent)
	}
	return nil
}
