// Package agent calls AAuth resources through an ordinary *http.Client.
//
// Get an [Identity], most often with [Enrol] or from a [Store], and give it to
// [NewClient]. The client signs each request, answers challenges with tokens
// from the agent's Person Server, waits while the person decides, and sends the
// request again. [New] returns the [Agent] behind such a client, which also has
// the calls for missions and for reaching the person.
//
// Where a resource grants by operation (R3), the client keeps the token for the
// granted set. If the resource wants a single call approved, the token for that
// serves no other, and a call that may have run is never sent again.
//
// A refusal by a Person Server, an Access Server or the agent's provider is an
// *aauth.Error, so errors.Is(err, aauth.ErrDenied) tells a denial. Whatever the
// resource itself answers, a 403 included, is an ordinary response.
package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/token"
)

const (
	defaultWait     = 45 * time.Second
	defaultRetryFor = 2 * time.Minute

	// cacheSize bounds each of an Agent's caches.
	cacheSize = 1024
)

// Config configures an [Agent]. Only Identity is required.
//
// Callbacks may run on any goroutine. The request waits until one returns, and
// an error withdraws the request and fails the call. Calls that share a token
// request share its callbacks, which get the values of the first one's context.
type Config struct {
	Identity Identity
	// Scheme is how the agent presents its key. The default is jwt, or hwk for
	// a [BareKey]. Only under jwt can it get tokens.
	Scheme aauth.Scheme
	// Drafts are the drafts to speak. The default is all: the newest first,
	// and an older one where a server refuses the spelling of the key.
	Drafts aauth.Drafts
	// Discovery finds servers and carries every request. Its settings decide
	// whether localhost and private networks can be reached. The default is
	// discovery.Default().
	Discovery *discovery.Client
	// Hints go with every token request. Capabilities follow from the
	// callbacks, and those listed here are added.
	Hints aauth.Hints

	// OnInteraction sends the person to a page. It is called once for each.
	OnInteraction func(context.Context, Interaction) error
	// OnApproval learns that a server is asking someone by its own means.
	OnApproval func(ctx context.Context, server aauth.ServerID) error
	// OnClarification answers a question about a pending request.
	OnClarification func(context.Context, aauth.Clarification) (Reply, error)
	// OnPayment settles a demand that came from server. It is called once for each.
	OnPayment func(ctx context.Context, server aauth.ServerID, demand aauth.Payment) error
	// OnProgress is told each time the agent is about to wait.
	OnProgress func(context.Context, Progress)

	// CallbackURL is where the person's browser goes after an interaction.
	// Servers ignore one that the provider's metadata does not allow.
	CallbackURL string
	// RelayInteractions offers a resource's interactions to the Person Server
	// first, and calls OnInteraction only if it cannot reach the person.
	RelayInteractions bool

	// Wait is how long a server may hold a poll. The default is 45 seconds,
	// and a negative value means not at all.
	Wait time.Duration
	// RetryFor is how long to ride out a 503, a 429 or lost connections at a
	// Person Server, a provider or a pending URL, if the context lasts that
	// long. The default is 2 minutes, and a negative value means no retry.
	RetryFor time.Duration
	// Now is the clock. The default is time.Now.
	Now func() time.Time
}

// An Agent is an http.RoundTripper that speaks AAuth. It is safe for concurrent
// use, and holds the tokens it has earned, so make one and keep it.
type Agent struct {
	*shared
	upstream *token.Identity
}

// shared is what an Agent has in common with those derived from it.
type shared struct {
	cfg      Config
	verifier *token.Verifier
	sleep    func(context.Context, time.Duration) error

	credentials *lru.Cache[credentialKey, *credential]
	caches      *lru.Cache[tokenCacheKey, *tokenCache]
	// spoken holds the draft of each server that refused the first one tried.
	spoken   *lru.Cache[aauth.ServerID, aauth.Draft]
	missions *lru.Cache[string, missionState]
	// subagentCaches holds the caches of this process's sub-agents that are under a mission.
	subagentCaches *lru.Cache[*tokenCache, struct{}]

	refreshes     flightGroup[credentialKey, *credential]
	tokenRequests flightGroup[tokenRequestKey, *cachedToken]
	joinable      joinableRequests
}

// NewClient returns a client that sends its requests through a new [Agent].
func NewClient(cfg Config) (*http.Client, error) {
	a, err := New(cfg)
	if err != nil {
		return nil, err
	}
	return a.Client(), nil
}

