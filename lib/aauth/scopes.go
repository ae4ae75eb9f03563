package aauth

import (
	"fmt"
	"slices"
	"strings"
)

const (
	maxScopes      = 64
	maxScopeLength = 256
)

// Scopes is a set of scope values, in the order they were given.
type Scopes []string

// ParseScopes reads a space-separated scope string (RFC 6749, section 3.3),
// dropping repeats.
func ParseScopes(s string) (Scopes, error) {
	var scopes Scopes
	for scope := range strings.SplitSeq(s, " ") {
		if scope == "" || scopes.Has(scope) {
			continue
		}
		if len(scope) > maxScopeLength || !isVisibleASCII(scope) || strings.ContainsAny(scope, `"\`) {
			return nil, fmt.Errorf("the scope %.40q is not 1 to %d visible ASCII characters without quotes or backslashes", scope, maxScopeLength)
		}
		if scopes = append(scopes, scope); len(scopes) > maxScopes {
			return nil, fmt.Errorf("there are more than %d scopes", maxScopes)
		}
	}
	return scopes, nil
}

// String returns the scopes separated by spaces.
func (s Scopes) String() string { return strings.Join(s, " ") }

// Has reports whether s holds every one of the given scopes.
func (s Scopes) Has(scopes ...string) bool {
	for _, scope := range scopes {
		if !slices.Contains(s, scope) {
			return false
		}
	}
	return true
}

// Intersect returns the scopes of s that other holds too.
func (s Scopes) Intersect(other Scopes) Scopes {
	return slices.DeleteFunc(slices.Clone(s), func(scope string) bool { return !other.Has(scope) })
}
