package manual

import (
	"fmt"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"
	"testing"
)

func TestExportedAPI(t *testing.T) {
	var lines []string
	for dir, pkg := range load(t).packages {
		if pkg.Name() != "main" && !slices.Contains(strings.Split(dir, "/"), "internal") {
			for _, feature := range features(pkg) {
				lines = append(lines, strings.TrimPrefix(dir, "lib/")+": "+feature)
			}
		}
	}
	checkListing(t, "api.txt", lines)
}

// features returns one line for each thing that a program can depend on. An
// interface is one line, since to add a method breaks those who implement it.
func features(pkg *types.Package) (lines []string) {
	text := func(t types.Type) string {
		return types.TypeString(unnamed(t), func(other *types.Package) string {
			if other == pkg {
				return ""
			}
			return path.Base(other.Path())
		})
	}
	add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	for _, name := range slices.DeleteFunc(pkg.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
		switch obj := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			add("const %s %s = %s", name, text(obj.Type()), obj.Val().ExactString())
		case *types.Var:
			add("var %s %s", name, text(obj.Type()))
		case *types.Func:
			add("func %s%s", name, strings.TrimPrefix(text(obj.Type()), "func"))
		case *types.TypeName:
			switch t := obj.Type().Underlying().(type) {
			case *types.Interface:
				var methods []string
				for m := range t.Methods() {
					methods = append(methods, map[bool]string{true: m.Name() + strings.TrimPrefix(text(m.Type()), "func"), false: "unexported"}[m.Exported()])
				}
				add("type %s interface { %s }", name, strings.Join(slices.Compact(methods), "; "))
			case *types.Struct:
				add("type %s struct", name)
				for field := range t.Fields() {
					if field.Exported() {
						add("field %s.%s %s", name, field.Name(), text(field.Type()))
					}
				}
			default:
				add("type %s %s", name, text(t))
			}
			byValue := types.NewMethodSet(obj.Type())
			for m := range types.NewMethodSet(types.NewPointer(obj.Type())).Methods() {
				if star := map[bool]string{true: "*"}[byValue.Lookup(pkg, m.Obj().Name()) == nil]; m.Obj().Exported() {
					add("method (%s%s) %s%s", star, name, m.Obj().Name(), strings.TrimPrefix(text(m.Type()), "func"))
				}
			}
		}
	}
	return lines
}

// unnamed drops the names of a function's parameters, which are free to change.
func unnamed(t types.Type) types.Type {
	sig, ok := t.(*types.Signature)
	if !ok || sig.TypeParams().Len() > 0 {
		return t
	}
	strip := func(tuple *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range tuple.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, nil, "", unnamed(v.Type())))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(nil, nil, nil, strip(sig.Params()), strip(sig.Results()), sig.Variadic())
}
