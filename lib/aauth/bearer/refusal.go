package bearer

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"strings"

	"aauth.example/stack/lib/aauth"
)

// ErrInvalidToken is the code of every refusal of a token (RFC 6750, section
// 3.1). The [aauth.Error] that carries it says why.
const ErrInvalidToken aauth.Code = "invalid_token"

const (
	errInsufficientScope aauth.Code = "insufficient_scope"
	errInvalidAPIKey     aauth.Code = "invalid_api_key"
)

var errNoToken = aauth.ErrAuthorizationRequired.Withf("send an access token, as Authorization: Bearer TOKEN")

func invalid(why error) error {
	return &aauth.Error{Code: ErrInvalidToken, Status: http.StatusUnauthorized, Detail: why.Error()}
}

// refuse answers r with err. Only log sees the cause.
func refuse(w http.ResponseWriter, r *http.Request, log *slog.Logger, err error) {
	e := aauth.AsError(err)
	if e.Status >= http.StatusInternalServerError {
		// Draft 01 writes errors as OAuth does.
		aauth.WriteError(w, r, log, aauth.Draft01, e)
		return
	}
	log.DebugContext(r.Context(), "request refused", "status", e.Status, "code", string(e.Code), "detail", e.Detail)
	writeRefusal(w, e, nil)
}

// writeRefusal follows RFC 6750, section 3. A request that had no token gets a
// challenge with no error in it.
func writeRefusal(w http.ResponseWriter, e *aauth.Error, needed aauth.Scopes) {
	challenge := plainChallenge
	if e.Code != aauth.ErrAuthorizationRequired && e.Code != errInvalidAPIKey {
		challenge += fmt.Sprintf(`, error="%s", error_description="%s"`, e.Code, quotable(e.Detail))
	}
	if len(needed) > 0 {
		challenge += fmt.Sprintf(`, scope="%s"`, quotable(needed.String()))
	}
	h := w.Header()
	h.Set("WWW-Authenticate", challenge)
	h.Set("Content-Type", "application/json")
	h.Set("Cache-Control", "no-store")
	w.WriteHeader(e.Status)
	_ = json.NewEncoder(w).Encode(struct { // fails only if the caller has gone
		Error       aauth.Code `json:"error"`
		Description string     `json:"error_description"`
	}{e.Code, e.Detail})
}

// plainChallenge has a realm because the scheme needs at least one parameter.
const plainChallenge = `Bearer realm="api"`

// quotable keeps the characters that RFC 6750, section 3 allows in a value.
func quotable(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return -1
		}
		return r
	}, s)
}
