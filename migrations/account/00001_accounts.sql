-- +goose Up

-- An account is disabled, never deleted, so that its id keeps its meaning in
-- grants and audit records.
CREATE TABLE accounts (
    id            uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    username      text NOT NULL,
    password_hash text,
    oidc_issuer   text,
    oidc_subject  text,
    email         text NOT NULL DEFAULT '',
    name          text NOT NULL DEFAULT '',
    tenant        text NOT NULL DEFAULT '',
    roles         text[] NOT NULL DEFAULT '{}',
    groups        text[] NOT NULL DEFAULT '{}',
    disabled      boolean NOT NULL DEFAULT false,
    demo          boolean NOT NULL DEFAULT false,
    -- Raising the epoch ends every session of the account.
    epoch         integer NOT NULL DEFAULT 1,
    created_at    timestamptz NOT NULL DEFAULT now(),

    UNIQUE (oidc_issuer, oidc_subject),
    CHECK ((oidc_issuer IS NULL) = (oidc_subject IS NULL)),
    CHECK ((oidc_issuer IS NULL) <> (password_hash IS NULL))
);

-- A provider chooses the usernames of linked accounts, and may repeat them.
CREATE UNIQUE INDEX accounts_local_username ON accounts (username) WHERE oidc_issuer IS NULL;
CREATE INDEX accounts_username ON accounts (username);

-- +goose Down
DROP TABLE accounts;
