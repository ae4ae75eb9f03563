-- +goose Up
-- written_by lets a replica read only what it has not seen. A sequence could
-- not, because transactions do not commit in the order in which they draw from it.
CREATE TABLE revocations (
    issuer     text NOT NULL,
    jti        text NOT NULL,
    expires_at timestamptz NOT NULL,
    written_by bigint NOT NULL DEFAULT pg_current_xact_id()::text::bigint,
    PRIMARY KEY (issuer, jti)
);
CREATE INDEX revocations_written_by ON revocations (written_by);
CREATE INDEX revocations_expires_at ON revocations (expires_at);

-- One of our tokens, to be revoked at one recipient.
CREATE TABLE revocation_deliveries (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    jti          text NOT NULL,
    expires_at   timestamptz NOT NULL,
    recipient    text NOT NULL,
    party        text NOT NULL,
    sign_as      text NOT NULL,
    -- waiting is set from each request for the delivery until its next outcome.
    waiting      boolean NOT NULL DEFAULT true,
    outcome      text NOT NULL DEFAULT 'pending' CHECK (outcome IN ('pending', 'confirmed', 'unsupported', 'unavailable')),
    downstream   jsonb,
    pending_url  text NOT NULL DEFAULT '',
    attempts     integer NOT NULL DEFAULT 0,
    -- Only the job that holds this number may act on the row.
    run          integer NOT NULL DEFAULT 0,
    heartbeat_at timestamptz,
    updated_at   timestamptz NOT NULL DEFAULT now(),
    UNIQUE (jti, recipient, party)
);
CREATE INDEX revocation_deliveries_expires_at ON revocation_deliveries (expires_at);

CREATE TABLE revocation_cascades (
    name     text NOT NULL,
    delivery bigint NOT NULL REFERENCES revocation_deliveries ON DELETE CASCADE,
    PRIMARY KEY (name, delivery)
);
CREATE INDEX revocation_cascades_delivery ON revocation_cascades (delivery);

-- The pending URL of a cascade that outlasted its request.
CREATE TABLE revocation_polls (
    id         text PRIMARY KEY,
    caller     text NOT NULL,
    cascade    text NOT NULL,
    report     boolean NOT NULL,
    answered   boolean NOT NULL DEFAULT false,
    expires_at timestamptz NOT NULL
);
CREATE INDEX revocation_polls_expires_at ON revocation_polls (expires_at);
