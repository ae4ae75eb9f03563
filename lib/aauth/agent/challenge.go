package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
	"aauth.example/stack/lib/aauth/token"
)

const (
	maxComponents = 32
	// maxDocuments bounds the R3 documents that one attempt asks about. A step-up
	// and a proposal make two.
	maxDocuments = 4
)

// handleResponse acts on a resource's response, and reports whether to ask again. If
// not, and there is no error, the response is the caller's.
func (c *call) handleResponse(ctx context.Context, resp *http.Response) (again bool, err error) {
	status := resp.StatusCode
	if status != http.StatusUnauthorized && status != http.StatusAccepted && status != http.StatusPaymentRequired {
		return false, nil
	}
	required, err := aauth.ParseRequirement(resp.Header)
	if err != nil {
		return false, c.unusable(err, aauth.ReadError(peek(resp))) //nolint:bodyclose // a copy in memory
	}
	if status != http.StatusUnauthorized && required.Kind == "" {
		return false, nil
	}
	if required.Kind == "" && resp.Header.Get("Signature-Error") == "" && !c.mayRepeat() {
		// The API behind the resource may have answered, and so has seen the request.
		c.avoidNextTime()
		return false, nil
	}
	e := aauth.ReadError(peek(resp)) //nolint:bodyclose // a copy in memory
	if resp.Header.Get("Signature-Error") != "" {
		if again, final, err := c.handleSignatureError(ctx, e); again || final || err != nil {
			return again, err
		}
	}
	if status == http.StatusPaymentRequired && c.a.cfg.OnPayment != nil {
		demand := &aauth.Payment{Challenges: resp.Header.Values("WWW-Authenticate"), X402: resp.Header.Get("Payment-Required")}
		if err := c.deferrable.pay(ctx, demand); err != nil {
			return false, err
		}
	}

	refused := c.presented
	switch {
	case required.Kind == "" && c.session != "":
		c.cache.endSession(c.session)
		return true, nil
	case required.Kind == "":
		// A resource need not say what it wants instead of a guess or a stale token.
		again = c.guessed || refused != nil && isStale(e.Code)
		c.present(nil, tokenNeed{})
		return again, nil
	case !asksForToken(required.Kind):
		return false, withAnswer(unsupported(c.resource, required), e)
	case c.cred.token == nil:
		return false, nil // the agent was told to sign under another scheme
	case required.Kind == aauth.RequireAgentToken:
		c.present(nil, tokenNeed{})
		return refused != nil, nil
	case required.Kind == aauth.RequireAuthToken && required.ResourceToken == "":
		return false, c.unusable(errors.New("it has no resource-token"), e)
	}
	if refused != nil {
		c.refused = append(c.refused, refused)
	}
	if required.Kind == aauth.RequirePersonToken {
		return true, c.obtainToken(ctx, tokenParams{Need: needPerson})
	}
	return true, c.meetChallenge(ctx, required.ResourceToken, e)
}

// mayRepeat reports whether the request may be sent again on a mere suspicion
// that it was refused for its token.
func (c *call) mayRepeat() bool {
	safe := slices.Contains([]string{"", http.MethodGet, http.MethodHead, http.MethodOptions}, c.req.Method)
	return c.authorizing || safe && !c.settings.Transparent && !c.mayHaveRun
}

// avoidNextTime keeps the next call from the guess or the session that may have
// caused a 401.
func (c *call) avoidNextTime() {
	if c.session != "" {
		c.cache.endSession(c.session)
	}
	if c.guessed {
		c.cache.rememberNeed(c.route(), tokenNeed{})
	}
}

// unusable returns the resource's own error, for a challenge that gives the
// agent nothing to act on.
func (c *call) unusable(why error, answer *aauth.Error) error {
	e := *answer
	e.Code = cmp.Or(e.Code, aauth.ErrAuthorizationRequired)
	return fmt.Errorf("agent: %s sent an unusable challenge (%s), with status %d: %w", c.resource, why.Error(), e.Status, &e)
}

// withAnswer adds the resource's own words to the agent's reason for not
// meeting its challenge.
func withAnswer(err error, answer *aauth.Error) error {
	if answer.Code == "" {
		return fmt.Errorf("%w; %s", err, answer.Detail)
	}
	return fmt.Errorf("%w; the server answered %d %s", err, answer.Status, answer.Error())
}

