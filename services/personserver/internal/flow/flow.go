// Package flow decides what becomes of an agent's request. It knows nothing of
// HTTP: package api brings it the agent's side, and package web the person's.
//
// Every request goes through [Flow.Submit]. If it cannot be answered at once it
// is stored, and [Flow.Poll] carries it on after each thing that it waited for.
// Both take the same step: read the snapshot, check it, decide, write once.
package flow

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// maxAttempts bounds how often a write that lost a race is decided again.
const maxAttempts = 8

// Policy is the operator's rules.
type Policy struct {
	// CurrentTrust gives the lists in force.
	CurrentTrust func() Trust

	// MaxPending and MaxResources are limits for each agent.
	MaxPending, MaxResources int
	// Lifetime is how long a request waits for each thing that it needs.
	Lifetime time.Duration
	// FollowWait is how long a browser waits after an approval for the next step.
	FollowWait time.Duration
}

// A Flow is the Person Server's decisions.
type Flow struct {
	Policy
	Store      store.Store
	Hub        *postgres.Hub
	Discovery  *discovery.Client
	Tokens     *token.Verifier
	Minter     token.Minter
	Subjects   consent.Subjects
	Federation *federation.Client
	Documents  *r3.Client
	Revoker    cascade.Revoker
	Log        *slog.Logger
}

// An Answer is what to tell the agent: Deferred if that is set, otherwise Outcome.
type Answer struct {
	Kind     pending.Kind
	Draft    aauth.Draft
	Deferred *aauth.Deferred
	Outcome  pending.Outcome
}

func newAnswer(r *pending.Request, outcome pending.Outcome) Answer {
	a := Answer{Kind: r.Kind, Draft: r.Exchange.Draft, Outcome: outcome}
	if r.Open() {
		a.Deferred = new(r.Deferred(time.Now()))
	}
	return a
}

// Submit takes a request whose tokens have been verified.
func (f *Flow) Submit(ctx context.Context, fresh *pending.Request) (Answer, error) {
	if err := f.validate(ctx, fresh); err != nil {
		return Answer{}, f.Refuse(ctx, fresh, err)
	}
	if err := f.fetchDocument(ctx, fresh); err != nil {
		return Answer{}, f.Refuse(ctx, fresh, err)
	}
	var r pending.Request
	err := retry(func() error {
		r = *fresh
		return f.advance(ctx, &r, 0)
	})
	if r.ID != fresh.ID { // it has joined an earlier one, whose outcome only a poll collects
		return Answer{Kind: r.Kind, Draft: r.Exchange.Draft, Deferred: new(r.Deferred(time.Now()))}, nil
	}
	if r.Version == 0 && (err != nil || r.Outcome.Failure != nil) { // it was never stored, so nothing else will
		f.cancelAtAccessServer(ctx, &r)
	}
	return newAnswer(&r, r.Outcome), f.Refuse(ctx, &r, err)
}

// A step is one evaluation of a request, and the change that it leads to.
type step struct {
	*Flow
	// Trust is read once, so that a resource is never judged by another version's roles.
	Trust
	r        *pending.Request
	snapshot *consent.Snapshot
	change   store.Change
	now      time.Time
	// hold is how long an Access Server may keep the step waiting.
	hold time.Duration
	// temporary is a fault to report once the change is written.
	temporary error
	// forwarded is set once the step has sent the request to an Access Server.
	forwarded bool
	// proposer is the request as it was when the step changed the record of its call,
	// which is written even if the request then fails and loses its document.
	proposer *pending.Request
}

func (f *Flow) stepOn(r *pending.Request, snapshot *consent.Snapshot) *step {
	return &step{Flow: f, Trust: f.CurrentTrust(), r: r, snapshot: snapshot, now: time.Now()}
}

// newStep reads and checks a request's snapshot, and makes the change depend on it.
func (f *Flow) newStep(ctx context.Context, r *pending.Request) (*step, error) {
	snapshot, err := f.Store.Snapshot(ctx, r)
	if err != nil {
		return nil, err
	}
	s := f.stepOn(r, snapshot)
	if err := s.enforce(ctx); err != nil {
		return nil, err
	}
	s.change.DependOn(r.Exchange, snapshot.Binding)
	return s, nil
}

