package discovery_test

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	. "aauth.example/stack/lib/aauth/internal/testparty"
)

const (
	issuer       = "https://a.example"
	goodMetadata = `{"issuer":"https://a.example","jwks_uri":"https://a.example/jwks"}`
	goodKey      = `{"kid":"k","kty":"OKP","crv":"Ed25519","alg":"Ed25519","x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}`
	goodKeys     = `{"keys":[` + goodKey + `]}`
)

// documents stands in for the network. A body that starts with https redirects.
type documents struct {
	metadata, jwks string
	status         int
}

func (d documents) RoundTrip(r *http.Request) (*http.Response, error) {
	body := map[string]string{"/.well-known/aauth-agent.json": d.metadata, "/moved": goodMetadata, "/jwks": d.jwks}[r.URL.Path]
	resp := &http.Response{StatusCode: max(d.status, http.StatusOK), Header: http.Header{}, Body: io.NopCloser(strings.NewReader(body))}
	if strings.HasPrefix(body, "https") {
		resp.StatusCode, resp.Header["Location"] = http.StatusFound, []string{body}
	}
	return resp, nil
}

func (d documents) client(cfg discovery.Config) *discovery.Client {
	cfg.WrapTransport = func(http.RoundTripper) http.RoundTripper { return d }
	return Must(discovery.New(cfg))
}

var ref = discovery.KeyRef{Issuer: issuer, Party: aauth.AgentProvider, KeyID: "k"}

var documentCases = map[string]struct {
	documents
	want aauth.Code
}{
	"good":                  {documents{goodMetadata, goodKeys, 0}, ""},
	"unusable other keys":   {documents{goodMetadata, `{"keys":[7,{"kid":"pq","kty":"AKP","alg":"ML-DSA-44"},{"kid":"k","kty":"RSA"},` + goodKey + `,{"kid":"z","x":{}}]}`, 0}, ""},
	"same-origin redirect":  {documents{issuer + "/moved", goodKeys, 0}, ""},
	"cross-origin redirect": {documents{"https://b.example/moved", goodKeys, 0}, aauth.ErrInvalidKey},
	"redirect loop":         {documents{issuer + "/.well-known/aauth-agent.json", goodKeys, 0}, aauth.ErrInvalidKey},
	"no issuer":             {documents{`{"jwks_uri":"https://a.example/jwks"}`, goodKeys, 0}, aauth.ErrIssuerMissing},
	"another issuer":        {documents{`{"issuer":"https://a.example/","jwks_uri":"https://a.example/jwks"}`, goodKeys, 0}, aauth.ErrIssuerMismatch},
	"no jwks_uri":           {documents{`{"issuer":"https://a.example"}`, goodKeys, 0}, aauth.ErrInvalidKey},
	"jwks elsewhere":        {documents{`{"issuer":"https://a.example","jwks_uri":"https://b.example/jwks"}`, goodKeys, 0}, aauth.ErrInvalidKey},
	"http endpoint":         {documents{goodMetadata[:len(goodMetadata)-1] + `,"token_endpoint":"http://a.example/t"}`, goodKeys, 0}, aauth.ErrInvalidKey},
	"endpoint with a query": {documents{goodMetadata[:len(goodMetadata)-1] + `,"mission_endpoint":"https://a.example/t?x"}`, goodKeys, 0}, aauth.ErrInvalidKey},
	"rubbish":               {documents{"<html>", goodKeys, 0}, aauth.ErrInvalidKey},
	"huge":                  {documents{goodMetadata + strings.Repeat(" ", 64<<10), goodKeys, 0}, aauth.ErrInvalidKey},
	"no keys":               {documents{goodMetadata, `{}`, 0}, aauth.ErrInvalidKey},
	"too many keys":         {documents{goodMetadata, `{"keys":[` + strings.Repeat("{},", 100) + goodKey + `]}`, 0}, aauth.ErrInvalidKey},
	"unknown kid":           {documents{goodMetadata, `{"keys":[]}`, 0}, aauth.ErrUnknownKey},
	"unsupported key":       {documents{goodMetadata, `{"keys":[{"kid":"k","kty":"RSA","alg":"PS256"}]}`, 0}, aauth.ErrUnsupportedAlgorithm},
	"not found":             {documents{goodMetadata, goodKeys, 404}, aauth.ErrInvalidKey},
	"down":                  {documents{goodMetadata, goodKeys, 502}, aauth.ErrUnavailable},
}

func TestKeyDiscovery(t *testing.T) {
	for name, c := range documentCases {
		t.Run(name, func(t *testing.T) {
			_, err := c.client(discovery.Config{}).Key(t.Context(), ref)
			WantCode(t, err, c.want)
		})
	}
	_, err := documentCases["jwks elsewhere"].client(discovery.Config{KeyHosts: []aauth.ServerID{aauth.MustServerID("https://b.example")}}).Key(t.Context(), ref)
	WantCode(t, err, "")
}

