package httpsig_test

import (
	"bufio"
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"flag"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/internal/jose"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

var (
	allSchemes = []aauth.Scheme{aauth.SchemeJWT, aauth.SchemeHWK, aauth.SchemeJKTJWT, aauth.SchemeJWKSURI}
	anyScheme  = httpsig.Policy{Schemes: allSchemes}
)

const origin = "https://api.example"

type fixture struct {
	*World
	t        *testing.T
	draft    aauth.Draft
	agent    *Agent
	durable  crypto.Signer
	verifier *httpsig.Verifier
}

func eachDraft(t *testing.T, test func(t *testing.T, f *fixture)) {
	for _, d := range Drafts {
		t.Run(d.String(), func(t *testing.T) {
			w := New(t)
			test(t, &fixture{w, t, d, w.Agent(d), newP256(), &httpsig.Verifier{Origin: aauth.MustServerID(origin), Tokens: w.Verifier(token.Config{})}})
		})
	}
}

func newP256() crypto.Signer { return Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)) }

func (f *fixture) signer(scheme aauth.Scheme) httpsig.Signer {
	s := f.agent.Signer(f.agent.Token.Raw)
	s.Scheme, s.Draft = scheme, f.draft
	switch scheme {
	case aauth.SchemeJKTJWT:
		s.JWT = Must(httpsig.Delegate(f.durable, f.agent.Token.Key, f.draft, f.Now(), f.Now().Add(time.Hour)))
	case aauth.SchemeJWKSURI:
		return f.PS.Signer(f.t, f.draft)
	}
	return s
}

// arrived returns r as a server would read it off the wire.
func arrived(r *http.Request) *http.Request {
	var wire bytes.Buffer
	if err := r.Write(&wire); err != nil {
		panic(err)
	}
	return Must(http.ReadRequest(bufio.NewReader(&wire)))
}

func signed(s httpsig.Signer, method, url, body string) *http.Request {
	r := Must(http.NewRequest(method, url, strings.NewReader(body)))
	r.Header.Set("Content-Type", "text/plain")
	if err := s.Sign(r); err != nil {
		panic(err)
	}
	return arrived(r)
}

func (f *fixture) get(scheme aauth.Scheme) *http.Request {
	return signed(f.signer(scheme), http.MethodGet, origin+"/p", "")
}

func (f *fixture) want(r *http.Request, policy httpsig.Policy, code aauth.Code) (refusal aauth.Error) {
	f.t.Helper()
	_, err := f.verifier.Verify(r, policy)
	if WantCode(f.t, err, code); err != nil {
		refusal = *aauth.AsError(err)
	}
	return refusal
}

// byHand signs a GET of /p as another implementation might: sent is the
// Signature-Input member as it goes out, and strict as RFC 9421 serializes it.
func (f *fixture) byHand(label, sent, strict string, components ...string) *http.Request {
	key := label + `=jwt; jwt="` + f.agent.Token.Raw + `"`
	values := map[string]string{"@method": "GET", "@authority": "api.example", "@path": "/p", "signature-key": key, "x-extra": "1"}
	base, list := "", `("`+strings.Join(components, `" "`)+`")`
	for _, name := range components {
		base += `"` + name + `": ` + values[name] + "\n"
	}
	value := Must(jose.Sign(f.agent.Key, []byte(base+`"@signature-params": `+list+strict)))
	r := Must(http.NewRequest(http.MethodGet, origin+"/p", nil))
	r.Header = http.Header{
		"Signature-Key": {key}, "Signature-Input": {label + "=" + list + sent}, "X-Extra": {"1"},
		"Signature": {label + "=:" + base64.StdEncoding.EncodeToString(value) + ":"},
	}
	return arrived(r)
}

