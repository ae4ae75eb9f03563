package page

import (
	"net/http"
	"net/url"
	"regexp"
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; manifest-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'"

// hostSource matches the origins that a content security policy can name.
// Anything else could add a wildcard or a directive.
var hostSource = regexp.MustCompile(`^https?://[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:[0-9]+)?$`)

// secure sets the headers of every response. Forms may also lead to the
// origin of formAction.
func secure(h http.Header, formAction string) {
	csp := policy
	if u, err := url.Parse(formAction); err == nil {
		if origin := u.Scheme + "://" + u.Host; hostSource.MatchString(origin) {
			csp += " " + origin
		}
	}
	h.Set("Content-Security-Policy", csp)
	h.Set("X-Frame-Options", "DENY")
	h.Set("X-Content-Type-Options", "nosniff")
	// Codes in our URLs stay here. With no-referrer a browser would also send
	// "Origin: null" on our own forms, which the cross-origin check refuses.
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}
