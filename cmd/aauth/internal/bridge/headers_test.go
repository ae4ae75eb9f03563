package bridge

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

const annotatedTool = `{"name":"sql","inputSchema":{"default":{"x-mcp-header":""},"properties":{
	"region":{"type":"string","x-mcp-header":"Region"}, "none":{"type":["string","null"],"x-mcp-header":"None"},
	"x-mcp-header":{"type":"boolean","x-mcp-header":"Dry"}, "page":{"properties":{"n":{"type":"integer","x-mcp-header":"N"}}}}}}`

func TestHeadersMirrorTheBody(t *testing.T) {
	w := start(t)
	tools := []string{annotatedTool}
	for _, schema := range []string{
		`"a":{"type":"string","x-mcp-header":""}`,
		`"a":{"type":"string","x-mcp-header":"A\r\nB: c"}`,
		`"a":{"type":"number","x-mcp-header":"A"}`,
		`"a":{"type":"string","x-mcp-header":"A"},"b":{"type":"string","x-mcp-header":"a"}`,
		`"a":{"items":{"properties":{"b":{"type":"string","x-mcp-header":"A"}}}}`,
		`"a":{"anyOf":[{"type":"string","x-mcp-header":"A"}]}`,
	} {
		tools = append(tools, fmt.Sprintf(`{"name":"invalid","inputSchema":{"properties":{%s}}}`, schema))
	}
	w.say(`"id":1,"method":"tools/list","params":{` + plainMeta + `}`)
	w.expect().result(`{"ttlMs":5,"tools":[` + strings.Join(tools, ",") + `]}`)
	expect.Equal(t, "invalid tools are listed", strings.Contains(string(w.hear(`"sql"`, `"ttlMs":5`).Raw), "invalid"), false)

	w.say(callTool(2, `"name":"sql","arguments":{"region":"line1\nline2","none":null,"x-mcp-header":false,"page":{"n":42.0}},`+plainMeta))
	h := w.expect().Header
	for name, value := range map[string]string{
		headerVersion: "2026-07-28", "Mcp-Method": "tools/call", "Mcp-Name": "sql",
		"Mcp-Param-Region": "=?base64?bGluZTEKbGluZTI=?=", "Mcp-Param-Dry": "false", "Mcp-Param-N": "42",
	} {
		expect.Equal(t, name, h.Get(name), value)
	}
	expect.Equal(t, "headers for null", len(h.Values("Mcp-Param-None")), 0)

	w.say(`"id":3,"method":"resources/read","params":{"uri":"=?base64?literal?=",` + plainMeta + `}`)
	expect.Equal(t, "a name that looks encoded", w.expect().Header.Get("Mcp-Name"), "=?base64?PT9iYXNlNjQ/bGl0ZXJhbD89?=")
}

func TestHeaderMismatchListsTheTools(t *testing.T) {
	w := start(t)
	mismatch := rpc(`"id":1,"error":{"code":-32020,"message":"mismatch"}`)
	call := callTool(1, `"name":"sql","arguments":{"region":"eu"},`+plainMeta)
	w.say(call)
	w.expect().respond(http.StatusBadRequest, mismatch)
	w.expect("tools/list", "2026-07-28").result(`{"tools":[],"nextCursor":"more"}`)
	w.expect(`"cursor":"more"`).result(`{"tools":[` + annotatedTool + `]}`)
	r := w.expect("tools/call")
	expect.Equal(t, "the header", r.Header.Get("Mcp-Param-Region"), "eu")
	r.result(`{}`)
	w.hear(`"id":1,"result"`)

	// With nothing new learnt, the server's error stands.
	w.say(call)
	w.expect().respond(http.StatusBadRequest, mismatch)
	w.expect("tools/list").result(`{"tools":[` + annotatedTool + `]}`)
	w.hear("-32020")
	w.finish()
}

func TestAnnotationsCostLittle(t *testing.T) {
	w := start(t)
	long := strings.Repeat("x", 1<<16)
	const property = `{"type":"string","x-mcp-header":"A"}`
	for _, tool := range []string{
		`"name":"` + long + `","inputSchema":{"properties":{"a":` + property + `}}`,
		`"name":"a","inputSchema":{"properties":{"` + long + `":` + property + `}}`,
		`"name":"a","inputSchema":{"properties":{"a":{"type":"string","x-mcp-header":"` + long + `"}}}`,
		`"name":"a","inputSchema":{"anyOf":[` + strings.Repeat(property+",", 1000) + `{}]}`,
	} {
		w.say(`"id":1,"method":"tools/list","params":{` + plainMeta + `}`)
		w.expect().result(`{"tools":[{` + tool + `}]}`)
		if m := w.hear(); !strings.Contains(string(m.Raw), `"tools":[]`) {
			t.Errorf("%.60s is kept", tool)
		} else if line := <-w.logged; len(line) > 500 {
			t.Errorf("%.60s got a log of %d bytes", tool, len(line))
		}
	}
}
