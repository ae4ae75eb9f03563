package aauth

import (
	"cmp"
	"crypto"
	"errors"
	"fmt"
	"strings"
)

const maxKeyIDLength = 128

// WithKeyID returns the key with a kid of your choice in place of its thumbprint.
//
// A JWKS lists an Ed25519 key once for each draft, under different kids. So
// the kid is exact in draft d, or in the newest for zero, and in the other it
// ends in ".eddsa" or ".ed25519". A P-256 key has the same kid in both.
func (k PublicKey) WithKeyID(kid string, d Draft) (PublicKey, error) {
	if kid == "" || len(kid) > maxKeyIDLength || !isVisibleASCII(kid) {
		return PublicKey{}, fmt.Errorf("a kid must be 1 to %d visible ASCII characters", maxKeyIDLength)
	}
	k.name, k.namedIn = kid, cmp.Or(d, Drafts{}.Newest())
	return k, nil
}

func (k PublicKey) chosenKeyID(d Draft) string {
	if alg := k.Algorithm(d); alg != k.Algorithm(k.namedIn) {
		return k.name + "." + strings.ToLower(alg)
	}
	return k.name
}

// SignerWithKeyID is [PublicKey.WithKeyID] for a signing key. Give the result to
// [StaticKeys].
func SignerWithKeyID(key crypto.Signer, kid string, d Draft) (crypto.Signer, error) {
	public, err := PublicKeyOf(key)
	if err == nil {
		public, err = public.WithKeyID(kid, d)
	}
	if err != nil {
		return nil, err
	}
	return keyWithID{key, public}, nil
}

type keyWithID struct {
	crypto.Signer
	public PublicKey
}

// PublicKeyOf returns the public half of key, with the kid that [SignerWithKeyID] gave
// it, if any.
func PublicKeyOf(key crypto.Signer) (PublicKey, error) {
	switch key := key.(type) {
	case nil:
		return PublicKey{}, errors.New("there is no key")
	case keyWithID:
		return key.public, nil
	}
	return NewPublicKey(key.Public())
}

// checkKeyIDs refuses two keys with one kid, of which a JWKS could list only one.
func checkKeyIDs(keys []PublicKey) error {
	holders := map[string]string{}
	for _, key := range keys {
		for _, d := range []Draft{Drafts{}.Oldest(), Drafts{}.Newest()} {
			kid := key.KeyID(d)
			if holder, taken := holders[kid]; taken && holder != key.thumbprint {
				return fmt.Errorf("two keys have the kid %q", kid)
			}
			holders[kid] = key.thumbprint
		}
	}
	return nil
}
