package federation_test

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

// These tests are of Access Servers that misbehave. Package access tests the
// client against one that does not.

func setUp(t *testing.T, d aauth.Draft) (*World, *Agent, *federation.Client, *federation.State) {
	w := New(t)
	w.AS.Metadata.AuthTokenEndpoint = w.AS.Issuer.URL("/token")
	client := &federation.Client{Issuer: w.PS.Issuer, Keys: w.PS.Keys, Tokens: w.Verifier(token.Config{Self: w.PS.Issuer, Keys: w.PS.Keys})}
	a := w.Agent(d)
	req := a.Request(w.AS, "read")
	req.AgentToken = ""
	return w, a, client, &federation.State{Exchange: Must(client.Tokens.AuthTokenRequest(t.Context(), a.Token, req)), Subject: Subject}
}

func respond(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func deliver(raw string) http.HandlerFunc { return respond(200, `{"auth_token":"`+raw+`"}`) }

func TestBadAnswers(t *testing.T) {
	for _, d := range Drafts {
		w, a, client, s := setUp(t, d)
		answers := make(chan http.HandlerFunc, 1)
		w.AS.Mux.HandleFunc("/token", func(w http.ResponseWriter, r *http.Request) { (<-answers)(w, r) })
		good := a.Auth(w.AS, "read").Raw
		for _, c := range []struct {
			name      string
			answer    http.HandlerFunc
			code      aauth.Code
			temporary bool
		}{
			{"a good token", deliver(good), "", false},
			{"a refusal", respond(403, `{"error":"denied"}`), aauth.ErrDenied, false},
			{"busy", respond(503, `{"error":"temporarily_unavailable"}`), aauth.ErrUnavailable, true},
			{"a proxy's error", respond(502, `<html>`), aauth.ErrASUnreachable, true},
			{"a lost connection", func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, aauth.ErrASUnreachable, true},
			{"our signature refused", respond(401, `{"error":"invalid_signature"}`), aauth.ErrASUnreachable, false},
			{"a redirect", respond(307, ``, "Location", "/elsewhere"), aauth.ErrASUnreachable, false},
			{"not JSON", respond(200, `{`), aauth.ErrASUnreachable, false},
			{"too large", respond(200, strings.Repeat(" ", aauth.MaxMessageSize+1)), aauth.ErrASUnreachable, false},
			{"a wider scope", deliver(a.Auth(w.AS, "read", "admin").Raw), aauth.ErrASUnreachable, false},
			{"another agent's token", deliver(w.Agent(d).Auth(w.AS, "read").Raw), aauth.ErrASUnreachable, false},
			{"another issuer's token", deliver(a.Auth(w.Party(aauth.AccessServer), "read").Raw), aauth.ErrASUnreachable, false},
			{"another person's token", deliver(Resign(w.AS.Key, good, Set("sub", `"other"`))), aauth.ErrASUnreachable, false},
			{"another resource's token", deliver(Resign(w.AS.Key, good, Set("aud", `"https://other.example"`))), aauth.ErrASUnreachable, false},
			{"no pending URL", respond(202, `{"status":"pending"}`), aauth.ErrASUnreachable, false},
			{"a pending URL elsewhere", respond(202, `{"status":"pending"}`, "Location", w.AP.Issuer.URL("/p")), aauth.ErrASUnreachable, false},
			{"a requirement that is the resource's", respond(202, `{"status":"pending"}`, "Location", "/p", "AAuth-Requirement", "requirement=agent-token"), aauth.ErrASUnreachable, false},
			{"a page over plain HTTP", respond(202, `{"status":"pending"}`, "Location", "/p",
				"AAuth-Requirement", `requirement=interaction;url="http://as.example/i";code="A"`), aauth.ErrASUnreachable, false},
		} {
			t.Run(d.String()+" "+c.name, func(t *testing.T) {
				answers <- c.answer
				_, err := client.Start(t.Context(), s)
				if WantCode(t, err, c.code); federation.Temporary(err) != c.temporary {
					t.Errorf("%v: temporary is %v", err, !c.temporary)
				}
			})
		}
	}
}

// A Person Server that knows nothing of R3 must not pass on a call for approval.
func TestDocumentMustHaveBeenRead(t *testing.T) {
	w, _, client, s := setUp(t, aauth.Draft11)
	w.AS.Mux.HandleFunc("/", func(http.ResponseWriter, *http.Request) { t.Error("the Access Server was called") })
	s.Exchange.Resource.Document = aauth.DocumentRef{URI: w.Resource.Issuer.URL("/r3/1"), S256: aauth.S256(nil)}
	for _, s.Document = range []*r3.Document{nil, {Ref: aauth.DocumentRef{URI: s.Exchange.Resource.Document.URI, S256: aauth.S256([]byte("other"))}}} {
		_, err := client.Start(t.Context(), s)
		WantCode(t, err, aauth.ErrInvalidResourceToken)
		_, err = client.Update(t.Context(), s, s.Exchange, "")
		WantCode(t, err, aauth.ErrInvalidResourceToken)
	}
}

func TestSilentServerTimesOut(t *testing.T) {
	w, _, client, s := setUp(t, aauth.Draft11)
	w.AS.Mux.HandleFunc("/token", func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	client.Timeout = 50 * time.Millisecond
	_, err := client.Start(t.Context(), s)
	WantCode(t, err, aauth.ErrASUnreachable)
}

func TestResumesFromStoredState(t *testing.T) {
	for _, d := range Drafts {
		w, a, client, s := setUp(t, d)
		w.AS.Mux.Handle("POST /token", respond(202, `{"status":"pending"}`, "Location", "/p"))
		w.AS.Mux.Handle("GET /p", deliver(a.Auth(w.AS, "read").Raw))
		Must(client.Start(t.Context(), s))

		var stored federation.State
		WantCode(t, json.Unmarshal(Must(json.Marshal(s)), &stored), "")
		if auth := Must(client.Federate(t.Context(), &stored, federation.Callbacks{})); auth.Scopes.String() != "read" {
			t.Errorf("got %+v", auth)
		}
	}
}

func TestClaimsPushNamesThePersonOnlyInDraft01(t *testing.T) {
	for d, want := range map[aauth.Draft]string{aauth.Draft01: Subject, aauth.Draft11: ""} {
		w, a, client, s := setUp(t, d)
		w.AS.Mux.HandleFunc("POST /p", func(rw http.ResponseWriter, r *http.Request) {
			if got := Must(aauth.ReadRequest[aauth.Claims](r)).String("sub"); got != want {
				t.Errorf("draft %v pushed the sub %q, want %q", d, got, want)
			}
			deliver(a.Auth(w.AS, "read").Raw)(rw, r)
		})
		s.Location = w.AS.Issuer.URL("/p")
		Must(client.PushClaims(t.Context(), s, aauth.Claims{"sub": []byte(`"other"`)}))
	}
}
