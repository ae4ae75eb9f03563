package config

import (
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// Rules returns what one of the resource's routes asks of its callers. A public
// route has none, and must not be given to [resource.Server.Require].
func (r *Resource) Rules(route *Route) []resource.Rule {
	var rules []resource.Rule
	add := func(wanted bool, rule resource.Rule) {
		if wanted {
			rules = append(rules, rule)
		}
	}
	add(route.Level != 0, resource.AtLeast(route.Level))
	add(len(route.Schemes) > 0, resource.Schemes(route.Schemes...))
	add(route.Agent, resource.AgentToken())
	add(route.Person, resource.Person())
	add(len(route.Scopes) > 0, resource.Scope(route.Scopes...))
	for _, name := range route.Roles {
		rules = append(rules, resource.Role(name))
	}
	for _, name := range route.Groups {
		rules = append(rules, resource.Group(name))
	}
	for _, m := range route.RolesFrom {
		rules = append(rules, resource.RoleFrom(m.Issuer, m.Name))
	}
	for _, m := range route.GroupsFrom {
		rules = append(rules, resource.GroupFrom(m.Issuer, m.Name))
	}
	add(route.Operation != "", resource.Operation(aauth.OperationID(route.Operation)))
	add(route.Operation != "" && route.EachCall, resource.EachCall())
	add(r.FourParty(route), resource.AccessServer(r.AccessServer))
	add(len(route.Covers) > 0, resource.Covers(route.Covers...))
	add(route.SignedBody, resource.SignedBody())
	add(route.NoReplay, resource.NoReplay())
	add(route.NoReplayOfAnyMethod, resource.NoReplayOfAnyMethod())
	add(route.Deferred, resource.Deferred())
	add(route.InsecureSkipAudience, resource.InsecureSkipAudience())
	add(route.InsecureSkipIssuerVerification, resource.InsecureSkipIssuerVerification())
	return rules
}

// FourParty reports whether the route takes only the Access Server's tokens.
func (r *Resource) FourParty(route *Route) bool {
	return !r.AccessServer.IsZero() && !route.ThreeParty && r.NeedsAuthToken(route)
}

// NeedsAuthToken reports whether a person token is not enough for the route. It
// never is for using a connection.
func (r *Resource) NeedsAuthToken(route *Route) bool {
	return route.authorized() || route.Person && r.Upstream.OAuth != nil
}

func (route *Route) authorized() bool {
	return route.Level == resource.Authorized || route.Operation != "" ||
		len(route.Scopes)+len(route.Roles)+len(route.Groups)+len(route.RolesFrom)+len(route.GroupsFrom) > 0
}

// NeedsPerson reports whether the route needs a token from a Person Server or
// an Access Server.
func (route *Route) NeedsPerson() bool { return route.Person || route.authorized() }

// NeedsBody reports whether the route cannot be decided without the body.
func (route *Route) NeedsBody() bool {
	return route.SignedBody || route.Holds() || slices.Contains(route.Covers, "content-digest")
}

// Holds reports whether the route answers 202, and runs the call later.
func (route *Route) Holds() bool { return route.Deferred || route.EachCall }
