package config

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

var (
	// identityScopes are the Person Server's to describe (draft 11, Scopes).
	identityScopes = []string{"openid", "profile", "email", "address", "phone", "tenant", "roles", "groups"}

	levels     = map[string]resource.Level{"pseudonymous": resource.Pseudonymous, "identified": resource.Identified, "authorized": resource.Authorized}
	schemes    = []aauth.Scheme{aauth.SchemeJWT, aauth.SchemeJWKSURI, aauth.SchemeJKTJWT, aauth.SchemeHWK}
	components = []string{"@method", "@authority", "@scheme", "@path", "@query", "@request-target", "@target-uri"}
)

func (l *loader) routes(r *Resource, keys at[resourceKeys]) {
	k := &keys.value
	if !k.Routes.bad && len(k.Routes.value) == 0 && !k.MCP.given() && !k.OpenAPI.given() {
		l.addf(cmp.Or(k.Routes.line, keys.line), "the resource needs routes, openapi or mcp: what matches none is refused")
	}
	var table routeTable
	for _, each := range k.Routes.value {
		if each.bad {
			continue
		}
		before := l.count
		route := l.route(at[ruleSet]{each.value.ruleSet, each.place}, k)
		route.Match = strings.TrimSpace(each.value.Match.value)
		l.operation(&route, each.value.Operation.value, &each.value.ruleSet)
		if rules := &each.value; route.Operation == "" && (rules.Operation.ok() || rules.Description.ok() || rules.ReadOnly.ok()) {
			l.addf(each.line, "the route needs a name in operation, or no description and read_only")
		}
		// Where a key is at fault, what the others add up to would mislead.
		if l.count == before && !each.flawed {
			l.checkRules(r, &route, k)
		}
		switch match := each.value.Match; {
		case !match.given():
			l.addf(each.line, "the route needs a match, such as GET /notes/")
		case match.ok():
			if err := table.add(&route); err != nil {
				l.addf(match.line, "match %.100q: %v", route.Match, err)
			} else {
				r.patterns = append(r.patterns, parsePattern(len(r.Routes), route.Match))
			}
		}
		r.Routes = append(r.Routes, route)
	}
	l.publish(r, l.openAPI(r, k, &table))
	slices.SortStableFunc(r.patterns, bySpecificity)
}

func (l *loader) checkPersonServers(r *Resource, keys at[resourceKeys]) {
	k := &keys.value
	needsPerson := slices.IndexFunc(r.Routes, func(route Route) bool { return route.NeedsPerson() || route.MCP })
	if needsPerson >= 0 && len(r.PersonServers) == 0 && !r.TrustAnyPersonServer && !k.PersonServers.bad {
		l.addf(cmp.Or(k.PersonServers.line, keys.line), "person_servers must list a Person Server, since the route on line %d needs a person", r.Routes[needsPerson].Line)
	}
}

// route checks each of a route's keys by itself.
func (l *loader) route(keys at[ruleSet], of *resourceKeys) Route {
	k := &keys.value
	route := Route{
		Line: keys.line, Public: k.Public, AllowEncodedSlashes: k.AllowEncodedSlashes,
		Scopes: l.names("scopes", k.Scopes), Roles: l.names("roles", k.Roles), Groups: l.names("groups", k.Groups),
		RolesFrom: l.memberships("roles_from", k.RolesFrom), GroupsFrom: l.memberships("groups_from", k.GroupsFrom),
		Person: k.Person, Agent: k.Agent, Level: levels[k.Level.value], ThreeParty: k.ThreeParty,
		Covers: l.names("covers", k.Covers), SignedBody: k.SignedBody, Deferred: k.Deferred,
		InsecureSkipAudience: k.InsecureSkipAudience, InsecureSkipIssuerVerification: k.InsecureSkipIssuerVerification,
	}
	for _, scope := range k.Scopes.value {
		if scope.value != "" && !of.Scopes.bad && !of.Scopes.value[scope.value].given() && !slices.Contains(identityScopes, scope.value) {
			advice := "add it there with a description"
			if near := nearest(scope.value, slices.Sorted(maps.Keys(of.Scopes.value))); near != "" {
				advice = "did you mean " + strconv.Quote(near) + "?"
			}
			l.addf(scope.line, "the scope %.60q is not among the resource's scopes; %s", scope.value, advice)
		}
	}
	if k.Level.ok() && route.Level == 0 {
		l.addf(k.Level.line, "level must be pseudonymous, identified or authorized")
	}
	for _, name := range l.names("schemes", k.Schemes) {
		if route.Schemes = append(route.Schemes, aauth.Scheme(name)); !slices.Contains(schemes, aauth.Scheme(name)) {
			l.addf(k.Schemes.line, "%.60q is not a scheme; they are jwt, jwks_uri, jkt-jwt and hwk", name)
		}
	}
	for _, name := range route.Covers {
		if strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" && !slices.Contains(components, name) {
			l.addf(k.Covers.line, "covers: %.60q is neither a header's name in lower case nor one of %s", name, strings.Join(components, ", "))
		}
	}
	switch value := strings.ToLower(k.NoReplay.value); {
	case value == "true", value == "any-method":
		route.NoReplay, route.NoReplayOfAnyMethod = true, value == "any-method"
	case value != "false" && k.NoReplay.ok():
		l.addf(k.NoReplay.line, "no_replay must be true, false or any-method")
	}
	return route
}

