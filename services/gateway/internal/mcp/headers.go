package mcp

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"aauth.example/stack/internal/server/jsonrpc"
)

const (
	revisionHeader  = "Mcp-Protocol-Version"
	methodHeader    = "Mcp-Method"
	nameHeader      = "Mcp-Name"
	paramPrefix     = "Mcp-Param-"
	sessionHeader   = "Mcp-Session-Id"
	lastEventHeader = "Last-Event-Id"

	revisionKey = "io.modelcontextprotocol/protocolVersion"

	codeHeaderMismatch   = -32020
	codeResourceNotFound = -32002
)

func mismatch(format string, args ...any) *Refusal {
	return refusal(http.StatusBadRequest, codeHeaderMismatch, "header mismatch: "+format, args...)
}

func checkSingle(h http.Header) *Refusal {
	for name, values := range h {
		if len(values) > 1 && (strings.HasPrefix(name, "Mcp-") || name == lastEventHeader) {
			return mismatch("%.80s is repeated", name)
		}
	}
	return nil
}

// checkHeaders holds the headers that mirror the body to it, in every revision (Streamable HTTP, Server Validation).
func (q *Request) checkHeaders(h http.Header) *Refusal {
	if refused := checkSingle(h); refused != nil {
		return refused
	}
	meta, err := object(q.Params.Get("_meta"), revisionKey)
	if err != nil {
		return refusal(http.StatusBadRequest, jsonrpc.CodeInvalidParams, "_meta: %v", err)
	}
	if revision, given := meta.Text(revisionKey); given && revision != q.Revision {
		return mismatch("MCP-Protocol-Version is %.40q, and the body says %.40q", q.Revision, revision)
	}
	required := q.Revision == statelessRevision && q.Kind == jsonrpc.Request
	if _, given := h[methodHeader]; (given || required) && h.Get(methodHeader) != q.Method {
		return mismatch("%s is %.80q, and the body says %.80q", methodHeader, h.Get(methodHeader), q.Method)
	}
	required = required && (q.Method == methodCallTool || q.Method == "prompts/get" || q.Method == "resources/read")
	if _, given := h[nameHeader]; q.name != "" && (given || required) {
		if name, ok := decodeHeader(h.Get(nameHeader)); !ok || name != q.name {
			return mismatch("%s is %.80q, and the body says %.80q", nameHeader, h.Get(nameHeader), q.name)
		}
	}
	return nil
}

// decodeHeader undoes Value Encoding.
func decodeHeader(value string) (string, bool) {
	rest, opens := strings.CutPrefix(value, "=?base64?")
	if encoded, closes := strings.CutSuffix(rest, "?="); opens && closes {
		decoded, err := base64.StdEncoding.Strict().DecodeString(encoded)
		return string(decoded), err == nil
	}
	return value, !strings.ContainsFunc(value, func(r rune) bool { return r > '~' || r < ' ' && r != '\t' })
}

// CheckParams holds each Mcp-Param header that the tool declares to its argument, and reports whether there are others.
func (q *Request) CheckParams(h http.Header, tool *Tool) (undeclared bool, refused *Refusal) {
	for name := range h {
		if !strings.HasPrefix(name, paramPrefix) {
			continue
		}
		path, declared := tool.params[name]
		if !declared {
			undeclared = true
		} else if value, ok := decodeHeader(h.Get(name)); !ok || !mirrors(value, q.argument(path)) {
			return undeclared, mismatch("%.80s does not agree with the argument %.80q", name, strings.Join(path, "."))
		}
	}
	return undeclared, nil
}

// argument returns nil for one that is missing, or that has a twin in another case.
func (q *Request) argument(path []string) json.RawMessage {
	value := q.Arguments
	for _, name := range path {
		o, _ := object(value)
		value = o.Get(name)
	}
	return value
}

var integer = regexp.MustCompile(`^-?[0-9]{1,16}(\.0+)?$`)

func mirrors(header string, argument json.RawMessage) bool {
	if s, ok := jsonrpc.String(argument); ok {
		return s == header
	}
	if header == "true" || header == "false" {
		return header == string(argument)
	}
	a, _ := strconv.ParseFloat(header, 64)
	b, err := strconv.ParseFloat(string(argument), 64)
	return integer.MatchString(header) && err == nil && a == b
}

// unrelayed are the headers that would hide an answer from the gateway, or that it answers for itself.
var unrelayed = []string{"Accept-Encoding", "Connection", "Upgrade", "Range", "Origin", "Content-Type"}

// Headers returns what the upstream gets of the client's headers. Of MCP's own it keeps only those that have been
// checked against the body, since to some servers Mcp_Name is Mcp-Name too. tool is nil for other messages.
func (q *Request) Headers(h http.Header, tool *Tool) http.Header {
	out := make(http.Header, len(h))
	for name, values := range h {
		switch {
		case name == revisionHeader, name == methodHeader && q.Method != "", name == nameHeader && q.name != "":
		case tool != nil && tool.params[name] != nil:
		case reservedHeader.MatchString(name):
			continue
		}
		out[name] = values
	}
	for _, name := range unrelayed {
		delete(out, name)
	}
	if q.Kind != 0 {
		out.Set("Content-Type", jsonType)
	}
	return out
}

var reservedHeader = regexp.MustCompile(`(?i)^(mcp[^a-z0-9]|last.event.id$|content.(type|encoding)$)`)
