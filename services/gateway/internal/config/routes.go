package config

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"aauth.example/stack/internal/server/yamlfile"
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
	k := &keys.Value
	if !k.Routes.Bad && len(k.Routes.Value) == 0 && !k.MCP.Given() && !k.OpenAPI.Given() {
		l.Addf(cmp.Or(k.Routes.Line, keys.Line), "the resource needs routes, openapi or mcp: what matches none is refused")
	}
	var table routeTable
	for _, each := range k.Routes.Value {
		if each.Bad {
			continue
		}
		before := l.Count()
		route := l.route(at[ruleSet]{Value: each.Value.ruleSet, Place: each.Place}, k)
		route.Match = strings.TrimSpace(each.Value.Match.Value)
		l.operation(&route, each.Value.Operation.Value, &each.Value.ruleSet)
		if rules := &each.Value; route.Operation == "" && (rules.Operation.OK() || rules.Description.OK() || rules.ReadOnly.OK()) {
			l.Addf(each.Line, "the route needs a name in operation, or no description and read_only")
		}
		// Where a key is at fault, what the others add up to would mislead.
		if l.Count() == before && !each.Flawed {
			l.checkRules(r, &route, k)
		}
		switch match := each.Value.Match; {
		case !match.Given():
			l.Addf(each.Line, "the route needs a match, such as GET /notes/")
		case match.OK():
			if err := table.add(&route); err != nil {
				l.Addf(match.Line, "match %.100q: %v", route.Match, err)
			} else {
				r.patterns = append(r.patterns, parsePattern(len(r.Routes), route.Match))
			}
		}
		r.Routes = append(r.Routes, route)
	}
	l.publish(r, l.openAPI(r, k, &table))
	slices.SortStableFunc(r.patterns, bySpecificity)
	for i := range r.patterns {
		p := &r.patterns[i]
		r.Routes[p.route].MethodDecides = p.method != "" || slices.ContainsFunc(r.patterns[:i], func(narrower pattern) bool {
			return narrower.method != "" && !r.Routes[narrower.route].Public && narrower.mayOverlap(p)
		})
	}
}

func (l *loader) checkPersonServers(r *Resource, keys at[resourceKeys]) {
	k := &keys.Value
	needsPerson := slices.IndexFunc(r.Routes, func(route Route) bool { return route.NeedsPerson() || route.MCP })
	if needsPerson >= 0 && len(r.PersonServers) == 0 && !r.TrustAnyPersonServer && !k.PersonServers.Bad {
		l.Addf(cmp.Or(k.PersonServers.Line, keys.Line), "person_servers must list a Person Server, since the route on line %d needs a person", r.Routes[needsPerson].Line)
	}
}

// route checks each of a route's keys by itself.
func (l *loader) route(keys at[ruleSet], of *resourceKeys) Route {
	k := &keys.Value
	route := Route{
		Line: keys.Line, Public: k.Public, AllowEncodedSlashes: k.AllowEncodedSlashes,
		Scopes: l.names("scopes", k.Scopes), Roles: l.names("roles", k.Roles), Groups: l.names("groups", k.Groups),
		RolesFrom: l.memberships("roles_from", k.RolesFrom), GroupsFrom: l.memberships("groups_from", k.GroupsFrom),
		Person: k.Person, Agent: k.Agent, Level: levels[k.Level.Value], ThreeParty: k.ThreeParty,
		Covers: l.names("covers", k.Covers), SignedBody: k.SignedBody, Deferred: k.Deferred,
		InsecureSkipAudience: k.InsecureSkipAudience, InsecureSkipIssuerVerification: k.InsecureSkipIssuerVerification,
	}
	for _, scope := range k.Scopes.Value {
		if scope.Value != "" && !of.Scopes.Bad && !of.Scopes.Value[scope.Value].Given() && !slices.Contains(identityScopes, scope.Value) {
			advice := "add it there with a description"
			if near := yamlfile.Nearest(scope.Value, slices.Sorted(maps.Keys(of.Scopes.Value))); near != "" {
				advice = "did you mean " + strconv.Quote(near) + "?"
			}
			l.Addf(scope.Line, "the scope %.60q is not among the resource's scopes; %s", scope.Value, advice)
		}
	}
	if k.Level.OK() && route.Level == 0 {
		l.Addf(k.Level.Line, "level must be pseudonymous, identified or authorized")
	}
	for _, name := range l.names("schemes", k.Schemes) {
		if route.Schemes = append(route.Schemes, aauth.Scheme(name)); !slices.Contains(schemes, aauth.Scheme(name)) {
			l.Addf(k.Schemes.Line, "%.60q is not a scheme; they are jwt, jwks_uri, jkt-jwt and hwk", name)
		}
	}
	for _, name := range route.Covers {
		if strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" && !slices.Contains(components, name) {
			l.Addf(k.Covers.Line, "covers: %.60q is neither a header's name in lower case nor one of %s", name, strings.Join(components, ", "))
		}
	}
	switch value := strings.ToLower(k.NoReplay.Value); {
	case value == "true", value == "any-method":
		route.NoReplay, route.NoReplayOfAnyMethod = true, value == "any-method"
	case value != "false" && k.NoReplay.OK():
		l.Addf(k.NoReplay.Line, "no_replay must be true, false or any-method")
	}
	return route
}

