// Package secret encrypts stored values under the operator's secret.
//
// Keep what [Box.Seal] returns in a column of the SQL type "sealed". That is
// all it takes for [Box.Reseal] to find the column when the secret is rotated.
//
// To rotate the secret with no downtime: give every replica the new secret as
// a previous one; then make it the current one and the old one previous; run
// "keys reseal"; and drop the old one, which earlier backups still need.
package secret

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"errors"
)

// Demo is the secret of development mode. It is public, and refused elsewhere.
const Demo = "aauth-demo-secret-not-for-production"

// DemoKeycloakClient is the Access Server's client secret in the demo's realm,
// which is as public.
const DemoKeycloakClient = "demo-access-server-secret"

// A sealed value is a header, a key of its own under the operator's secret,
// and the plaintext under that key, both by AES-256-GCM. Re-sealing replaces
// the first two, so it need not know the value's associated data.
const (
	formatVersion = 1
	headerSize    = 1 + 4 // the version, and an id that tells secrets apart
	keySize       = 32
	gcmOverhead   = 12 + 16
	prefixSize    = headerSize + keySize + gcmOverhead
)

// Errors from opening a value.
var (
	ErrUnknownSecret = errors.New("it was sealed under a secret that is neither the current one nor a previous one; add that secret to the previous secrets")
	ErrDamaged       = errors.New("the sealed value was altered, or belongs somewhere else")
)

// A Box seals under the current secret, and opens under it or a previous one.
type Box struct{ keys []wrappingKey }

type wrappingKey struct {
	header []byte
	aead   cipher.AEAD
}

// New returns a box for the given secrets, which should be long and random:
// they are not stretched as passwords are.
func New(current string, previous ...string) (*Box, error) {
	b := &Box{}
	for _, s := range append([]string{current}, previous...) {
		if s == "" {
			return nil, errors.New("a secret is empty")
		}
		derived, err := hkdf.Key(sha256.New, []byte(s), nil, "aauth sealed values", keySize+headerSize-1)
		if err != nil {
			return nil, err
		}
		b.keys = append(b.keys, wrappingKey{append([]byte{formatVersion}, derived[keySize:]...), newAEAD(derived[:keySize])})
	}
	return b, nil
}

func newAEAD(key []byte) cipher.AEAD {
	block, err := aes.NewCipher(key)
	if err != nil {
		panic(err) // the key always has keySize bytes
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		panic(err) // the block is AES
	}
	return aead
}

func randomKey() []byte {
	key := make([]byte, keySize)
	rand.Read(key)
	return key
}

// Seal encrypts plaintext. associated names where the value belongs, such as
// "table:row id", so that it cannot be opened as another row's.
func (b *Box) Seal(plaintext []byte, associated string) []byte {
	key := randomKey()
	return newAEAD(key).Seal(b.wrap(key), nil, plaintext, []byte(associated))
}

// Open decrypts what [Box.Seal] returned for the same associated data.
func (b *Box) Open(sealed []byte, associated string) ([]byte, error) {
	key, err := b.unwrap(sealed)
	if err != nil {
		return nil, err
	}
	plaintext, err := newAEAD(key).Open(nil, nil, sealed[prefixSize:], []byte(associated))
	if err != nil {
		return nil, ErrDamaged
	}
	return plaintext, nil
}

func (b *Box) wrap(key []byte) []byte {
	current := b.keys[0]
	return current.aead.Seal(bytes.Clone(current.header), nil, key, current.header)
}

func (b *Box) unwrap(sealed []byte) ([]byte, error) {
	if len(sealed) < prefixSize {
		return nil, ErrDamaged
	}
	failure := ErrUnknownSecret
	for _, k := range b.keys {
		if bytes.HasPrefix(sealed, k.header) {
			if key, err := k.aead.Open(nil, nil, sealed[headerSize:prefixSize], k.header); err == nil {
				return key, nil
			}
			failure = ErrDamaged
		}
	}
	return nil, failure
}
