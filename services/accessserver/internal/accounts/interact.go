package accounts

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// Rules are a policy, with its part in the consent page.
type Rules interface {
	access.Policy
	// Offer says what k.Account, which has just signed in, may approve.
	Offer(ctx context.Context, req *access.Request, k Known) (Offer, error)
}

// An Offer is what one account may approve of a request.
type Offer struct {
	Permitted consent.Rights
	// Held are the operations that need no approval now.
	Held aauth.Operations
	// Questioned are the permitted rights for which a rule asks the person's consent.
	// The empty scope stands for a token that has none.
	Questioned consent.Rights
	// Why explains a scope or an operation that is not permitted.
	Why func(name string) string
	// Refusal, if set, is why the account cannot grant the request at all. With
	// Futile the page offers only Deny.
	Refusal string
	Futile  bool
	// EveryAgent and Approver are those of [policy.Consent].
	EveryAgent, Approver bool
}

// answered returns what the approved rights cover of Questioned.
func (o Offer) answered(approved consent.Rights) consent.Rights {
	return consent.Rights{
		Scopes:     o.Questioned.Scopes.Intersect(append(aauth.Scopes{""}, approved.Scopes...)),
		Operations: o.Questioned.Operations.Intersect(approved.Operations),
	}
}

// interaction serves the consent page.
type interaction struct {
	*Service
	rules Rules
}

// A visit is a request, with the signed-in person taken for its own.
type visit struct {
	req   *access.Request
	known Known
	offer Offer
}

// show is GET /interact. It spends nothing, so the person can still change
// accounts, and a link preview does no harm.
func (s interaction) show(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	v, err := s.open(w, r, a)
	if v == nil {
		return err
	}
	c := policy.Consent{
		Arrival: a, Action: interactPath, Request: v.req, Username: v.known.Account.Username, FirstTime: v.known.LinkedTo == "",
		Claims: s.tokenClaims(v.req, v.known), Awaited: v.known.Missing, Held: v.offer.Held,
		Withheld: policy.Withhold(v.req, v.offer.Permitted, v.offer.Why), EveryAgent: v.offer.EveryAgent, Approver: v.offer.Approver,
	}
	if v.offer.Futile {
		s.deps.ShowRefusal(w, r, c, v.offer.Refusal)
	} else {
		s.deps.ShowConsent(w, r, c)
	}
	return nil
}

// open finds the request that the signed-in person may decide. If it returns
// neither that nor an error, it has answered.
func (s interaction) open(w http.ResponseWriter, r *http.Request, a signin.Arrival) (*visit, error) {
	ctx, who := r.Context(), signin.PersonFrom(r.Context())
	req, err := s.deps.Find(w, r, a, who.ID)
	if req == nil {
		return nil, err
	}
	known, err := s.Recall(ctx, req, new(pgx.Batch))
	switch {
	case err != nil:
		return nil, err
	case known.LinkedTo != "" && known.LinkedTo != who.ID:
		s.showOtherAccount(w, r)
		return nil, nil
	case req.Hints.Prompts("login") && who.SignedInAt.Before(req.Created.Truncate(time.Second)):
		s.signIn.Again(w, r)
		return nil, nil
	}
	known.Account = &who.Account
	offer, err := s.rules.Offer(ctx, req, known)
	if err != nil {
		return nil, err
	}
	return &visit{req, known, offer}, nil
}

func (s interaction) showOtherAccount(w http.ResponseWriter, r *http.Request) {
	s.deps.Site.Show(w, r, page.Message{
		Status: http.StatusForbidden, Tone: page.Failure, Title: "This request is for another account",
		Text: "The person this agent acts for has signed in here before, with a different account. The request still waits.",
		Next: "Sign out, then open the link again with that account. If you can no longer use it, ask this server's operator to unlink it.",
	})
}

// decide is POST /interact. The code is spent, the account linked and the
// consent remembered in one transaction.
func (s interaction) decide(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	v, err := s.open(w, r, a)
	if v == nil {
		return err
	}
	approved, ok := s.deps.Approved(w, r)
	if !ok {
		return nil
	}
	ctx, who, req := r.Context(), signin.PersonFrom(r.Context()), v.req
	rights, refusal := v.offer.Permitted, v.offer.Refusal
	if approved && refusal == "" {
		if rights, ok = s.deps.Chosen(w, r, req, rights, v.offer.Held); !ok {
			return nil
		}
	}
	if v.offer.EveryAgent && !consent.IsCall(req) {
		// The page was a sign-in, and must not satisfy a rule that later asks for consent.
		rights = consent.Rights{}
	}
	err = s.deps.Conclude(ctx, a, who.ID, func(tx pgx.Tx, desk access.Desk) error {
		switch {
		case !approved && !v.offer.Futile:
			return desk.Decline(ctx, req.ID, who.ID, "")
		case refusal != "": // and so stays unlinked, free to come back with another account
			return desk.Decline(ctx, req.ID, who.ID, refusal)
		}
		if err := link(ctx, tx, req, who); err != nil {
			return err
		}
		act, err := s.deps.Consents.Remember(ctx, tx, consent.Accounts, req, who.ID, rights)
		if err != nil {
			return err
		}
		if err := consent.RememberAnswers(ctx, tx, req, v.offer.answered(rights)); err != nil {
			return err
		}
		return desk.Consent(ctx, req.ID, act)
	})
	switch {
	case errors.Is(err, errOtherAccount):
		s.showOtherAccount(w, r)
	case err != nil:
		return s.deps.Explain(w, r, a, who.ID, err)
	case !approved:
		s.deps.Finish(w, r, a, req, aauth.ErrDenied, page.Denied())
	case refusal != "":
		s.deps.Finish(w, r, a, req, aauth.ErrDenied, page.Message{Tone: page.Failure, Title: "Your account cannot grant this",
			Text: "The request was denied: " + refusal + ".", Next: "Ask this server's operator for access."})
	default:
		m := policy.ApprovedMessage()
		if v.offer.Approver {
			m.Text = "Your approval is recorded. The agent now waits for an approver, and will then carry on by itself."
		}
		s.deps.Finish(w, r, a, req, nil, m)
	}
	return nil
}
