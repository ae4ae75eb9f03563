package flows

import (
	"context"

	"aauth.example/stack/lib/aauth/agent"
)

// Chaining calls a resource that calls another. The answer says what each verified.
func Chaining(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	return Get(ctx, client, env.Orchestrator.URL("/"))
}
