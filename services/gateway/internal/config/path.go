package config

import (
	"encoding/hex"
	"net/http"
	"slices"
	"strings"
	"unicode"

	"aauth.example/stack/lib/aauth"
)

// maxDecodings is how often a chain of servers is supposed to decode one path.
const maxDecodings = 3

// A reading is a request's path as net/http reads it, and as the most lax of
// upstreams might.
type reading struct {
	segments     []string // decoded once
	names        []string // decoded fully, split again, and without what some servers ignore
	encodedSlash bool
}

// rawPath returns the path as it was sent, if the request is for a path at all.
func rawPath(req *http.Request) (string, error) {
	u := req.URL
	path := u.RawPath
	if path == "" {
		path = u.EscapedPath()
	}
	switch {
	case req.Method != strings.ToUpper(req.Method):
		return "", aauth.ErrInvalidRequest.Withf("the method must be in upper case")
	case req.Method == http.MethodConnect || u.Opaque != "" || !strings.HasPrefix(path, "/"):
		return "", aauth.ErrInvalidRequest.Withf("the request must be for a path that starts with a slash")
	case u.Fragment != "" || strings.Contains(req.RequestURI, "#") || strings.Contains(path, "#") || strings.Contains(u.RawQuery, "#"):
		return "", aauth.ErrInvalidRequest.Withf("the URL has a fragment")
	case strings.Contains(path, `\`):
		return "", aauth.ErrInvalidRequest.Withf("the path has a backslash")
	// HTTP/2 can carry a space, and some servers take the bytes 0x85 and 0xA0 for one.
	case strings.ContainsFunc(path, func(r rune) bool { return r == ' ' || r > unicode.MaxASCII }):
		return "", aauth.ErrInvalidRequest.Withf("the path has a space, or a character outside ASCII, that is not percent-encoded")
	case hasControl(u.RawQuery) || strings.Contains(u.RawQuery, " "):
		return "", aauth.ErrInvalidRequest.Withf("the query has a control character or a space")
	}
	return path, nil
}

// readPath appends to the buffers. It refuses a path that servers may resolve
// to another.
func readPath(path string, segments, names []string) (reading, error) {
	p := reading{segments: segments, names: names}
	for raw := range strings.SplitSeq(path[1:], "/") {
		p.segments = append(p.segments, unescape(raw))
	}
	decoded := path
	for range maxDecodings {
		decoded = unescape(decoded)
	}
	switch {
	case decoded != unescape(decoded):
		return p, aauth.ErrInvalidRequest.Withf("the path is percent-encoded too many times over")
	case hasControl(decoded):
		return p, aauth.ErrInvalidRequest.Withf("the path has a control character")
	case hasOverlongASCII(decoded):
		return p, aauth.ErrInvalidRequest.Withf("the path has an overlong UTF-8 sequence")
	}
	decoded = strings.ReplaceAll(decoded, `\`, "/")
	left := strings.Count(decoded, "/")
	p.encodedSlash = left != len(p.segments)
	for text := range strings.SplitSeq(decoded[1:], "/") {
		left--
		bare, _, _ := strings.Cut(text, ";")
		if dots := strings.Trim(bare, " "); dots == "." || dots == ".." {
			return p, aauth.ErrInvalidRequest.Withf("the path has a dot segment")
		}
		if bare == "" && left > 0 {
			return p, aauth.ErrInvalidRequest.Withf("the path has an empty segment")
		}
		if name := laxName(text); name != "" {
			p.names = append(p.names, name)
		}
	}
	return p, nil
}

// otherNames returns what else a server may make of a path that matches best: one
// that keeps an encoded slash in its segment, and one that takes the end of /a.json
// for a format. Rails takes it from the last dot, and Spring before 5.3 from the first.
func (p *reading) otherNames(best *pattern) (others [][]string) {
	if p.encodedSlash {
		var whole []string
		for _, segment := range p.segments {
			if name := laxName(segment); name != "" {
				whole = append(whole, name)
			}
		}
		others = append(others, whole)
	}
	if best.segments[len(best.segments)-1].kind == literal {
		return others
	}
	for _, names := range append([][]string{p.names}, others...) {
		if last := len(names) - 1; last >= 0 {
			name := names[last]
			for _, dot := range slices.Compact([]int{strings.IndexByte(name, '.'), strings.LastIndexByte(name, '.')}) {
				if dot > 0 {
					others = append(others, append(slices.Clone(names[:last]), name[:dot]))
				}
			}
		}
	}
	return others
}

// laxName drops a segment's parameters, as Java's servers do, and its last dots
// and spaces, as Windows does. Letters that change case into ASCII become that.
func laxName(segment string) string {
	name, _, _ := strings.Cut(segment, ";")
	name = strings.TrimRightFunc(name, func(r rune) bool { return r == '.' || unicode.IsSpace(r) })
	return strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, name)
}

// unescape decodes what it can, and leaves a stray percent sign as it is.
func unescape(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := [1]byte{s[i]}
		if s[i] == '%' && i+2 < len(s) {
			if _, err := hex.Decode(c[:], []byte(s[i+1:i+3])); err == nil {
				i += 2
			}
		}
		out = append(out, c[0])
	}
	return string(out)
}

func hasControl(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r == 0x7f })
}

// hasOverlongASCII finds the forbidden longer forms of characters such as the
// dot and the slash, which some decoders accept.
func hasOverlongASCII(s string) bool {
	for i := range len(s) - 1 {
		if first, next := s[i], s[i+1]; first&0xfe == 0xc0 && next&0xc0 == 0x80 || (first == 0xe0 || first == 0xf0) && next&0xfe == 0x80 {
			return true
		}
	}
	return false
}
