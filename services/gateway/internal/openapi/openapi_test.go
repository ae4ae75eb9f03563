package openapi

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"go.yaml.in/yaml/v3"

	"aauth.example/stack/lib/aauth"
)

const head = "openapi: 3.1.0\ninfo: {title: T, version: '1'}\n"

func sample(t *testing.T) string {
	data, err := os.ReadFile("testdata/shop.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEachVersionAndSyntaxIsReadAlike(t *testing.T) {
	for _, version := range []string{"3.0.3", "3.1.1", "3.2.0"} {
		asYAML := strings.Replace(sample(t), "3.0.3", version, 1)
		var tree any
		if err := yaml.Unmarshal([]byte(asYAML), &tree); err != nil {
			t.Fatal(err)
		}
		asJSON, _ := json.MarshalIndent(tree, "", "\t")
		for _, text := range []string{asYAML, string(asJSON)} {
			d, err := Parse(text)
			if err != nil {
				t.Fatal(err)
			}
			got := map[string]string{}
			for _, op := range d.Operations {
				got[op.ID] = fmt.Sprint(op.Method, " ", op.Base, op.Path, " ", op.Mode, " ", op.Summary)
			}
			want := "map[deleteOrder:DELETE /v2/orders/{id} per-call Cancel an order dump:GET /internal/dump  Everything getOrder:GET /v2/orders/{id}  Read an order, café and all]"
			if fmt.Sprint(got) != want {
				t.Errorf("%s: got %v", version, got)
			}
		}
	}
}

func TestOnlyWhatIsExposedIsPublished(t *testing.T) {
	d, err := Parse(sample(t) + "  /copy: {$ref: '#/paths/~1orders~1{id}'}\n")
	if err != nil {
		t.Fatal(err)
	}
	entries := []Entry{{ID: "any", Path: "/files/{rest}", Match: "/files/", Mode: aauth.AccessPerCall}}
	for i, op := range d.Operations {
		if op.ID == "getOrder" && op.Path != "/copy" {
			entries = append(entries, Entry{ID: op.ID, Method: op.Method, Path: op.Base + op.Path, Mode: aauth.AccessAuthToken, From: &d.Operations[i]})
		} else if op.ID == "getOrder" {
			if _, err := d.Publish(aauth.ServerID{}, "", []Entry{{Method: op.Method, From: &d.Operations[i]}}); err != nil {
				t.Error(err)
			}
		}
	}
	issuer, _ := aauth.ParseServerID("https://shop.example")
	data, err := d.Publish(issuer, "Shop", entries)
	if err != nil {
		t.Fatal(err)
	}
	doc, err := openapi3.NewLoader().LoadFromData(data)
	if err == nil {
		err = doc.Validate(t.Context())
	}
	if err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	if op := doc.Paths.Value("/v2/orders/{id}").Get; op.Extensions[accessModeKey] != "auth-token" || doc.Servers[0].URL != issuer.String() ||
		doc.Paths.Value("/files/{rest}").Post.Extensions[accessModeKey] != "per-call" || doc.Components.Schemas["Gift"] == nil {
		t.Errorf("got %s", data)
	}
	for _, private := range []string{"deleteOrder", "dump", "Secrets", "internal", "apiKey", "security"} {
		if strings.Contains(string(data), private) {
			t.Errorf("%s is in %s", private, data)
		}
	}
}

func TestFaults(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a $ref was fetched") }))
	defer elsewhere.Close()
	bomb, many := head+"x-0: &a0 [a, a, a, a]\n", head+"paths:\n"
	for i := range 30 {
		bomb += fmt.Sprintf("x-%d: &a%[1]d [*a%d, *a%[2]d, *a%[2]d]\n", i+1, i)
	}
	for i := range maxOperations/4 + 1 {
		many += fmt.Sprintf("  /%d: {get: {}, put: {}, post: {}, delete: {}}\n", i)
	}
	for text, want := range map[string]string{
		head + "paths: {/a: {$ref: '" + elsewhere.URL + "/a.yaml'}}":            "is not fetched",
		head + "components: {schemas: {A: {$ref: 'testdata/shop.yaml#/info'}}}": "is not fetched",
		head + "components: {schemas: {A: {$ref: '#/components/schemas/B'}}}":   "not an OpenAPI description",
		head + "paths: {/a: {get: {x-aauth-access-mode: each-call}}}":           "GET /a (line 3): x-aauth-access-mode must be",
		head + "paths: {/a: {get: {x-aauth-access-mode: session-token}}}":       "must be",
		head + "paths: {/a: {get: {X-AAuth-Access-Mode: per-call}}}":            "is not understood",
		head + "paths: {/a: {x-aauth-access-mode: per-call, get: {}}}":          "on an operation",
		head + "servers: [{url: '/{v}'}]\npaths: {/a: {get: {}}}":               "a default for each variable",
		head + "paths: {/a: {get: {}}, /a: {put: {}}}":                          "already defined",
		head + "---\n" + head: "second document",
		head + "x-a: &a [*a]": "aliases",
		`{"openapi": "3.0.0", "paths": {"/a": {"get": {}}, "/a": {"put": {}}}}`: "is repeated",
		"swagger: '2.0'":  "Swagger 2",
		"openapi: 3.10.0": "must be a version",
		"<html>":          "not an OpenAPI description",
		"a: [":            "neither JSON nor YAML",
		bomb:              "aliases",
		many:              "more than 5000 operations",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s: got %v, want %s", text, err, want)
		}
	}
}

func TestPublishLeavesOutWhatNamesTheUpstream(t *testing.T) {
	d, err := Parse(`
openapi: 3.0.3
info: {title: t, version: "1"}
paths:
  /a:
    get:
      operationId: a
      x-google-backend: {address: "https://private.example"}
      responses:
        "200": {description: "", links: {next: {operationId: privateOperation}}}
        "201": {links: {next: {$ref: "#/components/links/private"}}}
components:
  links:
    private: {operationId: b}
`)
	if err != nil {
		t.Fatal(err)
	}
	published, err := d.Publish(aauth.ServerID{}, "t", []Entry{{ID: "a", Method: "GET", Path: "/a", From: &d.Operations[0]}})
	if err != nil || strings.Contains(string(published), "private") {
		t.Errorf("got %s, %v", published, err)
	}
}
