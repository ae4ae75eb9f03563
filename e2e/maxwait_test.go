package e2e

import (
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func TestASilentAccessServerDoesNotKeepAPollPastMaxWait(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Process(stack.PersonServer).Flags["max-wait"] = "3s"
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.Whoami)
	as := s.Process(stack.AccessServer).Replica()
	t.Cleanup(as.Stop)
	if err := as.Start(t.Context()); err != nil {
		t.Fatal(err)
	}
	var stalled, hungUp atomic.Bool
	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: as.Address()})
	s.StandIn(t, stack.AccessServer, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost || stalled.Swap(true) {
			proxy.ServeHTTP(w, r)
			return
		}
		_, _ = io.Copy(io.Discard, r.Body)
		select {
		case <-r.Context().Done():
			hungUp.Store(true)
		case <-time.After(9 * time.Second): // sooner than the call's own timeout
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))

	w := newWorld(s)
	expect.Value(w.try(t.Context(), w.Agent(t, aauth.Draft01, w.demo), "/federated"))(t)
	expect.Equal(t, "the Person Server hung up", hungUp.Load(), true)
}
