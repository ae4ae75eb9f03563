package aauthtest_test

import (
	"errors"
	"fmt"
	"log"
	"net/http"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

var listNotes, shareNote = aauth.OperationID("listNotes"), aauth.OperationID("shareNote")

// newNotes is the code under test.
func newNotes(cfg resource.Config) (http.Handler, error) { return notesWith(cfg) }

func notesWith(cfg resource.Config, rules ...resource.Rule) (http.Handler, error) {
	cfg.APIs = []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Operations: []r3.Definition{
		{Operation: listNotes, ReadOnly: true}, {Operation: shareNote, EachCall: true},
	}}}
	rs, err := resource.New(cfg)
	if err != nil {
		return nil, err
	}
	mux, handler := http.NewServeMux(), http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	mux.Handle("GET /notes", rs.Require(append(rules, resource.Operation(listNotes))...)(handler))
	mux.Handle("POST /notes/{id}/share", rs.Require(append(rules, resource.Operation(shareNote))...)(handler))
	return rs.Handler(mux), nil
}

func ExampleWorld_ScriptCalls() {
	w := aauthtest.New()
	defer w.Close()
	api, client := w.Serve(newNotes), w.Client(aauthtest.Person{Name: "a"})

	w.ScriptCalls(aauthtest.Approve, aauthtest.Deny)
	resp, err := client.Post(api.URL("/notes/7/share?with=bob"), "", nil)
	if err != nil {
		log.Fatal(err)
	}
	resp.Body.Close()
	fmt.Println(resp.Status, string(w.Proposals()[0].Call.Arguments))

	_, err = client.Post(api.URL("/notes/7/share?with=eve"), "", nil)
	fmt.Println(errors.Is(err, aauth.ErrDenied))
	// Output:
	// 200 OK {"path":{"id":"7"},"query":{"with":"bob"}}
	// true
}

func TestOperationsInThreeAndFourPartyAccess(t *testing.T) {
	w := aauthtest.New()
	defer w.Close()
	for i, rules := range [][]resource.Rule{nil, {resource.AccessServer(w.AccessServer)}} {
		api := w.Serve(func(cfg resource.Config) (http.Handler, error) { return notesWith(cfg, rules...) })
		client := w.Client(aauthtest.Person{Name: "a"})
		call := func(method, path string, want aauth.Code) {
			t.Helper()
			resp, err := client.Do(Must(http.NewRequest(method, api.URL(path), nil)))
			if WantCode(t, err, want); err == nil && (resp.Body.Close() != nil || resp.StatusCode != http.StatusOK) {
				t.Errorf("%s %s: %s", method, path, resp.Status)
			}
		}
		w.Withhold(shareNote)
		call(http.MethodGet, "/notes", "")
		call(http.MethodPost, "/notes/1/share", aauth.ErrDenied)
		w.Withhold()
		w.ScriptCalls(aauthtest.Deny)
		call(http.MethodPost, "/notes/1/share", aauth.ErrDenied)
		w.Script(aauthtest.Deny) // the working set is granted, and is not asked for again
		call(http.MethodPost, "/notes/1/share", "")
		call(http.MethodPost, "/notes/1/share", "")
		call(http.MethodGet, "/notes", "")
		w.Script()
		if got := len(w.Proposals()); got != 3*(i+1) {
			t.Errorf("%d proposals", got)
		}
	}
}
