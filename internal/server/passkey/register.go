package passkey

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

// CreationOptions are for navigator.credentials.create, as JSON.
type CreationOptions = protocol.PublicKeyCredentialCreationOptions

// Registration is a passkey that is being added.
type Registration struct {
	Owner Owner
	Name  string
	// First says that no other passkey confirmed this one, which is then
	// refused unless the owner still has none.
	First   bool
	Binding string
}

func (r Registration) binding() string { return fmt.Sprintf("%s first=%t", r.Binding, r.First) }

var transports = []protocol.AuthenticatorTransport{protocol.USB, protocol.NFC, protocol.BLE, protocol.SmartCard, protocol.Hybrid, protocol.Internal}

// BeginRegistration starts to add a passkey.
func (rp *RelyingParty) BeginRegistration(ctx context.Context, r Registration) (CreationOptions, error) {
	held, err := rp.credentials(ctx, r.Owner.ID)
	if err != nil {
		return CreationOptions{}, err
	}
	// Services on one host share the browser's list of passkeys, so each name says whose it is.
	u := user{id: r.Owner.ID, name: r.Owner.Username + " at " + rp.authority, displayName: r.Owner.DisplayName}
	creation, session, err := rp.webauthn.BeginRegistration(u, webauthn.WithExclusions(webauthn.Credentials(held).CredentialDescriptors()))
	if err != nil {
		return CreationOptions{}, fmt.Errorf("passkey: %w", err)
	}
	return creation.Response, rp.keepChallenge(ctx, session.Challenge, r.binding())
}

// FinishRegistration stores the passkey in a browser's answer.
func (rp *RelyingParty) FinishRegistration(ctx context.Context, r Registration, answer string) error {
	name, err := CleanName(r.Name)
	if err != nil {
		return err
	}
	parsed, err := protocol.ParseCredentialCreationResponseBytes([]byte(answer))
	if err != nil {
		return ErrUnreadable
	}
	client := parsed.Response.CollectedClientData
	if err := rp.admit(ctx, client, parsed.Response.AttestationObject.AuthData.Flags, r.binding()); err != nil {
		return err
	}
	u := user{id: r.Owner.ID}
	c, err := rp.webauthn.CreateCredential(u, webauthn.SessionData{
		Challenge: client.Challenge, UserID: u.WebAuthnID(),
		UserVerification: protocol.VerificationRequired, CredParams: webauthn.CredentialParametersDefault(),
	}, parsed)
	if err != nil {
		return fmt.Errorf("%w (%w)", ErrInvalid, err)
	}
	known := slices.DeleteFunc(slices.Clone(transports), func(t protocol.AuthenticatorTransport) bool { return !slices.Contains(c.Transport, t) })
	err = rp.change(ctx, r.Owner, func(tx pgx.Tx, held int) error {
		if r.First && held > 0 {
			return ErrNotFirst
		}
		if held >= MaxPerAccount {
			return ErrTooMany
		}
		_, err := tx.Exec(ctx, `
			INSERT INTO passkeys (account_id, name, credential_id, public_key, transports, backup_eligible, sign_count)
			VALUES ($1, $2, $3, $4, $5, $6, $7)`,
			r.Owner.ID, name, c.ID, c.PublicKey, known, c.Flags.BackupEligible, c.Authenticator.SignCount)
		if err != nil {
			return err
		}
		return record(ctx, tx, EventAdded, r.Owner.ID, r.Owner.ID, name)
	})
	if postgres.IsUniqueViolation(err) {
		return ErrDuplicate
	}
	return err
}
