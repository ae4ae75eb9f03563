package stub

import (
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// showConsent is GET /interact. It spends nothing, so the person can still
// change accounts, and a link preview does no harm.
func (p *Policy) showConsent(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	req, known, err := p.requestToDecide(w, r, a)
	if req == nil {
		return err
	}
	who := signin.PersonFrom(r.Context())
	p.deps.ShowConsent(w, r, policy.Consent{
		Arrival: a, Action: interactPath, Request: req, Username: who.Username, FirstTime: !known.linked(),
		Claims: p.tokenClaims(req, known, who.Roles, who.Groups), Awaited: p.missing(known), Held: p.held(req, known),
		Withheld: policy.Withhold(req, p.permitted(req, who.Roles), func(name string) string {
			return "needs the role " + strings.Join(p.rolesFor(name), " or ")
		}),
	})
	return nil
}

// requestToDecide finds the request that the signed-in person may decide. If it returns
// neither that nor an error, it has answered.
func (p *Policy) requestToDecide(w http.ResponseWriter, r *http.Request, a signin.Arrival) (*access.Request, facts, error) {
	who := signin.PersonFrom(r.Context())
	req, err := p.deps.Find(w, r, a, who.ID)
	if req == nil {
		return nil, facts{}, err
	}
	known, err := p.loadFacts(r.Context(), req)
	switch {
	case err != nil:
	case known.linked() && known.accountID != who.ID:
		p.showOtherAccount(w, r)
	case req.Hints.Prompts("login") && who.SignedInAt.Before(req.Created.Truncate(time.Second)):
		p.signIn.Again(w, r)
	default:
		return req, known, nil
	}
	return nil, facts{}, err
}

func (p *Policy) showOtherAccount(w http.ResponseWriter, r *http.Request) {
	p.deps.Site.Show(w, r, page.Message{
		Status: http.StatusForbidden, Tone: page.Failure, Title: "This request is for another account",
		Text: "The person this agent acts for has signed in here before, with a different account. The request still waits.",
		Next: "Sign out, then open the link again with that account. If you can no longer use it, ask this server's operator to unlink it.",
	})
}

// takeDecision is POST /interact. The code is spent, the account linked and the
// consent remembered in one transaction.
func (p *Policy) takeDecision(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	req, known, err := p.requestToDecide(w, r, a)
	if req == nil {
		return err
	}
	approved, ok := p.deps.Approved(w, r)
	if !ok {
		return nil
	}
	ctx, who := r.Context(), signin.PersonFrom(r.Context())
	rights := p.permitted(req, who.Roles)
	lacking := rights.Shortfall(req)
	lacksRole := len(lacking) > 0
	if approved && !lacksRole {
		if rights, ok = p.deps.Chosen(w, r, req, rights, p.held(req, known)); !ok {
			return nil
		}
	}
	err = p.deps.Conclude(ctx, a, who.ID, func(tx pgx.Tx, desk access.Desk) error {
		switch {
		case !approved:
			return desk.Decline(ctx, req.ID, who.ID, "")
		case lacksRole: // and so stays unlinked, free to come back with another account
			return desk.Decline(ctx, req.ID, who.ID, lacksRoleFor(lacking))
		}
		if err := link(ctx, tx, req, who); err != nil {
			return err
		}
		act, err := p.deps.Consents.Remember(ctx, tx, consent.Accounts, req, who.ID, rights)
		if err != nil {
			return err
		}
		return desk.Consent(ctx, req.ID, act)
	})
	switch {
	case errors.Is(err, errOtherAccount):
		p.showOtherAccount(w, r)
	case err != nil:
		return p.deps.Explain(w, r, a, who.ID, err)
	case !approved:
		p.deps.Finish(w, r, a, req, aauth.ErrDenied, page.Denied())
	case lacksRole:
		p.deps.Finish(w, r, a, req, aauth.ErrDenied, page.Message{Tone: page.Failure, Title: "Your account cannot grant this",
			Text: "It lacks the role that " + strings.Join(lacking, " ") + " needs, so the request was denied.", Next: "Ask this server's operator for the role."})
	default:
		p.deps.Finish(w, r, a, req, nil, policy.ApprovedMessage())
	}
	return nil
}
