package store

import (
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
)

func TestAnAgentHasOneBindingAtATime(t *testing.T) {
	f := newFixture(t)
	first := f.bind()
	second := &consent.Binding{ID: "second", Provider: provider, Agent: first.Agent, Person: f.newPerson()}
	bind := func(c *Change) { c.Bind(second) }
	expect.Error(t, "while it is bound", f.try(bind), ErrConflict)
	expect.Equal(t, "its person", expect.Must(f.BindingOf(t.Context(), provider, first.Agent)).Person, first.Person)
	f.write(func(c *Change) { c.Unbind(first.ID) })
	expect.Error(t, "once it is revoked", f.try(bind), nil)
	expect.Equal(t, "its next person", expect.Must(f.BindingOf(t.Context(), provider, first.Agent)).Person, second.Person)
}

func TestWhatTakingBackConsentLeaves(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	for _, c := range []struct {
		name        string
		write       func(*Change, Mission)
		grants      int
		ended       string
		everRevoked bool
	}{
		{"nothing", func(*Change, Mission) {}, 4, "", false},
		{"the agent", func(c *Change, m Mission) { c.Unbind(m.Binding) }, 0, consent.Revoked, true},
		{"a resource, under missions too", func(c *Change, m Mission) { c.Forbid(m.Binding, resource, aauth.ServerID{}) }, 2, "", true},
		{"a resource by way of an intermediary", func(c *Change, m Mission) { c.Forbid(m.Binding, resource, intermediary) }, 3, "", true},
		{"a mission", func(c *Change, m Mission) { c.EndMission(m, consent.Completed) }, 3, consent.Completed, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := f.bind()
			m := f.startMission(b)
			for _, g := range []consent.Grant{{Resource: resource}, {Resource: resource, Mission: m.S256}, {Resource: resource, Via: intermediary}, {Resource: intermediary}} {
				g.Binding = b.ID
				f.permit(g, "read")
			}
			f.write(func(ch *Change) { c.write(ch, m) })
			expect.Equal(t, "grants", len(expect.Must(f.Grants(ctx, b.ID, firstPage))), c.grants)
			expect.Equal(t, "the mission's end", expect.Must(f.AnyMission(ctx, m.S256)).Ended, c.ended)
			expect.Equal(t, "remembered as revoked", expect.Must(f.EverRevoked(ctx, b, resource)), c.everRevoked)
		})
	}
}
