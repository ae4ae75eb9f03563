package config

import (
	"net/http"
	"strings"

	"aauth.example/stack/services/gateway/internal/openapi"
)

// A withheld is an operation of the description that is not exposed. A wider
// route must not be a way to it, as GET /users/{id} would be to GET /users/all.
type withheld struct {
	from *openapi.Operation
	// globs are its segments as a lax server reads them, in lower case.
	globs      []string
	finalSlash bool
}

func withhold(op *openapi.Operation, base string) withheld {
	w := withheld{from: op, finalSlash: strings.HasSuffix(op.Path, "/")}
	for s := range strings.SplitSeq(variable.ReplaceAllString(base+op.Path, "*"), "/") {
		if name := laxName(unescape(s)); name != "" {
			w.globs = append(w.globs, strings.ToLower(name))
		}
	}
	return w
}

// Withheld returns the description's operations that are not exposed.
func (r *Resource) Withheld() (all []*openapi.Operation) {
	for _, w := range r.withheld {
		all = append(all, w.from)
	}
	return all
}

// withholds reports whether the upstream might take a request that matches best
// for an operation that is not exposed.
func (r *Resource) withholds(method string, names []string, best *pattern) bool {
	written := r.Routes[best.route].from == nil
	for i := range r.withheld {
		w := &r.withheld[i]
		// One with no id is not hidden on purpose, so any route may cover it.
		if w.matches(method, names) && (w.from.ID != "" || !written) && !w.yields(best, written) {
			return true
		}
	}
	return false
}

func (w *withheld) matches(method string, names []string) bool {
	if len(names) != len(w.globs) || !strings.EqualFold(method, w.from.Method) && (method != http.MethodHead || w.from.Method != http.MethodGet) {
		return false
	}
	for i, glob := range w.globs {
		if !globMatches(glob, strings.ToLower(names[i])) {
			return false
		}
	}
	return true
}

// yields reports whether p is the more specific of the two, or is a route that
// was written for this very operation.
func (w *withheld) yields(p *pattern, written bool) bool {
	segments := p.segments
	last := segments[len(segments)-1]
	if last.kind == rest {
		return false
	}
	finalSlash := last == segment{}
	if finalSlash {
		segments = segments[:len(segments)-1]
	}
	if len(segments) != len(w.globs) {
		return false
	}
	narrower := finalSlash != w.finalSlash || p.method == http.MethodHead && w.from.Method == http.MethodGet
	for i, s := range segments {
		if s.kind == wildcard && w.globs[i] != "*" {
			return false
		}
		narrower = narrower || s.kind == literal && strings.Contains(w.globs[i], "*")
	}
	return narrower || written && p.method == w.from.Method
}
