package bearer_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth/bearer"
)

// serve sends a GET with the headers given as names and values in turn.
func serve(h http.Handler, target string, headers ...string) *httptest.ResponseRecorder {
	req := httptest.NewRequest(http.MethodGet, target, nil)
	for header := range slices.Chunk(headers, 2) {
		req.Header.Add(header[0], header[1])
	}
	w := httptest.NewRecorder()
	h.ServeHTTP(w, req)
	return w
}

var showToken = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	if token := bearer.TokenFrom(r.Context()); token != nil {
		fmt.Fprint(w, token.Subject)
	}
})

func TestMiddlewareFollowsRFC6750(t *testing.T) {
	i := newIssuer(t)
	h := i.validator(t, bearer.Config{}).Middleware(bearer.RequireScope("read")(showToken))
	good := i.token(nil, object{"scope": "read"})
	const auth, plain = "Authorization", `Bearer realm="api"`

	for name, tc := range map[string]struct {
		target    string
		headers   []string
		status    int
		challenge string
	}{
		"good":           {"/", []string{auth, "Bearer " + good}, 200, ""},
		"any case":       {"/", []string{auth, "bEARER   " + good}, 200, ""},
		"no token":       {"/", nil, 401, plain},
		"another scheme": {"/", []string{auth, "Bearerish " + good}, 401, plain},
		"in the query":   {"/?access_token=" + good, nil, 401, plain},
		"two headers": {"/", []string{auth, "Basic eDp4", auth, "Bearer " + good}, 400,
			plain + `, error="invalid_request", error_description="send one Authorization header"`},
		"expired": {"/", []string{auth, "Bearer " + i.token(nil, object{"exp": 1})}, 401,
			plain + `, error="invalid_token", error_description="the token has expired"`},
		"quotes in the cause": {"/", []string{auth, "Bearer " + i.token(nil, object{"exp": "x"})}, 401,
			plain + `, error="invalid_token", error_description="the token's payload is malformed: its member exp has the wrong type"`},
		"lacks the scope": {"/", []string{auth, "Bearer " + i.token(nil, object{"scope": "reader"})}, 403,
			plain + `, error="insufficient_scope", error_description="the token lacks a scope", scope="read"`},
	} {
		t.Run(name, func(t *testing.T) {
			w := serve(h, tc.target, tc.headers...)
			if got := w.Header().Get("WWW-Authenticate"); w.Code != tc.status || got != tc.challenge {
				t.Errorf("got %d %s, want %d %s", w.Code, got, tc.status, tc.challenge)
			}
			if reached := w.Body.String() == "user-1"; reached != (tc.status == 200) {
				t.Errorf("the body is %s", w.Body)
			}
		})
	}
}

func TestMiddlewareHidesWhyTheIssuerIsUnavailable(t *testing.T) {
	i := newIssuer(t)
	i.locked(func() { i.down = true })
	w := serve(i.validator(t, bearer.Config{}).Middleware(showToken), "/", "Authorization", "Bearer "+i.token(nil, nil))
	if w.Code != 503 || w.Header().Get("Retry-After") == "" || strings.Contains(w.Body.String(), "127.0.0.1") {
		t.Errorf("got %d %v %s", w.Code, w.Header(), w.Body)
	}
}

func TestShouldValidate(t *testing.T) {
	i := newIssuer(t)
	v := i.validator(t, bearer.Config{ShouldValidate: func(r *http.Request) bool { return strings.HasPrefix(r.URL.Path, "/api/") }})
	if w := serve(v.Middleware(showToken), "/api/data"); w.Code != 401 {
		t.Errorf("a picked request got %d", w.Code)
	}
	good := "Bearer " + i.token(nil, object{"scope": "read"})
	if w := serve(v.Middleware(showToken), "/public", "Authorization", good); w.Code != 200 || w.Body.Len() > 0 {
		t.Errorf("another request got %d %s", w.Code, w.Body)
	}
	if w := serve(v.Middleware(bearer.RequireScope("read")(showToken)), "/public", "Authorization", good); w.Code != 401 {
		t.Errorf("a scope rule without a validated token got %d", w.Code)
	}
}
