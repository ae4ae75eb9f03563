package main

import (
	"compress/gzip"
	"io"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth/token"
)

const mixedFile = `
resources:
  - issuer: $ONE
    person_servers: [$PS, $ISSUER]
    access_server: $AS
    upstream: {url: $UPSTREAM}
    scopes: {read: Read}
    routes:
      - {match: /app/, public: true}
      - {match: /notes/, public: true}
      - {match: "DELETE /notes/{id}", roles: [admin]}
      - {match: POST /comments, public: true}
      - {match: /person, person: true}
      - {match: /anyone, level: identified}
      - {match: /three, scopes: [read], three_party: true}
`

func TestWhatOthersCouldMistake(t *testing.T) {
	t.Parallel()
	b := newBench(t, mixedFile, func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Cache-Control"] = r.Header["X-Cache"]
		w.Header().Set("CDN-Cache-Control", "max-age=60")
	})
	h := b.grant(func(a *token.Auth) { a.Roles, a.Groups = []string{"admin"}, []string{"staff"} })

	t.Run("a field does not change the method where that decides", func(t *testing.T) {
		for path, want := range map[string]int{"/notes/1": 400, "/comments": 400, "/app/1": 200} {
			form := b.request("POST", b.one.URL(path), "_method=DELETE")
			form.Header.Set("Content-Type", "application/x-www-form-urlencoded")
			wantAnswer(t, path+" with a form", b.send(form), want)
			wantAnswer(t, path+" with a query", b.send(b.request("POST", b.one.URL(path)+"?_method=DELETE", "")), want)
		}
	})

	t.Run("compressed JSON passes unless it has such a field", func(t *testing.T) {
		for body, want := range map[string]int{`{"text":"hi"}`: 200, `{"_method":"DELETE"}`: 400} {
			var compressed strings.Builder
			w := gzip.NewWriter(&compressed)
			_, _ = io.WriteString(w, body)
			_ = w.Close()
			req := b.request("POST", b.one.URL("/comments"), compressed.String())
			req.Header.Set("Content-Type", "application/json")
			req.Header.Set("Content-Encoding", "gzip")
			wantAnswer(t, body, b.send(req), want)
		}
	})

	t.Run("a Person Server's rights do not pass for the Access Server's", func(t *testing.T) {
		for _, c := range [][2]string{{"/three", "read writeadminstaff"}, {"/person", ""}, {"/anyone", ""}, {"/three", "read writeadminstaff"}} {
			wantAnswer(t, c[0], b.send(h.request("GET", c[0], "")), http.StatusOK)
			r, _ := b.lastSeen()
			if got := r.Header.Get("X-AAuth-Scopes") + r.Header.Get("X-AAuth-Roles") + r.Header.Get("X-AAuth-Groups"); got != c[1] || r.Header.Get("X-AAuth-User") == "" {
				t.Errorf("%s: the upstream got %v", c[0], r.Header)
			}
		}
	})

	t.Run("a shared cache keeps only public routes' answers", func(t *testing.T) {
		for _, c := range []struct{ path, said, want string }{
			{"/three", "", "private"},
			{"/three", "Public, max-age=60, s-maxage=600", "private, max-age=60"},
			{"/three", `private="Set-Cookie, X-A", no-cache`, "private, no-cache"},
			{"/three", "no-store", "private, no-store"},
			{"/app/1", "public, max-age=60", "public, max-age=60"},
		} {
			req := h.request("GET", c.path, "")
			req.Header.Set("X-Cache", c.said)
			if got := b.send(req).header; got.Get("Cache-Control") != c.want || (got.Get("CDN-Cache-Control") != "") != (c.path == "/app/1") {
				t.Errorf("%s, %s: the agent got %v", c.path, c.said, got)
			}
		}
	})
}
