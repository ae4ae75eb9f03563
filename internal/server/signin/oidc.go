package signin

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/oidclogin"
	"aauth.example/stack/internal/server/page"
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
		RedirectURL: cfg.Issuer.URL(CallbackPath), Scopes: f.Scopes, Claims: f.claims(),
		Development: cfg.Development, HTTPClient: cfg.HTTPClient,
	})
}

func (s *Service) startOIDC(w http.ResponseWriter, r *http.Request, form loginForm) {
	if form.SignedOut {
		// Going straight to the provider would sign the person in again.
		s.site.Show(w, r, page.Message{
			Tone: page.Success, Title: "You have signed out",
			Text:  "You may still be signed in at your identity provider.",
			Next:  "On a shared computer, sign out there too.",
			Links: []page.Link{{Label: "Sign in", URL: switchURL(form.Next)}},
		})
		return
	}
	target, err := s.provider.Start(r.Context(), SessionFrom(r.Context()), oidclogin.Request{Carry: form.Next, Again: form.Again, Voluntary: r.URL.Query().Has(switchParam)})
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
	var id account.Identity
	if err == nil {
		id, err = s.identity(ctx, result)
	}
	var a account.Account
	if err == nil {
		a, err = s.cfg.Accounts.Link(ctx, id)
	}
	if err == nil && s.cfg.Described != nil {
		err = s.cfg.Described(ctx, a)
	}
	withheld, isWithheld := errors.AsType[withheldError](err)
	next := localPath(result.Carry)
	failure := page.Message{Tone: page.Warning, Title: "You are not signed in", Links: []page.Link{{Label: "Try again", URL: loginURL(next, false)}}}
	switch {
	case errors.Is(err, oidclogin.ErrState):
		failure.Status, failure.Text = http.StatusBadRequest, "This sign-in has expired, was already used, or began in another browser."
		failure.Next = "If an agent sent you, open its link again."
	case errors.Is(err, oidclogin.ErrRefused):
		failure.Status, failure.Text = http.StatusForbidden, "The sign-in was cancelled or refused at your identity provider."
	case isWithheld, errors.Is(err, oidclogin.ErrInvalid), errors.Is(err, account.ErrInvalid):
		if errors.Is(err, account.ErrTooMany) {
			err = fmt.Errorf("%w; keep fewer with --oidc-groups-filter or --oidc-roles-filter", err)
		}
		s.log.WarnContext(ctx, "OIDC sign-in failed", "error", err)
		failure.Status, failure.Text = http.StatusBadGateway, "This server could not accept your identity provider’s answer."
		failure.Next = "If it keeps happening, tell whoever runs this server. Its log has the reason."
		switch {
		case isWithheld:
			failure.Text = fmt.Sprintf("Your identity provider left out your %q, most likely because you have more than it will send.", withheld.claim)
		case errors.Is(err, account.ErrTooMany):
			failure.Text = "You have more groups or roles than this server keeps."
		case errors.Is(err, oidclogin.ErrUserinfo):
			failure.Text = "This server could not read your profile from your identity provider’s userinfo endpoint."
		}
		if isWithheld || errors.Is(err, account.ErrTooMany) {
			failure.Next = "Tell whoever runs this server. Its log says what to change."
		}
	default:
		s.finishSignIn(w, r, Person{Account: a, SignedInAt: result.AuthTime}, err, next)
		return
	}
	s.site.Show(w, r, failure)
}
