package main

import (
	"slices"
	"strings"
	"time"

	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/commands"
)

const maxFollowWait = 20 * time.Second

type config struct {
	serve.Stateful

	DisplayName  string `group:"Server" default:"Person Server" help:"What the pages and the metadata call this server."`
	DemoAccounts bool   `group:"Sign-in" help:"Add the accounts demo and guest, whose passwords are public. Needs --dev."`

	RequirePasskey []string `group:"Sign-in" placeholder:"KIND" help:"Approvals that everyone must confirm with a passkey: new-agents, calls or both."`

	AgentProviders           []aauth.ServerID `group:"Trust" reload:"" placeholder:"URL" help:"The providers whose agents may ask. An intermediary is its own provider, so list it too."`
	InsecureAnyAgentProvider bool             `group:"Trust" help:"Let the agents of any provider ask. A person still has to approve each."`
	AccessServers            []aauth.ServerID `group:"Trust" reload:"" placeholder:"URL" help:"The Access Servers to federate with."`
	AccessServerFor          []aauth.ServerID `group:"Trust" reload:"" placeholder:"URL" help:"Resources that have chosen this server as their Access Server too."`
	ScopeRoles               []string         `group:"Trust" reload:"" placeholder:"SCOPE=ROLE" help:"At those resources, a scope or an operation that needs a role. Repeat it to accept any of several."`

	RequestLifetime time.Duration  `group:"Requests" default:"15m" help:"How long a request waits for a decision."`
	FollowWait      time.Duration  `group:"Requests" default:"2s" help:"How long a browser waits after Approve to be taken to the next step; with 0 each step needs its own link."`
	MaxPending      int            `group:"Requests" default:"50" help:"Requests that one agent may have waiting."`
	MaxResources    int            `group:"Requests" default:"500" help:"Resources that one agent may be granted."`
	MaxConsent      time.Duration  `group:"Requests" default:"0s" help:"The longest that consent or a mission may last, such as 720h; 0 for no limit. It also ends consent given earlier."`
	RequestRate     ratelimit.Rate `group:"Requests" default:"600/m" help:"Token and other requests from one agent, in each replica."`
	PollRate        ratelimit.Rate `group:"Requests" default:"180/m" help:"Polls of one pending request, in each replica."`

	NotificationRate ratelimit.Rate `group:"Requests" default:"6/h" help:"Notifications that one agent may cause, across replicas. All of a person's agents may cause three times as many."`

	SignIn signin.Flags     `embed:""`
	OIDC   signin.OIDCFlags `embed:""`

	Users    commands.Users    `cmd:"" help:"Manage people's accounts."`
	Agents   commands.Agents   `cmd:"" help:"Manage agents and what they may do."`
	Missions commands.Missions `cmd:"" help:"Manage missions."`
}

// Check implements serve.Checker.
func (c *config) Check(f *serve.Faults) {
	c.CheckServers(f, "agent-providers", c.AgentProviders...)
	c.CheckServers(f, "access-servers", c.AccessServers...)
	c.CheckServers(f, "access-server-for", c.AccessServerFor...)
	if len(c.AgentProviders) == 0 && !c.InsecureAnyAgentProvider {
		f.Addf("agent-providers", "no agent could ask for anything; list the providers to trust, or set --insecure-any-agent-provider")
	}
	if slices.Contains(c.AccessServers, c.Issuer) {
		f.Addf("access-servers", "this server does not federate with itself; list its resources in --access-server-for")
	}
	for _, rule := range c.ScopeRoles {
		if scope, role, _ := strings.Cut(rule, "="); scope == "" || role == "" {
			f.Addf("scope-roles", "%q is not a rule; write scope=role, such as reports:write=editor", rule)
		}
	}
	if len(c.ScopeRoles) > 0 && len(c.AccessServerFor) == 0 {
		f.Addf("scope-roles", "the rules would apply nowhere; list their resources in --access-server-for")
	}
	if c.DemoAccounts && !c.Dev {
		f.Addf("demo-accounts", "their passwords are public; add people with \"users add\", or set --dev")
	}
	if _, err := passkey.ParseRequirements(c.RequirePasskey); err != nil {
		f.Addf("require-passkey", "%v", err)
	}
	if c.RequestLifetime < time.Second {
		f.Addf("request-lifetime", "give at least 1s")
	}
	if c.FollowWait < 0 || c.FollowWait > maxFollowWait {
		f.Addf("follow-wait", "give a time from 0s to %v", maxFollowWait)
	}
	if c.MaxConsent != 0 && c.MaxConsent < time.Second {
		f.Addf("max-consent", "give at least 1s, or 0 for no limit")
	}
	if c.MaxPending < 1 {
		f.Addf("max-pending", "give at least 1")
	}
	if c.MaxResources < 1 {
		f.Addf("max-resources", "give at least 1")
	}
}
