package httpsig

import (
	"crypto/x509"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
)

// The test request, keys and signatures of RFC 9421, appendix B.
func rfcRequest(input, value string) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "/foo?param=Value&Pet=dog", strings.NewReader(`{"hello": "world"}`))
	r.Header = http.Header{
		"Date": {"Tue, 20 Apr 2021 02:07:55 GMT"}, "Content-Type": {"application/json"}, "Content-Length": {"18"},
		"Content-Digest": {"sha-512=:WZDPaVn/7XgHaAy8pmojAkGWoRx2UFChF41A2svX+TaPm+AbwAgBWnrIiYllu7BNNyealdVLvRwEmTHWXvJwew==:"},
		"Client-Cert": {":MIIBqDCCAU6gAwIBAgIBBzAKBggqhkjOPQQDAjA6MRswGQYDVQQKDBJMZXQncyBBdXRoZW50aWNhdGUxGzAZBgNVBAMMEkxBIEludGVybWVkaWF0ZSBD" +
			"QTAeFw0yMDAxMTQyMjU1MzNaFw0yMTAxMjMyMjU1MzNaMA0xCzAJBgNVBAMMAkJDMFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAE8YnXXfaUgmnMtOXU/IncWalRhebrXm" +
			"ckC8vdgJ1p5Be5F/3YC8OthxM4+k1M6aEAEFcGzkJiNy6J84y7uzo9M6NyMHAwCQYDVR0TBAIwADAfBgNVHSMEGDAWgBRm3WjLa38lbEYCuiCPct0ZaSED2DAOBgNVHQ8B" +
			"Af8EBAMCBsAwEwYDVR0lBAwwCgYIKwYBBQUHAwIwHQYDVR0RAQH/BBMwEYEPYmRjQGV4YW1wbGUuY29tMAoGCCqGSM49BAMCA0gAMEUCIBHda/r1vaL6G3VliL4/Di6YK0" +
			"Q6bMjeSkC3dFCOOB8TAiEAx/kHSB4urmiZ0NX5r5XarmPk0wmuydBVoU4hBVZ1yhk=:"},
		headerInput: {"sig=" + input}, headerSignature: {"sig=:" + value + ":"}, headerKey: {"sig=hwk"},
	}
	return r
}

func TestRFC9421RequestExamples(t *testing.T) {
	for name, c := range map[string]struct{ origin, key, input, signature string }{
		"B.2.6 Ed25519": {
			"https://example.com", "MCowBQYDK2VwAyEAJrQLj5P/89iXES9+vFgrIy29clF9CC/oPPsw3c5D0bs=",
			`("date" "@method" "@path" "@authority" "content-type" "content-length");created=1618884473;keyid="test-key-ed25519"`,
			"wqcAqbmYJ2ji2glfAMaRy4gruYYnx2nEFN2HN6jrnDnQCK1u02Gb04v9EDgwUPiu4A0w6vuQv5lIp5WPpBKRCw==",
		},
		"B.3 P-256": {
			"https://service.internal.example",
			"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEqIVYZVLCrPZHGHjP17CTW0/+D9Lfw0EkjqF7xB4FivAxzic30tMM4GF+hR6Dxh71Z50VGGdldkkDXZCnTNnoXQ==",
			`("@path" "@query" "@method" "@authority" "client-cert");created=1618884473;keyid="test-key-ecc-p256"`,
			"xVMHVpawaAC/0SbHrKRs9i8I3eOs5RtTMGCWXm/9nvZzoHsIg6Mce9315T6xoklyy0yzhD9ah4JHRwMLOgmizw==",
		},
	} {
		t.Run(name, func(t *testing.T) {
			der, _ := base64.StdEncoding.DecodeString(c.key)
			parsed, _ := x509.ParsePKIXPublicKey(der)
			key, _ := aauth.NewPublicKey(parsed)
			r := rfcRequest(c.input, c.signature)
			sig, err := parseSignature(r.Header, nil)
			if err != nil {
				t.Fatal(err)
			}
			base, err := incoming(r, c.origin).base(sig)
			if err != nil || key.Verify(base, sig.value) != nil || key.Verify(base[1:], sig.value) == nil {
				t.Errorf("%v, over\n%s", err, base)
			}
			if err := checkDigest(r, 100); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestComponentValues(t *testing.T) {
	for id, want := range map[string]string{
		`"@target-uri"`: "https://example.com/a%2Fb?q=a+b~&twice&twice", `"@request-target"`: "/a%2Fb?q=a+b~&twice&twice",
		`"@scheme"`: "https", `"@path"`: "/a%2Fb", `"host"`: "example.com", `"@query-param";name="q"`: "a%20b%7E",
		`"dict"`: "a=1,   b=2;x=1, c=(a   b)", `"dict";sf`: "a=1, b=2;x=1, c=(a b)", `"dict";key="c"`: "(a b)", `"two";bs`: ":YQ==:, :Yg==:",
		`"@query-param";name="twice"`: "", `"@status"`: "", `"@method";req`: "", `"dict";key="z"`: "", `"dict";tr`: "", `"absent"`: "", `"@signature-params"`: "",
	} {
		r := httptest.NewRequest(http.MethodGet, "/a%2Fb?q=a+b~&twice&twice", nil)
		r.Header = http.Header{"Dict": {" a=1,   b=2;x=1", "c=(a   b) "}, "Two": {"a", "b"}}
		sig, err := parseFields([]string{"s=(" + id + ")"}, []string{"s=:AA==:"}, []string{"s=hwk"}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := incoming(r, "https://example.com").value(sig.components[0]); got != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q, %v; want %q", id, got, err, want)
		}
	}
}

func FuzzParseSignature(f *testing.F) {
	f.Add(`sig=("@method" "@path");created=1`, `sig=:c2ln:`, `sig=jwt;jwt="a.b.c"`)
	f.Add(`a-1=("@query" "x");created=17;nonce="N"`, `a-1=:c2lnbg==:`, `a-1=jwt;jwt="a"`)
	f.Add(`a=("x";sf "@query-param";name="q"); created=1;expires=2, b=()`, `b=:AA==:, a=:AA==:`, `b=hwk;kty="OKP", a=jwks_uri;id="x"`)
	f.Add(`a=%"x", b=@1`, `a=1`, `a=()`)
	f.Fuzz(func(t *testing.T, input, value, key string) {
		general, err := parseFields([]string{input}, []string{value}, []string{key}, nil)
		if quick := scanSignature(input, value, key); quick != nil && (err != nil || !reflect.DeepEqual(quick, general)) {
			t.Fatalf("the scanner read %+v, and the parser %+v, %v", quick, general, err)
		}
		if err != nil {
			return
		}
		r := httptest.NewRequest(http.MethodGet, "/p?q=1", nil)
		r.Header = http.Header{"X": {key}}
		if base, err := incoming(r, "https://example.com").base(general); err == nil && strings.Count(string(base), "\n") != len(general.components) {
			t.Errorf("the base has a line too many:\n%s", base)
		}
	})
}
