package flow

import (
	"cmp"
	"maps"

	"aauth.example/stack/internal/audit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

type details = map[string]string

// note writes what happened to a request in the audit record and, under a
// mission, in its log. Only the log keeps what the agent and the person wrote.
func note(c *store.Change, r *pending.Request, actor string, e store.Entry) {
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

func noteRefusal(c *store.Change, r *pending.Request, cause error) {
	e, entry := aauth.AsError(cause), about(r, consent.EventRefused)
	entry.Detail["error"], entry.Detail["reason"] = string(e.Code), e.Detail
	note(c, r, audit.System, entry)
}

// about returns an entry that says what r asked for.
func about(r *pending.Request, event audit.Event) store.Entry {
	e := store.Entry{Event: event, AgentText: r.Hints.Justification, Detail: details{"request": string(r.Kind)}}
	switch {
	case r.Exchange.Resource != nil:
		e.Detail["scope"] = r.Exchange.Resource.Scopes.String()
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
