package bearer

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// A Kind is a way in which a caller proves who it is.
type Kind string

// The kinds, in the order in which a [Resolver] looks for them.
const (
	KindToken  Kind = "bearer"
	KindAPIKey Kind = "api-key"
	KindAgent  Kind = "aauth"
)

// A Subject is who made a request, whichever way they proved it. Subjects are
// comparable. Key records on the whole value or its String, never on ID alone.
type Subject struct {
	Kind Kind
	// ID is "{iss}|{sub}" for an access token, and the owner for an API key.
	// For AAuth it is the caller's user key if a person is named, or else the
	// agent, the signer or the key's thumbprint. An agent that is named by an
	// auth token is "{iss} {agent}".
	ID string
}

// String returns the kind and the ID, joined by a colon.
func (s Subject) String() string { return string(s.Kind) + ":" + s.ID }

type subjectKey struct{}

// SubjectFrom returns the subject of a request that has passed
// [Resolver.Middleware]. [TokenFrom] and [resource.CallerFrom] have the details.
func SubjectFrom(ctx context.Context) (Subject, bool) {
	s, ok := ctx.Value(subjectKey{}).(Subject)
	return s, ok
}

// ResolverConfig lists the kinds of credential that a [Resolver] accepts. It
// needs at least one.
type ResolverConfig struct {
	// Tokens validates OAuth access tokens. Its ShouldValidate is not used.
	Tokens *Validator
	// APIKeys looks up the hash of the [APIKeyHeader] header.
	APIKeys APIKeyStore
	// Agents verifies signed requests, which must meet AgentRules. With no
	// rules, any verified AAuth token will do, and so a trusted Access Server
	// can name any person. [resource.Person] leaves that to Person Servers.
	Agents     *resource.Server
	AgentRules []resource.Rule

	// Logger receives the causes of refusals. The default is slog.Default.
	Logger *slog.Logger
}

// A Resolver finds the [Subject] of a request.
//
// The first kind of credential that a request carries decides: if that one is
// bad, or of a kind that is not accepted, the others are not tried.
type Resolver struct {
	cfg          ResolverConfig
	requireAgent func(http.Handler) http.Handler
}

// NewResolver returns a Resolver. Like [resource.Server.Require], it panics if
// AgentRules contradict each other.
func NewResolver(cfg ResolverConfig) (*Resolver, error) {
	switch {
	case cfg.Tokens == nil && cfg.APIKeys == nil && cfg.Agents == nil:
		return nil, errors.New("bearer: a Resolver needs Tokens, APIKeys or Agents")
	case cfg.Agents == nil && len(cfg.AgentRules) > 0:
		return nil, errors.New("bearer: AgentRules need Agents")
	}
	cfg.Logger = cmp.Or(cfg.Logger, slog.Default())
	res := &Resolver{cfg: cfg}
	if cfg.Agents != nil {
		res.requireAgent = cfg.Agents.Require(cfg.AgentRules...)
	}
	return res, nil
}

// Middleware lets through only requests that prove a subject, and puts it on
// their context for [SubjectFrom].
func (res *Resolver) Middleware(next http.Handler) http.Handler {
	serve := func(w http.ResponseWriter, r *http.Request, s Subject) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), subjectKey{}, s)))
	}
	var agents http.Handler
	if res.requireAgent != nil {
		agents = res.requireAgent(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			serve(w, r, Subject{KindAgent, callerID(resource.CallerFrom(r.Context()))})
		}))
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, hasToken := bearerCredential(r)
		keys := r.Header.Values(APIKeyHeader)
		switch {
		case hasToken:
			token, err := res.token(r)
			if err != nil {
				refuse(w, r, res.cfg.Logger, err)
				return
			}
			serve(w, withToken(r, token), Subject{KindToken, token.Issuer + "|" + token.Subject})
		case len(keys) > 0:
			owner, err := res.keyOwner(r.Context(), keys)
			if err != nil {
				refuse(w, r, res.cfg.Logger, err)
				return
			}
			serve(w, r, Subject{KindAPIKey, owner})
		case agents != nil:
			// An unsigned request is told of both ways in.
			if res.cfg.Tokens != nil && r.Header.Get("Signature") == "" {
				w.Header().Set("WWW-Authenticate", plainChallenge)
			}
			agents.ServeHTTP(w, r)
		default:
			refuse(w, r, res.cfg.Logger, aauth.ErrAuthorizationRequired.Withf("the request carries no credential that this route accepts"))
		}
	})
}

func callerID(c *resource.Caller) string {
	// Only an agent's provider can say that a caller is that agent.
	if c.UserKey == "" && c.Token.Auth != nil {
		return c.Issuer.String() + " " + c.Agent.String()
	}
	return cmp.Or(c.UserKey, c.Agent.String(), c.Signer, c.Thumbprint)
}

func (res *Resolver) token(r *http.Request) (*Token, error) {
	if res.cfg.Tokens == nil {
		return nil, invalid(errors.New("this route takes no bearer tokens"))
	}
	return res.cfg.Tokens.validateRequest(r)
}

func (res *Resolver) keyOwner(ctx context.Context, keys []string) (string, error) {
	if len(keys) > 1 {
		return "", aauth.ErrInvalidRequest.Withf("send one %s header", APIKeyHeader)
	}
	if res.cfg.APIKeys != nil && keys[0] != "" {
		owner, err := res.cfg.APIKeys.APIKeyOwner(ctx, HashAPIKey(keys[0]))
		if err != nil {
			return "", aauth.ErrUnavailable.Withf("the API key cannot be checked now; try again").Because(err)
		}
		if owner != "" {
			return owner, nil
		}
	}
	return "", &aauth.Error{Code: errInvalidAPIKey, Status: http.StatusUnauthorized, Detail: "the API key is not known"}
}
