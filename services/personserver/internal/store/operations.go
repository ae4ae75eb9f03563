package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

func operationNames(ops aauth.Operations) []string {
	names := make([]string, len(ops))
	for i, op := range ops {
		names[i] = consent.OperationName(op)
	}
	return names
}

// ForbidOperations takes back operations at a resource, for every account and mission.
func (c *Change) ForbidOperations(binding string, resource, via aauth.ServerID, ops aauth.Operations) {
	c.batch.Queue(`DELETE FROM permits WHERE binding = $1 AND resource = $2 AND via = $3 AND kind IN ('operation', 'per_call') AND name = ANY ($4)`,
		binding, resource.String(), via.String(), operationNames(ops))
}

// KeepDocument stores the exact bytes of r's document. A proposal's go with its
// call, so call [Change.SaveCall] first.
func (c *Change) KeepDocument(r *pending.Request) {
	if doc := r.Document; r.IsCall() {
		c.batch.Queue(`INSERT INTO call_arguments VALUES ($1, $2) ON CONFLICT DO NOTHING`, r.CallID(), doc.Bytes())
	} else {
		c.batch.Queue(`INSERT INTO documents VALUES ($1, $2) ON CONFLICT DO NOTHING`, doc.Ref.S256, doc.Bytes())
	}
}

// maxDailyDocuments bounds the bytes of the working sets in one person's last day of records about one resource.
const maxDailyDocuments = 8 << 20

// RequireRoomForDocument refuses a working set that is new, if its resource has had
// too many kept. One that no page showed costs the person nothing, and is kept for good.
func (c *Change) RequireRoomForDocument(r *pending.Request) {
	c.batch.Queue(`SELECT require(coalesce(sum(length(body)), 0) < $4, 'documents') FROM documents
		WHERE NOT EXISTS (SELECT FROM documents WHERE s256 = $1) AND s256 IN (
			SELECT detail->>'r3_s256' FROM audit_records WHERE person = $2 AND person <> '' AND resource = $3 AND at > now() - interval '1 day')`,
		r.Document.Ref.S256, r.Person, r.Resource.String(), maxDailyDocuments)
}

// call returns the record of r's proposal, which may be yet to be written.
func (s Store) call(ctx context.Context, r *pending.Request) (*consent.Call, error) {
	call := &consent.Call{ID: r.CallID(), State: consent.CallProposed}
	rows, _ := s.db.Query(ctx, `SELECT version, state, request, by_person, epoch, changed_at FROM calls WHERE id = $1`, call.ID)
	_, err := pgx.ForEachRow(rows, []any{&call.Version, &call.State, &call.Request, &call.ByPerson, &call.Epoch, &call.Changed}, func() error { return nil })
	return call, translate(err)
}

// SaveCall writes the record of r's proposal, on condition that nothing else has
// since it was read.
func (c *Change) SaveCall(r *pending.Request, call *consent.Call) {
	doc := r.Document
	c.batch.Queue(`WITH written AS (
			INSERT INTO calls (id, version, state, request, by_person, epoch, changed_at, binding, resource, via, subagent, mission, operation, r3_uri, r3_s256)
			VALUES ($1, $2 + 1, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15)
			ON CONFLICT (id) DO UPDATE SET version = $2 + 1, state = $3, request = $4, by_person = $5, epoch = $6, changed_at = $7
			WHERE calls.version = $2 RETURNING id)
		SELECT require(count(*) = 1, 'conflict') FROM written`,
		call.ID, call.Version, string(call.State), call.Request, call.ByPerson, call.Epoch, call.Changed,
		r.Binding, r.Resource.String(), r.Via().String(), HolderOf(r.Exchange).Subagent.String(), r.Mission,
		consent.OperationName(doc.Operations[0].Operation), doc.Ref.URI, doc.Ref.S256)
}

// An AllowedCall is one that the person approved, or that an Access Server gave a token for.
type AllowedCall struct {
	consent.Call
	AgentName       string
	Agent, Subagent aauth.AgentID
	Resource, Via   aauth.ServerID
	Mission         string
	Operation       aauth.Operation
	// Proposal is nil once it has been erased.
	Proposal *r3.Document
}

// AllowedCalls returns those of a person's agents, newest first.
func (s Store) AllowedCalls(ctx context.Context, person string, w Window) ([]AllowedCall, error) {
	rows, _ := s.db.Query(ctx, `SELECT c.id, state, by_person, changed_at, c.name, c.agent, subagent, resource, via, mission, operation, r3_uri, r3_s256, a.proposal
		FROM (SELECT c.*, b.name, b.agent FROM calls c JOIN bindings b ON b.id = c.binding WHERE b.person = $1 AND state IN ('approved', 'issued')
			ORDER BY changed_at DESC, c.id OFFSET $2 LIMIT $3) c
		LEFT JOIN call_arguments a ON a.call = c.id ORDER BY changed_at DESC, c.id`, person, w.Offset, w.Limit)
	return collect(rows, func(row pgx.Row) (c AllowedCall, err error) {
		var (
			operation string
			ref       aauth.DocumentRef
			proposal  []byte
		)
		err = row.Scan(&c.ID, &c.State, &c.ByPerson, &c.Changed, &c.AgentName, identifier{&c.Agent}, identifier{&c.Subagent}, identifier{&c.Resource}, identifier{&c.Via},
			&c.Mission, &operation, &ref.URI, &ref.S256, &proposal)
		if c.Operation = consent.OperationNamed(operation); err == nil && proposal != nil {
			c.Proposal, err = r3.Parse(ref, proposal)
		}
		return c, err
	})
}

// EraseArguments deletes the proposal of one of a person's calls.
func (s Store) EraseArguments(ctx context.Context, person, call string) error {
	_, err := s.db.Exec(ctx, `DELETE FROM call_arguments a USING calls c JOIN bindings b ON b.id = c.binding WHERE a.call = $2 AND c.id = a.call AND b.person = $1`, person, call)
	return translate(err)
}
