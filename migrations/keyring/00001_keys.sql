-- +goose Up
-- A key is published from created_at until unpublish_at. Of those whose
-- signs_from has passed, the newest signs. A withdrawn key's row is deleted.
CREATE TABLE signing_keys (
    thumbprint   text PRIMARY KEY,
    sealed       bytea NOT NULL,
    created_at   timestamptz NOT NULL,
    signs_from   timestamptz NOT NULL,
    unpublish_at timestamptz
);
