package manual

import (
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// source is the module's programs and importable packages, type-checked together.
type source struct {
	types.Info
	fset     *token.FileSet
	packages map[string]*types.Package // by directory, such as lib/aauth
	decls    map[types.Object]ast.Node // of functions, methods, types and package variables
}

var loaded *source

func load(t *testing.T) *source {
	t.Helper()
	if loaded != nil {
		return loaded
	}
	s := &source{
		fset: token.NewFileSet(), packages: map[string]*types.Package{}, decls: map[types.Object]ast.Node{},
		Info: types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}},
	}
	var roots []string
	for line := range strings.Lines(goTool(t, "list", "-f", "{{.Name}} {{.ImportPath}}", "./...")) {
		if name, path, _ := strings.Cut(strings.TrimSpace(line), " "); !strings.Contains(path+"/", "/internal/") && (name != "main" || !strings.Contains(path, "/e2e/")) {
			roots = append(roots, path)
		}
	}
	// Only other modules' packages are compiled.
	others := strings.Fields(goTool(t, append([]string{"list", "-deps", "-f", "{{if not (and .Module .Module.Main)}}{{.ImportPath}}{{end}}"}, roots...)...))
	exports, own := map[string]string{}, map[string]*types.Package{}
	for line := range strings.Lines(goTool(t, append([]string{"list", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, others...)...)) {
		path, file, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(s.fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	checker := types.Config{Importer: importerFunc(func(path string) (*types.Package, error) {
		if own[path] != nil {
			return own[path], nil
		}
		return compiled.Import(path)
	})}
	// Each package comes after those that it imports.
	list := goTool(t, append([]string{"list", "-deps", "-json=ImportPath,Dir,GoFiles,Module"}, roots...)...)
	for d := json.NewDecoder(strings.NewReader(list)); d.More(); {
		var p struct {
			ImportPath, Dir string
			GoFiles         []string
			Module          struct {
				Path string
				Main bool
			}
		}
		if err := d.Decode(&p); err != nil {
			t.Fatal(err)
		}
		if !p.Module.Main {
			continue
		}
		var files []*ast.File
		for _, name := range p.GoFiles {
			file, err := parser.ParseFile(s.fset, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, file)
		}
		pkg, err := checker.Check(p.ImportPath, s.fset, files, &s.Info)
		if err != nil {
			t.Fatal(err)
		}
		own[p.ImportPath], s.packages[strings.TrimPrefix(p.ImportPath, p.Module.Path+"/")] = pkg, pkg
		for _, file := range files {
			ast.Inspect(file, s.declare)
		}
	}
	loaded = s
	return s
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

func (s *source) declare(n ast.Node) (deeper bool) {
	switch n := n.(type) {
	case *ast.FuncDecl:
		s.decls[s.Defs[n.Name]] = n
	case *ast.TypeSpec:
		s.decls[s.Defs[n.Name]] = n
	case *ast.ValueSpec:
		for _, name := range n.Names {
			s.decls[s.Defs[name]] = n
		}
	default:
		return true
	}
	return false
}

// object returns what a name, or the last name of a selector, stands for.
func (s *source) object(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		return s.object(e.Sel)
	case *ast.Ident:
		if f, ok := s.ObjectOf(e).(*types.Func); ok {
			return f.Origin()
		}
		return s.ObjectOf(e)
	}
	return nil
}

// callee returns the full name of the function that is called, such as os.Getenv.
func (s *source) callee(call *ast.CallExpr) string {
	if f, ok := s.object(call.Fun).(*types.Func); ok {
		return f.FullName()
	}
	return ""
}
