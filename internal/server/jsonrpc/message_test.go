package jsonrpc

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf8"
)

const call = `{"jsonrpc":"2.0","id":7,"method":"tools/call","params":`

var accepted = []struct {
	text   string
	kind   Kind
	id     ID
	method string
}{
	{call + `{"name":"a","arguments":{"x":[1,-0.5e+3,true,null,"\ud83d\ude00\\"],"X":{}}}}`, Request, "7", "tools/call"},
	{" {\n\"method\" : \"p\\u0069ng\" ,\r\n\"id\" : \"\\u0061\" , \"jsonrpc\":\"2.0\",\"params\":null } ", Request, `"a"`, "ping"},
	{`{"jsonrpc":"2.0","method":"notifications/initialized"}`, Notification, "", "notifications/initialized"},
	{`{"jsonrpc":"2.0","id":0,"result":{}}`, Response, "0", ""},
	{`{"jsonrpc":"2.0","id":"","error":{"code":1}}`, Response, `""`, ""},
	{`{"jsonrpc":"2.0","id":null,"error":{"code":1}}`, Response, "", ""},
	{`{"jsonrpc":"2.0","error":{"code":1}}`, Response, "", ""},
}

var refused = []struct {
	text, why string
	id        ID
}{
	{``, "not valid JSON", ""},
	{`[` + call + `{}}]`, "batches", ""},
	{`"ping"`, "an object", ""},
	{call + `{}}{}`, "more data", ""},
	{"\ufeff" + call + `{}}`, "not valid JSON", ""},
	{call + `{"a":1,}}`, "not valid JSON", ""},
	{call + `{"a":01}}`, "not valid JSON", ""},
	{call + `{"name":"a","name":"b"}}`, "repeated", "7"},
	{call + `{"name":"a","n\u0061me":"b"}}`, "repeated", "7"},
	{call + `{"arguments":{"a":[{"b":1,"b":2}]}}}`, "repeated", "7"},
	{call + `{"arguments":{` + manyNames + `"n30":1}}}`, "repeated", "7"},
	{call + `{"name":"a","Name":"b"}}`, "only by case", "7"},
	{call + `{"arguments":{},"argumentſ":{}}}`, "only by case", "7"},
	{call + `{"uri":"a","urı":"b"}}`, "only by case", "7"},
	{call + `{"name\u0000":"a"}}`, "NUL", "7"},
	{call + `{},"Method":"ping"}`, "only by case", "7"},
	{call + `{},"id":8}`, "repeated", ""},
	{`{"jsonrpc":"2.0","id":7,"method":"ping","Params":{}}`, "no member", "7"},
	{call + `{"name":"` + "\xff" + `"}}`, "UTF-8", "7"},
	{call + `{"name":"\ud800"}}`, "surrogate", "7"},
	{call + `{"name":"\udc00\ud800"}}`, "surrogate", "7"},
	{call + `{"name":"\ud800\u0041"}}`, "surrogate", "7"},
	{call + `{"a":` + strings.Repeat("[", MaxDepth) + strings.Repeat("]", MaxDepth) + `}}`, "deep", "7"},
	{call + `["a"]}`, "params", "7"},
	{call + `{},"result":{}}`, "exactly one", "7"},
	{`{"jsonrpc":"2.0","id":1,"result":{},"error":{}}`, "exactly one", ""},
	{`{"jsonrpc":"2.0","id":1}`, "exactly one", ""},
	{`{"jsonrpc":"2.0","id":1,"error":"no"}`, "must be an object", ""},
	{`{"jsonrpc":"2.0","result":{}}`, "an id", ""},
	{`{"jsonrpc":"2.0","id":null,"method":"ping"}`, "an id", ""},
	{`{"jsonrpc":"2.0","id":1.5,"method":"ping"}`, "an id", ""},
	{`{"jsonrpc":"2.0","id":9007199254740993,"method":"ping"}`, "an id", ""},
	{`{"jsonrpc":"2.0","id":1,"method":3}`, "method must", "1"},
	{`{"id":1,"method":"ping"}`, "2.0", "1"},
}

var manyNames = func() (names string) {
	for i := range 40 {
		names += fmt.Sprintf(`"n%d":0,`, i)
	}
	return names
}()

