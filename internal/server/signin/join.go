package signin

import (
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
)

// joinForm is the data of templates/join.html.
type joinForm struct {
	account.Ticket
	MinLength int
	// Other is who is signed in, if that is someone else.
	Other   string
	Problem string
}

// join serves the link of an invitation or a reset. Only a POST spends it.
func (s *Service) join(w http.ResponseWriter, r *http.Request) {
	ctx, secret := r.Context(), r.FormValue(account.TicketParam)
	refund, err := s.tickets.attempt(r, "")
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	ticket, err := s.cfg.Accounts.Ticket(ctx, secret)
	if !errors.Is(err, account.ErrTicketUnknown) {
		refund()
	}
	if err != nil {
		s.refuseTicket(w, r, err)
		return
	}
	ticket.Secret = secret
	if safe(r) {
		s.renderJoin(w, r, http.StatusOK, ticket, "")
		return
	}
	password := r.PostForm.Get("new_password")
	if password != r.PostForm.Get("confirm_password") {
		s.renderJoin(w, r, http.StatusBadRequest, ticket, "The two passwords differ. Type them again.")
		return
	}
	a, err := s.cfg.Accounts.Redeem(ctx, secret, password, s.cfg.OnReset)
	if weak, ok := errors.AsType[account.PasswordError](err); ok {
		s.renderJoin(w, r, http.StatusBadRequest, ticket, "Choose another: "+weak.Error()+".")
		return
	}
	if err != nil {
		s.refuseTicket(w, r, err)
		return
	}
	done := resetParam
	if ticket.Invitation {
		done = joinedParam
	}
	s.finishSignIn(w, r, Person{Account: a, SignedInAt: time.Now()}, nil, AccountPath+"?"+done)
}

func (s *Service) renderJoin(w http.ResponseWriter, r *http.Request, status int, t account.Ticket, problem string) {
	form := joinForm{Ticket: t, MinLength: account.MinPasswordLength, Problem: problem}
	if p := PersonFrom(r.Context()); p.ID != t.Account.ID {
		form.Other = p.Username
	}
	s.site.Render(w, r, page.Page{Template: "join", Title: "Choose a password", Status: status, Width: page.Narrow, Data: form})
}

func (s *Service) refuseTicket(w http.ResponseWriter, r *http.Request, err error) {
	m := page.Message{
		Status: http.StatusGone, Tone: page.Warning,
		Next: "Ask whoever runs this server for a new link.", Links: []page.Link{{Label: "Sign in", URL: LoginPath}},
	}
	switch {
	case errors.Is(err, account.ErrTicketSpent):
		m.Title, m.Text = "This link has been used", "It works only once, so nothing was changed just now."
		m.Next = "Sign in with the password that you chose. If it was not you who used the link, tell whoever runs this server at once."
	case errors.Is(err, account.ErrTicketExpired):
		m.Title, m.Text = "This link has expired", "It was not used in time. Nothing was changed."
	case errors.Is(err, account.ErrTicketWithdrawn):
		m.Title, m.Text = "This link has been withdrawn", "The account was disabled or given a password after the link was made. Nothing was changed."
	case errors.Is(err, account.ErrTicketUnknown):
		m.Status, m.Title = http.StatusNotFound, "This link does not work"
		m.Text = "Part of it may be missing, or it may have been replaced. Nothing was changed."
		m.Next = "Open the whole of the newest link that you were sent, or ask for another."
	default:
		s.Fail(w, r, err)
		return
	}
	s.site.Show(w, r, m)
}

// secretURL is middleware for a page whose URL must not be sent on as a Referer,
// even to this server, where a proxy would log it. Forms still send their Origin.
func secretURL(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { next.ServeHTTP(originOnly{w}, r) })
}

type originOnly struct{ http.ResponseWriter }

// WriteHeader overrides the policy that package page has set.
func (w originOnly) WriteHeader(status int) {
	w.Header().Set("Referrer-Policy", "strict-origin")
	w.ResponseWriter.WriteHeader(status)
}
