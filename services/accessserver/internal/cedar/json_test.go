package cedar

import (
	"fmt"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

func TestJSONValues(t *testing.T) {
	for text, want := range map[string]string{
		`"a"`: `"a"`, `true`: `true`, `null`: `Opaque::"null"`, `[1,1]`: `[1]`, `[]`: `[]`,
		`100`: `100`, `100.00`: `100`, `1E+2`: `100`, `10000e-2`: `100`, `-0.0`: `0`, `0e999999`: `0`, `-10`: `-10`,
		`0.05`: `decimal("0.05")`, `-99.9999`: `decimal("-99.9999")`, `15e-1`: `decimal("1.5")`,
		`9223372036854775807`: `9223372036854775807`, `-9223372036854775808`: `-9223372036854775808`,
		`9223372036854775808`: `Opaque::"9223372036854775808"`, `99.99999`: `Opaque::"99.99999"`,
		`1e19`: `Opaque::"1e19"`, `1e65538`: `Opaque::"1e65538"`, `1e-400`: `Opaque::"1e-400"`, `922337203685478.5`: `Opaque::"922337203685478.5"`,
		`{"__entity":{"id":"admin"}}`:             `{"__entity":{"id":"admin"}}`,
		`{"__extn":{"arg":"1.0","fn":"decimal"}}`: `{"__extn":{"arg":"1.0", "fn":"decimal"}}`,
		`{"id":"admin","type":"Role"}`:            `{"id":"admin", "type":"Role"}`,
	} {
		value, err := fromJSON([]byte(`{"v":`+text+`}`), false)
		expect.NoError(t, err)
		if got := string(value.MarshalCedar()); got != `{"v":`+want+`}` {
			t.Errorf("%s became %s, want %s", text, got, want)
		}
	}
	value, err := fromJSON([]byte(`{"a":[100],"b":1e15}`), true)
	expect.NoError(t, err)
	expect.Text(t, value.String(), `[decimal("100.0")]`, `Opaque::"1e15"`)
}

func TestJSONFaults(t *testing.T) {
	for text, want := range map[string]string{
		`[]`: "not a JSON object", ``: "not a JSON object", `{} {}`: "text follows", `{"a":[1`: "EOF", `{"a":01}`: "invalid",
		`{"a":1,"\u0061":2}`: "duplicate", `{"x":{"amount":1,"Amount":2}}`: "only in case", `{"k":1,"\u212a":2}`: "only in case", `{"s":1,"ſ":2}`: "only in case",
		"{\"a\":\"\xff\"}": "UTF-8", `{"a":"\ud800 long enough"}`: "surrogate",
		`{"a":` + strings.Repeat("[", maxDepth): "deep", `{"a":[` + strings.Repeat("1,", maxValues) + `1]}`: "values",
	} {
		_, err := fromJSON([]byte(text), false)
		expect.Text(t, fmt.Sprint(err), want)
	}
}
