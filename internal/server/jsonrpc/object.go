package jsonrpc

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"unicode"
)

// Member is one name of an object, with its value as it was written.
type Member struct {
	Name  string
	Value json.RawMessage
}

// Object is the members of a JSON object, in order. No two names differ only by case.
type Object []Member

// maxMembers bounds an object that is taken apart. One that is only relayed may have any number.
const maxMembers = 4096

// ParseObject splits a value that has passed [Check], such as any part of a [Message]. It refuses names that some
// readers take for one: those that differ only by case, and those with a NUL, where C ends a string.
func ParseObject(value json.RawMessage) (Object, error) {
	if i := skipSpace(value, 0); i == len(value) || value[i] != '{' {
		return nil, invalid("an object is needed")
	}
	object := split(value)
	if len(object) > maxMembers {
		return nil, invalid("an object has more than %d members", maxMembers)
	}
	var seen nameSet
	for _, member := range object {
		if strings.ContainsRune(member.Name, 0) {
			return nil, invalid("the name %.64q has a NUL", member.Name)
		}
		if !seen.add([]byte(fold(member.Name))) {
			return nil, invalid("the name %.64q differs from another only by case", member.Name)
		}
	}
	return object, nil
}

// Get returns the value of the member with exactly this name, or nil. Call [Object.Spelled] before deciding on it.
func (o Object) Get(name string) json.RawMessage {
	for _, member := range o {
		if member.Name == name {
			return member.Value
		}
	}
	return nil
}

// Text returns the member's value if it is a string.
func (o Object) Text(name string) (string, bool) { return String(o.Get(name)) }

// Spelled refuses an object that has one of the names in another case. Get does not see "Arguments" as "arguments",
// but Go's and .NET's readers do.
func (o Object) Spelled(names ...string) error {
	for _, member := range o {
		if slices.Contains(names, member.Name) {
			continue
		}
		folded := fold(member.Name)
		for _, name := range names {
			if folded == fold(name) {
				return invalid("the name %.64q must be spelled %q", member.Name, name)
			}
		}
	}
	return nil
}

// With returns a copy in which name, in whatever case it was, has the value. A nil value removes the member.
func (o Object) With(name string, value json.RawMessage) Object {
	folded := fold(name)
	i := slices.IndexFunc(o, func(member Member) bool { return fold(member.Name) == folded })
	changed := slices.Clone(o)
	switch {
	case i >= 0 && value == nil:
		return slices.Delete(changed, i, i+1)
	case i >= 0:
		changed[i] = Member{name, value}
	case value != nil:
		changed = append(changed, Member{name, value})
	}
	return changed
}

// JSON writes the object, with each value as it was written.
func (o Object) JSON() json.RawMessage {
	out := []byte{'{'}
	for i, member := range o {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, Quote(member.Name)...), ':'), member.Value...)
	}
	return append(out, '}')
}

// Elements splits a value that has passed [Check], and reports whether it is an array.
func Elements(value json.RawMessage) ([]json.RawMessage, bool) {
	if len(value) == 0 || value[0] != '[' {
		return nil, false
	}
	var elements []json.RawMessage
	for i := skipSpace(value, 1); i < len(value) && value[i] != ']'; {
		end := skipValue(value, i)
		elements = append(elements, value[i:end:end])
		i = skipSeparator(value, end)
	}
	return elements, true
}

// Array joins values into a JSON array.
func Array(elements []json.RawMessage) json.RawMessage {
	out := []byte{'['}
	for i, element := range elements {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, element...)
	}
	return append(out, ']')
}

// String decodes a value that has passed [Check], and reports whether it is a string.
func String(value json.RawMessage) (string, bool) {
	if len(value) < 2 || value[0] != '"' {
		return "", false
	}
	return string(unquote(value)), true
}

// Quote returns s as a JSON string.
func Quote(s string) json.RawMessage {
	quoted, _ := json.Marshal(s) // A string always encodes.
	return quoted
}

func unquote(quoted []byte) []byte {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	var s string
	_ = json.Unmarshal(quoted, &s) // The caller has checked the syntax.
	return []byte(s)
}

// fold gives one spelling to names that any common reader matches without case: through upper case, K is also the
// Kelvin sign, s the long s, and i the dotless i.
func fold(name string) string {
	return strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, name)
}

// split returns the members of valid JSON, or none if it is no object. It stops once there are too many.
func split(data []byte) Object {
	i := skipSpace(data, 0)
	if data[i] != '{' {
		return nil
	}
	object := make(Object, 0, 4)
	for i = skipSpace(data, i+1); i < len(data) && data[i] == '"' && len(object) <= maxMembers; {
		nameEnd := skipValue(data, i)
		start := skipSeparator(data, nameEnd)
		end := skipValue(data, start)
		object = append(object, Member{string(unquote(data[i:nameEnd])), data[start:end:end]})
		i = skipSeparator(data, end)
	}
	return object
}

func skipSpace(data []byte, i int) int {
	for i < len(data) && (data[i] == ' ' || data[i] == '\n' || data[i] == '\t' || data[i] == '\r') {
		i++
	}
	return i
}

func skipSeparator(data []byte, i int) int {
	if i = skipSpace(data, i); i < len(data) && (data[i] == ',' || data[i] == ':') {
		return skipSpace(data, i+1)
	}
	return i
}

// skipValue returns where the valid value that starts at i ends.
func skipValue(data []byte, i int) int {
	for depth := 0; i < len(data); {
		switch data[i] {
		case '"':
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		default:
			if depth == 0 {
				if n := bytes.IndexAny(data[i+1:], ",]} \t\r\n"); n >= 0 {
					return i + 1 + n
				}
				return len(data)
			}
		}
		if i++; depth == 0 {
			break
		}
	}
	return min(i, len(data))
}