func TestParseAccepts(t *testing.T) {
	for _, c := range accepted {
		m, err := Parse([]byte(c.text))
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if m.Kind != c.kind || m.ID != c.id || m.Method != c.method || string(m.Raw) != c.text {
			t.Errorf("%s: read as %v, %s, %s", c.text, m.Kind, m.ID, m.Method)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, c := range refused {
		var refusal *Error
		_, err := Parse([]byte(c.text))
		if !errors.As(err, &refusal) || !strings.Contains(refusal.Message, c.why) || refusal.ID != c.id {
			t.Errorf("%.100s: got %#v, want %q for id %q", c.text, err, c.why, c.id)
			continue
		}
		if reply, err := Parse(refusal.Reply(refusal.ID)); err != nil || reply.ID != c.id || reply.Error == nil {
			t.Errorf("%.100s: the reply reads as %v, %v", c.text, reply, err)
		}
	}
}

func TestObjectEdits(t *testing.T) {
	o, err := ParseObject([]byte(`{"a": [1, "]", {"b":2}] ,"Cache":1.0,"c":null}`))
	if err != nil {
		t.Fatal(err)
	}
	if o.Spelled("a", "c", "d") != nil || o.Spelled("cache") == nil {
		t.Error("Spelled must refuse only a name in another case")
	}
	elements, _ := Elements(o.Get("a"))
	got := o.With("a", Array(elements[1:])).With("cache", Quote("x")).With("c", nil).With("d", []byte("1e0")).JSON()
	if want := `{"a":["]",{"b":2}],"cache":"x","d":1e0}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestReadStopsAtTheLimit(t *testing.T) {
	text := call + `{}}`
	if _, err := Read(strings.NewReader(text), len(text)); err != nil {
		t.Error(err)
	}
	r := strings.NewReader(text + strings.Repeat(" ", 10_000))
	if _, err := Read(r, 1000); !errors.Is(err, ErrTooLarge) || r.Len() < 9000 {
		t.Errorf("got %v with %d bytes unread", err, r.Len())
	}
}

// FuzzParse holds the reader to encoding/json, whose structs match names without case and keep the last of a repeat.
func FuzzParse(f *testing.F) {
	for _, c := range accepted {
		f.Add([]byte(c.text))
	}
	for _, c := range refused {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		compareSyntax(t, data)
		m, err := Parse(data)
		if err != nil {
			return
		}
		var other struct {
			ID, Result, Error json.RawMessage
			Method            string
			Params            struct{ Name, Arguments json.RawMessage }
		}
		if err := json.Unmarshal(data, &other); err != nil {
			t.Fatalf("only encoding/json refuses it: %v", err)
		}
		id, _ := ParseID(other.ID)
		if id != m.ID || other.Method != m.Method || !bytes.Equal(other.Result, m.Result) || !bytes.Equal(other.Error, m.Error) {
			t.Fatalf("read as %+v, and by encoding/json as %+v", m, other)
		}
		if m.Params.Spelled("name", "arguments") == nil &&
			(!bytes.Equal(other.Params.Name, m.Params.Get("name")) || !bytes.Equal(other.Params.Arguments, m.Params.Get("arguments"))) {
			t.Fatalf("params read as %s, and by encoding/json as %s", m.Params.JSON(), other.Params)
		}
		for _, rewritten := range [][]byte{m.Line(), m.With("jsonrpc", Quote("2.0"))} {
			if again, err := Parse(rewritten); err != nil || again.ID != m.ID || again.Method != m.Method {
				t.Fatalf("rewritten as %s: %v", rewritten, err)
			}
		}
	})
}

func compareSyntax(t *testing.T, data []byte) {
	err := Check(data)
	plain := json.Valid(data) && utf8.Valid(data) && !repeatsName(data)
	if err == nil && !plain {
		t.Fatal("accepted what is not JSON, or repeats a name")
	}
	if err != nil && plain && !strings.Contains(err.Error(), "surrogate") && !strings.Contains(err.Error(), "deep") {
		t.Fatalf("refused plain JSON: %v", err)
	}
}

// repeatsName reports whether decoding into maps loses any of the tokens of valid JSON.
func repeatsName(data []byte) bool {
	decoder := func(data []byte) *json.Decoder {
		d := json.NewDecoder(bytes.NewReader(data))
		d.UseNumber()
		return d
	}
	count := func(data []byte) (n int) {
		for d := decoder(data); ; n++ {
			if _, err := d.Token(); errors.Is(err, io.EOF) {
				return n
			}
		}
	}
	var value any
	_ = decoder(data).Decode(&value)
	again, _ := json.Marshal(value)
	return count(data) != count(again)
}

func BenchmarkParse(b *testing.B) {
	data := []byte(accepted[0].text)
	for b.Loop() {
		if _, err := Parse(data); err != nil {
			b.Fatal(err)
		}
	}
}
