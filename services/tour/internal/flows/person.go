package flows

import (
	"context"

	"aauth.example/stack/lib/aauth/agent"
)

// Person calls a route that needs to know whom the agent acts for.
func Person(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	return Get(ctx, client, env.Whoami.URL("/person"))
}
