package pending

import (
	"crypto/rand"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
)

// A Kind is what a request asks for.
type Kind string

// The kinds of request.
const (
	PersonToken       Kind = "person_token"
	AuthToken         Kind = "auth_token"
	MissionProposal   Kind = "mission"
	MissionUpdate     Kind = "mission_update"
	MissionCompletion Kind = "mission_completion"
	Permission        Kind = "permission"
	Question          Kind = "question"
	Relay             Kind = "relay"  // of another server's page
	Report            Kind = "report" // of an action taken, which never waits
)

// A Request is something that an agent has asked for. Its JSON is a stored
// format: add to it, and never change it.
type Request struct {
	// ID names the request to the agent, and Handle to the person.
	ID     string `json:"id"`
	Handle string `json:"handle"`
	// Version counts the writes. It is zero until the first.
	Version int       `json:"-"`
	State   State     `json:"state"`
	Created time.Time `json:"created"`
	Expires time.Time `json:"expires"`

	Kind Kind `json:"kind"`
	// Exchange holds the verified tokens: for a kind that asks for no token,
	// only the agent's.
	Exchange *token.Exchange `json:"exchange"`
	Hints    aauth.Hints     `json:"hints,omitzero"`
	Resource aauth.ServerID  `json:"resource,omitzero"`
	Mission  string          `json:"mission,omitempty"`
	// Document is the one that the resource token names. It goes when the request
	// fails or is closed, since a proposal holds a call's arguments.
	Document *r3.Document `json:"r3_document,omitempty"`

	// Each of these belongs to the kinds of the same name.
	Proposal    *aauth.MissionProposal    `json:"proposal,omitempty"`
	Change      *aauth.MissionChange      `json:"change,omitempty"`
	Permission  *aauth.PermissionRequest  `json:"permission,omitempty"`
	Interaction *aauth.InteractionRequest `json:"interaction,omitempty"`

	// Binding and Person are empty while the agent is nobody's.
	Binding string `json:"binding,omitempty"`
	Person  string `json:"person,omitempty"`

	// ForOwnResource is set if this server answers as the resource's Access Server.
	ForOwnResource bool `json:"for_own_resource,omitempty"`

	Prompt Prompt `json:"prompt,omitzero"`
	// Revision rises whenever what the person is asked changes. A decision
	// names the revision that its page showed.
	Revision int `json:"revision,omitempty"`
	// Confirmed is set once the person has approved the request as it now is.
	Confirmed bool `json:"confirmed,omitempty"`
	// ResourceVisited is set once the resource's own page has sent the person back.
	ResourceVisited bool   `json:"resource_visited,omitempty"`
	Chat            []Turn `json:"chat,omitempty"`
	// Visited is the last [Request.Page] that the person reached. It is written
	// apart from the rest, so that a visit conflicts with nothing.
	Visited string `json:"-"`
	// FollowedUntil is until when a browser is waiting to be taken to the page.
	FollowedUntil time.Time `json:"escorted,omitzero"`

	// ShownByAccessServer is what was asked when the Access Server last sent for
	// the person. It is nil if it never has.
	ShownByAccessServer *aauth.Scopes `json:"shown_by_access_server,omitempty"`

	Federation Federation `json:"federation,omitzero"`
	Outcome    Outcome    `json:"outcome,omitzero"`
}

// A Prompt is one occasion of asking the person.
type Prompt struct {
	Permits consent.Permits `json:"permits,omitempty"`
	// Code is empty once spent, and for an agent that cannot show one.
	Code string `json:"code,omitempty"`
	// Engaged is set once the person has acted on the page.
	Engaged bool `json:"engaged,omitempty"`
	// Callback is where the agent wants the browser afterwards. It has been admitted.
	Callback string `json:"callback,omitempty"`
	// Return is the secret in the URL by which the resource sends the person back.
	Return string `json:"return,omitempty"`
}

// A Speaker is a party to a clarification chat.
type Speaker string

// The speakers.
const (
	ByPerson       Speaker = "person"
	ByAgent        Speaker = "agent"
	ByAccessServer Speaker = "access_server"
)

