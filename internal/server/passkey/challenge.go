package passkey

import (
	"context"
	"encoding/base64"
	"time"

	"github.com/go-webauthn/webauthn/protocol"

	"aauth.example/stack/internal/server/postgres"
)

const challengeLifetime = 5 * time.Minute

// Expiry is for the sweeper.
var Expiry = postgres.Expiry{Table: "passkey_challenges", Column: "expires_at"}

func (rp *RelyingParty) keepChallenge(ctx context.Context, challenge, binding string) error {
	_, err := rp.pool.Exec(ctx, `
		INSERT INTO passkey_challenges (challenge, binding, expires_at) VALUES ($1, $2, now() + $3::interval)`,
		challenge, binding, challengeLifetime)
	return postgres.Translate(err)
}

// admit makes the checks that all answers share, and spends the challenge. One
// with another binding is left for its own browser. The library checks the
// origin and the flag too, but its errors are not for people.
func (rp *RelyingParty) admit(ctx context.Context, client protocol.CollectedClientData, flags protocol.AuthenticatorFlags, binding string) error {
	if client.Origin != rp.origin || client.CrossOrigin {
		return ErrOrigin
	}
	if _, err := base64.RawURLEncoding.DecodeString(client.Challenge); err != nil {
		return ErrUnreadable
	}
	var spent, foreign bool
	err := rp.pool.QueryRow(ctx, `
		WITH spent AS (DELETE FROM passkey_challenges WHERE challenge = $1 AND binding = $2 AND expires_at > now() RETURNING 1)
		SELECT EXISTS (SELECT FROM spent),
			EXISTS (SELECT FROM passkey_challenges WHERE challenge = $1 AND binding <> $2 AND expires_at > now())`,
		client.Challenge, binding).Scan(&spent, &foreign)
	switch {
	case err != nil:
		return postgres.Translate(err)
	case foreign:
		return ErrBinding
	case !spent:
		return ErrSpent
	case !flags.HasUserVerified():
		return ErrUnverified
	}
	return nil
}
