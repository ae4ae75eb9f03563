// Package chain lets a resource call another resource for the person whom it
// is serving (draft 11, Call Chaining).
//
// Make one [Intermediary] with [New], and wrap the router in its Handler in
// place of the resource's own. In a protected handler, [Intermediary.Client]
// gives a client that acts for the request's person. Pass its errors to
// [Intermediary.WriteError]: if the person must be asked, that sends the
// question back to the first agent, and the handler is called again when that
// agent polls. If that agent withdraws its call, or the call expires, the
// downstream request is withdrawn too.
package chain

import (
	"cmp"
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	// maxWait is how long one poll waits on the downstream request.
	maxWait = 20 * time.Second
	// retryFor is short, because the first agent is waiting and retries too.
	retryFor = 5 * time.Second
)

// Config configures an [Intermediary].
type Config struct {
	// Resource is the resource that makes the calls. It must have Keys, which
	// also sign its agent token and its requests. Required.
	Resource *resource.Server
	// Name is the local part of its agent identifier. The default is "resource".
	Name string
}

// An Intermediary is a resource that is also an agent, and its own agent
// provider (draft 11, Intermediary Agent Identity). It is safe for concurrent use.
type Intermediary struct {
	rs    *resource.Server
	cfg   resource.Config
	agent *agent.Agent
}

// New returns an Intermediary, or an error that names the faults in cfg.
func New(cfg Config) (*Intermediary, error) {
	if cfg.Resource == nil || cfg.Resource.Config().Keys == nil {
		return nil, errors.New("chain: Resource is required, and must have Keys")
	}
	rc := cfg.Resource.Config()
	a, err := agent.New(agent.Config{
		Identity: agent.SelfIssued{Issuer: rc.Issuer, Keys: rc.Keys, Name: cmp.Or(cfg.Name, "resource")},
		Hints:    aauth.Hints{Platform: "workload"},
		Drafts:   rc.Drafts, Discovery: rc.Discovery, Now: rc.Now, RetryFor: retryFor,
	})
	if err != nil {
		return nil, err
	}
	i := &Intermediary{rs: cfg.Resource, cfg: rc, agent: a}
	i.rs.OnEnd(i.end)
	return i, nil
}

// Handler is the resource's Handler, with two more routes: the agent provider
// metadata, and [InteractionPath], which is below the resource's PathPrefix.
func (i *Intermediary) Handler(app http.Handler) http.Handler {
	metadata := discovery.Publisher{
		Issuer: i.cfg.Issuer, Keys: i.cfg.Keys, Drafts: i.cfg.Drafts, Logger: i.cfg.Logger,
		Documents: map[aauth.Party]aauth.Metadata{aauth.AgentProvider: {Name: i.cfg.Metadata.Name, Description: i.cfg.Metadata.Description}},
	}
	if i.cfg.PathPrefix != "" {
		metadata.JWKSPath = i.cfg.PathPrefix + "/jwks.json"
	}
	app = i.rs.Handler(app)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/.well-known/" + string(aauth.AgentProvider):
			metadata.ServeHTTP(w, r)
		case i.cfg.PathPrefix + InteractionPath:
			i.forward(w, r)
		default:
			app.ServeHTTP(w, r)
		}
	})
}

// Client returns a client that acts for the person named by r's token, which
// goes along as the upstream token. r must have passed a rule that needs a
// person or an auth token; otherwise every request fails.
//
// The handler may be called several times for one call, so it must do nothing
// before its last downstream request that cannot be repeated. A request that needs
// approval of the single call must be that last one, with the same body each time.
func (i *Intermediary) Client(r *http.Request) *http.Client {
	return &http.Client{Transport: transport{i, r}}
}

type transport struct {
	*Intermediary
	upstream *http.Request
}

func (t transport) RoundTrip(req *http.Request) (*http.Response, error) {
	caller := resource.CallerFrom(t.upstream.Context())
	if caller == nil || caller.UserKey == "" || caller.PersonServer.IsZero() {
		if req.Body != nil {
			req.Body.Close()
		}
		return nil, aauth.ErrForbidden.Withf("this call needs a token that names a person and their Person Server")
	}
	options := agent.OptionsFrom(req.Context())
	options.Suspend, options.Resume = true, t.downstreamStateOf(t.upstream).State
	if options.Resume != nil {
		wait, _ := aauth.PreferredWait(t.upstream)
		options.Wait = min(wait, maxWait)
	}
	return t.agent.OnBehalfOf(caller.Token.Identity()).RoundTrip(req.WithContext(agent.WithOptions(req.Context(), options)))
}
