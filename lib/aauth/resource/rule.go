package resource

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
)

// A Rule is one thing that a route asks of its callers. All of a route's rules
// must hold, along with those of any layer of the same [Server] that the
// request has passed. With no rules, a route takes any verified token, so any
// trusted issuer can say who its caller is.
type Rule struct{ apply func(*route) }

// AtLeast needs a caller of the given level. Unless [Schemes] says otherwise,
// it accepts every scheme that can reach that level.
func AtLeast(level Level) Rule {
	return Rule{func(r *route) { r.level = max(r.level, level) }}
}

// Schemes lists the ways in which callers may present their key. The default
// is jwt alone.
func Schemes(schemes ...aauth.Scheme) Rule {
	return Rule{func(r *route) { r.schemes = schemes }}
}

// AgentToken needs an agent token: the route decides on the agent's identity.
func AgentToken() Rule {
	return Rule{func(r *route) { r.agent = true }}
}

// Person needs to know for whom the agent acts: a person token, or an auth
// token that names a person. Draft 01 has no person tokens, so its agents are
// sent for an auth token with the scope openid.
func Person() Rule {
	return Rule{func(r *route) { r.person = true }}
}

// Scope needs an auth token with all of the scopes. A caller whose token lacks
// one is challenged to step up.
func Scope(scopes ...string) Rule {
	return Rule{func(r *route) { r.level, r.scopes = Authorized, union(r.scopes, scopes...) }}
}

// Operation needs an auth token that grants op, which one of Config.APIs must
// declare. A caller whose token lacks it is challenged to step up. Agents of draft
// 01 are refused. It needs [Server.Handler].
func Operation(op aauth.Operation) Rule { return operation(operationRule{fixed: op}) }

// OperationFunc is [Operation] for a route that serves many, and implies
// [SignedBody]. of may read the body, which the handler still gets whole. An
// operation that is not declared, such as the zero one, is refused.
//
// arguments is the JSON object that a person is shown, should the call need their
// approval. For nil it is made from the request, as [r3.Call] says.
func OperationFunc(of func(*http.Request) (op aauth.Operation, arguments json.RawMessage)) Rule {
	return Rule{func(r *route) { operation(operationRule{of: of}).apply(r); SignedBody().apply(r) }}
}

func operation(rule operationRule) Rule {
	return Rule{func(r *route) { r.level, r.operations = Authorized, append(slices.Clip(r.operations), rule) }}
}

// EachCall has a person approve each call of the route's operation, whatever the
// token grants (R3, Per-Call Proposals). The call is held while they see its method,
// path, query and body, which must be signed, and then runs at most once.
//
// It goes beside [Operation] or [OperationFunc], or on a layer inside theirs. An
// [r3.Definition] with EachCall set has the same effect.
func EachCall() Rule {
	return Rule{func(r *route) { r.level, r.eachCall = Authorized, true; SignedBody().apply(r) }}
}

// AccessServer makes the route four-party: it needs an auth token issued by
// that server, which must be one of Config.AccessServers. Other routes that need
// a person or an auth token take them from Person Servers only.
func AccessServer(id aauth.ServerID) Rule {
	return Rule{func(r *route) { r.level, r.fourParty, r.accessServer = Authorized, true, id }}
}

// Role needs an auth token with the role, from any issuer that the route takes.
func Role(name string) Rule { return member(membership{claim: claimRoles, name: name}) }

// RoleFrom needs an auth token with the role, from one issuer.
func RoleFrom(issuer aauth.ServerID, name string) Rule {
	return member(membership{claim: claimRoles, name: name, issuer: &issuer})
}

// Group needs an auth token with the group, from any issuer that the route takes.
func Group(name string) Rule { return member(membership{claim: claimGroups, name: name}) }

// GroupFrom needs an auth token with the group, from one issuer.
func GroupFrom(issuer aauth.ServerID, name string) Rule {
	return member(membership{claim: claimGroups, name: name, issuer: &issuer})
}

func member(m membership) Rule {
	return Rule{func(r *route) { r.level, r.memberships = Authorized, append(slices.Clip(r.memberships), m) }}
}

// Covers needs the signature to cover further components, such as "@query" or
// a header's name in lower case.
func Covers(components ...string) Rule {
	return Rule{func(r *route) { r.components = union(r.components, components...) }}
}

// SignedBody needs a request's body and its type to be signed.
func SignedBody() Rule { return Covers("content-digest", "content-type") }

// StreamBody takes a signed body of any size, and checks it as the handler
// reads it. Unless the digest matches, its last bytes are withheld and Read
// fails with an *[aauth.Error], so the handler must commit nothing until it has
// read every byte. None is read before the caller has met the rules.
//
// A body whose Content-Length fits Config.MaxBodySize is still checked before
// the handler. That limit remains for a [Deferred] route and for any call that is
// held. Give the rule to the outermost layer. It does not imply [SignedBody].
func StreamBody() Rule {
	return Rule{func(r *route) { r.streamBody = true }}
}

// NoReplay refuses a signature that has been seen before, on methods other
// than GET, HEAD and OPTIONS.
func NoReplay() Rule {
	return Rule{func(r *route) { r.noReplay = true }}
}

// NoReplayOfAnyMethod is [NoReplay] for safe methods too. Two honest GETs of
// one URL in one second have the same signature, so the second is refused.
func NoReplayOfAnyMethod() Rule {
	return Rule{func(r *route) { r.noReplay, r.noSafeReplay = true, true }}
}

// Deferred holds a call that needs an auth token, and answers 202 in place of
// 401. The call runs exactly once, when the agent polls with the token (draft
// 11, Deferred Delivery). It implies [SignedBody] and needs [Server.Handler].
func Deferred() Rule {
	return Rule{func(r *route) { r.deferred = true; SignedBody().apply(r) }}
}

// Session has the resource ask the person itself, with no Person Server (draft
// 11, Resource-Managed Authorization). An agent without a session is held while
// its person visits the page at the given path, which uses [Server.Visit] and
// [Server.Decide]. The agent then gets a session token, good for lifetime on
// every route with the same page. Session implies [AgentToken] and
// [SignedBody], and needs [Server.Handler].
func Session(page string, lifetime time.Duration) Rule {
	return Rule{func(r *route) {
		r.agent, r.session = true, &sessionRule{page, lifetime}
		SignedBody().apply(r)
	}}
}

// Prerequisite has the person visit a page of the resource before they are
// granted access, for as long as met reports false of them: to connect an
// account, say (draft 11, Resource-Initiated Interaction). Their Person Server
// brings them to the page, which uses [Server.Visit] and [Server.Decide] and
// records whatever makes met true.
func Prerequisite(page string, met func(ctx context.Context, userKey string) (bool, error)) Rule {
	return Rule{func(r *route) { r.level, r.person, r.prerequisite = Authorized, true, &prerequisiteRule{page, met} }}
}

// InsecureSkipIssuerVerification checks the request's signature and believes
// nothing that its token says. Such callers are [Pseudonymous].
func InsecureSkipIssuerVerification() Rule {
	return Rule{func(r *route) { r.skipIssuer = true }}
}

// InsecureSkipAudience accepts tokens that were issued for other resources.
func InsecureSkipAudience() Rule {
	return Rule{func(r *route) { r.skipAudience = true }}
}

// union returns a new list, so that routes never share one.
func union(list []string, more ...string) []string {
	list = slices.Clone(list)
	for _, s := range more {
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}
