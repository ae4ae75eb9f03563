package flows

import (
	"context"

	"aauth.example/stack/lib/aauth/agent"
)

// Enrol makes a key, has the provider name it, and calls a resource by that name.
func Enrol(ctx context.Context, env *Env) (string, error) {
	enrolment, err := agent.Enrol(ctx, agent.EnrolConfig{
		Provider:     env.AgentProvider,
		PersonServer: env.PersonServer,
		Drafts:       env.Agent.Drafts,
		Discovery:    env.Agent.Discovery,
	})
	if err != nil {
		return "", err
	}
	env.Agent.Identity = enrolment

	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	return Get(ctx, client, env.Whoami.URL("/agent"))
}
