package cascade

import (
	"slices"

	"aauth.example/stack/internal/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/revocation"
)

// A Receipt is how a revocation stands at one server: as it does for the token
// that has fared worst there.
type Receipt struct {
	Server aauth.ServerID
	Party  aauth.Party
	// Through is the Access Server that reported on this server, if we did not
	// call it ourselves.
	Through aauth.ServerID
	State   revoke.State
}

var worstFirst = []revoke.State{revoke.Unsupported, revoke.Unavailable, revoke.Pending, revoke.Confirmed, revoke.Expired}

var reported = map[revocation.Failure]revoke.State{
	"": revoke.Confirmed, revocation.Unsupported: revoke.Unsupported, revocation.Unavailable: revoke.Unavailable,
}

// Receipts sums up the deliveries of one cascade by server.
func Receipts(statuses []revoke.Status) []Receipt {
	var receipts []Receipt
	add := func(r Receipt) {
		i := slices.IndexFunc(receipts, func(have Receipt) bool { have.State = r.State; return have == r })
		if i < 0 {
			receipts = append(receipts, r)
		} else if slices.Index(worstFirst, r.State) < slices.Index(worstFirst, receipts[i].State) {
			receipts[i] = r
		}
	}
	for _, s := range statuses {
		add(Receipt{Server: s.Recipient, Party: s.Party, State: s.State})
		for _, outcome := range s.Downstream {
			state, known := reported[outcome.Failure]
			if !known {
				state = revoke.Unavailable
			}
			add(Receipt{Server: outcome.Recipient, Party: aauth.Resource, Through: s.Recipient, State: state})
		}
	}
	return receipts
}
