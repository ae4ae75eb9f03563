package flow

import (
	"context"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// fetchDocument gives r the R3 document that its resource token names, or none
// (R3, Issuer Processing, steps 2 and 3).
func (f *Flow) fetchDocument(ctx context.Context, r *pending.Request) (err error) {
	if t := r.Exchange.Resource; t != nil {
		r.Document, err = f.Documents.Fetch(ctx, t)
	}
	return err
}

// allowed returns the operations of the request's document that the person has granted.
func (s *step) allowed() aauth.Operations {
	return s.snapshot.Permits.Allow(s.r.Document, s.r.Exchange.Resource.Account)
}

// mustShowDocument reports whether the request's document needs the person. Once
// they have chosen from a working set, what they left out is not asked for again.
func (s *step) mustShowDocument() bool {
	switch r := s.r; {
	case r.Document == nil:
		return false
	case r.IsCall():
		return r.NeedsCallApproval(s.snapshot)
	default:
		return !r.Confirmed && !s.allowed().Has(r.Document.Needed...)
	}
}

// chosenOperations returns the permits that approving a working set adds. Only an
// issuer can narrow a token, so in four parties the person takes the set whole. Of those
// granted before, only the ones that the request needs are approved again.
func (s *step) chosenOperations(d Decision) consent.Permits {
	r := s.r
	if !r.OffersWorkingSet() {
		return nil
	}
	allowed := s.allowed()
	chosen := slices.DeleteFunc(slices.Clone(r.Document.All()), func(op aauth.Operation) bool {
		if allowed.Has(op) {
			return !r.Document.Needed.Has(op)
		}
		return r.AccessServer().IsZero() && !slices.Contains(d.Operations, op.Name)
	})
	return consent.ToUse(r.Document, r.Exchange.Resource.Account, chosen)
}

// leftOutNeeded reports whether the person has granted nothing that the agent needs
// of a working set.
func (s *step) leftOutNeeded() bool {
	r := s.r
	return r.Document != nil && !r.IsCall() && len(s.allowed().Intersect(r.Document.Needed)) == 0
}

// grantOperations fills in the operations of a token that is issued here (R3,
// Auth Token Extensions). A token that would only be challenged again is refused.
func (s *step) grantOperations(grant *token.Grant) error {
	doc := s.r.Document
	if doc == nil {
		return nil
	}
	allowed := s.allowed()
	if s.r.IsCall() {
		allowed = doc.All()
	}
	for _, def := range doc.Operations {
		switch op := def.Operation; {
		case !allowed.Has(op), grant.As == aauth.AccessServer && !s.permits(op.Name, s.snapshot.Person.Roles):
		case def.EachCall && !s.r.IsCall():
			grant.PerCall = append(grant.PerCall, op)
		default:
			grant.Operations = append(grant.Operations, op)
		}
	}
	if len(slices.Concat(grant.Operations, grant.PerCall).Intersect(doc.Needed)) == 0 {
		return aauth.ErrDenied.Withf("the person has not granted the operation asked, or lacks the role for it")
	}
	return nil
}

// unshownOperations returns the permits for those operations in an Access Server's
// token that the person has not granted here. It does not hear what they revoke,
// and may grant by a rule an operation that has appeared since they were asked.
func (s *step) unshownOperations(t *token.Auth) (consent.Permits, error) {
	doc, carried := s.r.Document, slices.Concat(t.Operations, t.PerCall)
	switch {
	case doc == nil:
		return nil, nil
	case len(carried.Intersect(doc.Needed)) == 0, s.r.IsCall() && len(t.Operations) == 0:
		return nil, aauth.ErrDenied.Withf("the Access Server %s granted none of the operations that the call needs", t.Issuer)
	case s.r.IsCall():
		return nil, nil
	}
	allowed := s.allowed()
	return consent.ToUse(doc, t.Account, slices.DeleteFunc(carried, func(op aauth.Operation) bool { return allowed.Has(op) })), nil
}

// documentDetails adds what names a request's document to an audit record. A
// call's arguments never go there, since that record cannot be erased.
func documentDetails(detail details, r *pending.Request) details {
	if doc := r.Document; doc != nil {
		detail["r3_uri"], detail["r3_s256"] = doc.Ref.URI, doc.Ref.S256
		if r.IsCall() {
			detail["call"] = doc.Operations[0].Operation.Name
		}
	}
	return detail
}

// recordOperations keeps the document of a token that is about to leave, and
// completes its audit record (R3, Issuer Processing, step 4).
func (s *step) recordOperations(t *token.Auth, detail details) {
	r := s.r
	if r.Document == nil {
		return
	}
	documentDetails(detail, r)
	detail["agent_jkt"], detail["sub"] = r.Exchange.Resource.KeyThumbprint, t.Subject
	consent.ListDetail(detail, "operations", t.Operations.Names())
	consent.ListDetail(detail, "per_call", t.PerCall.Names())
	if r.IsCall() {
		s.setCall(consent.CallIssued)
	} else {
		s.change.RequireRoomForDocument(r)
		s.change.KeepDocument(r)
	}
}
