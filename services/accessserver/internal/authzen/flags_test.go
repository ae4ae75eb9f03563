package authzen

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/serve"
)

var errAccepted = errors.New("accepted")

type settings struct {
	serve.Flags
	Policy  string `default:"authzen"`
	AuthZEN Flags  `embed:""`
}

func (s *settings) Check(f *serve.Faults) { s.AuthZEN.Check(f, s.Policy == "authzen", s.Dev) }

func (*settings) Handler(context.Context, *serve.Service) (http.Handler, error) {
	return nil, errAccepted
}

func TestFlags(t *testing.T) {
	const url = "--authzen-url=https://pdp.example"
	for args, outcome := range map[string]string{
		url + "/tenant --authzen-timeout=10s":      "accepted",
		"--authzen-url=http://127.0.0.1:3592":      "accepted",
		"--authzen-url=http://[::1]:3592":          "accepted",
		"--authzen-url=http://localhost:3592":      "accepted",
		"--authzen-url=http://cerbos:3592 --dev":   "accepted",
		"--policy=stub":                            "accepted",
		"--authzen-url=http://cerbos:3592":         "must use https",
		"--authzen-url=http://localhost.example":   "must use https",
		"":                                         "give the decision point's base URL",
		"--authzen-url=ftp://pdp.example":          "give the decision point's base URL",
		"--authzen-url=https://u:hush@pdp.example": "no user",
		url + "?key=hush":                          "query",
		url + "/access/v1/evaluation":              "without /access",
		url + "/access/v1/evaluations/":            "without /access",
		url + " --authzen-token=hush\thush":        "the token alone",
		url + " --authzen-timeout=0s":              "above 0",
		url + " --authzen-timeout=11s":             "at most 10s",
		url + " --policy=stub":                     "must be authzen",
		"--policy=stub --authzen-token=hush":       "must be authzen",
		"--policy=stub --authzen-per-call=a":       "must be authzen",
	} {
		line := strings.Split(strings.TrimSpace("--issuer=https://as.example --listen=127.0.0.1:0 "+args), " ")
		err := serve.Run(t.Context(), serve.Program{Name: "as", EnvPrefix: "AUTHZEN_TEST"}, &settings{}, line, serve.Streams{Out: io.Discard, Err: io.Discard})
		if err == nil || !strings.Contains(err.Error(), outcome) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%s: got %v, want %q", args, err, outcome)
		}
	}
}
