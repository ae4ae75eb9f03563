-- +goose Up

-- The R3 documents that tokens were issued from, as their resources served them.
-- The audit record names one by its hash. They are kept apart from it because a
-- call's arguments are personal data, and it cannot be erased.
CREATE TABLE access_documents (
    s256       text PRIMARY KEY,
    data       bytea NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX access_documents_created_at ON access_documents (created_at);
