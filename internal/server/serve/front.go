package serve

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"aauth.example/stack/internal/server/serve/echo"
	"aauth.example/stack/internal/server/serve/hold"
	"aauth.example/stack/lib/aauth"
)

var requestSeconds = promauto.NewHistogramVec(prometheus.HistogramOpts{
	Name:    "aauth_http_request_duration_seconds",
	Help:    "Time to answer a request, long polls included.",
	Buckets: []float64{.001, .005, .025, .1, .25, 1, 5, 60},
}, []string{"method", "route", "status"})

var knownMethods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}

// front is what a request meets before the service's handler. It describes a
// request by its route and never its URL, which can hold a pending id or a code.
type front struct {
	svc    *Service
	flags  *Flags
	next   http.Handler
	tracer trace.Tracer
	health health
	proxy  bool // see [Proxy]
}

func newFront(svc *Service, flags *Flags, next http.Handler, proxy bool) *front {
	return &front{svc: svc, flags: flags, next: next, proxy: proxy, tracer: otel.Tracer("aauth.example/stack/internal/server/serve"), health: health{svc: svc}}
}

func (f *front) ServeHTTP(rw http.ResponseWriter, r *http.Request) {
	if f.isHealthCheck(r) {
		f.health.serve(rw, r)
		return
	}
	start := time.Now()
	ctx := otel.GetTextMapPropagator().Extract(hold.Limit(r.Context(), f.flags.MaxWait), propagation.HeaderCarrier(r.Header))
	ctx, span := f.tracer.Start(ctx, "HTTP", trace.WithSpanKind(trace.SpanKindServer))
	defer span.End()
	// chi fills in a routing context that is already there, where we can read it.
	var routing *chi.Context
	if routes, ok := f.next.(chi.Routes); ok {
		routing = chi.NewRouteContext()
		routing.Routes = routes
		ctx = context.WithValue(ctx, chi.RouteCtxKey, routing)
	}
	var named string
	r = r.WithContext(context.WithValue(ctx, routeKey{}, &named))
	r.RemoteAddr = clientAddress(r, f.flags.Proxies)
	if !f.proxy {
		r.Body = http.MaxBytesReader(rw, r.Body, maxBodyBytes)
	}
	w := middleware.NewWrapResponseWriter(rw, r.ProtoMajor)

	defer func() {
		f.observe(r, span, cmp.Or(routing.RoutePattern(), named, r.Pattern, libraryRoute(r.URL.Path)), statusOf(w), time.Since(start))
	}()
	defer f.recover(w, r)
	if !f.proxy && r.ContentLength > maxBodyBytes {
		f.refuse(w, r, aauth.ErrTooLarge.Withf("the body is over %d bytes", maxBodyBytes))
		return
	}
	if strings.HasPrefix(r.URL.Path, echo.Prefix) {
		named = echo.Prefix + "*"
		Bound(rw, r)
		if err := echo.Serve(w, r); err != nil {
			f.refuse(w, r, err)
		}
		return
	}
	f.next.ServeHTTP(w, r)
}

func (f *front) isHealthCheck(r *http.Request) bool {
	if r.URL.Path != "/healthz" && r.URL.Path != "/readyz" {
		return false
	}
	relay, ok := f.next.(HealthRelay)
	return !ok || !relay.RelaysHealth(r)
}

func statusOf(w middleware.WrapResponseWriter) int {
	if w.Status() == 0 && w.Header().Get("Upgrade") != "" { // it was written on the bare connection
		return http.StatusSwitchingProtocols
	}
	return cmp.Or(w.Status(), http.StatusOK)
}

func (f *front) refuse(w http.ResponseWriter, r *http.Request, err error) {
	aauth.WriteError(w, r, f.svc.Log, f.svc.Drafts.Newest(), err)
}

func (f *front) recover(w middleware.WrapResponseWriter, r *http.Request) {
	p := recover()
	if p == nil {
		return
	}
	if p != http.ErrAbortHandler { //nolint:errorlint // net/http compares it the same way
		f.svc.Log.ErrorContext(r.Context(), "panic", "cause", fmt.Sprint(p), "stack", string(debug.Stack()))
		if w.Status() == 0 {
			clear(w.Header()) // nothing that the handler meant to send holds now
			f.refuse(w, r, aauth.ErrServerError.Withf("the server failed to handle the request"))
			return
		}
	}
	panic(http.ErrAbortHandler) // half a response must not pass for a whole one
}

func (f *front) observe(r *http.Request, span trace.Span, route string, status int, took time.Duration) {
	method := "OTHER" // a label takes no value that a stranger can choose
	if slices.Contains(knownMethods, r.Method) {
		method = r.Method
	}
	if _, path, hasMethod := strings.Cut(route, " "); hasMethod {
		route = path
	}
	requestSeconds.WithLabelValues(method, route, strconv.Itoa(status)).Observe(took.Seconds())
	if span.IsRecording() {
		span.SetName(method + " " + route)
		span.SetAttributes(attribute.String("http.request.method", method), attribute.String("http.route", route),
			attribute.Int("http.response.status_code", status))
		if status >= http.StatusInternalServerError {
			span.SetStatus(codes.Error, "")
		}
	}
	attrs := append(make([]slog.Attr, 0, 6), slog.String("method", method), slog.String("route", route), slog.Int("status", status),
		slog.Int64("ms", took.Milliseconds()), slog.String("client", r.RemoteAddr))
	if sc := span.SpanContext(); sc.IsValid() {
		attrs = append(attrs, slog.String("trace_id", sc.TraceID().String()))
	}
	f.svc.Log.LogAttrs(r.Context(), slog.LevelInfo, "request", attrs...)
}

// clientAddress walks X-Forwarded-For from the right for as long as a trusted
// proxy is speaking. What lies further left is whatever the client chose to send.
func clientAddress(r *http.Request, proxies []Network) string {
	client, err := netip.ParseAddrPort(r.RemoteAddr)
	if err != nil || len(proxies) == 0 {
		return r.RemoteAddr
	}
	for _, hop := range slices.Backward(strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")) {
		speaker := client.Addr().Unmap().WithZone("")
		if !slices.ContainsFunc(proxies, func(n Network) bool { return n.Contains(speaker) }) {
			break
		}
		hop = strings.TrimSpace(hop)
		if addr, err := netip.ParseAddr(hop); err == nil {
			client = netip.AddrPortFrom(addr, 0)
		} else if withPort, err := netip.ParseAddrPort(hop); err == nil {
			client = withPort
		} else {
			break
		}
	}
	return client.String()
}
