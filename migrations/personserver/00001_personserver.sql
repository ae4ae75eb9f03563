-- +goose Up

-- Other people's text is kept as json, not jsonb, which cannot hold every string.

-- An agent belongs to one person at a time. A revoked binding stays, so that
-- its tokens and missions keep their meaning.
CREATE TABLE bindings (
    id             text PRIMARY KEY,
    provider       text NOT NULL,
    agent          text NOT NULL,
    person         uuid NOT NULL REFERENCES accounts,
    provider_name  text NOT NULL,
    platform       text NOT NULL,
    device         text NOT NULL,
    missions_only  boolean NOT NULL DEFAULT false,
    -- Every revocation raises the epoch. See depend_on.
    epoch          bigint NOT NULL DEFAULT 0,
    bound_at       timestamptz NOT NULL DEFAULT now(),
    used_at        timestamptz,
    followed_until timestamptz,
    revoked_at     timestamptz
);
CREATE UNIQUE INDEX bindings_agent ON bindings (agent, provider) WHERE revoked_at IS NULL;
CREATE INDEX bindings_provider ON bindings (provider) WHERE revoked_at IS NULL;
CREATE INDEX bindings_person ON bindings (person, bound_at);

-- What a person has agreed to. via is the intermediary of a chained call, and
-- mission limits the permit to that mission; both may be empty.
CREATE TABLE permits (
    binding       text NOT NULL REFERENCES bindings,
    resource      text NOT NULL,
    via           text NOT NULL,
    mission       text NOT NULL,
    kind          text NOT NULL CHECK (kind IN ('resource', 'account', 'scope', 'claim')),
    target        text NOT NULL,
    name          text NOT NULL,
    resource_name text NOT NULL,
    given_at      timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (binding, resource, via, mission, kind, target, name)
);
CREATE INDEX permits_resource ON permits (resource) WHERE kind = 'resource';

-- The agent tokens that have obtained something. A provider revokes by jti, and
-- the cascade goes by the agent's identity.
CREATE TABLE agent_tokens (
    provider   text NOT NULL,
    jti        text NOT NULL,
    agent      text NOT NULL, -- for a sub-agent, its parent
    subagent   text NOT NULL,
    revoked    boolean NOT NULL DEFAULT false,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (provider, jti)
);
CREATE INDEX agent_tokens_expires_at ON agent_tokens (expires_at);

-- Every person token and auth token that was issued or relayed. In a chain,
-- binding is that of the agent that began it, and agent is the intermediary.
CREATE TABLE tokens (
    issuer       text NOT NULL,
    jti          text NOT NULL,
    issued_as    text NOT NULL,
    relayed      boolean NOT NULL,
    draft        integer NOT NULL,
    binding      text NOT NULL,
    resource     text NOT NULL,
    via          text NOT NULL,
    mission      text NOT NULL,
    provider     text NOT NULL,
    agent        text NOT NULL,
    subagent     text NOT NULL,
    parents      text[] NOT NULL, -- the presented and upstream tokens, as "issuer jti"
    presented_to text[] NOT NULL DEFAULT '{}',
    revoked      boolean NOT NULL DEFAULT false,
    expires_at   timestamptz NOT NULL,
    PRIMARY KEY (jti, issuer)
);
CREATE INDEX tokens_binding ON tokens (binding);
CREATE INDEX tokens_chained ON tokens (agent) WHERE via <> '';
CREATE INDEX tokens_expires_at ON tokens (expires_at);

