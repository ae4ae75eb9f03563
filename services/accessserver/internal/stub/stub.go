// Package stub is the Access Server's built-in policy, whose rules are flags.
// [Policy.Decide] is the part to read, and to change in a fork.
package stub

import (
	"context"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/accounts"
	"aauth.example/stack/services/accessserver/internal/approval"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// Policy is the stub policy.
type Policy struct {
	flags  Flags
	deps   policy.Deps
	people *accounts.Service
}

// New returns the policy. flags have passed [Flags.Check].
func New(flags Flags, deps policy.Deps, people *accounts.Service) *Policy {
	return &Policy{flags: flags, deps: deps, people: people}
}

// Mount adds the pages and, if payment is on, the settlement hook.
func (p *Policy) Mount(r chi.Router) {
	p.people.Mount(r, p)
	if p.flags.PaymentMethod != "" {
		r.Post(paymentsPath+"{id}", p.settle)
	}
}

// Decide implements [access.Policy]. For an agent that it knows, that takes one
// round trip to the database.
func (p *Policy) Decide(ctx context.Context, req *access.Request) (access.Decision, error) {
	var batch pgx.Batch
	paid := p.flags.PaymentMethod == "" || req.Payment != nil
	if !paid {
		queuePaid(&batch, req, &paid)
	}
	known, err := p.people.Recall(ctx, req, &batch)
	if err != nil {
		return access.Decision{}, err
	}
	// Roles are read at every grant, so taking one away denies the next.
	permitted := p.permitted(req, known.Roles())
	lacking := permitted.Lacking(req)
	// An approver must be told from the person, who therefore needs an account too.
	needsAccount := p.deps.Consents.Ask || slices.ContainsFunc(consent.Asked(req).NeededBy(req).Names(), p.needsRole) ||
		p.waitsForApprover(req, permitted) && p.people.Approvals.HasApprovers()
	given := known.Consent
	given.Operations = p.held(req, known)
	needsConsent := needsAccount && (!given.Covers(req, permitted) || policy.AsksAgain(req))
	// An approver is asked only about what is needed, so no other operation of theirs comes along.
	granted := consent.Rights{Scopes: permitted.Scopes, Operations: slices.DeleteFunc(permitted.Operations.Intersect(given.Operations), func(op aauth.Operation) bool {
		return p.needsApprover(op.Name) && !req.Document.Needed.Has(op)
	})}
	needsApproval := p.waitsForApprover(req, granted)
	need := approval.Need{Person: known.Account, Roles: [][]string{{approval.DefaultRoles}}}
	if needsApproval {
		met, err := p.people.Approvals.Met(ctx, req, need)
		if err != nil {
			return access.Decision{}, err
		}
		needsApproval = !met
	}

	switch {
	case known.Disabled:
		return access.Deny(accounts.IsDisabled), nil
	case known.Account != nil && len(lacking) > 0:
		return access.Deny(lacksRoleFor(lacking)), nil
	case !paid:
		return access.NeedsPayment(p.challenge(req)), nil
	case len(known.Missing) > 0:
		// All of them, so that what is remembered is of one age.
		return access.NeedsClaims(p.deps.RequiredClaims...), nil
	case (needsConsent || needsApproval) && p.flags.Question != "" && len(req.Conversation) == 0:
		return access.NeedsClarification(aauth.Clarification{Question: p.flags.Question}), nil
	case needsConsent:
		return p.people.NeedsPerson(req, known), nil
	case needsApproval:
		return p.people.Approvals.Ask(ctx, req, need)
	}
	return p.people.Allow(ctx, req, known, granted, nil)
}

// Offer implements [accounts.Rules].
func (p *Policy) Offer(_ context.Context, req *access.Request, known accounts.Known) (accounts.Offer, error) {
	permitted := p.permitted(req, known.Roles())
	offer := accounts.Offer{
		Permitted: permitted, Held: p.held(req, known), Approver: p.waitsForApprover(req, permitted),
		Why: func(name string) string { return "needs the role " + strings.Join(p.rolesFor(name), " or ") },
	}
	if lacking := permitted.Lacking(req); len(lacking) > 0 {
		offer.Refusal = lacksRoleFor(lacking)
	}
	return offer, nil
}

// held returns the operations that the person need not be asked about.
func (p *Policy) held(req *access.Request, known accounts.Known) aauth.Operations {
	if p.deps.Consents.Ask {
		return known.Consent.Operations
	}
	return slices.Concat(known.Consent.Operations, p.permitted(req, nil).Operations)
}

func lacksRoleFor(names []string) string {
	return "the person's account lacks the role that " + strings.Join(names, " ") + " needs"
}

// permitted returns what someone with these roles may hold of a request. The rules
// take an operation for a scope of its name.
func (p *Policy) permitted(req *access.Request, roles []string) consent.Rights {
	return consent.Asked(req).Where(func(name string) bool {
		needed := p.rolesFor(name)
		return len(needed) == 0 || slices.ContainsFunc(needed, func(role string) bool { return slices.Contains(roles, role) })
	})
}

func (p *Policy) needsRole(name string) bool { return len(p.rolesFor(name)) > 0 }

// waitsForApprover reports whether rights would earn a token, but only with an approver.
func (p *Policy) waitsForApprover(req *access.Request, rights consent.Rights) bool {
	return slices.ContainsFunc(rights.NeededBy(req).Names(), p.needsApprover) && len(rights.Lacking(req)) == 0
}

func (p *Policy) needsApprover(name string) bool {
	return slices.Contains(p.flags.ApprovalScopes, name)
}

func (p *Policy) rolesFor(name string) (roles []string) {
	for _, rule := range p.flags.ScopeRoles {
		if rule.Scope == name {
			roles = append(roles, rule.Role)
		}
	}
	return roles
}
