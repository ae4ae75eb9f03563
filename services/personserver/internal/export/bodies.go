package export

import (
	"encoding/json"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// request is a stored request, which also holds tokens, codes and the names of
// its URLs. Only what MarshalJSON picks is given.
type request struct {
	position
	Agent string
	Body  pending.Request
}

type requestJSON struct {
	Kind     pending.Kind    `json:"kind"`
	State    pending.State   `json:"state"`
	Created  time.Time       `json:"created_at"`
	Expires  time.Time       `json:"expires_at"`
	AgentID  string          `json:"agent_id,omitempty"`
	Agent    string          `json:"agent"`
	Resource aauth.ServerID  `json:"resource,omitzero"`
	Scope    string          `json:"scope,omitempty"`
	Mission  string          `json:"mission,omitempty"`
	Hints    aauth.Hints     `json:"hints,omitzero"`
	Asked    consent.Permits `json:"asked,omitempty"`
	Document json.RawMessage `json:"document,omitempty"`

	Proposal    *aauth.MissionProposal    `json:"proposal,omitempty"`
	Change      *aauth.MissionChange      `json:"change,omitempty"`
	Permission  *aauth.PermissionRequest  `json:"permission,omitempty"`
	Interaction *aauth.InteractionRequest `json:"interaction,omitempty"`
	Chat        []pending.Turn            `json:"chat,omitempty"`

	Failure  *pending.Failure           `json:"failure,omitempty"`
	Decision *aauth.PermissionResponse  `json:"decision,omitempty"`
	Answer   *aauth.InteractionResponse `json:"answer,omitempty"`
}

// MarshalJSON implements json.Marshaler.
func (r request) MarshalJSON() ([]byte, error) {
	b := r.Body
	out := requestJSON{
		Kind: b.Kind, State: b.State, Created: b.Created, Expires: b.Expires, AgentID: b.Binding, Agent: r.Agent,
		Resource: b.Resource, Mission: b.Mission, Hints: b.Hints, Asked: b.Prompt.Permits,
		Proposal: b.Proposal, Change: b.Change, Permission: b.Permission, Chat: b.Chat,
		Failure: b.Outcome.Failure, Decision: b.Outcome.Permission, Answer: b.Outcome.Interaction,
	}
	if x := b.Exchange; x != nil && x.Resource != nil {
		out.Scope = x.Resource.Scopes.String()
	}
	if b.Document != nil {
		out.Document = b.Document.Bytes()
	}
	if i := b.Interaction; i != nil {
		out.Interaction = &aauth.InteractionRequest{Type: i.Type, Description: i.Description, Question: i.Question}
	}
	return json.Marshal(out)
}

// logEntry is a line of a mission's log.
type logEntry struct {
	position
	Mission string
	At      time.Time
	Event   string
	Entry   store.Entry
}

// MarshalJSON implements json.Marshaler.
func (e logEntry) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Mission string    `json:"mission"`
		At      time.Time `json:"at"`
		Event   string    `json:"event"`
		store.Entry
		// These take the place of the entry's own.
		Detail detail          `json:"detail,omitempty"`
		Update json.RawMessage `json:"update,omitempty"`
	}{e.Mission, e.At, e.Event, e.Entry, e.Entry.Detail, e.Entry.Update})
}
