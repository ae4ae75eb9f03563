package safejson

import (
	"bytes"
	"encoding/json"
	"strings"
)

// RepeatsMember reports whether an object anywhere in data has two members of one
// name, which readers resolve in different ways. Case does not count, since Go's and
// .NET's readers overlook it. data must have passed [Unmarshal].
func RepeatsMember(data []byte) bool {
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	return repeatsInValue(d)
}

// repeatsInValue also reports true for a value that it cannot read.
func repeatsInValue(d *json.Decoder) bool {
	open, err := d.Token()
	if open != json.Delim('{') && open != json.Delim('[') {
		return err != nil
	}
	for seen := map[string]bool{}; d.More(); {
		if open == json.Delim('{') {
			token, err := d.Token()
			name, _ := token.(string)
			if name = strings.ToLower(strings.ToUpper(name)); err != nil || seen[name] {
				return true
			}
			seen[name] = true
		}
		if repeatsInValue(d) {
			return true
		}
	}
	_, err = d.Token()
	return err != nil
}
