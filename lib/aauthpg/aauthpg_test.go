package aauthpg_test

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/prometheus/client_golang/prometheus"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	accesstest "aauth.example/stack/lib/aauth/access/storetest"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
	resourcetest "aauth.example/stack/lib/aauth/resource/storetest"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/lib/aauthpg"
)

var (
	secret = strings.Repeat("s", 32)
	issuer = aauth.MustServerID("https://as.example")
)

func connect(t *testing.T, url string, changes ...func(*pgxpool.Config)) *pgxpool.Pool {
	t.Helper()
	cfg, err := pgxpool.ParseConfig(url)
	expect.NoError(t, err)
	for _, change := range changes {
		change(cfg)
	}
	pool, err := pgxpool.NewWithConfig(t.Context(), cfg)
	expect.NoError(t, err)
	t.Cleanup(pool.Close)
	return pool
}

// open ends its context at once, so every test shows that the stores outlive it.
func open(t *testing.T, pool *pgxpool.Pool, cfg aauthpg.Config) *aauthpg.Stores {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if cfg.Logger = pgtest.Log(t); cfg.Secret == "" {
		cfg.Secret = secret
	}
	stores, err := aauthpg.Open(ctx, pool, cfg)
	expect.NoError(t, err)
	t.Cleanup(stores.Close)
	return stores
}

func refused(t *testing.T, pool *pgxpool.Pool, cfg aauthpg.Config, want string) {
	t.Helper()
	stores, err := aauthpg.Open(t.Context(), pool, cfg)
	if err == nil {
		stores.Close()
	}
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func kid(t *testing.T, s *aauthpg.Stores) string {
	keys, err := s.Resource(resource.Config{}).Keys.PublicKeys(t.Context())
	expect.NoError(t, err)
	return keys[0].Thumbprint()
}

func newRef() token.Ref {
	return token.Ref{Issuer: issuer, ID: rand.Text(), Expires: time.Now().Add(time.Hour)}
}

func revoked(t *testing.T, s *aauthpg.Stores, ref token.Ref) bool {
	yes, err := s.Resource(resource.Config{}).Revocations.Revoked(t.Context(), ref.Issuer, ref.ID)
	expect.NoError(t, err)
	return yes
}

// shared checks that a revocation at one replica reaches another.
func shared(t *testing.T, a, b *aauthpg.Stores) token.Ref {
	t.Helper()
	ref := newRef()
	expect.NoError(t, a.Resource(resource.Config{}).Revocations.Revoke(t.Context(), ref))
	pgtest.Eventually(t, "the revocation at the other replica", func() bool { return revoked(t, b, ref) })
	return ref
}

// local keeps deliveries to the contract's made-up parties off the network.
func local(t *testing.T) *discovery.Client {
	client, err := discovery.New(discovery.Config{
		Development: true, Proxy: &discovery.Proxy{},
		LookupIP: func(_ context.Context, host string) ([]netip.Addr, error) {
			if host != "localhost" {
				return nil, errors.New("no such host")
			}
			return []netip.Addr{netip.MustParseAddr("127.0.0.1")}, nil
		},
	})
	expect.NoError(t, err)
	return client
}

func TestStoreContracts(t *testing.T) {
	stores := open(t, connect(t, pgtest.URL(t)), aauthpg.Config{})
	t.Run("resource", func(t *testing.T) { resourcetest.Run(t, stores.Resource(resource.Config{}).Store) })
	t.Run("access", func(t *testing.T) {
		cfg, err := stores.Access(t.Context(), access.Config{Issuer: issuer, Discovery: local(t)})
		expect.NoError(t, err)
		accesstest.Run(t, cfg.Store)
	})
	if _, err := stores.Access(t.Context(), access.Config{Issuer: issuer}); err == nil {
		t.Error("a second Access Server was given the same stores")
	}
}

func TestRevocationIsDeliveredAfterARestart(t *testing.T) {
	var up, heard atomic.Bool
	api := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch self := "http://" + r.Host; {
		case !up.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		case r.Method == http.MethodGet:
			aauth.WriteJSON(w, http.StatusOK, aauth.Metadata{Issuer: self, RevocationEndpoint: self + "/revoke"})
		default:
			heard.Store(r.Header.Get("Signature") != "")
		}
	}))
	defer api.Close()
	pool := connect(t, pgtest.URL(t))
	start := func() (*aauthpg.Stores, access.Store) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		stores := open(t, pool, aauthpg.Config{})
		cfg, err := stores.Access(ctx, access.Config{Issuer: issuer, Discovery: local(t)})
		expect.NoError(t, err)
		return stores, cfg.Store
	}
	stores, store := start()
	parent := newRef()
	expect.NoError(t, store.Commit(t.Context(), access.Change{
		Record:  access.Record{ID: "request", Version: 1, State: access.Closed},
		Token:   &access.Issued{Ref: newRef(), Resource: aauth.MustServerID(strings.Replace(api.URL, "127.0.0.1", "localhost", 1)), RestsOn: []token.Ref{parent}},
		Request: &access.Request{Exchange: &token.Exchange{PersonServer: issuer}},
	}))
	expect.NoError(t, store.Revoke(t.Context(), parent))
	stores.Close()
	up.Store(true)
	start()
	pgtest.Eventually(t, "the delivery", heard.Load)
}

