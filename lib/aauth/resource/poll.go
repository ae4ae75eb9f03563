package resource

import (
	"context"
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
)

// busy answers a poll that lost a race, or came while the call runs.
var busy = aauth.Deferred{RetryAfter: time.Second}

// servePoll answers GET and DELETE at a held call's pending URL.
func (s *Server) servePoll(w http.ResponseWriter, r *http.Request, id string, app http.Handler) {
	c, err := s.verifySignature(w, r, &route{polled: id}, nil)
	if err != nil {
		e := aauth.AsError(err)
		e.Requirement = aauth.Requirement{} // what the held call's route wants is not known here
		s.refuse(w, r, s.cfg.Drafts.Newest(), e)
		return
	}
	err = s.poll(w, r, c, id, app)
	// A withdrawal must not be lost to a poll that came at the same time.
	for errors.Is(err, errRaced) && r.Method == http.MethodDelete && r.Context().Err() == nil {
		err = s.poll(w, r, c, id, app)
	}
	if errors.Is(err, errRaced) {
		s.writePending(w, id, busy)
	} else if err != nil {
		s.refuse(w, r, c.Draft, err)
	}
}

func (s *Server) poll(w http.ResponseWriter, r *http.Request, c *Caller, id string, app http.Handler) error {
	ctx, now := r.Context(), s.cfg.Now()
	unknown := aauth.ErrNotFound.Withf("this caller has no such pending call")
	record, err := load[heldRecord](ctx, s.cfg.Store, id, now, unknown)
	if errors.Is(err, aauth.ErrNotFound) && len(s.cfg.APIs) > 0 {
		return s.repeatResult(w, r, c, id, unknown)
	} else if err != nil {
		return err
	}
	h := &record.value
	if !h.Holder.is(c) {
		return unknown
	}
	if t := c.Token.Auth; t != nil && !t.Document.IsZero() && c.class == nil && (h.Proposal == nil || !h.Proposal.approves(c)) {
		return aauth.ErrInvalidJWT.Withf("the auth token's r3_s256 is not that of this call's proposal")
	}
	overdue, unlisted := !now.Before(h.Deadline), s.checkListed(h.Holder.Provider, aauth.ServerID{})
	switch {
	case unlisted != nil && r.Method == http.MethodGet:
		return unlisted
	case h.State == stateDone && h.Result != nil && r.Method == http.MethodGet && h.TokenID == c.Token.Common().String():
		h.Result.write(w) // draft 11, Deferred Delivery: the first answer may have been lost
		return nil
	case h.Interrupted:
		return s.repeatResult(w, r, c, id, interrupted())
	case h.State == stateDone && h.Proposal != nil:
		return s.repeatResult(w, r, c, id, aauth.ErrGone.Withf("the call has ended"))
	case h.State == stateDone:
		return aauth.ErrGone.Withf("the call has ended")
	case h.Withdrawn && h.Note != nil:
		return withdrawn()
	case h.State == stateRunning && overdue && h.Proposal != nil:
		if err := s.interrupt(ctx, record); err != nil {
			return err
		}
		return s.repeatResult(w, r, c, id, interrupted())
	case h.State == stateRunning && overdue:
		// Its process died. To run it again could be to run it twice.
		return s.fail(ctx, record, interrupted())
	case r.Method == http.MethodDelete:
		return s.withdraw(ctx, w, record)
	case h.State == stateRunning:
		s.writePending(w, id, busy)
		return nil
	case overdue:
		return s.fail(ctx, record, expired())
	}
	run := &resumption{server: s, held: record, poll: r, caller: c}
	if h.Kind == kindSession {
		if proceed, err := s.awaitSession(ctx, w, run); !proceed {
			return err
		}
	}
	return s.resume(w, r, run, app)
}

// withdraw answers the owner's DELETE (draft 11, Cancel Request).
func (s *Server) withdraw(ctx context.Context, w http.ResponseWriter, record *stored[heldRecord]) error {
	h, cause := &record.value, withdrawn()
	if h.State == stateWaiting {
		if !s.cfg.Now().Before(h.Deadline) {
			cause = expired()
		}
		if err := s.end(ctx, record, cause); err != nil {
			return err
		}
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
	// The run ends the call when it sees this, and does not hold it again.
	h.Withdrawn = true
	if err := s.update(ctx, record); err != nil {
		return err
	}
	if h.Note == nil { // the handler is at work, and cannot be stopped
		s.writePending(w, record.Key, busy)
		return nil
	}
	s.notifyEnded(ctx, h.Note, cause)
	w.WriteHeader(http.StatusNoContent)
	return nil
}
