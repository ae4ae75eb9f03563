package notify

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

const (
	// leaseTime is when another replica takes over from one that died while sending.
	leaseTime = 3 * sendTime

	firstBackoff  = 2 * time.Second
	maxBackoff    = 2 * time.Minute
	maxRetryAfter = 10 * time.Minute
)

// A lease is the sole right to send a channel what it is owed.
type lease struct {
	channel
	Owed     []int64
	Failures int
	Until    time.Time
}

// claim leases up to limit channels that are due.
func (s *Service) claim(ctx context.Context, limit int) ([]lease, error) {
	rows, _ := s.Pool.Query(ctx, `UPDATE notification_channels SET due_at = now() + $2::interval WHERE id = ANY (ARRAY(
			SELECT id FROM notification_channels WHERE due_at <= now() ORDER BY last_fault <> '', due_at LIMIT $1 FOR UPDATE SKIP LOCKED))
		RETURNING `+channelColumns+`, owed, failures, due_at`, limit, leaseTime)
	leases, err := pgx.CollectRows(rows, pgx.RowToStructByPos[lease])
	return leases, postgres.Translate(err)
}

// deliver makes one attempt for the requests that still wait, and ends the lease.
func (s *Service) deliver(ctx context.Context, l lease) error {
	rows, _ := s.Pool.Query(ctx, `SELECT n.id, r.handle, b.id, b.name, r.expires_at
		FROM notices n JOIN requests r ON r.id = n.request JOIN bindings b ON b.id = r.binding JOIN accounts a ON a.id = n.person
		WHERE n.id = ANY ($1) AND b.revoked_at IS NULL AND NOT a.disabled AND `+stillWaits+` ORDER BY n.id`, l.Owed)
	requests, err := pgx.CollectRows(rows, pgx.RowToStructByPos[waitingRequest])
	if err != nil {
		return postgres.Translate(err)
	}
	var (
		b        pgx.Batch
		done     = l.Owed
		wait     time.Duration
		failures int
	)
	if len(requests) > 0 {
		r := s.send(ctx, l.channel, s.compose(requests))
		if r.fault != "" {
			done = slices.DeleteFunc(done, func(id int64) bool {
				return slices.ContainsFunc(requests, func(r waitingRequest) bool { return r.Notice == id })
			})
			wait, failures = backoff(l.Failures, r.retryAfter), l.Failures+1
		}
		if ctx.Err() != nil && r.fault != "" { // this replica is stopping, which is no fault of the channel
			wait, failures = 0, l.Failures
		} else {
			queueResult(&b, l.channel, r)
		}
	}
	// More may have come to be owed meanwhile.
	b.Queue(`UPDATE notification_channels SET failures = $5, owed = ARRAY(SELECT n FROM unnest(owed) n WHERE n <> ALL ($3)),
			due_at = CASE WHEN NOT owed <@ $3 THEN now() + $4::interval END
		WHERE id = $1 AND due_at = $2`, l.ID, l.Until, done, wait, failures)
	return s.write(ctx, &b)
}

// write records what has been sent, even if ctx has ended since.
func (s *Service) write(ctx context.Context, b *pgx.Batch) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	return postgres.Translate(s.Pool.SendBatch(ctx, b).Close())
}

func backoff(failures int, retryAfter time.Duration) time.Duration {
	return max(min(firstBackoff<<min(failures, 16), maxBackoff), min(retryAfter, maxRetryAfter))
}
