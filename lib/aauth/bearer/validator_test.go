package bearer_test

import (
	"context"
	"errors"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/bearer"
)

// check validates raw and expects code, with detail in its text, or success
// if code is nil.
func check(t *testing.T, v *bearer.Validator, raw string, code error, detail string) {
	t.Helper()
	token, err := v.Validate(t.Context(), raw)
	if !errors.Is(err, code) || (token == nil) == (err == nil) || err != nil && !strings.Contains(err.Error(), detail) {
		t.Errorf("got %v, want %v: %s", err, code, detail)
	}
}

func TestNewNamesEveryFault(t *testing.T) {
	for _, cfg := range []bearer.Config{
		{},
		{Issuer: "http://login.example", Audience: " "},
		{Issuer: "http://localhost:8080"}, // outside development mode
		{Issuer: "https://login.example?realm=a"},
	} {
		_, err := bearer.New(cfg)
		if err == nil || !strings.Contains(err.Error(), "Audience") || !strings.Contains(err.Error(), "Issuer") {
			t.Errorf("%q: got %v", cfg.Issuer, err)
		}
	}
}

func TestValidateReturnsTheClaims(t *testing.T) {
	i := newIssuer(t)
	token, err := i.validator(t, bearer.Config{}).Validate(t.Context(),
		i.token(nil, object{"scope": "read write", "aud": []string{"other", audience}, "email": "a@example.com"}))
	if err != nil {
		t.Fatal(err)
	}
	want := bearer.Claims{
		Issuer: i.url, Subject: "user-1", SessionID: "session-1", ClientID: "app", OrganizationID: "acme",
		Audience: []string{"other", audience}, Scopes: aauth.Scopes{"read", "write"},
		ExpiresAt: i.clock().Add(5 * time.Minute), All: token.All,
	}
	if !reflect.DeepEqual(token.Claims, want) || token.All.String("email") != "a@example.com" {
		t.Errorf("got %+v, want %+v", token.Claims, want)
	}
}

func TestValidate(t *testing.T) {
	i := newIssuer(t)
	v, now := i.validator(t, bearer.Config{}), i.clock().Unix()
	good := strings.Split(i.token(nil, nil), ".")
	other := strings.Split(i.token(nil, object{"sub": "admin"}), ".")
	const notAccess = "not an access token"

	for name, tc := range map[string]struct{ raw, refusal string }{
		"RFC 9068":            {i.token(object{"typ": "application/AT+jwt"}, object{"client_id": nil}), ""},
		"Keycloak":            {i.token(nil, object{"typ": "Bearer", "client_id": nil, "nonce": "n"}), ""},
		"scp":                 {i.token(object{"typ": nil}, object{"client_id": nil, "scp": []string{"read"}}), ""},
		"no kid, one key":     {i.token(object{"kid": nil}, nil), ""},
		"expired within skew": {i.token(nil, object{"exp": now - 29}), ""},
		"early within skew":   {i.token(nil, object{"nbf": now + 30}), ""},

		"empty":              {"", "not a JWT"},
		"opaque":             {"abcdef", "not a JWT"},
		"huge":               {i.token(nil, object{"pad": strings.Repeat("a", 20<<10)}), "longer than"},
		"header is a list":   {b64([]byte("[]")) + "." + good[1] + "." + good[2], "header is malformed"},
		"expiry is a string": {i.token(nil, object{"exp": "soon"}), "payload is malformed"},
		"alg none":           {i.token(object{"alg": "none"}, nil), "RS256"},
		"alg HS256":          {i.token(object{"alg": "HS256"}, nil), "RS256"},
		"crit":               {i.token(object{"crit": []string{"b64"}}, nil), "critical"},
		"no signature":       {good[0] + "." + good[1] + ".", "signature"},
		"altered":            {good[0] + "." + other[1] + "." + good[2], "signature"},
		"another key":        {i.tokenBy(secondKey(), nil, nil), "signature"},
		"its own key":        {i.tokenBy(secondKey(), object{"jwk": jwk("first", secondKey(), nil)}, nil), "signature"},
		"unknown kid":        {i.token(object{"kid": "other"}, nil), "no such signing key"},
		"another issuer":     {i.token(nil, object{"iss": i.url + "/"}), "another issuer"},
		"another audience":   {i.token(nil, object{"aud": audience + ".evil.example"}), "another audience"},
		"no audience":        {i.token(nil, object{"aud": nil}), "another audience"},
		"no subject":         {i.token(nil, object{"sub": nil}), "no subject"},
		"no expiry":          {i.token(nil, object{"exp": nil}), "no valid expiry"},
		"absurd expiry":      {i.token(nil, object{"exp": 1e300}), "no valid expiry"},
		"expired":            {i.token(nil, object{"exp": now - 30}), "expired"},
		"not before":         {i.token(nil, object{"nbf": now + 31}), "not valid yet"},
		"issued later":       {i.token(nil, object{"iat": now + 31}), "not valid yet"},
		"AAuth auth token":   {i.token(object{"typ": "aa-auth+jwt"}, nil), "an AAuth token"},
		"bound to a key":     {i.token(object{"typ": "at+jwt"}, object{"cnf": object{"jkt": "x"}}), "bound to a key"},
		"Keycloak ID token":  {i.token(nil, object{"typ": "ID"}), notAccess},
		"Cognito ID token":   {i.token(nil, object{"token_use": "id"}), notAccess},
		"ID token by nonce":  {i.token(nil, object{"nonce": "n"}), notAccess},
		"ID token by hash":   {i.token(nil, object{"at_hash": "h"}), notAccess},
		"bare ID token":      {i.token(nil, object{"client_id": nil, "azp": audience}), notAccess},
		"logout token":       {i.token(object{"typ": "logout+jwt"}, nil), notAccess},
	} {
		t.Run(name, func(t *testing.T) {
			if tc.refusal == "" {
				check(t, v, tc.raw, nil, "")
				return
			}
			check(t, v, tc.raw, bearer.ErrInvalidToken, tc.refusal)
			if _, err := v.ValidateWithoutAudienceForIntrospectionOnly(t.Context(), tc.raw); (err == nil) != (tc.refusal == "another audience") {
				t.Errorf("introspection: got %v", err)
			}
		})
	}
	if n := i.keyFetches(); n != 1 {
		t.Errorf("the keys were fetched %d times", n)
	}
	check(t, i.validator(t, bearer.Config{ClockSkew: -1}), i.token(nil, object{"exp": now}), bearer.ErrInvalidToken, "expired")
}

