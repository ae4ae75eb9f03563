package resource

import (
	"maps"
	"slices"
	"sync"

	"aauth.example/stack/lib/aauth"
)

// identityScopes are the Person Server's to describe (draft 11, Scopes).
var identityScopes = aauth.Scopes{"openid", "profile", "email", "address", "phone", "tenant", claimRoles, claimGroups}

// A catalogue learns from the mounted routes which scopes the resource has, and who
// grants each scope and operation.
type catalogue struct {
	mu       sync.RWMutex
	granters map[string]granters
	// The zero Operation stands for those of every [OperationFunc].
	operations map[aauth.Operation]granters
	eachCall   map[aauth.Operation]bool
}

// granters are Access Servers, with the zero value for Person Servers.
type granters []aauth.ServerID

func (g granters) with(id aauth.ServerID) granters {
	if slices.Contains(g, id) {
		return g
	}
	return append(g, id)
}

func (g granters) intersect(other granters) granters {
	return slices.DeleteFunc(slices.Clone(g), func(id aauth.ServerID) bool { return !slices.Contains(other, id) })
}

func (c *catalogue) add(r *route) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.granters == nil {
		c.granters, c.operations, c.eachCall = map[string]granters{}, map[aauth.Operation]granters{}, map[aauth.Operation]bool{}
	}
	for _, scope := range r.scopes {
		if !identityScopes.Has(scope) {
			c.granters[scope] = c.granters[scope].with(r.accessServer)
		}
	}
	for _, rule := range r.operations {
		c.operations[rule.fixed] = c.operations[rule.fixed].with(r.accessServer)
		c.eachCall[rule.fixed] = c.eachCall[rule.fixed] || r.eachCall
	}
}

// describe adds the scopes that the configuration left undescribed, since a
// resource token may hold only published ones.
func (c *catalogue) describe(configured map[string]string) map[string]string {
	c.mu.RLock()
	defer c.mu.RUnlock()
	all := map[string]string{}
	for scope := range c.granters {
		all[scope] = scope
	}
	maps.Copy(all, configured)
	return all
}

// known returns those of the scopes that the resource has.
func (c *catalogue) known(scopes aauth.Scopes, configured map[string]string) aauth.Scopes {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return slices.DeleteFunc(slices.Clone(scopes), func(scope string) bool { return !c.has(scope, configured) })
}

func (c *catalogue) has(scope string, configured map[string]string) bool {
	_, described := configured[scope]
	return described || c.granters[scope] != nil || identityScopes.Has(scope)
}

// granter returns the Access Server that grants all of the scopes and operations,
// or the zero value where the Person Server does, which is preferred.
func (c *catalogue) granter(scopes aauth.Scopes, operations aauth.Operations, configured map[string]string) (aauth.ServerID, error) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	var each []granters
	for _, scope := range scopes {
		if !c.has(scope, configured) {
			return aauth.ServerID{}, aauth.ErrInvalidScope.Withf("this resource has no scope %q", scope)
		}
		each = append(each, c.granters[scope])
	}
	for _, op := range operations {
		each = append(each, c.grantersOf(op))
	}
	var common granters
	for _, some := range each {
		if some == nil {
			continue
		}
		if common == nil {
			common = some
		}
		if common = common.intersect(some); len(common) > 0 {
			continue
		}
		if len(operations) > 0 {
			return aauth.ServerID{}, aauth.ErrInvalidRequest.Withf("different servers grant these operations and scopes; ask for them separately")
		}
		return aauth.ServerID{}, aauth.ErrInvalidScope.Withf("different servers grant these scopes; ask for them separately")
	}
	if common == nil || slices.Contains(common, aauth.ServerID{}) {
		return aauth.ServerID{}, nil
	}
	return common[0], nil
}

// grantersOf takes an operation that no route names to be one of an [OperationFunc].
func (c *catalogue) grantersOf(op aauth.Operation) granters {
	if named := c.operations[op]; named != nil {
		return named
	}
	return c.operations[aauth.Operation{}]
}

// grantedWith reports whether op belongs in a document that asks accessServer for
// needed. A layer does not know at mounting what Access Server an outer layer names,
// so where the routes do not bear accessServer out, op need only be like needed.
func (c *catalogue) grantedWith(op, needed aauth.Operation, accessServer aauth.ServerID) bool {
	c.mu.RLock()
	defer c.mu.RUnlock()
	own, wanted := c.grantersOf(op), c.grantersOf(needed)
	if slices.Contains(wanted, accessServer) {
		wanted = granters{accessServer}
	}
	return own == nil || len(own.intersect(wanted)) > 0
}

// needsEachCall reports whether a route names op beside [EachCall].
func (c *catalogue) needsEachCall(op aauth.Operation) bool {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.eachCall[op]
}
