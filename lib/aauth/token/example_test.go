package token_test

import (
	"context"
	"fmt"
	"log"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

func Example() {
	ctx, provider, keys := context.Background(), aauth.MustServerID("https://agents.example"), aauth.StaticKeys(aauth.GenerateKey())
	name, _ := aauth.NewAgentID("helper", provider)
	key, _ := aauth.NewPublicKey(aauth.GenerateKey().Public())
	minted, err := token.Minter{Issuer: provider, Keys: keys}.Agent(ctx, token.Agent{Subject: name, Key: key})
	if err != nil {
		log.Fatal(err)
	}

	// With Self and Keys, a server verifies its own tokens without fetching.
	verifier, err := token.NewVerifier(token.Config{
		Trust: func(_ aauth.Party, issuer aauth.ServerID) bool { return issuer == provider }, Self: provider, Keys: keys,
	})
	if err != nil {
		log.Fatal(err)
	}
	verified, err := verifier.Credential(ctx, minted.Raw, token.Expect{})
	fmt.Println(verified.Agent.Subject, err)
	// Output: aauth:helper@agents.example <nil>
}
