package flow

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/internal/server/serve/hold"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const (
	// holdTime is how long an Access Server may hold one of our polls.
	holdTime = 5 * time.Second
	// callTime bounds all the calls of one step, and leaseTime adds room for its
	// write. If this replica dies, another takes over when the lease ends.
	callTime  = 12 * time.Second
	leaseTime = callTime + 3*time.Second
	// maxCalls bounds the demands that one step answers.
	maxCalls = 4
	// maxOutage is how long an Access Server may be unreachable before a pending
	// request fails. One that answers 503 has until the request expires.
	maxOutage = time.Minute

	minPollInterval = time.Second
	maxPollInterval = time.Minute
)

// federate takes the next step with the resource's Access Server (draft 11,
// PS-AS Federation).
func (s *step) federate(ctx context.Context) error {
	r := s.r
	if r.Federation.Waiting.Location == "" && !s.now.Before(r.Exchange.Resource.Expires) && r.Version > 0 {
		return aauth.ErrExpiredResourceToken.Withf("the resource token expired while the person decided; their consent is remembered, so send a fresh one")
	}
	resumed := r.State == pending.Approved
	if err := s.lease(ctx); err != nil {
		return err
	}
	if r.Version == 0 || resumed {
		s.extend()
	}
	s.recordPresented(&s.change)
	s.forwarded = r.Federation.Waiting.Location == ""

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), hold.CallTime(ctx, callTime))
	defer cancel()
	result, unapproved, err := s.callAccessServer(ctx)
	switch delisted := s.checkParties(s.CurrentTrust(), r, s.snapshot.Binding); {
	case delisted != nil: // while the call was held
		err = delisted
	case federation.Temporary(err) && r.Version > 0:
		err = s.backOff(err)
	case err != nil:
		var oversize bool
		if oversize, err = withRemedy(relayed(err)); oversize {
			s.cancelAtAccessServer(ctx, r) // it still waits for claims that will not come
		}
	case result.Token != nil:
		err = s.deliver(ctx, result.Token)
	default:
		if err = s.wait(*result.Pending); err == nil && unapproved != nil {
			err = s.ask(unapproved)
		}
	}
	if isFinal(err) { // the change still stands: the Access Server has seen what it records
		return s.endFederation(err)
	}
	return err
}

// lease keeps two polls from both calling, when only one could keep the result.
// A request that is not stored yet has no rival.
func (s *step) lease(ctx context.Context) error {
	if err := s.r.Lease(s.now, s.now.Add(leaseTime)); err != nil || s.r.Version == 0 {
		return err
	}
	var c store.Change
	c.Save(s.r)
	return s.Store.Commit(ctx, &c)
}

// callAccessServer calls the Access Server, and meets those of its demands that need
// nobody. It returns the permits to ask for if it wants claims that are new.
//
// A stored request always begins with a poll, so that after a crash nothing is
// sent that the Access Server has stopped waiting for.
func (s *step) callAccessServer(ctx context.Context) (result federation.Result, unapproved consent.Permits, err error) {
	r, last := s.r, s.r.Federation.Waiting
	state := &federation.State{
		Exchange: r.Exchange, Subject: s.Subjects.Of(r.Person, r.Resource), Location: last.Location, Document: r.Document,
		Hints: aauth.Hints{Justification: r.Hints.Justification, Prompt: r.Hints.Prompt},
	}
	reply := r.Federation.Reply
	switch {
	case last.Location == "":
		result, err = s.Federation.Start(ctx, state)
	case reply != nil, last.Requirement.Kind == aauth.RequireClaims:
		result, err = s.Federation.Poll(ctx, state, 0)
	default:
		result, err = s.Federation.Poll(ctx, state, s.hold)
	}
	for calls := 1; err == nil && result.Pending != nil; calls++ {
		d := result.Pending
		r.Federation.Waiting.Location = d.Location // a later call may fail
		switch kind := d.Requirement.Kind; {
		case calls > maxCalls:
			return result, nil, aauth.ErrASUnreachable.Withf("the Access Server %s keeps asking for what it has been sent", r.AccessServer())
		case kind == aauth.RequireClaims:
			claims := consent.Claims(s.snapshot.Person, d.RequiredClaims...)
			names := slices.Sorted(maps.Keys(claims))
			if permits := consent.ToRelease(r.AccessServer(), names); !s.snapshot.Permits.Cover(permits) {
				return result, permits, nil
			}
			if err := checkPush(claims); err != nil {
				return result, nil, err
			}
			if err = s.recordReleased(ctx, names); err == nil {
				result, err = s.Federation.PushClaims(ctx, state, claims)
			}
		case kind != aauth.RequireClarification || reply == nil || d.Clarification.Question != last.Clarification.Question:
			return result, nil, nil
		case reply.Action == aauth.ActionUpdatedRequest:
			result, err = s.Federation.Update(ctx, state, r.Exchange, reply.Justification)
			reply = nil
		default:
			result, err = s.Federation.Answer(ctx, state, reply.Answer)
			reply = nil
		}
	}
	return result, nil, err
}

