package main

import (
	"slices"
	"strings"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/flow"
)

// trust is one version of the operator's lists.
type trust struct {
	flow.Trust
	self           aauth.ServerID
	anyProvider    bool
	agentProviders []aauth.ServerID
}

// followTrust returns a function that gives the lists in force.
func (c *config) followTrust(svc *serve.Service) func() *trust {
	return serve.Derive(svc, c, func(now *config, _ *trust) *trust {
		_ = svc.Discovery.Expect(slices.Concat(now.AgentProviders, now.AccessServers, now.AccessServerFor)...) // Check has admitted them
		roles := map[string][]string{}
		for _, rule := range now.ScopeRoles {
			scope, role, _ := strings.Cut(rule, "=")
			roles[scope] = append(roles[scope], role)
		}
		return &trust{
			Trust: flow.Trust{AccessServers: now.AccessServers, OwnResources: now.AccessServerFor, ScopeRoles: roles},
			self:  svc.Issuer, anyProvider: c.InsecureAnyAgentProvider, agentProviders: now.AgentProviders,
		}
	})
}

// lists reports whether the operator has named a provider, an Access Server or a resource.
func (t *trust) lists(party aauth.Party, server aauth.ServerID) bool {
	return party == aauth.AgentProvider && slices.Contains(t.agentProviders, server) ||
		party == aauth.AccessServer && slices.Contains(t.AccessServers, server) ||
		party == aauth.Resource && slices.Contains(t.OwnResources, server)
}

// believes says whose tokens to believe. Any resource may ask, since the person
// decides where their agent goes.
func (t *trust) believes(party aauth.Party, issuer aauth.ServerID) bool {
	switch party {
	case aauth.AgentProvider:
		return t.anyProvider || t.lists(party, issuer)
	case aauth.AccessServer:
		return issuer == t.self || t.lists(party, issuer)
	case aauth.PersonServer:
		return issuer == t.self
	}
	return party == aauth.Resource
}
