package cedar

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cedar-policy/cedar-go/types"
	"github.com/cedar-policy/cedar-go/x/exp/ast"
	"github.com/cedar-policy/cedar-go/x/exp/schema"
	"github.com/cedar-policy/cedar-go/x/exp/schema/resolved"
	"github.com/cedar-policy/cedar-go/x/exp/schema/validate"

	"aauth.example/stack/lib/aauth"
)

//go:embed schema.cedarschema
var schemaText string

var shippedSchema = sync.OnceValue(func() *resolved.Schema {
	var s schema.Schema
	if err := s.UnmarshalCedar([]byte(schemaText)); err != nil {
		panic(err)
	}
	r, err := s.Resolve()
	if err != nil {
		panic(err)
	}
	return r
})

// findings are what loads, but is unlikely to do what its author meant.
func (s *set) findings() (all []string) {
	for _, name := range s.misnamed {
		all = append(all, name+": this file is not read; end its name with .cedar")
	}
	for _, r := range s.rules {
		for _, finding := range r.findings() {
			all = append(all, r.place+": "+finding)
		}
	}
	return all
}

// forAction is in messages that would otherwise repeat for each of a rule's actions.
var forAction = regexp.MustCompile(` for Action::"(?:[^"\\]|\\.)*"`)

var accountID = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// claimRead takes apart "context.claims.name" and "context.claims has name".
func claimRead(n ast.IsNode) (name string, ok bool) {
	record, claim, _ := attribute(n)
	of, field, _ := attribute(record)
	return string(claim), isVariable(of, "context") && field == "claims"
}

func (r *rule) findings() (found []string) {
	if r.reason != "" && !r.forbid {
		found = append(found, "@reason has no effect on a permit")
	}
	own := *shippedSchema()
	generic := own.Actions[uid(actionType, "")]
	own.Actions = map[types.EntityUID]resolved.Action{generic.Entity.UID: generic}
	entity := func(value types.Value) {
		switch e, _ := value.(types.EntityUID); e.Type {
		case actionType:
			own.Actions[e] = resolved.Action{Entity: types.Entity{UID: e}, AppliesTo: generic.AppliesTo}
		case resourceType:
			if id, err := aauth.ParseServerID(string(e.ID)); err != nil || id.String() != string(e.ID) {
				found = append(found, fmt.Sprintf(`%s never matches; write an identifier such as "https://api.example", in lower case and with no path`, e))
			}
		case personType:
			if !accountID.MatchString(string(e.ID)) {
				found = append(found, fmt.Sprintf(`%s never matches; give the account's ID from "users list", or test principal.username`, e))
			}
		}
	}
	// The validator takes "has" of an unknown attribute as false, and says nothing.
	shapes := map[types.String]resolved.RecordType{"context": generic.AppliesTo.Context, "principal": own.Entities[personType].Shape, "resource": nil}
	ast.Inspect(ast.NewNode(r.condition.node), func(n ast.IsNode) bool {
		if name, ok := claimRead(n); ok && !slices.Contains(r.claims, name) {
			found = append(found, fmt.Sprintf("nothing asks the Person Server for the claim %q; name it in @claims or --required-claims", name))
		}
		switch n := n.(type) {
		case ast.NodeValue:
			if set, ok := n.Value.(types.Set); ok {
				for element := range set.All() {
					entity(element)
				}
			}
			entity(n.Value)
		case ast.NodeTypeHas:
			variable, _ := n.Arg.(ast.NodeTypeVariable)
			shape, known := shapes[variable.Name]
			if _, has := shape[n.Value]; known && !has {
				found = append(found, fmt.Sprintf("%s never has %q", string(variable.Name), string(n.Value)))
			}
		}
		return true
	})

	// As one condition, so that a "has" in one clause guards the next.
	conditions := ast.True()
	for _, c := range r.source.Conditions {
		body := newTerm(c.Body).typed()
		if c.Condition == ast.ConditionUnless {
			body = ast.Not(body)
		}
		conditions = conditions.And(body)
	}
	policy := *r.source
	policy.Conditions = nil
	if err := validate.New(&own, validate.WithPermissive()).Policy("", policy.When(conditions)); err != nil {
		found = append(found, strings.Split(forAction.ReplaceAllString(err.Error(), ""), "\n")...)
	}
	return sorted(found)
}

// typed returns the term for the validator, which has no open records. A test of
// what is inside the claims or arguments becomes a Boolean of unknown value, beside
// those parts of the test that do have a type.
func (t *term) typed() ast.Node {
	switch t.node.(type) {
	case ast.NodeTypeAnd:
		return t.parts[0].typed().And(t.parts[1].typed())
	case ast.NodeTypeOr:
		return t.parts[0].typed().Or(t.parts[1].typed())
	case ast.NodeTypeNot:
		return ast.Not(t.parts[0].typed())
	case ast.NodeTypeIfThenElse:
		return ast.IfThenElse(t.parts[0].typed(), t.parts[1].typed(), t.parts[2].typed())
	}
	if !untyped(t.node) {
		return ast.NewNode(t.node)
	}
	var parts ast.Pairs
	ast.Inspect(ast.NewNode(t.node), func(n ast.IsNode) bool {
		if untyped(n) {
			return true
		}
		parts = append(parts, ast.Pair{Key: types.String(strconv.Itoa(len(parts))), Value: ast.NewNode(n)})
		return false
	})
	return ast.Record(parts).Has("0").And(ast.Context().Access("chained"))
}

// untyped reports whether an expression looks inside the claims or arguments.
func untyped(node ast.IsNode) (found bool) {
	ast.Inspect(ast.NewNode(node), func(n ast.IsNode) bool {
		record, _, _ := attribute(n)
		of, name, _ := attribute(record)
		found = found || isVariable(of, "context") && contextFacts[name] != 0
		return !found
	})
	return found
}
