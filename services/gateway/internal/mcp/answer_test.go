package mcp

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/config"
)

// newServer exposes all but what begins with "hidden". upstream answers the gateway's own requests.
func newServer(t *testing.T, upstream func(*http.Request) *http.Response) *Server {
	box, err := secret.New(secret.Demo)
	if err != nil {
		t.Fatal(err)
	}
	rules := []config.MCPRule{{Pattern: "delete", ReadOnly: new(false), Route: config.Route{EachCall: true}}, {Pattern: "hidden*", Hide: true}, {Pattern: "*"}}
	return &Server{
		Exposure: NewExposure(&config.MCP{Tools: rules, Resources: rules, Prompts: rules}),
		Sessions: &Sessions{Box: box, Ledger: NewLedger(&resource.MemoryStore{})},
		Catalog:  NewCatalog("/mcp", func(r *http.Request, _ *resource.Caller) (*http.Response, error) { return upstream(r), nil }),
		Log:      slog.New(slog.DiscardHandler),
	}
}

var ann = &resource.Caller{Thumbprint: "key", UserKey: "ann"}

func (s *Server) answerTo(t *testing.T, body string, c *resource.Caller) *Answer {
	return &Answer{Server: s, Request: mustRead(t, post(body)), Session: &Session{}, Caller: c}
}

func response(status int, contentType string, body io.Reader) *http.Response {
	return &http.Response{StatusCode: status, Header: http.Header{"Content-Type": {contentType}}, Body: io.NopCloser(body), ContentLength: -1, Request: post("")}
}

// relay returns the body that the client gets, or the error that it gets instead.
func relay(a *Answer, resp *http.Response) string {
	if err := a.Relay(resp); err != nil {
		return err.Error()
	}
	body, _ := io.ReadAll(resp.Body)
	return string(body)
}

func result(value string) string { return `{"jsonrpc":"2.0","id":1,"result":` + value + `}` }

// inBothForms sends a message as JSON and as an event.
func inBothForms(message string) []*http.Response {
	return []*http.Response{
		response(200, "Application/JSON", strings.NewReader(message)),
		response(200, "Text/Event-Stream; charset=utf-8", strings.NewReader("data:"+message+"\r\r")),
	}
}

func TestResultsAreFilteredWhateverWasAsked(t *testing.T) {
	s := newServer(t, nil)
	for in, want := range map[string]string{
		`{ "content" : [1.0, "<"] }`: `{ "content" : [1.0, "<"] }`,
		`{"tools":[{"name":"hidden"},{"name":"a","Name":"hidden"},{"name":"a\n"},7,{"name":"a","_meta":{"aauth.dev/access-mode":"agent-token","k":1.0}}],"nextCursor":"c"}`: `{"tools":[{"name":"a","_meta":{"aauth.dev/access-mode":"auth-token","k":1.0}}],"nextCursor":"c"}`,
		`{"tools":[{"name":"delete","annotations":{"readOnlyHint":true}}]}`:                                                                                                 `{"tools":[{"name":"delete","annotations":{"readOnlyHint":false},"_meta":{"aauth.dev/access-mode":"per-call"}}]}`,
		`{"prompts":[{"name":"hidden"}],"ttlMs":1e9,"cacheScope":"public"}`:                                                                                                 `{"prompts":[],"ttlMs":60000,"cacheScope":"private"}`,
		`{"resources":[{"uri":"hidden"},{"uri":"a"}],"ttlMs":5}`:                                                                                                            `{"resources":[{"uri":"a"}],"ttlMs":5}`,
		`{"resourceTemplates":[{"uriTemplate":"hidden/{a}"}]}`:                                                                                                              `{"resourceTemplates":[]}`,
		`{"contents":[{"uri":"a"},{"uri":"hidden"}],"ttlMs":1e9}`:                                                                                                           `{"contents":[{"uri":"a"}],"ttlMs":1e9}`,
	} {
		for _, resp := range inBothForms(result(in)) {
			if got := relay(s.answerTo(t, rpc("ping", "{}"), ann), resp); !strings.Contains(got, result(want)) {
				t.Errorf("%s\n got %s\nwant %s", in, got, want)
			}
		}
	}
}

