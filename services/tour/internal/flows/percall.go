package flows

import (
	"context"
	"net/http"
	"strings"

	"aauth.example/stack/lib/aauth/agent"
)

// PerCall uses two operations. One grant covers the first from then on. The
// second waits each time, until the person has approved these very arguments.
func PerCall(ctx context.Context, env *Env) (string, error) {
	client, err := agent.NewClient(env.Agent)
	if err != nil {
		return "", err
	}
	url := env.Whoami.URL("/postcards")
	if _, err := Get(ctx, client, url); err != nil {
		return "", err
	}

	postcard := `{"to": "Grandma", "text": "The weather is lovely."}`
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, url, strings.NewReader(postcard))
	if err != nil {
		return "", err
	}
	req.Header.Set("Content-Type", "application/json")
	return Do(client, req)
}
