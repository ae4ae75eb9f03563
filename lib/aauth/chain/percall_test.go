package chain_test

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

func TestDownstreamCallIsApprovedAndRunsOnce(t *testing.T) {
	t.Parallel()
	w, wipe := aauthtest.New(), aauth.OperationID("wipe")
	t.Cleanup(w.Close)
	var runs atomic.Int64
	last := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		cfg.APIs = []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Operations: []r3.Definition{{Operation: wipe, EachCall: true}}}}
		rs := Must(resource.New(cfg))
		return rs.Handler(rs.Require(resource.Operation(wipe))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { runs.Add(1) }))), nil
	})
	first := w.Serve(func(cfg resource.Config) (http.Handler, error) { return newIntermediary(cfg, last) })
	cfg := w.Agent(aauthtest.Person{Name: "a"})
	cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error { return Must(http.Get(i.Link)).Body.Close() }
	client := Must(agent.NewClient(cfg))

	w.ScriptCalls(aauthtest.Interact, aauthtest.Deny)
	if resp := Must(client.Get(first.URL("/"))); resp.StatusCode != http.StatusOK {
		t.Fatal(aauth.ReadError(resp))
	}
	WantCode(t, aauth.ReadError(Must(client.Get(first.URL("/")))), aauth.ErrDenied)
	if runs.Load() != 1 || len(w.Proposals()) != 2 {
		t.Errorf("%d runs, after %d proposals", runs.Load(), len(w.Proposals()))
	}
}
