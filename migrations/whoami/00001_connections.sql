-- +goose Up
-- Which of whoami's own accounts each person has connected.
CREATE TABLE connections (
    user_key     text NOT NULL,
    account_id   uuid NOT NULL REFERENCES accounts,
    connected_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (user_key, account_id)
);
