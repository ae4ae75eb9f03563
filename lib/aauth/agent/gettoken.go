package agent

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

// Authorize asks for scopes at a resource's authorization endpoint, without
// waiting for a challenge, and for the account in the context's [Options] if
// there is one. Later requests use what was granted.
//
// It returns the auth token, or "" if the resource saw to it by itself.
func (a *Agent) Authorize(ctx context.Context, resource aauth.ServerID, scopes ...string) (string, error) {
	return a.AuthorizeOperations(ctx, resource, nil, scopes...)
}

// AuthorizeOperations is [Agent.Authorize] for operations of one vocabulary, and
// any scopes beside them (R3, Authorization Endpoint Extensions).
func (a *Agent) AuthorizeOperations(ctx context.Context, resource aauth.ServerID, operations aauth.Operations, scopes ...string) (string, error) {
	return a.tokenWithoutRequest(ctx, resource, func(ctx context.Context, c *call) error {
		if len(operations) > 0 && !c.cred.draft.HasOperations() {
			return fmt.Errorf("agent: draft %v has no operations", c.cred.draft)
		}
		ask := aauth.AuthorizationRequest{Scope: aauth.Scopes(scopes).String(), Account: c.settings.Account}
		if len(operations) > 0 {
			ask.Operations = &operations
		}
		q, n, err := c.requestAuthorization(ctx, ask)
		if err != nil {
			return err
		}
		c.present(nil, tokenNeed{})
		if q.ResourceToken != "" {
			if err := c.obtainToken(ctx, q); err != nil {
				return err
			}
			n = c.need
		}
		c.cache.rememberNeed(route{account: c.settings.Account}, n)
		return nil
	})
}

// PersonToken returns a person token for a resource, from those held or from
// the Person Server. Requests get theirs by themselves.
func (a *Agent) PersonToken(ctx context.Context, resource aauth.ServerID) (string, error) {
	return a.tokenWithoutRequest(ctx, resource, func(ctx context.Context, c *call) error {
		if !c.cred.draft.HasPersonTokens() {
			return fmt.Errorf("agent: draft %v has no person tokens", c.cred.draft)
		}
		return c.obtainToken(ctx, tokenParams{Need: needPerson})
	})
}

// tokenWithoutRequest runs get as a call that has no request, and returns the
// token it is left with.
func (a *Agent) tokenWithoutRequest(ctx context.Context, resource aauth.ServerID, get func(context.Context, *call) error) (raw string, err error) {
	ctx = discovery.WithNamed(ctx, resource) // the caller chose it
	if err := a.cfg.Discovery.Admit(resource); err != nil {
		return "", fmt.Errorf("agent: %w", err)
	}
	s, err := a.blocking(ctx)
	if err != nil {
		return "", err
	}
	err = a.inEachDraft(resource, s.Mission != "", func(d aauth.Draft, last bool) error {
		return a.withRestarts(ctx, func(bool) error {
			c := &call{a: a, settings: s, resource: resource, lastDraft: last}
			err := c.prepare(ctx, d)
			if err == nil {
				err = get(ctx, c)
			}
			if err == nil && c.presented != nil {
				raw = c.presented.raw
			}
			return err
		})
	})
	return raw, err
}

// requestAuthorization calls the authorization endpoint (draft 11, Authorization
// Endpoint), and returns what to ask the Person Server for. If the resource
// authorized by itself, it returns what the resource was shown instead.
func (c *call) requestAuthorization(ctx context.Context, ask aauth.AuthorizationRequest) (tokenParams, tokenNeed, error) {
	url, err := c.a.endpoint(ctx, c.resource, authorizationEndpoint)
	if err != nil {
		return tokenParams{}, tokenNeed{}, err
	}
	if !c.resource.Owns(url) {
		return tokenParams{}, tokenNeed{}, fmt.Errorf("agent: the authorization endpoint of %s is on another origin", c.resource)
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, url, nil)
	if err != nil {
		return tokenParams{}, tokenNeed{}, fmt.Errorf("agent: %w", err)
	}
	req.Header.Set("Content-Type", "application/json")
	body, err := json.Marshal(ask)
	if err != nil {
		return tokenParams{}, tokenNeed{}, fmt.Errorf("agent: cannot ask for these operations: %w", err)
	}
	sub := &call{a: c.a, settings: c.settings, resource: c.resource, req: req, body: &requestBody{data: body}, lastDraft: c.lastDraft, authorizing: true}
	// The resource token must be for the key of the call that will redeem it.
	sub.chooseFirstToken(c.cred)
	resp, err := sub.sendUntilAnswered(ctx)
	if err != nil {
		sub.deferrable.abandon(ctx, err)
		return tokenParams{}, tokenNeed{}, err
	}
	defer resp.Body.Close()
	if err := sub.deferrable.refusal(resp); err != nil {
		return tokenParams{}, tokenNeed{}, err
	}
	answer, err := aauth.ReadResponse[aauth.TokenResponse](resp)
	if answer.ResourceToken == "" {
		if resp.Header.Get("AAuth-Access") != "" {
			err = nil // the header says it all
		}
		return tokenParams{}, sub.need, err
	}
	q, err := sub.verifyChallenge(ctx, answer.ResourceToken)
	switch {
	case err != nil:
	case ask.Operations != nil && q.Need.Document == "":
		err = aauth.ErrInvalidResourceToken.Withf("%s ignored the operations that were asked for", c.resource)
	case ask.Account != "" && q.Need.Account != ask.Account:
		err = aauth.ErrInvalidAccount.Withf("%s did not bind its resource token to the account", c.resource)
	}
	return q, tokenNeed{}, err
}
