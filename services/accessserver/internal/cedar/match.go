package cedar

import (
	"fmt"
	"iter"
	"slices"

	cedargo "github.com/cedar-policy/cedar-go"
	"github.com/cedar-policy/cedar-go/types"
	"github.com/cedar-policy/cedar-go/x/exp/eval"

	"aauth.example/stack/services/accessserver/internal/decision"
)

// A match is a rule that applies to an action, or may once more is known.
type match struct {
	*rule
	awaits  facts
	unasked []string // the claims that it awaits
	// denies is set on a forbid that applies and that nobody can lift.
	denies bool
}

// match returns the matches in the order of the files. Cedar skips a rule that
// fails, which for a forbid would allow, so here any failure is an error.
func (s *set) match(r *request, action decision.Action) ([]match, error) {
	var unknown facts
	if r.Account == nil {
		unknown |= principalFact
	}
	if action.Operation && action.Arguments == nil {
		unknown |= argumentsFact
	}
	actionID := uid(actionType, action.Name)
	env := eval.Env{Entities: r.entities, Principal: r.person.UID, Action: actionID, Resource: r.resource.UID}

	inScope := make([]*rule, 0, len(s.anyAction)+len(s.byAction[actionID]))
	var needed facts
	for _, rules := range [][]*rule{s.anyAction, s.byAction[actionID]} {
		for _, rule := range rules {
			if excludes(rule.source.Resource, &r.resource) || r.Account != nil && excludes(rule.source.Principal, &r.person) {
				continue
			}
			inScope, needed = append(inScope, rule), needed|rule.condition.reads
		}
	}
	context, err := r.context(action, needed)
	if err != nil {
		return nil, fmt.Errorf("%w: %.300w", decision.ErrUnevaluable, err)
	}
	env.Context = context

	var (
		decidable compiledRules
		partial   []*rule
		matches   []match
	)
	quick := sieve{paths: &s.paths, env: &env, person: &r.person, values: make([]types.Value, len(s.paths.nodes))}
	for _, rule := range inScope {
		switch hidden := unknown | r.unknownTo(rule); {
		case quick.rulesOut(rule.guards, hidden):
		case rule.condition.reads&hidden == 0:
			decidable = append(decidable, rule)
		default:
			partial = append(partial, rule)
		}
	}
	_, found := cedargo.Authorize(decidable, r.entities, cedargo.Request{Principal: r.person.UID, Action: actionID, Resource: r.resource.UID, Context: context})
	if len(found.Errors) > 0 {
		return nil, unevaluable(string(found.Errors[0].PolicyID), found.Errors[0].Message)
	}
	for _, reason := range found.Reasons {
		matches = r.appendMatch(matches, s.byName[string(reason.PolicyID)], 0)
	}
	for _, rule := range partial {
		t, err := rule.condition.evaluate(&env, unknown|r.unknownTo(rule))
		if err != nil {
			return nil, unevaluable(rule.name, err.Error())
		}
		if t != no {
			matches = r.appendMatch(matches, rule, t.awaits)
		}
	}
	slices.SortFunc(matches, func(a, b match) int { return a.order - b.order })
	return matches, nil
}

func unevaluable(rule, cause string) error {
	return fmt.Errorf("%w: %s: %.300s", decision.ErrUnevaluable, rule, cause)
}

// unknownTo hides the claims from a rule until those that it names are answered for.
func (r *request) unknownTo(rule *rule) facts {
	if unasked, _ := r.lacks(rule.claims); unasked != nil {
		return claimsFact
	}
	return 0
}

// appendMatch adds a rule whose condition is not false, unless its @claims settle it.
func (r *request) appendMatch(matches []match, rule *rule, awaits facts) []match {
	m := match{rule: rule, awaits: awaits, denies: rule.forbid && rule.cost() == 0}
	unasked, withheld := r.lacks(rule.claims)
	// A rule that names claims and does not read them asks only that they have values.
	if rule.claims != nil && rule.condition.reads&claimsFact == 0 {
		switch {
		case withheld && rule.forbid:
			m.denies = true
		case withheld:
			return matches
		case unasked != nil:
			m.awaits |= claimsFact
		case m.denies:
			return matches // lifted
		}
	}
	if m.awaits&claimsFact != 0 {
		m.unasked = unasked
	}
	m.denies = m.denies && m.awaits == 0
	return append(matches, m)
}

type compiledRules []*rule

func (c compiledRules) All() iter.Seq2[cedargo.PolicyID, *cedargo.Policy] {
	return func(yield func(cedargo.PolicyID, *cedargo.Policy) bool) {
		for _, r := range c {
			if !yield(cedargo.PolicyID(r.name), r.compiled) {
				return
			}
		}
	}
}
