package notify

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/services/personserver/internal/store"
)

// personShare is how many times an agent's rate all of a person's agents have
// together. It is more than one, so that no agent can use it up alone.
const personShare = 3

// stillWaits is true of a notice n whose request r still needs the person. The
// request has the last word, since it can end with no write to the notice.
const stillWaits = `(r.state IN ('asking', 'federating') AND r.expires_at > now() AND r.visited <> n.step)`

// A budget is what is left of a rate, kept as package ratelimit keeps it. This
// one can say when it next has room, and is spent in the caller's transaction.
type budget struct {
	rate   ratelimit.Rate
	fullAt time.Time
}

func (b budget) interval() time.Duration {
	if b.rate.Count <= 0 {
		return 0
	}
	return b.rate.Per / time.Duration(b.rate.Count)
}

// opens returns when there is room for one more.
func (b budget) opens() time.Time {
	if b.rate.Count <= 0 {
		return time.Time{}
	}
	return b.fullAt.Add(b.interval() - b.rate.Per)
}

// spend returns fullAt after one more.
func (b budget) spend(now time.Time) time.Time { return later(b.fullAt, now).Add(b.interval()) }

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// announceDue announces for some of the people who have a notice due.
func (s *Service) announceDue(ctx context.Context) error {
	rows, _ := s.Pool.Query(ctx, `SELECT person::text FROM notices WHERE due_at <= now() GROUP BY person ORDER BY min(due_at) LIMIT 100`)
	people, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for _, person := range people {
		if err := postgres.InTx(ctx, s.Pool, func(tx pgx.Tx) error { return s.announce(ctx, tx, person) }); err != nil {
			return err
		}
	}
	return postgres.Translate(err)
}

// announce hands a person's due notices to their channels, as one notification.
// Those that are over a rate become due when it has room, and so go together.
func (s *Service) announce(ctx context.Context, tx pgx.Tx, person string) error {
	if err := postgres.Lock(ctx, tx, "notices "+person); err != nil {
		return err
	}
	now, fullAt, err := readBudgets(ctx, tx, person)
	if err != nil {
		return err
	}
	byAgent, settled, err := takeDue(ctx, tx, person)
	if err != nil {
		return err
	}

	var b pgx.Batch
	spend := func(binding string, from budget) {
		b.Queue(`INSERT INTO notification_budgets (person, binding, full_at) VALUES ($1, $2, $3)
			ON CONFLICT (person, binding) DO UPDATE SET full_at = excluded.full_at`, person, binding, from.spend(now))
	}
	shared := budget{ratelimit.Rate{Count: s.Rate.Count * personShare, Per: s.Rate.Per}, fullAt[""]}
	var allowed []int64
	for binding, notices := range byAgent {
		own := budget{s.Rate, fullAt[binding]}
		if opens := later(own.opens(), shared.opens()); opens.After(now) {
			b.Queue(`UPDATE notices SET due_at = $2 WHERE id = ANY ($1)`, notices, opens)
			continue
		}
		spend(binding, own)
		allowed = append(allowed, notices...)
	}
	if len(allowed) > 0 {
		spend("", shared)
		b.Queue(`UPDATE notification_channels SET owed = owed || $2::bigint[], due_at = coalesce(due_at, now()) WHERE person = $1 AND gone_at IS NULL`, person, allowed)
		postgres.QueueNotify(&b, store.NoticesKey)
	}
	b.Queue(`UPDATE notices SET due_at = NULL WHERE id = ANY ($1)`, append(settled, allowed...))
	return tx.SendBatch(ctx, &b).Close()
}

// readBudgets also returns the database's time, which all replicas share.
func readBudgets(ctx context.Context, tx pgx.Tx, person string) (now time.Time, fullAt map[string]time.Time, err error) {
	err = tx.QueryRow(ctx, `SELECT clock_timestamp(), json_object_agg(binding, full_at) FROM notification_budgets WHERE person = $1`, person).Scan(&now, &fullAt)
	return now, fullAt, err
}

// takeDue locks a person's due notices, and sorts out those that no longer wait.
// It skips one whose request is being written, so that it can deadlock with no
// decision or revocation.
func takeDue(ctx context.Context, tx pgx.Tx, person string) (byAgent map[string][]int64, settled []int64, err error) {
	rows, _ := tx.Query(ctx, `SELECT n.id, r.binding, `+stillWaits+` FROM notices n JOIN requests r ON r.id = n.request
		WHERE n.person = $1 AND n.due_at <= now() FOR UPDATE OF n SKIP LOCKED`, person)
	var (
		id      int64
		binding string
		waits   bool
	)
	byAgent = map[string][]int64{}
	_, err = pgx.ForEachRow(rows, []any{&id, &binding, &waits}, func() error {
		if waits {
			byAgent[binding] = append(byAgent[binding], id)
		} else {
			settled = append(settled, id)
		}
		return nil
	})
	return byAgent, settled, err
}
