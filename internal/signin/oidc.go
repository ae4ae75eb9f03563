package signin

import (
	"errors"
	"net/http"
	"strings"

	"aauth.example/stack/internal/account"
	"aauth.example/stack/internal/oidclogin"
	"aauth.example/stack/internal/page"
)

// newProvider returns nil if people sign in with passwords.
func newProvider(cfg Config) (*oidclogin.Client, error) {
	f := cfg.OIDC
	if f.Issuer == "" {
		if f.ClientID != "" || f.ClientSecret != "" {
			return nil, errors.New("an OIDC client is set but --oidc-issuer is not: set it, or remove the other --oidc settings")
		}
		return nil, nil
	}
	if cfg.Accounts == nil {
		return nil, errors.New("signin: OIDC sign-in needs Accounts")
	}
	secret := string(f.ClientSecret)
	if strings.HasPrefix(secret, "demo-") && !cfg.Development {
		return nil, errors.New("--oidc-client-secret is one of the demo's, which are public: make a new one at the provider")
	}
	return oidclogin.New(oidclogin.Config{
		Issuer: f.Issuer, ClientID: f.ClientID, ClientSecret: secret,
		RedirectURL: cfg.Issuer.URL(CallbackPath), Scopes: f.Scopes,
		Development: cfg.Development, HTTPClient: cfg.HTTPClient,
	})
}

// identity maps a provider's claims to an account.
func (f OIDCFlags) identity(result oidclogin.Result) account.Identity {
	claims := result.Claims
	id := account.Identity{
		Issuer: result.Issuer, Subject: result.Subject, Username: claims.String(f.UsernameClaim),
		Profile: account.Profile{
			Name: claims.String(f.NameClaim), Tenant: claims.String(f.TenantClaim),
			Roles: claims.Strings(f.RolesClaim), Groups: claims.Strings(f.GroupsClaim),
		},
	}
	// We go on to vouch for the address, so it must not be one that the person merely typed.
	if !claims.False("email_verified") {
		id.Email = claims.String(f.EmailClaim)
	}
	return id
}

func (s *Service) startOIDC(w http.ResponseWriter, r *http.Request, form loginForm) {
	if form.SignedOut {
		// Going straight to the provider would sign the person in again.
		s.site.Show(w, r, page.Message{
			Tone: page.Success, Title: "You have signed out",
			Text:  "You may still be signed in at your identity provider.",
			Next:  "On a shared computer, sign out there too.",
			Links: []page.Link{{Label: "Sign in", URL: loginURL(form.Next, true)}},
		})
		return
	}
	target, err := s.provider.Start(r.Context(), SessionFrom(r.Context()), oidclogin.Request{Carry: form.Next, Again: form.Again})
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	// A form sent after its session expired can lead here, and its page's
	// policy would stop a redirect to the provider.
	s.site.Leave(w, r, target)
}

func (s *Service) finishOIDC(w http.ResponseWriter, r *http.Request) {
	ctx := r.Context()
	result, err := s.provider.Finish(ctx, SessionFrom(ctx), r.URL.Query())
	var a account.Account
	if err == nil {
		a, err = s.cfg.Accounts.Link(ctx, s.cfg.OIDC.identity(result))
	}
	next := localPath(result.Carry)
	failure := page.Message{Tone: page.Warning, Title: "You are not signed in", Links: []page.Link{{Label: "Try again", URL: loginURL(next, false)}}}
	switch {
	case errors.Is(err, oidclogin.ErrState):
		failure.Status, failure.Text = http.StatusBadRequest, "This sign-in has expired, was already used, or began in another browser."
		failure.Next = "If an agent sent you, open its link again."
	case errors.Is(err, oidclogin.ErrRefused):
		failure.Status, failure.Text = http.StatusForbidden, "The sign-in was cancelled or refused at your identity provider."
	case errors.Is(err, oidclogin.ErrInvalid), errors.Is(err, account.ErrInvalid):
		s.log.WarnContext(ctx, "OIDC sign-in failed", "error", err)
		failure.Status, failure.Text = http.StatusBadGateway, "This server could not accept your identity provider’s answer."
		failure.Next = "If it keeps happening, tell whoever runs this server. Its log has the reason."
	default:
		s.admit(w, r, Person{Account: a, SignedInAt: result.AuthTime}, err, next)
		return
	}
	s.site.Show(w, r, failure)
}
