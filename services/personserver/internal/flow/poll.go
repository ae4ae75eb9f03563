package flow

import (
	"context"
	"errors"
	"reflect"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// load returns a request for a call to its pending URL, which is held to the
// rules of the request's draft.
func (f *Flow) load(ctx context.Context, proof *httpsig.Proof, id string) (*pending.Request, error) {
	r, err := f.Store.RequestOf(ctx, proof.Token.Agent, id)
	switch {
	case errors.Is(err, store.ErrNotFound):
		return nil, aauth.ErrNotFound.Withf("this agent has no such pending request")
	case err != nil:
		return nil, err
	case r.State == pending.Closed:
		gone := aauth.ErrGone.Withf("the request has been answered or cancelled")
		gone.Draft = r.Exchange.Draft
		return nil, gone
	}
	return r, proof.Conform(r.Exchange.Draft)
}

// Poll carries a request on, and waits up to wait for something new to tell the
// agent (draft 11, Polling with GET). While it waits it holds no connection, and
// of the request only what it last had to say.
func (f *Flow) Poll(ctx context.Context, proof *httpsig.Proof, id string, wait time.Duration) (Answer, error) {
	changes := f.Hub.Subscribe(store.RequestKey(id))
	defer changes.Close()
	p := longPoll{Flow: f, proof: proof, id: id, until: time.Now().Add(wait)}
	for {
		a, next, err := p.evaluate(ctx)
		switch {
		case errors.Is(err, store.ErrConflict):
			continue // another write has moved the request on
		case err != nil, a.Deferred == nil, p.isNews(*a.Deferred), !time.Now().Before(p.until):
			return a, err
		}
		timer := time.NewTimer(time.Until(earliest(next, p.until)))
		select {
		case <-changes.C:
		case <-timer.C:
		case <-f.Hub.Released():
			return a, nil
		case <-ctx.Done():
			return a, ctx.Err()
		}
	}
}

type longPoll struct {
	*Flow
	proof *httpsig.Proof
	id    string
	until time.Time
	// known is what the agent is taken to know: how things stood when it called.
	known *aauth.Deferred
}

// isNews reports whether d asks something new of the agent, or says that the
// person has come or gone.
func (p *longPoll) isNews(d aauth.Deferred) bool {
	demands := d.Requirement.Kind != "" || d.Payment != nil || d.Interacting
	return d.Requirement.Kind == aauth.RequireClarification || demands && !reflect.DeepEqual(d, *p.known)
}

// evaluate does whatever is due, and returns the answer and when to look again.
func (p *longPoll) evaluate(ctx context.Context) (Answer, time.Time, error) {
	r, err := p.load(ctx, p.proof, p.id)
	if err != nil {
		return Answer{}, time.Time{}, err
	}
	now := time.Now()
	if p.known == nil {
		p.known = new(r.Deferred(now))
	}
	switch {
	case r.Overdue(now):
		err = p.expire(ctx, r)
	case r.Ready(now):
		if err = p.advance(ctx, r, min(holdTime, p.until.Sub(now))); isFinal(err) {
			err = p.fail(ctx, r, err)
		}
	case r.Outcome.Failure == nil:
		if err = p.recheckParties(ctx, r); isFinal(err) {
			err = p.fail(ctx, r, err)
		}
	}
	if err != nil || r.Open() {
		return newAnswer(r, pending.Outcome{}), r.NextChange(time.Now()), err
	}
	outcome, err := r.Deliver()
	if err != nil {
		return Answer{}, time.Time{}, err
	}
	var c store.Change
	c.Save(r)
	if err = p.Store.Commit(ctx, &c); err == nil && outcome.Failure != nil {
		p.cancelAtAccessServer(ctx, r) // whatever ended it, and in whichever process
	}
	return newAnswer(r, outcome), time.Time{}, err
}

// expire ends a request that has run out of time (draft 11, Polling Error Codes).
func (f *Flow) expire(ctx context.Context, r *pending.Request) error {
	s, err := f.newStep(ctx, r)
	switch {
	case isFinal(err): // the mission or a token ran out first
		return f.fail(ctx, r, err)
	case err != nil:
		return err
	case r.Kind == pending.Relay: // draft 11, Interaction Request, max_wait
		if err := r.Settle(pending.Outcome{}); err != nil {
			return err
		}
		recordFailure(&s.change, r, aauth.ErrExpired.Withf("the person did not go to the page in time"))
		return s.commit(ctx)
	case r.Reached():
		return f.fail(ctx, r, aauth.ErrAbandoned.Withf("the person opened the request and did not decide"))
	}
	return f.fail(ctx, r, aauth.ErrExpired.Withf("the request was not decided in time"))
}

func (f *Flow) fail(ctx context.Context, r *pending.Request, cause error) error {
	var c store.Change
	recordFailure(&c, r, cause)
	_ = r.Fail(cause) // if the step had failed it already, that failure is the one to write
	c.Save(r)
	return f.Store.Commit(ctx, &c)
}

// Reply takes the agent's answer to a clarification (draft 11, Agent Response
// to Clarification). A bad one changes nothing.
func (f *Flow) Reply(ctx context.Context, proof *httpsig.Proof, id string, reply aauth.Reply) error {
	return retry(func() error {
		r, err := f.load(ctx, proof, id)
		if err != nil {
			return err
		}
		if err := reply.Validate(r.Exchange.Draft); err != nil {
			return err
		}
		now := time.Now()
		switch err := f.recheckParties(ctx, r); {
		case !r.Open() || r.Overdue(now) || isFinal(err):
			return nil // the poll that follows tells how it ended
		case err != nil:
			return err
		case r.State != pending.Clarifying:
			return aauth.ErrInvalidRequest.Withf("the request has no open question")
		case reply.Action == aauth.ActionUpdatedRequest:
			return f.update(ctx, proof, r, reply)
		}
		if err := r.Reply(reply, now); err != nil {
			return err
		}
		var c store.Change
		record(&c, r, agentOf(r), store.Entry{Event: consent.EventClarificationAnswered, AgentText: reply.Answer})
		c.Save(r)
		return f.Store.Commit(ctx, &c)
	})
}

// update replaces what a request asks for (draft 11, Updated Request).
func (f *Flow) update(ctx context.Context, proof *httpsig.Proof, r *pending.Request, reply aauth.Reply) error {
	if r.Kind != pending.AuthToken {
		return aauth.ErrInvalidRequest.Withf("this request has no resource token to update")
	}
	tokens := r.Exchange.Request()
	tokens.ResourceToken, tokens.PresentedToken = reply.ResourceToken, reply.PresentedToken
	next, err := f.Tokens.AuthTokenRequest(ctx, proof.Token.Agent, tokens)
	if err != nil {
		return err
	}
	if err := r.Exchange.CheckUpdate(next); err != nil {
		return err
	}
	old := *r
	if err := r.Update(reply, next, requiredPermits(next), time.Now()); err != nil {
		return err
	}
	if err := f.validate(ctx, r); err != nil {
		return err
	}
	if err := f.fetchDocument(ctx, r); err != nil {
		return err
	}
	s, err := f.newStep(ctx, r)
	if err != nil {
		return err
	}
	if earlier, err := s.claimCall(ctx); err != nil {
		return err
	} else if earlier != nil {
		return s.join(earlier)
	}
	s.extend()
	record(&s.change, r, agentOf(r), entryFor(r, consent.EventUpdated))
	if err := s.commit(ctx); err != nil {
		return err
	}
	if r.Federation.Waiting.Location == "" {
		f.cancelAtAccessServer(ctx, &old)
	}
	return nil
}

// Cancel withdraws a request for its agent (draft 11, Cancel Request).
func (f *Flow) Cancel(ctx context.Context, proof *httpsig.Proof, id string) error {
	return retry(func() error {
		r, err := f.load(ctx, proof, id)
		if err != nil {
			return err
		}
		if r.Overdue(time.Now()) { // it had ended already, and its link says how
			if err := f.expire(ctx, r); err != nil {
				return err
			}
		}
		if err := r.Cancel(); err != nil {
			return err
		}
		var c store.Change
		record(&c, r, agentOf(r), entryFor(r, consent.EventCancelled))
		c.Save(r)
		if err := f.Store.Commit(ctx, &c); err != nil {
			return err
		}
		f.cancelAtAccessServer(ctx, r)
		return nil
	})
}