// advance takes a request that waits for nobody as far as it can go.
func (f *Flow) advance(ctx context.Context, r *pending.Request, hold time.Duration) error {
	s, err := f.newStep(ctx, r)
	if err != nil {
		return err
	}
	s.hold = hold
	if earlier, err := s.claimCall(ctx); err != nil {
		return err
	} else if earlier != nil {
		return s.join(earlier)
	}
	switch r.Kind {
	case pending.PersonToken, pending.AuthToken:
		err = s.token(ctx)
	case pending.MissionProposal:
		err = s.mission(ctx)
	case pending.Permission:
		err = s.permission(ctx)
	case pending.Question, pending.Relay:
		err = s.interaction(ctx)
	default:
		err = s.ask(nil)
	}
	// What an Access Server has heard or answered is kept even if the agent has hung up.
	ctx = context.WithoutCancel(ctx)
	if err == nil {
		err = s.commit(ctx)
	}
	if err != nil && s.forwarded {
		s.recordForwarded(ctx)
	}
	return cmp.Or(err, s.temporary)
}

// commit writes the step's change with the request, unless that never had to wait.
func (s *step) commit(ctx context.Context) error {
	if b := s.snapshot.Binding; b != nil && s.now.Sub(b.UsedAt) > time.Minute {
		s.change.Touch(b.ID)
	}
	if s.r.Version == 0 && s.r.Open() {
		s.change.LimitPending(s.r, s.MaxPending)
	}
	s.saveCall()
	if s.r.Version > 0 || s.r.Open() {
		s.change.Save(s.r)
	}
	return s.Store.Commit(ctx, &s.change)
}

// extend gives the request its full time from now. It cannot outlast the tokens
// that it rests on (draft 11, Call Chaining).
func (s *step) extend() {
	s.r.Expires = earliest(s.now.Add(s.Lifetime), s.deadline())
}

// deadline returns the latest that a token for the request may expire.
func (s *step) deadline() time.Time {
	deadline := s.r.Exchange.Deadline()
	if m := s.snapshot.Mission; m != nil && !m.Expires.IsZero() {
		return earliest(deadline, m.Expires)
	}
	return deadline
}

// ask puts the request to the person: through the agent if it can show a link,
// and otherwise on their dashboard (draft 11, Approval Pending).
func (s *step) ask(permits consent.Permits) error {
	interactive := s.r.Can(aauth.CapabilityInteraction)
	switch {
	case s.r.Hints.Prompts("none"):
		return errPromptNone
	case s.snapshot.Binding == nil && !interactive:
		return aauth.ErrUserUnreachable.Withf("a new agent needs its person's approval, and this one did not declare the interaction capability")
	case s.snapshot.Binding != nil:
		s.r.FollowedUntil = s.followedUntil()
	}
	s.extend()
	return s.r.Ask(permits, interactive)
}

// followedUntil returns until when a browser is waiting for this request's page.
func (s *step) followedUntil() time.Time {
	if s.r.Kind != pending.AuthToken {
		return time.Time{}
	}
	return s.snapshot.Binding.FollowedUntil
}

var errPromptNone = aauth.ErrUserUnreachable.Withf("the person must be asked, and prompt=none forbids it")

// isFinal reports whether err ends a request. Any other leaves it as it was.
func isFinal(err error) bool {
	e, ok := errors.AsType[*aauth.Error](err)
	return ok && e.Status != http.StatusServiceUnavailable && e.Status != http.StatusTooManyRequests
}

// retry calls attempt again while it loses to a concurrent write.
func retry(attempt func() error) error {
	for range maxAttempts {
		if err := attempt(); !errors.Is(err, store.ErrConflict) {
			return err
		}
	}
	return aauth.ErrUnavailable.Withf("the request keeps changing; try again")
}

func earliest(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}
