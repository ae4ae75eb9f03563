package serve

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func TestVersionNeedsNoOtherSetting(t *testing.T) {
	t.Setenv("AAUTH_HELLO_MISSPELT", "1")
	if out, err := command(t, &statefulConfig{}, "--version"); out != "hello devel\n" || err != nil {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestVersionIsNoSetting(t *testing.T) {
	t.Setenv("AAUTH_HELLO_VERSION", "true")
	_, err := command(t, &plainConfig{}, "--config", file(t, "version: true\n"))
	wantAll(t, fmt.Sprint(err), "AAUTH_HELLO_VERSION: there is no such setting", ":1: ")
}

func TestGaugesSayOnlyWhatIsKnown(t *testing.T) {
	database, url := pgtest.Private(t)
	metrics := &server{address: loopback.FreeAddress()}
	s := start(t, &statefulConfig{routes: func(svc *Service) http.Handler {
		if _, err := svc.Outbox(t.Context(), aauth.PersonServer); err != nil {
			t.Error(err)
		}
		return http.NotFoundHandler()
	}}, "--database-url", url, "--secret", goodSecret, "--metrics-listen", metrics.address, "--key-rotation=2h", "--database-timeout=1h")
	first, _, _ := strings.Cut(s.log.String(), "\n")
	wantAll(t, first, `"msg":"starting"`, `"version":"devel"`)
	scrape := func() string { _, text := metrics.get("/metrics"); return text }
	wantAll(t, scrape(), `program="hello",version="devel"} 1`, "\naauth_db_up 1\n", "\naauth_signing_key_rotation_seconds 7200\n",
		"\naauth_signing_key_age_seconds ", "\naauth_revocation_backlog 0\n", "\naauth_revocation_backlog_age_seconds 0\n")

	tx, err := pgtest.Connect(t, url).Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	pgtest.Exec(t, tx, `LOCK revocation_deliveries`)
	blocked := scrape()
	if err := tx.Rollback(t.Context()); err != nil {
		t.Fatal(err)
	}
	wantAll(t, blocked, "\naauth_db_up 1\n")
	wantNone(t, blocked, "aauth_revocation_backlog")

	database.Crash()
	away := scrape()
	wantAll(t, away, "\naauth_db_up 0\n", "\naauth_signing_key_age_seconds ", "\naauth_build_info{")
	wantNone(t, away, "aauth_revocation_backlog")
}