func TestIntrospectionIsNotAToken(t *testing.T) {
	if reflect.TypeFor[bearer.Introspection]().ConvertibleTo(reflect.TypeFor[bearer.Token]()) {
		t.Error("an Introspection converts to a Token")
	}
}

func TestCheckSession(t *testing.T) {
	i := newIssuer(t)
	var asked []string
	v := i.validator(t, bearer.Config{CheckSession: func(_ context.Context, _ string, c bearer.Claims) (bool, error) {
		asked = append(asked, c.SessionID)
		if c.SessionID == "unknowable" {
			return true, errors.New("the store is down")
		}
		return c.SessionID == "live", nil
	}})
	check(t, v, i.token(nil, object{"sid": "live"}), nil, "")
	check(t, v, i.token(nil, object{"sid": "ended"}), bearer.ErrInvalidToken, "session has ended")
	check(t, v, i.token(nil, object{"sid": "unknowable"}), aauth.ErrUnavailable, "")
	check(t, v, i.tokenBy(secondKey(), nil, object{"sid": "forged"}), bearer.ErrInvalidToken, "signature")
	if want := []string{"live", "ended", "unknowable"}; !slices.Equal(asked, want) {
		t.Errorf("asked about %v, want %v", asked, want)
	}
	if _, err := v.ValidateWithoutAudienceForIntrospectionOnly(t.Context(), i.token(nil, object{"sid": "ended"})); !errors.Is(err, bearer.ErrInvalidToken) {
		t.Errorf("introspection: got %v", err)
	}
}

func TestKeysAreFoundThroughOAuthMetadata(t *testing.T) {
	for _, path := range []string{"/.well-known/oauth-authorization-server/auth", "/auth/.well-known/oauth-authorization-server"} {
		i := newIssuer(t)
		i.handle("/auth/.well-known/openid-configuration", nil)
		i.publish(path, i.metadata())
		check(t, i.validator(t, bearer.Config{}), i.token(nil, nil), nil, "")
	}
}

