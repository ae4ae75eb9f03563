-- +goose Up
-- The functions below run as their owner. They keep this path, so that no
-- table of the caller's can stand in for ours.
SELECT set_config('search_path', quote_ident(current_schema()) || ', pg_temp', true);

CREATE TABLE audit_retention (
    only_row      boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    shortest      interval NOT NULL DEFAULT '720 hours' CHECK (shortest > '0'),
    swept_through bigint NOT NULL DEFAULT 0 -- the highest id that has been deleted
);
INSERT INTO audit_retention DEFAULT VALUES;

-- A row lets its own transaction past the trigger. None is ever committed.
CREATE TABLE audit_passes (holder xid8 PRIMARY KEY DEFAULT pg_current_xact_id());

-- +goose StatementBegin
CREATE OR REPLACE FUNCTION audit_records_refuse() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF TG_OP <> 'TRUNCATE' AND EXISTS (SELECT FROM audit_passes WHERE holder = pg_current_xact_id()) THEN
        RETURN NULL;
    END IF;
    RAISE EXCEPTION 'audit_records is append-only' USING ERRCODE = 'insufficient_privilege';
END
$$;
-- +goose StatementEnd

-- Deletes those of the first records that are older than keep, and counts them.
-- It waits for no lock: while another caller sweeps, it deletes nothing.
-- +goose StatementBegin
CREATE FUNCTION audit_sweep(keep interval, batch integer) RETURNS bigint
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path FROM CURRENT SET timezone = 'UTC' AS $$
DECLARE
    bound interval;
    deleted bigint;
    highest bigint;
BEGIN
    SELECT shortest INTO bound FROM audit_retention FOR UPDATE SKIP LOCKED;
    IF NOT FOUND THEN
        RETURN 0;
    END IF;
    -- Times are compared, since months in an interval have no fixed length.
    IF now() - keep > now() - bound THEN
        RAISE EXCEPTION 'this database keeps audit records for at least %', bound USING ERRCODE = 'insufficient_privilege';
    END IF;
    INSERT INTO audit_passes DEFAULT VALUES;
    WITH gone AS (
        DELETE FROM audit_records WHERE id = ANY (ARRAY(
            SELECT id FROM audit_records
            WHERE id = ANY (ARRAY(SELECT id FROM audit_records ORDER BY id LIMIT batch)) AND at < now() - keep
            FOR UPDATE SKIP LOCKED))
        RETURNING id)
    SELECT count(*), max(id) INTO deleted, highest FROM gone;
    DELETE FROM audit_passes WHERE holder = pg_current_xact_id();
    UPDATE audit_retention SET swept_through = highest WHERE swept_through < highest;
    RETURN deleted;
END
$$;
-- +goose StatementEnd

-- Takes a person out of the records, and records that it did. The caller says
-- whom, and chooses nothing that is written.
-- +goose StatementBegin
CREATE FUNCTION audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint)
LANGUAGE plpgsql STRICT SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    impersonal CONSTANT text[] := '{access_server, asked, call, claims, draft, error, issuer, kind, operations,
        outcome, requests, scope, status, tokens, tool, via}';
    others bigint;
BEGIN
    pseudonym := 'erased:' || gen_random_uuid();
    ids := array_remove(ids, '');
    agents := array_remove(agents, '');
    INSERT INTO audit_passes DEFAULT VALUES;

    UPDATE audit_records SET
        person = pseudonym,
        agent = '',
        actor = CASE
            WHEN actor IN ('', 'operator', 'system') THEN actor
            WHEN actor = agent OR actor LIKE 'aauth:%' OR actor = ANY (ids || agents) THEN pseudonym
            ELSE actor END,
        detail = (SELECT coalesce(jsonb_object_agg(key, value), '{}') FROM jsonb_each(detail) WHERE key = ANY (impersonal))
    WHERE event <> 'audit.redacted'
        AND (person = ANY (ids) OR person = '' AND (agent = ANY (agents) OR actor = ANY (ids || agents)));
    GET DIAGNOSTICS records = ROW_COUNT;

    -- In other people's records, as when this person approved their request. A username
    -- may be any text, so it is known by the id beside it and never searched for.
    UPDATE audit_records SET
        actor = CASE WHEN actor = ANY (ids) AND actor NOT IN ('operator', 'system') THEN pseudonym ELSE actor END,
        detail = detail || (SELECT coalesce(jsonb_object_agg(key, pseudonym), '{}') FROM jsonb_each_text(detail)
            WHERE value = ANY (ids) AND key <> ALL (impersonal)
                OR key = 'username' AND coalesce(detail->>'user', actor) = ANY (ids))
    WHERE event <> 'audit.redacted'
        AND (actor = ANY (ids) AND actor NOT IN ('operator', 'system')
            OR EXISTS (SELECT FROM jsonb_each_text(detail) WHERE value = ANY (ids) AND key <> ALL (impersonal)));
    GET DIAGNOSTICS others = ROW_COUNT;
    records := records + others;

    DELETE FROM audit_passes WHERE holder = pg_current_xact_id();
    INSERT INTO audit_records (event, actor, person, detail)
    VALUES ('audit.redacted', 'operator', pseudonym, jsonb_build_object('records', records::text));
END
$$;
-- +goose StatementEnd

REVOKE ALL ON FUNCTION audit_sweep, audit_redact FROM PUBLIC;
