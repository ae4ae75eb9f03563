package jose

import (
	"crypto/rsa"
	"errors"
	"fmt"
	"math/big"

	"github.com/lestrrat-go/jwx/v2/jwa"
	"github.com/lestrrat-go/jwx/v2/jws"
)

// The lower bound is that of RFC 7518, section 3.3. The upper one bounds the
// cost of a verification.
const minRSABits, maxRSABits = 2048, 8192

// ParseRSA decodes the n and e members of an RSA JWK. RSA serves OAuth access
// tokens only: [Verify] does not take such a key.
func ParseRSA(n, e string) (*rsa.PublicKey, error) {
	modulus, errN := Base64.DecodeString(n)
	exponent, errE := Base64.DecodeString(e)
	if errN != nil || errE != nil {
		return nil, errors.New("its n or e is not base64url")
	}
	N, E := new(big.Int).SetBytes(modulus), new(big.Int).SetBytes(exponent)
	if bits := N.BitLen(); bits < minRSABits || bits > maxRSABits {
		return nil, fmt.Errorf("it has %d bits, not %d to %d", bits, minRSABits, maxRSABits)
	}
	if E.BitLen() < 2 || E.BitLen() > 31 || E.Bit(0) == 0 {
		return nil, errors.New("its exponent is out of range")
	}
	return &rsa.PublicKey{N: N, E: int(E.Int64())}, nil
}

// VerifyRS256 checks an RSASSA-PKCS1-v1_5 signature with SHA-256.
func VerifyRS256(key *rsa.PublicKey, message, signature []byte) error {
	verifier, err := jws.NewVerifier(jwa.RS256)
	if err != nil {
		return err
	}
	if verifier.Verify(message, signature, key) != nil {
		return ErrSignature
	}
	return nil
}
