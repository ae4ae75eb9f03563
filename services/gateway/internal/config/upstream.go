package config

import (
	"crypto/x509"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"aauth.example/stack/internal/server/textfile"
)

const (
	defaultTimeout = 30 * time.Second
	maxSecret      = 16 << 10
)

// These headers describe the connection or the body, or are the protocol's.
var (
	reservedHeaders = []string{
		"host", "connection", "keep-alive", "proxy-connection", "te", "trailer", "transfer-encoding", "upgrade", "expect",
		"content-length", "content-digest", "signature", "signature-input", "signature-key",
	}
	reservedPrefixes = []string{"x-aauth-", "aauth-"}
)

func (l *loader) upstream(k *upstreamKeys) Upstream {
	u := Upstream{
		URL: l.httpURL("url", k.URL), Headers: l.headers(k), OAuth: l.oauth(k.OAuth), Timeout: defaultTimeout,
		H2C: k.H2C.Value, RootCAs: l.roots(k.CARoots.Value), MaxConnections: k.MaxConnections.Value,
	}
	if k.Timeout.OK() {
		var err error
		if u.Timeout, err = time.ParseDuration(k.Timeout.Value); err != nil || u.Timeout <= 0 {
			l.Addf(k.Timeout.Line, "timeout must be a time above zero with its unit, such as 30s or 2m")
		}
	}
	if u.MaxConnections < 0 {
		l.Addf(k.MaxConnections.Line, "max_connections must not be negative")
	}
	if u.URL == nil {
		return u
	}
	if u.URL.RawQuery != "" || u.URL.ForceQuery {
		l.Addf(k.URL.Line, "url must have no query")
	}
	u.URL.Path, u.URL.RawPath = strings.TrimSuffix(u.URL.Path, "/"), strings.TrimSuffix(u.URL.RawPath, "/")
	if _, err := readPath(u.URL.EscapedPath()+"/", nil, nil); err != nil {
		l.Addf(k.URL.Line, "url must have a plain path, with no dot or empty segments")
	}
	if u.H2C && u.URL.Scheme != "http" {
		l.Addf(k.H2C.Line, "h2c is for an http url; over https, HTTP/2 needs no setting")
	}
	return u
}

// httpURL never quotes the URL, which may hold a password.
func (l *loader) httpURL(key string, text at[string]) *url.URL {
	if !text.OK() {
		return nil
	}
	u, err := url.Parse(text.Value)
	switch {
	case err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "":
		l.Addf(text.Line, "%s must be a URL that starts with http:// or https:// and a host", key)
	case u.User != nil || strings.Contains(text.Value, "#"):
		l.Addf(text.Line, "%s must have no user, password or fragment", key)
	case !isPort(u.Port()):
		l.Addf(text.Line, "%s must have a port from 1 to 65535, or none", key)
	default:
		return u
	}
	return nil
}

func isPort(port string) bool {
	n, err := strconv.ParseUint(port, 10, 16)
	return port == "" || err == nil && n > 0
}

func (l *loader) headers(k *upstreamKeys) http.Header {
	headers, lines := http.Header{}, map[string]int{}
	for name, source := range inOrder(k.Headers) {
		// Many servers read an underscore as a hyphen.
		plain := strings.ToLower(strings.ReplaceAll(name, "_", "-"))
		switch {
		case !httpguts.ValidHeaderFieldName(name):
			l.Addf(source.Line, "a header's name may hold only letters, digits and hyphens, and is followed by a colon and a space")
			continue
		case slices.Contains(reservedHeaders, plain) || slices.ContainsFunc(reservedPrefixes, func(p string) bool { return strings.HasPrefix(plain, p) }):
			l.Addf(source.Line, "the header %s is reserved for the gateway", name)
		case lines[plain] != 0:
			l.Addf(source.Line, "the header %s is also set on line %d", name, lines[plain])
		case plain == "authorization" && k.OAuth.Given():
			l.Addf(source.Line, "oauth sets the header Authorization; keep only one of them")
		}
		lines[plain] = source.Line
		headers.Set(name, l.secret(name, source))
	}
	return headers
}

