package revocation_test

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

// A resource withdraws a resource token that it has issued.
func Example() {
	w := aauthtest.New()
	defer w.Close()
	var client revocation.Client
	api := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		client = revocation.Client{Issuer: cfg.Issuer, As: aauth.Resource, Keys: cfg.Keys, Discovery: cfg.Discovery, Now: cfg.Now}
		rs, err := resource.New(cfg)
		return rs.Handler(http.NotFoundHandler()), err
	})

	ref := token.Ref{Issuer: api, ID: "its-jti", Expires: w.Now().Add(5 * time.Minute)}
	fmt.Printf("%q\n", client.Revoke(context.Background(), w.AccessServer, aauth.AccessServer, ref).Failure)
	fmt.Printf("%q\n", client.Revoke(context.Background(), w.PersonServer, aauth.PersonServer, ref).Failure)
	// Output:
	// ""
	// "revocation_unsupported"
}
