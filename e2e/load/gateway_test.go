//go:build load && linux

package load

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
)

const (
	clients           = 16
	requestsPerClient = 250 // in each round
	openStreams       = 10_000
)

// gatewayProxy checks a four-party token and each request's own signature.
func gatewayProxy(b *testing.B, upstream string, h2c bool) proxy {
	s := plan(b)
	gateway := s.Gateway(b, `
resources:
  - issuer: $GATEWAY
    name: Benchmark
    person_servers: [$PS]
    access_server: $AS
    upstream: {url: "`+upstream+`", h2c: `+fmt.Sprint(h2c)+`, headers: {Authorization: {value: "Bearer upstream"}}}
    scopes: {read: Read}
    routes:
      - {match: GET /, scopes: [read]}
`)
	url := s.URL(stack.Gateway).String()
	a := s.Agent(b, aauth.Draft11, stacktest.NewPerson("demo"))
	ctx, granted := stacktest.WatchTokens(b.Context(), url)
	expect.Must(stacktest.Call[aauth.Claims](ctx, a, http.MethodGet, url+"/items/first", ""))
	signer := httpsig.Signer{Key: a.Enrolment.Key, Scheme: aauth.SchemeJWT, JWT: granted()}
	return proxy{"gateway", url, gateway.PID(), func(r *http.Request) { expect.Must(0, signer.Sign(r)) }}
}

func startUpstream(b *testing.B) string {
	mux := http.NewServeMux()
	mux.HandleFunc("/items/", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"name":"an item"}`)
	})
	mux.HandleFunc("/events/", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		fmt.Fprint(w, "data: open\n\n")
		expect.Must(0, http.NewResponseController(w).Flush())
		<-r.Context().Done()
	})
	server := httptest.NewUnstartedServer(mux)
	server.Config.Protocols = new(http.Protocols)
	server.Config.Protocols.SetHTTP1(true)
	server.Config.Protocols.SetUnencryptedHTTP2(true)
	server.Start()
	b.Cleanup(server.Close)
	return server.URL
}

// request returns a GET whose path, and so whose signature, is its own.
func (p proxy) request(b *testing.B, path string, id int) *http.Request {
	req := expect.Must(http.NewRequestWithContext(b.Context(), http.MethodGet, fmt.Sprint(p.url, path, id), nil))
	p.authenticate(req)
	return req
}

// round sends requests that were prepared beforehand, and returns their
// latencies and the proxy's CPU time.
func (p proxy) round(b *testing.B, transport http.RoundTripper, round int) ([]time.Duration, time.Duration) {
	requests, latencies := make([]*http.Request, clients*requestsPerClient), make([]time.Duration, clients*requestsPerClient)
	for i := range requests {
		requests[i] = p.request(b, "/items/", round*len(requests)+i)
	}
	var sending sync.WaitGroup
	cpu := stacktest.CPUTime(p.pid)
	for client := range clients {
		sending.Go(func() {
			for i := client; i < len(requests); i += clients {
				began := time.Now()
				resp := expect.Must(transport.RoundTrip(requests[i]))
				expect.Must(io.Copy(io.Discard, resp.Body))
				if resp.Body.Close(); resp.StatusCode != http.StatusOK {
					b.Errorf("%s answered %s", p.name, resp.Status)
					return
				}
				latencies[i] = time.Since(began)
			}
		})
	}
	sending.Wait()
	return latencies, stacktest.CPUTime(p.pid) - cpu
}

// BenchmarkGateway has three proxies take turns in front of one upstream, so that
// all see the machine at the same speed.
func BenchmarkGateway(b *testing.B) {
	upstream, transport := startUpstream(b), &http.Transport{MaxIdleConnsPerHost: clients}
	proxies := []proxy{bareProxy(b, upstream), oauth2Proxy(b, upstream), gatewayProxy(b, upstream, false)}
	latencies, cpu := map[string][]time.Duration{}, map[string]time.Duration{}
	for round := range rounds + 1 {
		for _, p := range proxies {
			if l, c := p.round(b, transport, round); round > 0 { // the first warms it
				latencies[p.name], cpu[p.name] = append(latencies[p.name], l...), cpu[p.name]+c
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	for name, all := range latencies {
		slices.Sort(all)
		b.ReportMetric(cpu[name].Seconds()*1e6/float64(len(all)), name+"-cpu-µs")
		b.ReportMetric(all[len(all)*99/100].Seconds()*1000, name+"-p99-ms")
	}
	b.ReportMetric(cpu["gateway"].Seconds()/cpu["oauth2-proxy"].Seconds(), "x-oauth2-proxy")
}

// BenchmarkGatewayStreams holds 10,000 event streams open, each on a connection
// of its own. The upstream speaks HTTP/2, which keeps each process under 20,000 files.
func BenchmarkGatewayStreams(b *testing.B) {
	p, transport := gatewayProxy(b, startUpstream(b), true), &http.Transport{}
	for i := range openStreams {
		resp := expect.Must(transport.RoundTrip(p.request(b, "/events/", i)))
		b.Cleanup(func() { resp.Body.Close() })
		if _, err := resp.Body.Read(make([]byte, 64)); err != nil || resp.StatusCode != http.StatusOK {
			b.Fatalf("stream %d: %s, %v", i, resp.Status, err)
		}
	}
	const idle = 5 * time.Second
	cpu := stacktest.CPUTime(p.pid)
	time.Sleep(idle)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*(stacktest.CPUTime(p.pid)-cpu).Seconds()/idle.Seconds(), "idle-%-of-a-core")
	b.ReportMetric(stacktest.Megabytes(b, p.pid, "VmHWM"), "peak-MB")
}
