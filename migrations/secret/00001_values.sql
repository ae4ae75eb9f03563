-- +goose Up
CREATE TABLE secret_values (
    name   text PRIMARY KEY,
    sealed bytea NOT NULL
);
