package passkey

import (
	"context"
	"errors"
	"fmt"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
)

// ErrNoDomain means that browsers would make no passkey for an issuer.
var ErrNoDomain = errors.New("passkeys need an issuer whose host is a domain name or localhost, not an IP address")

// RelyingParty is one service's side of WebAuthn. Its ID is the issuer's host,
// and it accepts answers from the issuer's origin alone. Each change commits
// together with its audit record.
type RelyingParty struct {
	pool      *pgxpool.Pool
	webauthn  *webauthn.WebAuthn
	origin    string
	authority string
}

// New returns the relying party of an issuer, or [ErrNoDomain].
func New(pool *pgxpool.Pool, issuer aauth.ServerID) (*RelyingParty, error) {
	if protocol.ValidateRPID(issuer.Host()) != nil {
		return nil, ErrNoDomain
	}
	timeout := webauthn.TimeoutConfig{Timeout: challengeLifetime}
	w, err := webauthn.New(&webauthn.Config{
		RPID: issuer.Host(), RPDisplayName: issuer.Authority(), RPOrigins: []string{issuer.String()},
		AttestationPreference: protocol.PreferNoAttestation,
		AuthenticatorSelection: protocol.AuthenticatorSelection{
			ResidentKey: protocol.ResidentKeyRequirementRequired, RequireResidentKey: protocol.ResidentKeyRequired(),
			UserVerification: protocol.VerificationRequired,
		},
		Timeouts: webauthn.TimeoutsConfig{Login: timeout, Registration: timeout},
	})
	if err != nil {
		return nil, fmt.Errorf("passkey: %w", err)
	}
	return &RelyingParty{pool: pool, webauthn: w, origin: issuer.String(), authority: issuer.Authority()}, nil
}

// user is an account as the library wants it.
type user struct {
	id, name, displayName string
	credentials           []webauthn.Credential
}

func (u user) WebAuthnID() []byte                         { return []byte(u.id) }
func (u user) WebAuthnName() string                       { return u.name }
func (u user) WebAuthnDisplayName() string                { return u.displayName }
func (u user) WebAuthnCredentials() []webauthn.Credential { return u.credentials }

// credentials returns enough of an account's passkeys for a browser to find them.
func (rp *RelyingParty) credentials(ctx context.Context, accountID string) ([]webauthn.Credential, error) {
	rows, _ := rp.pool.Query(ctx, `SELECT credential_id, transports FROM passkeys WHERE account_id = $1 ORDER BY created_at`, accountID)
	all, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (c webauthn.Credential, err error) {
		err = row.Scan(&c.ID, &c.Transport)
		return c, err
	})
	return all, postgres.Translate(err)
}
