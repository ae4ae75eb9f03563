package aauth

import (
	"encoding/json"
	"maps"
	"slices"
)

// Claims are statements about a person or an agent, such as email, whose names
// and shapes the protocol leaves open.
type Claims map[string]json.RawMessage

// SetString sets a claim to a string, unless it is empty.
func (c Claims) SetString(name, value string) {
	if value != "" {
		c[name], _ = json.Marshal(value) // a string always encodes
	}
}

// SetStrings sets a claim to a list of strings, unless it is empty.
func (c Claims) SetStrings(name string, values []string) {
	if len(values) > 0 {
		c[name], _ = json.Marshal(values) // strings always encode
	}
}

// String returns a claim that is a string, and "" for any other.
func (c Claims) String(name string) string {
	var s string
	if json.Unmarshal(c[name], &s) != nil {
		return ""
	}
	return s
}

// Strings returns a claim that is a list of strings or one string, and nil
// for any other.
func (c Claims) Strings(name string) []string {
	var list []string
	if json.Unmarshal(c[name], &list) == nil {
		return list
	}
	if s := c.String(name); s != "" {
		return []string{s}
	}
	return nil
}

// Only returns a copy that holds just the named claims.
func (c Claims) Only(names ...string) Claims {
	kept := Claims{}
	maps.Copy(kept, c)
	maps.DeleteFunc(kept, func(name string, _ json.RawMessage) bool { return !slices.Contains(names, name) })
	return kept
}
