// Package resource protects an HTTP API with AAuth.
//
// Make one [Server] with [New], guard each route or group of routes with
// [Server.Require], and wrap the router in [Server.Handler]. A handler finds
// who called with [CallerFrom]. The middleware is plain net/http, so it works
// with http.ServeMux, chi and other routers.
//
// Require is three layers, which can also be mounted one by one:
// [Server.Verify] checks the signature and the token, [Server.Challenge] tells
// an agent how to get a token that it lacks, and [Server.Authorize] refuses a
// caller who falls short.
package resource

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

const defaultMaxBodySize = 4 << 20

// Config configures a [Server].
type Config struct {
	// Issuer is the resource's public name. Requests must be signed for it,
	// and tokens must name it as their audience. Required.
	Issuer aauth.ServerID
	// Keys sign resource tokens. Routes that need a person or a scope need them.
	Keys aauth.KeySource
	// Metadata describes the resource to people: give Name, Description and
	// ScopeDescriptions. The Server fills in the protocol's members.
	Metadata aauth.Metadata
	// APIs declare the operations that can be granted one by one, in up to one
	// API for each vocabulary.
	APIs []API
	// PathPrefix, such as "/.aauth", moves the routes of [Server.Handler] out of
	// the application's way: authorize, revoke, pending/{id}, r3/{id} and
	// jwks.json are below it. Only /.well-known/aauth-resource.json stays.
	PathPrefix string

	// PersonServers may issue person tokens and three-party auth tokens, and
	// only their people are served through an Access Server. An empty list
	// refuses all.
	PersonServers []aauth.ServerID
	// TrustAnyPersonServer replaces that list. Anyone can run a Person Server,
	// so its scopes, roles and groups are then only the caller's own word.
	TrustAnyPersonServer bool
	// AccessServers may issue four-party auth tokens, each for the routes that
	// name it with [AccessServer]. An empty list refuses all.
	AccessServers []aauth.ServerID
	// AgentProviders, if any are listed, are the only issuers of agent tokens
	// to accept. Person and auth tokens do not say who the provider was.
	AgentProviders []aauth.ServerID
	// Trust, if set, replaces those four with lists that may change while the
	// Server runs. It is called for every request, so must be quick and safe for
	// concurrent use. Give each server that it adds to Discovery's Expect.
	Trust func() Trust

	// Drafts are the drafts to accept. The default is all.
	Drafts aauth.Drafts
	// Discovery finds issuers' keys. The default is discovery.Default().
	Discovery *discovery.Client

	// Revocations, Replay and Store default to memory, which suits one
	// process. Replicas must share them.
	Revocations token.Revocations
	Replay      httpsig.ReplayStore
	Store       Store

	// HoldsAccount reports whether the caller's person holds an account. It is
	// asked at the authorization endpoint, and for each request whose auth token
	// names one. Nil refuses every account.
	HoldsAccount func(ctx context.Context, caller *Caller, account string) (bool, error)

	// ClockSkew is draft 01's tolerance on a token's exp and iat (default 30
	// seconds), and FutureSkew on a signature's created (default 5). A negative
	// value means none.
	ClockSkew, FutureSkew time.Duration
	// SignatureWindow is how old a signature may be. The default is 60 seconds.
	SignatureWindow time.Duration
	// MaxActDepth bounds a draft 01 act chain. The default is 10.
	MaxActDepth int
	// MaxBodySize bounds a signed body, which is held in memory while its
	// digest is checked, and a held call's response. The default is 4 MiB.
	// [StreamBody] lets a route take a larger body.
	MaxBodySize int64

	// Now is the clock. The default is time.Now.
	Now func() time.Time
	// Logger gets the causes of refusals. The default is slog's.
	Logger *slog.Logger
}

// A Server is the AAuth side of one resource. It is safe for concurrent use.
type Server struct {
	cfg       Config
	verifier  *httpsig.Verifier
	minter    token.Minter
	catalogue catalogue
	fixed     map[aauth.Operation]r3.Definition // of the APIs that have no List
	classes   classCache
	endings   endHooks
	paths     paths
	watcher   tokenWatcher

	leaseRenewal time.Duration
}

// New returns a Server, or an error that names every fault in cfg.
func New(cfg Config) (*Server, error) {
	cfg = cfg.withLists()
	cfg.setDefaults()
	s := &Server{cfg: cfg, paths: pathsBelow(cfg.PathPrefix), minter: token.Minter{Issuer: cfg.Issuer, Keys: cfg.Keys, Now: cfg.Now}}
	tokens, err := token.NewVerifier(token.Config{
		Trust: s.trusts, Discovery: cfg.Discovery, Drafts: cfg.Drafts, Revocations: cfg.Revocations,
		PersonServers: func() []aauth.ServerID { return s.cfg.lists().revokers(aauth.PersonServer) },
		ClockSkew:     cfg.ClockSkew, Window: cfg.SignatureWindow, MaxActDepth: cfg.MaxActDepth, Now: cfg.Now,
	})
	if err := errors.Join(append(cfg.faults(), err)...); err != nil {
		return nil, err
	}
	s.verifier = &httpsig.Verifier{Origin: cfg.Issuer, Tokens: tokens, FutureSkew: cfg.FutureSkew, MaxBodySize: cfg.MaxBodySize}
	s.watcher.tokens, s.fixed, s.leaseRenewal = tokens, fixedDefinitions(cfg.APIs), lease/5
	return s, nil
}

func (cfg *Config) setDefaults() {
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	cfg.Discovery = cmp.Or(cfg.Discovery, discovery.Default())
	cfg.MaxBodySize = cmp.Or(cfg.MaxBodySize, defaultMaxBodySize)
	if cfg.Revocations == nil {
		cfg.Revocations = &token.MemoryRevocations{Listed: slices.Concat(cfg.PersonServers, cfg.AccessServers), Now: cfg.Now}
	}
	if cfg.Replay == nil {
		cfg.Replay = &httpsig.MemoryReplayStore{Now: cfg.Now}
	}
	if cfg.Store == nil {
		cfg.Store = &MemoryStore{Now: cfg.Now}
	}
}

func (cfg *Config) faults() (faults []error) {
	check := func(setting string, err error) {
		if err != nil {
			faults = append(faults, fmt.Errorf("resource: %s: %w", setting, err))
		}
	}
	check("Issuer", cfg.Discovery.Admit(cfg.Issuer))
	check("PathPrefix", checkPathPrefix(cfg.PathPrefix))
	check("APIs", checkAPIs(cfg.APIs))
	check("PersonServers", cfg.Discovery.Expect(cfg.PersonServers...))
	check("AccessServers", cfg.Discovery.Expect(cfg.AccessServers...))
	check("AgentProviders", cfg.Discovery.Expect(cfg.AgentProviders...))
	if cfg.TrustAnyPersonServer && len(cfg.PersonServers) > 0 {
		check("TrustAnyPersonServer", errors.New("set it or list PersonServers, not both"))
	}
	if cfg.MaxBodySize < 0 {
		check("MaxBodySize", errors.New("it must not be negative"))
	}
	if cfg.Keys != nil {
		_, err := cfg.Keys.PublicKeys(context.Background())
		check("Keys", err)
	}
	return faults
}

// Config returns the Server's configuration, with the defaults and the lists now
// in force filled in.
func (s *Server) Config() Config { return s.cfg.withLists() }
