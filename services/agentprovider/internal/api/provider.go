// Package api serves the agent provider's routes.
package api

import (
	"log/slog"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/agentprovider/internal/registry"
)

// A Provider is the routes' dependencies and settings.
type Provider struct {
	Registry  registry.Registry
	Minter    token.Minter
	Verifier  *httpsig.Verifier
	Replays   httpsig.ReplayStore
	Discovery *discovery.Client
	Drafts    aauth.Drafts
	Log       *slog.Logger

	Metadata      aauth.Metadata
	OpenEnrolment bool
	PersonServers func() []aauth.ServerID // the list in force; empty means any
	TokenLifetime time.Duration
	// EnrolLimit counts by address, and IssueLimit by agent.
	EnrolLimit, IssueLimit ratelimit.Limiter
}

// Handler returns the routes.
func (p *Provider) Handler() http.Handler {
	issuer, m := p.Minter.Issuer, p.Metadata
	m.EnrolEndpoint, m.RefreshEndpoint, m.SubagentEndpoint = issuer.URL("/enrol"), issuer.URL("/refresh"), issuer.URL("/subagents")

	r := chi.NewRouter()
	r.Handle("/.well-known/*", discovery.Publisher{
		Issuer: issuer, Keys: p.Minter.Keys, Drafts: p.Drafts, Logger: p.Log,
		Documents: map[aauth.Party]aauth.Metadata{aauth.AgentProvider: m},
	})
	r.Get("/agents/{local}/.well-known/{document}", p.agentDocument)

	durableKeyOnly := httpsig.Policy{Schemes: []aauth.Scheme{aauth.SchemeHWK}}
	r.With(p.limitEnrolments).Post("/enrol", p.requireSignature(durableKeyOnly, p.enrol))
	r.Delete("/enrol", p.requireSignature(durableKeyOnly, p.unenrol))
	r.Post("/refresh", p.requireSignature(httpsig.Policy{Schemes: []aauth.Scheme{aauth.SchemeHWK, aauth.SchemeJKTJWT}}, p.refresh))
	r.Post("/subagents", p.requireSignature(httpsig.Policy{Tokens: []token.Type{token.TypeAgent}}, p.subagent))
	r.NotFound(func(w http.ResponseWriter, r *http.Request) {
		p.writeError(w, r, aauth.ErrNotFound.Withf("this is an AAuth agent provider; see /.well-known/%s, or run `aauth enrol`", aauth.AgentProvider))
	})
	return r
}

func (p *Provider) writeError(w http.ResponseWriter, r *http.Request, err error) {
	aauth.WriteError(w, r, p.Log, p.Drafts.Newest(), err)
}

func (p *Provider) limitEnrolments(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := p.EnrolLimit.Allow(r.Context(), ratelimit.Client(r)); err != nil {
			p.writeError(w, r, err)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// requireSignature calls handle for a signature that covers the body, in either
// draft, and has not been seen before. If it returns no token, the answer is 204.
func (p *Provider) requireSignature(policy httpsig.Policy, handle func(*http.Request, *httpsig.Proof) (*token.Agent, error)) http.HandlerFunc {
	policy.Components, policy.Replay = []string{"content-digest", "content-type"}, p.Replays
	return func(w http.ResponseWriter, r *http.Request) {
		proof, err := p.Verifier.Verify(r, policy)
		if err != nil {
			p.writeError(w, r, err)
			return
		}
		switch t, err := handle(r, proof); {
		case err != nil:
			aauth.WriteError(w, r, p.Log, proof.Draft, err)
		case t == nil:
			w.WriteHeader(http.StatusNoContent)
		default:
			aauth.WriteJSON(w, http.StatusOK, aauth.TokenResponse{AgentToken: t.Raw, ExpiresIn: int64(t.Expires.Sub(t.IssuedAt).Seconds())})
		}
	}
}

// agentDocument publishes an agent's own key, for the jwks_uri scheme. It is
// kept out of the provider's JWKS, where it could sign agent tokens.
func (p *Provider) agentDocument(w http.ResponseWriter, r *http.Request) {
	a, err := p.Registry.ByLocal(r.Context(), chi.URLParam(r, "local"))
	if err != nil {
		p.writeError(w, r, err)
		return
	}
	base := p.Minter.Issuer.URL("/agents/" + a.Local)
	switch chi.URLParam(r, "document") {
	case string(aauth.AgentProvider):
		aauth.WriteJSON(w, http.StatusOK, aauth.Metadata{Issuer: base, JWKSURI: base + "/.well-known/jwks.json"})
	case "jwks.json":
		// A revoked agent has an empty set and not a 404, since a verifier may
		// go on using cached keys when a fetch fails.
		var keys []aauth.PublicKey
		if key, err := a.Key.PublicKey(); err == nil && a.RevokedAt == nil {
			keys = append(keys, key)
		}
		aauth.WriteJSON(w, http.StatusOK, aauth.NewJWKS(keys, p.Drafts))
	default:
		p.writeError(w, r, aauth.ErrNotFound.Withf("an agent publishes %s and jwks.json", aauth.AgentProvider))
	}
}
