// Package consent is what a Person Server knows of a person's wishes: which
// agents are theirs, what each may do, and under which missions. It does no I/O.
package consent

import (
	"slices"
	"strings"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/lib/aauth"
)

// A Binding ties an agent to the one person it acts for (draft 11, Agent-Person
// Binding).
type Binding struct {
	ID       string
	Provider aauth.ServerID
	Agent    aauth.AgentID
	Person   string
	// Name is the person's own word for the agent, if any. No other party is sent it.
	Name string
	// ProviderName is the provider's own word, Platform and Device the agent's.
	ProviderName, Platform, Device string
	// MissionsOnly refuses every request that is not under a mission.
	MissionsOnly bool
	// PausedAt is set while every request is refused.
	PausedAt time.Time
	// Epoch rises with each revocation, so a write can tell that it has missed one.
	Epoch           int64
	BoundAt, UsedAt time.Time
	// FollowedUntil is how long the person's browser waits for the agent's next step.
	FollowedUntil time.Time
	Revoked       bool
}

// Paused reports whether the agent is still the person's, and is refused for now.
func (b Binding) Paused() bool { return !b.PausedAt.IsZero() && !b.Revoked }

// Paused returns the refusal of a paused agent's request, or of one in a chain that it began.
func Paused(code aauth.Code) error {
	return code.Withf("the person has paused the agent; it gets nothing until they resume it")
}

// A Kind is a sort of thing that a person agrees to.
type Kind string

// The kinds of [Permit].
const (
	Resource Kind = "resource" // to act at the resource as the person
	Account  Kind = "account"  // to use the account Name there
	Scope    Kind = "scope"    // to hold the scope Name, for the account Target
	Claim    Kind = "claim"    // to send the claim Name to the Access Server Target

	// These two are for an operation (see [OperationName]) on the account Target.
	Operation Kind = "operation" // to use it
	PerCall   Kind = "per_call"  // to propose calls of it, each to be approved

	// These two record what the tokens of the Access Server Target have held.
	FederatedScope Kind = "federated_scope"
	FederatedClaim Kind = "federated_claim"
)

// A Permit is one thing that a person has agreed to at one resource.
type Permit struct {
	Kind   Kind   `json:"kind"`
	Target string `json:"target,omitempty"`
	Name   string `json:"name,omitempty"`
}

// Label returns the bare name of what the permit is for.
func (p Permit) Label() string {
	if p.Kind == Operation || p.Kind == PerCall {
		return p.Operation().Name
	}
	return p.Name
}

// Permits is a set of permits.
type Permits []Permit

// ToAct returns the permits for acting at a resource, on an account that may be
// empty, with the given scopes.
func ToAct(account string, scopes aauth.Scopes) Permits {
	permits := Permits{{Kind: Resource}}
	if account != "" {
		permits = append(permits, Permit{Kind: Account, Name: account})
	}
	for _, scope := range scopes {
		permits = append(permits, Permit{Kind: Scope, Target: account, Name: scope})
	}
	return permits
}

// ToRelease returns the permits for sending claims to an Access Server.
func ToRelease(server aauth.ServerID, claims []string) Permits {
	var permits Permits
	for _, name := range claims {
		permits = append(permits, Permit{Kind: Claim, Target: server.String(), Name: name})
	}
	return permits
}

// Cover reports whether ps holds every one of needed.
func (ps Permits) Cover(needed Permits) bool {
	return !slices.ContainsFunc(needed, func(p Permit) bool { return !slices.Contains(ps, p) })
}

// Of returns the permits of the given kinds.
func (ps Permits) Of(kinds ...Kind) Permits {
	return slices.DeleteFunc(slices.Clone(ps), func(p Permit) bool { return !slices.Contains(kinds, p.Kind) })
}

// Names returns the names of the permits of the given kinds.
func (ps Permits) Names(kinds ...Kind) []string {
	var names []string
	for _, p := range ps.Of(kinds...) {
		names = append(names, p.Name)
	}
	return names
}

// A Grant is what an agent may do at one resource.
type Grant struct {
	Binding  string
	Resource aauth.ServerID
	// Via is the intermediary that calls the resource for the agent, if any.
	Via aauth.ServerID
	// Mission, if set, is the only mission in which the grant holds.
	Mission string
	// ResourceName is what the resource called itself when the grant was given.
	ResourceName string
	Permits      Permits
	Ends         Ends
}

// A Snapshot is all that bears on one request, read at one instant. A field is
// nil or zero where there is no record.
type Snapshot struct {
	// Binding is the asking agent's, or in a chain that of the agent that began it.
	Binding *Binding
	Person  account.Account
	// Permits are those at the request's resource. Under a mission they are the
	// mission's own. The agent's others count too, but only at a resource that
	// the mission covers, and never if the agent may act only under missions.
	Permits Permits
	Ends    Ends
	Mission *Mission
	// Presented and Upstream are our records of the request's tokens.
	Presented, Upstream *TokenRecord
	// Call is set if the request is for a single call, and its agent is someone's.
	Call *Call
}

// A TokenRecord is what a request needs to know of a token that we issued or relayed.
type TokenRecord struct {
	Binding     string         `json:"binding"`
	Via         aauth.ServerID `json:"via"`
	Mission     string         `json:"mission"`
	Revoked     bool           `json:"revoked"`
	PresentedTo []string       `json:"presented_to"`
	// ConsentEnds is when the consent that it rests on does.
	ConsentEnds time.Time `json:"revoke_at"`
}

// Detail returns the permits as the detail of an audit record.
func (ps Permits) Detail() map[string]string {
	detail := map[string]string{}
	for name, kinds := range map[string][]Kind{"scope": {Scope, FederatedScope}, "account": {Account}, "claims": {Claim, FederatedClaim}} {
		if names := ps.Names(kinds...); len(names) > 0 {
			detail[name] = strings.Join(names, " ")
		}
	}
	ListDetail(detail, "operations", ps.Of(Operation).OperationNames())
	ListDetail(detail, "per_call", ps.Of(PerCall).OperationNames())
	if federated := ps.Of(Claim, FederatedScope, FederatedClaim); len(federated) > 0 {
		detail["access_server"] = federated[0].Target
	}
	return detail
}
