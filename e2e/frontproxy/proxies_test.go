//go:build interop

package frontproxy

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
)

func TestShippedFiles(t *testing.T) {
	w := newWorld(t)
	for _, p := range []proxy{nginx, caddy, envoyGRPC, envoyHTTP} {
		t.Run(p.file, func(t *testing.T) {
			w.run(t, p)
			var c caller
			for _, d := range stacktest.Drafts {
				c = w.fourParty(t, d)
			}
			t.Run("paths", func(t *testing.T) { w.paths(t, p) })
			t.Run("hosts", func(t *testing.T) { w.hosts(t, c) })
			t.Run("headers", func(t *testing.T) { w.headers(t, c) })
			t.Run("refusals", func(t *testing.T) { w.refusals(t, c) })
			t.Run("bodies", func(t *testing.T) { w.bodies(t, p, c) })
			t.Run("deferral", func(t *testing.T) { w.deferral(t, p) })
			t.Run("streams", func(t *testing.T) { w.streams(t, c) })
		})
		t.Run(p.file+" with the gateway down", func(t *testing.T) {
			dead := fmt.Sprint(loopback.FreePort())
			w.run(t, p, ":5601", ":"+dead, "port_value: 5602", "port_value: "+dead, "port_value: 5603", "port_value: "+dead)
			want := http.StatusServiceUnavailable
			if p.file == caddy.file {
				want = http.StatusBadGateway
			}
			w.refused(t, want, "GET /status", "")
		})
		if p.seesBody {
			t.Run(p.file+" with allow_partial_message", func(t *testing.T) {
				w.run(t, p, "4194304, allow_partial_message: false", "16, allow_partial_message: true")
				w.send(t, "POST /open/x", w.host, "short").echo(t)
				w.refused(t, http.StatusRequestEntityTooLarge, "POST /open/x", strings.Repeat("x", 100), "X-Envoy-Auth-Partial-Body: false")
			})
			t.Run(p.file+" without bodies", func(t *testing.T) {
				w.run(t, p, "with_request_body:", "#", "{aauth-bodies: shown}", "{aauth-bodies: hidden}",
					"[{key: x-aauth-bodies, value: shown}]", "[{key: x-aauth-bodies, value: hidden}]")
				c := w.fourParty(t, aauth.Draft11)
				w.bodies(t, proxy{}, c)
				w.refused(t, http.StatusForbidden, "POST /signed", "added", append(c.sign(t, "POST /signed", ""), "X-Envoy-Auth-Partial-Body: false", "X-AAuth-Bodies: shown")...)
			})
		}
	}
	t.Run("nginx.conf with a 429", w.tooManyRequests)
}

// A caller is an agent that holds an auth token.
type caller struct {
	*stacktest.Agent
	url, token string
}

