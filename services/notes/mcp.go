package main

import (
	"context"
	"errors"
	"net/http"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

var errNoText = errors.New("a note needs some text")

type (
	byID struct {
		ID int `json:"id" jsonschema:"The note's id, from list_notes."`
	}
	withText struct {
		Text string `json:"text" jsonschema:"What the note says."`
	}
	noteList struct {
		Notes []note `json:"notes"`
	}
)

// newMCP serves the notes as tools. It keeps no sessions, which suits every
// revision of MCP, and leaves a restart unnoticed.
func newMCP(s *store) http.Handler {
	server := mcp.NewServer(&mcp.Implementation{Name: "notes", Title: "Notes", Version: "1.0.0"},
		&mcp.ServerOptions{Capabilities: &mcp.ServerCapabilities{Tools: &mcp.ToolCapabilities{}}}) // the list never changes
	addTool(server, "list_notes", "List your notes.", mcp.ToolAnnotations{ReadOnlyHint: true},
		func(user string, _ struct{}) (noteList, error) { return noteList{s.list(user)}, nil })
	addTool(server, "read_note", "Read one note.", mcp.ToolAnnotations{ReadOnlyHint: true},
		func(user string, in byID) (note, error) { return s.get(user, in.ID) })
	addTool(server, "add_note", "Add a note.", mcp.ToolAnnotations{DestructiveHint: new(false)},
		func(user string, in withText) (note, error) {
			if in.Text == "" {
				return note{}, errNoText
			}
			return s.create(user, in.Text)
		})
	addTool(server, "delete_note", "Delete a note for good.", mcp.ToolAnnotations{DestructiveHint: new(true), IdempotentHint: true},
		func(user string, in byID) (note, error) { return s.delete(user, in.ID) })
	return mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server },
		&mcp.StreamableHTTPOptions{Stateless: true, JSONResponse: true, MaxRequestBodyBytes: maxBody})
}

// addTool adds a tool that acts for a user. Anyone may list it.
func addTool[In, Out any](server *mcp.Server, name, description string, hints mcp.ToolAnnotations, run func(user string, in In) (Out, error)) {
	hints.OpenWorldHint = new(false)
	mcp.AddTool(server, &mcp.Tool{Name: name, Description: description, Annotations: &hints},
		func(_ context.Context, req *mcp.CallToolRequest, in In) (_ *mcp.CallToolResult, out Out, err error) {
			user := req.Extra.Header.Get(userHeader)
			if user == "" {
				return nil, out, errNoUser
			}
			out, err = run(user, in)
			return nil, out, err
		})
}
