// Package hostname says which hosts mean the same to us as to whoever dials them.
package hostname

import (
	"strings"
	"unicode"
)

// IsASCII reports whether host is safe to lower-case and compare. Unicode
// lower-cases İ to i, but net/http and browsers go to another host.
func IsASCII(host string) bool {
	return !strings.ContainsFunc(host, func(r rune) bool { return r > unicode.MaxASCII })
}
