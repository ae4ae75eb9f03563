package flow

import (
	"cmp"
	"context"
	"errors"
	"maps"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

type details = map[string]string

// record writes what happened to a request in the audit record and, under a
// mission, in its log. Only the log keeps what the agent and the person wrote.
func record(c *store.Change, r *pending.Request, actor string, e store.Entry) {
	e.Resource = cmp.Or(e.Resource, r.Resource.String())
	detail := details{"via": r.Via().String(), "subagent": store.HolderOf(r.Exchange).Subagent.String(), "mission": r.Mission}
	maps.Copy(detail, e.Detail)
	maps.DeleteFunc(detail, func(_, value string) bool { return value == "" })
	c.Audit(audit.Record{Event: e.Event, Actor: actor, Person: r.Person, Agent: agentOf(r), Resource: e.Resource, Detail: detail})
	if r.Mission != "" {
		e.Detail = detail
		c.Log(r.Mission, e)
	}
}

// Refuse puts on record that a new request was refused, however early. It
// finds for itself whose the request is, and believes nothing of the mission that
// it names. Of an agent that is nobody's, only a try at a mission is recorded.
//
// A mission that is another's takes the same steps as one that does not exist
// (draft 11, Mission Endpoint Errors).
func (f *Flow) Refuse(ctx context.Context, r *pending.Request, cause error) error {
	if !isFinal(cause) {
		return cause
	}
	ctx = context.WithoutCancel(ctx) // hanging up keeps nothing off the record
	snapshot, err := f.Store.Snapshot(ctx, r)
	if err != nil {
		return err
	}
	known := *r
	known.Person, known.Mission = "", ""
	if b := snapshot.Binding; b != nil {
		known.Person = b.Person
		if m := snapshot.Mission; m != nil && m.Binding == b.ID {
			known.Mission = m.S256
		}
	}
	if errors.Is(cause, aauth.ErrMissionNotFound) {
		f.Log.WarnContext(ctx, "an agent named a mission that is not its own", "error", aauth.ErrMissionNotFound, "agent", agentOf(r), "request", r.Kind)
	} else if known.Person == "" {
		return cause
	}
	var c store.Change
	c.Concerns(known.Person)
	recordFailure(&c, &known, cause)
	if err := f.Store.Commit(ctx, &c); err != nil && !errors.Is(err, store.ErrConflict) {
		return err
	}
	return cause
}

func recordFailure(c *store.Change, r *pending.Request, cause error) {
	e, entry := aauth.AsError(cause), entryFor(r, consent.EventRefused)
	if e.Code == aauth.ErrMissionNotFound { // the reference is not kept, and its log may be another's
		r = new(*r)
		r.Mission = ""
	}
	entry.Detail["error"], entry.Detail["reason"] = string(e.Code), e.Detail
	record(c, r, audit.System, entry)
}

// entryFor returns an entry that says what r asked for.
func entryFor(r *pending.Request, event audit.Event) store.Entry {
	e := store.Entry{Event: event, AgentText: r.Hints.Justification, Detail: details{"request": string(r.Kind)}}
	switch {
	case r.Exchange.Resource != nil:
		e.Detail["scope"] = r.Exchange.Resource.Scopes.String()
		documentDetails(e.Detail, r)
	case r.Proposal != nil:
		e.AgentText = r.Proposal.Description
	case r.Change != nil:
		e.AgentText = cmp.Or(r.Change.Description, r.Change.Summary)
	case r.Permission != nil:
		e.AgentText, e.Parameters, e.Detail["action"] = r.Permission.Description, r.Permission.Parameters, r.Permission.Action
	case r.Interaction != nil:
		e.AgentText, e.Detail["url"] = cmp.Or(r.Interaction.Question, r.Interaction.Description), r.Interaction.URL
	}
	return e
}

func agentOf(r *pending.Request) string { return r.Exchange.Agent.Subject.String() }
