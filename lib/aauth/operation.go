package aauth

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxOperations      = 256
	maxOperationLength = 256
)

// A Vocabulary is a way of naming what a resource can do (R3, Vocabularies).
type Vocabulary string

// The vocabularies that this module speaks.
const (
	VocabularyMCP     Vocabulary = "urn:aauth:vocabulary:mcp"
	VocabularyOpenAPI Vocabulary = "urn:aauth:vocabulary:openapi"
)

// nameMembers says which member of an operation's entry holds its name.
var nameMembers = map[Vocabulary]string{VocabularyMCP: "tool", VocabularyOpenAPI: "operationId"}

// An Operation is one thing that a resource can do.
type Operation struct {
	Vocabulary Vocabulary `json:"vocabulary"`
	Name       string     `json:"name"`
}

// MCPTool returns the operation that is the named tool of an MCP server.
func MCPTool(name string) Operation { return Operation{VocabularyMCP, name} }

// OperationID returns the operation that has the id in an OpenAPI description.
func OperationID(id string) Operation { return Operation{VocabularyOpenAPI, id} }

// String returns the operation's name.
func (o Operation) String() string { return o.Name }

// Validate refuses an unknown vocabulary, and a name that is not 1 to 256 bytes
// of printable text.
func (o Operation) Validate() error {
	if nameMembers[o.Vocabulary] == "" {
		return fmt.Errorf("the vocabulary %.80q is not supported", o.Vocabulary)
	}
	if o.Name == "" || len(o.Name) > maxOperationLength || !utf8.ValidString(o.Name) || o.Name != strings.TrimSpace(o.Name) ||
		strings.ContainsFunc(o.Name, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return fmt.Errorf("the operation %.40q is not 1 to %d bytes of printable text", o.Name, maxOperationLength)
	}
	return nil
}

// Operations is a set of operations, in the order they were given. As JSON it is
// R3's list, which holds up to 256 of one vocabulary.
type Operations []Operation

// Has reports whether s holds every one of the given operations.
func (s Operations) Has(operations ...Operation) bool {
	return !slices.ContainsFunc(operations, func(o Operation) bool { return !slices.Contains(s, o) })
}

// Intersect returns the operations of s that other holds too.
func (s Operations) Intersect(other Operations) Operations {
	return slices.DeleteFunc(slices.Clone(s), func(o Operation) bool { return !other.Has(o) })
}

// Names returns the operations' names.
func (s Operations) Names() []string {
	var names []string
	for _, o := range s {
		names = append(names, o.Name)
	}
	return names
}

type operationList[Value any] struct {
	Vocabulary Vocabulary         `json:"vocabulary"`
	Operations []map[string]Value `json:"operations"`
}

// MarshalJSON implements json.Marshaler. An empty set is null.
func (s Operations) MarshalJSON() ([]byte, error) {
	if len(s) == 0 {
		return []byte("null"), nil
	}
	list := operationList[string]{Vocabulary: s[0].Vocabulary}
	for _, o := range s {
		if err := o.Validate(); err != nil {
			return nil, err
		}
		if o.Vocabulary != list.Vocabulary {
			return nil, errors.New("one list of operations has one vocabulary")
		}
		list.Operations = append(list.Operations, map[string]string{nameMembers[o.Vocabulary]: o.Name})
	}
	return json.Marshal(list)
}

// UnmarshalJSON implements json.Unmarshaler. It drops repeats.
func (s *Operations) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	var list operationList[json.RawMessage]
	if json.Unmarshal(data, &list) != nil || list.Operations == nil {
		return errors.New("a list of operations is an object with a vocabulary and an array of operations")
	}
	member := nameMembers[list.Vocabulary]
	if member == "" {
		return Operation{Vocabulary: list.Vocabulary}.Validate()
	}
	if len(list.Operations) > maxOperations {
		return fmt.Errorf("there are more than %d operations", maxOperations)
	}
	*s = nil
	for _, entry := range list.Operations {
		o := Operation{Vocabulary: list.Vocabulary}
		// A further member might narrow the operation, so it cannot be ignored.
		if len(entry) != 1 || json.Unmarshal(entry[member], &o.Name) != nil {
			return fmt.Errorf("an operation must have the string %s and no other member", member)
		}
		if err := o.Validate(); err != nil {
			return err
		}
		if !s.Has(o) {
			*s = append(*s, o)
		}
	}
	return nil
}

// A DocumentRef names the document in which a resource describes what is asked
// of it: where to fetch it, and its hash (R3, Content Addressing).
type DocumentRef struct {
	URI  string `json:"r3_uri"`
	S256 string `json:"r3_s256"`
}

// IsZero reports whether r names no document.
func (r DocumentRef) IsZero() bool { return r == DocumentRef{} }
