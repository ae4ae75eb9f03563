-- +goose Up

-- The account that a Person Server's person signed in with. It is never replaced.
CREATE TABLE stub_links (
    person     text PRIMARY KEY, -- "ps|sub"
    account_id uuid NOT NULL REFERENCES accounts,
    created_at timestamptz NOT NULL DEFAULT now()
);

-- What a Person Server last said about a person, so that it is not asked each time.
CREATE TABLE stub_claims (
    person     text PRIMARY KEY,
    claims     json NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX stub_claims_expires_at ON stub_claims (expires_at);

-- A remembered consent. The tokens issued on it rest on its id.
CREATE TABLE stub_grants (
    id               uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    issuer           text NOT NULL,
    person           text NOT NULL REFERENCES stub_links,
    agent            text NOT NULL,
    resource         text NOT NULL,
    resource_account text NOT NULL,
    scopes           text[] NOT NULL,
    expires_at       timestamptz NOT NULL,
    UNIQUE (person, agent, resource, resource_account)
);
CREATE INDEX stub_grants_expires_at ON stub_grants (expires_at);

-- A Person Server that has paid.
CREATE TABLE stub_billing (
    person_server text PRIMARY KEY,
    paid_until    timestamptz NOT NULL
);
