package main

import (
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
)

func TestMCPSaysHowToEnrol(t *testing.T) {
	t.Setenv("AAUTH_HOME", t.TempDir())
	in := `{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}`
	var out, said strings.Builder
	status := run(t.Context(), []string{"mcp", "https://notes.example/mcp", "--host-map", "notes.example=127.0.0.1:1"}, strings.NewReader(in), &out, &said)
	if status != 0 || !strings.HasPrefix(out.String(), `{"jsonrpc":"2.0","id":1,"error"`) || strings.Count(out.String(), "\n") != 1 ||
		!strings.Contains(out.String(), "aauth enrol") || !strings.Contains(said.String(), "aauth enrol") {
		t.Errorf("status %d\n%s%s", status, &out, &said)
	}
}

func TestAnyHostNameMakesAValidHint(t *testing.T) {
	for name, start := range map[string]string{
		"": "aauth mcp", "Zed": "Zed, by aauth mcp", " a\n\x1b\u202eb ": "a b, by", strings.Repeat("é", 500): "éé",
	} {
		hint := deviceHint(name)
		if err := (aauth.Hints{Device: hint}).Validate(); err != nil || !strings.HasPrefix(hint, start) {
			t.Errorf("%q gives %q: %v", name, hint, err)
		}
	}
}
