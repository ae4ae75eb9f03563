package page

import (
	"net/http"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// OperationField is the name of the tick boxes of an [OperationList]. The value
// of each is its operation's name.
const OperationField = "operation"

// OperationList is the argument of the "operations" template.
type OperationList struct {
	Items []Operation
	// Choose gives a tick box to each operation that is not granted already.
	Choose bool
	// Form is the id of the form that sends the tick boxes, if they are outside it.
	Form string
}

// Operation is one row of an [OperationList].
type Operation struct {
	r3.Definition
	// Needed marks what the agent is trying to use now, and Granted what it has already.
	Needed, Granted bool
	// Ticked is how its tick box starts.
	Ticked bool
	// Withheld says why it cannot be granted, if it cannot. It then has no tick box.
	Withheld string
}

// ListOperations lists a working set: what is needed, then the rest of what is
// new, then what was granted before. A first request starts with all ticked. A
// later one ticks only what is needed, so that one click does not grant what the
// person has left out or revoked.
func ListOperations(doc *r3.Document, granted aauth.Operations) OperationList {
	var needed, others, old []Operation
	first := len(doc.All().Intersect(granted)) == 0
	// Where everything is needed, saying so of each says nothing.
	some := len(doc.Needed) < len(doc.Operations)
	for _, def := range doc.Operations {
		switch {
		case slices.Contains(granted, def.Operation):
			old = append(old, Operation{Definition: def, Granted: true})
		case slices.Contains(doc.Needed, def.Operation):
			needed = append(needed, Operation{Definition: def, Needed: some, Ticked: true})
		default:
			others = append(others, Operation{Definition: def, Ticked: first})
		}
	}
	return OperationList{Items: slices.Concat(needed, others, old)}
}

// Ticked returns the operations of doc whose boxes were ticked in the form that
// r posts.
func Ticked(r *http.Request, doc *r3.Document) aauth.Operations {
	_ = r.PostFormValue(OperationField) // parses the form
	return slices.DeleteFunc(slices.Clone(doc.All()), func(op aauth.Operation) bool {
		return !slices.Contains(r.PostForm[OperationField], op.Name)
	})
}

// long reports whether a description would bury what comes after it, as those
// written for a model often do.
func long(description string) bool {
	return len(description) > 240 || strings.Count(description, "\n") > 2
}
