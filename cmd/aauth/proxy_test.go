package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/resource"
)

// A proxied is a running proxy in front of a real resource, whose API is api.
type proxied struct {
	t      *testing.T
	world  *aauthtest.World
	rs     *resource.Server
	api    *http.ServeMux
	origin string
	base   string
	client *http.Client
	stop   func() int
	served atomic.Int64

	mu     sync.Mutex
	stderr strings.Builder
}

func (p *proxied) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.Write(b)
}

func (p *proxied) said() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.stderr.String()
}

func newProxied(t *testing.T) *proxied {
	p := &proxied{t: t, world: aauthtest.New(), api: http.NewServeMux()}
	t.Cleanup(p.world.Close)
	return p
}

func startProxy(t *testing.T, basePath string, flags ...string) *proxied {
	p := newProxied(t)
	p.origin = p.world.Serve(func(cfg resource.Config) (http.Handler, error) {
		p.rs = expect.Must(resource.New(cfg))
		return p.rs.Handler(p.rs.Require(resource.Scope("notes"), resource.StreamBody())(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			p.served.Add(1)
			if h, pattern := p.api.Handler(r); pattern != "" {
				h.ServeHTTP(w, r)
				return
			}
			fmt.Fprintln(w, r.RequestURI)
			_ = r.Header.Write(w)
		}))), nil
	}).String()
	p.start(basePath, flags...)
	return p
}

// start runs the proxy in front of p.origin.
func (p *proxied) start(basePath string, flags ...string) {
	t := p.t
	store := agent.Store{Dir: t.TempDir()}
	t.Setenv("AAUTH_HOME", store.Dir)
	if err := store.Save(defaultName, p.world.Agent(aauthtest.Person{Name: "a"}).Identity.(*agent.Enrolment)); err != nil {
		t.Fatal(err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	out, stdout := io.Pipe()
	exited := make(chan int, 1)
	go func() {
		defer stdout.Close()
		exited <- run(ctx, append([]string{"proxy", "--no-browser", p.origin + basePath}, flags...), strings.NewReader(""), stdout, p)
	}()
	p.stop = sync.OnceValue(func() int { cancel(); return <-exited })
	t.Cleanup(func() { p.stop() })
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal(p.said())
	}
	p.base = strings.TrimSpace(line)
	p.client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
}

// do sends a request with headers given as names and values, and reads the answer.
func (p *proxied) do(method, url string, body io.Reader, header ...string) (int, http.Header, string) {
	req := expect.Must(http.NewRequestWithContext(p.t.Context(), method, url, body))
	for i := 0; i < len(header); i += 2 {
		req.Header.Set(header[i], header[i+1])
	}
	req.Host = req.Header.Get("Host")
	resp := expect.Must(p.client.Do(req))
	defer resp.Body.Close()
	return resp.StatusCode, resp.Header, string(expect.Must(io.ReadAll(resp.Body)))
}

// raw sends a request's target and extra header lines as they are.
func (p *proxied) raw(target, lines string) (net.Conn, *bufio.Reader) {
	host := strings.Split(p.base, "/")[2]
	conn := expect.Must(new(net.Dialer).DialContext(p.t.Context(), "tcp", host))
	p.t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: %s\r\n%s\r\n", target, host, lines)
	return conn, bufio.NewReader(conn)
}

func (p *proxied) secret() string { return strings.Split(p.base, "/")[3] }

func TestProxyAdmitsOnlyItsUser(t *testing.T) {
	p := startProxy(t, "/v1")
	root := strings.TrimSuffix(p.base, "/"+p.secret())
	for _, c := range []struct {
		url    string
		header []string
		status int
	}{
		{root + "/notes", nil, 403},
		{p.base + "x/notes", nil, 403},
		{p.base, []string{"Host", "rebound.example"}, 403},
		{p.base, []string{"Origin", "https://page.example"}, 403},
		{p.base, []string{"Origin", "null"}, 403},
		{p.base, []string{"Sec-Fetch-Site", "cross-site"}, 403},
		{p.base, []string{"Sec-Fetch-Site", "same-site"}, 403},
		{p.base + "/%2e%2e/admin", nil, 400},
		{p.base + "/a?back=" + p.base, nil, 400},
	} {
		if status, _, body := p.do("GET", c.url, nil, c.header...); status != c.status {
			t.Errorf("%s %v: got %d %s", c.url, c.header, status, body)
		}
	}
	if _, r := p.raw(p.base+"/notes", ""); !strings.Contains(expect.Must(r.ReadString('\n')), " 400 ") {
		t.Error("an absolute target was not refused")
	}
	if n := p.served.Load(); n != 0 {
		t.Errorf("%d refused requests were served", n)
	}
}

func TestProxyForwardsTheTargetAndNoSecret(t *testing.T) {
	p := startProxy(t, "/v%2F1/")
	for sent, want := range map[string]string{
		"": "/v%2F1/", "/a%2Fb/%7e?x=%zz;y": "/v%2F1/a%2Fb/%7e?x=%zz;y", "/a%2F|": "/v%2F1/a%2F%7C", "/@other.example/": "/v%2F1/@other.example/",
	} {
		_, r := p.raw("/"+p.secret()+sent, "Connection: close\r\n")
		if got := string(expect.Must(io.ReadAll(r))); !strings.Contains(got, "\n"+want+"\n") {
			t.Errorf("%q: got %s", sent, got)
		}
	}
	status, _, seen := p.do("GET", p.base+"/a", nil, "Referer", p.base+"/b", "Origin", strings.TrimSuffix(p.base, "/"+p.secret()),
		"Signature", "dropped", "AAuth-Mission", "dropped", "Authorization", "AAuth dropped", "Connection", "X-Hop", "X-Hop", "dropped", "X-Mine", "kept")
	if status != 200 || !strings.Contains(seen, "kept") || regexp.MustCompile("dropped|Origin|"+p.secret()).MatchString(seen+p.said()) {
		t.Errorf("got %d %s", status, seen)
	}
}

func TestProxyPassesTheAPIsOwnAnswers(t *testing.T) {
	p := startProxy(t, "")
	for _, status := range []int{200, 202, 302, 307, 401, 402, 429, 503} {
		path := fmt.Sprint("/own/", status)
		p.api.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/pending/1")
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(status)
			fmt.Fprint(w, `{"status":"pending"}`)
		})
		p.api.HandleFunc("/held"+path, func(w http.ResponseWriter, r *http.Request) {
			if p.rs.Resumed(r) == nil {
				p.served.Add(-1)
				p.rs.Hold(w, r, resource.Wait{Note: []byte("1")})
				return
			}
			h, _ := p.api.Handler(expect.Must(http.NewRequestWithContext(r.Context(), http.MethodGet, path, nil)))
			h.ServeHTTP(w, r)
		})
		for _, c := range [][2]string{{"POST", path}, {"GET", path}, {"POST", "/held" + path}} {
			p.served.Store(0)
			got, header, body := p.do(c[0], p.base+c[1], strings.NewReader("x"))
			if got != status || header.Get("Location") != "/pending/1" || body != `{"status":"pending"}` || p.served.Load() != 1 {
				t.Errorf("%v: got %d %s after %d runs", c, got, body, p.served.Load())
			}
		}
	}
}

