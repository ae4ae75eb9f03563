package flow

import (
	"context"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// Trust is the operator's rules that can change while the server runs. Whose
// tokens to believe is the token verifier's to say.
type Trust struct {
	// AccessServers are those to federate to.
	AccessServers []aauth.ServerID
	// OwnResources have this server as their Access Server, and ScopeRoles lists
	// the roles of which a person needs one for a scope or an operation there.
	OwnResources []aauth.ServerID
	ScopeRoles   map[string][]string
}

// checkParties refuses a request that one of its parties is off the lists for.
// binding is that of the agent which began a chain, if the request is part of one.
func (f *Flow) checkParties(t Trust, r *pending.Request, binding *consent.Binding) error {
	x, trusts := r.Exchange, f.Tokens.Config().Trust
	if server := r.AccessServer(); !server.IsZero() && !slices.Contains(t.AccessServers, server) {
		return aauth.ErrUntrustedAccessServer.Withf("this Person Server does not federate with %s", server)
	}
	if r.ForOwnResource && !slices.Contains(t.OwnResources, r.Resource) { // its roles would no longer be asked for
		return aauth.ErrDenied.Withf("this server is no longer the Access Server of %s", r.Resource)
	}
	if !trusts(aauth.AgentProvider, x.Agent.Issuer) {
		return errDistrusted(aauth.AgentProvider, x.Agent.Issuer)
	}
	for _, passed := range []*token.Identity{x.Presented, x.Upstream} {
		if passed != nil && !trusts(passed.IssuedAs, passed.Issuer) {
			return errDistrusted(passed.IssuedAs, passed.Issuer)
		}
	}
	if x.Upstream != nil && binding != nil && !trusts(aauth.AgentProvider, binding.Provider) {
		return aauth.ErrDenied.Withf("the provider of the agent that began the chain is no longer trusted")
	}
	return nil
}

func errDistrusted(party aauth.Party, id aauth.ServerID) error {
	return aauth.ErrDenied.Withf("%s is no longer a trusted %s", id, party.Name())
}

// recheckParties is [Flow.checkParties] for a request that takes no step: it waits
// for somebody, or for its answer to be collected.
func (f *Flow) recheckParties(ctx context.Context, r *pending.Request) error {
	var binding *consent.Binding
	if r.Exchange.Upstream != nil {
		snapshot, err := f.Store.Snapshot(ctx, r)
		if err != nil {
			return err
		}
		binding = snapshot.Binding
	}
	return f.checkParties(f.CurrentTrust(), r, binding)
}
