package token

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/jose"
	"aauth.example/stack/lib/aauth/internal/oversize"
	"aauth.example/stack/lib/aauth/internal/rules"
)

// A Minter signs a server's tokens.
//
// Each method takes the token to make and returns it completed. Of [Common],
// the caller may set Draft (default: the newest), ID (default: random) and
// Expires, which defaults to an hour and is cut to the type's longest lifetime.
// An Expires that has passed gives [aauth.ErrExpired]. A token that a Verifier
// would refuse for its structure is never signed.
type Minter struct {
	Issuer aauth.ServerID
	Keys   aauth.KeySource
	Now    func() time.Time // default: time.Now
}

// Agent mints an agent token.
func (m Minter) Agent(ctx context.Context, t Agent) (*Agent, error) {
	c := claimsWith(t.Claims)
	c.SetString("sub", t.Subject.String())
	c.SetString("ps", t.PersonServer.String())
	c.SetString("parent_agent", t.Parent.String())
	t.Type, t.IssuedAs = TypeAgent, aauth.AgentProvider
	p, err := m.sign(ctx, t.Common, t.Key, c, MaxAgentLifetime)
	if err != nil {
		return nil, err
	}
	return p.Agent, nil
}

// Person mints a person token.
func (m Minter) Person(ctx context.Context, t Person) (*Person, error) {
	c := aauth.Claims{}
	t.setClaims(c)
	t.Type, t.IssuedAs = TypePerson, aauth.PersonServer
	p, err := m.sign(ctx, t.Common, t.Key, c, MaxPersonLifetime)
	if err != nil {
		return nil, err
	}
	return p.Person, nil
}

// Auth mints an auth token. The caller sets IssuedAs. [Exchange.Grant] makes
// the token that answers a token request. Claims that would make it longer than
// 16 KiB give [aauth.ErrInvalidRequest], which names the largest.
func (m Minter) Auth(ctx context.Context, t Auth) (*Auth, error) {
	c := claimsWith(t.Claims)
	t.setClaims(c)
	if t.IssuedAs == aauth.PersonServer {
		t.PersonServer = m.Issuer
	}
	c.SetString("ps", t.PersonServer.String())
	c.SetString("scope", t.Scopes.String())
	c.SetString("account", t.Account)
	c.SetStrings("roles", t.Roles)
	c.SetStrings("groups", t.Groups)
	if err := t.setOperations(c); err != nil {
		return nil, fmt.Errorf("cannot mint %s: %w", TypeAuth, err)
	}
	if !rules.For(t.Draft).PersonTokens && len(t.Actors) > 0 {
		var chain *actor
		for _, id := range slices.Backward(t.Actors) {
			chain = &actor{Subject: id, Actor: chain}
		}
		c.SetString("agent", t.Actors[0].String())
		setClaim(c, "act", chain)
	}
	t.Type = TypeAuth
	p, err := m.sign(ctx, t.Common, t.Key, c, MaxAuthLifetime)
	if err != nil {
		return nil, err
	}
	return p.Auth, nil
}

// Resource mints a resource token. [Credential.ResourceToken] makes the token
// that challenges a caller.
func (m Minter) Resource(ctx context.Context, t Resource) (*Resource, error) {
	c := aauth.Claims{}
	c.SetString("aud", t.Audience.String())
	c.SetString("agent_jkt", t.KeyThumbprint)
	c.SetString("scope", t.Scopes.String())
	c.SetString("account", t.Account)
	c.SetString("login_hint", t.LoginHint)
	setDocument(c, t.Document)
	if t.Interaction != (aauth.Interaction{}) {
		setClaim(c, "interaction", t.Interaction)
	}
	if rules.For(t.Draft).PersonTokens {
		c.SetString("presented_jti", t.PresentedID)
		c.SetString("ps", t.PersonServer.String())
		c.SetString("sub", t.Subject)
		c.SetString("tenant", t.Tenant)
		c.SetString("mission_s256", t.Mission)
	} else {
		c.SetString("agent", t.Agent.String())
	}
	t.Type, t.IssuedAs = TypeResource, aauth.Resource
	p, err := m.sign(ctx, t.Common, aauth.PublicKey{}, c, MaxResourceLifetime)
	if err != nil {
		return nil, err
	}
	return p.resource, nil
}

