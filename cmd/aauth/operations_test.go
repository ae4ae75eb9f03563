package main

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// serveOperations is a resource whose POST needs approval of each call.
func serveOperations(cfg resource.Config) (http.Handler, error) {
	list, send := aauth.OperationID("list"), aauth.OperationID("send")
	cfg.APIs = []resource.API{{
		Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Operations: []r3.Definition{{Operation: list}, {Operation: send, EachCall: true}},
	}}
	rs, mux := expect.Must(resource.New(cfg)), http.NewServeMux()
	queue := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := expect.Must(io.ReadAll(r.Body))
		w.Header().Set("Location", "/jobs/1")
		w.WriteHeader(http.StatusAccepted)
		fmt.Fprintf(w, `{"status":"pending","body":%q}`, body)
	})
	mux.Handle("GET /", rs.Require(resource.Operation(list))(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "listed") })))
	mux.Handle("POST /", rs.Require(resource.Operation(send))(queue))
	return rs.Handler(mux), nil
}

func TestEachCallRoutes(t *testing.T) {
	p := newProxied(t)
	p.origin = p.world.Serve(serveOperations).String()
	p.start("")
	cli := func(args ...string) (string, int) {
		var out strings.Builder
		status := run(t.Context(), args, strings.NewReader(""), &out, p)
		return out.String(), status
	}

	const queued = `{"status":"pending","body":"hello"}`
	for _, body := range []io.Reader{strings.NewReader("hello"), io.MultiReader(strings.NewReader("hello"))} { // the second goes in chunks
		if status, _, got := p.do("POST", p.base+"/", body); status != http.StatusAccepted || got != queued {
			t.Errorf("through the proxy: got %d %s", status, got)
		}
	}
	if got, _ := cli("fetch", "--no-browser", "-d", "hello", p.origin, p.origin); got != queued+queued {
		t.Errorf("fetch: got %s\n%s", got, p.said())
	}
	if n := len(p.world.Proposals()); n != 4 {
		t.Errorf("four equal calls made %d proposals", n)
	}
	p.world.ScriptCalls(aauthtest.Deny)
	if status, _, got := p.do("POST", p.base+"/", strings.NewReader("hello")); status != http.StatusForbidden || !strings.Contains(got, "denied") {
		t.Errorf("a denied call: got %d %s", status, got)
	}

	if got, _ := cli("fetch", "--no-browser", "--operation", "list", p.origin); got != "listed" {
		t.Errorf("fetch --operation: got %s\n%s", got, p.said())
	}
	raw, _ := cli("token", "auth", "--no-browser", "--operation", "list send", p.origin)
	if got, _ := cli("token", "decode", raw); !strings.Contains(got, "r3_per_call") || !strings.Contains(got, `"list"`) {
		t.Errorf("token auth --operation: got %s\n%s", got, p.said())
	}
	for why, args := range map[string][]string{
		"say what to ask for":    {"token", "auth", p.origin},
		"can't be used together": {"fetch", "--operation", "list", "--tool", "list", p.origin},
		"vocabulary":             {"fetch", "--tool", "list", p.origin},
	} {
		before := len(p.said())
		if _, status := cli(args...); status == 0 || !strings.Contains(p.said()[before:], why) {
			t.Errorf("%v: status %d, and %s", args, status, p.said()[before:])
		}
	}
}
