package consent

import (
	"context"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// A Tie is a link that holds now or, if the person has none, their last one.
type Tie struct {
	Person, UserID, Username string
	Current                  bool
}

// Ties returns those that have one of the names as their person, user id or username.
func Ties(ctx context.Context, q postgres.Querier, names []string) ([]Tie, error) {
	rows, _ := q.Query(ctx, `SELECT * FROM (
			SELECT person, user_id, username, true FROM consent_links
			UNION ALL
			(SELECT DISTINCT ON (person) person, coalesce(detail->>'account', detail->>'user', ''), coalesce(detail->>'username', ''), false
			FROM audit_records WHERE event = $2 AND person NOT IN (SELECT person FROM consent_links) ORDER BY person, id DESC)
		) t WHERE user_id <> '' AND (person = ANY ($1) OR user_id = ANY ($1) OR username = ANY ($1)) ORDER BY 1, 2`, names, string(eventUnlinked))
	ties, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Tie])
	return ties, postgres.Translate(err)
}

// RevokeAll revokes all that the people have approved, for the operator. Their links
// stay, and cannot change until tx ends.
func RevokeAll(ctx context.Context, store *accessstore.Store, tx pgx.Tx, people []string) error {
	w := &withdrawal{store: store, tx: tx, actor: audit.Operator}
	for _, person := range people {
		links, err := w.lock(ctx, person)
		if err != nil {
			return err
		}
		for _, l := range links {
			if err := w.revoke(ctx, l.Directory, `person = $1`, person); err != nil {
				return err
			}
		}
	}
	return nil
}

// QueueErase deletes what is remembered of people and users after [RevokeAll]. A
// Keycloak session goes with its link, and the running server revokes an offline one.
func QueueErase(b *pgx.Batch, people, users []string) {
	for _, table := range []string{"stub_claims", "consent_claims", tables[Accounts].links, tables[Keycloak].links} {
		b.Queue(`DELETE FROM `+table+` WHERE person = ANY ($1)`, people)
	}
	b.Queue(`DELETE FROM consent_withdrawals WHERE user_id = ANY ($1)`, users)
}
