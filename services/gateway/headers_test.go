package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/textproto"
	"strings"
	"testing"
	"time"

	"github.com/lestrrat-go/jwx/v2/jwk"
	"github.com/lestrrat-go/jwx/v2/jwt"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

func TestTheUpstreamSeesOnlyOurValues(t *testing.T) {
	trailers := make(chan http.Header, 1)
	b := newBench(t, usualFile, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		trailers <- r.Trailer
	})
	h := b.grant()
	for _, path := range []string{"/status", "/notes/1"} {
		req := h.request("POST", path, "a body")
		for _, name := range []string{
			"X-AAuth-User", "X_AAuth_User", "x.aauth.roles", "X-AAuth-Email", "X-AAuth-New", "X-Api-Key", "X_Api_Key", "X-Forwarded-Uri", "X_Original_URL",
			"X-Rewrite-URL", "X-HTTP-Method-Override", "X-Forwarded-For", "X_Forwarded_Host", "X-Forwarded-User", "X-Real-IP", "Forwarded", "AAuth-Other",
		} {
			req.Header[name] = []string{"forged"}
		}
		req.Header.Set("X-Own", "kept")
		req.Header.Set("Upgrade", "h2c")
		req.Header.Set("Connection", "Upgrade, X-AAuth-User, X-AAuth-Assertion, X-Api-Key, X-Forwarded-For")
		req.ContentLength, req.Trailer = -1, http.Header{"X-Aauth-User": {"forged"}}
		wantUser := h.token.UserKey()
		if path == "/status" {
			req.Header.Set("Authorization", "AAuth forged")
			wantUser = ""
		}
		if got := b.send(req); got.status != http.StatusOK {
			t.Fatalf("%s: %+v", path, got)
		}
		r, _ := b.lastSeen()
		all := fmt.Sprint(r.Header, <-trailers)
		for _, unwanted := range []string{"forged", "Signature", h.token.Raw, "Upgrade"} {
			if strings.Contains(all, unwanted) {
				t.Errorf("%s: the upstream got %q in %s", path, unwanted, all)
			}
		}
		for name, want := range map[string]string{
			"X-AAuth-User": wantUser, "X-Api-Key": upstreamKey, "X-Own": "kept",
			"X-Forwarded-For": "127.0.0.1", "X-Forwarded-Host": b.one.Authority(), "X-Forwarded-Proto": "http",
		} {
			if got := r.Header.Get(name); got != want {
				t.Errorf("%s: %s is %q, want %q", path, name, got, want)
			}
		}
		if "http://"+r.Host != b.upstream.URL {
			t.Errorf("%s: Host is %s", path, r.Host)
		}
	}

	for _, name := range []string{"X-Forwarded-Uri", "X-Original-URL"} {
		req := b.request("GET", b.one.URL("/notes/1"), "")
		req.Header.Set(name, "/status")
		if got := b.send(req); got.status != http.StatusUnauthorized {
			t.Errorf("%s was believed: %+v", name, got)
		}
	}
}

func TestIdentityValuesAreEscaped(t *testing.T) {
	b := newBench(t, usualFile, nil)
	for verified, wantEmail := range map[string]string{"true": "zo%C3%AB@example.com", "false": ""} {
		h := b.grant(func(a *token.Auth) {
			a.Roles, a.Groups = []string{"reader,admin", "100%"}, []string{"a b\r\nX: y"}
			a.Claims = aauth.Claims{"email": json.RawMessage(`"zoë@example.com"`), "email_verified": json.RawMessage(verified)}
		})
		if got := b.send(h.request("GET", "/notes/1", "")); got.status != http.StatusOK {
			t.Fatalf("%+v", got)
		}
		r, _ := b.lastSeen()
		for name, want := range map[string]string{
			"Scopes": "read write", "Roles": "reader%2Cadmin,100%25", "Groups": "a%20b%0D%0AX:%20y", "Email": wantEmail, "Key": h.token.Key.Thumbprint(),
		} {
			if got := r.Header.Get("X-AAuth-" + name); got != want {
				t.Errorf("%s is %q, want %q", name, got, want)
			}
		}
	}
}

