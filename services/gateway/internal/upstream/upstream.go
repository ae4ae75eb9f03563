// Package upstream relays an admitted request to the server behind the gateway,
// and its response back.
package upstream

import (
	"cmp"
	"context"
	"crypto/tls"
	"log"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/config"
)

const (
	maxIdleConnections = 512
	idleTimeout        = 90 * time.Second
	maxResponseHeader  = 256 << 10
	// A buffer is held for as long as its response lasts, so a stream that is
	// mostly silent gets a small one.
	bufferSize, eventBufferSize = 32 << 10, 2 << 10
)

// An Upstream is one resource's server. It has connections of its own, so that
// it holds up no other when it is slow.
type Upstream struct {
	cfg     config.Upstream
	issuer  aauth.ServerID
	closing context.Context
	log     *slog.Logger

	transport, upgrades *http.Transport
	errorLog            *log.Logger
	// origin and basePath make up the upstream's URL, and prefix is what a
	// request's path follows on the wire.
	origin, basePath, prefix      string
	forwardedHost, forwardedProto []string
	credentials                   credentials
}

// New returns the upstream of r, which must have a URL. Its open streams end
// when closing does.
func New(closing context.Context, r *config.Resource, logger *slog.Logger) *Upstream {
	target := r.Upstream.URL
	scheme, _, _ := strings.Cut(r.Issuer.String(), ":")
	u := &Upstream{
		cfg: r.Upstream, issuer: r.Issuer, closing: closing, log: logger,
		// ReverseProxy reports each stream that is cut, which is how most end.
		errorLog: slog.NewLogLogger(logger.Handler(), slog.LevelDebug),
		origin:   target.Scheme + "://" + target.Host, basePath: strings.TrimSuffix(target.EscapedPath(), "/"),
		forwardedHost: []string{r.Issuer.Authority()}, forwardedProto: []string{scheme},
		credentials: credentialsOf(&r.Upstream),
	}
	u.prefix = u.basePath
	if proxy, _ := http.ProxyFromEnvironment(&http.Request{URL: target}); proxy != nil && target.Scheme == "http" && !u.cfg.H2C {
		u.prefix = "//" + target.Host + u.basePath // a proxy is sent the whole URL
	}
	u.transport = u.newTransport()
	u.upgrades = u.transport
	if u.cfg.H2C {
		u.upgrades = u.newTransport() // a WebSocket begins in HTTP/1.1
		u.transport.Protocols = new(http.Protocols)
		u.transport.Protocols.SetUnencryptedHTTP2(true)
		u.transport.Protocols.SetHTTP2(true)
	}
	return u
}

func (u *Upstream) newTransport() *http.Transport {
	t := &http.Transport{
		DialContext:     (&net.Dialer{Timeout: u.cfg.Timeout}).DialContext,
		TLSClientConfig: &tls.Config{RootCAs: u.cfg.RootCAs, MinVersion: tls.VersionTLS12}, TLSHandshakeTimeout: u.cfg.Timeout,
		ForceAttemptHTTP2: true, DisableCompression: true, ExpectContinueTimeout: time.Second,
		HTTP2:           &http.HTTP2Config{SendPingTimeout: 30 * time.Second},
		MaxConnsPerHost: u.cfg.MaxConnections, MaxIdleConnsPerHost: maxIdleConnections, IdleConnTimeout: idleTimeout,
		MaxResponseHeaderBytes: maxResponseHeader,
	}
	if !u.cfg.H2C {
		t.Proxy = http.ProxyFromEnvironment
	}
	return t
}

// Close lets go of the connections that are not in use.
func (u *Upstream) Close() {
	u.transport.CloseIdleConnections()
	u.upgrades.CloseIdleConnections()
}

// A Call is what the gateway knows of a request that it has admitted.
type Call struct {
	// Draft is the one in which to report a failure.
	Draft aauth.Draft
	// Identity describes the caller, if there is one.
	Identity http.Header
	// AccessToken is from the person's own connection, if there is one.
	AccessToken string
	// Rejected, if set, is called before a 401 from the upstream is relayed.
	Rejected func()
	// Approved is set on a call that was approved by itself. It is sent at most
	// once, and as it was shown.
	Approved *aauth.Operation
	// Unsent, if set, answers in place of Failure for an approved call that never left.
	Unsent func(http.ResponseWriter, *aauth.Error)
	Hooks
}

// Hooks let a protocol that is relayed over HTTP change what passes.
type Hooks struct {
	// Request sees the request as it is about to be sent. It may change the
	// headers; a body is changed before [Upstream.Forward].
	Request func(*http.Request)
	// Response sees the response before any of it is relayed. If it replaces the
	// body, it must set ContentLength and the header of that name to agree. An
	// error takes the response's place: an [*aauth.Error] as it is, another as 502.
	Response func(*http.Response) error
	// Failure, if set, answers in place of the gateway when there is no response.
	Failure func(http.ResponseWriter, *aauth.Error)
}

