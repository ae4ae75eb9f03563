package gateway

import (
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func TestFileChangesUnderLoad(t *testing.T) {
	w := start(t)
	base := w.proxy(t, aauth.Draft11)
	version := func() string {
		return expect.Value(echo(t.Context(), http.MethodGet, base+"/four/x", ""))(t).Header.Get("X-Version")
	}
	expect.Equal(t, "the version", version(), "first")
	stream := openStream(t, expect.Value(http.NewRequestWithContext(t.Context(), http.MethodGet, base+"/four/stream", nil))(t))
	w.demo.Visits()

	var (
		callers sync.WaitGroup
		stop    atomic.Bool
		calls   atomic.Int64
	)
	defer callers.Wait()
	defer stop.Store(true)
	for range 4 {
		callers.Go(func() {
			for ; !stop.Load(); calls.Add(1) {
				if _, err := echo(t.Context(), http.MethodPost, base+"/four/x", "{}"); err != nil {
					t.Errorf("a call failed: %v", err)
					return
				}
			}
		})
	}

	w.WriteGatewayFile(t, w.file("second"))
	expect.Eventually(t, "the change is in force", func() bool { return version() == "second" })

	w.WriteGatewayFile(t, w.file("bad")+"      - {match: /more, scoops: [read]}\n")
	expect.Eventually(t, "the fault is logged", func() bool {
		return strings.Contains(string(expect.Value(os.ReadFile(w.Process(stack.Gateway).Log))(t)), "scoops")
	})
	expect.Equal(t, "the version after a bad file", version(), "second")

	w.WriteGatewayFile(t, w.file("third"))
	expect.Eventually(t, "the mended file is in force", func() bool { return version() == "third" })
	expect.Equal(t, "the open stream ended", len(stream), 0)
	expect.Equal(t, "questions for the person", len(w.demo.Visits()), 0)
	t.Logf("%d calls meanwhile", calls.Load())
}

func TestKeyRotation(t *testing.T) {
	w := start(t)
	// signedBy verifies a call's assertion as an upstream would, and names its key.
	signedBy := func(base string) string {
		got := expect.Value(echo(t.Context(), http.MethodGet, base+"/four/x", ""))(t)
		assertion := expect.Value(jose.ParseSignedCompact(got.Header.Get("X-AAuth-Assertion"), []jose.SignatureAlgorithm{jose.ES256}))(t)
		keys := expect.Value(stacktest.Call[jose.JSONWebKeySet](t.Context(), http.DefaultTransport, http.MethodGet, w.gateway.URL("/.aauth/assertion/jwks.json"), ""))(t)
		expect.Text(t, string(expect.Value(assertion.Verify(keys))(t)), got.Header.Get("X-AAuth-User"), w.upstream)
		return assertion.Signatures[0].Header.KeyID
	}
	base := w.proxy(t, aauth.Draft11)
	first := signedBy(base)

	w.Command(t, stack.Gateway, "keys", "rotate")
	expect.Eventually(t, "the next key is published", func() bool {
		return strings.Count(expect.Value(send(t.Context(), http.MethodGet, w.gateway.URL("/.aauth/assertion/jwks.json")))(t).body, `"kid"`) == 2
	})
	expect.Equal(t, "the key while the next is only published", signedBy(base), first)

	// Ten minutes pass: the next key signs, and the other servers' copies of the JWKS are old.
	w.Stop()
	pgtest.Exec(t, pgtest.Connect(t, w.Process(stack.Gateway).DatabaseURL), `UPDATE signing_keys SET created_at = created_at - '11m'::interval, signs_from = signs_from - '11m'::interval`)
	w.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Gateway)
	w.demo.Visits()
	next := signedBy(base)
	expect.Equal(t, "the key changed", next != first, true)
	expect.Equal(t, "questions about a token from before", len(w.demo.Visits()), 0)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) { expect.Equal(t, "a new agent's key", signedBy(w.proxy(t, d)), next) })
	expect.Text(t, expect.Value(send(t.Context(), http.MethodGet, w.gateway.URL("/.aauth/assertion/jwks.json")))(t).body, first, next)
}
