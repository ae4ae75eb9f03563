package aauth

import (
	"bytes"
	"context"
	"crypto"
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"aauth.example/stack/lib/aauth/internal/jose"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

// A KeySource holds a server's signing keys. It is called on the request
// path, from many goroutines.
type KeySource interface {
	// SigningKey returns the Ed25519 or P-256 key to sign with now.
	SigningKey(ctx context.Context) (crypto.Signer, error)
	// PublicKeys returns the keys to publish: the signing key, any that will
	// sign soon, and any whose tokens have not expired.
	PublicKeys(ctx context.Context) ([]PublicKey, error)
}

// StaticKeys returns a KeySource that always signs with key, and publishes it
// along with any others. To choose a kid, see [SignerWithKeyID].
func StaticKeys(key crypto.Signer, alsoPublish ...PublicKey) KeySource {
	return fixedKeySource{key, alsoPublish}
}

type fixedKeySource struct {
	key    crypto.Signer
	others []PublicKey
}

func (s fixedKeySource) SigningKey(context.Context) (crypto.Signer, error) {
	if s.key == nil {
		return nil, errors.New("StaticKeys was given no key")
	}
	return s.key, nil
}

func (s fixedKeySource) PublicKeys(ctx context.Context) ([]PublicKey, error) {
	key, err := s.SigningKey(ctx)
	if err != nil {
		return nil, err
	}
	public, err := PublicKeyOf(key)
	if err != nil {
		return nil, err
	}
	keys := append([]PublicKey{public}, s.others...)
	if err := checkKeyIDs(keys); err != nil {
		return nil, err
	}
	return keys, nil
}

// GenerateKey returns a new Ed25519 key.
func GenerateKey() crypto.Signer {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		panic(err) // crypto/rand does not fail
	}
	return key
}

// ParsePrivateKey reads an Ed25519 or P-256 private key saved as a JWK or as
// PEM. A byte-order mark, CRLF line ends and surrounding space are ignored.
func ParsePrivateKey(data []byte) (crypto.Signer, error) {
	data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")))
	key, err := decodePrivateKey(data)
	if err != nil {
		return nil, fmt.Errorf("cannot read the private key: %w", err)
	}
	return key, nil
}

func decodePrivateKey(data []byte) (crypto.Signer, error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("it is empty")
	case bytes.IndexByte(data, 0) >= 0:
		return nil, errors.New("it is binary or UTF-16; save it as a JWK or PEM in UTF-8")
	case data[0] == '{':
		if _, err := safejson.Members(data); err != nil {
			return nil, err
		}
		return jose.ParsePrivateKey(data, false)
	}
	// OpenSSL writes an EC PARAMETERS block before the key.
	for block, rest := pem.Decode(data); block != nil; block, rest = pem.Decode(rest) {
		if strings.HasSuffix(block.Type, " KEY") {
			return jose.ParsePrivateKey(pem.EncodeToMemory(block), true)
		}
	}
	return nil, errors.New("it is neither a JWK nor a PEM key")
}
