package resource

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
)

const (
	// approvedRunLimit bounds the run of a call that has a proposal.
	approvedRunLimit = 10 * time.Minute
	// lease is how long such a run may go without a sign of life.
	lease = 15 * time.Second
)

func interrupted() error {
	return aauth.ErrServerError.Withf("the call was interrupted, and may or may not have taken effect")
}

// resumeProposed is [Server.resume] for a call that has a proposal (R3, Flow). The
// run holds a lease, and its response goes to the poll as it is written.
func (s *Server) resumeProposed(w http.ResponseWriter, poll *http.Request, run *resumption, app http.Handler) error {
	ctx := context.WithoutCancel(poll.Context())
	runCtx, cancel := context.WithTimeout(context.WithValue(ctx, resumptionKey{}, run), approvedRunLimit)
	defer cancel()
	record, h := run.held, &run.held.value
	req, err := h.Call.request(runCtx, poll)
	if err != nil {
		return err
	}
	now, waitUntil, expires := s.cfg.Now(), h.Deadline, record.Expires
	// If the process dies, the record must say so for as long as the token can ask.
	h.State, h.Deadline, record.Expires = stateRunning, now.Add(lease), run.caller.Token.Common().Expires.Add(approvedRunLimit+afterlife)
	if err := s.update(ctx, record); err != nil {
		return err
	}
	// The server's own deadline suits a poll. Without a connection there is none.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(approvedRunLimit + lease))

	relay := &relay{recorder: newRecorder(s.cfg.MaxBodySize), run: run, poll: w, head: req.Method == http.MethodHead}
	s.serveLeased(ctx, record.Key, cancel, func() { app.ServeHTTP(relay, req) })
	if runCtx.Err() != nil && relay.result.Status == 0 && run.again == nil {
		// A handler that was stopped and said nothing has not said 200.
		s.changeRunning(ctx, record.Key, "cannot record that a call was interrupted", s.interrupt)
		return interrupted()
	}
	if result := relay.finish(); relay.started {
		s.completeProposed(ctx, run, result)
		return nil
	}

	h.State, h.Deadline, record.Expires = stateWaiting, waitUntil, expires
	for err = errRaced; errors.Is(err, errRaced); {
		err = s.waitAgain(ctx, record)
	}
	if err != nil {
		return err
	}
	s.answerWaiting(w, run, &relay.result)
	return nil
}

// waitAgain saves a call that did not reach its handler's answer, unless it was
// ended while it ran.
func (s *Server) waitAgain(ctx context.Context, record *stored[heldRecord]) error {
	latest, err := load[heldRecord](ctx, s.cfg.Store, record.Key, s.cfg.Now(), expired())
	if err != nil {
		return err
	}
	switch record.Version = latest.Version; {
	case latest.value.State != stateRunning:
		return interrupted()
	case latest.value.Withdrawn:
		return s.fail(ctx, record, withdrawn())
	}
	return s.update(ctx, record)
}

// serveLeased calls serve while it renews the lease of a running call, and calls
// stop if the agent withdraws that call. If serve panics, the call is interrupted.
func (s *Server) serveLeased(ctx context.Context, id string, stop, serve func()) {
	done, returned := make(chan struct{}), false
	var renewing sync.WaitGroup
	renewing.Go(func() {
		ticker := time.NewTicker(s.leaseRenewal)
		defer ticker.Stop()
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
			}
			s.changeRunning(ctx, id, "cannot renew a running call's lease", func(ctx context.Context, record *stored[heldRecord]) error {
				if record.value.Withdrawn {
					stop()
				}
				record.value.Deadline = s.cfg.Now().Add(lease)
				return s.update(ctx, record)
			})
		}
	})
	defer func() {
		close(done)
		renewing.Wait()
		if !returned {
			s.changeRunning(ctx, id, "cannot record that a call was interrupted", s.interrupt)
		}
	}()
	serve()
	returned = true
}

// changeRunning applies change to the latest record of a call, if that is running.
func (s *Server) changeRunning(ctx context.Context, id, failure string, change func(context.Context, *stored[heldRecord]) error) {
	ctx, cancel := context.WithTimeout(ctx, lease/3)
	defer cancel()
	for {
		record, err := load[heldRecord](ctx, s.cfg.Store, id, s.cfg.Now(), aauth.ErrNotFound)
		if err == nil && record.value.State == stateRunning {
			err = change(ctx, record)
		}
		if !errors.Is(err, errRaced) {
			s.logFailure(ctx, failure, err)
			return
		}
	}
}

// interrupt ends a call whose outcome is unknown. It is never run again.
func (s *Server) interrupt(ctx context.Context, record *stored[heldRecord]) error {
	record.value.Interrupted = true
	return s.end(ctx, record, interrupted())
}

func (s *Server) logFailure(ctx context.Context, what string, err error) {
	if err != nil {
		cmp.Or(s.cfg.Logger, slog.Default()).ErrorContext(ctx, what, "cause", err)
	}
}
