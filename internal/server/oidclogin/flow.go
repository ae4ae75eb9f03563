package oidclogin

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"aauth.example/stack/lib/aauth"
)

// The ways in which [Client.Finish] fails for good. A provider that is down is
// [aauth.ErrUnavailable] instead, and the same call may be made again.
var (
	// ErrState means that this browser has no such sign-in in progress: it has
	// finished, expired or begun in another browser.
	ErrState = errors.New("this browser has no such sign-in in progress")
	// ErrRefused means that the person or the provider said no.
	ErrRefused = errors.New("the provider refused the sign-in")
	// ErrInvalid means that the code or the ID token failed a check.
	ErrInvalid = errors.New("the provider's answer is not valid")
	// ErrCode is an [ErrInvalid] that a new sign-in may mend: the code has expired,
	// or its session has ended.
	ErrCode = fmt.Errorf(`%w: the token endpoint answered "invalid_grant"`, ErrInvalid)
)

// google has no prompt=login, and offers its account chooser instead.
const google = "https://accounts.google.com"

func unavailable(cause error) error {
	return aauth.ErrUnavailable.Withf("the sign-in provider is unavailable").Because(cause)
}

// Request adjusts one sign-in.
type Request struct {
	// Carry comes back in the result, and is never sent anywhere.
	Carry string
	// Again makes the person authenticate even if the provider remembers them.
	Again bool
	// Voluntary says that nothing rests on Again, as after signing out, so the
	// provider need not say when the person authenticated.
	Voluntary bool
	// LoginHint suggests a username to the provider.
	LoginHint string
}

// Result is a finished sign-in.
type Result struct {
	Carry           string
	Issuer, Subject string
	// AuthTime is when the person last authenticated, or zero if unknown.
	AuthTime time.Time
	// Claims are those of the verified ID token, and those of [Config.Claims]
	// that only userinfo has.
	Claims  Claims
	IDToken string
	// Token holds the access and refresh tokens.
	Token *oauth2.Token
}

// Start records a new attempt in session and returns the provider's URL for it.
func (c *Client) Start(ctx context.Context, session Session, req Request) (string, error) {
	p, err := c.provider(ctx)
	if err != nil {
		return "", err
	}
	state, a := rand.Text(), attempt{
		Nonce: rand.Text(), Verifier: oauth2.GenerateVerifier(),
		Carry: req.Carry, Again: req.Again, Voluntary: req.Voluntary, Started: c.cfg.Now(),
	}
	data, err := json.Marshal(a)
	if err != nil {
		return "", err
	}
	if err := session.KeepAttempt(ctx, state, data); err != nil {
		return "", err
	}
	options := []oauth2.AuthCodeOption{oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)}
	if req.Again && c.cfg.Issuer == google {
		options = append(options, oauth2.SetAuthURLParam("prompt", "select_account"))
	} else if req.Again {
		// max_age obliges the provider to state auth_time (OpenID Connect Core, section 3.1.2.1).
		options = append(options, oauth2.SetAuthURLParam("prompt", "login"), oauth2.SetAuthURLParam("max_age", "0"))
	}
	if req.LoginHint != "" {
		options = append(options, oauth2.SetAuthURLParam("login_hint", req.LoginHint))
	}
	return p.oauth.AuthCodeURL(state, options...), nil
}

// Finish completes the attempt that the query of the redirect URI names, and
// spends its state unless the provider was unavailable. With an error, the
// result holds Carry alone, and not even that with [ErrState].
func (c *Client) Finish(ctx context.Context, session Session, query url.Values) (Result, error) {
	// RFC 6749, section 10.12: the state must be one that this browser was given.
	state := query.Get("state")
	a, err := c.attempt(ctx, session, state)
	if err != nil {
		return Result{}, err
	}
	result, err := c.redeem(ctx, a, query)
	if !errors.Is(err, aauth.ErrUnavailable) {
		if err := session.DropAttempt(ctx, state); err != nil {
			return Result{Carry: a.Carry}, err
		}
	}
	result.Carry = a.Carry
	return result, err
}

func (c *Client) redeem(ctx context.Context, a attempt, query url.Values) (Result, error) {
	p, err := c.provider(ctx)
	if err != nil {
		return Result{}, err
	}
	// RFC 9207, section 2.4: the answer must come from the provider that we asked.
	if (p.sendsIssuer || query.Has("iss")) && query.Get("iss") != c.cfg.Issuer {
		return Result{}, fmt.Errorf("%w: iss does not name the issuer", ErrInvalid)
	}
	switch code := query.Get("error"); code {
	case "":
	case "access_denied":
		return Result{}, ErrRefused
	case "temporarily_unavailable", "server_error":
		return Result{}, unavailable(errors.New(code))
	default:
		return Result{}, fmt.Errorf("%w: error %.64q", ErrInvalid, code)
	}

	token, err := p.oauth.Exchange(oidc.ClientContext(ctx, c.http), query.Get("code"), oauth2.VerifierOption(a.Verifier))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		if refusal.ErrorCode == "invalid_grant" {
			return Result{}, ErrCode
		}
		// The body stays out of the error, since it can repeat the code.
		return Result{}, fmt.Errorf("%w: the token endpoint answered %d %.64q", ErrInvalid, refusal.Response.StatusCode, refusal.ErrorCode)
	}
	if err != nil {
		return Result{}, unavailable(err)
	}
	result, err := c.verify(ctx, p, a, token)
	if err == nil {
		err = c.addUserinfoClaims(ctx, p, result)
	}
	if err != nil {
		return Result{}, err
	}
	return result, nil
}
