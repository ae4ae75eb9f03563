package config

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
)

const shop = `openapi: 3.2.0
info: {title: Shop, version: "7"}
servers: [{url: "https://{region}.shop.example/{v}/", variables: {v: {default: v2}}}]
paths:
  /orders/:
    get: {operationId: listOrders, summary: List   your orders}
    head: {operationId: countOrders}
    query: {operationId: findOrders}
  /orders/{order-id}:
    get: {operationId: getOrder}
    post: {operationId: editOrder}
    delete: {operationId: deleteOrder, x-aauth-access-mode: per-call}
    additionalOperations:
      COPY: {operationId: copyOrder}
  /orders/all:
    get: {operationId: adminDump}
  /orders/internal:
    get: {}
  /orders/{id}:refund:
    post: {operationId: adminRefund}
  /users/{id}:
    get: {operationId: adminUser}
  /users/me:
    get: {operationId: me, x-aauth-access-mode: person-token}
  /ping:
    servers: [{url: /}]
    get: {operationId: ping, x-aauth-access-mode: agent-token}
`

const shopRules = `operations: {"*": {}, "admin*": {hide: true}, countOrders: {hide: true}}`

func loadShop(t *testing.T, description string, keys ...string) (*Resource, error) {
	t.Helper()
	dir := t.TempDir()
	write(t, dir, "api.yaml", description)
	file, err := loadFile(write(t, dir, "gateway.yaml", `resources:
  - issuer: https://shop.example
    person_servers: [https://ps.example]
    scopes: {read: Read}
    openapi: api.yaml
    `+strings.Join(keys, "\n    ")), false)
	if err != nil {
		return nil, err
	}
	return &file.Resources[0], nil
}

// outcome gives a request's operation and access mode, or its status.
func outcome(r *Resource, request string) string {
	method, path, _ := strings.Cut(request, " ")
	route, err := r.Match(httptest.NewRequest(method, path, nil))
	if err != nil {
		return fmt.Sprint(aauth.AsError(err).Status)
	}
	if route.MCP {
		return "mcp"
	}
	return strings.TrimSpace(fmt.Sprint(route.Operation, " ", route.accessMode()))
}

func TestRequestsFindTheirOperations(t *testing.T) {
	for _, c := range []struct {
		keys     []string
		outcomes map[string]string
	}{
		{[]string{shopRules}, map[string]string{
			"GET /v2/orders/": "listOrders auth-token", "QUERY /v2/orders/": "findOrders auth-token", "GET /orders/": "404",
			"GET /v2/orders/7": "getOrder auth-token", "COPY /v2/orders/7": "copyOrder auth-token", "GET /v2/orders/7/x": "404",
			"DELETE /v2/orders/7": "deleteOrder per-call", "GET /v2/users/me": "person-token", "GET /ping": "agent-token",
			// What is not exposed cannot be had through what is.
			"GET /v2/orders/all": "404", "HEAD /v2/orders/all": "404", "GET /v2/orders/ALL;x": "404", "GET /v2/orders/%61ll": "404",
			"GET /v2/orders/internal": "404", "POST /v2/orders/7:refund": "404", "POST /v2/orders/7%3Arefund": "404",
			"HEAD /v2/orders/": "404", "GET /v2/users/7": "404",
		}},
		{[]string{shopRules, "upstream: {url: http://shop.internal/v2}"}, map[string]string{"GET /orders/7": "getOrder auth-token", "GET /v2/orders/7": "404"}},
		{[]string{"operations: {getOrder: {approve: each-call}, me: {scopes: [read]}, ping: {person: true}, listOrders: {public: true}}"}, map[string]string{
			"GET /v2/orders/7": "getOrder per-call", "GET /v2/users/me": "me auth-token", "GET /ping": "person-token", "GET /v2/orders/": "", "POST /v2/orders/7": "404",
		}},
		{[]string{shopRules, `routes: [{match: /, person: true}, {match: GET /v2/orders/internal, agent: true}, {match: "PUT /a/{b}", approve: each-call}]`}, map[string]string{
			"GET /other": "person-token", "GET /v2/users/7": "404", "GET /v2/users/7/": "404", "GET /v2/orders/internal": "agent-token", "PUT /a/1": "put_a_b per-call",
		}},
		{[]string{shopRules, "upstream: {url: http://shop.internal}", `mcp: {tools: {"*": {}}}`, "routes: [{match: GET /, public: true}, {match: POST /mcp/, public: true}]"}, map[string]string{
			"GET /mcp": "mcp", "DELETE /mcp": "mcp", "GET /MCP": "400", "POST /mcp/": "400", "GET /mcp/x": "400", "GET /mcpx": "",
		}},
	} {
		r, err := loadShop(t, shop, c.keys...)
		if err != nil {
			t.Fatal(err)
		}
		for request, want := range c.outcomes {
			if got := outcome(r, request); got != want {
				t.Errorf("%v\n%s: got %q, want %q", c.keys, request, got, want)
			}
		}
	}
}