// names refuses an empty list, which would look like a rule and ask for nothing.
func (l *loader) names(key string, list words) (names []string) {
	if list.OK() && len(list.Value) == 0 {
		l.Addf(list.Line, "%s is empty; list some, or leave it out", key)
	}
	for _, name := range list.Value {
		switch {
		case name.Bad:
		case strings.TrimSpace(name.Value) == "":
			l.Addf(name.Line, "%s has an empty name", key)
		case !slices.Contains(names, name.Value):
			names = append(names, name.Value)
		}
	}
	return names
}

func (l *loader) memberships(key string, byIssuer at[map[string]words]) (all []Membership) {
	if byIssuer.OK() && len(byIssuer.Value) == 0 {
		l.Addf(byIssuer.Line, "%s is empty; list some, or leave it out", key)
	}
	for issuer, list := range inOrder(byIssuer.Value) {
		id := l.server(key, at[string]{Value: issuer, Place: yamlfile.Place{Line: list.Line}})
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
			l.Addf(route.Line, "%s%s", route.source(), message)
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
		l.Addf(route.Line, "scopes: %v", err)
	}
	needsToken := route.Agent || route.NeedsPerson()
	takes := func(s aauth.Scheme) bool { return len(route.Schemes) == 0 || slices.Contains(route.Schemes, s) }
	fault(route.Agent && route.NeedsPerson(), "a request presents one token, so a route cannot need both an agent's (agent) and a person's")
	fault(route.InsecureSkipIssuerVerification && (needsToken || route.Level > resource.Pseudonymous),
		"with insecure_skip_issuer_verification every caller is pseudonymous, so the route can ask for no more")
	fault(needsToken && !takes(aauth.SchemeJWT), "the route needs a token, so its schemes must include jwt")
	fault(route.Level == resource.Identified && !takes(aauth.SchemeJWT) && !takes(aauth.SchemeJWKSURI), "only the schemes jwt and jwks_uri reach the level identified")
	fault(route.ThreeParty && !of.AccessServer.Given(), "three_party is for a resource with an access_server; without one, every route is three-party")
	fault(route.ThreeParty && !route.NeedsPerson(), "three_party is for a route that needs a person")
	fault(r.Upstream.OAuth != nil && !route.NeedsPerson(),
		"with oauth, the upstream's credential is a person's own; have the route need a person, or make it public")
	for _, m := range slices.Concat(route.RolesFrom, route.GroupsFrom) {
		taken := r.TrustAnyPersonServer || slices.Contains(r.PersonServers, m.Issuer)
		if r.FourParty(route) {
			taken = m.Issuer == r.AccessServer
		}
		if !taken && !m.Issuer.IsZero() {
			l.Addf(route.Line, "the route takes no tokens from %s, so nobody could have a role or a group from it", m.Issuer)
		}
	}
}
