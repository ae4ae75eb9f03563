//go:build interop

package frontproxy

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

const credential = "the-upstream's-own-secret"

const gatewayFile = `resources:
  - issuer: http://$HOST
    name: Notes
    person_servers: [$PS]
    access_server: $AS
    upstream:
      url: $UPSTREAM
      headers:
        X-Api-Key: {value: "$CREDENTIAL"}
    scopes:
      notes.read: Read your notes
      $LONG: Make a large challenge
    routes:
      - {match: GET /status, public: true}
      - {match: /open/, public: true, allow_encoded_slashes: true}
      - {match: /notes/, scopes: [notes.read]}
      - {match: /signed, scopes: [notes.read], signed_body: true}
      - {match: POST /held, scopes: [notes.read], deferred: true}
      - {match: GET /large, scopes: [$LONG]}
      - {match: GET /once, scopes: [notes.read], no_replay: any-method}
  - issuer: http://$OTHER
    name: Other
    person_servers: [$PS]
    routes:
      - {match: /, public: true}
`

// A proxy is one shipped file, and how to run it.
type proxy struct {
	file      string
	seesBody  bool
	relays202 bool
	command   func(file, dir string) []string
}

var (
	nginx = proxy{file: "nginx.conf", command: func(file, dir string) []string {
		return []string{"nginx", "-c", file, "-e", "stderr", "-g", "daemon off; pid " + filepath.Join(dir, "pid") + ";"}
	}}
	caddy = proxy{file: "Caddyfile", command: func(file, _ string) []string {
		return []string{"caddy", "run", "--config", file}
	}}
	envoyGRPC = proxy{file: "envoy-grpc.yaml", seesBody: true, relays202: true, command: envoy}
	envoyHTTP = proxy{file: "envoy-http.yaml", seesBody: true, command: envoy}
)

func envoy(file, _ string) []string {
	return []string{cmp.Or(os.Getenv("ENVOY_BIN"), "envoy"), "-c", file, "-l", "warn", "--concurrency", "1", "--disable-hot-restart"}
}

// A world is the stack and an upstream, before which the proxies take turns.
type world struct {
	*stacktest.Stack
	port        int
	host, other string
	url         string
	ports       map[string]int // by the port that the files have
	calls       atomic.Int64   // that reached the upstream
}

// An echo is a request as the upstream got it.
type echo struct {
	Method, Host, Target, Body string
	Header                     http.Header
}

func newWorld(t *testing.T) *world {
	w := &world{Stack: stacktest.New(t), port: loopback.FreePort(), other: loopback.FreeAddress()}
	w.host = fmt.Sprint("localhost:", w.port)
	w.url = "http://" + w.host
	upstream := httptest.NewServer(http.HandlerFunc(w.serveUpstream))
	t.Cleanup(upstream.Close)
	gateway := w.Process(stack.Gateway)
	w.ports = map[string]int{"8000": w.port, "3000": upstream.Listener.Addr().(*net.TCPAddr).Port, "5600": gateway.Port}
	for flag, shipped := range map[string]string{"forward-auth-listen": "5601", "ext-authz-listen": "5602", "ext-authz-grpc-listen": "5603"} {
		w.ports[shipped] = loopback.FreePort()
		gateway.Flags[flag] = w.address(shipped)
	}
	gateway.Flags["front-proxies"] = "127.0.0.1"
	w.Process(stack.AccessServer).Flags["resources"] += "," + w.url
	w.Gateway(t, strings.NewReplacer("$HOST", w.host, "$OTHER", w.other, "$UPSTREAM", upstream.URL, "$CREDENTIAL", credential,
		"$LONG:", strings.Join(longScopes(), ": Make a large challenge\n      ")+":", "$LONG", strings.Join(longScopes(), ", ")).Replace(gatewayFile))
	return w
}

func longScopes() (scopes []string) {
	for i := range 32 {
		scopes = append(scopes, fmt.Sprint(strings.Repeat("s", 110), i))
	}
	return scopes
}

func (w *world) address(shipped string) string { return fmt.Sprint("127.0.0.1:", w.ports[shipped]) }

