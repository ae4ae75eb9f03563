package resource

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

// The bounds of a working set. A token may list all of it, and must pass proxies
// that allow a header 8 kB. Its document must fit r3.MaxDocumentSize, though every
// byte of every description were escaped.
const (
	maxWorkingSet      = 100
	maxWorkingSetBytes = 3000 // as a token lists it
	maxDescription     = 400
)

func abridge(description string) string {
	if len(description) <= maxDescription {
		return description
	}
	return strings.ToValidUTF8(description[:maxDescription], "") + "…"
}

// fitting returns how many of d, from the first, make a working set.
func (d definitions) fitting() int {
	size := 0
	for i, def := range d {
		name, _ := json.Marshal(def.Operation.Name) // a string always encodes
		if size += len(name) + len(`{"operationId":},`); size > maxWorkingSetBytes || i == maxWorkingSet {
			return i
		}
	}
	return len(d)
}

// cut returns a working set: all of d if that fits, and otherwise as much as does,
// beginning with first.
func (d definitions) cut(first aauth.Operations) definitions {
	if d.fitting() == len(d) {
		return d
	}
	rank := map[aauth.Operation]int{}
	for i, op := range slices.Backward(first) {
		rank[op] = i - len(first)
	}
	slices.SortStableFunc(d, func(a, b r3.Definition) int { return cmp.Compare(rank[a.Operation], rank[b.Operation]) })
	return d[:d.fitting()]
}

// offerWorkingSet has t ask for the operation in hand, and offer with it the others
// that the same server grants, so that one decision covers them.
func (s *Server) offerWorkingSet(ctx context.Context, t *token.Resource, rt *route, c *Caller) error {
	op := c.invocation.operation
	all, i, err := s.declaredWith(ctx, c)
	if err != nil {
		return err
	}
	all[i].EachCall = all[i].EachCall || rt.eachCall
	all = slices.DeleteFunc(all, func(def r3.Definition) bool { return !s.catalogue.grantedWith(def.Operation, op, rt.accessServer) })
	// What the token has comes next, so that calls that alternate settle on one token.
	first := aauth.Operations{op}
	if held := c.Token.Auth; c.class != nil {
		first = append(first, c.class.operations.Intersect(slices.Concat(held.Operations, held.PerCall))...)
	}
	return s.attachClass(ctx, t, c, r3.Document{Operations: all.cut(first), Needed: first[:1]})
}

// offerRequested has t ask for what an agent named at the authorization endpoint
// (R3, Authorization Endpoint Extensions).
func (s *Server) offerRequested(ctx context.Context, t *token.Resource, c *Caller, requested aauth.Operations) error {
	all, err := s.declared(ctx, s.api(requested[0].Vocabulary), c)
	if err != nil {
		return err
	}
	all = slices.DeleteFunc(all, func(def r3.Definition) bool { return !requested.Has(def.Operation) })
	for _, op := range requested {
		if all.index(op) < 0 {
			return undeclared(aauth.ErrInvalidRequest, op) // R3, Operation Validation
		}
	}
	if n := all.fitting(); n < len(all) {
		return aauth.ErrInvalidRequest.Withf("r3_operations: one token can hold only %d of these operations", n)
	}
	return s.attachClass(ctx, t, c, r3.Document{Operations: all})
}
