// Package override refuses a request that asks the upstream to take it for
// another method's. Rails, Laravel, Spring and others let a field of the query or
// the body do that, which would turn a grant of one operation into another.
package override

import (
	"bufio"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"aauth.example/stack/lib/aauth"
)

// maxName is longer than any way to write one of the fields.
const maxName = 256

const formType = "application/x-www-form-urlencoded"

var (
	fields     = []string{"_method", "_httpmethod", "$httpmethod", "x_http_method", "x_http_method_override", "x_method_override"}
	charsets   = []string{"", "utf-8", "utf8", "us-ascii", "iso-8859-1"}
	separators = strings.NewReplacer(".", "_", " ", "_", "-", "_")

	errOverride = aauth.ErrInvalidRequest.Withf("the request has a field, such as _method, that could change its method; send the method itself")
)

// isField takes a name as PHP and Rack may read it.
func isField(name string) bool {
	name = strings.TrimLeft(strings.ToLower(name), " []")
	if i := strings.IndexAny(name, "[]\x00"); i >= 0 {
		name = name[:i]
	}
	return slices.Contains(fields, separators.Replace(name))
}

// CheckQuery refuses a query that has one of the fields.
func CheckQuery(r *http.Request) error {
	return checkForm(bufio.NewReaderSize(strings.NewReader(r.URL.RawQuery), 16))
}

// CheckContent refuses headers by which the body would not be what it seems. JSON
// in gzip passes if gzipOK, which is for a body that only [CheckBody] has to read.
func CheckContent(r *http.Request, gzipOK bool) error {
	unsupported := func(detail string) error {
		return &aauth.Error{Code: aauth.ErrInvalidRequest, Status: http.StatusUnsupportedMediaType, Detail: detail}
	}
	if slices.ContainsFunc(r.Header["Content-Encoding"], func(coding string) bool { return coding != "identity" }) && (!gzipOK || !isGzippedJSON(r)) {
		return unsupported("the body must have no Content-Encoding")
	}
	types := r.Header["Content-Type"]
	if len(types) == 0 {
		return nil
	}
	kind, params, err := mime.ParseMediaType(types[0])
	switch lower := strings.ToLower(types[0]); {
	case len(types) > 1 || err != nil || strings.Contains(lower, "*=") || !hasOneBoundary(lower, params["boundary"]) || kind == formType && isJSON(lower):
		return unsupported("the request must have one Content-Type, which can be read in one way")
	case !slices.Contains(charsets, strings.ToLower(params["charset"])):
		return unsupported("the body must be in UTF-8")
	}
	return nil
}

// IsForm reports whether r is a POST that servers read as a form, as they do
// one with no type.
func IsForm(r *http.Request) bool {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return r.Method == http.MethodPost && (kind == "" || strings.HasPrefix(kind, formType) || strings.HasPrefix(kind, "multipart/"))
}

// isJSON looks anywhere in a Content-Type, as Laravel does.
func isJSON(contentType string) bool {
	lower := strings.ToLower(contentType)
	return strings.Contains(lower, "/json") || strings.Contains(lower, "+json")
}

// HasFields reports whether r is a POST in whose body a server may look for fields.
func HasFields(r *http.Request) bool {
	types := r.Header["Content-Type"]
	return r.Method == http.MethodPost && (len(types) != 1 || IsForm(r) || isJSON(types[0]))
}

// checkFor returns the check of r's body, or nil. Only a POST is overridden.
func checkFor(r *http.Request) func(*bufio.Reader) error {
	contentType := r.Header.Get("Content-Type")
	kind, params, _ := mime.ParseMediaType(contentType)
	switch {
	case r.Method != http.MethodPost || r.ContentLength == 0:
		return nil
	case strings.HasPrefix(kind, "multipart/"):
		return func(body *bufio.Reader) error { return checkParts(body, params["boundary"]) }
	case IsForm(r):
		return checkForm
	case isGzippedJSON(r):
		return checkGzippedJSON
	case isJSON(contentType):
		return checkJSON
	}
	return nil
}

func checkForm(form *bufio.Reader) error {
	var name []byte
	for inName := true; ; {
		c, err := form.ReadByte()
		switch {
		case err != nil, c == '&', c == ';', c == '=':
			if len(name) > 0 && isField(unescape(string(name))) {
				return errOverride
			}
			if name, inName = name[:0], c != '='; err != nil {
				return ignoreEOF(err)
			}
		case inName && len(name) < maxName:
			// Padding that servers ignore must not use up the room.
			if name = append(name, c); len(name) <= 3 && strings.Trim(unescape(string(name)), " []") == "" {
				name = name[:0]
			}
		}
	}
}

// unescape decodes as much as comes before a stray percent sign.
func unescape(name string) string {
	for {
		if decoded, err := url.QueryUnescape(name); err == nil {
			return decoded
		}
		if name = name[:strings.LastIndexByte(name, '%')]; name == "" {
			return "%"
		}
	}
}

// checkJSON looks at the names of the outermost object. It holds no value in
// memory, which encoding/json would.
func checkJSON(body *bufio.Reader) error {
	var last []byte // the latest string, with its quotes
	depth, inString, escaped := 0, false, false
	for {
		c, err := body.ReadByte()
		switch {
		case err != nil:
			return ignoreEOF(err)
		case inString:
			if len(last) < maxName {
				last = append(last, c)
			}
			inString, escaped = escaped || c != '"', !escaped && c == '\\'
		case c == '"':
			last, inString = append(last[:0], c), true
		case c == '{', c == '[':
			depth++
		case c == '}', c == ']':
			depth--
		case c == ':' && depth == 1:
			if name, _ := strconv.Unquote(string(last)); isField(name) {
				return errOverride
			}
		}
	}
}

func ignoreEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
