package bridge

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const patience = 30 * time.Second

// A world is a bridge between a host and a server that the test plays, one step at a time.
type world struct {
	t      *testing.T
	server *httptest.Server
	agent  *scriptedAgent
	in     *io.PipeWriter
	stop   context.CancelFunc
	ended  chan struct{}

	heard    chan *message // by the host
	requests chan *request // that reached the server
	opened   chan string   // in the browser
	logged   chan string
	hosts    chan string // given to Connect
}

func start(t *testing.T, changes ...func(*Config)) *world {
	t.Parallel()
	w := &world{
		t: t, ended: make(chan struct{}), heard: make(chan *message, 4096), requests: make(chan *request, 4096),
		opened: make(chan string, 256), logged: make(chan string, 4096), hosts: make(chan string, 16),
	}
	w.server = httptest.NewServer(http.HandlerFunc(w.serveHTTP))
	w.agent = &scriptedAgent{next: w.server.Client().Transport, asked: make(chan *decision, 256), withdrawn: make(chan string, 256)}
	cfg := Config{
		URL: w.server.URL, Wait: patience, RetryFor: patience, Explain: error.Error,
		Connect:     func(_ context.Context, host string) (Agent, error) { w.hosts <- host; return w.agent, nil },
		OpenBrowser: func(link string) bool { w.opened <- link; return true },
		Log:         func(line string) { w.logged <- line },
	}
	for _, change := range changes {
		change(&cfg)
	}
	in, toBridge := io.Pipe()
	fromBridge, out := io.Pipe()
	ctx, stop := context.WithCancel(context.Background())
	w.in, w.stop = toBridge, stop
	go func() {
		defer out.Close()
		if err := Run(ctx, cfg, in, out); err != nil {
			t.Error(err)
		}
	}()
	go func() {
		defer close(w.ended)
		lines := bufio.NewScanner(fromBridge)
		for lines.Buffer(nil, 2*maxMessage); lines.Scan(); {
			if m, err := jsonrpc.Parse([]byte(lines.Text())); err != nil {
				t.Errorf("standard output has %.200q: %v", lines.Text(), err)
			} else {
				w.heard <- m
			}
		}
	}()
	t.Cleanup(func() {
		stop()
		receive(t, w.ended, "the bridge's end")
		toBridge.Close()
		w.server.CloseClientConnections()
		w.server.Close()
	})
	return w
}

func receive[T any](t *testing.T, from <-chan T, what string) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(patience):
		t.Fatalf("waited in vain for %s", what)
		panic("unreachable")
	}
}

// rpc completes a message's members.
func rpc(members string) string { return `{"jsonrpc":"2.0",` + members + `}` }

func callTool(id int, params string) string {
	return fmt.Sprintf(`"id":%d,"method":"tools/call","params":{%s}`, id, params)
}

const (
	takesLinks = `{"elicitation":{"url":{}}}`
	// stateless is the _meta of a host of 2026-07-28, without its capabilities.
	stateless = `"io.modelcontextprotocol/protocolVersion":"2026-07-28","io.modelcontextprotocol/clientInfo":{"name":"Modern"}`
	plainMeta = `"_meta":{` + stateless + `}`
	linksMeta = `"_meta":{` + stateless + `,"io.modelcontextprotocol/clientCapabilities":` + takesLinks + `}`
)

func (w *world) say(members string) { w.write(rpc(members) + "\n") }

func (w *world) write(text string) {
	if _, err := io.WriteString(w.in, text); err != nil {
		w.t.Error(err)
	}
}

// hear returns the host's next message, which must have these parts.
func (w *world) hear(parts ...string) *message {
	w.t.Helper()
	m := receive(w.t, w.heard, "a message to the host")
	expect.Text(w.t, string(m.Raw), parts...)
	return m
}

// hearAnswer is hear, after any progress.
func (w *world) hearAnswer(parts ...string) {
	w.t.Helper()
	m := w.hear()
	for m.Method == methodProgress {
		m = w.hear()
	}
	expect.Text(w.t, string(m.Raw), parts...)
}

// finish ends the host's input, and checks that nothing more was said or sent.
func (w *world) finish() {
	w.t.Helper()
	w.in.Close()
	receive(w.t, w.ended, "the bridge's end")
	for len(w.heard) > 0 {
		w.t.Errorf("the host also heard %.300s", (<-w.heard).Raw)
	}
	for len(w.requests) > 0 {
		if r := <-w.requests; r.Method == http.MethodPost {
			w.t.Errorf("the server also got %.300s", r.body)
		}
	}
}

// A request is one that the server holds until the test answers it.
type request struct {
	*http.Request
	body string
	w    http.ResponseWriter
	done chan struct{}
	// closed is closed if the bridge hangs up first.
	closed chan struct{}
	mu     sync.Mutex
}

