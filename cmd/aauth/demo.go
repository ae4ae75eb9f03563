package main

import (
	"context"
	"os"

	"aauth.example/stack/internal/demo"
	"aauth.example/stack/internal/demo/stack"
)

type demoCommand struct {
	Dir      string `default:".demo" env:"AAUTH_DEMO_DIR" help:"Where the database and the logs are kept from one run to the next."`
	Keycloak bool   `env:"AAUTH_DEMO_KEYCLOAK" help:"Also run Keycloak, and let it decide at the Access Server. Needs Docker, or Java and Maven."`
	Gateway  string `env:"AAUTH_DEMO_GATEWAY" placeholder:"FILE" help:"Run the gateway with this file, in place of the one that protects the sample notes server."`
	Protect  string `placeholder:"URL" help:"Put the gateway in front of this server. Every path and method then needs the person's approval. Of an MCP server, only the tools, resources and prompts are served."`
}

func (c *demoCommand) Run(ctx context.Context, con *console) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	cfg := demo.Config{Dir: c.Dir, Ports: stack.DemoPorts, Command: os.Args[0], Executable: self, Out: con.out, GatewayFile: c.Gateway, Protect: c.Protect}
	if c.Keycloak {
		cfg.Keycloak = demo.LocalKeycloak(c.Dir, con.out)
	}
	return demo.Run(ctx, cfg)
}
