package signin

import (
	"cmp"
	"context"
	"crypto/subtle"
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
)

// TokenHeader carries the form token on a request that a script makes.
const TokenHeader = "X-CSRF-Token"

const maxFormBytes = 64 << 10

// Person is who is signed in.
type Person struct {
	account.Account
	// SignedInAt is when they last proved it. It is long ago if their provider did not say.
	SignedInAt time.Time
}

type personKey struct{}

// PersonFrom returns the person of a request. Behind [Service.Require] there
// always is one; behind [Service.Sessions] alone its ID may be empty.
func PersonFrom(ctx context.Context) Person {
	p, _ := ctx.Value(personKey{}).(Person)
	return p
}

// Sessions is middleware that loads the browser's session and the person, if
// any. It refuses a request with an unsafe method unless it comes from our own
// origin and carries the session's form token. Using it twice does no harm.
func (s *Service) Sessions(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if session := SessionFrom(r.Context()); session != nil && session.service == s {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Cache-Control", "no-store")
		// This comes first: such a request lacks our cookie, and must not be given a new one.
		if s.origins.Check(r) != nil {
			s.site.Show(w, r, page.Message{
				Status: http.StatusForbidden, Tone: page.Failure, Title: "That request came from another site",
				Text: "Only this server’s own pages can act for you here, so nothing was done.",
				Next: "If you did not expect this, close the page that sent you.",
			})
			return
		}
		// The form is read first, or one that is sent slowly could act for a session that has ended.
		var unread error
		if !safe(r) {
			r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
			unread = r.ParseForm()
		}
		ctx, err := s.load(w, r)
		if err != nil {
			s.Fail(w, r, err)
			return
		}
		if r = r.WithContext(ctx); safe(r) || s.checkForm(w, r, unread) {
			next.ServeHTTP(w, r)
		}
	})
}

func safe(r *http.Request) bool {
	return r.Method == http.MethodGet || r.Method == http.MethodHead || r.Method == http.MethodOptions
}

// checkForm checks the form's token, or answers the request. err is from parsing the form.
func (s *Service) checkForm(w http.ResponseWriter, r *http.Request, err error) bool {
	refusal := page.Message{
		Status: http.StatusForbidden, Tone: page.Warning, Title: "That form is out of date",
		Text: "Nothing was done. You may have signed in or out since the page loaded, or your browser may be blocking cookies.",
		Next: "Go back, reload the page and try again.",
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		refusal.Status, refusal.Title = http.StatusRequestEntityTooLarge, "That is too long"
		refusal.Text, refusal.Next = "A form can hold up to 64 KiB. Nothing was done.", "Go back and shorten what you wrote."
	} else if err != nil {
		refusal.Status, refusal.Title, refusal.Text = http.StatusBadRequest, "That form could not be read", "Nothing was done."
	} else {
		token := cmp.Or(r.PostForm.Get(page.TokenField), r.Header.Get(TokenHeader))
		if subtle.ConstantTimeCompare([]byte(token), []byte(SessionFrom(r.Context()).formToken)) == 1 {
			return true
		}
		if token != "" && r.URL.Path == LoginPath { // another tab has signed in, or changed the cookie
			next := localPath(r.PostForm.Get("next"))
			if PersonFrom(r.Context()).ID != "" {
				redirect(w, r, next)
				return false
			}
			refusal.Next, refusal.Links = "Open the form again.", []page.Link{{Label: "Sign in", URL: loginURL(next, false)}}
		}
	}
	s.site.Show(w, r, refusal)
	return false
}

// Require is [Service.Sessions] for pages that need a person. It sends anyone
// else to sign in, and then back. A script's request gets a 401 instead.
func (s *Service) Require(next http.Handler) http.Handler {
	return s.Sessions(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case PersonFrom(r.Context()).ID != "":
			next.ServeHTTP(w, r)
		case r.Header.Get("Sec-Fetch-Dest") == "empty" && r.Header.Get("Sec-Fetch-Mode") != "navigate":
			s.site.Show(w, r, page.Message{
				Status: http.StatusUnauthorized, Title: "You are signed out",
				Next: "Sign in to go on.", Links: []page.Link{{Label: "Sign in", URL: LoginPath}},
			})
		default:
			redirect(w, r, loginURL(returnTo(r), false))
		}
	}))
}

// Again has the person prove once more who they are, as prompt=login asks,
// and then brings them back. Call it when [Person.SignedInAt] is too early.
func (s *Service) Again(w http.ResponseWriter, r *http.Request) {
	redirect(w, r, loginURL(returnTo(r), true))
}
