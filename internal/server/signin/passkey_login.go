package signin

import (
	"context"
	"io"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/passkey"
)

const (
	signInPurpose = "sign in"

	errLinkedPasskey passkey.Refusal = "That passkey belongs to an account that signs in at an identity provider."
)

// beginPasskeyLogin answers the script, so that merely looking at the sign-in
// form stores no challenge.
func (s *Service) beginPasskeyLogin(w http.ResponseWriter, r *http.Request) {
	ctx := r.Context()
	options, err := challenge(s, r, func() (passkey.RequestOptions, error) {
		return s.passkeys.BeginAssertion(ctx, passkey.Anyone, binding(ctx, signInPurpose))
	})
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = io.WriteString(w, options) // a failed write means that the visitor has left
}

func (s *Service) finishPasskeyLogin(w http.ResponseWriter, r *http.Request) {
	form := loginForm{Next: localPath(r.PostForm.Get("next"))}
	a, err := s.passkeyAccount(r.Context(), r.PostForm.Get(answerField))
	if err != nil {
		if form.Problem = s.refused(w, r, err); form.Problem != "" {
			s.renderLogin(w, r, http.StatusUnauthorized, form)
		}
		return
	}
	if a.Disabled {
		err = account.ErrDisabled
	}
	s.finishSignIn(w, r, Person{Account: a, SignedInAt: time.Now()}, err, form.Next)
}

// passkeyAccount returns the local account whose passkey gave an answer.
func (s *Service) passkeyAccount(ctx context.Context, answer string) (account.Account, error) {
	proof, err := s.passkeys.FinishAssertion(ctx, passkey.Anyone, binding(ctx, signInPurpose), answer)
	if err != nil {
		return account.Account{}, err
	}
	a, err := s.cfg.Accounts.ByID(ctx, proof.AccountID)
	switch {
	case err != nil:
		return account.Account{}, err
	case a.Linked():
		return account.Account{}, errLinkedPasskey
	case a.Epoch != proof.Epoch: // a reset may have removed the passkey since
		return account.Account{}, passkey.ErrStale
	}
	return a, nil
}
