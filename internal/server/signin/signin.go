// Package signin knows who is at the browser: sessions in Postgres, protection
// against forged forms, sign-in with a password or through OpenID Connect, and
// the entry of interaction codes.
//
// Call [New] and [Service.Mount]. Put [Service.Require] in front of the pages
// that need a person, and [Service.Sessions] in front of those that only have
// forms or state. Serve the interaction URL with [Service.CodeEntry]. Migrate
// [MigrationSets], and give [Expiries] to the sweeper.
package signin

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/alexedwards/scs/v2"
	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/oidclogin"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/lib/aauth"
)

//go:embed templates/*
var templates embed.FS

// The routes of [Service.Mount].
const (
	LoginPath    = "/login"
	CallbackPath = "/login/callback"
	LogoutPath   = "/logout"
	PasswordPath = "/password"
	AccountPath  = "/account"
)

// Config holds what a [Service] needs.
type Config struct {
	Flags
	Pool *pgxpool.Pool
	Site *page.Site
	// Issuer is the service's identifier. Cookies are Secure unless it is http,
	// which needs Development.
	Issuer      aauth.ServerID
	Development bool
	// Accounts is nil in a service where nobody signs in, which then has only
	// sessions and code entry.
	Accounts *account.Store
	// Hint is shown under the sign-in form, such as the demo's accounts.
	Hint string
	// AccountLinks are the service's own cards on the account page.
	AccountLinks []AccountLink
	// OnReset, if set, runs when the link of an invitation or a reset is used.
	OnReset account.ResetHook
	// RequirePasskey is the operator's part of [Service.PasskeyRequirements].
	RequirePasskey passkey.Requirements

	// OIDC replaces passwords if its issuer is set. HTTPClient reaches that provider.
	OIDC       OIDCFlags
	HTTPClient *http.Client
	// Described, if set, is called when that provider has brought an account up to date.
	Described func(context.Context, account.Account) error

	// Logger is slog.Default by default.
	Logger *slog.Logger
}

// Service is the sign-in of one service. Replicas on a database share its
// sessions and its limits.
type Service struct {
	cfg      Config
	site     *page.Site
	log      *slog.Logger
	sessions *scs.SessionManager
	store    store
	origins  *http.CrossOriginProtection
	provider *oidclogin.Client     // nil with passwords
	passkeys *passkey.RelyingParty // nil if the issuer has no domain name

	passwords, codes guessLimiter
	tickets          guessLimiter
	visitors         *ratelimit.Memory
}

// New checks cfg, and reports all of its faults together.
func New(cfg Config) (*Service, error) {
	if cfg.Pool == nil || cfg.Site == nil || cfg.Issuer.IsZero() {
		return nil, errors.New("signin: Pool, Site and Issuer are required")
	}
	if cfg.Flags == (Flags{}) {
		cfg.Flags = defaultFlags()
	}
	site, err := cfg.Site.Extend(templates)
	faults := []error{err}
	if cfg.Issuer.Development() && !cfg.Development {
		faults = append(faults, fmt.Errorf("signin: the issuer %s needs development mode", cfg.Issuer))
	}
	if cfg.SessionLifetime < time.Minute {
		faults = append(faults, errors.New("--session-lifetime must be at least 1m"))
	}
	passkeys, err := newRelyingParty(cfg)
	faults = append(faults, err)
	provider, err := newProvider(cfg)
	if err := errors.Join(append(faults, err)...); err != nil {
		return nil, err
	}
	return &Service{
		cfg: cfg, site: site, log: cmp.Or(cfg.Logger, slog.Default()),
		sessions:  newSessions(cfg),
		store:     store{cfg.Pool},
		origins:   http.NewCrossOriginProtection(),
		provider:  provider,
		passkeys:  passkeys,
		passwords: newGuessLimiter(cfg.Pool, "sign-in attempts", cfg.SignInRate, cfg.SignInAddressRate),
		codes:     newGuessLimiter(cfg.Pool, "wrong codes", cfg.CodeRate, cfg.CodeAddressRate),
		tickets:   newGuessLimiter(cfg.Pool, "wrong links", cfg.SignInRate, cfg.SignInAddressRate),
		visitors:  ratelimit.NewMemory("new sessions", visitorRate, aauth.ErrRateLimited),
	}, nil
}

// Mount adds the routes for signing in and out and for the account pages.
// Without accounts there are none.
func (s *Service) Mount(r chi.Router) {
	if s.cfg.Accounts == nil {
		return
	}
	r.With(s.Sessions).Get(LoginPath, s.showLogin)
	r.With(s.Sessions).Post(LogoutPath, s.logout)
	r.With(s.Require).Get(AccountPath, s.showAccount)
	r.With(s.Require).Get(sessionsPath, s.showSessions)
	r.With(s.Require).Post(sessionsPath+"/end", s.endSession)
	r.With(s.Require).Post(sessionsPath+"/end-others", s.endOtherSessions)
	s.mountPasskeys(r)
	if s.provider != nil {
		r.With(s.Sessions).Get(CallbackPath, s.finishOIDC)
		return
	}
	r.With(s.Sessions).Post(LoginPath, s.login)
	r.With(s.Require).Get(PasswordPath, s.showPassword)
	r.With(s.Require).Post(PasswordPath, s.changePassword)
	r.With(secretURL, s.Sessions).Get(account.TicketPath, s.join)
	r.With(secretURL, s.Sessions).Post(account.TicketPath, s.join)
}

// Fail writes the page for an error from a store, a limit or a provider: 429
// or 503 if it is one of those, and otherwise a 500 that reveals nothing.
func (s *Service) Fail(w http.ResponseWriter, r *http.Request, err error) {
	switch {
	case errors.Is(err, aauth.ErrRateLimited):
		s.site.TooMany(w, r, aauth.AsError(err).RetryAfter)
	case errors.Is(err, aauth.ErrUnavailable) || r.Context().Err() != nil:
		s.site.Unavailable(w, r, err)
	default:
		s.site.Error(w, r, err)
	}
}
