package decision

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/accounts"
	"aauth.example/stack/services/accessserver/internal/approval"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// unevaluable is what the agent is told. The cause may show the rules, so it is
// for the log and the audit record.
const unevaluable = "the Access Server's rules could not be evaluated for this request; its operator can see why"

// Policy gets what a [Decider] asks for.
type Policy struct {
	rules  Decider
	deps   policy.Deps
	people *accounts.Service
}

// New returns the policy.
func New(rules Decider, deps policy.Deps, people *accounts.Service) *Policy {
	return &Policy{rules: rules, deps: deps, people: people}
}

// Mount adds the pages.
func (p *Policy) Mount(r chi.Router) { p.people.Mount(r, p) }

// Decide implements [access.Policy]. The rules are asked at every step, so the
// last word is that of those in force when the token is issued.
func (p *Policy) Decide(ctx context.Context, req *access.Request) (access.Decision, error) {
	known, err := p.people.Recall(ctx, req, new(pgx.Batch))
	if err != nil || known.Disabled {
		return access.Deny(accounts.IsDisabled), err
	}
	o, err := p.ask(ctx, req, known)
	if errors.Is(err, ErrUnevaluable) {
		p.deps.Service.Log.ErrorContext(ctx, "a request is denied because a rule failed", "request", req.ID, "cause", err)
		return o.noted(access.Deny(unevaluable)).Noting("rule_error", err.Error()), nil
	} else if err != nil {
		return access.Decision{}, err
	}
	d, err := p.next(ctx, o, known)
	return o.noted(d), err
}

// next takes the cheapest step first, so that nobody is asked in vain.
func (p *Policy) next(ctx context.Context, o outcome, known accounts.Known) (access.Decision, error) {
	req, needs := o.req, o.needs()
	if refusal := o.refusal(); refusal != "" {
		return access.Deny(refusal), nil
	}
	if len(known.Missing)+len(needs.Claims) > 0 {
		return access.NeedsClaims(p.claimsToAsk(known, needs)...), nil
	}
	given := known.Consent
	given.Operations = p.held(o, known)
	asksConsent := p.deps.Consents.Ask || needs.Consent
	// An approver must be told from the person, who therefore signs in.
	unknown := known.Account == nil && (needs.SignIn || len(needs.Approvers) > 0)
	uncovered := len(o.unanswered.Scopes) > 0 || asksConsent && !given.Covers(req, p.toConsent(o))
	withdrawn := req.Consent != nil && given.ID == ""
	if unknown || uncovered || withdrawn || (asksConsent || known.Account != nil) && policy.AsksAgain(req) {
		return p.people.NeedsPerson(req, known), nil
	}
	if need := (approval.Need{Person: known.Account, Roles: needs.Approvers}); len(need.Roles) > 0 {
		if met, err := p.people.Approvals.Met(ctx, req, need); err != nil {
			return access.Decision{}, err
		} else if !met {
			return p.people.Approvals.Ask(ctx, req, need)
		}
	}
	return p.allow(ctx, o, known, given.Operations)
}

// claimsToAsk names the known claims again with the new. Once the Person Server
// is asked, nothing that it said before is used.
func (p *Policy) claimsToAsk(known accounts.Known, needs Verdict) []string {
	names := slices.Concat(p.deps.RequiredClaims, needs.Claims)
	for name := range known.Claims {
		if name != "tenant" { // which may be from a token, and stays
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (p *Policy) allow(ctx context.Context, o outcome, known accounts.Known, held aauth.Operations) (d access.Decision, err error) {
	if known.LinkedTo != "" && known.Consent.ID == "" {
		if known.Consent, err = p.deps.Consents.Anchor(ctx, o.req, known.LinkedTo); err != nil || known.Consent.ID == "" {
			return access.Deny("the person's account at the Access Server was unlinked or disabled"), err
		}
	}
	settled := func(v Verdict) bool { return !v.SignIn && len(v.Claims) == 0 }
	granted := o.where(func(v Verdict) bool { return settled(v) && !v.PerCall })
	granted.Operations = granted.Operations.Intersect(held)
	perCall := o.where(func(v Verdict) bool { return settled(v) && v.PerCall }).Operations.Intersect(held)
	d, err = p.people.Allow(ctx, o.req, known, granted, perCall)
	if o.req.Approval != nil {
		d = d.Noting("approved_by", o.req.Approval.By)
	}
	return d, err
}

// toConsent returns the rights that are granted only with the person's consent.
func (p *Policy) toConsent(o outcome) consent.Rights {
	return o.where(func(v Verdict) bool { return p.deps.Consents.Ask || v.Consent })
}

// held returns the operations that the person need not be asked about. They are
// asked about a call only if its resource or a rule wants that, or if they have
// not approved its operation.
func (p *Policy) held(o outcome, known accounts.Known) aauth.Operations {
	unasked := !p.deps.Consents.Ask || known.Consent.Standing && !o.req.Document.Operations[0].EachCall
	approved := slices.DeleteFunc(slices.Clone(known.Consent.Operations), func(op aauth.Operation) bool { return o.unanswered.Operations.Has(op) })
	return slices.Concat(approved, o.where(func(v Verdict) bool { return unasked && !v.Consent }).Operations)
}

// Offer implements [accounts.Rules].
func (p *Policy) Offer(ctx context.Context, req *access.Request, known accounts.Known) (accounts.Offer, error) {
	o, err := p.ask(ctx, req, known)
	offer := accounts.Offer{Why: func(name string) string { return cmp.Or(o.reason(name), "the rules do not allow it") }}
	switch {
	case errors.Is(err, ErrUnevaluable):
		p.deps.Service.Log.ErrorContext(ctx, "a request cannot be approved because a rule failed", "request", req.ID, "cause", err)
		offer.Refusal = unevaluable
	case err != nil:
		return offer, aauth.ErrUnavailable.Withf("the policy cannot decide now").Because(err)
	default:
		needs := o.needs()
		offer.Permitted, offer.Held, offer.Refusal = o.possible(), p.held(o, known), o.refusal()
		offer.Questioned = o.questioned()
		offer.EveryAgent, offer.Approver = !p.deps.Consents.Ask && !needs.Consent, len(needs.Approvers) > 0
	}
	offer.Futile = offer.Refusal != ""
	return offer, nil
}
