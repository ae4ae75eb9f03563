// Package mcp is what the gateway knows of the Model Context Protocol, over Streamable HTTP, in the revisions
// 2025-06-18, 2025-11-25 and 2026-07-28. [Read] says what a client's message asks for, an [Exposure] which rule
// covers that, and an [Answer] what may go back. Package gate applies the rules and relays.
package mcp

import (
	"encoding/json"
	"errors"
	"mime"
	"net/http"
	"strings"

	"aauth.example/stack/internal/server/jsonrpc"
)

const (
	// MaxRequestSize bounds a client's message.
	MaxRequestSize = 4 << 20
	// MaxAnswerSize bounds a server's.
	MaxAnswerSize = 16 << 20
	// These bound each list of a subscriptions/listen, which is judged before its sender is verified.
	maxSubscriptions, maxSubscriptionBytes = 256, 64 << 10

	statelessRevision = "2026-07-28"
	sessionRevision   = "2025-11-25"

	methodInitialize = "initialize"
	methodListTools  = "tools/list"
	methodCallTool   = "tools/call"

	jsonType, streamType = "application/json", "text/event-stream"
)

// A Request is one HTTP request to the MCP endpoint.
type Request struct {
	// Message is empty for the GET stream and for DELETE.
	jsonrpc.Message
	// Revision is the one that the client says it speaks, if it says.
	Revision string

	// What the message asks for. One with none of these is part of the handshake.
	Tool, Prompt string
	URIs, Tasks  []string
	ListsTasks   bool
	// Arguments are the tool's: a JSON object.
	Arguments json.RawMessage

	// name is what Mcp-Name must be.
	name string
}

// A Refusal is a JSON-RPC error with its HTTP status.
type Refusal struct {
	Status int
	Reason *jsonrpc.Error
}

func (r *Refusal) Error() string { return r.Reason.Message }

func refusal(status, code int, format string, args ...any) *Refusal {
	return &Refusal{status, jsonrpc.Errorf(code, format, args...)}
}

// InvalidParams refuses a request for what it names. The status is 200, as MCP's own servers have it.
func InvalidParams(format string, args ...any) *Refusal {
	return refusal(http.StatusOK, jsonrpc.CodeInvalidParams, format, args...)
}

// Refuse answers the request with a refusal.
func (q *Request) Refuse(w http.ResponseWriter, r *Refusal) {
	var id jsonrpc.ID
	status := r.Status
	if q.Kind == jsonrpc.Request {
		id = q.ID
	} else if status == http.StatusOK {
		status = http.StatusBadRequest
	}
	if status == http.StatusMethodNotAllowed {
		w.Header().Set("Allow", "GET, POST, DELETE")
	}
	w.Header().Set("Content-Type", jsonType)
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = w.Write(r.Reason.Reply(id)) // the client has gone
}

// Read reads r and its body. Beside a refusal it returns what it did learn, and Raw has the body unless that could
// not be read whole.
func Read(r *http.Request) (*Request, *Refusal) {
	q := &Request{Revision: r.Header.Get(revisionHeader)}
	if refused := q.readBody(r); refused != nil {
		return q, refused
	}
	switch {
	case r.Method != http.MethodPost && r.Method != http.MethodGet && r.Method != http.MethodDelete:
		return q, refusal(http.StatusMethodNotAllowed, jsonrpc.CodeInvalidRequest, "the MCP endpoint takes POST, GET and DELETE")
	case r.URL.RawQuery != "": // it is unsigned, and servers take settings and sessions from it
		return q, refusal(http.StatusBadRequest, jsonrpc.CodeInvalidRequest, "the MCP endpoint takes no query")
	case r.Method == http.MethodPost:
		return q, q.readMessage(r.Header)
	case len(q.Raw) > 0:
		return q, refusal(http.StatusBadRequest, jsonrpc.CodeInvalidRequest, "only a POST may have a body")
	}
	return q, checkSingle(r.Header)
}

func (q *Request) readBody(r *http.Request) *Refusal {
	body, err := readAll(r.Body, r.ContentLength, MaxRequestSize)
	if errors.Is(err, jsonrpc.ErrTooLarge) {
		return refusal(http.StatusRequestEntityTooLarge, jsonrpc.CodeInvalidRequest, "a message may have at most %d bytes", MaxRequestSize)
	} else if err != nil {
		return refusal(http.StatusBadRequest, jsonrpc.CodeParse, "the request's body could not be read")
	}
	q.Raw = body
	return nil
}

func (q *Request) readMessage(h http.Header) *Refusal {
	if mediaType(h) != jsonType {
		return refusal(http.StatusUnsupportedMediaType, jsonrpc.CodeInvalidRequest, "a message must be application/json, in UTF-8 and not compressed")
	}
	m, err := jsonrpc.Parse(q.Raw)
	if unreadable, ok := errors.AsType[*jsonrpc.Error](err); ok {
		q.Kind, q.ID = jsonrpc.Request, unreadable.ID
		return &Refusal{http.StatusBadRequest, unreadable}
	}
	q.Message = *m
	if err := q.Params.Spelled("_meta", "name", "arguments", "uri", "ref", "taskId", "notifications"); err != nil {
		return refusal(http.StatusBadRequest, jsonrpc.CodeInvalidRequest, "params: %v", err)
	}
	refused := q.classify()
	if mismatch := q.checkHeaders(h); mismatch != nil {
		return mismatch
	}
	return refused
}

