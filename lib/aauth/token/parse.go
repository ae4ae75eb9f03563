package token

import (
	"errors"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
)

// parsed is a token whose structure is right for its type and draft. Exactly
// one of the Credential's fields and resource is set.
type parsed struct {
	Credential
	resource *Resource

	common    *Common
	notBefore time.Time
	keyID     string
	r3Fault   error
	// signedBy is the issuer's key, once it has verified the token.
	signedBy aauth.PublicKey
}

// issuers says who may issue each type.
var issuers = map[Type][]aauth.Party{
	TypeAgent:    {aauth.AgentProvider},
	TypePerson:   {aauth.PersonServer},
	TypeResource: {aauth.Resource},
	TypeAuth:     {aauth.PersonServer, aauth.AccessServer},
}

// parse checks all that can be checked without a key, a clock or a setting.
func parse(u *Unverified) (*parsed, error) {
	r := &claimReader{claims: u.Claims}
	r.require("iss", "dwk", "jti", "iat", "exp")
	c := Common{
		Raw: strings.Clone(u.raw), Type: u.Type, Draft: u.Draft,
		Issuer: r.server("iss"), IssuedAs: aauth.Party(r.text("dwk")), ID: r.text("jti"),
		IssuedAt: r.time("iat"), Expires: u.Expires,
	}
	switch {
	case !slices.Contains(issuers[c.Type], c.IssuedAs):
		r.fail("its dwk %.40q is wrong for its typ %.40q", c.IssuedAs, c.Type)
	case u.header.KeyID == "":
		r.fail("its header has no kid")
	case u.header.Critical != nil:
		r.fail("its header has crit, and no extension is supported")
	}

	p := &parsed{notBefore: r.time("nbf"), keyID: u.header.KeyID}
	switch c.Type {
	case TypeAgent:
		p.Agent = parseAgent(r, c, boundKey(r, u))
	case TypePerson:
		p.Person = parsePerson(r, c, boundKey(r, u))
	case TypeAuth:
		p.Auth = parseAuth(r, c, boundKey(r, u))
	case TypeResource:
		p.resource = parseResource(r, c)
	}
	if keyErr, ok := errors.AsType[*aauth.Error](r.err); ok {
		return nil, keyErr
	}
	if r.err != nil {
		return nil, invalid("%v", r.err)
	}
	if p.common = p.Common(); p.resource != nil {
		p.common = &p.resource.Common
	}
	p.readR3(u)
	return p, nil
}

// boundKey reads cnf.jwk (draft 11, Request-Context Binding).
func boundKey(r *claimReader, u *Unverified) aauth.PublicKey {
	if u.Key == (aauth.JWK{}) {
		r.fail("it lacks cnf.jwk")
	}
	key, err := u.Key.PublicKey()
	if err == nil && rules.For(u.Draft).ExplicitAlg && !u.Key.ValidIn(u.Draft) {
		err = aauth.ErrUnsupportedAlgorithm.Withf("cnf.jwk must have alg Ed25519 or ES256")
	}
	if err != nil {
		r.fail("%w", err)
	}
	return key
}

// parseAgent applies Agent Token Structure and Agent Identifiers.
func parseAgent(r *claimReader, c Common, key aauth.PublicKey) *Agent {
	r.require("sub")
	t := &Agent{
		Common: c, Key: key, Subject: r.agent("sub"), Parent: r.agent("parent_agent"),
		PersonServer: r.server("ps"), Claims: otherClaims(r.claims),
	}
	switch host := c.Issuer.Host(); {
	case t.Subject.Domain() != host, !t.Parent.IsZero() && t.Parent.Domain() != host:
		r.fail("it names an agent outside its issuer's domain %s", host)
	case !rules.For(c.Draft).MixedCaseAgents && t.Subject.Local() != strings.ToLower(t.Subject.Local()):
		r.fail("draft %v allows no capitals in an agent's name", c.Draft)
	}
	return t
}

func parseIdentity(r *claimReader, c Common, key aauth.PublicKey, maxLifetime time.Duration) Identity {
	r.require("aud")
	id := Identity{
		Common: c, Key: key, Audience: r.audience(), PersonServer: r.server("ps"),
		Subject: r.text("sub"), Tenant: r.text("tenant"), Mission: r.mission(),
	}
	if c.Expires.Sub(c.IssuedAt) > maxLifetime {
		r.fail("its lifetime is more than %v", maxLifetime)
	}
	if c.IssuedAs == aauth.PersonServer {
		// A Person Server speaks only for its own people.
		if !id.PersonServer.IsZero() && id.PersonServer != c.Issuer {
			r.fail("a Person Server issued it, and its ps names another")
		}
		id.PersonServer = c.Issuer
	}
	return id
}

// parsePerson applies Person Token Structure.
func parsePerson(r *claimReader, c Common, key aauth.PublicKey) *Person {
	r.require("sub")
	r.forbid("scope", "account")
	return &Person{parseIdentity(r, c, key, MaxPersonLifetime)}
}

// parseAuth applies Auth Token Structure.
func parseAuth(r *claimReader, c Common, key aauth.PublicKey) *Auth {
	t := &Auth{
		Identity: parseIdentity(r, c, key, MaxAuthLifetime),
		Scopes:   r.scopes(), Account: r.text("account"), Claims: otherClaims(r.claims),
		Roles: readClaim[[]string](r, "roles"), Groups: readClaim[[]string](r, "groups"),
	}
	if rules.For(c.Draft).PersonTokens {
		r.require("ps", "sub")
		return t
	}
	// Draft 01, Auth Token Verification, steps 8 and 9.
	r.require("act")
	if t.Actors = r.actors(); len(t.Actors) == 0 || t.Actors[0] != r.agent("agent") {
		r.fail("its act.sub is not its agent")
	}
	if t.Subject == "" && len(t.Scopes) == 0 {
		r.fail("it has neither sub nor scope")
	}
	return t
}

// parseResource applies Resource Token Structure.
func parseResource(r *claimReader, c Common) *Resource {
	r.require("aud", "agent_jkt")
	t := &Resource{
		Common: c, Audience: r.audience(), KeyThumbprint: r.text("agent_jkt"), Scopes: r.scopes(),
		Account: r.text("account"), LoginHint: r.text("login_hint"),
		Interaction: readClaim[aauth.Interaction](r, "interaction"),
	}
	if r.has("interaction") {
		if err := t.Interaction.Validate(); err != nil {
			r.fail("%v", err)
		}
	}
	if rules.For(c.Draft).PersonTokens {
		r.require("presented_jti", "ps", "sub")
		t.PresentedID, t.PersonServer, t.Subject = r.text("presented_jti"), r.server("ps"), r.text("sub")
		t.Tenant, t.Mission = r.text("tenant"), r.mission()
		return t
	}
	t.Agent = r.agent("agent")
	return t
}

// servers lists the identifiers that the token holds.
func (p *parsed) servers() [3]aauth.ServerID {
	switch {
	case p.Agent != nil:
		return [3]aauth.ServerID{p.common.Issuer, p.Agent.PersonServer}
	case p.resource != nil:
		return [3]aauth.ServerID{p.common.Issuer, p.resource.PersonServer, p.resource.Audience}
	}
	return [3]aauth.ServerID{p.common.Issuer, p.Identity().PersonServer, p.Identity().Audience}
}
