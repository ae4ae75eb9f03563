package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const (
	defaultName = "default"
	// automaticName is the enrolment that the command makes by itself.
	automaticName = "demo"

	// retryFor rides out a restart, and does not leave a person waiting long.
	retryFor = time.Minute
)

// Where make demo runs them.
var (
	localProvider     = aauth.MustServerID("http://localhost:5301")
	localPersonServer = aauth.MustServerID("http://localhost:5100")
)

// connectFlags say who the agent is and how it reaches servers.
type connectFlags struct {
	Name         string         `group:"Agent" env:"AAUTH_NAME" help:"Which of this machine's agents to be. The default is \"default\", or else the demo's."`
	Provider     aauth.ServerID `group:"Agent" env:"AAUTH_PROVIDER" placeholder:"URL" help:"The agent provider to enrol with. The default is the demo's."`
	PersonServer aauth.ServerID `group:"Agent" env:"AAUTH_PERSON_SERVER" placeholder:"URL" help:"Your Person Server. The default is the one given at enrolment."`
	Draft        aauth.Draft    `group:"Agent" env:"AAUTH_DRAFT" placeholder:"01|11" help:"Speak only this draft. The default is 11, and 01 where that is refused."`

	networkFlags
}

// networkFlags say how to reach servers.
type networkFlags struct {
	Verbose       bool                `group:"Network" short:"v" help:"Show every hop, with tokens shortened."`
	MaxTime       seconds             `group:"Network" short:"m" placeholder:"TIME" help:"Give up after this long, such as 30 or 5m."`
	CARoots       []string            `group:"Network" name:"ca-roots" aliases:"cacert" env:"AAUTH_CA_ROOTS" placeholder:"FILE" help:"PEM files of CA certificates to trust besides the system's. enrol remembers them."`
	HostMap       []serve.HostAddress `group:"Network" env:"AAUTH_HOST_MAP" placeholder:"HOST=ADDRESS" help:"Reach a host at this address instead of the one in DNS."`
	ProxyHosts    []string            `group:"Network" env:"AAUTH_PROXY_HOSTS" placeholder:"HOST" help:"More hosts whose names HTTPS_PROXY may resolve, such as those that redirects lead to."`
	AllowNetworks []serve.Network     `group:"Network" env:"AAUTH_ALLOW_NETWORKS" placeholder:"CIDR" help:"Private networks in which servers may be reached. enrol remembers them."`
}

// seconds is a duration that, as in curl, needs no unit.
type seconds struct{ duration time.Duration }

func (s *seconds) UnmarshalText(text []byte) (err error) {
	for _, unit := range []string{"s", ""} {
		if d, err := time.ParseDuration(string(text) + unit); err == nil && d >= 0 && (unit == "" || text[len(text)-1] <= '9') {
			s.duration = d
			return nil
		}
	}
	return errors.New("give seconds, or a duration such as 5m")
}

// context applies --max-time and --verbose.
func (f *networkFlags) context(ctx context.Context, con *console) (context.Context, context.CancelFunc) {
	if f.Verbose {
		ctx = transcript.Show(ctx, con)
	}
	if f.MaxTime.duration > 0 {
		return context.WithTimeout(ctx, f.MaxTime.duration)
	}
	return context.WithCancel(ctx)
}

func (f *connectFlags) drafts() aauth.Drafts {
	if f.Draft == 0 {
		return nil
	}
	return aauth.Drafts{f.Draft}
}

// load returns the chosen enrolment and its name. If there is none, the error
// is fs.ErrNotExist and the name is the one to make it under.
func (f *connectFlags) load(store agent.Store) (*agent.Enrolment, string, error) {
	name := cmp.Or(f.Name, defaultName)
	e, err := store.Load(name)
	if f.Name == "" && errors.Is(err, fs.ErrNotExist) {
		name = automaticName
		e, err = store.Load(name)
	}
	if err != nil {
		return nil, name, err
	}
	if !f.Provider.IsZero() && f.Provider != e.Provider {
		return nil, name, fmt.Errorf("the agent %q is enrolled at %s, not at %s; give another --name", name, e.Provider, f.Provider)
	}
	e.PersonServer = cmp.Or(f.PersonServer, e.PersonServer)
	return e, name, nil
}

// enrolConfig fills in the demo's servers where no others are given.
func (f *connectFlags) enrolConfig() agent.EnrolConfig {
	cfg := agent.EnrolConfig{Provider: cmp.Or(f.Provider, localProvider), PersonServer: f.PersonServer, Drafts: f.drafts(), RetryFor: retryFor}
	if cfg.Provider == localProvider {
		cfg.PersonServer = cmp.Or(cfg.PersonServer, localPersonServer)
	}
	return cfg
}

