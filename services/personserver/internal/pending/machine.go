// Package pending is the state machine of an agent's request. It does no I/O:
// a method makes a transition in memory, and package store writes it with one
// UPDATE that holds only if nothing else has been written since the read.
//
//	             ┌───────────── Ask ──────────────┐
//	             ▼                                │
//	Fresh ──▶ Asking ── Approve ──▶ Approved ──▶ Federating ◀─┐ Lease,
//	   Ask     │  ▲                  ▲     Lease  │   └───────┘ Defer
//	   Clarify ▼  │ Reply      Reply │            │ Defer
//	         Clarifying ─────────────┘◀───────────┘
//
//	any of these ── Answer, Settle, Fail ──▶ Answered ── Deliver ──▶ Closed
//	any of these ── Cancel ────────────────────────────────────────▶ Closed
//
// A Fresh request can also go wherever an Approved one can. One that is answered
// at once is never stored.
package pending

import (
	"cmp"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
)

// A State says what a request waits for.
type State string

// The states.
const (
	Fresh      State = "fresh"      // its first evaluation
	Asking     State = "asking"     // the person
	Clarifying State = "clarifying" // the agent's reply to a question
	Approved   State = "approved"   // the next poll, which carries it on
	Federating State = "federating" // the Access Server
	Answered   State = "answered"   // the poll that collects the outcome
	Closed     State = "closed"     // nothing: polls get 410
)

// MaxRounds bounds the questions about one request (draft 11, Clarification Limits).
const MaxRounds = 5

// Errors of a transition, which leave the request as it was.
var (
	ErrState  = errors.New("the request is not in a state that allows this")
	ErrRounds = errors.New("the request has had all its rounds of clarification")
)

func (r *Request) in(states ...State) bool { return slices.Contains(states, r.State) }

// Open reports whether the request has no outcome yet.
func (r *Request) Open() bool { return !r.in(Answered, Closed) }

// WithPerson reports whether the request is the person's to decide, time allowing.
func (r *Request) WithPerson() bool { return r.in(Asking, Clarifying) }

// Overdue reports whether the request has run out of time without an outcome.
func (r *Request) Overdue(now time.Time) bool { return r.Open() && !now.Before(r.Expires) }

// Ready reports whether a poll should carry the request on now.
func (r *Request) Ready(now time.Time) bool {
	return r.State == Approved || r.State == Federating && !now.Before(r.Federation.Due)
}

// Ask puts the request to the person, with a new code if the agent is to show one.
func (r *Request) Ask(permits consent.Permits, withCode bool) error {
	if !r.in(Fresh, Approved, Federating) {
		return ErrState
	}
	r.State, r.Prompt, r.Confirmed = Asking, Prompt{Permits: permits}, false
	r.Revision++
	if withCode {
		r.Prompt.Code = aauth.NewInteractionCode().String()
	}
	return nil
}

// Engage records that a person has begun to act on the page that showed the
// given revision. It spends the code (draft 11, Interaction Code Format).
func (r *Request) Engage(person string, revision int) error {
	if !r.WithPerson() || revision != r.Revision || r.Person != "" && r.Person != person {
		return ErrState
	}
	r.Person, r.Prompt.Code, r.Prompt.Engaged = person, "", true
	return nil
}

// Depart sends the person to the resource's own page.
func (r *Request) Depart() error {
	if r.State != Asking || !r.NeedsResourceVisit() {
		return ErrState
	}
	r.Prompt.Return = cmp.Or(r.Prompt.Return, rand.Text())
	return nil
}

// Return records that the resource has sent the person back, satisfied.
func (r *Request) Return() error {
	if r.State != Asking || r.Prompt.Return == "" {
		return ErrState
	}
	r.ResourceVisited, r.Prompt.Return = true, ""
	return nil
}

// Approve records the person's yes.
func (r *Request) Approve() error {
	if r.State != Asking || !r.Prompt.Engaged || r.NeedsResourceVisit() {
		return ErrState
	}
	r.State, r.Confirmed = Approved, true
	return nil
}

// Clarify puts the person's question to the agent.
func (r *Request) Clarify(question string, now time.Time) error {
	if r.State != Asking || !r.Prompt.Engaged {
		return ErrState
	}
	return r.question(Turn{ByPerson, question, now})
}

// RoundsLeft returns how many more questions the agent may be asked.
func (r *Request) RoundsLeft() int {
	left := MaxRounds
	for _, turn := range r.Chat {
		if turn.By != ByAgent {
			left--
		}
	}
	return left
}

func (r *Request) question(turn Turn) error {
	if r.RoundsLeft() <= 0 {
		return ErrRounds
	}
	r.State, r.Chat = Clarifying, append(r.Chat, turn)
	return nil
}

// Asker returns whose question the agent has to answer, or "".
func (r *Request) Asker() Speaker {
	if r.State != Clarifying {
		return ""
	}
	return r.Chat[len(r.Chat)-1].By
}

