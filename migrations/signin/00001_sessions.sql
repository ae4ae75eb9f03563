-- +goose Up
CREATE TABLE signin_sessions (
    token_hash text PRIMARY KEY,
    -- NULL once the session has ended. The row stays until it expires, so that
    -- a request still in flight cannot write the session back.
    data       bytea,
    expires_at timestamptz NOT NULL
);

CREATE INDEX signin_sessions_expires_at ON signin_sessions (expires_at);

-- +goose Down
DROP TABLE signin_sessions;