func TestEveryScheme(t *testing.T) {
	eachDraft(t, func(t *testing.T, f *fixture) {
		for scheme, holder := range map[aauth.Scheme]crypto.Signer{
			aauth.SchemeJWT: f.agent.Key, aauth.SchemeHWK: f.agent.Key, aauth.SchemeJKTJWT: f.durable, aauth.SchemeJWKSURI: f.PS.Key,
		} {
			proof := Must(f.verifier.Verify(f.get(scheme), anyScheme))
			if proof.Scheme != scheme || proof.Draft != f.draft || proof.Thumbprint != Must(aauth.NewPublicKey(holder.Public())).Thumbprint() {
				t.Errorf("%s: got %+v", scheme, proof)
			}
			impostor := f.signer(scheme)
			impostor.Key = aauth.GenerateKey()
			if scheme != aauth.SchemeHWK {
				f.want(signed(impostor, http.MethodGet, origin+"/p", ""), anyScheme, aauth.ErrInvalidSignature)
			}
			if scheme != aauth.SchemeJWT {
				if e := f.want(f.get(scheme), httpsig.Policy{}, aauth.ErrUnsupportedScheme); fmt.Sprint(e.AcceptSchemes) != "[jwt]" {
					t.Errorf("offered %v", e.AcceptSchemes)
				}
			}
		}
	})
}

// These are the inputs that have broken other implementations.
func TestOtherSignersHabits(t *testing.T) {
	eachDraft(t, func(t *testing.T, f *fixture) {
		created := fmt.Sprint(";created=", f.Now().Unix())
		usual := []string{"@method", "@authority", "@path", "signature-key"}
		with := func(params string, components ...string) *http.Request {
			return f.byHand("sig", params, params, components...)
		}
		changed := func(r *http.Request, change func(*http.Request)) *http.Request { change(r); return r }
		post := func() *http.Request { return signed(f.signer(aauth.SchemeJWT), http.MethodPost, origin+"/p", "body") }
		getAt := func(url string) *http.Request { return signed(f.signer(aauth.SchemeJWT), http.MethodGet, url, "") }
		const ok, bad = aauth.Code(""), aauth.ErrInvalidSignature

		for name, c := range map[string]struct {
			r    *http.Request
			want aauth.Code
		}{
			"another label":          {f.byHand("agent-1", created, created, usual...), ok},
			"another order":          {with(`;keyid="k";tag="t"`+created+`;alg="hmac-sha256"`, "signature-key", "x-extra", "@path", "@method", "@authority"), ok},
			"nonce with + and =":     {with(created+`;nonce="a+b/c=="`, usual...), ok},
			"space after ;":          {f.byHand("sig", strings.Replace(created, ";", "; ", 1), created, usual...), ok},
			"escaped space":          {getAt(origin + "/a%20b"), ok},
			"escaped slash":          {getAt(origin + "/a%2Fb"), ok},
			"slash unescaped since":  {changed(getAt(origin+"/a%2Fb"), func(r *http.Request) { r.RequestURI = "/a/b" }), bad},
			"prefix stripped since":  {changed(getAt(origin+"/api/p"), func(r *http.Request) { r.URL.Path = "/p" }), ok},
			"capitals, default port": {getAt("https://API.Example:443/p"), ok},
			"proxy rewrites Host":    {changed(getAt(origin+"/p"), func(r *http.Request) { r.Host = "backend:8080" }), ok},
			"signed for another host": {changed(getAt("https://other.example/p"), func(r *http.Request) {
				r.Header.Set("X-Forwarded-Host", "other.example")
			}), bad},
			"query changed":          {changed(getAt(origin+"/p?a=1"), func(r *http.Request) { r.RequestURI = "/p?a=2" }), bad},
			"method changed":         {changed(post(), func(r *http.Request) { r.Method = http.MethodPut }), bad},
			"digest covered, absent": {changed(post(), func(r *http.Request) { r.Header.Del("Content-Digest") }), bad},
			"body changed":           {changed(post(), func(r *http.Request) { r.Body = io.NopCloser(strings.NewReader("BODY")) }), bad},
			"body removed":           {changed(post(), func(r *http.Request) { r.Body, r.ContentLength = http.NoBody, 0 }), bad},
			"component twice":        {with(created, append(usual, "@path")...), bad},
			"no created":             {with(`;nonce="n"`, usual...), bad},
			"created as text":        {with(`;created="now"`, usual...), bad},
			"expires passed":         {with(created+";expires=1000", usual...), bad},
			"expires ahead":          {with(created+";expires=4000000000", usual...), ok},
			"path not covered":       {with(created, "@method", "@authority", "signature-key"), aauth.ErrInvalidInput},
			"key not covered":        {with(created, "@method", "@authority", "@path"), aauth.ErrInvalidInput},
			"a proxy's signature first": {changed(with(created, usual...), func(r *http.Request) {
				r.Header["Signature-Input"] = append([]string{`proxy=("@method");created=1`}, r.Header["Signature-Input"]...)
				r.Header.Add("Signature", "proxy=:AAAA:")
			}), ok},
			"nine signatures": {changed(with(created, usual...), func(r *http.Request) {
				r.Header.Add("Signature-Input", "a=(),b=(),c=(),d=(),e=(),f=(),g=(),h=()")
			}), bad},
			"labels disagree": {changed(with(created, usual...), func(r *http.Request) { r.Header.Set("Signature-Key", "other=hwk") }), bad},
			"unknown scheme":  {changed(with(created, usual...), func(r *http.Request) { r.Header.Set("Signature-Key", "sig=x509") }), aauth.ErrUnsupportedScheme},
			"no jwt":          {changed(with(created, usual...), func(r *http.Request) { r.Header.Set("Signature-Key", "sig=jwt") }), aauth.ErrInvalidKey},
			"rubbish key":     {changed(with(created, usual...), func(r *http.Request) { r.Header.Set("Signature-Key", "((") }), aauth.ErrInvalidKey},
			"huge headers":    {changed(with(created, usual...), func(r *http.Request) { r.Header.Add("Signature", "x="+strings.Repeat("a", 320<<10)) }), bad},
		} {
			t.Run(name, func(t *testing.T) {
				_, err := f.verifier.Verify(c.r, anyScheme)
				if WantCode(t, err, c.want); err != nil && aauth.AsError(err).Status != http.StatusUnauthorized {
					t.Errorf("status %d", aauth.AsError(err).Status)
				}
			})
		}
	})
}

