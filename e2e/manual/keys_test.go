package manual

import (
	"go/ast"
	"go/constant"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"aauth.example/stack/internal/demo/stack"
)

func TestConfigurationKeys(t *testing.T) {
	s := load(t)
	var lines []string
	add := func(format string, keys []string) {
		if len(keys) == 0 {
			t.Errorf("found no keys of %s", format)
		}
		for _, key := range keys {
			lines = append(lines, format+": "+key)
		}
	}
	declared := func(dir, name string) types.Object {
		obj := s.packages[dir].Scope().Lookup(name)
		if obj == nil {
			t.Fatalf("%s has no %s", dir, name)
		}
		return obj
	}
	for _, service := range stack.All {
		if _, flags := help(t, string(service)); slices.ContainsFunc(flags, func(f flag) bool { return f.name() == "--config" }) {
			add(string(service)+" --config", flagKeys(flags))
		}
	}
	const gateway = "services/gateway/internal/config"
	section, listed := constant.StringVal(declared(gateway, "Section").(*types.Const).Val()), map[*types.Var]bool{}
	add("gateway --config", structKeys(section+"[]", declared(gateway, "resourceKeys").Type(), "key", listed))
	add("key store", structKeys("", declared("lib/aauth/agent", "enrolmentFile").Type(), "json", listed))
	add("site.env", s.mapKeys(s.decls[declared("cmd/aauth/internal/production", "recorded")]))
	rule := declared("services/accessserver/internal/cedar", "rule")
	annotate, _, _ := types.LookupFieldOrMethod(rule.Type(), true, rule.Pkg(), "annotate")
	add("cedar annotation", s.cases(s.decls[annotate]))
	add("cedar schema", cedarNames(read(t, "services/accessserver/internal/cedar/schema.cedarschema")))
	var values any
	if err := yaml.Unmarshal([]byte(read(t, "deploy/helm/aauth/values.yaml")), &values); err != nil {
		t.Fatal(err)
	}
	add("helm values", yamlKeys("", values))
	checkListing(t, "keys.txt", lines)

	for _, tv := range s.Types {
		if fields, ok := tv.Type.(*types.Struct); ok {
			for i := range fields.NumFields() {
				if field := fields.Field(i); reflect.StructTag(fields.Tag(i)).Get("key") != "" && !listed[field] {
					t.Errorf("%s: this key is in no format that is listed; add its format above", s.fset.Position(field.Pos()))
				}
			}
		}
	}
}

func flagKeys(flags []flag) (keys []string) {
	for _, f := range flags {
		if name, negatable := strings.CutPrefix(f.name(), "--[no-]"); negatable {
			keys = append(keys, name, "no-"+name)
		} else if name != "--config" && name != "--version" {
			keys = append(keys, strings.TrimPrefix(name, "--"))
		}
	}
	return keys
}

func below(path, key string) string { return strings.TrimPrefix(path+"."+key, ".") }

// structKeys returns a line for each form that a value and its parts may have,
// and notes the fields that it has listed.
func structKeys(path string, t types.Type, tag string, listed map[*types.Var]bool) (lines []string) {
	has := func(method string) bool {
		obj, _, _ := types.LookupFieldOrMethod(t, true, nil, method)
		return obj != nil
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Name() == "At" {
		return structKeys(path, named.TypeArgs().At(0), tag, listed)
	}
	switch {
	case has("UnmarshalText"):
		return []string{path + " string"}
	case has("UnmarshalJSON"):
		return []string{path + " any"}
	case has("FromScalar"):
		lines = append(lines, path+" string")
	}
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return structKeys(path, t.Elem(), tag, listed)
	case *types.Slice:
		return append(lines, structKeys(path+"[]", t.Elem(), tag, listed)...)
	case *types.Map:
		return append(lines, structKeys(below(path, "*"), t.Elem(), tag, listed)...)
	case *types.Struct:
		for i := range t.NumFields() {
			field := t.Field(i)
			if key, _, _ := strings.Cut(reflect.StructTag(t.Tag(i)).Get(tag), ","); key != "" {
				listed[field] = true
				lines = append(lines, structKeys(below(path, key), field.Type(), tag, listed)...)
			} else if field.Embedded() {
				lines = append(lines, structKeys(path, field.Type(), tag, listed)...)
			}
		}
		return lines
	default:
		return append(lines, path+" "+t.String())
	}
}

func yamlKeys(path string, value any) (keys []string) {
	mapping, _ := value.(map[string]any)
	for key, inner := range mapping {
		keys = append(append(keys, below(path, key)), yamlKeys(below(path, key), inner)...)
	}
	return keys
}

// texts returns those of the expressions that are constant strings.
func (s *source) texts(exprs ...ast.Expr) (texts []string) {
	for _, e := range exprs {
		if value := s.Types[e].Value; value != nil && value.Kind() == constant.String {
			texts = append(texts, constant.StringVal(value))
		}
	}
	return texts
}

func (s *source) mapKeys(in ast.Node) (keys []string) {
	for n := range ast.Preorder(in) {
		if pair, ok := n.(*ast.KeyValueExpr); ok {
			keys = append(keys, s.texts(pair.Key)...)
		}
	}
	return keys
}

func (s *source) cases(in ast.Node) (texts []string) {
	for n := range ast.Preorder(in) {
		if clause, ok := n.(*ast.CaseClause); ok {
			texts = append(texts, s.texts(clause.List...)...)
		}
	}
	return texts
}

var cedarName = regexp.MustCompile(`(?m)^(?:(?:entity|type) (\w+)|(action) | +(\w+\??): (.*?),?$)`)

// cedarNames returns a schema's types, and their attributes.
func cedarNames(schema string) (names []string) {
	var owner string
	for _, m := range cedarName.FindAllStringSubmatch(schema, -1) {
		if m[3] == "" {
			owner = m[1] + m[2]
			names = append(names, owner)
		} else {
			names = append(names, owner+"."+m[3]+" "+m[4])
		}
	}
	return names
}
