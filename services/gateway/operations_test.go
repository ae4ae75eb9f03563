package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
)

const operationsFile = `
resources:
  - issuer: $ONE
    person_servers: [$PS]
    upstream: {url: $UPSTREAM}
    routes: &routes
      - {match: /open/, public: true}
      - {match: GET /notes, operation: listNotes}
      - {match: POST /notes, operation: addNote}
      - {match: "/notes/{id}/{part...}", approve: each-call}
  - issuer: $TWO
    person_servers: [$PS]
    access_server: $AS
    upstream: {url: $UPSTREAM, h2c: true}
    routes: *routes
`

func TestOperations(t *testing.T) {
	t.Parallel()
	b := newBench(t, operationsFile, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		switch r.URL.Path {
		case "/notes/1/drop":
			panic(http.ErrAbortHandler)
		case "/notes/1/move":
			http.Redirect(w, r, "/open/moved", http.StatusTemporaryRedirect)
		default:
			_, _ = w.Write(body)
		}
	})
	a := b.agent(aauth.Draft11, aauthtest.Person{})
	// call also returns what the upstream got meanwhile.
	call := func(method, url, body string, header ...string) (got answer, last *http.Request, calls int) {
		t.Helper()
		_, before := b.lastSeen()
		req := b.request(method, url, body)
		for i := 0; i < len(header); i += 2 {
			req.Header[header[i]] = []string{header[i+1]}
		}
		got = exchange(t, a, req)
		last, after := b.lastSeen()
		return got, last, after - before
	}

	for _, resource := range []aauth.ServerID{b.one, b.two} {
		asked := len(b.world.Proposals())
		if got, _, calls := call("GET", resource.URL("/notes"), ""); got.status != 200 || calls != 1 || len(b.world.Proposals()) != asked {
			t.Fatalf("a granted call: %+v after %d calls", got, calls)
		}
		got, seen, calls := call("PUT", resource.String()+"/notes/a%20b/x/y?v=1", `{"a":1}`, "Content-Type", "application/json", "If-Match", `"1"`,
			"X-Tenant", "other", "Mcp-Name", "x", "Content-Range", "bytes 0-6/99", "Connection", "If-Match")
		if got.body != `{"a":1}` || calls != 1 || seen.RequestURI != "/notes/a%20b/x/y?v=1" || seen.Header.Get("X-AAuth-User") == "" {
			t.Fatalf("an approved call: %+v after %d calls", got, calls)
		}
		if h := seen.Header; h.Get("If-Match") == "" || h.Get("Content-Type") != "application/json" || h.Get("X-Tenant")+h.Get("Mcp-Name")+h.Get("Content-Range") != "" {
			t.Errorf("an approved call had the headers %v", h)
		}
		proposal := b.world.Proposals()[asked]
		if got := strings.TrimSpace(string(proposal.Call.Arguments)); got != `{"path":{"id":"a b","part":"x/y"},"query":{"v":"1"},"body":{"a":1}}` {
			t.Errorf("the person saw %s", got)
		}
		if log := b.command("audit", "list"); !strings.Contains(log, "call.approved") || !strings.Contains(log, proposal.Ref.S256) || !strings.Contains(log, "any_notes_id_part") {
			t.Errorf("the audit record has\n%s", log)
		}

		// The granted call leaves an idle connection, on which a Transport would repeat this one.
		call("GET", resource.URL("/notes"), "")
		if got, _, calls := call("GET", resource.URL("/notes/1/drop"), ""); got.status != 502 || !strings.Contains(got.body, "may or may not") || calls != 1 {
			t.Errorf("a call with no answer: %+v after %d calls", got, calls)
		}
		if got, _, calls := call("DELETE", resource.URL("/notes/1/move"), ""); got.status != 307 || calls != 1 {
			t.Errorf("a redirect: %+v after %d calls", got, calls)
		}
	}

	const form = "application/x-www-form-urlencoded"
	for _, c := range []struct {
		target, body string
		header       []string
		status       int
	}{
		{"/notes", "a=1", []string{"Content-Type", form}, 200},
		{"/notes?_method=DELETE", "", nil, 400},
		{"/open/a?_method=DELETE", "", nil, 400},
		{"/notes", "_method=DELETE", []string{"Content-Type", form}, 400},
		{"/notes/1/a", `{"_method":"DELETE"}`, []string{"Content-Type", "application/json"}, 400},
		{"/notes", "a", []string{"Content-Encoding", "gzip"}, 415},
	} {
		if got, _, calls := call("POST", b.one.String()+c.target, c.body, c.header...); got.status != c.status || calls > 0 && c.status != 200 {
			t.Errorf("%s %s: %+v after %d calls", c.target, c.body, got, calls)
		}
	}
	large := strings.Repeat("a", 2<<20)
	if got, _, _ := call("POST", b.one.URL("/notes"), large, "Content-Type", form); got.body != large {
		t.Errorf("a streamed form: %d, with %d bytes", got.status, len(got.body))
	}
	if got, _, _ := call("POST", b.one.URL("/notes"), large+"&_method=DELETE", "Content-Type", form); got.status != 400 {
		t.Errorf("a streamed form with _method: %d", got.status)
	}
	req := b.request("POST", b.one.URL("/open/a"), "_method=DELETE")
	req.Header["Connection"], req.Header["Content_Type"] = []string{"Content-Type"}, []string{form}
	b.send(req)
	if seen, _ := b.lastSeen(); seen.Header.Get("Content-Type") != "text/plain" || len(seen.Header.Values("Content_Type")) > 0 {
		t.Errorf("the body's type was changed: %v", seen.Header)
	}

	_, before := b.lastSeen()
	b.world.ScriptCalls(aauthtest.Deny)
	if _, err := a.RoundTrip(b.request("DELETE", b.one.URL("/notes/1/a"), "")); !errors.Is(err, aauth.ErrDenied) {
		t.Errorf("a denied call: %v", err)
	}
	if got := exchange(t, b.agent(aauth.Draft01, aauthtest.Person{}), b.request("GET", b.one.URL("/notes"), "")); got.status != 403 || !strings.Contains(got.body, "draft") {
		t.Errorf("draft 01: %+v", got)
	}
	a = b.agent(aauth.Draft11, aauthtest.Person{Name: "impatient"}, func(cfg *agent.Config) { cfg.RetryFor = -1 })
	db := pgtest.Connect(t, b.database)
	_, err := db.Exec(t.Context(), `ALTER TABLE audit_records ADD CONSTRAINT broken CHECK (false) NOT VALID`)
	expect.NoError(t, err)
	if got, _, _ := call("DELETE", b.one.URL("/notes/1/a"), ""); got.status < 500 {
		t.Errorf("a call that cannot be audited: %+v", got)
	}
	if _, after := b.lastSeen(); after != before {
		t.Errorf("%d refused calls reached the upstream", after-before)
	}
	_, err = db.Exec(t.Context(), `ALTER TABLE audit_records DROP CONSTRAINT broken`)
	expect.NoError(t, err)

	b.upstream.Close()
	if got, _, _ := call("DELETE", b.one.URL("/notes/1/a"), ""); got.status != 503 || !strings.Contains(got.body, "was not sent; the call still waits") {
		t.Errorf("with the upstream down: %+v", got)
	}
}

