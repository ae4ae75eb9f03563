package access

import (
	"context"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// Trust is whom a [Server] serves. Each list means what the [Config] field of
// the same name does.
type Trust struct {
	PersonServers, Resources, AgentProviders []aauth.ServerID
}

func (cfg *Config) lists() Trust {
	if cfg.Trust != nil {
		return cfg.Trust()
	}
	return Trust{cfg.PersonServers, cfg.Resources, cfg.AgentProviders}
}

// Trusts reports whether the lists in force hold a party. Give it to the policy's [Desk].
func (cfg *Config) Trusts(party aauth.Party, id aauth.ServerID) bool {
	switch t := cfg.lists(); party {
	case aauth.PersonServer:
		return slices.Contains(t.PersonServers, id)
	case aauth.Resource:
		return slices.Contains(t.Resources, id)
	case aauth.AgentProvider:
		return len(t.AgentProviders) == 0 || slices.Contains(t.AgentProviders, id)
	}
	return false
}

// delisted returns the refusal that names a party to a request which the lists in
// force do not hold, or nil.
func delisted(trusts func(aauth.Party, aauth.ServerID) bool, x *token.Exchange) *aauth.Error {
	for _, p := range []struct {
		party aauth.Party
		id    aauth.ServerID
	}{{aauth.PersonServer, x.PersonServer}, {aauth.Resource, x.Resource.Issuer}, {aauth.AgentProvider, x.Agent.Issuer}} {
		if !trusts(p.party, p.id) {
			return aauth.ErrDenied.Withf("this server no longer serves the %s %s", p.party.Name(), p.id)
		}
	}
	return nil
}

// DenyIfDelisted denies an open request for good if one of its parties is off
// the Desk's lists, and otherwise does nothing. Call it for each open request when
// a party is removed, so that held polls end, and Desks without the lists refuse too.
func (d Desk) DenyIfDelisted(ctx context.Context, id string) error {
	return retry(func() error {
		p, err := decode(d.Store.Get(ctx, id))
		if err != nil || !p.State.Open() || p.expired(d.now()) {
			return err
		}
		e := delisted(d.trusts, p.Exchange)
		if e == nil {
			return nil
		}
		p.State, p.Result = Denied, result{Refusal: e.Code, Detail: e.Detail}
		return p.commit(ctx, d.Store, Change{Event: EventRefused, Actor: p.Exchange.Resource.Audience.String(), Detail: string(e.Code) + ": " + e.Detail})
	})
}
