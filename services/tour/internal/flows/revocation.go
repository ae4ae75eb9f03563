package flows

import (
	"context"
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// Revocation earns an auth token, has the provider revoke the agent, and
// presents that same token until the news has reached the resource.
func Revocation(ctx context.Context, env *Env) (string, error) {
	a, err := agent.New(env.Agent)
	if err != nil {
		return "", err
	}
	signer, err := a.Signer(ctx, 0)
	if err != nil {
		return "", err
	}
	if signer.JWT, err = a.Authorize(ctx, env.Whoami, "whoami"); err != nil {
		return "", err
	}
	if err := a.Unenrol(ctx); err != nil {
		return "", err
	}
	env.Agent.Identity = nil

	for range 30 {
		time.Sleep(500 * time.Millisecond)
		req, err := http.NewRequestWithContext(ctx, http.MethodGet, env.Whoami.URL("/jwt"), nil)
		if err != nil {
			return "", err
		}
		if err := signer.Sign(req); err != nil {
			return "", err
		}
		resp, err := env.Agent.Discovery.Transport().RoundTrip(req)
		if err != nil {
			return "", err
		}
		refusal := aauth.ReadError(resp)
		if resp.Body.Close(); resp.StatusCode != http.StatusOK {
			return "Refused: " + refusal.Error(), nil
		}
	}
	return "", errors.New("whoami still accepts the token")
}
