package federation_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/token"
)

// A Person Server takes a request that it has verified to the Access Server that
// the resource token names. This one publishes no metadata.
func Example() {
	as := httptest.NewServer(http.NotFoundHandler())
	defer as.Close()
	self, keys := aauth.MustServerID("https://ps.example"), aauth.StaticKeys(aauth.GenerateKey())
	tokens, err := token.NewVerifier(token.Config{Trust: func(aauth.Party, aauth.ServerID) bool { return true }, Self: self, Keys: keys})
	if err != nil {
		log.Fatal(err)
	}
	// In a server, this comes from tokens.AuthTokenRequest.
	exchange := &token.Exchange{Resource: &token.Resource{Audience: aauth.MustServerID(as.URL)}}

	client := federation.Client{Issuer: self, Keys: keys, Tokens: tokens}
	_, err = client.Federate(context.Background(), &federation.State{Exchange: exchange, Subject: "pairwise-sub"}, federation.Callbacks{
		OnClaims: func(context.Context, []string) (aauth.Claims, error) {
			claims := aauth.Claims{}
			claims.SetString("email", "a@example.com")
			return claims, nil
		},
	})
	fmt.Println(aauth.AsError(err).Code, federation.Temporary(err))
	// Output: as_unreachable false
}
