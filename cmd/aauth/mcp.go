package main

import (
	"context"
	"errors"
	"net/url"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"
	"unicode"

	"aauth.example/stack/cmd/aauth/internal/bridge"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const (
	// maxHostName leaves room for the rest of a device hint, which has 64 characters.
	maxHostName = 36
	// These ride out a restart of the MCP server, and of one that has a token or
	// an approved call's result, within the minute after which hosts give up.
	mcpRetryFor      = 10 * time.Second
	mcpTokenRetryFor = 30 * time.Second
)

type mcpCommand struct {
	URL string `arg:"" help:"The MCP server's endpoint, such as https://notes.example/mcp."`

	Account string `group:"Access" help:"Use this account of yours at the resource."`
	Mission string `group:"Access" env:"AAUTH_MISSION" placeholder:"S256" help:"Act under this mission."`

	Wait       seconds `group:"Consent" default:"45" placeholder:"TIME" help:"How long a call waits for the person before the host is told to call again."`
	NoBrowser  bool    `group:"Consent" env:"AAUTH_NO_BROWSER" help:"Print links without opening them."`
	LoginHint  string  `group:"Consent" env:"AAUTH_LOGIN_HINT" placeholder:"NAME" help:"Tell the Person Server who should sign in, such as an email address."`
	Tenant     string  `group:"Consent" env:"AAUTH_TENANT" placeholder:"ID" help:"Tell the Person Server which tenant the person is in."`
	DomainHint string  `group:"Consent" env:"AAUTH_DOMAIN_HINT" placeholder:"DOMAIN" help:"Tell the Person Server the domain of the person's organisation."`

	connectFlags
}

func (c *mcpCommand) Run(ctx context.Context, con *console) error {
	server, endpoint, err := parseTarget(c.URL)
	if err != nil {
		return err
	}
	if u, err := url.Parse(endpoint); err != nil || u.User != nil || u.Fragment != "" {
		return errors.New("the URL may have no user or fragment")
	}
	cfg := bridge.Config{
		URL: endpoint, Wait: c.Wait.duration, RetryFor: mcpRetryFor, MaxTime: c.MaxTime.duration,
		Connect: func(ctx context.Context, host string) (bridge.Agent, error) {
			return c.connectFor(ctx, con, server, host)
		},
		Explain: func(err error) string { return hintNetwork(err.Error()) },
		Log:     func(line string) { con.sayf("aauth: %s", line) },
	}
	if !c.NoBrowser {
		cfg.OpenBrowser = openBrowser
	}
	// --max-time bounds each request, and not the bridge's life.
	c.MaxTime = seconds{}
	ctx, cancel := c.context(ctx, con)
	defer cancel()

	// If the host goes away, what waits for the person must still be withdrawn.
	brokenPipe := make(chan os.Signal, 1)
	signal.Notify(brokenPipe, syscall.SIGPIPE)
	defer signal.Stop(brokenPipe)

	if isTerminal(con.in) {
		con.sayf("This is an MCP server on standard input and output, for an MCP host to start. Ctrl-C stops.")
	}
	return bridge.Run(agent.WithOptions(ctx, agent.Options{Mission: c.Mission, Account: c.Account}), cfg, con.in, con.out)
}

// connectFor returns the agent, which tells the person's server that it works for host.
func (c *mcpCommand) connectFor(ctx context.Context, con *console, server aauth.ServerID, host string) (bridge.Agent, error) {
	_, cfg, err := c.connect(ctx, con, server, agent.Config{Hints: aauth.Hints{
		Platform: "desktop", Device: deviceHint(host), LoginHint: c.LoginHint, Tenant: c.Tenant, DomainHint: c.DomainHint,
	}})
	if errors.Is(err, context.DeadlineExceeded) {
		err = hintDemo(aauth.ErrUnavailable.Withf("the agent's provider does not answer: %v", err), c.enrolConfig().Provider)
	}
	if err != nil {
		return nil, err
	}
	cfg.RetryFor = mcpTokenRetryFor
	return agent.New(cfg)
}

// deviceHint names the host, in as much of its own words as a hint may hold.
func deviceHint(host string) string {
	name := []rune(strings.Join(strings.FieldsFunc(host, func(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }), " "))
	if len(name) == 0 {
		return "aauth mcp on " + runtime.GOOS
	}
	return string(name[:min(len(name), maxHostName)]) + ", by aauth mcp on " + runtime.GOOS
}