func TestAnAnswerThatCanBeReadInTwoWaysIsRefused(t *testing.T) {
	const list = `[{"name":"hidden-secret"}]`
	s, plain := newServer(t, nil), result(`{"tools":`+list+`}`)
	compressed := response(200, jsonType, strings.NewReader(plain))
	compressed.Header.Set("Content-Encoding", "gzip")
	responses := []*http.Response{
		compressed,
		response(200, "text/plain", strings.NewReader(plain)),
		response(200, jsonType+"; charset=utf-16", strings.NewReader(plain)),
		response(200, jsonType, strings.NewReader(strings.Replace(plain, `"id":1`, `"id":2`, 1))),
		response(101, "", strings.NewReader(plain)),
		response(307, jsonType, strings.NewReader(plain)),
		response(401, jsonType, strings.NewReader(plain)),
		response(500, jsonType, strings.NewReader(plain)),
		response(200, streamType, io.MultiReader(strings.NewReader("event: other\ndata: "+plain+"\n\n"), iotest.ErrReader(io.ErrUnexpectedEOF))),
	}
	for _, message := range []string{
		"[" + plain + "]", plain + plain, result(`{"Tools":` + list + `}`), result(`{"tools":` + list + `,"tools":[]}`), result(`{"tools":{"0":` + list + `}}`),
		`{"jsonrpc":"2.0","id":1,"result":{},"Result":{"tools":` + list + `}}`,
	} {
		responses = append(responses, inBothForms(message)...)
	}
	for i, resp := range responses {
		if got := relay(s.answerTo(t, rpc(methodListTools, "{}"), ann), resp); strings.Contains(got, "secret") || !strings.Contains(got, "the MCP server") {
			t.Errorf("response %d: got %s", i, got)
		}
	}
}

func TestOnlyKnownMethodsReachTheClient(t *testing.T) {
	var told []byte
	s := newServer(t, func(r *http.Request) *http.Response {
		told, _ = io.ReadAll(r.Body)
		return response(202, "", http.NoBody)
	})
	for message, passes := range map[string]bool{
		`"method":"notifications/progress"`:                                    true,
		`"method":"notifications/resources/updated","params":{"uri":"a"}`:      true,
		`"method":"elicitation/create","id":5`:                                 true,
		`"method":"notifications/resources/updated","params":{"uri":"hidden"}`: false,
		`"method":"notifications/other"`:                                       false,
		`"method":"other","id":6`:                                              false,
	} {
		events := `data: {"jsonrpc":"2.0",` + message + "}\n\ndata: " + result("{}") + "\n\n"
		got := relay(s.answerTo(t, rpc("ping", "{}"), ann), response(200, streamType, strings.NewReader(events)))
		if strings.Contains(got, message) != passes || !strings.Contains(got, result("{}")) {
			t.Errorf("%s: got %s", message, got)
		}
	}
	if !strings.Contains(string(told), `"id":6,"error":{"code":-32601`) {
		t.Errorf("the server was told %s", told)
	}
}

func TestOutcomesAndTasks(t *testing.T) {
	s := newServer(t, nil)
	for message, want := range map[string]Outcome{
		result(`{"content":[]}`):                      OutcomeOK,
		result(`{"isError":true}`):                    OutcomeToolError,
		result(`{"resultType":"input_required"}`):     OutcomeInputRequired,
		result(`{"task":{"taskId":"t1"}}`):            OutcomeTask,
		result(`{"resultType":"task","taskId":"t2"}`): OutcomeTask,
		`{"jsonrpc":"2.0","id":1,"error":{"code":1}}`: OutcomeError,
	} {
		for _, resp := range inBothForms(message) {
			a := s.answerTo(t, rpc(methodCallTool, `{"name":"slow"}`), ann)
			if got := relay(a, resp); a.Outcome != want || !strings.Contains(got, message) {
				t.Errorf("%s: got %s, %s", message, a.Outcome, got)
			}
		}
	}
	for c, want := range map[*resource.Caller]string{
		ann: `{"taskId":"t1"},{"taskId":"t2"}`, {Thumbprint: "key", UserKey: "bob"}: "", {Thumbprint: "other", UserKey: "ann"}: "", nil: "",
	} {
		list := strings.NewReader(result(`{"tasks":[{"taskId":"t1"},{"taskId":"t2"},{"taskId":"t3"}]}`))
		if got := relay(s.answerTo(t, rpc("tasks/list", "{}"), c), response(200, jsonType, list)); got != result(`{"tasks":[`+want+`]}`) {
			t.Errorf("%+v got %s", c, got)
		}
	}
}

func TestTenTimesTheLargestAnswerIsNotRead(t *testing.T) {
	s := newServer(t, nil)
	for method, limit := range map[string]int{"ping": MaxAnswerSize, methodListTools: MaxToolListSize} {
		for contentType, start := range map[string]string{jsonType: "", streamType: "data:"} {
			body := &padding{10 * limit}
			got := relay(s.answerTo(t, rpc(method, "{}"), ann), response(200, contentType, io.MultiReader(strings.NewReader(start), body)))
			if !strings.Contains(got, "too large") || body.left < 8*limit {
				t.Errorf("%s as %s: got %.100s with %d bytes unread", method, contentType, got, body.left)
			}
		}
	}
	tools := strings.NewReader(result(`{"tools":[` + toolItems(0, MaxTools+1) + `]}`))
	if got := relay(s.answerTo(t, rpc(methodListTools, "{}"), ann), response(200, jsonType, tools)); !strings.Contains(got, "more than 2000 tools") {
		t.Errorf("got %.100s", got)
	}
}

func toolItems(first, n int) string {
	var items []string
	for i := range n {
		items = append(items, fmt.Sprintf(`{"name":"t%d"}`, first+i))
	}
	return strings.Join(items, ",")
}
