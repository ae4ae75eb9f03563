package config

import (
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"aauth.example/stack/internal/server/yamlfile"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// head is four lines, so what follows it starts on line 5.
const head = `resources:
  - issuer: https://notes.example
    person_servers: [https://ps.example]
    scopes: {read: Read your notes}
`

// withRoutes has its first route on line 6.
func withRoutes(routes ...string) string {
	return head + "    routes:\n      - " + strings.Join(routes, "\n      - ") + "\n"
}

// withKey has a key of the resource on line 5.
func withKey(key string) string {
	return head + "    " + key + "\n    routes: [{match: /, scopes: [read]}]\n"
}

func withUpstream(keys string) string { return withKey("upstream: {" + keys + "}") }
func withHeaders(keys string) string  { return withUpstream("headers: {" + keys + "}") }
func withOAuth(keys string) string    { return withUpstream("oauth: {" + keys + "}") }

func write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustLoad(t testing.TB, text string) *File {
	t.Helper()
	file, err := loadFile(write(t, t.TempDir(), "g.yaml", text), true)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestEachFault(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "blank", " \n")
	write(t, dir, "lines", "hunter2\nhunter2\n")
	write(t, dir, "huge", strings.Repeat("hunter2", 3000))
	t.Setenv("BLANK", " ")
	const client = "client_id: c, issuer: https://id.example"
	for _, c := range []struct{ text, want string }{
		{"# nothing\n", "1: the file has no settings"},
		{"- a\n", "1: the file must be a mapping"},
		{"resources: []\n", "1: resources must list"},
		{"resources: [a]\n", "1: an item of resources must be a mapping"},
		{withKey("name: a") + "---\nresources: []\n", "7: a second document"},
		{withKey("names: a"), `5: unknown key "names"; did you mean name?`},
		{withKey("accessServer: https://as.example"), `5: unknown key "accessServer"; did you mean access_server?`},
		{withKey("colour: a"), `5: unknown key "colour"; the keys here are issuer, name,`},
		{withKey(`"\e[2J": a`), `5: unknown key "\x1b[2J"`},
		{withKey("issuer: https://b.example"), `5: the key "issuer" is repeated; it is also on line 2`},
		{withKey("[a]: b"), "5: a key must be text"},
		{withKey("name: [a]"), "5: name must be text"},
		{withKey("name:"), "5: name has no value"},
		{withKey("name: !env A"), "5: name must be written without a tag"},
		{withKey("name: *hunter2"), "5: this is not valid YAML: an alias has no anchor"},
		{withKey("name: a: b"), "5: this is not valid YAML"},
		{head + "\troutes: []\n", "5: this is not valid YAML: found character that cannot start any token; indent with spaces"},
		{withKey("name:\u00a0a"), "5: this is not valid YAML: a no-break space"},
		{"```yaml\n" + head, "1: this is not valid YAML: remove the ``` lines"},
		{withKey("<<: a"), "5: << must name another mapping"},
		{withKey("upstream: &u {<<: *u}"), "5: << must name another mapping"},
		{withKey("agent_providers: https://a.example"), "5: agent_providers must be a list"},
		{withKey("agent_providers: []"), "5: agent_providers is empty"},
		{withKey(`trust_any_person_server: "true"`), "5: trust_any_person_server must be true or false"},
		{withKey("trust_any_person_server: true"), "5: set trust_any_person_server or list"},
		{withKey("access_server: https://as.example/"), "5: access_server: \"https://as.example/\" is not a server identifier"},
		{withKey("access_server: http://localhost:5500"), "5: access_server: http://localhost:5500 is only for development"},
		{withKey("agent_providers: ['https://localhost:1']"), "5: agent_providers: https://localhost:1 is only for development"},
		{withKey("upstream: {url: http://notes}\n    mcp: {path: /mcp}"), "6: mcp exposes nothing"},
		{withKey("openapi: a.yaml"), "5: openapi: open "},
		{head, "2: the resource needs routes"},
		{"resources:\n  - routes: [{match: /, public: true}]", "2: the resource needs an issuer"},
		{"resources:\n  - issuer: https://a.example\n    routes: [{match: /, person: true}]", "2: person_servers must list a Person Server, since the route on line 3"},
		{strings.Replace(withKey("access_server: https://as.example"), "https://ps.example", "", 1), "3: person_servers must list"},
		{withKey("name: a") + "  - {issuer: https://notes.example, routes: [{match: /, public: true}]}", "7: the host notes.example also has the resource on line 2"},
		{strings.Replace(withKey("name: a"), "Read your notes", "''", 1), `4: the scope "read" needs a description`},
		{strings.Replace(withKey("name: a"), "{read:", "{a b: c, read:", 1), `4: "a b" is not a scope`},

		{withUpstream("url: 'notes:3000'"), "5: url must be a URL"},
		{withUpstream("url: 'http://u:hunter2@notes'"), "5: url must have no user"},
		{withUpstream("url: 'http://notes:99999'"), "5: url must have a port"},
		{withUpstream("url: 'http://notes/?key=hunter2'"), "5: url must have no query"},
		{withUpstream("url: http://notes/a/../b"), "5: url must have a plain path"},
		{withUpstream("url: https://notes.example/api"), "5: url is the resource's own issuer"},
		{withUpstream("url: https://notes, h2c: true"), "5: h2c is for an http url"},
		{withUpstream("timeout: 30"), "5: timeout must be a time"},
		{withUpstream("timeout: 0s"), "5: timeout must be a time"},
		{withUpstream("max_connections: -1"), "5: max_connections must not be negative"},
		{withUpstream("max_connections: 1.5"), "5: max_connections must be a whole number"},
		{withUpstream("ca_roots: lines"), "holds no certificate"},
		{withHeaders("X_AAuth_User: a"), "5: the header X_AAuth_User is reserved"},
		{withHeaders("transfer-encoding: a"), "5: the header transfer-encoding is reserved"},
		{withHeaders("'Key hunter2': a"), "5: a header's name may hold only"},
		{withHeaders("X-Key: a, x_key: b"), "5: the header x_key is also set on line 5"},
		{withHeaders(`X-Key: "hunter2\r\nA: b"`), "5: X-Key must be one line"},
		{withHeaders(`X-Key: {prefix: "a\n", value: hunter2}`), "5: X-Key must be one line"},
		{withHeaders("X-Key: {value: a,hunter2}"), "5: unknown key; the keys here are prefix"},
		{withHeaders("X-Key: {value: [hunter2]}"), "5: value must be text"},
		{withHeaders("X-Key: {value: hunter2, env: A}"), "5: X-Key needs exactly one of"},
		{withHeaders("X-Key: {prefix: a}"), "5: X-Key needs exactly one of"},
		{withHeaders("X-Key: ''"), "5: X-Key is empty"},
		{withHeaders("X-Key: 'Bearer ${KEY}'"), "5: X-Key: to read a variable"},
		{withHeaders("X-Key: {env: $KEY}"), "5: X-Key: to read a variable"},
		{withHeaders("X-Key: {env: BLANK}"), "5: X-Key: the variable BLANK is empty or not set"},
		{withHeaders("X-Key: {file: absent}"), "5: X-Key: open " + filepath.Join(dir, "absent")},
		{withHeaders("X-Key: {file: blank}"), "blank is empty"},
		{withHeaders("X-Key: {file: lines}"), "5: X-Key must be one line"},
		{withHeaders("X-Key: {file: huge}"), "5: X-Key is over"},
		{withUpstream("headers: {authorization: a}, oauth: {" + client + "}"), "5: oauth sets the header Authorization"},
		{withOAuth("issuer: https://id.example"), "5: oauth needs a client_id"},
		{withOAuth("client_id: c, token_endpoint: https://id.example/t"), "5: oauth needs an issuer"},
		{withOAuth(client + ", token_endpoint: https://id.example/t"), "5: oauth takes an issuer or the endpoints"},
		{withOAuth("client_id: c, issuer: http://id.example"), "5: issuer: http is only for development"},
		{withOAuth(client + ", client_secret: {file: blank}"), "5: client_secret:"},
		{withOAuth(client + ", scopes: [a b]"), `5: "a b" is not a scope`},
		{strings.Replace(withOAuth(client), "scopes: [read]", "agent: true", 1), "6: with oauth, the upstream's credential is a person's own"},

		{withRoutes("{match: /a/{id}, public: true}"), "6: this is not valid YAML: did not find expected ',' or '}'; between brackets, put quotes"},
		{withRoutes("{public: true}"), "6: the route needs a match"},
		{withRoutes("{match: /a, public: true}", "{match: /a, agent: true}"), `7: match "/a": it conflicts with "/a" on line 6`},
		{withRoutes("{match: '/{x}/b', public: true}", "{match: /c, public: true}", "{match: '/a/{y}', agent: true}"), `8: match "/a/{y}": it conflicts with "/{x}/b" on line 6:`},
		{withRoutes("{match: GET /, public: true}", "{match: /a, agent: true}"), `7: match "/a": it conflicts with "GET /" on line 6`},
		{withRoutes("{match: '/{a', public: true}"), "bad wildcard segment"},
		{withRoutes("{match: '/{a...}/b', public: true}"), "wildcard not at end"},
		{withRoutes("{match: notes.example/a, public: true}"), "starts with a slash"},
		{withRoutes("{match: '', public: true}"), "starts with a slash"},
		{withRoutes("{match: get /a, public: true}"), "in upper case"},
		{withRoutes("{match: GET|PUT /a, public: true}"), "one method"},
		{withRoutes("{match: CONNECT /a, public: true}"), "does not pass CONNECT"},
		{withRoutes("{match: GET /a /b, public: true}"), "write one path"},
		{withRoutes("{match: '/a?b', public: true}"), "leave out the query"},
		{withRoutes("{match: /a/*, public: true}"), "write {name}"},
		{withRoutes("{match: '/a/:id', public: true}"), "write {name}"},
		{withRoutes("{match: /a/../b, public: true}"), "no request can match it"},
		{withRoutes("{match: /a%2Fb, public: true}"), "without allow_encoded_slashes"},
		{withRoutes("{match: GET /%2Eaauth/x, public: true}"), "the gateway answers"},
		{withRoutes("{match: /.well-known/aauth-resource.json, public: true}"), "the gateway answers"},
		{withRoutes("{match: /}"), "6: the route must say what it needs"},
		{withRoutes("{match: /, public: false, allow_encoded_slashes: true}"), "6: the route must say what it needs"},
		{withRoutes("{match: /, scope: [read]}"), `6: unknown key "scope"; did you mean scopes?`},
		{withRoutes("{match: /, public: yes}"), "6: public must be true or false"},
		{withRoutes("{match: /, public: true, scopes: [read]}"), "6: a public route can have no rules"},
		{withRoutes("{match: /, public: true, no_replay: true}"), "6: a public route can have no rules"},
		{withRoutes("{match: /, scopes: [reed]}"), `6: the scope "reed" is not among the resource's scopes; did you mean "read"?`},
		{withRoutes("{match: /, scopes: [read write]}"), `6: the scope "read write" is not among`},
		{withRoutes("{match: /, scopes: [read], roles: []}"), "6: roles is empty"},
		{withRoutes("{match: /, scopes: [read], groups: ['']}"), "6: groups has an empty name"},
		{withRoutes("{match: /, scopes: [read], roles_from: {}}"), "6: roles_from is empty"},
		{withRoutes("{match: /, groups_from: {https://b.example: [a]}}"), "6: the route takes no tokens from https://b.example"},
		{withRoutes("{match: /, scopes: [read], approve: always}"), "6: approve must be each-call"},
		{withRoutes("{match: /, agent: true, roles: [a]}"), "6: a request presents one token"},
		{withRoutes("{match: /, level: identified, insecure_skip_issuer_verification: true}"), "6: with insecure_skip_issuer_verification"},
		{withRoutes("{match: /, level: high}"), "6: level must be"},
		{withRoutes("{match: /, schemes: [x509]}"), `6: "x509" is not a scheme`},
		{withRoutes("{match: /, person: true, schemes: [hwk]}"), "6: the route needs a token"},
		{withRoutes("{match: /, level: identified, schemes: [hwk]}"), "6: only the schemes jwt and jwks_uri"},
		{withRoutes("{match: /, covers: [Accept]}"), `6: covers: "Accept"`},
		{withRoutes("{match: /, covers: ['@status']}"), `6: covers: "@status"`},
		{withRoutes("{match: /, agent: true, no_replay: always}"), "6: no_replay must be"},
		{withRoutes("{match: /, scopes: [read], three_party: true}"), "6: three_party is for a resource with an access_server"},
		{withRoutes("{match: /, agent: true, three_party: true}") + "    access_server: https://as.example", "6: three_party is for a route that needs a person"},
	} {
		path := write(t, dir, "g.yaml", c.text)
		_, err := loadFile(path, false)
		if got := fmt.Sprint(err); !strings.HasPrefix(got, path+":") || !strings.Contains(got, c.want) || strings.Contains(got, "\n") || strings.Contains(got, "hunter2") {
			t.Errorf("got %s\nwant only %s, for\n%s", got, c.want, c.text)
		}
	}
}

func TestFaultsComeTogetherInOrder(t *testing.T) {
	path := write(t, t.TempDir(), "g.yaml", withRoutes("{match: /a, scopes: [other]}", "{match: /a, agent: true}")+"    colour: red\n    upstream: {url: a}\n")
	_, err := loadFile(path, false)
	lines := strings.Split(fmt.Sprint(err), "\n")
	for i := range 4 {
		if len(lines) != 4 || !strings.HasPrefix(lines[i], fmt.Sprintf("%s:%d: ", path, 6+i)) {
			t.Fatalf("want a fault on each of lines 6 to 9, got\n%v", err)
		}
	}
}

func TestAliasesAreBounded(t *testing.T) {
	text := "a0: &a0 {name: a}\n"
	for i := range 30 {
		text += fmt.Sprintf("a%d: &a%[1]d {<<: [*a%d, *a%[2]d, *a%[2]d]}\n", i+1, i)
	}
	_, err := loadFile(write(t, t.TempDir(), "g.yaml", text+"resources: [*a30]"), false)
	if !strings.Contains(fmt.Sprint(err), "too large once its aliases") {
		t.Fatal(err)
	}
}

func TestValuesInAnyEncoding(t *testing.T) {
	const text = `---
resources:
  - issuer: http://localhost:5600
    name: Café
    person_servers: &servers [https://ps.example]
    access_server: https://as.example
    upstream:
      url: https://notes/v1/
      timeout: 2m
      max_connections: 7
      ca_roots: [ca.pem]
      headers:
        authorization: {prefix: "Bearer ", file: secret}
        X-Key: {env: NOTES_KEY}
        X-Version: 1.10
    scopes: {read: Read}
    routes:
      - &read {match: GET /a, scopes: [read, email, read], no_replay: any-method}
      - {no_replay: false, <<: *read, match: PUT /a, roles_from: {https://as.example: [editor]}}
  - issuer: https://mail.example
    person_servers: *servers
    upstream:
      oauth: {issuer: https://id.example, client_id: 0123, client_secret: {file: secret}, scopes: [mail]}
    routes: [{match: /, person: true}]
---
`
	server := httptest.NewTLSServer(http.NotFoundHandler())
	defer server.Close()
	t.Setenv("NOTES_KEY", "key")
	utf16 := func(order unicode.Endianness) func(string) string {
		return func(s string) string {
			s, _ = unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(s)
			return s
		}
	}
	for name, save := range map[string]func(string) string{
		"plain":        func(s string) string { return s },
		"BOM and CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"UTF-16LE":     utf16(unicode.LittleEndian),
		"UTF-16BE":     utf16(unicode.BigEndian),
	} {
		dir := t.TempDir()
		write(t, dir, "secret", save("hunter2\n"))
		write(t, dir, "ca.pem", save(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))))
		file, err := loadFile(write(t, dir, "g.yaml", save(text)), true)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		notes, mail := file.Resources[0], file.Resources[1]
		for _, pair := range [][2]any{
			{notes.Name, "Café"},
			{notes.Upstream.URL.String(), "https://notes/v1"},
			{notes.Upstream.Timeout, 2 * time.Minute},
			{notes.Upstream.MaxConnections, 7},
			{notes.Upstream.RootCAs != nil, true},
			{notes.Upstream.Headers, http.Header{"Authorization": {"Bearer hunter2"}, "X-Key": {"key"}, "X-Version": {"1.10"}}},
			{notes.Routes, []Route{
				{Match: "GET /a", Line: 18, MethodDecides: true, Scopes: []string{"read", "email"}, NoReplay: true, NoReplayOfAnyMethod: true},
				{Match: "PUT /a", Line: 19, MethodDecides: true, Scopes: []string{"read", "email"}, RolesFrom: []Membership{{notes.AccessServer, "editor"}}},
			}},
			{mail.PersonServers, []aauth.ServerID{aauth.MustServerID("https://ps.example")}},
			{mail.Upstream.Timeout, 30 * time.Second},
			{mail.Upstream.OAuth, &OAuth{Issuer: "https://id.example", ClientID: "0123", ClientSecret: "hunter2", Scopes: []string{"mail"}}},
		} {
			if !reflect.DeepEqual(pair[0], pair[1]) {
				t.Errorf("%s: got %+v, want %+v", name, pair[0], pair[1])
			}
		}
	}
}

