package httpsig_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

func Example() {
	req := httptest.NewRequest(http.MethodGet, "https://api.example/notes", nil)
	if err := (httpsig.Signer{Key: aauth.GenerateKey(), Scheme: aauth.SchemeHWK}).Sign(req); err != nil {
		log.Fatal(err)
	}

	tokens, err := token.NewVerifier(token.Config{Trust: func(aauth.Party, aauth.ServerID) bool { return false }})
	if err != nil {
		log.Fatal(err)
	}
	for _, origin := range []string{"https://api.example", "https://other.example"} {
		verifier := httpsig.Verifier{Origin: aauth.MustServerID(origin), Tokens: tokens}
		_, err := verifier.Verify(req, httpsig.Policy{Schemes: []aauth.Scheme{aauth.SchemeHWK}})
		fmt.Println(err)
	}
	// Output:
	// <nil>
	// invalid_signature: the signature does not verify for a request to https://other.example
}
