package agent

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/token"
)

const (
	// maxChallenges bounds the challenges of one attempt, and maxRestarts the
	// attempts after the first.
	maxChallenges = 10
	maxRestarts   = 3

	maxSessionLength = 8 << 10
	maxPathLength    = 256 // of a route that is remembered
)

// token68 is the form of a session token (draft 11, AAuth-Access Response Header).
var token68 = regexp.MustCompile(`^[A-Za-z0-9._~+/-]+=*$`)

// A call is one request to a resource, from the first attempt to the answer.
type call struct {
	a        *Agent
	settings settings
	resource aauth.ServerID
	req      *http.Request
	body     *requestBody
	// lastDraft is set when there is no other draft to fall back to.
	lastDraft bool
	// authorizing is set for a request to the authorization endpoint.
	authorizing bool

	cred       *credential
	cache      *tokenCache
	deferrable *deferrableRequest
	// presented is the token to sign with, or nil for the agent's own credential.
	presented *cachedToken
	need      tokenNeed // that presented meets
	guessed   bool      // presented was chosen by what worked for another route
	session   string    // as last sent
	refused   []*cachedToken
	earned    []*cachedToken // during this call
	asked     tokenNeed      // for the latest of earned
	stepped   bool           // a token was asked for by way of the resource's page, during this call
	renewed   bool           // the agent token, during this call
	resigned  bool           // a poll with a per-call token, during this call
	// mayHaveRun is set once a per-call token may have reached the resource.
	mayHaveRun bool
}

// RoundTrip implements http.RoundTripper. It reads the request's body first, to
// sign it and to send it again. One over 1 MiB is not held in memory: it is read
// again through GetBody, from its file, or from a temporary copy. Once redirects
// have left the first origin, it signs nothing and drops Authorization,
// Proxy-Authorization, Cookie and the signature and AAuth headers.
func (a *Agent) RoundTrip(req *http.Request) (resp *http.Response, err error) {
	if leftOrigin(req) {
		return a.sendBare(req)
	}
	body, err := newRequestBody(req, OptionsFrom(req.Context()).StreamUnsigned)
	if err == nil {
		resp, err = a.callResource(req, body)
	}
	if err != nil {
		body.close()
		return nil, err
	}
	body.closeAfter(resp)
	return resp, nil
}

func (a *Agent) callResource(req *http.Request, body *requestBody) (*http.Response, error) {
	resource, err := aauth.ServerIDOf(req.URL)
	if err == nil {
		err = a.cfg.Discovery.Admit(resource)
	}
	if err != nil {
		return nil, fmt.Errorf("agent: %w", err)
	}
	s, err := a.settings(OptionsFrom(req.Context()))
	if err != nil {
		return nil, err
	}
	var resp *http.Response
	err = a.inEachDraft(resource, s.Mission != "", func(d aauth.Draft, last bool) (err error) {
		c := &call{a: a, settings: s, resource: resource, req: req, body: body, lastDraft: last}
		resp, err = c.run(req.Context(), d) //nolint:bodyclose // the caller closes it
		return err
	})
	if err != nil {
		return nil, err
	}
	resp.Request = req
	return resp, nil
}

func (c *call) run(ctx context.Context, d aauth.Draft) (*http.Response, error) {
	ctx = discovery.WithNamed(ctx, c.resource) // the caller chose it, so a proxy may resolve it
	var resp *http.Response
	err := c.a.withRestarts(ctx, func(first bool) (err error) {
		if err := c.prepare(ctx, d); err != nil {
			return err
		}
		if first {
			err = c.resume(ctx)
		}
		if err == nil {
			resp, err = c.sendUntilAnswered(ctx) //nolint:bodyclose // the caller closes it
		}
		if err != nil {
			err = c.endAttempt(ctx, err)
		}
		return err
	})
	return resp, c.suspended(err)
}

func (c *call) prepare(ctx context.Context, d aauth.Draft) error {
	cred, err := c.a.credential(ctx, d)
	if err == nil {
		c.chooseFirstToken(cred)
	}
	return err
}

// chooseFirstToken chooses what to present first.
func (c *call) chooseFirstToken(cred *credential) {
	c.cred, c.cache = cred, c.a.cacheFor(c.resource, cred, c.settings.Mission)
	c.deferrable = &deferrableRequest{a: c.a, settings: c.settings, server: c.resource, signer: c.cred.signer, resource: c}
	c.refused, c.earned, c.mayHaveRun = nil, nil, false

	n, known := c.cache.needFor(c.route())
	now := c.a.cfg.Now()
	c.present(nil, tokenNeed{})
	if t := c.cache.find(n, now, nil); t != nil && !c.settings.asksAgain() && !c.authorizing {
		c.present(t, n)
	} else if c.authorizing || n.Kind == token.TypeAuth {
		// A person token earns an auth token of full length (draft 11, Person Token Usage).
		c.present(c.cache.find(needPerson, now, nil), needPerson)
	}
	c.guessed = !known && c.presented != nil
}

func (c *call) present(t *cachedToken, n tokenNeed) {
	if c.presented, c.need, c.guessed = t, n, false; t == nil {
		c.need = tokenNeed{}
	} else if t.perCall {
		c.mayHaveRun = true
	}
}

