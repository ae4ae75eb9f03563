package aauth_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
)

func written(d aauth.Draft, err error) (resp *http.Response, log string) {
	var logged bytes.Buffer
	w := httptest.NewRecorder()
	aauth.WriteError(w, httptest.NewRequest(http.MethodGet, "/", nil), slog.New(slog.NewTextHandler(&logged, nil)), d, err)
	return w.Result(), logged.String()
}

func TestErrorForms(t *testing.T) {
	input := aauth.ErrInvalidInput.Withf("why")
	input.RequiredInput = []string{"@method", "content-digest"}
	terminated := aauth.ErrMissionTerminated.Withf("why")
	terminated.TerminationReason = "expired"
	for _, c := range []struct {
		draft               aauth.Draft
		err                 error
		status              int
		header, value, body string
	}{
		{aauth.Draft01, aauth.ErrDenied.Withf("why"), 403, "Content-Type", "application/json", `{"error":"denied","error_description":"why"}`},
		{aauth.Draft11, aauth.ErrDenied.Withf("why"), 403, "Content-Type", "application/problem+json", `{"error":"denied","detail":"why"}`},
		{aauth.Draft11, aauth.ErrDenied, 403, "Signature-Error", "", `{"error":"denied"}`},
		{aauth.Draft01, aauth.ErrUserUnreachable, 403, "", "", `{"error":"interaction_required"}`},
		{aauth.Draft11, input, 401, "Signature-Error", `error=invalid_input, required_input=("@method" "content-digest")`, ""},
		{aauth.Draft11, aauth.ErrUnsupportedAlgorithm, 401, "Accept-Signature-Alg", "Ed25519, ES256", ""},
		{aauth.Draft01, aauth.ErrUnsupportedAlgorithm, 401, "Signature-Error", `error=unsupported_algorithm, supported_algorithms=("ed25519" "ecdsa-p256-sha256")`, ""},
		{aauth.Draft01, aauth.ErrUnsupportedScheme, 401, "Signature-Error", "error=invalid_key", ""},
		{aauth.Draft11, aauth.ErrAuthorizationRequired, 401, "Signature-Error", "", ""},
		{aauth.Draft11, fmt.Errorf("wrapped: %w", aauth.ErrSlowDown), 429, "Retry-After", "2", ""},
		{aauth.Draft11, context.DeadlineExceeded, 503, "Retry-After", "2", ""},
		{aauth.Draft11, terminated, 403, "", "", `{"error":"mission_terminated","detail":"why","mission_status":"terminated","termination_reason":"expired"}`},
	} {
		resp, _ := written(c.draft, c.err)
		body := strings.TrimSpace(string(Must(io.ReadAll(resp.Body))))
		if resp.StatusCode != c.status || resp.Header.Get(c.header) != c.value || c.body != "" && body != c.body {
			t.Errorf("%v in draft %v: got %d %v %s", c.err, c.draft, resp.StatusCode, resp.Header, body)
		}
	}
}

func TestCauseGoesOnlyToTheLog(t *testing.T) {
	for _, err := range []error{errors.New("table secrets"), aauth.ErrUnavailable.Withf("later").Because(errors.New("table secrets"))} {
		resp, log := written(aauth.Draft11, err)
		if body := string(Must(io.ReadAll(resp.Body))); resp.StatusCode < 500 || strings.Contains(body, "secrets") || !strings.Contains(log, "secrets") {
			t.Errorf("got %d %s, and logged %s", resp.StatusCode, body, log)
		}
	}
}

func TestReadError(t *testing.T) {
	for _, d := range Drafts {
		sent := aauth.ErrInvalidInput.Withf("line\n\x1b[2Jbreak")
		sent.RequiredInput, sent.Requirement.Kind = []string{"@path"}, aauth.RequirePersonToken
		resp, _ := written(d, sent)
		got := aauth.ReadError(resp)
		if !errors.Is(got, aauth.ErrInvalidInput) || got.Detail != "line  [2Jbreak" || got.RequiredInput[0] != "@path" || got.Requirement != sent.Requirement {
			t.Errorf("draft %v: got %#v", d, got)
		}
		resp, _ = written(d, aauth.ErrUserUnreachable)
		WantCode(t, aauth.ReadError(resp), aauth.ErrUserUnreachable)
	}
}

