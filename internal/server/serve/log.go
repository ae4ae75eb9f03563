package serve

import (
	"fmt"
	"io"
	"log/slog"
	"regexp"
	"slices"
	"strings"
)

const redacted = "[redacted]"

// Our code logs no credential on purpose. These catch the ones that ride along
// in an error's text, such as the URL in a failed request.
var (
	credentialPatterns = []struct {
		hint    string // a cheap test for whether the pattern can match
		pattern *regexp.Regexp
	}{
		{"eyJ", regexp.MustCompile(`()eyJ[\w-]*\.[\w.-]+`)},             // a JWT
		{"?", regexp.MustCompile(`(/[^\s"?]*\?)[^\s"]+`)},               // a query
		{"/pending/", regexp.MustCompile(`(/pending/)[\w.~%-]+`)},       // a pending URL
		{"@", regexp.MustCompile(`(://[^\s/:@"]*:)[^\s/"]*(?P<end>@)`)}, // a password in a URL
	}
	credentialNames = []string{"token", "secret", "password", "cookie", "authorization", "query", "pending", "pending_id", "interaction_code"}
	errorCode       = regexp.MustCompile(`^[a-z_]*$`)
)

func newLogger(w io.Writer, level slog.Leveler) *slog.Logger {
	return slog.New(slog.NewJSONHandler(w, &slog.HandlerOptions{Level: level, ReplaceAttr: redactAttr}))
}

func redactAttr(_ []string, a slog.Attr) slog.Attr {
	var text string
	switch a.Value.Kind() {
	case slog.KindString:
		text = a.Value.String()
	case slog.KindAny:
		switch v := a.Value.Any().(type) {
		case slog.Level:
			return slog.String(a.Key, v.String()) // or every line would pay for encoding/json
		case error, fmt.Stringer:
			text = fmt.Sprint(v)
		default:
			return a
		}
	default:
		return a
	}
	// A "code" is kept only if it is an error's, not an interaction's.
	named := slices.ContainsFunc(credentialNames, func(name string) bool { return strings.HasSuffix(a.Key, name) })
	if named || a.Key == "code" && !errorCode.MatchString(text) {
		return slog.String(a.Key, redacted)
	}
	for _, c := range credentialPatterns {
		if strings.Contains(text, c.hint) {
			text = c.pattern.ReplaceAllString(text, "${1}"+redacted+"${end}")
		}
	}
	return slog.String(a.Key, text)
}
