package gateway

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

func TestCallsThroughTheProxy(t *testing.T) {
	w := start(t)
	expect.Equal(t, "an unsigned call", expect.Value(send(t.Context(), http.MethodGet, w.gateway.URL("/four/x")))(t).status, http.StatusUnauthorized)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for _, party := range []string{"three", "four"} {
			base, uri := w.proxy(t, d), "/"+party+"/a%20b?q=1"
			got := expect.Value(echo(t.Context(), http.MethodPost, base+uri, `{"n":1}`))(t)
			expect.Equal(t, "the request", got.Method+" "+got.URI+" "+got.Body, "POST "+uri+` {"n":1}`)
			expect.Equal(t, "the credential", got.Header.Get("Authorization"), "Bearer upstream-secret")
			expect.Equal(t, "the scopes", got.Header.Get("X-AAuth-Scopes"), "read")
			for _, name := range []string{"User", "Key", "Assertion"} {
				expect.Equal(t, "X-AAuth-"+name+" is set", got.Header.Get("X-AAuth-"+name) != "", true)
			}
			expect.Equal(t, "the token names the agent", got.Header.Get("X-AAuth-Agent") != "", d == aauth.Draft01)
			for _, name := range []string{"Signature", "Signature-Input", "Signature-Key"} {
				expect.Equal(t, name, got.Header.Get(name), "")
			}
			atAS := slices.ContainsFunc(w.demo.Visits(), func(url string) bool { return strings.HasPrefix(url, w.URL(stack.AccessServer).String()) })
			expect.Equal(t, party+"-party: the Access Server asked the person", atAS, party == "four")

			again := expect.Value(echo(t.Context(), http.MethodGet, base+uri, ""))(t)
			expect.Equal(t, "the user", again.Header.Get("X-AAuth-User"), got.Header.Get("X-AAuth-User"))
			expect.Equal(t, "questions for a second call", len(w.demo.Visits()), 0)
			expect.Equal(t, "a path that is not listed", expect.Value(send(t.Context(), http.MethodGet, base+"/other"))(t).status, http.StatusNotFound)
		}
	})
}

// ownAnswers are an upstream's responses that look like the protocol's.
var ownAnswers = map[string]struct {
	status        int
	header, value string
}{
	"accepted":     {http.StatusAccepted, "Location", "https://jobs.example/1"},
	"unauthorized": {http.StatusUnauthorized, "WWW-Authenticate", `Basic realm="own"`},
	"moved":        {http.StatusFound, "Location", "https://elsewhere.example/page"},
}

func TestTheUpstreamsOwnAnswersComeThrough(t *testing.T) {
	w := start(t)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		base := w.proxy(t, d)
		for name, own := range ownAnswers {
			for _, method := range []string{http.MethodGet, http.MethodPost} {
				got := expect.Value(send(t.Context(), method, base+"/four/"+name))(t)
				if got.status != own.status || got.header.Get(own.header) != own.value || got.body != name {
					t.Errorf("%s %s: got %+v, want %+v", method, name, got, own)
				}
			}
		}
	})
}