func (w *world) serveUpstream(rw http.ResponseWriter, r *http.Request) {
	w.calls.Add(1)
	switch r.URL.Path {
	case "/notes/events":
		fmt.Fprint(rw, "data: first\n\n")
		_ = http.NewResponseController(rw).Flush()
		<-r.Context().Done()
	case "/notes/socket":
		conn, buffer, err := http.NewResponseController(rw).Hijack()
		if err != nil {
			return
		}
		defer conn.Close()
		fmt.Fprintf(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: %s\r\n\r\n", r.Header.Get("Upgrade"))
		_, _ = io.Copy(conn, buffer)
	case "/open/forbidden":
		http.Error(rw, "the upstream's own", http.StatusForbidden)
	default:
		body, _ := io.ReadAll(r.Body)
		rw.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(rw).Encode(echo{r.Method, r.Host, r.RequestURI, string(body), r.Header})
	}
}

// run starts a proxy on its shipped file until the test ends. Only the ports are
// changed, unless edits has further pairs of old and new text.
func (w *world) run(t *testing.T, p proxy, edits ...string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(stack.SourceRoot(), "deploy", "gateway", p.file))
	if err != nil {
		t.Fatal(err)
	}
	for shipped, port := range w.ports {
		edits = append(edits, ":"+shipped, fmt.Sprint(":", port), "port_value: "+shipped, fmt.Sprint("port_value: ", port))
	}
	dir := t.TempDir()
	file := filepath.Join(dir, p.file)
	if err := os.WriteFile(file, []byte(strings.NewReplacer(edits...).Replace(string(text))), 0o600); err != nil {
		t.Fatal(err)
	}
	args := p.command(file, dir)
	if _, err := exec.LookPath(args[0]); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%v; see CONTRIBUTING.md", err)
	}
	var log strings.Builder
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Env, cmd.SysProcAttr = append(os.Environ(), "XDG_CONFIG_HOME="+dir, "XDG_DATA_HOME="+dir), subprocess.Attributes()
	cmd.Stdout, cmd.Stderr = &log, &log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	done := make(chan struct{})
	go func() { _ = cmd.Wait(); close(done) }()
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // with nginx's worker
		<-done
		if t.Failed() {
			t.Logf("%s:\n%s", args[0], log.String())
		}
	})
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: time.Minute}
	for deadline := time.After(time.Minute); ; {
		if resp, err := client.Get(w.url + "/.well-known/" + string(aauth.Resource)); err == nil {
			resp.Body.Close()
			if resp.StatusCode == http.StatusOK {
				return
			}
		}
		select {
		case <-time.After(25 * time.Millisecond):
		case <-done:
			t.Fatalf("%s stopped as it started", args[0])
		case <-deadline:
			t.Fatalf("%s does not serve the resource's metadata", args[0])
		}
	}
}

// A reply is a whole response.
type reply struct {
	status int
	header http.Header
	body   string
}

// send writes a request to the proxy byte for byte. Header lines have no line ends.
func (w *world) send(t *testing.T, line, host, body string, headers ...string) reply {
	t.Helper()
	conn, err := net.Dial("tcp", w.address("8000"))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	lines := append([]string{line + " HTTP/1.1", "Host: " + host}, headers...)
	if body != "" {
		lines = append(lines, fmt.Sprint("Content-Length: ", len(body)))
	}
	fmt.Fprint(conn, strings.Join(lines, "\r\n"), "\r\n\r\n", body)
	resp, err := http.ReadResponse(bufio.NewReader(conn), &http.Request{Method: strings.Fields(line)[0]})
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	defer resp.Body.Close()
	text, err := io.ReadAll(resp.Body)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	if strings.Contains(fmt.Sprint(resp.Header), credential) || resp.StatusCode != http.StatusOK && strings.Contains(string(text), credential) {
		t.Errorf("%s: the client was shown the upstream's credential", line)
	}
	return reply{resp.StatusCode, resp.Header, string(text)}
}

// refused sends a request that must get a status, and never reach the upstream.
func (w *world) refused(t *testing.T, status int, line, body string, headers ...string) reply {
	t.Helper()
	before := w.calls.Load()
	r := w.send(t, line, w.host, body, headers...)
	if r.status != status || w.calls.Load() != before {
		t.Errorf("%s: got %d %.200s and %d calls upstream, want %d and none", line, r.status, r.body, w.calls.Load()-before, status)
	}
	return r
}

func (r reply) echo(t *testing.T) (e echo) {
	t.Helper()
	if err := json.Unmarshal([]byte(r.body), &e); err != nil || r.status != http.StatusOK {
		t.Fatalf("got %d %.300s, want the upstream's answer", r.status, r.body)
	}
	return e
}