func TestWhichRoutesAreFourParty(t *testing.T) {
	const oauth = "    upstream: {oauth: {issuer: https://id.example, client_id: c}}\n"
	for _, c := range []struct {
		keys, more string
		want       bool
	}{
		{"scopes: [read]", "", true},
		{"groups: [a]", "", true},
		{"level: authorized", "", true},
		{"person: true", oauth, true},
		{"person: true", "", false},
		{"agent: true", "", false},
		{"public: true", oauth, false},
		{"scopes: [read], three_party: true", "", false},
	} {
		r := &mustLoad(t, withRoutes("{match: /, "+c.keys+"}")+"    access_server: https://as.example\n"+c.more).Resources[0]
		if got := r.FourParty(&r.Routes[0]); got != c.want {
			t.Errorf("%s %s: four-party is %v", c.keys, c.more, got)
		}
	}
}

var ruleKeys = []string{
	"scopes: [read]", "roles: [a]", "groups: [a]", "roles_from: {https://ps.example: [a]}", "groups_from: {https://ps.example: [a]}",
	"person: true", "agent: true", "level: pseudonymous", "level: identified", "level: authorized", "schemes: [hwk]", "covers: ['@query']",
	"signed_body: true", "no_replay: true", "deferred: true", "insecure_skip_audience: true", "insecure_skip_issuer_verification: true",
}

