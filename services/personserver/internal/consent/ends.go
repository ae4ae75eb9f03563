package consent

import (
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// Sooner returns the first of some ends. Here and throughout, the zero time is never.
func Sooner(ends ...time.Time) (first time.Time) {
	for _, end := range ends {
		if first.IsZero() || !end.IsZero() && end.Before(first) {
			first = end
		}
	}
	return first
}

func later(a, b time.Time) time.Time {
	if Sooner(a, b).Equal(a) {
		return b
	}
	return a
}

// Ended reports whether an end has come.
func Ended(end, now time.Time) bool { return !end.IsZero() && !now.Before(end) }

// Ends says when permits end. One that it lacks lasts until it is revoked.
type Ends map[Permit]time.Time

// Until gives every one of the permits the same end.
func (ps Permits) Until(end time.Time) Ends {
	ends := Ends{}
	for _, p := range ps {
		ends[p] = end
	}
	return ends
}

// Of returns when the first of the permits ends.
func (e Ends) Of(permits ...Permit) (first time.Time) {
	for _, p := range permits {
		first = Sooner(first, e[p])
	}
	return first
}

// Acting returns the end of the permit to act at the resource.
func (e Ends) Acting() time.Time { return e[Permit{Kind: Resource}] }

// A Held is a permit as it is stored, at one resource.
type Held struct {
	Permit
	Mission string    `json:"mission"`
	Ends    time.Time `json:"ends"`
}

// InForce returns those of the permits that have not ended, and when each will. None
// outlasts the permit to act at the resource: that of its own grant, and that of the
// mission for which they are read. Ends are whole seconds, as a token's expiry is.
func InForce(held []Held, mission string, now time.Time) (Permits, Ends) {
	acting := map[string]time.Time{}
	for _, h := range held {
		if h.Kind == Resource {
			acting[h.Mission] = h.Ends
		}
	}
	var permits Permits
	ends := make(Ends, len(held))
	for _, h := range held {
		end := Sooner(h.Ends, acting[h.Mission], acting[mission]).Truncate(time.Second)
		switch other, twice := ends[h.Permit]; {
		case Ended(end, now):
		case twice:
			ends[h.Permit] = later(end, other)
		default:
			permits, ends[h.Permit] = append(permits, h.Permit), end
		}
	}
	return permits, ends
}

// lastOf returns the end of what any one of the permits is enough for. It is never
// if none is held.
func (s *Snapshot) lastOf(permits Permits) time.Time {
	permits = slices.DeleteFunc(permits, func(p Permit) bool { return !slices.Contains(s.Permits, p) })
	last := s.Ends.Of(permits...)
	for _, p := range permits {
		last = later(last, s.Ends[p])
	}
	return last
}

// EndOfUse returns when the first of some granted operations stops being allowed.
// It mirrors [Permits.Allow].
func (s *Snapshot) EndOfUse(doc *r3.Document, account string, ops aauth.Operations) (first time.Time) {
	for _, def := range doc.Operations {
		if !ops.Has(def.Operation) {
			continue
		}
		name := OperationName(def.Operation)
		enough := Permits{{Operation, account, name}}
		if def.EachCall || doc.Call != nil {
			enough = append(enough, Permit{PerCall, account, name})
		}
		first = Sooner(first, s.lastOf(enough))
	}
	return first
}

// EndOfImplied returns the end for a permit that records what an Access Server's token
// holds. It is that of the permits which [Permits.Imply] it, or else of acting there.
func (s *Snapshot) EndOfImplied(p Permit, account string) time.Time {
	grounds := slices.DeleteFunc(slices.Clone(s.Permits), func(q Permit) bool { return !Permits{q}.Imply(p, account) })
	return Sooner(s.Ends.Acting(), s.lastOf(grounds))
}
