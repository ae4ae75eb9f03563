package bearer_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/bearer"
	"aauth.example/stack/lib/aauth/resource"
)

func Example() {
	tokens, err := bearer.New(bearer.Config{
		Issuer:   "https://login.example/realms/main",
		Audience: "https://api.example",
		ShouldValidate: func(r *http.Request) bool {
			return strings.HasPrefix(r.URL.Path, "/api/")
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /api/me", func(w http.ResponseWriter, r *http.Request) {
		token := bearer.TokenFrom(r.Context())
		fmt.Fprintln(w, token.Subject, token.OrganizationID)
	})
	handler := tokens.Middleware(mux)

	w := httptest.NewRecorder()
	handler.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/api/me", nil))
	fmt.Println(w.Code, w.Header().Get("WWW-Authenticate"))
	// Output: 401 Bearer realm="api"
}

func ExampleResolver() {
	tokens, err := bearer.New(bearer.Config{Issuer: "https://login.example/realms/main", Audience: "https://api.example"})
	if err != nil {
		log.Fatal(err)
	}
	agents, err := resource.New(resource.Config{Issuer: aauth.MustServerID("https://api.example")})
	if err != nil {
		log.Fatal(err)
	}
	storedHash := bearer.HashAPIKey("R7TQXW2KJ5MZ4BNHC6YD3VFGPA")

	resolver, err := bearer.NewResolver(bearer.ResolverConfig{
		Tokens:     tokens,
		APIKeys:    bearer.APIKeys{storedHash: "billing"},
		Agents:     agents,
		AgentRules: []resource.Rule{resource.AgentToken()},
	})
	if err != nil {
		log.Fatal(err)
	}
	handler := resolver.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		subject, _ := bearer.SubjectFrom(r.Context())
		fmt.Fprintln(w, subject)
	}))

	req := httptest.NewRequest(http.MethodGet, "/", nil)
	req.Header.Set(bearer.APIKeyHeader, "R7TQXW2KJ5MZ4BNHC6YD3VFGPA")
	w := httptest.NewRecorder()
	handler.ServeHTTP(w, req)
	fmt.Print(w.Body)
	// Output: api-key:billing
}
