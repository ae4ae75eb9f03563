package api

import (
	"crypto"
	"encoding/base64"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

func TestADelegationIsUsedOnce(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, f fixture) {
		key, own := f.enrolNewKey(t)
		wantUsed := func(t *testing.T, r response) {
			t.Helper()
			r.wantRefusal(t, 401, aauth.ErrInvalidJWT)
			expect.Equal(t, "says that it has been used", strings.Contains(r.Body.String(), "has been used"), true)
		}

		for name, edit := range map[string]func(string) string{
			"with a jti":    func(jwt string) string { return jwt },
			"without a jti": func(jwt string) string { return withoutJTI(key, jwt) },
		} {
			t.Run(name, func(t *testing.T) {
				delegate := f.byDelegate(key, time.Now(), time.Hour)
				delegate.JWT = edit(delegate.JWT)
				got := f.call(delegate, "POST /refresh", namingPersonServer).token(t)
				expect.Equal(t, "agent", got.Subject, own.Subject)
				expect.Equal(t, "key", got.thumbprint(), publicKey(delegate.Key).Thumbprint())
				wantUsed(t, f.call(delegate, "POST /refresh", namingPersonServer))
			})
		}

		// The first release's agent sends a delegation again after a lost answer,
		// and gives up if that is refused.
		t.Run("a repeat that offers to wait gets the same token", func(t *testing.T) {
			refresh := func(s httpsig.Signer, body string) response {
				r := request(s, "POST /refresh", body)
				r.Header.Set("Prefer", "wait=45")
				return f.serve(r)
			}
			delegate := f.byDelegate(key, time.Now(), 7*time.Minute)
			first, again := refresh(delegate, namingPersonServer).token(t), refresh(delegate, namingPersonServer).token(t)
			expect.Equal(t, "jti", again.ID, first.ID)
			expect.Equal(t, "exp", again.Expires, first.Expires)
			expect.Equal(t, "key", again.thumbprint(), first.thumbprint())
			expect.Equal(t, "sub", again.Subject, first.Subject)
			expect.Equal(t, "ps", again.PersonServer, first.PersonServer)

			wantUsed(t, refresh(delegate, "{}"))
			f.call(f.byKey(key), "DELETE /enrol", "")
			refresh(delegate, namingPersonServer).wantRefusal(t, 403, aauth.ErrRevoked)
		})
	})
}

func withoutJTI(key crypto.Signer, jwt string) string {
	u := expect.Must(token.Decode(jwt))
	delete(u.Claims, "jti")
	encode := base64.RawURLEncoding.EncodeToString
	signed := encode(u.Header) + "." + encode(expect.Must(json.Marshal(u.Claims)))
	return signed + "." + encode(expect.Must(key.Sign(nil, []byte(signed), crypto.Hash(0))))
}
