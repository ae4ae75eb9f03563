package discovery_test

import (
	"context"
	"fmt"
	"log"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/discovery"
)

func Example() {
	w := aauthtest.New() // a Person Server on loopback
	defer w.Close()
	fmt.Println(discovery.Default().Admit(w.PersonServer) == nil)

	client, err := discovery.New(discovery.Config{Development: true})
	if err != nil {
		log.Fatal(err)
	}
	metadata, err := client.Metadata(context.Background(), w.PersonServer, aauth.PersonServer)
	fmt.Println(metadata.AuthTokenEndpoint == w.PersonServer.URL("/token"), err)
	// Output:
	// false
	// true <nil>
}
