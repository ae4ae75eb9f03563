package store

import (
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
)

func TestWhichPermitsCount(t *testing.T) {
	f := newFixture(t)
	b, stranger := f.bind(), f.bind()
	here, elsewhere := f.startMission(b).S256, f.startMission(b).S256
	// Each grant has one scope, which says where it came from.
	f.permit(consent.Grant{Binding: b.ID, Resource: resource}, "direct")
	f.permit(consent.Grant{Binding: b.ID, Resource: resource, Mission: here}, "mission")
	f.permit(consent.Grant{Binding: b.ID, Resource: resource, Via: intermediary}, "via")
	f.permit(consent.Grant{Binding: b.ID, Resource: resource, Via: intermediary, Mission: here}, "via-mission")
	f.permit(consent.Grant{Binding: b.ID, Resource: intermediary, Mission: elsewhere}, "other-resource")
	f.permit(consent.Grant{Binding: stranger.ID, Resource: resource}, "other-agent")

	for _, c := range []struct {
		name, mission string
		via           aauth.ServerID
		missionsOnly  bool
		want          string
	}{
		{name: "without a mission, the agent's own", want: "direct"},
		{name: "under a mission, the mission's as well", mission: here, want: "direct mission"},
		{name: "under a mission that does not cover the resource, none", mission: elsewhere},
		{name: "for an agent held to missions, only the mission's", mission: here, missionsOnly: true, want: "mission"},
		{name: "through an intermediary, only those given for it", via: intermediary, want: "via"},
		{name: "through another intermediary, none", via: self},
		{name: "in a chain, the mission is the upstream token's", via: intermediary, mission: here, want: "via via-mission"},
		{name: "in a chain from an agent held to missions", via: intermediary, mission: here, missionsOnly: true, want: "via-mission"},
	} {
		t.Run(c.name, func(t *testing.T) {
			f.write(func(ch *Change) { ch.SetMissionsOnly(b.ID, c.missionsOnly) })
			r := newRequest(b)
			r.Mission = c.mission
			if !c.via.IsZero() {
				upstream := f.issue(r)
				r = newRequest(&consent.Binding{Provider: c.via, Agent: newAgent(c.via)})
				r.Exchange.Upstream = upstream
			}
			got := expect.Must(f.Snapshot(t.Context(), r))
			expect.Equal(t, "scopes", strings.Join(slices.Sorted(slices.Values(got.Permits.Names(consent.Scope))), " "), c.want)
			expect.Equal(t, "binding", got.Binding.ID, b.ID)
			expect.Equal(t, "person", got.Person.ID, b.Person)
			expect.Equal(t, "has a mission", got.Mission != nil, c.mission != "")
		})
	}

	t.Run("another agent's mission is absent", func(t *testing.T) {
		r := newRequest(stranger)
		r.Mission = here
		got := expect.Must(f.Snapshot(t.Context(), r))
		expect.Equal(t, "mission", got.Mission, nil)
		expect.Equal(t, "permits", len(got.Permits), 0)
	})
	t.Run("a chain from a token that we never issued has no binding", func(t *testing.T) {
		r := newRequest(b)
		r.Exchange.Upstream = f.issue(r)
		r.Exchange.Upstream.ID = "unknown"
		expect.Equal(t, "binding", expect.Must(f.Snapshot(t.Context(), r)).Binding, nil)
	})
}
