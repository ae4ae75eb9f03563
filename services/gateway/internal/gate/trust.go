package gate

import (
	"sync/atomic"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// siteTrust is a site's lists. Once a file is in force, its sites share them with
// the earlier sites of the same resources, whose streams may still be open.
type siteTrust struct {
	own     resource.Trust
	shared  *atomic.Pointer[resource.Trust]
	inForce atomic.Bool
}

// followTrust takes the site's lists from its file. earlier is the site that it is
// to replace, or nil.
func (s *site) followTrust(earlier *site) {
	r, t := s.cfg, &s.trust
	t.own = resource.Trust{PersonServers: r.PersonServers, TrustAnyPersonServer: r.TrustAnyPersonServer, AgentProviders: r.AgentProviders}
	if !r.AccessServer.IsZero() {
		t.own.AccessServers = []aauth.ServerID{r.AccessServer}
	}
	t.shared = new(atomic.Pointer[resource.Trust])
	if earlier != nil {
		t.own, t.shared = t.own.Replacing(earlier.trust.own), earlier.trust.shared
	}
}

// enforceTrust puts the site's lists in force, for its earlier sites too.
func (s *site) enforceTrust() {
	s.trust.shared.Store(&s.trust.own)
	s.trust.inForce.Store(true)
}

// endTrust ends the streams of a resource that has left the file, to which no
// revocation can come any more.
func (s *site) endTrust() {
	s.trust.shared.Store(&resource.Trust{AgentProviders: s.trust.own.AgentProviders})
}

func (s *site) currentTrust() resource.Trust {
	if s.trust.inForce.Load() {
		return *s.trust.shared.Load()
	}
	return s.trust.own
}