// handleSignatureError acts on a Signature-Error. If it reports neither again nor
// final, the response's requirement says how to go on.
func (c *call) handleSignatureError(ctx context.Context, e *aauth.Error) (again, final bool, err error) {
	switch t := c.presented; {
	case e.Code == aauth.ErrInvalidInput:
		_, covered := c.cache.sessionAndComponents()
		wanted := e.RequiredInput[:min(len(e.RequiredInput), maxComponents)]
		again = !aauth.Scopes(covered).Has(wanted...) && !slices.ContainsFunc(wanted, func(name string) bool { return !knownComponent(name) })
		if again {
			c.cache.setComponents(wanted)
		}
		if c.body.unsigned() && slices.ContainsFunc(wanted, needsWholeBody) {
			return true, false, c.body.collect(ctx)
		}
		return again, !again, nil
	case refusesSpelling(e) && t == nil && !c.lastDraft && e.AcceptSchemes == nil:
		return false, false, e
	case t != nil && t.perCall && isStale(e.Code):
		// The approval has lapsed with its token.
		return false, false, restartError{e, false}
	case t != nil && t.perCall:
		// When a long poll is lost, net/http may repeat it by itself, with the old signature.
		again = c.deferrable.Deferred.Location != "" && !c.resigned
		c.resigned = true
		return again, !again, nil
	case t != nil:
		if isStale(e.Code) || e.Code == aauth.ErrInvalidJWT && !c.guessed {
			c.cache.drop(t)
		}
		// Another token from the same issuer would be refused like this new one.
		return false, slices.Contains(c.earned, t) && !isStale(e.Code), nil
	case isStale(e.Code) && c.cred.signer.JWT != "" && !c.renewed:
		c.renewed = true
		c.a.forget(c.cred)
		// Failing that, the old one is still needed to withdraw a held call.
		cred, err := c.a.credential(ctx, c.cred.draft)
		if err == nil {
			c.cred, c.cache = cred, c.a.cacheFor(c.resource, cred, c.settings.Mission)
		}
		return true, false, err
	}
	return false, false, nil
}

// knownComponent keeps a resource from naming something that no later request
// to it could be signed with.
func knownComponent(name string) bool {
	derived := []string{"@method", "@authority", "@scheme", "@path", "@query", "@request-target", "@target-uri"}
	return slices.Contains(derived, name) || name != "" && name[0] != '@' && len(name) <= maxNameLength
}

// meetChallenge finds or earns the auth token that a challenge asks for.
func (c *call) meetChallenge(ctx context.Context, resourceToken string, answer *aauth.Error) error {
	if c.authorizing {
		return withAnswer(fmt.Errorf("agent: the authorization endpoint of %s itself asks for an auth token", c.resource), answer)
	}
	q, err := c.verifyChallenge(ctx, resourceToken)
	if err != nil {
		return withAnswer(err, answer)
	}
	if account := c.settings.Account; account != "" && q.Need.Account != account {
		// Only the authorization endpoint takes an account (draft 11, Account Binding).
		q.Need.Account = account
		if c.findToken(q.Need) == nil {
			// A challenge does not name its operations. They are asked for again once
			// a token has the account.
			ask := aauth.AuthorizationRequest{Scope: q.Need.Scopes.String(), Account: account}
			if q.Need.Document != "" {
				ask.Scope = cmp.Or(ask.Scope, "openid")
			}
			if q, _, err = c.requestAuthorization(ctx, ask); err != nil {
				return err
			}
			if q.ResourceToken == "" {
				return nil // the resource has seen to it by itself
			}
		}
	}
	return c.obtainToken(ctx, q)
}

