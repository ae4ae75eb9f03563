package access

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

const (
	tokenPath   = "/token"
	pendingPath = "/pending/"

	defaultPendingLifetime = 10 * time.Minute
	defaultMaxPending      = 100
	recentRequests         = 256
)

// Config configures a [Server].
type Config struct {
	// Issuer, Keys and Policy are required.
	Issuer aauth.ServerID
	Keys   aauth.KeySource
	Policy Policy
	// Store is shared with the policy's [Desk]. The default is a new [MemoryStore].
	Store Store

	// PersonServers and Resources are the only ones served. An empty list
	// refuses all.
	PersonServers, Resources []aauth.ServerID
	// AgentProviders, if there are any, are the only ones whose agents are served.
	AgentProviders []aauth.ServerID
	// Trust, if set, replaces those three with lists that may change while the
	// Server runs. It is called at every step of every request, so must be quick and
	// safe for concurrent use. Give each server that it adds to Discovery's Expect.
	Trust func() Trust

	// DefaultScope, a space-separated list, stands in for the scope of a resource
	// token that has none. The policy sees it as what was asked, and must allow all
	// of it. The auth token carries no scope all the same, since neither draft lets
	// it be broader than the resource token (Scopes).
	DefaultScope string

	// Metadata is published, with the endpoints filled in.
	Metadata aauth.Metadata
	// TokenLifetime bounds an auth token's life. The default, and the most, is an hour.
	TokenLifetime time.Duration
	// PendingLifetime is how long each requirement is waited for. The default is
	// 10 minutes.
	PendingLifetime time.Duration
	// MaxPendingPerAgent bounds the open requests of one agent at one Person
	// Server. The default is 100.
	MaxPendingPerAgent int

	// AdmitRequest and AdmitPoll are for rate limits. They are asked once the
	// caller is verified, and before the policy or the store. An error from one,
	// such as [aauth.ErrSlowDown], is the answer. id is a [Request]'s ID.
	AdmitRequest func(ctx context.Context, x *token.Exchange) error
	AdmitPoll    func(ctx context.Context, personServer aauth.ServerID, id string) error

	// Recipient replaces the handling of revocations, and must have the effect of
	// Store's Revoke. The default tells each resource once, and tries again only
	// when the revocation is repeated.
	Recipient revocation.Recipient
	// Served reports whether a Person Server that is not listed still has tokens
	// from when it was, so that it may revoke them. It is asked before the caller
	// is verified. Nil means that only those listed may revoke.
	Served func(ctx context.Context, personServer aauth.ServerID) (bool, error)

	Drafts    aauth.Drafts      // default: all
	Discovery *discovery.Client // default: discovery.Default()
	Logger    *slog.Logger      // default: slog.Default()
	Now       func() time.Time  // default: time.Now
}

// A Server is an Access Server. Mount it at the root of the issuer's origin.
type Server struct {
	cfg        Config
	tokens     *token.Verifier
	signatures *httpsig.Verifier
	minter     token.Minter
	mux        *http.ServeMux
	// recent holds requests that have just been asked for claims, which saves the
	// push a read. A stale entry costs only a conflict.
	recent *lru.Cache[string, *pending]
}

// New returns a Server, or an error that names every fault in cfg.
func New(cfg Config) (*Server, error) {
	cfg.Discovery = cmp.Or(cfg.Discovery, discovery.Default())
	if err := cfg.check(); err != nil {
		return nil, err
	}
	cfg.fillDefaults()
	s := &Server{cfg: cfg, minter: token.Minter{Issuer: cfg.Issuer, Keys: cfg.Keys, Now: cfg.Now}, mux: http.NewServeMux()}
	var err error
	if s.tokens, err = token.NewVerifier(token.Config{
		Trust: s.cfg.Trusts, Discovery: cfg.Discovery, Drafts: cfg.Drafts, Revocations: cfg.Store,
		Self: cfg.Issuer, Keys: cfg.Keys, Now: cfg.Now,
	}); err != nil {
		return nil, err
	}
	s.signatures = &httpsig.Verifier{Origin: cfg.Issuer, Tokens: s.tokens}
	s.recent, _ = lru.New[string, *pending](recentRequests) // fails only for a size below 1
	s.mount()
	return s, nil
}

