package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/lib/aauth"
)

// A gateway is the demo's gateway, with a file that has passed its check.
type gateway struct {
	file, notesSecret string
	// port is that of the first resource that this machine can serve.
	port      int
	resources []gatewayResource
	// protected is the address that --protect names, if any.
	protected string
	// mcp is the MCP server that was found there, if any.
	mcp *mcpServer
}

// A gatewayResource is as much of a resource in the file as the demo acts on.
type gatewayResource struct {
	Issuer         aauth.ServerID         `yaml:"issuer"`
	Name           string                 `yaml:"name"`
	PersonServers  []aauth.ServerID       `yaml:"person_servers"`
	TrustAnyPerson bool                   `yaml:"trust_any_person_server"`
	AccessServer   aauth.ServerID         `yaml:"access_server"`
	MCP            *struct{ Path string } `yaml:"mcp"`
}

// port returns the loopback port at which agents will call the resource, or 0.
func (r gatewayResource) port() int {
	u, err := url.Parse(r.Issuer.String())
	if err != nil || u.Scheme != "http" || !isLoopback(u.Hostname()) {
		return 0
	}
	port, _ := strconv.Atoi(u.Port())
	return port
}

func isLoopback(host string) bool {
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || net.ParseIP(host).IsLoopback()
}

// prepareGateway finds or writes the gateway's file, and reports its faults.
func prepareGateway(ctx context.Context, cfg Config) (g *gateway, err error) {
	g = new(gateway)
	if cfg.Protect != "" {
		if g.protected, err = protectedAddress(cfg); err != nil {
			return nil, err
		}
		if g.mcp, err = findMCP(ctx, cfg.Protect); err != nil {
			return nil, err
		}
	}
	var secretFile string
	if g.notesSecret, secretFile, err = notesSecret(cfg.Dir); err != nil {
		return nil, err
	}
	if g.file, err = gatewayFile(cfg, secretFile, g.mcp); err != nil {
		return nil, err
	}
	if g.resources, err = checkedResources(ctx, cfg, g.file); err != nil {
		return nil, err
	}
	first := slices.IndexFunc(g.resources, func(r gatewayResource) bool { return r.port() != 0 })
	if first < 0 {
		return nil, fmt.Errorf("%s has no resource that the demo can serve: give one the issuer %s", g.file, stack.Localhost(cfg.Ports[stack.Gateway]))
	}
	g.port = g.resources[first].port()
	for service, port := range cfg.Ports {
		if port == g.port && service != stack.Gateway {
			return nil, fmt.Errorf("%s: port %d is the demo's %s; use the issuer %s", g.file, port, service, stack.Localhost(cfg.Ports[stack.Gateway]))
		}
	}
	return g, loopback.CheckPort(g.port)
}

// checkedResources leaves it to the gateway to judge the file.
func checkedResources(ctx context.Context, cfg Config, file string) ([]gatewayResource, error) {
	out, err := exec.CommandContext(ctx, filepath.Join(cfg.BinDir, string(stack.Gateway)), "check", "--dev", "--config="+file).CombinedOutput()
	if _, refused := errors.AsType[*exec.ExitError](err); refused {
		return nil, fmt.Errorf("the gateway cannot use %s:\n%s", file, bytes.TrimSpace(out))
	} else if err != nil {
		return nil, err
	}
	return readResources(file)
}

func readResources(file string) ([]gatewayResource, error) {
	var content struct{ Resources []gatewayResource }
	text, err := os.ReadFile(file)
	if err == nil {
		err = yaml.Unmarshal(text, &content)
	}
	return content.Resources, err
}

// plan sets up the gateway and notes, and has the Access Server serve the
// resources that name it.
func (g *gateway) plan(s *stack.Stack) error {
	s.Process(stack.Notes).Env = []string{"NOTES_SECRET=" + g.notesSecret}
	var fourParty []aauth.ServerID
	for _, r := range g.resources {
		if r.AccessServer == s.URL(stack.AccessServer) {
			fourParty = append(fourParty, r.Issuer)
		}
	}
	return s.PlanGateway(g.file, fourParty...)
}

// follow restarts the Access Server if the file has gained a resource that names
// it. The gateway takes all other changes by itself, and logs a file's faults.
func (g *gateway) follow(ctx context.Context, cfg Config, s *stack.Stack) error {
	resources, err := readResources(g.file)
	if err != nil || slices.EqualFunc(resources, g.resources, func(a, b gatewayResource) bool {
		return a.Issuer == b.Issuer && a.AccessServer == b.AccessServer
	}) {
		return nil //nolint:nilerr // the old file stays in force
	}
	if g.resources, err = checkedResources(ctx, cfg, g.file); err != nil {
		fmt.Fprintln(cfg.Out, err)
		g.resources = resources // so that it is said once
		return nil
	}
	as := s.Process(stack.AccessServer)
	listed := as.Flags["resources"]
	if err := g.plan(s); err != nil || as.Flags["resources"] == listed {
		return err
	}
	as.Stop()
	return as.Start(ctx)
}

// describe is the gateway's line of the welcome.
func (g *gateway) describe(cfg Config) string {
	what := "in front of notes, an API and MCP server with no AAuth code"
	switch {
	case g.mcp != nil:
		what = "in front of the MCP server at " + g.mcp.Origin + g.mcp.Path + ", and no other path"
	case cfg.Protect != "":
		what = "in front of " + cfg.Protect
	case cfg.GatewayFile != "":
		what = "with your file"
	}
	return fmt.Sprintf("  gateway          %s   %s\n  Gateway's file   %s\n", g.issuer(), what, g.file)
}

func (g *gateway) issuer() aauth.ServerID {
	return g.resources[slices.IndexFunc(g.resources, func(r gatewayResource) bool { return r.port() == g.port })].Issuer
}

// warnings says what will keep a call through the gateway from working.
func (g *gateway) warnings(ctx context.Context, cfg Config, s *stack.Stack) (all []string) {
	if g.protected != "" {
		if conn, err := (&net.Dialer{Timeout: 2 * time.Second}).DialContext(ctx, "tcp", g.protected); err != nil {
			all = append(all, fmt.Sprintf("Nothing listens at %s. Start your server; until then the gateway answers 502. If it is an MCP server, then start the demo again, to get rules for its tools.", cfg.Protect))
		} else {
			conn.Close()
		}
	}
	ps := s.URL(stack.PersonServer)
	for _, r := range g.resources {
		switch {
		case r.port() != g.port:
			all = append(all, fmt.Sprintf("%s does not lead to the gateway. Give it an issuer such as http://NAME.localhost:%d.", r.Issuer, g.port))
		case !r.TrustAnyPerson && !slices.Contains(r.PersonServers, ps):
			all = append(all, fmt.Sprintf("%s does not list %s in person_servers, so it refuses the demo's people.", r.Issuer, ps))
		case cfg.Keycloak != nil && r.AccessServer == s.URL(stack.AccessServer):
			all = append(all, fmt.Sprintf("Keycloak denies %s until it has a resource of that name, with its scopes: see docs/keycloak.md.", r.Issuer))
		}
	}
	return all
}
