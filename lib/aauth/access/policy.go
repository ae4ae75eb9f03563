package access

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

// A Policy decides token requests. It is asked when one arrives, and again each
// time that something it needed has come, so write it as a list of conditions
// read from the top.
//
// It is called from many goroutines, with 10 seconds to answer, and may be asked
// the same thing twice. It must not change the Request. An error is not a
// denial: the Person Server gets a 503, and a pending request stays pending.
type Policy interface {
	Decide(ctx context.Context, req *Request) (Decision, error)
}

// PolicyFunc makes a function a [Policy].
type PolicyFunc func(ctx context.Context, req *Request) (Decision, error)

// Decide calls f.
func (f PolicyFunc) Decide(ctx context.Context, req *Request) (Decision, error) { return f(ctx, req) }

// A Request is a verified token request and all that has come of it so far. It
// looks the same in both drafts.
type Request struct {
	// ID names the request to a [Desk]. It does not reveal the pending URL, so
	// it may be logged, or sent as the reference of a payment.
	ID      string    `json:"-"`
	State   State     `json:"-"`
	Created time.Time `json:"created"`
	Expires time.Time `json:"-"`

	// Exchange holds the tokens: who asks, and for which scopes at which resource.
	Exchange *token.Exchange `json:"exchange"`
	// Document is set if the resource asks for operations, or for one call. It has
	// been fetched, and has the resource token's hash. See [Decision.WithOperations].
	Document *r3.Document `json:"document,omitempty"`
	// Subject is the person's identifier, unique within Exchange.PersonServer.
	// A policy always has it.
	Subject string `json:"sub,omitempty"`
	// Hints are the agent's own word, as far as its Person Server passed them on.
	Hints aauth.Hints `json:"hints,omitzero"`

	// Claims are those that were asked for and pushed. They are the Person
	// Server's word, and reach the token only if given to [Allow].
	Claims aauth.Claims `json:"claims,omitempty"`
	// AskedClaims are the names that it has answered for, with a value or without.
	AskedClaims []string `json:"asked_claims,omitempty"`
	// Conversation holds the questions that have been answered.
	Conversation []Turn `json:"conversation,omitempty"`

	// Each of these is set once NeedsInteraction, NeedsApproval or NeedsPayment
	// has been met. An updated request that asks for more, or has another document,
	// clears them.
	Consent  *Act `json:"consent,omitempty"`
	Approval *Act `json:"approval,omitempty"`
	Payment  *Act `json:"payment,omitempty"`

	// defaulted is the resource token into which the default scope was put.
	defaulted *token.Resource
}

// UsesDefaultScope reports whether the resource token named no scope, so that
// Exchange.Resource.Scopes holds [Config.DefaultScope].
func (r *Request) UsesDefaultScope() bool {
	return r.defaulted != nil && r.defaulted == r.Exchange.Resource
}

// UserKey returns the string to key the person's records on. The same sub from
// two Person Servers is two people.
func (r *Request) UserKey() string {
	return (&token.Identity{PersonServer: r.Exchange.PersonServer, Subject: r.Subject}).UserKey()
}

// A Turn is a question and its answer, in Markdown. The answer is not verified.
// For an updated request it is the justification, and may be empty.
type Turn struct {
	Question string `json:"question"`
	Answer   string `json:"answer"`
}

// An Act is a consent, an approval or a payment, as reported to a [Desk].
type Act struct {
	// By names who acted, in the policy's own terms. Required.
	By string `json:"by"`
	// Data is anything else for the policy to read. It is stored in the clear.
	Data json.RawMessage `json:"data,omitempty"`
}

// A Decision is a policy's answer. The zero value denies.
type Decision struct {
	allow bool
	wait  State

	scopes   aauth.Scopes
	claims   aauth.Claims
	bases    []string
	reason   string
	page     string
	names    []string
	payment  aauth.Payment
	question aauth.Clarification

	operations, perCall aauth.Operations
	notes               map[string]string
}

// Allow grants those of the scopes that were asked for; if some were asked for
// and none is left, it denies. The token carries claims, which may be nil and
// may include tenant, roles and groups. Protocol claims are dropped. A request
// that has a Document is denied unless [Decision.WithOperations] is added.
func Allow(scopes aauth.Scopes, claims aauth.Claims) Decision {
	return Decision{allow: true, scopes: scopes, claims: claims}
}

// RestingOn ties the token of an [Allow] to a record of the policy's own, such as
// a remembered consent, whose id is never used again. Revoking [Basis] of that
// id revokes the token, even one that is being issued at that moment. Each call
// adds a record, and an empty id adds none.
func (d Decision) RestingOn(id string) Decision {
	if id != "" && !slices.Contains(d.bases, id) {
		d.bases = append(slices.Clip(d.bases), id)
	}
	return d
}

// Noting adds a line to the audit record of an [Allow] or a [Deny], such as the
// rule that decided. A store finds it in [Change.Notes]. An empty value adds nothing.
func (d Decision) Noting(name, value string) Decision {
	if value != "" {
		notes := map[string]string{}
		maps.Copy(notes, d.notes)
		notes[name], d.notes = value, notes
	}
	return d
}

// Basis returns the reference under which the Access Server issuer revokes the
// tokens that rest on id, at time now. See [Server.Revoke].
func Basis(issuer aauth.ServerID, id string, now time.Time) token.Ref {
	return token.Ref{Issuer: issuer, ID: "basis:" + id, Expires: now.Add(token.MaxAuthLifetime)}
}

// Deny refuses the request. The agent reads the reason.
func Deny(reason string) Decision { return Decision{reason: reason} }

// NeedsInteraction sends the person to the policy's page, an absolute URL with
// no query, which gets ?code= and uses [Desk.Find], [Desk.Claim] and [Desk.Consent].
func NeedsInteraction(page string) Decision { return Decision{wait: AwaitingInteraction, page: page} }

// NeedsClaims asks the Person Server about the person. If it has been asked for
// every one of the names already, the request is denied.
func NeedsClaims(names ...string) Decision { return Decision{wait: AwaitingClaims, names: names} }

// NeedsPayment answers 402 until [Desk.Settle] is called.
func NeedsPayment(p aauth.Payment) Decision { return Decision{wait: AwaitingPayment, payment: p} }

// NeedsApproval waits, with nothing for the agent to do, until [Desk.Approve] or
// [Desk.Reject] is called.
func NeedsApproval() Decision { return Decision{wait: AwaitingApproval} }

// NeedsClarification asks the Person Server a question, which it may pass to the
// agent. A sixth question denies the request.
func NeedsClarification(q aauth.Clarification) Decision {
	return Decision{wait: AwaitingClarification, question: q}
}

// String returns "allow", "deny", or the [State] in which the request will wait.
func (d Decision) String() string {
	switch {
	case d.allow:
		return "allow"
	case d.wait == "":
		return "deny"
	}
	return string(d.wait)
}
