package aauthpg_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauthpg"
)

// Requests go to two replicas in turn, so each step of a call finds only what the
// other left in the database.
func TestApprovedCallsAcrossReplicas(t *testing.T) {
	w := aauthtest.New()
	defer w.Close()
	pool, send := connect(t, pgtest.URL(t)), aauth.OperationID("send")
	var requests, runs atomic.Int64
	api := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		cfg.APIs = []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Operations: []r3.Definition{{Operation: send, EachCall: true}}}}
		var replicas [2]http.Handler
		for i := range replicas {
			cfg.Store = open(t, pool, aauthpg.Config{}).Resource(resource.Config{}).Store
			rs, err := resource.New(cfg)
			expect.NoError(t, err)
			replicas[i] = rs.Handler(rs.Require(resource.Operation(send))(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				runs.Add(1)
				_, _ = io.Copy(w, r.Body)
			})))
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { replicas[requests.Add(1)%2].ServeHTTP(w, r) }), nil
	})

	const calls = 8
	client := w.Client(aauthtest.Person{Name: "a"})
	var wg sync.WaitGroup
	for i := range calls {
		wg.Go(func() {
			sent := fmt.Sprintf("\x00\xff %d", i)
			resp, err := client.Post(api.URL("/"), "application/octet-stream", strings.NewReader(sent))
			if err != nil {
				t.Error(err)
				return
			}
			defer resp.Body.Close()
			if got, err := io.ReadAll(resp.Body); err != nil || string(got) != sent {
				t.Errorf("%q came back as %q, %v", sent, got, err)
			}
		})
	}
	wg.Wait()
	if runs.Load() != calls || len(w.Proposals()) != calls {
		t.Errorf("%d runs after %d proposals", runs.Load(), len(w.Proposals()))
	}
}
