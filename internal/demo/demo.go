// Package demo is `aauth demo`: the whole stack on this machine, with its state
// in one directory.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"aauth.example/stack/internal/demo/localpg"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
)

// Config configures [Run].
type Config struct {
	// Dir keeps the database and the logs from one run to the next.
	Dir string
	// Ports are the services' ports, usually stack.DemoPorts.
	Ports map[stack.Service]int
	// Command is how the user runs the aauth command.
	Command string
	// Executable is that command's absolute path, for an MCP host to run.
	Executable string
	Out        io.Writer
	// BinDir holds the services. By default they are found or built.
	BinDir string
	// Keycloak, if set, decides at the Access Server in the stub policy's place.
	Keycloak KeycloakStarter
	// GatewayFile replaces the gateway's file, which otherwise protects notes.
	GatewayFile string
	// Protect is the URL of a server for the gateway to protect in notes' place.
	Protect string
}

// Run starts the demo, checks it, and serves until ctx ends or a service stops.
func Run(ctx context.Context, cfg Config) (err error) {
	defer func() {
		if ctx.Err() != nil {
			fmt.Fprintf(cfg.Out, "Stopped. The keys, grants and pending requests are kept in %s.\n", cfg.Dir)
			err = nil
		}
	}()
	if cfg.GatewayFile != "" && cfg.Protect != "" {
		return errors.New("give --gateway or --protect, not both")
	}
	var faults []error
	ports := map[stack.Service]int{}
	for _, service := range stack.All {
		if ports[service] = cfg.Ports[service]; ports[service] == 0 {
			ports[service] = loopback.FreePort()
		}
		if service != stack.Gateway { // whose port is in its file
			faults = append(faults, loopback.CheckPort(ports[service]))
		}
	}
	cfg.Ports = ports
	if err := errors.Join(append(faults, os.MkdirAll(cfg.Dir, 0o700))...); err != nil {
		return err
	}
	if cfg.BinDir == "" {
		if cfg.BinDir, err = stack.Binaries(ctx, filepath.Join(cfg.Dir, "bin"), cfg.Out); err != nil {
			return err
		}
	}
	g, err := prepareGateway(ctx, cfg)
	if err != nil {
		return err
	}
	cfg.Ports[stack.Gateway] = g.port

	fmt.Fprintln(cfg.Out, "Starting Postgres...")
	postgres, err := localpg.Open(ctx, localpg.Config{Dir: filepath.Join(cfg.Dir, "postgres"), Progress: cfg.Out})
	if err != nil {
		return err
	}
	defer postgres.Close()
	s, err := stack.New(stack.Config{
		BinDir: cfg.BinDir, LogDir: filepath.Join(cfg.Dir, "logs"), Ports: cfg.Ports,
		Database: func(service stack.Service) (string, error) {
			return postgres.Database(ctx, "aauth_demo_"+string(service))
		},
	})
	if err != nil {
		return err
	}
	var (
		kc       Keycloak
		kcExited <-chan struct{}
	)
	if cfg.Keycloak != nil {
		if kc, err = cfg.Keycloak(ctx, s.KeycloakURLs()); err != nil {
			return err
		}
		defer kc.Stop()
		kcExited = kc.Exited()
		s.UseKeycloak(kc.Issuer())
	}
	if err := g.plan(s); err != nil {
		return err
	}
	defer s.Stop()

	fmt.Fprintln(cfg.Out, "Starting the services...")
	if err := s.Start(ctx, stack.All...); err != nil {
		return err
	}
	if err := selfCheck(ctx, cfg, s, kc); err != nil {
		return fmt.Errorf("the self-check failed: %w\nThe services' logs are in %s. To start afresh, remove %s", err, filepath.Join(cfg.Dir, "logs"), cfg.Dir)
	}
	if err := welcome(ctx, cfg, s, kc, g); err != nil {
		return err
	}

	for {
		select {
		case <-ctx.Done():
			return nil
		case <-kcExited:
			return fmt.Errorf("the Keycloak server has stopped; its log is in %s", keycloakDir(cfg.Dir))
		case p := <-s.Exited():
			return fmt.Errorf("%s has stopped:\n%s", p.Service, p.LogTail())
		case <-time.After(time.Second):
			if err := g.follow(ctx, cfg, s); err != nil {
				return err
			}
		}
	}
}

func welcome(ctx context.Context, cfg Config, s *stack.Stack, kc Keycloak, g *gateway) error {
	settings, err := g.hostSettings(cfg)
	if err != nil {
		return err
	}
	var advice strings.Builder
	advice.WriteString(settings)
	if g.mcp == nil {
		targets := []string{s.URL(stack.Whoami).URL("/federated"), g.issuer().URL("/notes")}
		switch {
		case cfg.Protect != "":
			targets = []string{g.issuer().URL("/")}
		case cfg.GatewayFile != "": // whose routes may leave out the root
			targets = []string{g.issuer().URL("/PATH") + "   # a route in your file"}
		}
		advice.WriteString("  Try, in another terminal:\n\n")
		for _, target := range targets {
			fmt.Fprintf(&advice, "    %s fetch %s\n", cfg.Command, target)
		}
		advice.WriteString("\n")
	}
	for _, warning := range g.warnings(ctx, cfg, s) {
		fmt.Fprintf(&advice, "  Warning: %s\n\n", warning)
	}
	fmt.Fprintf(cfg.Out, `
  Guided tour      %s   start here; the sample app is at /app
  Person Server    %s   your agents, and what they may do
  Access Server    %s
  whoami           %s   lists its routes
  orchestrator     %s
  agent provider   %s
%s%s
  Accounts         demo / demo (an administrator), guest / guest
  Logs             %s

%sThe demo is ready. Ctrl-C stops it.
`, s.URL(stack.Tour), s.URL(stack.PersonServer), s.URL(stack.AccessServer), s.URL(stack.Whoami), s.URL(stack.Orchestrator), s.URL(stack.AgentProvider),
		g.describe(cfg), describeKeycloak(kc), filepath.Join(cfg.Dir, "logs"), advice.String())
	return nil
}
