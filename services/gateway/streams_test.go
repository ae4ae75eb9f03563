package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/websocket"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth/token"
)

// streams sends a line and then waits for its caller to go, or echoes a WebSocket.
func streams(w http.ResponseWriter, r *http.Request) {
	switch r.URL.Path {
	case "/notes/socket":
		websocket.Handler(func(c *websocket.Conn) { _, _ = io.Copy(c, c) }).ServeHTTP(w, r)
		return
	case "/notes/events":
		w.Header().Set("Content-Type", "text/event-stream")
	case "/notes/sized":
		w.Header().Set("Content-Length", "100")
	}
	_, _ = io.WriteString(w, "data: first\n")
	_ = http.NewResponseController(w).Flush()
	<-r.Context().Done()
}

// stream opens one, sees that its first line comes at once, and returns the rest.
func (h holder) stream(at *replica, path string) io.Reader {
	t, req := h.b.t, h.request("GET", path, "")
	t.Helper()
	var body io.Reader
	if path == "/notes/socket" {
		cfg, err := websocket.NewConfig("ws://"+h.b.one.Authority()+path, h.b.one.String())
		expect.NoError(t, err)
		cfg.Header = req.Header
		conn, err := net.Dial("tcp", at.address)
		expect.NoError(t, err)
		t.Cleanup(func() { conn.Close() })
		expect.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
		socket, err := websocket.NewClient(cfg, conn)
		expect.NoError(t, err)
		_, err = io.WriteString(socket, "data: first\n")
		expect.NoError(t, err)
		body = socket
	} else {
		body = at.open(req).Body
	}
	rest := bufio.NewReader(body)
	if line, err := rest.ReadString('\n'); line != "data: first\n" {
		t.Fatalf("%s began with %q, %v", path, line, err)
	}
	return rest
}

func wantEnd(t *testing.T, what string, stream io.Reader) {
	t.Helper()
	_, err := io.Copy(io.Discard, stream)
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() || errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%s stayed open", what)
	}
}

var streamPaths = []string{"/notes/events", "/notes/socket", "/notes/chunked", "/notes/sized"}

func TestRevocationEndsStreamsAtEveryReplica(t *testing.T) {
	b := newBench(t, usualFile, streams)
	h, open := b.grant(), map[string]io.Reader{}
	for _, at := range []*replica{b.replica, b.start()} {
		for _, path := range streamPaths {
			open[at.address+path] = h.stream(at, path)
		}
	}
	bystander := b.grant().stream(b.replica, "/notes/socket")
	h.revoke()
	for name, stream := range open {
		wantEnd(t, name, stream)
	}
	if got := b.send(h.request("GET", "/notes/events", "")); got.status != http.StatusUnauthorized {
		t.Errorf("after its revocation: %+v", got)
	}
	if record := b.command("audit", "list"); !strings.Contains(record, "revocation.received") {
		t.Errorf("the audit record is %s", record)
	}
	ended := make(chan struct{})
	go func() { _, _ = bystander.Read(make([]byte, 1)); close(ended) }()
	select {
	case <-ended:
		t.Error("another token's stream ended too")
	case <-time.After(300 * time.Millisecond):
	}
}

// An agent that is told 401 gets another token, and sends its request again.
func TestATokensEndDoesNotInviteARepeat(t *testing.T) {
	arrived := make(chan struct{})
	b := newBench(t, usualFile, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		arrived <- struct{}{}
		<-r.Context().Done()
	})
	for method, want := range map[string]answer{
		"GET":  {status: http.StatusUnauthorized, body: "revoked"},
		"POST": {status: http.StatusBadGateway, body: "may or may not have taken effect"},
	} {
		h := b.grant()
		go func() { <-arrived; h.revoke() }()
		wantAnswer(t, method, b.send(h.request(method, "/notes/1", "")), want.status, want.body, "revoked")
	}
}

func TestExpiryEndsAStream(t *testing.T) {
	b := newBench(t, usualFile, streams)
	h := b.grant(func(a *token.Auth) { a.Expires = time.Now().Add(4 * time.Second) })
	wantEnd(t, "the stream", h.stream(b.replica, "/notes/events"))
}

