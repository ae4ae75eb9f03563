package aauth_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
)

// The key and the thumbprint of RFC 8037, appendix A.
const (
	rfcX          = "11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"
	rfcD          = "nWGxne_9WmC6hEr0kuwsxERJxWl7MmkZcDusAxyuf2A"
	rfcThumbprint = "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k"
)

func TestThumbprint(t *testing.T) {
	if got := Must(aauth.JWK{KeyType: "OKP", Curve: "Ed25519", X: rfcX}.PublicKey()).Thumbprint(); got != rfcThumbprint {
		t.Errorf("got %s", got)
	}
}

func TestJWKRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		jwk  aauth.JWK
		want aauth.Code
	}{
		"symmetric":        {aauth.JWK{KeyType: "oct", Algorithm: "HS256"}, aauth.ErrUnsupportedAlgorithm},
		"none":             {aauth.JWK{KeyType: "OKP", Curve: "Ed25519", X: rfcX, Algorithm: "none"}, aauth.ErrUnsupportedAlgorithm},
		"RSA":              {aauth.JWK{KeyType: "RSA"}, aauth.ErrUnsupportedAlgorithm},
		"P-384":            {aauth.JWK{KeyType: "EC", Curve: "P-384"}, aauth.ErrUnsupportedAlgorithm},
		"no kty":           {aauth.JWK{Curve: "Ed25519", X: rfcX}, aauth.ErrInvalidKey},
		"no crv":           {aauth.JWK{KeyType: "OKP", X: rfcX}, aauth.ErrInvalidKey},
		"alg disagrees":    {aauth.JWK{KeyType: "OKP", Curve: "Ed25519", X: rfcX, Algorithm: "ES256"}, aauth.ErrInvalidKey},
		"for encryption":   {aauth.JWK{KeyType: "OKP", Curve: "Ed25519", X: rfcX, Use: "enc"}, aauth.ErrInvalidKey},
		"short x":          {aauth.JWK{KeyType: "OKP", Curve: "Ed25519", X: "AAAA"}, aauth.ErrInvalidKey},
		"no y":             {aauth.JWK{KeyType: "EC", Curve: "P-256", X: rfcX}, aauth.ErrInvalidKey},
		"not on the curve": {aauth.JWK{KeyType: "EC", Curve: "P-256", X: rfcX, Y: rfcX}, aauth.ErrInvalidKey},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := c.jwk.PublicKey()
			WantCode(t, err, c.want)
		})
	}
}

func TestJWKSListsAnEd25519KeyOncePerDraft(t *testing.T) {
	keys := []aauth.PublicKey{
		Must(aauth.NewPublicKey(aauth.GenerateKey().Public())),
		Must(aauth.NewPublicKey(Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)).Public())),
	}
	for _, c := range []struct {
		drafts aauth.Drafts
		want   string
	}{{nil, "[Ed25519 ES256 EdDSA]"}, {aauth.Drafts{aauth.Draft11}, "[Ed25519 ES256]"}, {aauth.Drafts{aauth.Draft01}, "[EdDSA ES256]"}} {
		var algs []string
		for _, jwk := range aauth.NewJWKS(keys, c.drafts).Keys {
			if key := Must(jwk.PublicKey()); !key.Equal(keys[0]) && !key.Equal(keys[1]) {
				t.Errorf("%s is another key", jwk.KeyID)
			}
			algs = append(algs, jwk.Algorithm)
		}
		if fmt.Sprint(algs) != c.want {
			t.Errorf("drafts %v: got %v, want %s", c.drafts, algs, c.want)
		}
	}
}

func TestParsePrivateKeyAsPeopleSaveIt(t *testing.T) {
	edwards := ed25519.NewKeyFromSeed(Must(base64.RawURLEncoding.DecodeString(rfcD)))
	nist := Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	asPEM := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	jwk := "{\n\"kty\":\"OKP\",\"crv\":\"Ed25519\",\"alg\":\"Ed25519\",\n\"x\":\"" + rfcX + "\",\"d\":\"" + rfcD + "\"}"
	for file, want := range map[string]crypto.Signer{
		jwk: edwards,
		asPEM("PRIVATE KEY", Must(x509.MarshalPKCS8PrivateKey(edwards))):                                     edwards,
		asPEM("PRIVATE KEY", Must(x509.MarshalPKCS8PrivateKey(nist))):                                        nist,
		asPEM("EC PARAMETERS", []byte{6, 0}) + asPEM("EC PRIVATE KEY", Must(x509.MarshalECPrivateKey(nist))): nist,
	} {
		for _, saved := range []string{file, "\ufeff" + file, strings.ReplaceAll(file, "\n", "\r\n") + "\r\n", "\n " + file + "\n\n"} {
			key, err := aauth.ParsePrivateKey([]byte(saved))
			if err != nil || !Must(aauth.NewPublicKey(key.Public())).Equal(Must(aauth.NewPublicKey(want.Public()))) {
				t.Errorf("%.30q: %v", saved, err)
			}
		}
	}
	for file, fault := range map[string]string{
		"":                                  "empty",
		"\xff\xfe{\x00":                     "UTF-16",
		"hunter2":                           "neither",
		jwk[:len(jwk)-10]:                   "not valid JSON at byte",
		strings.Replace(jwk, rfcD, rfcX, 1): "damaged",
		asPEM("PUBLIC KEY", Must(x509.MarshalPKIXPublicKey(edwards.Public()))):                                         "public key",
		asPEM("EC PRIVATE KEY", Must(x509.MarshalECPrivateKey(Must(ecdsa.GenerateKey(elliptic.P384(), rand.Reader))))): "P-256",
	} {
		if _, err := aauth.ParsePrivateKey([]byte(file)); err == nil || !strings.Contains(err.Error(), fault) || strings.Contains(err.Error(), rfcD[:8]) {
			t.Errorf("%.30q: got %v, want a message with %q", file, err, fault)
		}
	}
}
