package access_test

import (
	"context"
	"fmt"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/resource"
)

// customersOnly is asked again once the claim has been pushed.
func customersOnly(_ context.Context, req *access.Request) (access.Decision, error) {
	switch req.Claims.String("tenant") {
	case "":
		return access.NeedsClaims("tenant"), nil
	case "customer":
		return access.Allow(req.Exchange.Resource.Scopes, req.Claims), nil
	}
	return access.Deny("your organization is not a customer"), nil
}

func Example() {
	w := aauthtest.New() // the other parties, in this process
	defer w.Close()
	api := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		rs, err := resource.New(cfg)
		return rs.Handler(rs.Require(resource.AccessServer(w.AccessServer), resource.Scope("notes"))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))), err
	})
	w.SetPolicy(access.PolicyFunc(customersOnly))

	for _, tenant := range []string{"customer", "other"} {
		if resp, err := w.Client(aauthtest.Person{Name: tenant, Tenant: tenant}).Get(api.URL("/notes")); err != nil {
			fmt.Println(aauth.AsError(err).Detail)
		} else {
			resp.Body.Close()
			fmt.Println(resp.Status)
		}
	}
	// Output:
	// 200 OK
	// your organization is not a customer
}
