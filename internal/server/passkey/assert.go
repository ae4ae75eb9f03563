package passkey

import (
	"context"
	"errors"
	"fmt"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

// RequestOptions are for navigator.credentials.get, as JSON.
type RequestOptions = protocol.PublicKeyCredentialRequestOptions

// Anyone stands for the account where a passkey is to say who is there.
const Anyone = ""

// Proof says whose passkey made a good assertion.
type Proof struct {
	AccountID string
	// Epoch is the account's at a moment when it held the passkey.
	Epoch int
}

// BeginAssertion asks for one of an account's passkeys, or [Anyone]'s. An
// account without any is [ErrNone].
func (rp *RelyingParty) BeginAssertion(ctx context.Context, accountID, binding string) (RequestOptions, error) {
	var held webauthn.Credentials
	if accountID != Anyone {
		var err error
		if held, err = rp.credentials(ctx, accountID); err != nil {
			return RequestOptions{}, err
		}
		if len(held) == 0 {
			return RequestOptions{}, ErrNone
		}
	}
	assertion, session, err := rp.webauthn.BeginDiscoverableLogin(webauthn.WithAllowedCredentials(held.CredentialDescriptors()))
	if err != nil {
		return RequestOptions{}, fmt.Errorf("passkey: %w", err)
	}
	return assertion.Response, rp.keepChallenge(ctx, session.Challenge, binding)
}

// FinishAssertion checks a browser's answer.
func (rp *RelyingParty) FinishAssertion(ctx context.Context, accountID, binding, answer string) (Proof, error) {
	parsed, err := protocol.ParseCredentialRequestResponseBytes([]byte(answer))
	if err != nil {
		return Proof{}, ErrUnreadable
	}
	client, device := parsed.Response.CollectedClientData, parsed.Response.AuthenticatorData
	if err := rp.admit(ctx, client, device.Flags, binding); err != nil {
		return Proof{}, err
	}
	var proof Proof
	c := webauthn.Credential{ID: parsed.RawID}
	err = rp.pool.QueryRow(ctx, `
		SELECT a.id::text, a.epoch, p.public_key, p.backup_eligible
		FROM passkeys p JOIN accounts a ON a.id = p.account_id WHERE p.credential_id = $1`,
		c.ID).Scan(&proof.AccountID, &proof.Epoch, &c.PublicKey, &c.Flags.BackupEligible)
	switch {
	case err != nil && !errors.Is(err, pgx.ErrNoRows):
		return Proof{}, postgres.Translate(err)
	case accountID != Anyone && accountID != proof.AccountID:
		return Proof{}, ErrNotYours
	case err != nil:
		return Proof{}, ErrUnknown
	}
	u := user{id: proof.AccountID, credentials: []webauthn.Credential{c}}
	session := webauthn.SessionData{Challenge: client.Challenge, UserID: u.WebAuthnID(), UserVerification: protocol.VerificationRequired}
	if _, err := rp.webauthn.ValidateLogin(u, session, parsed); err != nil {
		return Proof{}, fmt.Errorf("%w (%w)", ErrInvalid, err)
	}
	// Passkeys that sync between devices do not count, and always say zero.
	tag, err := rp.pool.Exec(ctx, `
		UPDATE passkeys SET sign_count = $2, used_at = now()
		WHERE credential_id = $1 AND (sign_count < $2 OR sign_count = 0)`, c.ID, device.Counter)
	if err != nil {
		return Proof{}, postgres.Translate(err)
	}
	if tag.RowsAffected() == 0 {
		return Proof{}, ErrCounter
	}
	return proof, nil
}
