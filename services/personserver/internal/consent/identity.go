package consent

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"slices"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/lib/aauth"
)

// Subjects derives a person's identifier at a resource (draft 11, Directed
// Identifiers). Its value is a secret that never changes.
type Subjects []byte

// SubjectsSecret is the name under which the value of [Subjects] is stored.
const SubjectsSecret = "pairwise-subjects" //nolint:gosec // only its name

// Of returns the person's identifier at the resource.
func (s Subjects) Of(person string, resource aauth.ServerID) string {
	mac := hmac.New(sha256.New, s)
	mac.Write([]byte(person + " " + resource.String()))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

// identityScopes lists the claims that each scope releases (draft 11, Scopes).
// Every token has sub, so openid adds nothing.
var identityScopes = map[string][]string{
	"openid":  {},
	"profile": {"name", "preferred_username"},
	"email":   {"email"},
	"tenant":  {"tenant"},
	"roles":   {"roles"},
	"groups":  {"groups"},
}

// IdentityScopes returns the scopes that ask for claims about the person.
func IdentityScopes() aauth.Scopes { return slices.Sorted(maps.Keys(identityScopes)) }

// IsIdentityScope reports whether scope is one of [IdentityScopes].
func IsIdentityScope(scope string) bool { return identityScopes[scope] != nil }

// IsUnsupportedScope reports whether OpenID Connect defines scope, and this server
// does not declare it.
func IsUnsupportedScope(scope string) bool {
	return scope == "address" || scope == "phone" || scope == "offline_access"
}

// ClaimNames returns the claims that the given scopes release.
func ClaimNames(scopes ...string) []string {
	var names []string
	for _, scope := range scopes {
		names = append(names, identityScopes[scope]...)
	}
	return names
}

// Claims returns those of the named claims that the person has.
func Claims(person account.Account, names ...string) aauth.Claims {
	claims := aauth.Claims{}
	for _, name := range names {
		switch name {
		case "name":
			claims.SetString(name, person.Name)
		case "preferred_username":
			claims.SetString(name, person.Username)
		case "email":
			claims.SetString(name, person.Email)
		case "tenant":
			claims.SetString(name, person.Tenant)
		case "roles":
			claims.SetStrings(name, person.Roles)
		case "groups":
			claims.SetStrings(name, person.Groups)
		}
	}
	return claims
}

// ResourceClaims returns the claims that the resource learns.
func (ps Permits) ResourceClaims() []string {
	return slices.Compact(slices.Sorted(slices.Values(append(ClaimNames(ps.Names(Scope)...), ps.Names(FederatedClaim)...))))
}
