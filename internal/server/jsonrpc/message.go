// Package jsonrpc reads the JSON-RPC messages of MCP for programs that relay them. [Parse] accepts a message only if
// every JSON reader would read it the same way, and keeps its bytes, so that what was judged is what is sent on.
// [EventReader] takes messages out of a stream of server-sent events.
package jsonrpc

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// ErrTooLarge is the error for a message or an event that is longer than the reader's limit.
var ErrTooLarge = errors.New("the message is too large")

// Kind tells the three sorts of message apart.
type Kind int

// A Request has a method and an ID, a Notification only a method, and a Response a result or an error.
const (
	Request Kind = iota + 1
	Notification
	Response
)

// Message is one parsed message. Its fields point into Raw, and must not be changed.
type Message struct {
	Raw    []byte
	Kind   Kind
	ID     ID
	Method string
	Params Object
	Result json.RawMessage
	Error  json.RawMessage

	envelope Object
}

// ID is a request's identifier as JSON text in one spelling, so equal identifiers compare equal. The zero ID is none.
type ID string

// maxID is the largest integer that readers which hold numbers as floats keep exactly.
const maxID = 1<<53 - 1

// StringID returns the identifier that is the JSON string s.
func StringID(s string) ID { return ID(Quote(s)) }

// ParseID reads an identifier, which MCP requires to be a string or an integer. Progress tokens have the same form.
func ParseID(value json.RawMessage) (ID, error) {
	if s, ok := String(value); ok {
		return StringID(s), nil
	}
	n, err := strconv.ParseInt(string(value), 10, 64)
	if err != nil || n > maxID || n < -maxID {
		return "", invalid("an id must be a string or an integer of at most 53 bits")
	}
	return ID(strconv.FormatInt(n, 10)), nil
}

// MarshalJSON writes the identifier, or null for none.
func (id ID) MarshalJSON() ([]byte, error) {
	if id == "" {
		return []byte("null"), nil
	}
	return []byte(id), nil
}

// Read parses all of r as one message. It returns [ErrTooLarge] as soon as it has seen more than limit bytes.
func Read(r io.Reader, limit int) (*Message, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err != nil {
		return nil, err
	}
	if len(data) > limit {
		return nil, ErrTooLarge
	}
	return Parse(data)
}

// Parse reads one message. Every error is an [*Error], whose ID is set if the message is a request that has a clear one.
func Parse(data []byte) (*Message, error) {
	if err := Check(data); err != nil {
		return nil, withID(err, data)
	}
	if data[skipSpace(data, 0)] == '[' {
		return nil, invalid("batches are not accepted: send each message by itself")
	}
	envelope, err := ParseObject(data)
	if err != nil {
		return nil, withID(err, data)
	}
	m := &Message{Raw: data, envelope: envelope}
	if err := m.readEnvelope(); err != nil {
		return nil, withID(err, data)
	}
	return m, nil
}

func (m *Message) readEnvelope() (err error) {
	var version, id, method, params json.RawMessage
	for _, member := range m.envelope {
		switch member.Name {
		case "jsonrpc":
			version = member.Value
		case "id":
			id = member.Value
		case "method":
			method = member.Value
		case "params":
			params = member.Value
		case "result":
			m.Result = member.Value
		case "error":
			m.Error = member.Value
		default:
			return invalid("a message has no member %.64q", member.Name)
		}
	}
	if v, _ := String(version); v != "2.0" {
		return invalid(`jsonrpc must be "2.0"`)
	}
	// JSON-RPC §5: only an error may answer a request whose id is unknown.
	if m.Error == nil || id != nil && string(id) != "null" {
		if id != nil || method == nil {
			if m.ID, err = ParseID(id); err != nil {
				return err
			}
		}
	}
	if method == nil {
		return m.readResponse(params)
	}
	return m.readCall(method, params)
}

func (m *Message) readResponse(params json.RawMessage) error {
	m.Kind = Response
	if params != nil || (m.Result == nil) == (m.Error == nil) {
		return invalid("a message needs exactly one of method, result and error")
	}
	if m.Error != nil && m.Error[0] != '{' {
		return invalid("error must be an object")
	}
	return nil
}

func (m *Message) readCall(method, params json.RawMessage) (err error) {
	m.Kind = Request
	if m.ID == "" {
		m.Kind = Notification
	}
	if m.Result != nil || m.Error != nil {
		return invalid("a message needs exactly one of method, result and error")
	}
	if m.Method, _ = String(method); m.Method == "" {
		return invalid("method must be a string that is not empty")
	}
	if params == nil || string(params) == "null" {
		return nil
	}
	if m.Params, err = ParseObject(params); err != nil {
		return invalid("params: %v", err)
	}
	return nil
}

// With returns the message's bytes with one member of the envelope, such as "result", set to value.
func (m *Message) With(name string, value json.RawMessage) []byte {
	return m.envelope.With(name, value).JSON()
}

// Line returns the message without line breaks and with a newline after it, as MCP's stdio transport wants it.
func (m *Message) Line() []byte {
	line := make([]byte, 0, len(m.Raw)+1)
	for _, c := range m.Raw {
		// In JSON a raw line break is only ever space between tokens.
		if c != '\n' && c != '\r' {
			line = append(line, c)
		}
	}
	return append(line, '\n')
}

// withID adds the id of a refused request to the error, so that its sender is not left waiting.
func withID(err error, data []byte) error {
	var refusal *Error
	if !errors.As(err, &refusal) || !json.Valid(data) {
		return err
	}
	var ids []json.RawMessage
	isCall := false
	for _, member := range split(data) {
		switch fold(member.Name) {
		case "id":
			ids = append(ids, member.Value)
		case "method":
			isCall = true
		}
	}
	if isCall && len(ids) == 1 && Check(ids[0]) == nil {
		refusal.ID, _ = ParseID(ids[0])
	}
	return refusal
}

func invalid(format string, args ...any) *Error {
	return &Error{Code: CodeInvalidRequest, Message: fmt.Sprintf(format, args...)}
}