func TestBrokenIssuerIsUnavailable(t *testing.T) {
	const metadata = "/auth/.well-known/openid-configuration"
	for want, sabotage := range map[string]func(*issuer){
		"answers 502": func(i *issuer) { i.locked(func() { i.down = true }) },
		"answers 404": func(i *issuer) { i.handle(metadata, nil) },
		"answers 302": func(i *issuer) {
			i.handle("/auth/jwks", http.RedirectHandler("/elsewhere", http.StatusFound).ServeHTTP)
		},
		"names the issuer": func(i *issuer) { i.publish(metadata, with(i.metadata(), object{"issuer": "https://other.example"})) },
		"no jwks_uri":      func(i *issuer) { i.publish(metadata, with(i.metadata(), object{"jwks_uri": nil})) },
		"not a JSON":       func(i *issuer) { i.publish("/auth/jwks", "rubbish") },
		"keys member":      func(i *issuer) { i.publish("/auth/jwks", object{}) },
		"too large":        func(i *issuer) { i.publishKeys(strings.Repeat("a", 1<<20)) },
	} {
		t.Run(want, func(t *testing.T) {
			i := newIssuer(t)
			sabotage(i)
			check(t, i.validator(t, bearer.Config{}), i.token(nil, nil), aauth.ErrUnavailable, want)
		})
	}
}

func TestUnusableKeysAreSkipped(t *testing.T) {
	i := newIssuer(t)
	i.publishKeys("rubbish", object{"kty": "EC"}, jwk("weak", weakKey(), nil), jwk("first", firstKey(), nil),
		jwk("enc", firstKey(), object{"use": "enc"}), jwk("pss", firstKey(), object{"alg": "PS256"}), jwk("e", firstKey(), object{"e": "AQ"}))
	v := i.validator(t, bearer.Config{})
	check(t, v, i.token(nil, nil), nil, "")
	check(t, v, i.tokenBy(weakKey(), object{"kid": "weak"}, nil), bearer.ErrInvalidToken, "no such signing key")
	for _, kid := range []string{"enc", "pss", "e"} {
		check(t, v, i.token(object{"kid": kid}, nil), bearer.ErrInvalidToken, "no such signing key")
	}
}

func TestKeyRotationAndOutage(t *testing.T) {
	i := newIssuer(t)
	v := i.validator(t, bearer.Config{})
	second := func() string { return i.tokenBy(secondKey(), object{"kid": "second"}, nil) }

	var burst sync.WaitGroup
	for range 20 {
		burst.Go(func() { check(t, v, i.token(nil, nil), nil, "") })
	}
	burst.Wait()
	i.publishKeys(jwk("second", secondKey(), nil))
	check(t, v, second(), bearer.ErrInvalidToken, "no such signing key")
	if n := i.keyFetches(); n != 1 {
		t.Errorf("the keys were fetched %d times within a minute", n)
	}

	i.advance(time.Minute)
	check(t, v, second(), nil, "")
	check(t, v, i.token(nil, nil), bearer.ErrInvalidToken, "no such signing key")

	i.locked(func() { i.down = true })
	i.advance(time.Hour)
	check(t, v, second(), nil, "")
	check(t, v, i.token(object{"kid": "second"}, nil), bearer.ErrInvalidToken, "signature")
	check(t, v, i.token(object{"kid": "third"}, nil), aauth.ErrUnavailable, "")
	i.advance(24 * time.Hour)
	check(t, v, second(), aauth.ErrUnavailable, "")
}

func TestKeysThatAreTakenDownAreForgotten(t *testing.T) {
	i := newIssuer(t)
	v := i.validator(t, bearer.Config{})
	check(t, v, i.token(nil, nil), nil, "")
	i.handle("/auth/jwks", nil)
	i.advance(time.Hour)
	check(t, v, i.token(object{"kid": "other"}, nil), aauth.ErrUnavailable, "answers 404") // waits for the fetch
	check(t, v, i.token(nil, nil), aauth.ErrUnavailable, "answers 404")
}

func FuzzValidate(f *testing.F) {
	i := newIssuer(f)
	v := i.validator(f, bearer.Config{})
	f.Add([]byte(`{"alg":"RS256","kid":"first"}`), []byte(`{"iss":"`+i.url+`","exp":1900000000,"scope":"a","aud":["`+audience+`"],"sub":"x"}`), []byte("x"))
	f.Fuzz(func(t *testing.T, header, payload, signature []byte) {
		check(t, v, b64(header)+"."+b64(payload)+"."+b64(signature), bearer.ErrInvalidToken, "")
	})
}
