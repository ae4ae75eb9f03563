// Package keycloak tests the real binaries against a real Keycloak. Run it with
// make test-keycloak, which picks the tests that have Keycloak in their name.
package keycloak
