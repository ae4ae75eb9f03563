package safejson

import (
	"bytes"
	"encoding/json"
)

// RepeatsMember reports whether an object anywhere in data has two members of one
// name, which readers resolve in different ways. data must have passed [Unmarshal].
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
	for seen := map[json.Token]bool{}; d.More(); {
		if open == json.Delim('{') {
			name, err := d.Token()
			if err != nil || seen[name] {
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