func TestDefinitions(t *testing.T) {
	r, err := loadShop(t, shop, "operations: {listOrders: {}, findOrders: {description: Search}, editOrder: {read_only: true}, deleteOrder: {}}")
	if err != nil {
		t.Fatal(err)
	}
	want := "[{listOrders List your orders true false} {findOrders Search true false} {editOrder  true false} {deleteOrder  false true}]"
	if got := fmt.Sprint(r.Definitions()); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestTenTimesTheLargestDescriptionIsRefused(t *testing.T) {
	path := write(t, t.TempDir(), "api.yaml", shop)
	if err := os.Truncate(path, 80<<20); err != nil {
		t.Fatal(err)
	}
	file := "resources: [{issuer: https://shop.example, person_servers: [https://ps.example], openapi: api.yaml}]"
	if _, err := loadFile(write(t, filepath.Dir(path), "gateway.yaml", file), false); err == nil || !strings.Contains(err.Error(), "over 8 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestFaultsOfOperations(t *testing.T) {
	const server = "upstream: {url: http://shop.internal}\n    "
	for _, c := range []struct{ more, keys, want string }{
		{"", "", `:5: openapi: POST /orders/{id}:refund (line 20): the gateway cannot match "{id}:refund"`},
		{"", "operations: {deleteorder: {approve: each-call}}", `:6: no operationId matches "deleteorder"; did you mean "deleteOrder"?`},
		{"", `operations: {"*": {hide: true}}`, "exposes nothing"},
		{"", "operations: {deleteOrder: {public: true}}", "a public route can have no rules"},
		{"", "operations: {deleteOrder: {agent: true}}", "cannot need both"},
		{"", "operations: {getOrder: {scopes: [write]}}", `the scope "write" is not among`},
		{"  /a: {get: {operationId: getOrder}}", shopRules, `"getOrder" is also the name of`},
		{"  /a: {get: {operationId: \"a\\u202e\"}}", shopRules, "printable text"},
		{"  /{kind}/mine: {get: {operationId: mine}}", shopRules, "conflicts with GET /orders/{order-id} (line 10)"},
		{"  /a/../b: {get: {operationId: b}}", shopRules, "dot segment"},
		{"", shopRules + "\n    routes: [{match: GET /a, operation: getOrder}]", "is also the name of"},
		{"", shopRules + "\n    routes: [{match: GET /a, person: true, read_only: true}]", "needs a name in operation"},
		{"", shopRules + "\n    mcp: {tools: {a: {}}}", "mcp needs the upstream's url"},
		{"", server + shopRules + "\n    mcp: {path: /ping, tools: {a: {}}}", "can have no other route"},
		{"", server + shopRules + "\n    mcp: {path: /.aauth/x, handshake: none, tools: {a: {}}}", "handshake must be"},
		{"", server + shopRules + "\n    mcp: {prompts: {a: {approve: each-call}}}", `unknown key "approve"`},
	} {
		if _, err := loadShop(t, shop+c.more, c.keys); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got %v, want %s", c.more, c.keys, err, c.want)
		}
	}
}

func TestTheMostExactMCPRuleCounts(t *testing.T) {
	r, err := loadShop(t, shop, shopRules, "upstream: {url: http://shop.internal}",
		`mcp: {tools: {"*": {}, "delete_*": {approve: each-call}, "delete_*_log*": {hide: true}, delete_a: {}}}`)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"x": "*", "delete_": "delete_*", "delete_log": "delete_*", "delete_a": "delete_a", "delete_ab": "delete_*", "delete_a_logs": ""} {
		got := ""
		if rule := r.MCP.Tool(name); rule != nil {
			got = rule.Pattern
		}
		if got != want {
			t.Errorf("%s: got the rule %q, want %q", name, got, want)
		}
	}
	if r.MCP.Prompt("x") != nil || r.MCP.Resource("x") != nil {
		t.Error("what has no rule is exposed")
	}
}