func TestWithdrawKey(t *testing.T) {
	pool := connect(t, pgtest.URL(t))
	a, b := open(t, pool, aauthpg.Config{}), open(t, pool, aauthpg.Config{})
	old := kid(t, a)
	expect.NoError(t, a.WithdrawKey(t.Context(), old))
	pgtest.Eventually(t, "the new key", func() bool { return kid(t, b) != old && kid(t, b) == kid(t, a) })
	if err := b.WithdrawKey(t.Context(), old); err == nil || !strings.Contains(err.Error(), "JWKS") {
		t.Errorf("withdrawing it again: %v", err)
	}
}

func TestChangeTheSecret(t *testing.T) {
	pool, next := connect(t, pgtest.URL(t)), strings.Repeat("n", 32)
	key := kid(t, open(t, pool, aauthpg.Config{}))
	open(t, pool, aauthpg.Config{Schema: "other", Secret: strings.Repeat("o", 32)})
	refused(t, pool, aauthpg.Config{Secret: next}, "Secret: the schema was set up under another secret")
	expect.NoError(t, open(t, pool, aauthpg.Config{Secret: next, PreviousSecrets: []string{secret}}).Reseal(t.Context()))
	if kid(t, open(t, pool, aauthpg.Config{Secret: next})) != key {
		t.Error("the key changed with the secret")
	}
	refused(t, pool, aauthpg.Config{Secret: secret}, "another secret")
}

func TestBadConfig(t *testing.T) {
	pool := connect(t, pgtest.URL(t))
	pgtest.Exec(t, pool, `CREATE SCHEMA app; CREATE TABLE app.notes ()`)
	for want, cfg := range map[string]aauthpg.Config{
		"Secret: it needs at least 32":       {Secret: secret[1:]},
		"Secret: the demo's":                 {Secret: "aauth-demo-secret-not-for-production"},
		"PreviousSecrets: one of them":       {Secret: secret, PreviousSecrets: []string{""}},
		"KeyRotation":                        {Secret: secret, KeyRotation: time.Minute},
		`Schema "a.b": give`:                 {Secret: secret, Schema: "a.b"},
		`Schema "public": it is one of`:      {Secret: secret, Schema: "public"},
		`Schema "app": it holds other table`: {Secret: secret, Schema: "app"},
	} {
		refused(t, pool, cfg, want)
	}
	refused(t, nil, aauthpg.Config{Secret: secret}, "pool")
}

func TestMetricNamesStayFree(t *testing.T) {
	for _, name := range []string{"aauth_db_waiters", "aauth_db_round_trips_total", "aauth_audit_events_total"} {
		gauge := prometheus.NewGauge(prometheus.GaugeOpts{Name: name, Help: "The program's own."})
		expect.NoError(t, prometheus.Register(gauge))
		prometheus.Unregister(gauge)
	}
}
