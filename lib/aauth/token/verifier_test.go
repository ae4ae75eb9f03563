package token_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

func verify(t *testing.T, w *World, v *token.Verifier, raw string) error {
	_, err := v.Credential(t.Context(), raw, token.Expect{Audience: w.Resource.Issuer})
	return err
}

func at(w *World, offset time.Duration) string {
	return strconv.FormatInt(w.Now().Add(offset).Unix(), 10)
}

func actChain(a *Agent, depth int) string {
	level := `{"sub":"` + a.Token.Subject.String() + `"`
	return strings.Repeat(level+`,"act":`, depth-1) + level + strings.Repeat("}", depth)
}

func TestCredentialRefusals(t *testing.T) {
	w := New(t)
	old, agent := w.Agent(aauth.Draft01), w.Agent(aauth.Draft11)
	type signed struct {
		by  *Party
		raw string
	}
	agent01, agent11, person := signed{w.AP, old.Token.Raw}, signed{w.AP, agent.Token.Raw}, signed{w.PS, agent.Person().Raw}
	auth01, auth11, federated := signed{w.PS, old.Auth(w.PS).Raw}, signed{w.PS, agent.Auth(w.PS, "a").Raw}, signed{w.AS, agent.Auth(w.AS, "a").Raw}
	const ok, invalid = aauth.Code(""), aauth.ErrInvalidJWT
	bareKey := `{"jwk":{"kty":"OKP","crv":"Ed25519","x":"` + agent.Token.Key.JWK(0).X + `"}}`
	oldKid := strconv.Quote(w.PS.Signer(t, aauth.Draft01).Published.KeyID)

	for name, c := range map[string]struct {
		signed
		edit Edit
		want aauth.Code
	}{
		"unknown claims":             {agent11, Set("attested", `{"a":1}`), ok},
		"claim in capitals":          {agent11, Set("SUB", `7`), ok},
		"aud as a list of one":       {auth11, Set("aud", `["`+w.Resource.Issuer.String()+`"]`), ok},
		"aud as a list of two":       {auth11, Set("aud", `["`+w.Resource.Issuer.String()+`","https://b.example"]`), invalid},
		"another audience":           {auth11, Set("aud", `"https://b.example"`), invalid},
		"alg none":                   {agent11, SetHeader("alg", `"none"`), invalid},
		"alg HS256":                  {agent01, SetHeader("alg", `"HS256"`), invalid},
		"alg of another key type":    {agent11, SetHeader("alg", `"ES256"`), invalid},
		"EdDSA in draft 11":          {agent11, SetHeader("alg", `"EdDSA"`), invalid},
		"Ed25519 in draft 01":        {agent01, SetHeader("alg", `"Ed25519"`), ok},
		"draft 01 key in draft 11":   {auth11, SetHeader("kid", oldKid), aauth.ErrUnsupportedAlgorithm},
		"crit":                       {agent11, SetHeader("crit", `["x"]`), invalid},
		"no kid":                     {agent11, SetHeader("kid", ""), invalid},
		"unknown kid":                {agent11, SetHeader("kid", `"other"`), aauth.ErrUnknownKey},
		"plain JWT":                  {agent11, SetHeader("typ", `"JWT"`), invalid},
		"wrong dwk":                  {person, Set("dwk", `"aauth-access.json"`), invalid},
		"no jti":                     {agent11, Set("jti", ""), invalid},
		"long jti":                   {agent11, Set("jti", `"`+strings.Repeat("j", 513)+`"`), invalid},
		"control character":          {person, Set("sub", `"a\nb"`), invalid},
		"no iat":                     {agent11, Set("iat", ""), invalid},
		"no exp":                     {agent11, Set("exp", ""), invalid},
		"exp as text":                {agent11, Set("exp", `"soon"`), invalid},
		"iss with a slash":           {agent11, Set("iss", `"`+w.AP.Issuer.URL("/")+`"`), invalid},
		"no cnf":                     {auth11, Set("cnf", ""), invalid},
		"incomplete cnf":             {auth11, Set("cnf", `{"jwk":{"kty":"OKP","alg":"Ed25519"}}`), aauth.ErrInvalidKey},
		"cnf without alg":            {auth11, Set("cnf", bareKey), aauth.ErrUnsupportedAlgorithm},
		"agent of another domain":    {agent11, Set("sub", `"aauth:a@other.example"`), invalid},
		"parent of another domain":   {agent11, Set("parent_agent", `"aauth:a@other.example"`), invalid},
		"capital in draft 11":        {agent11, Set("sub", `"aauth:Agent@127.0.0.1"`), ok},
		"capital in draft 01":        {agent01, Set("sub", `"aauth:Agent@127.0.0.1"`), invalid},
		"malformed ps":               {agent11, Set("ps", `"http://ps.example"`), invalid},
		"person token with scope":    {person, Set("scope", `"a"`), invalid},
		"person token with account":  {person, Set("account", `"a"`), invalid},
		"person token without sub":   {person, Set("sub", ""), invalid},
		"malformed mission":          {person, Set("mission_s256", `"x"`), invalid},
		"lifetime over an hour":      {auth11, Set("exp", at(w, time.Hour+time.Second)), invalid},
		"PS speaks for another":      {auth11, Set("ps", `"https://other.example"`), invalid},
		"AS token without ps":        {federated, Set("ps", ""), invalid},
		"auth token without sub":     {federated, Set("sub", ""), invalid},
		"roles not a list":           {auth11, Set("roles", `"admin"`), invalid},
		"no act":                     {auth01, Set("act", ""), invalid},
		"act of another agent":       {auth01, Set("act", `{"sub":"aauth:b@other.example"}`), invalid},
		"nested act without sub":     {auth01, Set("act", `{"sub":"`+old.Token.Subject.String()+`","act":{}}`), invalid},
		"act ten deep":               {auth01, Set("act", actChain(old, 10)), ok},
		"act eleven deep":            {auth01, Set("act", actChain(old, 11)), invalid},
		"act a hundred deep":         {auth01, Set("act", actChain(old, 100)), invalid},
		"neither sub nor scope":      {auth01, Set("sub", ""), invalid},
		"draft 11 at exp":            {agent11, Set("exp", at(w, 0)), aauth.ErrExpiredJWT},
		"draft 01 within the skew":   {agent01, Set("exp", at(w, -29*time.Second)), ok},
		"draft 01 past the skew":     {agent01, Set("exp", at(w, -30*time.Second)), aauth.ErrExpiredJWT},
		"draft 01 iat ahead":         {agent01, Set("iat", at(w, 31*time.Second)), invalid},
		"draft 11 iat in the window": {agent11, Set("iat", at(w, time.Minute)), ok},
		"draft 11 iat past it":       {agent11, Set("iat", at(w, 61*time.Second)), aauth.ErrClockSkew},
		"nbf ahead":                  {agent11, Set("nbf", at(w, time.Minute)), invalid},
	} {
		t.Run(name, func(t *testing.T) {
			v := w.Verifier(token.Config{})
			WantCode(t, verify(t, w, v, c.raw), ok)
			WantCode(t, verify(t, w, v, Resign(c.by.Key, c.raw, c.edit)), c.want)
		})
	}

	v := w.Verifier(token.Config{})
	for _, raw := range []string{
		Resign(agent.Key, agent.Token.Raw), Resign(agent.Key, agent.Token.Raw, Set("exp", at(w, 0))),
		"", "a.b", agent.Token.Raw + ".x", agent.Token.Raw + "\n", agent.Token.Raw + "=", strings.Repeat("a", 160<<10),
		agent.Request(w.PS, "a").ResourceToken,
	} {
		WantCode(t, verify(t, w, v, raw), invalid)
	}
}

