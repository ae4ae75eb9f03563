package access

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

// A Desk is where a policy's own pages and hooks act on pending requests. It
// needs only the Server's store, so it also works in another process.
//
// It authenticates nobody: the caller must have signed the person in and checked
// the form against forgery, or verified the payment (draft 11, Interaction Code
// Format). A method that takes an id returns [aauth.ErrNotFound],
// [aauth.ErrExpired], or [aauth.ErrGone] if the request does not wait for that
// act. Of two acts that race, one gets ErrGone.
type Desk struct {
	Store     Store
	Discovery *discovery.Client // for Callback; default: discovery.Default()
	Now       func() time.Time  // default: time.Now
	// Trusts is the Server's [Config.Trusts]. With it, a request has ended as soon
	// as one of its parties is off the lists; without it, at its next poll.
	Trusts func(aauth.Party, aauth.ServerID) bool
}

func (d Desk) trusts(party aauth.Party, id aauth.ServerID) bool {
	return d.Trusts == nil || d.Trusts(party, id)
}

func (d Desk) now() time.Time {
	if d.Now != nil {
		return d.Now()
	}
	return time.Now()
}

// Lookup returns a request in any state.
func (d Desk) Lookup(ctx context.Context, id string) (*Request, error) {
	p, err := decode(d.Store.Get(ctx, id))
	if err != nil {
		return nil, err
	}
	return &p.Request, nil
}

// Find returns the request that an interaction code leads to, without spending
// the code. Once it is spent it leads there only for the person who claimed it;
// person is empty if nobody is signed in. Limit the rate of wrong codes.
//
// The error is [aauth.ErrInvalidCode], or [aauth.ErrExpired] along with the
// request, so that its callback can be told. [Desk.Ended] says more of either.
func (d Desk) Find(ctx context.Context, code aauth.InteractionCode, person string) (*Request, error) {
	p, err := d.loadByCode(ctx, code, person)
	if p == nil {
		return nil, err
	}
	return &p.Request, err
}

func (d Desk) loadByCode(ctx context.Context, code aauth.InteractionCode, person string) (*pending, error) {
	p, err := decode(d.Store.ByCode(ctx, code))
	if err != nil && !errors.Is(err, aauth.ErrNotFound) {
		return nil, err
	}
	switch {
	case p == nil, p.code() != code.String(), p.Visitor != "" && p.Visitor != person:
	case p.expired(d.now()), p.Result.Refusal == aauth.ErrExpired, p.Result.Refusal == aauth.ErrAbandoned:
		return p, errTimedOut()
	case delisted(d.trusts, p.Exchange) != nil:
	case p.State == AwaitingInteraction, p.State == Interacting:
		return p, nil
	}
	return nil, aauth.ErrInvalidCode.Withf("the code is unknown, or has been used")
}

// Claim is [Desk.Find] that spends the code: from then on only this person can
// decide, and polls say "interacting". They may claim it again.
func (d Desk) Claim(ctx context.Context, code aauth.InteractionCode, person string) (*Request, error) {
	if person == "" {
		return nil, errNobody
	}
	var p *pending
	err := retry(func() (err error) {
		if p, err = d.loadByCode(ctx, code, person); err != nil || p.State == Interacting {
			return err
		}
		p.State, p.Visitor = Interacting, person
		p.extend(d.now().Add(grace))
		return p.commit(ctx, d.Store, Change{})
	})
	if err != nil {
		return nil, err
	}
	return &p.Request, nil
}

// Consent ends an interaction that act.By has claimed. The policy is asked
// again, and finds act in [Request.Consent].
func (d Desk) Consent(ctx context.Context, id string, act Act) error {
	return d.transition(ctx, id, Interacting, Change{Event: EventConsentGiven, Actor: act.By}, func(p *pending) { p.Consent = &act })
}

// Decline ends an interaction that person has claimed, and denies the request
// for good. The agent reads the reason.
func (d Desk) Decline(ctx context.Context, id, person, reason string) error {
	return d.transition(ctx, id, Interacting, Change{Event: EventConsentRefused, Actor: person, Detail: cmp.Or(reason, declined)}, nil)
}

