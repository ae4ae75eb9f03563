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
	_, suspended := errors.AsType[*suspension](err)
	switch r, restarts := errors.AsType[restartError](err); {
	case restarts:
		return c.outcomeUnknown(notOurKey(r.error))
	case errors.Is(err, aauth.ErrUnavailable):
		return aauth.ErrUnavailable.Withf("%s did not say whether the call has run, so it is not sent again", c.resource).Because(err)
	case suspended, ctx.Err() != nil, !c.mayHaveRun:
		return err
	}
	// A denial, or the end of a mission, would pass for word that the call did not run.
	return c.outcomeUnknown(err)
}

func (c *call) outcomeUnknown(cause error) error {
	return aauth.ErrGone.Withf("the call may have run at %s, so it is not sent again", c.resource).Because(cause)
}

// leaveHeld withdraws a held call that resp, the last answer to its polls, may have
// left waiting. A refusal of the poll says nothing of what an earlier one began, so
// for an approved call it stands only if the call was still waiting, or has ended.
func (c *call) leaveHeld(ctx context.Context, resp *http.Response) error {
	d := c.deferrable
	if !c.mayHaveRun || !d.withdrawable() {
		if d.Deferred.Location != "" && leavesWaiting(resp) {
			d.abandon(ctx, nil)
		}
		return nil
	}
	// Package resource answers 404 only for a call of which it has no record.
	ours := heldCallURL.MatchString(d.Deferred.Location)
	if !leavesWaiting(resp) && (!ours || resp.StatusCode != http.StatusNotFound) {
		return nil
	}
	status := d.withdrawalStatus(ctx)
	d.pendingState = pendingState{}
	if status == http.StatusNoContent || status == http.StatusGone || status == http.StatusNotFound && !ours {
		return nil
	}
	return c.outcomeUnknown(aauth.ReadError(peek(resp))) //nolint:bodyclose // a copy in memory
}

// withdrawalStatus sends one DELETE to the pending URL. It returns 0 if no answer comes.
func (d *deferrableRequest) withdrawalStatus(ctx context.Context) int {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), withdrawTimeout)
	defer cancel()
	req, err := d.newHTTPRequest(ctx, http.MethodDelete, d.Deferred.Location, nil)
	if err != nil {
		return 0
	}
	resp, err := d.roundTrip(req)
	if err != nil {
		return 0
	}
	defer resp.Body.Close()
	return resp.StatusCode
}