// withholding sends the head of a PUT, and never its body.
type withholding struct {
	*bench
	next http.RoundTripper
}

func (w withholding) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Method != http.MethodPut {
		return w.next.RoundTrip(req)
	}
	withheld, sender := io.Pipe()
	context.AfterFunc(req.Context(), func() { sender.Close() })
	req = req.Clone(req.Context())
	req.Body, req.GetBody = withheld, nil
	return w.direct.RoundTrip(req)
}

func TestTenTimesADocumentIsRefusedUnread(t *testing.T) {
	t.Parallel()
	b := newBench(t, operationsFile, nil)
	cfg := b.world.Agent(aauthtest.Person{})
	var err error
	cfg.Discovery, err = discovery.New(discovery.Config{Development: true, WrapTransport: func(next http.RoundTripper) http.RoundTripper {
		return withholding{b, next}
	}})
	expect.NoError(t, err)
	a, err := agent.New(cfg)
	expect.NoError(t, err)
	got := exchange(t, a, b.request("PUT", b.one.URL("/notes/1/a"), strings.Repeat("a", 10*r3.MaxDocumentSize)))
	wantAnswer(t, "a body that has yet to come", got, http.StatusRequestEntityTooLarge, "too large to show")
}

func TestAnOpenAPIFileIsPublishedAndWatched(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "api.yaml")
	describe := func(mode string) {
		expect.NoError(t, os.WriteFile(path+".new", fmt.Appendf(nil, `openapi: 3.1.0
servers: [{url: /v1}]
paths:
  /notes/{note-id}:
    get: {operationId: readNote, x-aauth-access-mode: %s}
    put: {operationId: hidden}
    post: {}
`, mode), 0o600))
		expect.NoError(t, os.Rename(path+".new", path))
	}
	describe("auth-token")
	var calls atomic.Int32
	b := newBench(t, `
resources:
  - issuer: $ONE
    person_servers: [$PS]
    upstream: {url: $UPSTREAM}
    openapi: `+path+`
    operations: {readNote: {}}
`, func(http.ResponseWriter, *http.Request) { calls.Add(1) })
	get := func(path string) string { return b.send(b.request("GET", b.one.URL(path), "")).body }
	if got := get("/.well-known/aauth-resource.json"); !strings.Contains(got, b.one.URL("/.aauth/openapi.json")) {
		t.Errorf("the metadata is %s", got)
	}
	want := `"paths":{"/v1/notes/{note-id}":{"get":{"operationId":"readNote","x-aauth-access-mode":"auth-token"}}}`
	if got := get("/.aauth/openapi.json"); !strings.Contains(got, want) {
		t.Errorf("the discovery document is %s", got)
	}
	report := strings.Join(strings.Fields(b.command("check", "--config="+b.file)), " ")
	for _, want := range []string{`readNote "GET /v1/notes/{note_id}" granted, read-only`, `hidden "PUT /notes/{note-id}" hidden`, "it has no operationId"} {
		if !strings.Contains(report, want) {
			t.Errorf("no %s in %s", want, report)
		}
	}

	a := b.agent(aauth.Draft11, aauthtest.Person{})
	for method, want := range map[string]int{"GET": 200, "PUT": 404, "POST": 404} {
		if got := exchange(t, a, b.request(method, b.one.URL("/v1/notes/1"), "")); got.status != want {
			t.Errorf("%s: %+v", method, got)
		}
	}
	// The token in hand grants the operation, and is no longer enough.
	describe("per-call")
	pgtest.Eventually(t, "the description is read again", func() bool { return strings.Contains(get("/.aauth/openapi.json"), "per-call") })
	if got := exchange(t, a, b.request("GET", b.one.URL("/v1/notes/1"), "")); got.status != 200 || len(b.world.Proposals()) != 1 || calls.Load() != 2 {
		t.Errorf("got %+v after %d proposals and %d calls", got, len(b.world.Proposals()), calls.Load())
	}
}
