package pending

import (
	"fmt"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
)

// IsCall reports whether the request is for a single call (R3, Per-Call Proposals).
func (r *Request) IsCall() bool { return r.Document != nil && r.Document.Call != nil }

// OffersWorkingSet reports whether the request's page offers all the operations of its
// document. One about an Access Server's token or claims offers only its permits.
func (r *Request) OffersWorkingSet() bool {
	return r.Document != nil && !r.IsCall() && r.Federation.Token == "" && len(r.Prompt.Permits.Of(consent.Claim)) == 0
}

// CallID names the request's proposal, as brought by this holder under its
// binding and mission. It is a stored format.
func (r *Request) CallID() string {
	x, occasion := r.Exchange, r.Document.Call.ID
	if occasion == "" { // equal calls have equal proposals, and only their resource tokens differ
		occasion = x.Resource.ID
	}
	return aauth.S256(fmt.Appendf(nil, "%q", []string{
		r.Binding, r.Resource.String(), r.Document.Ref.S256, occasion,
		x.Agent.Subject.String(), x.Holder().Subject.String(), x.Resource.KeyThumbprint, r.Mission,
	}))
}

// NeedsCallApproval reports whether the request is for a call that the person has
// yet to approve. Only where the resource does not insist on them, and they have
// granted the operation, may an Access Server decide alone. No mission changes that.
func (r *Request) NeedsCallApproval(snapshot *consent.Snapshot) bool {
	if !r.IsCall() || snapshot.Call != nil && snapshot.Call.ByPerson {
		return false
	}
	doc := r.Document
	return r.AccessServer().IsZero() || doc.Operations[0].EachCall || len(snapshot.Permits.Allow(doc, r.Exchange.Resource.Account)) == 0
}
