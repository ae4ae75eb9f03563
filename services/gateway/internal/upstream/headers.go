package upstream

import (
	"net/http"
	"slices"
	"strings"

	"aauth.example/stack/services/gateway/internal/config"
)

// RemovedHeaders never pass from a client to an upstream.
var RemovedHeaders = []string{
	// The agent's proof, and what it says to the resource.
	"Signature", "Signature-Input", "Signature-Key", "AAuth-Access", "AAuth-Capabilities", "AAuth-Mission",
	// What some servers take for the request's real path or method.
	"X-Forwarded-Uri", "X-Forwarded-Method", "X-Forwarded-Prefix", "X-Original-URL", "X-Original-URI", "X-Original-Method", "X-Rewrite-URL",
	"X-HTTP-Method-Override", "X-HTTP-Method", "X-Method-Override",
}

var (
	removed = foldedSet(RemovedHeaders...)
	// proxySaid is what a server believes because it takes its proxy to have said it.
	proxySaid = foldedSet("Forwarded", "X-Real-IP", "X-Client-IP", "True-Client-IP", "X-Host", "X-Scheme", "X-URL-Scheme", "X-Script-Name",
		"X-Remote-User", "X-WebAuth-User", "Remote-User", "Remote-Groups", "Remote-Email", "Remote-Name", "Proxy")
	proxySaidPrefixes = []string{"x-forwarded-", "x-original-", "x-auth-request-"}
	// protocolPrefixes begin the headers in which a resource speaks AAuth.
	protocolPrefixes = []string{"aauth-", "x-aauth-", "signature-error", "signature-requirement", "accept-signature"}
)

// fold appends a header's name as CGI and its heirs read it, to whom
// X_AAuth_User and x.aauth.user are both X-AAuth-User.
func fold(b []byte, name string) []byte {
	for _, c := range []byte(name) {
		switch {
		case 'A' <= c && c <= 'Z':
			c += 'a' - 'A'
		case (c < 'a' || c > 'z') && (c < '0' || c > '9'):
			c = '-'
		}
		b = append(b, c)
	}
	return b
}

func foldedSet(names ...string) map[string]bool {
	set := map[string]bool{}
	for _, name := range names {
		set[string(fold(nil, name))] = true
	}
	return set
}

func hasPrefix(folded []byte, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if len(folded) >= len(prefix) && string(folded[:len(prefix)]) == prefix {
			return true
		}
	}
	return false
}

// IsReserved reports whether a name is any X-AAuth-* or AAuth-*, or one of
// [RemovedHeaders], in any spelling, or another spelling of a Content-* header.
func IsReserved(name string) bool { return isReserved(name, fold(make([]byte, 0, 64), name)) }

func isReserved(name string, folded []byte) bool {
	return hasPrefix(folded, "x-aauth-", "aauth-") || removed[string(folded)] || posesAsContent(name, folded)
}

// minSecret is the length below which a value may turn up in a header by chance.
const minSecret = 8

// credentials are the headers that only the gateway may send to an upstream.
type credentials struct {
	names   map[string]bool // folded
	secrets []string
}

func credentialsOf(cfg *config.Upstream) credentials {
	c := credentials{names: map[string]bool{}}
	if cfg.OAuth != nil {
		c.names["authorization"] = true
	}
	for name, values := range cfg.Headers {
		folded := fold(nil, name)
		c.names[string(folded)] = true
		if hasPrefix(folded, "accept", "content-", "cache-control", "origin", "referer", "user-agent", "x-forwarded-") {
			continue
		}
		for _, value := range values {
			if secret := value[strings.LastIndexByte(value, ' ')+1:]; len(secret) >= minSecret { // without a scheme such as Bearer
				c.secrets = append(c.secrets, secret)
			}
		}
	}
	return c
}

func (u *Upstream) scrubRequest(h http.Header) {
	buffer := make([]byte, 0, 64)
	for name, values := range h {
		folded := fold(buffer, name)
		if isReserved(name, folded) || proxySaid[string(folded)] || hasPrefix(folded, proxySaidPrefixes...) || u.credentials.names[string(folded)] ||
			name == "Authorization" && slices.ContainsFunc(values, isAAuthToken) {
			delete(h, name)
		}
	}
}

// posesAsContent finds Content_Type and its like, by which a server could read a
// body in another way than the gateway has.
func posesAsContent(name string, folded []byte) bool {
	return hasPrefix(folded, "content-") && !strings.EqualFold(name, string(folded))
}

func isAAuthToken(authorization string) bool {
	scheme, _, _ := strings.Cut(authorization, " ")
	return strings.EqualFold(scheme, "AAuth")
}

// scrubResponse removes what would speak AAuth in the resource's name, and what
// would give the upstream's credential to the agent.
func (x *exchange) scrubResponse(h http.Header) {
	buffer := make([]byte, 0, 64)
	for name, values := range h {
		folded := fold(buffer, strings.TrimPrefix(name, http.TrailerPrefix))
		// Where a cookie is the credential, a new cookie is its successor.
		renews := string(folded) == "set-cookie" && x.upstream.credentials.names["cookie"]
		if hasPrefix(folded, protocolPrefixes...) || string(folded) == "authorization" || renews || slices.ContainsFunc(values, x.holdsSecret) {
			delete(h, name)
		}
	}
}

func (x *exchange) holdsSecret(value string) bool {
	for _, secret := range x.upstream.credentials.secrets {
		if strings.Contains(value, secret) {
			return true
		}
	}
	return len(x.call.AccessToken) >= minSecret && strings.Contains(value, x.call.AccessToken)
}