func TestPersonTokenIsNotAnAuthToken(t *testing.T) {
	w := New(t)
	v, raw := w.Verifier(token.Config{}), w.Agent(aauth.Draft11).Person().Raw
	WantCode(t, verify(t, w, v, raw), "")
	_, err := v.Credential(t.Context(), raw, token.Expect{Types: []token.Type{token.TypeAuth}, Audience: w.Resource.Issuer})
	WantCode(t, err, aauth.ErrInvalidJWT)
}

func TestUntrustedIssuerIsNeverFetched(t *testing.T) {
	w := New(t)
	v := w.Verifier(token.Config{Trust: func(aauth.Party, aauth.ServerID) bool { return false }})
	if WantCode(t, verify(t, w, v, w.Agent(aauth.Draft11).Token.Raw), aauth.ErrInvalidJWT); w.AP.Fetches.Load() != 0 {
		t.Error("the issuer was fetched")
	}
}

func TestDevelopmentIdentifiersNeedDevelopmentMode(t *testing.T) {
	w := New(t)
	minter := token.Minter{Issuer: aauth.MustServerID("https://ap.example"), Keys: w.AP.Keys}
	agent := token.Agent{Subject: Must(aauth.NewAgentID("a", minter.Issuer)), Key: w.Agent(aauth.Draft11).Token.Key}
	v := Must(token.NewVerifier(token.Config{Trust: func(aauth.Party, aauth.ServerID) bool { return true }, Self: minter.Issuer, Keys: minter.Keys}))
	WantCode(t, verify(t, w, v, Must(minter.Agent(t.Context(), agent)).Raw), "")
	agent.PersonServer = w.PS.Issuer
	WantCode(t, verify(t, w, v, Must(minter.Agent(t.Context(), agent)).Raw), aauth.ErrInvalidJWT)
}

