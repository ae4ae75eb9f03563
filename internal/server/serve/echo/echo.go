// Package echo is the route by which a service tells `aauth check` how a request
// arrived, so that what a proxy did to it can be seen. It keeps no state, and
// gives back the lengths of a few headers but never a value.
package echo

import (
	"net/http"
	"strconv"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
)

const (
	// Prefix starts every path of the route. The gateway relays nothing under /.aauth/.
	Prefix = "/.aauth/check/"
	// Pad before a number that ends the path asks for so many bytes of [Padding] in the
	// response. It is not in the query, which a faulty proxy may drop.
	Pad = "/pad/"
	// Padding is a header with no meaning but its size.
	Padding = "Aauth-Check-Padding"
	// MorePadding is another.
	MorePadding = "Aauth-Check-More-Padding"

	// MaxPadding leaves room for the other headers in the 32 KiB that a proxy is told
	// to allow. nginx takes an overflow for a failure of the replica, and shuts it out.
	MaxPadding = 30 << 10
)

// ProtocolHeaders are the request headers that a proxy must pass on.
func ProtocolHeaders() []string {
	return []string{"Signature", "Signature-Input", "Signature-Key", "Content-Digest", "Aauth-Capabilities", "Prefer"}
}

// An Answer describes a request as the service got it.
type Answer struct {
	// Target is the path and query, as they were spelled.
	Target string `json:"target"`
	// HeaderBytes has the length of each padding and protocol header that came.
	HeaderBytes map[string]int `json:"header_bytes"`
	// Time is the service's own. The Date header is often the proxy's.
	Time time.Time `json:"time"`
}

// Serve answers a request whose path starts with [Prefix].
func Serve(w http.ResponseWriter, r *http.Request) error {
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD")
		w.WriteHeader(http.StatusMethodNotAllowed)
		return nil
	}
	if _, text, ok := strings.Cut(r.URL.Path, Pad); ok {
		size, err := strconv.Atoi(text)
		if err != nil || size < 1 || size > MaxPadding {
			return aauth.ErrInvalidRequest.Withf("the padding must be from 1 to %d bytes", MaxPadding)
		}
		w.Header().Set(Padding, strings.Repeat("x", size))
	}
	answer := Answer{Target: r.URL.RequestURI(), HeaderBytes: map[string]int{}, Time: time.Now().UTC()}
	for _, name := range append(ProtocolHeaders(), Padding, MorePadding) {
		if value := r.Header.Get(name); value != "" {
			answer.HeaderBytes[name] = len(value)
		}
	}
	aauth.WriteJSON(w, http.StatusOK, answer)
	return nil
}
