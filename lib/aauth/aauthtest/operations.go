package aauthtest

import (
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// ScriptCalls sets the next decisions on single calls, which [World.Script] does not
// decide. After them the person approves.
func (w *World) ScriptCalls(decisions ...Decision) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.callScript = decisions
}

// Proposals returns the single calls that the Person Server has been asked to
// approve, oldest first. Each has one operation, and a Call.
func (w *World) Proposals() []*r3.Document {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.proposals)
}

// Withhold sets the operations that new tokens leave out, as if the person had
// unticked them. A request that needs only such operations is denied. It binds the
// Person Server, and the Access Server's default policy.
func (w *World) Withhold(operations ...aauth.Operation) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.withheld = operations
}

// grantOperations returns what is granted of doc, which may be nil.
func (w *World) grantOperations(doc *r3.Document) (granted, perCall aauth.Operations, ok bool) {
	if doc == nil {
		return nil, nil, true
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, def := range doc.Operations {
		switch {
		case w.withheld.Has(def.Operation):
		case def.EachCall && doc.Call == nil:
			perCall = append(perCall, def.Operation)
		default:
			granted = append(granted, def.Operation)
		}
	}
	return granted, perCall, !w.withheld.Has(doc.Needed...)
}
