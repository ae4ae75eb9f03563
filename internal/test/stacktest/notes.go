package stacktest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
)

// NotesSecret is what the gateway sends to the notes server.
const NotesSecret = "notes-secret"

// Notes starts the notes server, and the gateway with one of the files in
// deploy/compose. It returns the URL of the gateway's MCP endpoint.
func (s *Stack) Notes(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(stack.SourceRoot(), "deploy", "compose", file))
	if err != nil {
		t.Fatal(err)
	}
	for _, service := range []stack.Service{stack.Notes, stack.Gateway} {
		s.Process(service).Env = append(s.Process(service).Env, "NOTES_SECRET="+NotesSecret)
	}
	s.Run(t, stack.Notes)
	s.Gateway(t, strings.NewReplacer(
		"http://gateway.localhost:5600", "$GATEWAY", "http://ps.localhost:5100", "$PS", "http://as.localhost:5500", "$AS",
		"notes:5690", s.Process(stack.Notes).Address(),
	).Replace(string(text)))
	return s.URL(stack.Gateway).URL("/mcp")
}
