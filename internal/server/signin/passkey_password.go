package signin

import (
	"errors"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/passkey"
)

const (
	errPasswordOn      passkey.Refusal = "Your password is already on."
	errPasswordOff     passkey.Refusal = "Your password is already off."
	errPasswordsDiffer passkey.Refusal = "The two new passwords differ."
)

// turnPasswordOff asks for a passkey too, which shows that one still works.
func (s *Service) turnPasswordOff(w http.ResponseWriter, r *http.Request) (bool, error) {
	ctx, person := r.Context(), PersonFrom(r.Context())
	if !person.HasPassword {
		return false, errPasswordOff
	}
	if !s.Confirm(w, r, Confirmation{
		Subject: "turn the password off", Title: "Turn your password off",
		Text: "Only a passkey will sign you in, and every other browser will be signed out.",
	}) {
		return false, nil
	}
	var a account.Account
	err := s.passkeys.WhileHeld(ctx, person.owner(), func(tx pgx.Tx) (err error) {
		a, err = s.cfg.Accounts.TurnPasswordOff(ctx, tx, person.ID)
		return err
	})
	if err != nil {
		return false, err
	}
	// The change ended every session. This one goes on in the new epoch.
	return true, SessionFrom(ctx).begin(ctx, Person{Account: a, SignedInAt: time.Now()})
}

func (s *Service) turnPasswordOn(w http.ResponseWriter, r *http.Request) (bool, error) {
	ctx, person, password := r.Context(), PersonFrom(r.Context()), r.PostForm.Get("new_password")
	if person.HasPassword {
		return false, errPasswordOn
	}
	if password != r.PostForm.Get("confirm_password") {
		return false, errPasswordsDiffer
	}
	if !s.Confirm(w, r, Confirmation{
		Subject: "turn the password on", Title: "Set a password",
		Text: "Whoever knows it will be able to sign in as you without a passkey.",
	}) {
		return false, nil
	}
	a, err := s.cfg.Accounts.RestorePassword(ctx, person.Account, password)
	if weak, ok := errors.AsType[account.PasswordError](err); ok {
		return false, passkey.Refusal("Choose another password: " + weak.Error() + ".")
	}
	if errors.Is(err, account.ErrCredentials) {
		return false, passkey.ErrStale
	}
	if err != nil {
		return false, err
	}
	return true, SessionFrom(ctx).begin(ctx, Person{Account: a, SignedInAt: time.Now()})
}
