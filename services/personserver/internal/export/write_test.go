package export

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/services/personserver/internal/store"
)

// Each of two people gets rows that are marked with their username.
const rowsOfBoth = `
	INSERT INTO accounts (username, password_hash) VALUES ('mine', 'SECRET'), ('theirs', 'SECRET');
	INSERT INTO bindings (id, provider, agent, person, provider_name, platform, device) SELECT username, '', username, id, '', '', '' FROM accounts;
	INSERT INTO permits (binding, resource, via, mission, kind, target, name, resource_name)
		SELECT id, id, '', '', 'scope', '', n, '' FROM bindings, generate_series(1, 200) n;
	INSERT INTO audit_records (event, actor, person, detail)
		SELECT 'x.y', (SELECT id::text FROM accounts WHERE username = 'theirs'), id,
			jsonb_build_object('n', n::text, 'r3_s256', username, 'url', 'https://a.example/page?code=SECRET')
		FROM accounts, generate_series(1, 250) n ORDER BY n;
	INSERT INTO documents SELECT username, '{}' FROM accounts;
	INSERT INTO withdrawn_grants SELECT id, id FROM bindings;
	INSERT INTO missions (agent, provider, s256, binding, blob, capabilities) SELECT id, '', id, id, '{}', 'null' FROM bindings;
	INSERT INTO mission_log (mission, event, entry) SELECT id, 'x.y', '{"agent_text":"\u0000","detail":{"url":"https://a.example/#SECRET"}}' FROM bindings;
	INSERT INTO calls SELECT id, 1, id, 0, 'SECRET', 'issued', true, '', '', '', '', '', '', '', now() FROM bindings;
	INSERT INTO tokens (issuer, jti, issued_as, relayed, draft, binding, resource, via, mission, provider, agent, subagent, parents, expires_at)
		SELECT '', id, '', false, 11, id, '', '', '', '', '', '', '{}', now() FROM bindings;
	INSERT INTO withdrawals (id, person, event, agent, resource) SELECT username, id, '', username, '' FROM accounts;
	INSERT INTO requests (id, handle, version, state, provider, agent, binding, person, resource, resource_jti, body, created_at, expires_at)
		SELECT 'SECRET' || id, 'SECRET' || id, 1, 'asking', '', username, username, id, '', '',
			'{"id":"SECRET","handle":"SECRET","prompt":{"code":"SECRET","return":"SECRET"},"federation":{"token":"SECRET"},"outcome":{"token":{"jwt":"SECRET"}},
			"interaction":{"type":"interaction","url":"https://a.example/SECRET","code":"SECRET"}}', now(), now() FROM accounts;
	INSERT INTO signin_sessions SELECT 'SECRET' || id, 'SECRET', now(), gen_random_uuid(), id, 1, username, '', now(), now() FROM accounts;
	INSERT INTO account_links SELECT id, username::bytea, true, 'open', now() FROM accounts;
	INSERT INTO passkeys (account_id, name, credential_id, public_key, transports, backup_eligible, sign_count)
		SELECT id, username, username::bytea, 'SECRET', '{}', false, 0 FROM accounts;
	INSERT INTO passkey_requirements SELECT id, true, false FROM accounts;
	INSERT INTO notification_channels (id, person, kind, name, host, target) SELECT username, id, 'ntfy', username, '', 'SECRET' FROM accounts`

func TestTheFileHasEachOfThePersonsRowsOnce(t *testing.T) {
	ctx, pool := t.Context(), pgtest.Pool(t, slices.Concat(signin.MigrationSets, store.MigrationSets)...)
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	_, err := pool.Exec(ctx, rowsOfBoth)
	check(err)
	people, err := account.NewStore(pool).List(ctx)
	check(err)
	var out bytes.Buffer
	check(write(ctx, &out, pool, head{Profile: people[0]}))

	for _, unwanted := range []string{"SECRET", "theirs", people[1].ID} {
		for line := range strings.Lines(out.String()) {
			if strings.Contains(line, unwanted) {
				t.Errorf("the file has %s in %s", unwanted, line)
				break
			}
		}
	}
	var file map[string]json.RawMessage
	check(json.Unmarshal(out.Bytes(), &file))
	for _, s := range sections {
		var rows []json.RawMessage
		check(json.Unmarshal(file[s.name], &rows))
		distinct := map[string]bool{}
		for _, r := range rows {
			distinct[string(r)] = true
		}
		if want := max(1, map[string]int{"grants": 200, "activity": 250}[s.name]); len(rows) != want || len(distinct) != want {
			t.Errorf("%s has %d rows, %d of them distinct, want %d", s.name, len(rows), len(distinct), want)
		}
	}
}
