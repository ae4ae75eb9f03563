package api

import (
	"context"
	"net/http"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/agentprovider/internal/registry"
)

// enrol registers the key that signed, which proves that the caller holds it.
func (p *Provider) enrol(r *http.Request, proof *httpsig.Proof) (*token.Agent, error) {
	req, err := p.readRequest(r)
	if err != nil {
		return nil, err
	}
	a, err := p.Registry.Enrol(r.Context(), p.Minter.Issuer, proof.Key, req.EnrolmentToken, p.OpenEnrolment)
	if err != nil {
		return nil, err
	}
	return p.issue(r.Context(), a, "", requestedToken(proof, req), nil)
}

// refresh finds the agent by its durable key and binds the token to the key
// that signed. Under hwk they are one key, and under jkt-jwt two (bootstrap
// draft, Refresh Patterns).
func (p *Provider) refresh(r *http.Request, proof *httpsig.Proof) (*token.Agent, error) {
	req, err := p.readRequest(r)
	if err != nil {
		return nil, err
	}
	a, err := p.Registry.ByKey(r.Context(), proof.Thumbprint)
	if err != nil {
		return nil, err
	}
	if proof.Scheme == aauth.SchemeJKTJWT {
		return p.redeemDelegation(r, a, proof.Delegation, requestedToken(proof, req))
	}
	return p.issue(r.Context(), a, "", requestedToken(proof, req), nil)
}

func requestedToken(proof *httpsig.Proof, req agent.ProviderRequest) token.Agent {
	return token.Agent{Common: token.Common{Draft: proof.Draft}, Key: proof.Key, PersonServer: req.PersonServer}
}

func (p *Provider) readRequest(r *http.Request) (agent.ProviderRequest, error) {
	req, err := aauth.ReadRequest[agent.ProviderRequest](r)
	if err != nil || req.PersonServer.IsZero() {
		return req, err
	}
	if err := p.Discovery.Admit(req.PersonServer); err != nil {
		return req, aauth.ErrInvalidRequest.Withf("ps: %v", err)
	}
	return req, p.checkListed(req.PersonServer)
}

// checkListed refuses a Person Server that agents may not name.
func (p *Provider) checkListed(personServer aauth.ServerID) error {
	if listed := p.PersonServers(); !personServer.IsZero() && len(listed) > 0 && !slices.Contains(listed, personServer) {
		return aauth.ErrUntrustedPersonServer.Withf("this provider's agents may use only %v", listed)
	}
	return nil
}

// subagent issues a token to a sub-agent of the agent that signed (draft 11,
// Sub-Agent Identity).
func (p *Provider) subagent(r *http.Request, proof *httpsig.Proof) (*token.Agent, error) {
	parent := proof.Token.Agent
	if !parent.Parent.IsZero() {
		return nil, aauth.ErrForbidden.Withf("a sub-agent cannot have sub-agents") // draft 11, Single-Level Depth
	}
	if err := p.checkListed(parent.PersonServer); err != nil {
		return nil, err
	}
	req, err := aauth.ReadRequest[agent.SubagentRequest](r)
	if err != nil {
		return nil, err
	}
	key, err := req.Validate(proof.Draft)
	if err != nil {
		return nil, err
	}
	a, err := p.Registry.ByLocal(r.Context(), parent.Subject.Local())
	if err != nil {
		return nil, err
	}
	// It ends with the parent's token, or a stolen short-lived key could outlive its own.
	return p.issue(r.Context(), a, req.Name, token.Agent{
		Common: token.Common{Draft: proof.Draft, Expires: parent.Expires},
		Key:    key, PersonServer: parent.PersonServer, Parent: parent.Subject,
	}, nil)
}

// issue completes and signs t, and records it before it leaves.
func (p *Provider) issue(ctx context.Context, a registry.Agent, subagent string, t token.Agent, d *registry.Delegation) (_ *token.Agent, err error) {
	if a.RevokedAt != nil {
		return nil, registry.ErrRevoked
	}
	if err := p.IssueLimit.Allow(ctx, a.Local); err != nil {
		return nil, err
	}
	local := a.Local
	if subagent != "" {
		local += "+" + subagent
	}
	if t.Subject, err = aauth.NewAgentID(local, p.Minter.Issuer); err != nil {
		return nil, err
	}
	if latest := time.Now().Add(p.TokenLifetime); t.Expires.IsZero() || t.Expires.After(latest) {
		t.Expires = latest
	}
	minted, err := p.Minter.Agent(ctx, t)
	if err != nil {
		return nil, err
	}
	if err := p.Registry.RecordAgentToken(ctx, a.Local, subagent, minted, d); err != nil {
		return nil, err
	}
	return minted, nil
}

// unenrol lets the durable key, and no delegate of it, revoke its own agent.
func (p *Provider) unenrol(r *http.Request, proof *httpsig.Proof) (*token.Agent, error) {
	a, err := p.Registry.ByKey(r.Context(), proof.Thumbprint)
	if err != nil {
		return nil, err
	}
	id, err := aauth.ParseAgentID(a.ID)
	if err != nil {
		return nil, err
	}
	return nil, p.Registry.Revoke(r.Context(), id, a.ID)
}
