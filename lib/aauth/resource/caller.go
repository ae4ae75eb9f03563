package resource

import (
	"context"
	"maps"
	"net/http"
	"slices"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/internal/digest"
	"aauth.example/stack/lib/aauth/token"
)

// A Level says how much is known of a caller.
type Level int

// The levels, from least to most.
const (
	// Pseudonymous: the caller holds a key (hwk, jkt-jwt).
	Pseudonymous Level = iota + 1
	// Identified: someone vouches for the key (jwks_uri, an agent token, a
	// person token).
	Identified
	// Authorized: the caller holds an auth token.
	Authorized
)

// String returns the name of the level.
func (l Level) String() string {
	switch l {
	case Pseudonymous:
		return "Pseudonymous"
	case Identified:
		return "Identified"
	case Authorized:
		return "Authorized"
	}
	return "None"
}

// A Caller is what has been verified about a request. What does not apply is
// left empty.
type Caller struct {
	Draft  aauth.Draft
	Level  Level
	Scheme aauth.Scheme
	// Thumbprint identifies the caller's key: under jkt-jwt, the durable one.
	Thumbprint string
	// IssuerVerified reports whether a published key vouches for the caller.
	IssuerVerified bool
	// Signer is who publishes the key, under jwks_uri.
	Signer string

	// Issuer issued the token, so is the authority for Scopes, Roles and Groups.
	Issuer aauth.ServerID
	// Agent comes from an agent token or a draft 01 auth token. In the second
	// case it is the word of Issuer, and not of the agent's provider.
	Agent aauth.AgentID
	// Actors is a draft 01 act chain: Agent, then the agent that called it,
	// and so on.
	Actors []aauth.AgentID

	// UserKey identifies the person. Key records on it, never on Subject: the
	// same Subject from two Person Servers is two people.
	UserKey      string
	PersonServer aauth.ServerID
	Subject      string
	Tenant       string
	Mission      string

	Scopes  aauth.Scopes
	Roles   []string
	Groups  []string
	Account string
	// Claims are the token's other claims, such as email.
	Claims aauth.Claims

	// Operation is the one that the request was admitted for. Approval names the
	// proposal that was approved, if this call needed an approval of its own.
	Operation aauth.Operation
	Approval  aauth.DocumentRef

	// SessionVisitor is who approved the agent's [Session], as given to
	// [Server.Decide].
	SessionVisitor string
	// Capabilities are what the agent says it can handle.
	Capabilities []aauth.Capability
	// Token is the verified token itself. It is shared: do not change it.
	Token token.Credential

	server        *Server
	route         *route
	proof         *httpsig.Proof
	stream        *digest.Reader // the body, under StreamBody
	class         *class         // the auth token's document, unless that is a proposal
	invocation    invocation
	replayChecked bool
	sessionPage   string
}

type callerKey struct{}

// CallerFrom returns the verified caller of a request, or nil if the request
// has not passed [Server.Require] or [Server.Verify].
func CallerFrom(ctx context.Context) *Caller {
	caller, _ := ctx.Value(callerKey{}).(*Caller)
	return caller
}

func (s *Server) newCaller(r *http.Request, proof *httpsig.Proof) *Caller {
	c := &Caller{
		Draft: proof.Draft, Level: Pseudonymous, Scheme: proof.Scheme, Thumbprint: proof.Thumbprint,
		Signer: proof.Published.Issuer, Token: proof.Token, Capabilities: aauth.ParseCapabilities(r.Header),
		server: s, proof: proof,
	}
	c.stream, _ = r.Body.(*digest.Reader)
	if common := proof.Token.Common(); common != nil {
		c.Issuer = common.Issuer
	}
	if c.Signer != "" || !c.Issuer.IsZero() {
		c.Level, c.IssuerVerified = Identified, true
	}
	if t := proof.Token.Agent; t != nil {
		c.Agent, c.PersonServer, c.Claims = t.Subject, t.PersonServer, maps.Clone(t.Claims)
	}
	if id := proof.Token.Identity(); id != nil {
		c.UserKey, c.PersonServer, c.Subject, c.Tenant, c.Mission = id.UserKey(), id.PersonServer, id.Subject, id.Tenant, id.Mission
		if c.Actors = slices.Clone(id.Actors); len(c.Actors) > 0 {
			c.Agent = c.Actors[0]
		}
	}
	if t := proof.Token.Auth; t != nil {
		c.Level, c.Account, c.Claims = Authorized, t.Account, maps.Clone(t.Claims)
		c.Scopes, c.Roles, c.Groups = slices.Clone(t.Scopes), slices.Clone(t.Roles), slices.Clone(t.Groups)
	}
	return c
}

// annotate describes the caller on the current span. It leaves out the person.
func (c *Caller) annotate(span trace.Span) {
	if !span.IsRecording() {
		return
	}
	span.SetAttributes(attribute.Bool("aauth.issuer_verified", c.IssuerVerified))
	for key, value := range map[string]string{
		"aauth.draft": c.Draft.String(), "aauth.level": c.Level.String(), "aauth.scheme": string(c.Scheme),
		"aauth.jkt": c.Thumbprint, "aauth.agent": c.Agent.String(), "aauth.issuer": c.Issuer.String(), "aauth.scope": c.Scopes.String(),
	} {
		if value != "" {
			span.SetAttributes(attribute.String(key, value))
		}
	}
}
