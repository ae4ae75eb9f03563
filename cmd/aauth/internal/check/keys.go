package check

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
)

const (
	// What package discovery allows of a JWKS.
	maxKeys      = 100
	maxKIDLength = 256

	longLifetime = 24 * time.Hour
	// staleAge is how long our servers publish a key before they sign with it.
	staleAge = 10 * time.Minute
)

// privateMembers are those of RFC 7518, section 6, that hold a secret.
var privateMembers = []string{"d", "p", "q", "dp", "dq", "qi", "oth", "k"}

func (c *checker) checkKeys(ctx context.Context, documents []document) {
	var urls []string
	for _, doc := range documents {
		if doc.JWKSURI != "" && !slices.Contains(urls, doc.JWKSURI) {
			urls = append(urls, doc.JWKSURI)
		}
	}
	if len(urls) == 0 && len(documents) > 0 {
		c.skip(topicJWKS, "the metadata has no jwks_uri")
	}
	for _, url := range urls {
		if c.client.AdmitURL(url) != nil {
			c.skip(topicJWKS, "the jwks_uri is not an https URL")
			continue
		}
		f := c.fetch(ctx, url)
		var set struct {
			Keys []json.RawMessage `json:"keys"`
		}
		if !f.served() {
			c.reportUnserved(topicJWKS, f)
		} else if decode(c, topicJWKS, f, &set) {
			c.checkKeySet(url, set.Keys)
			c.checkKeyCache(f)
		}
	}
}

// checkKeySet applies draft 11, JWKS Discovery and Caching.
func (c *checker) checkKeySet(url string, keys []json.RawMessage) {
	before := c.Faults
	if len(keys) > maxKeys {
		c.fault(topicJWKS, "Remove the keys that are retired.", "%s has %d keys, and verifiers refuse more than %d", url, len(keys), maxKeys)
		keys = keys[:maxKeys]
	}
	usable := map[string]aauth.PublicKey{}
	inDraft := map[aauth.Draft]bool{}
	for i, raw := range keys {
		var jwk aauth.JWK
		_ = json.Unmarshal(raw, &jwk) // a member of the wrong type stays empty, and fails below
		name := fmt.Sprintf("key %d (kid %.60q)", i+1, jwk.KeyID)
		c.checkPrivate(name, raw)
		key, err := jwk.PublicKey()
		earlier, repeated := usable[jwk.KeyID]
		switch {
		case err != nil:
			c.warn(topicJWKS, "Sign AAuth's tokens only with a well-formed Ed25519 or P-256 key.", "%s cannot be used: %v", name, err)
		case jwk.KeyID == "" || len(jwk.KeyID) > maxKIDLength:
			c.warn(topicJWKS, fmt.Sprintf("Give it a kid of 1 to %d bytes.", maxKIDLength), "%s has no kid by which a token could name it", name)
		case repeated && !earlier.Equal(key):
			c.fault(topicJWKS, "Give each key a kid of its own.", "%s has the kid of another key, so verifiers never use it", name)
		case !repeated:
			usable[jwk.KeyID] = key
			for _, d := range []aauth.Draft{aauth.Draft01, aauth.Draft11} {
				inDraft[d] = inDraft[d] || jwk.ValidIn(d)
			}
		}
	}
	if len(usable) == 0 {
		c.fault(topicJWKS, `Publish an Ed25519 or P-256 key with a kid, in a list named "keys".`, "%s has no usable key", url)
	}
	if c.Faults > before {
		return
	}
	drafts := "drafts 01 and 11"
	if !inDraft[aauth.Draft11] {
		drafts = "draft 01 only"
	} else if !inDraft[aauth.Draft01] {
		drafts = "draft 11 only"
	}
	c.ok(topicJWKS, "%s, spelled for %s, and nothing private", count(len(usable), "usable key"), drafts)
}

func (c *checker) checkPrivate(name string, raw json.RawMessage) {
	var members map[string]json.RawMessage
	_ = json.Unmarshal(raw, &members) // what is no object has no members
	for _, member := range privateMembers {
		if value := string(members[member]); value != "" && value != "null" && value != `""` {
			c.fault(topicJWKS, "Treat the key as stolen: replace it now, and publish only public members.",
				"%s has the private member %q, so anyone can sign as this party", name, member)
			return
		}
	}
}

func (c *checker) checkKeyCache(f fetched) {
	if fresh := lifetime(f.header, f.received); fresh > longLifetime {
		c.warn(topicJWKS, "Send Cache-Control: max-age=3600 or less. In nginx, remove expires.",
			"%s may be cached for %.0f hours, during which a withdrawn key may still be trusted", f.from, fresh.Hours())
	}
	if seconds, err := strconv.ParseUint(f.header.Get("Age"), 10, 32); err == nil && seconds > uint64(staleAge.Seconds()) {
		c.warn(topicJWKS, "Have the cache keep it for a minute or so.",
			"%s came from a cache, %d minutes old, so a new key may be missing from it", f.from, seconds/60)
	}
}

// lifetime returns the longest that any cache may keep a response.
func lifetime(h http.Header, now time.Time) (longest time.Duration) {
	stated := false
	for directive := range strings.SplitSeq(strings.ToLower(strings.Join(h.Values("Cache-Control"), ",")), ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(directive), "=")
		if name == "no-store" || name == "no-cache" {
			return 0
		}
		if seconds, err := strconv.ParseUint(value, 10, 32); err == nil && (name == "max-age" || name == "s-maxage") {
			longest, stated = max(longest, time.Duration(seconds)*time.Second), true
		}
	}
	if expires, err := http.ParseTime(h.Get("Expires")); err == nil && !stated {
		return expires.Sub(now)
	}
	return longest
}
