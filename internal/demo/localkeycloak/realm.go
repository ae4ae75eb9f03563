package localkeycloak

import (
	"slices"

	"aauth.example/stack/internal/server/secret"
)

// What the realm in deploy/keycloak holds, unless its placeholders are set.
const (
	Realm = "aauth"

	AccessServerClient = "access-server"
	AccessServerSecret = secret.DemoKeycloakClient
	PersonServerClient = "person-server"
	PersonServerSecret = "demo-person-server-secret"
	WhoamiClient       = "whoami-client"
	WhoamiSecret       = "demo-whoami-client-secret"

	// AdminUser and AdminPassword sign in to the master realm.
	AdminUser     = "admin"
	AdminPassword = "admin"
)

// URLs are the identifiers of the services that the realm names in redirect
// URIs, audiences and resources. An empty one keeps the demo's.
type URLs struct {
	AccessServer string
	PersonServer string
	Whoami       string
	Gateway      string
}

// Environ returns the realm's placeholders for u, as sorted NAME=value pairs.
func (u URLs) Environ() []string {
	var env []string
	for name, value := range map[string]string{
		"AAUTH_KEYCLOAK_AS_URL":      u.AccessServer,
		"AAUTH_KEYCLOAK_PS_URL":      u.PersonServer,
		"AAUTH_KEYCLOAK_WHOAMI_URL":  u.Whoami,
		"AAUTH_KEYCLOAK_GATEWAY_URL": u.Gateway,
	} {
		if value != "" {
			env = append(env, name+"="+value)
		}
	}
	slices.Sort(env)
	return env
}