// Approve meets [NeedsApproval]. The policy is asked again, and finds act in
// [Request.Approval].
func (d Desk) Approve(ctx context.Context, id string, act Act) error {
	return d.transition(ctx, id, AwaitingApproval, Change{Event: EventApprovalGiven, Actor: act.By}, func(p *pending) { p.Approval = &act })
}

// Reject denies for good a request that waits for approval. The agent reads the reason.
func (d Desk) Reject(ctx context.Context, id, approver, reason string) error {
	return d.transition(ctx, id, AwaitingApproval, Change{Event: EventApprovalRefused, Actor: approver, Detail: cmp.Or(reason, "the approver denied the request")}, nil)
}

// Reconsider ends a wait for approval with no decision, as when the rules have
// changed. The policy is asked again at the next poll.
func (d Desk) Reconsider(ctx context.Context, id string) error {
	return d.transition(ctx, id, AwaitingApproval, Change{Actor: "the policy"}, func(p *pending) { p.Rounds-- })
}

// Settle meets [NeedsPayment]. The policy is asked again, and finds act in
// [Request.Payment].
func (d Desk) Settle(ctx context.Context, id string, act Act) error {
	return d.transition(ctx, id, AwaitingPayment, Change{Event: EventPaid, Actor: act.By}, func(p *pending) { p.Payment = &act })
}

// declined is the reason of a person who gives none.
const declined = "the person denied the request"

var errNobody = errors.New("access: an act must name who did it")

func errTimedOut() *aauth.Error { return aauth.ErrExpired.Withf("the request has timed out") }

// transition moves a request that is in the given state: back to the policy after
// note, or if that is nil, to Denied.
func (d Desk) transition(ctx context.Context, id string, from State, c Change, note func(*pending)) error {
	if c.Actor == "" {
		return errNobody
	}
	return retry(func() error {
		p, err := decode(d.Store.Get(ctx, id))
		if err != nil {
			return err
		}
		switch now, unlisted := d.now(), delisted(d.trusts, p.Exchange); {
		case p.expired(now):
			return errTimedOut()
		case p.State != from && p.Result.Detail != "":
			return aauth.ErrGone.Withf("the request does not wait for this; its state is %s: %q", p.State, p.Result.Detail)
		case p.State != from || from == Interacting && p.Visitor != c.Actor:
			return aauth.ErrGone.Withf("the request does not wait for this; its state is %s", p.State)
		case unlisted != nil:
			return aauth.ErrGone.Withf("%s", unlisted.Detail)
		case note == nil:
			p.State, p.Result = Denied, result{Refusal: aauth.ErrDenied, Detail: c.Detail}
		default:
			note(p)
			p.requirementMet(now)
		}
		return p.commit(ctx, d.Store, c)
	})
}

// Callback returns where to send the person when an interaction has ended, given
// the callback parameter that they came with. outcome is nil for success, and
// otherwise an error such as [aauth.ErrDenied] or [aauth.ErrExpired]. It returns
// "" if there is no callback or the agent's provider does not allow it: show a
// completion page then (draft 11, User Interaction; Interaction Callback Errors).
func (d Desk) Callback(ctx context.Context, req *Request, callback string, outcome error) string {
	u, err := url.Parse(callback)
	provider := req.Exchange.Agent.Issuer
	if callback == "" || err != nil || !d.trusts(aauth.AgentProvider, provider) ||
		cmp.Or(d.Discovery, discovery.Default()).AdmitCallback(ctx, provider, callback) != nil {
		return ""
	}
	if outcome == nil {
		return callback
	}
	query := u.Query()
	query.Set("error", cmp.Or(callbackErrors[aauth.AsError(outcome).Code], "server_error"))
	u.RawQuery = query.Encode()
	return u.String()
}

// The draft has no value for a revoked or a cancelled request, so each gets the nearest.
var callbackErrors = map[aauth.Code]string{
	aauth.ErrDenied:      "access_denied",
	aauth.ErrRevoked:     "access_denied",
	aauth.ErrGone:        "interaction_expired",
	aauth.ErrAbandoned:   "user_abandoned",
	aauth.ErrExpired:     "interaction_expired",
	aauth.ErrUnavailable: "temporarily_unavailable",
}
