package resource

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
)

// endTimeout bounds the work that follows a held call's end.
const endTimeout = 10 * time.Second

// errRaced says that another request changed a held call first.
var errRaced = errors.New("the held call has changed")

func withdrawn() error { return aauth.ErrGone.Withf("the agent withdrew the call") }
func expired() error   { return aauth.ErrExpired.Withf("the call waited too long; make it again") }

// endHooks are told of the end of held calls.
type endHooks struct {
	mu    sync.Mutex
	hooks []func(context.Context, json.RawMessage, error)
	// watched holds the ID of each call that this process has a timer for.
	watched sync.Map
}

// OnEnd adds a function that is given the Note of each call held with
// [Server.Hold] once that call is over, to end whatever the handler started.
// cause is [aauth.ErrGone] if the agent withdrew the call, [aauth.ErrExpired] if
// it waited too long, nil if the handler answered with a status below 400, and
// another error otherwise. It may be called on any replica, and more than once.
func (s *Server) OnEnd(hook func(ctx context.Context, note json.RawMessage, cause error)) {
	s.endings.mu.Lock()
	defer s.endings.mu.Unlock()
	s.endings.hooks = append(s.endings.hooks, hook)
}

func (s *Server) notifyEnded(ctx context.Context, note json.RawMessage, cause error) {
	if note == nil {
		return
	}
	s.endings.mu.Lock()
	hooks := slices.Clone(s.endings.hooks)
	s.endings.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), endTimeout)
	defer cancel()
	for _, hook := range hooks {
		hook(ctx, note, cause)
	}
}

// update saves a held call, or returns errRaced.
func (s *Server) update(ctx context.Context, record *stored[heldRecord]) error {
	saved, err := record.save(ctx, s.cfg.Store)
	if err == nil && !saved {
		return errRaced
	}
	return err
}

// end finishes a held call that has no answer of its handler's, and with it all
// that was started for it.
func (s *Server) end(ctx context.Context, record *stored[heldRecord], cause error) error {
	h := &record.value
	// Its pages close first, so that nobody approves a call that has ended.
	for _, code := range append([]string{h.Code}, h.Visits...) {
		if err := s.closeInteraction(ctx, code, cause); err != nil {
			return err
		}
	}
	done := *record
	done.value.State, done.value.Call, done.value.Note = stateDone, nil, nil
	if p := h.Proposal; p != nil {
		done.value.Proposal = &proposal{savedDocument: savedDocument{Ref: p.Ref}}
	}
	if err := s.update(ctx, &done); err != nil {
		return err
	}
	s.notifyEnded(ctx, h.Note, cause)
	return nil
}

// fail ends a held call, and returns what to answer its poll with.
func (s *Server) fail(ctx context.Context, record *stored[heldRecord], cause error) error {
	return cmp.Or(s.end(ctx, record, cause), cause)
}

// watchExpiry sees to it that the hooks learn of a call's expiry though its agent has
// stopped polling. Every replica that has held the call watches it.
func (s *Server) watchExpiry(id string, h *heldRecord) {
	if h.Note == nil {
		return
	}
	wait := h.Deadline.Sub(s.cfg.Now())
	if h.State == stateRunning {
		wait = time.Second // it may soon be waiting again, and overdue
	}
	s.scheduleExpiryCheck(id, wait)
}

func (s *Server) scheduleExpiryCheck(id string, wait time.Duration) {
	if _, watched := s.endings.watched.LoadOrStore(id, true); watched {
		return
	}
	time.AfterFunc(wait, func() {
		s.endings.watched.Delete(id)
		ctx, cancel := context.WithTimeout(context.Background(), endTimeout)
		defer cancel()
		switch err := s.notifyExpired(ctx, id); {
		case errors.Is(err, errRaced):
			s.scheduleExpiryCheck(id, time.Second)
		case err != nil && !errors.Is(err, aauth.ErrNotFound):
			s.logFailure(ctx, "cannot end an expired call", err)
		}
	})
}

// notifyExpired tells the hooks of an overdue call. It leaves the rest to the agent's
// next poll, which is yet to be told.
func (s *Server) notifyExpired(ctx context.Context, id string) error {
	record, err := load[heldRecord](ctx, s.cfg.Store, id, s.cfg.Now(), aauth.ErrNotFound)
	if err != nil || record.value.State == stateDone {
		return err
	}
	h, note := &record.value, record.value.Note
	if s.cfg.Now().Before(h.Deadline) {
		s.watchExpiry(id, h)
		return nil
	}
	h.Note = nil
	if err := s.update(ctx, record); err != nil {
		return err
	}
	s.notifyEnded(ctx, note, expired())
	return nil
}
