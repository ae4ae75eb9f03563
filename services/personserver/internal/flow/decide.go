package flow

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// A Verb is what a person does on a request's page.
type Verb string

// The verbs.
const (
	Approve Verb = "approve"
	Deny    Verb = "deny"
	Ask     Verb = "ask"   // the agent a question
	Visit   Verb = "visit" // the resource's own page
)

// A Decision is a signed-in person's act on a request.
type Decision struct {
	Verb   Verb
	Person string
	// Revision is that of the request which the page showed.
	Revision int
	// Text is the question, the answer to the agent's question, or why not.
	Text string
	// Code and Callback are those of the agent's link, if the person came by it.
	Code, Callback string

	// Operations are the names of those ticked in a working set.
	Operations []string

	// Tools and Resources narrow a proposed mission.
	Tools, Resources []string
	// Duration is how long the mission or the consent lasts. Zero is the longest allowed.
	Duration time.Duration
	// OnlyCall is set if the page showed a single call, and nothing to remember.
	OnlyCall bool
	// Name is for an agent that is new.
	Name string
	// Unconfirmed are the person's passkey requirements, if no passkey confirmed this.
	Unconfirmed passkey.Requirements
}

// A Finder reads the request that a page is about.
type Finder func(context.Context) (*pending.Request, error)

