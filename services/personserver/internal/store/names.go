package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/services/personserver/internal/consent"
)

// Rename gives an agent a name from [consent.ParseName]. The name stays out of the
// audit record, which cannot be erased.
func (s Store) Rename(ctx context.Context, actor string, b consent.Binding, name string) error {
	if name == b.Name {
		return nil
	}
	var c Change
	c.batch.Queue(`UPDATE bindings SET name = $2 WHERE id = $1`, b.ID, name)
	c.Audit(audit.Record{Event: consent.EventAgentRenamed, Actor: actor, Person: b.Person, Agent: b.Agent.String()})
	c.notify(PersonKey(b.Person))
	return s.Commit(ctx, &c)
}

// Names returns what a person calls some agents, by identifier. One that has been
// theirs more than once has its latest name.
func (s Store) Names(ctx context.Context, person string, agents []string) (map[string]string, error) {
	var agent, name string
	names := map[string]string{}
	rows, _ := s.db.Query(ctx, `SELECT agent, name FROM bindings WHERE person = $1 AND agent = ANY ($2) ORDER BY bound_at`, person, agents)
	_, err := pgx.ForEachRow(rows, []any{&agent, &name}, func() error { names[agent] = name; return nil })
	return names, translate(err)
}
