-- +goose Up
-- The one service that this database belongs to.
CREATE TABLE database_owner (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    service  text NOT NULL
);
