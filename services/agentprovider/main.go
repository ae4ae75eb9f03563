// Agentprovider gives agents their identities: it enrols keys, issues and
// refreshes agent tokens, and revokes agents.
package main

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/agentprovider/internal/api"
	"aauth.example/stack/services/agentprovider/internal/command"
	"aauth.example/stack/services/agentprovider/internal/registry"
)

var program = serve.Program{
	Name:        "agentprovider",
	Description: "An AAuth agent provider: it enrols agents' keys and issues their agent tokens.",
	EnvPrefix:   "AAUTH_AP",
	Migrations:  []string{registry.MigrationSet},
}

type config struct {
	serve.Stateful

	DisplayName        string           `group:"Agents" default:"AAuth agent provider" help:"What consent pages call this provider."`
	OpenEnrolment      bool             `group:"Agents" help:"Let any key enrol without an enrolment token. Needs --dev."`
	PersonServers      []aauth.ServerID `group:"Agents" reload:"narrows" placeholder:"URL" help:"The only Person Servers that agents may name. The default is any."`
	TokenLifetime      time.Duration    `group:"Agents" default:"1h" help:"How long an agent token lasts, up to 24h."`
	CallbackEndpoint   string           `group:"Agents" placeholder:"URL" help:"Let people be sent back to this URL's origin after an interaction."`
	LocalhostCallbacks bool             `group:"Agents" help:"Let people be sent back to their own machine after an interaction."`
	EnrolRate          ratelimit.Rate   `group:"Agents" default:"60/m" help:"Enrolment attempts from one address, across replicas."`
	RefreshRate        ratelimit.Rate   `group:"Agents" default:"120/m" help:"Tokens for one agent and its sub-agents, across replicas."`

	Agents command.Agents `cmd:"" help:"List and revoke agents."`
	Tokens command.Tokens `cmd:"" help:"Manage enrolment tokens."`
}

func (c *config) Check(faults *serve.Faults) {
	c.CheckServers(faults, "person-servers", c.PersonServers...)
	if c.OpenEnrolment && !c.Dev {
		faults.Addf("open-enrolment", "it needs --dev; in production, hand out tokens from `agentprovider tokens create`")
	}
	if c.TokenLifetime < time.Second || c.TokenLifetime > token.MaxAgentLifetime {
		faults.Addf("token-lifetime", "give a duration from 1s to 24h")
	}
	if c.CallbackEndpoint == "" {
		return
	}
	u, err := url.Parse(c.CallbackEndpoint)
	if err != nil || u.User != nil || strings.ContainsAny(c.CallbackEndpoint, "?#") {
		faults.Addf("callback-endpoint", "give an https URL with no user, query or fragment")
	} else if origin, err := aauth.ServerIDOf(u); err != nil {
		faults.Addf("callback-endpoint", "%v", err)
	} else {
		c.CheckServers(faults, "callback-endpoint", origin)
	}
}

func (c *config) Handler(ctx context.Context, svc *serve.Service) (http.Handler, error) {
	outbox, err := svc.Outbox(ctx, aauth.AgentProvider)
	if err != nil {
		return nil, err
	}
	tokens, err := token.NewVerifier(token.Config{
		Trust: func(party aauth.Party, issuer aauth.ServerID) bool {
			return party == aauth.AgentProvider && issuer == svc.Issuer
		},
		Discovery: svc.Discovery, Drafts: svc.Drafts, Self: svc.Issuer, Keys: svc.Keys,
	})
	if err != nil {
		return nil, err
	}
	svc.Sweep(registry.Expiries...)
	personServers := serve.Derive(svc, c, func(now *config, _ []aauth.ServerID) []aauth.ServerID {
		_ = svc.Discovery.Expect(now.PersonServers...) // Check has admitted them
		return now.PersonServers
	})
	provider := &api.Provider{
		Registry: registry.Registry{Pool: svc.Pool, Outbox: outbox},
		Minter:   token.Minter{Issuer: svc.Issuer, Keys: svc.Keys},
		Verifier: &httpsig.Verifier{Origin: svc.Issuer, Tokens: tokens},
		Replays:  svc.Replays, Discovery: svc.Discovery, Drafts: svc.Drafts, Log: svc.Log,

		Metadata:      aauth.Metadata{Name: c.DisplayName, CallbackEndpoint: c.CallbackEndpoint, LocalhostCallbackAllowed: c.LocalhostCallbacks},
		OpenEnrolment: c.OpenEnrolment, PersonServers: personServers, TokenLifetime: c.TokenLifetime,
		EnrolLimit: ratelimit.NewShared(svc.Pool, "enrolments", c.EnrolRate),
		IssueLimit: ratelimit.NewShared(svc.Pool, "agent tokens", c.RefreshRate),
	}
	return provider.Handler(), nil
}

func main() { serve.Main(program, &config{}) }
