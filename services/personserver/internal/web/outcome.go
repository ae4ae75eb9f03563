package web

import (
	"cmp"
	"net/http"
	"time"

	"aauth.example/stack/internal/page"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/pending"
)

var toDashboard = page.Link{Label: "Go to your dashboard", URL: "/"}

// failureOf returns the code with which a request has failed, if it has.
func failureOf(req *pending.Request) aauth.Code {
	switch {
	case req.Outcome.Failure != nil:
		return req.Outcome.Failure.Code
	case req.Overdue(time.Now()):
		return aauth.ErrExpired
	case !req.Confirmed && req.Kind == pending.Permission:
		return aauth.ErrDenied
	case !req.Confirmed && req.Kind == pending.Relay:
		return aauth.ErrExpired
	}
	return ""
}

// outcome says how a request stands that does not wait for the person here.
func outcome(req *pending.Request) page.Message {
	m := page.Approved()
	switch code := failureOf(req); {
	case code == aauth.ErrDenied && !req.Confirmed:
		m = page.Denied()
	case code == aauth.ErrExpired, code == aauth.ErrAbandoned:
		m = page.Expired()
	case code == aauth.ErrGone:
		m = page.Message{Status: http.StatusGone, Title: "Request withdrawn", Text: "The agent withdrew its request.", Next: "There is nothing for you to do."}
	case code == aauth.ErrExpiredResourceToken:
		m.Next = "Your agent has to ask once more. You will not be asked for this again."
	case code != "":
		m = page.Message{Tone: page.Warning, Title: "The request has ended", Text: "The agent got no access: " + cmp.Or(req.Outcome.Failure.Detail, string(code)) + ".",
			Next: "If you still want this, have the agent ask again."}
	case req.Page() != "":
		return page.Message{Title: "One more step", Text: "The resource's Access Server, " + req.AccessServer().Authority() + ", wants to hear from you too.",
			Links: []page.Link{{Label: "Continue to the Access Server", URL: req.Federation.Waiting.Requirement.Interaction.Link()}, toDashboard}}
	case req.Kind == pending.Question:
		m.Title, m.Text = "Answer sent", "Your agent has your answer."
	case req.Kind == pending.PersonToken, req.MayContinue() && req.Open():
		m.Next = "Go back to your agent. If the resource needs more from you, the agent will show you another link."
	}
	m.Links = append(m.Links, toDashboard)
	return m
}

// overtaken says that a decision came too late, so that it is not mistaken for
// the outcome.
func overtaken(req *pending.Request) page.Message {
	m := page.Closed()
	if code := failureOf(req); code != "" && code != aauth.ErrDenied {
		m = outcome(req)
	}
	return m
}

// callbackURL follows draft 11, Interaction Callback Errors.
func callbackURL(callback string, req *pending.Request) string {
	switch failureOf(req) {
	case "":
		return callback
	case aauth.ErrDenied:
		return withQuery(callback, "error=access_denied")
	case aauth.ErrAbandoned:
		return withQuery(callback, "error=user_abandoned")
	case aauth.ErrExpired:
		return withQuery(callback, "error=interaction_expired")
	}
	return withQuery(callback, "error=server_error")
}
