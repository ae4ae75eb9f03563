package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"time"

	"aauth.example/stack/lib/aauth"
)

// maxIdlePause is the polling interval for a server that says Retry-After: 0
// and does not hold polls.
const maxIdlePause = time.Second

// pendingState is what the agent knows of a pending request. It is part of a
// stored format.
type pendingState struct {
	// Deferred is the latest answer. Its Location is empty if nothing is pending.
	Deferred aauth.Deferred    `json:"deferred"`
	Shown    aauth.Interaction `json:"shown,omitzero"`
	Paid     []aauth.Payment   `json:"paid,omitempty"`
	// Pages counts the interactions shown.
	Pages int `json:"pages,omitempty"`
	// Unmarked is set while nothing but the form of a resource's answer says that
	// its Location is a pending URL. It may then be the API's own job or order.
	Unmarked bool `json:"unmarked,omitempty"`
}

// withdrawable reports whether there is a pending URL that is safe to DELETE.
func (p *pendingState) withdrawable() bool { return p.Deferred.Location != "" && !p.Unmarked }

// pollUntilFinal runs draft 11's Deferred Response State Machine from resp, or from a
// new poll if resp is nil. It returns the first response that is final, or in
// which a resource asks for a token.
func (d *deferrableRequest) pollUntilFinal(ctx context.Context, resp *http.Response) (*http.Response, error) {
	for idle := 0; ; {
		started := time.Now()
		if resp == nil {
			var err error
			if resp, err = d.poll(ctx); err != nil {
				return nil, err
			}
		}
		if !d.isDeferred(resp) {
			d.endRelay(ctx)
			return resp, nil
		}
		next, err := aauth.ReadDeferred(peek(resp), resp.Request.URL)
		next.Location = cmp.Or(next.Location, d.Deferred.Location)
		if err == nil && next.Location == "" {
			err = errors.New("it has no Location to poll")
		}
		if err != nil {
			defer discard(resp)
			return nil, withAnswer(fmt.Errorf("agent: %s sent an unusable deferred response: %w", d.server, err), aauth.ReadError(peek(resp)))
		}

		pause := next.RetryAfter + d.slowDown
		if next.Requirement == d.Deferred.Requirement && next.Interacting == d.Deferred.Interacting {
			idle++
			pause = max(pause, min(backoff(idle), maxIdlePause)-time.Since(started))
		}
		if next.Location != d.Deferred.Location || d.Unmarked {
			d.Unmarked = d.resource != nil && next.Requirement.Kind == "" && !heldCallURL.MatchString(next.Location)
		}
		d.Deferred, d.nextPoll = next, time.Now().Add(pause)
		if d.resource != nil && asksForToken(next.Requirement.Kind) {
			return resp, nil
		}
		discard(resp)
		if resp, err = d.meetRequirement(ctx); err != nil {
			return nil, err
		}
		if resp == nil && d.maySuspend() && !d.nextPoll.Before(d.settings.suspendAt) {
			return nil, &suspension{d.pendingState}
		}
		d.a.report(ctx, Progress{Server: d.server, Requirement: next.Requirement.Kind, Interacting: next.Interacting})
	}
}

func (d *deferrableRequest) poll(ctx context.Context) (*http.Response, error) {
	if err := d.a.sleep(ctx, time.Until(d.nextPoll)); err != nil {
		return nil, err
	}
	return d.send(ctx, http.MethodGet, d.Deferred.Location, nil)
}

// heldCallURL matches the pending URLs that package resource hands out.
var heldCallURL = regexp.MustCompile(`/pending/aauth-[A-Z2-7]+$`)

// isDeferred tells the protocol's 202 and 402 from those of a resource's own API.
func (d *deferrableRequest) isDeferred(resp *http.Response) bool {
	if resp.StatusCode != http.StatusAccepted && resp.StatusCode != http.StatusPaymentRequired {
		return false
	}
	location := resp.Header.Get("Location")
	pollable := location != "" || d.Deferred.Location != ""
	switch {
	case d.resource == nil:
		return true
	case resp.Header.Get("AAuth-Requirement") != "":
		return pollable || resp.StatusCode == http.StatusAccepted
	case d.approved() && d.Deferred.Location != "":
		return resp.StatusCode == http.StatusAccepted && d.stillHeld(resp)
	case !pollable, d.settings.Transparent && !heldCallURL.MatchString(location):
		return false
	case resp.StatusCode == http.StatusPaymentRequired:
		return d.a.cfg.OnPayment != nil && (resp.Header.Get("WWW-Authenticate") != "" || resp.Header.Get("Payment-Required") != "")
	}
	return d.saysPending(resp)
}

// saysPending reports whether a body is that of a pending response. A status
// that is not known counts if the response says when to poll (draft 11,
// Pending Response). Many an API's own 202 says that too, so a resource's must
// then come from the pending URL and name no other, or forbid caching.
func (d *deferrableRequest) saysPending(resp *http.Response) bool {
	body, _ := aauth.ReadResponse[struct {
		Status string `json:"status"`
	}](peek(resp)) //nolint:bodyclose // a copy in memory
	if body.Status == "pending" || body.Status == "interacting" {
		return true
	}
	pending := d.Deferred.Location
	u, err := resp.Request.URL.Parse(resp.Header.Get("Location"))
	samePending := pending != "" && err == nil && u.String() == pending
	return resp.Header.Get("Retry-After") != "" &&
		(d.resource == nil || samePending || body.Status != "" && resp.Header.Get("Cache-Control") == "no-store")
}

func asksForToken(kind aauth.RequirementKind) bool {
	return kind == aauth.RequireAgentToken || kind == aauth.RequirePersonToken || kind == aauth.RequireAuthToken
}

// abandon withdraws the pending request after err, so that nobody is asked to
// decide what nobody waits for (draft 11, Cancel Request). It reports whether
// the server confirmed that the request was still waiting.
func (d *deferrableRequest) abandon(ctx context.Context, err error) (withdrawn bool) {
	if _, suspended := errors.AsType[*suspension](err); suspended || d.Deferred.Location == "" {
		return false
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), withdrawTimeout)
	defer cancel()
	withdrawn, _ = d.cancel(ctx) // if this fails, the request expires by itself
	d.pendingState = pendingState{}
	d.endRelay(ctx)
	return withdrawn
}

// cancel sends one DELETE to the pending URL. A request that has ended, or is
// running, is not withdrawn, and that is no error.
func (d *deferrableRequest) cancel(ctx context.Context) (withdrawn bool, err error) {
	if !d.withdrawable() {
		return false, nil
	}
	ctx, cancel := context.WithTimeout(ctx, withdrawTimeout)
	defer cancel()
	req, err := d.newHTTPRequest(ctx, http.MethodDelete, d.Deferred.Location, nil)
	if err != nil {
		return false, err
	}
	resp, err := d.roundTrip(req)
	if err != nil {
		return false, aauth.ErrUnavailable.Withf("%s cannot be reached", d.server).Because(err)
	}
	defer resp.Body.Close()
	if resp.StatusCode == http.StatusGone || resp.StatusCode == http.StatusNotFound {
		return false, nil
	}
	return resp.StatusCode == http.StatusNoContent, d.refusal(resp)
}