func TestShutdownEndsStreamsAndFinishesRequests(t *testing.T) {
	arrived, release := make(chan struct{}), make(chan struct{})
	b := newBench(t, usualFile, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/status" {
			streams(w, r)
			return
		}
		close(arrived)
		<-release
	})
	h := b.grant()
	events, socket := h.stream(b.replica, "/notes/events"), h.stream(b.replica, "/notes/socket")
	go func() {
		defer close(release)
		<-arrived
		go b.stop() //nolint:errcheck // it is asked again below
		wantEnd(t, "the events", events)
		wantEnd(t, "the WebSocket", socket)
	}()
	if got := b.send(b.request("GET", b.one.URL("/status"), "")); got.status != http.StatusOK {
		t.Errorf("the request under way got %+v", got)
	}
	expect.NoError(t, b.stop())
	if log := b.log.String(); strings.Contains(log, "still in use") {
		t.Error("shutdown had to cut connections")
	}
}

func TestHTTP2PassesBothWaysAtOnce(t *testing.T) {
	b := newBench(t, strings.Replace(usualFile, "      headers:", "      h2c: true\n      headers:", 1), func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/status" {
			streams(w, r)
			return
		}
		for lines := bufio.NewScanner(r.Body); lines.Scan(); {
			_, _ = io.WriteString(w, r.Proto+" "+lines.Text()+"\n")
			_ = http.NewResponseController(w).Flush()
		}
		w.Header().Set(http.TrailerPrefix+"Grpc-Status", "0")
	})
	b.grant().stream(b.replica, "/notes/socket")
	for _, protocols := range []*http.Protocols{h2c(), nil} {
		via := &http.Transport{DialContext: b.direct.DialContext, Protocols: protocols}
		body, send := io.Pipe()
		req := b.request("POST", b.one.URL("/status"), "")
		req.Body, req.GetBody, req.ContentLength = body, nil, -1
		go func() { _, _ = io.WriteString(send, "ping\n") }()
		resp, err := via.RoundTrip(req)
		expect.NoError(t, err)
		line, _ := bufio.NewReader(resp.Body).ReadString('\n')
		send.Close()
		_, err = io.Copy(io.Discard, resp.Body)
		if line != "HTTP/2.0 ping\n" || err != nil || resp.Trailer.Get("Grpc-Status") != "0" || (resp.ProtoMajor == 2) != (protocols != nil) {
			t.Errorf("over %s: %q, %v, trailers %v", resp.Proto, line, err, resp.Trailer)
		}
		resp.Body.Close()
		via.CloseIdleConnections()
	}
}

func TestABodyThatFailsItsDigestNeverArrivesWhole(t *testing.T) {
	type arrival struct {
		n   int64
		err error
	}
	arrivals := make(chan arrival, 1)
	b := newBench(t, usualFile, func(_ http.ResponseWriter, r *http.Request) {
		n, err := io.Copy(io.Discard, r.Body)
		arrivals <- arrival{n, err}
	})
	h, large := b.grant(), strings.Repeat("x", 6<<20)
	send := func(signed, sent string, length int64) answer {
		req := h.request("PUT", "/notes/1", signed)
		req.Body, req.GetBody, req.ContentLength = io.NopCloser(strings.NewReader(sent)), nil, length
		return b.send(req)
	}
	for _, length := range []int64{int64(len(large)), -1} {
		if got := send(large, large, length); got.status != http.StatusOK || <-arrivals != (arrival{n: int64(len(large))}) {
			t.Fatalf("length %d: an honest body got %+v", length, got)
		}
		got := send(large, large[1:]+"y", length)
		if a := <-arrivals; a.err == nil || a.n == int64(len(large)) || got.status != http.StatusUnauthorized || got.header.Get("Signature-Error") == "" {
			t.Errorf("length %d: the upstream read %+v, and the agent got %+v", length, a, got)
		}
	}
	if got := send("small", "other", 5); got.status != http.StatusUnauthorized || len(arrivals) > 0 {
		t.Errorf("a small body got %+v", got)
	}
	if got := b.send(h.request("POST", "/.aauth/authorize", strings.Repeat(" ", 1<<20+1))); got.status != http.StatusRequestEntityTooLarge {
		t.Errorf("a large body at our own route got %+v", got)
	}
}
