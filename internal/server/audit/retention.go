package audit

import (
	"context"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
)

const (
	sweepInterval = time.Minute
	sweepBatch    = 1000
)

// ShortestRetention returns the age below which the database deletes no record.
func ShortestRetention(ctx context.Context, q postgres.Querier) (shortest time.Duration, err error) {
	err = q.QueryRow(ctx, `SELECT shortest FROM audit_retention`).Scan(&shortest)
	return shortest, postgres.Translate(err)
}

// SetShortestRetention is for the role that owns the tables. A change is recorded.
func SetShortestRetention(ctx context.Context, owner postgres.Querier, shortest time.Duration) error {
	_, err := owner.Exec(ctx, `WITH changed AS (UPDATE audit_retention SET shortest = $1 WHERE shortest <> $1 RETURNING 1)
		INSERT INTO audit_records (event, actor, detail) SELECT 'audit.shortest_retention_set', $2, $3 FROM changed`,
		shortest, Operator, map[string]string{"shortest": shortest.String()})
	return postgres.Translate(err)
}

// RunSweeper deletes the records that are older than keep, once a minute until ctx ends.
func RunSweeper(ctx context.Context, pool *pgxpool.Pool, log *slog.Logger, keep time.Duration) {
	for {
		deleted, err := sweep(ctx, pool, keep)
		if deleted > 0 {
			log.Info("deleted old audit records", "records", deleted, "retention", keep.String())
		}
		if err != nil && ctx.Err() == nil {
			log.Warn("could not delete old audit records", "cause", err)
		}
		if !pause(ctx, sweepInterval) {
			return
		}
	}
}

// sweep leaves the rest to another replica as soon as it meets one.
func sweep(ctx context.Context, pool *pgxpool.Pool, keep time.Duration) (total int64, err error) {
	for {
		began := time.Now()
		var deleted int64
		if err := pool.QueryRow(ctx, `SELECT audit_sweep($1, $2)`, keep, sweepBatch).Scan(&deleted); err != nil {
			return total, err
		}
		total += deleted
		// Resting as long as the batch took slows the sweep when the database is busy.
		if deleted < sweepBatch/2 || !pause(ctx, time.Since(began)) {
			return total, nil
		}
	}
}

// pause reports whether d passed before ctx ended.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
