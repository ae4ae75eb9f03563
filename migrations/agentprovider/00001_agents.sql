-- +goose Up
CREATE TABLE enrolment_tokens (
    id         text PRIMARY KEY,
    digest     bytea NOT NULL UNIQUE, -- SHA-256 of the token, which is not stored
    note       text NOT NULL,
    uses       integer NOT NULL DEFAULT 0,
    max_uses   integer NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL,
    CHECK (uses <= max_uses)
);
CREATE INDEX ON enrolment_tokens (expires_at);

-- A row is never deleted, so that a revoked key cannot enrol again.
CREATE TABLE agents (
    local           text PRIMARY KEY,
    id              text NOT NULL,
    thumbprint      text NOT NULL UNIQUE,
    key             jsonb NOT NULL,
    enrolment_token text NOT NULL, -- its id, or '' in open enrolment
    person_server   text NOT NULL DEFAULT '', -- named in the latest token
    enrolled_at     timestamptz NOT NULL DEFAULT now(),
    refreshed_at    timestamptz NOT NULL DEFAULT now(),
    revoked_at      timestamptz
);
CREATE INDEX ON agents (enrolled_at);

-- The tokens that a revocation has to reach.
CREATE TABLE agent_tokens (
    jti           text PRIMARY KEY,
    issuer        text NOT NULL,
    agent         text NOT NULL REFERENCES agents,
    subagent      text NOT NULL, -- its name, or '' in the agent's own token
    person_server text NOT NULL,
    expires_at    timestamptz NOT NULL
);
CREATE INDEX ON agent_tokens (agent);
CREATE INDEX ON agent_tokens (expires_at);

CREATE TABLE revoked_subagents (
    agent text NOT NULL REFERENCES agents,
    name  text NOT NULL,
    PRIMARY KEY (agent, name)
);
