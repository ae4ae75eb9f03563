package policy

import (
	"errors"
	"net/http"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
)

// ErrSignInFirst means that what became of a request is for the person who
// decided it, and the visitor has not said who they are.
var ErrSignInFirst = errors.New("the visitor must sign in")

// Find returns the request that a visitor's code leads to. If it returns
// neither that nor an error, it has answered with what became of the request.
// visitor is empty if nobody is signed in.
func (d Deps) Find(w http.ResponseWriter, r *http.Request, a signin.Arrival, visitor string) (*access.Request, error) {
	req, err := d.Desk.Find(r.Context(), a.Code, visitor)
	if err != nil {
		return nil, d.Explain(w, r, a, visitor, err)
	}
	return req, nil
}

// Explain answers with what became of a request, if err is the Desk's word that
// it no longer waits. It returns any other error.
func (d Deps) Explain(w http.ResponseWriter, r *http.Request, a signin.Arrival, visitor string, err error) error {
	if !errors.Is(err, aauth.ErrInvalidCode) && !errors.Is(err, aauth.ErrExpired) && !errors.Is(err, aauth.ErrGone) {
		return err
	}
	end, err := d.Desk.Ended(r.Context(), a.Code)
	switch {
	case err != nil:
		return err
	case end.By != "" && visitor == "":
		return ErrSignInFirst
	case end.By != "" && end.By != visitor:
		d.Site.Show(w, r, page.Closed())
	case end.Replaced: // the callback would call the request finished
		d.Site.Show(w, r, page.Replaced())
	default:
		d.Finish(w, r, a, end.Request, end.Cause, describe(end, r.Method == http.MethodPost))
	}
	return nil
}

// describe words an ending. A decision that comes late must not seem to have counted.
func describe(end access.CodeEnding, deciding bool) page.Message {
	m := page.Closed()
	switch {
	case end.Cause == nil && deciding:
		m.Text = "You have already approved it. Nothing was changed just now."
		m.Next, m.Links = "You can take your approval back.", []page.Link{consent.PageLink}
	case end.Cause == nil:
		m = ApprovedMessage()
	case end.Declined && deciding:
		m.Text = "You have already denied it. Nothing was changed just now."
	case !end.Declined && errors.Is(end.Cause, aauth.ErrDenied):
		m = page.Refused(end.Cause)
	case end.Approved && (errors.Is(end.Cause, aauth.ErrExpired) || errors.Is(end.Cause, aauth.ErrAbandoned)):
		m = page.Expired()
		m.Text = "You approved it, but it ran out of time before the agent got a token."
	default:
		m = page.Ended(end.Cause)
	}
	return m
}

// ApprovedMessage ends an interaction that the person approved.
func ApprovedMessage() page.Message {
	m := page.Approved()
	m.Links = []page.Link{consent.PageLink}
	return m
}

// Finish sends the person to the agent's callback, or else shows the message.
func (d Deps) Finish(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, outcome error, m page.Message) {
	if target := d.Desk.Callback(r.Context(), req, a.Callback, outcome); target != "" {
		d.Site.Leave(w, r, target)
		return
	}
	d.Site.Show(w, r, m)
}