func (c *call) route() route {
	if c.req == nil {
		return route{account: c.settings.Account}
	}
	path := c.req.URL.Path
	return route{c.req.Method, strings.Clone(path[:min(len(path), maxPathLength)]), c.settings.Account}
}

// sendUntilAnswered sends the request, or polls for it once the resource holds it,
// until the resource answers with something other than a challenge.
func (c *call) sendUntilAnswered(ctx context.Context) (*http.Response, error) {
	for range maxChallenges {
		var resp *http.Response
		var err error
		if c.deferrable.Deferred.Location == "" {
			if resp, err = c.sendRequest(ctx); err != nil {
				return nil, err
			}
		}
		if resp, err = c.deferrable.pollUntilFinal(ctx, resp); err != nil {
			return nil, err
		}
		again, err := c.handleResponse(ctx, resp)
		if !again && err == nil {
			c.noteResourceRefusal(resp)
			if err := c.leaveHeld(ctx, resp); err != nil {
				discard(resp)
				return nil, err
			}
			if resp.StatusCode != http.StatusUnauthorized && !c.authorizing && !c.mayHaveRun {
				c.cache.rememberNeed(c.route(), c.need)
			}
			return resp, nil
		}
		if discard(resp); err != nil {
			return nil, err
		}
	}
	return nil, aauth.ErrAuthorizationRequired.Withf("%s was not satisfied after %d challenges", c.resource, maxChallenges)
}

// leavesWaiting reports whether a poll was refused for its token alone, so that
// the call may still be held.
func leavesWaiting(resp *http.Response) bool {
	return resp.StatusCode == http.StatusUnauthorized ||
		resp.StatusCode == http.StatusForbidden && aauth.ReadError(peek(resp)).Code == aauth.ErrForbidden //nolint:bodyclose // a copy in memory
}

func (c *call) sendRequest(ctx context.Context) (*http.Response, error) {
	req := c.req.Clone(ctx)
	if req.Header == nil {
		req.Header = http.Header{}
	}
	req, err := c.body.attach(req)
	if err != nil {
		return nil, err
	}
	if err := c.sign(req, c.body); err != nil {
		return nil, err
	}
	resp, err := c.transmit(req)
	if err == nil && c.body.latest != nil {
		c.body.latest.answered(resp)
	}
	return resp, err
}

// sign prepares the request itself, or one to its pending URL.
func (c *call) sign(req *http.Request, body *requestBody) error {
	// After its mission, a token serves only to withdraw a call that is held.
	if err := c.cache.err(); err != nil && (req.Method != http.MethodDelete || c.deferrable.Deferred.Location == "") {
		return err
	}
	signer := c.cred.signer
	if c.presented != nil {
		signer.JWT = c.presented.raw
	}
	session, components := c.cache.sessionAndComponents()
	if c.session = ""; session != "" && req.Header.Get("Authorization") == "" {
		c.session = session
		req.Header.Set("Authorization", "AAuth "+session)
	}
	aauth.SetCapabilities(req.Header, c.a.capabilities(c.settings))
	signer.BodySHA256, signer.InsecureSkipBody = body.digest, body.unsigned()
	signer.Components = slices.DeleteFunc(slices.Clone(components), func(name string) bool {
		// That another route wanted a digest is no reason to hold up a stream.
		return !canCover(req, name) || body.unsigned() && needsWholeBody(name)
	})
	return signer.Sign(req)
}

// canCover reports whether req has a component, or the signer will give it one.
func canCover(req *http.Request, name string) bool {
	return strings.HasPrefix(name, "@") || len(req.Header.Values(name)) > 0 ||
		slices.Contains([]string{"host", "content-digest", "content-length", "signature-key"}, name)
}

// transmit sends a signed request, and keeps any session token that comes back.
func (c *call) transmit(req *http.Request) (*http.Response, error) {
	resp, err := c.a.cfg.Discovery.Transport().RoundTrip(req)
	if err != nil {
		return nil, err
	}
	resp.Request = req
	// Anything but one token68 is rejected, and the session stays as it was.
	if values := resp.Header.Values("AAuth-Access"); len(values) == 1 && len(values[0]) <= maxSessionLength && token68.MatchString(values[0]) {
		c.cache.setSession(values[0])
	}
	return resp, nil
}

// A restartError is a failure that starting over with new tokens may mend.
type restartError struct {
	error
	pause bool // because a server is in trouble
}

func (r restartError) Unwrap() error { return r.error }

// withRestarts runs attempt until it gives anything but a restartError, or has
// given too many.
func (a *Agent) withRestarts(ctx context.Context, attempt func(first bool) error) error {
	for n := 0; ; n++ {
		err := attempt(n == 0)
		r, ok := errors.AsType[restartError](err)
		if !ok {
			return err
		}
		if n == maxRestarts || r.pause && a.cfg.RetryFor < 0 {
			return r.error
		}
		if r.pause {
			a.report(ctx, Progress{Err: r.error})
			if a.sleep(ctx, max(backoff(n+3), aauth.AsError(err).RetryAfter)) != nil {
				return interrupt(ctx, r.error)
			}
		}
	}
}
