// Package r3 holds the documents of Rich Resource Requests (R3), in which a
// resource tells the issuer of a token what is asked of it: a set of operations,
// or one call with its arguments.
//
// A resource declares each operation with a [Definition], and package resource
// does the rest. An issuer gets the [Document] that a resource token names from
// [Client.Fetch]; package access does that for a policy. Agents never see one.
package r3

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// MaxDocumentSize bounds an encoded document, in bytes.
const MaxDocumentSize = 256 << 10

// A Definition is what a resource says of one of its operations.
type Definition struct {
	Operation aauth.Operation
	// Description is plain text for the person who is asked.
	Description string
	// ReadOnly says that the operation changes nothing.
	ReadOnly bool
	// EachCall says that a person must approve each call.
	EachCall bool
}

// Display is what granting a document means, in the resource's words. Detail is
// Markdown, and the rest plain text.
type Display struct {
	Summary, Implications, DataAccessed, Irreversible, Detail string
}

// A Call is one call of an operation, which the resource holds until it is approved.
type Call struct {
	// ID keeps two equal calls apart.
	ID string
	// Arguments is a JSON object: an MCP tool's arguments or, from package resource
	// for any other request, its "path" values, its "query" and a JSON "body".
	Arguments json.RawMessage
	// The exact request, which resources built in other ways do not give.
	Method, Path, Query, ContentType string
	Body                             []byte
}

// A Document is what a resource token asks for. All of it is the resource's word.
// One that was parsed must not be changed. It can be stored as JSON, which keeps
// its exact bytes.
type Document struct {
	// Ref is set by [Parse].
	Ref aauth.DocumentRef
	// Operations have one vocabulary. A document with a Call has exactly one.
	Operations []Definition
	// Needed are the operations without which the agent cannot go on. The others
	// are offered so that one decision covers them too. Empty means all, and
	// [Parse] fills that in.
	Needed  aauth.Operations
	Account string
	Display Display
	// Call, if set, makes the document a proposal: a token granted from it is good
	// for that call alone. The operation's EachCall is false only if the resource
	// itself needs no approval, and asks because the issuer said to.
	Call *Call

	data []byte
}

// Bytes returns a parsed document as the resource served it.
func (d *Document) Bytes() []byte { return d.data }

// All returns the document's operations.
func (d *Document) All() aauth.Operations {
	all := make(aauth.Operations, len(d.Operations))
	for i, def := range d.Operations {
		all[i] = def.Operation
	}
	return all
}

// Definition returns what the document says of op, and whether it lists it.
func (d *Document) Definition(op aauth.Operation) (Definition, bool) {
	i := slices.IndexFunc(d.Operations, func(def Definition) bool { return def.Operation == op })
	if i < 0 {
		return Definition{}, false
	}
	return d.Operations[i], true
}

// CheckGrant refuses an auth token that was not drawn from the document (R3, Auth
// Token Delivery).
func (d *Document) CheckGrant(t *token.Auth) error {
	if t.Document != d.Ref {
		return errors.New("its r3_uri and r3_s256 are not the document's")
	}
	for _, op := range slices.Concat(t.Operations, t.PerCall) {
		if _, listed := d.Definition(op); !listed {
			return fmt.Errorf("it grants the operation %q, which the document does not list", op)
		}
	}
	return nil
}

// storedDocument is a stored format: add to it, and never change it.
type storedDocument struct {
	aauth.DocumentRef
	Data []byte `json:"data"`
}

// MarshalJSON implements json.Marshaler, for a document from [Parse].
func (d *Document) MarshalJSON() ([]byte, error) {
	if d.data == nil {
		return nil, errors.New("r3: only a parsed document can be stored")
	}
	return json.Marshal(storedDocument{d.Ref, d.data})
}

// UnmarshalJSON implements json.Unmarshaler.
func (d *Document) UnmarshalJSON(data []byte) error {
	var stored storedDocument
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	parsed, err := Parse(stored.DocumentRef, stored.Data)
	if err != nil {
		return fmt.Errorf("the stored document is damaged: %w", err)
	}
	*d = *parsed
	return nil
}
