package store

import (
	"crypto/rand"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

func TestNothingIsWrittenAboutAnErasedPerson(t *testing.T) {
	f := newFixture(t)
	b := f.bind()
	concerning := func(c *Change) { c.Concerns(b.Person) }
	f.write(concerning)
	expect.Equal(t, "agents", len(expect.Must(f.Erase(t.Context(), b.Person))), 1)
	expect.Error(t, "a late record", f.try(concerning), ErrConflict)
	expect.Error(t, "a late grant", f.try(func(c *Change) { c.DependOn(newRequest(b).Exchange, b) }), ErrConflict)
}

func TestErasureLeavesAnAgentThatIsNowAnothers(t *testing.T) {
	f := newFixture(t)
	old := f.bind()
	next := *old
	next.ID, next.Person = rand.Text(), f.newPerson()
	f.write(func(c *Change) { c.Unbind(old.ID); c.Bind(&next) })
	x := newRequest(&next).Exchange
	f.write(func(c *Change) { c.DependOn(x, &next) })

	expect.Equal(t, "agents", len(expect.Must(f.Erase(t.Context(), old.Person))), 0)
	expect.Equal(t, "the agent's person", expect.Must(f.BindingOf(t.Context(), next.Provider, next.Agent)).Person, next.Person)
	expect.Equal(t, "whose its token is", expect.Must(f.SpendAgentToken(t.Context(), x.Agent.Ref())).Agent, next.Agent)
}

// Its provider's revocation finds the other person's tokens by the agent token.
func TestErasureLeavesAnAgentThatIsAnothersIntermediary(t *testing.T) {
	f := newFixture(t)
	own, other := f.bind(), f.bind()
	x := newRequest(own).Exchange
	f.write(func(c *Change) {
		c.DependOn(x, other)
		c.batch.Queue(`INSERT INTO tokens (issuer, jti, issued_as, relayed, draft, binding, resource, via, mission, provider, agent, subagent, parents, operations, expires_at)
			VALUES ('', $1, '', false, 11, $1, '', $2, '', $2, $3, '', '{}', '{}', now() + '1h')`, other.ID, own.Provider.String(), own.Agent.String())
	})
	expect.Must(f.Erase(t.Context(), own.Person))
	expect.Error(t, "finding its agent token", errorOf(f.SpendAgentToken(t.Context(), x.Agent.Ref())), nil)
}