// names refuses an empty list, which would look like a rule and ask for nothing.
func (l *loader) names(key string, list words) (names []string) {
	if list.ok() && len(list.value) == 0 {
		l.addf(list.line, "%s is empty; list some, or leave it out", key)
	}
	for _, name := range list.value {
		switch {
		case name.bad:
		case strings.TrimSpace(name.value) == "":
			l.addf(name.line, "%s has an empty name", key)
		case !slices.Contains(names, name.value):
			names = append(names, name.value)
		}
	}
	return names
}

func (l *loader) memberships(key string, byIssuer at[map[string]words]) (all []Membership) {
	if byIssuer.ok() && len(byIssuer.value) == 0 {
		l.addf(byIssuer.line, "%s is empty; list some, or leave it out", key)
	}
	for issuer, list := range inOrder(byIssuer.value) {
		id := l.server(key, at[string]{issuer, place{line: list.line}})
		for _, name := range l.names(key, list) {
			all = append(all, Membership{id, name})
		}
	}
	return all
}

// checkRules finds the rules that contradict each other or the resource: all on
// which [resource.Server.Require] panics, and those that no caller could meet.
func (l *loader) checkRules(r *Resource, route *Route, of *resourceKeys) {
	fault := func(wrong bool, message string) {
		if wrong {
			l.addf(route.Line, "%s%s", route.source(), message)
		}
	}
	ruled := len(r.Rules(route)) > 0
	if route.Public {
		fault(ruled || route.ThreeParty, "a public route can have no rules; remove them, or public")
		return
	}
	if !ruled {
		fault(true, "the route must say what it needs: public: true, or a rule such as scopes, person or agent")
		return
	}
	_, err := aauth.ParseScopes(strings.Join(route.Scopes, " "))
	if err != nil {
		l.addf(route.Line, "scopes: %v", err)
	}
	needsToken := route.Agent || route.NeedsPerson()
	takes := func(s aauth.Scheme) bool { return len(route.Schemes) == 0 || slices.Contains(route.Schemes, s) }
	fault(route.Agent && route.NeedsPerson(), "a request presents one token, so a route cannot need both an agent's (agent) and a person's")
	fault(route.InsecureSkipIssuerVerification && (needsToken || route.Level > resource.Pseudonymous),
		"with insecure_skip_issuer_verification every caller is pseudonymous, so the route can ask for no more")
	fault(needsToken && !takes(aauth.SchemeJWT), "the route needs a token, so its schemes must include jwt")
	fault(route.Level == resource.Identified && !takes(aauth.SchemeJWT) && !takes(aauth.SchemeJWKSURI), "only the schemes jwt and jwks_uri reach the level identified")
	fault(route.ThreeParty && !of.AccessServer.given(), "three_party is for a resource with an access_server; without one, every route is three-party")
	fault(route.ThreeParty && !route.NeedsPerson(), "three_party is for a route that needs a person")
	fault(r.Upstream.OAuth != nil && !route.NeedsPerson(),
		"with oauth, the upstream's credential is a person's own; have the route need a person, or make it public")
	for _, m := range slices.Concat(route.RolesFrom, route.GroupsFrom) {
		taken := r.TrustAnyPersonServer || slices.Contains(r.PersonServers, m.Issuer)
		if r.FourParty(route) {
			taken = m.Issuer == r.AccessServer
		}
		if !taken && !m.Issuer.IsZero() {
			l.addf(route.Line, "the route takes no tokens from %s, so nobody could have a role or a group from it", m.Issuer)
		}
	}
}
