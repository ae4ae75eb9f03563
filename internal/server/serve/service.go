package serve

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/keyring"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/server/state"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/revocation"
)

// A Service is what a handler is built from.
type Service struct {
	Issuer aauth.ServerID
	Drafts aauth.Drafts
	Dev    bool
	Log    *slog.Logger
	// Discovery is the process's one client for other parties, set up from the flags.
	Discovery *discovery.Client
	// Neighbours reaches the operator's own servers, such as an identity provider,
	// at any address. It must never be given a URL that someone else chose.
	Neighbours http.RoundTripper

	// State is set for a [Stateful] service. Packages audit and ratelimit need
	// only its pool.
	state.State

	background context.Context
	tasks      sync.WaitGroup
	draining   chan struct{}
	closing    context.Context
	taken      atomic.Value // a Config, after the first reload
	onReload   func(Config) error
	outbox     *revoke.Outbox
}

// Go runs background work. Its context ends once requests have drained, and
// the process waits for it to return.
func (s *Service) Go(run func(context.Context)) {
	s.tasks.Go(func() { run(s.background) })
}

// Outbox starts to deliver this server's revocations, signed as the given party.
// Call it once.
func (s *Service) Outbox(ctx context.Context, as aauth.Party) (_ *revoke.Outbox, err error) {
	s.outbox, err = s.StartOutbox(ctx, revocation.Client{Issuer: s.Issuer, As: as, Discovery: s.Discovery, Drafts: s.Drafts})
	return s.outbox, err
}

// Draining is closed when shutdown begins. A request that waits on anything but
// the hub, which is released by itself, should answer then.
func (s *Service) Draining() <-chan struct{} { return s.draining }

// An invocation is one run of a command. It opens only what that command asks for.
type invocation struct {
	program  Program
	config   Config
	args     []string
	settings *settings
	level    *slog.LevelVar
	log      *slog.Logger
	faults   *Faults
	pool     *pgxpool.Pool
	owner    *pgxpool.Pool // open only while it migrates
}

func (in *invocation) close() {
	in.closeOwner()
	if in.pool != nil {
		in.pool.Close()
	}
}

func (in *invocation) state() *Stateful { return in.config.(stateful).state() }

func (in *invocation) openPool(ctx context.Context) (_ *pgxpool.Pool, err error) {
	in.state().checkDatabase(in.faults)
	if err := in.faults.err(); err != nil {
		return nil, err
	}
	if in.pool, err = in.connect(ctx); err != nil {
		return nil, err
	}
	return in.pool, in.needsOwner(in.migrate(ctx))
}

func (in *invocation) openBox(ctx context.Context, pool *pgxpool.Pool) (*secret.Box, error) {
	s := in.state()
	s.checkSecrets(in.faults)
	if err := in.faults.err(); err != nil {
		return nil, err
	}
	box, err := state.OpenBox(ctx, pool, cmp.Or(string(s.Secret), secret.Demo), s.previousSecrets())
	if errors.Is(err, state.ErrUnknownSecret) {
		in.faults.Addf("secret", "this database was set up under another secret; give that one here or in --previous-secrets. "+
			"A restored backup needs the secret that was in use when it was made")
		return nil, in.faults.err()
	}
	return box, err
}

// openRing is for commands, which leave scheduled rotation to the server.
func (in *invocation) openRing(ctx context.Context, pool *pgxpool.Pool, box *secret.Box) (*keyring.Ring, error) {
	return keyring.Open(ctx, keyring.Config{Pool: pool, Box: box})
}

// openState fills in a stateful service, and starts its background work.
func (in *invocation) openState(ctx context.Context, svc *Service) error {
	pool, err := in.openPool(ctx)
	if err != nil {
		return err
	}
	box, err := in.openBox(ctx, pool)
	if err != nil {
		return err
	}
	in.warnOfUnverifiedTLS()
	if !isProxy(in.config) { // whose issuers come and go
		if err := in.checkIssuer(ctx, svc.Issuer); err != nil {
			return err
		}
	}
	if err := in.startRetention(ctx, svc); err != nil {
		return err
	}
	svc.State, err = state.Open(ctx, state.Config{Pool: pool, Box: box, KeyRotation: in.state().KeyRotation, Log: in.log, Go: svc.Go})
	return err
}
