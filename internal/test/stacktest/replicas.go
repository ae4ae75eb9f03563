package stacktest

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"sync/atomic"
	"syscall"
	"testing"

	"aauth.example/stack/internal/demo/stack"
)

// A Pair is two replicas of a service, behind a balancer at its identifier.
type Pair struct {
	Replicas [2]*stack.Process
	// Sticky sends all requests to the replica whose index is Favourite, while it
	// is up. Otherwise the two take turns.
	Sticky    atomic.Bool
	Favourite atomic.Uint64

	turn      atomic.Uint64
	unready   [2]atomic.Bool
	transport http.Transport
}

// RunPair starts a service as two replicas, in place of its one process.
func (s *Stack) RunPair(t testing.TB, service stack.Service) *Pair {
	t.Helper()
	p := &Pair{transport: http.Transport{DisableKeepAlives: true}}
	for i := range p.Replicas {
		replica := s.Process(service).Replica()
		t.Cleanup(func() {
			replica.Stop()
			checkLog(t, replica)
		})
		if err := replica.Start(t.Context()); err != nil {
			t.Fatal(err)
		}
		p.Replicas[i] = replica
	}
	s.StandIn(t, service, &httputil.ReverseProxy{Rewrite: func(*httputil.ProxyRequest) {}, Transport: p, ErrorLog: log.New(io.Discard, "", 0)})
	return p
}

// Restart stops a replica and starts it again, while the balancer passes it over as
// one that watches /readyz would. Give the service a --shutdown-delay: without one,
// a request that is on its way as the replica stops listening is lost.
func (p *Pair) Restart(t testing.TB, replica int) {
	t.Helper()
	p.unready[replica].Store(true)
	defer p.unready[replica].Store(false)
	p.Replicas[replica].Stop()
	if err := p.Replicas[replica].Start(t.Context()); err != nil {
		t.Fatal(err)
	}
}

// StandIn serves a handler at the identifier of a service that is not running,
// until the test ends.
func (s *Stack) StandIn(t testing.TB, service stack.Service, handler http.Handler) {
	t.Helper()
	listener, err := net.Listen("tcp", s.Process(service).Address())
	if err != nil {
		t.Fatal(err)
	}
	server := &http.Server{Handler: handler, BaseContext: func(net.Listener) context.Context { return t.Context() }}
	go server.Serve(listener) //nolint:errcheck // it ends when it is closed
	t.Cleanup(func() { server.Close() })
}

// RoundTrip is the balancer. Like nginx, it tries the other replica only if the
// first refuses the connection, and so never sends a request twice.
func (p *Pair) RoundTrip(req *http.Request) (resp *http.Response, err error) {
	var body []byte
	if req.Body != nil {
		if body, err = io.ReadAll(req.Body); err != nil {
			return nil, err
		}
	}
	first := p.turn.Add(1)
	if p.Sticky.Load() {
		first = p.Favourite.Load()
	}
	if p.unready[first%2].Load() {
		first++
	}
	for i := range uint64(len(p.Replicas)) {
		out := req.Clone(req.Context())
		out.URL.Scheme, out.URL.Host = "http", p.Replicas[(first+i)%2].Address()
		if len(body) > 0 {
			out.Body = io.NopCloser(bytes.NewReader(body))
		}
		if resp, err = p.transport.RoundTrip(out); !errors.Is(err, syscall.ECONNREFUSED) {
			break
		}
	}
	return resp, err
}
