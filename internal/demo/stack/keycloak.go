package stack

import "aauth.example/stack/internal/demo/localkeycloak"

// KeycloakURLs returns what the demo's realm must know of the stack.
func (s *Stack) KeycloakURLs() localkeycloak.URLs {
	return localkeycloak.URLs{
		AccessServer: s.URL(AccessServer).String(), PersonServer: s.URL(PersonServer).String(), Whoami: s.URL(Whoami).String(), Gateway: s.URL(Gateway).String(),
	}
}

// UseKeycloak has the realm at issuer decide at the Access Server, and whoami
// accept its access tokens, from their next start.
func (s *Stack) UseKeycloak(issuer string) {
	as := s.Process(AccessServer).Flags
	delete(as, "demo-accounts")
	delete(as, "scope-roles")
	as["policy"], as["keycloak-issuer"], as["keycloak-client-secret"] = "keycloak", issuer, localkeycloak.AccessServerSecret
	as["keycloak-offline"] = "true"
	as["keycloak-resources"] = s.URL(Whoami).String() + "=whoami"
	s.Process(Whoami).Flags["bearer-issuer"] = issuer
}
