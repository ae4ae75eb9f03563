package oidclogin

import "encoding/json"

// Claims is a JSON object of claims.
//
// A path names a claim, with dots to go into objects: "realm_access.roles".
// Names that hold dots themselves, such as "https://example.com/roles", work too.
type Claims map[string]json.RawMessage

// String returns the string at path, or the only string of a list there.
// Otherwise it returns "".
func (c Claims) String(path string) string {
	if values := c.Strings(path); len(values) == 1 {
		return values[0]
	}
	return ""
}

// Strings returns the list of strings at path, or the one string there.
func (c Claims) Strings(path string) []string {
	raw := c.find(path)
	var list []string
	if json.Unmarshal(raw, &list) == nil {
		return list
	}
	var one string
	if json.Unmarshal(raw, &one) == nil {
		return []string{one}
	}
	return nil
}

// False reports whether the claim at path is present and false. Some providers
// send booleans as strings.
func (c Claims) False(path string) bool {
	return string(c.find(path)) == "false" || c.String(path) == "false"
}

func (c Claims) find(path string) json.RawMessage {
	if raw, ok := c[path]; ok {
		return raw
	}
	for i, r := range path {
		var inner Claims
		if r == '.' && json.Unmarshal(c[path[:i]], &inner) == nil {
			if raw := inner.find(path[i+1:]); raw != nil {
				return raw
			}
		}
	}
	return nil
}
