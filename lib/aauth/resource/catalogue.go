package resource

import (
	"maps"
	"slices"
	"sync"

	"aauth.example/stack/lib/aauth"
)

// identityScopes are the Person Server's to describe (draft 11, Scopes).
var identityScopes = aauth.Scopes{"openid", "profile", "email", "address", "phone", "tenant", claimRoles, claimGroups}

// A scopeCatalogue learns from the mounted routes which scopes the resource
// has, and who grants each.
type scopeCatalogue struct {
	mu sync.RWMutex
	// granters lists Access Servers, with the zero value for Person Servers.
	granters map[string][]aauth.ServerID
}

func (c *scopeCatalogue) add(r *route) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.granters == nil {
		c.granters = map[string][]aauth.ServerID{}
	}
	for _, scope := range r.scopes {
		if !identityScopes.Has(scope) && !slices.Contains(c.granters[scope], r.accessServer) {
			c.granters[scope] = append(c.granters[scope], r.accessServer)
		}
	}
}

// describe adds the scopes that the configuration left undescribed, since a
// resource token may hold only published ones.
func (c *scopeCatalogue) describe(configured map[string]string) map[string]string {
	c.mu.RLock()
	defer c.mu.RUnlock()
	all := map[string]string{}
	for scope := range c.granters {
		all[scope] = scope
	}
	maps.Copy(all, configured)
	return all
}

// granter returns the Access Server that grants all of the scopes, or the zero
// value where the Person Server does, which is preferred.
func (c *scopeCatalogue) granter(scopes aauth.Scopes, configured map[string]string) (aauth.ServerID, error) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	var common []aauth.ServerID
	for _, scope := range scopes {
		granters, mounted := c.granters[scope]
		if _, described := configured[scope]; !mounted && !described && !identityScopes.Has(scope) {
			return aauth.ServerID{}, aauth.ErrInvalidScope.Withf("this resource has no scope %q", scope)
		}
		if !mounted {
			continue
		}
		if common == nil {
			common = slices.Clone(granters)
		}
		if common = slices.DeleteFunc(common, func(id aauth.ServerID) bool { return !slices.Contains(granters, id) }); len(common) == 0 {
			return aauth.ServerID{}, aauth.ErrInvalidScope.Withf("different servers grant these scopes; ask for them separately")
		}
	}
	if common == nil || slices.Contains(common, aauth.ServerID{}) {
		return aauth.ServerID{}, nil
	}
	return common[0], nil
}
