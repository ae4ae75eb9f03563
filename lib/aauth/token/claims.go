package token

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"aauth.example/stack/lib/aauth"
)

const maxClaimLength = 512 // of a protocol claim that is a string, scope aside

var protocolClaims = []string{
	"iss", "dwk", "sub", "aud", "jti", "iat", "exp", "nbf", "cnf", "ps", "scope", "account", "agent", "act",
	"agent_jkt", "parent_agent", "presented_jti", "mission", "mission_s256", "login_hint", "interaction",
}

// typedClaims are about the person, and have fields of their own.
var typedClaims = []string{"tenant", "roles", "groups"}

// IsProtocolClaim reports whether the protocol or R3 gives the claim a meaning,
// so that no policy and no pushed claim may set it. It ignores case, because
// some JSON decoders do.
func IsProtocolClaim(name string) bool { return containsFold(protocolClaims, name) || isR3Claim(name) }

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

// otherClaims returns the claims that have no field, or nil.
func otherClaims(all aauth.Claims) aauth.Claims {
	var others aauth.Claims
	for name, value := range all {
		if !IsProtocolClaim(name) && !containsFold(typedClaims, name) {
			if others == nil {
				others = aauth.Claims{}
			}
			others[name] = value
		}
	}
	return others
}

type confirmation struct {
	JWK aauth.JWK `json:"jwk"`
}

type actor struct {
	Subject aauth.AgentID `json:"sub"`
	Actor   *actor        `json:"act,omitempty"`
}

// A claimReader reads claims by their exact names, and keeps the first fault.
type claimReader struct {
	claims aauth.Claims
	err    error
}

func (r *claimReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

func (r *claimReader) has(name string) bool {
	raw, ok := r.claims[name]
	return ok && string(raw) != "null"
}

func (r *claimReader) require(names ...string) {
	for _, name := range names {
		if !r.has(name) || string(r.claims[name]) == `""` {
			r.fail("it lacks the %s claim", name)
		}
	}
}

func (r *claimReader) forbid(names ...string) {
	for _, name := range names {
		if r.has(name) {
			r.fail("it must not have the %s claim", name)
		}
	}
}

func readClaim[T any](r *claimReader, name string) (absent T) {
	if !r.has(name) {
		return absent
	}
	var v T // on the heap, so only for a claim that is there
	if json.Unmarshal(r.claims[name], &v) != nil {
		r.fail("its %s claim is malformed", name)
	}
	return v
}

func (r *claimReader) longText(name string) string {
	// The payload is valid JSON, so a string without escapes is its own value.
	if raw := r.claims[name]; len(raw) > 1 && raw[0] == '"' && bytes.IndexByte(raw, '\\') < 0 {
		return string(raw[1 : len(raw)-1])
	}
	return readClaim[string](r, name)
}

func (r *claimReader) text(name string) string {
	s := r.longText(name)
	if len(s) > maxClaimLength || strings.ContainsFunc(s, unicode.IsControl) {
		r.fail("its %s claim is longer than %d bytes or holds a control character", name, maxClaimLength)
	}
	return s
}

func (r *claimReader) time(name string) time.Time {
	if !r.has(name) {
		return time.Time{}
	}
	const year9999 = 253402300799
	seconds, err := strconv.ParseFloat(string(r.claims[name]), 64)
	if err != nil || seconds < 0 || seconds > year9999 {
		r.fail("its %s claim is not a time in seconds", name)
		return time.Time{}
	}
	return time.Unix(int64(seconds), 0)
}

func parseClaim[T any](r *claimReader, name, text string, parse func(string) (T, error)) (v T) {
	if !r.has(name) {
		return v
	}
	v, err := parse(text)
	if err != nil {
		r.fail("its %s claim is invalid: %w", name, err)
	}
	return v
}

func (r *claimReader) server(name string) aauth.ServerID {
	return parseClaim(r, name, r.text(name), aauth.ParseServerID)
}

func (r *claimReader) agent(name string) aauth.AgentID {
	return parseClaim(r, name, r.text(name), aauth.ParseAgentID)
}

func (r *claimReader) scopes() aauth.Scopes {
	return parseClaim(r, "scope", r.longText("scope"), aauth.ParseScopes)
}

// audience also takes a list of one, as some JWT libraries write it.
func (r *claimReader) audience() aauth.ServerID {
	if !bytes.HasPrefix(r.claims["aud"], []byte("[")) {
		return r.server("aud")
	}
	list := readClaim[[]string](r, "aud")
	if len(list) != 1 {
		r.fail("its aud claim must name exactly one server")
		return aauth.ServerID{}
	}
	return parseClaim(r, "aud", list[0], aauth.ParseServerID)
}

func (r *claimReader) mission() string {
	s256 := r.text("mission_s256")
	if r.has("mission_s256") && !aauth.IsS256(s256) {
		r.fail("its mission_s256 claim is not a SHA-256 digest in base64url")
	}
	return s256
}

func (r *claimReader) actors() (chain []aauth.AgentID) {
	for a := readClaim[*actor](r, "act"); a != nil; a = a.Actor {
		if _, err := aauth.ParseAgentID(a.Subject.String()); err != nil {
			r.fail("a level of its act claim has no sub that is an agent's identifier")
		}
		chain = append(chain, a.Subject)
	}
	return chain
}
