package e2e

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
)

type byDraft = map[aauth.Draft]aauth.Code

func both(code aauth.Code) byDraft { return byDraft{aauth.Draft01: code, aauth.Draft11: code} }

func TestRefusals(t *testing.T) {
	w := start(t, nil)
	provider := w.URL(stack.AgentProvider)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a, other := w.Agent(t, d, w.demo), w.Agent(t, d, w.demo)
		self := expect.Value(a.Signer(t.Context(), d))(t)
		threeParty, fourParty := w.presented(t.Context(), t, a, "/jwt"), w.presented(t.Context(), t, a, "/federated")
		ctx, elsewhere := stacktest.WatchTokens(t.Context(), w.URL(stack.Orchestrator).URL("/"))
		expect.Value(stacktest.Call[chained](ctx, a, http.MethodGet, w.URL(stack.Orchestrator).URL("/"), ""))(t)

		agentToken := signing{Signer: self}
		signed := func(change func(*httpsig.Signer)) signing {
			s := agentToken
			change(&s.Signer)
			return s
		}
		then := func(change func(*http.Request)) signing { return signing{self, change} }
		at := func(offset time.Duration) signing {
			return signed(func(s *httpsig.Signer) { s.Now = func() time.Time { return time.Now().Add(offset) } })
		}
		bare := signed(func(s *httpsig.Signer) { s.Scheme, s.Draft = aauth.SchemeHWK, d })
		var first http.Header
		replayed := then(func(r *http.Request) {
			if first == nil {
				first = r.Header
			}
			r.Header = first
		})
		expect.Value(stacktest.Call[answer](t.Context(), replayed, http.MethodPost, w.whoami.URL("/echo"), "{}"))(t)

		// What the agent would send its Person Server for /jwt/admin and /federated/admin.
		challenge := func(a *stacktest.Agent, path string) string {
			signer := expect.Value(a.Signer(t.Context(), d))(t)
			req := aauth.AuthTokenRequest{}
			if d.HasPersonTokens() {
				signer.JWT = expect.Value(a.PersonToken(t.Context(), w.whoami))(t)
				req.PresentedToken = signer.JWT
			}
			_, err := w.try(t.Context(), signing{Signer: signer}, path)
			req.ResourceToken = aauth.AsError(err).Requirement.ResourceToken
			return jsonOf(t, req)
		}
		mine, theirs := challenge(a, "/jwt/admin"), challenge(other, "/jwt/admin")
		pendingURL := suspend(t, w, other, "/jwt/admin").Deferred.Location

		const get, post = http.MethodGet, http.MethodPost
		for _, c := range []struct {
			name              string
			client            http.RoundTripper
			method, url, body string
			status            int
			code              byDraft
		}{
			{"no signature", http.DefaultTransport, get, w.whoami.URL("/agent"), "", 401, both(aauth.ErrInvalidRequest)},
			{"path altered", then(func(r *http.Request) { r.URL.Path = "/agent" }), get, w.whoami.URL("/other"), "", 401, both(aauth.ErrInvalidSignature)},
			{"query altered", then(func(r *http.Request) { r.URL.RawQuery = "a=2" }), get, w.whoami.URL("/agent?a=1"), "", 401, both(aauth.ErrInvalidSignature)},
			{"signed for another server", then(func(r *http.Request) { r.URL.Host = w.whoami.Authority() }), get, w.ps.URL("/agent"), "", 401, both(aauth.ErrInvalidSignature)},
			{"another key", signed(func(s *httpsig.Signer) { s.Key = aauth.GenerateKey() }), get, w.whoami.URL("/agent"), "", 401, both(aauth.ErrInvalidSignature)},
			{"stale signature", at(-5 * time.Minute), get, w.whoami.URL("/agent"), "", 401, both(aauth.ErrInvalidSignature)},
			{"future signature", at(10 * time.Minute), get, w.whoami.URL("/agent"), "", 401, byDraft{1: aauth.ErrInvalidSignature, 11: aauth.ErrClockSkew}},
			{"malformed Signature-Input", then(func(r *http.Request) { r.Header.Set("Signature-Input", "sig=(") }), get, w.whoami.URL("/agent"), "", 401, both(aauth.ErrInvalidSignature)},
			{"not a token", signed(func(s *httpsig.Signer) { s.JWT = "a.b.c" }), get, w.whoami.URL("/agent"), "", 401, both(aauth.ErrInvalidJWT)},
			{"forged token", signed(func(s *httpsig.Signer) { s.JWT = withSignatureOf(s.JWT, threeParty) }), get, w.whoami.URL("/agent"), "", 401, both(aauth.ErrInvalidJWT)},
			{"scheme not allowed", bare, get, w.whoami.URL("/agent"), "", 401, byDraft{1: aauth.ErrInvalidKey, 11: aauth.ErrUnsupportedScheme}},
			{"unknown key", signed(func(s *httpsig.Signer) {
				s.Scheme, s.Published = aauth.SchemeJWKSURI, discovery.KeyRef{Issuer: provider.String(), Party: aauth.AgentProvider, KeyID: "none"}
			}), get, w.whoami.URL("/jwks-uri"), "", 401, both(aauth.ErrUnknownKey)},
			{"body altered", then(func(r *http.Request) { r.Body, r.GetBody = io.NopCloser(strings.NewReader("[]")), nil }), post, w.whoami.URL("/echo"), "{}", 401, both(aauth.ErrInvalidSignature)},
			{"replay", replayed, post, w.whoami.URL("/echo"), "{}", 401, both(aauth.ErrInvalidSignature)},
			{"agent token where a scope is needed", agentToken, get, w.whoami.URL("/jwt"), "", 401, both(aauth.ErrAuthorizationRequired)},
			{"scope lacking", a.Holding(threeParty), get, w.whoami.URL("/jwt/admin"), "", 401, both(aauth.ErrAuthorizationRequired)},
			{"a Person Server's token on a four-party route", a.Holding(threeParty), get, w.whoami.URL("/federated"), "", 401, both(aauth.ErrAuthorizationRequired)},
			{"an Access Server's token on a three-party route", a.Holding(fourParty), get, w.whoami.URL("/jwt"), "", 401, both(aauth.ErrAuthorizationRequired)},
			{"a stolen auth token", other.Holding(fourParty), get, w.whoami.URL("/federated"), "", 401, both(aauth.ErrInvalidSignature)},
			{"another resource's token", a.Holding(elsewhere()), get, w.whoami.URL("/jwt"), "", 401, both(aauth.ErrInvalidJWT)},

			{"PS: a bare key", bare, post, w.ps.URL("/token"), mine, 401, byDraft{1: aauth.ErrInvalidKey, 11: aauth.ErrUnsupportedScheme}},
			{"PS: an auth token for an agent token", a.Holding(threeParty), post, w.ps.URL("/token"), mine, 401, both(aauth.ErrInvalidJWT)},
			{"PS: not JSON", agentToken, post, w.ps.URL("/token"), "{", 400, both(aauth.ErrInvalidRequest)},
			{"PS: no resource token", agentToken, post, w.ps.URL("/token"), "{}", 400, both(aauth.ErrInvalidRequest)},
			{"PS: a malformed resource token", agentToken, post, w.ps.URL("/token"), `{"resource_token":"a.b.c","presented_token":"a.b.c"}`, 400, both(aauth.ErrInvalidResourceToken)},
			{"PS: another agent's resource token", agentToken, post, w.ps.URL("/token"), theirs, 400, both(aauth.ErrInvalidResourceToken)},
			{"PS: another agent's pending URL", agentToken, get, pendingURL, "", 404, both(aauth.ErrNotFound)},
			{"AS: an agent in place of its Person Server", agentToken, post, w.as.URL("/token"), challenge(a, "/federated/admin"), 401, byDraft{1: aauth.ErrInvalidKey, 11: aauth.ErrUnsupportedScheme}},
		} {
			t.Run(c.name, func(t *testing.T) {
				_, err := stacktest.Call[answer](t.Context(), c.client, c.method, c.url, c.body)
				wantRefusal(t, err, c.status, c.code[d])
			})
		}
	})
}

func TestUnlistedParties(t *testing.T) {
	const stranger = "https://stranger.example"
	for name, c := range map[string]struct {
		service stack.Service
		flag    string
		code    aauth.Code
	}{
		"an Access Server at the Person Server": {stack.PersonServer, "access-servers", aauth.ErrUntrustedAccessServer},
		"a Person Server at the Access Server":  {stack.AccessServer, "person-servers", aauth.ErrUntrustedPersonServer},
		"a resource at the Access Server":       {stack.AccessServer, "resources", aauth.ErrUntrustedResource},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, map[stack.Service]stack.Flags{c.service: {c.flag: stranger}})
			inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
				w.refused(t, w.Agent(t, d, w.demo), "/federated", c.code)
			})
		})
	}
}

func withSignatureOf(jwt, other string) string {
	return jwt[:strings.LastIndex(jwt, ".")] + other[strings.LastIndex(other, "."):]
}
