package bearer_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/bearer"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

func showSubject(t *testing.T, cfg bearer.ResolverConfig) http.Handler {
	t.Helper()
	cfg.Logger = slog.New(slog.DiscardHandler)
	resolver, err := bearer.NewResolver(cfg)
	if err != nil {
		t.Fatal(err)
	}
	return resolver.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		subject, _ := bearer.SubjectFrom(r.Context())
		if (bearer.TokenFrom(r.Context()) != nil) != (subject.Kind == bearer.KindToken) {
			t.Errorf("the context's token does not go with %s", subject)
		}
		fmt.Fprint(w, subject)
	}))
}

func TestResolver(t *testing.T) {
	i, world := newIssuer(t), testparty.New(t)
	id := world.Resource.Issuer
	rs := testparty.Must(resource.New(resource.Config{
		Issuer: id, PersonServers: []aauth.ServerID{world.PS.Issuer}, Discovery: world.Discovery, Now: world.Now,
	}))
	h := showSubject(t, bearer.ResolverConfig{
		Tokens:  i.validator(t, bearer.Config{ShouldValidate: func(*http.Request) bool { return false }}),
		APIKeys: bearer.APIKeys{bearer.HashAPIKey("secret"): "billing", bearer.HashAPIKey(""): "nobody"},
		Agents:  rs,
	})
	const auth, key = "Authorization", bearer.APIKeyHeader
	good, expired := "Bearer "+i.token(nil, nil), "Bearer "+i.token(nil, object{"exp": 1})

	for _, draft := range testparty.Drafts {
		agent := world.Agent(draft)
		agentToken, authToken := agent.Token.Raw, agent.Auth(world.PS, "read").Raw
		for name, tc := range map[string]struct {
			signedWith string
			headers    []string
			status     int
			body       string
		}{
			"access token": {"", []string{auth, good}, 200, "bearer:" + i.url + "|user-1"},
			"API key":      {"", []string{key, "secret"}, 200, "api-key:billing"},
			"agent":        {agentToken, nil, 200, "aauth:" + agent.Token.Subject.String()},
			"person":       {authToken, nil, 200, "aauth:" + world.PS.Issuer.String() + "|" + testparty.Subject},

			"bad token, good key":     {"", []string{auth, expired, key, "secret"}, 401, "invalid_token"},
			"empty token, good key":   {"", []string{auth, "Bearer", key, "secret"}, 401, "invalid_token"},
			"bad token, good agent":   {agentToken, []string{auth, expired}, 401, "invalid_token"},
			"bad key, good agent":     {agentToken, []string{key, "guess"}, 401, "invalid_api_key"},
			"empty key, good agent":   {agentToken, []string{key, ""}, 401, "invalid_api_key"},
			"a key's hash":            {"", []string{key, bearer.HashAPIKey("secret").String()}, 401, "invalid_api_key"},
			"a key's owner":           {"", []string{key, "billing"}, 401, "invalid_api_key"},
			"two keys":                {"", []string{key, "secret", key, "guess"}, 400, "invalid_request"},
			"agent token as bearer":   {"", []string{auth, "Bearer " + agentToken}, 401, "an AAuth token"},
			"auth token as bearer":    {authToken, []string{auth, "Bearer " + authToken}, 401, "an AAuth token"},
			"agent token in a header": {"", []string{"X-Agent-Token", agentToken}, 401, "error"},
			"another agent's token":   {world.Agent(draft).Token.Raw, nil, 401, "invalid_signature"},
		} {
			t.Run(fmt.Sprint(draft, "/", name), func(t *testing.T) {
				req := testparty.Must(http.NewRequest(http.MethodGet, id.URL("/any"), nil))
				for header := range slices.Chunk(tc.headers, 2) {
					req.Header.Add(header[0], header[1])
				}
				if tc.signedWith != "" {
					if err := agent.Signer(tc.signedWith).Sign(req); err != nil {
						t.Fatal(err)
					}
				}
				w := httptest.NewRecorder()
				h.ServeHTTP(w, req)
				if body := w.Body.String(); w.Code != tc.status || !strings.Contains(body, tc.body) || w.Code == 200 && body != tc.body {
					t.Errorf("got %d %s, want %d %s", w.Code, body, tc.status, tc.body)
				}
			})
		}
	}

	agent := world.Agent(aauth.Draft01)
	req, impersonal := httptest.NewRequest(http.MethodGet, id.URL("/any"), nil), httptest.NewRecorder()
	testparty.WantCode(t, agent.Signer(testparty.Resign(world.PS.Key, agent.Auth(world.PS, "read").Raw, testparty.Set("sub", ""))).Sign(req), "")
	if h.ServeHTTP(impersonal, req); impersonal.Body.String() != fmt.Sprint("aauth:", world.PS.Issuer, " ", agent.Token.Subject) {
		t.Errorf("an agent on a Person Server's word is %s", impersonal.Body)
	}

	w := serve(h, id.URL("/any"))
	if w.Code != 401 || w.Header().Get("WWW-Authenticate") == "" || w.Header().Get("Signature-Error") == "" {
		t.Errorf("a request with no credential got %d %v", w.Code, w.Header())
	}
}

type brokenStore struct{}

func (brokenStore) APIKeyOwner(context.Context, bearer.APIKeyHash) (string, error) {
	return "billing", errors.New("the store is down")
}

func TestResolverWithOneKind(t *testing.T) {
	i := newIssuer(t)
	keys := showSubject(t, bearer.ResolverConfig{APIKeys: bearer.APIKeys{bearer.HashAPIKey("secret"): "billing"}})
	tokens := showSubject(t, bearer.ResolverConfig{Tokens: i.validator(t, bearer.Config{})})
	broken := showSubject(t, bearer.ResolverConfig{APIKeys: brokenStore{}})
	for name, tc := range map[string]struct{ got, want int }{
		"no credential":       {serve(keys, "/").Code, 401},
		"tokens not accepted": {serve(keys, "/", "Authorization", "Bearer "+i.token(nil, nil), bearer.APIKeyHeader, "secret").Code, 401},
		"keys not accepted":   {serve(tokens, "/", bearer.APIKeyHeader, "secret").Code, 401},
		"the store is down":   {serve(broken, "/", bearer.APIKeyHeader, "secret").Code, 503},
	} {
		if tc.got != tc.want {
			t.Errorf("%s: got %d, want %d", name, tc.got, tc.want)
		}
	}
	for _, cfg := range []bearer.ResolverConfig{{}, {APIKeys: brokenStore{}, AgentRules: []resource.Rule{resource.AgentToken()}}} {
		if _, err := bearer.NewResolver(cfg); err == nil {
			t.Errorf("%+v is accepted", cfg)
		}
	}
}

func TestAPIKeyHashAsText(t *testing.T) {
	var h bearer.APIKeyHash
	// From: printf abc | sha256sum
	if err := h.UnmarshalText([]byte("BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD")); err != nil || h != bearer.HashAPIKey("abc") {
		t.Errorf("got %s, %v", h, err)
	}
	for _, text := range []string{"the-key-itself", "ba78", strings.Repeat("ab", 33)} {
		if err := h.UnmarshalText([]byte(text)); err == nil || strings.Contains(err.Error(), text) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
