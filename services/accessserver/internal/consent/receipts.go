package consent

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
)

// A receipt is something that a user has withdrawn, and what each resource said.
type receipt struct {
	PersonServer string
	// Agent is empty for a whole link, and Operation for a whole consent.
	Agent, Operation string
	At               time.Time
	Cascades         []string
	Answers          []answer `db:"-"`
}

// An answer is the worst state of a resource's deliveries.
type answer struct {
	Resource string
	State    revoke.State
}

var worstFirst = []revoke.State{revoke.Unsupported, revoke.Unavailable, revoke.Pending, revoke.Confirmed, revoke.Expired}

func (r receipt) underWay() bool {
	return slices.ContainsFunc(r.Answers, func(a answer) bool { return a.State == revoke.Pending })
}

func (w *withdrawal) keepReceipt(ctx context.Context, l link, agent, operation string) error {
	_, err := w.tx.Exec(ctx, `INSERT INTO consent_withdrawals (directory, realm, user_id, person_server, agent, operation, cascades)
		VALUES ($1, $2, $3, $4, $5, $6, coalesce($7::text[], '{}'))`, l.Directory, l.Realm, l.UserID, l.PersonServer(), agent, operation, w.cascades)
	return err
}

// receipts returns u's, newest first.
func (u User) receipts(ctx context.Context, q postgres.Querier) ([]receipt, error) {
	rows, _ := q.Query(ctx, `SELECT person_server, agent, operation, created_at, cascades FROM consent_withdrawals
		WHERE (directory, realm, user_id) = ($1, $2, $3) ORDER BY id DESC`, u.Directory, u.Realm, u.ID)
	receipts, err := pgx.CollectRows(rows, pgx.RowToStructByPos[receipt])
	if err != nil {
		return nil, postgres.Translate(err)
	}
	for i, r := range receipts {
		statuses, err := revoke.Statuses(ctx, q, r.Cascades...)
		if err != nil {
			return nil, err
		}
		receipts[i].Answers = answersOf(statuses)
	}
	return receipts, nil
}

func answersOf(statuses []revoke.Status) (answers []answer) {
	worst := map[string]revoke.State{}
	for _, s := range statuses {
		if was, ok := worst[s.Recipient.String()]; !ok || slices.Index(worstFirst, s.State) < slices.Index(worstFirst, was) {
			worst[s.Recipient.String()] = s.State
		}
	}
	for _, resource := range slices.Sorted(maps.Keys(worst)) {
		answers = append(answers, answer{resource, worst[resource]})
	}
	return answers
}
