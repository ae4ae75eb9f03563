package store

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

var (
	self         = aauth.MustServerID("https://ps.example")
	provider     = aauth.MustServerID("https://provider.example")
	resource     = aauth.MustServerID("https://api.example")
	intermediary = aauth.MustServerID("https://intermediary.example")
	firstPage    = Window{Limit: 100}
)

func errorOf[T any](_ T, err error) error { return err }

// A fixture is a store on a database of its own.
type fixture struct {
	Store
	t    *testing.T
	pool *pgxpool.Pool
}

func newFixture(t *testing.T) fixture {
	pool := pgtest.Pool(t, slices.Concat(signin.MigrationSets, MigrationSets)...)
	return fixture{New(pool), t, pool}
}

func (f fixture) try(write func(*Change)) error {
	var c Change
	write(&c)
	return f.Commit(f.t.Context(), &c)
}

func (f fixture) write(write func(*Change)) { expect.Must(0, f.try(write)) }

func (f fixture) newPerson() string {
	return pgtest.Value[string](f.t, f.pool, `INSERT INTO accounts (username, password_hash) VALUES ($1, 'none') RETURNING id::text`, strings.ToLower(rand.Text()))
}

func newAgent(at aauth.ServerID) aauth.AgentID {
	return expect.Must(aauth.NewAgentID(strings.ToLower(rand.Text()), at))
}

// bind gives a new person a new agent.
func (f fixture) bind() *consent.Binding {
	b := &consent.Binding{ID: rand.Text(), Provider: provider, Agent: newAgent(provider), Person: f.newPerson()}
	f.write(func(c *Change) { c.Bind(b) })
	return b
}

func (f fixture) permit(g consent.Grant, scope string) {
	g.Permits = consent.ToAct("", aauth.Scopes{scope})
	f.write(func(c *Change) { c.Permit(g, 0) })
}

func (f fixture) startMission(b *consent.Binding) Mission {
	m := Mission{Mission: consent.Mission{S256: aauth.S256([]byte(rand.Text())), Binding: b.ID}, Owner: *b, Blob: []byte("{}")}
	f.write(func(c *Change) { c.StartMission(m) })
	return m
}

// issue records a token that answers r.
func (f fixture) issue(r *pending.Request) *token.Identity {
	t := &token.Identity{Common: newCommon(self), Audience: r.Resource}
	f.write(func(c *Change) { c.Issue(r, t, time.Time{}) })
	return t
}

func newCommon(issuer aauth.ServerID) token.Common {
	return token.Common{ID: rand.Text(), Issuer: issuer, Draft: aauth.Draft11, Expires: time.Now().Add(time.Hour)}
}

func newAgentToken(issuer aauth.ServerID, id aauth.AgentID) *token.Agent {
	key := aauth.GenerateKey()
	return expect.Must(token.Minter{Issuer: issuer, Keys: aauth.StaticKeys(key)}.Agent(context.Background(), token.Agent{
		Common: newCommon(issuer), Subject: id, Key: expect.Must(aauth.PublicKeyOf(key)),
	}))
}

// newRequest returns an unsaved request by b's agent that waits for its person.
func newRequest(b *consent.Binding) *pending.Request {
	r := pending.New(pending.PersonToken, &token.Exchange{Draft: aauth.Draft11, PersonServer: self, Agent: newAgentToken(b.Provider, b.Agent)}, aauth.Hints{})
	r.State, r.Expires = pending.Asking, time.Now().Add(time.Hour)
	r.Resource, r.Binding, r.Person = resource, b.ID, b.Person
	return r
}

func TestPeopleAreKeptApart(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	b, other := f.bind(), f.newPerson()
	m, r := f.startMission(b), newRequest(b)
	f.write(func(c *Change) {
		c.Save(r)
		c.Withdraw(b.Person, Withdrawal{ID: "one", Event: consent.EventConsentRevoked})
	})
	for name, find := range map[string]func(person string) error{
		"a binding":    func(p string) error { return errorOf(f.Binding(ctx, p, b.ID)) },
		"a mission":    func(p string) error { return errorOf(f.Mission(ctx, p, m.S256)) },
		"a request":    func(p string) error { return errorOf(f.RequestByHandle(ctx, p, r.Handle)) },
		"a withdrawal": func(p string) error { return errorOf(f.Withdrawal(ctx, p, "one")) },
	} {
		expect.Error(t, name+", for its person", find(b.Person), nil)
		expect.Error(t, name+", for another", find(other), ErrNotFound)
	}
	for name, count := range map[string]func(person string) int{
		"bindings":    func(p string) int { return len(expect.Must(f.Bindings(ctx, p, firstPage))) },
		"binding ids": func(p string) int { return len(expect.Must(f.BindingsOf(ctx, p))) },
		"missions":    func(p string) int { return len(expect.Must(f.Missions(ctx, p, firstPage))) },
		"requests":    func(p string) int { return len(expect.Must(f.Waiting(ctx, p, firstPage))) },
		"withdrawals": func(p string) int { return len(expect.Must(f.Withdrawals(ctx, p, firstPage))) },
	} {
		expect.Equal(t, "their own "+name, count(b.Person), 1)
		expect.Equal(t, "another's "+name, count(other), 0)
	}
	expect.Error(t, "a request, for its agent", errorOf(f.RequestOf(ctx, r.Exchange.Agent, r.ID)), nil)
	expect.Error(t, "for another agent", errorOf(f.RequestOf(ctx, newAgentToken(provider, newAgent(provider)), r.ID)), ErrNotFound)
	namesake := *r.Exchange.Agent
	namesake.Issuer = intermediary
	expect.Error(t, "for its name at another provider", errorOf(f.RequestOf(ctx, &namesake, r.ID)), ErrNotFound)
}
