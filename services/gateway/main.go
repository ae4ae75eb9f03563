// Gateway is the AAuth resource for servers that know nothing of AAuth. It
// checks each request against the routes in its file, and relays those that
// pass with the caller's identity and the server's own credential.
package main

import (
	"context"
	"net/http"

	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/serve"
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

	Front frontproxy.Flags `embed:""`

	CheckFile   checkCommand        `cmd:"" name:"check" help:"Check the file, and say which route a request would match."`
	Connections connection.Commands `cmd:"" help:"Manage people's OAuth connections to upstreams."`

	file *config.File
}

// Section implements [serve.Sectioned].
func (*settings) Section() string { return config.Section }

// Check implements [serve.Checker].
func (s *settings) Check(faults *serve.Faults) {
	s.Front.Check(faults)
	var err error
	if source, inputs := s.File(); source == nil {
		faults.Addf("config", "it is required; give the YAML file that lists the resources")
	} else if s.file, err = config.Decode(source, config.Options{Development: s.Dev, Inputs: inputs}); err != nil {
		faults.Addf("config", "the file cannot be used:\n%v", err)
	}
}

// DefaultIssuer implements [serve.Proxy].
func (s *settings) DefaultIssuer() aauth.ServerID {
	file := s.file
	if source, _ := s.File(); file == nil && source != nil && s.Dev { // for healthcheck, to which only an issuer with a port matters
		file, _ = config.Decode(source, config.Options{Development: true, SkipSecrets: true})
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
	serve.OnReload(svc, func(next *settings) error { return g.Load(next.file) })
	return g, s.Front.Start(svc, g)
}

func main() { serve.Main(program, &settings{}) }