func TestTwoKeysOnOneRequest(t *testing.T) {
	eachDraft(t, func(_ *testing.T, f *fixture) {
		r := f.get(aauth.SchemeJWT)
		r.Header.Set("Signature-Key", "pq=later-scheme, "+r.Header.Get("Signature-Key"))
		ours := r.Header.Get("Signature-Input")
		value := Must(jose.Sign(f.agent.Key, []byte(Must(httpsig.Base(withURL(r))))))
		r.Header.Set("Signature-Input", `pq=("signature-key");created=1, `+ours)
		r.Header.Set("Signature", "pq=:AAAA:, sig=:"+base64.StdEncoding.EncodeToString(value)+":")
		f.want(r, httpsig.Policy{}, "")
	})
}

func withURL(r *http.Request) *http.Request {
	r = r.Clone(r.Context())
	r.URL.Scheme = "https"
	return r
}

func TestUnsignedRequest(t *testing.T) {
	w := New(t)
	for _, c := range []struct {
		drafts aauth.Drafts
		want   aauth.Code
	}{{nil, aauth.ErrInvalidRequest}, {aauth.Drafts{aauth.Draft11}, aauth.ErrInvalidSignature}} {
		v := httpsig.Verifier{Origin: w.Resource.Issuer, Tokens: w.Verifier(token.Config{Drafts: c.drafts})}
		_, err := v.Verify(arrived(Must(http.NewRequest(http.MethodGet, origin, nil))), anyScheme)
		if WantCode(t, err, c.want); aauth.AsError(err).Status != http.StatusUnauthorized {
			t.Errorf("status %d", aauth.AsError(err).Status)
		}
	}
}

func TestSignatureWindow(t *testing.T) {
	eachDraft(t, func(_ *testing.T, f *fixture) {
		cases := map[int]aauth.Code{-60: "", -61: aauth.ErrInvalidSignature, 60: "", 61: aauth.ErrClockSkew}
		if f.draft == aauth.Draft01 {
			cases = map[int]aauth.Code{-60: "", -61: aauth.ErrInvalidSignature, 5: "", 6: aauth.ErrInvalidSignature}
		}
		for seconds, want := range cases {
			s := f.signer(aauth.SchemeHWK)
			s.Now = func() time.Time { return f.Now().Add(time.Duration(seconds) * time.Second) }
			f.want(signed(s, http.MethodGet, origin, ""), anyScheme, want)
		}
	})
}

