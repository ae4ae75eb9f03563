package main

import (
	"io"
	"os"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/serve"
)

const fileToCheck = `resources:
  - issuer: https://notes.example
    person_servers: [https://ps.example]
    access_server: https://as.example
    upstream:
      url: http://notes:3000/v1/
      headers: {Authorization: {env: CHECKED_SECRET}}
    scopes: {notes.write: Change your notes}
    routes:
      - {match: GET /status, public: true}
      - {match: "DELETE /notes/{id}", scopes: [notes.write], roles: [editor], no_replay: true}
      - {match: GET /me, person: true}
`

func TestCheckCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"good.yaml":  fileToCheck,
		"bad.yaml":   strings.NewReplacer("roles", "rolls", "GET /me", "GET /status").Replace(fileToCheck),
		"flags.yaml": fileToCheck + "dev: true\nsecret_file: absent\ntls-cert: absent\ntls-key: absent",
		"worse.yaml": strings.Replace(fileToCheck, "roles", "rolls", 1) + "lisen: a\nmax-wait: 0s\next-authz-listen: a",
		"two.yaml":   fileToCheck + "  - {issuer: https://other.example, routes: [{match: /, agent: true}]}",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		args, secret string
		fails        bool
		want         []string
	}{
		{"good.yaml", "s3cret", false, []string{"good.yaml is valid.", "https://notes.example (line 2), routes: 3"}},
		{"good.yaml DELETE https://notes.example/notes/1?a=b", "s3cret", false, []string{
			"DELETE /notes/{id} (line 11)", "Access Server https://as.example", "[notes.write]", `["editor"]`, "that is new", "http://notes:3000/v1/notes/1?a=b",
		}},
		{"good.yaml HEAD /status", "s3cret", false, []string{"GET /status (line 10)", "it is public"}},
		{"good.yaml GET /me", "s3cret", false, []string{"a token from a trusted Person Server"}},
		{"good.yaml POST /status", "s3cret", false, []string{"404, no route"}},
		{"good.yaml GET https://notes.example/status/../me", "s3cret", false, []string{"400, the path has a dot segment"}},
		{"good.yaml GET https://notes.example/me#/status", "s3cret", false, []string{"400, the URL has a fragment"}},
		{"good.yaml GET //status", "s3cret", false, []string{"400, the path has an empty segment"}},
		{"good.yaml GET https://other.example/status", "s3cret", false, []string{"404, no resource"}},
		{"good.yaml POST /.aauth/revoke", "s3cret", false, []string{"answers this path itself"}},
		{"two.yaml GET https://other.example", "s3cret", false, []string{"/ (line 13)", "an agent token"}},
		{"two.yaml GET https://other.example/healthz", "s3cret", false, []string{"answers this path itself"}},
		{"two.yaml GET /status", "s3cret", true, []string{"give the whole URL"}},
		{"good.yaml GET", "s3cret", true, []string{"a method and a URL"}},
		{"good.yaml", "", true, []string{"good.yaml:7: Authorization: the variable CHECKED_SECRET", "--skip-secrets"}},
		{"good.yaml --skip-secrets", "", false, []string{"is valid", "were not read"}},
		{"bad.yaml --skip-secrets", "", true, []string{"bad.yaml:11: unknown key", "bad.yaml:12: match", "on line 10"}},
		{"flags.yaml --skip-secrets", "", false, []string{"is valid"}},
		{"flags.yaml", "s3cret", true, []string{"flags.yaml:14: secret_file: open absent", "flags.yaml:15: tls-cert"}},
		{"worse.yaml", "s3cret", true, []string{"worse.yaml:11: unknown key", "worse.yaml:13: unknown key", "worse.yaml:14: max-wait", "worse.yaml:15: ext-authz-listen"}},
		{"absent.yaml", "", true, []string{"absent.yaml: no such file"}},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Setenv("CHECKED_SECRET", c.secret)
			var out strings.Builder
			err := serve.Run(t.Context(), program, &settings{}, strings.Fields("check --config "+c.args), serve.Streams{Out: &out, Err: io.Discard})
			if err != nil {
				out.WriteString(err.Error())
			}
			if (err != nil) != c.fails || strings.Contains(out.String(), "s3cret") {
				t.Errorf("error %v, with output\n%s", err, &out)
			}
			for _, want := range c.want {
				if !strings.Contains(out.String(), want) {
					t.Errorf("no %q in\n%s", want, &out)
				}
			}
		})
	}
}
