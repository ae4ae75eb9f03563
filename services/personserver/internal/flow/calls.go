package flow

import (
	"context"
	"errors"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// claimCall makes the request the one that carries its proposal, if it has one. If
// an earlier request still does, it returns that one instead.
func (s *step) claimCall(ctx context.Context) (earlier *pending.Request, err error) {
	r, call := s.r, s.snapshot.Call
	if call == nil || call.Request == r.ID && call.State != consent.CallIssued {
		return nil, nil
	}
	if call.Request != "" && call.Request != r.ID {
		earlier, err = s.Store.RequestOf(ctx, r.Exchange.Agent, call.Request)
		switch {
		case errors.Is(err, store.ErrNotFound):
		case err != nil:
			return nil, err
		case earlier.IsCall() && earlier.CallID() == call.ID && !earlier.Overdue(s.now):
			return earlier, nil
		}
	}
	switch call.State {
	case consent.CallIssued: // R3, Per-Call Proposals, Flow, step 4
		return nil, aauth.ErrInvalidResourceToken.Withf("resource_token: its call has had its one token; make the call again for a new approval")
	case consent.CallDenied:
		return nil, aauth.ErrDenied.Withf("the person has denied this call")
	case consent.CallApproved:
		// The approval stands for a fresh resource token (R3, Per-Call Proposals, Flow),
		// unless it is stale or the person has revoked anything since.
		if call.Epoch != s.snapshot.Binding.Epoch || s.now.Sub(call.Changed) > s.Lifetime {
			call.ByPerson = false
			s.setCall(consent.CallProposed)
		}
	case consent.CallProposed:
		s.setCall(consent.CallProposed)
	}
	call.Request, s.proposer = r.ID, new(*r)
	return nil, nil
}

// join answers a repeated proposal with the request that already carries it.
func (s *step) join(earlier *pending.Request) error {
	switch {
	case s.r.Version > 0:
		return aauth.ErrInvalidResourceToken.Withf("resource_token: another of this agent's pending requests is for the same call")
	case s.r.Hints.Prompts("none") && earlier.WithPerson():
		return errPromptNone
	}
	*s.r = *earlier
	return nil
}

func (s *step) setCall(state consent.CallState) {
	s.snapshot.Call.State, s.snapshot.Call.Changed, s.proposer = state, s.now, new(*s.r)
}

// saveCall adds the call's record to the change, if the step has altered it. A call
// that has been allowed is kept with its proposal.
func (s *step) saveCall() {
	if s.proposer == nil {
		return
	}
	call := s.snapshot.Call
	s.change.SaveCall(s.proposer, call)
	if call.State == consent.CallApproved || call.State == consent.CallIssued {
		s.change.KeepDocument(s.proposer)
	}
}

// approveCall records the person's yes to the one call. It grants no operation.
func (s *step) approveCall() {
	call := s.snapshot.Call
	call.ByPerson, call.Epoch = true, s.snapshot.Binding.Epoch
	s.setCall(consent.CallApproved)
	record(&s.change, s.r, s.r.Person, store.Entry{Event: consent.EventCallApproved, Detail: documentDetails(details{}, s.r)})
}
