package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// clockSlack allows for a server whose clock saw a token expire before ours did.
const clockSlack = 5 * time.Second

// tokenParams are the terms of a request for a person token or an auth token.
// They are part of a stored format.
type tokenParams struct {
	Need          tokenNeed `json:"need"`
	ResourceToken string    `json:"-"`
	LoginHint     string    `json:"-"`
	// Expires is when the first of the tokens that the request rests on expires.
	Expires time.Time `json:"expires,omitzero"`
	// Waiting is set once the request has been suspended.
	Waiting *pendingState `json:"waiting,omitempty"`

	presented *cachedToken // the token that earned ResourceToken
	step      bool         // ResourceToken sends the person to a page of the resource
}

// A tokenRequest gets a token from the Person Server. It may outlive the call
// that started it, so it works on a copy.
type tokenRequest struct {
	tokenParams
	call call
	// held is the pending URL of the call, if the resource holds it for a document.
	held string
}

// Token requests with the same key are sent once.
type tokenRequestKey struct {
	cache                   tokenCacheKey
	kind                    token.Type
	issuer                  aauth.ServerID
	scopes, account, prompt string
	suspend                 bool
	resumed, document, held string
}

func (c *call) newTokenRequest(q tokenParams) *tokenRequest {
	x := &tokenRequest{tokenParams: q, call: *c}
	x.call.refused, x.call.deferrable = slices.Clone(c.refused), nil
	if q.Need.Document != "" && c.deferrable != nil {
		x.held = c.deferrable.Deferred.Location
	}
	for _, t := range []*cachedToken{c.cred.token, q.presented} {
		if t != nil && (x.Expires.IsZero() || t.expires.Before(x.Expires)) {
			x.Expires = t.expires
		}
	}
	return x
}

func (x *tokenRequest) run(ctx context.Context) (*cachedToken, error) {
	c := &x.call
	key := tokenRequestKey{
		cache: c.cache.key, kind: x.Need.Kind, issuer: x.Need.Issuer, scopes: x.Need.Scopes.String(),
		account: x.Need.Account, prompt: c.settings.Prompt, suspend: c.settings.Suspend,
		document: x.Need.Document, held: x.held,
	}
	var resumed string
	if x.Waiting != nil {
		resumed = x.Waiting.Deferred.Location
	}
	if !c.settings.SharePending || !c.settings.Suspend || x.held != "" || c.a.upstream != nil {
		return x.share(ctx, key, resumed)
	}
	if err := c.a.joinable.join(key, resumed, c.a.cfg.Now()); err != nil {
		return nil, err
	}
	t, err := x.share(ctx, key, resumed)
	c.a.joinable.note(key, resumed, err, c.a.cfg.Now())
	return t, err
}

// share earns the token together with the calls that need it at the same time.
func (x *tokenRequest) share(ctx context.Context, key tokenRequestKey, resumed string) (*cachedToken, error) {
	key.resumed = resumed
	for {
		ours := false
		t, err := x.call.a.tokenRequests.do(ctx, key, func(ctx context.Context) (*cachedToken, error) {
			ours = true
			return x.earn(ctx)
		})
		// A proposal that came by a 401 shows itself only in its token. An equal
		// call that waited with the first then needs an approval of its own.
		if err != nil || ours || !t.perCall || x.held != "" {
			return t, err
		}
	}
}

// earn asks for the token, and keeps it if other calls may use it.
func (x *tokenRequest) earn(ctx context.Context) (*cachedToken, error) {
	c := &x.call
	// A token request may have ended since the caller looked.
	if t := c.findToken(x.Need); t != nil && x.Waiting == nil {
		return t, nil
	}
	raw, err := x.send(ctx)
	if s, ok := errors.AsType[*suspension](err); ok {
		q := x.tokenParams
		q.Waiting = &s.pendingState
		return nil, &suspendedTokenRequest{s, q}
	}
	if err != nil {
		c.a.noteMissionEnd(c.cache.key.mission, err)
		return nil, x.classifyRefusal(err)
	}
	t, err := x.verifyDelivered(ctx, raw)
	if err != nil {
		return nil, err
	}
	if t.perCall = x.isPerCall(ctx, t); t.perCall {
		return t, c.cache.err()
	}
	return t, c.cache.add(t)
}

func (x *tokenRequest) send(ctx context.Context) (string, error) {
	c := &x.call
	if _, err := personServerOf(c.cred); err != nil {
		return "", err
	}
	hints := c.settings.hints
	hints.LoginHint = cmp.Or(x.LoginHint, hints.LoginHint)
	person := aauth.PersonTokenRequest{Resource: c.resource, Mission: c.settings.Mission, Hints: hints}
	auth := aauth.AuthTokenRequest{ResourceToken: x.ResourceToken, Hints: hints}
	if x.presented != nil {
		auth.PresentedToken = x.presented.raw
	}
	if upstream := c.a.upstream; upstream != nil {
		person.UpstreamToken, auth.UpstreamToken = upstream.Raw, upstream.Raw
	}
	wantsPerson := x.Need.Kind == token.TypePerson

	if sub, ok := c.a.cfg.Identity.(subagentIdentity); ok {
		person.SubagentToken, auth.SubagentToken = c.cred.token.raw, c.cred.token.raw
		ctx := context.WithValue(ctx, subagentCacheKey{}, c.cache)
		if wantsPerson {
			return sub.parent.PersonToken(ctx, person)
		}
		return sub.parent.AuthToken(ctx, auth)
	}

	at, body := authTokenEndpoint, any(auth)
	if wantsPerson {
		at, body = personTokenEndpoint, person
	}
	d, url, err := c.a.personServerRequest(ctx, c.cred, c.settings, at)
	if err != nil {
		return "", err
	}
	if !wantsPerson && x.Need.Document == "" {
		d.update = x.update
	}
	if x.Waiting != nil {
		if err := d.restore(x.Waiting, url); err != nil {
			return "", err
		}
	}
	answer, err := post[aauth.TokenResponse](ctx, d, url, body)
	if wantsPerson {
		return answer.PersonToken, err
	}
	return answer.AuthToken, err
}

