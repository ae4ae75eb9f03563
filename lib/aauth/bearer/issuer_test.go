package bearer_test

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth/bearer"
	"aauth.example/stack/lib/aauth/discovery"
)

const audience = "https://api.example"

// object is JSON that tests bend out of shape. A nil member is left out.
type object = map[string]any

func newKey(bits int) func() *rsa.PrivateKey {
	return sync.OnceValue(func() *rsa.PrivateKey {
		key, err := rsa.GenerateKey(rand.Reader, bits)
		if err != nil {
			panic(err)
		}
		return key
	})
}

var firstKey, secondKey, weakKey = newKey(2048), newKey(2048), newKey(1024)

var b64 = base64.RawURLEncoding.EncodeToString

func jwk(kid string, key *rsa.PrivateKey, changes object) object {
	return with(object{"kty": "RSA", "kid": kid, "n": b64(key.N.Bytes()), "e": "AQAB"}, changes)
}

func with(base, changes object) object {
	maps.Copy(base, changes)
	maps.DeleteFunc(base, func(_ string, v any) bool { return v == nil })
	return base
}

// issuer is an authorization server with a clock that tests move.
type issuer struct {
	url string

	mu       sync.Mutex
	now      time.Time
	handlers map[string]http.HandlerFunc
	down     bool
	fetches  int // of the JWKS
}

func newIssuer(t testing.TB) *issuer {
	i := &issuer{now: time.Unix(1_800_000_000, 0), handlers: map[string]http.HandlerFunc{}}
	server := httptest.NewServer(i)
	t.Cleanup(server.Close)
	i.url = server.URL + "/auth"
	i.publish("/auth/.well-known/openid-configuration", i.metadata())
	i.publishKeys(jwk("first", firstKey(), nil))
	return i
}

func (i *issuer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	i.mu.Lock()
	defer i.mu.Unlock()
	if r.URL.Path == "/auth/jwks" {
		i.fetches++
	}
	switch handler := i.handlers[r.URL.Path]; {
	case i.down:
		w.WriteHeader(http.StatusBadGateway)
	case handler == nil:
		http.NotFound(w, r)
	default:
		handler(w, r)
	}
}

func (i *issuer) locked(f func()) {
	i.mu.Lock()
	defer i.mu.Unlock()
	f()
}

func (i *issuer) metadata() object { return object{"issuer": i.url, "jwks_uri": i.url + "/jwks"} }

func (i *issuer) handle(path string, h http.HandlerFunc) { i.locked(func() { i.handlers[path] = h }) }

func (i *issuer) publish(path string, document any) {
	i.handle(path, func(w http.ResponseWriter, _ *http.Request) { _ = json.NewEncoder(w).Encode(document) })
}

func (i *issuer) publishKeys(keys ...any) { i.publish("/auth/jwks", object{"keys": keys}) }

func (i *issuer) advance(d time.Duration) { i.locked(func() { i.now = i.now.Add(d) }) }

func (i *issuer) clock() (now time.Time) {
	i.locked(func() { now = i.now })
	return now
}

func (i *issuer) keyFetches() (n int) {
	i.locked(func() { n = i.fetches })
	return n
}

// token mints a good access token, with changes to its header and payload.
func (i *issuer) token(header, payload object) string { return i.tokenBy(firstKey(), header, payload) }

func (i *issuer) tokenBy(key *rsa.PrivateKey, header, payload object) string {
	now := i.clock().Unix()
	h, _ := json.Marshal(with(object{"alg": "RS256", "kid": "first", "typ": "JWT"}, header))
	p, _ := json.Marshal(with(object{
		"iss": i.url, "sub": "user-1", "sid": "session-1", "client_id": "app", "org_id": "acme",
		"aud": audience, "iat": now, "exp": now + 300,
	}, payload))
	signed := b64(h) + "." + b64(p)
	digest := sha256.Sum256([]byte(signed))
	signature, err := rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest[:])
	if err != nil {
		panic(err)
	}
	return signed + "." + b64(signature)
}

func development(t testing.TB) *discovery.Client {
	t.Helper()
	client, err := discovery.New(discovery.Config{Development: true})
	if err != nil {
		t.Fatal(err)
	}
	return client
}

// validator completes cfg for this issuer.
func (i *issuer) validator(t testing.TB, cfg bearer.Config) *bearer.Validator {
	t.Helper()
	cfg.Issuer, cfg.Audience, cfg.Now = i.url, audience, i.clock
	cfg.Discovery, cfg.Logger = development(t), slog.New(slog.DiscardHandler)
	v, err := bearer.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	return v
}