-- Pending requests. body is the whole request but for version and visited; the
-- other columns repeat what is searched for.
CREATE TABLE requests (
    id           text PRIMARY KEY,
    handle       text NOT NULL UNIQUE,
    code         text UNIQUE,
    version      integer NOT NULL,
    state        text NOT NULL CHECK (state IN ('asking', 'clarifying', 'approved', 'federating', 'answered', 'closed')),
    provider     text NOT NULL,
    agent        text NOT NULL,
    binding      text NOT NULL,
    person       text NOT NULL,
    resource     text NOT NULL,
    resource_jti text NOT NULL,
    visited      text NOT NULL DEFAULT '',
    body         json NOT NULL,
    created_at   timestamptz NOT NULL,
    expires_at   timestamptz NOT NULL
);
CREATE INDEX requests_agent ON requests (agent, binding) WHERE state <> 'closed';
CREATE INDEX requests_binding ON requests (binding) WHERE state <> 'closed';
CREATE INDEX requests_person ON requests (person, created_at) WHERE state <> 'closed';
CREATE INDEX requests_resource ON requests (resource, resource_jti) WHERE state <> 'closed';
CREATE INDEX requests_expires_at ON requests (expires_at);

-- The key holds the owner, so that another agent's mission is as absent, and as
-- quickly so, as one that does not exist (draft 11, Mission Endpoint Errors).
CREATE TABLE missions (
    agent        text NOT NULL,
    provider     text NOT NULL,
    s256         text NOT NULL UNIQUE,
    binding      text NOT NULL REFERENCES bindings,
    blob         bytea NOT NULL,
    capabilities json NOT NULL,
    approved_at  timestamptz NOT NULL DEFAULT now(),
    expires_at   timestamptz,
    ended        text NOT NULL DEFAULT '', -- the termination reason
    PRIMARY KEY (agent, provider, s256)
);
CREATE INDEX missions_binding ON missions (binding);
CREATE INDEX missions_expires_at ON missions (expires_at) WHERE ended = '';

CREATE TABLE mission_log (
    mission text NOT NULL,
    id      bigint GENERATED ALWAYS AS IDENTITY,
    at      timestamptz NOT NULL DEFAULT clock_timestamp(),
    event   text NOT NULL,
    entry   json NOT NULL,
    PRIMARY KEY (mission, id)
);
CREATE INDEX mission_log_updates ON mission_log (mission, id) WHERE event = 'mission.updated';

-- What a person or an operator revoked. id names its cascade in the outbox.
CREATE TABLE withdrawals (
    id       text PRIMARY KEY,
    person   uuid NOT NULL REFERENCES accounts,
    event    text NOT NULL,
    agent    text NOT NULL,
    resource text NOT NULL,
    at       timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX withdrawals_person ON withdrawals (person, at);
CREATE INDEX withdrawals_at ON withdrawals (at);

-- Who has their dashboard open.
CREATE TABLE presence (
    person uuid PRIMARY KEY REFERENCES accounts,
    until  timestamptz NOT NULL
);

-- require aborts the batch that it is in, unless the condition holds.
-- +goose StatementBegin
CREATE FUNCTION require(condition boolean, otherwise text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF condition IS NOT TRUE THEN
        RAISE EXCEPTION '%', otherwise USING ERRCODE = 'AA001';
    END IF;
END
$$;
-- +goose StatementEnd

-- depend_on keeps a write from escaping a revocation. A revocation takes these
-- locks exclusively, tokens before bindings as here. So either it waits for the
-- write and finds it, or the write waits for it and is refused.
-- +goose StatementBegin
CREATE FUNCTION depend_on(issuers text[], jtis text[], binding_id text, seen_epoch bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    FOR i IN 1 .. cardinality(jtis) LOOP
        PERFORM pg_advisory_xact_lock_shared(1, hashtext(issuers[i] || ' ' || jtis[i]));
        IF EXISTS (SELECT FROM revocations WHERE issuer = issuers[i] AND jti = jtis[i]) THEN
            PERFORM require(false, 'revoked');
        END IF;
    END LOOP;
    IF binding_id <> '' THEN
        PERFORM pg_advisory_xact_lock_shared(2, hashtext(binding_id));
        IF NOT EXISTS (SELECT FROM bindings WHERE id = binding_id AND epoch = seen_epoch) THEN
            PERFORM require(false, 'conflict');
        END IF;
    END IF;
END
$$;
-- +goose StatementEnd
