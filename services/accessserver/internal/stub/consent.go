package stub

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/page"
	"aauth.example/stack/internal/postgres"
	"aauth.example/stack/internal/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// consentView is the data of templates/consent.html.
type consentView struct {
	signin.Arrival
	Request  *access.Request
	Resource aauth.Metadata
	Scopes   []scopeView
	Claims   []claimView
	Chat     []page.Turn
	Username string
	// FirstTime is set if approving will link the account.
	FirstTime bool
}

type scopeView struct {
	Name, Description string
	// Lacks holds the roles that would allow the scope, if the account has none.
	Lacks []string
}

type claimView struct{ Name, Value string }

// showConsent is GET /interact. It spends nothing, so the person can still
// change accounts, and a link preview does no harm.
func (p *Policy) showConsent(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	req, known, err := p.admit(w, r, a)
	if req == nil {
		return err
	}
	who, asked := signin.PersonFrom(r.Context()), req.Exchange.Resource
	view := consentView{Arrival: a, Request: req, Username: who.Username, FirstTime: !known.linked()}
	// Without its metadata, the resource is shown by its identifier alone.
	view.Resource, _ = p.deps.Service.Discovery.Metadata(r.Context(), asked.Issuer, aauth.Resource)
	permitted := p.permitted(asked.Scopes, who.Roles)
	for _, scope := range asked.Scopes {
		s := scopeView{Name: scope, Description: view.Resource.ScopeDescriptions[scope]}
		if !permitted.Has(scope) {
			s.Lacks = p.rolesFor(scope)
		}
		view.Scopes = append(view.Scopes, s)
	}
	for _, name := range slices.Sorted(maps.Keys(known.claims)) {
		view.Claims = append(view.Claims, claimView{name, cmp.Or(known.claims.String(name), string(known.claims[name]))})
	}
	for _, turn := range req.Conversation {
		view.Chat = append(view.Chat, page.Turn{From: "This server", Text: turn.Question},
			page.Turn{Agent: true, Text: cmp.Or(turn.Answer, "It changed its request.")})
	}
	p.site.Render(w, r, page.Page{Template: "consent", Title: "Allow this agent?", Data: view})
	return nil
}

// admit finds the request that the signed-in person may decide. If it returns
// neither that nor an error, it has answered.
func (p *Policy) admit(w http.ResponseWriter, r *http.Request, a signin.Arrival) (*access.Request, facts, error) {
	who := signin.PersonFrom(r.Context())
	req, err := p.deps.Desk.Find(r.Context(), a.Code, who.ID)
	if errors.Is(err, aauth.ErrExpired) {
		p.finish(w, r, a, req, err, page.Expired())
		return nil, facts{}, nil
	} else if err != nil {
		return nil, facts{}, err
	}
	known, err := p.recall(r.Context(), req)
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
	p.site.Show(w, r, page.Message{
		Status: http.StatusForbidden, Tone: page.Failure, Title: "This request is for another account",
		Text: "The person this agent acts for has signed in here before, with a different account.",
		Next: "Sign out, then open the link again with that account. If you can no longer use it, ask this server's operator to unlink it.",
	})
}

// takeDecision is POST /interact. The code is spent, the account linked and the
// consent remembered in one transaction.
func (p *Policy) takeDecision(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	req, _, err := p.admit(w, r, a)
	if req == nil {
		return err
	}
	decision := r.PostFormValue("decision")
	if decision != "approve" && decision != "deny" {
		p.site.Show(w, r, page.Message{Status: http.StatusBadRequest, Tone: page.Warning, Title: "Nothing was decided",
			Text: "The form held neither Approve nor Deny.", Next: "Go back and press one of them."})
		return nil
	}
	ctx, who, asked := r.Context(), signin.PersonFrom(r.Context()), req.Exchange.Resource.Scopes
	scopes := p.permitted(asked, who.Roles)
	lacksRole := len(asked) > 0 && len(scopes) == 0
	err = postgres.InTx(ctx, p.deps.Service.Pool, func(tx pgx.Tx) error {
		desk := access.Desk{Store: p.deps.Store.In(tx)}
		if _, err := desk.Claim(ctx, a.Code, who.ID); err != nil {
			return err
		}
		switch {
		case decision == "deny":
			return desk.Decline(ctx, req.ID, who.ID, "")
		case lacksRole: // and so stays unlinked, free to come back with another account
			return desk.Decline(ctx, req.ID, who.ID, lacksRoleFor(asked))
		}
		if err := link(ctx, tx, req, who); err != nil {
			return err
		}
		if err := p.remember(ctx, tx, req, scopes); err != nil {
			return err
		}
		return desk.Consent(ctx, req.ID, access.Act{By: who.ID})
	})
	switch {
	case errors.Is(err, errOtherAccount):
		p.showOtherAccount(w, r)
	case errors.Is(err, aauth.ErrGone), errors.Is(err, aauth.ErrInvalidCode):
		p.site.Show(w, r, page.Closed())
	case err != nil:
		return err
	case decision == "deny":
		p.finish(w, r, a, req, aauth.ErrDenied, page.Denied())
	case lacksRole:
		p.finish(w, r, a, req, aauth.ErrDenied, page.Message{Tone: page.Failure, Title: "Your account cannot grant this",
			Text: "It lacks the role that " + asked.String() + " needs, so the request was denied.", Next: "Ask this server's operator for the role."})
	default:
		p.finish(w, r, a, req, nil, page.Approved())
	}
	return nil
}

// finish sends the person to the agent's callback, or else shows the message.
func (p *Policy) finish(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, outcome error, m page.Message) {
	if target := p.deps.Desk.Callback(r.Context(), req, a.Callback, outcome); target != "" {
		p.site.Leave(w, r, target)
		return
	}
	p.site.Show(w, r, m)
}
