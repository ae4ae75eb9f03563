package bridge

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"aauth.example/stack/internal/server/jsonrpc"
)

const (
	annotation = "x-mcp-header"
	// maxAnnotated bounds the tools whose annotations are kept, and maxListPages
	// the pages that the bridge reads to find one.
	maxAnnotated = 4096
	maxListPages = 64
	// maxAnnotationSize bounds the memory of one tool's annotations.
	maxAnnotationSize = 16 << 10
)

var headerName = regexp.MustCompile("^[!#$%&'*+.^_`|~0-9A-Za-z-]+$")

// paramHeaders are, for each tool that has any, the paths of the arguments that
// go in Mcp-Param-* headers, by header.
type paramHeaders struct {
	mu     sync.RWMutex
	byTool map[string]map[string][]string
}

// mirror returns the headers that repeat parts of a stateless message
// (2026-07-28, Request Metadata).
func (b *bridge) mirror(m *message, about meta) http.Header {
	if about.Version == "" || m.Method == methodInitialize {
		return nil
	}
	h := http.Header{headerVersion: {headerValue(about.Version)}, "Mcp-Method": {headerValue(m.Method)}}
	switch m.Method {
	case methodReadResource:
		h.Set("Mcp-Name", headerValue(param[string](m, "uri")))
	case methodGetPrompt:
		h.Set("Mcp-Name", headerValue(param[string](m, "name")))
	case "tasks/get", "tasks/update", "tasks/cancel":
		h.Set("Mcp-Name", headerValue(param[string](m, "taskId")))
	case methodCallTool:
		tool := param[string](m, "name")
		h.Set("Mcp-Name", headerValue(tool))
		for name, path := range b.params.of(tool) {
			if value, ok := primitiveAt(m.Params.Get("arguments"), path); ok {
				h.Set("Mcp-Param-"+name, headerValue(value))
			}
		}
	}
	return h
}

// headerValue follows 2026-07-28, Value Encoding.
func headerValue(text string) string {
	const prefix, suffix = "=?base64?", "?="
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) || strings.TrimSpace(text) != text ||
		strings.HasPrefix(text, prefix) && strings.HasSuffix(text, suffix) {
		return prefix + base64.StdEncoding.EncodeToString([]byte(text)) + suffix
	}
	return text
}

func primitiveAt(value json.RawMessage, path []string) (string, bool) {
	for _, name := range path {
		var members map[string]json.RawMessage
		if json.Unmarshal(value, &members) != nil {
			return "", false
		}
		value = members[name]
	}
	var decoded any
	_ = json.Unmarshal(value, &decoded) // what is absent stays nil
	switch v := decoded.(type) {
	case string:
		return v, true
	case bool:
		return strconv.FormatBool(v), true
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64), math.Abs(v) < 1<<53
	}
	return "", false
}

func (p *paramHeaders) of(tool string) map[string][]string {
	p.mu.RLock()
	defer p.mu.RUnlock()
	return p.byTool[tool]
}

func (p *paramHeaders) set(tool string, headers map[string][]string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(headers) == 0 {
		delete(p.byTool, tool)
		return
	}
	if p.byTool == nil || len(p.byTool) == maxAnnotated {
		p.byTool = map[string]map[string][]string{} // a call that needs one lists again
	}
	p.byTool[tool] = headers
}

type toolList struct {
	Tools      []json.RawMessage `json:"tools"`
	NextCursor string            `json:"nextCursor"`
}

