package flows

import (
	"context"

	"aauth.example/stack/lib/aauth/agent"
)

// StepUp calls two routes. The second needs a scope that the first token lacks.
func StepUp(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	if _, err := Get(ctx, client, env.Whoami.URL("/jwt")); err != nil {
		return "", err
	}
	return Get(ctx, client, env.Whoami.URL("/jwt/admin"))
}