// recordPresented records who must hear if the presented token is revoked.
func (s *step) recordPresented(c *store.Change) {
	if t, server := s.r.Exchange.Presented, s.r.AccessServer(); t != nil && !slices.Contains(s.snapshot.Presented.PresentedTo, server.String()) {
		c.Presented(t.Ref(), server)
	}
}

// recordForwarded records that the request went to its Access Server, when the
// step's own change could not be written.
func (s *step) recordForwarded(ctx context.Context) {
	var c store.Change
	c.Concerns(s.r.Person)
	s.recordPresented(&c)
	entry := entryFor(s.r, consent.EventForwarded)
	entry.Detail["access_server"] = s.r.AccessServer().String()
	record(&c, s.r, agentOf(s.r), entry)
	if err := s.Store.Commit(ctx, &c); err != nil {
		s.Log.WarnContext(ctx, "could not record a forwarded request", "access_server", s.r.AccessServer().String(), "cause", err)
	}
}

// recordReleased records claims before they are sent, so that they are on the
// record whatever comes of it, and do not leave once their consent is revoked.
func (s *step) recordReleased(ctx context.Context, names []string) error {
	if len(names) == 0 {
		return nil
	}
	var c store.Change
	c.DependOn(s.r.Exchange, s.snapshot.Binding)
	record(&c, s.r, agentOf(s.r), store.Entry{
		Event: consent.EventClaimsReleased, Detail: details{"access_server": s.r.AccessServer().String(), "claims": strings.Join(names, " ")},
	})
	return s.Store.Commit(ctx, &c)
}

// wait stores what the Access Server waits for, to be relayed to the agent.
func (s *step) wait(d aauth.Deferred) error {
	r, now := s.r, time.Now()
	last := r.Federation.Waiting
	switch kind := d.Requirement.Kind; {
	case kind == aauth.RequireInteraction && r.Hints.Prompts("none"):
		return errPromptNone
	case kind == aauth.RequireClarification && !r.Can(aauth.CapabilityClarification):
		return aauth.ErrUserUnreachable.Withf("the Access Server has a question, and the agent did not declare the clarification capability")
	case kind == aauth.RequireClarification:
		record(&s.change, r, r.AccessServer().String(), store.Entry{Event: consent.EventClarificationAsked, Detail: details{"question": d.Clarification.Question}})
	case kind == aauth.RequireInteraction && d.Requirement != last.Requirement:
		r.FollowedUntil, r.ShownByAccessServer = s.followedUntil(), new(append(aauth.Scopes{}, r.Exchange.Resource.Scopes...))
	}
	due := now.Add(min(d.RetryAfter, maxPollInterval))
	if floor := s.now.Add(minPollInterval); d.Requirement == last.Requirement && due.Before(floor) {
		due = floor // it neither held the poll nor named an interval
	}
	err := r.Defer(d, now, due)
	if errors.Is(err, pending.ErrRounds) {
		return aauth.ErrDenied.Withf("the Access Server asked more than %d questions", pending.MaxRounds)
	}
	return err
}

// backOff keeps the request alive through a passing fault of the Access Server.
func (s *step) backOff(cause error) error {
	f, now, e := &s.r.Federation, time.Now(), aauth.AsError(cause)
	switch {
	case e.Code != aauth.ErrASUnreachable:
		f.DownSince = time.Time{}
	case f.DownSince.IsZero():
		f.DownSince = s.now
	case now.Sub(f.DownSince) > maxOutage:
		return cause
	}
	again := aauth.ErrUnavailable.Withf("the Access Server is unavailable; the request stands, so poll again").Because(cause)
	again.RetryAfter = min(max(e.RetryAfter, minPollInterval), maxPollInterval)
	f.Due, s.temporary = now.Add(again.RetryAfter), again
	return nil
}

// relayed returns an Access Server's refusal as the agent should have it (draft
// 11, Auth Token Delivery). That it has lost the request says nothing of ours.
func relayed(err error) error {
	if e := aauth.AsError(err); e.Status == http.StatusGone || e.Status == http.StatusNotFound {
		return aauth.ErrASUnreachable.Withf("the Access Server no longer has the request; start again").Because(err)
	}
	return err
}

// endFederation makes a failure the request's outcome.
func (s *step) endFederation(cause error) error {
	if e := aauth.AsError(cause); e.Cause != nil {
		s.Log.Warn("federation failed", "access_server", s.r.AccessServer().String(), "cause", cause)
	}
	recordFailure(&s.change, s.r, cause)
	return s.r.Fail(cause)
}

// cancelAtAccessServer tells the Access Server that a request which it holds is over. That is
// a courtesy: it would expire there anyway.
func (f *Flow) cancelAtAccessServer(ctx context.Context, r *pending.Request) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	if err := f.Federation.Cancel(ctx, &federation.State{Exchange: r.Exchange, Location: r.Federation.Waiting.Location}); err != nil {
		f.Log.InfoContext(ctx, "could not cancel a request at its Access Server", "cause", err)
	}
}
