package resource_test

import (
	"crypto/ed25519"
	"net/http"
	"net/http/httptest"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

// benchRequests returns requests that each carry an auth token of their own.
func benchRequests(f *fixture, n int) []*http.Request {
	requests := make([]*http.Request, n)
	for i := range requests {
		requests[i] = f.request(f.agent.Signer(f.agent.Auth(f.AS, "a").Raw), http.MethodGet, "/data", "")
	}
	return requests
}

func benchVerify(b *testing.B, tokens int) {
	f := newFixture(b, aauth.Draft11, nil)
	passed := 0
	handler := f.rs.Require(resource.AccessServer(f.AS.Issuer), resource.Scope("a"))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { passed++ }))
	requests, w := benchRequests(f, tokens), httptest.NewRecorder()
	handler.ServeHTTP(w, benchRequests(f, 1)[0]) // fetches the JWKS
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		handler.ServeHTTP(w, requests[i%tokens])
	}
	if passed != b.N+1 {
		b.Fatalf("%d of %d requests passed: %s", passed, b.N+1, w.Body)
	}
}

// BenchmarkEd25519Verify is the floor: one verification of a real signature base.
func BenchmarkEd25519Verify(b *testing.B) {
	f := newFixture(b, aauth.Draft11, nil)
	base, key := []byte(Must(httpsig.Base(benchRequests(f, 1)[0]))), f.agent.Key.(ed25519.PrivateKey)
	signature, public := ed25519.Sign(key, base), key.Public().(ed25519.PublicKey)
	b.ReportAllocs()
	for b.Loop() {
		if !ed25519.Verify(public, base, signature) {
			b.Fatal("it does not verify")
		}
	}
}

// BenchmarkVerifyWarm is the middleware with an auth token that it has seen.
func BenchmarkVerifyWarm(b *testing.B) { benchVerify(b, 1) }

// BenchmarkVerifyCold is the middleware with a new token and a cached JWKS. It
// cycles through more tokens than the verifier remembers, so every one misses.
func BenchmarkVerifyCold(b *testing.B) { benchVerify(b, 5000) }
