package manual

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"testing"
)

// A program is the declarations that one main function can reach.
type program struct {
	*source
	name    string
	reached map[types.Object]bool
	// origins has each way in which a variable, a parameter or a field gets a value.
	origins map[types.Object][]bindings
	tagged  map[types.Object]bool
}

// bindings give variables their values. The parameters of one call come together.
type bindings map[types.Object]ast.Expr

func programs(t *testing.T) (all []*program) {
	s := load(t)
	for dir, pkg := range s.packages {
		if pkg.Name() == "main" {
			p := &program{source: s, name: path.Base(dir), reached: map[types.Object]bool{}, origins: map[types.Object][]bindings{}, tagged: map[types.Object]bool{}}
			p.reachFrom(pkg.Scope().Lookup("main"))
			p.inspect(func(_ types.Object, n ast.Node) { p.noteOrigins(n) })
			all = append(all, p)
		}
	}
	return all
}

func (p *program) reachFrom(main types.Object) {
	var named []*types.Named
	abstract := map[string][]*types.Interface{} // by the name of a method that is called
	var reach func(types.Object)
	reach = func(obj types.Object) {
		if obj == nil || p.reached[obj] {
			return
		}
		p.reached[obj] = true
		if f, ok := obj.(*types.Func); ok && f.Signature().Recv() != nil {
			if i, ok := f.Signature().Recv().Type().Underlying().(*types.Interface); ok {
				abstract[f.Name()] = append(abstract[f.Name()], i)
			}
		}
		if p.decls[obj] == nil {
			return
		}
		if n, ok := obj.Type().(*types.Named); ok && n.Obj() == obj {
			named = append(named, n)
		}
		for n := range ast.Preorder(p.decls[obj]) {
			if id, ok := n.(*ast.Ident); ok {
				reach(p.object(id))
			}
		}
	}
	reach(main)
	for before := 0; before != len(p.reached); {
		before = len(p.reached)
		for _, n := range named {
			for m := range n.Methods() {
				// net/http and kong call the first two.
				if m.Name() == "ServeHTTP" || m.Name() == "Run" || !p.reached[m] &&
					slices.ContainsFunc(abstract[m.Name()], func(i *types.Interface) bool { return types.Implements(types.NewPointer(n), i) }) {
					reach(m)
				}
			}
		}
	}
}

// inspect visits each node of the program, with the declaration that it is in.
func (p *program) inspect(visit func(in types.Object, n ast.Node)) {
	for obj := range p.reached {
		if decl := p.decls[obj]; decl != nil {
			for n := range ast.Preorder(decl) {
				visit(obj, n)
			}
		}
	}
}

func (p *program) noteOrigins(n ast.Node) {
	note := func(obj types.Object, value ast.Expr) { p.origins[obj] = append(p.origins[obj], bindings{obj: value}) }
	switch n := n.(type) {
	case *ast.AssignStmt:
		for i, left := range n.Lhs {
			note(p.object(left), n.Rhs[min(i, len(n.Rhs)-1)])
		}
	case *ast.Field:
		for _, name := range n.Names {
			p.tagged[p.Defs[name]] = n.Tag != nil
		}
	case *ast.ValueSpec:
		for i, value := range n.Values {
			note(p.Defs[n.Names[i]], value)
		}
	case *ast.RangeStmt:
		if list, ok := n.X.(*ast.CompositeLit); ok {
			for _, item := range list.Elts {
				if pair, ok := item.(*ast.KeyValueExpr); ok {
					note(p.object(n.Key), pair.Key)
				} else {
					note(p.object(n.Value), item)
				}
			}
		}
	case *ast.CompositeLit:
		if fields, ok := p.TypeOf(n).Underlying().(*types.Struct); ok {
			for i, item := range n.Elts {
				if pair, ok := item.(*ast.KeyValueExpr); ok {
					note(p.object(pair.Key), pair.Value)
				} else {
					note(fields.Field(i), item)
				}
			}
		}
	case *ast.CallExpr:
		if sig, ok := p.TypeOf(n.Fun).(*types.Signature); ok {
			call := bindings{}
			for i := range min(len(n.Args), sig.Params().Len()) {
				call[sig.Params().At(i)] = n.Args[i]
			}
			for param := range call {
				p.origins[param] = append(p.origins[param], call)
			}
		}
	}
}

// values returns each list of strings that the expressions can be together. It
// is not complete if some are known only when the program runs.
func (p *program) values(bound bindings, exprs ...ast.Expr) (lists [][]string, complete bool) {
	e := evaluation{program: p, bound: bound}
	var list []string
	for _, expr := range exprs {
		list = append(list, e.text(expr, 0))
	}
	if e.opaque {
		return nil, false
	}
	if e.unbound == nil {
		return [][]string{list}, true
	}
	complete = true
	for _, origin := range p.origins[e.unbound] {
		next := maps.Clone(origin)
		maps.Copy(next, bound)
		more, all := p.values(next, exprs...)
		lists, complete = append(lists, more...), complete && all
	}
	return lists, complete
}

type evaluation struct {
	*program
	bound   bindings
	unbound types.Object // the first variable whose value has yet to be chosen
	opaque  bool
}

func (e *evaluation) text(expr ast.Expr, depth int) string {
	if value := e.Types[expr].Value; value != nil && value.Kind() == constant.String {
		return constant.StringVal(value)
	}
	const deepest = 20 // ends a variable that is defined by itself
	if sum, ok := expr.(*ast.BinaryExpr); ok && sum.Op == token.ADD {
		return e.text(sum.X, depth) + e.text(sum.Y, depth)
	}
	if call, ok := expr.(*ast.CallExpr); ok && e.callee(call) == "cmp.Or" && len(call.Args) == 2 {
		return cmp.Or(e.text(call.Args[0], depth), e.text(call.Args[1], depth))
	}
	switch v, ok := e.object(expr).(*types.Var); {
	case !ok || depth == deepest:
		e.opaque = true
	case e.bound[v] != nil:
		return e.text(e.bound[v], depth+1)
	case e.origins[v] != nil:
		e.unbound = cmp.Or[types.Object](e.unbound, v)
	case !v.IsField() || e.decoded(v):
		e.opaque = true
	}
	return "" // which is also the value of a field that nothing sets
}

// decoded reports whether a field may be set by others: it is theirs, or has a tag.
func (p *program) decoded(field *types.Var) bool {
	return p.tagged[field] || !slices.Contains(slices.Collect(maps.Values(p.packages)), field.Pkg())
}