// New returns an Agent, or an error that names every fault in cfg.
func New(cfg Config) (*Agent, error) {
	if cfg.Identity == nil {
		return nil, errors.New("agent: Identity is required")
	}
	cfg.Discovery = cmp.Or(cfg.Discovery, discovery.Default())
	cfg.Wait = min(max(cmp.Or(cfg.Wait, defaultWait), 0), aauth.MaxWait)
	cfg.RetryFor = cmp.Or(cfg.RetryFor, defaultRetryFor)
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	if err := cfg.check(); err != nil {
		return nil, fmt.Errorf("agent: %w", err)
	}
	cfg.Scheme = cmp.Or(cfg.Scheme, cfg.Identity.describe().schemes[0])
	verifier, err := token.NewVerifier(token.Config{
		// The agent compares a token's issuer with the one it expects before it verifies.
		Trust:     func(aauth.Party, aauth.ServerID) bool { return true },
		Discovery: cfg.Discovery, Now: cfg.Now,
	})
	if err != nil {
		return nil, err
	}
	return &Agent{shared: &shared{
		cfg: cfg, verifier: verifier, sleep: sleep,
		credentials:    newLRU[credentialKey, *credential](),
		caches:         newLRU[tokenCacheKey, *tokenCache](),
		spoken:         newLRU[aauth.ServerID, aauth.Draft](),
		missions:       newLRU[string, missionState](),
		subagentCaches: newLRU[*tokenCache, struct{}](),
		joinable:       joinableRequests{byKey: newLRU[tokenRequestKey, *joinableRequest]()},
	}}, nil
}

func (cfg Config) check() error {
	faults := []error{cfg.Drafts.Validate(), cfg.Hints.Validate()}
	if cfg.CallbackURL != "" {
		// An agent in production may still call back to its own machine.
		if _, err := originOf(cfg.CallbackURL); err != nil {
			faults = append(faults, fmt.Errorf("CallbackURL: %w", err))
		}
	}
	if err := cfg.Identity.check(cfg.Discovery); err != nil {
		return errors.Join(append(faults, err)...)
	}
	if schemes := cfg.Identity.describe().schemes; cfg.Scheme != "" && !slices.Contains(schemes, cfg.Scheme) {
		faults = append(faults, fmt.Errorf("this identity cannot sign under the scheme %q: use one of %v", cfg.Scheme, schemes))
	}
	return errors.Join(faults...)
}

func newLRU[K comparable, V any]() *lru.Cache[K, V] {
	cache, _ := lru.New[K, V](cacheSize) // fails only for a size below 1
	return cache
}

// Client returns a client that sends its requests through a. It has no
// timeout, since a person may take minutes: give requests a context.
func (a *Agent) Client() *http.Client { return &http.Client{Transport: a} }

// OnBehalfOf returns an Agent that acts for the person whom upstream names: the
// person token or auth token of a request that this program is serving (draft
// 11, Call Chaining). It asks that person's server, in that token's draft. It
// shares a's caches and costs one allocation.
//
// The identity must be [SelfIssued], at the resource's own identifier.
func (a *Agent) OnBehalfOf(upstream *token.Identity) *Agent {
	if upstream == nil {
		// Acting for nobody must fail, not fall back to the agent's own person.
		upstream = &token.Identity{}
	}
	return &Agent{shared: a.shared, upstream: upstream}
}

// inEachDraft runs try in the draft that suits server, and then in the others
// for as long as a server refuses the spelling of the key.
func (a *Agent) inEachDraft(server aauth.ServerID, needsMissions bool, try func(d aauth.Draft, last bool) error) error {
	drafts := slices.Compact([]aauth.Draft{a.cfg.Drafts.Newest(), a.cfg.Drafts.Oldest()})
	if d, ok := a.spoken.Get(server); ok && d != drafts[0] {
		slices.Reverse(drafts)
	}
	if a.upstream != nil {
		if a.upstream.PersonServer.IsZero() || !a.cfg.Drafts.Has(a.upstream.Draft) {
			return errors.New("agent: the upstream token must name a Person Server, in a draft that this agent speaks")
		}
		drafts = []aauth.Draft{a.upstream.Draft}
	}
	// To fall back to a draft without missions would be to escape the mission.
	drafts = slices.DeleteFunc(drafts, func(d aauth.Draft) bool { return needsMissions && !d.HasMissions() })
	err := fmt.Errorf("agent: missions need draft %v", aauth.Drafts{}.Newest())
	for i, d := range drafts {
		if err = try(d, i == len(drafts)-1); !refusesSpelling(err) {
			if i > 0 && err == nil {
				a.spoken.Add(server, d)
			}
			return err
		}
	}
	return err
}

func refusesSpelling(err error) bool {
	return errors.Is(err, aauth.ErrUnsupportedAlgorithm) || errors.Is(err, aauth.ErrInvalidKey)
}

// metadata returns a server's document. Discovery reports a bad one as a fault
// of the key, which here would pass for a refusal of our own.
func (a *Agent) metadata(ctx context.Context, id aauth.ServerID, party aauth.Party) (aauth.Metadata, error) {
	m, err := a.cfg.Discovery.Metadata(ctx, id, party)
	if err != nil {
		return m, fmt.Errorf("agent: cannot use the %s %s: %w", party.Name(), id, notOurKey(err))
	}
	return m, nil
}

// notOurKey hides the code of an error about another party's key or token.
func notOurKey(err error) error {
	if e, ok := errors.AsType[*aauth.Error](err); ok && e.Code != aauth.ErrUnavailable {
		return errors.New(e.Error())
	}
	return err
}
