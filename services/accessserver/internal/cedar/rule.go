package cedar

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	cedargo "github.com/cedar-policy/cedar-go"
	publicast "github.com/cedar-policy/cedar-go/ast"
	"github.com/cedar-policy/cedar-go/types"
	"github.com/cedar-policy/cedar-go/x/exp/ast"
	"github.com/cedar-policy/cedar-go/x/exp/eval"

	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/accessserver/internal/decision"
)

// A rule is one permit or forbid.
type rule struct {
	name   string // its @id, or else its place
	place  string // FILE:LINE
	order  int
	forbid bool
	source *ast.Policy

	// The scope and conditions, for full and for partial facts. compiled is always
	// a permit, so that Cedar reports every match and not only the winning effect's.
	compiled  *cedargo.Policy
	condition *term
	guards    []guard

	reason   string
	consent  bool
	approver bool
	roles    []string // the approver's
	claims   []string
}

// newRule returns a rule with its place even if there is an error.
func newRule(policy *cedargo.Policy, required []string) (*rule, error) {
	source := (*ast.Policy)(policy.AST())
	place := fmt.Sprint(source.Position.Filename, ":", source.Position.Line)
	r := &rule{
		name: place, place: place, forbid: source.Effect == ast.EffectForbid, source: source,
		compiled: policy, condition: newTerm(eval.PolicyToNode(source).AsIsNode()),
	}
	if r.forbid {
		permit := *source
		permit.Effect = ast.EffectPermit
		r.compiled = cedargo.NewPolicyFromAST((*publicast.Policy)(&permit))
	}
	for _, a := range source.Annotations {
		if err := r.annotate(string(a.Key), string(a.Value)); err != nil {
			return r, fmt.Errorf("@%s %w", a.Key, err)
		}
	}
	// The required claims are on their way, so a rule must not fail for want of them.
	if r.condition.reads&claimsFact != 0 {
		r.claims = sorted(slices.Concat(r.claims, required))
	}
	return r, nil
}

// annotate refuses what it does not know: a permit with a misspelt @approver would allow.
func (r *rule) annotate(key, value string) (err error) {
	switch key {
	case "description":
	case "id":
		if r.name = value; strings.TrimSpace(value) == "" || strings.ContainsFunc(value, unicode.IsControl) {
			return errors.New(`needs a name on one line, as in @id("refunds")`)
		}
	case "reason":
		r.reason = value
	case "consent":
		if r.consent = true; value != "" {
			return errors.New("takes no value")
		}
	case "approver":
		if r.approver, r.roles = true, []string{decision.DefaultApprovers}; value != "" {
			r.roles, err = names(value)
		}
	case "claims":
		r.claims, err = names(value)
		for _, name := range r.claims {
			if strings.ContainsFunc(name, unicode.IsSpace) {
				return fmt.Errorf("has %q; put commas between the names", name)
			}
			if token.IsProtocolClaim(name) {
				return fmt.Errorf("has %q, which is the protocol's own claim and is never pushed", name)
			}
		}
	default:
		return errors.New("is not known; use @id, @description, @reason, @consent, @approver or @claims")
	}
	return err
}

func names(list string) ([]string, error) {
	all := strings.Split(list, ",")
	for i := range all {
		if all[i] = strings.TrimSpace(all[i]); all[i] == "" {
			return nil, errors.New(`has an empty name; write a list such as "a,b"`)
		}
	}
	return sorted(all), nil
}

func sorted(list []string) []string {
	slices.Sort(list)
	return slices.Compact(list)
}

// cost orders what rules ask for, by the trouble that it gives people.
func (r *rule) cost() (cost int) {
	if r.consent {
		cost++
	}
	if r.approver {
		cost += 2
	}
	return cost
}

// actions returns those in the rule's scope. No action is in another.
func (r *rule) actions() (actions types.EntityUIDSet, every bool) {
	switch scope := r.source.Action.(type) {
	case ast.ScopeTypeEq:
		return types.NewEntityUIDSet(scope.Entity), false
	case ast.ScopeTypeIn:
		return types.NewEntityUIDSet(scope.Entity), false
	case ast.ScopeTypeInSet:
		return types.NewEntityUIDSet(scope.Entities...), false
	}
	return actions, true
}

// excludes is a quick test that a scope leaves out an entity, whose parents have none.
func excludes(scope ast.IsScopeNode, e *types.Entity) bool {
	switch scope := scope.(type) {
	case ast.ScopeTypeEq:
		return scope.Entity != e.UID
	case ast.ScopeTypeIn:
		return scope.Entity != e.UID && !e.Parents.Contains(scope.Entity)
	}
	return false
}
