package store

import (
	"context"
	"encoding/json"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/pending"
)

const selectRequest = `SELECT body, version, visited FROM requests WHERE `

func scanRequest(row pgx.Row) (*pending.Request, error) {
	var (
		r    pending.Request
		body []byte
	)
	if err := row.Scan(&body, &r.Version, &r.Visited); err != nil {
		return nil, translate(err)
	}
	return &r, json.Unmarshal(body, &r)
}

// RequestOf returns a request to the agent that made it, and to no other
// (draft 11, Pending URL Security).
func (s Store) RequestOf(ctx context.Context, agent *token.Agent, id string) (*pending.Request, error) {
	return scanRequest(s.db.QueryRow(ctx, selectRequest+`id = $1 AND provider = $2 AND agent = $3`, id, agent.Issuer.String(), agent.Subject.String()))
}

// RequestByCode returns the request that has or once had a code. The code is
// spent unless it is that of the request's prompt.
func (s Store) RequestByCode(ctx context.Context, code aauth.InteractionCode) (*pending.Request, error) {
	return scanRequest(s.db.QueryRow(ctx, selectRequest+`id = (SELECT id FROM requests WHERE code = $1
		UNION ALL SELECT request FROM spent_codes WHERE code = $1 LIMIT 1)`, code.String()))
}

// RequestByHandle returns one of a person's requests.
func (s Store) RequestByHandle(ctx context.Context, person, handle string) (*pending.Request, error) {
	return scanRequest(s.db.QueryRow(ctx, selectRequest+`handle = $1 AND person = $2 AND person <> ''`, handle, person))
}

// Waiting returns a person's open requests, newest first.
func (s Store) Waiting(ctx context.Context, person string, w Window) ([]*pending.Request, error) {
	rows, _ := s.db.Query(ctx, selectRequest+`person = $1 AND person <> '' AND state NOT IN ('answered', 'closed') AND expires_at > $2
		ORDER BY created_at DESC OFFSET $3 LIMIT $4`, person, time.Now(), w.Offset, w.Limit)
	return collect(rows, scanRequest)
}

// TakeUncancelled returns up to limit requests that have ended while an Access Server
// held them. Each is returned to one caller.
func (s Store) TakeUncancelled(ctx context.Context, limit int) ([]*pending.Request, error) {
	rows, _ := s.db.Query(ctx, `UPDATE requests SET at_access_server = false WHERE id IN (
			SELECT id FROM requests WHERE at_access_server AND (state = 'answered' OR expires_at <= $1) LIMIT $2 FOR UPDATE SKIP LOCKED)
		RETURNING body, version, visited`, time.Now(), limit)
	return collect(rows, scanRequest)
}

// Visit records that the person has reached the request's page.
func (s Store) Visit(ctx context.Context, r *pending.Request) error {
	var c Change
	c.batch.Queue(`UPDATE requests SET visited = $2 WHERE id = $1`, r.ID, r.Page())
	c.notify(RequestKey(r.ID))
	return s.Commit(ctx, &c)
}

// LimitPending makes the change conditional on r's agent having fewer than limit open
// requests. An intermediary has that many for each agent that calls it.
func (c *Change) LimitPending(r *pending.Request, limit int) {
	agent := r.Exchange.Agent
	c.batch.Queue(`SELECT pg_advisory_xact_lock(3, hashtext($1))`, agent.Subject.String()+" "+r.Binding)
	c.batch.Queue(`SELECT require(count(*) < $5, 'crowded') FROM requests
		WHERE agent = $1 AND binding = $2 AND provider = $3 AND state NOT IN ('answered', 'closed') AND expires_at > $4`,
		agent.Subject.String(), r.Binding, agent.Issuer.String(), time.Now(), limit)
}

// Save writes r as it now is, on condition that nothing else has since it was
// read, wakes whoever waits for it, and queues a notice if it waits for its person.
func (c *Change) Save(r *pending.Request) {
	var resourceID string
	if t := r.Exchange.Resource; t != nil {
		resourceID = t.ID
	}
	atAccessServer := r.Federation.Waiting.Location != "" && (r.Open() || r.State == pending.Answered && r.Outcome.Failure != nil)
	args := []any{r.ID, r.Version, r.Prompt.Code, string(r.State), r.Binding, r.Person, resourceID, r, r.Expires, atAccessServer, r.Open() && r.Document != nil}
	if agent := r.Exchange.Agent; r.Version == 0 {
		c.batch.Queue(`INSERT INTO requests (id, version, code, state, binding, person, resource_jti, body, expires_at, at_access_server, has_document,
				handle, provider, agent, resource, created_at)
			VALUES ($1, $2 + 1, nullif($3, ''), $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)`,
			append(args, r.Handle, agent.Issuer.String(), agent.Subject.String(), r.Resource.String(), r.Created)...)
	} else {
		c.batch.Queue(`WITH written AS (
				UPDATE requests SET version = version + 1, code = nullif($3, ''), state = $4, binding = $5, person = $6, resource_jti = $7, body = $8,
					expires_at = $9, at_access_server = $10, has_document = $11
				WHERE id = $1 AND version = $2 RETURNING id)
			SELECT require(count(*) = 1, 'conflict') FROM written`, args...)
		c.notify(RequestKey(r.ID))
	}
	if r.Person != "" {
		c.notify(PersonKey(r.Person))
	}
	c.queueNotice(r)
	c.committed = append(c.committed, func() { r.Version++ })
}
