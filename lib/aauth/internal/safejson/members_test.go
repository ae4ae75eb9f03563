package safejson

import (
	"encoding/json"
	"fmt"
	"reflect"
	"testing"
)

func FuzzMembersAgreesWithUnmarshal(f *testing.F) {
	for _, seed := range []string{
		`{}`, " { } \n", `{"a":1}`, ` {"a" : [1, {"b":"]},:"}] , "" : null }`, `{"a":1,"\u0061":"\"\\"}`, `{"\ud800":{"a":{}}}`,
		`{"a":1,}`, `{"a":1}{`, `[]`, `null`, `{"a":"\u0000"}`, "{\"\xff\":1}", ``,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var want map[string]json.RawMessage
		wantErr := Unmarshal(data, &want)
		got, err := Members(data)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) || !reflect.DeepEqual(got, want) {
			t.Errorf("got %q and %v, want %q and %v", got, err, want, wantErr)
		}
	})
}