func TestDraftSwitchedOff(t *testing.T) {
	w := New(t)
	for _, on := range Drafts {
		v := w.Verifier(token.Config{Drafts: aauth.Drafts{on}})
		for _, d := range Drafts {
			agentErr, authErr := aauth.ErrUnsupportedAlgorithm, aauth.ErrInvalidJWT
			if d == on {
				agentErr, authErr = "", ""
			}
			WantCode(t, verify(t, w, v, w.Agent(d).Token.Raw), agentErr)
			WantCode(t, verify(t, w, v, w.Agent(d).Auth(w.PS, "a").Raw), authErr)
		}
	}
}

func TestRememberedTokenIsStillChecked(t *testing.T) {
	type state struct {
		*World
		auth    *token.Auth
		trusted bool
		revoked *token.MemoryRevocations
		want    token.Expect
	}
	for name, c := range map[string]struct {
		change func(*state)
		want   aauth.Code
	}{
		"nothing":   {func(*state) {}, ""},
		"expiry":    {func(s *state) { s.Advance(time.Hour) }, aauth.ErrExpiredJWT},
		"trust":     {func(s *state) { s.trusted = false }, aauth.ErrInvalidJWT},
		"audience":  {func(s *state) { s.want.Audience = s.AP.Issuer }, aauth.ErrInvalidJWT},
		"withdrawn": {func(s *state) { s.AS.Rotate(aauth.GenerateKey()); s.Advance(time.Minute) }, aauth.ErrUnknownKey},
		"revoked":   {func(s *state) { _ = s.revoked.Revoke(t.Context(), s.auth.Ref()); s.Advance(time.Hour) }, aauth.ErrRevokedJWT},
		"same jti, another issuer": {func(s *state) {
			_ = s.revoked.Revoke(t.Context(), token.Ref{Issuer: s.PS.Issuer, ID: s.auth.ID, Expires: s.auth.Expires})
		}, ""},
		"issuer down": {func(s *state) { s.AS.Server.Close(); s.Advance(30 * time.Minute) }, ""},
	} {
		t.Run(name, func(t *testing.T) {
			w := New(t)
			s := &state{w, w.Agent(aauth.Draft11).Auth(w.AS, "a"), true, &token.MemoryRevocations{Now: w.Now}, token.Expect{Audience: w.Resource.Issuer}}
			v := w.Verifier(token.Config{Revocations: s.revoked, Trust: func(aauth.Party, aauth.ServerID) bool { return s.trusted }})
			Must(v.Credential(t.Context(), s.auth.Raw, s.want))
			c.change(s)
			// A refresh that is slow is not waited for, so ask until it is in.
			_, err := v.Credential(t.Context(), s.auth.Raw, s.want)
			for tries := 0; name == "withdrawn" && err == nil && tries < 60; tries++ {
				_, err = v.Credential(t.Context(), s.auth.Raw, s.want)
			}
			WantCode(t, err, c.want)
		})
	}
}

func TestPersonServerRevokesADraft01FederatedToken(t *testing.T) {
	w := New(t)
	revoked, auth := &token.MemoryRevocations{Now: w.Now}, w.Agent(aauth.Draft01).Auth(w.AS, "a")
	WantCode(t, revoked.Revoke(t.Context(), token.Ref{Issuer: w.PS.Issuer, ID: auth.ID, Expires: auth.Expires}), "")
	WantCode(t, verify(t, w, w.Verifier(token.Config{Revocations: revoked}), auth.Raw), aauth.ErrRevokedJWT)
}

type brokenRevocations struct{ token.Revocations }

func (brokenRevocations) Revoked(context.Context, aauth.ServerID, string) (bool, error) {
	return false, errors.New("down")
}

func TestFailsClosedWhenItCannotKnow(t *testing.T) {
	w := New(t)
	raw := w.Agent(aauth.Draft11).Token.Raw
	WantCode(t, verify(t, w, w.Verifier(token.Config{Revocations: brokenRevocations{}}), raw), aauth.ErrUnavailable)
	w.PS.Server.Close()
	WantCode(t, verify(t, w, w.Verifier(token.Config{}), w.Agent(aauth.Draft11).Person().Raw), aauth.ErrUnavailable)
}

