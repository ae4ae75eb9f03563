package config

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

const (
	root       = "../../../../"
	schemaPath = root + "deploy/gateway/gateway.schema.json"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

type schemaObject struct {
	Description          string
	Ref                  string `json:"$ref"`
	AdditionalProperties json.RawMessage
	Properties           map[string]schemaObject
	Defs                 map[string]schemaObject `json:"$defs"`
}

func TestSchemaAndManualHaveTheDecodersKeys(t *testing.T) {
	var schema schemaObject
	if err := json.Unmarshal([]byte(read(t, schemaPath)), &schema); err != nil {
		t.Fatal(err)
	}
	manual := read(t, root+"docs/gateway-file.md")
	for name, keys := range map[string]reflect.Type{
		"resource": reflect.TypeFor[resourceKeys](), "upstream": reflect.TypeFor[upstreamKeys](),
		"oauth": reflect.TypeFor[oauthKeys](), "secret": reflect.TypeFor[secretKeys](), "route": reflect.TypeFor[routeKeys](),
		"operation": reflect.TypeFor[operationKeys](), "mcp": reflect.TypeFor[mcpKeys](), "tool": reflect.TypeFor[toolKeys](), "mcpItem": reflect.TypeFor[mcpItemKeys](),
	} {
		object := schema.Defs[name]
		var want []string
		for _, field := range reflect.VisibleFields(keys) {
			if field.Tag.Get("key") != "" {
				want = append(want, field.Tag.Get("key"))
			}
		}
		slices.Sort(want)
		if got := slices.Sorted(maps.Keys(object.Properties)); !slices.Equal(got, want) || string(object.AdditionalProperties) != "false" {
			t.Errorf("%s: the schema has %v, and must allow only %v", name, got, want)
		}
		for key, property := range object.Properties {
			if property.Description+schema.Defs[strings.TrimPrefix(property.Ref, "#/$defs/")].Description == "" {
				t.Errorf("%s: the schema does not describe %s", name, key)
			}
			if !regexp.MustCompile("`" + key + "[`:]").MatchString(manual) {
				t.Errorf("%s: the manual does not describe %s", name, key)
			}
		}
	}
}

func validator(t *testing.T) func(text string) error {
	schema, err := jsonschema.NewCompiler().Compile(schemaPath)
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) error {
		var document any
		if err := yaml.Unmarshal([]byte(text), &document); err != nil {
			return err
		}
		return schema.Validate(document)
	}
}

func TestExamplesAreValid(t *testing.T) {
	validate, examples, dir := validator(t), 0, t.TempDir()
	write(t, dir, "shop.openapi.yaml", "openapi: 3.1.0\npaths: {/: {get: {operationId: getStatus}, put: {operationId: adminReset}, post: {operationId: cancelOrder}}}")
	for _, glob := range []string{"README.md", "docs/*.md", "deploy/*/*.yaml"} {
		paths, _ := filepath.Glob(root + glob)
		for _, path := range paths {
			for _, text := range strings.Split(read(t, path), "```") {
				if text = strings.TrimPrefix(text, "yaml\n"); !regexp.MustCompile(`(?m)^resources:\n\s*- \{?\w+: `).MatchString(text) {
					continue
				}
				examples++
				if _, err := load(write(t, dir, "example.yaml", text), Options{Development: true, SkipSecrets: true}); err != nil {
					t.Errorf("%s: %v", path, err)
				}
				if err := validate(text); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
		}
	}
	if examples < 2 {
		t.Errorf("found only %d examples", examples)
	}
}

func TestSchemaAgreesWithLoad(t *testing.T) {
	validate := validator(t)
	for _, key := range ruleKeys {
		if err := validate(withRoutes("{match: /, " + key + "}")); err != nil {
			t.Errorf("%s: %v", key, err)
		}
	}
	for _, text := range []string{
		head, withKey("colour: red"), withKey("access_server: https://as.example/"), withUpstream("timeout: 30"),
		withHeaders("X-Key: {value: a, env: A}"), withOAuth("client_id: c"), withRoutes("{match: /}"), withRoutes("{match: a, public: true}"),
	} {
		if validate(text) == nil {
			t.Errorf("the schema takes\n%s", text)
		}
	}
}
