package token

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
)

// An Exchange is a verified request for a token: who asks, for whom, and for
// what. It has the same shape in both drafts, at a Person Server and at an
// Access Server.
//
// It can be stored as JSON while the request is pending. Only the tokens are
// stored, and they are not verified again when read: keep them where only the
// server can write, and call [Verifier.Recheck] before acting.
type Exchange struct {
	// Draft is the draft whose rules apply to the whole request.
	Draft aauth.Draft
	// PersonServer is the server that speaks for the person.
	PersonServer aauth.ServerID
	// Agent is the agent that asks.
	Agent *Agent
	// Subagent, if set, is the sub-agent of Agent that will hold the token.
	Subagent *Agent
	// Upstream, if set, is the token that Agent was itself called with.
	Upstream *Identity
	// Resource says what is asked. It is nil in a request for a person token.
	Resource *Resource
	// Presented is the token that earned Resource. It is nil in draft 01.
	Presented *Identity
}

// Holder returns the agent whose key the new token will be bound to.
func (x *Exchange) Holder() *Agent { return cmp.Or(x.Subagent, x.Agent) }

// Tenant returns the person's tenant as their Person Server has signed it, or
// "". A resource token repeats the tenant of any token that was presented, and
// what an Access Server wrote there is not the Person Server's word.
func (x *Exchange) Tenant() string {
	if p := x.Presented; x.Resource == nil || p == nil || p.IssuedAs != aauth.PersonServer || p.Issuer != x.PersonServer {
		return ""
	}
	return x.Resource.Tenant
}

// A dependency is a token that an exchange rests on.
type dependency struct {
	name     string
	common   *Common
	identity *Identity
}

func (x *Exchange) dependencies() []dependency {
	deps := []dependency{{name: "agent token", common: &x.Agent.Common}}
	if x.Subagent != nil {
		deps = append(deps, dependency{name: "sub-agent token", common: &x.Subagent.Common})
	}
	if x.Presented != nil {
		deps = append(deps, dependency{"presented token", &x.Presented.Common, x.Presented})
	}
	if x.Upstream != nil {
		deps = append(deps, dependency{"upstream token", &x.Upstream.Common, x.Upstream})
	}
	return deps
}

// Deadline returns the latest that the new token may expire: none outlives
// the tokens it was obtained with (draft 11, Auth Token Structure).
func (x *Exchange) Deadline() time.Time {
	first := slices.MinFunc(x.dependencies(), func(a, b dependency) int { return a.common.Expires.Compare(b.common.Expires) })
	return first.common.Expires
}

// actors returns the act chain of the new token, in a draft that has one
// (draft 01, Upstream Token Verification, step 4).
func (x *Exchange) actors() []aauth.AgentID {
	if rules.For(x.Draft).PersonTokens {
		return nil
	}
	chain := []aauth.AgentID{x.Agent.Subject}
	if x.Upstream != nil {
		chain = append(chain, x.Upstream.Actors...)
	}
	return chain
}

// A Grant is an issuer's decision on an [Exchange].
type Grant struct {
	// As is [aauth.PersonServer] or [aauth.AccessServer].
	As aauth.Party
	// Subject is the person's identifier at the resource. It is used only
	// where the resource token names none.
	Subject string
	// Scopes are the scopes granted. Any that were not asked for are dropped.
	Scopes aauth.Scopes
	// Claims are about the person, and may include tenant, roles and groups.
	// Protocol claims among them are dropped. A Person Server's tenant replaces
	// [Exchange.Tenant]; an Access Server's is used only where that is empty.
	Claims aauth.Claims
	// Operations and PerCall are drawn from the resource token's document, of
	// which at least one must be granted. Without a document they are dropped.
	Operations, PerCall aauth.Operations
}

// Grant returns the auth token that answers the exchange, for [Minter.Auth].
// Its Expires is the Deadline, which the caller may bring forward.
func (x *Exchange) Grant(g Grant) Auth {
	tenant := cmp.Or(x.Tenant(), g.Claims.String("tenant"))
	if g.As == aauth.PersonServer {
		tenant = cmp.Or(g.Claims.String("tenant"), tenant)
	}
	if x.Resource.Document.IsZero() {
		g.Operations, g.PerCall = nil, nil
	}
	return Auth{
		Identity: Identity{
			Common:       Common{Draft: x.Draft, IssuedAs: g.As, Expires: x.Deadline()},
			Audience:     x.Resource.Issuer,
			Key:          x.Holder().Key,
			PersonServer: x.PersonServer,
			Subject:      cmp.Or(x.Resource.Subject, g.Subject),
			Tenant:       tenant,
			Mission:      x.Resource.Mission,
			Actors:       x.actors(),
		},
		Scopes:  x.Resource.Scopes.Intersect(g.Scopes),
		Account: x.Resource.Account,
		Roles:   g.Claims.Strings("roles"),
		Groups:  g.Claims.Strings("groups"),
		Claims:  g.Claims,

		Document: x.Resource.Document, Operations: g.Operations, PerCall: g.PerCall,
	}
}

// Request returns the exchange as a Person Server sends it to an Access Server.
func (x *Exchange) Request() aauth.AuthTokenRequest {
	req := aauth.AuthTokenRequest{AgentToken: x.Agent.Raw}
	if x.Resource != nil {
		req.ResourceToken = x.Resource.Raw
	}
	if x.Presented != nil {
		req.PresentedToken = x.Presented.Raw
	}
	if x.Subagent != nil {
		req.SubagentToken = x.Subagent.Raw
	}
	if x.Upstream != nil {
		req.UpstreamToken = x.Upstream.Raw
	}
	return req
}

// storedExchange is a stored format: add to it, and never change it.
type storedExchange struct {
	Draft        aauth.Draft    `json:"draft"`
	PersonServer aauth.ServerID `json:"ps"`
	aauth.AuthTokenRequest
}

// MarshalJSON implements json.Marshaler.
func (x *Exchange) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedExchange{x.Draft, x.PersonServer, x.Request()})
}

// UnmarshalJSON implements json.Unmarshaler.
func (x *Exchange) UnmarshalJSON(data []byte) error {
	var stored storedExchange
	err := json.Unmarshal(data, &stored)
	restore := func(raw string) *parsed {
		if raw == "" || err != nil {
			return &parsed{}
		}
		var u *Unverified
		var p *parsed
		if u, err = Decode(raw); err == nil {
			p, err = parse(u)
		}
		return cmp.Or(p, &parsed{})
	}
	*x = Exchange{
		Draft: stored.Draft, PersonServer: stored.PersonServer,
		Agent: restore(stored.AgentToken).Agent, Subagent: restore(stored.SubagentToken).Agent,
		Resource:  restore(stored.ResourceToken).resource,
		Presented: restore(stored.PresentedToken).Identity(), Upstream: restore(stored.UpstreamToken).Identity(),
	}
	if err != nil || x.Agent == nil {
		return fmt.Errorf("the stored exchange is damaged: %v", err) //nolint:errorlint // a wrapped token error would blame the caller
	}
	return nil
}
