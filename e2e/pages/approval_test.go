//go:build browser

package pages

import (
	"os"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
	"aauth.example/stack/internal/test/stacktest"
)

// With APPROVAL_SCREENSHOT set, this writes the README's picture there.
func TestApprovalOfAToolCallLooksRight(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	url := s.Notes(t, "notes-three-party.yaml")
	host := mcphost.Host{CLI: s.CLI(t, stacktest.NewPerson("demo")), Name: "My assistant"}
	host.Connect(t, "mcp", url).Call(t, "add_note", map[string]string{"text": "Buy milk"})

	// A second copy of the bridge is the same agent, and its links go to the browser.
	links, answer := make(chan string, 8), make(chan string, 1)
	host.Open = func(link string) { links <- link }
	session := host.Connect(t, "mcp", url)
	tab := chrometest.New(t)
	go func() {
		if result, err := session.CallTool(t.Context(), &mcp.CallToolParams{Name: "delete_note", Arguments: map[string]int{"id": 1}}); err != nil {
			answer <- err.Error()
		} else {
			answer <- mcphost.Text(result)
		}
	}()
	select {
	case link := <-links:
		tab.Open(link)
	case early := <-answer:
		t.Fatalf("nobody was asked: %s", early)
	}
	tab.SignIn("demo", "demo")
	expect.Text(t, tab.Text(), "delete_note", "Delete a note for good.", `"id"`, "My assistant")
	tab.Review("consent-tool-call")
	if file := os.Getenv("APPROVAL_SCREENSHOT"); file != "" {
		tab.Emulate(chrometest.Screen{Width: 800, Height: 600})
		tab.Screenshot(file)
	}
	tab.Press("Approve")
	expect.Text(t, <-answer, "Buy milk")
}
