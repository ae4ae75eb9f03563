package flow

import (
	"context"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// permission grants a tool that the mission approved, and asks about any other
// action (draft 11, Permission Endpoint).
func (s *step) permission(ctx context.Context) error {
	r := s.r
	if r.Mission == "" {
		return s.ask(nil)
	}
	m, err := s.Store.Mission(ctx, r.Person, r.Mission)
	if err != nil {
		return err
	}
	if longest := s.Store.MaxConsent(); longest > 0 && s.now.Sub(m.Terms.ApprovedAt) >= longest { // it is from before the limit
		return s.ask(nil)
	}
	if slices.ContainsFunc(m.Terms.ApprovedTools, func(t aauth.Tool) bool { return t.Name == r.Permission.Action }) {
		return s.permit(agentOf(r))
	}
	return s.ask(nil)
}

func (s *step) permit(actor string) error {
	record(&s.change, s.r, actor, entryFor(s.r, consent.EventPermissionGranted))
	return s.r.Answer(pending.Outcome{Permission: &aauth.PermissionResponse{Permission: aauth.PermissionGranted}})
}

// interaction brings a question or another server's page to the person's
// dashboard (draft 11, Interaction Endpoint). A question can wait there. A page
// is taken only while they are looking, since the agent can try another way.
func (s *step) interaction(ctx context.Context) error {
	r := s.r
	reachable := r.Person != ""
	if reachable && r.Kind == pending.Relay {
		var err error
		if reachable, err = s.Store.Present(ctx, r.Person); err != nil {
			return err
		}
	}
	switch {
	case r.Kind == pending.Question && !reachable:
		return aauth.ErrUserUnreachable.Withf("no person has approved this agent yet")
	case !reachable:
		return aauth.ErrInteractionUnavailable.Withf("the person does not have their dashboard open; show them the link yourself")
	case r.Exchange.PersonServer.Owns(r.Interaction.URL):
		return aauth.ErrInteractionUnavailable.Withf("that page is this server's own; show the person the link, and poll the request that it belongs to")
	}
	s.extend()
	if wait := r.Interaction.MaxWait; wait > 0 && r.Kind == pending.Relay && float64(wait) < s.Lifetime.Seconds() {
		r.Expires = earliest(r.Expires, s.now.Add(time.Duration(wait)*time.Second))
	}
	return r.Ask(nil, false)
}

// respond ends an interaction that the person has taken up.
func (s *step) respond(d Decision) error {
	r := s.r
	if r.Kind == pending.Relay {
		record(&s.change, r, r.Person, entryFor(r, consent.EventInteractionRelayed))
		return r.Answer(pending.Outcome{})
	}
	if d.Text == "" {
		return aauth.ErrInvalidRequest.Withf("Write your answer first.")
	}
	entry := entryFor(r, consent.EventQuestionAnswered)
	entry.PersonText = d.Text
	record(&s.change, r, r.Person, entry)
	return r.Answer(pending.Outcome{Interaction: &aauth.InteractionResponse{Answer: d.Text}})
}

// Report logs an action that the agent has taken under r's mission (draft 11,
// Audit Endpoint).
func (f *Flow) Report(ctx context.Context, r *pending.Request, action aauth.AuditRequest) error {
	if err := f.validate(ctx, r); err != nil {
		return err
	}
	return retry(func() error {
		s, err := f.newStep(ctx, r)
		if err != nil {
			return err
		}
		record(&s.change, r, agentOf(r), store.Entry{
			Event: consent.EventActionReported, Detail: details{"action": action.Action},
			AgentText: action.Description, Parameters: action.Parameters, Result: action.Result,
		})
		return f.Store.Commit(ctx, &s.change)
	})
}
