package config

import (
	"net/http"
	"reflect"
	"strings"

	"aauth.example/stack/lib/aauth"
)

// Find returns the resource that a Host header names, or nil. The port may be
// missing or another, as after a proxy, unless it tells two resources apart.
func (f *File) Find(host string) *Resource {
	host = strings.Map(lowerASCII, host)
	name := host
	if i := strings.LastIndexByte(host, ':'); i > strings.LastIndexByte(host, ']') {
		name = host[:i]
	}
	var found *Resource
	namesakes := 0
	for i := range f.Resources {
		r := &f.Resources[i]
		if r.Issuer.Authority() == host {
			return r
		}
		if r.Issuer.Host() == name {
			found = r
			namesakes++
		}
	}
	if namesakes > 1 {
		return nil
	}
	return found
}

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r - 'A' + 'a'
	}
	return r
}

// Match returns the route that decides a request: the most specific, as in
// net/http. It never redirects. The error is an [*aauth.Error]: 400 for a path
// that an upstream could read as another, and 404 if no route matches.
func (r *Resource) Match(req *http.Request) (*Route, error) {
	raw, err := rawPath(req)
	if err != nil {
		return nil, err
	}
	var segments, names [12]string
	path, err := readPath(raw, segments[:0], names[:0])
	if err != nil {
		return nil, err
	}
	var best *pattern
	for i := range r.patterns {
		if p := &r.patterns[i]; p.takes(req.Method) && p.matches(path.segments) {
			best = p
			break
		}
	}
	switch {
	case path.encodedSlash && (best == nil || !r.Routes[best.route].AllowEncodedSlashes):
		return nil, aauth.ErrInvalidRequest.Withf("the path has an encoded slash or backslash")
	case best == nil || isProtocolPath(path.names):
		return nil, errNoRoute()
	}
	for _, names := range append([][]string{path.names}, path.otherNames(best)...) {
		if err := r.checkNearMisses(req.Method, path.segments, names, best); err != nil {
			return nil, err
		}
	}
	return &r.Routes[best.route], nil
}

func errNoRoute() error { return aauth.ErrNotFound.Withf("no route matches this method and path") }

// checkNearMisses refuses a request that matches best, if a server that reads its
// path as names would take it for something with rules of its own.
func (r *Resource) checkNearMisses(method string, segments, names []string, best *pattern) error {
	matched := &r.Routes[best.route]
	if !matched.MCP && r.withholds(method, names, best) {
		return errNoRoute()
	}
	if r.MCP != nil && !matched.MCP && r.patterns[0].shadows(names, best) {
		return aauth.ErrInvalidRequest.Withf("the path could be taken for the MCP server's, which is %s", r.MCP.Path)
	}
	// A wide route must not be a way around a narrow one: /Admin, /admin/ and
	// /admin;x are all /admin to some servers.
	for i := range r.patterns {
		p := &r.patterns[i]
		if near := &r.Routes[p.route]; p.takes(method) && !near.Public && p.resembles(names) && !p.matches(segments) &&
			(p.narrows(best) || p.endsAbove(best) && !sameRules(*near, *matched)) {
			return aauth.ErrInvalidRequest.Withf("the path could be taken for another route's: check its case, its punctuation, its extension and its final slash")
		}
	}
	return nil
}

func sameRules(a, b Route) bool {
	a.Match, a.Line, a.AllowEncodedSlashes, a.MethodDecides = b.Match, b.Line, b.AllowEncodedSlashes, b.MethodDecides
	return reflect.DeepEqual(a, b)
}

// isProtocolPath reports whether a path is the gateway's own to answer.
func isProtocolPath(names []string) bool {
	return len(names) > 0 && strings.EqualFold(names[0], ".aauth") ||
		len(names) == 2 && names[0] == ".well-known" && names[1] == string(aauth.Resource)
}
