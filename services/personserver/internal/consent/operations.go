package consent

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// OperationName returns an operation as the Name of a permit. It is a stored format.
func OperationName(op aauth.Operation) string { return string(op.Vocabulary) + " " + op.Name }

// OperationNamed undoes [OperationName].
func OperationNamed(name string) aauth.Operation {
	vocabulary, name, _ := strings.Cut(name, " ")
	return aauth.Operation{Vocabulary: aauth.Vocabulary(vocabulary), Name: name}
}

// Operation returns what a permit of the kind [Operation] or [PerCall] is for.
func (p Permit) Operation() aauth.Operation { return OperationNamed(p.Name) }

// ToUse returns the permits for those of ops that a document defines, on an
// account that may be empty.
func ToUse(doc *r3.Document, account string, ops aauth.Operations) Permits {
	var permits Permits
	for _, def := range doc.Operations {
		if !slices.Contains(ops, def.Operation) {
			continue
		}
		p := Permit{Kind: Operation, Target: account, Name: OperationName(def.Operation)}
		if def.EachCall {
			p.Kind = PerCall
		}
		permits = append(permits, p)
	}
	return permits
}

// Allow returns the operations of a document that the person has granted. One
// that they granted as asking each time is new again if it stops asking.
func (ps Permits) Allow(doc *r3.Document, account string) aauth.Operations {
	var ops aauth.Operations
	for _, def := range doc.Operations {
		name, asks := OperationName(def.Operation), def.EachCall || doc.Call != nil
		if slices.Contains(ps, Permit{Operation, account, name}) || asks && slices.Contains(ps, Permit{PerCall, account, name}) {
			ops = append(ops, def.Operation)
		}
	}
	return ops
}

// Operations returns the permits for operations, by name. One that is granted
// outright is not listed as asking each time too.
func (ps Permits) Operations() Permits {
	permits := slices.DeleteFunc(ps.Of(Operation, PerCall), func(p Permit) bool {
		return p.Kind == PerCall && slices.Contains(ps, Permit{Operation, p.Target, p.Name})
	})
	slices.SortStableFunc(permits, func(a, b Permit) int { return strings.Compare(a.Name, b.Name) })
	return permits
}

// OperationNames returns the bare names of [Permits.Operations].
func (ps Permits) OperationNames() []string {
	var names []string
	for _, p := range ps.Operations() {
		names = append(names, p.Operation().Name)
	}
	return slices.Compact(names)
}

// ListDetail adds names to the detail of an audit record under key, and goes on
// under key_2 and so on, because that record cuts a long value short.
func ListDetail(detail map[string]string, key string, names []string) {
	const maxValue = 4000
	for part, n := key, 2; len(names) > 0; part, n = key+"_"+strconv.Itoa(n), n+1 {
		fit, size := 1, len(names[0])
		for ; fit < len(names) && size+len(names[fit]) < maxValue; fit++ {
			size += 1 + len(names[fit])
		}
		detail[part], names = strings.Join(names[:fit], " "), names[fit:]
	}
}

// A CallState says what has become of a proposed call.
type CallState string

// The states of a call.
const (
	CallProposed CallState = "proposed"
	CallApproved CallState = "approved" // by the person, with no token yet
	CallDenied   CallState = "denied"
	CallIssued   CallState = "issued" // its one token
)

// A Call is the record of a per-call proposal (R3, Per-Call Proposals). It outlasts
// the requests that bring it, so that a decision is made once and used once.
type Call struct {
	ID string
	// Version counts the writes. It is zero until the first.
	Version int
	State   CallState
	// Request is the ID of the last request to bring the proposal.
	Request string
	// ByPerson is set once the person has approved, and Epoch is their binding's then.
	ByPerson bool
	Epoch    int64
	Changed  time.Time
}
