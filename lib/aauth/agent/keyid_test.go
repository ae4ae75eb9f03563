package agent_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

func TestChosenKeyID(t *testing.T) {
	for _, c := range []struct {
		key        crypto.Signer
		in         aauth.Draft
		in01, in11 string
	}{
		{aauth.GenerateKey(), 0, "key-1.eddsa", "key-1"},
		{aauth.GenerateKey(), aauth.Draft01, "key-1", "key-1.ed25519"},
		{testparty.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), 0, "key-1", "key-1"},
	} {
		for d, kid := range map[aauth.Draft]string{aauth.Draft01: c.in01, aauth.Draft11: c.in11} {
			w := newWorld(t, d)
			w.AP.Rotate(testparty.Must(aauth.SignerWithKeyID(c.key, "key-1", c.in)))
			jwks := aauth.NewJWKS(testparty.Must(w.AP.Keys.PublicKeys(t.Context())), nil)
			want(t, kid+" is published", slices.ContainsFunc(jwks.Keys, func(j aauth.JWK) bool { return j.KeyID == kid }), true)
			header := testparty.Must(token.Decode(w.Agent(d).Token.Raw)).Header
			want(t, kid+" is in the token", strings.Contains(string(header), `"kid":"`+kid+`"`), true)
			want(t, "a server's kid", w.AP.Signer(t, d).Published.KeyID, kid)
			w.get(w.agent(), "/agent")
			w.get(w.agent(func(cfg *agent.Config) { cfg.Scheme = aauth.SchemeJWKSURI }), "/key")
		}
	}
}

func TestBadKeyIDs(t *testing.T) {
	for _, kid := range []string{"", "a b", "clé", strings.Repeat("k", 129)} {
		_, err := aauth.SignerWithKeyID(aauth.GenerateKey(), kid, 0)
		wantText(t, err, "visible ASCII")
	}
	named := func() crypto.Signer { return testparty.Must(aauth.SignerWithKeyID(aauth.GenerateKey(), "key-1", 0)) }
	_, err := aauth.StaticKeys(named(), testparty.Must(aauth.PublicKeyOf(named()))).PublicKeys(t.Context())
	wantText(t, err, "two keys have the kid")
}
