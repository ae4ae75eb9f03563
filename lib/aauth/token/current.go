package token

import (
	"context"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
)

// CheckCurrent checks that a token which v has verified is still neither revoked
// nor expired. Its errors are those of [Verifier.Credential].
func (v *Verifier) CheckCurrent(ctx context.Context, c Credential) error {
	if c.Common() == nil {
		return invalid("it is missing")
	}
	return v.checkLive(ctx, c.Common(), c.Identity())
}

// checkCurrent checks that an authentic token holds now.
func (v *Verifier) checkCurrent(ctx context.Context, p *parsed) error {
	err := v.checkLive(ctx, p.common, p.Identity())
	if err == nil && p.notBefore.After(v.cfg.Now().Add(v.cfg.ClockSkew)) {
		return inDraft(p.common.Draft, invalid("its nbf is in the future"))
	}
	return err
}

// checkLive puts revocation first: a revoked token must be called revoked
// (draft 11, Presenting a Revoked Token).
func (v *Verifier) checkLive(ctx context.Context, c *Common, id *Identity) error {
	revoked, err := v.revoked(ctx, c, id)
	if err == nil && revoked {
		err = aauth.ErrRevokedJWT.Withf("the token has been revoked")
	}
	if err == nil {
		err = v.CheckTimes(c.Draft, c.IssuedAt, c.Expires)
	}
	if err != nil {
		return inDraft(c.Draft, err)
	}
	return nil
}

func (v *Verifier) revoked(ctx context.Context, c *Common, id *Identity) (bool, error) {
	if v.cfg.Revocations == nil {
		return false, nil
	}
	revoked, err := v.cfg.Revocations.Revoked(ctx, c.Issuer, c.ID)
	for _, provider := range v.providers(id) {
		if err == nil && !revoked {
			revoked, err = v.cfg.Revocations.Revoked(ctx, provider, c.ID)
		}
	}
	if err != nil {
		return false, aauth.ErrUnavailable.Withf("revocations cannot be checked now").Because(err)
	}
	return revoked, nil
}

// providers returns who may revoke a token besides its issuer (draft 01, Token
// Revocation: a PS revokes an auth token that it provided).
func (v *Verifier) providers(id *Identity) []aauth.ServerID {
	switch {
	case id == nil || !rules.For(id.Draft).RevokedByPersonServer:
		return nil
	case id.PersonServer.IsZero() && v.cfg.PersonServers != nil:
		return v.cfg.PersonServers()
	case id.PersonServer.IsZero():
		return nil
	}
	return []aauth.ServerID{id.PersonServer}
}

// CheckTimes applies draft d's rules to a JWT's iat and exp, with the
// Verifier's clock and tolerances.
func (v *Verifier) CheckTimes(d aauth.Draft, issuedAt, expires time.Time) error {
	now := v.cfg.Now()
	tolerant := rules.For(d).ClockTolerance
	var skew time.Duration
	if tolerant {
		skew = v.cfg.ClockSkew
	}
	switch ahead := issuedAt.Sub(now); {
	case !now.Before(expires.Add(skew)):
		return aauth.ErrExpiredJWT.Withf("the token expired at %s", expires.UTC().Format(time.RFC3339))
	case tolerant && ahead > skew:
		return invalid("its iat is in the future")
	case !tolerant && ahead > v.cfg.Window:
		return aauth.ErrClockSkew.Withf("the token's iat is %v ahead of this server's clock", ahead.Round(time.Second))
	}
	return nil
}
