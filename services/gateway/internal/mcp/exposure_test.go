package mcp

import (
	"strings"
	"testing"

	"aauth.example/stack/services/gateway/internal/config"
)

func TestANameCannotSlipUnderAnotherRule(t *testing.T) {
	e := NewExposure(&config.MCP{
		Resources: []config.MCPRule{
			{Pattern: "file:///docs/secret.key", Hide: true},
			{Pattern: "https://wiki.example/hr/*", Hide: true},
			{Pattern: "file:///docs/café/*", Hide: true},
			{Pattern: "file:///docs/staff/*"}, // stricter
			{Pattern: "file:///Notes/*.md"},
			{Pattern: "file:///docs/*"},
			{Pattern: "file://share/*"},
			{Pattern: "https://*"},
		},
		Prompts: []config.MCPRule{{Pattern: "secret", Hide: true}, {Pattern: "*"}},
	})
	for _, uri := range []string{
		"file:///docs/", "file:///docs/a", "file:///docs/My%20File..txt", "file:///docs/100%", "file:///docs/{path}", "file:///docs/.profile",
		"file:///docs/staff/a", "file:///Notes/a.md", "file://share/a", "https://wiki.example/a?b=c#d",
	} {
		if e.Resource(uri) == nil {
			t.Errorf("%s is refused", uri)
		}
	}
	for _, uri := range []string{
		"", "file:///etc/passwd", "FILE:///docs/a", "file:///docs/secret.key",
		"file:///docs/../etc", "file:///docs/%2e%2E/etc", "file:///docs/%252e%252e/etc", "file:///docs/%25252e%25252e/etc", `file:///docs/..\etc`,
		"file:///docs/..%2fetc", "file:///docs/..;/etc", "file:///docs/..", "file:///docs/.\t./etc", "file:///docs/．．/etc", "file:///docs/a?p=../b",
		"file:///docs/./secret.key", "file:///docs//secret.key", "file:///docs/SECRET.key", "file:///docs/secret%2Ekey", "file:///docs/secret.key/",
		"file:///docs/secret.key?", "file:///docs/secret.key#a", "file:///docs/secret.key.", "file:///docs/secret.key ", "file:///docs/secret.key;a",
		"file:///docs/secret.key%00", "file:///docs/secret.key%23", "file:///docs/cafe\u0301/a",
		"file:///docs/Staff/a", "file:///docs/staff", "file:///docs/staff%2Fa", `file:///docs/staff\a`,
		"file:///Notes/a.key#.md", "file:///Notes/a.key?.md", "file://share/docs/secret.key",
		"https://WIKI.example/hr/a", "https://wiki.example:443/hr/a", "https://a@wiki.example/hr/a", "https://wiki.example./hr/a", "https:///wiki.example/hr/a",
		"file:///docs/" + strings.Repeat("\ufdfa", 100),
	} {
		if rule := e.Resource(uri); rule != nil {
			t.Errorf("%q is exposed by %s", uri, rule.Pattern)
		}
	}
	for name, exposed := range map[string]bool{
		"Greet": true, "secret": false, "Secret": false, " secret": false, "ſecret": false, "secret\x00": false, strings.Repeat("a", maxURILength+1): false,
	} {
		if (e.Prompt(name) != nil) != exposed {
			t.Errorf("the prompt %.20q: exposed should be %v", name, exposed)
		}
	}
}
