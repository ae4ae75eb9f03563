package resource

import (
	"slices"

	"aauth.example/stack/lib/aauth"
)

// Trust is whose tokens a [Server] accepts. Each field means what the [Config]
// field of the same name does.
type Trust struct {
	PersonServers, AccessServers, AgentProviders []aauth.ServerID
	TrustAnyPersonServer                         bool

	// These were listed once, and may still revoke their tokens.
	formerPersonServers, formerAccessServers []aauth.ServerID
}

// Replacing returns t as the successor of earlier. The servers that earlier listed
// can still revoke, so that a token stays revoked if its issuer is listed again.
func (t Trust) Replacing(earlier Trust) Trust {
	t.formerPersonServers = without(earlier.revokers(aauth.PersonServer), t.PersonServers)
	t.formerAccessServers = without(earlier.revokers(aauth.AccessServer), t.AccessServers)
	return t
}

func without(ids, unwanted []aauth.ServerID) []aauth.ServerID {
	return slices.DeleteFunc(slices.Clone(ids), func(id aauth.ServerID) bool { return slices.Contains(unwanted, id) })
}

// revokers returns the servers of one role that are listed, or were.
func (t Trust) revokers(party aauth.Party) []aauth.ServerID {
	switch party {
	case aauth.PersonServer:
		return append(slices.Clip(t.PersonServers), t.formerPersonServers...)
	case aauth.AccessServer:
		return append(slices.Clip(t.AccessServers), t.formerAccessServers...)
	}
	return nil
}

// lists returns those in force.
func (cfg *Config) lists() Trust {
	if cfg.Trust != nil {
		return cfg.Trust()
	}
	return Trust{
		PersonServers: cfg.PersonServers, AccessServers: cfg.AccessServers, AgentProviders: cfg.AgentProviders, TrustAnyPersonServer: cfg.TrustAnyPersonServer,
	}
}

// withLists returns cfg with the lists in force in its own fields.
func (cfg *Config) withLists() Config {
	c, t := *cfg, cfg.lists()
	c.PersonServers, c.AccessServers, c.AgentProviders, c.TrustAnyPersonServer = t.PersonServers, t.AccessServers, t.AgentProviders, t.TrustAnyPersonServer
	return c
}

// trusts is by role: a listed Person Server is not thereby an Access Server.
func (s *Server) trusts(party aauth.Party, issuer aauth.ServerID) bool {
	switch t := s.cfg.lists(); party {
	case aauth.AgentProvider:
		return len(t.AgentProviders) == 0 || slices.Contains(t.AgentProviders, issuer)
	case aauth.PersonServer:
		return t.TrustAnyPersonServer || slices.Contains(t.PersonServers, issuer)
	case aauth.AccessServer:
		return slices.Contains(t.AccessServers, issuer)
	}
	return false
}

// mayRevoke follows draft 11, Who Revokes What: an agent token is revoked at the
// agent's Person Server only.
func (s *Server) mayRevoke(party aauth.Party, caller aauth.ServerID) bool {
	return party != aauth.AgentProvider && s.trusts(party, caller) || slices.Contains(s.cfg.lists().revokers(party), caller)
}

// checkListed refuses an agent provider or a Person Server that is known, and is
// not on the lists now in force.
func (s *Server) checkListed(provider, personServer aauth.ServerID) error {
	switch {
	case !provider.IsZero() && !s.trusts(aauth.AgentProvider, provider):
		return aauth.ErrForbidden.Withf("this resource does not trust the agent provider %s", provider)
	case !personServer.IsZero() && !s.trusts(aauth.PersonServer, personServer):
		return aauth.ErrUntrustedPersonServer.Withf("this resource does not trust %s", personServer)
	}
	return nil
}

// checkStillListed refuses a verified caller whose token would no longer be accepted.
func (s *Server) checkStillListed(c *Caller) error {
	if t := c.Token.Common(); !s.trusts(t.IssuedAs, t.Issuer) {
		return aauth.ErrInvalidJWT.Withf("%s is no longer a trusted %s", t.Issuer, t.IssuedAs.Name())
	}
	if c.Token.Auth == nil {
		return nil
	}
	return s.checkListed(aauth.ServerID{}, c.PersonServer)
}