var (
	variableName      = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	variableReference = regexp.MustCompile(`\$\{\w+\}`)
)

// secret returns a header's value or a client's secret. No fault quotes it.
func (l *loader) secret(name string, keys at[secretKeys]) string {
	k := &keys.Value
	if !keys.OK() || k.Value.Bad || k.File.Bad || k.Env.Bad {
		return ""
	}
	text := k.Value.Value
	switch {
	case len(slices.DeleteFunc([]int{k.Value.Line, k.File.Line, k.Env.Line}, func(line int) bool { return line == 0 })) != 1:
		l.Addf(keys.Line, "%s needs exactly one of value, file and env", name)
		return ""
	case variableReference.MatchString(text), k.Env.Given() && !variableName.MatchString(k.Env.Value):
		l.Addf(keys.Line, "%s: to read a variable, write {env: NAME}, with no $", name)
		return ""
	case l.skipSecrets && !k.Value.Given():
		text = "unread"
	case k.File.Given():
		var err error
		if text, err = textfile.Read(l.input(k.File.Value)); err != nil {
			l.Addf(k.File.Line, "%s: %v", name, err)
			return ""
		}
	case k.Env.Given():
		if text = os.Getenv(k.Env.Value); strings.TrimSpace(text) == "" {
			l.Addf(k.Env.Line, "%s: the variable %s is empty or not set", name, k.Env.Value)
			return ""
		}
	}
	switch text = strings.TrimSpace(text); {
	case text == "":
		l.Addf(keys.Line, "%s is empty", name)
	case len(text) > maxSecret:
		l.Addf(keys.Line, "%s is over %d bytes", name, maxSecret)
	case hasControl(k.Prefix + text):
		l.Addf(keys.Line, "%s must be one line, with no control characters", name)
	}
	return k.Prefix + text
}

func (l *loader) roots(names fileNames) *x509.CertPool {
	if len(names) == 0 || l.skipSecrets {
		return nil
	}
	pool := x509.NewCertPool()
	for _, name := range names {
		if !name.OK() {
			continue
		}
		if err := textfile.AddCertificates(pool, l.input(name.Value)); err != nil {
			l.Addf(name.Line, "ca_roots: %v", err)
		}
	}
	return pool
}

func (l *loader) oauth(keys at[oauthKeys]) *OAuth {
	if !keys.OK() {
		return nil
	}
	k := &keys.Value
	endpoint := func(key string, text at[string]) string {
		if u := l.httpURL(key, text); u != nil && u.Scheme != "https" && !l.development {
			l.Addf(text.Line, "%s: http is only for development; use https, or set --dev", key)
		}
		return text.Value
	}
	o := &OAuth{
		Issuer:                endpoint("issuer", k.Issuer),
		AuthorizationEndpoint: endpoint("authorization_endpoint", k.AuthorizationEndpoint),
		TokenEndpoint:         endpoint("token_endpoint", k.TokenEndpoint),
		RevocationEndpoint:    endpoint("revocation_endpoint", k.RevocationEndpoint),
		ClientID:              k.ClientID.Value,
		ClientSecret:          l.secret("client_secret", k.ClientSecret),
	}
	switch authorize, token := k.AuthorizationEndpoint.Given(), k.TokenEndpoint.Given(); {
	case k.Issuer.Given() && (authorize || token || k.RevocationEndpoint.Given()):
		l.Addf(keys.Line, "oauth takes an issuer or the endpoints, not both")
	case !k.Issuer.Given() && (!authorize || !token):
		l.Addf(keys.Line, "oauth needs an issuer, or an authorization_endpoint and a token_endpoint")
	}
	if o.ClientID == "" && !k.ClientID.Bad {
		l.Addf(keys.Line, "oauth needs a client_id")
	}
	for _, scope := range k.Scopes.Value {
		if scope.OK() {
			l.checkScope(scope.Line, scope.Value)
			o.Scopes = append(o.Scopes, scope.Value)
		}
	}
	return o
}
