package aauthtest_test

import (
	"errors"
	"fmt"
	"log"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/resource"
)

// newAPI is the code under test.
func newAPI(cfg resource.Config) (http.Handler, error) {
	rs, err := resource.New(cfg)
	if err != nil {
		return nil, err
	}
	notes := http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	return rs.Handler(rs.Require(resource.Scope("notes"), resource.Role("editor"))(notes)), nil
}

func Example() {
	w := aauthtest.New()
	defer w.Close()
	api := w.Serve(newAPI)

	editor := aauthtest.Person{Name: "a", Roles: []string{"editor"}}
	for _, person := range []aauthtest.Person{editor, {Name: "b"}} {
		resp, err := w.Client(person).Get(api.URL("/notes"))
		if err != nil {
			log.Fatal(err)
		}
		resp.Body.Close()
		fmt.Println(resp.Status)
	}

	w.Script(aauthtest.Deny)
	_, err := w.Client(editor).Get(api.URL("/notes"))
	fmt.Println(errors.Is(err, aauth.ErrDenied))
	// Output:
	// 200 OK
	// 403 Forbidden
	// true
}
