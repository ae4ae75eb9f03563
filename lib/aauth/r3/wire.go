package r3

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

// ErrTooLarge means that a document is longer than [MaxDocumentSize].
var ErrTooLarge = fmt.Errorf("it is larger than %d bytes", MaxDocumentSize)

// wireDocument follows R3 Document and Proposal Document. The members that the
// draft lacks are ours, and docs/conformance.md lists them.
type wireDocument struct {
	Vocabulary aauth.Vocabulary `json:"vocabulary"`
	Operations json.RawMessage  `json:"operations"`
	Account    string           `json:"account,omitempty"`
	Parameters json.RawMessage  `json:"parameters,omitempty"`
	Display    wireDisplay      `json:"display,omitzero"`

	Definitions map[string]wireDefinition `json:"definitions,omitempty"`
	Needed      []string                  `json:"needed,omitempty"`
	Request     *wireRequest              `json:"request,omitempty"`
}

type wireDisplay struct {
	Summary      string `json:"summary"`
	Implications string `json:"implications,omitempty"`
	DataAccessed string `json:"data_accessed,omitempty"`
	Irreversible string `json:"irreversible,omitempty"`
	Detail       string `json:"detail,omitempty"`
}

type wireDefinition struct {
	Description string `json:"description,omitempty"`
	ReadOnly    bool   `json:"read_only,omitempty"`
	EachCall    *bool  `json:"each_call,omitempty"`
}

type wireRequest struct {
	ID          string `json:"id,omitempty"`
	Method      string `json:"method,omitempty"`
	Path        string `json:"path,omitempty"`
	Query       string `json:"query,omitempty"`
	ContentType string `json:"content_type,omitempty"`
	Body        []byte `json:"body,omitempty"`
}

// Encode returns the bytes to serve for d, which are the same for equal documents.
// It refuses a document that [Parse] would.
func Encode(d Document) ([]byte, error) {
	w := wireDocument{Account: d.Account, Display: wireDisplay(d.Display), Needed: d.Needed.Names(), Definitions: map[string]wireDefinition{}}
	list, err := d.All().MarshalJSON()
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(list, &w); err != nil { // for its vocabulary and operations
		return nil, err
	}
	for _, def := range d.Operations {
		w.Definitions[def.Operation.Name] = wireDefinition{def.Description, def.ReadOnly, &def.EachCall}
	}
	if c := d.Call; c != nil {
		w.Request, w.Parameters = &wireRequest{c.ID, c.Method, c.Path, c.Query, c.ContentType, c.Body}, c.Arguments
		if len(c.Arguments) == 0 {
			w.Parameters = json.RawMessage("{}")
		}
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(w); err != nil {
		return nil, err
	}
	if _, err := decode(out.Bytes()); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// Parse reads the document that ref names, once data has its hash (R3, Hash
// Verification). The document keeps data.
func Parse(ref aauth.DocumentRef, data []byte) (*Document, error) {
	if aauth.S256(data) != ref.S256 {
		return nil, errors.New("its hash is not r3_s256")
	}
	d, err := decode(data)
	if err != nil {
		return nil, err
	}
	d.Ref, d.data = ref, data
	return d, nil
}

func decode(data []byte) (*Document, error) {
	if len(data) > MaxDocumentSize {
		return nil, ErrTooLarge
	}
	var w wireDocument
	if err := safejson.Unmarshal(data, &w); err != nil {
		return nil, err
	}
	var all aauth.Operations
	if err := all.UnmarshalJSON(data); err != nil {
		return nil, err
	}
	if len(all) == 0 {
		return nil, errors.New("it lists no operation")
	}
	d := &Document{Account: w.Account, Display: Display(w.Display)}
	if w.Parameters != nil || w.Request != nil {
		if len(all) != 1 || !bytes.HasPrefix(w.Parameters, []byte("{")) {
			return nil, errors.New("a proposal must have one operation, and parameters that are an object")
		}
		r := cmp.Or(w.Request, &wireRequest{})
		d.Call = &Call{r.ID, w.Parameters, r.Method, r.Path, r.Query, r.ContentType, r.Body}
	}
	for _, op := range all {
		def := w.Definitions[op.Name]
		// A call needs a person unless its resource says otherwise.
		eachCall := cmp.Or(def.EachCall, new(d.Call != nil))
		d.Operations = append(d.Operations, Definition{op, def.Description, def.ReadOnly, *eachCall})
	}
	for _, name := range w.Needed {
		op := aauth.Operation{Vocabulary: all[0].Vocabulary, Name: name}
		if !all.Has(op) || d.Needed.Has(op) {
			return nil, fmt.Errorf("it needs the operation %.40q twice, or does not list it", name)
		}
		d.Needed = append(d.Needed, op)
	}
	if len(d.Needed) == 0 {
		d.Needed = all
	}
	return d, nil
}
