package aauthtest

import (
	"encoding/hex"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

// A party is a server that publishes a key, and trusts every issuer.
type party struct {
	*http.ServeMux
	minter   token.Minter
	verifier *httpsig.Verifier
}

func (w *World) newParty(id aauth.ServerID, as aauth.Party, metadata aauth.Metadata) *party {
	keys := aauth.StaticKeys(aauth.GenerateKey())
	tokens := must(token.NewVerifier(token.Config{
		Trust: func(aauth.Party, aauth.ServerID) bool { return true }, Discovery: w.Discovery, Self: id, Keys: keys, Now: w.Now,
	}))
	p := &party{http.NewServeMux(), token.Minter{Issuer: id, Keys: keys, Now: w.Now}, &httpsig.Verifier{Origin: id, Tokens: tokens}}
	p.Handle("/.well-known/", discovery.Publisher{Issuer: id, Keys: keys, Documents: map[aauth.Party]aauth.Metadata{as: metadata}})
	return p
}

// signed adds a route for requests that meet the policy.
func (p *party) signed(pattern string, policy httpsig.Policy, handle func(http.ResponseWriter, *http.Request, *httpsig.Proof) error) {
	p.HandleFunc(pattern, func(rw http.ResponseWriter, r *http.Request) {
		var draft aauth.Draft
		proof, err := p.verifier.Verify(r, policy)
		if err == nil {
			draft, err = proof.Draft, handle(rw, r, proof)
		}
		if err != nil {
			aauth.WriteError(rw, r, quiet, draft, err)
		}
	})
}

// newProvider returns a provider that names any key after its thumbprint.
func (w *World) newProvider(id aauth.ServerID) http.Handler {
	p := w.newParty(id, aauth.AgentProvider, aauth.Metadata{EnrolEndpoint: id.URL("/token"), RefreshEndpoint: id.URL("/token")})
	bare := httpsig.Policy{Schemes: []aauth.Scheme{aauth.SchemeHWK, aauth.SchemeJKTJWT}}
	p.signed("POST /token", bare, func(rw http.ResponseWriter, r *http.Request, proof *httpsig.Proof) error {
		req, err := aauth.ReadRequest[agent.ProviderRequest](r)
		if err != nil {
			return err
		}
		t, err := p.minter.Agent(r.Context(), token.Agent{
			Common: token.Common{Draft: proof.Draft}, Key: proof.Key, PersonServer: req.PersonServer,
			Subject: must(aauth.NewAgentID(hex.EncodeToString([]byte(proof.Thumbprint[:12])), id)),
		})
		if err == nil {
			aauth.WriteJSON(rw, http.StatusOK, aauth.TokenResponse{AgentToken: t.Raw})
		}
		return err
	})
	return p
}
