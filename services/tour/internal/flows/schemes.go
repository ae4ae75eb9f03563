package flows

import (
	"context"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// Schemes presents one key in each of the four ways.
func Schemes(ctx context.Context, env *Env) (answers string, err error) {
	for _, route := range []struct {
		scheme aauth.Scheme
		path   string
	}{
		{aauth.SchemeHWK, "/hwk"},
		{aauth.SchemeJKTJWT, "/jkt-jwt"},
		{aauth.SchemeJWKSURI, "/jwks-uri"},
		{aauth.SchemeJWT, "/agent"},
	} {
		cfg := env.Agent
		cfg.Scheme = route.scheme
		client, err := agent.NewClient(cfg)
		if err != nil {
			return "", err
		}
		answer, err := Get(ctx, client, env.Whoami.URL(route.path))
		if err != nil {
			return "", err
		}
		answers += answer
	}
	return answers, nil
}