// sign returns the header lines of a signed request.
func (c caller) sign(t *testing.T, line, body string) (lines []string) {
	t.Helper()
	method, target, _ := strings.Cut(line, " ")
	r, err := http.NewRequest(method, c.url+target, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	if body != "" {
		r.Header.Set("Content-Type", "text/plain")
	}
	if err := (httpsig.Signer{Key: c.Enrolment.Key, Scheme: aauth.SchemeJWT, JWT: c.token}).Sign(r); err != nil {
		t.Fatal(err)
	}
	for name := range r.Header {
		lines = append(lines, name+": "+r.Header.Get(name))
	}
	return lines
}

// withIssuer returns the caller with a token that claims another issuer.
func (c caller) withIssuer(old, issuer aauth.ServerID) caller {
	parts := strings.Split(c.token, ".")
	claims, _ := base64.RawURLEncoding.DecodeString(parts[1])
	parts[1] = base64.RawURLEncoding.EncodeToString([]byte(strings.ReplaceAll(string(claims), old.String(), issuer.String())))
	c.token = strings.Join(parts, ".")
	return c
}

func (w *world) fourParty(t *testing.T, d aauth.Draft) caller {
	t.Helper()
	a := w.Agent(t, d, stacktest.NewPerson("demo"))
	ctx, token := stacktest.WatchTokens(t.Context(), w.url+"/notes/")
	e, err := stacktest.Call[echo](ctx, a, "GET", w.url+"/notes/1?a=%2F", "")
	if err != nil {
		t.Fatalf("draft %v: %v", d, err)
	}
	claims, _ := base64.RawURLEncoding.DecodeString(strings.Split(token(), ".")[1])
	if !strings.Contains(string(claims), `"iss":"`+w.URL(stack.AccessServer).String()) {
		t.Errorf("the token is not the Access Server's: %s", claims)
	}
	if e.Target != "/notes/1?a=%2F" || strings.Contains(e.Host, w.host) || e.Header.Get("X-Api-Key") != credential || e.Header.Get("X-AAuth-Scopes") != "notes.read" ||
		e.Header.Get("X-AAuth-User") == "" || e.Header.Get("X-AAuth-Assertion") == "" || strings.Contains(fmt.Sprint(e.Header), token()) {
		t.Errorf("draft %v: the upstream got %+v", d, e)
	}
	return caller{a, w.url, token()}
}

func (w *world) paths(t *testing.T, p proxy) {
	for _, target := range []string{
		"/status/../notes/1", "/open/../notes/1", "/open/%2e%2e/notes/1", "/open/..;/notes/1", "//notes/1", "/notes%2F1", "/notes/1/../../status",
		"/.aauth/../notes/1", "/open/%zz", "/open/?x#y",
	} {
		before := w.calls.Load()
		// What leads into /.aauth/ is the main listener's to refuse.
		if r := w.send(t, "GET "+target, w.host, ""); r.status != 400 && (r.status != 404 || !strings.HasPrefix(target, "/.aauth/")) || w.calls.Load() != before {
			t.Errorf("%s: got %d %.200s", target, r.status, r.body)
		}
	}
	if p.file == caddy.file { // it escapes a # in the path, for the gateway and the upstream alike
		w.refused(t, http.StatusNotFound, "GET /status#/x", "")
	} else {
		w.refused(t, http.StatusBadRequest, "GET /status#/x", "")
	}
	w.refused(t, http.StatusUnauthorized, "GET /notes/1?/status", "")
	for _, target := range []string{"/open/a%2Fb", "/open/%41%20b;c?d=%2e%2e&e=//"} {
		if got := w.send(t, "GET "+target, w.host, "").echo(t).Target; got != target {
			t.Errorf("%s was forwarded as %s", target, got)
		}
	}
}

func (w *world) hosts(t *testing.T, c caller) {
	w.send(t, "GET /notes/1", "localhost", "", c.sign(t, "GET /notes/1", "")...).echo(t)
	// Every path of the other resource is public.
	before := w.calls.Load()
	w.send(t, "GET /notes/1", w.other, "")
	w.send(t, "GET http://"+w.host+"/notes/1", w.other, "")
	w.send(t, "GET /notes/1", w.host, "", "X-Forwarded-Host: "+w.other)
	if w.calls.Load() != before {
		t.Error("another resource's routes let a request through")
	}
}

func (w *world) headers(t *testing.T, c caller) {
	for _, claim := range []string{"X-Forwarded-Uri: /status", "X-Original-URI: /status", "X-Original-URL: " + w.url + "/status", "X_Forwarded_Uri: /status"} {
		w.refused(t, http.StatusUnauthorized, "GET /notes/1", "", claim, "Connection: X-Forwarded-Uri")
		w.refused(t, http.StatusUnauthorized, "GET /notes/1", "", claim)
	}
	w.refused(t, http.StatusNotFound, "DELETE /status", "", "X-Forwarded-Method: GET", "X-Original-Method: GET")

	forged := []string{"Authorization: AAuth forged", "X-AAuth-User: forged"}
	for _, name := range strings.Fields(`X-AAuth-User X_AAuth_User x-aauth_user X-AAuth-Roles X-AAuth-Groups X-AAuth-Assertion X-Api-Key X_Api_Key
		AAuth-Access X-Forwarded-Uri X-Forwarded-Method X-Forwarded-Prefix X-Original-URL X-Original-URI X-Original-Method X-Rewrite-URL
		X-HTTP-Method-Override X-HTTP-Method X-Method-Override`) {
		forged = append(forged, name+": forged")
	}
	for _, connection := range []string{"keep-alive", "X-AAuth-User, X-Api-Key"} {
		for target, proof := range map[string][]string{
			"/status":  {"Signature: forged", "Signature-Input: forged", "Signature-Key: forged", "AAuth-Mission: forged", "AAuth-Capabilities: forged"},
			"/notes/1": c.sign(t, "GET /notes/1", ""),
		} {
			sent := append(append(proof, forged...), "Connection: "+connection)
			got := w.send(t, "GET "+target, w.host, "", sent...).echo(t).Header
			_, named := got["X-Aauth-User"]
			if text := fmt.Sprint(got); strings.Contains(text, "forged") || strings.Contains(text, "Signature") || strings.Contains(text, "{http.") ||
				got.Get("X-Api-Key") != credential || named == (target == "/status") {
				t.Errorf("%s, Connection: %s: the upstream got %v", target, connection, got)
			}
		}
	}
	// A name that a proxy cannot remove is refused.
	for _, name := range []string{"X-AAuth-Other", "X-AAuth-Refusal", "AAuth-Other", "X.AAuth.User"} {
		if r := w.send(t, "GET /status", w.host, "", name+": forged"); r.status != http.StatusBadRequest && strings.Contains(fmt.Sprint(r.echo(t).Header), "forged") {
			t.Errorf("%s reached the upstream", name)
		}
	}
	// Requests inside any upgrade but a WebSocket would pass unchecked.
	for _, upgrade := range [][]string{{"Upgrade: h2c"}, {"Upgrade: websocket, h2c"}, {"Upgrade: h2c", "Upgrade: websocket"}, {"Upgrade: websocket", "Upgrade: h2c"}} {
		r := w.send(t, "GET /status", w.host, "", append(upgrade, "Connection: Upgrade, HTTP2-Settings", "HTTP2-Settings: AAMAAABk")...)
		if r.status == http.StatusOK && strings.Contains(fmt.Sprint(r.echo(t).Header), "h2c") {
			t.Errorf("%q reached the upstream", upgrade)
		}
	}
	if r := w.send(t, "POST /open/x", w.host, "a", "Content_Type: forged", "Content.Type: forged"); r.status == http.StatusOK && strings.Contains(r.body, "forged") {
		t.Error("another spelling of Content-Type reached the upstream")
	}
	if got := w.send(t, "GET /status", w.host, "", "Authorization: Basic b3du").echo(t).Header.Get("Authorization"); got != "Basic b3du" {
		t.Errorf("the client's own Authorization became %q", got)
	}
}

func (w *world) refusals(t *testing.T, c caller) {
	signer, err := c.Signer(t.Context(), aauth.Draft11)
	if err != nil {
		t.Fatal(err)
	}
	stranger := caller{c.Agent, c.url, signer.JWT}.withIssuer(w.URL(stack.AgentProvider), stack.Localhost(loopback.FreePort()))
	for _, tc := range []struct {
		status       int
		line, header string
		sent         []string
	}{
		{400, "GET /notes//1", "Content-Type", nil},
		{401, "GET /notes/1", "Signature-Error", nil},
		{401, "POST /notes/1", "Signature-Error", nil},
		{404, "GET /nowhere", "Content-Type", nil},
		{503, "GET /notes/1", "Retry-After", stranger.sign(t, "GET /notes/1", "")},
	} {
		r := w.refused(t, tc.status, tc.line, "", tc.sent...)
		if r.header.Get(tc.header) == "" || !strings.Contains(r.header.Get("Content-Type"), "json") || !strings.Contains(r.body, `"error"`) {
			t.Errorf("%s: the gateway's answer was lost: %+v", tc.line, r)
		}
	}
	w.refused(t, http.StatusUnauthorized, "HEAD /notes/1", "")
	if r := w.refused(t, http.StatusUnauthorized, "GET /large", "", c.sign(t, "GET /large", "")...); len(r.header.Get("AAuth-Requirement")) < 5000 {
		t.Errorf("the large challenge has %d bytes", len(r.header.Get("AAuth-Requirement")))
	}
	if r := w.send(t, "GET /open/forbidden", w.host, ""); r.status != http.StatusForbidden || !strings.Contains(r.body, "the upstream's own") {
		t.Errorf("the upstream's 403 became %+v", r)
	}
	once := c.sign(t, "GET /once", "")
	w.send(t, "GET /once", w.host, "", once...).echo(t)
	w.refused(t, http.StatusUnauthorized, "GET /once", "", once...)
}

func (w *world) bodies(t *testing.T, p proxy, c caller) {
	large := strings.Repeat("0123456789", 200_000)
	for _, body := range []string{"a note", large} {
		if e := w.send(t, "POST /notes/", w.host, body, c.sign(t, "POST /notes/", body)...).echo(t); e.Body != body {
			t.Errorf("the upstream got %d bytes of %d", len(e.Body), len(body))
		}
	}
	if !p.seesBody {
		if r := w.refused(t, http.StatusForbidden, "POST /signed", "a note", c.sign(t, "POST /signed", "a note")...); !strings.Contains(r.body, "body") {
			t.Errorf("the refusal gives no reason: %s", r.body)
		}
		return
	}
	w.send(t, "POST /signed", w.host, "\xff\x00", c.sign(t, "POST /signed", "\xff\x00")...).echo(t)
	w.send(t, "DELETE /signed", w.host, "", c.sign(t, "DELETE /signed", "")...).echo(t)
	w.refused(t, http.StatusUnauthorized, "POST /signed", "added", c.sign(t, "POST /signed", "")...)
	w.refused(t, http.StatusUnauthorized, "POST /notes/", "changed", c.sign(t, "POST /notes/", "a note")...)
	w.refused(t, http.StatusUnauthorized, "POST /notes/", large+"!", c.sign(t, "POST /notes/", large+"?")...)
}

func (w *world) deferral(t *testing.T, p proxy) {
	before := w.calls.Load()
	e, err := stacktest.Call[echo](t.Context(), w.Agent(t, aauth.Draft11, stacktest.NewPerson("demo")), "POST", w.url+"/held", "{}")
	calls := w.calls.Load() - before
	reason := "body"
	if p.seesBody {
		reason = "deferred"
	}
	if p.relays202 {
		if err != nil || e.Body != "{}" || e.Header.Get("X-AAuth-User") == "" || calls != 1 {
			t.Errorf("got %+v, %v after %d calls upstream", e, err, calls)
		}
	} else if err == nil || aauth.AsError(err).Status != http.StatusForbidden || !strings.Contains(err.Error(), reason) || calls != 0 {
		t.Errorf("got %v after %d calls upstream, want a 403 with the reason", err, calls)
	}
}

func (w *world) streams(t *testing.T, c caller) {
	for target, want := range map[string]string{"/notes/events": "data: first\n", "/notes/socket": "hello\n"} {
		req, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, w.url+target, nil)
		for _, line := range c.sign(t, "GET "+target, "") {
			name, value, _ := strings.Cut(line, ": ")
			req.Header.Set(name, value)
		}
		if target == "/notes/socket" {
			req.Header.Set("Connection", "Upgrade")
			req.Header.Set("Upgrade", "websocket")
		}
		resp, err := new(http.Transport).RoundTrip(req)
		if err != nil {
			t.Fatal(err)
		}
		if socket, ok := resp.Body.(io.Writer); ok {
			fmt.Fprint(socket, want)
		}
		if got, err := bufio.NewReader(resp.Body).ReadString('\n'); got != want {
			t.Errorf("%s: got %d %q, %v", target, resp.StatusCode, got, err)
		}
		resp.Body.Close()
	}
}

// No route's rule answers 429, so a stand-in gives that verdict, and the gateway
// does the rest.
func (w *world) tooManyRequests(t *testing.T) {
	mux := http.NewServeMux()
	mux.Handle("/nginx/refusal", httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: w.address("5601")}))
	mux.HandleFunc("/nginx/check", func(rw http.ResponseWriter, _ *http.Request) {
		rw.Header().Set("X-AAuth-Refusal", base64.RawURLEncoding.EncodeToString([]byte(`{"status":429,"headers":{"Retry-After":["7"]},"body":"d2FpdA=="}`)))
		rw.WriteHeader(http.StatusForbidden)
	})
	standIn := httptest.NewServer(mux)
	defer standIn.Close()
	w.run(t, nginx, "127.0.0.1:5601", standIn.Listener.Addr().String())
	if r := w.refused(t, http.StatusTooManyRequests, "POST /notes/", "a note"); r.header.Get("Retry-After") != "7" || r.body != "wait" {
		t.Errorf("got %+v", r)
	}
}
