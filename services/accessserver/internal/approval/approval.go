// Package approval is how someone other than the person decides a request: an
// approver on the page /approvals, or the operator with the approvals command.
package approval

import (
	"context"
	"embed"
	"errors"
	"slices"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/policy"
)

//go:embed templates
var templates embed.FS

// A Service keeps the approvals of a running server.
type Service struct {
	defaultRoles []string
	deps         policy.Deps
	accounts     *account.Store
	signIn       *signin.Service
	site         *page.Site
	policy       access.Policy
}

// New returns the service. defaultRoles may approve where a rule names no role.
func New(defaultRoles []string, deps policy.Deps, signIn *signin.Service) (*Service, error) {
	deps.Service.Sweep(postgres.Expiry{Table: "approval_needs", Column: "expires_at", Keep: access.Retention})
	site, err := deps.Site.Extend(templates)
	return &Service{defaultRoles: defaultRoles, deps: deps, accounts: account.NewStore(deps.Service.Pool), signIn: signIn, site: site}, err
}

// HasApprovers reports whether anyone but the operator approves where a rule names no role.
func (s *Service) HasApprovers() bool { return len(s.defaultRoles) > 0 }

// DefaultRoles stands, in a list of roles, for the service's default roles.
const DefaultRoles = ""

// A Need says who may approve a request. The operator always may.
type Need struct {
	// Person is who the request is for. Where that is unknown, any approver might be them.
	Person *account.Account
	// Roles are lists, from each of which the approver holds one.
	Roles [][]string
}

func (s *Service) rolesOf(n Need) [][]string {
	lists := slices.Clone(n.Roles)
	for i, list := range lists {
		if at := slices.Index(list, DefaultRoles); at >= 0 {
			lists[i] = slices.Replace(slices.Clone(list), at, at+1, s.defaultRoles...)
		}
	}
	return lists
}

func holdsOneOfEach(held []string, lists [][]string) bool {
	return !slices.ContainsFunc(lists, func(list []string) bool {
		return !slices.ContainsFunc(list, func(role string) bool { return slices.Contains(held, role) })
	})
}

// Ask has a request wait, and lists it for those who may approve it.
func (s *Service) Ask(ctx context.Context, req *access.Request, n Need) (access.Decision, error) {
	if n.Person == nil {
		return access.NeedsApproval(), nil
	}
	_, err := s.deps.Service.Pool.Exec(ctx, `INSERT INTO approval_needs AS n (request, account_id, roles, expires_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (request) DO UPDATE SET account_id = $2, roles = $3, expires_at = $4
		WHERE (n.account_id, n.roles, n.expires_at) <> ($2, $3, $4)`, req.ID, n.Person.ID, s.rolesOf(n), req.Exchange.Deadline())
	return access.NeedsApproval(), postgres.Translate(err)
}

// Met reports whether a request has an approval that counts now. Since it was
// given, the rules, the approver's roles or the person's link may have changed.
func (s *Service) Met(ctx context.Context, req *access.Request, n Need) (bool, error) {
	switch {
	case req.Approval == nil:
		return false, nil
	case req.Approval.By == audit.Operator:
		return true, nil
	case n.Person == nil || n.Person.ID == req.Approval.By:
		return false, nil
	}
	approver, err := s.accounts.ByID(ctx, req.Approval.By)
	if errors.Is(err, account.ErrNotFound) {
		return false, nil
	}
	// Accounts from two ways of signing in may be one person's, before and after a change.
	return err == nil && !approver.Disabled && approver.Issuer == n.Person.Issuer && holdsOneOfEach(approver.Roles, s.rolesOf(n)), err
}
