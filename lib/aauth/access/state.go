package access

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
	"aauth.example/stack/lib/aauth/token"
)

// A State is where a request stands. Every transition is one [Store.Commit],
// which holds only if nothing else has happened to the request meanwhile.
//
//	POST /token
//	     |         the policy needs something
//	     v       +--> AwaitingClaims ------------- push ------------+
//	  Deciding --+--> AwaitingClarification ------ answer, update --+
//	   |   ^     +--> AwaitingPayment ------------ Settle ----------+
//	   |   |     +--> AwaitingApproval ---- Approve, Reconsider ----+
//	   |   |     |          \__________________________________ Reject --+
//	   |   |     +--> AwaitingInteraction                           |    |
//	   |   |                | Claim                                 |    |
//	   |   |            Interacting -------------- Consent ---------+    |
//	   |   |                \_________________________________ Decline --+
//	   |   +--------------------------------------------------------+    |
//	   | the policy allows or denies                                     v
//	   +-----------------------------> Closed <------ a poll -------- Denied
//	                                    ^  ^
//	 any open state -- expiry, DELETE --+  +--------- a poll -------- Revoked
//	 any open state -- a revocation -------------------------------------^
//
// The policy runs only inside a call from the Person Server, so a token is
// minted only when there is someone to hand it to.
type State string

// The states. Their values are stored.
const (
	Deciding              State = "deciding"
	AwaitingClaims        State = "claims"
	AwaitingClarification State = "clarification"
	AwaitingPayment       State = "payment"
	AwaitingApproval      State = "approval"
	AwaitingInteraction   State = "interaction"
	Interacting           State = "interacting"
	Denied                State = "denied"
	Revoked               State = "revoked"
	Closed                State = "closed"
)

// Open reports whether a request in this state can still be granted.
func (s State) Open() bool { return s != Denied && s != Revoked && s != Closed }

// pending is a request with the server's own notes on it. Its JSON is a stored
// format: add to it, and never change it.
type pending struct {
	Request
	version int
	notes   map[string]string // of the decision that is being committed

	// Demand is what an awaiting state answers, without its Location.
	Demand aauth.Deferred `json:"demand,omitzero"`
	Rounds int            `json:"rounds,omitempty"` // of demands
	// DefaultScope is the server's, as it was when the request came.
	DefaultScope aauth.Scopes `json:"default_scope,omitempty"`
	// Visitor has claimed the interaction code.
	Visitor string `json:"visitor,omitempty"`
	// Consented holds the interactions that ended in a consent, oldest first.
	Consented []consented `json:"consented,omitempty"`
	// LastPost is the digest of the last body that was acted on.
	LastPost string `json:"last_post,omitempty"`
	Result   result `json:"result,omitzero"`
}

// consented is an interaction code, and who approved under it.
type consented struct {
	Code string `json:"code"`
	By   string `json:"by"`
}

// A result is how a request ended: with a token, a refusal, or if it was
// cancelled, neither.
type result struct {
	Token   string     `json:"token,omitempty"`
	Ref     token.Ref  `json:"ref,omitzero"`
	Refusal aauth.Code `json:"refusal,omitempty"`
	Detail  string     `json:"detail,omitempty"`
	// Key is the digest of the Idempotency-Key that collected it.
	Key string `json:"key,omitempty"`
}

// requestID derives a request's public name from the secret in its pending URL.
func requestID(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:16])
}

func decode(rec Record, err error) (*pending, error) {
	if err != nil {
		return nil, err
	}
	p := &pending{version: rec.Version}
	if err := json.Unmarshal(rec.Data, p); err != nil || p.Exchange == nil || p.Exchange.Resource == nil {
		return nil, fmt.Errorf("the stored request %s is damaged: %v", rec.ID, err) //nolint:errorlint // a wrapped token error would blame the caller
	}
	p.ID, p.State, p.Expires = rec.ID, rec.State, rec.Expires
	p.applyDefaultScope()
	return p, nil
}

