// The orchestrator is a sample resource that serves its callers by calling
// another resource, whoami, for the same person.
package main

import (
	"context"
	"net/http"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/chain"
	"aauth.example/stack/lib/aauth/resource"
)

const scope = "orchestrate"

var program = serve.Program{
	Name:        "orchestrator",
	Description: "A sample AAuth resource that calls whoami on its caller's behalf.",
	EnvPrefix:   "AAUTH_ORCHESTRATOR",
	Migrations:  []string{resourcestore.MigrationSet},
}

type config struct {
	serve.Stateful
	Trust    sample.Trust   `embed:""`
	Whoami   aauth.ServerID `placeholder:"URL" help:"The whoami resource to call. Required."`
	CodeRate ratelimit.Rate `name:"code-address-rate" default:"100/10m" help:"Interaction codes allowed from one address, across replicas."`
}

// Lists implements [sample.Settings].
func (c *config) Lists() *sample.Trust { return &c.Trust }

func (c *config) Check(faults *serve.Faults) {
	c.Trust.Check(&c.Flags, faults)
	if c.Whoami.IsZero() {
		faults.Addf("whoami", "give the identifier of the whoami resource, such as https://whoami.example")
	}
	c.CheckServers(faults, "whoami", c.Whoami)
}

func (c *config) Handler(_ context.Context, svc *serve.Service) (http.Handler, error) {
	rs, err := resource.New(sample.Config(svc, c, aauth.Metadata{
		Name:              "orchestrator",
		Description:       "A sample resource that does its work by calling whoami for you.",
		ScopeDescriptions: map[string]string{scope: "Have the orchestrator work for you. It asks you again before it calls anyone else."},
	}))
	if err != nil {
		return nil, err
	}
	hop, err := chain.New(chain.Config{Resource: rs, Name: "orchestrator"})
	if err != nil {
		return nil, err
	}

	router := chi.NewRouter()
	router.Use(serve.NameRoutes, rs.Require(resource.Scope(scope)))
	router.Method(http.MethodGet, "/", relay{hop, c.Whoami.URL("/jwt")})
	router.Method(http.MethodGet, "/federated", relay{hop, c.Whoami.URL("/federated")})

	app, codes := hop.Handler(router), ratelimit.NewShared(svc.Pool, "chain-codes", c.CodeRate)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == chain.InteractionPath {
			if err := codes.Allow(r.Context(), ratelimit.Client(r)); err != nil {
				aauth.WriteError(w, r, svc.Log, svc.Drafts.Newest(), err)
				return
			}
		}
		app.ServeHTTP(w, r)
	}), nil
}

func main() { serve.Main(program, &config{}) }
