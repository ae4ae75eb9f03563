package cedar

import (
	"fmt"

	"github.com/cedar-policy/cedar-go/types"
	"github.com/cedar-policy/cedar-go/x/exp/ast"
	"github.com/cedar-policy/cedar-go/x/exp/eval"
)

// facts is a set of the things that may not be known yet.
type facts uint8

const (
	principalFact facts = 1 << iota
	claimsFact
	argumentsFact
)

var contextFacts = map[types.String]facts{"claims": claimsFact, "arguments": argumentsFact, "decimals": argumentsFact}

// reads returns the facts that an expression may look at.
func reads(node ast.IsNode) (found facts) {
	ast.Inspect(ast.NewNode(node), func(n ast.IsNode) bool {
		if of, name, ok := attribute(n); ok && isVariable(of, "context") {
			found |= contextFacts[name]
			return false
		}
		if isVariable(n, "context") {
			found |= claimsFact | argumentsFact
		} else if isVariable(n, "principal") {
			found |= principalFact
		}
		return true
	})
	return found
}

// attribute takes apart "of.name" and "of has name".
func attribute(n ast.IsNode) (of ast.IsNode, name types.String, ok bool) {
	switch n := n.(type) {
	case ast.NodeTypeAccess:
		return n.Arg, n.Value, true
	case ast.NodeTypeHas:
		return n.Arg, n.Value, true
	}
	return nil, "", false
}

func isVariable(n ast.IsNode, name types.String) bool {
	v, ok := n.(ast.NodeTypeVariable)
	return ok && v.Name == name
}

// A truth is true, false, or unknown until the facts that it awaits are known.
type truth struct {
	holds  bool
	awaits facts
}

var yes, no = truth{holds: true}, truth{}

// A term is a Boolean expression, split at &&, ||, ! and if. It is evaluated in
// Kleene's three-valued logic. cedar-go's own partial evaluation is not used
// because it mishandles an unknown inside a record, such as the context.
type term struct {
	node  ast.IsNode
	reads facts
	parts []*term
}

func newTerm(node ast.IsNode) *term {
	var parts []ast.IsNode
	switch n := node.(type) {
	case ast.NodeTypeAnd:
		parts = []ast.IsNode{n.Left, n.Right}
	case ast.NodeTypeOr:
		parts = []ast.IsNode{n.Left, n.Right}
	case ast.NodeTypeNot:
		parts = []ast.IsNode{n.Arg}
	case ast.NodeTypeIfThenElse:
		parts = []ast.IsNode{n.If, n.Then, n.Else}
	default:
		return &term{node: node, reads: reads(node)}
	}
	t := &term{node: node}
	for _, part := range parts {
		p := newTerm(part)
		t.parts, t.reads = append(t.parts, p), t.reads|p.reads
	}
	return t
}

func (t *term) evaluate(env *eval.Env, unknown facts) (truth, error) {
	if t.parts == nil {
		return t.leaf(env, unknown)
	}
	first, err := t.parts[0].evaluate(env, unknown)
	if err != nil {
		return no, err
	}
	switch t.node.(type) {
	case ast.NodeTypeAnd:
		return choose(first, t.parts[1], never, env, unknown)
	case ast.NodeTypeOr:
		return choose(first, always, t.parts[1], env, unknown)
	case ast.NodeTypeNot:
		return choose(first, never, always, env, unknown)
	}
	return choose(first, t.parts[1], t.parts[2], env, unknown)
}

var always, never = newTerm(ast.True().AsIsNode()), newTerm(ast.False().AsIsNode())

// choose is if-then-else, of which the other three operators are cases.
func choose(test truth, then, otherwise *term, env *eval.Env, unknown facts) (truth, error) {
	switch test {
	case yes:
		return then.evaluate(env, unknown)
	case no:
		return otherwise.evaluate(env, unknown)
	}
	// An error in a branch counts only once the facts lead into that branch.
	a, errA := then.evaluate(env, unknown)
	b, errB := otherwise.evaluate(env, unknown)
	if errA == nil && errB == nil && a == b && a.awaits == 0 {
		return a, nil
	}
	return truth{awaits: test.awaits | a.awaits | b.awaits}, nil
}

func (t *term) leaf(env *eval.Env, unknown facts) (truth, error) {
	if awaits := t.reads & unknown; awaits != 0 {
		return truth{awaits: awaits}, nil
	}
	if t == always || t == never {
		return truth{holds: t == always}, nil
	}
	value, err := eval.Eval(t.node, *env)
	if err != nil {
		return no, err
	}
	holds, ok := value.(types.Boolean)
	if !ok {
		return no, fmt.Errorf("%w: expected bool, got %s", eval.ErrType, eval.TypeName(value))
	}
	return truth{holds: bool(holds)}, nil
}
