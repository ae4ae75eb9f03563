package upstream

import (
	"net/http"
	"regexp"
	"strings"
)

var cacheDirective = regexp.MustCompile(`(?:"[^"]*"|[^,"])+`)

// keepPrivate keeps a response out of shared caches. They spare the answer to a
// request with Authorization (RFC 9111, section 3.5), but know nothing of signatures.
func keepPrivate(h http.Header) {
	kept := "private"
	for _, line := range h["Cache-Control"] {
		for _, directive := range cacheDirective.FindAllString(line, -1) {
			directive = strings.TrimSpace(directive)
			switch name, _, _ := strings.Cut(strings.ToLower(directive), "="); name {
			case "", "public", "private", "s-maxage":
			default:
				kept += ", " + directive
			}
		}
	}
	h["Cache-Control"] = []string{kept}
	for name := range h { // these come first for the caches that they address
		if strings.HasSuffix(name, "-Cache-Control") || name == "Surrogate-Control" || name == "X-Accel-Expires" {
			delete(h, name)
		}
	}
}
