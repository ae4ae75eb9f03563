package httpsig

import (
	"context"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/internal/rules"
	"aauth.example/stack/lib/aauth/token"
)

// resolve finds the signing key by its scheme, and with it the request's draft
// (draft 11, Verification, steps 5 and 6).
func (v *Verifier) resolve(ctx context.Context, key *signatureKey, policy *Policy, proof *Proof) error {
	switch {
	case key.scheme == aauth.SchemeHWK:
		if err := v.useKey(key.jwk, proof); err != nil {
			return err
		}
		if key.jwk.KeyID != "" && rules.For(proof.Draft).ExplicitAlg {
			return aauth.ErrInvalidKey.Withf("an hwk key must not have a kid")
		}
		return nil
	case key.scheme == aauth.SchemeJWKSURI:
		return v.resolvePublished(ctx, key, policy, proof)
	case key.jwt == "":
		return aauth.ErrInvalidKey.Withf("the %s scheme needs a jwt parameter", key.scheme)
	case key.scheme == aauth.SchemeJKTJWT:
		return v.resolveDelegation(key.jwt, proof)
	case policy.InsecureSkipIssuerVerification:
		return v.resolveUnverified(key.jwt, proof)
	}
	var err error
	proof.Token, err = v.Tokens.Credential(ctx, key.jwt, token.Expect{
		Types: policy.Tokens, Audience: v.Origin, InsecureSkipAudience: policy.InsecureSkipAudience,
	})
	if err != nil {
		return err
	}
	proof.Draft, proof.Key = proof.Token.Common().Draft, proof.Token.Key()
	proof.Thumbprint = proof.Key.Thumbprint()
	return nil
}

func (v *Verifier) useKey(jwk aauth.JWK, proof *Proof) error {
	key, keyErr := jwk.PublicKey()
	draft, draftErr := v.Tokens.Config().Drafts.OfKey(jwk)
	proof.Draft, proof.Key, proof.Thumbprint = draft, key, key.Thumbprint()
	if keyErr != nil {
		return keyErr
	}
	return draftErr
}

func (v *Verifier) resolvePublished(ctx context.Context, key *signatureKey, policy *Policy, proof *Proof) error {
	if key.id == "" || key.dwk == "" || key.kid == "" {
		return aauth.ErrInvalidKey.Withf("the jwks_uri scheme needs id, dwk and kid")
	}
	proof.Published = discovery.KeyRef{Issuer: key.id, Party: aauth.Party(key.dwk), KeyID: key.kid}
	if policy.AdmitSigner != nil {
		if err := policy.AdmitSigner(proof.Published); err != nil {
			return err
		}
	}
	published, err := v.Tokens.Config().Discovery.Key(ctx, proof.Published)
	if err != nil {
		return err
	}
	return v.useKey(published.Published, proof)
}

// rekeyed looks for a new key under a kid whose cached key did not verify
// (Signature-Key, Caching and Performance).
func (v *Verifier) rekeyed(ctx context.Context, proof *Proof) bool {
	if proof.Scheme != aauth.SchemeJWKSURI {
		return false
	}
	fresh, err := v.Tokens.Config().Discovery.RefreshKey(ctx, proof.Published)
	return err == nil && !fresh.Equal(proof.Key) && v.useKey(fresh.Published, proof) == nil
}

// resolveUnverified takes a token's key and believes nothing else it says.
func (v *Verifier) resolveUnverified(raw string, proof *Proof) error {
	u, err := token.Decode(raw)
	if err != nil {
		return err
	}
	if u.Key == (aauth.JWK{}) || u.Expires.IsZero() {
		return aauth.ErrInvalidJWT.Withf("the token is invalid: it needs cnf.jwk and exp")
	}
	if err := v.useKey(u.Key, proof); err != nil {
		return err
	}
	return v.Tokens.CheckTimes(proof.Draft, time.Time{}, u.Expires)
}

// apparentDraft tells in which draft's form to refuse a request whose key was
// not resolved.
func (key *signatureKey) apparentDraft() aauth.Draft {
	if key.scheme == aauth.SchemeHWK {
		return key.jwk.Draft()
	}
	if u, err := token.Decode(key.jwt); err == nil {
		return u.Draft
	}
	return 0
}
