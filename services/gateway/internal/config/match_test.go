package config

import (
	"bufio"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
)

func matchable(t testing.TB) *Resource {
	return &mustLoad(t, withRoutes(
		"{match: GET /, public: true}",
		"{match: GET /status, public: true}",
		"{match: GET /static/, public: true}",
		"{match: GET /secret, agent: true}",
		"{match: GET /notes/, scopes: [read]}",
		"{match: HEAD /notes/big, agent: true}",
		"{match: 'GET /notes/{id}/raw', roles: [a]}",
		"{match: 'DELETE /notes/{id}', roles: [a]}",
		"{match: DELETE /notes/, roles: [b]}",
		"{match: POST /notes, roles: [a]}",
		"{match: 'PUT /notes/{$}', roles: [a]}",
		"{match: 'GET /files/{name...}', public: true, allow_encoded_slashes: true}",
		"{match: GET /files/private/, agent: true}",
		"{match: GET /caf%C3%A9, agent: true}",
		"{match: GET /users, roles: [a]}",
		"{match: GET /users/, agent: true}",
		"{match: 'GET /teams/{$}', roles: [a]}",
		"{match: 'GET /teams/{id}', agent: true}",
		"{match: GET /tags, agent: true}",
		"{match: GET /tags/, agent: true}",
		"{match: GET /secret.css, public: true}",
		"{match: GET /repos/, public: true, allow_encoded_slashes: true}",
		"{match: 'GET /repos/{name}/keys', agent: true, allow_encoded_slashes: true}",
	)).Resources[0]
}

// received parses a request line as a server does.
func received(line string) (*http.Request, error) {
	return http.ReadRequest(bufio.NewReader(strings.NewReader(line + " HTTP/1.1\r\nHost: notes.example\r\n\r\n")))
}

var matches = map[string][]string{
	"GET /":                {"GET /", "GET /other", "GET /static", "GET /Status", "GET /100%25", "GET /a..b/...", "GET /caf%E9", "GET /a%23b%3F", "GET /.well-known/x"},
	"GET /status":          {"GET /status", "HEAD /status", "GET /status?next=/../notes//1%2F", "GET /%73tatus", "GET http://notes.example/status"},
	"GET /secret":          {"GET /secret", "GET /%73ecret", "GET /secret?/status"},
	"GET /notes/":          {"GET /notes/", "GET /notes/1", "GET /notes/1?x=/status", "GET /notes/big", "GET /notes/1;v=2", "GET /notes/a/b/c/d/e/f/g/h/i/j/k/l/m/n"},
	"HEAD /notes/big":      {"HEAD /notes/big"},
	"GET /notes/{id}/raw":  {"GET /notes/1/raw", "HEAD /notes/1/raw"},
	"DELETE /notes/{id}":   {"DELETE /notes/1"},
	"DELETE /notes/":       {"DELETE /notes/", "DELETE /notes/1/2"},
	"POST /notes":          {"POST /notes"},
	"PUT /notes/{$}":       {"PUT /notes/"},
	"GET /files/{name...}": {"GET /files/", "GET /files/a%2Fb", "GET /files/a%5Cb"},
	"GET /caf%C3%A9":       {"GET /caf%c3%a9", "GET /caf%C3%A9?é"},
	"GET /users/":          {"GET /users/1", "GET /users/1.json"},
	"GET /tags/":           {"GET /tags/"},
	"GET /secret.css":      {"GET /secret.css"},
	"GET /repos/":          {"GET /repos/a%2Fb/files"},
	"404": {
		"POST /status", "POST /notes/", "PUT /notes", "PUT /notes/1", "DELETE /notes", "OPTIONS /notes/1",
		"GET /.aauth", "GET /.aauth/x", "GET /%2Eaauth/x", "GET /.well-known/aauth-resource.json",
	},
	"400": {
		// Dot segments.
		"GET /status/../notes/1", "GET /./notes/1", "GET /static/..", "GET /static/%2e%2E/notes/1", "GET /static/.%2e/notes/1",
		"GET /static/..;/notes/1", "GET /static/..%3Bx/notes/1", "GET /static/..%20/notes/1", "GET /static/%252e%252e/notes/1",
		"GET /static/%2525252e", "GET /static/%c0%ae%c0%ae/notes/1", "GET /static/%e0%80%ae", "GET /files/a%2F..%2F..%2Fnotes", "GET /files/..%5Cnotes",
		// Empty segments.
		"GET //notes", "GET /notes//1", "GET /notes/1//", "GET /;x/notes/1", "GET /files/a%2F%2Fb",
		// Slashes.
		"GET /notes%2F1", "GET /notes%2f1", "GET /notes%252F1", "GET /notes%5C1", `GET /notes\1`, `GET /files/a\b`, `GET /notes%2F1"`, "POST /notes%2F",
		// Fragments and control characters.
		"GET /status#x", "GET /secret#", "GET /status?a#b", "GET /secret%00", "GET /a%0D%0Ab", "GET /a%09", "GET /a%7F", "GET /a%2500",
		// No path, or another spelling of the method.
		"OPTIONS *", "CONNECT notes.example:443", "CONNECT /status", "GET a:b", "get /status",
		// A wide route as a way around a narrow one.
		"GET /Secret", "GET /secret/", "GET /secret;x", "GET /secret.", "GET /secret%20", "GET /%2573ecret", "GET /%C5%BFecret", "GET /notes", "GET /NOTES/1",
		"GET /notes;x/1", "GET /notes/1/RAW", "DELETE /notes/1/", "GET /files/private%2Fa", "GET /files/Private/a", "GET /CAF%C3%89",
		"GET /users/", "GET /users/;x", "GET /teams/;x", "GET /teams/%20", "GET /secret.json", "GET /secret.a.json", "GET /secret.json/", "GET /notes/1/raw.json", "GET /secret%C2%A0",
		"GET /files/pr%C4%B1vate/a", "GET /repos/a%2Fb/keys/", "GET /repos/a%2Fb/Keys", "GET /repos/a/keys;x%2Fy",
		// Bytes that some servers take for white space.
		"GET /secret\xa0", "GET /secret\x85", "GET /café",
	},
}

