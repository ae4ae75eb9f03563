package aauth_test

import (
	"errors"
	"fmt"

	"aauth.example/stack/lib/aauth"
)

func Example() {
	api := aauth.MustServerID("https://api.example")
	fmt.Println(api.URL("/notes"))

	_, err := aauth.ParseServerID("https://API.example/")
	fmt.Println(err != nil)

	// A refusal is told by its code, however it has been wrapped.
	err = fmt.Errorf("fetching notes: %w", aauth.ErrDenied.Withf("the person said no"))
	fmt.Println(errors.Is(err, aauth.ErrDenied), aauth.AsError(err).Status)
	// Output:
	// https://api.example/notes
	// true
	// true 403
}
