package mcp

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/config"
)

// An Exposure finds the file's rule for a tool, a prompt or a resource. A server may read a name more loosely than a
// glob does, so a name is exposed only if its loose reading falls under the same rule.
type Exposure struct {
	cfg *config.MCP
	// loose has the same rules in the same order, with their patterns read loosely and none hidden.
	loose config.MCP
}

// NewExposure returns the exposure of a file's mcp section.
func NewExposure(cfg *config.MCP) *Exposure {
	e := &Exposure{cfg: cfg}
	for _, rule := range cfg.Prompts {
		e.loose.Prompts = append(e.loose.Prompts, config.MCPRule{Pattern: looseName(rule.Pattern)})
	}
	for _, rule := range cfg.Resources {
		e.loose.Resources = append(e.loose.Resources, config.MCPRule{Pattern: looseURI(unescape(rule.Pattern))})
	}
	return e
}

// Tool returns the rule of an exposed tool, or nil. A call must also name a tool exactly as the [Catalog] has it.
func (e *Exposure) Tool(name string) *config.MCPRule {
	if aauth.MCPTool(name).Validate() != nil {
		return nil
	}
	return e.cfg.Tool(name)
}

// Prompt returns the rule of an exposed prompt, or nil.
func (e *Exposure) Prompt(name string) *config.MCPRule {
	if len(name) > maxURILength {
		return nil
	}
	rule := e.cfg.Prompt(name)
	if strings.ContainsFunc(name, unicode.IsControl) || position(e.cfg.Prompts, rule) != position(e.loose.Prompts, e.loose.Prompt(looseName(name))) {
		return nil
	}
	return rule
}

// These bound the work of reading a URI or a prompt's name, which is done before its sender is verified.
const (
	maxURILength = 8192
	maxUnfolding = 256
)

// Resource returns the rule of an exposed resource or template, or nil.
func (e *Exposure) Resource(uri string) *config.MCPRule {
	if len(uri) > maxURILength {
		return nil
	}
	rule, decoded := e.cfg.Resource(uri), unescape(uri)
	if rule == nil || strings.ContainsFunc(decoded, unicode.IsControl) || escape.MatchString(decoded) {
		return nil
	}
	// A single character can unfold into a whole phrase.
	if normal := norm.NFKC.String(decoded); len(normal) > len(uri)+maxUnfolding || dotSegment.MatchString(normal) {
		return nil
	}
	own := position(e.cfg.Resources, rule)
	// A server may find the query before it decodes, or after.
	for _, reading := range []string{looseURI(decoded), looseURI(unescape(withoutQuery(uri)))} {
		if e.firstRule(reading) != own {
			return nil
		}
	}
	// Many ignore the host of a file.
	if host := fileHost.FindStringIndex(decoded); host != nil && e.firstRule(looseURI("file:///"+decoded[host[1]:])) < own {
		return nil
	}
	return rule
}

// firstRule returns the position of the rule for a loose URI, taken as a file or as a folder.
func (e *Exposure) firstRule(loose string) int {
	return min(position(e.loose.Resources, e.loose.Resource(loose)), position(e.loose.Resources, e.loose.Resource(loose+"/")))
}

// position returns len(rules) for no rule.
func position(rules []config.MCPRule, rule *config.MCPRule) int {
	for i := range rules {
		if &rules[i] == rule {
			return i
		}
	}
	return len(rules)
}

var (
	escape     = regexp.MustCompile(`%[0-9a-fA-F]{2}`)
	dotSegment = regexp.MustCompile(`[/\\:=]\.\.? *([/\\;?#&]|$)|^\.\.?[/\\]`)
	fileHost   = regexp.MustCompile(`(?i)^ *file://[^/\\]+[/\\]`)
	authority  = regexp.MustCompile(`^([^:/]+://)(?:[^/]*@)?([^/]*?)(?::0*(?:80|443)|:)?(/|$)`)
)

// unescape decodes twice, as a server behind a framework does, and leaves a stray % as it is.
func unescape(s string) string {
	for range 2 {
		s = escape.ReplaceAllStringFunc(s, func(escaped string) string {
			decoded, _ := url.PathUnescape(escaped) // it matched
			return decoded
		})
	}
	return s
}

func looseName(name string) string {
	return strings.ToLower(strings.ToUpper(norm.NFKC.String(strings.TrimSpace(name))))
}

func withoutQuery(uri string) string {
	if i := strings.IndexAny(uri, "?#"); i >= 0 {
		return uri[:i]
	}
	return uri
}

// looseURI removes what some server overlooks: case, the query and fragment, a user, a default port, the direction
// and number of slashes, and a segment's parameters and final dots.
func looseURI(uri string) string {
	uri = strings.ReplaceAll(withoutQuery(looseName(uri)), `\`, "/")
	segments := strings.Split(authority.ReplaceAllString(uri, "$1$2$3"), "/")
	for i, segment := range segments {
		segment, _, _ = strings.Cut(segment, ";")
		segments[i] = strings.TrimRight(segment, ". ")
	}
	return strings.Join(slices.DeleteFunc(segments, func(segment string) bool { return segment == "" }), "/")
}