func TestTheUpstreamCannotSpeakForUsOrReturnItsCredential(t *testing.T) {
	b := newBench(t, usualFile, func(w http.ResponseWriter, r *http.Request) {
		say := func(prefix string) {
			for _, name := range []string{"AAuth-Requirement", "AAuth-Access", "Signature-Error", "Accept-Signature-Scheme", "X-AAuth-Assertion"} {
				w.Header().Set(prefix+name, "unwanted")
			}
			w.Header().Set(prefix+"X-Debug", "unwanted key="+r.Header.Get("X-Api-Key"))
			w.Header().Set(prefix+"X-Own", "kept")
		}
		say("")
		w.WriteHeader(http.StatusEarlyHints)
		w.Header().Set("WWW-Authenticate", "Basic")
		w.WriteHeader(http.StatusUnauthorized)
		_ = http.NewResponseController(w).Flush()
		say(http.TrailerPrefix)
	})
	var hints textproto.MIMEHeader
	req := b.grant().request("GET", "/notes/1", "")
	got := b.send(req.WithContext(httptrace.WithClientTrace(req.Context(), &httptrace.ClientTrace{
		Got1xxResponse: func(_ int, h textproto.MIMEHeader) error { hints = h; return nil },
	})))
	for _, h := range []http.Header{http.Header(hints), got.header, got.trailer} {
		if strings.Contains(fmt.Sprint(h), "unwanted") || h.Get("X-Own") != "kept" {
			t.Errorf("the agent got %v", h)
		}
	}
	if got.status != http.StatusUnauthorized || got.header.Get("WWW-Authenticate") != "Basic" {
		t.Errorf("the upstream's own refusal became %+v", got)
	}
}

func TestRedirectsToTheUpstreamLeadToTheResource(t *testing.T) {
	b := newBench(t, strings.Replace(usualFile, "url: $UPSTREAM\n", "url: $UPSTREAM/base\n", 1), func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Location", r.Header.Get("X-To"))
		w.WriteHeader(http.StatusFound)
	})
	for to, want := range map[string]string{
		b.upstream.URL + "/base/notes/?a=1": b.one.String() + "/notes/?a=1", "/base/notes/": b.one.URL("/notes/"),
		"/basement": "/basement", "next": "next", "https://other.example/base/": "https://other.example/base/",
	} {
		req := b.request("GET", b.one.URL("/status"), "")
		req.Header.Set("X-To", to)
		if got := b.send(req).header.Get("Location"); got != want {
			t.Errorf("%s became %s, want %s", to, got, want)
		}
	}
}

func TestTheAssertion(t *testing.T) {
	b := newBench(t, usualFile, nil)
	assertionOf := func(h holder) string {
		if got := b.send(h.request("GET", "/notes/1", "")); got.status != http.StatusOK {
			t.Fatalf("%+v", got)
		}
		r, _ := b.lastSeen()
		return r.Header.Get("X-AAuth-Assertion")
	}
	verify := func(at *replica, path, assertion string) (jwt.Token, error) {
		keys, err := jwk.ParseString(at.send(b.request("GET", b.one.URL(path), "")).body)
		expect.NoError(t, err)
		return jwt.ParseString(assertion, jwt.WithKeySet(keys), jwt.WithIssuer(b.one.String()), jwt.WithAudience(b.upstream.URL))
	}
	const jwks = "/.aauth/assertion/jwks.json"
	h := b.grant()
	first := assertionOf(h)
	said, err := verify(b.start(), jwks, first)
	expect.NoError(t, err)
	if scope, _ := said.Get("scope"); said.Subject() != h.token.UserKey() || scope != "read write" || said.Expiration().Sub(said.IssuedAt()) > 2*time.Minute {
		t.Errorf("it says %+v", said)
	}
	if assertionOf(h) != first {
		t.Error("a second request cost a signature")
	}

	brief := b.grant(func(a *token.Auth) { a.Subject, a.Expires = "another", time.Now().Add(time.Minute) })
	said, err = verify(b.replica, jwks, assertionOf(brief))
	expect.NoError(t, err)
	if said.Subject() != brief.token.UserKey() || said.Expiration().After(brief.token.Expires) {
		t.Errorf("for another person's brief token it says %+v", said)
	}

	if _, err := verify(b.replica, "/.aauth/jwks.json", first); err == nil {
		t.Error("the resource's AAuth keys verify it")
	}
	presenter := h
	presenter.signer.JWT = first
	if got := b.send(presenter.request("GET", "/notes/1", "")); got.status != http.StatusUnauthorized {
		t.Errorf("presented as a token: %+v", got)
	}

	b.command("keys", "withdraw", pgtest.Value[string](t, pgtest.Connect(t, b.database), `SELECT thumbprint FROM signing_keys`))
	pgtest.Eventually(t, "the withdrawn key's assertions fail", func() bool {
		_, err := verify(b.replica, jwks, first)
		return err != nil
	})
	_, err = verify(b.replica, jwks, assertionOf(h))
	expect.NoError(t, err)
}
