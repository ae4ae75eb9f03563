package revocation_test

import (
	"context"
	"io"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

// listen gives the World's AS a revocation endpoint for Person Servers.
func listen(w *World, drafts aauth.Drafts, recipient revocation.Recipient) {
	handler := &revocation.Handler{
		Verifier: &httpsig.Verifier{Origin: w.AS.Issuer, Tokens: w.Verifier(token.Config{Drafts: drafts})}, Recipient: recipient,
		Accept: func(_ context.Context, party aauth.Party, _ aauth.ServerID) (bool, error) {
			return party == aauth.PersonServer, nil
		},
	}
	w.AS.Metadata.RevocationEndpoint = w.AS.Issuer.URL(revocation.Path)
	w.AS.Mux.Handle(revocation.Path, handler)
	w.AS.Mux.Handle(revocation.Path+"/", handler)
}

func client(w *World, from *Party) *revocation.Client {
	return &revocation.Client{Issuer: from.Issuer, As: from.As, Keys: from.Keys, Discovery: w.Discovery, Now: w.Now}
}

func revoke(t *testing.T, w *World, from *Party) revocation.Result {
	return client(w, from).Revoke(t.Context(), w.AS.Issuer, aauth.AccessServer, token.Ref{Issuer: w.AP.Issuer, ID: "j", Expires: w.Now().Add(time.Hour)})
}

func TestRevocationIsFiledUnderItsSigner(t *testing.T) {
	for _, d := range Drafts {
		w := New(t)
		store := &token.MemoryRevocations{Now: w.Now}
		listen(w, aauth.Drafts{d}, revocation.Record(store))
		if got := revoke(t, w, w.PS); got.Failure != "" || got.Pending != nil {
			t.Fatalf("draft %v: %+v", d, got)
		}
		if !Must(store.Revoked(t.Context(), w.PS.Issuer, "j")) || Must(store.Revoked(t.Context(), w.AP.Issuer, "j")) {
			t.Error("it is not in the signer's namespace alone")
		}
		if got := revoke(t, w, w.AP); got.Failure != revocation.Unsupported || w.AP.Fetches.Load() != 0 {
			t.Errorf("a caller that is not accepted got %+v, after %d fetches", got, w.AP.Fetches.Load())
		}
	}
}

func TestRequestRefusals(t *testing.T) {
	w := New(t)
	listen(w, nil, revocation.Record(&token.MemoryRevocations{Now: w.Now}))
	post := func(s httpsig.Signer, body string) error {
		r := Must(http.NewRequest(http.MethodPost, w.AS.Metadata.RevocationEndpoint, strings.NewReader(body)))
		r.Header.Set("Content-Type", "application/json")
		WantCode(t, s.Sign(r), "")
		resp := Must(http.DefaultClient.Do(r))
		defer resp.Body.Close()
		if resp.StatusCode == http.StatusOK {
			return nil
		}
		return aauth.ReadError(resp)
	}
	for _, body := range []string{`{`, `{"exp":1}`, `{"jti":"j"}`, `{"jti":"a\n","exp":1}`, `{"jti":"j","exp":"1"}`, `{"jti":"j","exp":-1}`, `{"jti":"j","exp":9999999999}`} {
		WantCode(t, post(w.PS.Signer(t, aauth.Draft11), body), aauth.ErrInvalidRequest)
	}
	WantCode(t, post(w.PS.Signer(t, aauth.Draft01), `{"jti":"j"}`), "")
	agent := w.Agent(aauth.Draft11)
	WantCode(t, post(agent.Signer(agent.Token.Raw), `{"jti":"j","exp":1}`), aauth.ErrUnsupportedScheme)
}

// slowCascade finishes on the first poll by the server that started it.
type slowCascade struct {
	caller aauth.ServerID
	report []revocation.Outcome
}

func (c *slowCascade) Revoke(_ context.Context, rev revocation.Revocation, _ time.Duration) (revocation.Progress, error) {
	c.caller = rev.Token.Issuer
	return revocation.Progress{PendingID: "p"}, nil
}

func (c *slowCascade) Await(_ context.Context, caller aauth.ServerID, id string, _ time.Duration) (revocation.Progress, error) {
	if caller != c.caller || id != "p" {
		return revocation.Progress{}, aauth.ErrNotFound
	}
	return revocation.Progress{Downstream: c.report}, nil
}

func TestDeferredCompletionAndReport(t *testing.T) {
	w := New(t)
	cascade := &slowCascade{report: []revocation.Outcome{{Recipient: w.Resource.Issuer, Failure: revocation.Unavailable}}}
	listen(w, nil, cascade)
	pending := revoke(t, w, w.PS).Pending
	WantCode(t, client(w, w.Party(aauth.PersonServer)).Poll(t.Context(), pending.Location).Cause, aauth.ErrNotFound)
	if got := client(w, w.PS).Poll(t.Context(), pending.Location); got.Failure != "" || !reflect.DeepEqual(got.Downstream, cascade.report) {
		t.Errorf("got %+v", got)
	}
}

func TestRecipientsThatFail(t *testing.T) {
	if w := New(t); revoke(t, w, w.PS).Failure != revocation.Unsupported {
		t.Error("a server without an endpoint is not reported as unsupported")
	}
	for name, handler := range map[string]http.HandlerFunc{
		"500":     func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) },
		"rubbish": func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<html>") },
		"202 elsewhere": func(w http.ResponseWriter, _ *http.Request) {
			aauth.Deferred{Location: "https://other.example/p"}.Write(w)
		},
	} {
		w := New(t)
		w.AS.Metadata.RevocationEndpoint = w.AS.Issuer.URL("/revoke")
		w.AS.Mux.Handle("/revoke", handler)
		if got := revoke(t, w, w.PS); got.Failure != revocation.Unavailable || got.Pending != nil {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
