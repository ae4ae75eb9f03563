package main

import (
	"context"
	"errors"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// accessFlags are those of every command that calls a resource.
type accessFlags struct {
	Scheme   aauth.Scheme `group:"Access" enum:"jwt,hwk,jkt-jwt,jwks_uri,jwks-uri" default:"jwt" help:"How to present the key: jwt, hwk, jkt-jwt or jwks_uri."`
	Scope    []string     `group:"Access" sep:" " help:"Ask for these scopes at the resource's authorization endpoint first."`
	Account  string       `group:"Access" help:"Use this account of yours at the resource."`
	Mission  string       `group:"Access" env:"AAUTH_MISSION" placeholder:"S256" help:"Act under this mission."`
	Subagent string       `group:"Access" placeholder:"NAME" help:"Call as a sub-agent with this name and a key of its own."`

	operationFlags `group:"Access"`
	sessionFlags
}

// operationFlags name operations to ask for at an authorization endpoint.
type operationFlags struct {
	Operation []string `sep:" " xor:"vocabulary" placeholder:"ID" help:"Ask for these OpenAPI operations at the resource's authorization endpoint."`
	Tool      []string `sep:" " xor:"vocabulary" placeholder:"NAME" help:"Ask for these MCP tools at the resource's authorization endpoint."`
}

func (f *operationFlags) operations() (ops aauth.Operations) {
	for _, id := range f.Operation {
		ops = append(ops, aauth.OperationID(id))
	}
	for _, name := range f.Tool {
		ops = append(ops, aauth.MCPTool(name))
	}
	return ops
}

// withAccess runs do with an agent for server that holds what --scope,
// --operation and --tool ask for.
func (f *accessFlags) withAccess(ctx context.Context, con *console, server aauth.ServerID, do func(context.Context, *agent.Agent) error) error {
	if f.Scheme == "jwks-uri" {
		f.Scheme = aauth.SchemeJWKSURI
	}
	if f.Subagent != "" && f.Scheme != aauth.SchemeJWT {
		return errors.New("a sub-agent signs only under --scheme jwt")
	}
	u := agentOptions{target: server, scheme: f.Scheme, subagent: f.Subagent, options: agent.Options{Mission: f.Mission, Account: f.Account}}
	return f.withAgent(ctx, con, u, func(ctx context.Context, a *agent.Agent) error {
		if ops := f.operations(); len(f.Scope)+len(ops) > 0 {
			if _, err := a.AuthorizeOperations(ctx, server, ops, f.Scope...); err != nil {
				return err
			}
			// The person has just been prompted.
			o := agent.OptionsFrom(ctx)
			if o.Prompt != "none" {
				o.Prompt = ""
			}
			ctx = agent.WithOptions(ctx, o)
		}
		return do(ctx, a)
	})
}
