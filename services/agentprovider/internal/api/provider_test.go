package api

import (
	"crypto"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/agentprovider/internal/registry"
)

var (
	issuer       = aauth.MustServerID("https://provider.example")
	personServer = aauth.MustServerID("https://ps.example")
)

const namingPersonServer = `{"ps":"https://ps.example"}`

// A fixture is a provider with open enrolment and a database of its own. Its
// requests go straight to the handler.
type fixture struct {
	*Provider
	draft aauth.Draft
}

func newFixture(t *testing.T, d aauth.Draft) fixture {
	pool := pgtest.Pool(t, registry.MigrationSet)
	keys, drafts := aauth.StaticKeys(aauth.GenerateKey()), aauth.Drafts{aauth.Draft01, aauth.Draft11}
	client := expect.Must(discovery.New(discovery.Config{}))
	tokens := expect.Must(token.NewVerifier(token.Config{
		Trust:     func(_ aauth.Party, id aauth.ServerID) bool { return id == issuer },
		Discovery: client, Drafts: drafts, Self: issuer, Keys: keys,
	}))
	return fixture{draft: d, Provider: &Provider{
		Registry: registry.Registry{Pool: pool, Outbox: expect.Must(revoke.OpenOutbox(t.Context(), pool))},
		Minter:   token.Minter{Issuer: issuer, Keys: keys},
		Verifier: &httpsig.Verifier{Origin: issuer, Tokens: tokens},
		Replays:  &httpsig.MemoryReplayStore{}, Discovery: client, Drafts: drafts, Log: pgtest.Log(t),

		OpenEnrolment: true, PersonServers: func() []aauth.ServerID { return []aauth.ServerID{personServer} }, TokenLifetime: time.Hour,
		EnrolLimit: ratelimit.NewShared(pool, "enrolments", ratelimit.Rate{}),
		IssueLimit: ratelimit.NewShared(pool, "agent tokens", ratelimit.Rate{}),
	}}
}

func inBothDrafts(t *testing.T, test func(*testing.T, fixture)) {
	for _, d := range []aauth.Draft{aauth.Draft01, aauth.Draft11} {
		t.Run("draft "+d.String(), func(t *testing.T) { test(t, newFixture(t, d)) })
	}
}

func publicKey(key crypto.Signer) aauth.PublicKey { return expect.Must(aauth.PublicKeyOf(key)) }

func (f fixture) byKey(key crypto.Signer) httpsig.Signer {
	return httpsig.Signer{Key: key, Scheme: aauth.SchemeHWK, Draft: f.draft}
}

func (f fixture) byToken(key crypto.Signer, t issued) httpsig.Signer {
	return httpsig.Signer{Key: key, Scheme: aauth.SchemeJWT, Draft: f.draft, JWT: t.raw}
}

// byDelegate signs with a new key, for which the durable key vouches.
func (f fixture) byDelegate(durable crypto.Signer, from time.Time, lifetime time.Duration) httpsig.Signer {
	key := aauth.GenerateKey()
	jwt := expect.Must(httpsig.Delegate(durable, publicKey(key), f.draft, from, from.Add(lifetime)))
	return httpsig.Signer{Key: key, Scheme: aauth.SchemeJKTJWT, Draft: f.draft, JWT: jwt}
}

// request returns a request for a route such as "POST /enrol". The zero Signer
// leaves it unsigned.
func request(s httpsig.Signer, route, body string) *http.Request {
	method, path, _ := strings.Cut(route, " ")
	r := expect.Must(http.NewRequest(method, issuer.URL(path), strings.NewReader(body))) //nolint:noctx // it never reaches a network
	r.RemoteAddr = "192.0.2.1:1234"
	if body != "" {
		r.Header.Set("Content-Type", "application/json")
	}
	if s.Key != nil {
		expect.Must(0, s.Sign(r))
	}
	return r
}

type response struct{ *httptest.ResponseRecorder }

func (f fixture) serve(r *http.Request) response {
	w := httptest.NewRecorder()
	f.Handler().ServeHTTP(w, r)
	return response{w}
}