// Forward relays r until the response ends, or ctx does.
func (u *Upstream) Forward(ctx context.Context, w http.ResponseWriter, r *http.Request, call Call) {
	x := &exchange{ResponseWriter: w, upstream: u, call: call, request: r}
	x.ctx, x.cancel = context.WithCancelCause(ctx)
	x.patience = time.AfterFunc(u.cfg.Timeout, func() { x.cancel(errSlow) })
	defer x.finish()
	proxy := httputil.ReverseProxy{
		Rewrite: x.rewrite, Transport: u.transport, ModifyResponse: x.receive, ErrorHandler: x.fail, BufferPool: x, ErrorLog: u.errorLog,
	}
	if call.Approved != nil {
		x.request, x.single = asApproved(r, *call.Approved), &single{transport: u.transport}
		defer x.single.close()
		proxy.Transport = x.single
	} else if IsWebSocket(r) {
		proxy.Transport = u.upgrades
	}
	proxy.ServeHTTP(x, x.request.WithContext(x.ctx))
}

// rewrite runs after ReverseProxy has removed what the client named in
// Connection, so the client cannot take away what is set here.
func (x *exchange) rewrite(p *httputil.ProxyRequest) {
	u, in, out := x.upstream, p.In, p.Out
	*out.URL = u.locate(in.URL)
	out.Host, out.Trailer = "", nil
	if out.Body != nil {
		out.Body = x.watchBody(out.Body)
	}

	h := out.Header
	if contentType, ok := in.Header["Content-Type"]; ok { // the body was judged by it
		h["Content-Type"] = contentType
	}
	u.scrubRequest(h)
	// After any other upgrade, such as h2c, requests would pass unchecked.
	if !IsWebSocket(in) {
		delete(h, "Upgrade")
		delete(h, "Connection")
	}
	if client, _, err := net.SplitHostPort(in.RemoteAddr); err == nil {
		h["X-Forwarded-For"] = []string{client}
	}
	u.identify(x.ctx, h, &x.call)
	if x.call.Request != nil {
		x.call.Request(out)
	}
}

// locate returns the upstream's URL for one of the resource's. An opaque path
// goes out byte for byte, and so does the query.
func (u *Upstream) locate(in *url.URL) url.URL {
	return url.URL{
		Scheme: u.cfg.URL.Scheme, Host: u.cfg.URL.Host, Opaque: u.prefix + cmp.Or(in.RawPath, in.EscapedPath()),
		RawQuery: in.RawQuery, ForceQuery: in.ForceQuery,
	}
}

// identify sets the headers that only the gateway may send.
func (u *Upstream) identify(ctx context.Context, h http.Header, call *Call) {
	h["X-Forwarded-Host"], h["X-Forwarded-Proto"] = u.forwardedHost, u.forwardedProto
	if trace.SpanFromContext(ctx).IsRecording() {
		otel.GetTextMapPropagator().Inject(ctx, propagation.HeaderCarrier(h))
	}
	maps.Copy(h, u.cfg.Headers)
	maps.Copy(h, call.Identity)
	if call.AccessToken != "" {
		h["Authorization"] = []string{"Bearer " + call.AccessToken}
	}
}

// Do sends a request of the gateway's own, whose URL is a path of the resource.
// It follows no redirect. The upstream's timeout bounds it to the body's end.
func (u *Upstream) Do(req *http.Request, call Call) (*http.Response, error) {
	req = req.Clone(req.Context())
	*req.URL, req.Host = u.locate(req.URL), ""
	u.identify(req.Context(), req.Header, &call)
	client := http.Client{
		Transport: u.transport, Timeout: u.cfg.Timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	resp, err := client.Do(req)
	if err == nil && resp.StatusCode == http.StatusUnauthorized && call.Rejected != nil {
		call.Rejected()
	}
	return resp, err
}

// IsWebSocket reports whether r asks for that upgrade, and for no other.
func IsWebSocket(r *http.Request) bool {
	upgrade := r.Header["Upgrade"]
	return len(upgrade) == 1 && strings.EqualFold(upgrade[0], "websocket") && r.Method == http.MethodGet
}

// relocate turns a link to the upstream into one that the agent can follow.
func (u *Upstream) relocate(location string) string {
	path, absolute := strings.CutPrefix(location, u.origin)
	rest, inside := strings.CutPrefix(path, u.basePath)
	if !inside || !absolute && u.basePath == "" || rest != "" && !strings.ContainsAny(rest[:1], "/?#") {
		return location
	}
	return u.issuer.String() + rest
}

var (
	buffers      = sync.Pool{New: func() any { return new([bufferSize]byte) }}
	eventBuffers = sync.Pool{New: func() any { return new([eventBufferSize]byte) }}
)

// Get implements httputil.BufferPool.
func (x *exchange) Get() []byte {
	if isEventStream(x.response) {
		return eventBuffers.Get().(*[eventBufferSize]byte)[:]
	}
	return buffers.Get().(*[bufferSize]byte)[:]
}

// Put implements httputil.BufferPool.
func (*exchange) Put(b []byte) {
	if len(b) == eventBufferSize {
		eventBuffers.Put((*[eventBufferSize]byte)(b))
	} else {
		buffers.Put((*[bufferSize]byte)(b))
	}
}
