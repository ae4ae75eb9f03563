package resource_test

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"os"

	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/resource"
)

func newAPI(cfg resource.Config) (http.Handler, error) {
	rs, err := resource.New(cfg)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("GET /notes", rs.Require(resource.Scope("notes"))(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		caller := resource.CallerFrom(r.Context())
		fmt.Fprintln(w, caller.Level, caller.Scopes)
	})))
	return rs.Handler(mux), nil
}

func Example() {
	w := aauthtest.New() // a Person Server and an agent, in this process
	defer w.Close()
	resp, err := w.Client(aauthtest.Person{Name: "a"}).Get(w.Serve(newAPI).URL("/notes"))
	if err != nil {
		log.Fatal(err)
	}
	defer resp.Body.Close()
	_, _ = io.Copy(os.Stdout, resp.Body)
	// Output: Authorized notes
}
