package keycloakpolicy

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

// maxTimeout is all that package access gives a policy.
const maxTimeout = 10 * time.Second

// Flags are the Keycloak policy's settings.
type Flags struct {
	Issuer       string        `group:"Keycloak policy" name:"keycloak-issuer" placeholder:"URL" help:"The realm's issuer, such as https://login.example/realms/main."`
	ClientID     string        `group:"Keycloak policy" name:"keycloak-client-id" default:"access-server" help:"The client that signs people in and holds the permissions. Its redirect URI is ISSUER/keycloak/callback, where ISSUER is this server's."`
	ClientSecret serve.Secret  `group:"Keycloak policy" name:"keycloak-client-secret" placeholder:"SECRET" help:"The client's secret."`
	Resources    []Mapping     `group:"Keycloak policy" reload:"" name:"keycloak-resources" aliases:"keycloak-resource" keepspaces:"" placeholder:"URL=NAME" help:"For each of --resources, the name of its resource in Keycloak."`
	Offline      bool          `group:"Keycloak policy" name:"keycloak-offline" help:"Ask for offline tokens, so that agents go on after the person's Keycloak session has ended. The client needs the scope offline_access, and each user that role; otherwise the ordinary session is used."`
	Timeout      time.Duration `group:"Keycloak policy" name:"keycloak-timeout" default:"8s" help:"How long Keycloak has for one decision before the answer is 503; at most 10s."`
}

// A Mapping gives the Keycloak resource that stands for an AAuth resource.
type Mapping struct {
	Resource aauth.ServerID
	Name     string
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (m *Mapping) UnmarshalText(text []byte) (err error) {
	resource, name, _ := strings.Cut(string(text), "=")
	if m.Name = strings.TrimSpace(name); m.Name == "" || strings.ContainsAny(m.Name, "#=") {
		return errors.New("write URL=NAME, such as https://api.example=api, with commas between pairs and no # in a name")
	}
	m.Resource, err = aauth.ParseServerID(strings.TrimSpace(resource))
	return err
}

var realmPath = regexp.MustCompile(`/realms/[^/]+$`)

// Check reports the faults in f, for a server that serves the given resources.
func (f *Flags) Check(faults *serve.Faults, chosen, development bool, served []aauth.ServerID) {
	if !chosen {
		if f.Issuer != "" || len(f.Resources) > 0 {
			faults.Addf("policy", "must be keycloak, or Keycloak would not be asked; otherwise remove the --keycloak settings")
		}
		return
	}
	guard, _ := discovery.New(discovery.Config{Development: development}) // has no faults
	if u, err := url.Parse(f.Issuer); err != nil || !realmPath.MatchString(u.Path) || strings.ContainsAny(f.Issuer, "?#") {
		faults.Addf("keycloak-issuer", "give the realm's issuer with no trailing slash, such as https://login.example/realms/main")
	} else if err := guard.AdmitURL(f.Issuer); err != nil {
		faults.Addf("keycloak-issuer", "%v", err)
	}
	if f.ClientID == "" {
		faults.Addf("keycloak-client-id", "is required")
	}
	if f.ClientSecret == "" {
		faults.Addf("keycloak-client-secret", "is required; it is on the client's Credentials tab")
	} else if f.ClientSecret == secret.DemoKeycloakClient && !development {
		faults.Addf("keycloak-client-secret", "the demo's secret is public, and needs --dev; give the client one of its own")
	}
	if f.Timeout <= 0 || f.Timeout > maxTimeout {
		faults.Addf("keycloak-timeout", "must be above 0 and at most %s", maxTimeout)
	}
	for _, id := range served {
		if nameOf(f.Resources, id) == "" {
			faults.Addf("keycloak-resources", "add %s=NAME, with the name of that resource in Keycloak", id)
		}
	}
	for _, m := range f.Resources {
		if !slices.Contains(served, m.Resource) {
			faults.Addf("keycloak-resources", "%s is not one of --resources; add it there or remove it here", m.Resource)
		} else if nameOf(f.Resources, m.Resource) != m.Name {
			faults.Addf("keycloak-resources", "%s has two names; keep one", m.Resource)
		}
	}
}

// nameOf returns a resource's name in Keycloak, or "".
func nameOf(names []Mapping, resource aauth.ServerID) string {
	for _, m := range names {
		if m.Resource == resource {
			return m.Name
		}
	}
	return ""
}
