-- +goose Up

-- Who may approve a request that waits for an approver. A request with no row is
-- for the operator alone.
CREATE TABLE approval_needs (
    request    text PRIMARY KEY,
    -- The person that the request is for, who may not approve it.
    account_id uuid NOT NULL REFERENCES accounts,
    -- A list of lists. The approver holds a role from each.
    roles      jsonb NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX approval_needs_expires_at ON approval_needs (expires_at);

-- When an account's identity provider last described it.
CREATE TABLE profile_reads (
    account_id uuid PRIMARY KEY REFERENCES accounts,
    read_at    timestamptz NOT NULL
);
