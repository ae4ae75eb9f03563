// Package token mints and verifies the four AAuth tokens, in both drafts.
//
// An [Agent] token says which agent holds a key, a [Person] token whom it acts
// for, a [Resource] token what it asks for, and an [Auth] token what it was
// granted. A [Minter] makes them and a [Verifier] checks them. A token request
// carries several at once; the Verifier checks those together and returns an
// [Exchange], which looks the same in either draft.
//
// A Verifier shares the tokens it returns between callers: do not change them.
package token

import (
	"log/slog"
	"time"

	"aauth.example/stack/lib/aauth"
)

// A Type is a token's typ header.
type Type string

// The four token types.
const (
	TypeAgent    Type = "aa-agent+jwt"
	TypePerson   Type = "aa-person+jwt"
	TypeResource Type = "aa-resource+jwt"
	TypeAuth     Type = "aa-auth+jwt"
)

// The longest lifetimes that the drafts allow or recommend.
const (
	MaxAgentLifetime    = 24 * time.Hour
	MaxPersonLifetime   = time.Hour
	MaxResourceLifetime = 5 * time.Minute
	MaxAuthLifetime     = time.Hour
)

// Common is what every token says (draft 11, Common JWT Claims).
type Common struct {
	Raw      string // the compact JWT
	Type     Type
	Draft    aauth.Draft
	Issuer   aauth.ServerID
	IssuedAs aauth.Party // dwk
	ID       string      // jti
	IssuedAt time.Time
	Expires  time.Time
}

// Ref returns what names the token in a revocation.
func (c Common) Ref() Ref { return Ref{Issuer: c.Issuer, ID: c.ID, Expires: c.Expires} }

// String names the token without revealing it.
func (c Common) String() string { return string(c.Type) + " " + c.ID + " of " + c.Issuer.String() }

// LogValue keeps the token itself out of logs.
func (c Common) LogValue() slog.Value { return slog.StringValue(c.String()) }

// An Agent token binds an agent's identifier to its key.
type Agent struct {
	Common
	Subject      aauth.AgentID
	Key          aauth.PublicKey
	PersonServer aauth.ServerID // if the agent has one
	Parent       aauth.AgentID  // if it is a sub-agent
	Claims       aauth.Claims   // any others, such as attestations
}

// Identity is what person tokens and auth tokens both say: for whom the holder
// of a key acts at one resource.
type Identity struct {
	Common
	Audience aauth.ServerID
	Key      aauth.PublicKey
	// PersonServer is the server in whose namespace Subject is. It is zero
	// only in a draft 01 token of an Access Server that does not write ps.
	PersonServer aauth.ServerID
	// Subject is the person's identifier at this resource alone. It can be
	// empty only in a draft 01 auth token.
	Subject string
	Tenant  string
	Mission string // mission_s256
	// Actors is the act chain of a draft 01 auth token: the agent that holds
	// the token, then the agent that called it, and so on.
	Actors []aauth.AgentID
}

// UserKey returns the string to key a person's records on, or "" if the token
// names no person. The same sub from two servers is two people.
func (i *Identity) UserKey() string {
	switch {
	case i.Subject == "":
		return ""
	case i.PersonServer.IsZero():
		return i.Issuer.String() + "|" + i.Subject
	}
	return i.PersonServer.String() + "|" + i.Subject
}

// A Person token tells one resource whom an agent acts for. It authorizes nothing.
type Person struct {
	Identity
}

// An Auth token grants the holder of a key access to one resource.
type Auth struct {
	Identity
	Scopes  aauth.Scopes
	Account string
	Roles   []string
	Groups  []string
	Claims  aauth.Claims // any others, such as email

	// Document is what the operations were granted from, if any were.
	Document aauth.DocumentRef
	// Operations may be called at once. Each call of one in PerCall needs a token
	// of its own.
	Operations, PerCall aauth.Operations
}

// A Resource token is a resource's statement of what an agent needs.
type Resource struct {
	Common
	Audience      aauth.ServerID // the Person Server or Access Server that will grant it
	KeyThumbprint string         // agent_jkt
	Scopes        aauth.Scopes
	Account       string
	LoginHint     string
	Interaction   aauth.Interaction // a page of the resource that the person must visit first
	Document      aauth.DocumentRef // the operations or the single call that is asked for

	// Draft 01 names the agent.
	Agent aauth.AgentID

	// Draft 11 repeats the token that the agent presented.
	PresentedID  string
	PersonServer aauth.ServerID
	Subject      string
	Tenant       string
	Mission      string
}

// A Credential is a verified token that holds a key, so can sign a request.
// Exactly one field is set.
type Credential struct {
	Agent  *Agent
	Person *Person
	Auth   *Auth
}

// Identity returns what a person token or an auth token says, and otherwise nil.
func (c Credential) Identity() *Identity {
	switch {
	case c.Person != nil:
		return &c.Person.Identity
	case c.Auth != nil:
		return &c.Auth.Identity
	}
	return nil
}

// Common returns the token's common claims, and nil if there is no token.
func (c Credential) Common() *Common {
	if c.Agent != nil {
		return &c.Agent.Common
	}
	if id := c.Identity(); id != nil {
		return &id.Common
	}
	return nil
}

// Key returns the key that the token is bound to.
func (c Credential) Key() aauth.PublicKey {
	if c.Agent != nil {
		return c.Agent.Key
	}
	if id := c.Identity(); id != nil {
		return id.Key
	}
	return aauth.PublicKey{}
}
