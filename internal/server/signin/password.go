package signin

import (
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
)

// passwordForm is the data of templates/password.html.
type passwordForm struct {
	Username    string
	MinLength   int
	Changed     bool
	HasPasskeys bool
	Problem     string
}

func (s *Service) showPassword(w http.ResponseWriter, r *http.Request) {
	if !PersonFrom(r.Context()).HasPassword {
		redirect(w, r, PasskeysPath) // setting one takes a passkey
		return
	}
	s.renderPassword(w, r, http.StatusOK, "")
}

func (s *Service) renderPassword(w http.ResponseWriter, r *http.Request, status int, problem string) {
	person := PersonFrom(r.Context())
	held, err := passkey.List(r.Context(), s.cfg.Pool, person.ID)
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	s.site.Render(w, r, page.Page{
		Template: "password", Title: "Change password", Status: status, Width: page.Narrow,
		Data: passwordForm{
			Username: person.Username, MinLength: account.MinPasswordLength, HasPasskeys: len(held) > 0,
			Changed: problem == "" && r.URL.Query().Has("changed"), Problem: problem,
		},
	})
}

func (s *Service) changePassword(w http.ResponseWriter, r *http.Request) {
	ctx, password := r.Context(), r.PostForm.Get("new_password")
	if password != r.PostForm.Get("confirm_password") {
		s.renderPassword(w, r, http.StatusBadRequest, "The two new passwords differ. Type them again.")
		return
	}
	// A stolen session must not be a way around the limit on guessing.
	username := PersonFrom(ctx).Username
	refund, err := s.passwords.attempt(r, username)
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	a, err := s.cfg.Accounts.ChangePassword(ctx, username, r.PostForm.Get("current_password"), password)
	if errors.Is(err, account.ErrCredentials) {
		s.renderPassword(w, r, http.StatusForbidden, "That is not your current password. Check it and try again.")
		return
	}
	refund()
	if weak, ok := errors.AsType[account.PasswordError](err); ok {
		s.renderPassword(w, r, http.StatusBadRequest, "Choose another: "+weak.Error()+".")
		return
	}
	if err == nil {
		// The change ended every session. This one goes on in the new epoch.
		err = SessionFrom(ctx).begin(ctx, Person{Account: a, SignedInAt: time.Now()})
	}
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	redirect(w, r, PasswordPath+"?changed")
}
