-- +goose Up
-- full_at is when the key will have its whole burst again. The table is
-- logged, so that a crash hands nobody a fresh set of guesses.
CREATE TABLE rate_limits (
    key     bytea PRIMARY KEY,
    full_at timestamptz NOT NULL
);
CREATE INDEX rate_limits_full_at ON rate_limits (full_at);
