package agent_test

import (
	"context"
	"fmt"
	"log"
	"net/http"

	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/resource"
)

func Example() {
	w := aauthtest.New() // the other parties, in this process
	defer w.Close()
	api := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		rs, err := resource.New(cfg)
		return rs.Handler(rs.Require(resource.Scope("notes"))(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))), err
	})
	w.Script(aauthtest.Interact)

	cfg := w.Agent(aauthtest.Person{Name: "a"})
	cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error {
		fmt.Println("The person opens the link.")
		page, err := http.Get(i.Link)
		if err != nil {
			return err
		}
		return page.Body.Close()
	}
	client, err := agent.NewClient(cfg)
	if err != nil {
		log.Fatal(err)
	}
	resp, err := client.Get(api.URL("/notes"))
	if err != nil {
		log.Fatal(err)
	}
	defer resp.Body.Close()
	fmt.Println(resp.Status)
	// Output:
	// The person opens the link.
	// 200 OK
}