func (f fixture) call(s httpsig.Signer, route, body string) response {
	return f.serve(request(s, route, body))
}

func (f fixture) get(path string) response { return f.call(httpsig.Signer{}, "GET "+path, "") }

// issued is an agent token as the agent reads it.
type issued struct {
	raw          string
	ID           string         `json:"jti"`
	Subject      aauth.AgentID  `json:"sub"`
	Parent       aauth.AgentID  `json:"parent_agent"`
	PersonServer aauth.ServerID `json:"ps"`
	IssuedAt     int64          `json:"iat"`
	Expires      int64          `json:"exp"`
	Confirmation struct {
		Key aauth.JWK `json:"jwk"`
	} `json:"cnf"`
}

func (i issued) thumbprint() string { return expect.Must(i.Confirmation.Key.PublicKey()).Thumbprint() }

func decode[T any](t *testing.T, r response) (v T) {
	t.Helper()
	if r.Code != http.StatusOK {
		t.Fatalf("status %d: %s", r.Code, r.Body)
	}
	expect.Must(0, json.Unmarshal(r.Body.Bytes(), &v))
	return v
}

func (r response) token(t *testing.T) issued {
	t.Helper()
	i := issued{raw: decode[aauth.TokenResponse](t, r).AgentToken}
	expect.Must(0, json.Unmarshal(expect.Must(token.Decode(i.raw)).Payload, &i))
	return i
}

func (r response) wantRefusal(t *testing.T, status int, code aauth.Code) {
	t.Helper()
	resp := r.Result()
	defer resp.Body.Close()
	if r.Code != status || aauth.ReadError(resp).Code != code {
		t.Errorf("got %d %s, want %d %s", r.Code, r.Body, status, code)
	}
}

func (f fixture) enrolNewKey(t *testing.T) (crypto.Signer, issued) {
	t.Helper()
	key := aauth.GenerateKey()
	return key, f.call(f.byKey(key), "POST /enrol", namingPersonServer).token(t)
}

func (f fixture) subagentBody(name string, key crypto.Signer) string {
	return string(expect.Must(json.Marshal(agent.SubagentRequest{Name: name, Key: publicKey(key).JWK(f.draft)})))
}

