-- +goose Up
CREATE TABLE seen_signatures (
    digest     bytea PRIMARY KEY,
    expires_at timestamptz NOT NULL
);
CREATE INDEX seen_signatures_expires_at ON seen_signatures (expires_at);