// personServerRequest prepares a request to the server that cred names.
func (a *Agent) personServerRequest(ctx context.Context, cred *credential, s settings, at endpoint) (*deferrableRequest, string, error) {
	if _, ok := a.cfg.Identity.(subagentIdentity); ok {
		return nil, "", errors.New("agent: a sub-agent does not call the Person Server; its parent does")
	}
	server, err := personServerOf(cred)
	if err != nil {
		return nil, "", err
	}
	url, err := a.endpoint(ctx, server, at)
	return &deferrableRequest{a: a, settings: s, server: server, signer: cred.signer}, url, err
}

// update follows draft 11, Updated Request.
func (x *tokenRequest) update(ctx context.Context, r Reply) (aauth.Reply, error) {
	q, _, err := x.call.requestAuthorization(ctx, aauth.AuthorizationRequest{Scope: r.Scopes.String(), Account: x.Need.Account})
	if err != nil {
		return aauth.Reply{}, err
	}
	reply := aauth.Reply{Action: aauth.ActionUpdatedRequest, ResourceToken: q.ResourceToken, Justification: r.Answer}
	if q.presented != nil {
		reply.PresentedToken = q.presented.raw
	}
	x.tokenParams = x.call.newTokenRequest(q).tokenParams
	return reply, nil
}

// classifyRefusal marks the refusals after which the drafts have the agent start
// over, and drops the token at fault.
func (x *tokenRequest) classifyRefusal(err error) error {
	c := &x.call
	e, ok := errors.AsType[*aauth.Error](err)
	if !ok {
		return err
	}
	switch e.Code {
	case aauth.ErrExpiredResourceToken, aauth.ErrRevokedResourceToken:
	case aauth.ErrGone:
		// Only this agent can have collected the result, so it was lost on the way.
		// Or else an intermediary has withdrawn the request, and will not resume.
		if x.Waiting != nil && c.a.upstream != nil {
			return &suspension{}
		}
	case aauth.ErrExpiredPresentedToken, aauth.ErrRevokedPresentedToken, aauth.ErrInvalidPresentedToken:
		c.cache.drop(x.presented)
	case aauth.ErrExpiredJWT, aauth.ErrRevokedJWT, aauth.ErrUnknownKey, aauth.ErrExpiredAgentToken, aauth.ErrExpiredSubagentToken:
		c.a.forget(c.cred)
	case aauth.ErrExpired:
		// If no token ran out, the person did not answer. If the upstream
		// token did, only its holder can start over.
		now := c.a.cfg.Now().Add(clockSlack)
		if now.Before(x.Expires) || c.a.upstream != nil && !now.Before(c.a.upstream.Expires) {
			return err
		}
	case aauth.ErrASUnreachable, aauth.ErrServerError:
		return restartError{err, true}
	default:
		return err
	}
	return restartError{err, false}
}

// verifyDelivered checks a delivered token (draft 01, Auth Token Response Verification;
// draft 11, Auth Token Delivery).
func (x *tokenRequest) verifyDelivered(ctx context.Context, raw string) (*cachedToken, error) {
	c := &x.call
	refuse := func(why error) (*cachedToken, error) {
		return nil, fmt.Errorf("agent: the Person Server delivered an unusable %s: %w", x.Need.Kind, notOurKey(why))
	}
	t, err := readToken(raw, c.cred.thumbprint)
	if err != nil {
		return refuse(err)
	}
	switch issuer := cmp.Or(x.Need.Issuer, c.cred.token.personServer); {
	case t.kind != x.Need.Kind:
		return refuse(errors.New("it is of another type"))
	case t.issuer != issuer:
		return refuse(fmt.Errorf("its issuer is not %s", issuer))
	case t.audience != c.resource.String():
		return refuse(fmt.Errorf("it is not for %s", c.resource))
	case t.mission != c.cache.key.mission || t.account != x.Need.Account:
		return refuse(errors.New("it is for another mission or account"))
	case x.presented != nil && t.subject != x.presented.subject:
		return refuse(errors.New("it names another person than the token that earned it"))
	case t.agent != "" && t.agent != c.cred.token.subject:
		return refuse(errors.New("it names another agent"))
	case t.operations.document != "" && t.operations.document != x.Need.Document:
		return refuse(errors.New("it is for another R3 document"))
	}
	// Checking the signature only finds faults early, and an Access Server's
	// keys may be out of the agent's reach.
	_, err = c.a.verifier.Credential(ctx, raw, token.Expect{Audience: c.resource})
	switch {
	case err == nil, errors.Is(err, aauth.ErrUnavailable), errors.Is(err, aauth.ErrUnknownKey):
		return t, nil
	case errors.Is(err, aauth.ErrExpiredJWT):
		_, err = refuse(err)
		return nil, restartError{err, false}
	}
	return refuse(err)
}
