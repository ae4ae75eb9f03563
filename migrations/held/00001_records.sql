-- +goose Up
-- A resource's held calls, interactions and sessions. They can hold a request's
-- body and its response, so they are sealed.
CREATE TABLE held_records (
    key        text PRIMARY KEY,
    owner      text NOT NULL,
    stranger   boolean NOT NULL, -- all strangers share one bound on their bytes
    data       sealed NOT NULL,
    version    bigint NOT NULL DEFAULT 0,
    expires_at timestamptz NOT NULL
);
CREATE INDEX held_records_owner ON held_records (owner, expires_at);
CREATE INDEX held_records_expires_at ON held_records (expires_at);
CREATE INDEX held_records_strangers ON held_records (expires_at) WHERE stranger;