func (w *world) serveHTTP(rw http.ResponseWriter, hr *http.Request) {
	body, _ := io.ReadAll(hr.Body)
	r := &request{Request: hr, body: string(body), w: rw, done: make(chan struct{}), closed: make(chan struct{})}
	if w.requests <- r; hr.Method == http.MethodDelete {
		return
	}
	select {
	case <-r.done:
	case <-hr.Context().Done():
		r.mu.Lock()
		defer r.mu.Unlock()
		r.w = httptest.NewRecorder()
		close(r.closed)
	}
}

// expect returns the server's next request, whose method and body must have these parts.
func (w *world) expect(parts ...string) *request {
	w.t.Helper()
	r := receive(w.t, w.requests, "a request to the server")
	expect.Text(w.t, r.Method+" "+r.body, parts...)
	return r
}

func (r *request) respond(status int, body string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.w.Header().Set("Content-Type", "application/json")
	r.w.WriteHeader(status)
	fmt.Fprint(r.w, body)
	close(r.done)
}

func (r *request) id() jsonrpc.ID { return built([]byte(r.body)).ID }

func (r *request) result(result string) {
	r.respond(http.StatusOK, string(jsonrpc.Reply(r.id(), json.RawMessage(result))))
}

func (r *request) accept() { r.respond(http.StatusAccepted, "") }

func (r *request) stream(text string) *request {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.w.Header().Set("Content-Type", typeEvents)
	fmt.Fprint(r.w, text)
	_ = http.NewResponseController(r.w).Flush()
	return r
}

func (r *request) event(members string) *request { return r.stream("data: " + rpc(members) + "\n\n") }

func (r *request) end() { close(r.done) }

// shakeHands makes the session "s1", and returns the server's end of its GET stream.
func (w *world) shakeHands(capabilities string) *request {
	w.t.Helper()
	w.say(`"id":0,"method":"initialize","params":{"protocolVersion":"2025-11-25","clientInfo":{"name":"Old"},"capabilities":` + capabilities + `}`)
	w.say(`"method":"notifications/initialized"`)
	w.welcome("s1")
	w.hear(`"id":0`, "protocolVersion")
	return w.expect("GET").stream(":\n")
}

// welcome is the server's side of a handshake.
func (w *world) welcome(session string) {
	w.t.Helper()
	r := w.expect(`"initialize"`, `"Old"`)
	expect.Equal(w.t, "the session of initialize", r.Header.Get(headerSession), "")
	r.w.Header().Set(headerSession, session)
	r.result(`{"protocolVersion":"2025-11-25"}`)
	r = w.expect(methodInitialized)
	expect.Equal(w.t, "the session of initialized", r.Header.Get(headerSession), session)
	r.accept()
}

// A scriptedAgent suspends every request that has the word "guarded", until the test decides it.
type scriptedAgent struct {
	next      http.RoundTripper
	asked     chan *decision
	withdrawn chan string // states

	mu        sync.Mutex
	decisions []*decision
}

type decision struct {
	agent *scriptedAgent
	body  string
	// page is where the person must go. Once it is empty, outcome is final.
	page    aauth.Interaction
	outcome error
}

func (d *decision) turnTo(url, code string) {
	d.agent.mu.Lock()
	defer d.agent.mu.Unlock()
	d.page = aauth.Interaction{URL: url, Code: code}
}

func (d *decision) decide(outcome error) {
	d.agent.mu.Lock()
	defer d.agent.mu.Unlock()
	d.page, d.outcome = aauth.Interaction{}, outcome
}

func (a *scriptedAgent) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Body != nil {
		body, _ := req.GetBody()
		data, _ := io.ReadAll(body)
		if err := a.guard(string(data), agent.OptionsFrom(req.Context())); err != nil {
			return nil, err
		}
	}
	return a.next.RoundTrip(req)
}

func (a *scriptedAgent) guard(body string, o agent.Options) error {
	if !strings.Contains(body, "guarded") {
		return nil
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	n, err := strconv.Atoi(string(o.Resume))
	if err != nil || a.decisions[n].body != body {
		n = len(a.decisions)
		page := aauth.Interaction{URL: "https://ps.example/decide", Code: "CODE" + strconv.Itoa(n)}
		if strings.Contains(body, "joined") {
			page.Code = "JOINED"
		}
		a.decisions = append(a.decisions, &decision{agent: a, body: body, page: page})
		a.asked <- a.decisions[n]
	}
	d := a.decisions[n]
	if d.page.URL == "" {
		return d.outcome
	}
	return &agent.Suspended{
		State:    json.RawMessage(strconv.Itoa(n)),
		Deferred: aauth.Deferred{Requirement: aauth.Requirement{Kind: aauth.RequireInteraction, Interaction: d.page}},
	}
}

func (a *scriptedAgent) Withdraw(_ context.Context, state json.RawMessage) error {
	a.withdrawn <- string(state)
	return nil
}

func (w *world) asked() *decision {
	w.t.Helper()
	return receive(w.t, w.agent.asked, "a question for the person")
}

func (w *world) withdrawn() string {
	w.t.Helper()
	return receive(w.t, w.agent.withdrawn, "a withdrawal")
}