func TestMemoryRevocationsAreBoundedPerIssuer(t *testing.T) {
	w := New(t)
	store := &token.MemoryRevocations{Now: w.Now}
	revoke := func(issuer *Party, n int) error {
		return store.Revoke(t.Context(), token.Ref{Issuer: issuer.Issuer, ID: strconv.Itoa(n), Expires: w.Now().Add(time.Minute)})
	}
	for n := range 100_000 {
		WantCode(t, revoke(w.PS, n), "")
	}
	WantCode(t, revoke(w.PS, -1), aauth.ErrRateLimited)
	WantCode(t, revoke(w.PS, 0), "")
	WantCode(t, revoke(w.AS, 0), "")
	w.Advance(time.Minute + token.MaxClockSkew)
	WantCode(t, revoke(w.PS, -1), "")
}

func TestMemoryRevocationsKeepRoomForListedIssuers(t *testing.T) {
	issuer := func(n int) aauth.ServerID { return aauth.MustServerID("https://s" + strconv.Itoa(n) + ".example") }
	const listed = 5000
	store := &token.MemoryRevocations{Listed: []aauth.ServerID{issuer(listed)}}
	revoke := func(from, count int) (err error) {
		ref := token.Ref{Issuer: issuer(from), Expires: time.Now().Add(time.Hour)}
		for n := 0; n < count && err == nil; n++ {
			ref.ID = strconv.Itoa(n)
			err = store.Revoke(t.Context(), ref)
		}
		return err
	}
	WantCode(t, errors.Join(revoke(0, 100_000), revoke(1, 100_000), revoke(2, 100)), "")
	WantCode(t, revoke(2, 101), aauth.ErrRateLimited)
	for from := range 1000 {
		WantCode(t, revoke(from, 1), "")
	}
	WantCode(t, revoke(1000, 1), aauth.ErrRateLimited)
	WantCode(t, revoke(listed, 101), "")
}

func TestES256Issuer(t *testing.T) {
	w := New(t)
	w.PS.Rotate(Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)))
	for _, d := range Drafts {
		WantCode(t, verify(t, w, w.Verifier(token.Config{}), w.Agent(d).Auth(w.PS, "a").Raw), "")
	}
}

func TestMinterLimits(t *testing.T) {
	w := New(t)
	person := *w.Agent(aauth.Draft11).Person()
	person.Expires = w.Now().Add(48 * time.Hour)
	if got := Must(w.PS.Person(t.Context(), person)); got.Expires.Sub(got.IssuedAt) != time.Hour || strings.Contains(fmt.Sprint(got), got.Raw) {
		t.Errorf("%v lives until %v", got, got.Expires)
	}
	person.Expires = w.Now()
	_, err := w.PS.Person(t.Context(), person)
	WantCode(t, err, aauth.ErrExpired)
	person.Expires, person.Subject = time.Time{}, ""
	if _, err = w.PS.Person(t.Context(), person); aauth.AsError(err).Code != aauth.ErrServerError {
		t.Errorf("a token without sub: %v", err)
	}
}

// The fuzzer writes the payload and the issuer signs it, so that the checks
// behind the signature are reached.
func FuzzToken(f *testing.F) {
	w := New(f)
	v := w.Verifier(token.Config{Trust: func(_ aauth.Party, id aauth.ServerID) bool { return id == w.PS.Issuer }})
	var tokens []string
	for _, d := range Drafts {
		a := w.Agent(d)
		tokens = append(tokens, a.Token.Raw, a.Person().Raw, a.Auth(w.PS, "a").Raw, a.Request(w.PS, "a").ResourceToken)
	}
	for i, name := range []string{"sub", "aud", "act", "interaction", "cnf", "exp", "scope", "iss"} {
		f.Add(uint8(i), name, `{"sub":"aauth:a@b","jwk":{}}`, tokens[i])
	}
	f.Fuzz(func(t *testing.T, which uint8, name, value, raw string) {
		candidates := []string{raw}
		if json.Valid([]byte(value)) && len(name)+len(value) < 1000 {
			candidates = append(candidates, Resign(w.PS.Key, tokens[int(which)%len(tokens)], Set(name, value)))
		}
		for _, raw := range candidates {
			c, err := v.Credential(t.Context(), raw, token.Expect{Audience: w.Resource.Issuer})
			if err == nil && (c.Key().IsZero() || c.Common().Issuer != w.PS.Issuer || !c.Common().Expires.After(w.Now().Add(-time.Minute))) {
				t.Errorf("accepted %s", raw)
			}
			if _, resourceErr := v.Resource(t.Context(), raw); err != nil && aauth.AsError(err).Status >= 500 || resourceErr == nil && err == nil {
				t.Errorf("got %v and %v", err, resourceErr)
			}
		}
	})
}
