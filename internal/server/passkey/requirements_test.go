package passkey_test

import (
	"strings"
	"testing"

	"aauth.example/stack/internal/server/passkey"
)

func TestParseRequirements(t *testing.T) {
	for list, want := range map[string]passkey.Requirements{
		"": {}, "calls": {Calls: true}, "new-agents": {NewAgents: true}, "calls new-agents": {NewAgents: true, Calls: true},
	} {
		if got, err := passkey.ParseRequirements(strings.Fields(list)); err != nil || got != want {
			t.Errorf("%q: got %v (%v), want %v", list, got, err, want)
		}
	}
	if _, err := passkey.ParseRequirements([]string{"calls", "agents"}); err == nil || !strings.Contains(err.Error(), `"agents"`) {
		t.Errorf("got %v, want the unknown word named", err)
	}
}
