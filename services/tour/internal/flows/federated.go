package flows

import (
	"context"

	"aauth.example/stack/lib/aauth/agent"
)

// Federated calls a route that an Access Server decides on. The agent does
// just what it does with three parties: its Person Server does the rest.
func Federated(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	ctx = agent.WithOptions(ctx, agent.Options{Justification: "To show you **four-party** access."})
	return Get(ctx, client, env.Whoami.URL("/federated"))
}
