package main

import (
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/services/personserver/internal/export"
)

// leftOut says why a table is not in the file that a person downloads.
var leftOut = map[string]string{
	"database_owner":       "the server's own",
	"audit_retention":      "the server's own",
	"audit_passes":         "the server's own",
	"secret_values":        "the server's own",
	"signing_keys":         "the server's own",
	"rate_limits":          "counters that last for minutes",
	"seen_signatures":      "hashes that keep a signature from being used twice",
	"revocations":          "the ids of revoked tokens; the person's are marked in tokens_issued",
	"revocation_polls":     "other servers' pending URLs",
	"agent_tokens":         "the ids of a provider's tokens, which belong to no person",
	"spent_codes":          "interaction codes",
	"presence":             "a timer of seconds while the dashboard is open",
	"passkey_challenges":   "secrets that last for minutes",
	"notices":              "a queue that repeats the requests",
	"notification_budgets": "counters of a rate limit",
}

func TestEveryTableIsExportedOrLeftOutForAReason(t *testing.T) {
	rows, _ := pgtest.Pool(t, program.Migrations...).Query(t.Context(), `
		SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema() AND tablename !~ '^(schema_version|river)_'`)
	tables, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		t.Fatal(err)
	}
	exported := export.Tables()
	for _, table := range tables {
		if slices.Contains(exported, table) == (leftOut[table] != "") {
			t.Errorf("the table %s must be either in internal/export/sections.go or in leftOut", table)
		}
	}
	for table := range leftOut {
		if !slices.Contains(tables, table) {
			t.Errorf("there is no table %s to leave out", table)
		}
	}
}
