package testparty

import (
	"crypto"
	"crypto/rand"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

// Subject is the person's identifier in the tokens that an [Agent] gets.
const Subject = "person-1"

// An Agent is a key with an agent token from the World's provider. Its methods
// mint the tokens that it would earn at the World's resource.
type Agent struct {
	Key   crypto.Signer
	Token *token.Agent

	w *World
}

// Agent returns a new agent of draft d, whose Person Server is the World's.
func (w *World) Agent(d aauth.Draft) *Agent { return w.AgentOf(w.AP, d, aauth.AgentID{}) }

// AgentOf returns a new agent of any provider, and a sub-agent if parent is set.
func (w *World) AgentOf(provider *Party, d aauth.Draft, parent aauth.AgentID) *Agent {
	local := strings.ToLower(rand.Text()[:8])
	if !parent.IsZero() {
		local = parent.Local() + "+" + local
	}
	key := aauth.GenerateKey()
	return &Agent{w: w, Key: key, Token: Must(provider.Agent(w.t.Context(), token.Agent{
		Common: token.Common{Draft: d}, Subject: Must(aauth.NewAgentID(local, provider.Issuer)), Parent: parent,
		Key: Must(aauth.NewPublicKey(key.Public())), PersonServer: w.PS.Issuer,
	}))}
}

// Signer returns a signer that presents the given token with the agent's key.
func (a *Agent) Signer(raw string) httpsig.Signer {
	return httpsig.Signer{Key: a.Key, Scheme: aauth.SchemeJWT, JWT: raw, Now: a.w.Now}
}

// Person returns a person token.
func (a *Agent) Person() *token.Person {
	return Must(a.w.PS.Person(a.w.t.Context(), token.Person{Identity: token.Identity{
		Audience: a.w.Resource.Issuer, Key: a.Token.Key, Subject: Subject,
	}}))
}

// Auth returns an auth token from a Person Server or an Access Server.
func (a *Agent) Auth(issuer *Party, scopes ...string) *token.Auth {
	return Must(issuer.Auth(a.w.t.Context(), token.Auth{Scopes: scopes, Identity: token.Identity{
		Common:   token.Common{Draft: a.Token.Draft, IssuedAs: issuer.As},
		Audience: a.w.Resource.Issuer, Key: a.Token.Key, PersonServer: a.w.PS.Issuer, Subject: Subject,
		Actors: []aauth.AgentID{a.Token.Subject},
	}}))
}

// Request returns a token request, as a Person Server would send it, for a
// resource token whose audience is the given party.
func (a *Agent) Request(audience *Party, scopes ...string) aauth.AuthTokenRequest {
	req := aauth.AuthTokenRequest{AgentToken: a.Token.Raw}
	presented := token.Credential{Agent: a.Token}
	if a.Token.Draft.HasPersonTokens() {
		presented = token.Credential{Person: a.Person()}
		req.PresentedToken = presented.Person.Raw
	}
	t, _ := presented.ResourceToken()
	t.Audience, t.Scopes = audience.Issuer, scopes
	req.ResourceToken = Must(a.w.Resource.Resource(a.w.t.Context(), t)).Raw
	return req
}
