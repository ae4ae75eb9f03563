package config

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
)

// A pattern is a route's match, once net/http has found it well formed and in
// conflict with no other. It is matched here because a ServeMux redirects, and
// cannot say which routes a path nearly matches.
type pattern struct {
	route    int
	method   string // empty for any
	segments []segment
}

type segment struct {
	kind segmentKind
	text string // a literal's, decoded; empty for {$}
	name string // the text as a lax server reads it
}

type segmentKind int

// The kinds, from the most specific.
const (
	literal segmentKind = iota
	wildcard
	rest
)

func splitPattern(match string) (method, path string) {
	if i := strings.IndexAny(match, " \t"); i >= 0 {
		return match[:i], strings.TrimLeft(match[i:], " \t")
	}
	return "", match
}

func parsePattern(route int, match string) pattern {
	method, path := splitPattern(match)
	p := pattern{route: route, method: method}
	for text := range strings.SplitSeq(path[1:], "/") {
		var s segment
		switch {
		case text == "{$}":
		case text == "" || strings.HasSuffix(text, "...}"):
			s.kind = rest
		case text[0] == '{':
			s.kind = wildcard
		default:
			s.text = unescape(text)
			s.name = laxName(s.text)
		}
		p.segments = append(p.segments, s)
	}
	return p
}

// bySpecificity puts first, of any two patterns that match one request, the one
// that net/http would choose.
func bySpecificity(a, b pattern) int {
	byKind := func(a, b segment) int { return cmp.Compare(a.kind, b.kind) }
	return cmp.Or(slices.CompareFunc(a.segments, b.segments, byKind), cmp.Compare(a.methodRank(), b.methodRank()))
}

func (p *pattern) methodRank() int {
	switch p.method {
	case "":
		return 2
	case http.MethodGet:
		return 1
	}
	return 0
}

func (p *pattern) takes(method string) bool {
	return p.method == "" || p.method == method || p.method == http.MethodGet && method == http.MethodHead
}

// matches takes a path's decoded segments, of which the last is empty after a
// final slash.
func (p *pattern) matches(segments []string) bool {
	for i, s := range p.segments {
		switch {
		case i == len(segments):
			return false
		case s.kind == rest:
			return true
		case s.kind == wildcard && segments[i] == "", s.kind == literal && segments[i] != s.text:
			return false
		}
	}
	return len(segments) == len(p.segments)
}

// resembles is matches for a server that minds neither case nor a final slash.
func (p *pattern) resembles(names []string) bool {
	for i, s := range p.segments {
		switch {
		case s.kind == rest:
			return true
		case s.kind == literal && s.text == "":
			return i == len(names)
		case i == len(names), s.kind == literal && !strings.EqualFold(names[i], s.name):
			return false
		}
	}
	return len(names) == len(p.segments)
}

// narrows reports whether p spells out a segment that other leaves open.
func (p *pattern) narrows(other *pattern) bool {
	for i, s := range p.segments {
		open := other.segments[min(i, len(other.segments)-1)].kind
		if s.text != "" && (open == rest || open == wildcard && i < len(other.segments)) || s.kind == wildcard && open == rest {
			return true
		}
	}
	return false
}

// endsAbove reports whether p ends where other goes on with any segment, as /notes
// does with /notes/ and /notes/{id}.
func (p *pattern) endsAbove(other *pattern) bool {
	n := len(p.segments)
	switch last := p.segments[n-1]; {
	case last.kind == rest:
		return false
	case last == segment{}:
		n--
	}
	return n < len(other.segments) && other.segments[n].kind != literal && !other.narrows(p)
}

// mayOverlap is false only if no server could take one path for both.
func (p *pattern) mayOverlap(other *pattern) bool {
	for i, s := range p.segments[:min(len(p.segments), len(other.segments))] {
		if o := other.segments[i]; s.name != "" && o.name != "" && !strings.EqualFold(s.name, o.name) {
			return false
		}
	}
	return true
}

// shadows reports whether the handler at p, a plain path, might be given a
// request that matches other. Many are mounted for all that is below them.
func (p *pattern) shadows(names []string, other *pattern) bool {
	if p.resembles(names) {
		return true
	}
	n := len(p.segments)
	if p.segments[n-1].text == "" {
		n--
	}
	return n > 0 && len(names) > n && p.resembles(names[:n]) && p.narrows(other)
}
