package access

import (
	"context"
	"fmt"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

// WithOperations adds operations of [Request.Document] to an [Allow], which
// alone grants none. The agent may call those in granted at once. For each call of
// one in perCall the policy is asked again, with a document that has the Call; to
// allow that call, put its operation in granted.
//
// What the document does not list is dropped. An operation that is in both lists,
// or that the document marks EachCall, is per call. If none of the document's
// Needed is left, the request is denied.
func (d Decision) WithOperations(granted, perCall aauth.Operations) Decision {
	d.operations, d.perCall = granted, perCall
	return d
}

// drawnFrom holds an allowing decision to the request's document, if it has one
// (R3, Auth Token Extensions).
func (d Decision) drawnFrom(doc *r3.Document) Decision {
	if doc == nil {
		return d
	}
	granted, perCall, usable := d.operations, d.perCall, false
	d.operations, d.perCall = nil, nil
	for _, def := range doc.Operations {
		op := def.Operation
		switch eachCall := perCall.Has(op) || granted.Has(op) && def.EachCall && doc.Call == nil; {
		case eachCall && doc.Call == nil:
			d.perCall = append(d.perCall, op)
		case granted.Has(op) && !eachCall:
			d.operations = append(d.operations, op)
		default:
			continue
		}
		usable = usable || doc.Needed.Has(op)
	}
	if !usable { // the resource would only challenge such a token again
		return Deny(fmt.Sprintf("none of the needed operations is granted: %.500s", strings.Join(doc.Needed.Names(), ", ")))
	}
	return d
}

// fetchDocument returns the document that a request names, or nil (R3, Issuer
// Processing).
func (s *Server) fetchDocument(ctx context.Context, x *token.Exchange) (*r3.Document, error) {
	client := r3.Client{Issuer: s.cfg.Issuer, Party: aauth.AccessServer, Keys: s.cfg.Keys, Discovery: s.cfg.Discovery, Now: s.cfg.Now}
	return client.Fetch(ctx, x.Resource)
}
