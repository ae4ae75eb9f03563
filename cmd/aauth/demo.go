package main

import (
	"context"
	"os"

	"aauth.example/stack/internal/demo"
	"aauth.example/stack/internal/stack"
)

type demoCommand struct {
	Dir string `default:".demo" env:"AAUTH_DEMO_DIR" help:"Where the database and the logs are kept from one run to the next."`
}

func (c *demoCommand) Run(ctx context.Context, con *console) error {
	return demo.Run(ctx, demo.Config{Dir: c.Dir, Ports: stack.DemoPorts, Command: os.Args[0], Out: con.out})
}
