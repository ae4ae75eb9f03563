package resource_test

import (
	"crypto/ed25519"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// benchRequests returns requests with signatures that all differ, as in real
// traffic: a processor learns the branches of one that it verifies over and over.
func benchRequests(f *fixture, tokenEach bool) []*http.Request {
	requests := make([]*http.Request, 5000)
	var signer httpsig.Signer
	for i := range requests {
		if i == 0 || tokenEach {
			signer = f.agent.Signer(f.agent.Auth(f.AS, "a").Raw)
		}
		requests[i] = f.request(signer, http.MethodGet, fmt.Sprint("/data/", i), "")
	}
	return requests
}

// bareVerify returns one verification of a real signature base.
func bareVerify(b *testing.B, f *fixture) func() {
	key := f.agent.Key.(ed25519.PrivateKey)
	var bases, signatures [][]byte
	for _, r := range benchRequests(f, false) {
		base := []byte(Must(httpsig.Base(r)))
		bases, signatures = append(bases, base), append(signatures, ed25519.Sign(key, base))
	}
	public, i := key.Public().(ed25519.PublicKey), 0
	return func() {
		if i = (i + 1) % len(bases); !ed25519.Verify(public, bases[i], signatures[i]) {
			b.Fatal("it does not verify")
		}
	}
}

func benchVerify(b *testing.B, tokenEach bool) {
	f := newFixture(b, aauth.Draft11, nil)
	passed, sent := 0, 0
	handler := f.rs.Require(resource.AccessServer(f.AS.Issuer), resource.Scope("a"))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { passed++ }))
	requests, w := benchRequests(f, tokenEach), httptest.NewRecorder()
	serve := func() {
		handler.ServeHTTP(w, requests[sent%len(requests)])
		sent++
	}
	serve() // fetches the JWKS
	b.ReportAllocs()
	for b.Loop() {
		serve()
	}
	b.ReportMetric(ratio(serve, bareVerify(b, f)), "×ed25519")
	if passed != sent {
		b.Fatalf("%d of %d requests passed: %s", passed, sent, w.Body)
	}
}

// ratio times work and baseline in turns, so that both see the machine at the same speed.
func ratio(work, baseline func()) float64 {
	var took [2]time.Duration
	for range 100 {
		for i, f := range []func(){work, baseline} {
			began := time.Now()
			for range 50 {
				f()
			}
			took[i] += time.Since(began)
		}
	}
	return took[0].Seconds() / took[1].Seconds()
}

// BenchmarkEd25519Verify is the floor.
func BenchmarkEd25519Verify(b *testing.B) {
	verify := bareVerify(b, newFixture(b, aauth.Draft11, nil))
	b.ReportAllocs()
	for b.Loop() {
		verify()
	}
}

// BenchmarkVerifyWarm is the middleware with an auth token that it has seen.
func BenchmarkVerifyWarm(b *testing.B) { benchVerify(b, false) }

// BenchmarkVerifyCold is the middleware with a new token and a cached JWKS. It
// cycles through more tokens than the verifier remembers, so every one misses.
func BenchmarkVerifyCold(b *testing.B) { benchVerify(b, true) }

// BenchmarkGrantedOperation is BenchmarkVerifyWarm with a token for a full working set.
func BenchmarkGrantedOperation(b *testing.B) {
	var tools []r3.Definition
	for i := range 100 {
		tools = append(tools, r3.Definition{Operation: aauth.MCPTool(fmt.Sprint("tool_", i))})
	}
	f := newOperationFixture(b, withTools(func() []r3.Definition { return tools }))
	rule := resource.Operation(tools[99].Operation)
	f.route("/", rule)
	signer, requests := f.agent.Signer(f.classToken("/")), make([]*http.Request, 5000)
	for i := range requests {
		requests[i] = f.request(signer, http.MethodGet, fmt.Sprint("/data/", i), "")
	}
	passed, sent, w := 0, 0, httptest.NewRecorder()
	handler := f.rs.Require(rule)(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { passed++ }))
	b.ReportAllocs()
	for ; b.Loop(); sent++ {
		handler.ServeHTTP(w, requests[sent%len(requests)])
	}
	if passed != sent {
		b.Fatalf("%d of %d requests passed: %s", passed, sent, w.Body)
	}
}