func TestDeferredRoundTrip(t *testing.T) {
	asked := Must(url.Parse("https://ps.example/token"))
	for _, want := range []aauth.Deferred{
		{Interacting: true, RetryAfter: 3 * time.Second, Requirement: aauth.Requirement{
			Kind: aauth.RequireInteraction, Interaction: aauth.Interaction{URL: "https://as.example/interact", Code: `A"B`},
		}},
		{Requirement: aauth.Requirement{Kind: aauth.RequireAuthToken, ResourceToken: "a.b.c"}},
		{Requirement: aauth.Requirement{Kind: aauth.RequireClaims}, RequiredClaims: []string{"email"}},
		{Requirement: aauth.Requirement{Kind: aauth.RequireClarification}, Clarification: aauth.Clarification{Question: "Why?", Timeout: 9}},
		{Requirement: aauth.Requirement{Kind: "later-kind"}},
		{Payment: &aauth.Payment{Challenges: []string{`Payment id="1"`}, X402: "e30"}},
	} {
		w := httptest.NewRecorder()
		want.Location = "/pending/1"
		want.Write(w)
		want.Location = "https://ps.example/pending/1"
		if got, err := aauth.ReadDeferred(w.Result(), asked); err != nil || !reflect.DeepEqual(got, want) || w.Header().Get("Cache-Control") != "no-store" {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestReadDeferredRefusals(t *testing.T) {
	for _, header := range [][2]string{
		{"Location", "https://evil.example/pending/1"},
		{"Location", "//evil.example/pending/1"},
		{"Location", "http://ps.example/pending/1"},
		{"AAuth-Requirement", "((("},
		{"AAuth-Requirement", "other=1"},
		{"AAuth-Requirement", "requirement=claims"},
		{"AAuth-Requirement", "requirement=clarification"},
		{"AAuth-Requirement", `requirement=interaction; url="javascript:alert(1)"; code="A"`},
		{"AAuth-Requirement", `requirement=interaction; url="http://as.example/i"; code="A"`},
		{"AAuth-Requirement", `requirement=interaction; url="https://as.example/i?x"; code="A"`},
		{"AAuth-Requirement", `requirement=interaction; url="https://as.example/i"`},
	} {
		resp := &http.Response{StatusCode: http.StatusAccepted, Header: http.Header{}, Body: http.NoBody}
		resp.Header.Set(header[0], header[1])
		if got, err := aauth.ReadDeferred(resp, Must(url.Parse("https://ps.example/token"))); err == nil {
			t.Errorf("%s was accepted as %+v", header, got)
		}
	}
}

func TestPreferredWait(t *testing.T) {
	for header, want := range map[string]time.Duration{
		"wait=45": 45 * time.Second, `respond-async, Wait = "7"; x`: 7 * time.Second, "wait=9999": aauth.MaxWait, "wait=-1": 0, "": 0,
	} {
		if got, asked := aauth.PreferredWait(&http.Request{Header: http.Header{"Prefer": {header}}}); got != want || asked != (want > 0) {
			t.Errorf("%q: got %v, %v", header, got, asked)
		}
	}
}

func TestCapabilitiesIgnoreWhatIsUnknown(t *testing.T) {
	h := http.Header{}
	h.Set("AAuth-Capabilities", `interaction;later=1, "text", payment`)
	if got := fmt.Sprint(aauth.ParseCapabilities(h)); got != "[interaction payment]" {
		t.Errorf("got %s", got)
	}
}

func TestReadRequestRefusals(t *testing.T) {
	for _, c := range []struct {
		contentType, body string
		code              aauth.Code
		detail            string
	}{
		{"application/json; charset=utf-8", `{"scope":"a\\u0000"}`, "", ""},
		{"text/plain", `{}`, aauth.ErrInvalidRequest, "Content-Type"},
		{"application/json", `null`, aauth.ErrInvalidRequest, "object"},
		{"application/json", `{"scope":`, aauth.ErrInvalidRequest, "not valid JSON"},
		{"application/json", `{} {}`, aauth.ErrInvalidRequest, "not valid JSON"},
		{"application/json", `{"scope":1}`, aauth.ErrInvalidRequest, `"scope" has the wrong type`},
		{"application/json", `{"scope":"\u0000"}`, aauth.ErrInvalidRequest, "NUL"},
		{"application/json", "{\"scope\":\"\xff\"}", aauth.ErrInvalidRequest, "UTF-8"},
		{"application/json", `{"x":` + strings.Repeat("[", 32) + strings.Repeat("]", 32) + `}`, aauth.ErrInvalidRequest, "nested"},
		{"application/json", `{"scope":"` + strings.Repeat("a", aauth.MaxMessageSize) + `"}`, aauth.ErrTooLarge, "larger"},
	} {
		r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(c.body))
		r.Header.Set("Content-Type", c.contentType)
		_, err := aauth.ReadRequest[aauth.AuthorizationRequest](r)
		if WantCode(t, err, c.code); err != nil && !strings.Contains(err.Error(), c.detail) {
			t.Errorf("%.20q: got %v, want %q", c.body, err, c.detail)
		}
	}
}

func TestHintsRefusals(t *testing.T) {
	WantCode(t, aauth.Hints{Device: "Pixel 8 (App)", Platform: "mobile", Prompt: "login consent"}.Validate(), "")
	for _, h := range []aauth.Hints{
		{Justification: strings.Repeat("a", aauth.MaxTextLength+1)}, {LoginHint: strings.Repeat("a", 321)},
		{Device: strings.Repeat("a", 65)}, {Device: "a\nb"}, {Platform: "toaster"}, {Prompt: "always"}, {Prompt: "none login"},
	} {
		WantCode(t, h.Validate(), aauth.ErrInvalidRequest)
	}
}

func TestReplyNeedsAnActionOnlyInDraft11(t *testing.T) {
	WantCode(t, (&aauth.Reply{Answer: "because"}).Validate(aauth.Draft11), aauth.ErrInvalidRequest)
	WantCode(t, (&aauth.Reply{Action: aauth.ActionUpdatedRequest}).Validate(aauth.Draft11), aauth.ErrInvalidRequest)
	WantCode(t, (&aauth.Reply{}).Validate(aauth.Draft01), aauth.ErrInvalidRequest)
	reply := aauth.Reply{ResourceToken: "a.b.c"}
	if err := reply.Validate(aauth.Draft01); err != nil || reply.Action != aauth.ActionUpdatedRequest {
		t.Errorf("got %q, %v", reply.Action, err)
	}
}

func FuzzResponseHeaders(f *testing.F) {
	f.Add(`requirement=interaction; url="https://a.example/i"; code="A"`, `error=invalid_input, required_input=("a")`, `{"error":"denied"}`)
	f.Add(`requirement=auth-token;resource-token="a.b.c", x=(1 2)`, `error="x"`, `{"required_claims":["a"],"detail":"\u001b"}`)
	f.Add(`requirement=%"a", b=@1`, `a=:AA==:`, ``)
	f.Fuzz(func(t *testing.T, requirement, signatureError, body string) {
		response := func() *http.Response {
			return &http.Response{StatusCode: http.StatusAccepted, Body: io.NopCloser(strings.NewReader(body)), Header: http.Header{
				"Aauth-Requirement": {requirement}, "Signature-Error": {signatureError}, "Accept-Signature-Scheme": {signatureError}, "Location": {signatureError},
			}}
		}
		if e := aauth.ReadError(response()); strings.ContainsFunc(e.Error(), unicode.IsControl) {
			t.Errorf("%q would reach a terminal", e.Error())
		}
		d, err := aauth.ReadDeferred(response(), &url.URL{Scheme: "https", Host: "ps.example"})
		if err != nil || d.Requirement.Kind == "" || len(d.Requirement.Kind) > 64 {
			return
		}
		if again, err := aauth.ParseRequirement(http.Header{"Aauth-Requirement": {d.Requirement.String()}}); err != nil || again != d.Requirement {
			t.Errorf("%+v came back as %+v, %v", d.Requirement, again, err)
		}
	})
}
