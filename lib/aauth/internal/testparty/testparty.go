// Package testparty gives the library's own tests issuers that publish real
// metadata and keys on loopback and mint real tokens, on a fake clock. They
// have no protocol endpoints: a test mounts those that it needs.
package testparty

import (
	"crypto"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/internal/jose"
	"aauth.example/stack/lib/aauth/token"
)

// Drafts are the drafts that a test should run in.
var Drafts = []aauth.Draft{aauth.Draft01, aauth.Draft11}

// Must returns v, and panics on an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// WantCode fails the test unless err has the code, or is nil for an empty code.
func WantCode(t testing.TB, err error, want aauth.Code) {
	t.Helper()
	if want == "" && err != nil || want != "" && !errors.Is(err, want) {
		t.Fatalf("got error %v, want %q", err, want)
	}
}

// A World is one party of each kind, with a clock and a discovery client.
type World struct {
	Discovery            *discovery.Client
	AP, PS, AS, Resource *Party

	t   testing.TB
	now atomic.Int64
}

// New starts a World, which ends with the test.
func New(t testing.TB) *World {
	w := &World{t: t}
	w.now.Store(time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC).UnixNano())
	w.Discovery = Must(discovery.New(discovery.Config{Development: true, Now: w.Now, Timeout: time.Minute}))
	w.AP, w.PS = w.Party(aauth.AgentProvider), w.Party(aauth.PersonServer)
	w.AS, w.Resource = w.Party(aauth.AccessServer), w.Party(aauth.Resource)
	return w
}

// Now reads the fake clock.
func (w *World) Now() time.Time { return time.Unix(0, w.now.Load()) }

// Advance moves the fake clock.
func (w *World) Advance(d time.Duration) { w.now.Add(int64(d)) }

// Verifier returns a token verifier on the World's clock. Unless cfg says
// otherwise it trusts every issuer.
func (w *World) Verifier(cfg token.Config) *token.Verifier {
	if cfg.Trust == nil {
		cfg.Trust = func(aauth.Party, aauth.ServerID) bool { return true }
	}
	if cfg.Discovery == nil {
		cfg.Discovery = w.Discovery
	}
	cfg.Now = w.Now
	return Must(token.NewVerifier(cfg))
}

// A Party is one server.
type Party struct {
	token.Minter
	As aauth.Party
	// Key is the signing key. Change it with Rotate.
	Key crypto.Signer
	// Metadata is published as it stands; change it before its first fetch.
	Metadata aauth.Metadata
	// Mux serves all but the well-known documents.
	Mux    *http.ServeMux
	Server *httptest.Server
	// Fetches counts requests for the well-known documents.
	Fetches atomic.Int64

	mu sync.Mutex
}

// Party starts one more server.
func (w *World) Party(as aauth.Party) *Party {
	p := &Party{As: as, Mux: http.NewServeMux()}
	p.Server = httptest.NewServer(p.Mux)
	w.t.Cleanup(p.Server.Close)
	p.Minter = token.Minter{Issuer: aauth.MustServerID(p.Server.URL), Now: w.Now}
	p.Rotate(aauth.GenerateKey())
	p.Mux.HandleFunc("/.well-known/", func(rw http.ResponseWriter, r *http.Request) {
		p.Fetches.Add(1)
		p.mu.Lock()
		defer p.mu.Unlock()
		discovery.Publisher{Issuer: p.Issuer, Keys: p.Keys, Documents: map[aauth.Party]aauth.Metadata{as: p.Metadata}}.ServeHTTP(rw, r)
	})
	return p
}

// Rotate replaces the party's key, and withdraws the old one.
func (p *Party) Rotate(key crypto.Signer) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.Key, p.Keys = key, aauth.StaticKeys(key)
}

// Signer returns the signer with which the party calls others.
func (p *Party) Signer(t testing.TB, d aauth.Draft) httpsig.Signer {
	s := Must(httpsig.ServerSigner(t.Context(), p.Issuer, p.As, p.Keys, d))
	s.Now = p.Now
	return s
}

// An Edit changes a token's header or payload.
type Edit func(header, payload aauth.Claims)

// Set is an Edit that gives a claim a JSON value, or removes it for "".
func Set(name, value string) Edit {
	return func(_, payload aauth.Claims) { set(payload, name, value) }
}

// SetHeader is [Set] for the header.
func SetHeader(name, value string) Edit {
	return func(header, _ aauth.Claims) { set(header, name, value) }
}

func set(c aauth.Claims, name, value string) {
	if c[name] = json.RawMessage(value); value == "" {
		delete(c, name)
	}
}

// Resign returns raw after the edits, signed with key: a token that a Minter
// would refuse to make.
func Resign(key crypto.Signer, raw string, edits ...Edit) string {
	u := Must(token.Decode(raw))
	var header aauth.Claims
	_ = json.Unmarshal(u.Header, &header) // Decode has read it
	for _, edit := range edits {
		edit(header, u.Claims)
	}
	return Must(jose.SignCompact(key, header, u.Claims))
}
