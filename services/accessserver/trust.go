package main

import (
	"context"
	"errors"
	"slices"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/keycloakpolicy"
)

// followTrust returns a function that gives the lists in force.
func (c *config) followTrust(svc *serve.Service) func() access.Trust {
	return serve.Derive(svc, c, func(now *config, _ access.Trust) access.Trust {
		if len(now.PersonServers) == 0 || len(now.Resources) == 0 {
			svc.Log.Warn("every token request will be refused until --person-servers and --resources are both set")
		}
		_ = svc.Discovery.Expect(slices.Concat(now.PersonServers, now.Resources, now.AgentProviders)...) // Check has admitted them
		return now.trust()
	})
}

func (c *config) trust() access.Trust {
	return access.Trust{PersonServers: c.PersonServers, Resources: c.Resources, AgentProviders: c.AgentProviders}
}

// keycloakNames returns a function that gives the resources' names in force.
func (c *config) keycloakNames(svc *serve.Service) func() []keycloakpolicy.Mapping {
	current := serve.Current(svc, c)
	return func() []keycloakpolicy.Mapping { return current().Keycloak.Resources }
}

// denyDelisted denies the open requests of the parties that a reload removes. Every
// step checks the lists anyway. This is for those who do not have them: commands,
// and replicas that have yet to reload. A party that this replica never listed may be
// one that the others have just added, so its requests are left alone.
func (c *config) denyDelisted(svc *serve.Service, store *accessstore.Store) {
	current := serve.Current(svc, c)
	applied := current()
	svc.Go(func(ctx context.Context) {
		// A reload wakes every follower, whatever its key.
		svc.Hub.Follow(postgres.Background(ctx), "trust lists", func(ctx context.Context) error {
			now := current()
			if now == applied {
				return nil
			}
			was, is := access.Config{Trust: applied.trust}, access.Config{Trust: now.trust}
			desk := access.Desk{Store: store, Trusts: func(party aauth.Party, id aauth.ServerID) bool {
				return is.Trusts(party, id) || !was.Trusts(party, id)
			}}
			ids, err := store.OpenRequests(ctx)
			if err != nil {
				return err
			}
			for _, id := range ids {
				if err := desk.DenyIfDelisted(ctx, id); err != nil && !errors.Is(err, aauth.ErrNotFound) {
					return err
				}
			}
			applied = now
			return nil
		})
	})
}
