package bearer

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
)

// APIKeyHeader is the request header that carries an API key.
const APIKeyHeader = "X-Api-Key"

// An APIKeyHash is the SHA-256 of an API key, which is all that a server
// stores. A fast hash suits only keys that cannot be guessed, so make them
// with [crypto/rand.Text]. Its text form is hexadecimal, as sha256sum prints it.
type APIKeyHash [sha256.Size]byte

// HashAPIKey returns the hash to store for key.
func HashAPIKey(key string) APIKeyHash { return sha256.Sum256([]byte(key)) }

// String returns the hash in hexadecimal.
func (h APIKeyHash) String() string { return hex.EncodeToString(h[:]) }

// MarshalText implements encoding.TextMarshaler.
func (h APIKeyHash) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler. Its error does not repeat
// the text, which may be a key given by mistake.
func (h *APIKeyHash) UnmarshalText(text []byte) error {
	decoded, err := hex.DecodeString(string(text))
	if err != nil || len(decoded) != len(h) {
		return errors.New("give the SHA-256 of the API key as 64 hexadecimal digits, not the key itself")
	}
	*h = APIKeyHash(decoded)
	return nil
}

// An APIKeyStore knows who holds each API key.
type APIKeyStore interface {
	// APIKeyOwner returns the subject that holds the key, or "" if the key is
	// unknown or withdrawn. An error refuses the request with a 503.
	APIKeyOwner(ctx context.Context, hash APIKeyHash) (string, error)
}

// APIKeys is an [APIKeyStore] of fixed keys, each with its owner.
type APIKeys map[APIKeyHash]string

// APIKeyOwner implements [APIKeyStore].
func (k APIKeys) APIKeyOwner(_ context.Context, hash APIKeyHash) (string, error) { return k[hash], nil }
