package cedar

import (
	"strconv"

	"github.com/cedar-policy/cedar-go/types"
	"github.com/cedar-policy/cedar-go/x/exp/ast"
	"github.com/cedar-policy/cedar-go/x/exp/eval"
)

// A guard is a simple test with which a rule's conditions begin. Large sets have
// many rules that differ in a constant, so looking an attribute up once rules
// most of them out. The rules that remain are evaluated in full.
type guard struct {
	path  int // in [paths], or membership
	reads facts
	want  types.Value
	// boolean is set if a value of another type is an error, and not just unequal.
	boolean bool
}

// membership stands for the test "principal in want".
const membership = -1

// paths numbers the chains of attributes that guards read, such as context.claims.tenant.
type paths struct {
	nodes  []ast.IsNode
	byText map[string]int
}

// guards stops at the first other test, since skipping that could hide its error.
func (p *paths) guards(policy *ast.Policy) (found []guard) {
	var add func(ast.IsNode) bool
	add = func(n ast.IsNode) bool {
		if and, ok := n.(ast.NodeTypeAnd); ok {
			return add(and.Left) && add(and.Right)
		}
		g, ok := p.guard(n)
		if ok {
			found = append(found, g)
		}
		return ok
	}
	for _, c := range policy.Conditions {
		if c.Condition == ast.ConditionUnless || !add(c.Body) {
			break
		}
	}
	return found
}

func (p *paths) guard(node ast.IsNode) (guard, bool) {
	g := guard{reads: reads(node), want: types.True, boolean: true}
	switch n := node.(type) {
	case ast.NodeTypeIn:
		constant, _ := n.Right.(ast.NodeValue)
		_, isEntity := constant.Value.(types.EntityUID)
		g.path, g.want = membership, constant.Value
		return g, isEntity && isVariable(n.Left, "principal")
	case ast.NodeTypeEquals:
		constant, _ := n.Right.(ast.NodeValue)
		node, g.want, g.boolean = n.Left, constant.Value, false
	case ast.NodeTypeNot:
		node, g.want = n.Arg, types.False
	}
	text, ok := pathText(node)
	if !ok || g.want == nil {
		return g, false
	}
	if g.path, ok = p.byText[text]; !ok {
		g.path = len(p.nodes)
		p.nodes, p.byText[text] = append(p.nodes, node), g.path
	}
	return g, true
}

func pathText(n ast.IsNode) (string, bool) {
	if v, ok := n.(ast.NodeTypeVariable); ok {
		return string(v.Name), true
	}
	of, name, ok := attribute(n)
	if !ok {
		return "", false
	}
	text, ok := pathText(of)
	if _, has := n.(ast.NodeTypeHas); has {
		text += " has "
	}
	return text + strconv.Quote(string(name)), ok
}

// A sieve applies guards to one action, and remembers the paths' values.
type sieve struct {
	paths  *paths
	env    *eval.Env
	person *types.Entity
	values []types.Value
}

// rulesOut reports whether Cedar would find the conditions false, with no error.
func (s *sieve) rulesOut(guards []guard, unknown facts) bool {
	for _, g := range guards {
		if g.reads&unknown != 0 {
			return false
		}
		if g.path == membership {
			if group, _ := g.want.(types.EntityUID); group != s.person.UID && !s.person.Parents.Contains(group) {
				return true
			}
			continue
		}
		if s.values[g.path] == nil {
			value, err := eval.Eval(s.paths.nodes[g.path], *s.env)
			if err != nil {
				return false
			}
			s.values[g.path] = value
		}
		if value := s.values[g.path]; !value.Equal(g.want) {
			_, isBoolean := value.(types.Boolean)
			return isBoolean || !g.boolean
		}
	}
	return false
}
