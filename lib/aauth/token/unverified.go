package token

import (
	"encoding/json"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/jose"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

// Unverified is a JWT that has been decoded and nothing more. Anyone could
// have written it: use it to show a token, or to read one's own.
type Unverified struct {
	Header, Payload json.RawMessage

	Type    Type
	Draft   aauth.Draft
	Claims  aauth.Claims // all of them
	Key     aauth.JWK    // cnf.jwk, if there is one
	Expires time.Time

	raw    string
	header header
	jws    jose.Compact
}

type header struct {
	Algorithm string          `json:"alg"`
	Type      Type            `json:"typ"`
	KeyID     string          `json:"kid"`
	Critical  json.RawMessage `json:"crit,omitempty"`
}

// Decode reads a compact JWT without verifying it. The error is
// [aauth.ErrInvalidJWT].
func Decode(raw string) (*Unverified, error) {
	jws, err := jose.Split(raw)
	if err != nil {
		return nil, invalid("%v", err)
	}
	u := &Unverified{Header: jws.Header, Payload: jws.Payload, raw: raw, jws: jws}
	if u.header, err = parseHeader(jws.Header); err != nil {
		return nil, invalid("its header is malformed: %v", err)
	}
	if u.Claims, err = safejson.Members(jws.Payload); err != nil {
		return nil, invalid("its payload is malformed: %v", err)
	}
	r := claimReader{claims: u.Claims}
	u.Type, u.Key, u.Expires = u.header.Type, readClaim[confirmation](&r, "cnf").JWK, r.time("exp")
	if r.err != nil {
		return nil, invalid("%v", r.err)
	}
	u.Draft = draftOf(u.Type, &r, u.Key)
	return u, nil
}

func parseHeader(data []byte) (header, error) {
	members, err := safejson.Members(data)
	r := claimReader{claims: members, err: err}
	h := header{Algorithm: r.longText("alg"), Type: Type(r.longText("typ")), KeyID: r.longText("kid"), Critical: members["crit"]}
	return h, r.err
}

// draftOf tells the drafts' tokens apart, as docs/drafts.md describes.
func draftOf(t Type, r *claimReader, key aauth.JWK) aauth.Draft {
	switch t {
	case TypeResource:
		if !r.has("presented_jti") && r.has("agent") {
			return aauth.Draft01
		}
	case TypeAuth:
		if r.has("agent") {
			return aauth.Draft01
		}
	case TypePerson:
	default:
		return key.Draft()
	}
	return aauth.Draft11
}

func invalid(format string, args ...any) *aauth.Error {
	return aauth.ErrInvalidJWT.Withf("the token is invalid: "+format, args...)
}
