package config

import (
	"cmp"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth/resource"
)

// MCP is a resource's MCP server.
type MCP struct {
	Path string
	Line int
	// Handshake is what the handshake and the lists need: an agent token, or nothing.
	Handshake Route
	// Each list has the rule that takes precedence first.
	Tools, Resources, Prompts []MCPRule
}

// An MCPRule is for the tools, resources or prompts whose names match Pattern,
// in which * stands for any text.
type MCPRule struct {
	Pattern string
	Hide    bool
	// ReadOnly, if set, takes the place of the server's own hint.
	ReadOnly *bool
	// Route has what callers need, apart from a tool's grant.
	Route
}

// Tool returns the rule for a tool, or nil if it is hidden or has none.
func (m *MCP) Tool(name string) *MCPRule { return ruleFor(m.Tools, name) }

// Resource is [MCP.Tool] for a resource.
func (m *MCP) Resource(uri string) *MCPRule { return ruleFor(m.Resources, uri) }

// Prompt is [MCP.Tool] for a prompt.
func (m *MCP) Prompt(name string) *MCPRule { return ruleFor(m.Prompts, name) }

func ruleFor(rules []MCPRule, name string) *MCPRule {
	i := slices.IndexFunc(rules, func(rule MCPRule) bool { return globMatches(rule.Pattern, name) })
	if i < 0 || rules[i].Hide {
		return nil
	}
	return &rules[i]
}

func (l *loader) mcp(r *Resource, of *resourceKeys) {
	if !of.MCP.OK() {
		return
	}
	k, line := &of.MCP.Value, of.MCP.Line
	m := &MCP{Path: cmp.Or(k.Path.Value, "/mcp"), Line: line}
	m.Handshake = Route{Match: m.Path, Line: line, Public: k.Handshake.Value == "public", Agent: k.Handshake.Value != "public"}
	if k.Handshake.OK() && k.Handshake.Value != "public" && k.Handshake.Value != "agent" {
		l.Addf(k.Handshake.Line, "handshake must be agent or public")
	}
	for pattern, keys := range inOrder(k.Tools.Value) {
		tool := &keys.Value
		rule := l.mcpRule(r, of, pattern, at[mcpItemKeys]{Value: tool.mcpItemKeys, Place: keys.Place}, resource.Authorized)
		rule.EachCall = l.eachCall(tool.Approve)
		if tool.ReadOnly.OK() {
			rule.ReadOnly = &tool.ReadOnly.Value
		}
		m.Tools = append(m.Tools, rule)
	}
	for pattern, keys := range inOrder(k.Resources.Value) {
		m.Resources = append(m.Resources, l.mcpRule(r, of, pattern, keys, 0))
	}
	for pattern, keys := range inOrder(k.Prompts.Value) {
		m.Prompts = append(m.Prompts, l.mcpRule(r, of, pattern, keys, 0))
	}
	for _, rules := range [][]MCPRule{m.Tools, m.Resources, m.Prompts} {
		slices.SortStableFunc(rules, func(a, b MCPRule) int { return byPrecedence(a.Pattern, b.Pattern) })
	}
	if !of.MCP.Flawed && len(m.Tools)+len(m.Resources)+len(m.Prompts) == 0 {
		l.Addf(line, `mcp exposes nothing; for every tool, write tools: {"*": {}}`)
	}
	if !of.Upstream.URL.Given() {
		l.Addf(line, "mcp needs the upstream's url, since the gateway must relay each message itself")
	}
	l.mcpRoute(r, m, cmp.Or(k.Path.Line, line))
}

func (l *loader) mcpRule(r *Resource, of *resourceKeys, pattern string, keys at[mcpItemKeys], level resource.Level) MCPRule {
	before := l.Count()
	rule := MCPRule{Pattern: pattern, Hide: keys.Value.Hide, Route: l.route(at[ruleSet]{Value: keys.Value.rules(), Place: keys.Place}, of)}
	rule.Level, rule.Person = level, level == 0
	if strings.TrimSpace(pattern) == "" || hasControl(pattern) {
		l.Addf(keys.Line, "a name must not be empty, or have a control character")
	}
	if l.Count() == before && !keys.Flawed {
		l.checkRules(r, &rule.Route, of)
	}
	return rule
}

// mcpRoute gives the server's path a route, which comes before every other.
func (l *loader) mcpRoute(r *Resource, m *MCP, line int) {
	route := Route{Match: m.Path, Line: m.Line, MCP: true}
	if strings.HasSuffix(m.Path, "/") {
		route.Match += "{$}"
	}
	if !strings.HasPrefix(m.Path, "/") || strings.ContainsAny(m.Path, "{}%") {
		l.Addf(line, "path must be a plain path, such as /mcp")
		return
	}
	if err := checkPattern(&route); err != nil {
		l.Addf(line, "path %.100q: %v", m.Path, err)
		return
	}
	own := parsePattern(len(r.Routes), route.Match)
	for _, p := range r.patterns {
		if slices.Equal(p.segments, own.segments) {
			l.Addf(r.Routes[p.route].Line, "%.100q is the MCP server's path, which can have no other route", m.Path)
		}
	}
	r.MCP, r.Routes, r.patterns = m, append(r.Routes, route), slices.Insert(r.patterns, 0, own)
}
