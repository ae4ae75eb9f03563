//go:build keycloak

package keycloak_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/keycloaktest"
)

const umaGrant = "urn:ietf:params:oauth:grant-type:uma-ticket"

// A front is a reverse proxy at which a realm is published. It notes the calls
// to the token endpoint, and makes the faults that Keycloak itself will not.
type front struct {
	issuer string
	real   http.Handler

	mu     sync.Mutex
	fault  fault
	forms  []url.Values
	issued []string // access and refresh tokens
}

// A fault answers in Keycloak's place. form is that of a call to the token
// endpoint, or nil.
type fault func(w http.ResponseWriter, r *http.Request, form url.Values)

func newFront(t *testing.T, realm *keycloaktest.Realm) *front {
	t.Helper()
	target, err := url.Parse(realm.URL)
	expect.NoError(t, err)
	f := &front{}
	f.real = &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(target) }, ModifyResponse: f.noteTokens}
	server := httptest.NewServer(f)
	t.Cleanup(server.Close)
	base := strings.Replace(server.URL, "127.0.0.1", "localhost", 1)
	realm.Admin(t, "PUT", "", json.RawMessage(`{"attributes":{"frontendUrl":"`+base+`"}}`))
	f.issuer = base + "/realms/" + realm.Name
	return f
}

func isTokenCall(r *http.Request) bool { return strings.HasSuffix(r.URL.Path, "/openid-connect/token") }

// peek reads a body and leaves it to be read again.
func peek(body *io.ReadCloser) []byte {
	defer (*body).Close()
	data, _ := io.ReadAll(*body) // the next reader finds it cut short
	*body = io.NopCloser(bytes.NewReader(data))
	return data
}

func (f *front) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var form url.Values
	if isTokenCall(r) {
		form, _ = url.ParseQuery(string(peek(&r.Body)))
	}
	f.mu.Lock()
	f.forms = append(f.forms, form)
	fault := f.fault
	f.mu.Unlock()
	if fault == nil {
		f.real.ServeHTTP(w, r)
	} else {
		fault(w, r, form)
	}
}

func (f *front) noteTokens(resp *http.Response) error {
	var tokens struct {
		Access  string `json:"access_token"`
		Refresh string `json:"refresh_token"`
	}
	if isTokenCall(resp.Request) && json.Unmarshal(peek(&resp.Body), &tokens) == nil && tokens.Refresh != "" {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.issued = append(f.issued, tokens.Access, tokens.Refresh)
	}
	return nil
}

// set starts a fault, or with nil ends it.
func (f *front) set(fault fault) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.fault = fault
}

// questions returns the UMA grants made since the last call.
func (f *front) questions() (forms []url.Values) {
	f.mu.Lock()
	defer f.mu.Unlock()
	forms, f.forms = f.forms, nil
	return slices.DeleteFunc(forms, func(form url.Values) bool { return form.Get("grant_type") != umaGrant })
}

func (f *front) tokens() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.issued)
}

func down(http.ResponseWriter, *http.Request, url.Values) { panic(http.ErrAbortHandler) }

func slow(_ http.ResponseWriter, r *http.Request, _ url.Values) { <-r.Context().Done() }

// answering returns a fault that meets every UMA grant with this response.
func (f *front) answering(status int, body string) fault {
	return func(w http.ResponseWriter, r *http.Request, form url.Values) {
		if form.Get("grant_type") != umaGrant {
			f.real.ServeHTTP(w, r)
			return
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// spoilIDToken is a fault that changes the signature of ID tokens.
func (f *front) spoilIDToken(w http.ResponseWriter, r *http.Request, form url.Values) {
	if form == nil {
		f.real.ServeHTTP(w, r)
		return
	}
	genuine := httptest.NewRecorder()
	f.real.ServeHTTP(genuine, r)
	var body struct {
		IDToken string `json:"id_token"`
	}
	_ = json.Unmarshal(genuine.Body.Bytes(), &body)
	i := strings.LastIndexByte(body.IDToken, '.') + 1
	w.Header().Set("Content-Type", "application/json")
	_, _ = io.WriteString(w, strings.Replace(genuine.Body.String(), body.IDToken, body.IDToken[:i]+"AAAAAAAA"+body.IDToken[i+8:], 1))
}