func TestDraftSwitchedOffRefusesItsKeys(t *testing.T) {
	eachDraft(t, func(_ *testing.T, f *fixture) {
		f.verifier.Tokens = f.Verifier(token.Config{Drafts: aauth.Drafts{aauth.Draft01 + aauth.Draft11 - f.draft}})
		for _, scheme := range allSchemes {
			f.want(f.get(scheme), anyScheme, aauth.ErrUnsupportedAlgorithm)
		}
	})
}

func TestDelegationRefusals(t *testing.T) {
	eachDraft(t, func(_ *testing.T, f *fixture) {
		s := f.signer(aauth.SchemeJKTJWT)
		good := s.JWT
		for raw, want := range map[string]aauth.Code{
			Resign(newP256(), good): aauth.ErrInvalidJWT,
			Resign(f.durable, good, Set("iss", `"urn:jkt:sha-256:x"`)):  aauth.ErrInvalidJWT,
			Resign(f.durable, good, SetHeader("typ", `"jkt-s512+jwt"`)): aauth.ErrInvalidJWT,
			Resign(f.durable, good, SetHeader("alg", `"Ed25519"`)):      aauth.ErrInvalidJWT,
			Resign(f.durable, good, SetHeader("jwk", "")):               aauth.ErrInvalidKey,
			Resign(f.durable, good, Set("exp", "")):                     aauth.ErrInvalidJWT,
			Resign(f.durable, good, Set("iat", "")):                     aauth.ErrInvalidJWT,
			Resign(f.durable, good, Set("exp", "1000")):                 aauth.ErrExpiredJWT,
		} {
			s.JWT = raw
			f.want(signed(s, http.MethodGet, origin, ""), anyScheme, want)
		}
	})
}

func TestSignerIsAdmittedBeforeAnyFetch(t *testing.T) {
	eachDraft(t, func(t *testing.T, f *fixture) {
		policy := httpsig.Policy{Schemes: allSchemes, AdmitSigner: func(discovery.KeyRef) error { return aauth.ErrUntrustedPersonServer }}
		if f.want(f.get(aauth.SchemeJWKSURI), policy, aauth.ErrUntrustedPersonServer); f.PS.Fetches.Load() != 0 {
			t.Error("the signer was fetched")
		}
		s := f.signer(aauth.SchemeJWKSURI)
		s.Published.KeyID = "other"
		f.want(signed(s, http.MethodGet, origin, ""), anyScheme, aauth.ErrUnknownKey)
	})
}

func TestBodyRules(t *testing.T) {
	eachDraft(t, func(t *testing.T, f *fixture) {
		s, needsBody := f.signer(aauth.SchemeJWT), httpsig.Policy{Components: []string{"content-digest"}}
		f.want(f.get(aauth.SchemeJWT), needsBody, "")
		r := signed(s, http.MethodPost, origin, "body")
		if f.want(r, needsBody, ""); string(Must(io.ReadAll(r.Body))) != "body" {
			t.Error("the handler lost the body")
		}
		f.want(signed(s, http.MethodPost, origin, strings.Repeat("a", aauth.MaxMessageSize+1)), needsBody, aauth.ErrTooLarge)

		unsigned := signed(s, http.MethodPost, origin, "")
		unsigned.Body, unsigned.ContentLength = io.NopCloser(strings.NewReader("added")), -1
		if e := f.want(unsigned, needsBody, aauth.ErrInvalidInput); fmt.Sprint(e.RequiredInput) != "[@method @authority @path signature-key content-digest]" {
			t.Errorf("required_input is %v", e.RequiredInput)
		}
		proof := Must(f.verifier.Verify(unsigned, httpsig.Policy{}))
		WantCode(t, proof.Conform(aauth.Draft01), "")
		WantCode(t, proof.Conform(aauth.Draft11), map[aauth.Draft]aauth.Code{1: aauth.ErrUnsupportedAlgorithm, 11: aauth.ErrInvalidInput}[f.draft])
	})
}

