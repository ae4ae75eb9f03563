package jose

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"errors"

	"github.com/lestrrat-go/jwx/v2/jwk"
)

// ParsePrivateKey reads one private key from a JWK or a PEM block. Its errors
// never quote the input.
func ParsePrivateKey(data []byte, isPEM bool) (crypto.Signer, error) {
	key, err := jwk.ParseKey(data, jwk.WithPEM(isPEM))
	var raw any
	if err != nil || key.Raw(&raw) != nil {
		return nil, errors.New("it is damaged, or is not a single unencrypted key")
	}
	var signer crypto.Signer
	switch raw := raw.(type) {
	case ed25519.PrivateKey:
		signer = raw
	case *ecdsa.PrivateKey:
		signer = raw
	case ed25519.PublicKey, *ecdsa.PublicKey:
		return nil, errors.New("it is a public key; give the private key")
	default:
		return nil, errors.New("it is not an Ed25519 or P-256 key")
	}
	probe := []byte("probe")
	signature, err := Sign(signer, probe)
	if err != nil {
		return nil, errors.New("it is not an Ed25519 or P-256 key")
	}
	if Verify(signer.Public(), probe, signature) != nil {
		return nil, errors.New("its private and public parts do not belong together")
	}
	return signer, nil
}
