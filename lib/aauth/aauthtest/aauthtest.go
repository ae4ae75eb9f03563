// Package aauthtest gives a test the other parties of AAuth, in its own process
// and with no database: an agent provider, a Person Server and an Access Server.
//
// Call [New], start the resource under test with [World.Serve], and call it with
// [World.Client]. Every token and signature is real. Everything is approved
// unless [World.Script], [World.ScriptCalls], [World.Withhold] or
// [World.SetPolicy] says otherwise.
//
// Like net/http/httptest, it panics if it cannot be set up. It has no missions,
// sub-agents or revocation.
package aauthtest

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

var quiet = slog.New(slog.DiscardHandler)

// A World is the parties, on loopback. It is safe for concurrent use.
type World struct {
	AgentProvider, PersonServer, AccessServer aauth.ServerID
	// Discovery reaches them, and keeps their time.
	Discovery *discovery.Client
	// Desk acts on the Access Server's pending requests, as a policy's pages do.
	Desk access.Desk

	now      atomic.Int64
	asKeys   aauth.KeySource
	asServer atomic.Pointer[access.Server]

	mu        sync.Mutex
	servers   []*httptest.Server
	resources []aauth.ServerID
	people    map[string]Person // by agent identifier, and by sub
	script    []Decision
	policy    access.Policy

	callScript []Decision
	proposals  []*r3.Document
	withheld   aauth.Operations
}

// A Person is someone whom agents act for.
type Person struct {
	// Name tells people apart. Resources see only an identifier derived from it.
	Name          string
	Email, Tenant string
	Roles, Groups []string
}

// A Decision is a person's answer to a request for an auth token.
type Decision int

// The decisions.
const (
	Approve Decision = iota
	Deny
	// Interact answers with a link, and approves once that has been fetched.
	Interact
)

// New starts a World. Its clock stands at the present until [World.Advance].
func New() *World {
	w := &World{people: map[string]Person{}, asKeys: aauth.StaticKeys(aauth.GenerateKey())}
	w.now.Store(time.Now().UnixNano())
	w.Discovery = must(discovery.New(discovery.Config{Development: true, Now: w.Now}))
	w.Desk = access.Desk{Store: &access.MemoryStore{Now: w.Now}, Discovery: w.Discovery, Now: w.Now}
	w.AgentProvider = w.listen(w.newProvider)
	w.PersonServer = w.listen(w.newPersonServer)
	w.AccessServer = w.listen(func(aauth.ServerID) http.Handler {
		return http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) { w.asServer.Load().ServeHTTP(rw, r) })
	})
	w.listResources()
	return w
}

// Close stops every server.
func (w *World) Close() {
	w.mu.Lock()
	servers := w.servers
	w.mu.Unlock()
	for _, server := range servers {
		server.CloseClientConnections()
		server.Close()
	}
}

// Now reads the clock of every party.
func (w *World) Now() time.Time { return time.Unix(0, w.now.Load()) }

// Advance moves the clock.
func (w *World) Advance(d time.Duration) { w.now.Add(int64(d)) }

// Serve starts a resource, and returns its identifier. build gets a
// configuration that trusts the World's servers and keeps its time.
func (w *World) Serve(build func(resource.Config) (http.Handler, error)) aauth.ServerID {
	id := w.listen(func(id aauth.ServerID) http.Handler {
		return must(build(resource.Config{
			Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), Discovery: w.Discovery, Now: w.Now, Logger: quiet,
			PersonServers: []aauth.ServerID{w.PersonServer}, AccessServers: []aauth.ServerID{w.AccessServer},
		}))
	})
	w.listResources(id)
	return id
}

// Agent enrols a new agent for p, and returns its configuration.
func (w *World) Agent(p Person) agent.Config {
	e := must(agent.Enrol(context.Background(), agent.EnrolConfig{
		Provider: w.AgentProvider, PersonServer: w.PersonServer, Discovery: w.Discovery, Now: w.Now,
	}))
	w.mu.Lock()
	defer w.mu.Unlock()
	w.people[e.Agent.String()] = p
	return agent.Config{Identity: e, Discovery: w.Discovery, Now: w.Now}
}

// Client returns the client of a new agent for p.
func (w *World) Client(p Person) *http.Client { return must(agent.NewClient(w.Agent(p))) }

// Script sets the next decisions at the Person Server. After them it approves.
func (w *World) Script(decisions ...Decision) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.script = decisions
}

// SetPolicy sets the Access Server's policy. The default, nil, grants what is
// asked, with the person's claims.
func (w *World) SetPolicy(policy access.Policy) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.policy = policy
}

func (w *World) decide(ctx context.Context, req *access.Request) (access.Decision, error) {
	w.mu.Lock()
	policy, person := w.policy, w.people[req.Subject]
	w.mu.Unlock()
	if policy != nil {
		return policy.Decide(ctx, req)
	}
	granted, perCall, _ := w.grantOperations(req.Document) // the server denies what lacks the needed ones
	return access.Allow(req.Exchange.Resource.Scopes, person.claims()).WithOperations(granted, perCall), nil
}

// listResources replaces the Access Server with one that serves these too.
func (w *World) listResources(more ...aauth.ServerID) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.resources = append(w.resources, more...)
	w.asServer.Store(must(access.New(access.Config{
		Issuer: w.AccessServer, Keys: w.asKeys, Policy: access.PolicyFunc(w.decide), Store: w.Desk.Store,
		PersonServers: []aauth.ServerID{w.PersonServer}, Resources: w.resources, Discovery: w.Discovery, Now: w.Now, Logger: quiet,
	})))
}

func (w *World) listen(handler func(aauth.ServerID) http.Handler) aauth.ServerID {
	server := httptest.NewUnstartedServer(nil)
	id := aauth.MustServerID("http://" + server.Listener.Addr().String())
	server.Config.Handler = handler(id)
	server.Start()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.servers = append(w.servers, server)
	return id
}

func (p Person) claims() aauth.Claims {
	claims := aauth.Claims{}
	claims.SetString("email", p.Email)
	claims.SetString("tenant", p.Tenant)
	claims.SetStrings("roles", p.Roles)
	claims.SetStrings("groups", p.Groups)
	return claims
}

func must[T any](value T, err error) T {
	if err != nil {
		panic("aauthtest: " + err.Error())
	}
	return value
}
