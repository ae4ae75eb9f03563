// Package jose is the module's only use of a JOSE library, so that changing
// the library changes this package alone.
//
// It uses the library's signers and verifiers directly and picks them by the
// key's type. A token's alg header therefore never chooses an algorithm, and
// nothing is registered globally.
package jose

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"errors"
	"fmt"

	"github.com/lestrrat-go/jwx/v2/jwa"
	"github.com/lestrrat-go/jwx/v2/jws"
)

// ErrSignature means that a signature does not match.
var ErrSignature = errors.New("the signature does not verify")

const signatureSize = 64 // of both Ed25519 and ES256

func algorithm(key crypto.PublicKey) (jwa.SignatureAlgorithm, error) {
	switch key := key.(type) {
	case ed25519.PublicKey:
		return jwa.EdDSA, nil
	case *ecdsa.PublicKey:
		if key.Curve == elliptic.P256() {
			return jwa.ES256, nil
		}
	}
	return "", fmt.Errorf("unsupported key %T: use Ed25519 or P-256", key)
}

// Sign signs message with an Ed25519 or P-256 key, in the encoding that JWS
// and RFC 9421 share.
func Sign(key crypto.Signer, message []byte) ([]byte, error) {
	alg, err := algorithm(key.Public())
	if err != nil {
		return nil, err
	}
	signer, err := jws.NewSigner(alg)
	if err != nil {
		return nil, err
	}
	return signer.Sign(message, key)
}

// Verify checks a signature made by [Sign].
func Verify(key crypto.PublicKey, message, signature []byte) error {
	alg, err := algorithm(key)
	if err != nil {
		return err
	}
	verifier, err := jws.NewVerifier(alg)
	if err != nil {
		return err
	}
	if len(signature) != signatureSize || verifier.Verify(message, signature, key) != nil {
		return ErrSignature
	}
	return nil
}