// mediaType returns the type of a body that is plain UTF-8, in lower case, or "" for any other body.
func mediaType(h http.Header) string {
	if len(h["Content-Type"]) != 1 || len(h["Content-Encoding"]) > 0 {
		return ""
	}
	name, parameters, err := mime.ParseMediaType(h["Content-Type"][0])
	if charset, given := parameters["charset"]; err != nil || given && !strings.EqualFold(charset, "utf-8") {
		return ""
	}
	return name
}

// classify is the list of what a client may send.
func (q *Request) classify() (refused *Refusal) {
	switch q.Kind {
	case jsonrpc.Response:
		return nil
	case jsonrpc.Notification:
		switch q.Method {
		case "notifications/initialized", "notifications/cancelled", "notifications/progress", "notifications/roots/list_changed", "notifications/tasks/status":
			return nil
		}
		return refusal(http.StatusBadRequest, jsonrpc.CodeMethodNotFound, "the gateway does not relay the notification %.80q", q.Method)
	}
	switch q.Method {
	case methodInitialize, "server/discover", "ping", "logging/setLevel", methodListTools, "prompts/list", "resources/list", "resources/templates/list":
	case methodCallTool:
		return q.readCall()
	case "prompts/get":
		q.name, refused = text(q.Params, "name")
		q.Prompt = q.name
	case "resources/subscribe", "resources/unsubscribe":
		if q.Revision == statelessRevision {
			return refusal(http.StatusNotFound, jsonrpc.CodeMethodNotFound, "in %s, subscriptions/listen takes the place of %s", q.Revision, q.Method)
		}
		fallthrough
	case "resources/read":
		q.name, refused = text(q.Params, "uri")
		q.URIs = []string{q.name}
	case "tasks/get", "tasks/result", "tasks/update", "tasks/cancel":
		q.name, refused = text(q.Params, "taskId")
		q.Tasks = []string{q.name}
	case "tasks/list":
		q.ListsTasks = true
	case "completion/complete":
		return q.readCompletion()
	case "subscriptions/listen":
		return q.readSubscriptions()
	default:
		refused = refusal(http.StatusOK, jsonrpc.CodeMethodNotFound, "the gateway does not relay the method %.80q", q.Method)
		if q.Revision == statelessRevision { // before it, 404 meant that the session was over
			refused.Status = http.StatusNotFound
		}
	}
	return refused
}

func text(o jsonrpc.Object, name string) (string, *Refusal) {
	value, _ := o.Text(name)
	if value == "" {
		return "", InvalidParams("%s must be a string that is not empty", name)
	}
	return value, nil
}

func isAbsent(value json.RawMessage) bool { return value == nil || string(value) == "null" }

// object reads an object that may be left out, in which the given names must be spelled so.
func object(value json.RawMessage, names ...string) (jsonrpc.Object, error) {
	if isAbsent(value) {
		return nil, nil
	}
	o, err := jsonrpc.ParseObject(value)
	if err != nil {
		return nil, err
	}
	return o, o.Spelled(names...)
}

func (q *Request) readCall() (refused *Refusal) {
	if q.name, refused = text(q.Params, "name"); refused != nil {
		return refused
	}
	q.Tool, q.Arguments = q.name, q.Params.Get("arguments")
	if isAbsent(q.Arguments) {
		q.Arguments = json.RawMessage("{}")
	} else if q.Arguments[0] != '{' {
		return InvalidParams("arguments must be an object")
	}
	return nil
}

func (q *Request) readCompletion() (refused *Refusal) {
	ref, err := object(q.Params.Get("ref"), "type", "name", "uri")
	if err != nil {
		return InvalidParams("ref: %v", err)
	}
	switch kind, _ := ref.Text("type"); {
	case kind == "ref/prompt" && ref.Get("uri") == nil:
		q.Prompt, refused = text(ref, "name")
	case kind == "ref/resource" && ref.Get("name") == nil:
		q.URIs = make([]string, 1)
		q.URIs[0], refused = text(ref, "uri")
	default:
		refused = InvalidParams("ref must be a ref/prompt with a name, or a ref/resource with a uri")
	}
	return refused
}

func (q *Request) readSubscriptions() (refused *Refusal) {
	filter, err := object(q.Params.Get("notifications"))
	if err != nil {
		return InvalidParams("notifications: %v", err)
	}
	for _, member := range filter {
		switch member.Name {
		case "toolsListChanged", "promptsListChanged", "resourcesListChanged":
		case "resourceSubscriptions":
			q.URIs, refused = texts(member)
		case "taskIds":
			q.Tasks, refused = texts(member)
		default:
			refused = InvalidParams("the gateway does not relay subscriptions to %.80q", member.Name)
		}
		if refused != nil {
			break
		}
	}
	return refused
}

func texts(member jsonrpc.Member) ([]string, *Refusal) {
	var values []string
	if len(member.Value) > maxSubscriptionBytes || json.Unmarshal(member.Value, &values) != nil || len(values) > maxSubscriptions {
		return nil, InvalidParams("%s must be a list of at most %d strings and %d bytes", member.Name, maxSubscriptions, maxSubscriptionBytes)
	}
	return values, nil
}

// NoResource refuses a URI with the code that the request's revision has for one that is not found.
func (q *Request) NoResource(uri string) *Refusal {
	refused := InvalidParams("there is no resource %.200q", uri)
	if q.Revision != statelessRevision {
		refused.Reason.Code = codeResourceNotFound
	}
	if len(uri) <= maxURILength {
		refused.Reason.Data = jsonrpc.Object{{Name: "uri", Value: jsonrpc.Quote(uri)}}.JSON()
	}
	return refused
}
