package safejson

import (
	"bytes"
	"encoding/json"
)

// Members is [Unmarshal] into a map of raw values, at half the cost, for the
// tokens on every request's path. The values share data's memory.
func Members(data []byte) (members map[string]json.RawMessage, err error) {
	if check(data) != nil || !json.Valid(data) {
		return nil, Unmarshal(data, &members) // for its message
	}
	// From here on data is known to be one valid object.
	members = make(map[string]json.RawMessage, bytes.Count(data[:min(len(data), 1024)], []byte(`":`)))
	for rest := data[bytes.IndexByte(data, '{')+1:]; ; {
		var name, value []byte
		if name, rest = next(rest); len(name) == 0 {
			return members, nil
		}
		value, rest = next(rest)
		members[unquote(name)] = value
	}
}

// next cuts valid JSON at the first colon, comma or closing brace that is not
// inside a value.
func next(data []byte) (value, rest []byte) {
	depth := 0
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			for i++; data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
		case c == '{' || c == '[':
			depth++
		case depth == 0 && (c == ':' || c == ',' || c == '}'):
			value = bytes.TrimSpace(data[:i])
			return value[:len(value):len(value)], data[i+1:]
		case c == '}' || c == ']':
			depth--
		}
	}
	return nil, nil
}

func unquote(quoted []byte) string {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return string(quoted[1 : len(quoted)-1])
	}
	var s string
	_ = json.Unmarshal(quoted, &s) // it is valid
	return s
}
