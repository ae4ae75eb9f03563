package main

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

const upstreamKey = "the-upstreams-own-key"

// usualFile has a three-party resource and a four-party one.
const usualFile = `
resources:
  - issuer: $ONE
    name: One
    person_servers: [$PS, $ISSUER]
    upstream:
      url: $UPSTREAM
      headers:
        X-Api-Key: {value: ` + upstreamKey + `}
    scopes: {read: Read, write: Write}
    routes:
      - {match: /status, public: true}
      - {match: GET /healthz, public: true}
      - {match: /notes/, scopes: [read]}
      - {match: GET /files/, scopes: [read], allow_encoded_slashes: true}
      - {match: POST /edit, scopes: [write], roles: [editor], signed_body: true}
      - {match: POST /held, scopes: [write], deferred: true}
  - issuer: $TWO
    name: Two
    person_servers: [$PS]
    access_server: $AS
    upstream: {url: "$UPSTREAM/two"}
    scopes: {read: Read}
    routes:
      - {match: /, scopes: [read]}
`

// A bench is a gateway in this process, with all that surrounds it.
type bench struct {
	*replica
	t        *testing.T
	world    *aauthtest.World
	one, two aauth.ServerID
	// issuer is a Person Server whose keys the test holds.
	issuer         token.Minter
	upstream       *httptest.Server
	file, database string

	mu   sync.Mutex
	seen []*http.Request // by the upstream
}

// newBench starts a gateway. A nil upstream answers each request with its body.
func newBench(t *testing.T, yaml string, upstream http.HandlerFunc) *bench {
	t.Helper()
	b := &bench{t: t, world: aauthtest.New(), file: filepath.Join(t.TempDir(), "gateway.yaml"), database: pgtest.URL(t)}
	t.Cleanup(b.world.Close)
	go keepTime(t.Context(), b.world)
	if upstream == nil {
		upstream = func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			_, _ = w.Write(body)
		}
	}
	b.upstream = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		b.mu.Lock()
		b.seen = append(b.seen, r.Clone(r.Context()))
		b.mu.Unlock()
		upstream(w, r)
	}))
	b.upstream.Config.Protocols = h2c()
	b.upstream.Config.Protocols.SetHTTP1(true)
	b.upstream.Start()
	t.Cleanup(b.upstream.Close)

	// Other parties reach each resource at its own port, as through a load balancer.
	balancer := func(resource.Config) (http.Handler, error) {
		return &httputil.ReverseProxy{Rewrite: func(p *httputil.ProxyRequest) {
			p.Out.URL.Scheme, p.Out.URL.Host = "http", b.address
			p.Out.Header = p.In.Header.Clone() // with Connection, and those that it names
		}}, nil
	}
	b.one, b.two = b.world.Serve(balancer), b.world.Serve(balancer)
	b.world.Serve(func(cfg resource.Config) (http.Handler, error) {
		b.issuer = token.Minter{Issuer: cfg.Issuer, Keys: cfg.Keys}
		return discovery.Publisher{Issuer: cfg.Issuer, Keys: cfg.Keys, Documents: map[aauth.Party]aauth.Metadata{
			aauth.PersonServer: {PersonTokenEndpoint: cfg.Issuer.URL("/person"), AuthTokenEndpoint: cfg.Issuer.URL("/token")},
		}}, nil
	})
	b.write(yaml)
	b.replica = b.start()
	return b
}

// keepTime moves a World's clock with the gateway's, or a slow test's signatures would come from its future.
func keepTime(ctx context.Context, w *aauthtest.World) {
	for ticks := time.Tick(100 * time.Millisecond); ctx.Err() == nil; <-ticks {
		w.Advance(time.Since(w.Now()))
	}
}

func h2c() *http.Protocols {
	var p http.Protocols
	p.SetUnencryptedHTTP2(true)
	return &p
}

func (b *bench) write(yaml string) {
	yaml = strings.NewReplacer("$ONE", b.one.String(), "$TWO", b.two.String(), "$PS", b.world.PersonServer.String(),
		"$AS", b.world.AccessServer.String(), "$ISSUER", b.issuer.Issuer.String(), "$UPSTREAM", b.upstream.URL).Replace(yaml)
	expect.NoError(b.t, os.WriteFile(b.file+".new", []byte(yaml), 0o600))
	expect.NoError(b.t, os.Rename(b.file+".new", b.file))
}

// lastSeen returns the upstream's latest request, and how many it has had.
func (b *bench) lastSeen() (*http.Request, int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.seen) == 0 {
		return nil, 0
	}
	return b.seen[len(b.seen)-1], len(b.seen)
}

