package frontproxy

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"net/netip"
	"net/url"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
)

var checkSeconds = promauto.NewHistogramVec(prometheus.HistogramOpts{
	Name:    "aauth_gateway_check_duration_seconds",
	Help:    "Time to answer a front proxy's question about a request.",
	Buckets: []float64{.001, .005, .025, .1, .25, 1, 5},
}, []string{"listener", "status"})

// A checker decides for one listener.
type checker struct {
	name    string
	check   func(w http.ResponseWriter, r *http.Request, bodySeen bool) (set http.Header, allowed bool)
	proxies []serve.Network
	draft   aauth.Draft
	log     *slog.Logger
}

// A report is the client's request, as a proxy describes it.
type report struct {
	*http.Request
	bodySeen bool
}

// A verdict is the headers to set upstream, or else a refusal.
type verdict struct {
	request *http.Request
	set     http.Header
	refusal *response
}

// decide gives the verdict on the request that read returns. It calls read only
// if peer, the address at the other end of the socket, is a listed proxy.
func (c *checker) decide(ctx context.Context, peer string, header http.Header, read func() (report, error)) (v verdict) {
	start, client := time.Now(), peer
	ctx = otel.GetTextMapPropagator().Extract(ctx, propagation.HeaderCarrier(header))
	ctx, span := otel.Tracer("aauth.example/stack/services/gateway").Start(ctx, c.name, trace.WithSpanKind(trace.SpanKindServer))
	defer func() {
		if p := recover(); p != nil { // gRPC would let it end the process
			c.log.ErrorContext(ctx, "panic", "cause", fmt.Sprint(p), "stack", string(debug.Stack()))
			v = c.refuse(ctx, aauth.ErrServerError.Withf("the server failed to handle the request"))
		}
		status, took := http.StatusOK, time.Since(start)
		if v.refusal != nil {
			status = v.refusal.Status
		}
		checkSeconds.WithLabelValues(c.name, strconv.Itoa(status)).Observe(took.Seconds())
		span.SetAttributes(attribute.Int("http.response.status_code", status))
		span.End()
		c.log.LogAttrs(ctx, slog.LevelInfo, "check", slog.String("listener", c.name), slog.Int("status", status),
			slog.Int64("ms", took.Milliseconds()), slog.String("client", client))
	}()

	if !c.listed(peer) {
		return c.refuse(ctx, errNotListed())
	}
	r, err := read()
	if err != nil {
		return c.refuse(ctx, err)
	}
	client = cmp.Or(r.RemoteAddr, peer)
	// The gate may take headers out of its copy, and the proxy still has them all.
	asked := r.Clone(ctx)
	asked.RemoteAddr = client
	refusal := newResponse()
	set, allowed := c.check(refusal, asked, r.bodySeen)
	if !allowed {
		refusal.WriteHeader(http.StatusForbidden) // if the gate wrote nothing
		return verdict{refusal: refusal}
	}
	v = verdict{request: r.Request, set: http.Header{}}
	for name, values := range set {
		v.set.Set(name, strings.Join(values, ", ")) // nginx reads only a header's first line
	}
	return v
}

func (c *checker) listed(peer string) bool {
	address, err := netip.ParseAddrPort(peer)
	return err == nil && slices.ContainsFunc(c.proxies, func(n serve.Network) bool { return n.Contains(address.Addr().Unmap().WithZone("")) })
}

func errNotListed() error {
	return aauth.ErrForbidden.Withf("this listener answers only the peers in --front-proxies")
}

func (c *checker) refuse(ctx context.Context, err error) verdict {
	refusal := newResponse()
	aauth.WriteError(refusal, new(http.Request).WithContext(ctx), c.log, c.draft, err)
	return verdict{refusal: refusal}
}

// withoutDeferral is for proxies that may take any 2xx for an allow.
func (c *checker) withoutDeferral(ctx context.Context, v verdict) verdict {
	if v.refusal != nil && v.refusal.Status < http.StatusMultipleChoices {
		return c.refuse(ctx, aauth.ErrForbidden.Withf("this call must be held (deferred, or approved by itself) with 202, which the %s listener never sends; "+
			"serve the route from the gateway itself, or use ext_authz over gRPC", c.name))
	}
	return v
}

// newRequest builds the client's request, with no body, from its raw target.
func newRequest(method, host, target string, header http.Header) (*http.Request, error) {
	if method == "" || strings.Trim(method, "ABCDEFGHIJKLMNOPQRSTUVWXYZ-_") != "" {
		return nil, aauth.ErrInvalidRequest.Withf("%.40q is not a method", method)
	}
	u, err := url.ParseRequestURI(target)
	if err != nil || !strings.HasPrefix(target, "/") || strings.ContainsAny(target, "# ") {
		return nil, aauth.ErrInvalidRequest.Withf("the request's target must be a well-formed path and query, with no fragment")
	}
	return &http.Request{
		Method: method, Host: host, RequestURI: target, URL: u, Header: header, Body: http.NoBody,
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1, RemoteAddr: lastHop(header),
	}, nil
}

// lastHop returns the address that the proxy itself put in X-Forwarded-For.
func lastHop(header http.Header) string {
	hops := strings.Join(header.Values("X-Forwarded-For"), ",")
	address, err := netip.ParseAddr(strings.TrimSpace(hops[strings.LastIndexByte(hops, ',')+1:]))
	if err != nil {
		return ""
	}
	return netip.AddrPortFrom(address, 0).String()
}

// hasSessionToken reports whether a header carries an AAuth token.
func hasSessionToken(name string, values []string) bool {
	return name == "Authorization" && slices.ContainsFunc(values, func(v string) bool { return strings.HasPrefix(strings.ToLower(v), "aauth") })
}

// A response is a refusal, held until it is put in the proxy's terms.
type response struct {
	Status  int         `json:"status"`
	Headers http.Header `json:"headers"`
	Body    []byte      `json:"body"`
}

func newResponse() *response { return &response{Headers: http.Header{}} }

func (r *response) Header() http.Header { return r.Headers }

func (r *response) WriteHeader(status int) { r.Status = cmp.Or(r.Status, status) }

func (r *response) Write(p []byte) (int, error) {
	r.WriteHeader(http.StatusOK)
	r.Body = append(r.Body, p...)
	return len(p), nil
}

func (r *response) send(w http.ResponseWriter) {
	maps.Copy(w.Header(), r.Headers)
	w.WriteHeader(r.Status)
	_, _ = w.Write(r.Body) // the proxy has hung up
}