func TestMatch(t *testing.T) {
	r := matchable(t)
	for want, lines := range matches {
		for _, line := range lines {
			req, err := received(line)
			if err != nil {
				t.Fatal(err)
			}
			var got string
			if route, err := r.Match(req); err != nil {
				got = strconv.Itoa(aauth.AsError(err).Status)
			} else {
				got = route.Match
			}
			if got != want {
				t.Errorf("%s: got %s, want %s", line, got, want)
			}
		}
	}
}

// HTTP/2 can carry a space, which would end the target in the upstream's request line.
func TestASpaceInTheTargetIsRefused(t *testing.T) {
	for _, target := range []string{"/secret x", "/status?a b"} {
		u, err := url.ParseRequestURI(target)
		if err != nil {
			t.Fatal(err)
		}
		if route, err := matchable(t).Match(&http.Request{Method: http.MethodGet, URL: u, RequestURI: target}); err == nil {
			t.Errorf("%s matched %s", target, route.Match)
		}
	}
}

// FuzzMatch holds that a path which matches is clean, and that net/http would
// have chosen the same route.
func FuzzMatch(f *testing.F) {
	r, mux := matchable(f), http.NewServeMux()
	for _, route := range r.Routes {
		mux.Handle(route.Match, http.NotFoundHandler())
	}
	for _, lines := range matches {
		for _, line := range lines {
			f.Add(line)
		}
	}
	f.Fuzz(func(t *testing.T, line string) {
		req, err := received(line)
		if err != nil {
			return
		}
		route, err := r.Match(req)
		if err != nil {
			if status := aauth.AsError(err).Status; status != http.StatusBadRequest && status != http.StatusNotFound {
				t.Fatalf("status %d", status)
			}
			return
		}
		decoded := strings.ReplaceAll(req.URL.Path, `\`, "/")
		if decoded != "/" && path.Clean(decoded) != strings.TrimSuffix(decoded, "/") {
			t.Fatalf("%s matched a path that is not clean", route.Match)
		}
		if route.AllowEncodedSlashes {
			return // net/http reads them in one of two ways, by what else the path holds
		}
		// It redirects these to the public routes below them.
		if _, want := mux.Handler(req); want != route.Match && !slices.Contains([]string{"/static", "/files", "/repos"}, decoded) {
			t.Fatalf("matched %s, and net/http %s", route.Match, want)
		}
	})
}

func BenchmarkMatch(b *testing.B) {
	r := matchable(b)
	req, _ := received("GET /notes/1")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := r.Match(req); err != nil {
			b.Fatal(err)
		}
	}
}

func TestFind(t *testing.T) {
	text := "resources:\n"
	for _, issuer := range []string{"https://kit.example", "http://localhost:5600", "http://localhost:5601", "http://[::1]:5602"} {
		text += "  - {issuer: '" + issuer + "', routes: [{match: /, public: true}]}\n"
	}
	file := mustLoad(t, text)
	for host, want := range map[string]string{
		"kit.example": "kit.example", "KIT.example:443": "kit.example", "localhost:5601": "localhost:5601", "[::1]": "[::1]:5602",
		"localhost": "", "localhost:1": "", "": "", "a.kit.example": "", "kit.example.other.example": "", "\u212ait.example": "",
	} {
		got := ""
		if r := file.Find(host); r != nil {
			got = r.Issuer.Authority()
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", host, got, want)
		}
	}
}
