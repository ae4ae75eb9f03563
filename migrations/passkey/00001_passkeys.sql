-- +goose Up
CREATE TABLE passkeys (
    id              uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    account_id      uuid NOT NULL REFERENCES accounts (id),
    name            text NOT NULL,
    credential_id   bytea NOT NULL UNIQUE,
    public_key      bytea NOT NULL,
    transports      text[] NOT NULL,
    backup_eligible boolean NOT NULL,
    sign_count      bigint NOT NULL,
    created_at      timestamptz NOT NULL DEFAULT now(),
    used_at         timestamptz
);

CREATE INDEX passkeys_account_id ON passkeys (account_id);

-- What a person has chosen to confirm with a passkey, whatever the operator requires.
CREATE TABLE passkey_requirements (
    account_id uuid PRIMARY KEY REFERENCES accounts (id),
    new_agents boolean NOT NULL,
    calls      boolean NOT NULL
);

CREATE TABLE passkey_challenges (
    challenge  text PRIMARY KEY,
    -- A hash of the browser's session and of what the answer may be used for.
    binding    text NOT NULL,
    expires_at timestamptz NOT NULL
);

CREATE INDEX passkey_challenges_expires_at ON passkey_challenges (expires_at);

-- +goose Down
DROP TABLE passkey_challenges, passkey_requirements, passkeys;
