package gateway

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/chain"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
)

// streamOf opens a stream through a client, and returns a check that it ends.
func streamOf(ctx context.Context, t *testing.T, client http.RoundTripper, url string) (wantEnded func()) {
	t.Helper()
	resp := expect.Value(client.RoundTrip(expect.Value(http.NewRequestWithContext(ctx, http.MethodGet, url, nil))(t)))(t)
	t.Cleanup(func() { resp.Body.Close() })
	expect.Equal(t, "the first event", string(expect.Value(io.ReadAll(io.LimitReader(resp.Body, int64(len(firstEvent)))))(t)), firstEvent)
	return func() {
		t.Helper()
		gaveUp := time.AfterFunc(patience, func() { resp.Body.Close() })
		_, _ = io.Copy(io.Discard, resp.Body) // a stream that is cut ends with an error
		expect.Equal(t, "the stream ended", gaveUp.Stop(), true)
	}
}

// intermediary returns a resource that relays each call to the gateway, for its caller.
func (w *world) intermediary(t *testing.T) aauth.ServerID {
	server := httptest.NewUnstartedServer(nil)
	id := aauth.MustServerID("http://" + server.Listener.Addr().String())
	rs := expect.Value(resource.New(resource.Config{
		Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), PersonServers: []aauth.ServerID{w.URL(stack.PersonServer)},
		Discovery: expect.Value(discovery.New(discovery.Config{Development: true}))(t),
	}))(t)
	hop := expect.Value(chain.New(chain.Config{Resource: rs}))(t)
	server.Config.Handler = hop.Handler(rs.Require(resource.Scope("relay"))(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		resp, err := hop.Client(r).Get(w.gateway.URL(r.URL.Path))
		if err != nil {
			hop.WriteError(out, r, err)
			return
		}
		defer resp.Body.Close()
		out.WriteHeader(resp.StatusCode)
		_, _ = io.Copy(out, resp.Body) // the caller checks what arrives
	})))
	server.Start()
	t.Cleanup(server.Close)
	return id
}

func TestMissionsSubagentsAndChains(t *testing.T) {
	w := start(t)
	userAt := func(t *testing.T, client http.RoundTripper, server aauth.ServerID) string {
		return expect.Value(stacktest.Call[received](t.Context(), client, http.MethodGet, server.URL("/four/x"), ""))(t).Header.Get("X-AAuth-User")
	}
	user := userAt(t, w.Agent(t, aauth.Draft11, w.demo), w.gateway)
	expect.Equal(t, "the upstream was told a user", user != "", true)

	t.Run("a stream ends with its mission", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		m := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Listen", Resources: []aauth.ServerID{w.gateway}}))(t)
		wantEnded := streamOf(agent.WithOptions(t.Context(), agent.Options{Mission: m.S256}), t, a, w.gateway.URL("/four/stream"))
		w.Command(t, stack.PersonServer, "missions", "revoke", "--", m.S256)
		wantEnded()
	})

	t.Run("a sub-agent's stream ends with its parent", func(t *testing.T) {
		parent := w.Agent(t, aauth.Draft11, w.demo)
		sub := parent.With(t, func(cfg *agent.Config) { cfg.Identity = agent.Subagent(parent.ParentOf("search"), aauth.GenerateKey()) })
		expect.Equal(t, "the user", userAt(t, sub, w.gateway), user)
		wantEnded := streamOf(t.Context(), t, sub, w.gateway.URL("/four/stream"))
		w.Command(t, stack.AgentProvider, "agents", "revoke", parent.Enrolment.Agent.String())
		wantEnded()
	})

	t.Run("a chained call is the same person's", func(t *testing.T) {
		relay := w.intermediary(t)
		inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
			expect.Equal(t, "the user", userAt(t, w.Agent(t, d, w.demo), relay), user)
		})
	})
}
