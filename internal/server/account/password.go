package account

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"aauth.example/stack/lib/aauth"
)

// The bounds on a new password.
const (
	MinPasswordLength = 8 // characters
	maxPasswordBytes  = 1024
)

// PasswordError says, in words for the person, why a new password is refused.
type PasswordError string

func (e PasswordError) Error() string { return string(e) }

func checkPassword(password string) error {
	switch {
	case !utf8.ValidString(password) || strings.ContainsFunc(password, unicode.IsControl):
		return PasswordError("the password must be one line of UTF-8 text")
	case utf8.RuneCountInString(password) < MinPasswordLength:
		return PasswordError(fmt.Sprintf("the password must have at least %d characters", MinPasswordLength))
	case len(password) > maxPasswordBytes:
		return PasswordError(fmt.Sprintf("the password must not be longer than %d bytes", maxPasswordBytes))
	}
	return nil
}

// hash is an argon2id hash with its parameters (RFC 9106).
type hash struct {
	memoryKiB, passes uint32
	lanes             uint8
	salt, key         []byte
}

const (
	hashFormat   = "$argon2id$v=19$m=%d,t=%d,p=%d$%s"
	keyBytes     = 32
	maxMemoryKiB = 256 << 10 // of a stored hash
)

// noPassword is stored for a local account that has none. It is a well-formed
// hash whose key is all zeros, so every release refuses each password for it,
// and takes as long as for any other account.
const noPassword = "$argon2id$v=19$m=19456,t=2,p=1$AAAAAAAAAAAAAAAAAAAAAA$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA" //nolint:gosec // matches nothing

// blankHash has today's cost and a new salt, and matches no password.
func blankHash() hash {
	h := hash{memoryKiB: 19 << 10, passes: 2, lanes: 1, salt: make([]byte, 16)}
	_, _ = rand.Read(h.salt) // never fails
	return h
}

// hashPassword returns a new hash in the PHC string format.
func hashPassword(ctx context.Context, password string) (string, error) {
	h := blankHash()
	key, err := h.derive(ctx, password)
	if err != nil {
		return "", err
	}
	b64 := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(hashFormat, h.memoryKiB, h.passes, h.lanes, b64(h.salt)+"$"+b64(key)), nil
}

// hashNewPassword is hashPassword for a password that has yet to be checked.
func hashNewPassword(ctx context.Context, password string) (string, error) {
	if err := checkPassword(password); err != nil {
		return "", err
	}
	return hashPassword(ctx, password)
}

func parseHash(encoded string) (hash, error) {
	var h hash
	var rest string
	_, err := fmt.Sscanf(encoded, hashFormat, &h.memoryKiB, &h.passes, &h.lanes, &rest)
	salt, key, _ := strings.Cut(rest, "$")
	var saltErr, keyErr error
	h.salt, saltErr = base64.RawStdEncoding.DecodeString(salt)
	h.key, keyErr = base64.RawStdEncoding.DecodeString(key)
	if errors.Join(err, saltErr, keyErr) != nil || len(h.key) != keyBytes || h.passes == 0 || h.lanes == 0 || h.memoryKiB > maxMemoryKiB {
		return hash{}, errors.New("the stored password hash is not a usable argon2id hash")
	}
	return h, nil
}

func (h hash) matches(ctx context.Context, password string) (bool, error) {
	key, err := h.derive(ctx, password)
	return err == nil && subtle.ConstantTimeCompare(key, h.key) == 1, err
}

// Each hash takes 19 MiB and a core, so the process runs few at once and
// leaves half of its cores to other requests.
var slots = make(chan struct{}, min(4, max(1, runtime.GOMAXPROCS(0)/2)))

const (
	maxSlotWait  = 10 * time.Second
	releaseDelay = time.Second
)

// release hands the memory of past hashes back to the system once they stop.
// An idle process would otherwise hold it for minutes.
var release = sync.OnceValue(func() *time.Timer { return time.AfterFunc(releaseDelay, debug.FreeOSMemory) })

func (h hash) derive(ctx context.Context, password string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, maxSlotWait)
	defer cancel()
	select {
	case slots <- struct{}{}:
	case <-ctx.Done():
		return nil, aauth.ErrUnavailable.Withf("too many sign-ins are in progress").Because(ctx.Err())
	}
	defer func() {
		<-slots
		release().Reset(releaseDelay)
	}()
	// Keyboards differ in how they compose accented letters.
	return argon2.IDKey([]byte(norm.NFC.String(password)), h.salt, h.passes, h.memoryKiB, h.lanes, keyBytes), nil
}