func TestSignerNamesAreCheckedBeforeAnyFetch(t *testing.T) {
	w := New(t)
	for _, ref := range []discovery.KeyRef{
		{Issuer: w.AP.Issuer.URL("/a/../b"), Party: aauth.AgentProvider},
		{Issuer: w.AP.Issuer.URL("/.well-known/x?"), Party: aauth.AgentProvider},
		{Issuer: w.AP.Issuer.URL("/"), Party: aauth.AgentProvider},
		{Issuer: w.AP.Issuer.String(), Party: "x/aauth-agent.json"},
		{Issuer: w.AP.Issuer.String(), Party: "aauth-agent.json?x"},
	} {
		_, err := w.Discovery.Key(t.Context(), ref)
		if WantCode(t, err, aauth.ErrInvalidKey); w.AP.Fetches.Load() != 0 || strings.Contains(err.Error(), "unusable") {
			t.Errorf("%+v was fetched: %v", ref, err)
		}
	}
}

func TestUnknownKidsRefetchOnceAMinute(t *testing.T) {
	w := New(t)
	current := func() error {
		_, err := w.Discovery.Key(t.Context(), w.AP.Signer(t, aauth.Draft11).Published)
		return err
	}
	WantCode(t, current(), "")
	for range 50 {
		w.AP.Rotate(aauth.GenerateKey())
		WantCode(t, current(), aauth.ErrUnknownKey)
	}
	if n := w.AP.Fetches.Load(); n != 2 {
		t.Errorf("%d fetches, want the metadata and the JWKS once each", n)
	}
	w.Advance(time.Minute)
	WantCode(t, current(), "")
}

func TestMetadataSpeaksBothDrafts(t *testing.T) {
	w := New(t)
	w.PS.Metadata = aauth.Metadata{AuthTokenEndpoint: w.PS.Issuer.URL("/token"), LogoURI: "javascript:x"}
	var published aauth.Claims
	resp := Must(http.Get(w.PS.Issuer.URL("/.well-known/aauth-person.json")))
	defer resp.Body.Close()
	if err := json.NewDecoder(resp.Body).Decode(&published); err != nil || published.String("token_endpoint") != w.PS.Metadata.AuthTokenEndpoint ||
		published.String("auth_token_endpoint") != w.PS.Metadata.AuthTokenEndpoint {
		t.Errorf("published %s, %v", published, err)
	}
	if m := Must(w.Discovery.Metadata(t.Context(), w.PS.Issuer, aauth.PersonServer)); m.LogoURI != "" {
		t.Errorf("the logo %q was kept", m.LogoURI)
	}
	old := documents{metadata: `{"issuer":"https://a.example","token_endpoint":"https://a.example/t","client_name":"A"}`}
	if m := Must(old.client(discovery.Config{}).Metadata(t.Context(), aauth.MustServerID(issuer), aauth.AgentProvider)); m.AuthTokenEndpoint != issuer+"/t" || m.Name != "A" {
		t.Errorf("read %+v", m)
	}
}

func TestAdmitCallback(t *testing.T) {
	closed := documents{metadata: `{"issuer":"https://a.example","callback_endpoint":"https://app.example/back"}`}
	open := documents{metadata: `{"issuer":"https://a.example","localhost_callback_allowed":true}`}
	for _, c := range []struct {
		documents
		callback string
		want     bool
	}{
		{closed, "https://app.example/other?state=1", true},
		{closed, "https://evil.example/", false},
		{closed, `https://app.example/\evil.example`, false},
		{closed, "http://localhost:9/", false},
		{open, "http://localhost:9/", true},
		{open, "http://127.0.0.1:9/", true},
		{open, "http://other.localhost:9/", false},
		{open, "javascript:alert(1)", false},
	} {
		if err := c.client(discovery.Config{}).AdmitCallback(t.Context(), aauth.MustServerID(issuer), c.callback); (err == nil) != c.want {
			t.Errorf("%s: %v", c.callback, err)
		}
	}
}

func FuzzDocuments(f *testing.F) {
	for _, c := range documentCases {
		f.Add(c.metadata[:min(len(c.metadata), 500)], c.jwks)
	}
	f.Fuzz(func(t *testing.T, metadata, jwks string) {
		key, err := documents{metadata, jwks, 0}.client(discovery.Config{MaxIssuers: 4}).Key(t.Context(), ref)
		if err == nil && (key.IsZero() || key.Published.KeyID != ref.KeyID) || err != nil && aauth.AsError(err).Code == aauth.ErrServerError {
			t.Errorf("got %+v, %v", key, err)
		}
	})
}
