//go:build interop

package interop

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// versions gives the draft whose keys each release of @hellocoop/httpsig spells.
var versions = map[string]aauth.Draft{"1.7.1": aauth.Draft01, "2.2.0": aauth.Draft11}

func TestTheirClientSignsForUs(t *testing.T) {
	s := stacktest.Start(t)
	node := &stacktest.CLI{Binary: "node", Person: stacktest.NewPerson("demo")}
	for version, d := range versions {
		out := node.Must(t, "agent.mjs", version, d.String(), s.URL(stack.AgentProvider).String(), s.URL(stack.PersonServer).String(), s.URL(stack.Whoami).String())
		var got []string
		for line := range strings.Lines(out) {
			var a sample.Answer
			if err := json.Unmarshal([]byte(line), &a); err != nil || a.Draft != d {
				t.Errorf("%s: %s (%v)", version, line, err)
			}
			got = append(got, fmt.Sprint(a.Scheme, " ", a.Mode))
		}
		if want := "hwk pseudonymous, jkt-jwt pseudonymous, jwks_uri agent-identity, jwt agent-identity, jwt four-party"; strings.Join(got, ", ") != want {
			t.Errorf("%s reached %v", version, got)
		}
	}
}

func TestTheirVerifierAcceptsOurs(t *testing.T) {
	s := stacktest.New(t)
	s.Run(t, stack.AgentProvider)
	for version, d := range versions {
		a := s.Agent(t, d, stacktest.NewPerson("demo"))
		verdict := func(scheme aauth.Scheme, method, target, body, arrived string) string {
			req := expect.Value(http.NewRequest(method, "https://api.example"+target, strings.NewReader(body)))(t)
			req.Header.Set("Content-Type", "application/json")
			signer := expect.Value(a.With(t, func(cfg *agent.Config) { cfg.Scheme = scheme }).Signer(t.Context(), d))(t)
			expect.Value(0, signer.Sign(req))(t)
			headers := map[string]string{}
			for name := range req.Header {
				headers[strings.ToLower(name)] = req.Header.Get(name)
			}
			stdin := expect.Value(json.Marshal(struct {
				Method    string            `json:"method"`
				Authority string            `json:"authority"`
				Path      string            `json:"path"`
				Query     string            `json:"query,omitempty"`
				Headers   map[string]string `json:"headers"`
				Body      string            `json:"body,omitempty"`
			}{method, req.Host, req.URL.EscapedPath(), req.URL.RawQuery, headers, arrived}))(t)
			return (&stacktest.CLI{Binary: "node", Stdin: string(stdin)}).Must(t, "verify.mjs", version)
		}
		for _, scheme := range []aauth.Scheme{aauth.SchemeHWK, aauth.SchemeJKTJWT, aauth.SchemeJWKSURI, aauth.SchemeJWT} {
			for _, got := range []string{verdict(scheme, "GET", "/a%20b", "", ""), verdict(scheme, "POST", "/", "{}", "{}")} {
				if got != "verified" {
					t.Errorf("%s, %s: %s", version, scheme, got)
				}
			}
		}
		if verdict(aauth.SchemeJWT, "POST", "/", "{}", "[]") == "verified" {
			t.Errorf("%s verified a changed body", version)
		}
		// RFC 9421, section 2.2.7, has @query begin with a question mark. They leave it out.
		if verdict(aauth.SchemeJWT, "GET", "/?a=1", "", "") == "verified" {
			t.Errorf("%s now verifies @query; update docs/interop.md", version)
		}
	}
}
