package manual

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	routerMethod = regexp.MustCompile(`^\(\*?(?:github\.com/go-chi/chi/v5\.(?:Router|Mux)|net/http\.ServeMux)\)\.(\w+)$`)
	wildcard     = regexp.MustCompile(`\{\w+\}`) // its name is free to change
)

// A route is what a program registers with a router, or compares a request's
// path with. Its method is * unless the router is told one.
func TestRoutes(t *testing.T) {
	var lines []string
	for _, p := range programs(t) {
		registered, compared := map[string]bool{}, []string{}
		p.inspect(func(in types.Object, n ast.Node) {
			if p.name == "gateway" && in.Pkg() == p.packages["internal/server/transcript"] {
				return // linked, and never served by a proxy
			}
			values := func(exprs ...ast.Expr) [][]string {
				lists, complete := p.values(nil, exprs...)
				// The gateway's routes for an upstream are its operator's.
				if !complete && in.Pkg() != p.packages["services/gateway/internal/config"] {
					t.Errorf("%s: this route cannot be listed; build it from constants", p.fset.Position(n.Pos()))
				}
				return lists
			}
			add := func(method, path string) {
				registered[path] = true
				lines = append(lines, p.name+" "+wildcard.ReplaceAllString(path, "{}")+" "+method)
			}
			paths, suffix := p.comparedPaths(n)
			for _, path := range paths {
				for _, v := range values(path) {
					compared = append(compared, v[0]+suffix)
				}
			}
			call, ok := n.(*ast.CallExpr)
			if !ok || !routerMethod.MatchString(p.callee(call)) {
				return
			}
			switch name := p.object(call.Fun).Name(); name {
			case "Get", "Head", "Post", "Put", "Patch", "Delete", "Options":
				for _, v := range values(call.Args[0]) {
					add(strings.ToUpper(name), v[0])
				}
			case "Method", "MethodFunc":
				for _, v := range values(call.Args[:2]...) {
					add(v[0], v[1])
				}
			case "Handle", "HandleFunc":
				for _, v := range values(call.Args[0]) {
					if method, path, ok := strings.Cut(v[0], " "); ok {
						add(method, path)
					} else {
						add("*", v[0])
					}
				}
			case "Route", "Mount":
				t.Errorf("%s: routes below a prefix cannot be listed; register each whole path", p.fset.Position(n.Pos()))
			}
		})
		for _, path := range compared {
			if !registered[path] {
				lines = append(lines, p.name+" "+path+" *")
			}
		}
	}
	checkListing(t, "routes.txt", lines)
}

// comparedPaths returns what n compares a request's path with, and * if they are prefixes.
func (p *program) comparedPaths(n ast.Node) (paths []ast.Expr, suffix string) {
	isPath := func(e ast.Expr) bool { return e != nil && strings.HasSuffix(types.ExprString(e), "r.URL.Path") }
	switch n := n.(type) {
	case *ast.BinaryExpr:
		if (n.Op == token.EQL || n.Op == token.NEQ) && isPath(n.X) {
			return []ast.Expr{n.Y}, ""
		}
	case *ast.SwitchStmt:
		if isPath(n.Tag) {
			for _, clause := range n.Body.List {
				paths = append(paths, clause.(*ast.CaseClause).List...)
			}
		}
	case *ast.CallExpr:
		if slices.Contains([]string{"strings.HasPrefix", "strings.CutPrefix"}, p.callee(n)) && isPath(n.Args[0]) {
			return n.Args[1:], "*"
		}
	}
	return paths, ""
}