// verifyChallenge follows Resource Challenge Verification in both drafts.
func (c *call) verifyChallenge(ctx context.Context, raw string) (tokenParams, error) {
	refuse := func(why error) (tokenParams, error) {
		return tokenParams{}, aauth.ErrInvalidResourceToken.Withf("the challenge of %s was not acted on", c.resource).Because(notOurKey(why))
	}
	personServer, err := personServerOf(c.cred)
	if err != nil {
		return tokenParams{}, err
	}
	// The issuer comes first, so that a resource cannot have the agent fetch from others.
	if u, err := token.Decode(raw); err == nil && u.Claims.String("iss") != c.resource.String() {
		return refuse(errors.New("its resource token is another resource's"))
	}
	t, err := c.a.verifier.Resource(ctx, raw)
	switch {
	case errors.Is(err, aauth.ErrUnavailable) || ctx.Err() != nil:
		return tokenParams{}, errors.Join(ctx.Err(), err)
	case err != nil:
		return refuse(err)
	case t.Draft != c.cred.draft:
		return refuse(fmt.Errorf("it is in draft %v, and the request was in draft %v", t.Draft, c.cred.draft))
	case t.KeyThumbprint != c.cred.thumbprint:
		return refuse(errors.New("its agent_jkt is another key"))
	}
	q := tokenParams{
		Need: tokenNeed{token.TypeAuth, t.Audience, t.Scopes, t.Account, t.Document.S256}, ResourceToken: raw,
		LoginHint: t.LoginHint, Expires: t.Expires, step: t.Interaction != (aauth.Interaction{}),
	}
	if !rules.For(t.Draft).PersonTokens {
		if t.Agent.String() != c.cred.token.subject {
			return refuse(errors.New("it names another agent"))
		}
		return q, nil
	}
	switch p := c.presented; {
	case t.PersonServer != personServer:
		return refuse(errors.New("its ps is not the agent's Person Server"))
	case p == nil || t.PresentedID != p.id || t.Subject != p.subject || t.Mission != p.mission:
		return refuse(errors.New("its presented_jti, sub and mission_s256 are not those of the token presented"))
	}
	q.presented = c.presented
	return q, nil
}

// findToken returns a token that this call may still try for n, or nil.
func (c *call) findToken(n tokenNeed) *cachedToken {
	if c.settings.asksAgain() && (n.Kind == token.TypeAuth || c.wantsPersonOnly()) {
		return nil
	}
	return c.cache.find(n, c.a.cfg.Now(), c.refused)
}

func (c *call) wantsPersonOnly() bool {
	n, known := c.cache.needFor(c.route())
	return known && n.Kind == token.TypePerson
}

// obtainToken makes the call present a token for q, from the cache or the Person
// Server.
func (c *call) obtainToken(ctx context.Context, q tokenParams) error {
	if t := c.findToken(q.Need); t != nil && q.Waiting == nil {
		c.present(t, q.Need)
		return nil
	}
	// A step at the resource is new: in draft 01 it can follow only a token that
	// names the person.
	firstStep := q.step && !c.stepped
	c.stepped = c.stepped || q.step
	if err := c.checkProgress(q.Need); err != nil && !firstStep {
		return err
	}
	t, err := c.newTokenRequest(q).run(ctx)
	if err != nil {
		return err
	}
	c.earned, c.asked = append(c.earned, t), q.Need
	// However this call ends, the next on its route starts from the class token.
	if t.perCall {
		c.cache.rememberNeed(c.route(), c.need)
	} else if t.operations.document != "" {
		c.cache.rememberNeed(c.route(), t.need())
	}
	if !t.meets(q.Need) {
		q.Need = t.need() // narrower than asked, which the resource may still accept
	}
	c.present(t, q.Need)
	return nil
}

// checkProgress refuses to ask for what this call has asked for already, which
// would only trouble the person again. Another document is another question.
func (c *call) checkProgress(n tokenNeed) error {
	documents := 0
	for _, t := range c.earned {
		if t.operations.document != "" {
			documents++
		}
		askedAgain := t.issuer == n.Issuer && slices.Equal(c.asked.Scopes, n.Scopes)
		switch {
		case t.kind != n.Kind || !slices.Contains(c.refused, t) || !t.perCall && !c.cache.holds(t):
		case t.meets(n) && (n.Document == "" || t.perCall):
			return aauth.ErrAuthorizationRequired.Withf("%s refuses the token that it asked for", c.resource)
		case askedAgain && (n.Document == "" || !t.scopes.Has(n.Scopes...)):
			return aauth.ErrDenied.Withf("%s needs the scopes %q, and only %q were granted", c.resource, n.Scopes.String(), t.scopes.String())
		case t == c.earned[len(c.earned)-1] && t.issuer == n.Issuer && n.Document != "" && c.asked.Document != "" && t.operations.document == "":
			return aauth.ErrDenied.Withf("%s needs an operation, and %s grants none", c.resource, t.issuer)
		case askedAgain && c.asked.Document == n.Document:
			return aauth.ErrDenied.Withf("%s needs an operation that was not granted", c.resource)
		}
	}
	if n.Document != "" && documents >= maxDocuments {
		return aauth.ErrAuthorizationRequired.Withf("%s was not satisfied after %d R3 documents", c.resource, documents)
	}
	return nil
}
