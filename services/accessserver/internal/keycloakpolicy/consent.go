package keycloakpolicy

import (
	"context"
	"errors"
	"net/http"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/oidclogin"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// showConsent is GET of the interaction page: first sign-in, then consent. It does not
// spend the code, so a link preview does no harm.
func (p *Policy) showConsent(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	v := p.visit(r.Context(), a.Code)
	req, linked, err := p.requestToDecide(w, r, a, v)
	if req == nil {
		return err
	}
	member, err := p.membershipOf(v.Tokens.Access)
	if err != nil {
		return err
	}
	given, err := p.deps.Consents.Recall(r.Context(), consent.Keycloak, req)
	if err != nil {
		return err
	}
	view := policy.Consent{
		Arrival: a, Action: interactPath, Request: req, Username: v.User.Name, FirstTime: !linked, EveryAgent: !p.deps.Consents.Ask,
		Claims: tokenClaims(claimsOf(req), member), Held: given.Operations,
		AtKeycloak: true, Offline: v.Tokens.offlineSession() != "",
	}
	forecast, ok := p.previewDecision(r.Context(), req, v)
	view.Awaited = forecast.needs
	if ok {
		view.Withheld = policy.Withhold(req, forecast.rights, func(string) string { return "Keycloak does not allow it" })
	}
	p.deps.ShowConsent(w, r, view)
	return nil
}

// requestToDecide finds the request that the visitor may decide, and reports
// whether its person is linked. If it returns neither a request nor an error, it
// has answered.
func (p *Policy) requestToDecide(w http.ResponseWriter, r *http.Request, a signin.Arrival, v visit) (req *access.Request, linked bool, err error) {
	req, err = p.deps.Find(w, r, a, v.User.ID)
	switch {
	case errors.Is(err, policy.ErrSignInFirst):
		return nil, false, p.startSignIn(w, r, oidclogin.Request{Carry: queryOf(a)})
	case req == nil:
		return nil, false, err
	case v.Tokens.Access == "":
		return nil, false, p.startSignIn(w, r, oidclogin.Request{Carry: queryOf(a), Again: wantsNewSignIn(req), LoginHint: req.Hints.LoginHint})
	}
	switch linked, err = p.links.check(r.Context(), req.UserKey(), v.User); {
	case errors.Is(err, errOtherUser):
		return nil, false, p.showOtherUser(w, r, a, req, v.User)
	case err != nil:
		return nil, false, err
	}
	return req, linked, nil
}

// previewDecision asks Keycloak now, so that the person can be told. Without an answer
// they go on all the same: [Policy.Decide] asks again before any token is issued.
func (p *Policy) previewDecision(ctx context.Context, req *access.Request, v visit) (answer ruling, ok bool) {
	ctx, cancel := context.WithTimeout(ctx, p.flags.Timeout)
	defer cancel()
	answer, err := p.ask(ctx, req, v.Tokens.Access)
	return answer, err == nil && len(answer.needs) == 0
}

// takeDecision is POST of the interaction page.
func (p *Policy) takeDecision(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	ctx, v := r.Context(), p.visit(r.Context(), a.Code)
	req, _, err := p.requestToDecide(w, r, a, v)
	if req == nil {
		return err
	}
	approved, ok := p.deps.Approved(w, r)
	if !ok {
		return nil
	}
	if !approved {
		return p.deny(w, r, a, req, v.User, "", page.Denied())
	}
	if forecast, ok := p.previewDecision(ctx, req, v); ok && !forecast.granted {
		// The person stays unlinked, free to come back as another user.
		return p.deny(w, r, a, req, v.User, forecast.refusal(req), page.Message{
			Tone: page.Failure, Title: "Denied by Keycloak", Text: "Keycloak does not allow " + v.User.Name + " what the agent asked for.",
			Next: "Ask Keycloak's administrator for the permission, then have the agent ask again.",
		})
	}
	var chosen consent.Rights
	if p.deps.Consents.Ask {
		given, err := p.deps.Consents.Recall(ctx, consent.Keycloak, req)
		if err != nil {
			return err
		}
		if chosen, ok = p.deps.Chosen(w, r, req, consent.Asked(req), given.Operations); !ok {
			return nil
		}
	}
	err = p.deps.Conclude(ctx, a, v.User.ID, func(tx pgx.Tx, desk access.Desk) error {
		if err := p.links.link(ctx, tx, req.UserKey(), v.User, v.Tokens); err != nil {
			return err
		}
		if !p.deps.Consents.Ask {
			return desk.Consent(ctx, req.ID, access.Act{By: v.User.ID})
		}
		act, err := p.deps.Consents.Remember(ctx, tx, consent.Keycloak, req, v.User.ID, chosen)
		if err != nil {
			return err
		}
		return desk.Consent(ctx, req.ID, act)
	})
	if errors.Is(err, errOtherUser) {
		return p.showOtherUser(w, r, a, req, v.User)
	}
	return p.showOutcome(w, r, a, req, v.User, err, nil, policy.ApprovedMessage())
}

// showOtherUser forgets the visit, so that the link leads to a sign-in again.
func (p *Policy) showOtherUser(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, u user) error {
	p.releaseOffline(r.Context(), a.Code)
	if err := signin.SessionFrom(r.Context()).Put(r.Context(), visitKey(a.Code), ""); err != nil {
		return err
	}
	p.showStillWaiting(w, r, a, req, page.Message{
		Title: "This request is for another user",
		Text:  "You signed in as " + u.Name + ", but the person this agent acts for is linked to a different Keycloak user.",
		Next:  "Sign out of Keycloak, then try again as that user. If you no longer can, ask this server's operator to unlink them.",
		Links: []page.Link{p.keycloakSignOut()},
	})
	return nil
}

// showStillWaiting is for a visitor who has not shown that the request is theirs,
// and so cannot end it. A callback with an error would end it at the agent, so
// that is offered and not followed (draft 11, Interaction Callback Errors).
func (p *Policy) showStillWaiting(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, m page.Message) {
	m.Status, m.Tone, m.Text = http.StatusForbidden, page.Warning, m.Text+" Nothing was decided, and the request still waits."
	m.Links = append(m.Links, page.Link{Label: "Try again", URL: interactPath + "?" + queryOf(a)})
	if target := p.deps.Desk.Callback(r.Context(), req, a.Callback, aauth.ErrAbandoned); target != "" {
		m.Links = append(m.Links, page.Link{Label: "Give up and return to the agent", URL: target})
	}
	p.deps.Site.Show(w, r, m)
}

func (p *Policy) deny(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, u user, reason string, m page.Message) error {
	err := p.deps.Conclude(r.Context(), a, u.ID, func(_ pgx.Tx, desk access.Desk) error {
		return desk.Decline(r.Context(), req.ID, u.ID, reason)
	})
	return p.showOutcome(w, r, a, req, u, err, aauth.ErrDenied, m)
}

// showOutcome tells the person of an outcome, unless recording it failed with err.
func (p *Policy) showOutcome(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, u user, err, outcome error, m page.Message) error {
	if err != nil {
		return p.deps.Explain(w, r, a, u.ID, err)
	}
	p.releaseOffline(r.Context(), a.Code)
	// The tokens go. If this fails, they are swept with the browser's session.
	_ = p.saveVisit(r.Context(), a.Code, visit{User: u})
	p.deps.Finish(w, r, a, req, outcome, m)
	return nil
}
