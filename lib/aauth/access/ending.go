package access

import (
	"context"
	"errors"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
)

// A CodeEnding is what became of an interaction code that no longer leads to a decision.
type CodeEnding struct {
	Request *Request
	// By is the person who claimed the code, if anyone did. Tell nobody else more
	// than that it is spent.
	By string
	// Cause is the outcome for [Desk.Callback]. It is nil if the person approved
	// and nothing has undone that. Otherwise it is [aauth.ErrDenied],
	// [aauth.ErrExpired], [aauth.ErrAbandoned], [aauth.ErrRevoked], or
	// [aauth.ErrGone] if the Person Server cancelled.
	Cause error
	// Approved and Declined say what the person decided, if anything. Declined is
	// not set if [Desk.Decline] was given a reason, which is then in Cause.
	Approved, Declined bool
	// Replaced is set if the request now waits under a newer code.
	Replaced bool
}

// Ended says what became of a code, so that its link can tell the truth. The
// error is [aauth.ErrInvalidCode] if the code is unknown or its request still
// waits under it.
func (d Desk) Ended(ctx context.Context, code aauth.InteractionCode) (CodeEnding, error) {
	p, err := decode(d.Store.ByCode(ctx, code))
	if errors.Is(err, aauth.ErrNotFound) {
		return CodeEnding{}, aauth.ErrInvalidCode.Withf("the code is unknown")
	} else if err != nil {
		return CodeEnding{}, err
	}
	end := CodeEnding{Request: &p.Request, By: p.Visitor}
	if i := slices.IndexFunc(p.Consented, func(c consented) bool { return c.Code == code.String() }); i >= 0 {
		end.By, end.Approved = p.Consented[i].By, true
	}
	switch failure, unlisted := p.failure(d.now()), delisted(d.trusts, p.Exchange); {
	case failure != nil:
		end.Cause, end.Declined = failure, !end.Approved && failure.Detail == declined
	case p.Result.Token != "":
		revoked, err := d.Store.Revoked(ctx, p.Result.Ref.Issuer, p.Result.Ref.ID)
		if err != nil {
			return CodeEnding{}, err
		} else if revoked {
			end.Cause = errTokenRevoked()
		}
	case p.State == Closed:
		end.Cause = aauth.ErrGone.Withf("the request was cancelled")
	case unlisted != nil:
		end.Cause = unlisted
	case !end.Approved:
		return CodeEnding{}, aauth.ErrInvalidCode.Withf("the request still waits under this code")
	default:
		end.Replaced = p.code() != ""
	}
	return end, nil
}

// failure returns the error that the request has ended with, whether or not its
// Person Server has heard, or nil.
func (p *pending) failure(now time.Time) *aauth.Error {
	switch {
	case p.Result.Refusal != "":
		return p.Result.Refusal.Withf("%s", p.Result.Detail)
	case p.State == Revoked:
		return errRevoked()
	case p.expired(now) && p.State == Interacting:
		return errAbandoned()
	case p.expired(now):
		return errTimedOut()
	}
	return nil
}
