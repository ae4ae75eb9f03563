package bearer

import (
	"context"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/jose"
	"aauth.example/stack/lib/aauth/internal/refresh"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

const (
	maxDocumentSize = 256 << 10 // a JWKS often carries certificate chains
	maxKeys         = 100
	fetchTimeout    = 10 * time.Second
	keyLifetime     = 5 * time.Minute
)

var (
	// errDown marks a fetch that got no considered answer.
	errDown   = errors.New("the issuer is down")
	errAbsent = errors.New("there is no such document")
)

// keySet holds an issuer's RS256 keys by kid.
type keySet map[string]*rsa.PublicKey

// pick returns the key that a token names. A token may leave out its kid if
// there is only one key (OpenID Connect Core, section 10.1).
func (s keySet) pick(kid string) *rsa.PublicKey {
	if kid == "" && len(s) == 1 {
		for _, key := range s {
			return key
		}
	}
	return s[kid]
}

func (s keySet) verifies(t *unverified) bool {
	key := s.pick(t.header.KeyID)
	return key != nil && jose.VerifyRS256(key, t.Signed, t.Signature) == nil
}

// checkSignature looks at the issuer's keys again, at most once a minute, if
// those in the cache do not verify t.
func (v *Validator) checkSignature(ctx context.Context, t *unverified) error {
	keys, err := v.keys.Get(ctx, v.cfg.Issuer, true)
	if err == nil {
		if keys.verifies(t) {
			return nil
		}
		known := keys.pick(t.header.KeyID) != nil
		keys, err = v.keys.Refresh(ctx, v.cfg.Issuer, true)
		switch {
		case err == nil && keys.verifies(t):
			return nil
		case known:
			return invalid(jose.ErrSignature)
		case err == nil:
			return invalid(errors.New("the issuer publishes no such signing key"))
		}
	}
	return aauth.ErrUnavailable.Withf("the token issuer's keys cannot be fetched now; try again").Because(err)
}

// fetchKeys is the cache's [refresh.Fetch].
func (v *Validator) fetchKeys(ctx context.Context, issuer string) (keySet, time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	uri, err := v.findJWKS(ctx, issuer)
	if err != nil {
		return nil, 0, err
	}
	var jwks struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := fetchJSON(ctx, v.client, uri, &jwks); errors.Is(err, errAbsent) {
		return nil, 0, fmt.Errorf("%w: %w", refresh.ErrWithdrawn, err)
	} else if err != nil {
		return nil, 0, err
	}
	if jwks.Keys == nil || len(jwks.Keys) > maxKeys {
		return nil, refresh.Floor, fmt.Errorf("%s must have a keys member, with at most %d keys", uri, maxKeys)
	}
	keys := keySet{}
	for _, raw := range jwks.Keys {
		// A key that is unusable, or is for something else, does not spoil the rest.
		var k struct{ Kty, Kid, Use, Alg, N, E string }
		if json.Unmarshal(raw, &k) != nil || k.Kty != "RSA" || k.Use != "" && k.Use != "sig" || k.Alg != "" && k.Alg != "RS256" {
			continue
		}
		if key, err := jose.ParseRSA(k.N, k.E); err == nil {
			keys[k.Kid] = key
		}
	}
	return keys, keyLifetime, nil
}

// findJWKS reads jwks_uri from the first metadata document that the issuer has.
func (v *Validator) findJWKS(ctx context.Context, issuer string) (string, error) {
	var faults []error
	for _, location := range metadataURLs(issuer) {
		var metadata struct {
			Issuer  string `json:"issuer"`
			JWKSURI string `json:"jwks_uri"`
		}
		err := fetchJSON(ctx, v.client, location, &metadata)
		switch {
		case errors.Is(err, errDown):
			return "", err
		case err != nil:
		case metadata.Issuer != issuer: // RFC 8414, section 3.3
			err = fmt.Errorf("%s names the issuer %.200q", location, metadata.Issuer)
		case metadata.JWKSURI == "":
			err = fmt.Errorf("%s has no jwks_uri", location)
		default:
			return metadata.JWKSURI, nil
		}
		faults = append(faults, err)
	}
	return "", errors.Join(faults...)
}

// metadataURLs lists where an issuer's metadata may be (RFC 8414, section 5).
func metadataURLs(issuer string) []string {
	const oidc, oauth = "/.well-known/openid-configuration", "/.well-known/oauth-authorization-server"
	base := strings.TrimSuffix(issuer, "/")
	urls := []string{base + oidc, base + oauth}
	if u, _ := url.Parse(base); u.Path != "" { // New parsed it
		urls = append(urls, u.Scheme+"://"+u.Host+oauth+u.EscapedPath())
	}
	return urls
}

func fetchJSON[T any](ctx context.Context, client *http.Client, location string, v *T) error {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, location, nil)
	if err != nil {
		return err
	}
	req.Header.Set("Accept", "application/json")
	resp, err := client.Do(req)
	if err != nil {
		return fmt.Errorf("%w: %w", errDown, err)
	}
	defer resp.Body.Close()
	switch status := resp.StatusCode; {
	case status >= http.StatusInternalServerError || status == http.StatusTooManyRequests:
		return fmt.Errorf("%w: %s answers %d", errDown, location, status)
	case status == http.StatusNotFound || status == http.StatusGone:
		return fmt.Errorf("%w: %s answers %d", errAbsent, location, status)
	case status != http.StatusOK:
		return fmt.Errorf("%s answers %d", location, status)
	}
	data, err := safejson.ReadAll(resp.Body, maxDocumentSize)
	if err == nil {
		err = safejson.Unmarshal(data, v)
	}
	if err != nil {
		return fmt.Errorf("%s is unusable: %w", location, err)
	}
	return nil
}