func TestEachKeyIsARule(t *testing.T) {
	for _, key := range ruleKeys {
		if r := &mustLoad(t, withRoutes("{match: /, "+key+"}")).Resources[0]; len(r.Rules(&r.Routes[0])) != 1 {
			t.Errorf("%s is not one rule", key)
		}
	}
}

func TestRulesThatLoadNeverPanic(t *testing.T) {
	dir, keys := t.TempDir(), aauth.StaticKeys(aauth.GenerateKey())
	rapid.Check(t, func(rt *rapid.T) {
		chosen := rapid.SliceOfNDistinct(rapid.SampledFrom(ruleKeys), 1, 4, rapid.ID).Draw(rt, "keys")
		more := rapid.SampledFrom([]string{"", "    access_server: https://as.example"}).Draw(rt, "more")
		file, err := loadFile(write(t, dir, "g.yaml", withRoutes("{match: /, "+strings.Join(chosen, ", ")+"}")+more), false)
		if err != nil {
			return
		}
		r := &file.Resources[0]
		server, err := resource.New(resource.Config{
			Issuer: r.Issuer, Keys: keys, PersonServers: r.PersonServers, AccessServers: []aauth.ServerID{aauth.MustServerID("https://as.example")},
		})
		if err != nil {
			rt.Fatal(err)
		}
		server.Require(r.Rules(&r.Routes[0])...)
	})
}

// loadFile is [Decode] for the file at path.
func loadFile(path string, development bool) (*File, error) {
	return load(path, Options{Development: development})
}

func load(path string, options Options) (*File, error) {
	l := newLoader(path, options)
	source, err := yamlfile.Read(&l.Faults)
	if err != nil {
		return nil, err
	}
	return l.file(source)
}
