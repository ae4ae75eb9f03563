package override

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"aauth.example/stack/lib/aauth"
)

const (
	jsonType  = "application/json"
	partsType = "multipart/form-data; boundary=b"
)

func part(disposition string) string {
	return "--b\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\nDELETE\r\n--b--\r\n"
}

func TestBodies(t *testing.T) {
	for _, c := range []struct {
		contentType, body string
		passes            bool
	}{
		{formType, "a=1&method=x&b=_method&payment_method=card&100%=x", true},
		{formType, "a=1&_method=DELETE", false},
		{formType, "a=1;_METHOD=DELETE", false},
		{formType, "%5fmethod=DELETE", false},
		{formType, ".method=DELETE", false},
		{formType, "[_method]=DELETE", false},
		{formType, "_method%00%zz=DELETE", false},
		{formType, strings.Repeat("+%20", 500) + "_method=DELETE", false},
		{formType, "a=" + strings.Repeat("x", 100_000) + "&_method=DELETE&b=1", false},
		{"", "_method=DELETE", false},
		{"Application/X-WWW-Form-URLEncoded; charset=UTF-8", "_method=DELETE", false},
		{"text/plain", "_method=DELETE", true},
		{jsonType, `{"a":{"_method":"x"},"b":"\"_method\":","c":["_method"],"d":"\\"}`, true},
		{jsonType, `{"a":"\\","_method" : "DELETE"}`, false},
		{"application/vnd.api+json", `{"a":[{}],"\u005fmethod":"DELETE"}`, false},
		{partsType, part(`name="file"; filename="_method"`), true},
		{partsType, "--b\r\n\r\n" + strings.Repeat("-", 100_000) + "\r\n" + part(`name=a`) + "the end", true},
		{partsType, part(`name="_method"`), false},
		{partsType, part(`name=a; name=_method`), false},
		{partsType, part(`name='_method'`), false},
		{partsType, part(`name=_method; name*=utf-8''a`), false},
		{partsType, part(`name=a`) + part(`name=_method`), false},
		{partsType, strings.Replace(part(`name=a`), "DELETE", "x\n--b\nContent-Disposition: form-data; name=_method\n\nDELETE", 1), false},
		{partsType, strings.TrimSuffix(part(`name=a`), "--b--\r\n"), false},
	} {
		for _, streamed := range []bool{false, true} {
			r, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(c.body))
			if c.contentType != "" {
				r.Header.Set("Content-Type", c.contentType)
			}
			if streamed {
				r.GetBody, r.Body = nil, io.NopCloser(iotest.HalfReader(r.Body))
			}
			var got []byte
			err := errors.Join(CheckContent(r, true), CheckBody(r))
			if err == nil {
				got, err = io.ReadAll(r.Body)
			}
			if whole := string(got) == c.body; whole != c.passes || c.passes != (err == nil) || err != nil && !errors.Is(err, aauth.ErrInvalidRequest) {
				t.Errorf("%s %.60q, streamed %v: got %d of %d bytes and %v", c.contentType, c.body, streamed, len(got), len(c.body), err)
			}
		}
	}
}

func gzipped(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

func TestGzippedBodies(t *testing.T) {
	plain := gzipped(`{"a":1}`)
	for name, c := range map[string]struct {
		contentType, body string
		gzipOK            bool
		status            int
	}{
		"JSON":                {jsonType, plain, true, 0},
		"a field":             {jsonType, gzipped(`{"_method":"PUT"}`), true, 400},
		"a field in two":      {jsonType, gzipped(`{"_me`) + gzipped(`thod":"PUT"}`), true, 400},
		"no gzip":             {jsonType, `{"_method":"PUT"}`, true, 400},
		"more after its end":  {jsonType, plain + `{"_method":"PUT"}`, true, 400},
		"cut short":           {jsonType, plain[:len(plain)-1], true, 400},
		"too much":            {jsonType, gzipped(strings.Repeat(" ", maxInflated+1)), true, 413},
		"a form":              {formType, gzipped("a=1"), true, 415},
		"where it is to show": {jsonType, plain, false, 415},
	} {
		r, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(c.body))
		r.Header, r.GetBody = http.Header{"Content-Type": {c.contentType}, "Content-Encoding": {"gzip"}}, nil
		status, failure := 0, errors.Join(CheckContent(r, c.gzipOK), CheckBody(r))
		got, err := io.ReadAll(r.Body)
		if err = errors.Join(failure, err); err != nil {
			status = aauth.AsError(err).Status
		}
		if status != c.status || failure == nil && (string(got) == c.body) != (status == 0) {
			t.Errorf("%s: got %d of %d bytes and %v, want %d", name, len(got), len(c.body), err, c.status)
		}
	}
}

