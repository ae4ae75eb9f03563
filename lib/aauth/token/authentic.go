package token

import (
	"context"
	"errors"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/internal/rules"
)

// errUntrusted is the cause of a refusal for the issuer alone.
var errUntrusted = errors.New("the issuer is not on the trust list")

type trustFunc = func(aauth.Party, aauth.ServerID) bool

// checkAuthentic checks that a trusted issuer signed a well-formed token of one of
// the given types (draft 11, Common JWT Verification). It does not look at the
// time, because "expired" may be said only of a token with no other fault.
func (v *Verifier) checkAuthentic(ctx context.Context, raw string, types []Type, trust trustFunc) (*parsed, error) {
	if p, ok := v.cache.Get(raw); ok && slices.Contains(types, p.common.Type) && trust(p.common.IssuedAs, p.common.Issuer) {
		if key, err := v.issuerKey(ctx, p, false); err == nil && key.Equal(p.signedBy) {
			return p, nil
		}
	}
	u, err := Decode(raw)
	if err != nil {
		return nil, err
	}
	if err := v.settleDraft(u); err != nil {
		return nil, inDraft(v.cfg.Drafts.Newest(), err)
	}
	p, err := v.admit(u, types, trust)
	if err == nil {
		err = v.checkSignature(ctx, u, p)
	}
	if err != nil {
		return nil, inDraft(u.Draft, err)
	}
	// A resource token is presented once, and would only push others out.
	if p.resource == nil && len(raw) <= maxCachedTokenSize {
		v.cache.Add(p.common.Raw, p)
	}
	return p, nil
}

// settleDraft refuses a token of a draft that is switched off, with the error
// that the remaining draft gives it.
func (v *Verifier) settleDraft(u *Unverified) (err error) {
	if v.cfg.Drafts.Has(u.Draft) {
		return nil
	}
	if u.Type == TypeAgent {
		u.Draft, err = v.cfg.Drafts.OfKey(u.Key)
		return err
	}
	return invalid("it belongs to draft %v, and this server accepts only %v", u.Draft, v.cfg.Drafts)
}

// admit makes every check that needs no fetch.
func (v *Verifier) admit(u *Unverified, types []Type, trust trustFunc) (*parsed, error) {
	if !slices.Contains(types, u.Type) {
		return nil, invalid("its typ is %.40q, and this needs one of %v", u.Type, types)
	}
	// The alg must be one of ours before it costs a fetch; checkSignature ties it to the key.
	if alg := u.header.Algorithm; !slices.Contains(aauth.Algorithms(), alg) && (alg != "EdDSA" || rules.For(u.Draft).ExplicitAlg) {
		return nil, invalid("draft %v does not accept its alg %.20q", u.Draft, alg)
	}
	p, err := parse(u)
	if err != nil {
		return nil, err
	}
	if err := p.supported(u); err != nil {
		return nil, invalid("%v", err)
	}
	for _, id := range p.servers() {
		if id.IsZero() {
			continue
		}
		if err := v.cfg.Discovery.Admit(id); err != nil {
			return nil, invalid("%v", err)
		}
	}
	if p.Auth != nil && len(p.Auth.Actors) > v.cfg.MaxActDepth {
		return nil, invalid("its act chain is deeper than %d", v.cfg.MaxActDepth)
	}
	if c := p.common; !trust(c.IssuedAs, c.Issuer) {
		return nil, invalid("%s is not a trusted %s", c.Issuer, c.IssuedAs.Name()).Because(errUntrusted)
	}
	return p, nil
}

func (v *Verifier) checkSignature(ctx context.Context, u *Unverified, p *parsed) error {
	key, err := v.issuerKey(ctx, p, false)
	if err != nil {
		return err
	}
	if key.Verify(u.jws.Signed, u.jws.Signature) != nil {
		// The issuer may have put a new key under the old kid.
		fresh, err := v.issuerKey(ctx, p, true)
		if errors.Is(err, aauth.ErrUnknownKey) {
			return err
		}
		if err != nil || fresh.Equal(key.PublicKey) || fresh.Verify(u.jws.Signed, u.jws.Signature) != nil {
			return invalid("its signature does not verify")
		}
		key = fresh
	}
	if alg := u.header.Algorithm; alg != key.Algorithm(u.Draft) && alg != key.Algorithm(aauth.Draft11) {
		return invalid("its alg %s is not that of the key that signed it", alg)
	}
	if rules.For(u.Draft).ExplicitAlg && !key.Published.ValidIn(u.Draft) {
		return aauth.ErrUnsupportedAlgorithm.Withf("the issuer publishes the token's key without a fully specified alg")
	}
	p.signedBy = key.PublicKey
	return nil
}

func (v *Verifier) issuerKey(ctx context.Context, p *parsed, refresh bool) (discovery.Key, error) {
	c := p.common
	if c.Issuer == v.cfg.Self && v.cfg.Keys != nil {
		return v.ownKey(ctx, p)
	}
	find := v.cfg.Discovery.Key
	if refresh {
		find = v.cfg.Discovery.RefreshKey
	}
	key, err := find(ctx, discovery.KeyRef{Issuer: c.Issuer.String(), Party: c.IssuedAs, KeyID: p.keyID})
	if errors.Is(err, aauth.ErrInvalidKey) {
		// That code is for the key that signed the request.
		e := aauth.AsError(err)
		return key, invalid("%s", e.Detail).Because(e.Cause)
	}
	return key, err
}

func (v *Verifier) ownKey(ctx context.Context, p *parsed) (discovery.Key, error) {
	keys, err := v.cfg.Keys.PublicKeys(ctx)
	if err != nil {
		return discovery.Key{}, err
	}
	for _, key := range keys {
		if key.KeyID(p.common.Draft) == p.keyID {
			return discovery.Key{PublicKey: key, Published: key.JWK(p.common.Draft)}, nil
		}
	}
	return discovery.Key{}, aauth.ErrUnknownKey.Withf("%s publishes no key %.64q", v.cfg.Self, p.keyID)
}
