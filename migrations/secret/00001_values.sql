-- +goose Up
-- Every column of this type is re-sealed when the operator's secret changes.
CREATE DOMAIN sealed AS bytea;

CREATE TABLE secret_values (
    name  text PRIMARY KEY,
    value sealed NOT NULL
);
