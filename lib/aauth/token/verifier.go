package token

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

const (
	// MaxClockSkew bounds Config.ClockSkew, and is how long past a token's
	// expiry its revocation must be remembered.
	MaxClockSkew = 5 * time.Minute

	defaultClockSkew   = 30 * time.Second
	defaultWindow      = time.Minute
	defaultMaxActDepth = 10

	cacheSize          = 4096
	maxCachedTokenSize = 4 << 10
)

// Config configures a [Verifier].
type Config struct {
	// Trust says whether to believe an issuer as the given party. It is asked
	// before anything is fetched, and on every use of a token. Required.
	Trust func(party aauth.Party, issuer aauth.ServerID) bool
	// Discovery finds issuers' keys. The default is discovery.Default().
	Discovery *discovery.Client
	// Drafts are the drafts to accept. The default is all.
	Drafts aauth.Drafts
	// Revocations, if set, is asked about every token.
	Revocations Revocations
	// PersonServers, if set, lists those that may each revoke a draft 01 auth token
	// of an Access Server that does not write ps. Any of them may have provided it.
	PersonServers func() []aauth.ServerID

	// Self and Keys, if set, let a server verify its own tokens without
	// fetching its own JWKS.
	Self aauth.ServerID
	Keys aauth.KeySource

	// ClockSkew is draft 01's tolerance on exp and iat. The default is 30
	// seconds, and a negative value means none. Draft 11 has none on exp.
	ClockSkew time.Duration
	// Window is how old a request's signature may be, and in draft 11 how far
	// ahead created and iat may be. The default is 60 seconds.
	Window time.Duration
	// MaxActDepth bounds a draft 01 act chain. The default is 10.
	MaxActDepth int
	// Now is the clock. The default is time.Now.
	Now func() time.Time
}

// A Verifier checks tokens. It is safe for concurrent use.
//
// It remembers whose signature it has checked. All that can change is checked
// on every use: trust, the issuer's key, audience, revocation and time.
//
// Its errors are those of a token in the Signature-Key header, such as
// [aauth.ErrExpiredJWT], or [aauth.ErrUnavailable] if the issuer is down.
type Verifier struct {
	cfg   Config
	cache *lru.Cache[string, *parsed]
}

// NewVerifier returns a Verifier, or an error that names every fault in cfg.
func NewVerifier(cfg Config) (*Verifier, error) {
	faults := []error{cfg.Drafts.Validate()}
	if cfg.Trust == nil {
		faults = append(faults, errors.New("token: Trust is required"))
	}
	if cfg.ClockSkew > MaxClockSkew {
		faults = append(faults, fmt.Errorf("token: ClockSkew may be at most %v", MaxClockSkew))
	}
	if cfg.Window < 0 {
		faults = append(faults, errors.New("token: the signature window must not be negative"))
	}
	if cfg.MaxActDepth < 0 || cfg.MaxActDepth >= safejson.MaxDepth {
		faults = append(faults, fmt.Errorf("token: MaxActDepth must be from 1 to %d", safejson.MaxDepth-1))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	cfg.Discovery = cmp.Or(cfg.Discovery, discovery.Default())
	cfg.ClockSkew = max(cmp.Or(cfg.ClockSkew, defaultClockSkew), 0)
	cfg.Window = cmp.Or(cfg.Window, defaultWindow)
	cfg.MaxActDepth = cmp.Or(cfg.MaxActDepth, defaultMaxActDepth)
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	cache, _ := lru.New[string, *parsed](cacheSize) // fails only for a size below 1
	return &Verifier{cfg: cfg, cache: cache}, nil
}

// Config returns the Verifier's configuration, with the defaults filled in.
func (v *Verifier) Config() Config { return v.cfg }

// Expect says what a [Credential] must be.
type Expect struct {
	// Types are the types to accept. Empty means agent, person and auth tokens.
	Types []Type
	// Audience is the resource that a person token or auth token must name.
	Audience aauth.ServerID
	// InsecureSkipAudience accepts tokens meant for any resource.
	InsecureSkipAudience bool
}

var credentialTypes = []Type{TypeAgent, TypePerson, TypeAuth}

// Credential verifies an agent, person or auth token. The caller must still
// check that the token's key signed the request, as package httpsig does.
func (v *Verifier) Credential(ctx context.Context, raw string, want Expect) (Credential, error) {
	if len(want.Types) == 0 || slices.Contains(want.Types, TypeResource) {
		want.Types = credentialTypes
	}
	p, err := v.checkAuthentic(ctx, raw, want.Types, v.cfg.Trust)
	if err != nil {
		return Credential{}, err
	}
	if id := p.Identity(); id != nil && id.Audience != want.Audience && !want.InsecureSkipAudience {
		return Credential{}, inDraft(id.Draft, invalid("it is for %s, not for %s", id.Audience, want.Audience))
	}
	if err := v.checkCurrent(ctx, p); err != nil {
		return Credential{}, err
	}
	return p.Credential, nil
}

// Resource verifies a resource token by itself, as an agent does before it
// acts on a challenge. Servers verify one as part of an [Exchange].
func (v *Verifier) Resource(ctx context.Context, raw string) (*Resource, error) {
	p, err := v.checkAuthentic(ctx, raw, []Type{TypeResource}, v.cfg.Trust)
	if err != nil {
		return nil, err
	}
	if err := v.checkCurrent(ctx, p); err != nil {
		return nil, err
	}
	return p.resource, nil
}

// inDraft has err answered in the form of draft d.
func inDraft(d aauth.Draft, err error) *aauth.Error {
	e := aauth.AsError(err)
	e.Draft = d
	return e
}
