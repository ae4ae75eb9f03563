package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
)

// setGroups puts the demo's person in n groups, named as Entra names them.
func (w *world) setGroups(t *testing.T, service stack.Service, n int) {
	t.Helper()
	args := []string{"users", "update", "demo"}
	for i := 0; i < n; i += 100 {
		var groups []string
		for j := i; j < min(n, i+100); j++ {
			groups = append(groups, fmt.Sprintf("%08d-0000-4000-8000-000000000000", j))
		}
		args = append(args, "--groups", strings.Join(groups, ","))
	}
	w.Command(t, service, args...)
}

// groupsResource serves a three-party resource that answers with the caller's groups.
func groupsResource(t *testing.T, w *world) aauth.ServerID {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	id := aauth.MustServerID("http://" + server.Listener.Addr().String())
	rs := expect.Value(resource.New(resource.Config{
		Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()),
		PersonServers: []aauth.ServerID{w.ps}, Discovery: expect.Value(discovery.New(discovery.Config{Development: true}))(t),
	}))(t)
	echo := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		aauth.WriteJSON(w, http.StatusOK, sample.Answer{Groups: resource.CallerFrom(r.Context()).Groups})
	})
	mux := http.NewServeMux()
	mux.Handle("/read", rs.Require(resource.Scope("groups"))(echo))
	mux.Handle("/write", rs.Require(resource.Scope("groups", "write"))(echo))
	server.Config.Handler = rs.Handler(mux)
	server.Start()
	t.Cleanup(server.Close)
	return id
}

func TestManyGroups(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.AccessServer: {"required-claims": "groups"}})
	api := groupsResource(t, w)
	w.setGroups(t, stack.PersonServer, 200)
	w.setGroups(t, stack.AccessServer, 200)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		for _, path := range []string{"/read", "/write"} {
			expect.Equal(t, path, len(expect.Value(stacktest.Call[answer](t.Context(), a, http.MethodGet, api.URL(path), ""))(t).Groups), 200)
		}
		for _, path := range []string{"/federated", "/federated/admin"} {
			expect.Equal(t, path, len(w.get(t, a, path).Groups), 200)
		}
		got := expect.Value(stacktest.Call[chained](t.Context(), a, http.MethodGet, w.URL(stack.Orchestrator).URL("/federated"), ""))(t)
		expect.Equal(t, "down a chain", len(got.Downstream.Groups), 200)
	})
}

func TestTooManyGroups(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.AccessServer: {"required-claims": "groups"}})
	three, four := groupsResource(t, w).URL("/read"), w.whoami.URL("/federated")
	for _, tt := range []struct {
		name, url   string
		atPS, atAS  int
		size, limit string
	}{
		{"the PS's token", three, 1000, 1, "39001", "token would be longer than 16384"},
		{"the push", four, 1000, 1, "39001", "claims are larger than 16384"},
		{"the message", four, 4000, 1, "156001", "at most 131072"},
		{"the AS's token", four, 1, 400, "15601", "token would be longer than 16384"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			w.setGroups(t, stack.PersonServer, tt.atPS)
			w.setGroups(t, stack.AccessServer, tt.atAS)
			inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
				_, err := stacktest.Call[answer](t.Context(), w.Agent(t, d, w.demo), http.MethodGet, tt.url, "")
				wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidRequest)
				expect.Text(t, aauth.AsError(err).Detail, `"groups" is `+tt.size+" bytes", tt.limit, "--oidc-groups-filter")
			})
		})
	}
}