func (b *bench) command(args ...string) string {
	b.t.Helper()
	var out expect.Buffer
	expect.NoError(b.t, serve.Run(b.t.Context(), program, &settings{}, append(args, "--dev", "--database-url="+b.database), serve.Streams{Out: &out, Err: &out}))
	return out.String()
}

type replica struct {
	t       *testing.T
	address string
	log     *expect.Buffer
	// direct sends every request to this replica, whatever its URL.
	direct *http.Transport
	stop   func() error
}

func (b *bench) start() *replica {
	b.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	r, done := &replica{t: b.t, log: &expect.Buffer{}}, make(chan error, 1)
	args := []string{"--dev", "--listen=127.0.0.1:0", "--config=" + b.file, "--database-url=" + b.database}
	go func() { done <- serve.Run(ctx, program, &settings{}, args, serve.Streams{Out: r.log, Err: r.log}) }()
	r.direct = &http.Transport{DisableCompression: true, DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, r.address)
	}}
	r.stop = sync.OnceValue(func() error {
		r.direct.CloseIdleConnections()
		cancel()
		return <-done
	})
	b.t.Cleanup(func() {
		if err := r.stop(); err != nil || b.t.Failed() {
			b.t.Errorf("the gateway ended with %v, and logged:\n%.6000s", err, r.log)
		}
	})
	for listening := regexp.MustCompile(`"address":"([^"]+)"`); r.address == ""; time.Sleep(10 * time.Millisecond) {
		if len(done) > 0 {
			b.t.FailNow()
		}
		if match := listening.FindStringSubmatch(r.log.String()); match != nil {
			r.address = match[1]
		}
	}
	return r
}

// open returns once the response has begun.
func (r *replica) open(req *http.Request) *http.Response {
	r.t.Helper()
	resp, err := r.direct.RoundTrip(req)
	expect.NoError(r.t, err)
	r.t.Cleanup(func() { resp.Body.Close() })
	return resp
}

type answer struct {
	status          int
	header, trailer http.Header
	body            string
}

func (r *replica) send(req *http.Request) answer {
	r.t.Helper()
	return exchange(r.t, r.direct, req)
}

func exchange(t *testing.T, via http.RoundTripper, req *http.Request) answer {
	t.Helper()
	resp, err := via.RoundTrip(req)
	expect.NoError(t, err)
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	expect.NoError(t, err)
	return answer{resp.StatusCode, resp.Header, resp.Trailer, string(body)}
}

func (b *bench) request(method, url, body string) *http.Request {
	ctx, cancel := context.WithTimeout(b.t.Context(), time.Minute)
	b.t.Cleanup(cancel)
	req, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(body))
	expect.NoError(b.t, err)
	if body != "" {
		req.Header.Set("Content-Type", "text/plain")
	}
	return req
}

func (b *bench) agent(d aauth.Draft, p aauthtest.Person, changes ...func(*agent.Config)) *agent.Agent {
	cfg := b.world.Agent(p)
	cfg.Drafts, cfg.Now = aauth.Drafts{d}, time.Now
	for _, change := range changes {
		change(&cfg)
	}
	a, err := agent.New(cfg)
	expect.NoError(b.t, err)
	return a
}

// A holder has an auth token for the first resource.
type holder struct {
	b      *bench
	token  *token.Auth
	signer httpsig.Signer
}

func (b *bench) grant(changes ...func(*token.Auth)) holder {
	key := aauth.GenerateKey()
	public, err := aauth.PublicKeyOf(key)
	expect.NoError(b.t, err)
	t := token.Auth{Scopes: aauth.Scopes{"read", "write"}, Identity: token.Identity{
		Common: token.Common{IssuedAs: aauth.PersonServer}, Audience: b.one, Key: public, Subject: "someone",
	}}
	for _, change := range changes {
		change(&t)
	}
	minted, err := b.issuer.Auth(b.t.Context(), t)
	expect.NoError(b.t, err)
	return holder{b, minted, httpsig.Signer{Key: key, Scheme: aauth.SchemeJWT, JWT: minted.Raw}}
}

func (h holder) sign(req *http.Request) *http.Request {
	expect.NoError(h.b.t, h.signer.Sign(req))
	return req
}

func (h holder) request(method, target, body string) *http.Request {
	return h.sign(h.b.request(method, h.b.one.String()+target, body))
}

func (h holder) revoke() {
	b := h.b
	client := revocation.Client{Issuer: b.issuer.Issuer, As: aauth.PersonServer, Keys: b.issuer.Keys, Discovery: b.world.Discovery}
	if result := client.Revoke(b.t.Context(), b.one, aauth.Resource, h.token.Ref()); result.Failure != "" {
		b.t.Fatalf("the revocation failed: %+v", result)
	}
}
