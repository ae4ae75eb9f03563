package transcript

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

const (
	maxShownBody = 2000
	// secretName matches what APIs call a credential of their own.
	secretName = `[\w-]*(?:token|secret|password|key)`
)

var (
	jwtPattern       = regexp.MustCompile(`eyJ[\w-]+\.[\w-]+\.[\w-]+`)
	enrolmentPattern = regexp.MustCompile(`("enrolment_token":")[^"]*`)
	// secretHeaders may hold credentials that are not JWTs. A name in quotes is
	// that of a signature base.
	secretHeaders = regexp.MustCompile(`(?im)^("?(?:(?:proxy-)?authorization"?: (?:[a-z]+ )?|(?:aauth-access|(?:set-)?cookie|` + secretName + `)"?: )).*$`)
	secretParams  = regexp.MustCompile(`(?i)([?&]` + secretName + `=)[^&\s"]+`)
)

// Tokens returns the JWTs in the message, each once.
func (m Message) Tokens() []string {
	var tokens []string
	for _, raw := range jwtPattern.FindAllString(m.HeaderText()+m.Body, -1) {
		if !slices.Contains(tokens, raw) {
			tokens = append(tokens, raw)
		}
	}
	return tokens
}

// HeaderText returns the header as it is sent, in sorted order.
func (m Message) HeaderText() string {
	var b strings.Builder
	for _, name := range slices.Sorted(maps.Keys(m.Header)) {
		for _, value := range m.Header[name] {
			fmt.Fprintf(&b, "%s: %s\n", strings.Replace(name, "Aauth-", "AAuth-", 1), value)
		}
	}
	return b.String()
}

// Shorten replaces each JWT in text with its type and last characters, and
// hides other credentials.
func Shorten(text string) string {
	text = secretHeaders.ReplaceAllStringFunc(text, func(line string) string {
		if name, _, _ := strings.Cut(line, ":"); strings.EqualFold(strings.Trim(name, `"`), "signature-key") {
			return line // a public key, or a JWT
		}
		return secretHeaders.ReplaceAllString(line, "${1}<hidden>")
	})
	text = secretParams.ReplaceAllString(text, "${1}<hidden>")
	text = enrolmentPattern.ReplaceAllString(text, "${1}<hidden>")
	return jwtPattern.ReplaceAllStringFunc(text, func(raw string) string {
		kind := "jwt"
		if u, err := token.Decode(raw); err == nil && u.Type != "" {
			kind = fmt.Sprintf("%.32s", u.Type)
		}
		return "<" + kind + " …" + raw[len(raw)-6:] + ">"
	})
}

// Safe makes another party's text safe for a terminal. It keeps line breaks and
// tabs, and replaces escapes and the characters that reorder text.
func Safe(text string) string {
	return strings.Map(func(r rune) rune {
		const joiners = "\u200c\u200d" // which some scripts and emoji need
		if r == '\n' || r == '\t' || unicode.IsGraphic(r) || strings.ContainsRune(joiners, r) {
			return r
		}
		return unicode.ReplacementChar
	}, strings.ReplaceAll(text, "\r\n", "\n"))
}

// String returns one line: the request, and the status with any requirement.
func (h Hop) String() string {
	outcome := h.Err
	if h.Status != 0 {
		outcome = fmt.Sprintf("%d %s", h.Status, http.StatusText(h.Status))
	}
	if r, _ := aauth.ParseRequirement(h.Response.Header); r.Kind != "" {
		outcome += ", requirement=" + string(r.Kind)
	}
	return Safe(Shorten(fmt.Sprintf("%s %s -> %s", cmp.Or(h.Method, http.MethodGet), h.URL, outcome)))
}

// Write prints the hop in the manner of curl -v, with tokens shortened and all
// of it safe for a terminal. A discovery fetch gets one line.
func (h Hop) Write(w io.Writer) {
	var b strings.Builder
	add := func(prefix, text string) { b.WriteString(prefixed(prefix, text)) }
	if h.IsDiscovery() {
		add("* ", h.String())
	} else {
		add("> ", h.Method+" "+h.URL+"\n"+h.Request.text())
		if h.SignatureBase != "" {
			add("* ", "signature base:")
			add("*   ", h.SignatureBase)
		}
		for _, inner := range h.Inner {
			add("* the server called: ", inner.String())
		}
		add("* ", h.Err)
		if h.Status != 0 {
			add("< ", fmt.Sprintf("%d %s (%v)\n%s", h.Status, http.StatusText(h.Status), h.Duration.Round(time.Millisecond), h.Response.text()))
		}
		b.WriteByte('\n')
	}
	_, _ = io.WriteString(w, b.String()) // in one piece, since hops may end together
}

func (m Message) text() string {
	if m.Body == "" {
		return m.HeaderText()
	}
	return m.HeaderText() + "\n" + m.bodyText()
}

// prefixed returns text shortened and safe, with prefix before each line.
func prefixed(prefix, text string) string {
	var b strings.Builder
	for line := range strings.Lines(Safe(Shorten(text))) {
		b.WriteString(prefix + strings.TrimSuffix(line, "\n") + "\n")
	}
	return b.String()
}
