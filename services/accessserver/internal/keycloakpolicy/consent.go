package keycloakpolicy

import (
	"context"
	"errors"
	"net/http"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/page"
	"aauth.example/stack/internal/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// open is GET of the interaction page: first sign-in, then consent. It does not
// spend the code, so a link preview does no harm.
func (p *Policy) open(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	v := p.visit(r.Context(), a.Code)
	req, err := p.deps.Find(w, r, a, v.User.ID)
	switch {
	case req == nil:
		return err
	case v.User.ID == "":
		return p.startSignIn(w, r, a, req)
	}
	linked, err := p.links.check(r.Context(), req.UserKey(), v.User)
	if errors.Is(err, errOtherUser) {
		return p.denyOtherUser(w, r, a, req, v.User)
	} else if err != nil {
		return err
	}
	consent := policy.Consent{
		Arrival: a, Action: interactPath, Request: req, Username: v.User.Name, FirstTime: !linked, Claims: claimsOf(req),
		Remembered: "While you stay signed in at Keycloak, it decides for your agents without sending you here.",
		Withheld:   map[string]string{},
	}
	if forecast, ok := p.forecast(r.Context(), req, v); ok {
		for _, scope := range req.Exchange.Resource.Scopes {
			if !forecast.scopes.Has(scope) {
				consent.Withheld[scope] = "Keycloak does not allow it"
			}
		}
	}
	p.deps.ShowConsent(w, r, consent)
	return nil
}

// forecast asks Keycloak now, so that the person can be told. Without an answer
// they go on all the same: [Policy.Decide] asks again before any token is issued.
func (p *Policy) forecast(ctx context.Context, req *access.Request, v visit) (answer verdict, ok bool) {
	ctx, cancel := context.WithTimeout(ctx, p.flags.Timeout)
	defer cancel()
	answer, err := p.ask(ctx, req, v.Tokens.Access)
	return answer, err == nil && len(answer.needs) == 0
}

// takeDecision is POST of the interaction page.
func (p *Policy) takeDecision(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	ctx, v := r.Context(), p.visit(r.Context(), a.Code)
	req, err := p.deps.Find(w, r, a, v.User.ID)
	switch {
	case req == nil:
		return err
	case v.User.ID == "": // a decision needs a signed-in person
		return p.startSignIn(w, r, a, req)
	}
	approved, ok := p.deps.Approved(w, r)
	if !ok {
		return nil
	}
	if !approved {
		return p.deny(w, r, a, req, v.User.ID, "", page.Denied())
	}
	if forecast, ok := p.forecast(ctx, req, v); ok && !forecast.granted {
		// The person stays unlinked, free to come back as another user.
		return p.deny(w, r, a, req, v.User.ID, refusedBy(req), page.Message{
			Tone: page.Failure, Title: "Denied by Keycloak", Text: "Keycloak does not allow " + v.User.Name + " what the agent asked for.",
			Next: "Ask Keycloak's administrator for the permission, then have the agent ask again.",
		})
	}
	err = p.deps.Conclude(ctx, a, v.User.ID, func(tx pgx.Tx, desk access.Desk) error {
		if err := p.links.link(ctx, tx, req.UserKey(), v.User, v.Tokens); err != nil {
			return err
		}
		return desk.Consent(ctx, req.ID, access.Act{By: v.User.ID})
	})
	if errors.Is(err, errOtherUser) {
		return p.denyOtherUser(w, r, a, req, v.User)
	}
	return p.report(w, r, a, req, err, nil, page.Approved())
}

func (p *Policy) denyOtherUser(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, u user) error {
	return p.deny(w, r, a, req, u.ID, errOtherUser.Error(), page.Message{
		Status: http.StatusForbidden, Tone: page.Failure, Title: "This request is for another user",
		Text:  "You signed in as " + u.Name + ", but the person this agent acts for is linked to a different Keycloak user. The request was denied.",
		Next:  "Sign out of Keycloak, have the agent ask again, and sign in as that user. If you no longer can, ask this server's operator to unlink them.",
		Links: []page.Link{{Label: "Sign out of Keycloak", URL: p.flags.Issuer + "/protocol/openid-connect/logout"}},
	})
}

func (p *Policy) deny(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, actor, reason string, m page.Message) error {
	err := p.deps.Conclude(r.Context(), a, actor, func(_ pgx.Tx, desk access.Desk) error {
		return desk.Decline(r.Context(), req.ID, actor, reason)
	})
	return p.report(w, r, a, req, err, aauth.ErrDenied, m)
}

// report tells the person of an outcome, unless recording it failed with err.
func (p *Policy) report(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, err, outcome error, m page.Message) error {
	switch {
	case errors.Is(err, aauth.ErrGone), errors.Is(err, aauth.ErrInvalidCode):
		p.deps.Site.Show(w, r, page.Closed())
	case err != nil:
		return err
	default:
		// If this fails, the visit is swept with the browser's session.
		_ = signin.SessionFrom(r.Context()).Put(r.Context(), visitKey(a.Code), "")
		p.deps.Finish(w, r, a, req, outcome, m)
	}
	return nil
}
