package httpsig

import (
	"encoding/base64"
	"strconv"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
)

// scanSignature reads the form that nearly every request has, without the cost
// of a general parser:
//
//	Signature-Input: sig=("@method" "@path");created=1;nonce="abc"
//	Signature:       sig=:c2ln:
//	Signature-Key:   sig=jwt;jwt="a.b.c"
//
// It returns nil for anything else, which parseFields then reads. It decides
// nothing: FuzzParseSignature holds it to parseFields' answer.
func scanSignature(input, value, key string) *signature {
	label, params, _ := strings.Cut(input, "=")
	if label == "" || label[0] < 'a' || !labelChars.holds(label) {
		return nil
	}
	jwt, okKey := between(key, label, `=jwt;jwt="`, `"`)
	encoded, okValue := between(value, label, "=:", ":")
	list, rest, okInput := strings.Cut(params, ");created=")
	created, nonce, hasNonce := strings.Cut(rest, ";")
	if hasNonce {
		nonce, hasNonce = between(nonce, "nonce", `="`, `"`)
		okInput = okInput && hasNonce && tokenChars.holds(nonce)
	}
	if !okKey || !okValue || !okInput || !tokenChars.holds(jwt) || !base64Chars.holds(encoded) || !strings.HasPrefix(list, "(") {
		return nil
	}

	s := &signature{params: params, key: signatureKey{scheme: aauth.SchemeJWT, jwt: jwt}, components: make([]component, 0, 8)}
	seconds, err := strconv.ParseUint(created, 10, 40)
	if err != nil || created[0] == '0' {
		return nil
	}
	s.created = time.Unix(int64(seconds), 0)
	if s.value, err = base64.StdEncoding.DecodeString(encoded); err != nil || len(s.value) == 0 {
		return nil
	}
	for id := range strings.SplitSeq(list[1:], " ") {
		name, ok := between(id, "", `"`, `"`)
		if !ok || name == "" || !componentChars.holds(name) || len(s.components) == maxComponents || !s.add(component{name: name, id: id}) {
			return nil
		}
	}
	return s
}

// between returns what lies between label+open and end.
func between(s, label, open, end string) (string, bool) {
	s, hasLabel := strings.CutPrefix(s, label)
	s, hasOpen := strings.CutPrefix(s, open)
	s, hasEnd := strings.CutSuffix(s, end)
	return s, hasLabel && hasOpen && hasEnd
}

const (
	lowerAndDigits = "abcdefghijklmnopqrstuvwxyz0123456789"
	upper          = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

var (
	labelChars     = newCharSet(lowerAndDigits + "-_")
	componentChars = newCharSet(lowerAndDigits + "-@")
	tokenChars     = newCharSet(lowerAndDigits + upper + "-_.")
	base64Chars    = newCharSet(lowerAndDigits + upper + "+/=")
)

type charSet [256]bool

func newCharSet(chars string) *charSet {
	var set charSet
	for _, c := range []byte(chars) {
		set[c] = true
	}
	return &set
}

func (set *charSet) holds(s string) bool {
	for i := range len(s) {
		if !set[s[i]] {
			return false
		}
	}
	return true
}
