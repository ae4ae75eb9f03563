package flows

import (
	"context"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// Mission has the person approve some work, does it, and reports it finished.
func Mission(ctx context.Context, env *Env) (string, error) {
	a, err := agent.New(env.Agent)
	if err != nil {
		return "", err
	}
	mission, err := a.ProposeMission(ctx, aauth.MissionProposal{
		Description: "Find out what **whoami** knows about you.",
		Tools:       []aauth.Tool{{Name: "summarise", Description: "Sum up the answer"}},
		Resources:   []aauth.ServerID{env.Whoami},
	})
	if err != nil {
		return "", err
	}

	ctx = agent.WithOptions(ctx, agent.Options{Mission: mission.S256})
	answer, err := Get(ctx, a.Client(), env.Whoami.URL("/person"))
	if err != nil {
		return "", err
	}
	err = a.RequestPermission(ctx, aauth.PermissionRequest{Mission: mission.S256, Action: "summarise"})
	if err != nil {
		return "", err
	}
	if err := a.Audit(ctx, aauth.AuditRequest{Mission: mission.S256, Action: "summarise"}); err != nil {
		return "", err
	}
	return answer, a.CompleteMission(ctx, mission.S256, "whoami knows you only by a pseudonym.")
}
