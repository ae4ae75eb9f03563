package mcp

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
)

func rpc(method, params string) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":1,"method":%q,"params":%s}`, method, params)
}

// post returns a request with headers given as pairs of a name and a value.
func post(body string, headers ...string) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "/mcp", strings.NewReader(body))
	for pair := range slices.Chunk(headers, 2) {
		r.Header.Add(pair[0], pair[1])
	}
	if r.Header.Get("Content-Type") == "" {
		r.Header.Set("Content-Type", jsonType)
	}
	return r
}

func mustRead(t *testing.T, r *http.Request) *Request {
	t.Helper()
	q, refused := Read(r)
	if refused != nil {
		t.Fatal(refused)
	}
	return q
}

func TestReadSaysWhatIsAskedFor(t *testing.T) {
	for body, want := range map[string]string{
		rpc("tools/call", `{"name":"\u0061"}`):                                     "a{}  [] []",
		rpc("tools/call", `{"name":"a","arguments":{"x": 1}}`):                     `a{"x": 1}  [] []`,
		rpc("prompts/get", `{"name":"p"}`):                                         " p [] []",
		rpc("resources/unsubscribe", `{"uri":"u"}`):                                "  [u] []",
		rpc("completion/complete", `{"ref":{"type":"ref/resource","uri":"u{x}"}}`): "  [u{x}] []",
		rpc("tasks/result", `{"taskId":"t"}`):                                      "  [] [t]",
		rpc("subscriptions/listen", `{"notifications":{"toolsListChanged":true,"resourceSubscriptions":["u","v"],"taskIds":["t"]}}`): "  [u v] [t]",
		`{"jsonrpc":"2.0","id":1,"result":{}}`: "  [] []",
	} {
		q := mustRead(t, post(body, "Content-Type", "Application/JSON; Charset=UTF-8"))
		if got := fmt.Sprintf("%s%s %s %v %v", q.Tool, q.Arguments, q.Prompt, q.URIs, q.Tasks); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
	mustRead(t, post(rpc("prompts/get", `{"name":"süd"}`), revisionHeader, statelessRevision, methodHeader, "prompts/get", nameHeader, "=?base64?c8O8ZA==?="))
}

func TestReadRefuses(t *testing.T) {
	call, ping := rpc("tools/call", `{"name":"a"}`), rpc("ping", "{}")
	var members strings.Builder
	for i := range 4096 {
		fmt.Fprintf(&members, `"m%d":0,`, i)
	}
	for _, c := range []struct {
		r      *http.Request
		status int
		why    string
	}{
		{httptest.NewRequest(http.MethodPut, "/mcp", strings.NewReader(call)), 405, "takes POST"},
		{httptest.NewRequest(http.MethodGet, "/mcp", strings.NewReader(call)), 400, "only a POST"},
		{httptest.NewRequest(http.MethodGet, "/mcp?sessionId=1", nil), 400, "no query"},
		{post(ping, "Content-Type", "text/plain"), 415, "application/json"},
		{post(ping, "Content-Type", "application/json; charset=utf-7"), 415, "UTF-8"},
		{post(ping, "Content-Type", jsonType, "Content-Type", "text/plain"), 415, "application/json"},
		{post(ping, "Content-Encoding", "br"), 415, "compressed"},
		{post(ping, sessionHeader, "a", sessionHeader, "b"), 400, "repeated"},
		{post(ping, methodHeader, "tools/call"), 400, "Mcp-Method"},
		{post(ping, revisionHeader, statelessRevision), 400, "Mcp-Method"},
		{post(call, nameHeader, "b"), 400, "Mcp-Name"},
		{post(call, nameHeader, "=?base64?YQ?="), 400, "Mcp-Name"},
		{post(call, revisionHeader, statelessRevision, methodHeader, "tools/call"), 400, "Mcp-Name"},
		{post(rpc("ping", `{"_meta":{"`+revisionKey+`":"2026-07-28"}}`), revisionHeader, sessionRevision), 400, "MCP-Protocol-Version"},
		{post(rpc("tools/run", "{}")), 200, "does not relay"},
		{post(rpc("tools/run", "{}"), revisionHeader, statelessRevision, methodHeader, "tools/run"), 404, "does not relay"},
		{post(rpc("resources/subscribe", "{}"), revisionHeader, statelessRevision, methodHeader, "resources/subscribe"), 404, "subscriptions/listen"},
		{post(rpc("resources/unsubscribe", `{"uri":"u"}`), revisionHeader, statelessRevision, methodHeader, "resources/unsubscribe"), 404, "subscriptions/listen"},
		{post(rpc("notifications/cancelled", "{}")), 200, "does not relay"},
		{post(rpc("tools/call", `{"name":"a","Arguments":{}}`)), 400, "spelled"},
		{post(rpc("tools/call", `{"name":["a"]}`)), 200, "must be a string"},
		{post(rpc("tools/call", `{"name":"a","arguments":"{}"}`)), 200, "must be an object"},
		{post(rpc("completion/complete", `{"ref":{"type":"ref/prompt","name":"p","uri":"u"}}`)), 200, "ref must"},
		{post(rpc("completion/complete", `{"ref":{"type":"ref/prompt","name":"p","URI":"u"}}`)), 200, "spelled"},
		{post(rpc("subscriptions/listen", `{"notifications":{"ResourceSubscriptions":["u"]}}`)), 200, "does not relay"},
		{post(rpc("subscriptions/listen", `{"notifications":{"resourceSubscriptions":"u"}}`)), 200, "must be a list"},
		{post(rpc("subscriptions/listen", `{"notifications":{"taskIds":["`+strings.Repeat("t", maxSubscriptionBytes)+`"]}}`)), 200, "bytes"},
		{post(rpc("ping", "{"+members.String()+`"z":0}`)), 400, "more than 4096 members"},
	} {
		q, refused := Read(c.r)
		if refused == nil || refused.Status != c.status || !strings.Contains(refused.Error(), c.why) {
			t.Errorf("%.200s %v: got %+v, want %d %q", q.Raw, c.r.Header, refused, c.status, c.why)
		}
	}
}

// padding is as many spaces as are left.
type padding struct{ left int }

func (p *padding) Read(b []byte) (int, error) {
	n := min(len(b), p.left)
	if p.left -= n; n == 0 {
		return 0, io.EOF
	}
	for i := range n {
		b[i] = ' '
	}
	return n, nil
}

func TestTenTimesTheLargestRequestIsNotRead(t *testing.T) {
	for length, unread := range map[int64]int{10 * MaxRequestSize: 10 * MaxRequestSize, -1: 9*MaxRequestSize - 1} {
		body, r := &padding{10 * MaxRequestSize}, post("")
		r.Body, r.ContentLength = io.NopCloser(body), length
		if _, refused := Read(r); refused == nil || refused.Status != http.StatusRequestEntityTooLarge || body.left != unread {
			t.Errorf("length %d: got %v with %d bytes unread", length, refused, body.left)
		}
	}
}

func TestParamHeadersMustAgreeWithTheArguments(t *testing.T) {
	tool := readTool([]byte(`{"name":"a","inputSchema":{"properties":{"n":{"x-mcp-header":"N"},"o":{"properties":{"s":{"x-mcp-header":"the-s"}}}}}}`))
	for _, c := range []struct {
		arguments, name, value string
		agrees                 bool
	}{
		{`{"n":42.0}`, "N", "42", true},
		{`{"n":true}`, "N", "true", true},
		{`{"o":{"s":" a"}}`, "The-S", "=?base64?IGE=?=", true},
		{`{"n":42}`, "N", "43", false},
		{`{"n":42}`, "N", "0x1.5p5", false},
		{`{"n":null}`, "N", "null", false},
		{`{}`, "N", "", false},
		{`{"n":1,"N":2}`, "N", "1", false},
		{`{"o":{"s":"ü"}}`, "The-S", "ü", false},
	} {
		r := post(rpc("tools/call", `{"name":"a","arguments":`+c.arguments+`}`), paramPrefix+c.name, c.value)
		if undeclared, refused := mustRead(t, r).CheckParams(r.Header, &tool); undeclared || (refused == nil) != c.agrees {
			t.Errorf("%+v: got %v, %v", c, undeclared, refused)
		}
	}
}
