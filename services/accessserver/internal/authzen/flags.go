package authzen

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/internal/server/serve"
)

// maxTimeout is all that package access gives a policy.
const maxTimeout = 10 * time.Second

// Flags are the AuthZEN policy's settings.
type Flags struct {
	URL     string        `group:"AuthZEN policy" name:"authzen-url" placeholder:"URL" help:"The decision point's base URL, such as https://pdp.example. Plain http is for a loopback address, or --dev."`
	Token   serve.Secret  `group:"AuthZEN policy" name:"authzen-token" placeholder:"SECRET" help:"A bearer token to send to the decision point."`
	Timeout time.Duration `group:"AuthZEN policy" name:"authzen-timeout" default:"3s" help:"How long the decision point has for one token request before the answer is 503; at most 10s."`
	PerCall []string      `group:"AuthZEN policy" name:"authzen-per-call" keepspaces:"" placeholder:"NAME" help:"Operations to ask about at each call, with the call's arguments."`
}

// Check reports the faults in f.
func (f *Flags) Check(faults *serve.Faults, chosen, development bool) {
	if !chosen {
		if f.URL != "" || f.Token != "" || len(f.PerCall) > 0 {
			faults.Addf("policy", "must be authzen, or the decision point would not be asked; otherwise remove the --authzen settings")
		}
		return
	}
	switch u, err := url.Parse(f.URL); {
	case err != nil || u.Hostname() == "" || u.User != nil || strings.ContainsAny(f.URL, "?#") || u.Scheme != "https" && u.Scheme != "http":
		faults.Addf("authzen-url", "give the decision point's base URL with no user, query or fragment, such as https://pdp.example")
	case u.Scheme == "http" && !development && !isLoopback(u.Hostname()):
		faults.Addf("authzen-url", "must use https, unless its host is a loopback address")
	case strings.HasSuffix(strings.TrimRight(u.Path, "/s"), evaluationPath):
		faults.Addf("authzen-url", "give the base URL, without %s", evaluationPath)
	}
	if strings.ContainsFunc(string(f.Token), func(r rune) bool { return r <= ' ' || r > '~' }) {
		faults.Addf("authzen-token", `give the token alone, in ASCII, with no spaces and no "Bearer" before it`)
	}
	if f.Timeout <= 0 || f.Timeout > maxTimeout {
		faults.Addf("authzen-timeout", "must be above 0 and at most %s", maxTimeout)
	}
	if slices.ContainsFunc(f.PerCall, func(name string) bool { return strings.TrimSpace(name) == "" }) {
		faults.Addf("authzen-per-call", "has an empty name; remove it")
	}
}

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && addr.IsLoopback()
}
