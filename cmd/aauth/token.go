package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/token"
)

type tokenCommands struct {
	Decode decodeCommand      `cmd:"" help:"Print a token's header and payload, without verifying it."`
	Agent  agentTokenCommand  `cmd:"" help:"Print an agent token."`
	Person personTokenCommand `cmd:"" help:"Print a person token for a resource."`
	Auth   authTokenCommand   `cmd:"" help:"Print an auth token from a resource's authorization endpoint."`
}

type decodeCommand struct {
	Token string `arg:"" optional:"" help:"A JWT or text that holds one, or @FILE. The default is standard input."`
}

func (c *decodeCommand) Run(con *console) error {
	if c.Token == "" && isTerminal(con.in) {
		return errors.New("give a token, or pipe one in: aauth token agent | aauth token decode")
	}
	if c.Token == "" || c.Token == "-" {
		c.Token = "@-"
	}
	text, err := con.text(c.Token)
	if err != nil {
		return err
	}
	raw := strings.TrimSpace(text)
	if found := (transcript.Message{Body: text}).Tokens(); len(found) > 0 {
		raw = found[0]
	}
	u, err := token.Decode(raw)
	if err != nil {
		return err
	}
	data, err := json.MarshalIndent(struct {
		Header  json.RawMessage `json:"header"`
		Payload json.RawMessage `json:"payload"`
	}{u.Header, u.Payload}, "", "  ")
	if err != nil {
		return err
	}
	if err := con.print(string(data) + "\n"); err != nil {
		return err
	}
	con.sayf("%s. Its signature was not checked.", summarize(u))
	return nil
}

func summarize(u *token.Unverified) string {
	kind := map[token.Type]string{
		token.TypeAgent: "An agent", token.TypePerson: "A person", token.TypeResource: "A resource", token.TypeAuth: "An auth",
	}[u.Type]
	summary := "A JWT"
	if kind != "" {
		summary = fmt.Sprintf("%s token of draft %v", kind, u.Draft)
	}
	switch left := time.Until(u.Expires).Round(time.Second); {
	case u.Expires.IsZero():
		return summary + " with no expiry"
	case left <= 0:
		return fmt.Sprintf("%s that expired at %s", summary, u.Expires.UTC().Format(time.RFC3339))
	default:
		return fmt.Sprintf("%s that expires in %v", summary, left)
	}
}

type agentTokenCommand struct {
	Subagent string `placeholder:"NAME" help:"Print the token of a sub-agent with this name."`
	sessionFlags
}

func (c *agentTokenCommand) Run(ctx context.Context, con *console) error {
	return c.printResult(ctx, con, agentOptions{subagent: c.Subagent}, func(ctx context.Context, a *agent.Agent) (string, error) {
		signer, err := a.Signer(ctx, 0)
		return signer.JWT, err
	})
}

type personTokenCommand struct {
	Resource string `arg:"" help:"The resource's URL."`
	Mission  string `env:"AAUTH_MISSION" placeholder:"S256" help:"Act under this mission."`
	sessionFlags
}

func (c *personTokenCommand) Run(ctx context.Context, con *console) error {
	resource, _, err := parseTarget(c.Resource)
	if err != nil {
		return err
	}
	u := agentOptions{target: resource, options: agent.Options{Mission: c.Mission}}
	return c.printResult(ctx, con, u, func(ctx context.Context, a *agent.Agent) (string, error) {
		return a.PersonToken(ctx, resource)
	})
}

type authTokenCommand struct {
	Resource string   `arg:"" help:"The resource's URL."`
	Scope    []string `sep:" " help:"The scopes to ask for."`
	Account  string   `help:"Bind the token to this account of yours at the resource."`
	Mission  string   `env:"AAUTH_MISSION" placeholder:"S256" help:"Act under this mission."`
	operationFlags
	sessionFlags
}

// Validate is called by the parser of the command line.
func (c *authTokenCommand) Validate() error {
	if len(c.Scope)+len(c.operations()) == 0 {
		return errors.New("say what to ask for with --scope, --operation or --tool")
	}
	return nil
}

func (c *authTokenCommand) Run(ctx context.Context, con *console) error {
	resource, _, err := parseTarget(c.Resource)
	if err != nil {
		return err
	}
	u := agentOptions{target: resource, options: agent.Options{Mission: c.Mission, Account: c.Account}}
	return c.printResult(ctx, con, u, func(ctx context.Context, a *agent.Agent) (string, error) {
		raw, err := a.AuthorizeOperations(ctx, resource, c.operations(), c.Scope...)
		if err == nil && raw == "" {
			err = errors.New("the resource authorized the agent by itself, so there is no auth token")
		}
		return raw, err
	})
}

// printResult is withAgent for a command whose result is one line.
func (f *sessionFlags) printResult(ctx context.Context, con *console, u agentOptions, get func(context.Context, *agent.Agent) (string, error)) error {
	return f.withAgent(ctx, con, u, func(ctx context.Context, a *agent.Agent) error {
		result, err := get(ctx, a)
		if err != nil {
			return err
		}
		return con.print(result + "\n")
	})
}
