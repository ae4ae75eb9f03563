package agent

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"aauth.example/stack/lib/aauth"
)

// isPerCall reports whether t approves one call (R3, Per-Call Proposals). No claim
// says so. Such a token grants a single operation, as a class token may too, so
// the way it was asked for decides. To mistake a class token costs a request to
// the Person Server; the other mistake would answer a new call with an old result.
func (x *tokenRequest) isPerCall(ctx context.Context, t *cachedToken) bool {
	c, g := &x.call, t.operations
	if c.req == nil || len(g.granted) != 1 || len(g.perCall) > 0 {
		return false
	}
	if x.held != "" {
		return true
	}
	if before := x.presented; before != nil && before.operations.document != g.document {
		// A step-up would have added something to the token that was challenged.
		nothingNew := before.operations.covers(g) && before.meetsScopes(t.need())
		if nothingNew || slices.Contains(before.operations.perCall, g.granted[0]) {
			return true
		}
	}
	m, err := c.a.metadata(ctx, c.resource, aauth.Resource)
	return err != nil || m.AccessMode == aauth.AccessPerCall
}

// approved reports whether the server is a resource that has been shown a
// per-call token for this request, and so may have run it.
func (d *deferrableRequest) approved() bool { return d.resource != nil && d.resource.mayHaveRun }

// maySuspend reports whether the request may be left pending now. An approved
// call is seen through, so that a suspended one has not run, unless the resource
// says that it waits for someone.
func (d *deferrableRequest) maySuspend() bool {
	kind := d.Deferred.Requirement.Kind
	return d.settings.Suspend && (!d.approved() || kind == aauth.RequireInteraction || kind == aauth.RequireApproval)
}

// stillHeld reports whether a 202 with no requirement, to a poll for an approved
// call, is the resource's "not yet" and not the API's own answer.
func (d *deferrableRequest) stillHeld(resp *http.Response) bool {
	location := resp.Header.Get("Location")
	if location == "" {
		// Package resource always names the pending URL, and others need not.
		return !heldCallURL.MatchString(d.Deferred.Location) && resp.Header.Get("Retry-After") != "" && d.saysPending(resp)
	}
	u, err := resp.Request.URL.Parse(location)
	return err == nil && u.String() == d.Deferred.Location
}

// endAttempt withdraws whatever the resource holds after err, and returns the
// attempt's error. That lets the call start over (R3, Per-Call Proposals, Flow)
// only if it cannot have run, or the resource confirms that it has not.
func (c *call) endAttempt(ctx context.Context, err error) error {
	held := c.deferrable.Deferred.Location != ""
	// What was taken for a deferral may have been the API's own answer.
	mayHaveRun := c.mayHaveRun || c.deferrable.Unmarked && !c.mayRepeat()
	if withdrawn := c.deferrable.abandon(ctx, err); withdrawn || !held || !mayHaveRun {
		return err
	}
	if r, ok := errors.AsType[restartError](err); ok {
		return aauth.ErrGone.Withf("the call may have run at %s, so it is not sent again", c.resource).Because(notOurKey(r.error))
	}
	if errors.Is(err, aauth.ErrUnavailable) {
		return aauth.ErrUnavailable.Withf("%s did not say whether the call has run, so it is not sent again", c.resource).Because(err)
	}
	return err
}