func TestProxyAsksOnceAndReportsADenial(t *testing.T) {
	p := startProxy(t, "")
	p.world.Script(aauthtest.Deny, aauthtest.Interact)
	if status, _, body := p.do("GET", p.base, nil); status != 403 || !strings.Contains(body, `"error":"denied"`) {
		t.Fatalf("got %d %s", status, body)
	}
	var calls sync.WaitGroup
	for range 5 {
		calls.Go(func() {
			if status, _, body := p.do("GET", p.base, nil); status != 200 {
				t.Errorf("got %d %s", status, body)
			}
		})
	}
	link := regexp.MustCompile(`http://\S+code=\S+`)
	for !link.MatchString(p.said()) {
		p.do("GET", p.origin, nil) // passes the time
	}
	p.do("GET", link.FindString(p.said()), nil)
	calls.Wait()
	if links := link.FindAllString(p.said(), -1); len(links) != 1 {
		t.Errorf("the links were %v", links)
	}
	p.world.Close()
	if status, _, body := p.do("GET", p.base, nil); status != 502 {
		t.Errorf("with the resource down: got %d %s", status, body)
	}
}

func TestProxyStreamsBothWaysAndUpgrades(t *testing.T) {
	p := startProxy(t, "", "--verbose")
	p.api.HandleFunc("/duplex", func(w http.ResponseWriter, r *http.Request) {
		control := http.NewResponseController(w)
		_ = control.EnableFullDuplex()
		_ = control.Flush()
		for lines := bufio.NewScanner(r.Body); lines.Scan(); _ = control.Flush() {
			fmt.Fprintln(w, lines.Text())
		}
	})
	p.api.HandleFunc("/socket", func(w http.ResponseWriter, _ *http.Request) {
		conn, buffered, _ := http.NewResponseController(w).Hijack()
		defer conn.Close()
		fmt.Fprint(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n")
		_, _ = io.Copy(conn, buffered)
	})
	converse := func(w io.Writer, r *bufio.Reader) {
		for _, line := range []string{"one\n", "two\n"} {
			fmt.Fprint(w, line)
			if got, err := r.ReadString('\n'); got != line {
				t.Fatalf("got %q, %v\n%s", got, err, p.said())
			}
		}
	}
	body, send := io.Pipe()
	defer send.Close()
	resp, err := p.client.Do(expect.Must(http.NewRequestWithContext(t.Context(), http.MethodPost, p.base+"/duplex", body)))
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	converse(send, bufio.NewReader(resp.Body))

	conn, r := p.raw("/"+p.secret()+"/socket", "Connection: Upgrade\r\nUpgrade: websocket\r\n")
	for expect.Must(r.ReadString('\n')) != "\r\n" {
		continue
	}
	converse(conn, r)
	if status := p.stop(); status != 0 {
		t.Errorf("stopped with %d", status)
	}
}

func TestProxySaysWhenAResponseIsCut(t *testing.T) {
	p := startProxy(t, "")
	p.api.HandleFunc("/cut", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "half")
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	})
	resp := expect.Must(p.client.Do(expect.Must(http.NewRequestWithContext(t.Context(), http.MethodGet, p.base+"/cut", nil))))
	defer resp.Body.Close()
	if _, err := io.ReadAll(resp.Body); err == nil {
		t.Error("the client took the response for whole")
	}
	if said := p.said(); !strings.Contains(said, "GET /cut: the response was cut short") || strings.Contains(said, "EOF") {
		t.Errorf("it said: %s", said)
	}
}

