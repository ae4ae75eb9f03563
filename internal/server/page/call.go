package page

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html/template"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// maxDepth is how many levels of arguments a phone has room to indent. What lies
// deeper is shown as the JSON that it is.
const maxDepth = 5

// arguments lays out JSON as nested lists. It works on the text, so members keep
// their order, a repeated name is shown twice, and numbers keep every digit.
func arguments(raw []byte) template.HTML {
	var out strings.Builder
	if json.Valid(raw) {
		writeValue(&out, bytes.TrimSpace(raw), 0)
	} else {
		writeLiteral(&out, raw)
	}
	return template.HTML(out.String())
}

func writeValue(out *strings.Builder, raw []byte, depth int) {
	if raw[0] == '"' {
		out.WriteString(`<span class="string">`)
		writeString(out, raw)
		out.WriteString(`</span>`)
		return
	}
	if raw[0] != '{' && raw[0] != '[' || depth == maxDepth || len(bytes.TrimSpace(raw[1:len(raw)-1])) == 0 {
		writeLiteral(out, raw)
		return
	}
	parts := split(raw)
	if raw[0] == '[' {
		out.WriteString(`<ol class="elements">`)
		for _, element := range parts {
			out.WriteString(`<li>`)
			writeValue(out, element, depth+1)
			out.WriteString(`</li>`)
		}
		out.WriteString(`</ol>`)
		return
	}
	out.WriteString(`<dl class="members">`)
	for ; len(parts) >= 2; parts = parts[2:] {
		out.WriteString(`<dt><span>`)
		writeString(out, parts[0])
		out.WriteString(`</span></dt><dd>`)
		writeValue(out, parts[1], depth+1)
		out.WriteString(`</dd>`)
	}
	out.WriteString(`</dl>`)
}

// split returns the elements of a valid array, or the names and values of a
// valid object in turn, each as it was written.
func split(raw []byte) (parts [][]byte) {
	start, depth, quoted := 1, 0, false
	for i := 1; i < len(raw)-1; i++ {
		switch c := raw[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		case depth == 0 && (c == ',' || c == ':'):
			parts, start = append(parts, bytes.TrimSpace(raw[start:i])), i+1
		}
	}
	return append(parts, bytes.TrimSpace(raw[start:len(raw)-1]))
}

func writeLiteral(out *strings.Builder, raw []byte) {
	out.WriteString(`<span class="literal">`)
	writeVisible(out, string(raw))
	out.WriteString(`</span>`)
}

// writeString shows what a valid JSON string spells. encoding/json would turn
// half a surrogate pair, or a byte that is not UTF-8, into U+FFFD.
func writeString(out *strings.Builder, raw []byte) {
	rest := string(raw[1 : len(raw)-1])
	for {
		text, escape, found := strings.Cut(rest, `\`)
		if writeVisible(out, text); !found {
			return
		}
		var r rune
		r, rest = unescape(escape)
		if next, ok := strings.CutPrefix(rest, `\`); ok {
			low, after := unescape(next)
			if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
				r, rest = pair, after
			}
		}
		if utf16.IsSurrogate(r) {
			writeCodePoint(out, r)
		} else {
			writeVisible(out, string(r))
		}
	}
}

// unescape reads what follows a backslash in a valid JSON string.
func unescape(s string) (r rune, rest string) {
	if s[0] == 'u' {
		unit, _ := strconv.ParseUint(s[1:5], 16, 16)
		return rune(unit), s[5:]
	}
	if i := strings.IndexByte("bfnrt", s[0]); i >= 0 {
		return rune("\b\f\n\r\t"[i]), s[1:]
	}
	return rune(s[0]), s[1:]
}

// exactBody shows every byte of a request's body: as text if it is UTF-8, and
// otherwise in hexadecimal.
func exactBody(body []byte) template.HTML {
	if utf8.Valid(body) {
		return "<pre>\n" + Visible(string(body)) + `</pre>`
	}
	return template.HTML(fmt.Sprintf(`<p class="hint">Not text: %d bytes, in hexadecimal.</p><pre>% x</pre>`, len(body), body))
}
