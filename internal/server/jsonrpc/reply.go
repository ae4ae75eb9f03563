package jsonrpc

import (
	"encoding/json"
	"fmt"
)

// The error codes of JSON-RPC §5.1.
const (
	CodeParse          = -32700
	CodeInvalidRequest = -32600
	CodeMethodNotFound = -32601
	CodeInvalidParams  = -32602
	CodeInternal       = -32603
)

// Error is a JSON-RPC error object.
type Error struct {
	Code    int             `json:"code"`
	Message string          `json:"message"`
	Data    json.RawMessage `json:"data,omitempty"`
	// ID is the request that [Parse] refused, if it could tell.
	ID ID `json:"-"`
}

// Errorf returns an error with a formatted message.
func Errorf(code int, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.Message }

// Reply returns the response that answers the request id with this error.
func (e *Error) Reply(id ID) []byte {
	object, err := json.Marshal(e)
	if err != nil {
		return Errorf(e.Code, "%s", e.Message).Reply(id) // Data was not JSON.
	}
	return response(id, "error", object)
}

// Reply returns the response that answers the request id with a result, which must be JSON.
func Reply(id ID, result json.RawMessage) []byte { return response(id, "result", result) }

func response(id ID, member string, value []byte) []byte {
	text, _ := id.MarshalJSON()
	return fmt.Appendf(nil, `{"jsonrpc":"2.0","id":%s,"%s":%s}`, text, member, value)
}