func TestLargeBodiesAreSigned(t *testing.T) {
	p := startProxy(t, "")
	p.api.HandleFunc("/upload", func(w http.ResponseWriter, r *http.Request) {
		n, err := io.Copy(io.Discard, r.Body)
		fmt.Fprint(w, n, err, r.Header.Get("Content-Digest") != "")
	})
	data, file := strings.Repeat("12345", 1<<20), filepath.Join(t.TempDir(), "large")
	want := fmt.Sprint(len(data), nil, true)
	if _, _, got := p.do("PUT", p.base+"/upload", strings.NewReader(data)); got != want {
		t.Errorf("through the proxy: got %s", got)
	}
	if err := os.WriteFile(file, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, arg := range []string{"@" + file, "@-"} {
		var out strings.Builder
		if run(t.Context(), []string{"fetch", "-d", arg, p.origin + "/upload"}, strings.NewReader(data), &out, p); out.String() != want {
			t.Errorf("fetch -d %s: got %s\n%s", arg, &out, p.said())
		}
	}
}

func TestProxyOnASocket(t *testing.T) {
	t.Chdir(t.TempDir())
	stale := expect.Must(net.ListenUnix("unix", &net.UnixAddr{Name: "p.sock"}))
	stale.SetUnlinkOnClose(false)
	stale.Close()
	p := startProxy(t, "", "--listen", "unix:p.sock")
	if mode := expect.Must(os.Stat("p.sock")).Mode().Perm(); mode != 0o600 {
		t.Errorf("the mode is %v", mode)
	}
	p.client.Transport = &http.Transport{DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", "p.sock")
	}}
	if status, _, body := p.do("GET", p.base+"/notes", nil); status != 200 || !strings.HasPrefix(body, "/notes\n") {
		t.Errorf("got %d %s", status, body)
	}
	expect.Must(os.Create("file.sock")).Close()
	for address, why := range map[string]string{"unix:p.sock": "in use", "file.sock": "not a socket", "0.0.0.0:0": "--insecure-listen-network", "what": "neither"} {
		if _, err := listenLocally(t.Context(), address, false); err == nil || !strings.Contains(err.Error(), why) {
			t.Errorf("%s: got %v", address, err)
		}
	}
	p.stop()
	if _, err := os.Stat("p.sock"); err == nil {
		t.Error("the socket was left")
	}
}

func TestProxyRefusesTunnels(t *testing.T) {
	p := startProxy(t, "")
	if status, _, body := p.do("CONNECT", p.base+"/a", nil); status != 400 {
		t.Errorf("got %d %s", status, body)
	}
}

func TestVerboseHidesCredentials(t *testing.T) {
	p := startProxy(t, "", "--verbose")
	p.api.HandleFunc("/quiet", func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("X-Auth-Token", "hush") })
	var header []string
	for _, name := range []string{"Cookie", "Api-Key", "X-Goog-Api-Key", "Private-Token", "X-Client-Secret", "X-Password", "Ocp-Apim-Subscription-Key"} {
		header = append(header, name, "hush hush")
	}
	p.do("GET", p.base+"/quiet?a=1&api_key=hush", nil, header...)
	if found := regexp.MustCompile(`.*(hush|eyJ|`+p.secret()+`).*`).FindAllString(p.said(), -1); found != nil {
		t.Errorf("it said %q", found)
	}
	if !strings.Contains(p.said(), "Signature-Key: sig=jwt") {
		t.Errorf("the signature's own key is hidden:\n%s", p.said())
	}
}
