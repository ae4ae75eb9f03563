-- +goose Up

-- The terms on which an agent acts. This set follows the set personoperations.

-- name is the person's own word for the agent, and goes to no other party.
ALTER TABLE bindings ADD COLUMN name text NOT NULL DEFAULT '', ADD COLUMN paused_at timestamptz;

-- NULL for a permit that lasts until it is revoked.
ALTER TABLE permits ADD COLUMN ends_at timestamptz;
CREATE INDEX permits_ends_at ON permits (ends_at) WHERE ends_at IS NOT NULL;
CREATE INDEX permits_given_at ON permits (given_at);

-- When the consent that the token rests on ends. One that outlasts it is revoked then.
ALTER TABLE tokens ADD COLUMN revoke_at timestamptz;
CREATE INDEX tokens_revoke_at ON tokens (revoke_at) WHERE revoke_at < expires_at AND NOT revoked;

-- An earlier release does not know that an agent can be paused, so this refuses
-- its writes for one, with a code that it answers with 503. Pausing raises the
-- epoch, so a release that does know never gets that far.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION depend_on(issuers text[], jtis text[], binding_id text, seen_epoch bigint) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    paused boolean;
BEGIN
    FOR i IN 1 .. cardinality(jtis) LOOP
        PERFORM pg_advisory_xact_lock_shared(1, hashtext(issuers[i] || ' ' || jtis[i]));
        IF EXISTS (SELECT FROM revocations WHERE issuer = issuers[i] AND jti = jtis[i]) THEN
            PERFORM require(false, 'revoked');
        END IF;
    END LOOP;
    IF binding_id <> '' THEN
        PERFORM pg_advisory_xact_lock_shared(2, hashtext(binding_id));
        SELECT paused_at IS NOT NULL INTO paused FROM bindings WHERE id = binding_id AND epoch = seen_epoch;
        IF NOT FOUND THEN
            PERFORM require(false, 'conflict');
        ELSIF paused THEN
            RAISE EXCEPTION 'the agent is paused' USING ERRCODE = 'lock_not_available';
        END IF;
    END IF;
END
$$;
-- +goose StatementEnd