func (i *Identity) setClaims(c aauth.Claims) {
	c.SetString("aud", i.Audience.String())
	c.SetString("sub", i.Subject)
	c.SetString("tenant", i.Tenant)
	c.SetString("mission_s256", i.Mission)
}

// claimsWith starts a payload from claims that cannot override the protocol's.
func claimsWith(others aauth.Claims) aauth.Claims {
	if c := otherClaims(others); c != nil {
		return c
	}
	return aauth.Claims{}
}

func setClaim[T confirmation | *actor | aauth.Interaction](c aauth.Claims, name string, value T) {
	c[name], _ = json.Marshal(value) // these types always encode
}

func (m Minter) sign(ctx context.Context, t Common, bound aauth.PublicKey, c aauth.Claims, maxLifetime time.Duration) (*parsed, error) {
	now := time.Now()
	if m.Now != nil {
		now = m.Now()
	}
	if t.Expires.IsZero() {
		t.Expires = now.Add(time.Hour)
	}
	expires := min(t.Expires.Unix(), now.Add(maxLifetime).Unix())
	if expires <= now.Unix() {
		return nil, aauth.ErrExpired.Withf("a token that the request depends on has expired; start again")
	}
	u := &Unverified{Type: t.Type, Draft: cmp.Or(t.Draft, aauth.Drafts{}.Newest()), Claims: c, Expires: time.Unix(expires, 0)}
	c.SetString("iss", m.Issuer.String())
	c.SetString("dwk", string(t.IssuedAs))
	c.SetString("jti", cmp.Or(t.ID, rand.Text()))
	c["iat"], c["exp"] = strconv.AppendInt(nil, now.Unix(), 10), strconv.AppendInt(nil, expires, 10)
	if !bound.IsZero() {
		u.Key = bound.JWK(u.Draft)
		setClaim(c, "cnf", confirmation{u.Key})
	}

	key, err := m.Keys.SigningKey(ctx)
	if err != nil {
		return nil, err
	}
	public, err := aauth.PublicKeyOf(key)
	if err != nil {
		return nil, err
	}
	u.header = header{Algorithm: public.Algorithm(u.Draft), Type: t.Type, KeyID: public.KeyID(u.Draft)}
	p, err := parse(u)
	if err != nil {
		// The fault is ours, so the caller must not get the verifier's code.
		return nil, fmt.Errorf("cannot mint %s: %s", t.Type, aauth.AsError(err).Detail)
	}
	if err := p.supported(u); err != nil {
		return nil, fmt.Errorf("cannot mint %s: %w", t.Type, err)
	}
	p.common.Raw, err = jose.SignCompact(key, u.header, c)
	if errors.Is(err, jose.ErrTooLong) && t.Type == TypeAuth {
		return nil, aauth.ErrInvalidRequest.Withf("%v: %s", err, oversize.Largest(c))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot mint %s: %w", t.Type, err)
	}
	return p, nil
}

// ResourceToken returns the resource token, still to be given its scopes and
// minted, that challenges the holder of c. Its audience is the caller's Person
// Server, for a resource with an Access Server to replace. It reports false if
// the caller must present a person token first (draft 11, Resource Token).
func (c Credential) ResourceToken() (Resource, bool) {
	t := Resource{Common: Common{Draft: c.Common().Draft}, KeyThumbprint: c.Key().Thumbprint()}
	id := c.Identity()
	if id == nil {
		t.Agent, t.Audience = c.Agent.Subject, c.Agent.PersonServer
		return t, !rules.For(t.Draft).PersonTokens
	}
	t.Audience, t.PersonServer = id.PersonServer, id.PersonServer
	t.PresentedID, t.Subject, t.Tenant, t.Mission = id.ID, id.Subject, id.Tenant, id.Mission
	if len(id.Actors) > 0 {
		t.Agent = id.Actors[0]
	}
	return t, true
}
