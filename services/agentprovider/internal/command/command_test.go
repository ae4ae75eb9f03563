package command

import (
	"context"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/agentprovider/internal/registry"
)

var provider = aauth.MustServerID("https://provider.example")

type runner interface {
	Run(context.Context, *pgxpool.Pool, io.Writer) error
}

func run(t *testing.T, pool *pgxpool.Pool, c runner) (string, error) {
	var out strings.Builder
	err := c.Run(t.Context(), pool, &out)
	return out.String(), err
}

func enrol(t *testing.T, pool *pgxpool.Pool, secret string) (registry.Agent, error) {
	return registry.Registry{Pool: pool}.Enrol(t.Context(), provider, expect.Must(aauth.PublicKeyOf(aauth.GenerateKey())), secret, secret == "")
}

func TestTokenCommands(t *testing.T) {
	pool := pgtest.Pool(t, registry.MigrationSet)
	for _, bad := range []runner{&createToken{Lifetime: time.Hour}, &createToken{Uses: 1}, &revokeToken{ID: "unknown"}} {
		if out, err := run(t, pool, bad); err == nil || out != "" {
			t.Errorf("%+v printed %q, and its error is %v", bad, out, err)
		}
	}
	expect.Text(t, expect.Must(run(t, pool, &listTokens{})), "There are no enrolment tokens")

	secret := strings.TrimSpace(expect.Must(run(t, pool, &createToken{Uses: 2, Lifetime: time.Hour, Note: "laptops\x1b[2J"})))
	expect.Must(enrol(t, pool, secret))
	table, asJSON := expect.Must(run(t, pool, &listTokens{})), expect.Must(run(t, pool, &listTokens{JSON: true}))
	expect.Text(t, table, "1/2", "laptops")
	if strings.Contains(table+asJSON, secret) || strings.Contains(table+asJSON, "\x1b") {
		t.Errorf("the lists hold the token or a control character: %q", table+asJSON)
	}

	var listed registry.EnrolmentToken
	expect.Must(0, json.Unmarshal([]byte(asJSON), &listed))
	expect.Must(run(t, pool, &revokeToken{ID: listed.ID}))
	if _, err := enrol(t, pool, secret); err == nil {
		t.Error("a revoked token enrolled an agent")
	}
	expect.Text(t, expect.Must(run(t, pool, &listAgents{})), "active", listed.ID)
}

func TestAgentCommands(t *testing.T) {
	pool := pgtest.Pool(t, registry.MigrationSet)
	outbox := expect.Must(revoke.OpenOutbox(t.Context(), pool))
	expect.Text(t, expect.Must(run(t, pool, &listAgents{})), "No agent has enrolled")

	older, newer := expect.Must(enrol(t, pool, "")), expect.Must(enrol(t, pool, ""))
	expect.Must(0, registry.Registry{Pool: pool}.RecordAgentToken(t.Context(), newer.Local, "", &token.Agent{
		Common: token.Common{ID: "live-token", Issuer: provider, Expires: time.Now().Add(time.Hour)},
		Key:    expect.Must(newer.Key.PublicKey()), PersonServer: aauth.MustServerID("https://ps.example"),
	}, nil))
	var listed registry.Agent
	if err := json.Unmarshal([]byte(expect.Must(run(t, pool, &listAgents{Limit: 1, JSON: true}))), &listed); err != nil || listed.ID != newer.ID {
		t.Errorf("a limit of one listed %q (%v), want only the newest", listed.ID, err)
	}

	for id, parts := range map[string][]string{older.ID: {"no live token"}, newer.ID: {"https://ps.example", "live-token"}} {
		var out strings.Builder
		expect.Must(0, (&revokeAgent{Agent: expect.Must(aauth.ParseAgentID(id))}).Run(t.Context(), pool, outbox, &out))
		expect.Text(t, out.String(), append(parts, "Revoked "+id)...)
	}
	if table := expect.Must(run(t, pool, &listAgents{})); strings.Count(table, "revoked") != 2 {
		t.Errorf("want two revoked agents:\n%s", table)
	}
}
