//go:build keycloak

package keycloak_test

import (
	"errors"
	"maps"
	"net/http"
	"testing"

	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func TestKeycloakSignsInAtThePersonServer(t *testing.T) {
	t.Parallel()
	s, realm := plan(t)
	ps := s.Process(stack.PersonServer)
	delete(ps.Flags, "demo-accounts")
	maps.Copy(ps.Flags, stack.Flags{"oidc-issuer": realm.Issuer, "oidc-client-id": localkeycloak.PersonServerClient, "oidc-client-secret": localkeycloak.PersonServerSecret})
	s.Run(t, fourParties...)
	get := func(d aauth.Draft, p *stacktest.Person, path string) (sample.Answer, error) {
		return stacktest.Call[sample.Answer](t.Context(), s.Agent(t, d, p), http.MethodGet, s.URL(stack.Whoami).URL(path), "")
	}

	demo, guest := stacktest.NewPerson("demo"), stacktest.NewPerson("guest")
	var subject string
	for _, d := range stacktest.Drafts {
		got, err := get(d, demo, "/jwt/roles")
		expect.NoError(t, err)
		wantList(t, "roles", got.Roles, "whoami-admin")
		subject = got.Subject
		if _, err := get(d, guest, "/jwt/roles"); !errors.Is(err, aauth.ErrForbidden) {
			t.Errorf("guest in draft %s: %v", d, err)
		}
		// The same Keycloak session serves the Access Server.
		got, err = get(d, demo, "/federated/admin")
		if err != nil || got.Tenant != "demo" || got.Claims.String("email") != "demo@example.com" {
			t.Errorf("four-party in draft %s: got %+v, %v", d, got, err)
		}
	}

	t.Log("with other claims mapped, the next sign-in changes the profile and keeps the person")
	maps.Copy(ps.Flags, stack.Flags{
		"oidc-roles-claim": "groups", "oidc-groups-claim": "roles", "oidc-tenant-claim": "family_name", "oidc-name-claim": "azp", "oidc-email-claim": "",
	})
	ps.Stop()
	s.Run(t, stack.PersonServer)
	demo = stacktest.NewPerson("demo")
	got, err := get(aauth.Draft11, demo, "/jwt")
	if err != nil || got.Subject != subject {
		t.Errorf("got %+v, %v; want the sub %s", got, err, subject)
	}
	profile := pgtest.Value[string](t, pgtest.Connect(t, ps.DatabaseURL),
		`SELECT concat_ws('|', email, name, roles, groups) FROM accounts WHERE tenant = 'User'`)
	if want := "|person-server|{demo-users}|{whoami-admin}"; profile != want {
		t.Errorf("the profile is %q, want %q", profile, want)
	}
}
