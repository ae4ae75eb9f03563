package model

import (
	"crypto"
	"encoding/json"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth"
	client "aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/chain"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/revocation"
)

// anyRoute asks for nothing but a token that the resource believes.
const anyRoute = "/any"

var (
	granters = []party{ps, as1, as2}
	rights   = []string{"read", "write"}
)

// Each scope has one granter and one route, so a page that names it is unmistakable.
func scopeOf(granter party, right string) string { return string(granter) + ":" + right }

func granterOf(scope string) party {
	granter, _, _ := strings.Cut(scope, ":")
	return party(granter)
}

func routeOf(scope string) string { return "/" + strings.ReplaceAll(scope, ":", "/") }

// chainRoute calls the other resource's route for a scope.
func chainRoute(scope string) string { return "/chain" + routeOf(scope) }

func otherResource(r party) party {
	if r == files {
		return notes
	}
	return files
}

// A site is a resource in this process, since whoami has only one Access Server.
// It takes tokens from all three granters, and chains to the other resource.
type site struct {
	name party
	key  crypto.Signer
	// cfg holds the stores, which outlast a restart as a database would.
	cfg     resource.Config
	handler atomic.Pointer[http.Handler]
	// self is the site as an agent, for stepping up the tokens that it holds.
	self *client.Agent
	// deaf makes it answer revocations with 503.
	deaf atomic.Bool
}

func (w *world) newSite(t *testing.T, name party) *site {
	port := loopback.FreePort()
	s := &site{name: name, key: aauth.GenerateKey()}
	w.ids[name] = stack.Localhost(port)
	rs, err := resource.New(resource.Config{Issuer: w.ids[name], Keys: aauth.StaticKeys(s.key), Discovery: w.discovery, Logger: slog.New(slog.DiscardHandler)})
	check(t, err)
	s.cfg = rs.Config()
	s.self, err = client.New(client.Config{
		Identity: client.SelfIssued{Issuer: s.cfg.Issuer, Keys: s.cfg.Keys, Name: string(name), PersonServer: w.ids[ps]}, Discovery: w.discovery,
	})
	check(t, err)
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	check(t, err)
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: s}}
	server.Start()
	t.Cleanup(server.Close)
	return s
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.deaf.Load() && r.URL.Path == revocation.Path {
		w.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	(*s.handler.Load()).ServeHTTP(w, r)
}

// restartSite gives a site the model's lists, and an intermediary that holds no tokens.
func (r *run) restartSite(s *site) {
	cfg := s.cfg
	cfg.PersonServers, cfg.AccessServers = r.listed(s.name, ps), r.listed(s.name, as1, as2)
	cfg.APIs = []resource.API{r.api(s)}
	rs, err := resource.New(cfg)
	check(r.t, err)
	hop, err := chain.New(chain.Config{Resource: rs, Name: string(s.name)})
	check(r.t, err)

	mux, ok := http.NewServeMux(), http.HandlerFunc(r.serve)
	mux.Handle(anyRoute, rs.Require()(ok))
	for _, granter := range granters {
		for _, right := range slices.Concat(rights, operationRights) {
			scope := scopeOf(granter, right)
			mux.Handle(chainRoute(scope), rs.Require()(r.relay(hop, r.ids[otherResource(s.name)].URL(routeOf(scope)))))
			switch {
			case granter == ps:
				mux.Handle(routeOf(scope), rs.Require(ruleFor(scope))(ok))
			case r.lists(s.name, granter):
				mux.Handle(routeOf(scope), rs.Require(ruleFor(scope), resource.AccessServer(r.ids[granter]))(ok))
			}
		}
	}
	s.handler.Store(new(hop.Handler(mux)))
}

// relay calls url for its caller, and lets the run see the tokens that this earns.
func (r *run) relay(hop *chain.Intermediary, url string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, in *http.Request) {
		out, _ := http.NewRequestWithContext(transcript.Watch(in.Context(), r.overhear), http.MethodGet, url, nil) // the URL is well formed
		resp, err := hop.Client(in).Do(out)
		if err != nil {
			hop.WriteError(w, in, err)
			return
		}
		defer resp.Body.Close()
		if resp.StatusCode != http.StatusOK {
			aauth.WriteError(w, in, slog.New(slog.DiscardHandler), 0, aauth.ErrForbidden.Withf("downstream: %v", aauth.ReadError(resp)))
		}
	})
}

// An exchange is a message between an intermediary and the Person Server, with
// the members of interest of the request and of the response.
type exchange struct {
	aauth.AuthTokenRequest
	delivered aauth.TokenResponse
}

func (r *run) overhear(hop transcript.Hop) {
	if !r.ids[ps].Owns(hop.URL) || hop.IsDiscovery() {
		return
	}
	var x exchange
	// A body of another shape holds no token.
	_ = json.Unmarshal([]byte(hop.Request.Body), &x.AuthTokenRequest)
	_ = json.Unmarshal([]byte(hop.Response.Body), &x.delivered)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.overheard = append(r.overheard, x)
}
