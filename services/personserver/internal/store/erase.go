package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/erasure"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
)

// Conditions on the person in $1.
const (
	isTheirs        = `person = $1::text::uuid`
	underTheirAgent = `binding IN (SELECT id FROM bindings WHERE ` + isTheirs + `)`
)

// Concerns makes the change conditional on the person, if there is one, not having
// been erased. A change that depends on a binding needs no such check. Call it first.
func (c *Change) Concerns(person string) {
	if person != "" {
		c.batch.Queue(`SELECT require(EXISTS (SELECT FROM accounts WHERE id = $1 FOR KEY SHARE), 'conflict')`, person)
	}
}

// CountUncancelled returns how many of a person's requests [Store.TakeUncancelled]
// has yet to return.
func (s Store) CountUncancelled(ctx context.Context, person string) (n int, err error) {
	err = s.db.QueryRow(ctx, `SELECT count(*) FROM requests WHERE at_access_server AND person = $1`, person).Scan(&n)
	return n, translate(err)
}

// ResourcesOf returns the resources that may have been given a person's identifier.
func (s Store) ResourcesOf(ctx context.Context, person string) ([]aauth.ServerID, error) {
	rows, _ := s.db.Query(ctx, `SELECT resource FROM (
			SELECT resource FROM audit_records WHERE person = $1 AND person <> ''
			UNION SELECT resource FROM requests WHERE person = $1
			UNION SELECT resource FROM withdrawals WHERE `+isTheirs+`
			UNION SELECT resource FROM permits WHERE `+underTheirAgent+`
			UNION SELECT resource FROM withdrawn_grants WHERE `+underTheirAgent+`
			UNION SELECT resource FROM tokens WHERE `+underTheirAgent+`
			UNION SELECT resource FROM calls WHERE `+underTheirAgent+`
		) r WHERE resource <> '' ORDER BY 1`, person)
	return collect(rows, func(row pgx.Row) (resource aauth.ServerID, err error) {
		err = row.Scan(identifier{&resource})
		return resource, err
	})
}

// Erase deletes an account and all of its person's rows but their audit records. It
// returns their agents, without any that is now another person's. The store's
// transaction must have locked the account and revoked its tokens.
func (s Store) Erase(ctx context.Context, person string) (agents []string, err error) {
	const ownAgents = `SELECT provider, agent FROM bindings WHERE ` + isTheirs + `
		EXCEPT SELECT provider, agent FROM bindings WHERE revoked_at IS NULL AND NOT ` + isTheirs
	if agents, err = erasure.Strings(ctx, s.db, `SELECT agent FROM (`+ownAgents+`) a`, person); err != nil {
		return nil, err
	}
	bindings, err := erasure.Strings(ctx, s.db, `SELECT id FROM bindings WHERE `+isTheirs, person)
	if err != nil {
		return nil, err
	}
	if err := s.LockBindings(ctx, bindings); err != nil {
		return nil, err
	}
	var c Change
	// Spent codes and notices go with their requests, and arguments with their calls.
	c.batch.Queue(`WITH gone AS (
			DELETE FROM requests WHERE person = $1 OR `+underTheirAgent+` OR person = '' AND (provider, agent) IN (`+ownAgents+`) RETURNING id, state)
		SELECT pg_notify($2, $3 || id) FROM gone WHERE state <> 'closed'`, person, postgres.Channel, RequestKey(""))
	for _, rows := range []string{
		// An intermediary's stay, so that its provider can still revoke what it holds for others.
		`agent_tokens WHERE (provider, agent) IN (` + ownAgents + `
			EXCEPT SELECT provider, agent FROM tokens WHERE via <> '' AND NOT revoked AND NOT ` + underTheirAgent + `)`,
		`mission_log WHERE mission IN (SELECT s256 FROM missions WHERE ` + underTheirAgent + `)`,
		`missions WHERE ` + underTheirAgent,
		`calls WHERE ` + underTheirAgent,
		`tokens WHERE ` + underTheirAgent,
		`permits WHERE ` + underTheirAgent,
		`withdrawn_grants WHERE ` + underTheirAgent,
		`bindings WHERE ` + isTheirs,
		`withdrawals WHERE ` + isTheirs,
		`presence WHERE ` + isTheirs,
		`notification_budgets WHERE ` + isTheirs,
		`notification_channels WHERE ` + isTheirs,
	} {
		c.batch.Queue(`DELETE FROM `+rows, person)
	}
	erasure.QueueDocuments(&c.batch, "documents", person)
	erasure.QueueAccounts(&c.batch, person)
	c.notify(PersonKey(person))
	return agents, s.Commit(ctx, &c)
}
