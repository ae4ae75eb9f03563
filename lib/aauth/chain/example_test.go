package chain_test

import (
	"fmt"
	"log"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/chain"
	"aauth.example/stack/lib/aauth/resource"
)

// newIntermediary returns a resource that answers with the status of another.
func newIntermediary(cfg resource.Config, downstream aauth.ServerID) (http.Handler, error) {
	rs, err := resource.New(cfg)
	if err != nil {
		return nil, err
	}
	hop, err := chain.New(chain.Config{Resource: rs})
	if err != nil {
		return nil, err
	}
	return hop.Handler(rs.Require(resource.Scope("plan"))(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		resp, err := hop.Client(r).Get(downstream.URL("/notes"))
		if err != nil {
			hop.WriteError(w, r, err)
			return
		}
		defer resp.Body.Close()
		w.WriteHeader(resp.StatusCode)
	}))), nil
}

func Example() {
	w := aauthtest.New() // the other parties, in this process
	defer w.Close()
	api := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		rs, err := resource.New(cfg)
		return rs.Handler(rs.Require(resource.Scope("notes"))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))), err
	})
	planner := w.Serve(func(cfg resource.Config) (http.Handler, error) { return newIntermediary(cfg, api) })

	resp, err := w.Client(aauthtest.Person{Name: "a"}).Get(planner.URL("/"))
	if err != nil {
		log.Fatal(err)
	}
	defer resp.Body.Close()
	fmt.Println(resp.Status)
	// Output: 200 OK
}