// Review returns a request and its snapshot, if it is the person's to see: its
// agent is theirs, or is nobody's yet. Otherwise the error is [store.ErrNotFound].
// A request that could no longer be granted comes back ended.
func (f *Flow) Review(ctx context.Context, person string, find Finder) (r *pending.Request, snapshot *consent.Snapshot, err error) {
	err = retry(func() error {
		if r, err = find(ctx); err != nil {
			return err
		}
		if snapshot, err = f.Store.Snapshot(ctx, r); err != nil {
			return err
		}
		owner := r.Person
		if b := snapshot.Binding; owner == "" && b != nil {
			owner = b.Person
		}
		if owner != "" && owner != person {
			return store.ErrNotFound
		}
		if !r.Open() {
			return nil
		}
		s := f.stepOn(r, snapshot)
		if err = s.enforce(ctx); isFinal(err) {
			return f.terminate(ctx, r, err)
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return r, snapshot, nil
}

// terminate fails a request whose agent may not be polling.
func (f *Flow) terminate(ctx context.Context, r *pending.Request, cause error) error {
	if err := f.fail(ctx, r, cause); err != nil {
		return err
	}
	f.cancelAtAccessServer(ctx, r)
	return nil
}

// act applies a person's act to an open request. The request comes back with
// the error [pending.ErrState] if it has changed or ended since their page.
func (f *Flow) act(ctx context.Context, person string, find Finder, apply func(*step) error) (r *pending.Request, err error) {
	err = retry(func() error {
		var snapshot *consent.Snapshot
		if r, snapshot, err = f.Review(ctx, person, find); err != nil {
			return err
		}
		s := f.stepOn(r, snapshot)
		if !r.Open() || r.Overdue(s.now) {
			return pending.ErrState
		}
		s.change.DependOn(r.Exchange, snapshot.Binding)
		return apply(s)
	})
	return r, err
}

// Decide records a decision.
func (f *Flow) Decide(ctx context.Context, find Finder, d Decision) (*pending.Request, error) {
	d.Text = strings.TrimSpace(d.Text)
	if len(d.Text) > aauth.MaxTextLength {
		return nil, aauth.ErrInvalidRequest.Withf("Write at most %d characters.", aauth.MaxTextLength)
	}
	return f.act(ctx, d.Person, find, func(s *step) error {
		r := s.r
		if d.Code != "" && d.Code != r.Prompt.Code { // draft 11, Interaction Code Format: single use
			return pending.ErrState
		}
		if d.Verb == Deny { // a no holds for whatever the request has become
			d.Revision = r.Revision
		}
		if err := r.Engage(d.Person, d.Revision); err != nil {
			return err
		}
		if d.Callback != "" && f.Discovery.AdmitCallback(ctx, r.Exchange.Agent.Issuer, d.Callback) == nil { // draft 11, User Interaction
			r.Prompt.Callback = d.Callback
		}
		switch d.Verb {
		case Approve:
			return s.approve(ctx, d)
		case Deny:
			return s.deny(ctx, d)
		case Ask:
			return s.clarify(ctx, d)
		case Visit:
			if err := r.Depart(); err != nil {
				return err
			}
			return s.commit(ctx)
		}
		return aauth.ErrInvalidRequest.Withf("Choose Approve or Deny.")
	})
}

func (s *step) approve(ctx context.Context, d Decision) error {
	if d.Lacks(s.r, s.snapshot) != Unguarded { // it did not when the form was read
		return pending.ErrState
	}
	if err := s.r.Approve(); err != nil {
		return err
	}
	if err := s.bind(ctx, d.Name); err != nil {
		return err
	}
	s.extend()
	var err error
	switch s.r.Kind {
	case pending.PersonToken, pending.AuthToken:
		err = s.approveToken(ctx, d)
	case pending.MissionProposal:
		err = s.startMission(ctx, d)
	case pending.MissionUpdate:
		err = s.updateMission()
	case pending.MissionCompletion:
		return s.completeMission(ctx)
	case pending.Permission:
		err = s.permit(d.Person)
	case pending.Question, pending.Relay:
		err = s.respond(d)
	}
	if err != nil {
		return err
	}
	return s.commit(ctx)
}

// bind makes a new agent the person's (draft 11, Agent-Person Binding).
func (s *step) bind(ctx context.Context, typed string) error {
	r := s.r
	if s.snapshot.Binding != nil {
		return nil
	}
	name, err := consent.ParseName(typed)
	if err != nil {
		return aauth.ErrInvalidRequest.Withf("Nothing was approved: %v.", err)
	}
	agent := r.Exchange.Agent
	b := &consent.Binding{
		ID: rand.Text(), Provider: agent.Issuer, Agent: agent.Subject, Person: r.Person, Name: name,
		ProviderName: s.Describe(ctx, agent.Issuer, aauth.AgentProvider).Name, Platform: r.Hints.Platform, Device: r.Hints.Device,
	}
	s.snapshot.Binding, r.Binding = b, b.ID
	s.change.Bind(b)
	s.change.Audit(audit.Record{Event: consent.EventAgentBound, Actor: r.Person, Person: r.Person, Agent: agentOf(r), Detail: details{"provider": b.Provider.String()}})
	return nil
}

// approveToken takes the person's yes to a token request. If they have unticked all
// that it needs, the rest is remembered and the request is denied.
func (s *step) approveToken(ctx context.Context, d Decision) error {
	r, permits := s.r, slices.Concat(s.r.Prompt.Permits, s.chosenOperations(d))
	isCall := r.NeedsCallApproval(s.snapshot)
	if isCall {
		s.approveCall()
	}
	if !isCall || !s.snapshot.Permits.Cover(permits) {
		if d.OnlyCall { // a permit has ended since the page left it out
			return pending.ErrState
		}
		if err := s.rememberConsent(ctx, permits, d.Duration); err != nil {
			return err
		}
	}
	if s.leftOutNeeded() {
		record(&s.change, r, r.Person, entryFor(r, consent.EventDenied))
		return r.LeaveOut()
	}
	s.keepBrowser()
	return nil
}

// rememberConsent stores what the page showed. Given under a mission, it ends with it.
func (s *step) rememberConsent(ctx context.Context, permits consent.Permits, lasts time.Duration) error {
	r := s.r
	end, err := s.endAfter(lasts)
	if err != nil {
		return err
	}
	if len(permits.Of(consent.Resource)) == 0 {
		end = consent.Sooner(end, s.snapshot.Ends.Acting())
	}
	s.change.Permit(consent.Grant{
		Binding: r.Binding, Resource: r.Resource, Via: r.Via(), Mission: r.Mission,
		ResourceName: s.Describe(ctx, r.Resource, aauth.Resource).Name, Permits: permits, Ends: permits.Until(end),
	}, s.Store.MaxConsent())
	s.snapshot.Permits = append(s.snapshot.Permits, permits...)
	if r.Document != nil && !r.IsCall() {
		s.change.KeepDocument(r)
	}
	detail := documentDetails(permits.Detail(), r)
	if !end.IsZero() {
		detail["until"] = end.UTC().Format(time.RFC3339)
	}
	record(&s.change, r, r.Person, store.Entry{Event: consent.EventConsentGiven, Detail: detail})
	return nil
}

func (s *step) keepBrowser() {
	if s.BrowserWaits(s.r) {
		s.change.Follow(s.r.Binding, time.Now().Add(s.FollowWait))
	}
}

// BrowserWaits reports whether the browser that approved r waits for a next step.
func (f *Flow) BrowserWaits(r *pending.Request) bool {
	return f.FollowWait > 0 && r.Prompt.Callback == "" && r.MayContinue()
}

func (s *step) deny(ctx context.Context, d Decision) error {
	r, entry := s.r, entryFor(s.r, consent.EventDenied)
	if s.snapshot.Call != nil {
		s.setCall(consent.CallDenied)
	}
	var err error
	if r.Kind == pending.Permission { // draft 11, Permission Response
		err = r.Settle(pending.Outcome{Permission: &aauth.PermissionResponse{Permission: aauth.PermissionDenied, Reason: d.Text}})
	} else {
		err = r.Deny()
	}
	if err != nil {
		return err
	}
	entry.PersonText = d.Text
	record(&s.change, r, r.Person, entry)
	if err := s.commit(ctx); err != nil {
		return err
	}
	s.cancelAtAccessServer(ctx, r)
	return nil
}

// clarify sends the person's question to the agent (draft 11, Clarification Chat).
func (s *step) clarify(ctx context.Context, d Decision) error {
	switch {
	case !s.r.Can(aauth.CapabilityClarification):
		return aauth.ErrInvalidRequest.Withf("This agent cannot answer questions. Approve or deny its request.")
	case d.Text == "":
		return aauth.ErrInvalidRequest.Withf("Write your question first.")
	}
	if err := s.r.Clarify(d.Text, s.now); errors.Is(err, pending.ErrRounds) {
		return aauth.ErrInvalidRequest.Withf("A request allows %d questions. Approve or deny it.", pending.MaxRounds)
	} else if err != nil {
		return err
	}
	s.extend()
	record(&s.change, s.r, s.r.Person, store.Entry{Event: consent.EventClarificationAsked, PersonText: d.Text})
	return s.commit(ctx)
}

// callbackErrors follows draft 11, Interaction Callback Errors.
var callbackErrors = map[string]aauth.Code{
	"access_denied":       aauth.ErrDenied,
	"user_abandoned":      aauth.ErrAbandoned,
	"interaction_expired": aauth.ErrExpired,
}

// Return takes the person back from the resource's own page (draft 11,
// Resource-Initiated Interaction). If they have agreed to all the rest before,
// they are not asked again.
func (f *Flow) Return(ctx context.Context, person string, find Finder, secret string, query url.Values) (*pending.Request, error) {
	return f.act(ctx, person, find, func(s *step) error {
		r := s.r
		if subtle.ConstantTimeCompare([]byte(secret), []byte(r.Prompt.Return)) != 1 {
			return pending.ErrState
		}
		if err := r.Return(); err != nil {
			return err
		}
		if query.Has("error") {
			code := cmp.Or(callbackErrors[query.Get("error")], aauth.ErrServerError)
			return f.terminate(ctx, r, code.Withf("the interaction at the resource was not completed"))
		}
		record(&s.change, r, person, store.Entry{Event: consent.EventResourceVisited})
		if !s.mustAsk(r.Prompt.Permits) && len(r.Chat) == 0 {
			if err := r.Approve(); err != nil {
				return err
			}
			s.keepBrowser()
		}
		s.extend()
		return s.commit(ctx)
	})
}

// Describe returns what a server says of itself, or nothing if it cannot be
// read: a person can decide on its address alone.
func (f *Flow) Describe(ctx context.Context, server aauth.ServerID, party aauth.Party) aauth.Metadata {
	metadata, err := f.Discovery.Metadata(ctx, server, party)
	if err != nil {
		return aauth.Metadata{}
	}
	const maxName = 80
	name := []rune(strings.Join(strings.FieldsFunc(metadata.Name, func(r rune) bool { return unicode.IsControl(r) || unicode.IsSpace(r) }), " "))
	metadata.Name = string(name[:min(len(name), maxName)])
	return metadata
}
