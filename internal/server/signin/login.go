package signin

import (
	"errors"
	"net/http"
	"strings"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/ratelimit"
)

// EventSignedIn is the audit event of a sign-in.
const EventSignedIn audit.Event = "account.signed_in"

const signedOutParam = "signed-out"

// loginForm is the data of templates/login.html.
type loginForm struct {
	Next, Username, Hint string
	Again, SignedOut     bool
	Passkeys             bool
	Problem              string
}

// ForAgent reports whether the person came by an interaction link.
func (f loginForm) ForAgent() bool { return strings.Contains(f.Next, codeParam+"=") }

func (s *Service) showLogin(w http.ResponseWriter, r *http.Request) {
	query, person := r.URL.Query(), PersonFrom(r.Context())
	form := loginForm{
		Next: localPath(query.Get("next")), Username: person.Username,
		Again: query.Has("again"), SignedOut: query.Has(signedOutParam),
	}
	switch {
	case person.ID != "" && !form.Again:
		redirect(w, r, form.Next)
	case s.provider != nil:
		s.startOIDC(w, r, form)
	default:
		s.renderLogin(w, r, http.StatusOK, form)
	}
}

func (s *Service) renderLogin(w http.ResponseWriter, r *http.Request, status int, form loginForm) {
	form.Hint, form.Passkeys = s.cfg.Hint, s.passkeys != nil
	s.site.Render(w, r, page.Page{Template: "login", Title: "Sign in", Status: status, Width: page.Narrow, Scripts: passkeyScripts, Data: form})
}

func (s *Service) login(w http.ResponseWriter, r *http.Request) {
	form := loginForm{Next: localPath(r.PostForm.Get("next")), Username: account.FoldUsername(r.PostForm.Get("username"))}
	password := r.PostForm.Get("password")
	if form.Username == "" || password == "" {
		form.Problem = "Enter your username and your password."
		s.renderLogin(w, r, http.StatusBadRequest, form)
		return
	}
	// Unknown usernames are limited too, or the limit would show which exist.
	refund, err := s.passwords.attempt(r, form.Username)
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	a, err := s.cfg.Accounts.Authenticate(r.Context(), form.Username, password)
	if errors.Is(err, account.ErrCredentials) {
		// The username is not logged: people type passwords into that field.
		s.log.InfoContext(r.Context(), "sign-in refused", "client", ratelimit.Client(r))
		form.Problem = "That username and password do not match. Check them and try again."
		s.renderLogin(w, r, http.StatusUnauthorized, form)
		return
	}
	refund()
	s.finishSignIn(w, r, Person{Account: a, SignedInAt: time.Now()}, err, form.Next)
}

// finishSignIn ends a sign-in of any kind, given the result of finding the account.
func (s *Service) finishSignIn(w http.ResponseWriter, r *http.Request, p Person, err error, next string) {
	ctx := r.Context()
	if err == nil {
		err = audit.Write(ctx, s.cfg.Pool, audit.Record{
			Event: EventSignedIn, Actor: p.ID, Person: p.ID, Detail: map[string]string{"address": ratelimit.Client(r)},
		})
	}
	if err == nil {
		err = SessionFrom(ctx).begin(ctx, p)
	}
	switch {
	case errors.Is(err, account.ErrDisabled):
		s.site.Show(w, r, page.Message{
			Status: http.StatusForbidden, Tone: page.Failure, Title: "This account is disabled",
			Next:  "Ask whoever runs this server to enable it.",
			Links: []page.Link{{Label: "Use another account", URL: switchURL(next)}},
		})
	case err != nil:
		s.Fail(w, r, err)
	default:
		redirect(w, r, next)
	}
}

func (s *Service) logout(w http.ResponseWriter, r *http.Request) {
	if err := SessionFrom(r.Context()).end(r.Context()); err != nil {
		s.Fail(w, r, err)
		return
	}
	// Someone who signs out of a consent page is most likely changing accounts.
	next := "/"
	if from := returnTo(r); (loginForm{Next: from}).ForAgent() {
		next = from
	}
	redirect(w, r, loginURL(next, false)+"&"+signedOutParam)
}