// hintDemo adds what to do when it is the demo that cannot be reached.
func hintDemo(err error, provider aauth.ServerID) error {
	if provider == localProvider && errors.Is(err, aauth.ErrUnavailable) {
		return fmt.Errorf("%w\nIs the demo running? Start it with `make demo` or `aauth demo`", err)
	}
	return err
}

// connect completes cfg and returns its agent, for a call to target or, if that
// is zero, to the agent's own servers. On this machine it enrols by itself.
func (f *connectFlags) connect(ctx context.Context, con *console, target aauth.ServerID, cfg agent.Config) (*agent.Agent, agent.Config, error) {
	store, err := agent.DefaultStore()
	if err != nil {
		return nil, cfg, err
	}
	e, name, err := f.load(store)
	missing := errors.Is(err, fs.ErrNotExist)
	if err != nil && !missing {
		return nil, cfg, err
	}
	enrol := f.enrolConfig()
	var saved *agent.Network
	if !missing {
		saved = e.Network
		enrol.Provider, enrol.PersonServer, enrol.Key = e.Provider, e.PersonServer, e.Key
	}
	target = cmp.Or(target, enrol.Provider)
	if cfg.Discovery, err = f.discovery(con, target, saved); err != nil {
		return nil, cfg, err
	}
	cfg.Drafts, cfg.RetryFor, enrol.Discovery = f.drafts(), retryFor, cfg.Discovery
	local := target.Loopback() && enrol.Provider.Loopback()
	bare := cfg.Scheme == aauth.SchemeHWK || cfg.Scheme == aauth.SchemeJKTJWT

	switch {
	case missing && local:
		if e, err = enrolOnce(ctx, con, store, name, enrol); err != nil {
			return nil, cfg, hintDemo(err, enrol.Provider)
		}
	case missing && bare:
		con.sayf("No agent is enrolled, so this signs with a key that is then thrown away.")
		e = &agent.Enrolment{Key: aauth.GenerateKey()}
	case missing || enrol.Provider.Development() && !local && !bare:
		return nil, cfg, fmt.Errorf("no agent is enrolled for use with %s; run `aauth enrol --provider URL --person-server URL`", target)
	}
	if cfg.Identity = e; bare {
		cfg.Identity = agent.BareKey(e.Key)
	}
	a, err := agent.New(cfg)
	if err == nil && local && !bare {
		err = hintDemo(ensureEnrolled(ctx, con, a, cfg, enrol), enrol.Provider)
	}
	return a, cfg, err
}

// enrolOnce enrols and saves, or takes the enrolment of a process that was faster.
func enrolOnce(ctx context.Context, con *console, store agent.Store, name string, cfg agent.EnrolConfig) (*agent.Enrolment, error) {
	e, err := agent.Enrol(ctx, cfg)
	if err != nil {
		return nil, err
	}
	if err = store.Save(name, e); errors.Is(err, fs.ErrExist) {
		return store.Load(name)
	}
	if err == nil {
		con.sayf("Enrolled at %s as %s.", e.Provider, e.Agent)
	}
	return e, err
}

// ensureEnrolled enrols the key again if a provider on this machine has
// forgotten it, as the demo's does when its state is wiped. The same key gets
// the same identifier, so the saved enrolment stays right.
func ensureEnrolled(ctx context.Context, con *console, a *agent.Agent, cfg agent.Config, enrol agent.EnrolConfig) (err error) {
	if cfg.Scheme == aauth.SchemeJWKSURI {
		cfg.Scheme = aauth.SchemeJWT
		if a, err = agent.New(cfg); err != nil {
			return err
		}
	}
	switch _, err = a.Signer(ctx, 0); {
	case errors.Is(err, aauth.ErrUnknownKey) && enrol.Key != nil:
		con.sayf("%s no longer knows this agent, so it enrols again.", enrol.Provider)
		_, err = agent.Enrol(ctx, enrol)
	case errors.Is(err, aauth.ErrRevoked):
		return fmt.Errorf("%w\nRun `aauth unenrol` to delete its key and start afresh", err)
	case errors.Is(err, aauth.ErrUnsupportedAlgorithm), errors.Is(err, aauth.ErrInvalidKey):
		return nil // the call itself falls back to another draft
	}
	return err
}
