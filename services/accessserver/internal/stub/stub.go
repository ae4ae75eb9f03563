// Package stub is the Access Server's built-in policy: local accounts, a consent
// page, and rules given as flags. [Policy.Decide] is the part to read, and to
// change in a fork.
package stub

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

const interactPath = "/interact"

// Policy is the stub policy.
type Policy struct {
	flags  Flags
	deps   policy.Deps
	signIn *signin.Service
}

// New returns the policy. flags have passed [Flags.Check].
func New(ctx context.Context, flags Flags, deps policy.Deps) (*Policy, error) {
	svc, p := deps.Service, &Policy{flags: flags, deps: deps}
	accounts := account.NewStore(svc.Pool)
	err := accounts.PrepareDemo(ctx, flags.DemoAccounts, svc.Dev)
	if err != nil {
		return nil, err
	}
	cfg := signin.Config{Flags: deps.SignIn, Pool: svc.Pool, Site: deps.Site, Issuer: svc.Issuer, Development: svc.Dev, Accounts: accounts, Logger: svc.Log}
	if flags.DemoAccounts {
		cfg.Hint = "Try demo / demo, who is an admin, or guest / guest, who is not."
	}
	if p.signIn, err = signin.New(cfg); err != nil {
		return nil, err
	}
	return p, nil
}

// Mount adds sign-in, the consent page, the page of consents and, if payment is on, the settlement hook.
func (p *Policy) Mount(r chi.Router) {
	p.signIn.Mount(r)
	r.Get(interactPath, p.signIn.CodeEntry(p.showConsent))
	r.Post(interactPath, p.signIn.CodeEntry(p.takeDecision))
	p.deps.Consents.Mount(r.With(p.signIn.Require), func(r *http.Request) consent.User {
		return consent.User{Directory: consent.Accounts, ID: signin.PersonFrom(r.Context()).ID}
	})
	if p.flags.PaymentMethod != "" {
		r.Post(paymentsPath+"{id}", p.settle)
	}
}

// Decide implements [access.Policy]. For an agent that it knows, that takes one
// round trip to the database.
func (p *Policy) Decide(ctx context.Context, req *access.Request) (access.Decision, error) {
	known, err := p.loadFacts(ctx, req)
	if err != nil {
		return access.Decision{}, err
	}
	// Roles are read at every grant, so taking one away denies the next.
	permitted := p.permitted(req, known.roles)
	needed, lacking := permitted.NeededBy(req).Names(), permitted.Shortfall(req)
	needsAccount := p.deps.Consents.Ask || slices.ContainsFunc(consent.Asked(req).NeededBy(req).Names(), p.needsRole)
	given := known.consent
	given.Operations = p.held(req, known)
	needsConsent := needsAccount && (!given.Covers(req, permitted) || policy.AsksAgain(req))
	needsApproval := req.Approval == nil && slices.ContainsFunc(needed, p.needsOperator)

	switch {
	case known.disabled:
		return access.Deny("the person's account at the Access Server is disabled"), nil
	case known.linked() && len(lacking) > 0:
		return access.Deny(lacksRoleFor(lacking)), nil
	case p.flags.PaymentMethod != "" && req.Payment == nil && !known.paid:
		return access.NeedsPayment(p.challenge(req)), nil
	case len(p.missing(known)) > 0:
		// All of them, so that what is remembered is of one age.
		return access.NeedsClaims(p.deps.RequiredClaims...), nil
	case (needsConsent || needsApproval) && p.flags.Question != "" && len(req.Conversation) == 0:
		return access.NeedsClarification(aauth.Clarification{Question: p.flags.Question}), nil
	case needsConsent && req.Consent != nil && known.consent.ID == "":
		return access.Deny("the consent was revoked"), nil
	case needsConsent:
		return access.NeedsInteraction(p.deps.Service.Issuer.URL(interactPath)), nil
	case needsApproval:
		return access.NeedsApproval(), nil
	}
	if p.flags.ClaimsLifetime > 0 {
		if err := p.deps.Consents.RememberClaims(ctx, consent.Accounts, req, known.consent, p.flags.ClaimsLifetime); err != nil {
			return access.Decision{}, err
		}
	}
	var roles, groups []string
	if known.consent.ID != "" { // or else the token could not be revoked with them
		roles, groups = known.roles, known.groups
	}
	// The operator is asked only about what is needed, so nothing else of theirs comes along.
	granted := permitted.Where(func(name string) bool { return !p.needsOperator(name) || slices.Contains(needed, name) })
	granted.Operations = granted.Operations.Intersect(given.Operations)
	return given.Allow(granted, p.tokenClaims(req, known, roles, groups)), nil
}

// held returns the operations that the person need not be asked about.
func (p *Policy) held(req *access.Request, known facts) aauth.Operations {
	if p.deps.Consents.Ask {
		return known.consent.Operations
	}
	return slices.Concat(known.consent.Operations, p.permitted(req, nil).Operations)
}

// missing returns the required claims that the Person Server has yet to give.
func (p *Policy) missing(known facts) []string {
	return slices.DeleteFunc(slices.Clone(p.deps.RequiredClaims), func(name string) bool { return known.claims[name] != nil })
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

func (p *Policy) needsOperator(name string) bool {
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

// tokenClaims passes on the required claims, but takes roles and groups from the
// account alone: a resource reads those as this server's word.
func (p *Policy) tokenClaims(req *access.Request, known facts, roles, groups []string) aauth.Claims {
	claims := known.claims.Only(p.deps.RequiredClaims...)
	for name := range claims {
		if strings.EqualFold(name, "roles") || strings.EqualFold(name, "groups") {
			delete(claims, name)
		}
	}
	claims.SetString("tenant", req.Exchange.Tenant())
	claims.SetStrings("roles", roles)
	claims.SetStrings("groups", groups)
	return claims
}
