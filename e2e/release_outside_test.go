package e2e

import (
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

// outside is the servers that a release's data names and that are not ours: an
// API, its OAuth provider, an identity provider and a webhook.
type outside struct {
	id aauth.ServerID
	// stalled keeps a browser at the provider.
	stalled       atomic.Bool
	notifications chan string
}

// upstreamAnswer is the API's.
type upstreamAnswer struct{ Authorization string }

func newOutside(t *testing.T, s *stacktest.Stack) *outside {
	o, mux := &outside{id: s.URL(stack.Notes), notifications: make(chan string, 100)}, http.NewServeMux()
	key, encode := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)), base64.RawURLEncoding.EncodeToString
	answer := func(pattern string, body func(*http.Request) string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, body(r))
		})
	}
	answer("/notes", func(r *http.Request) string {
		return fmt.Sprintf(`{"Authorization":%q}`, r.Header.Get("Authorization"))
	})
	answer("POST /hook", func(r *http.Request) string { o.notifications <- r.Header.Get("Click"); return "{}" })
	answer("GET /.well-known/openid-configuration", func(*http.Request) string {
		return fmt.Sprintf(`{"issuer":"%[1]s","authorization_endpoint":"%[1]s/authorize","token_endpoint":"%[1]s/token",
			"jwks_uri":"%[1]s/keys","id_token_signing_alg_values_supported":["EdDSA"]}`, o.id)
	})
	answer("GET /keys", func(*http.Request) string {
		return fmt.Sprintf(`{"keys":[{"kty":"OKP","crv":"Ed25519","x":%q}]}`, encode(key[ed25519.SeedSize:]))
	})
	mux.HandleFunc("GET /authorize", func(w http.ResponseWriter, r *http.Request) {
		if back := (url.Values{"state": {r.FormValue("state")}, "code": {"for-" + r.FormValue("nonce")}}); !o.stalled.Load() {
			http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+back.Encode(), http.StatusFound)
		}
	})
	answer("POST /token", func(r *http.Request) string {
		if code := r.FormValue("code"); code != "" {
			signed := encode([]byte(`{"alg":"EdDSA"}`)) + "." + encode(fmt.Appendf(nil,
				`{"iss":"%s","aud":"recorded","sub":"colleague","preferred_username":"colleague","nonce":%q,"iat":%d,"auth_time":%[3]d,"exp":%d}`,
				o.id, code[len("for-"):], time.Now().Unix(), time.Now().Add(time.Hour).Unix()))
			return fmt.Sprintf(`{"token_type":"Bearer","access_token":"first","expires_in":1,"refresh_token":"kept","id_token":"%s.%s"}`,
				signed, encode(ed25519.Sign(key, []byte(signed))))
		}
		return fmt.Sprintf(`{"token_type":"Bearer","access_token":"refreshed-with-%s","expires_in":1}`, r.FormValue("refresh_token"))
	})
	s.StandIn(t, stack.Notes, mux)
	return o
}
