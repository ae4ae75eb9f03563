// Package notify tells a person that a request waits for them, by Web Push or
// at a webhook. docs/notifications.md is its manual.
//
// A notification takes three steps, and any replica can take the next. Package
// store queues a notice with the request. [Service.announce] hands the notices
// that the rates allow to each of the person's channels. [Service.deliver] sends
// a channel one message for all that it is owed, until that succeeds or none of
// those requests waits any longer.
package notify

import (
	"context"
	"crypto/ecdh"
	"embed"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

//go:embed templates worker.js
var files embed.FS

// Expiries are for the sweeper. A notice goes with its request.
var Expiries = []postgres.Expiry{
	{Table: "notification_channels", Column: "gone_at", Keep: 30 * 24 * time.Hour},
	{Table: "notification_budgets", Column: "full_at"},
}

// Config is what a [Service] is made from.
type Config struct {
	Issuer aauth.ServerID
	// Rate limits the notifications that one agent causes.
	Rate ratelimit.Rate

	Pool *pgxpool.Pool
	Hub  *postgres.Hub
	Box  *secret.Box
	// Discovery guards every call to a channel.
	Discovery *discovery.Client
	Site      *page.Site
	SignIn    *signin.Service
	Log       *slog.Logger
}

// A Service keeps people's channels, and sends to them.
type Service struct {
	Config
	// pushKey identifies this server to push services (RFC 8292). Browsers tie
	// their subscriptions to it, so it never changes.
	pushKey        *ecdh.PrivateKey
	tests, changes ratelimit.Limiter
}

// New returns a service, which needs [Service.Mount] and [Service.Run].
func New(ctx context.Context, cfg Config) (*Service, error) {
	s := &Service{
		Config:  cfg,
		tests:   ratelimit.NewShared(cfg.Pool, "test notifications", ratelimit.Rate{Count: 10, Per: 10 * time.Minute}),
		changes: ratelimit.NewShared(cfg.Pool, "new notification channels", ratelimit.Rate{Count: 30, Per: time.Hour}),
	}
	seed, err := cfg.Box.Stable(ctx, cfg.Pool, "web-push")
	if err != nil {
		return nil, err
	}
	if s.pushKey, err = ecdh.P256().NewPrivateKey(seed); err != nil {
		return nil, fmt.Errorf("the Web Push key: %w", err)
	}
	s.Site, err = cfg.Site.Extend(files)
	return s, err
}