func TestHeads(t *testing.T) {
	for _, c := range []struct {
		query  string
		header http.Header
		status int
	}{
		{"method=x&q=_method", http.Header{"Content-Type": {"application/json; charset=UTF-8"}}, 0},
		{"a=b&_method=DELETE", nil, 400},
		{"%24httpMethod=DELETE", nil, 400},
		{"X-HTTP-Method-Override=DELETE", nil, 400},
		{"", http.Header{"Content-Encoding": {"gzip"}}, 415},
		{"", http.Header{"Content-Encoding": {"identity"}}, 0},
		{"", http.Header{"Content-Encoding": {"identity", "gzip"}, "Content-Type": {jsonType}}, 415},
		{"", http.Header{"Content-Type": {jsonType, formType}}, 415},
		{"", http.Header{"Content-Type": {formType + "," + jsonType}}, 415},
		{"", http.Header{"Content-Type": {jsonType + "; charset=utf-16"}}, 415},
		{"", http.Header{"Content-Type": {partsType + `; x="boundary=c"`}}, 415},
		{"", http.Header{"Content-Type": {"multipart/form-data; boundaryx=c; boundary=b"}}, 415},
		{"", http.Header{"Content-Type": {`multipart/form-data; boundary="b,c"`}}, 415},
		{"", http.Header{"Content-Type": {"multipart/form-data; boundary=----WebKitFormBoundary7MA4"}}, 0},
		{"", http.Header{"Content-Type": {formType + `; x="/json"`}}, 415},
	} {
		r, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, "/?"+c.query, nil)
		r.Header = c.header
		status := 0
		if err := errors.Join(CheckQuery(r), CheckContent(r, true)); err != nil {
			status = aauth.AsError(err).Status
		}
		if status != c.status {
			t.Errorf("%s %v: got %d, want %d", c.query, c.header, status, c.status)
		}
	}
}

// FuzzBody holds that a body passes whole or not at all, however it is cut into reads,
// and that the standard library finds no _method in one that passes.
func FuzzBody(f *testing.F) {
	for _, body := range []string{"a=1&_method=PUT", `{"a":"\\","_method":1}`, part(`name=a`), part(`name=a`) + part(`name="_method"`)} {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		for _, contentType := range []string{formType, jsonType, partsType} {
			post := func() *http.Request {
				r, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(body))
				r.Header.Set("Content-Type", contentType)
				return r
			}
			streamed := post()
			streamed.GetBody, streamed.Body = nil, io.NopCloser(iotest.OneByteReader(streamed.Body))
			_ = CheckBody(streamed) // its verdict comes as it is read
			got, err := io.ReadAll(streamed.Body)
			if (err == nil) != (string(got) == body) {
				t.Fatalf("%s: %d of %d bytes passed, with %v", contentType, len(got), len(body), err)
			}
			if err != nil && CheckBody(post()) != nil {
				continue
			}
			var object map[string]json.RawMessage
			if contentType == jsonType && json.Unmarshal([]byte(body), &object) == nil && object["_method"] != nil || post().PostFormValue("_method") != "" {
				t.Fatalf("%s: _method passed", contentType)
			}
		}
	})
}
