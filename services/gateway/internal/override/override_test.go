package override

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"aauth.example/stack/lib/aauth"
)

const (
	formType  = "application/x-www-form-urlencoded"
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
		{partsType, part(`name="_method"`), false},
		{partsType, part(`name=a; name=_method`), false},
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
			err := errors.Join(CheckContent(r), CheckBody(r))
			if err == nil {
				got, err = io.ReadAll(r.Body)
			}
			if whole := string(got) == c.body; whole != c.passes || c.passes != (err == nil) || err != nil && !errors.Is(err, aauth.ErrInvalidRequest) {
				t.Errorf("%s %.60q, streamed %v: got %d of %d bytes and %v", c.contentType, c.body, streamed, len(got), len(c.body), err)
			}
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
		{"", http.Header{"Content-Type": {jsonType, formType}}, 415},
		{"", http.Header{"Content-Type": {formType + "," + jsonType}}, 415},
		{"", http.Header{"Content-Type": {jsonType + "; charset=utf-16"}}, 415},
		{"", http.Header{"Content-Type": {partsType + `; x="boundary=c"`}}, 415},
	} {
		r, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, "/?"+c.query, nil)
		r.Header = c.header
		status := 0
		if err := errors.Join(CheckQuery(r), CheckContent(r)); err != nil {
			status = aauth.AsError(err).Status
		}
		if status != c.status {
			t.Errorf("%s %v: got %d, want %d", c.query, c.header, status, c.status)
		}
	}
}