// applyDefaultScope fills in a resource token that has no scope, and reports
// whether it did. What is stored is the token as it was signed.
func (p *pending) applyDefaultScope() bool {
	if len(p.Exchange.Resource.Scopes) > 0 || len(p.DefaultScope) == 0 {
		return false
	}
	x, resource := *p.Exchange, *p.Exchange.Resource
	resource.Scopes, x.Resource = p.DefaultScope, &resource
	p.Exchange, p.defaulted = &x, &resource
	return true
}

// commit stores p as its next version, with whatever else c holds.
func (p *pending) commit(ctx context.Context, store Store, c Change) error {
	c.Request = &p.Request
	c.Record = Record{
		ID: p.ID, Version: p.version + 1, State: p.State,
		Owner: p.owner(), Needs: p.dependencies(), Expires: p.Expires, Data: []byte("{}"),
	}
	if codes := p.codes(); len(codes) > 0 {
		c.Record.Code, c.Record.EarlierCodes = codes[len(codes)-1], codes[:len(codes)-1]
	}
	// Nobody has the URL of a request that was answered at once.
	if p.version > 0 || p.State != Closed {
		var err error
		if c.Record.Data, err = json.Marshal(p); err != nil {
			return err
		}
	}
	if err := store.Commit(ctx, c); err != nil {
		return err
	}
	p.version++
	return nil
}

// code returns the interaction code that has not led to a consent, or "".
func (p *pending) code() string { return p.Demand.Requirement.Interaction.Code }

// codes returns every interaction code that the request has had, oldest first.
func (p *pending) codes() (codes []string) {
	for _, c := range p.Consented {
		codes = append(codes, c.Code)
	}
	if p.code() != "" {
		codes = append(codes, p.code())
	}
	return codes
}

// owner counts an intermediary apart for each person that it is called for.
func (p *pending) owner() string {
	x := p.Exchange
	owner := x.PersonServer.String() + " " + x.Agent.Subject.String()
	if x.Upstream != nil {
		owner += " " + x.Upstream.Subject
	}
	return owner
}

// dependencies lists the tokens whose revocation ends the request (draft 11,
// Presenting a Revoked Token).
func (p *pending) dependencies() []token.Ref {
	x := p.Exchange
	refs := []token.Ref{x.Resource.Ref(), x.Agent.Ref()}
	if x.Subagent != nil {
		refs = append(refs, x.Subagent.Ref())
	}
	for _, id := range []*token.Identity{x.Presented, x.Upstream} {
		if id != nil {
			refs = append(refs, passedOn(x.PersonServer, id)...)
		}
	}
	return refs
}

// passedOn returns the references under which a token that personServer passed
// on is revoked here: its issuer's, and the Person Server's own, since the Access
// Server that issued a token cannot know where it went (draft 11, Revocation Cascade).
func passedOn(personServer aauth.ServerID, id *token.Identity) []token.Ref {
	if id.Issuer == personServer {
		return []token.Ref{id.Ref()}
	}
	return []token.Ref{id.Ref(), {Issuer: personServer, ID: id.ID, Expires: id.Expires}}
}

// byPersonServer returns the reference under which a Person Server revokes an
// auth token that it obtained here, in a draft that lets it (draft 01, Token Revocation).
func byPersonServer(id *token.Identity) []token.Ref {
	if !rules.For(id.Draft).RevokedByPersonServer {
		return nil
	}
	return []token.Ref{{Issuer: id.PersonServer, ID: id.ID, Expires: id.Expires}}
}

func (p *pending) expired(now time.Time) bool { return p.State.Open() && !now.Before(p.Expires) }

// extend gives the request until at least t, within the life of its tokens.
func (p *pending) extend(t time.Time) {
	if t.After(p.Expires) {
		p.Expires = t
	}
	if deadline := p.Exchange.Deadline(); deadline.Before(p.Expires) {
		p.Expires = deadline
	}
}

// requirementMet is the transition from an awaiting state back to the policy.
func (p *pending) requirementMet(now time.Time) {
	if p.code() != "" {
		p.Consented = append(slices.Clip(p.Consented), consented{p.code(), p.Visitor})
	}
	p.State, p.Demand, p.Visitor = Deciding, aauth.Deferred{}, ""
	p.extend(now.Add(grace))
}

// grace is the least time that a request has left after someone has acted on
// it, so that a decision at the last moment is not lost.
const grace = 5 * time.Minute
