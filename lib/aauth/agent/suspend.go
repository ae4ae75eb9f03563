package agent

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"aauth.example/stack/lib/aauth"
)

// Suspended is the error of a request with [Options].Suspend that has to wait
// for someone. Find it with errors.As.
type Suspended struct {
	// Deferred is the latest answer of the server that holds the request.
	Deferred aauth.Deferred
	// State is JSON to keep for [Options].Resume. It holds tokens, which are
	// of no use without the agent's key but say who the person is.
	State json.RawMessage
}

func (s *Suspended) Error() string { return "agent: the request is pending, and has been suspended" }

// A suspension carries a deferrable request's state up to its call.
type suspension struct{ pendingState }

func (*suspension) Error() string { return "suspended" }

// A suspendedTokenRequest is a suspension at the Person Server.
type suspendedTokenRequest struct {
	*suspension
	params tokenParams
}

func (s *suspendedTokenRequest) Unwrap() error { return s.suspension }

// savedCall is a stored format: add to it, and never change it.
type savedCall struct {
	Request    string      `json:"request"` // a digest of the method and URL
	Draft      aauth.Draft `json:"draft"`
	Thumbprint string      `json:"jkt"`
	Presented  string      `json:"presented,omitempty"`
	Session    string      `json:"session,omitempty"`
	// Held is pending at the resource, and Asked at the Person Server.
	Held  *pendingState `json:"held,omitempty"`
	Asked *tokenParams  `json:"asked,omitempty"`
	// Refused has the jti of each token that the call has tried.
	Refused []string `json:"refused,omitempty"`
	// Body is a digest of the request's body, if an approval may be for this call alone.
	Body string `json:"body,omitempty"`
	// PerCall is set if Presented approves this call alone.
	PerCall    bool `json:"per_call,omitempty"`
	MayHaveRun bool `json:"may_have_run,omitempty"`
}

func (c *call) digest() string { return aauth.S256([]byte(c.req.Method + " " + c.req.URL.String())) }

// suspended turns a suspension into the caller's error, and leaves others alone.
func (c *call) suspended(err error) error {
	s, ok := errors.AsType[*suspension](err)
	if !ok {
		return err
	}
	saved := savedCall{Request: c.digest(), Draft: c.cred.draft, Thumbprint: c.cred.thumbprint, Session: c.session}
	if c.presented != nil {
		saved.Presented, saved.PerCall = c.presented.raw, c.presented.perCall
	}
	for _, t := range c.refused {
		saved.Refused = append(saved.Refused, t.id)
	}
	if c.deferrable.Deferred.Location != "" {
		saved.Held = &c.deferrable.pendingState
	}
	if asked, ok := errors.AsType[*suspendedTokenRequest](err); ok {
		saved.Asked = &asked.params
	}
	if saved.MayHaveRun = c.mayHaveRun; saved.MayHaveRun || c.mayBeProposal(saved.Asked) {
		saved.Body = c.body.hash()
	}
	state, err := json.Marshal(saved)
	if err != nil {
		return fmt.Errorf("agent: cannot save the suspended request: %w", err)
	}
	return &Suspended{Deferred: s.Deferred, State: state}
}

// mayBeProposal reports whether q may ask for the approval of this call alone.
func (c *call) mayBeProposal(q *tokenParams) bool {
	return q != nil && q.Need.Document != "" && (c.deferrable.Deferred.Location != "" || !c.body.unsigned())
}

