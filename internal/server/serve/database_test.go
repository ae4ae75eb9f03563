package serve

import (
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

func TestChangedIssuerIsWarnedOf(t *testing.T) {
	url := pgtest.URL(t)
	for _, c := range []struct {
		issuer string
		warned bool
	}{{"https://first.example", false}, {"https://second.example", true}, {"https://second.example", true}, {"https://first.example", false}} {
		s := start(t, &statefulConfig{routes: noRoutes}, "--database-url="+url, "--secret="+goodSecret, "--issuer="+c.issuer)
		log := s.log.String()
		if strings.Contains(log, "ISSUER HAS CHANGED") != c.warned ||
			c.warned && !strings.Contains(log, `"recorded_issuer":"https://first.example","issuer":"https://second.example"`) {
			t.Errorf("under %s:\n%s", c.issuer, log)
		}
	}
}

func TestUnverifiedDatabaseIsWarnedOf(t *testing.T) {
	for _, dev := range []bool{false, true} {
		var log expect.Buffer
		cfg := &statefulConfig{}
		cfg.Dev, cfg.DatabaseURL, cfg.DatabaseDirectURL = dev, "postgres://u@localhost/d", "postgres://u:hunter2@db.example/d?sslmode=require"
		(&invocation{config: cfg, log: newLogger(&log, cfg.LogLevel)}).warnOfUnverifiedTLS()
		if got := log.String(); strings.Contains(got, `"setting":"--database-direct-url","host":"db.example"`) == dev ||
			strings.Contains(got, "hunter2") || strings.Contains(got, "localhost") {
			t.Errorf("development mode %v: %s", dev, got)
		}
	}
}

func TestTransactionModeIsRefusedByName(t *testing.T) {
	server, direct := pgtest.Private(t)
	args := []string{"--database-url=" + pgtest.Pooler(t, server, "transaction")(direct), "audit", "list"}
	if _, err := command(t, &statefulConfig{}, args...); err == nil ||
		!strings.Contains(err.Error(), "transaction mode") || !strings.Contains(err.Error(), "--database-direct-url") {
		t.Errorf("got %v", err)
	}
	if _, err := command(t, &statefulConfig{}, append(args, "--database-direct-url="+direct)...); err != nil {
		t.Error(err)
	}
}