// Reply takes the agent's answer, and turns to whoever asked.
func (r *Request) Reply(reply aauth.Reply, now time.Time) error {
	switch r.Asker() {
	case ByPerson:
		r.State = Asking
	case ByAccessServer:
		r.State, r.Federation.Reply = Approved, &reply
	default:
		return ErrState
	}
	r.Chat = append(r.Chat, Turn{ByAgent, cmp.Or(reply.Answer, reply.Justification, "I have changed the request."), now})
	return nil
}

// Update is [Request.Reply] with a changed request, which needs the given
// permits. No earlier page or approval stands for it (draft 11, Updated Request).
func (r *Request) Update(reply aauth.Reply, next *token.Exchange, permits consent.Permits, now time.Time) error {
	if err := r.Reply(reply, now); err != nil {
		return err
	}
	// An Access Server that holds the old request goes on with the new one only if
	// it asked the question, and is still the one to decide.
	if r.State == Asking || r.Exchange.Resource.Audience != next.Resource.Audience {
		r.Federation, r.ShownByAccessServer = Federation{}, nil
	}
	r.Exchange, r.Hints.Justification = next, cmp.Or(reply.Justification, r.Hints.Justification)
	r.Prompt.Permits, r.Prompt.Return = permits, ""
	r.Confirmed, r.ResourceVisited = false, false
	r.Revision++
	return nil
}

// Lease claims the sole right to call the Access Server, until the given time.
func (r *Request) Lease(now, until time.Time) error {
	if r.State != Fresh && !r.Ready(now) {
		return ErrState
	}
	r.State, r.Federation.Due = Federating, until
	return nil
}

// Defer records what the Access Server waits for, and ends the lease.
func (r *Request) Defer(waiting aauth.Deferred, now, due time.Time) error {
	if r.State != Federating {
		return ErrState
	}
	if waiting.Requirement.Kind == aauth.RequireClarification {
		if err := r.question(Turn{ByAccessServer, waiting.Clarification.Question, now}); err != nil {
			return err
		}
	}
	r.Federation = Federation{Waiting: waiting, Due: due}
	return nil
}

// Answer gives the request its outcome.
func (r *Request) Answer(outcome Outcome) error {
	if !r.in(Fresh, Approved, Federating) {
		return ErrState
	}
	r.State, r.Outcome = Answered, outcome
	return nil
}

// Settle gives a request that is still with the person an outcome that needs no
// approval and is no error: a refused permission, or a relay that nobody took up.
func (r *Request) Settle(outcome Outcome) error {
	if !r.WithPerson() || r.Kind != Permission && r.Kind != Relay {
		return ErrState
	}
	r.State, r.Outcome, r.Prompt.Code = Answered, outcome, ""
	return nil
}

// Fail ends the request with an error. It also takes back an answer that has
// not been delivered, but never an earlier failure.
func (r *Request) Fail(cause error) error {
	if r.State == Closed || r.Outcome.Failure != nil {
		return ErrState
	}
	e := aauth.AsError(cause)
	r.State, r.Prompt.Code, r.Document = Answered, "", nil
	r.Outcome = Outcome{Failure: &Failure{e.Code, e.Status, e.Detail, e.TerminationReason}}
	return nil
}

// These tell the person's own no from that of a rule or another server. They are
// stored: never change them.
const (
	personDenied  = "the person denied the request"
	personLeftOut = "the person did not grant the operation that the call needs"
)

// Deny ends the request with the person's no.
func (r *Request) Deny() error { return r.Fail(aauth.ErrDenied.Withf(personDenied)) }

// LeaveOut ends the request because the person granted none of what it needs.
func (r *Request) LeaveOut() error { return r.Fail(aauth.ErrDenied.Withf(personLeftOut)) }

// LeftOut reports whether [Request.LeaveOut] ended the request.
func (r *Request) LeftOut() bool {
	return r.Outcome.Failure != nil && r.Outcome.Failure.Detail == personLeftOut
}

// Refused reports whether the request was denied by anyone but its person.
func (r *Request) Refused() bool {
	f := r.Outcome.Failure
	return f != nil && f.Code == aauth.ErrDenied && f.Detail != personDenied && !r.LeftOut()
}

// Deliver hands over the outcome, once (draft 11, Pending URL Security). Only a
// failure is kept, for the person's page.
func (r *Request) Deliver() (Outcome, error) {
	if r.State != Answered {
		return Outcome{}, ErrState
	}
	outcome := r.Outcome
	r.State, r.Outcome, r.Document = Closed, Outcome{Failure: outcome.Failure}, nil
	return outcome, nil
}

// Cancel withdraws the request for its agent (draft 11, Cancel Request).
func (r *Request) Cancel() error {
	if r.State == Closed {
		return ErrState
	}
	_ = r.Fail(aauth.ErrGone.Withf("the agent withdrew the request")) // an earlier failure stands
	_, err := r.Deliver()
	return err
}
