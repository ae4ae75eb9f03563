package token

import (
	"context"
	"slices"

	"aauth.example/stack/lib/aauth"
)

// Recheck reports whether a request that has been waiting can still be
// granted. The error is [aauth.ErrRevoked] or [aauth.ErrExpired] and names the
// token (draft 11, Polling Error Codes), is [aauth.ErrDenied] and names the
// server or draft that is no longer accepted, or is [aauth.ErrUnavailable]. The
// resource token may have expired meanwhile: it was redeemed in time.
func (v *Verifier) Recheck(ctx context.Context, x *Exchange) error {
	expiring := x.dependencies()
	revocable := expiring
	if x.Resource != nil {
		revocable = append(slices.Clip(expiring), dependency{name: "resource token", common: &x.Resource.Common})
	}
	for _, d := range revocable {
		revoked, err := v.revoked(ctx, d.common, d.identity)
		if err != nil {
			return err
		}
		if revoked {
			return aauth.ErrRevoked.Withf("the %s was revoked", d.name)
		}
	}
	if err := v.stillAccepted(x, revocable); err != nil {
		return err
	}
	for _, d := range expiring {
		if !v.cfg.Now().Before(d.common.Expires) {
			return aauth.ErrExpired.Withf("the %s expired while the request waited; start again", d.name)
		}
	}
	return nil
}

// stillAccepted holds a request to the settings in force now, which need not be
// those that it was verified under.
func (v *Verifier) stillAccepted(x *Exchange, tokens []dependency) error {
	// An agent token is good in its request's draft, and the others are of it.
	if !v.cfg.Drafts.Has(x.Draft) {
		return aauth.ErrDenied.Withf("the request belongs to draft %v, and this server now accepts only %v", x.Draft, v.cfg.Drafts)
	}
	if x.PersonServer != v.cfg.Self && !v.cfg.Trust(aauth.PersonServer, x.PersonServer) {
		return aauth.ErrDenied.Withf("%s is no longer a trusted %s", x.PersonServer, aauth.PersonServer.Name())
	}
	for _, d := range tokens {
		c, trust := d.common, v.cfg.Trust
		if d.identity != nil {
			trust = v.trustOnBehalfOf(x.PersonServer)
		}
		if !trust(c.IssuedAs, c.Issuer) {
			return aauth.ErrDenied.Withf("%s, which issued the %s, is no longer a trusted %s", c.Issuer, d.name, c.IssuedAs.Name())
		}
		if err := stillSupported(c.Raw); err != nil {
			return aauth.ErrDenied.Withf("the %s is no longer accepted: %v", d.name, err)
		}
	}
	return nil
}

func stillSupported(raw string) error {
	u, err := Decode(raw)
	if err != nil {
		return err
	}
	p, err := parse(u)
	if err != nil {
		return err
	}
	return p.supported(u)
}

// CheckUpdate reports whether next, a verified request, may replace x while it
// is pending: only what is asked may change (draft 11, Updated Request). That
// includes the audience, so a Person Server must then leave the old Access Server,
// and the document, which must then be fetched and decided on afresh.
func (x *Exchange) CheckUpdate(next *Exchange) error {
	if x.Resource == nil {
		return aauth.ErrInvalidRequest.Withf("this request has no resource token to update")
	}
	a, b := x.Resource, next.Resource
	if a.Draft != b.Draft || a.Issuer != b.Issuer || a.KeyThumbprint != b.KeyThumbprint || a.Agent != b.Agent ||
		a.PersonServer != b.PersonServer || a.Subject != b.Subject || a.Mission != b.Mission || a.Tenant != b.Tenant {
		return aauth.ErrInvalidResourceToken.Withf("resource_token: an update must keep the resource, agent, person and mission")
	}
	return nil
}

// Delivery verifies the auth token with which an Access Server answered x,
// before its Person Server passes it on (draft 11, Auth Token Delivery).
// subject is the person's identifier at the resource.
func (v *Verifier) Delivery(ctx context.Context, x *Exchange, subject, raw string) (*Auth, error) {
	asked := func(party aauth.Party, issuer aauth.ServerID) bool {
		return party == aauth.AccessServer && issuer == x.Resource.Audience
	}
	p, err := v.checkAuthentic(ctx, raw, []Type{TypeAuth}, asked)
	if err != nil {
		return nil, err
	}
	switch t := p.Auth; {
	case t.Draft != x.Draft:
		return nil, invalid("it belongs to draft %v, and the request to draft %v", t.Draft, x.Draft)
	case t.Audience != x.Resource.Issuer:
		return nil, invalid("it is for %s, not for %s", t.Audience, x.Resource.Issuer)
	case !t.Key.Equal(x.Holder().Key):
		return nil, invalid("it is not bound to the agent's key")
	case !slices.Equal(t.Actors, x.actors()):
		return nil, invalid("its agent and act are not the chain that asked")
	case t.Subject != "" && t.Subject != subject, !t.PersonServer.IsZero() && t.PersonServer != x.PersonServer:
		return nil, invalid("it names another person")
	case !x.Resource.Scopes.Has(t.Scopes...):
		return nil, invalid("its scope is broader than what was asked")
	case t.Mission != x.Resource.Mission || t.Account != x.Resource.Account:
		return nil, invalid("its mission_s256 or account is not the resource token's")
	case t.Document != x.Resource.Document: // R3, Auth Token Delivery
		return nil, invalid("its r3_uri and r3_s256 are not the resource token's")
	case x.Presented != nil && t.Expires.After(x.Deadline()):
		return nil, invalid("it outlives a token that it was obtained with")
	}
	if err := v.checkCurrent(ctx, p); err != nil {
		return nil, err
	}
	return p.Auth, nil
}