func (cfg *Config) check() error {
	faults := []error{cfg.Drafts.Validate()}
	fault := func(bad bool, format string, args ...any) {
		if bad {
			faults = append(faults, fmt.Errorf("access: "+format, args...))
		}
	}
	err := cfg.Discovery.Admit(cfg.Issuer)
	fault(err != nil, "Issuer: %w", err)
	fault(cfg.Keys == nil, "Keys is required")
	fault(cfg.Policy == nil, "Policy is required")
	lists := cfg.lists()
	err = cfg.Discovery.Expect(lists.PersonServers...)
	fault(err != nil, "PersonServers: %w", err)
	err = cfg.Discovery.Expect(lists.Resources...)
	fault(err != nil, "Resources: %w", err)
	err = cfg.Discovery.Expect(lists.AgentProviders...)
	fault(err != nil, "AgentProviders: %w", err)
	fault(cfg.TokenLifetime != 0 && (cfg.TokenLifetime < time.Second || cfg.TokenLifetime > token.MaxAuthLifetime),
		"TokenLifetime must be from 1s to %v", token.MaxAuthLifetime)
	_, err = aauth.ParseScopes(cfg.DefaultScope)
	fault(err != nil, "DefaultScope: %w", err)
	fault(cfg.PendingLifetime < 0, "PendingLifetime must not be negative")
	fault(cfg.MaxPendingPerAgent < 0, "MaxPendingPerAgent must not be negative")
	return errors.Join(faults...)
}

func (cfg *Config) fillDefaults() {
	cfg.PersonServers, cfg.Resources = slices.Clone(cfg.PersonServers), slices.Clone(cfg.Resources)
	cfg.AgentProviders = slices.Clone(cfg.AgentProviders)
	cfg.TokenLifetime = cmp.Or(cfg.TokenLifetime, token.MaxAuthLifetime)
	cfg.PendingLifetime = cmp.Or(cfg.PendingLifetime, defaultPendingLifetime)
	cfg.MaxPendingPerAgent = cmp.Or(cfg.MaxPendingPerAgent, defaultMaxPending)
	cfg.Logger = cmp.Or(cfg.Logger, slog.Default())
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	if cfg.Store == nil {
		cfg.Store = &MemoryStore{Now: cfg.Now}
	}
	if cfg.Recipient == nil {
		cfg.Recipient = newCascader(cfg)
	}
}

func (s *Server) mount() {
	cfg := &s.cfg
	metadata := cfg.Metadata
	metadata.AuthTokenEndpoint, metadata.RevocationEndpoint = cfg.Issuer.URL(tokenPath), cfg.Issuer.URL(revocation.Path)
	s.mux.Handle("/.well-known/", discovery.Publisher{
		Issuer: cfg.Issuer, Keys: cfg.Keys, Drafts: cfg.Drafts, Logger: cfg.Logger,
		Documents: map[aauth.Party]aauth.Metadata{aauth.AccessServer: metadata},
	})
	revoke := &revocation.Handler{Verifier: s.signatures, Recipient: cfg.Recipient, Accept: s.acceptsRevocations, Logger: cfg.Logger}
	s.mux.Handle(revocation.Path, revoke)
	s.mux.Handle(revocation.Path+"/", revoke)
	s.mux.Handle("POST "+tokenPath, s.endpoint(s.serveTokenRequest))
	s.mux.Handle("GET "+pendingPath+"{id}", s.endpoint(s.servePoll))
	s.mux.Handle("POST "+pendingPath+"{id}", s.endpoint(s.servePendingPost))
	s.mux.Handle("DELETE "+pendingPath+"{id}", s.endpoint(s.serveCancel))
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }
