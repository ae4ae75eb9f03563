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
	"aauth.example/stack/internal/test/keycloaktest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

// Here Keycloak only signs people in, and the stub policy decides by their roles.
func TestKeycloakSignsInAtTheAccessServer(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	urls := s.KeycloakURLs()
	urls.PersonServer = urls.AccessServer // which thus gets the realm's client for plain sign-in
	realm, as := keycloaktest.NewRealm(t, urls), s.Process(stack.AccessServer)
	delete(as.Flags, "demo-accounts")
	maps.Copy(as.Flags, stack.Flags{"oidc-issuer": realm.Issuer, "oidc-client-id": localkeycloak.PersonServerClient, "oidc-client-secret": localkeycloak.PersonServerSecret})
	s.Run(t, fourParties...)

	for name, want := range map[string]error{"demo": nil, "guest": aauth.ErrDenied} {
		a := s.Agent(t, aauth.Draft11, stacktest.NewPerson(name))
		if _, err := stacktest.Call[sample.Answer](t.Context(), a, http.MethodGet, s.URL(stack.Whoami).URL("/federated/admin"), ""); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
}