// resume puts the call back where it was suspended. A state of another request
// or another key is of no use, and the call starts afresh.
func (c *call) resume(ctx context.Context) error {
	if len(c.settings.Resume) == 0 {
		return nil
	}
	var saved savedCall
	if err := json.Unmarshal(c.settings.Resume, &saved); err != nil {
		return fmt.Errorf("agent: Options.Resume is damaged: %w", err)
	}
	if saved.Request != c.digest() || !c.a.cfg.Drafts.Has(saved.Draft) {
		return nil
	}
	if saved.Body != "" && c.body.unsigned() {
		if err := c.body.collect(ctx); err != nil {
			return err
		}
	}
	if saved.Body != "" && saved.Body != c.body.hash() {
		return nil
	}
	if saved.Draft != c.cred.draft {
		if err := c.prepare(ctx, saved.Draft); err != nil {
			return err
		}
	}
	if saved.Thumbprint != c.cred.thumbprint {
		if saved.MayHaveRun {
			return aauth.ErrGone.Withf("the approved call is held for a key that the agent no longer has, and is not sent again")
		}
		return nil
	}
	c.mayHaveRun = saved.MayHaveRun
	c.present(nil, tokenNeed{})
	if t, err := readToken(saved.Presented, c.cred.thumbprint); err == nil {
		t.perCall = saved.PerCall
		c.present(t, t.need())
	}
	if saved.Held != nil {
		if err := c.deferrable.restore(saved.Held, c.resource.String()); err != nil {
			return err
		}
	}
	if mission, _ := c.a.missions.Get(c.cache.key.mission); mission.ended != nil {
		return mission.ended
	}
	if session, _ := c.cache.sessionAndComponents(); session == "" {
		c.cache.setSession(saved.Session)
	}
	if saved.Asked == nil || saved.Asked.Waiting == nil {
		return nil
	}
	for _, id := range saved.Refused {
		c.refused = append(c.refused, &cachedToken{id: id})
	}
	return c.resumeTokenRequest(ctx, *saved.Asked, saved.Refused != nil || c.presented == nil)
}

// resumeTokenRequest goes on waiting for q, or takes a token that another call
// has earned meanwhile, if it is known which tokens this one has tried.
func (c *call) resumeTokenRequest(ctx context.Context, q tokenParams, triedKnown bool) error {
	if t := c.findToken(q.Need); t != nil && triedKnown {
		c.present(t, q.Need)
		_ = c.a.withdrawAsked(ctx, c.cred, q.Waiting) // if this fails, the request expires by itself
		return nil
	}
	if q.Need.Document == "" {
		return c.obtainToken(ctx, q)
	}
	q.presented = c.presented
	err := c.obtainToken(ctx, q)
	// An earlier use of this state may have collected the approval.
	c.mayHaveRun = c.mayHaveRun || errors.Is(err, aauth.ErrGone)
	return err
}

// Withdraw cancels what is pending for a request that was suspended and will not
// be resumed, so that nobody is asked about it any longer (draft 11, Cancel
// Request). state is that of its [Suspended]. A request that has ended already
// is no error.
func (a *Agent) Withdraw(ctx context.Context, state json.RawMessage) error {
	var saved savedCall
	if err := json.Unmarshal(state, &saved); err != nil || !a.cfg.Drafts.Has(saved.Draft) {
		return errors.New("agent: the state is not that of a request that this agent suspended")
	}
	cred, err := a.credential(ctx, saved.Draft)
	if err != nil {
		return err
	}
	if saved.Asked != nil {
		err = a.withdrawAsked(ctx, cred, saved.Asked.Waiting)
	}
	atResource := a.cancelSaved(ctx, cred, saved.Held, saved.Presented)
	if saved.Asked != nil && atResource != nil && isStale(aauth.AsError(atResource).Code) {
		return err // the call waits for a token that will not come, and expires by itself
	}
	return errors.Join(err, atResource)
}

// withdrawAsked cancels a token request, unless other calls have joined it.
func (a *Agent) withdrawAsked(ctx context.Context, cred *credential, w *pendingState) error {
	if w != nil && a.joinable.leave(w.Deferred.Location) {
		return nil
	}
	return a.cancelSaved(ctx, cred, w, "")
}

// cancelSaved cancels w, if it is pending, with jwt or else the agent's own token.
func (a *Agent) cancelSaved(ctx context.Context, cred *credential, w *pendingState, jwt string) error {
	if w == nil || w.Deferred.Location == "" {
		return nil
	}
	server, err := originOf(w.Deferred.Location)
	if err != nil {
		return fmt.Errorf("agent: the state is damaged: %w", err)
	}
	d := &deferrableRequest{a: a, server: server, signer: cred.signer, pendingState: *w}
	d.signer.JWT = cmp.Or(jwt, d.signer.JWT)
	_, err = d.cancel(ctx)
	return err
}

// restore takes up a pending request that was started at endpoint.
func (d *deferrableRequest) restore(w *pendingState, endpoint string) error {
	if origin, err := originOf(endpoint); err != nil || !origin.Owns(w.Deferred.Location) {
		return fmt.Errorf("agent: Options.Resume has a pending URL that is not at %s", d.server)
	}
	d.pendingState = *w
	return nil
}
