// Package assertion tells an upstream who is calling: in plain headers, and in
// a short JWT that says the same and that any JOSE library can verify.
package assertion

import (
	"crypto/ecdsa"
	"encoding/json"
	"net/http"
	"time"

	"github.com/go-jose/go-jose/v4"
	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	lifetime = 2 * time.Minute
	// reuse is how long one assertion is sent, which leaves the upstream a minute.
	reuse = time.Minute
	// backdate is for an upstream whose clock is behind, and that checks iat.
	backdate = 5 * time.Second

	maxCached = 10_000
)

// Keys sign assertions. They never sign an AAuth token, and the resource's own
// JWKS does not hold them.
type Keys interface {
	P256SigningKey() (*ecdsa.PrivateKey, error)
	P256PublicKeys() []*ecdsa.PublicKey
}

// An Issuer makes one resource's assertions. It is safe for concurrent use.
type Issuer struct {
	keys     Keys
	resource aauth.ServerID
	audience string
	now      func() time.Time
	cache    *lru.Cache[callerKey, *cached]
}

// A callerKey is all that a caller's identity follows from.
type callerKey struct {
	token, thumbprint, signer string
	withRights                bool
}

type cached struct {
	header http.Header
	key    *ecdsa.PrivateKey
	until  time.Time
}

// New returns the Issuer of a resource, for the upstream that audience names.
func New(keys Keys, resource aauth.ServerID, audience string) *Issuer {
	cache, _ := lru.New[callerKey, *cached](maxCached) // fails only for a size below 1
	return &Issuer{keys: keys, resource: resource, audience: audience, now: time.Now, cache: cache}
}

// Headers returns those of [Headers] that have a value for c, with its scopes, roles
// and groups only if withRights. The result is shared: do not change it.
func (i *Issuer) Headers(c *resource.Caller, withRights bool) (http.Header, error) {
	key, err := i.keys.P256SigningKey()
	if err != nil {
		return nil, err
	}
	who, now := callerKey{thumbprint: c.Thumbprint, signer: c.Signer, withRights: withRights}, i.now()
	expires := now.Add(lifetime - backdate)
	if t := c.Token.Common(); t != nil {
		if who.token = t.Raw; t.Expires.Before(expires) {
			expires = t.Expires
		}
	}
	if held, ok := i.cache.Get(who); ok && held.key == key && now.Before(held.until) {
		return held.header, nil
	}
	said := claimsOf(c)
	if !withRights {
		said.Scope, said.Roles, said.Groups = "", nil, nil
	}
	said.Issuer, said.Audience, said.IssuedAt, said.Expires = i.resource, i.audience, now.Add(-backdate).Unix(), expires.Unix()
	jwt, err := sign(key, said)
	if err != nil {
		return nil, err
	}
	header := said.headers(jwt)
	i.cache.Add(who, &cached{header: header, key: key, until: now.Add(reuse - backdate)})
	return header, nil
}

func sign(key *ecdsa.PrivateKey, said claims) (string, error) {
	public, err := aauth.PublicKeyOf(key)
	if err != nil {
		return "", err
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: jose.JSONWebKey{Key: key, KeyID: public.Thumbprint()}},
		new(jose.SignerOptions).WithType("JWT"))
	if err != nil {
		return "", err
	}
	payload, err := json.Marshal(said)
	if err != nil {
		return "", err
	}
	signed, err := signer.Sign(payload)
	if err != nil {
		return "", err
	}
	return signed.CompactSerialize()
}

// ServeJWKS publishes the keys that verify assertions.
func (i *Issuer) ServeJWKS(w http.ResponseWriter, _ *http.Request) {
	var set jose.JSONWebKeySet
	for _, key := range i.keys.P256PublicKeys() {
		public, _ := aauth.NewPublicKey(key) // P-256 is supported
		set.Keys = append(set.Keys, jose.JSONWebKey{Key: key, KeyID: public.Thumbprint(), Algorithm: string(jose.ES256), Use: "sig"})
	}
	body, _ := json.Marshal(set) // likewise
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "max-age=60")
	_, _ = w.Write(body) // the caller has gone
}
