package config

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"unicode"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/services/gateway/internal/openapi"
)

const maxDescription = 300 // characters

var safeMethods = []string{http.MethodGet, http.MethodHead, http.MethodOptions, "QUERY"}

// Definitions returns the operations that the resource's routes are.
func (r *Resource) Definitions() (all []r3.Definition) {
	for _, route := range r.Routes {
		if route.Operation != "" {
			all = append(all, r3.Definition{
				Operation: aauth.OperationID(route.Operation), Description: route.Description, ReadOnly: route.ReadOnly, EachCall: route.EachCall,
			})
		}
	}
	return all
}

// operation reads the keys that make a route one. The name may be empty.
func (l *loader) operation(route *Route, name string, k *ruleSet) {
	method, _ := splitPattern(route.Match)
	route.Operation, route.EachCall = name, l.eachCall(k.Approve)
	if route.EachCall && name == "" {
		route.Operation = nameFor(route.Match)
	}
	route.Description, route.ReadOnly = oneLine(k.Description.Value), route.Operation != "" && slices.Contains(safeMethods, method)
	if k.ReadOnly.OK() {
		route.ReadOnly = k.ReadOnly.Value
	}
}

func (l *loader) eachCall(approve at[string]) bool {
	if approve.OK() && approve.Value != "each-call" {
		l.Addf(approve.Line, "approve must be each-call, or be left out")
	}
	return approve.Given()
}

// nameFor makes delete_notes_id of DELETE /notes/{id}. Grants are kept by this
// name, so it must never change.
func nameFor(match string) string {
	method, path := splitPattern(match)
	words := strings.FieldsFunc(path, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.Join(slices.Insert(words, 0, cmp.Or(strings.ToLower(method), "any")), "_")
}

func oneLine(text string) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > maxDescription {
		runes = append(runes[:maxDescription-1], '…')
	}
	return string(runes)
}

// publish checks the operations' names, and makes the discovery document.
func (l *loader) publish(r *Resource, description *openapi.Description) {
	var entries []openapi.Entry
	named := map[string]*Route{}
	for i := range r.Routes {
		route := &r.Routes[i]
		e := openapi.Entry{ID: route.ID(), Summary: route.Description, Mode: route.accessMode(), From: route.from, Match: route.Match}
		if e.ID == "" {
			continue
		}
		if err := aauth.OperationID(e.ID).Validate(); err != nil {
			l.Addf(route.Line, "%s%v", route.source(), err)
		} else if first := named[e.ID]; first != nil {
			l.Addf(route.Line, "%sthe operation %.60q is also the name of %.100q; give each a name of its own", route.source(), e.ID, first.Match)
		}
		named[e.ID] = route
		e.Method, e.Path = route.Template()
		entries = append(entries, e)
	}
	if len(entries) == 0 || l.Count() > 0 {
		return
	}
	var err error
	if r.Discovery, err = description.Publish(r.Issuer, cmp.Or(r.Name, r.Issuer.Host()), entries); err != nil {
		l.Addf(r.Line, "the operations cannot be published: %v", err)
	}
}

// ID returns the route's operationId in the discovery document, if it is there.
func (route *Route) ID() string {
	if route.from != nil {
		return route.from.ID
	}
	return route.Operation
}

func (route *Route) accessMode() aauth.AccessMode {
	switch {
	case route.EachCall:
		return aauth.AccessPerCall
	case route.authorized():
		return aauth.AccessAuthToken
	case route.Person:
		return aauth.AccessPersonToken
	case route.Agent:
		return aauth.AccessAgentToken
	}
	return ""
}

// Template returns the route's method, and its path as OpenAPI would write it.
func (route *Route) Template() (method, path string) {
	method, path = splitPattern(route.Match)
	switch {
	case route.from != nil:
		return method, route.base + route.from.Path
	case strings.HasSuffix(path, "/"):
		return method, path + "{rest}"
	}
	return method, strings.NewReplacer("{$}", "", "...}", "}").Replace(path)
}

// WithPathValues gives an operation's request what a ServeMux would have: the
// pattern, and its wildcards' values, which are among the call's arguments.
func (route *Route) WithPathValues(r *http.Request) *http.Request {
	if route.Operation == "" {
		return r
	}
	r = r.WithContext(r.Context())
	r.Pattern = route.Match
	_, pattern := splitPattern(route.Match)
	rest := cmp.Or(r.URL.RawPath, r.URL.EscapedPath())
	for s := range strings.SplitSeq(pattern, "/") {
		value, after, _ := strings.Cut(rest, "/")
		if strings.HasSuffix(s, "...}") {
			value = rest
		}
		if rest = after; strings.HasPrefix(s, "{") && s != "{$}" {
			r.SetPathValue(strings.Trim(s, "{.}"), unescape(value))
		}
	}
	return r
}
