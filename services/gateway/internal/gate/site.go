package gate

import (
	"fmt"
	"log/slog"
	"net/http"
	"strings"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/assertion"
	"aauth.example/stack/services/gateway/internal/config"
	"aauth.example/stack/services/gateway/internal/connection"
	"aauth.example/stack/services/gateway/internal/upstream"
)

const (
	protocolPrefix    = "/.aauth"
	metadataPath      = "/.well-known/" + string(aauth.Resource)
	assertionJWKSPath = protocolPrefix + "/assertion/jwks.json"

	unmatched = "unmatched" // in place of a route's name
)

// A site is one resource, ready to serve.
type site struct {
	cfg        *config.Resource
	draft      aauth.Draft // for refusing a caller whose own is not known
	log        *slog.Logger
	db         postgres.Querier
	trust      siteTrust
	server     *resource.Server
	assertions *assertion.Issuer
	routes     map[*config.Route]*route
	protocol   http.Handler
	upstream   *upstream.Upstream // nil if only a front proxy serves the resource
	// These are nil unless people connect their own accounts.
	provider *connection.Provider
	pages    http.Handler
}

func (g *Gate) newSite(r *config.Resource) (_ *site, err error) {
	s := &site{cfg: r, db: g.svc.Pool, draft: g.svc.Drafts.Newest(), log: g.svc.Log.With("resource", r.Issuer.String()), routes: map[*config.Route]*route{}}
	cfg := g.shared
	cfg.Issuer, cfg.Logger = r.Issuer, s.log
	cfg.Metadata = aauth.Metadata{Name: r.Name, Description: r.Description, ScopeDescriptions: r.Scopes}
	s.followTrust(g.current.Load().siteOf(r.Issuer))
	cfg.Trust = s.currentTrust
	cfg.APIs = append(cfg.APIs, s.routesAPI()...)
	cfg.Store = resourcestore.Store{DB: g.svc.Pool, Box: g.svc.Box}.For(r.Issuer)
	cfg.Revocations = auditedRevocations{g.svc.Revocations, g.svc.Pool, r.Issuer}
	var endpoint *mcpEndpoint
	if r.MCP != nil {
		endpoint = g.newMCPEndpoint(s, cfg.Store)
		cfg.APIs = append(cfg.APIs, endpoint.api())
	}
	if s.server, err = resource.New(cfg); err != nil {
		return nil, err
	}
	s.protocol = s.server.Handler(http.HandlerFunc(s.serveRoute)) // which is how a held call runs

	audience := r.Issuer.String()
	if r.Upstream.URL != nil {
		audience, s.upstream = r.Upstream.URL.String(), upstream.New(g.svc.Closing(), r, s.log)
	}
	s.assertions = assertion.New(g.svc.Keys, r.Issuer, audience)
	if r.Upstream.OAuth != nil {
		if s.provider, err = g.connections.For(r); err != nil {
			return nil, err
		}
		s.pages = s.provider.Handler(s.server)
	}
	for i := range r.Routes {
		rt := &r.Routes[i]
		if rt.MCP {
			s.routes[rt], err = &route{Route: rt, site: s, relay: endpoint}, endpoint.mount()
		} else {
			s.routes[rt], err = s.newRoute(rt, resource.StreamBody())
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", rt.Line, err)
		}
	}
	return s, nil
}

func isProtocolPath(path string) bool { return path == metadataPath || isUnder(path, protocolPrefix) }

func isUnder(path, prefix string) bool {
	rest, ok := strings.CutPrefix(path, prefix)
	return ok && (rest == "" || rest[0] == '/')
}

func (s *site) serveProtocol(w http.ResponseWriter, r *http.Request) {
	serve.NameRoute(r.Context(), protocolRoute(r.URL.Path))
	switch reads := r.Method == http.MethodGet || r.Method == http.MethodHead; {
	case reads && r.URL.Path == assertionJWKSPath:
		s.assertions.ServeJWKS(w, r)
	case reads && r.URL.Path == discoveryPath && s.cfg.Discovery != nil:
		s.serveDiscovery(w)
	case s.pages != nil && isUnder(r.URL.Path, connection.Path):
		s.pages.ServeHTTP(w, r)
	default:
		s.protocol.ServeHTTP(w, r)
	}
}

// protocolRoute names a route without the ids and codes in its path.
func protocolRoute(path string) string {
	for _, name := range []string{
		metadataPath, assertionJWKSPath, discoveryPath, connection.Path, protocolPrefix + "/r3",
		protocolPrefix + "/jwks.json", protocolPrefix + "/authorize", protocolPrefix + "/revoke", protocolPrefix + "/pending",
	} {
		if isUnder(path, name) {
			return name
		}
	}
	return unmatched
}

func (s *site) refuse(w http.ResponseWriter, r *http.Request, err error) {
	aauth.WriteError(w, r, s.log, s.draftOf(resource.CallerFrom(r.Context())), err)
}

// refuseUnsent is refuse for a request that the upstream has not had. A held call outlasts a fault that may pass.
func (s *site) refuseUnsent(w http.ResponseWriter, r *http.Request, err error) {
	if status := aauth.AsError(err).Status; status >= http.StatusInternalServerError || status == http.StatusTooManyRequests {
		s.server.Postpone(w, r, err)
		return
	}
	s.refuse(w, r, err)
}

func (s *site) draftOf(c *resource.Caller) aauth.Draft {
	if c == nil {
		return s.draft
	}
	return c.Draft
}
