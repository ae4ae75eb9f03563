package flows

import (
	"context"

	"aauth.example/stack/lib/aauth/agent"
)

// ThreeParty calls a route that needs a scope. The client answers the
// challenge, waits for consent, and sends the request again.
func ThreeParty(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	ctx = agent.WithOptions(ctx, agent.Options{Justification: "To show you **three-party** access."})
	return Get(ctx, client, env.Whoami.URL("/jwt"))
}
