package signin

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"aauth.example/stack/internal/server/oidclogin"
	"aauth.example/stack/internal/test/pgtest"
)

func TestEndedSessionCannotBeWrittenBack(t *testing.T) {
	s, expiry := store{pgtest.Pool(t, MigrationSets...)}, time.Now().Add(time.Hour)
	if err := errors.Join(s.Commit("a", []byte("1"), expiry), s.Delete("a"), s.Commit("a", []byte("2"), expiry)); err != nil {
		t.Fatal(err)
	}
	if data, found, err := s.Find("a"); found || err != nil {
		t.Errorf("found %q (%v)", data, err)
	}
}

func TestUnverifiedEmailIsDropped(t *testing.T) {
	for verified, want := range map[string]string{"true": "a@example.com", "null": "a@example.com", "false": "", `"false"`: ""} {
		claims := oidclogin.Claims{"email": json.RawMessage(`"a@example.com"`), "email_verified": json.RawMessage(verified)}
		s := &Service{cfg: Config{OIDC: OIDCFlags{EmailClaim: "email"}}}
		if got, err := s.identity(t.Context(), oidclogin.Result{Claims: claims}); err != nil || got.Email != want {
			t.Errorf("email_verified %s: got %q (%v), want %q", verified, got.Email, err, want)
		}
	}
}
