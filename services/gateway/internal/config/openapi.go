package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/textfile"
	"aauth.example/stack/internal/server/yamlfile"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/openapi"
)

// openAPI adds a route for each exposed operation of the resource's description.
func (l *loader) openAPI(r *Resource, of *resourceKeys, table *routeTable) *openapi.Description {
	name, rules := of.OpenAPI, of.Operations
	if rules.Given() && !name.Given() {
		l.Addf(rules.Line, "operations has rules for the operations of an openapi file; name one")
	}
	if !name.OK() {
		return nil
	}
	description, err := l.readDescription(name.Value)
	if err != nil {
		for fault := range strings.Lines(err.Error()) {
			l.Addf(name.Line, "openapi: %s", strings.TrimSpace(fault))
		}
		return nil
	}
	if !rules.Given() {
		rules.Value = map[string]at[operationKeys]{"*": {Place: name.Place}}
	}
	var globs []string
	for glob, rule := range inOrder(rules.Value) {
		globs = append(globs, glob)
		l.checkNamed(glob, rule.Line, description)
	}
	slices.SortStableFunc(globs, byPrecedence)

	for i := range description.Operations {
		op := &description.Operations[i]
		base := servedBase(op.Base, r.Upstream.URL)
		found := slices.IndexFunc(globs, func(glob string) bool { return globMatches(glob, op.ID) })
		if op.ID == "" || found < 0 || rules.Value[globs[found]].Value.Hide {
			r.withheld = append(r.withheld, withhold(op, base))
			continue
		}
		route, err := l.operationRoute(r, of, op, base, rules.Value[globs[found]])
		if err == nil {
			err = table.add(&route)
		}
		if err != nil {
			l.Addf(name.Line, "%s%v; or hide %.60q under operations", route.source(), err, op.ID)
			continue
		}
		r.patterns, r.Routes = append(r.patterns, parsePattern(len(r.Routes), route.Match)), append(r.Routes, route)
	}
	if len(r.withheld) == len(description.Operations) && !rules.Flawed {
		l.Addf(name.Line, "openapi exposes nothing: an operation needs an operationId, and a rule that does not hide it")
	}
	return description
}

func (l *loader) readDescription(name string) (*openapi.Description, error) {
	if strings.Contains(name, "://") {
		return nil, errors.New("give a file, not a URL; the gateway does not fetch a description")
	}
	text, err := textfile.Read(l.input(name))
	if err != nil {
		return nil, err
	}
	return openapi.Parse(text)
}

// checkNamed refuses a rule for no operation: a slip would leave the one that
// was meant to a wider rule.
func (l *loader) checkNamed(glob string, line int, description *openapi.Description) {
	ids := map[string]string{}
	for _, op := range description.Operations {
		if glob == "*" || op.ID != "" && globMatches(glob, op.ID) {
			return
		}
		ids[strings.ToLower(op.ID)] = op.ID
	}
	if near := ids[yamlfile.Nearest(glob, slices.Sorted(maps.Keys(ids)))]; near != "" {
		l.Addf(line, "no operationId matches %.60q; did you mean %.60q?", glob, near)
	} else if glob != "*" {
		l.Addf(line, "no operationId matches %.60q", glob)
	}
}

// servedBase returns what stands between the issuer and an operation's path. A
// path in the upstream's url takes the place of the server's, or of its start.
func servedBase(server string, upstream *url.URL) string {
	if upstream == nil || upstream.Path == "" {
		return server
	}
	if rest, ok := strings.CutPrefix(server, upstream.EscapedPath()); ok && strings.HasPrefix(rest, "/") {
		return rest
	}
	return ""
}

func (l *loader) operationRoute(r *Resource, of *resourceKeys, op *openapi.Operation, base string, rule at[operationKeys]) (Route, error) {
	before, k := l.Count(), &rule.Value.ruleSet
	route := l.route(at[ruleSet]{Value: *k, Place: rule.Place}, of)
	route.from, route.base = op, base
	path, err := patternOf(base, op.Path)
	route.Match = op.Method + " " + path

	// The description can ask for less than a grant only where the file asks for no more.
	switch asks := route.authorized() || k.Approve.Given(); {
	case asks, op.Mode == aauth.AccessPerCall:
		l.operation(&route, op.ID, k)
		route.EachCall = route.EachCall || op.Mode == aauth.AccessPerCall
	case route.Public, route.Agent:
	case op.Mode == aauth.AccessAgentToken && !route.Person:
		route.Agent = true
	case op.Mode == aauth.AccessAgentToken, op.Mode == aauth.AccessPersonToken:
		route.Person = true
	default:
		l.operation(&route, op.ID, k)
	}
	route.Description = oneLine(cmp.Or(k.Description.Value, op.Summary))
	if l.Count() == before && !rule.Flawed {
		l.checkRules(r, &route, of)
	}
	return route, err
}

// source begins a fault about a route that comes from the description.
func (route *Route) source() string {
	if route.from == nil {
		return ""
	}
	return fmt.Sprintf("openapi: %v: ", route.from)
}

var (
	variable       = regexp.MustCompile(`\{[^{}]+\}`)
	notIdentifier  = regexp.MustCompile(`^[^A-Za-z_]|\W`)
	patternEscapes = strings.NewReplacer("*", "%2A", "/:", "/%3A", " ", "%20")
)

// patternOf returns the path of net/http's pattern for a template.
func patternOf(base, template string) (string, error) {
	if !strings.HasPrefix(template, "/") {
		return "", errors.New("a path must start with a slash")
	}
	segments := strings.Split(patternEscapes.Replace(base+template), "/")
	for i, s := range segments {
		switch {
		case s == "" && i == len(segments)-1:
			segments[i] = "{$}"
		case s != "" && variable.FindString(s) == s:
			segments[i] = "{" + notIdentifier.ReplaceAllString(s[1:len(s)-1], "_") + "}"
		case strings.ContainsAny(s, "{}"):
			return "", fmt.Errorf("the gateway cannot match %.60q, since a variable must be a whole segment; remove it from the description", s)
		}
	}
	return strings.Join(segments, "/"), nil
}
