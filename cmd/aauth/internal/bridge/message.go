package bridge

import (
	"bytes"
	"encoding/json"
	"strings"

	"aauth.example/stack/internal/server/jsonrpc"
)

type message = jsonrpc.Message

const (
	methodInitialize   = "initialize"
	methodInitialized  = "notifications/initialized"
	methodCancelled    = "notifications/cancelled"
	methodProgress     = "notifications/progress"
	methodListen       = "subscriptions/listen"
	methodAcknowledged = "notifications/subscriptions/acknowledged"
	methodListTools    = "tools/list"
	methodCallTool     = "tools/call"
	methodGetPrompt    = "prompts/get"
	methodReadResource = "resources/read"
	methodElicit       = "elicitation/create"

	codeHeaderMismatch = -32020
)

// isRepeatable reports whether a method only looks, or does the same however
// often it is sent: the handshake and the lists.
func isRepeatable(method string) bool {
	switch method {
	case methodInitialize, methodInitialized, methodListen, "server/discover", "ping":
		return true
	}
	return strings.HasSuffix(method, "/list")
}

// takesInput reports whether input_required may answer a method (2026-07-28, Supported Requests).
func takesInput(method string) bool {
	return method == methodCallTool || method == methodGetPrompt || method == methodReadResource
}

// meta is what the bridge reads of a message's _meta. Version is empty before 2026-07-28.
type meta struct {
	ProgressToken json.RawMessage `json:"progressToken"`
	Version       string          `json:"io.modelcontextprotocol/protocolVersion"`
	ClientInfo    clientInfo      `json:"io.modelcontextprotocol/clientInfo"`
	Capabilities  capabilities    `json:"io.modelcontextprotocol/clientCapabilities"`
}

type clientInfo struct {
	Name  string `json:"name"`
	Title string `json:"title"`
}

type capabilities struct {
	Elicitation struct {
		URL *struct{} `json:"url"`
	} `json:"elicitation"`
}

func (c capabilities) opensLinks() bool { return c.Elicitation.URL != nil }

// param returns as much of a parameter as is a T. To find fault with it is the server's job.
func param[T any](m *message, name string) (value T) {
	if raw := m.Params.Get(name); raw != nil {
		_ = json.Unmarshal(raw, &value)
	}
	return value
}

// cancelledID returns the request that a cancellation names, or none.
func cancelledID(m *message) jsonrpc.ID {
	id, _ := jsonrpc.ParseID(m.Params.Get("requestId"))
	return id
}

func errorCode(m *message) int {
	var e jsonrpc.Error
	if m.Error != nil {
		_ = json.Unmarshal(m.Error, &e) // without a code it is zero
	}
	return e.Code
}

// withID returns m under another id.
func withID(m *message, id jsonrpc.ID) *message {
	if m.ID == id {
		return m
	}
	return built(m.With("id", encode(id)))
}

// withParam returns m with one parameter changed.
func withParam(m *message, name string, value json.RawMessage) *message {
	if bytes.Equal(m.Params.Get(name), value) {
		return m
	}
	return built(m.With("params", m.Params.With(name, value).JSON()))
}

func notification(method string, params any) *message {
	return built(encode(struct {
		Version string `json:"jsonrpc"`
		Method  string `json:"method"`
		Params  any    `json:"params"`
	}{"2.0", method, params}))
}

func resultResponse(id jsonrpc.ID, result any) *message {
	return built(jsonrpc.Reply(id, encode(result)))
}

func errorResponse(id jsonrpc.ID, code int, text string) *message {
	return built(jsonrpc.Errorf(code, "%s", text).Reply(id))
}

// built parses a message that was put together here from parts that are sound.
func built(data []byte) *message {
	m, err := jsonrpc.Parse(data)
	if err != nil {
		return &message{Raw: data}
	}
	return m
}

// encode is for values that always encode.
func encode(value any) json.RawMessage {
	data, _ := json.Marshal(value) //nolint:errchkjson // see above
	return data
}
