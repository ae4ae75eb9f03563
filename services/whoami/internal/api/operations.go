package api

import (
	_ "embed"
	"net/http"

	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

var (
	listPostcards = aauth.OperationID("listPostcards")
	sendPostcard  = aauth.OperationID("sendPostcard")

	//go:embed openapi.json
	openAPI []byte
)

// Postcards is the part of whoami that is granted by operation.
var Postcards = resource.API{
	Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Summary: "Use whoami's make-believe postcards. Nothing is really sent.",
	Operations: []r3.Definition{
		{Operation: listPostcards, Description: "List your postcards", ReadOnly: true},
		{Operation: sendPostcard, Description: "Send a postcard in your name", EachCall: true},
	},
}

// MountOperations mounts the routes of [Postcards], and their description.
func (a *Routes) MountOperations() {
	a.add(http.MethodGet, "/postcards", "three-party, operation listPostcards",
		a.rs.Require(resource.Operation(listPostcards))(describe(sample.ThreeParty)))
	a.add(http.MethodPost, "/postcards", "three-party, operation sendPostcard, and approval of each call",
		a.rs.Require(resource.Operation(sendPostcard), resource.EachCall())(http.HandlerFunc(a.deferred)))
	a.add(http.MethodGet, Postcards.URL, "nothing", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(openAPI) // the caller has gone
	}))
}
