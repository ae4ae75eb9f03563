package revoke

import (
	"context"
	"time"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth/token"
)

// A Backlog is the deliveries that are still being tried, for tokens that their
// recipients would still accept.
type Backlog struct {
	Size int
	// Age is how long the oldest has waited.
	Age time.Duration
}

// Backlog measures what all replicas have yet to deliver.
func (o *Outbox) Backlog(ctx context.Context) (b Backlog, err error) {
	// A delivery is as old as the first of its jobs that the queue still keeps.
	err = o.pool.QueryRow(ctx, `SELECT count(*), greatest(now() - min(queued_at), '0') FROM revocation_deliveries
		JOIN (SELECT (args->>'delivery')::bigint AS id, min(created_at) AS queued_at FROM river_job WHERE kind = $1
			GROUP BY 1 HAVING bool_or(finalized_at IS NULL)) tried USING (id)
		WHERE outcome <> 'confirmed' AND expires_at > $2`, job{}.Kind(), time.Now().Add(-token.MaxClockSkew)).Scan(&b.Size, &b.Age)
	return b, postgres.Translate(err)
}