// A Turn is one message of a clarification chat.
type Turn struct {
	By   Speaker   `json:"by"`
	Text string    `json:"text"`
	At   time.Time `json:"at"`
}

// Federation is how far an Access Server has got with the request.
type Federation struct {
	// Waiting is its last answer, with its own pending URL.
	Waiting aauth.Deferred `json:"waiting,omitzero"`
	// Reply is the agent's answer to its question, still to be sent.
	Reply *aauth.Reply `json:"reply,omitempty"`
	// Due is when it may be called next. Moving Due ahead before a call is the
	// lease that keeps other polls from calling too.
	Due time.Time `json:"due,omitzero"`
	// Token is its auth token, while that waits for the person's consent.
	Token string `json:"token,omitempty"`
	// DownSince is when it stopped answering.
	DownSince time.Time `json:"down_since,omitzero"`
}

// An Outcome is a request's final answer. One field is set, or none for an
// empty object.
type Outcome struct {
	Failure     *Failure                   `json:"failure,omitempty"`
	Token       *Token                     `json:"token,omitempty"`
	Mission     *aauth.MissionApproval     `json:"mission,omitempty"`
	Update      *aauth.MissionUpdate       `json:"update,omitempty"`
	Permission  *aauth.PermissionResponse  `json:"permission,omitempty"`
	Interaction *aauth.InteractionResponse `json:"interaction,omitempty"`
}

// A Token is a person token or an auth token, as the request's kind says.
type Token struct {
	JWT     string    `json:"jwt"`
	Expires time.Time `json:"expires"`
}

// A Failure is the public part of an [aauth.Error].
type Failure struct {
	Code              aauth.Code `json:"code"`
	Status            int        `json:"status"`
	Detail            string     `json:"detail,omitempty"`
	TerminationReason string     `json:"termination_reason,omitempty"`
}

// Err returns the failure as an error.
func (f *Failure) Err() error {
	return &aauth.Error{Code: f.Code, Status: f.Status, Detail: f.Detail, TerminationReason: f.TerminationReason}
}

// New returns a request in the state [Fresh].
func New(kind Kind, x *token.Exchange, hints aauth.Hints) *Request {
	r := &Request{ID: rand.Text(), Handle: rand.Text(), State: Fresh, Created: time.Now(), Kind: kind, Exchange: x, Hints: hints}
	if x.Resource != nil {
		r.Resource, r.Mission = x.Resource.Issuer, x.Resource.Mission
	}
	return r
}

// Via returns the intermediary, if the request is a hop in a chain.
func (r *Request) Via() aauth.ServerID {
	if r.Exchange.Upstream == nil {
		return aauth.ServerID{}
	}
	return r.Exchange.Agent.Issuer
}

// AccessServer returns the other server that decides the request, if there is one.
func (r *Request) AccessServer() aauth.ServerID {
	if t := r.Exchange.Resource; t != nil && t.Audience != r.Exchange.PersonServer {
		return t.Audience
	}
	return aauth.ServerID{}
}

// Can reports whether the agent can handle c.
func (r *Request) Can(c aauth.Capability) bool { return r.Hints.Can(r.Exchange.Draft, c) }

// NeedsResourceVisit reports whether the person has yet to go through the
// resource's own page (draft 11, Resource-Initiated Interaction).
func (r *Request) NeedsResourceVisit() bool {
	t := r.Exchange.Resource
	return t != nil && t.Interaction != (aauth.Interaction{}) && !r.ResourceVisited
}

// Parents returns the tokens of ours that the request rests on, by [Key].
func (r *Request) Parents() []string {
	keys := []string{}
	for _, t := range []*token.Identity{r.Exchange.Presented, r.Exchange.Upstream} {
		if t != nil {
			keys = append(keys, Key(t.Ref()))
		}
	}
	return keys
}

// Key names a token among those of all issuers.
func Key(ref token.Ref) string { return ref.Issuer.String() + " " + ref.ID }

// MayContinue reports whether approving the request may lead to another page:
// the scopes that follow a person token, or the demands of an Access Server.
func (r *Request) MayContinue() bool { return r.Kind == PersonToken || !r.AccessServer().IsZero() }
