// Package gate decides each request to the gateway: which resource and route it
// is for, whether the caller meets the route's rules, and what the upstream is
// told. The main listener and the front proxies' share that one decision.
package gate

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/assertion"
	"aauth.example/stack/services/gateway/internal/config"
	"aauth.example/stack/services/gateway/internal/connection"
	"aauth.example/stack/services/gateway/internal/upstream"
)

var (
	// IdentityHeaders tell an upstream who is calling.
	IdentityHeaders = assertion.Headers
	// RemovedHeaders never pass from a client to an upstream.
	RemovedHeaders = upstream.RemovedHeaders
)

// IsReserved reports whether a client's header must be kept from the upstream:
// any X-AAuth-* or AAuth-*, or one of [RemovedHeaders], in any spelling, or another
// spelling of a Content-* header.
func IsReserved(name string) bool { return upstream.IsReserved(name) }

// A Gate serves the resources of a file. It is safe for concurrent use.
type Gate struct {
	svc         *serve.Service
	connections *connection.Connections
	toolCalls   *toolCallLog
	// shared is what every resource's configuration starts from.
	shared  resource.Config
	current atomic.Pointer[loaded]
}

type loaded struct {
	file  *config.File
	sites map[*config.Resource]*site
}

// siteOf returns a resource's site, or nil.
func (l *loaded) siteOf(issuer aauth.ServerID) *site {
	for r, s := range l.sites {
		if r.Issuer == issuer {
			return s
		}
	}
	return nil
}

// New returns a Gate with no resources.
func New(svc *serve.Service, connections *connection.Connections) *Gate {
	g := &Gate{svc: svc, connections: connections, toolCalls: newToolCallLog(svc.Pool, svc.Log)}
	svc.Go(g.toolCalls.run)
	g.shared = svc.Resource(resource.Config{Drafts: svc.Drafts, Discovery: svc.Discovery, PathPrefix: protocolPrefix})
	g.current.Store(&loaded{file: &config.File{}})
	return g
}

// Load puts a file in force, or changes nothing and says why. Requests that are
// under way finish as they began, unless their caller is no longer trusted.
func (g *Gate) Load(file *config.File) error {
	next := &loaded{file: file, sites: map[*config.Resource]*site{}}
	var faults []error
	for i := range file.Resources {
		r := &file.Resources[i]
		s, err := g.newSite(r)
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", r.Issuer, err))
		}
		next.sites[r] = s
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}
	for _, s := range next.sites {
		s.enforceTrust()
	}
	for _, old := range g.current.Swap(next).sites {
		if next.siteOf(old.cfg.Issuer) == nil {
			old.endTrust()
		}
		if old.upstream != nil {
			old.upstream.Close()
		}
	}
	return nil
}

// ServeHTTP serves the main listener.
func (g *Gate) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch s := g.find(r); {
	case s == nil:
		serve.Bound(w, r)
		g.refuseHost(w, r)
	case isProtocolPath(r.URL.Path):
		serve.Bound(w, r)
		s.serveProtocol(w, r)
	default:
		s.serveRoute(w, r)
	}
}

// RelaysHealth implements [serve.HealthRelay]: /healthz and /readyz are the
// gateway's own, unless a route names that very path.
func (g *Gate) RelaysHealth(r *http.Request) bool {
	s := g.find(r)
	if s == nil {
		return false
	}
	rt, err := s.cfg.Match(r)
	return err == nil && rt.Match[strings.IndexByte(rt.Match, '/'):] == r.URL.Path
}

func (g *Gate) find(r *http.Request) *site {
	now := g.current.Load()
	return now.sites[now.file.Find(r.Host)]
}

func (g *Gate) refuseHost(w http.ResponseWriter, r *http.Request) {
	serve.NameRoute(r.Context(), unmatched)
	aauth.WriteError(w, r, g.svc.Log, g.svc.Drafts.Newest(), aauth.ErrNotFound.Withf("this gateway has no resource at the host that the request names"))
}
