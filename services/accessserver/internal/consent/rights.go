package consent

import (
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// Rights are scopes and operations. A policy's rules know both by name alone.
type Rights struct {
	Scopes     aauth.Scopes
	Operations aauth.Operations
}

// Asked returns all that a request asks for.
func Asked(req *access.Request) Rights {
	r := Rights{Scopes: req.Exchange.Resource.Scopes}
	if req.Document != nil {
		r.Operations = req.Document.All()
	}
	return r
}

// IsCall reports whether a request is for one call, whose approval is never remembered.
func IsCall(req *access.Request) bool { return req.Document != nil && req.Document.Call != nil }

// Names returns the scopes, then the operations' names.
func (r Rights) Names() []string { return slices.Concat(r.Scopes, r.Operations.Names()) }

// Where returns the rights whose names pass a test.
func (r Rights) Where(keep func(name string) bool) Rights {
	return Rights{
		Scopes:     slices.DeleteFunc(slices.Clone(r.Scopes), func(scope string) bool { return !keep(scope) }),
		Operations: slices.DeleteFunc(slices.Clone(r.Operations), func(op aauth.Operation) bool { return !keep(op.Name) }),
	}
}

// NeededBy leaves out the operations that a request only offers. Nobody is asked
// for their sake.
func (r Rights) NeededBy(req *access.Request) Rights {
	if req.Document != nil {
		r.Operations = r.Operations.Intersect(req.Document.Needed)
	}
	return r
}

// Lacking returns what a request would be denied for, if r were all that it got: its
// scopes if r has none of them, or else its needed operations if r has none of those.
// A default scope is granted whole or not at all.
func (r Rights) Lacking(req *access.Request) []string {
	asked := req.Exchange.Resource.Scopes
	missing := slices.DeleteFunc(slices.Clone(asked), func(scope string) bool { return r.Scopes.Has(scope) })
	if len(missing) > 0 && (len(missing) == len(asked) || req.UsesDefaultScope()) {
		return missing
	}
	if req.Document != nil && len(r.NeededBy(req).Operations) == 0 {
		return req.Document.Needed.Names()
	}
	return nil
}