func TestReplayGuard(t *testing.T) {
	eachDraft(t, func(_ *testing.T, f *fixture) {
		policy := httpsig.Policy{Schemes: allSchemes, Replay: &httpsig.MemoryReplayStore{Now: f.Now}}
		s := httpsig.Signer{Key: f.durable, Scheme: aauth.SchemeHWK, Draft: f.draft, Now: f.Now}
		post := signed(s, http.MethodPost, origin, "")
		f.want(post, policy, "")
		f.want(signed(s, http.MethodPost, origin, ""), policy, "")
		f.Advance(time.Minute)
		f.want(post, policy, aauth.ErrInvalidSignature)

		// (r, -s) is as valid as (r, s), and is the same signature.
		value := Must(base64.StdEncoding.DecodeString(strings.Trim(strings.TrimPrefix(post.Header.Get("Signature"), "sig="), ":")))
		new(big.Int).Sub(elliptic.P256().Params().N, new(big.Int).SetBytes(value[32:])).FillBytes(value[32:])
		post.Header.Set("Signature", "sig=:"+base64.StdEncoding.EncodeToString(value)+":")
		f.want(post, anyScheme, "")
		f.want(post, policy, aauth.ErrInvalidSignature)

		get := f.get(aauth.SchemeJWT)
		f.want(get, policy, "")
		f.want(get, policy, "")
		policy.ReplaySafeMethods = true
		f.want(get, policy, "")
		f.want(get, policy, aauth.ErrInvalidSignature)
	})
}

func TestSignThenVerifyProperty(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		WantCode(t, flag.Set("rapid.seed", "1"), "")
	}
	eachDraft(t, func(t *testing.T, f *fixture) {
		rapid.Check(t, func(t *rapid.T) {
			s := f.signer(rapid.SampledFrom(allSchemes).Draw(t, "scheme"))
			method := rapid.SampledFrom([]string{"GET", "POST", "PUT", "DELETE"}).Draw(t, "method")
			target := rapid.StringMatching(`(/([a-zA-Z.~;=é ]|%2F|%20|%c3%a9){0,6}){0,3}(\?[a-z=&+]{1,8})?`).Draw(t, "target")
			body := string(rapid.SliceOf(rapid.Byte()).Draw(t, "body"))
			if _, err := f.verifier.Verify(signed(s, method, origin+target, body), anyScheme); err != nil {
				t.Fatal(err)
			}
			r := signed(s, method, origin+target, body)
			if body != "" && rapid.Bool().Draw(t, "spoil the body") {
				r.Body = io.NopCloser(strings.NewReader(body[1:]))
			} else {
				r.RequestURI = "/x" + r.RequestURI
			}
			if _, err := f.verifier.Verify(r, anyScheme); err == nil {
				t.Fatal("an altered request verified")
			}
		})
	})
}

// slowBody lets time pass before its first byte.
type slowBody struct {
	io.Reader
	wait func()
}

func (b slowBody) Read(p []byte) (int, error) {
	b.wait()
	return b.Reader.Read(p)
}

func TestReplayCannotOutwaitTheGuard(t *testing.T) {
	eachDraft(t, func(_ *testing.T, f *fixture) {
		policy := httpsig.Policy{Replay: &httpsig.MemoryReplayStore{Now: f.Now}}
		post := signed(f.signer(aauth.SchemeJWT), http.MethodPost, origin, "pay")
		f.want(post, policy, "")
		f.Advance(59 * time.Second)
		post.Body = io.NopCloser(slowBody{strings.NewReader("pay"), func() { f.Advance(3 * time.Second) }})
		f.want(post, policy, aauth.ErrInvalidSignature)
	})
}

func TestNoSignatureForALookalikeHost(t *testing.T) {
	r := Must(http.NewRequest(http.MethodGet, "https://ap\u0130.example/", nil))
	if err := (httpsig.Signer{Key: aauth.GenerateKey(), Scheme: aauth.SchemeHWK, Draft: aauth.Draft11}).Sign(r); err == nil {
		t.Errorf("signed %q", Must(httpsig.Base(r)))
	}
}
