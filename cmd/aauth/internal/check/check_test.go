package check

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/server/serve/echo"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

const (
	personPath = wellKnown + string(aauth.PersonServer)
	keysPath   = "/keys"

	goodMetadata = `{"issuer":"$ID","jwks_uri":"$ID/keys","auth_token_endpoint":"$ID/token"}`
	goodKeys     = `{"keys":[{$KEY,"alg":"Ed25519","kid":"a"}]}`
)

// A site is a Person Server of another make, which is sound unless a field says otherwise.
type site struct {
	metadata, keys string
	keysHeader     http.Header
	echoes         bool
	// first sees each request, and returns true if it answered.
	first func(w http.ResponseWriter, r *http.Request) bool
	// ahead is added to the clock of the machine that checks.
	ahead time.Duration
}

func newKeyMembers(t *testing.T) string {
	key, err := aauth.PublicKeyOf(aauth.GenerateKey())
	if err != nil {
		t.Fatal(err)
	}
	return `"kty":"OKP","crv":"Ed25519","x":"` + key.JWK(aauth.Draft11).X + `"`
}

func (s site) check(t *testing.T) *Report {
	key, other := newKeyMembers(t), newKeyMembers(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet {
			t.Errorf("the check sent a %s", r.Method)
		}
		fill := strings.NewReplacer("$ID", "http://"+r.Host, "$HOST", r.Host, "$KEY", key, "$OTHER", other)
		w.Header().Set("Content-Type", "application/json")
		if s.first != nil && s.first(w, r) {
			return
		}
		switch at := r.URL.EscapedPath(); {
		case at == personPath:
			fmt.Fprint(w, fill.Replace(cmp.Or(s.metadata, goodMetadata)))
		case at == keysPath:
			for name, values := range s.keysHeader {
				w.Header()[name] = values
			}
			fmt.Fprint(w, fill.Replace(cmp.Or(s.keys, goodKeys)))
		case s.echoes && strings.HasPrefix(at, echo.Prefix):
			if err := echo.Serve(w, r); err != nil {
				t.Error(err)
			}
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()
	return run(t, server.URL+"/any/path", s.ahead)
}

func development(aauth.ServerID) (*discovery.Client, error) {
	return discovery.New(discovery.Config{Development: true, Proxy: &discovery.Proxy{}})
}

func run(t *testing.T, address string, ahead time.Duration) *Report {
	report, err := Run(t.Context(), address, Config{Client: development, Now: func() time.Time { return time.Now().Add(ahead) }})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func want(t *testing.T, r *Report, status Status, topic, text string) {
	t.Helper()
	if !slices.ContainsFunc(r.Findings, func(f Finding) bool {
		return f.Status == status && f.Check == topic && strings.Contains(f.Message, text)
	}) {
		t.Errorf("no %s on %s that says %q in:\n%s", status, topic, text, r)
	}
	if (r.Faults > 0) != (status == Fault) {
		t.Errorf("%d faults beside a finding of %s:\n%s", r.Faults, status, r)
	}
	for _, f := range r.Findings {
		if (f.Fix != "") != (f.Status == Fault || f.Status == Warning) {
			t.Errorf("a fix belongs with each fault and warning, and nowhere else: %+v", f)
		}
	}
	for _, topic := range everyReport {
		if !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Check == topic }) {
			t.Errorf("nothing is said of %s in:\n%s", topic, r)
		}
	}
}

type hook = func(http.ResponseWriter, *http.Request) bool

// answer has requests whose path holds part get a status and a body.
func answer(part string, status int, body string) hook {
	return func(w http.ResponseWriter, r *http.Request) bool {
		if !strings.Contains(r.URL.EscapedPath(), part) {
			return false
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
		return true
	}
}

// edit changes each request or its response's headers, as a proxy might.
func edit(change func(http.Header, *http.Request)) hook {
	return func(w http.ResponseWriter, r *http.Request) bool { change(w.Header(), r); return false }
}

func redirect(from, to string) hook {
	return func(w http.ResponseWriter, r *http.Request) bool {
		if r.URL.RequestURI() == from {
			http.Redirect(w, r, to, http.StatusFound)
		}
		return r.URL.RequestURI() == from
	}
}

func limitHeaders(size, status int) hook {
	return func(w http.ResponseWriter, r *http.Request) bool {
		over := len(r.Header.Get(echo.Padding))+len(r.Header.Get(echo.MorePadding)) > size
		if over {
			w.WriteHeader(status)
		}
		return over
	}
}

func metadataWith(old, with string) site {
	return site{metadata: strings.Replace(goodMetadata, old, with, 1)}
}

func keys(list string) site { return site{keys: `{"keys":[` + list + `]}`} }

func TestFindings(t *testing.T) {
	const good = `{$KEY,"kid":"a"}`
	for name, c := range map[string]struct {
		site        site
		status      Status
		topic, text string
	}{
		"draft 11":          {site{}, OK, topicJWKS, "draft 11 only"},
		"draft 01":          {site{metadata: strings.Replace(goodMetadata, "auth_token", "token", 1), keys: `{"keys":[` + good + `]}`}, OK, topicJWKS, "draft 01 only"},
		"no TLS":            {site{}, Warning, topicTLS, "development"},
		"nothing published": {site{first: answer("/", 404, "")}, Fault, topicMetadata, "no AAuth metadata"},
		"a sign-in":         {site{first: answer("/", 401, "")}, Fault, topicMetadata, "401"},
		"a page":            {site{first: answer("/", 200, `<p>"issuer"`)}, Fault, topicMetadata, "not a JSON object"},
		"a guarded rest":    {site{first: answer("aauth-agent", 401, "")}, NotChecked, topicMetadata, "aauth-agent.json got 401"},
		"a catch-all":       {site{first: answer("aauth-agent", 200, "{}")}, NotChecked, topicMetadata, "aauth-agent.json got 200"},
		"cut JSON":          {metadataWith("}", ""), Fault, topicMetadata, "not a JSON object"},
		"a wrong type":      {metadataWith("{", `{"name":1,`), Fault, topicMetadata, `"name" of the wrong type`},
		"too large":         {metadataWith("}", "}"+strings.Repeat(" ", 64<<10)), Fault, topicMetadata, "over 64 KiB"},
		"a NUL":             {metadataWith("{", `{"name":"\u0000",`), Fault, topicMetadata, "verifiers refuse"},
		"plain text":        {site{first: edit(func(h http.Header, _ *http.Request) { h.Set("Content-Type", "text/plain") })}, Warning, topicMetadata, "text/plain"},
		"no endpoint":       {metadataWith("auth_token", "other"), Fault, topicMetadata, "no token endpoint"},
		"a query":           {metadataWith("/token", "/token?a"), Fault, topicMetadata, "the auth_token_endpoint"},
		"no jwks_uri":       {metadataWith("jwks_uri", "other"), Fault, topicMetadata, "no jwks_uri"},
		"relative jwks_uri": {metadataWith("$ID/keys", "/keys"), Fault, topicMetadata, "not on the issuer's origin"},
		"no issuer":         {metadataWith("issuer", "other"), Fault, topicIssuer, "no issuer"},
		"a final slash":     {metadataWith("$ID", "$ID/"), Fault, topicIssuer, "trailing slash"},
		"capitals":          {metadataWith("$ID", "HTTP://$HOST"), Fault, topicIssuer, "lower case"},
		"another scheme":    {metadataWith("$ID", "https://$HOST"), Fault, topicIssuer, "scheme or the port"},
		"another name":      {metadataWith("$ID", "https://ps.example"), Fault, topicIssuer, "another server"},
		"a near redirect":   {site{first: redirect(personPath, personPath+"?a")}, Warning, topicRedirects, "not every verifier"},
		"a redirect loop":   {site{first: redirect(keysPath, keysPath)}, Fault, topicRedirects, "only 3 redirects"},

		"no JWKS":        {site{first: answer(keysPath, 404, "")}, Fault, topicJWKS, "404"},
		"no keys":        {keys(""), Fault, topicJWKS, "no usable key"},
		"a private key":  {keys(`{$KEY,"kid":"a","d":"s3cret"}`), Fault, topicJWKS, `private member "d"`},
		"a shared key":   {keys(good + `,{"kty":"oct","k":"s3cret"}`), Fault, topicJWKS, `private member "k"`},
		"RSA too":        {keys(good + `,{"kty":"RSA","kid":"b"},7`), Warning, topicJWKS, `key 2 (kid "b") cannot be used`},
		"no kid":         {keys(good + `,{$OTHER}`), Warning, topicJWKS, "has no kid"},
		"one kid twice":  {keys(good + `,{$OTHER,"kid":"a"}`), Fault, topicJWKS, "kid of another key"},
		"too many keys":  {keys(strings.Repeat(good+",", 100) + good), Fault, topicJWKS, "101 keys"},
		"a long max-age": {site{keysHeader: http.Header{"Cache-Control": {"max-age=60, s-maxage=604800"}}}, Warning, topicJWKS, "168 hours"},
		"a far Expires":  {site{keysHeader: http.Header{"Expires": {"Fri, 31 Dec 2100 23:55:55 GMT"}}}, Warning, topicJWKS, "may be cached"},
		"an old copy":    {site{keysHeader: http.Header{"Age": {"3600"}}}, Warning, topicJWKS, "60 minutes old"},

		"a slow Date":    {site{ahead: time.Hour}, Fault, topicClock, "behind"},
		"a fast service": {site{ahead: -time.Hour, echoes: true, first: edit(func(h http.Header, _ *http.Request) { h["Date"] = nil })}, Fault, topicClock, "ahead of"},
		"no Date":        {site{first: edit(func(h http.Header, _ *http.Request) { h["Date"] = nil })}, NotChecked, topicClock, "no Date"},
		"a cached Date":  {site{ahead: time.Hour, first: edit(func(h http.Header, _ *http.Request) { h.Set("Age", "9") })}, NotChecked, topicClock, "cache"},

		"exact paths":       {site{}, OK, topicPaths, "nothing turns"},
		"a router decodes":  {site{first: edit(func(_ http.Header, r *http.Request) { r.URL.RawPath = "" })}, Warning, topicPaths, "%2F is taken"},
		"a router cleans":   {site{first: edit(func(_ http.Header, r *http.Request) { r.URL.Path = path.Clean(r.URL.Path) })}, NotChecked, topicPaths, "tidied"},
		"a failing probe":   {site{first: answer("%2F", 500, "")}, NotChecked, topicPaths, "every probe"},
		"echoed paths":      {site{echoes: true}, OK, topicPaths, "as they were sent"},
		"a dropped query":   {site{echoes: true, first: edit(func(_ http.Header, r *http.Request) { r.URL.RawQuery = "" })}, Fault, topicPaths, "a proxy changes the query,"},
		"a refused path":    {site{echoes: true, first: answer("%2F", 400, "")}, Warning, topicPaths, "/a%2Fb got 400"},
		"a rate on paths":   {site{echoes: true, first: answer("%2F", 429, "")}, NotChecked, topicPaths, "429"},
		"no echo":           {site{}, NotChecked, topicResponseHeaders, "cannot be asked"},
		"a limit of 8 KiB":  {site{first: limitHeaders(8<<10, 431)}, Fault, topicRequestHeaders, "7 KiB pass, but 15 KiB of headers got 431"},
		"a limit of 24 KiB": {site{first: limitHeaders(24<<10, 431)}, Warning, topicRequestHeaders, "30 KiB"},
		"a rate on headers": {site{first: limitHeaders(8<<10, 429)}, NotChecked, topicRequestHeaders, "429"},
		"a silent cut": {site{echoes: true, first: edit(func(_ http.Header, r *http.Request) {
			value := r.Header.Get(echo.Padding)
			r.Header.Set(echo.Padding, value[:min(len(value), 8<<10)])
		})}, Fault, topicRequestHeaders, "15 KiB of headers were cut"},
	} {
		t.Run(name, func(t *testing.T) {
			report := c.site.check(t)
			want(t, report, c.status, c.topic, c.text)
			if strings.Contains(report.String(), "s3cret") {
				t.Errorf("a private key was printed:\n%s", report)
			}
		})
	}
}

func TestClockAllowsForTheRoundTrip(t *testing.T) {
	sent := time.Now()
	for _, c := range []struct {
		server, took time.Duration
		want         Status
	}{
		{0, time.Second, OK}, {4 * time.Second, time.Second, Warning}, {-3 * time.Second, 0, Warning},
		{7 * time.Second, time.Second, Fault}, {7 * time.Second, 8 * time.Second, NotChecked},
	} {
		checker := checker{Report: &Report{}}
		checker.checkClock(reply{sent: sent, received: sent.Add(c.took), echo: &echo.Answer{Time: sent.Add(c.server)}})
		if got := checker.Findings[0]; got.Status != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestRedirectToAnotherOriginIsNotFollowed(t *testing.T) {
	var visits atomic.Int32
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { visits.Add(1) }))
	defer other.Close()
	want(t, site{first: redirect(personPath, other.URL)}.check(t), Fault, topicRedirects, other.URL)
	if visits.Load() != 0 {
		t.Error("the redirect was followed")
	}
}

func TestAddressesThatNameNoServer(t *testing.T) {
	for address, text := range map[string]string{
		"http://ps.example": "use https", "ps.example:8443": "remove the port", "": "give a host", "https://me:s3cret@%": "not a URL",
	} {
		report, err := Run(t.Context(), address, Config{Client: func(aauth.ServerID) (*discovery.Client, error) {
			return nil, errors.New("nothing should be sent")
		}})
		if err != nil {
			t.Fatal(err)
		}
		want(t, report, Fault, topicIssuer, text)
	}
}

func TestNoConnection(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer server.Close()
	want(t, run(t, server.URL, 0), Fault, topicConnection, "EOF")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if report, err := Run(ctx, server.URL, Config{Client: development}); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted check gave %v, %v", report, err)
	}
}

func TestAServersTextStaysOnItsLine(t *testing.T) {
	var r Report
	r.fault(topicTLS, "Mend it.", "%s", "a\x1b[2J\u202e\r\nok\u2028 tls"+strings.Repeat("x", 5000))
	data, err := json.Marshal(r)
	if text := r.String(); err != nil || strings.Count(text, "\n") != 2 || len(text) > 1000 || strings.ContainsAny(text+string(data), "\x1b\r\u202e\u2028") {
		t.Errorf("got %q, %v", text, err)
	}
}
