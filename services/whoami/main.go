// Whoami is the sample resource. Each of its routes asks for one kind of
// access, and answers with what it verified.
package main

import (
	"context"
	"net/http"
	"slices"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/whoami/internal/api"
	"aauth.example/stack/services/whoami/internal/consent"
)

var program = serve.Program{
	Name:        "whoami",
	Description: "A sample AAuth resource that answers with what it verified about its caller.",
	EnvPrefix:   "AAUTH_WHOAMI",
	Migrations:  slices.Concat(signin.MigrationSets, []string{resourcestore.MigrationSet, "whoami"}),
}

type config struct {
	serve.Stateful
	Trust        sample.Trust    `embed:""`
	AccessServer aauth.ServerID  `group:"Trust" placeholder:"URL" help:"The Access Server of the /federated routes, which exist only if it is set."`
	Bearer       api.BearerFlags `embed:""`

	SignIn       signin.Flags     `embed:""`
	DemoAccounts bool             `group:"Sign-in" help:"Create the accounts demo and guest, for whoami's own consent pages. Needs --dev."`
	Users        account.Commands `cmd:"" help:"Manage the accounts that sign in at whoami's own pages."`
}

// Lists implements [sample.Settings].
func (c *config) Lists() *sample.Trust { return &c.Trust }

func (c *config) Check(faults *serve.Faults) {
	c.Trust.Check(&c.Flags, faults)
	c.Bearer.Check(&c.Flags, faults)
	if !c.AccessServer.IsZero() {
		c.CheckServers(faults, "access-server", c.AccessServer)
	}
}

func (c *config) Handler(ctx context.Context, svc *serve.Service) (http.Handler, error) {
	connections := consent.Connections{DB: svc.Pool}
	var accessServers []aauth.ServerID
	if !c.AccessServer.IsZero() {
		accessServers = append(accessServers, c.AccessServer)
	}
	cfg := sample.Config(svc, c, api.Metadata, accessServers...)
	cfg.HoldsAccount = connections.Holds
	cfg.APIs = []resource.API{api.Postcards}
	rs, err := resource.New(cfg)
	if err != nil {
		return nil, err
	}
	pages, err := consent.New(ctx, svc, rs, c.SignIn, c.DemoAccounts)
	if err != nil {
		return nil, err
	}

	router := chi.NewRouter()
	router.Use(serve.NameRoutes)
	pages.Mount(router)
	routes := api.New(router, rs, svc.Log)
	routes.MountAAuth(c.AccessServer, connections, pages)
	routes.MountOperations()
	if err := routes.MountBearer(c.Bearer); err != nil {
		return nil, err
	}
	return rs.Handler(router), nil
}

func main() { serve.Main(program, &config{}) }
