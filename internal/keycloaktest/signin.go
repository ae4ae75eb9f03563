//go:build keycloak

package keycloaktest

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"testing"
)

// NewBrowser returns a client that keeps cookies as a browser does. Keycloak
// marks its cookies Secure on localhost, which browsers send over plain HTTP
// to loopback.
func NewBrowser() *http.Client {
	jar, _ := cookiejar.New(nil) // never fails
	return &http.Client{Jar: loopbackJar{jar}}
}

type loopbackJar struct{ http.CookieJar }

func (j loopbackJar) Cookies(u *url.URL) []*http.Cookie {
	secure := *u
	secure.Scheme = "https"
	return j.CookieJar.Cookies(&secure)
}

var loginForm = regexp.MustCompile(`<form[^>]*id="kc-form-login"[^>]*action="([^"]+)"`)

// SignIn opens start, which must lead to Keycloak's sign-in form, and submits
// the form as a demo user. It returns the response where browser's redirects
// end; the caller closes its body.
func SignIn(t testing.TB, browser *http.Client, start, username string) *http.Response {
	t.Helper()
	resp, err := browser.Get(start)
	must(t, err)
	defer resp.Body.Close()
	page, err := io.ReadAll(resp.Body)
	must(t, err)
	form := loginForm.FindSubmatch(page)
	if form == nil {
		t.Fatalf("%s answers %s without Keycloak's sign-in form:\n%s", resp.Request.URL, resp.Status, page)
	}
	landed, err := browser.PostForm(html.UnescapeString(string(form[1])), url.Values{"username": {username}, "password": {username}})
	must(t, err)
	return landed
}
