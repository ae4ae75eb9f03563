package signin

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/ratelimit"
)

// PasskeysPath is the page where a person manages their passkeys.
const PasskeysPath = "/account/passkeys"

const (
	passkeyLoginPath   = "/login/passkey"
	passkeyOptionsPath = "/login/passkey/options"

	// answerField is where the script puts the browser's answer.
	answerField = "passkey_answer"
)

var passkeyScripts = []string{"passkey.js"}

// newRelyingParty returns nil where there can be no passkeys.
func newRelyingParty(cfg Config) (*passkey.RelyingParty, error) {
	rp, err := passkey.New(cfg.Pool, cfg.Issuer)
	if !errors.Is(err, passkey.ErrNoDomain) {
		return rp, err
	}
	if cfg.RequirePasskey.Any() {
		return nil, fmt.Errorf("--require-passkey cannot be met: %w", err)
	}
	return nil, nil
}

func (s *Service) mountPasskeys(r chi.Router) {
	if s.passkeys == nil {
		r.With(s.Require).Get(PasskeysPath, func(w http.ResponseWriter, r *http.Request) { s.site.Show(w, r, passkeysOff(http.StatusOK)) })
		return
	}
	r.With(s.Require).Get(PasskeysPath, s.showPasskeys)
	r.With(s.Require).Post(PasskeysPath, s.changePasskeys)
	if s.provider == nil {
		r.With(s.Sessions).Post(passkeyOptionsPath, s.beginPasskeyLogin)
		r.With(s.Sessions).Post(passkeyLoginPath, s.finishPasskeyLogin)
	}
}

func passkeysOff(status int) page.Message {
	return page.Message{
		Status: status, Tone: page.Warning, Title: "Passkeys are off here",
		Text: "Browsers tie a passkey to a domain name, and this server has none: it goes by an IP address or a bare host name.",
		Next: "Ask whoever runs this server to give it a domain name.",
	}
}

// PasskeyRequirements returns the approvals for which an account needs
// [Service.Confirm], by the operator's choice or its own.
func (s *Service) PasskeyRequirements(ctx context.Context, accountID string) (passkey.Requirements, error) {
	own, err := passkey.OwnRequirements(ctx, s.cfg.Pool, accountID)
	return own.With(s.cfg.RequirePasskey), err
}

func (p Person) owner() passkey.Owner {
	return passkey.Owner{ID: p.ID, Epoch: p.Epoch, Username: p.Username, DisplayName: p.DisplayName(), Passwordless: !p.Linked() && !p.HasPassword}
}

// binding ties a challenge to this browser, its person and a purpose. The
// cookie is not in the database, so nobody there can test guesses at the parts.
func binding(ctx context.Context, purpose ...string) string {
	return digest(append([]string{SessionFrom(ctx).cookie, PersonFrom(ctx).ID}, purpose...)...)
}

// challenge returns as JSON the options that begin makes. Each call stores a
// row, so it is limited as new sessions are.
func challenge[Options any](s *Service, r *http.Request, begin func() (Options, error)) (string, error) {
	if err := s.visitors.Allow(r.Context(), ratelimit.Client(r)); err != nil {
		return "", err
	}
	options, err := begin()
	if err != nil {
		return "", err
	}
	encoded, err := json.Marshal(options)
	return string(encoded), err
}

// refused returns the words for a refusal. For any other error it answers the
// request and returns "".
func (s *Service) refused(w http.ResponseWriter, r *http.Request, err error) string {
	refusal, ok := errors.AsType[passkey.Refusal](err)
	if !ok {
		s.Fail(w, r, err)
		return ""
	}
	s.log.InfoContext(r.Context(), "passkey refused", "person", PersonFrom(r.Context()).ID, "client", ratelimit.Client(r), "reason", err)
	return string(refusal)
}