// learnParams notes the annotations in an answer to tools/list, and returns it
// without the tools whose annotations are invalid (2026-07-28, Schema Extension).
func (b *bridge) learnParams(answer *message) *message {
	var list toolList
	if json.Unmarshal(answer.Result, &list) != nil {
		return answer
	}
	listed := len(list.Tools)
	valid := slices.DeleteFunc(list.Tools, func(raw json.RawMessage) bool {
		var tool struct {
			Name   string          `json:"name"`
			Schema json.RawMessage `json:"inputSchema"`
		}
		_ = json.Unmarshal(raw, &tool) // what else is wrong with a tool is for the host to judge
		headers := map[string][]string{}
		if bytes.Contains(tool.Schema, []byte(annotation)) {
			var schema any
			_ = json.Unmarshal(tool.Schema, &schema) // it is JSON
			err := findAnnotations(schema, nil, true, headers)
			if err == nil && len(headers) > 0 && annotationSize(tool.Name, headers) > maxAnnotationSize {
				err = fmt.Errorf("its %s annotations take more than %d KiB", annotation, maxAnnotationSize>>10)
			}
			if err != nil {
				b.logf("The tool %.64q is left out: %v.", tool.Name, err)
				return true
			}
		}
		b.params.set(tool.Name, headers)
		return false
	})
	if len(valid) == listed {
		return answer
	}
	result, err := jsonrpc.ParseObject(answer.Result)
	if err != nil {
		return errorResponse(answer.ID, jsonrpc.CodeInternal, "the server's list is unusable: "+err.Error())
	}
	return built(answer.With("result", result.With("tools", jsonrpc.Array(valid)).JSON()))
}

func annotationSize(tool string, headers map[string][]string) int {
	const perString = 32
	size := len(tool)
	for name, path := range headers {
		size += perString + len(name)
		for _, property := range path {
			size += perString + len(property)
		}
	}
	return size
}

// findAnnotations adds those of schema to headers. A schema is reachable if only
// "properties" lead to it, along path.
func findAnnotations(schema any, path []string, reachable bool, headers map[string][]string) (err error) {
	if list, ok := schema.([]any); ok {
		for _, item := range list {
			if err := findAnnotations(item, nil, false, headers); err != nil {
				return err
			}
		}
		return nil
	}
	keywords, _ := schema.(map[string]any)
	for keyword, value := range keywords {
		switch keyword {
		case annotation:
			err = addAnnotation(value, keywords["type"], path, reachable, headers)
		case "default", "const", "enum", "examples": // data, not schemas
		case "properties", "patternProperties", "dependentSchemas", "$defs", "definitions":
			members, _ := value.(map[string]any)
			for name, member := range members {
				if err := findAnnotations(member, append(slices.Clip(path), name), reachable && keyword == "properties", headers); err != nil {
					return err
				}
			}
		default:
			err = findAnnotations(value, nil, false, headers)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func addAnnotation(value, kind any, path []string, reachable bool, headers map[string][]string) error {
	name, _ := value.(string)
	name = http.CanonicalHeaderKey(name)
	if kinds, ok := kind.([]any); ok && len(kinds) == 2 && slices.Index(kinds, any("null")) >= 0 {
		kind = kinds[1-slices.Index(kinds, any("null"))]
	}
	switch {
	case !headerName.MatchString(name):
		return fmt.Errorf("its %s %.64q is no header's name", annotation, name)
	case !reachable || len(path) == 0:
		return fmt.Errorf("its %s %.64q is not on a plain property", annotation, name)
	case kind != "string" && kind != "integer" && kind != "boolean":
		return fmt.Errorf("its %s %.64q is not on a string, an integer or a boolean", annotation, name)
	case headers[name] != nil:
		return fmt.Errorf("it has the %s %.64q twice", annotation, name)
	}
	headers[name] = path
	return nil
}

// relearnParams lists the tools after the server has refused a call's headers,
// and reports whether the call would now have others (2026-07-28, Client Behavior).
func (b *bridge) relearnParams(ctx context.Context, c *call) bool {
	before := b.mirror(c.request, c.meta)
	type listParams struct {
		Meta   json.RawMessage `json:"_meta"`
		Cursor string          `json:"cursor,omitempty"`
	}
	p := listParams{Meta: c.request.Params.Get("_meta")}
	for range maxListPages {
		answer, err := b.ask(ctx, nil, withID(notification(methodListTools, p), jsonrpc.StringID(rand.Text())))
		if err != nil {
			break
		}
		var list toolList
		if json.Unmarshal(b.learnParams(answer).Result, &list) != nil || list.NextCursor == "" {
			break
		}
		p.Cursor = list.NextCursor
	}
	return !bytes.Equal(encode(before), encode(b.mirror(c.request, c.meta)))
}
