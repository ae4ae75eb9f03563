-- +goose Up
-- Every key here is published. Of those whose signs_from has passed, the
-- newest signs. A key is deleted when it is withdrawn or its tokens have expired.
CREATE TABLE signing_keys (
    thumbprint  text PRIMARY KEY,
    private_key sealed NOT NULL,
    created_at  timestamptz NOT NULL,
    signs_from  timestamptz NOT NULL
);
