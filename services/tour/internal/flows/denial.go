package flows

import (
	"context"
	"errors"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// Denial tells a person's no from a fault.
func Denial(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	ctx = agent.WithOptions(ctx, agent.Options{
		Justification: "Approve at the Person Server, and **deny** at the Access Server.",
	})
	body, err := Get(ctx, client, env.Whoami.URL("/federated"))
	if errors.Is(err, aauth.ErrDenied) {
		return "Denied: " + aauth.AsError(err).Detail, nil
	}
	return body, err
}
