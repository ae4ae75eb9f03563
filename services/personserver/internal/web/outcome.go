package web

import (
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
)

var toDashboard = page.Link{Label: "Go to your dashboard", URL: "/"}

// causeOf returns the error with which a request has ended, if it has.
func causeOf(req *pending.Request) error {
	switch {
	case req.Outcome.Failure != nil:
		return req.Outcome.Failure.Err()
	case req.Overdue(time.Now()):
		return aauth.ErrExpired
	case req.Open(), req.Confirmed:
		return nil
	case req.Kind == pending.Permission:
		return aauth.ErrDenied
	case req.Kind == pending.Relay:
		return aauth.ErrExpired
	}
	return nil
}

// late answers a person for whom there is nothing to decide at this link. cause
// is the error that the request has ended with, if it has.
func (v visit) late(req *pending.Request, cause error) {
	m, submitted := outcome(req, cause), v.r.Method == http.MethodPost
	switch callback := v.callbackFor(req, cause); {
	case cause == nil && req.WithPerson():
		m = spent(req)
	case cause == nil && v.r.PostFormValue("decision") == string(flow.Deny):
		// A callback would hide from them that their no came too late.
		m = overtaken(m, "It had already been approved. To take that back, revoke it on your dashboard.")
	case callback != "":
		v.Site.Leave(v.w, v.r, page.CallbackURL(callback, cause))
		return
	case submitted && cause == nil:
		m = overtaken(m, "It had already been approved.")
	case submitted && errors.Is(cause, aauth.ErrDenied) && !req.Refused():
		m = overtaken(m, "It had already been denied.")
	}
	m.Links = append(m.Links, toDashboard)
	v.Site.Show(v.w, v.r, m)
}

// callbackFor returns where the agent wants the browser, if that is allowed (draft
// 11, User Interaction). A person who began at its link and has failed to finish
// on a later page is still owed to the callback that they came with.
func (v visit) callbackFor(req *pending.Request, cause error) string {
	switch {
	case v.code == "" && cause != nil:
		return req.Prompt.Callback
	case v.callback != "" && v.Flow.Discovery.AdmitCallback(v.r.Context(), req.Exchange.Agent.Issuer, v.callback) == nil:
		return v.callback
	}
	return ""
}

// outcome says how a request stands that does not wait for the person here.
func outcome(req *pending.Request, cause error) page.Message {
	m := page.Ended(cause)
	switch {
	case req.Refused():
		m = page.Refused(cause)
	case req.LeftOut():
		m.Text = "You left out what the agent needs now, so this request is denied. Anything else that you ticked is granted."
	case req.Confirmed && errors.Is(cause, aauth.ErrExpiredResourceToken):
		m = page.Approved()
		m.Next = "Your agent has to ask once more. You will not be asked for this again."
	case req.Confirmed && (errors.Is(cause, aauth.ErrExpired) || errors.Is(cause, aauth.ErrAbandoned)):
		m.Text = "You approved it, but it was not completed in time."
	case cause != nil:
	case req.State == pending.Federating && req.Page() != "":
		m = page.Message{Title: "One more step", Text: "The resource's Access Server, " + req.AccessServer().Authority() + ", wants to hear from you too.",
			Links: []page.Link{{Label: "Continue to the Access Server", URL: req.Federation.Waiting.Requirement.Interaction.Link()}}}
	case req.Kind == pending.Question:
		m.Title, m.Text = "Answer sent", "Your agent has your answer."
	case req.Kind == pending.PersonToken, req.MayContinue() && req.Open():
		m.Next = "Go back to your agent. If the resource needs more from you, the agent will show you another link."
	}
	return m
}

// spent is for an old link to a request that still waits for the person.
func spent(req *pending.Request) page.Message {
	m := page.Used()
	if req.Prompt.Code != "" {
		m = page.Replaced()
	}
	m.Next, m.Links = "The request is waiting for you.", []page.Link{{Label: "Review the request", URL: requestURL(req)}}
	return m
}

// overtaken says that a decision came too late, so that the earlier one is not
// mistaken for its outcome.
func overtaken(outcome page.Message, earlier string) page.Message {
	m := page.Closed()
	m.Text, m.Next, m.Links = earlier, "Nothing was changed just now.", outcome.Links
	return m
}
