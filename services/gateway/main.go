// Gateway is the AAuth resource for servers that know nothing of AAuth. It
// checks each request against the routes in its file, and relays those that
// pass with the caller's identity and the server's own credential.
package main

import (
	"context"
	"net/http"

	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/config"
	"aauth.example/stack/services/gateway/internal/connection"
	"aauth.example/stack/services/gateway/internal/frontproxy"
	"aauth.example/stack/services/gateway/internal/gate"
)

var program = serve.Program{
	Name:        "gateway",
	Description: "Protects HTTP servers with AAuth, with no change to them.",
	EnvPrefix:   "AAUTH_GATEWAY",
	Migrations:  []string{resourcestore.MigrationSet, connection.MigrationSet},
}

type settings struct {
	serve.Stateful
	Config string `group:"Gateway" placeholder:"FILE" help:"The YAML file of resources and routes, which is read again when it changes. Required."`

	Front frontproxy.Flags `embed:""`

	CheckFile   checkCommand        `cmd:"" name:"check" help:"Check the file, and say which route a request would match."`
	Connections connection.Commands `cmd:"" help:"Manage people's OAuth connections to upstreams."`

	file   *config.File
	inputs watch.Inputs
}

// Check implements [serve.Checker].
func (s *settings) Check(faults *serve.Faults) {
	s.Front.Check(faults)
	var err error
	s.inputs = watch.Inputs{}
	if s.Config == "" {
		faults.Addf("config", "it is required; give the YAML file that lists the resources")
	} else if s.file, err = config.LoadWatched(s.Config, s.Dev, s.inputs); err != nil {
		faults.Addf("config", "the file cannot be used:\n%v", err)
	}
}

// DefaultIssuer implements [serve.Proxy].
func (s *settings) DefaultIssuer() aauth.ServerID {
	file := s.file
	if file == nil && s.Dev { // for healthcheck, to which only an issuer with a port matters
		file, _ = config.Load(s.Config, s.Dev)
	}
	if file == nil || len(file.Resources) == 0 {
		return aauth.ServerID{}
	}
	return file.Resources[0].Issuer
}

func (s *settings) Handler(_ context.Context, svc *serve.Service) (http.Handler, error) {
	connections, err := connection.New(svc)
	if err != nil {
		return nil, err
	}
	g := gate.New(svc, connections)
	if err := g.Load(s.file); err != nil {
		return nil, err
	}
	svc.Watch(watch.Source{Name: "gateway", Path: s.Config, Load: func(inputs watch.Inputs) (func() error, error) {
		file, err := config.LoadWatched(s.Config, s.Dev, inputs)
		return func() error { return g.Load(file) }, err
	}}, s.inputs)
	return g, s.Front.Start(svc, g)
}

func main() { serve.Main(program, &settings{}) }
