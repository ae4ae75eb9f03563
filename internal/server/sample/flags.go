// Package sample is what the two sample resources, whoami and the
// orchestrator, share: their trust settings and their account of a caller.
package sample

import (
	"slices"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// Trust is whose tokens a resource takes.
type Trust struct {
	PersonServers  []aauth.ServerID `group:"Trust" reload:"" placeholder:"URL" help:"Person Servers whose person tokens and auth tokens to accept. Required."`
	AgentProviders []aauth.ServerID `group:"Trust" reload:"narrows" placeholder:"URL" help:"The only agent providers whose agent tokens to accept. The default is any."`
}

// Check reports the faults in the settings.
func (t *Trust) Check(flags *serve.Flags, faults *serve.Faults) {
	if len(t.PersonServers) == 0 {
		faults.Addf("person-servers", "list the Person Servers to trust, such as https://ps.example")
	}
	flags.CheckServers(faults, "person-servers", t.PersonServers...)
	flags.CheckServers(faults, "agent-providers", t.AgentProviders...)
}

// Settings are a service's, which hold a [Trust].
type Settings interface {
	serve.Config
	comparable
	Lists() *Trust
}

// Config returns the configuration of a resource whose state is in the
// service's database, which must have resourcestore.MigrationSet. It follows
// the lists as they change.
func Config[S Settings](svc *serve.Service, first S, metadata aauth.Metadata, accessServers ...aauth.ServerID) resource.Config {
	trust := serve.Derive(svc, first, func(now S, earlier resource.Trust) resource.Trust {
		t := now.Lists()
		_ = svc.Discovery.Expect(slices.Concat(t.PersonServers, t.AgentProviders)...) // Check has admitted them
		return resource.Trust{PersonServers: t.PersonServers, AgentProviders: t.AgentProviders, AccessServers: accessServers}.Replacing(earlier)
	})
	return svc.Resource(resource.Config{
		Issuer: svc.Issuer, Metadata: metadata, Drafts: svc.Drafts, Discovery: svc.Discovery, Trust: trust,
		MaxBodySize: maxBodySize, Logger: svc.Log,
	})
}

const maxBodySize = 1 << 20
