package api

import (
	"cmp"
	"context"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/pending"
)

// personToken is draft 11, Person Token Endpoint.
func (a *API) personToken(ctx context.Context, c *call) error {
	c.draft = a.Drafts.Newest()
	if err := c.proof.Conform(c.draft); err != nil {
		return err
	}
	req, err := aauth.ReadRequest[aauth.PersonTokenRequest](c.r)
	if err != nil {
		return err
	}
	x, err := a.limited(ctx, c, req.UpstreamToken != "", func() (*token.Exchange, error) {
		return a.Flow.Tokens.PersonTokenRequest(ctx, c.agent, req)
	})
	if err != nil {
		return a.Flow.Explain(ctx, err, "", req.UpstreamToken)
	}
	r := pending.New(pending.PersonToken, x, c.declared(req.Hints))
	r.Resource, r.Mission = req.Resource, req.Mission
	return a.submit(ctx, c, r)
}

// authToken is draft 11, Auth Token Endpoint, and draft 01, PS Token Endpoint.
// The resource token says which.
func (a *API) authToken(ctx context.Context, c *call) error {
	req, err := aauth.ReadRequest[aauth.AuthTokenRequest](c.r)
	if err != nil {
		return err
	}
	x, err := a.limited(ctx, c, req.UpstreamToken != "", func() (*token.Exchange, error) {
		return a.Flow.Tokens.AuthTokenRequest(ctx, c.agent, req)
	})
	if err != nil {
		return a.Flow.Explain(ctx, err, req.PresentedToken, req.UpstreamToken)
	}
	c.draft = x.Draft
	if err := c.proof.Conform(x.Draft); err != nil {
		return err
	}
	return a.submit(ctx, c, pending.New(pending.AuthToken, x, c.declared(req.Hints)))
}

// limited verifies a token request within the caller's rate. An intermediary
// has the rate once for each person, who is known only after verification.
func (a *API) limited(ctx context.Context, c *call, chained bool, verify func() (*token.Exchange, error)) (*token.Exchange, error) {
	if !chained {
		if err := a.Requests.Allow(ctx, c.key()); err != nil {
			return nil, err
		}
		return verify()
	}
	x, err := verify()
	if err != nil {
		return nil, cmp.Or(a.Requests.Allow(ctx, c.key()), err)
	}
	return x, a.Requests.Allow(ctx, c.key()+" "+x.Upstream.Subject)
}