func TestProviderRefusals(t *testing.T) {
	f := newFixture(t, aauth.Draft11)
	key, own := f.enrolNewKey(t)
	revokedKey, revoked := f.enrolNewKey(t)
	expect.Equal(t, "unenrolling", f.call(f.byKey(revokedKey), "DELETE /enrol", "").Code, http.StatusNoContent)
	other := aauth.GenerateKey()
	sub := f.call(f.byToken(key, own), "POST /subagents", f.subagentBody("one", other)).token(t)
	delegate := f.byDelegate(key, time.Now(), time.Hour)
	draft01 := fixture{f.Provider, aauth.Draft01}
	old := f.call(draft01.byKey(key), "POST /refresh", "{}").token(t)

	for _, c := range []struct {
		name        string
		signer      httpsig.Signer
		route, body string
		status      int
		code        aauth.Code
	}{
		{"an unsigned enrolment", httpsig.Signer{}, "POST /enrol", "{}", 401, aauth.ErrInvalidRequest},
		{"a body that is not JSON", f.byKey(other), "POST /enrol", "{", 400, aauth.ErrInvalidRequest},
		{"enrolment for an unlisted Person Server", f.byKey(other), "POST /enrol", `{"ps":"https://other.example"}`, 403, aauth.ErrUntrustedPersonServer},
		{"a key that never enrolled refreshes", f.byKey(other), "POST /refresh", "{}", 401, aauth.ErrUnknownKey},
		{"a key that never enrolled unenrols", f.byKey(other), "DELETE /enrol", "", 401, aauth.ErrUnknownKey},
		{"a key that never enrolled delegates", f.byDelegate(other, time.Now(), time.Hour), "POST /refresh", "{}", 401, aauth.ErrUnknownKey},
		{"refresh for an unlisted Person Server", f.byKey(key), "POST /refresh", `{"ps":"https://other.example"}`, 403, aauth.ErrUntrustedPersonServer},
		{"a development Person Server", f.byKey(key), "POST /refresh", `{"ps":"http://localhost:1"}`, 400, aauth.ErrInvalidRequest},
		{"a token that would renew itself", f.byToken(key, own), "POST /refresh", "{}", 401, aauth.ErrUnsupportedScheme},
		{"a delegate that would enrol", delegate, "POST /enrol", "{}", 401, aauth.ErrUnsupportedScheme},
		{"a delegate that would unenrol", delegate, "DELETE /enrol", "", 401, aauth.ErrUnsupportedScheme},
		{"a delegation older than it is remembered", f.byDelegate(key, time.Now().Add(-25*time.Hour), 48*time.Hour), "POST /refresh", "{}", 401, aauth.ErrExpiredJWT},
		{"a revoked key refreshes", f.byKey(revokedKey), "POST /refresh", "{}", 403, aauth.ErrRevoked},
		{"a revoked key delegates", f.byDelegate(revokedKey, time.Now(), time.Hour), "POST /refresh", "{}", 403, aauth.ErrRevoked},
		{"a revoked key enrols again", f.byKey(revokedKey), "POST /enrol", "{}", 403, aauth.ErrRevoked},
		{"a revoked parent", f.byToken(revokedKey, revoked), "POST /subagents", f.subagentBody("two", other), 403, aauth.ErrRevoked},
		{"a sub-agent's sub-agent", f.byToken(other, sub), "POST /subagents", f.subagentBody("two", other), 403, aauth.ErrForbidden},
		{"a plus in a sub-agent's name", f.byToken(key, own), "POST /subagents", f.subagentBody("a+b", other), 400, aauth.ErrInvalidRequest},
		{"a sub-agent in draft 01", draft01.byToken(key, old), "POST /subagents", draft01.subagentBody("two", other), 400, aauth.ErrInvalidRequest},
		{"an unknown agent's keys", httpsig.Signer{}, "GET /agents/nobody/.well-known/jwks.json", "", 404, aauth.ErrNotFound},
		{"a document that agents do not publish", httpsig.Signer{}, "GET /agents/" + own.Subject.Local() + "/.well-known/other.json", "", 404, aauth.ErrNotFound},
		{"an unknown route", httpsig.Signer{}, "GET /", "", 404, aauth.ErrNotFound},
	} {
		t.Run(c.name, func(t *testing.T) { f.call(c.signer, c.route, c.body).wantRefusal(t, c.status, c.code) })
	}
}

func TestMetadataNamesTheEndpoints(t *testing.T) {
	m := decode[aauth.Metadata](t, newFixture(t, aauth.Draft11).get("/.well-known/"+string(aauth.AgentProvider)))
	expect.Equal(t, "enrol", m.EnrolEndpoint, "https://provider.example/enrol")
	expect.Equal(t, "refresh", m.RefreshEndpoint, "https://provider.example/refresh")
	expect.Equal(t, "sub-agents", m.SubagentEndpoint, "https://provider.example/subagents")
}

func TestAnAgentsKeyIsPublishedApartFromTheProviders(t *testing.T) {
	f := newFixture(t, aauth.Draft11)
	key, own := f.enrolNewKey(t)
	base := "/agents/" + own.Subject.Local()
	publishes := func(base string) bool {
		for _, jwk := range decode[aauth.JWKS](t, f.get(base+"/.well-known/jwks.json")).Keys {
			if expect.Must(jwk.PublicKey()).Thumbprint() == own.thumbprint() {
				return true
			}
		}
		return false
	}
	m := decode[aauth.Metadata](t, f.get(base+"/.well-known/"+string(aauth.AgentProvider)))
	expect.Equal(t, "jwks_uri", m.JWKSURI, issuer.URL(base+"/.well-known/jwks.json"))
	expect.Equal(t, "in the agent's JWKS", publishes(base), true)
	expect.Equal(t, "in the provider's JWKS", publishes(""), false)
	f.call(f.byKey(key), "DELETE /enrol", "")
	expect.Equal(t, "in a revoked agent's JWKS", publishes(base), false)
}
