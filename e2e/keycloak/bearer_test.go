//go:build keycloak

package keycloak_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/bearer"
)

// bearerAnswer is a response of /bearer or /any.
type bearerAnswer struct {
	Mode, Subject, Iss, Sub, Sid string
	ClientID                     string `json:"client_id"`
	OrgID                        string `json:"org_id"`
	Aud                          []string
	Exp                          int64

	status    int
	challenge string
}

// getWith calls url with whichever of an access token and an API key is given.
func getWith(t *testing.T, url, token, key string) (a bearerAnswer) {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	expect.NoError(t, err)
	if token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	if key != "" {
		req.Header.Set(bearer.APIKeyHeader, key)
	}
	resp, err := http.DefaultClient.Do(req)
	expect.NoError(t, err)
	defer resp.Body.Close()
	if a.status, a.challenge = resp.StatusCode, resp.Header.Get("WWW-Authenticate"); a.status == http.StatusOK {
		expect.NoError(t, json.NewDecoder(resp.Body).Decode(&a))
	}
	return a
}

func (w *world) bearer(t *testing.T) {
	whoami, tokens, user := w.URL(stack.Whoami), w.realm.Tokens(t, "demo"), w.realm.UserID(t, "demo")
	a := w.linked(t, "demo")
	issued := w.front.tokens()
	authToken, err := a.Authorize(t.Context(), whoami, "whoami")
	expect.NoError(t, err)
	master := w.realm.AdminToken(t)

	for _, path := range []string{"/bearer", "/any"} {
		got := getWith(t, whoami.URL(path), tokens.AccessToken, "")
		if got.Mode != "bearer" || got.Iss != w.front.issuer || got.Sub != user || got.Sid != tokens.SessionState ||
			got.ClientID != localkeycloak.WhoamiClient || got.OrgID != "demo" || got.Exp == 0 {
			t.Errorf("%s: got %+v", path, got)
		}
		wantList(t, "aud", got.Aud, whoami.String())

		for name, token := range map[string]string{
			"an ID token": tokens.IDToken, "a refresh token": tokens.RefreshToken, "an AAuth token": authToken,
			"another audience's": issued[len(issued)-2], "another realm's": master,
			"an altered one": tokens.AccessToken[:len(tokens.AccessToken)-12] + "AAAAAAAAAAAA",
		} {
			// A good key beside it does not help.
			if got := getWith(t, whoami.URL(path), token, sample.DemoAPIKey); got.status != http.StatusUnauthorized || !strings.Contains(got.challenge, `error="invalid_token"`) {
				t.Errorf("%s with %s: got %+v", path, name, got)
			}
		}
		if got := getWith(t, whoami.URL(path), "", ""); got.status != http.StatusUnauthorized || got.challenge != `Bearer realm="api"` {
			t.Errorf("%s with nothing: got %+v", path, got)
		}
	}

	either := whoami.URL("/any")
	if got := getWith(t, either, tokens.AccessToken, ""); got.Subject != "bearer:"+w.front.issuer+"|"+user {
		t.Errorf("with a token: got %+v", got)
	}
	if got := getWith(t, either, "", sample.DemoAPIKey); got.Subject != "api-key:demo" {
		t.Errorf("with a key: got %+v", got)
	}
	if got := getWith(t, either, "", "wrong"); got.status != http.StatusUnauthorized {
		t.Errorf("with a wrong key: got %+v", got)
	}
	for _, d := range []aauth.Draft{aauth.Draft01, aauth.Draft11} {
		agent := w.agent(t, d, "demo")
		got, err := stacktest.Call[bearerAnswer](t.Context(), agent, http.MethodGet, either, "")
		if err != nil || got.Subject != "aauth:"+agent.Enrolment.Agent.String() {
			t.Errorf("as an agent of draft %s: got %+v, %v", d, got, err)
		}
	}
}
