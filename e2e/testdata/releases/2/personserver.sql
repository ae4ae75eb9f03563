SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE TYPE public.river_job_state AS ENUM (
    'available',
    'cancelled',
    'completed',
    'discarded',
    'pending',
    'retryable',
    'running',
    'scheduled'
);
CREATE DOMAIN public.sealed AS bytea;
CREATE FUNCTION public.audit_records_refuse() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'public', 'pg_temp'
    AS $$
BEGIN
    IF TG_OP <> 'TRUNCATE' AND EXISTS (SELECT FROM audit_passes WHERE holder = pg_current_xact_id()) THEN
        RETURN NULL;
    END IF;
    RAISE EXCEPTION 'audit_records is append-only' USING ERRCODE = 'insufficient_privilege';
END
$$;
CREATE FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) RETURNS record
    LANGUAGE plpgsql STRICT SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$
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
CREATE FUNCTION public.audit_sweep(keep interval, batch integer) RETURNS bigint
    LANGUAGE plpgsql STRICT SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    SET "TimeZone" TO 'UTC'
    AS $$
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
CREATE FUNCTION public.depend_on(issuers text[], jtis text[], binding_id text, seen_epoch bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION public.keep_document() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    IF strpos(NEW.body::text, '"r3_document":') = 0 AND strpos(NEW.body::text, '"outcome":{"failure":') = 0 THEN
        RAISE EXCEPTION 'the request has an R3 document, which this release cannot read' USING ERRCODE = 'lock_not_available';
    END IF;
    RETURN NEW;
END
$$;
CREATE FUNCTION public.keep_operations() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    IF EXISTS (SELECT FROM tokens WHERE issuer = split_part(NEW.parents[1], ' ', 1) AND jti = substr(NEW.parents[1], strpos(NEW.parents[1], ' ') + 1)
               AND resource = NEW.resource AND operations <> '{}') THEN
        RAISE EXCEPTION 'the presented token carries operations, which this release cannot read' USING ERRCODE = 'lock_not_available';
    END IF;
    RETURN NEW;
END
$$;
CREATE FUNCTION public.keep_spent_code() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    INSERT INTO spent_codes (code, request) VALUES (OLD.code, OLD.id) ON CONFLICT DO NOTHING;
    RETURN NULL;
END
$$;
CREATE FUNCTION public.require(condition boolean, otherwise text) RETURNS void
    LANGUAGE plpgsql
    AS $$
BEGIN
    IF condition IS NOT TRUE THEN
        RAISE EXCEPTION '%', otherwise USING ERRCODE = 'AA001';
    END IF;
END
$$;
CREATE FUNCTION public.river_job_state_in_bitmask(bitmask bit, state public.river_job_state) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE state
        WHEN 'available' THEN get_bit(bitmask, 7)
        WHEN 'cancelled' THEN get_bit(bitmask, 6)
        WHEN 'completed' THEN get_bit(bitmask, 5)
        WHEN 'discarded' THEN get_bit(bitmask, 4)
        WHEN 'pending'   THEN get_bit(bitmask, 3)
        WHEN 'retryable' THEN get_bit(bitmask, 2)
        WHEN 'running'   THEN get_bit(bitmask, 1)
        WHEN 'scheduled' THEN get_bit(bitmask, 0)
        ELSE 0
    END = 1;
$$;
CREATE FUNCTION public.withdraw_account_link() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    UPDATE account_links SET state = 'withdrawn' WHERE account = NEW.id AND state = 'open';
    RETURN NULL;
END
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.account_links (
    account uuid NOT NULL,
    secret_hash bytea NOT NULL,
    invitation boolean NOT NULL,
    state text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT account_links_state_check CHECK ((state = ANY (ARRAY['open'::text, 'spent'::text, 'withdrawn'::text])))
);
CREATE TABLE public.accounts (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    username text NOT NULL,
    password_hash text,
    oidc_issuer text,
    oidc_subject text,
    email text DEFAULT ''::text NOT NULL,
    name text DEFAULT ''::text NOT NULL,
    tenant text DEFAULT ''::text NOT NULL,
    roles text[] DEFAULT '{}'::text[] NOT NULL,
    groups text[] DEFAULT '{}'::text[] NOT NULL,
    disabled boolean DEFAULT false NOT NULL,
    demo boolean DEFAULT false NOT NULL,
    epoch integer DEFAULT 1 NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT accounts_check CHECK (((oidc_issuer IS NULL) = (oidc_subject IS NULL))),
    CONSTRAINT accounts_check1 CHECK (((oidc_issuer IS NULL) <> (password_hash IS NULL)))
);
CREATE TABLE public.agent_tokens (
    provider text NOT NULL,
    jti text NOT NULL,
    agent text NOT NULL,
    subagent text NOT NULL,
    revoked boolean DEFAULT false NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.audit_passes (
    holder xid8 DEFAULT pg_current_xact_id() NOT NULL
);
CREATE TABLE public.audit_records (
    id bigint NOT NULL,
    at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    event text NOT NULL,
    actor text DEFAULT ''::text NOT NULL,
    person text DEFAULT ''::text NOT NULL,
    agent text DEFAULT ''::text NOT NULL,
    resource text DEFAULT ''::text NOT NULL,
    detail jsonb DEFAULT '{}'::jsonb NOT NULL
);
ALTER TABLE public.audit_records ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.audit_records_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.audit_retention (
    only_row boolean DEFAULT true NOT NULL,
    shortest interval DEFAULT '720:00:00'::interval NOT NULL,
    swept_through bigint DEFAULT 0 NOT NULL,
    CONSTRAINT audit_retention_only_row_check CHECK (only_row),
    CONSTRAINT audit_retention_shortest_check CHECK ((shortest > '00:00:00'::interval))
);
CREATE TABLE public.bindings (
    id text NOT NULL,
    provider text NOT NULL,
    agent text NOT NULL,
    person uuid NOT NULL,
    provider_name text NOT NULL,
    platform text NOT NULL,
    device text NOT NULL,
    missions_only boolean DEFAULT false NOT NULL,
    epoch bigint DEFAULT 0 NOT NULL,
    bound_at timestamp with time zone DEFAULT now() NOT NULL,
    used_at timestamp with time zone,
    followed_until timestamp with time zone,
    revoked_at timestamp with time zone,
    name text DEFAULT ''::text NOT NULL,
    paused_at timestamp with time zone
);
CREATE TABLE public.call_arguments (
    call text NOT NULL,
    proposal bytea NOT NULL
);
CREATE TABLE public.calls (
    id text NOT NULL,
    version integer NOT NULL,
    binding text NOT NULL,
    epoch bigint NOT NULL,
    request text NOT NULL,
    state text NOT NULL,
    by_person boolean NOT NULL,
    resource text NOT NULL,
    via text NOT NULL,
    subagent text NOT NULL,
    mission text NOT NULL,
    operation text NOT NULL,
    r3_uri text NOT NULL,
    r3_s256 text NOT NULL,
    changed_at timestamp with time zone NOT NULL,
    CONSTRAINT calls_state_check CHECK ((state = ANY (ARRAY['proposed'::text, 'approved'::text, 'denied'::text, 'issued'::text])))
);
CREATE TABLE public.database_issuer (
    only_row boolean DEFAULT true NOT NULL,
    issuer text NOT NULL,
    CONSTRAINT database_issuer_only_row_check CHECK (only_row)
);
CREATE TABLE public.database_owner (
    only_row boolean DEFAULT true NOT NULL,
    service text NOT NULL,
    CONSTRAINT database_owner_only_row_check CHECK (only_row)
);
CREATE TABLE public.documents (
    s256 text NOT NULL,
    body bytea NOT NULL
);
CREATE TABLE public.mission_log (
    mission text NOT NULL,
    id bigint NOT NULL,
    at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    event text NOT NULL,
    entry json NOT NULL
);
ALTER TABLE public.mission_log ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.mission_log_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.missions (
    agent text NOT NULL,
    provider text NOT NULL,
    s256 text NOT NULL,
    binding text NOT NULL,
    blob bytea NOT NULL,
    capabilities json NOT NULL,
    approved_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone,
    ended text DEFAULT ''::text NOT NULL
);
CREATE TABLE public.notices (
    id bigint NOT NULL,
    request text NOT NULL,
    person uuid NOT NULL,
    step text NOT NULL,
    due_at timestamp with time zone
);
ALTER TABLE public.notices ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.notices_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.notification_budgets (
    person uuid NOT NULL,
    binding text NOT NULL,
    full_at timestamp with time zone NOT NULL
);
CREATE TABLE public.notification_channels (
    id text NOT NULL,
    person uuid NOT NULL,
    kind text NOT NULL,
    name text NOT NULL,
    host text NOT NULL,
    target public.sealed,
    gone_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    last_at timestamp with time zone,
    last_fault text DEFAULT ''::text NOT NULL,
    owed bigint[] DEFAULT '{}'::bigint[] NOT NULL,
    due_at timestamp with time zone,
    failures integer DEFAULT 0 NOT NULL,
    CONSTRAINT notification_channels_check CHECK (((target IS NULL) <> (gone_at IS NULL))),
    CONSTRAINT notification_channels_kind_check CHECK ((kind = ANY (ARRAY['push'::text, 'ntfy'::text, 'slack'::text])))
);
CREATE TABLE public.passkey_challenges (
    challenge text NOT NULL,
    binding text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.passkey_requirements (
    account_id uuid NOT NULL,
    new_agents boolean NOT NULL,
    calls boolean NOT NULL
);
CREATE TABLE public.passkeys (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    account_id uuid NOT NULL,
    name text NOT NULL,
    credential_id bytea NOT NULL,
    public_key bytea NOT NULL,
    transports text[] NOT NULL,
    backup_eligible boolean NOT NULL,
    sign_count bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    used_at timestamp with time zone
);
CREATE TABLE public.permits (
    binding text NOT NULL,
    resource text NOT NULL,
    via text NOT NULL,
    mission text NOT NULL,
    kind text NOT NULL,
    target text NOT NULL,
    name text NOT NULL,
    resource_name text NOT NULL,
    given_at timestamp with time zone DEFAULT now() NOT NULL,
    ends_at timestamp with time zone
);
CREATE TABLE public.presence (
    person uuid NOT NULL,
    until timestamp with time zone NOT NULL
);
CREATE TABLE public.rate_limits (
    key bytea NOT NULL,
    full_at timestamp with time zone NOT NULL
);
CREATE TABLE public.requests (
    id text NOT NULL,
    handle text NOT NULL,
    code text,
    version integer NOT NULL,
    state text NOT NULL,
    provider text NOT NULL,
    agent text NOT NULL,
    binding text NOT NULL,
    person text NOT NULL,
    resource text NOT NULL,
    resource_jti text NOT NULL,
    visited text DEFAULT ''::text NOT NULL,
    body json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    at_access_server boolean DEFAULT false NOT NULL,
    has_document boolean DEFAULT false NOT NULL,
    CONSTRAINT requests_state_check CHECK ((state = ANY (ARRAY['asking'::text, 'clarifying'::text, 'approved'::text, 'federating'::text, 'answered'::text, 'closed'::text])))
);
CREATE TABLE public.revocation_cascades (
    name text NOT NULL,
    delivery bigint NOT NULL
);
CREATE TABLE public.revocation_deliveries (
    id bigint NOT NULL,
    jti text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    recipient text NOT NULL,
    party text NOT NULL,
    sign_as text NOT NULL,
    waiting boolean DEFAULT true NOT NULL,
    outcome text DEFAULT 'pending'::text NOT NULL,
    downstream jsonb,
    pending_url text DEFAULT ''::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    run integer DEFAULT 0 NOT NULL,
    heartbeat_at timestamp with time zone,
    updated_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT revocation_deliveries_outcome_check CHECK ((outcome = ANY (ARRAY['pending'::text, 'confirmed'::text, 'unsupported'::text, 'unavailable'::text])))
);
ALTER TABLE public.revocation_deliveries ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.revocation_deliveries_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.revocation_polls (
    id text NOT NULL,
    caller text NOT NULL,
    cascade text NOT NULL,
    report boolean NOT NULL,
    answered boolean DEFAULT false NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.revocations (
    issuer text NOT NULL,
    jti text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    written_by bigint DEFAULT ((pg_current_xact_id())::text)::bigint NOT NULL
);
CREATE TABLE public.river_job (
    id bigint NOT NULL,
    state public.river_job_state DEFAULT 'available'::public.river_job_state NOT NULL,
    attempt smallint DEFAULT 0 NOT NULL,
    max_attempts smallint DEFAULT 25 NOT NULL,
    attempted_at timestamp with time zone,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    finalized_at timestamp with time zone,
    scheduled_at timestamp with time zone DEFAULT now() NOT NULL,
    priority smallint DEFAULT 1 NOT NULL,
    args jsonb NOT NULL,
    attempted_by text[],
    errors jsonb[],
    kind text NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    queue text DEFAULT 'default'::text NOT NULL,
    tags character varying(255)[] DEFAULT '{}'::character varying[] NOT NULL,
    unique_key bytea,
    unique_states bit(8),
    CONSTRAINT finalized_or_finalized_at_null CHECK ((((finalized_at IS NULL) AND (state <> ALL (ARRAY['cancelled'::public.river_job_state, 'completed'::public.river_job_state, 'discarded'::public.river_job_state]))) OR ((finalized_at IS NOT NULL) AND (state = ANY (ARRAY['cancelled'::public.river_job_state, 'completed'::public.river_job_state, 'discarded'::public.river_job_state]))))),
    CONSTRAINT kind_length CHECK (((char_length(kind) > 0) AND (char_length(kind) < 128))),
    CONSTRAINT max_attempts_is_positive CHECK ((max_attempts > 0)),
    CONSTRAINT priority_in_range CHECK (((priority >= 1) AND (priority <= 4))),
    CONSTRAINT queue_length CHECK (((char_length(queue) > 0) AND (char_length(queue) < 128)))
);
CREATE SEQUENCE public.river_job_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.river_job_id_seq OWNED BY public.river_job.id;
CREATE UNLOGGED TABLE public.river_leader (
    elected_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    leader_id text NOT NULL,
    name text DEFAULT 'default'::text NOT NULL,
    CONSTRAINT leader_id_length CHECK (((char_length(leader_id) > 0) AND (char_length(leader_id) < 128))),
    CONSTRAINT name_length CHECK ((name = 'default'::text))
);
CREATE TABLE public.river_migration (
    line text NOT NULL,
    version bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT line_length CHECK (((char_length(line) > 0) AND (char_length(line) < 128))),
    CONSTRAINT version_gte_1 CHECK ((version >= 1))
);
CREATE TABLE public.river_notification (
    id bigint NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    payload text NOT NULL,
    topic text NOT NULL,
    CONSTRAINT topic_length CHECK (((length(topic) > 0) AND (length(topic) < 128)))
);
CREATE SEQUENCE public.river_notification_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.river_notification_id_seq OWNED BY public.river_notification.id;
CREATE TABLE public.river_queue (
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    metadata jsonb DEFAULT '{}'::jsonb NOT NULL,
    paused_at timestamp with time zone,
    updated_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.schema_version_account (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_account ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_account_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_accountlinks (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_accountlinks ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_accountlinks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_audit (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_audit ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_auditupkeep (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_auditupkeep ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_auditupkeep_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_issuer (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_issuer ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_issuer_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_keyring (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_keyring ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_keyring_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_limit (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_limit ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_limit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_passkey (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_passkey ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_passkey_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_personnotifications (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_personnotifications ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_personnotifications_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_personoperations (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_personoperations ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_personoperations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_personserver (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_personserver ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_personserver_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_personterms (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_personterms ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_personterms_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_replay (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_replay ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_replay_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_revoke (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_revoke ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_revoke_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_secret (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_secret ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_secret_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_serve (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_serve ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_serve_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_signin (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_signin ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_signin_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_signinbrowsers (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_signinbrowsers ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_signinbrowsers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.secret_values (
    name text NOT NULL,
    value public.sealed NOT NULL
);
CREATE TABLE public.seen_signatures (
    digest bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.signin_sessions (
    token_hash text NOT NULL,
    data bytea,
    expires_at timestamp with time zone NOT NULL,
    id uuid,
    account uuid,
    epoch integer,
    browser text,
    address text,
    started_at timestamp with time zone,
    used_at timestamp with time zone
);
CREATE TABLE public.signing_keys (
    thumbprint text NOT NULL,
    private_key public.sealed NOT NULL,
    created_at timestamp with time zone NOT NULL,
    signs_from timestamp with time zone NOT NULL
);
CREATE TABLE public.spent_codes (
    code text NOT NULL,
    request text NOT NULL
);
CREATE TABLE public.tokens (
    issuer text NOT NULL,
    jti text NOT NULL,
    issued_as text NOT NULL,
    relayed boolean NOT NULL,
    draft integer NOT NULL,
    binding text NOT NULL,
    resource text NOT NULL,
    via text NOT NULL,
    mission text NOT NULL,
    provider text NOT NULL,
    agent text NOT NULL,
    subagent text NOT NULL,
    parents text[] NOT NULL,
    presented_to text[] DEFAULT '{}'::text[] NOT NULL,
    revoked boolean DEFAULT false NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    operations text[],
    revoke_at timestamp with time zone
);
CREATE TABLE public.withdrawals (
    id text NOT NULL,
    person uuid NOT NULL,
    event text NOT NULL,
    agent text NOT NULL,
    resource text NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL,
    entrusted json DEFAULT '[]'::json NOT NULL
);
CREATE TABLE public.withdrawn_grants (
    binding text NOT NULL,
    resource text NOT NULL
);
ALTER TABLE ONLY public.river_job ALTER COLUMN id SET DEFAULT nextval('public.river_job_id_seq'::regclass);
ALTER TABLE ONLY public.river_notification ALTER COLUMN id SET DEFAULT nextval('public.river_notification_id_seq'::regclass);
INSERT INTO public.account_links VALUES ('ab651e37-3efc-4541-a04b-9377351df457', '\xf186f6d5662ca0bb11fc7b9247145d1bd7f6984a2e17156e921a01633c0f5e13', true, 'open', '2026-12-27 23:43:44.849815+00');
INSERT INTO public.accounts VALUES ('2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'demo', '$argon2id$v=19$m=19456,t=2,p=1$3QPt+hPGlBax/eIR+u5Chg$EDjbzLeYHOlM4jyPf2B4DgdN8rEDFVDHzOiyioi44qg', NULL, NULL, 'demo@example.com', 'Demo User', 'demo', '{whoami-admin}', '{demo-users}', false, true, 1, '2026-12-24 23:43:32.959117+00');
INSERT INTO public.accounts VALUES ('21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'guest', '$argon2id$v=19$m=19456,t=2,p=1$Vbs8KQsbcrkSS4z9afIWXQ$Pej18krgZyz4gJoE2VDSIxfahCpQF8DejV7y4X4B4Bs', NULL, NULL, 'guest@example.com', 'Guest User', 'demo', '{}', '{}', false, true, 1, '2026-12-24 23:43:33.071092+00');
INSERT INTO public.accounts VALUES ('ab651e37-3efc-4541-a04b-9377351df457', 'newcomer', '$argon2id$v=19$m=19456,t=2,p=1$AAAAAAAAAAAAAAAAAAAAAA$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA', NULL, NULL, 'newcomer@example.com', '', '', '{}', '{}', false, false, 1, '2026-12-24 23:43:44.849815+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'IXXAN6GPRT4EBXXSOFXQVWZ77O', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', false, '2026-12-25 00:43:33+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'I27IVNOCIDDLOORH35OC6VPLQV', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', false, '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'QHFNCDACNDTZ5W5CEZEIJ7C6H6', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', false, '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'SEKD6JMJJIIE37IMIUDQD4S4K3', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', false, '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', '5AUUHHM2LNGE4VPFG4HEG365TN', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', false, '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'QAD334JG6Q2GVFF2PUKMNDPVNI', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', false, '2026-12-25 00:43:39+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', '6DS77AYWM7Y6VI5QRRHMVM7RSU', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', false, '2026-12-25 00:43:39+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'YQOWLCOHWOX72HZVLG57VNXNN2', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', false, '2026-12-25 00:43:40+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'U5CRUM3HYUACTPBOQXCTZUQCPQ', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', false, '2026-12-25 00:43:42+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'XONR66GCGTZMQUZ4QWV5KIBYRB', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', false, '2026-12-25 00:43:45+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'H4CG72V775J3WLKVJRDIQFJI7A', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', false, '2026-12-25 00:43:50+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'YZ4OTSSNMNGT62VGH3NF57HGRA', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', false, '2026-12-25 00:43:51+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19200', 'LY5GHFWXXDQSPMS3GRRDPI7UII', 'aauth:orchestrator@localhost', '', false, '2026-12-25 00:43:51+00');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-24 23:43:32.519845+00', 'key.created', 'system', '', '', '', '{"kid": "_jSkh3AqVIgjuPqzayxIAuomiNEC2udJE9_IELBq3Hc"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-24 23:43:32.960666+00', 'account.created', 'operator', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '', '', '{"roles": "whoami-admin", "groups": "demo-users", "tenant": "demo", "username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-24 23:43:33.07363+00', 'account.created', 'operator', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '', '', '{"roles": "", "groups": "", "tenant": "demo", "username": "guest"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-24 23:43:33.448819+00', 'account.signed_in', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-24 23:43:33.473662+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-24 23:43:33.474224+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-24 23:43:34.549905+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-24 23:43:34.573282+00', 'claims.released', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (9, '2026-12-24 23:43:35.597377+00', 'grant.issued', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"jti": "S56MGRT3CP2RTP7LH3MFVWOA4K", "draft": "01", "scope": "whoami", "issuer": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (10, '2026-12-24 23:43:35.968892+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (11, '2026-12-24 23:43:35.969127+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (12, '2026-12-24 23:43:35.986902+00', 'person_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"jti": "NUP6VEUOYCJ57QXTPUXVHML56I"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (13, '2026-12-24 23:43:36.01042+00', 'person_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"jti": "XNTEU6K5WS4GUWSG3IHTAYNTSO"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (14, '2026-12-24 23:43:36.229646+00', 'resource.visited', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (15, '2026-12-24 23:43:36.247068+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (16, '2026-12-24 23:43:36.257946+00', 'grant.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"jti": "34L2Y3RKFCXRNU3EY7NQ6Z3ZR4", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (17, '2026-12-24 23:43:36.30617+00', 'person_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"jti": "GLHWMIIQU4AURLCQDHGKGGHERA"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (18, '2026-12-24 23:43:36.357133+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"r3_uri": "http://localhost:19001/r3/class-w5rGTW2yRlMnYlFIwAGagCmNUKfbMi72NBJ0DTNP1YI", "r3_s256": "AYOh5Hn-NaEOEWRXsWnM-teNdULtfH5apnYn6vL5mxE", "per_call": "sendPostcard", "operations": "listPostcards"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (19, '2026-12-24 23:43:36.382658+00', 'grant.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"jti": "RG2GIKMSOFA6IHLX2JTTFCHN24", "sub": "qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg", "draft": "11", "issuer": "http://localhost:19100", "r3_uri": "http://localhost:19001/r3/class-w5rGTW2yRlMnYlFIwAGagCmNUKfbMi72NBJ0DTNP1YI", "r3_s256": "AYOh5Hn-NaEOEWRXsWnM-teNdULtfH5apnYn6vL5mxE", "per_call": "sendPostcard", "agent_jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM", "operations": "listPostcards"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (20, '2026-12-24 23:43:36.436792+00', 'call.approved', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"call": "sendPostcard", "r3_uri": "http://localhost:19001/r3/aauth-QIXVBPZNVJWMRG6WEMKU7PW4HI", "r3_s256": "8665CdbpLPXjMMKIzY0dT3vxAaqNwx00Zu_GaQLffn4"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (21, '2026-12-24 23:43:36.455058+00', 'grant.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'http://localhost:19001', '{"jti": "NYILFVMWFAVWKHAELQDZZSUQYB", "sub": "qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg", "call": "sendPostcard", "draft": "11", "issuer": "http://localhost:19100", "r3_uri": "http://localhost:19001/r3/aauth-QIXVBPZNVJWMRG6WEMKU7PW4HI", "r3_s256": "8665CdbpLPXjMMKIzY0dT3vxAaqNwx00Zu_GaQLffn4", "agent_jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM", "operations": "sendPostcard"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (22, '2026-12-24 23:43:36.545604+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (23, '2026-12-24 23:43:36.545777+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (24, '2026-12-24 23:43:36.573938+00', 'person_token.issued', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"jti": "Y3KR7LMFA4Z4N63YN6TX7H66KZ"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (25, '2026-12-24 23:43:36.719142+00', 'resource.visited', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (26, '2026-12-24 23:43:36.73486+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"r3_uri": "http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE", "r3_s256": "M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY", "per_call": "addNote", "operations": "listNotes"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (27, '2026-12-24 23:43:36.794816+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"claims": "email tenant", "r3_uri": "http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE", "r3_s256": "M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (28, '2026-12-24 23:43:36.817052+00', 'claims.released', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (29, '2026-12-24 23:43:37.857109+00', 'grant.issued', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"jti": "Q4YK2TWOJID4X2OTG72E744YP3", "sub": "NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw", "draft": "11", "issuer": "http://localhost:19500", "r3_uri": "http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE", "r3_s256": "M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY", "per_call": "addNote", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "operations": "listNotes"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (30, '2026-12-24 23:43:37.951771+00', 'call.approved', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"call": "addNote", "r3_uri": "http://localhost:19600/.aauth/r3/aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB", "r3_s256": "MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (31, '2026-12-24 23:43:39.012799+00', 'grant.issued', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"jti": "DMUADYAZ5OSFCTP4MUVKCYI5TH", "sub": "NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw", "call": "addNote", "draft": "11", "issuer": "http://localhost:19500", "r3_uri": "http://localhost:19600/.aauth/r3/aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB", "r3_s256": "MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "operations": "addNote"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (32, '2026-12-24 23:43:39.531636+00', 'account.signed_in', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (33, '2026-12-24 23:43:39.541273+00', 'agent.bound', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (34, '2026-12-24 23:43:39.54148+00', 'consent.given', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', 'http://localhost:19600', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (35, '2026-12-24 23:43:39.551038+00', 'person_token.issued', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', 'http://localhost:19600', '{"jti": "PAV33TCZB6J7DK5WZKIYATFE5I"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (36, '2026-12-24 23:43:39.633852+00', 'request.cancelled', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', 'http://localhost:19600', '{"request": "auth_token"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (37, '2026-12-24 23:43:39.748532+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (38, '2026-12-24 23:43:39.748728+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (39, '2026-12-24 23:43:39.756147+00', 'person_token.issued', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'http://localhost:19001', '{"jti": "AF6W4T3WRFTOCRE2CLZREQYH2M"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (40, '2026-12-24 23:43:39.800792+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'http://localhost:19001', '{"scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (41, '2026-12-24 23:43:39.812681+00', 'grant.issued', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'http://localhost:19001', '{"jti": "3DH7CJYLR6BTJXDKGNGXRCD3DN", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (42, '2026-12-24 23:43:40.115115+00', 'agent.renamed', 'operator', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (43, '2026-12-24 23:43:40.458235+00', 'agent.paused', 'operator', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (44, '2026-12-24 23:43:40.593164+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (45, '2026-12-24 23:43:40.593899+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (46, '2026-12-24 23:43:40.602101+00', 'person_token.issued', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"jti": "N6T5CXUTIXAEU4LJYZOBW3HX4C"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (47, '2026-12-24 23:43:40.640076+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (48, '2026-12-24 23:43:40.661121+00', 'claims.released', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (49, '2026-12-24 23:43:41.697822+00', 'grant.issued', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"jti": "MRVQYK2KLKQP7AUFIH3NH7KRPJ", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (50, '2026-12-24 23:43:42.346656+00', 'consent.revoked', 'operator', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (51, '2026-12-24 23:43:43.037313+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (52, '2026-12-24 23:43:43.037689+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (53, '2026-12-24 23:43:43.10268+00', 'person_token.issued', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"jti": "CC5YXFOVVS3DU6LWLCNDJQ5ZEU"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (54, '2026-12-24 23:43:43.20841+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (55, '2026-12-24 23:43:43.222217+00', 'claims.released', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (56, '2026-12-24 23:43:44.890362+00', 'account.created', 'operator', 'ab651e37-3efc-4541-a04b-9377351df457', '', '', '{"roles": "", "groups": "", "tenant": "", "username": "newcomer"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (57, '2026-12-24 23:43:44.898126+00', 'account.invited', 'operator', 'ab651e37-3efc-4541-a04b-9377351df457', '', '', '{"username": "newcomer"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (58, '2026-12-24 23:43:44.931729+00', 'passkey.added', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '', '', '{"passkey": "Phone"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (59, '2026-12-24 23:43:44.960802+00', 'passkey.requirements_changed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '', '', '{"required_for": "single calls"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (60, '2026-12-24 23:43:45.889706+00', 'agent.bound', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (61, '2026-12-24 23:43:45.889946+00', 'consent.given', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (62, '2026-12-24 23:43:45.900754+00', 'person_token.issued', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'http://localhost:19001', '{"jti": "Z42ZYFJZE2W5JXY6MUDZA7XUES"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (63, '2026-12-24 23:43:45.931273+00', 'consent.given', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'http://localhost:19001', '{"scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (64, '2026-12-24 23:43:45.945475+00', 'grant.issued', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'http://localhost:19001', '{"jti": "3UTAUEXRASUAXJPEK6XC7IGFM2", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (65, '2026-12-24 23:43:45.960927+00', 'notification_channel.added', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', '', '', '{"url": "localhost:19690", "kind": "ntfy"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (66, '2026-12-24 23:43:50.103014+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (67, '2026-12-24 23:43:50.103766+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (68, '2026-12-24 23:43:50.119115+00', 'person_token.issued', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"jti": "OYMEFFWMSRFSHBR7CQVNGR5LIW"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (69, '2026-12-24 23:43:50.200679+00', 'grant.issued', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"jti": "TIUMT23XR7PNMNYT7WS733ZX6D", "draft": "11", "scope": "whoami:admin", "issuer": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (70, '2026-12-24 23:43:50.206254+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (71, '2026-12-24 23:43:50.224093+00', 'claims.released', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (72, '2026-12-24 23:43:51.23817+00', 'grant.issued', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"jti": "ZP5QFGWM7PPCLEXSOERWWJ4INR", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (73, '2026-12-24 23:43:51.724622+00', 'agent.bound', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (74, '2026-12-24 23:43:51.724792+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (75, '2026-12-24 23:43:51.738195+00', 'person_token.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"jti": "JXVWIL6H5VEP7PBME3UBMYGHGP"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (76, '2026-12-24 23:43:51.771493+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (77, '2026-12-24 23:43:51.793625+00', 'grant.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"jti": "SKIAMALJDR4KMBM3PIBM6HUCRT", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (78, '2026-12-24 23:43:51.868826+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19200', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (79, '2026-12-24 23:43:51.876153+00', 'person_token.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19200', '{"jti": "O6EVVBAED6X7ZRUENRKLVVLHI5"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (80, '2026-12-24 23:43:51.922174+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19200', '{"scope": "orchestrate"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (81, '2026-12-24 23:43:51.938481+00', 'grant.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19200', '{"jti": "HZPOUGENBCJXYTIM3APGIHBFMF", "draft": "11", "scope": "orchestrate", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (82, '2026-12-24 23:43:51.996161+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"via": "http://localhost:19200"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (83, '2026-12-24 23:43:52.966825+00', 'person_token.issued', 'aauth:orchestrator@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"jti": "HB5PLDSENRCZ76UJFLNSO4OPWB", "via": "http://localhost:19200"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (84, '2026-12-24 23:43:53.007831+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"via": "http://localhost:19200", "scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (85, '2026-12-24 23:43:53.994819+00', 'grant.issued', 'aauth:orchestrator@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"jti": "BFXVKDBBE4CPWTCNXCZHEI6O5R", "via": "http://localhost:19200", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (86, '2026-12-24 23:43:54.028117+00', 'mission.approved', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"mission": "R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (87, '2026-12-24 23:43:54.058063+00', 'action.reported', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"action": "recorded-action", "mission": "R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (88, '2026-12-24 23:43:54.108839+00', 'request.denied', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"scope": "whoami:admin", "request": "auth_token"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (89, '2026-12-24 23:43:54.24222+00', 'consent.given', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (90, '2026-12-24 23:43:54.272546+00', 'claims.released', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (91, '2026-12-24 23:43:55.29975+00', 'grant.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"jti": "TTZVZWXSJR35CJY6MMLE2YWCJ7", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19500"}');
INSERT INTO public.audit_retention VALUES (true, '720:00:00', 0);
INSERT INTO public.bindings VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19301', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:33.471158+00', '2026-12-24 23:43:33.471158+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:35.968616+00', '2026-12-24 23:43:35.968616+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:36.545297+00', '2026-12-24 23:43:36.545297+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('GFQLASECYQO2YJOVZ5ADZA4WGS', 'http://localhost:19301', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:39.541008+00', '2026-12-24 23:43:39.541008+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('CZHTHWRJA3CRFTOKF3MWWJD2VT', 'http://localhost:19301', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 2, '2026-12-24 23:43:39.748307+00', '2026-12-24 23:43:39.748307+00', NULL, NULL, 'Sorter', '2026-12-24 23:43:40.451383+00');
INSERT INTO public.bindings VALUES ('WC23N2OOV7MUMUJYSEQUYGJE6P', 'http://localhost:19301', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 1, '2026-12-24 23:43:40.592539+00', '2026-12-24 23:43:40.592539+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19301', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:43.03692+00', '2026-12-24 23:43:43.03692+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('XBVUTLPA6WJB2VLNZDJZULJLIU', 'http://localhost:19301', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:45.889269+00', '2026-12-24 23:43:45.889269+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19301', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:50.102286+00', '2026-12-24 23:43:50.102286+00', NULL, NULL, '', NULL);
INSERT INTO public.bindings VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'AAuth agent provider', '', '', false, 0, '2026-12-24 23:43:51.724428+00', '2026-12-24 23:43:51.724428+00', NULL, NULL, '', NULL);
INSERT INTO public.call_arguments VALUES ('4hisn5Xe4mFzcCBBKQALpcVn_EVo-uctxys8s71GTig', '\x7b22766f636162756c617279223a2275726e3a61617574683a766f636162756c6172793a6f70656e617069222c226f7065726174696f6e73223a5b7b226f7065726174696f6e4964223a2273656e64506f737463617264227d5d2c22706172616d6574657273223a7b22626f6479223a7b22746f223a2264656d6f406578616d706c652e636f6d222c2274657874223a224772656574696e67732066726f6d20612072656c65617365227d7d2c22646973706c6179223a7b2273756d6d617279223a2243616c6c2073656e64506f737463617264206f6e63652c2061742077686f616d69227d2c22646566696e6974696f6e73223a7b2273656e64506f737463617264223a7b226465736372697074696f6e223a2253656e64206120706f73746361726420696e20796f7572206e616d65222c22656163685f63616c6c223a747275657d7d2c2272657175657374223a7b226964223a2261617574682d5149585642505a4e564a574d52473657454d4b55375057344849222c226d6574686f64223a22504f5354222c2270617468223a222f706f73746361726473222c22636f6e74656e745f74797065223a226170706c69636174696f6e2f6a736f6e222c22626f6479223a2265794a3062794936496d526c625739415a586868625842735a53356a623230694c434a305a586830496a6f6952334a6c5a585270626d647a49475a7962323067595342795a57786c59584e6c496e303d227d7d0a');
INSERT INTO public.call_arguments VALUES ('zfrKnz4c_u9AmjIfVHRTwZLqX4lpUGBqiaocyBrQuzA', '\x7b22766f636162756c617279223a2275726e3a61617574683a766f636162756c6172793a6f70656e617069222c226f7065726174696f6e73223a5b7b226f7065726174696f6e4964223a226164644e6f7465227d5d2c22706172616d6574657273223a7b22626f6479223a7b2274657874223a2241207265636f72646564206e6f7465227d7d2c22646973706c6179223a7b2273756d6d617279223a2243616c6c206164644e6f7465206f6e63652c206174204e6f746573227d2c22646566696e6974696f6e73223a7b226164644e6f7465223a7b22656163685f63616c6c223a747275657d7d2c2272657175657374223a7b226964223a2261617574682d58555757533455544752354d48474952334f4c4b534a53484a42222c226d6574686f64223a22504f5354222c2270617468223a222f6e6f746573222c22636f6e74656e745f74797065223a226170706c69636174696f6e2f6a736f6e222c22626f6479223a2265794a305a586830496a6f69515342795a574e76636d526c5a4342756233526c496e303d227d7d0a');
INSERT INTO public.calls VALUES ('4hisn5Xe4mFzcCBBKQALpcVn_EVo-uctxys8s71GTig', 3, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 0, 'UXVE5RV73PEZJT2CQSJZBZO4B5', 'issued', true, 'http://localhost:19001', '', '', '', 'urn:aauth:vocabulary:openapi sendPostcard', 'http://localhost:19001/r3/aauth-QIXVBPZNVJWMRG6WEMKU7PW4HI', '8665CdbpLPXjMMKIzY0dT3vxAaqNwx00Zu_GaQLffn4', '2026-12-24 23:43:36.45423+00');
INSERT INTO public.calls VALUES ('zfrKnz4c_u9AmjIfVHRTwZLqX4lpUGBqiaocyBrQuzA', 3, 'OPALWUJLINYUVYNKO5C3UELCTZ', 0, 'LH7BPJ3PX665BD3SRYUDY2P5IH', 'issued', true, 'http://localhost:19600', '', '', '', 'urn:aauth:vocabulary:openapi addNote', 'http://localhost:19600/.aauth/r3/aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB', 'MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY', '2026-12-24 23:43:38.992105+00');
INSERT INTO public.database_issuer VALUES (true, 'http://localhost:19100');
INSERT INTO public.database_owner VALUES (true, 'personserver');
INSERT INTO public.documents VALUES ('AYOh5Hn-NaEOEWRXsWnM-teNdULtfH5apnYn6vL5mxE', '\x7b22766f636162756c617279223a2275726e3a61617574683a766f636162756c6172793a6f70656e617069222c226f7065726174696f6e73223a5b7b226f7065726174696f6e4964223a226c697374506f73746361726473227d2c7b226f7065726174696f6e4964223a2273656e64506f737463617264227d5d2c22646973706c6179223a7b2273756d6d617279223a225573652077686f616d692773206d616b652d62656c6965766520706f737463617264732e204e6f7468696e67206973207265616c6c792073656e742e227d2c22646566696e6974696f6e73223a7b226c697374506f73746361726473223a7b226465736372697074696f6e223a224c69737420796f757220706f73746361726473222c22726561645f6f6e6c79223a747275652c22656163685f63616c6c223a66616c73657d2c2273656e64506f737463617264223a7b226465736372697074696f6e223a2253656e64206120706f73746361726420696e20796f7572206e616d65222c22656163685f63616c6c223a747275657d7d2c226e6565646564223a5b2273656e64506f737463617264225d7d0a');
INSERT INTO public.documents VALUES ('M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY', '\x7b22766f636162756c617279223a2275726e3a61617574683a766f636162756c6172793a6f70656e617069222c226f7065726174696f6e73223a5b7b226f7065726174696f6e4964223a226c6973744e6f746573227d2c7b226f7065726174696f6e4964223a226164644e6f7465227d5d2c22646973706c6179223a7b2273756d6d617279223a22557365204e6f746573227d2c22646566696e6974696f6e73223a7b226164644e6f7465223a7b22656163685f63616c6c223a747275657d2c226c6973744e6f746573223a7b22726561645f6f6e6c79223a747275652c22656163685f63616c6c223a66616c73657d7d2c226e6565646564223a5b226c6973744e6f746573225d7d0a');
INSERT INTO public.mission_log OVERRIDING SYSTEM VALUE VALUES ('R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc', 1, '2026-12-24 23:43:54.028236+00', 'mission.approved', '{"detail":{"mission":"R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc"}}');
INSERT INTO public.mission_log OVERRIDING SYSTEM VALUE VALUES ('R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc', 2, '2026-12-24 23:43:54.058134+00', 'action.reported', '{"detail":{"action":"recorded-action","mission":"R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc"}}');
INSERT INTO public.missions VALUES ('aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19301', 'R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc', 'SHIYCIF3NBN5TS5ODR2OUND36B', '\x7b226167656e74223a2261617574683a763576357a6766743267773571663479637334336a6466726f6e406c6f63616c686f7374222c22617070726f7665645f6174223a22323032362d31322d32345432333a34333a35345a222c226465736372697074696f6e223a224f75746c617374207570677261646573222c22617070726f7665645f746f6f6c73223a5b7b226e616d65223a22736561726368227d5d2c226e6f6e6365223a22534c5a42354f534332434a564e4d55503636345a5950444b5632227d', '["interaction"]', '2026-12-24 23:43:54.026571+00', NULL, '');
INSERT INTO public.notices OVERRIDING SYSTEM VALUE VALUES (1, 'UIMX3N6YPNMZ6C2DLWS4JPZB4D', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'revision 1', NULL);
INSERT INTO public.notification_budgets VALUES ('21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'XBVUTLPA6WJB2VLNZDJZULJLIU', '2026-12-24 23:53:48.974278+00');
INSERT INTO public.notification_budgets VALUES ('21c0bc17-b9a6-42f6-b1af-7d94643629ed', '', '2026-12-24 23:47:08.974278+00');
INSERT INTO public.notification_channels VALUES ('OAAHZAYMO2TEZ7UBV536SDM7RT', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'ntfy', '', 'localhost:19690', '\x01d0a52ad24b86e1470feaab20922deb954f98cd759fd3054d71d8467a1d58ab17a908c18585ce4ab20b447358a49382e9d01d98e3eb3663b1e7859633b80d1102280e55fa8786df8f9e40f4539ad082aa27216fe32eb7624a7bc77133c23780fcb11348f70416ddd6aeeb623abe45d71323fd94af95c64d7c296fccc01f3cf5b5e4', NULL, '2026-12-24 23:43:45.95849+00', '2026-12-24 23:43:48.988935+00', '', '{}', NULL, 0);
INSERT INTO public.passkey_challenges VALUES ('rGqzdDXM4hOGhIOUNMp-04ETS261FZ7PPse9KzJB35Y', 'BvEgUGdilrTHxko28BpSPb5gtx-ZF88cDKN8VVSfpOo', '2026-12-24 23:48:44.99305+00');
INSERT INTO public.passkey_requirements VALUES ('21c0bc17-b9a6-42f6-b1af-7d94643629ed', false, true);
INSERT INTO public.passkeys VALUES ('5cccd8ef-e1e5-4ed2-b542-ce13f9ba5d5a', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'Phone', '\x48514f485a424a5a414a5047594347324c4842584153584e514c', '\xa40101032720062158201170c751f499c521c4757c3760bc86532cc689726c5ac877c95ddf8f2ae49f98', '{internal}', false, 0, '2026-12-24 23:43:44.929889+00', NULL);
INSERT INTO public.permits VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:33.471158+00', NULL);
INSERT INTO public.permits VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'email', 'whoami', '2026-12-24 23:43:34.549364+00', NULL);
INSERT INTO public.permits VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'tenant', 'whoami', '2026-12-24 23:43:34.549364+00', NULL);
INSERT INTO public.permits VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'email', '', '2026-12-24 23:43:35.596349+00', NULL);
INSERT INTO public.permits VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'tenant', '', '2026-12-24 23:43:35.596349+00', NULL);
INSERT INTO public.permits VALUES ('AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'federated_scope', 'http://localhost:19500', 'whoami', '', '2026-12-24 23:43:35.596349+00', NULL);
INSERT INTO public.permits VALUES ('6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'scope', '', 'whoami', 'whoami', '2026-12-24 23:43:36.246648+00', NULL);
INSERT INTO public.permits VALUES ('6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'operation', '', 'urn:aauth:vocabulary:openapi listPostcards', 'whoami', '2026-12-24 23:43:36.356481+00', NULL);
INSERT INTO public.permits VALUES ('6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'per_call', '', 'urn:aauth:vocabulary:openapi sendPostcard', 'whoami', '2026-12-24 23:43:36.356481+00', NULL);
INSERT INTO public.permits VALUES ('6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:36.356481+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'operation', '', 'urn:aauth:vocabulary:openapi listNotes', 'Notes', '2026-12-24 23:43:36.734504+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'per_call', '', 'urn:aauth:vocabulary:openapi addNote', 'Notes', '2026-12-24 23:43:36.734504+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'resource', '', '', 'Notes', '2026-12-24 23:43:36.734504+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'claim', 'http://localhost:19500', 'email', 'Notes', '2026-12-24 23:43:36.794359+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'claim', 'http://localhost:19500', 'tenant', 'Notes', '2026-12-24 23:43:36.794359+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'federated_claim', 'http://localhost:19500', 'email', '', '2026-12-24 23:43:37.856385+00', NULL);
INSERT INTO public.permits VALUES ('OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'federated_claim', 'http://localhost:19500', 'tenant', '', '2026-12-24 23:43:37.856385+00', NULL);
INSERT INTO public.permits VALUES ('GFQLASECYQO2YJOVZ5ADZA4WGS', 'http://localhost:19600', '', '', 'resource', '', '', 'Notes', '2026-12-24 23:43:39.541008+00', NULL);
INSERT INTO public.permits VALUES ('CZHTHWRJA3CRFTOKF3MWWJD2VT', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:39.800376+00', NULL);
INSERT INTO public.permits VALUES ('CZHTHWRJA3CRFTOKF3MWWJD2VT', 'http://localhost:19001', '', '', 'scope', '', 'whoami', 'whoami', '2026-12-24 23:43:39.800376+00', NULL);
INSERT INTO public.permits VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:43.03692+00', NULL);
INSERT INTO public.permits VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'email', 'whoami', '2026-12-24 23:43:43.208061+00', NULL);
INSERT INTO public.permits VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'tenant', 'whoami', '2026-12-24 23:43:43.208061+00', NULL);
INSERT INTO public.permits VALUES ('XBVUTLPA6WJB2VLNZDJZULJLIU', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:45.930955+00', NULL);
INSERT INTO public.permits VALUES ('XBVUTLPA6WJB2VLNZDJZULJLIU', 'http://localhost:19001', '', '', 'scope', '', 'whoami', 'whoami', '2026-12-24 23:43:45.930955+00', NULL);
INSERT INTO public.permits VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:50.102286+00', NULL);
INSERT INTO public.permits VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'email', '', '2026-12-24 23:43:50.199286+00', NULL);
INSERT INTO public.permits VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'tenant', '', '2026-12-24 23:43:50.199286+00', NULL);
INSERT INTO public.permits VALUES ('YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'federated_scope', 'http://localhost:19500', 'whoami:admin', '', '2026-12-24 23:43:50.199286+00', NULL);
INSERT INTO public.permits VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'email', 'whoami', '2026-12-24 23:43:50.205945+00', NULL);
INSERT INTO public.permits VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'tenant', 'whoami', '2026-12-24 23:43:50.205945+00', NULL);
INSERT INTO public.permits VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'email', '', '2026-12-24 23:43:51.237823+00', NULL);
INSERT INTO public.permits VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'tenant', '', '2026-12-24 23:43:51.237823+00', NULL);
INSERT INTO public.permits VALUES ('HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'federated_scope', 'http://localhost:19500', 'whoami', '', '2026-12-24 23:43:51.237823+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:51.7712+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'scope', '', 'whoami', 'whoami', '2026-12-24 23:43:51.7712+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19200', '', '', 'resource', '', '', 'orchestrator', '2026-12-24 23:43:51.92187+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19200', '', '', 'scope', '', 'orchestrate', 'orchestrator', '2026-12-24 23:43:51.92187+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', 'http://localhost:19200', '', 'resource', '', '', 'whoami', '2026-12-24 23:43:53.007461+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', 'http://localhost:19200', '', 'scope', '', 'whoami', 'whoami', '2026-12-24 23:43:53.007461+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'email', 'whoami', '2026-12-24 23:43:54.241734+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'tenant', 'whoami', '2026-12-24 23:43:54.241734+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'email', '', '2026-12-24 23:43:55.298882+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'federated_claim', 'http://localhost:19500', 'tenant', '', '2026-12-24 23:43:55.298882+00', NULL);
INSERT INTO public.permits VALUES ('SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'federated_scope', 'http://localhost:19500', 'whoami', '', '2026-12-24 23:43:55.298882+00', NULL);
INSERT INTO public.presence VALUES ('2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '2026-12-24 23:44:11.475426+00');
INSERT INTO public.rate_limits VALUES ('\x51f447e33dce8321edef149bd7d4d89669de109fef8cd32e78f8431eb0d07621', '2026-12-24 23:43:33.338572+00');
INSERT INTO public.rate_limits VALUES ('\x102c96d3aa203f5bbb5efda6549e42a8cbef586f0db0d35fb44f8a98d0d21501', '2026-12-24 23:43:39.124294+00');
INSERT INTO public.rate_limits VALUES ('\x345e718f114b129211249f2f86d23232301bbdf1270cce1533a41b4e7c50ed13', '2026-12-24 23:43:39.124483+00');
INSERT INTO public.rate_limits VALUES ('\xb8626ab6bce0373d68d119b159f8ecff43ba0c0b3813977f5f49de2578568dac', '2026-12-24 23:43:45.926843+00');
INSERT INTO public.rate_limits VALUES ('\x4da9592a9ff2e50bbb8344ce71f1d6020ba0b447a6052d55ba0a1bf96fd5ebff', '2026-12-24 23:45:45.958293+00');
INSERT INTO public.rate_limits VALUES ('\xd7139dfce8e5bdc00fb08e3e6bdc588601c8acfb8dd73ccba59ab036c245c225', '2026-12-24 23:43:54.235268+00');
INSERT INTO public.rate_limits VALUES ('\xae8000a743c6428f4525ff2aba46dad41990c2dc117ee3f917dd1858fd84952b', '2026-12-24 23:43:54.236038+00');
INSERT INTO public.requests VALUES ('N4YFP627HVRXSQZT2VBQQVERD3', 'ZPFQTZZK6FLDC7NE7KHRCP7KNB', NULL, 12, 'closed', 'http://localhost:19301', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'AB34DNISS7LEAOK2PFQKYGAVKX', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'PPHDQOWNT5WSH5725QXDN274CG', 'revision 2', '{"id":"N4YFP627HVRXSQZT2VBQQVERD3","handle":"ZPFQTZZK6FLDC7NE7KHRCP7KNB","state":"closed","created":"2026-12-24T23:43:33.321121853Z","expires":"2026-12-24T23:58:34.56606988Z","kind":"auth_token","exchange":{"draft":"01","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZERTQSIsInR5cCI6ImFhLXJlc291cmNlK2p3dCIsImtpZCI6Ik5YM1hYd2ZFeFJUVnpsSUxmaGVjd0Rhc2xCM3FUZGR5RzJWR1piWUVGa2cuZWRkc2EifQ.eyJhZ2VudCI6ImFhdXRoOnZrbGx5dm1pZzY1eHlzbzdmajN3enhzc3FzQGxvY2FsaG9zdCIsImFnZW50X2prdCI6IllRUUdQUGoyYTBFWHBDVF9WS2F6aHhjY2g0dUEzeDU1U3FURDZOczdMOTQiLCJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwiZHdrIjoiYWF1dGgtcmVzb3VyY2UuanNvbiIsImV4cCI6MTc5ODE1NjExMywiaWF0IjoxNzk4MTU1ODEzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwianRpIjoiUFBIRFFPV05UNVdTSDU3MjVRWEROMjc0Q0ciLCJzY29wZSI6Indob2FtaSJ9.qeGoHvGu5rUDwm-DZoHY_YgLQYd25KHLQRdaOyzB4bM7vnR0Ohx-EIfPTVEX2UG_m4OBBC5ovZr3zvl7M2-PBg","agent_token":"eyJhbGciOiJFZERTQSIsInR5cCI6ImFhLWFnZW50K2p3dCIsImtpZCI6IjMtYVVTZHA0c3ozaWhZUkowcm1ON3lySDVnZEpqMUVGUFowSk1kalF1TDguZWRkc2EifQ.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiM19jWUVvMFhfOGxOakZ0XzJUYlFQSWZ3Q3RxV2JnRENjeUxqLW1aU0VLayJ9fSwiZHdrIjoiYWF1dGgtYWdlbnQuanNvbiIsImV4cCI6MTc5ODE1OTQxMywiaWF0IjoxNzk4MTU1ODEzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MzAxIiwianRpIjoiSVhYQU42R1BSVDRFQlhYU09GWFFWV1o3N08iLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzdWIiOiJhYXV0aDp2a2xseXZtaWc2NXh5c283Zmozd3p4c3Nxc0Bsb2NhbGhvc3QifQ.pzp_jh5nlxusz80SDFGwyb1wut6C1a3P6tpQayNZYK9O9scaq9fHZNj_NDJRRUEUEsZKgPL-SSsdA7-GvNaaAg"},"hints":{"capabilities":["interaction","payment"]},"resource":"http://localhost:19001","binding":"AB34DNISS7LEAOK2PFQKYGAVKX","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":2,"confirmed":true,"shown_by_access_server":["whoami"],"federation":{"waiting":{"location":"http://localhost:19500/pending/NM3H4YJTFNRIU2R7TEVQG5NBD7","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"MJ7D-8DZK-X0EP"}}},"due":"2026-12-24T23:43:50.581384288Z"}}', '2026-12-24 23:43:33.321121+00', '2026-12-24 23:58:34.566069+00', false, false);
INSERT INTO public.requests VALUES ('HEAQLNYFTIHSC46TD4N6HLFBAO', 'ZJAOXRXUGSLVWV57NKECXBYNFI', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '6OHZZYMDIYZO3POJ3VS2GMYI3R', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"HEAQLNYFTIHSC46TD4N6HLFBAO","handle":"ZJAOXRXUGSLVWV57NKECXBYNFI","state":"closed","created":"2026-12-24T23:43:35.934569744Z","expires":"2026-12-24T23:58:35.96839213Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiX1c3akFnRmVndnhSVGdSLUllcGpVR1hrMTNya2RuZW9VN3N2THl4MC1mRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTUsImlhdCI6MTc5ODE1NTgxNSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IkkyN0lWTk9DSURETE9PUkgzNU9DNlZQTFFWIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6cGwyd3N3dHdtb3ZjMzNmdjR4Y3Z0eTV0c3FAbG9jYWxob3N0In0.iD6rbLoG3Pkq9dxvk_Uc1bcrVo8p8AFTaUTzKGD9pMWi1J5dQSYFbXrreoDwzJrzRuV44x9nGR2Tx_zQe2iyBg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"6OHZZYMDIYZO3POJ3VS2GMYI3R","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:35.934569+00', '2026-12-24 23:58:35.968392+00', false, false);
INSERT INTO public.requests VALUES ('2OOQ75XSARYACKI5NMMJYRNEOQ', '6QNRLGCZ4MV6XDI6AIXPUUHMFG', NULL, 6, 'closed', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '6OHZZYMDIYZO3POJ3VS2GMYI3R', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'EIE3AYH6AINOL5RQYLKNZD5XNM', 'revision 1', '{"id":"2OOQ75XSARYACKI5NMMJYRNEOQ","handle":"6QNRLGCZ4MV6XDI6AIXPUUHMFG","state":"closed","created":"2026-12-24T23:43:36.024642778Z","expires":"2026-12-24T23:58:36.246450599Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJyWm51R3A3WDZTdjV3UjBwVFdWUENuNkdPbHRkT3lnbE1OdXJVS3Nnd3ZNIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTYsImlhdCI6MTc5ODE1NTgxNiwiaW50ZXJhY3Rpb24iOnsidXJsIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMS9jb25uZWN0IiwiY29kZSI6IkQ4QkctTU05OS1KVjY3In0sImlzcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkwMDEiLCJqdGkiOiJFSUUzQVlINkFJTk9MNVJRWUxLTlpENVhOTSIsInByZXNlbnRlZF9qdGkiOiJYTlRFVTZLNVdTNEdVV1NHM0lIVEFZTlRTTyIsInBzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsInNjb3BlIjoid2hvYW1pIiwic3ViIjoicVp4MXJDSVV3TDJteWtLcFZpUVptY0VnYVdCSVFLSTQ2QlhUbmtDbmZPZyJ9.wTEWp4Kz47tRrMV-SO0HVXDwNq47wKpz2blByhcQT1HMUfeHEv5hfz_5_1twgR9VAvUuhr35TGr0FjY5CtfbAQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Il9XN2pBZ0ZlZ3Z4UlRnUi1JZXBqVUdYazEzcmtkbmVvVTdzdkx5eDAtZkUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxNiwiaWF0IjoxNzk4MTU1ODE2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiWE5URVU2SzVXUzRHVVdTRzNJSFRBWU5UU08iLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.9gsz7guSq5tLy4dkvvPXGEcKOJsfrcHGaKjiUDThE7MnoQVU9So88WQSUJqkSy6AWhKmmhAuQ6qt4qylEnaZBA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiX1c3akFnRmVndnhSVGdSLUllcGpVR1hrMTNya2RuZW9VN3N2THl4MC1mRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlFIRk5DREFDTkRUWjVXNUNFWkVJSjdDNkg2IiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6cGwyd3N3dHdtb3ZjMzNmdjR4Y3Z0eTV0c3FAbG9jYWxob3N0In0.pjojxSir0gHIYkUGgGpm0H_9EfTX-ZpCWyjw43-oiFcQfjD4a8jG5YJNGksXTkaxQrL-w03Me11f6rNY9fqKCg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"6OHZZYMDIYZO3POJ3VS2GMYI3R","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true,"resource_visited":true}', '2026-12-24 23:43:36.024642+00', '2026-12-24 23:58:36.24645+00', false, false);
INSERT INTO public.requests VALUES ('G7QPVTVGKJW6RUTI74DHZJ2Z7F', 'D5MHZNZOM6HHWFJISAT236JDXV', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '6OHZZYMDIYZO3POJ3VS2GMYI3R', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'XW5NDXLYDQOTKS3TVV4UBL4LJJ', 'revision 1', '{"id":"G7QPVTVGKJW6RUTI74DHZJ2Z7F","handle":"D5MHZNZOM6HHWFJISAT236JDXV","state":"closed","created":"2026-12-24T23:43:36.323023789Z","expires":"2026-12-24T23:58:36.352468313Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJyWm51R3A3WDZTdjV3UjBwVFdWUENuNkdPbHRkT3lnbE1OdXJVS3Nnd3ZNIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlhXNU5EWExZRFFPVEtTM1RWVjRVQkw0TEpKIiwicHJlc2VudGVkX2p0aSI6IkdMSFdNSUlRVTRBVVJMQ1FESEdLR0dIRVJBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwicjNfczI1NiI6IkFZT2g1SG4tTmFFT0VXUlhzV25NLXRlTmRVTHRmSDVhcG5ZbjZ2TDVteEUiLCJyM191cmkiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxL3IzL2NsYXNzLXc1ckdUVzJ5UmxNbllsRkl3QUdhZ0NtTlVLZmJNaTcyTkJKMERUTlAxWUkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.Dv5RqVNKxopIfi6p-7Tm8UHyQKRBlCvQ2-ydh4L1K3uLFLDRNsGdz8m5_k4C537OP-vY03dZLh_x2hHGxNU3AQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Il9XN2pBZ0ZlZ3Z4UlRnUi1JZXBqVUdYazEzcmtkbmVvVTdzdkx5eDAtZkUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxNiwiaWF0IjoxNzk4MTU1ODE2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiR0xIV01JSVFVNEFVUkxDUURIR0tHR0hFUkEiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.EhpRLhwZNlTIIkgNPABPGaoBZW3lfIJBde_FIoi8SI95p-dW1y5PDSFGjf5KWrZE22dBVC8wOoiyij2doRV0BQ","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiX1c3akFnRmVndnhSVGdSLUllcGpVR1hrMTNya2RuZW9VN3N2THl4MC1mRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlNFS0Q2Sk1KSklJRTM3SU1JVURRRDRTNEszIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6cGwyd3N3dHdtb3ZjMzNmdjR4Y3Z0eTV0c3FAbG9jYWxob3N0In0.Jv5T6jZ_YvQ82B1v851qJtBKmgdspNtQKA2F0qfdaZB3Lzn-Ghb6pbK51XQbpTsC1lFa4VPgZAJ7lPO3HqJ4Cg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"6OHZZYMDIYZO3POJ3VS2GMYI3R","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:36.323023+00', '2026-12-24 23:58:36.352468+00', false, false);
INSERT INTO public.requests VALUES ('UXVE5RV73PEZJT2CQSJZBZO4B5', 'Y4VZJTNWSF3XZZ3IVNZ76T232Q', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '6OHZZYMDIYZO3POJ3VS2GMYI3R', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'PXK4NWPZSIAAZOB2E3N5ZOBFKF', 'revision 1', '{"id":"UXVE5RV73PEZJT2CQSJZBZO4B5","handle":"Y4VZJTNWSF3XZZ3IVNZ76T232Q","state":"closed","created":"2026-12-24T23:43:36.397023362Z","expires":"2026-12-24T23:58:36.436236901Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJyWm51R3A3WDZTdjV3UjBwVFdWUENuNkdPbHRkT3lnbE1OdXJVS3Nnd3ZNIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlBYSzROV1BaU0lBQVpPQjJFM041Wk9CRktGIiwicHJlc2VudGVkX2p0aSI6IlJHMkdJS01TT0ZBNklITFgySlRURkNITjI0IiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwicjNfczI1NiI6Ijg2NjVDZGJwTFBYak1NS0l6WTBkVDN2eEFhcU53eDAwWnVfR2FRTGZmbjQiLCJyM191cmkiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxL3IzL2FhdXRoLVFJWFZCUFpOVkpXTVJHNldFTUtVN1BXNEhJIiwic3ViIjoicVp4MXJDSVV3TDJteWtLcFZpUVptY0VnYVdCSVFLSTQ2QlhUbmtDbmZPZyJ9.gC26iDPWmzWp1Nv6oaEZ3SAlXVR09raIvrcgr1q3ZDxO969dwgZAewRUuDvD7bo7kd6gePoQHny4I0nUegceBw","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Il9XN2pBZ0ZlZ3Z4UlRnUi1JZXBqVUdYazEzcmtkbmVvVTdzdkx5eDAtZkUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxNiwiaWF0IjoxNzk4MTU1ODE2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiUkcyR0lLTVNPRkE2SUhMWDJKVFRGQ0hOMjQiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19ncmFudGVkIjp7InZvY2FidWxhcnkiOiJ1cm46YWF1dGg6dm9jYWJ1bGFyeTpvcGVuYXBpIiwib3BlcmF0aW9ucyI6W3sib3BlcmF0aW9uSWQiOiJsaXN0UG9zdGNhcmRzIn1dfSwicjNfcGVyX2NhbGwiOnsidm9jYWJ1bGFyeSI6InVybjphYXV0aDp2b2NhYnVsYXJ5Om9wZW5hcGkiLCJvcGVyYXRpb25zIjpbeyJvcGVyYXRpb25JZCI6InNlbmRQb3N0Y2FyZCJ9XX0sInIzX3MyNTYiOiJBWU9oNUhuLU5hRU9FV1JYc1duTS10ZU5kVUx0Zkg1YXBuWW42dkw1bXhFIiwicjNfdXJpIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMS9yMy9jbGFzcy13NXJHVFcyeVJsTW5ZbEZJd0FHYWdDbU5VS2ZiTWk3Mk5CSjBEVE5QMVlJIiwic3ViIjoicVp4MXJDSVV3TDJteWtLcFZpUVptY0VnYVdCSVFLSTQ2QlhUbmtDbmZPZyJ9.iwyYRwdt2TG9F-nKPOEbUKpASFojrLaTzXORiFfQpUBVqr3eSEFDOGZ16LdhH2cOxV15KKzSsOF91pRilfilAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiX1c3akFnRmVndnhSVGdSLUllcGpVR1hrMTNya2RuZW9VN3N2THl4MC1mRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlNFS0Q2Sk1KSklJRTM3SU1JVURRRDRTNEszIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6cGwyd3N3dHdtb3ZjMzNmdjR4Y3Z0eTV0c3FAbG9jYWxob3N0In0.Jv5T6jZ_YvQ82B1v851qJtBKmgdspNtQKA2F0qfdaZB3Lzn-Ghb6pbK51XQbpTsC1lFa4VPgZAJ7lPO3HqJ4Cg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"6OHZZYMDIYZO3POJ3VS2GMYI3R","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:36.397023+00', '2026-12-24 23:58:36.436236+00', false, false);
INSERT INTO public.requests VALUES ('KFMDHASV2AIJUSVV7UKJZ772PR', 'AE7GNPSVDI3X626RJOU6FOBXON', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'OPALWUJLINYUVYNKO5C3UELCTZ', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19600', '', 'revision 1', '{"id":"KFMDHASV2AIJUSVV7UKJZ772PR","handle":"AE7GNPSVDI3X626RJOU6FOBXON","state":"closed","created":"2026-12-24T23:43:36.520727744Z","expires":"2026-12-24T23:58:36.545100704Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYV9JU3dqRVVlTEVYbU1iclY1cmhrTlRDS0Z1NXUzd2dJOG5OWlNCdmppUSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjVBVVVISE0yTE5HRTRWUEZHNEhFRzM2NVROIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NHR3cHlvMmtueTV2ZDZ1eXl4bm9hZ29xYTJAbG9jYWxob3N0In0.U21KDaTjNP5tWxOUaa5FkBXC5vkwOtOvDTWGb1TBpyVUeDloqyuz6Ty1whHK63gQZFmJmgrtAo1lzEZiJOtlCw"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19600","binding":"OPALWUJLINYUVYNKO5C3UELCTZ","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:36.520727+00', '2026-12-24 23:58:36.5451+00', false, false);
INSERT INTO public.requests VALUES ('CUB65J3GFILJHM3UKMXALB66OG', 'R2UW74YRII5LISCLK663B4PRYR', NULL, 12, 'closed', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'OPALWUJLINYUVYNKO5C3UELCTZ', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19600', '37SQC3INY3WZ5ZTM6NS7VUWJTQ', 'revision 2', '{"id":"CUB65J3GFILJHM3UKMXALB66OG","handle":"R2UW74YRII5LISCLK663B4PRYR","state":"closed","created":"2026-12-24T23:43:36.609986651Z","expires":"2026-12-24T23:58:36.813490315Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiR1VDYUxTbUNmemd5UXUyajAtLVl2LWJnTEVUR0NrTkFfeHE1QUQxQWRUayJ9.eyJhZ2VudF9qa3QiOiJvcks4YWJBTHJfc3ZEdS1odlpUcDRrNjljNWtoSmRBNUU3X2VMR2xhWFpJIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTYsImlhdCI6MTc5ODE1NTgxNiwiaW50ZXJhY3Rpb24iOnsidXJsIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMC8uYWF1dGgvY29ubmVjdCIsImNvZGUiOiJDODhHLVFUNlctUUgyWCJ9LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwianRpIjoiMzdTUUMzSU5ZM1daNVpUTTZOUzdWVVdKVFEiLCJwcmVzZW50ZWRfanRpIjoiWTNLUjdMTUZBNFo0TjYzWU42VFg3SDY2S1oiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19zMjU2IjoiTS0zUE1jLXBSbXZ4bG0yUjY1Uy1qamw5WFA0Y054WEJ5cUZJS1U4TjNaWSIsInIzX3VyaSI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTk2MDAvLmFhdXRoL3IzL2NsYXNzLU1xZGZsaFVJY2VDZU01RkROVmhpM1hKZnBmY2RLdk9NRnp0LUVyck5vU0UiLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13In0.PrjlQup7sSpqKxXBkm6O7gsVz-kOd9IM7JN5NXRr_RE-z-32nuoDCcQVTZeNwqA7rzJPmots644PWtkdvDpcCg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImFfSVN3akVVZUxFWG1NYnJWNXJoa05UQ0tGdTV1M3dnSThuTlpTQnZqaVEiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxNiwiaWF0IjoxNzk4MTU1ODE2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiWTNLUjdMTUZBNFo0TjYzWU42VFg3SDY2S1oiLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13In0.fW74cW4zFqa7Ud17HwutP71MdDYQgM4X7-dR8Wdtp-nyEfIEJSMjY0MrFltS3hOw5eEPl2fn_htNqX8MViyyAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYV9JU3dqRVVlTEVYbU1iclY1cmhrTlRDS0Z1NXUzd2dJOG5OWlNCdmppUSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjVBVVVISE0yTE5HRTRWUEZHNEhFRzM2NVROIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NHR3cHlvMmtueTV2ZDZ1eXl4bm9hZ29xYTJAbG9jYWxob3N0In0.U21KDaTjNP5tWxOUaa5FkBXC5vkwOtOvDTWGb1TBpyVUeDloqyuz6Ty1whHK63gQZFmJmgrtAo1lzEZiJOtlCw"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19600","binding":"OPALWUJLINYUVYNKO5C3UELCTZ","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":2,"confirmed":true,"resource_visited":true,"shown_by_access_server":[],"federation":{"waiting":{"location":"http://localhost:19500/pending/ZT54A6RSF5NXKBELZS6J5LNBZG","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"F21H-P6A0-RKW2"}}},"due":"2026-12-24T23:43:52.831219763Z"}}', '2026-12-24 23:43:36.609986+00', '2026-12-24 23:58:36.81349+00', false, false);
INSERT INTO public.requests VALUES ('LH7BPJ3PX665BD3SRYUDY2P5IH', 'AXTUIE3LDYU6PHN2H43W4H75CB', NULL, 7, 'closed', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'OPALWUJLINYUVYNKO5C3UELCTZ', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19600', '6FAF34KU43KSFAWR6QH4V6XA7J', 'revision 1', '{"id":"LH7BPJ3PX665BD3SRYUDY2P5IH","handle":"AXTUIE3LDYU6PHN2H43W4H75CB","state":"closed","created":"2026-12-24T23:43:37.90473626Z","expires":"2026-12-24T23:58:37.972202777Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiR1VDYUxTbUNmemd5UXUyajAtLVl2LWJnTEVUR0NrTkFfeHE1QUQxQWRUayJ9.eyJhZ2VudF9qa3QiOiJvcks4YWJBTHJfc3ZEdS1odlpUcDRrNjljNWtoSmRBNUU3X2VMR2xhWFpJIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTcsImlhdCI6MTc5ODE1NTgxNywiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMCIsImp0aSI6IjZGQUYzNEtVNDNLU0ZBV1I2UUg0VjZYQTdKIiwicHJlc2VudGVkX2p0aSI6IlE0WUsyVFdPSklENFgyT1RHNzJFNzQ0WVAzIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwicjNfczI1NiI6Ik1mZVhmeHBpTWw5b0I4MVhteXJ2TERNSDJtaWl1MDBOYVRoNEwzVHFIeVkiLCJyM191cmkiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwLy5hYXV0aC9yMy9hYXV0aC1YVVdXUzRVVEdSNU1IR0lSM09MS1NKU0hKQiIsInN1YiI6Ik5DZ0tnemNCSHZybm8xQmdKTGdtUklSQ0NfdkstcFBYZUk4LUkzQzhQbXciLCJ0ZW5hbnQiOiJkZW1vIn0.D322kHrfDjeTuKljTtDul4C1-KlqEo8UwznjvNcRLBeB-Vk0ejPx8YyfHM_oHum2aVclQREvNfP1pezFE7KWCQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImFfSVN3akVVZUxFWG1NYnJWNXJoa05UQ0tGdTV1M3dnSThuTlpTQnZqaVEiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQxNiwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODE3LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiUTRZSzJUV09KSUQ0WDJPVEc3MkU3NDRZUDMiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19ncmFudGVkIjp7InZvY2FidWxhcnkiOiJ1cm46YWF1dGg6dm9jYWJ1bGFyeTpvcGVuYXBpIiwib3BlcmF0aW9ucyI6W3sib3BlcmF0aW9uSWQiOiJsaXN0Tm90ZXMifV19LCJyM19wZXJfY2FsbCI6eyJ2b2NhYnVsYXJ5IjoidXJuOmFhdXRoOnZvY2FidWxhcnk6b3BlbmFwaSIsIm9wZXJhdGlvbnMiOlt7Im9wZXJhdGlvbklkIjoiYWRkTm90ZSJ9XX0sInIzX3MyNTYiOiJNLTNQTWMtcFJtdnhsbTJSNjVTLWpqbDlYUDRjTnhYQnlxRklLVThOM1pZIiwicjNfdXJpIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMC8uYWF1dGgvcjMvY2xhc3MtTXFkZmxoVUljZUNlTTVGRE5WaGkzWEpmcGZjZEt2T01GenQtRXJyTm9TRSIsInJvbGVzIjpbIndob2FtaS1hZG1pbiJdLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13IiwidGVuYW50IjoiZGVtbyJ9.yL9fcLIQFiCypnCF8LNB_xO245DM3hLLOBGLaguKRZ4QUxNEwZZwtHD8wx9be4iTlc_M3QY4UEpBU5MQlYRnDA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYV9JU3dqRVVlTEVYbU1iclY1cmhrTlRDS0Z1NXUzd2dJOG5OWlNCdmppUSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjVBVVVISE0yTE5HRTRWUEZHNEhFRzM2NVROIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NHR3cHlvMmtueTV2ZDZ1eXl4bm9hZ29xYTJAbG9jYWxob3N0In0.U21KDaTjNP5tWxOUaa5FkBXC5vkwOtOvDTWGb1TBpyVUeDloqyuz6Ty1whHK63gQZFmJmgrtAo1lzEZiJOtlCw"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19600","binding":"OPALWUJLINYUVYNKO5C3UELCTZ","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true,"shown_by_access_server":[],"federation":{"waiting":{"location":"http://localhost:19500/pending/IJRHCRHCYD6W4IFZS2ECBCFHRQ","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"10SJ-FR71-814J"}}},"due":"2026-12-24T23:43:53.992105903Z"}}', '2026-12-24 23:43:37.904736+00', '2026-12-24 23:58:37.972202+00', false, false);
INSERT INTO public.requests VALUES ('T3UPHDKM2U6QRGY3BOROV6SL2O', 'WQRRGCUNJCQCLYEHUHSTIRTTAX', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', 'GFQLASECYQO2YJOVZ5ADZA4WGS', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'http://localhost:19600', '', 'revision 1', '{"id":"T3UPHDKM2U6QRGY3BOROV6SL2O","handle":"WQRRGCUNJCQCLYEHUHSTIRTTAX","state":"closed","created":"2026-12-24T23:43:39.103870417Z","expires":"2026-12-24T23:58:39.540788584Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiNTBPUDNDXy1vMTdvWFdZUGN5dHVPRGNVVFFPNERQZTdZbkNhamUtLUlfcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTksImlhdCI6MTc5ODE1NTgxOSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlFBRDMzNEpHNlEyR1ZGRjJQVUtNTkRQVk5JIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NXJjdzM3eHZxaXY2cTJuaTI2cjdpcG1iNHdAbG9jYWxob3N0In0.1UQMdrVA4TswHHakYtpoDNpvOLrMlk1N2AOhD7vKe3mpMONXdYJelRFZ0kXbmmgWRiTLf5wp_rWKFwYct8LiBg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19600","binding":"GFQLASECYQO2YJOVZ5ADZA4WGS","person":"21c0bc17-b9a6-42f6-b1af-7d94643629ed","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:39.10387+00', '2026-12-24 23:58:39.540788+00', false, false);
INSERT INTO public.requests VALUES ('FSVUUX37EQ5S56YW7ZCAJOL7YZ', '3PF75ZL42SLZCOR6OMU2LXBQS3', NULL, 3, 'closed', 'http://localhost:19301', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', 'GFQLASECYQO2YJOVZ5ADZA4WGS', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'http://localhost:19600', 'WOW3SY6SS5YG6WW4SRVXG7572A', 'revision 1', '{"id":"FSVUUX37EQ5S56YW7ZCAJOL7YZ","handle":"3PF75ZL42SLZCOR6OMU2LXBQS3","state":"closed","created":"2026-12-24T23:43:39.578840905Z","expires":"2026-12-24T23:58:39.58154609Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiR1VDYUxTbUNmemd5UXUyajAtLVl2LWJnTEVUR0NrTkFfeHE1QUQxQWRUayJ9.eyJhZ2VudF9qa3QiOiJuRmkybmNFeGxqSFN0eHRBOVg2aUgtd0t5UWxnWDlHSHAtOThndHptMEgwIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTksImlhdCI6MTc5ODE1NTgxOSwiaW50ZXJhY3Rpb24iOnsidXJsIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMC8uYWF1dGgvY29ubmVjdCIsImNvZGUiOiJDSlIwLVBCWTgtNzc5RyJ9LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwianRpIjoiV09XM1NZNlNTNVlHNldXNFNSVlhHNzU3MkEiLCJwcmVzZW50ZWRfanRpIjoiUEFWMzNUQ1pCNko3REs1V1pLSVlBVEZFNUkiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19zMjU2IjoiTS0zUE1jLXBSbXZ4bG0yUjY1Uy1qamw5WFA0Y054WEJ5cUZJS1U4TjNaWSIsInIzX3VyaSI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTk2MDAvLmFhdXRoL3IzL2NsYXNzLVkwbDAxNDd2TVRxSXh5bWRVOVQ3NW52RGJJU3NZc3RYQjhudGJldGZ5QTQiLCJzdWIiOiJMNHR3WUdrbkN2R0FOYlJLX2V6YXhIVlNmaUs1eElhemI1ZjZXNHYyU3hvIn0.ZvYWrhzCZX7ADQ_FLq9k0zplmNcnA72eyLdhU7tePGt_PF-HXAMYNrB_fyEHzxlpDc1KDBixvPgFTX8mikP3Cw","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6IjUwT1AzQ18tbzE3b1hXWVBjeXR1T0RjVVRRTzREUGU3WW5DYWplLS1JX3MiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxOSwiaWF0IjoxNzk4MTU1ODE5LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiUEFWMzNUQ1pCNko3REs1V1pLSVlBVEZFNUkiLCJzdWIiOiJMNHR3WUdrbkN2R0FOYlJLX2V6YXhIVlNmaUs1eElhemI1ZjZXNHYyU3hvIn0.hV8vIgJ0jAPvI8kz-GsidOleYEhuTq-AHQ0bN0bUk8oMMXCjlH_tpOxbfxsScSgJd1hOvReAZbtn-j4NTX90DQ","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiNTBPUDNDXy1vMTdvWFdZUGN5dHVPRGNVVFFPNERQZTdZbkNhamUtLUlfcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTksImlhdCI6MTc5ODE1NTgxOSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlFBRDMzNEpHNlEyR1ZGRjJQVUtNTkRQVk5JIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NXJjdzM3eHZxaXY2cTJuaTI2cjdpcG1iNHdAbG9jYWxob3N0In0.1UQMdrVA4TswHHakYtpoDNpvOLrMlk1N2AOhD7vKe3mpMONXdYJelRFZ0kXbmmgWRiTLf5wp_rWKFwYct8LiBg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19600","binding":"GFQLASECYQO2YJOVZ5ADZA4WGS","person":"21c0bc17-b9a6-42f6-b1af-7d94643629ed","prompt":{"permits":[{"kind":"resource"}],"engaged":true,"return":"CC5ESP5G6AB26WYHMRMRGWPKBB"},"revision":1,"outcome":{"failure":{"code":"gone","status":410,"detail":"the agent withdrew the request"}}}', '2026-12-24 23:43:39.57884+00', '2026-12-24 23:58:39.581546+00', false, false);
INSERT INTO public.requests VALUES ('ASA7AZLDLFAJIHGJCQLFMEUDX6', 'KMU3X3UIBCZEQGMIOYURSBEZBY', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'CZHTHWRJA3CRFTOKF3MWWJD2VT', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"ASA7AZLDLFAJIHGJCQLFMEUDX6","handle":"KMU3X3UIBCZEQGMIOYURSBEZBY","state":"closed","created":"2026-12-24T23:43:39.711188621Z","expires":"2026-12-24T23:58:39.748111733Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiNlA5OTliMlVqaG9NMWRUSk05cmhTMWRsWHI5ckZ3LWZUX2xMOE5iRmdMSSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTksImlhdCI6MTc5ODE1NTgxOSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjZEUzc3QVlXTTdZNlZJNVFSUkhNVk03UlNVIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6ankyN2FlcXF0enJ5NnN6eDV6dmhrY29tb2FAbG9jYWxob3N0In0.GBhxceHGZqaCbMWJAyaXVLLOIKxWMSSv1JAN_dbd64rvDO1AJww4n5ApTCdBMdT7YOrGhWnNTM9_x4-vZ3MXAw"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"CZHTHWRJA3CRFTOKF3MWWJD2VT","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:39.711188+00', '2026-12-24 23:58:39.748111+00', false, false);
INSERT INTO public.requests VALUES ('LDAXPSFIUU3MNXIAC225HGFYYS', 'TDVF6IG442OM6SG2H2PTTFVYXU', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'CZHTHWRJA3CRFTOKF3MWWJD2VT', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'QEFZG3TG5G67WRPMPYCQ57NOI2', 'revision 1', '{"id":"LDAXPSFIUU3MNXIAC225HGFYYS","handle":"TDVF6IG442OM6SG2H2PTTFVYXU","state":"closed","created":"2026-12-24T23:43:39.769350955Z","expires":"2026-12-24T23:58:39.799103637Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJqcGVzai1WYy1lV1FjSDdtYTc0YzBDaEN3STJsTkZQekpMUEFBM1Z2cXo4IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTksImlhdCI6MTc5ODE1NTgxOSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlFFRlpHM1RHNUc2N1dSUE1QWUNRNTdOT0kyIiwicHJlc2VudGVkX2p0aSI6IkFGNlc0VDNXUkZUT0NSRTJDTFpSRVFZSDJNIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.Fm-nrjKirswPy_odsD6BNJEXYulHra1Y4TLkBsSAmlQZI1b6jbCtlF1HrgIzboPvH0BirYfwK_T-eV8a8dWXAg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6IjZQOTk5YjJVamhvTTFkVEpNOXJoUzFkbFhyOXJGdy1mVF9sTDhOYkZnTEkiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxOSwiaWF0IjoxNzk4MTU1ODE5LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQUY2VzRUM1dSRlRPQ1JFMkNMWlJFUVlIMk0iLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.QIF7CBVIX8m7_YpAwNcIYZmg-Q4os2f76B40yPIRKwiO27sLRMxYM7BSeiJIMZ2VqCx3PrmEJBnDI0noHLKQAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiNlA5OTliMlVqaG9NMWRUSk05cmhTMWRsWHI5ckZ3LWZUX2xMOE5iRmdMSSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTksImlhdCI6MTc5ODE1NTgxOSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjZEUzc3QVlXTTdZNlZJNVFSUkhNVk03UlNVIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6ankyN2FlcXF0enJ5NnN6eDV6dmhrY29tb2FAbG9jYWxob3N0In0.GBhxceHGZqaCbMWJAyaXVLLOIKxWMSSv1JAN_dbd64rvDO1AJww4n5ApTCdBMdT7YOrGhWnNTM9_x4-vZ3MXAw"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"CZHTHWRJA3CRFTOKF3MWWJD2VT","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:39.76935+00', '2026-12-24 23:58:39.799103+00', false, false);
INSERT INTO public.requests VALUES ('7Q4TIWKPJWTS7WQ7FTFZOU3R4O', 'H32J5XZI3YT2KFMVUVWOORUTOI', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'WC23N2OOV7MUMUJYSEQUYGJE6P', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"7Q4TIWKPJWTS7WQ7FTFZOU3R4O","handle":"H32J5XZI3YT2KFMVUVWOORUTOI","state":"closed","created":"2026-12-24T23:43:40.552481268Z","expires":"2026-12-24T23:58:40.586446031Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYkY5a0o1SWhIcmZ0NU5RNTBNQWhQMDZ6N3I2VEY0ZUpLQWhoUjUzZEJGcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjAsImlhdCI6MTc5ODE1NTgyMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllRT1dMQ09IV09YNzJIWlZMRzU3Vk5YTk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6a3d3aXFpdXc1eW51Zm5ubjR5YnF0ZnM1c29AbG9jYWxob3N0In0.y4YaKAmF8IxmxeMAOwEJYp4Kol3VnLvkBuR-F6HhbRsEK-EJp6aDV1IYZxCKdKmWUMf8FWP16kDkK2sXTm4FAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"WC23N2OOV7MUMUJYSEQUYGJE6P","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:40.552481+00', '2026-12-24 23:58:40.586446+00', false, false);
INSERT INTO public.requests VALUES ('ROKEMT3TX7FTZVL4QJF7ARTLY2', '7AOXCXB62DMOOAKRJ5XVA5C5DL', NULL, 7, 'closed', 'http://localhost:19301', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'WC23N2OOV7MUMUJYSEQUYGJE6P', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'KOCQV7RB3JZ4U6JHGC5UE2BE53', 'revision 1', '{"id":"ROKEMT3TX7FTZVL4QJF7ARTLY2","handle":"7AOXCXB62DMOOAKRJ5XVA5C5DL","state":"closed","created":"2026-12-24T23:43:40.613704193Z","expires":"2026-12-24T23:58:40.650525365Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJHRlNCOVBOZk9oVnFjTGZLZWdsd09fcngweDRDaVZzcG5ONmJUdGIwTDVZIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMjAsImlhdCI6MTc5ODE1NTgyMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IktPQ1FWN1JCM0paNFU2SkhHQzVVRTJCRTUzIiwicHJlc2VudGVkX2p0aSI6Ik42VDVDWFVUSVhBRVU0TEpZWk9CVzNIWDRDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.VUuBfEQjgMsYaQmY-dyJJXrBnzAIk-_ZHJFlSIepfhE_boqeHPTB80b0BcrEaT6iFKkTwkrTpE-Cdf_oe4tmDw","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImJGOWtKNUloSHJmdDVOUTUwTUFoUDA2ejdyNlRGNGVKS0FoaFI1M2RCRnMiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQyMCwiaWF0IjoxNzk4MTU1ODIwLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiTjZUNUNYVVRJWEFFVTRMSllaT0JXM0hYNEMiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.5tTxeWFQz8xqh025cpFv3wRaJ9jxgjo81I4XXvwdVC-BTDi2NdCynYy_PijU96yQBwtEPlj9cYfxdv94qi2-Dg","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYkY5a0o1SWhIcmZ0NU5RNTBNQWhQMDZ6N3I2VEY0ZUpLQWhoUjUzZEJGcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjAsImlhdCI6MTc5ODE1NTgyMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllRT1dMQ09IV09YNzJIWlZMRzU3Vk5YTk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6a3d3aXFpdXc1eW51Zm5ubjR5YnF0ZnM1c29AbG9jYWxob3N0In0.y4YaKAmF8IxmxeMAOwEJYp4Kol3VnLvkBuR-F6HhbRsEK-EJp6aDV1IYZxCKdKmWUMf8FWP16kDkK2sXTm4FAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"WC23N2OOV7MUMUJYSEQUYGJE6P","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":1,"confirmed":true,"shown_by_access_server":["whoami"],"federation":{"waiting":{"location":"http://localhost:19500/pending/TPXJ4BZK34BP4HPVYI632H3U6Q","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"HMF5-KB92-DJZF"}}},"due":"2026-12-24T23:43:56.680953904Z"}}', '2026-12-24 23:43:40.613704+00', '2026-12-24 23:58:40.650525+00', false, false);
INSERT INTO public.requests VALUES ('JFJTERYE7RZOT63SJLRJNFMBSG', '2SIRZCVRBMLPP5XUA3XMWJUDZ4', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'YCWKJKE5NMEHCPCATXYBMTXRHP', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"JFJTERYE7RZOT63SJLRJNFMBSG","handle":"2SIRZCVRBMLPP5XUA3XMWJUDZ4","state":"closed","created":"2026-12-24T23:43:42.943744803Z","expires":"2026-12-24T23:58:43.036684574Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiMVA2RThueTNBdEE1MVBmY1AwejN5dHpUeUlxUHhQVTdjWno3VFBYRVpGdyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjIsImlhdCI6MTc5ODE1NTgyMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlU1Q1JVTTNIWVVBQ1RQQk9RWENUWlVRQ1BRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6aDY0dHpjanF1YnF0Y21maTJlcmdmYXVub3pAbG9jYWxob3N0In0.xUgQq661Ml5CnjPGjzZpIl2C_TxOtR6XcusM8IXYnByGzEykmdpgS7PPcMPeTapJ_hM5lamFv7QxDPeg8v1QCQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"YCWKJKE5NMEHCPCATXYBMTXRHP","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:42.943744+00', '2026-12-24 23:58:43.036684+00', false, false);
INSERT INTO public.requests VALUES ('SEKPYTLRO56TRXLY5ESK6TGKM3', 'OGSM74OZ6DBMXOJINN3EHTZX4J', NULL, 15, 'closed', 'http://localhost:19301', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'YCWKJKE5NMEHCPCATXYBMTXRHP', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'WZ7DTKBV7DZUT6X5VJV5YFZXSM', 'revision 1', '{"id":"SEKPYTLRO56TRXLY5ESK6TGKM3","handle":"OGSM74OZ6DBMXOJINN3EHTZX4J","state":"closed","created":"2026-12-24T23:43:43.11848449Z","expires":"2026-12-24T23:58:43.217178205Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJuU0lGbUpqYTh5V3pNZDFOcWpXYXIwR0FJTXFxSGhqeElXQVBTTTRiaFBzIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMjMsImlhdCI6MTc5ODE1NTgyMywiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IldaN0RUS0JWN0RaVVQ2WDVWSlY1WUZaWFNNIiwicHJlc2VudGVkX2p0aSI6IkNDNVlYRk9WVlMzRFU2TFdMQ05ESlE1WkVVIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.RlCd1brS6ZIq6vPQKQDz2xwFSDJvyHTkyIJSnscgvca2bj2zqUr10DqpDeq4vRZmjssJPWOiT020KjXvtXigCA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6IjFQNkU4bnkzQXRBNTFQZmNQMHozeXR6VHlJcVB4UFU3Y1p6N1RQWEVaRnciLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQyMiwiaWF0IjoxNzk4MTU1ODIzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQ0M1WVhGT1ZWUzNEVTZMV0xDTkRKUTVaRVUiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.i85kgrAD0v_MN-46mUpWs7cPfSSz8sL6o2u4pSgwJgAJvSZC3MNa-0KeiyPNf622R7TqHEXS_w5yym9xA0KjAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiMVA2RThueTNBdEE1MVBmY1AwejN5dHpUeUlxUHhQVTdjWno3VFBYRVpGdyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjIsImlhdCI6MTc5ODE1NTgyMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlU1Q1JVTTNIWVVBQ1RQQk9RWENUWlVRQ1BRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6aDY0dHpjanF1YnF0Y21maTJlcmdmYXVub3pAbG9jYWxob3N0In0.xUgQq661Ml5CnjPGjzZpIl2C_TxOtR6XcusM8IXYnByGzEykmdpgS7PPcMPeTapJ_hM5lamFv7QxDPeg8v1QCQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"YCWKJKE5NMEHCPCATXYBMTXRHP","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":1,"confirmed":true,"shown_by_access_server":["whoami:admin"],"federation":{"waiting":{"location":"http://localhost:19500/pending/BIN35IK4K47UB6OHY7MH2ZXBLZ","requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"6G9W-7QZJ-7BRR"}}},"due":"2026-12-24T23:44:05.182828217Z"}}', '2026-12-24 23:43:43.118484+00', '2026-12-24 23:58:43.217178+00', false, false);
INSERT INTO public.requests VALUES ('KRTSXLSW2RMTYRO6BPOXXYH2AQ', 'TUST2QZHNYOMIVAAIM77GIXVKT', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'XBVUTLPA6WJB2VLNZDJZULJLIU', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'http://localhost:19001', '', 'revision 1', '{"id":"KRTSXLSW2RMTYRO6BPOXXYH2AQ","handle":"TUST2QZHNYOMIVAAIM77GIXVKT","state":"closed","created":"2026-12-24T23:43:45.864954131Z","expires":"2026-12-24T23:58:45.888370257Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoibWstblRaemFVUmZQN3RpTUpEX29OZl9jWWFrbVEyYU41RmN0VEVJT2k0YyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjUsImlhdCI6MTc5ODE1NTgyNSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlhPTlI2NkdDR1RaTVFVWjRRV1Y1S0lCWVJCIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6eW51dHB6eHdqdWR5aXJjYW93cHp3MmZ6YnNAbG9jYWxob3N0In0.BU4V6h6Lnk3IdUQ3gWBlnaIOIBSR-yBuevBn4L_UrFtZEpTo6lwGT8d9gscOwLKwudDcMAXqBorHNUkSU-t2CQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"XBVUTLPA6WJB2VLNZDJZULJLIU","person":"21c0bc17-b9a6-42f6-b1af-7d94643629ed","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:45.864954+00', '2026-12-24 23:58:45.88837+00', false, false);
INSERT INTO public.requests VALUES ('CBLVMPQUKLL47S7BMYXDPKSC5S', 'VDUJ6ZJIK3HIHCRLFSSPPIIJ2P', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'XBVUTLPA6WJB2VLNZDJZULJLIU', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'http://localhost:19001', 'MCRYISRHP5UIA4F7TW4O6XFXVT', 'revision 1', '{"id":"CBLVMPQUKLL47S7BMYXDPKSC5S","handle":"VDUJ6ZJIK3HIHCRLFSSPPIIJ2P","state":"closed","created":"2026-12-24T23:43:45.916243573Z","expires":"2026-12-24T23:58:45.930765885Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJ1UU1FYkVPTF9nZWt3VTdDXzAzM0dDNlpHRE9NOWh5V0hjVGtVVU5xVXVNIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMjUsImlhdCI6MTc5ODE1NTgyNSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6Ik1DUllJU1JIUDVVSUE0RjdUVzRPNlhGWFZUIiwicHJlc2VudGVkX2p0aSI6Ilo0MlpZRkpaRTJXNUpYWTZNVURaQTdYVUVTIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJOZFpiMEZOMWN1VnJWaWtHcXlHWVRfU1piay1lLVYzOEZlSjhDWXBwX1U4In0.xBI3rkyNAvONfH6md3k2u12eClnfD9InFzXxKQoLfTWYGYPPlhHxknChhHzBD50KXz0qjImbVd4PvQVKhZisAQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Im1rLW5UWnphVVJmUDd0aU1KRF9vTmZfY1lha21RMmFONUZjdFRFSU9pNGMiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQyNSwiaWF0IjoxNzk4MTU1ODI1LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiWjQyWllGSlpFMlc1SlhZNk1VRFpBN1hVRVMiLCJzdWIiOiJOZFpiMEZOMWN1VnJWaWtHcXlHWVRfU1piay1lLVYzOEZlSjhDWXBwX1U4In0.D4sv-lWpAwkBqmcJgdBzBAzh5aTJjFEfRqXZaAhrdsgS-Nd2IZ6_My8kv0D-P0sAB97_DoWRomJucZa0O8M6Cg","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoibWstblRaemFVUmZQN3RpTUpEX29OZl9jWWFrbVEyYU41RmN0VEVJT2k0YyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjUsImlhdCI6MTc5ODE1NTgyNSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlhPTlI2NkdDR1RaTVFVWjRRV1Y1S0lCWVJCIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6eW51dHB6eHdqdWR5aXJjYW93cHp3MmZ6YnNAbG9jYWxob3N0In0.BU4V6h6Lnk3IdUQ3gWBlnaIOIBSR-yBuevBn4L_UrFtZEpTo6lwGT8d9gscOwLKwudDcMAXqBorHNUkSU-t2CQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"XBVUTLPA6WJB2VLNZDJZULJLIU","person":"21c0bc17-b9a6-42f6-b1af-7d94643629ed","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:45.916243+00', '2026-12-24 23:58:45.930765+00', false, false);
INSERT INTO public.requests VALUES ('UIMX3N6YPNMZ6C2DLWS4JPZB4D', 'GCJCCODDYRL2VLP24DLOSCJTHJ', 'ZQGH-1KMR-K9NM', 1, 'asking', 'http://localhost:19301', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'XBVUTLPA6WJB2VLNZDJZULJLIU', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 'http://localhost:19001', 'NNI5UCJX6KEDHW2RDXHTYABM2U', '', '{"id":"UIMX3N6YPNMZ6C2DLWS4JPZB4D","handle":"GCJCCODDYRL2VLP24DLOSCJTHJ","state":"asking","created":"2026-12-24T23:43:45.96987094Z","expires":"2026-12-24T23:58:45.970852853Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJ1UU1FYkVPTF9nZWt3VTdDXzAzM0dDNlpHRE9NOWh5V0hjVGtVVU5xVXVNIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMjUsImlhdCI6MTc5ODE1NTgyNSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6Ik5OSTVVQ0pYNktFREhXMlJEWEhUWUFCTTJVIiwicHJlc2VudGVkX2p0aSI6IjNVVEFVRVhSQVNVQVhKUEVLNlhDN0lHRk0yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiJOZFpiMEZOMWN1VnJWaWtHcXlHWVRfU1piay1lLVYzOEZlSjhDWXBwX1U4In0.TJsASbjFKaUxvMB6HPVx6Kx6sxHbIkfjgR390R7CySEm6gm71Fi-jQS-HihV-M9BGr_UvYTFuW4lqQapHmfZAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Im1rLW5UWnphVVJmUDd0aU1KRF9vTmZfY1lha21RMmFONUZjdFRFSU9pNGMiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQyNSwiaWF0IjoxNzk4MTU1ODI1LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiM1VUQVVFWFJBU1VBWEpQRUs2WEM3SUdGTTIiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6Ik5kWmIwRk4xY3VWclZpa0dxeUdZVF9TWmJrLWUtVjM4RmVKOENZcHBfVTgifQ.s56SAw3eyjiLxPwmyvf5Ow-BCUw8v8ICKNIDG6MX1uH3CC4AoUCH6v-vGYPzYm99YcnkAMtn33jJZDIMuQG5AA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoibWstblRaemFVUmZQN3RpTUpEX29OZl9jWWFrbVEyYU41RmN0VEVJT2k0YyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjUsImlhdCI6MTc5ODE1NTgyNSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlhPTlI2NkdDR1RaTVFVWjRRV1Y1S0lCWVJCIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6eW51dHB6eHdqdWR5aXJjYW93cHp3MmZ6YnNAbG9jYWxob3N0In0.BU4V6h6Lnk3IdUQ3gWBlnaIOIBSR-yBuevBn4L_UrFtZEpTo6lwGT8d9gscOwLKwudDcMAXqBorHNUkSU-t2CQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"XBVUTLPA6WJB2VLNZDJZULJLIU","person":"21c0bc17-b9a6-42f6-b1af-7d94643629ed","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami:admin"}],"code":"ZQGH-1KMR-K9NM"},"revision":1}', '2026-12-24 23:43:45.96987+00', '2026-12-24 23:58:45.970852+00', false, false);
INSERT INTO public.requests VALUES ('CNRJBAE7B3DXCJHXILX7UM2HW3', 'YUJSFFRNTL3QYE7UQFZXUKMUGH', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'HMOPL7TDK763X46SHOBEIKXVXS', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"CNRJBAE7B3DXCJHXILX7UM2HW3","handle":"YUJSFFRNTL3QYE7UQFZXUKMUGH","state":"closed","created":"2026-12-24T23:43:50.063048427Z","expires":"2026-12-24T23:58:50.100473982Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZXZxNUdIYmpDZzlhTHZ4QXY4YWQ4aklqQWpiWDFfT3JIUjNHNDlwTkVCayIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzAsImlhdCI6MTc5ODE1NTgzMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6Ikg0Q0c3MlY3NzVKM1dMS1ZKUkRJUUZKSTdBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6aHFsNmpobnBpZzVheWZyNmdkbW1kZnJmNW5AbG9jYWxob3N0In0.v2ZAX91DUnOvNcJ3H5efX3dxJioreO2LqU6v2d1qG2uoL1zDP-nQl445FAd7OuDTlBdijW-jrWN55khWIzoCDg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"HMOPL7TDK763X46SHOBEIKXVXS","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:50.063048+00', '2026-12-24 23:58:50.100473+00', false, false);
INSERT INTO public.requests VALUES ('CAOCOXVSZUVUBFCM4KJBUCHCAF', 'MOQ4KGXW2OSOYMKFTHCAP5LWP6', NULL, 7, 'closed', 'http://localhost:19301', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'HMOPL7TDK763X46SHOBEIKXVXS', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'VPPCDMN2IYK5LWJT6I6UE6SE4V', 'revision 1', '{"id":"CAOCOXVSZUVUBFCM4KJBUCHCAF","handle":"MOQ4KGXW2OSOYMKFTHCAP5LWP6","state":"closed","created":"2026-12-24T23:43:50.139354326Z","expires":"2026-12-24T23:58:50.218713413Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiI5MTNWYklaVkx6UHpOQWJDcWd6b21FaDEwZkJFNDZQQlJUNEZVd2JNV3pVIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzAsImlhdCI6MTc5ODE1NTgzMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlZQUENETU4ySVlLNUxXSlQ2STZVRTZTRTRWIiwicHJlc2VudGVkX2p0aSI6Ik9ZTUVGRldNU1JGU0hCUjdDUVZOR1I1TElXIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.rhjt-RJgxjYr5AS3yfz9gd_BNoVjZHPsqMRQlwojPEDCUj-4TRSDqx60SYPyzeQAXfi_I43cdeQgta736_VXAg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImV2cTVHSGJqQ2c5YUx2eEF2OGFkOGpJakFqYlgxX09ySFIzRzQ5cE5FQmsiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMCwiaWF0IjoxNzk4MTU1ODMwLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiT1lNRUZGV01TUkZTSEJSN0NRVk5HUjVMSVciLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.lD0oolc-7RxShoUnocjeLtqBW21mo1MkB_YE0nNp6JyigF9Wpm2jgCD29YK68-CGGhBATiNy7u4z3zaKvNvBDw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZXZxNUdIYmpDZzlhTHZ4QXY4YWQ4aklqQWpiWDFfT3JIUjNHNDlwTkVCayIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzAsImlhdCI6MTc5ODE1NTgzMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6Ikg0Q0c3MlY3NzVKM1dMS1ZKUkRJUUZKSTdBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6aHFsNmpobnBpZzVheWZyNmdkbW1kZnJmNW5AbG9jYWxob3N0In0.v2ZAX91DUnOvNcJ3H5efX3dxJioreO2LqU6v2d1qG2uoL1zDP-nQl445FAd7OuDTlBdijW-jrWN55khWIzoCDg"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"HMOPL7TDK763X46SHOBEIKXVXS","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":1,"confirmed":true,"shown_by_access_server":["whoami"],"federation":{"waiting":{"location":"http://localhost:19500/pending/TFQJPSM3OU5W2JP7IYAM5YJ6PM","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"RE7J-T0G1-QZT0"}}},"due":"2026-12-24T23:44:06.232731518Z"}}', '2026-12-24 23:43:50.139354+00', '2026-12-24 23:58:50.218713+00', false, false);
INSERT INTO public.requests VALUES ('HK52462DUUITSVR4GX2XB2SOVQ', 'LXVTMQIZF6CTBZ2XCMCATFISGD', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"HK52462DUUITSVR4GX2XB2SOVQ","handle":"LXVTMQIZF6CTBZ2XCMCATFISGD","state":"closed","created":"2026-12-24T23:43:51.704730663Z","expires":"2026-12-24T23:58:51.724138839Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:51.70473+00', '2026-12-24 23:58:51.724138+00', false, false);
INSERT INTO public.requests VALUES ('42EEGFFVXTX5CIJW3ET4FXG6VN', 'OG5CXVRLJW7OFTPIDBVSK4GGGJ', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'QLHWGF42ISDHWDZZ2AGZSXJNYT', 'revision 1', '{"id":"42EEGFFVXTX5CIJW3ET4FXG6VN","handle":"OG5CXVRLJW7OFTPIDBVSK4GGGJ","state":"closed","created":"2026-12-24T23:43:51.752896004Z","expires":"2026-12-24T23:58:51.770060232Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJUZTdmT2tLNHNjSXJvZHpCclA0aVlDT0ZYbU14YlhqYUl3N3QyRmlINVprIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlFMSFdHRjQySVNESFdEWloyQUdaU1hKTllUIiwicHJlc2VudGVkX2p0aSI6IkpYVldJTDZINVZFUDdQQk1FM1VCTVlHSEdQIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.0uWTT0EKLGxesBw5dzudmxiiZm3DK2fRkGEAJHvDNjJXAmPLHTeLhib03KP2QqyTEnqS8gwrKXJOXIeqqNVIDg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiSlhWV0lMNkg1VkVQN1BCTUUzVUJNWUdIR1AiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.ZTmEgMP4PoDLVJ0m7taiigUsB56AhbeJJglFB4UmMkk9lTcen6gwMWPxXe7SFOJV7Rh5CcUYTa2NsGFg_5yYAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:51.752896+00', '2026-12-24 23:58:51.77006+00', false, false);
INSERT INTO public.requests VALUES ('NSYS7UEMZ66LWSGKRJFCKRC32E', 'I222TLAKIZAQITOPTZT7MQIYQH', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19200', 'ZSDCBLEDVFBES6ZZFIRK2DOA74', 'revision 1', '{"id":"NSYS7UEMZ66LWSGKRJFCKRC32E","handle":"I222TLAKIZAQITOPTZT7MQIYQH","state":"closed","created":"2026-12-24T23:43:51.895216517Z","expires":"2026-12-24T23:58:51.921668197Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlo4STZmRUU4MnJ2T3BIU1lqVjJzcjh0QmFCNHo3dU1CZmJxZlFJWGV0dyJ9.eyJhZ2VudF9qa3QiOiJUZTdmT2tLNHNjSXJvZHpCclA0aVlDT0ZYbU14YlhqYUl3N3QyRmlINVprIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlpTRENCTEVEVkZCRVM2WlpGSVJLMkRPQTc0IiwicHJlc2VudGVkX2p0aSI6Ik82RVZWQkFFRDZYN1pSVUVOUktMVlZMSEk1IiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJvcmNoZXN0cmF0ZSIsInN1YiI6Ild4d2Y1VjVTQnQ0cUJsVDBEV2Vab1kyOHNBX3htZ0ZfUDVCS2lwRmhIVkEifQ.2YF7QQ1I6utLSxym03Tg_gudYnMBFvnEJE-NBmr3Gs-tJXu4bhj20AqWSicape13SdI5j7LAR4fS2cNHQjzEAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiTzZFVlZCQUVENlg3WlJVRU5SS0xWVkxISTUiLCJzdWIiOiJXeHdmNVY1U0J0NHFCbFQwRFdlWm9ZMjhzQV94bWdGX1A1QktpcEZoSFZBIn0.2PQshCMZegD4R-eR13y_2QUltHeHJUTx_mMiuPszm_mw2Pb8tJanbk-p6WynGnCuQebZmT_tNBQvMWF6nuUQDg","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19200","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"orchestrate"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:51.895216+00', '2026-12-24 23:58:51.921668+00', false, false);
INSERT INTO public.requests VALUES ('6MGW6ZWXTJ2BCM2KA4G4KIAFQ5', 'WMUFXCXXDBLRMQ63QV2LFEGCXH', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19200', '', 'revision 1', '{"id":"6MGW6ZWXTJ2BCM2KA4G4KIAFQ5","handle":"WMUFXCXXDBLRMQ63QV2LFEGCXH","state":"closed","created":"2026-12-24T23:43:51.827314603Z","expires":"2026-12-24T23:58:51.867659434Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19200","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:51.827314+00', '2026-12-24 23:58:51.867659+00', false, false);
INSERT INTO public.requests VALUES ('TE272AN6L6Q2F2VYTMOFSHK2VT', 'DVHPQPEQOYDBMFQELBT2S4HWUL', NULL, 4, 'closed', 'http://localhost:19200', 'aauth:orchestrator@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', '', 'revision 1', '{"id":"TE272AN6L6Q2F2VYTMOFSHK2VT","handle":"DVHPQPEQOYDBMFQELBT2S4HWUL","state":"closed","created":"2026-12-24T23:43:51.955574961Z","expires":"2026-12-24T23:58:51.995531183Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiTlo4STZmRUU4MnJ2T3BIU1lqVjJzcjh0QmFCNHo3dU1CZmJxZlFJWGV0dyJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZGtKbHpHQ2VWN005bkZLMXd6T3U4Ny1MLVNqM0tjSzZwTlo0d3RBeS13VSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IkxZNUdIRldYWERRU1BNUzNHUlJEUEk3VUlJIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6b3JjaGVzdHJhdG9yQGxvY2FsaG9zdCJ9.SYI20StcJSmGEs_ctGA2fDfSgswSM6xsb3ZwLkDPdGe5jPQC0rWHhbFoHZUoloAMopTZEEWtEi7RVYMLJWxdAA","upstream_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiSFpQT1VHRU5CQ0pYWVRJTTNBUEdJSEJGTUYiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Im9yY2hlc3RyYXRlIiwic3ViIjoiV3h3ZjVWNVNCdDRxQmxUMERXZVpvWTI4c0FfeG1nRl9QNUJLaXBGaEhWQSJ9.YYwW_bW4vZ7fj63Yk9rQ891J41bp6Cjwovs9YbjBTrCbv2DfVF4nNAmCMWTj8yVUCsl3ap39c0WpWO8avJqOBA"},"hints":{"justification":"Your agent called the orchestrator, which needs whoami to answer it.","platform":"workload","capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:51.955574+00', '2026-12-24 23:58:51.995531+00', false, false);
INSERT INTO public.requests VALUES ('YZDM4TWP6B7AMAQNP33N64KTRX', 'FHFHNAIOU3RW5HSPSQLGTNYSU3', NULL, 4, 'closed', 'http://localhost:19200', 'aauth:orchestrator@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'XRQAGNXPM3MTPBHKNNKS7U3MRH', 'revision 1', '{"id":"YZDM4TWP6B7AMAQNP33N64KTRX","handle":"FHFHNAIOU3RW5HSPSQLGTNYSU3","state":"closed","created":"2026-12-24T23:43:52.976958203Z","expires":"2026-12-24T23:58:53.006167395Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJOWjhJNmZFRTgycnZPcEhTWWpWMnNyOHRCYUI0ejd1TUJmYnFmUUlYZXR3IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzIsImlhdCI6MTc5ODE1NTgzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlhSUUFHTlhQTTNNVFBCSEtOTktTN1UzTVJIIiwicHJlc2VudGVkX2p0aSI6IkhCNVBMRFNFTlJDWjc2VUpGTE5TTzRPUFdCIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.lgeltTPg--jYcoxWDS1l0tk8ylMYr1UvxohOLtDk6jcDH47zAmQUtNtF0NKM-8YmPOl__7q_qCi6onCH6AknAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImRrSmx6R0NlVjdNOW5GSzF3ek91ODctTC1TajNLY0s2cE5aNHd0QXktd1UiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiSEI1UExEU0VOUkNaNzZVSkZMTlNPNE9QV0IiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.I0uO1--GL3xH53HrsowO-rS6SO6LI6mvKQXqO3Qe5c8zXdSmzyHBDvKJvrzY3Yg6QEyO_vXBmi5jYf5rRBS0Cg","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiTlo4STZmRUU4MnJ2T3BIU1lqVjJzcjh0QmFCNHo3dU1CZmJxZlFJWGV0dyJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZGtKbHpHQ2VWN005bkZLMXd6T3U4Ny1MLVNqM0tjSzZwTlo0d3RBeS13VSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IkxZNUdIRldYWERRU1BNUzNHUlJEUEk3VUlJIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6b3JjaGVzdHJhdG9yQGxvY2FsaG9zdCJ9.SYI20StcJSmGEs_ctGA2fDfSgswSM6xsb3ZwLkDPdGe5jPQC0rWHhbFoHZUoloAMopTZEEWtEi7RVYMLJWxdAA","upstream_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiSFpQT1VHRU5CQ0pYWVRJTTNBUEdJSEJGTUYiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Im9yY2hlc3RyYXRlIiwic3ViIjoiV3h3ZjVWNVNCdDRxQmxUMERXZVpvWTI4c0FfeG1nRl9QNUJLaXBGaEhWQSJ9.YYwW_bW4vZ7fj63Yk9rQ891J41bp6Cjwovs9YbjBTrCbv2DfVF4nNAmCMWTj8yVUCsl3ap39c0WpWO8avJqOBA"},"hints":{"justification":"Your agent called the orchestrator, which needs whoami to answer it.","platform":"workload","capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:52.976958+00', '2026-12-24 23:58:53.006167+00', false, false);
INSERT INTO public.requests VALUES ('MTMOGQIDFFSYMZU5FQLW23OURZ', 'EYMIKO2I5B7HOZ66ZDW6BNMV4S', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', '', '', 'revision 1', '{"id":"MTMOGQIDFFSYMZU5FQLW23OURZ","handle":"EYMIKO2I5B7HOZ66ZDW6BNMV4S","state":"closed","created":"2026-12-24T23:43:54.00705515Z","expires":"2026-12-24T23:58:54.024416317Z","kind":"mission","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"mission":"R-vX0pYt6VhHYRgNbb50qMu6KOLKS9idz0ELWPj9Egc","proposal":{"description":"Outlast upgrades","tools":[{"name":"search"}]},"binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"engaged":true},"revision":1,"confirmed":true}', '2026-12-24 23:43:54.007055+00', '2026-12-24 23:58:54.024416+00', false, false);
INSERT INTO public.requests VALUES ('KJMT4EOEI4Q6GCLYJF75GCP5ZU', 'DY4TZWIQF4ZBAEL2GZ6MFVWAHR', NULL, 2, 'answered', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'B4Y6F2M255PQBVHZZGMSLGFBTO', 'revision 1', '{"id":"KJMT4EOEI4Q6GCLYJF75GCP5ZU","handle":"DY4TZWIQF4ZBAEL2GZ6MFVWAHR","state":"answered","created":"2026-12-24T23:43:54.063953894Z","expires":"2026-12-24T23:58:54.069939422Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJUZTdmT2tLNHNjSXJvZHpCclA0aVlDT0ZYbU14YlhqYUl3N3QyRmlINVprIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzQsImlhdCI6MTc5ODE1NTgzNCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IkI0WTZGMk0yNTVQUUJWSFpaR01TTEdGQlRPIiwicHJlc2VudGVkX2p0aSI6IlNLSUFNQUxKRFI0S01CTTNQSUJNNkhVQ1JUIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.fPYEg7jBpFQ5wQSAbi4UDpRXSSMjqsFAHpD1WPyUxqCiFUB_56kMivV5bOnTUL3qekpOPJUE7imIlhXyy-a8Dg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiU0tJQU1BTEpEUjRLTUJNM1BJQk02SFVDUlQiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6InFaeDFyQ0lVd0wybXlrS3BWaVFabWNFZ2FXQklRS0k0NkJYVG5rQ25mT2cifQ.XuQq7m0rS5OZXFw47R6jkt90s369JtRUE0FvHwX2dp2Lc-PyB_M7FqgChn2QjT-bxwjnoXjJidSxFl2ul0CzCA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami:admin"}],"engaged":true},"revision":1,"outcome":{"failure":{"code":"denied","status":403,"detail":"the person denied the request"}}}', '2026-12-24 23:43:54.063953+00', '2026-12-24 23:58:54.069939+00', false, false);
INSERT INTO public.requests VALUES ('P2NZVQ4KPTVRL67JH472434HPW', 'NTO7TUQ426LRQDR6HAKO64X74H', NULL, 7, 'closed', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'SHIYCIF3NBN5TS5ODR2OUND36B', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'http://localhost:19001', 'OT3FELUZUZH5KM7N4STQ73FH2L', 'revision 1', '{"id":"P2NZVQ4KPTVRL67JH472434HPW","handle":"NTO7TUQ426LRQDR6HAKO64X74H","state":"closed","created":"2026-12-24T23:43:54.133050259Z","expires":"2026-12-24T23:58:54.263197056Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJUZTdmT2tLNHNjSXJvZHpCclA0aVlDT0ZYbU14YlhqYUl3N3QyRmlINVprIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzQsImlhdCI6MTc5ODE1NTgzNCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6Ik9UM0ZFTFVaVVpINUtNN040U1RRNzNGSDJMIiwicHJlc2VudGVkX2p0aSI6IlNLSUFNQUxKRFI0S01CTTNQSUJNNkhVQ1JUIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.ZexqTrjisqVfeZgqctpjBc3bz75cvMX4Nrc38N5iSQ9zWyNZBX9-zDteRbkPefM3nFOkOnbzgxSZkQYEmMTnAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiU0tJQU1BTEpEUjRLTUJNM1BJQk02SFVDUlQiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6InFaeDFyQ0lVd0wybXlrS3BWaVFabWNFZ2FXQklRS0k0NkJYVG5rQ25mT2cifQ.XuQq7m0rS5OZXFw47R6jkt90s369JtRUE0FvHwX2dp2Lc-PyB_M7FqgChn2QjT-bxwjnoXjJidSxFl2ul0CzCA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"SHIYCIF3NBN5TS5ODR2OUND36B","person":"2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":1,"confirmed":true,"shown_by_access_server":["whoami"],"federation":{"waiting":{"location":"http://localhost:19500/pending/BTYLBJPLOEIARFUDFA77YAMGP7","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"59JC-R90E-1ZS5"}}},"due":"2026-12-24T23:44:10.286398999Z"}}', '2026-12-24 23:43:54.13305+00', '2026-12-24 23:58:54.263197+00', false, false);
INSERT INTO public.revocation_cascades VALUES ('XRSASNAC2OIRBDKGY2K5J5TXQ5', 1);
INSERT INTO public.revocation_cascades VALUES ('XRSASNAC2OIRBDKGY2K5J5TXQ5', 2);
INSERT INTO public.revocation_cascades VALUES ('2V2W3FKUFXD5UOD7ALV47CGQCI', 3);
INSERT INTO public.revocation_cascades VALUES ('2V2W3FKUFXD5UOD7ALV47CGQCI', 4);
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (1, '3DH7CJYLR6BTJXDKGNGXRCD3DN', '2026-12-25 00:43:39+00', 'http://localhost:19001', 'aauth-resource.json', 'aauth-person.json', false, 'confirmed', NULL, '', 1, 1, '2026-12-24 23:43:40.503991+00', '2026-12-24 23:43:40.503991+00');
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (2, 'AF6W4T3WRFTOCRE2CLZREQYH2M', '2026-12-25 00:43:39+00', 'http://localhost:19001', 'aauth-resource.json', 'aauth-person.json', false, 'confirmed', NULL, '', 1, 1, '2026-12-24 23:43:40.509489+00', '2026-12-24 23:43:40.509489+00');
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (3, 'N6T5CXUTIXAEU4LJYZOBW3HX4C', '2026-12-25 00:43:40+00', 'http://localhost:19001', 'aauth-resource.json', 'aauth-person.json', false, 'confirmed', NULL, '', 1, 1, '2026-12-24 23:43:42.378243+00', '2026-12-24 23:43:42.378243+00');
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (4, 'N6T5CXUTIXAEU4LJYZOBW3HX4C', '2026-12-25 00:43:40+00', 'http://localhost:19500', 'aauth-access.json', '', false, 'confirmed', '[{"recipient": "http://localhost:19001"}]', '', 1, 1, '2026-12-24 23:43:42.408155+00', '2026-12-24 23:43:42.408155+00');
INSERT INTO public.revocations VALUES ('http://localhost:19100', '3DH7CJYLR6BTJXDKGNGXRCD3DN', '2026-12-25 00:43:39+00', 1361);
INSERT INTO public.revocations VALUES ('http://localhost:19100', 'AF6W4T3WRFTOCRE2CLZREQYH2M', '2026-12-25 00:43:39+00', 1361);
INSERT INTO public.revocations VALUES ('http://localhost:19301', 'ZHBSR5I2KOTBR5MUI2IOGXWP7W', '2026-12-25 00:43:40+00', 1424);
INSERT INTO public.revocations VALUES ('http://localhost:19100', 'N6T5CXUTIXAEU4LJYZOBW3HX4C', '2026-12-25 00:43:40+00', 1428);
INSERT INTO public.revocations VALUES ('http://localhost:19500', 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', '2026-12-25 00:43:40+00', 1428);
INSERT INTO public.river_job VALUES (1, 'completed', 1, 25, '2026-12-24 23:43:40.480907+00', '2026-12-24 23:43:40.473813+00', '2026-12-24 23:43:40.509071+00', '2026-12-24 23:43:40.473813+00', 1, '{"run": 1, "delivery": 1}', '{vm_2026_12_24T23_43_32_720225}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (2, 'completed', 1, 25, '2026-12-24 23:43:40.480907+00', '2026-12-24 23:43:40.473813+00', '2026-12-24 23:43:40.509856+00', '2026-12-24 23:43:40.473813+00', 1, '{"run": 1, "delivery": 2}', '{vm_2026_12_24T23_43_32_720225}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (3, 'completed', 1, 25, '2026-12-24 23:43:42.367359+00', '2026-12-24 23:43:42.362981+00', '2026-12-24 23:43:42.379811+00', '2026-12-24 23:43:42.362981+00', 1, '{"run": 1, "delivery": 3}', '{vm_2026_12_24T23_43_32_720225}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (4, 'completed', 1, 25, '2026-12-24 23:43:42.367359+00', '2026-12-24 23:43:42.362981+00', '2026-12-24 23:43:42.408826+00', '2026-12-24 23:43:42.362981+00', 1, '{"run": 1, "delivery": 4}', '{vm_2026_12_24T23_43_32_720225}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-24 23:43:32.629015+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-24 23:43:32.643931+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-24 23:43:32.669315+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-24 23:43:32.67056+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-24 23:43:32.68058+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-24 23:43:32.69378+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-24 23:43:32.70188+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-24 23:43:32.717078+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-24 23:43:32.77933+00', '{}', NULL, '2026-12-24 23:43:32.77933+00');
INSERT INTO public.schema_version_account VALUES (1, 0, true, '2026-12-24 23:43:32.032089');
INSERT INTO public.schema_version_account VALUES (2, 1, true, '2026-12-24 23:43:32.038403');
INSERT INTO public.schema_version_accountlinks VALUES (1, 0, true, '2026-12-24 23:43:32.052353');
INSERT INTO public.schema_version_accountlinks VALUES (2, 1, true, '2026-12-24 23:43:32.060065');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-24 23:43:31.823186');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-24 23:43:31.8416');
INSERT INTO public.schema_version_auditupkeep VALUES (1, 0, true, '2026-12-24 23:43:31.868934');
INSERT INTO public.schema_version_auditupkeep VALUES (2, 1, true, '2026-12-24 23:43:31.881628');
INSERT INTO public.schema_version_issuer VALUES (1, 0, true, '2026-12-24 23:43:32.005503');
INSERT INTO public.schema_version_issuer VALUES (2, 1, true, '2026-12-24 23:43:32.016365');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-24 23:43:31.773195');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-24 23:43:31.793685');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-24 23:43:31.910372');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-24 23:43:31.92021');
INSERT INTO public.schema_version_passkey VALUES (1, 0, true, '2026-12-24 23:43:32.08334');
INSERT INTO public.schema_version_passkey VALUES (2, 1, true, '2026-12-24 23:43:32.106803');
INSERT INTO public.schema_version_personnotifications VALUES (1, 0, true, '2026-12-24 23:43:32.463679');
INSERT INTO public.schema_version_personnotifications VALUES (2, 1, true, '2026-12-24 23:43:32.468428');
INSERT INTO public.schema_version_personoperations VALUES (1, 0, true, '2026-12-24 23:43:32.402101');
INSERT INTO public.schema_version_personoperations VALUES (2, 1, true, '2026-12-24 23:43:32.421443');
INSERT INTO public.schema_version_personserver VALUES (1, 0, true, '2026-12-24 23:43:32.213946');
INSERT INTO public.schema_version_personserver VALUES (2, 1, true, '2026-12-24 23:43:32.268472');
INSERT INTO public.schema_version_personserver VALUES (3, 2, true, '2026-12-24 23:43:32.373093');
INSERT INTO public.schema_version_personserver VALUES (4, 3, true, '2026-12-24 23:43:32.385817');
INSERT INTO public.schema_version_personserver VALUES (5, 4, true, '2026-12-24 23:43:32.397238');
INSERT INTO public.schema_version_personterms VALUES (1, 0, true, '2026-12-24 23:43:32.44858');
INSERT INTO public.schema_version_personterms VALUES (2, 1, true, '2026-12-24 23:43:32.45495');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-24 23:43:31.931529');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-24 23:43:31.944888');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-24 23:43:31.960396');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-24 23:43:31.970076');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-24 23:43:31.740025');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-24 23:43:31.756248');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-24 23:43:31.647111');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-24 23:43:31.661116');
INSERT INTO public.schema_version_signin VALUES (1, 0, true, '2026-12-24 23:43:32.136983');
INSERT INTO public.schema_version_signin VALUES (2, 1, true, '2026-12-24 23:43:32.149898');
INSERT INTO public.schema_version_signinbrowsers VALUES (1, 0, true, '2026-12-24 23:43:32.171332');
INSERT INTO public.schema_version_signinbrowsers VALUES (2, 1, true, '2026-12-24 23:43:32.20263');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad2ed73ecea44e3a542d693994159e34dc1173c9a22f48344f835fb7d3133b8b4dc869b558e4ab9ce14c29a8dc4e0883fb20ea57fded7f480074d78aaaf2fb9dbba93a427a9bae91ce22de20877dd8789603b4840ee3a0003c011f3f19ff9bf559c999a4d3b44689f0db24746f4d415c2de15192683539c2c3b');
INSERT INTO public.secret_values VALUES ('pairwise-subjects', '\x01d0a52ad2b67f04a075b52f6effdaec095b2844e36e71bc2049b7dd9514f53db30348fb54082e0d54b314164e712533dd975847940fd2900ac97876dbb3ffce7ba08278fc863ca9f6e97f875f794d18aab4eac067204a4f78b09989bd14e2c352060680ff53ffa0648df3371cff303ecad17341ac6da6ff9e66c78a9e');
INSERT INTO public.secret_values VALUES ('web-push', '\x01d0a52ad2a29c5dfcf11bbd7dbc62118347d3690f3645f9355e7f28f16ed73688d89dcc12adbd3f6bbeac6afba708bd8e7d19f5f7d6406cefa9394ede00a584f35c4ca70879bfa31e7a9df1255aa0a8720b1fc2b8120cf7cd064b7654d479c17c3207b59dd21f1fe3307f7e38e951b5d581fd043b5db52dd7b091bb5f');
INSERT INTO public.signin_sessions VALUES ('_-zdm9ckvn58hFMDc0PxaqfHzWHQalYflRRxvJj0XBA', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2c04de51ac6230bffff010404666f726d06737472696e670c1c001a324e5634515253434735413251354857505a3750484657484e43076163636f756e7406737472696e670c26002432626632366137322d316361332d346535642d623663362d6332376132613238663666380565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc6d38d05d3e200', '2026-12-25 11:43:33.449192+00', '802e07b3-6cd9-40b7-9d55-383b5d63600e', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 1, 'Unknown browser', '127.0.0.1', '2026-12-24 23:43:33.449192+00', '2026-12-24 23:43:33.450421+00');
INSERT INTO public.signin_sessions VALUES ('Ds2XxdqOXTiCxBcrHfF4UiGDFvNYouDmk6vjNeKZYYI', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2c04deb1fb274d4ffff0104076163636f756e7406737472696e670c26002432316330626331372d623961362d343266362d623161662d3764393436343336323965640565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc6d38dbf797004666f726d06737472696e670c1c001a3232564a353347443241354f4c43595041584d5a42335644345a00', '2026-12-25 11:43:39.531789+00', '0587dbe7-ae94-49af-af62-147e3d38abcf', '21c0bc17-b9a6-42f6-b1af-7d94643629ed', 1, 'Unknown browser', '127.0.0.1', '2026-12-24 23:43:39.531789+00', '2026-12-24 23:43:39.532179+00');
INSERT INTO public.signing_keys VALUES ('_jSkh3AqVIgjuPqzayxIAuomiNEC2udJE9_IELBq3Hc', '\x01d0a52ad29baa71feb049b10108f57184f15da9eb0f7dfd887196150e03677760757b816dbf7da750e575c318be70a809751c8523182be8d82582f5333d0e1e834e3c06753781c952a06767d82438e37c5da25256720bcc0c79bdc6b337a571d3069f7be0bd4e9dbc30869ed8dfb9a83ade488c6339a0ce55206cfb33', '2026-12-24 23:43:32.511927+00', '2026-12-24 23:43:32.511927+00');
INSERT INTO public.spent_codes VALUES ('RJGK-QVGY-5WQ9', 'N4YFP627HVRXSQZT2VBQQVERD3');
INSERT INTO public.spent_codes VALUES ('QQ7K-9VZ2-YSYF', 'N4YFP627HVRXSQZT2VBQQVERD3');
INSERT INTO public.spent_codes VALUES ('5FQG-21XM-01KS', 'HEAQLNYFTIHSC46TD4N6HLFBAO');
INSERT INTO public.spent_codes VALUES ('ST00-GQQN-FETD', '2OOQ75XSARYACKI5NMMJYRNEOQ');
INSERT INTO public.spent_codes VALUES ('W4MF-Q5WM-WWW4', 'G7QPVTVGKJW6RUTI74DHZJ2Z7F');
INSERT INTO public.spent_codes VALUES ('BC68-R94D-DNGB', 'UXVE5RV73PEZJT2CQSJZBZO4B5');
INSERT INTO public.spent_codes VALUES ('YNX2-6FVS-M3KK', 'KFMDHASV2AIJUSVV7UKJZ772PR');
INSERT INTO public.spent_codes VALUES ('AFBZ-VM5K-J19N', 'CUB65J3GFILJHM3UKMXALB66OG');
INSERT INTO public.spent_codes VALUES ('58KZ-4BHD-XESN', 'CUB65J3GFILJHM3UKMXALB66OG');
INSERT INTO public.spent_codes VALUES ('NWZX-X8GX-HS18', 'LH7BPJ3PX665BD3SRYUDY2P5IH');
INSERT INTO public.spent_codes VALUES ('24VZ-32AS-ME6N', 'T3UPHDKM2U6QRGY3BOROV6SL2O');
INSERT INTO public.spent_codes VALUES ('EV3C-38PA-GKH0', 'FSVUUX37EQ5S56YW7ZCAJOL7YZ');
INSERT INTO public.spent_codes VALUES ('CT1H-3G7B-H22K', 'ASA7AZLDLFAJIHGJCQLFMEUDX6');
INSERT INTO public.spent_codes VALUES ('X1DM-EQHG-7ZA7', 'LDAXPSFIUU3MNXIAC225HGFYYS');
INSERT INTO public.spent_codes VALUES ('B5RB-EMP5-HR4D', '7Q4TIWKPJWTS7WQ7FTFZOU3R4O');
INSERT INTO public.spent_codes VALUES ('43PN-SGPQ-BRRP', 'ROKEMT3TX7FTZVL4QJF7ARTLY2');
INSERT INTO public.spent_codes VALUES ('FZ4X-TJDQ-YG94', 'JFJTERYE7RZOT63SJLRJNFMBSG');
INSERT INTO public.spent_codes VALUES ('50HH-48SW-YFZP', 'SEKPYTLRO56TRXLY5ESK6TGKM3');
INSERT INTO public.spent_codes VALUES ('VNWC-QRN9-ST43', 'KRTSXLSW2RMTYRO6BPOXXYH2AQ');
INSERT INTO public.spent_codes VALUES ('CBDE-E88Z-HJ36', 'CBLVMPQUKLL47S7BMYXDPKSC5S');
INSERT INTO public.spent_codes VALUES ('6M13-WHCV-JKHE', 'CNRJBAE7B3DXCJHXILX7UM2HW3');
INSERT INTO public.spent_codes VALUES ('01Q7-TCN8-98Q4', 'CAOCOXVSZUVUBFCM4KJBUCHCAF');
INSERT INTO public.spent_codes VALUES ('PRV0-WNPK-XNS4', 'HK52462DUUITSVR4GX2XB2SOVQ');
INSERT INTO public.spent_codes VALUES ('EW0C-2Q3E-A5MV', '42EEGFFVXTX5CIJW3ET4FXG6VN');
INSERT INTO public.spent_codes VALUES ('H96A-J7TZ-SDDJ', '6MGW6ZWXTJ2BCM2KA4G4KIAFQ5');
INSERT INTO public.spent_codes VALUES ('JQTZ-CVY1-W58C', 'NSYS7UEMZ66LWSGKRJFCKRC32E');
INSERT INTO public.spent_codes VALUES ('KKC9-A0T9-BM06', 'TE272AN6L6Q2F2VYTMOFSHK2VT');
INSERT INTO public.spent_codes VALUES ('JRBQ-FE5Z-KC52', 'YZDM4TWP6B7AMAQNP33N64KTRX');
INSERT INTO public.spent_codes VALUES ('CX4Z-M49B-BCRY', 'MTMOGQIDFFSYMZU5FQLW23OURZ');
INSERT INTO public.spent_codes VALUES ('MH51-GHS6-A2GA', 'KJMT4EOEI4Q6GCLYJF75GCP5ZU');
INSERT INTO public.spent_codes VALUES ('54WS-WH10-G551', 'P2NZVQ4KPTVRL67JH472434HPW');
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'S56MGRT3CP2RTP7LH3MFVWOA4K', 'aauth-access.json', true, 1, 'AB34DNISS7LEAOK2PFQKYGAVKX', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', '{}', '{}', false, '2026-12-25 00:43:33+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'NUP6VEUOYCJ57QXTPUXVHML56I', 'aauth-person.json', false, 11, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{}', '{}', false, '2026-12-25 00:43:35+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'XNTEU6K5WS4GUWSG3IHTAYNTSO', 'aauth-person.json', false, 11, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{}', '{}', false, '2026-12-25 00:43:36+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', '34L2Y3RKFCXRNU3EY7NQ6Z3ZR4', 'aauth-person.json', false, 11, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"http://localhost:19100 XNTEU6K5WS4GUWSG3IHTAYNTSO"}', '{}', false, '2026-12-25 00:43:36+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'GLHWMIIQU4AURLCQDHGKGGHERA', 'aauth-person.json', false, 11, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{}', '{}', false, '2026-12-25 00:43:36+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'RG2GIKMSOFA6IHLX2JTTFCHN24', 'aauth-person.json', false, 11, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"http://localhost:19100 GLHWMIIQU4AURLCQDHGKGGHERA"}', '{}', false, '2026-12-25 00:43:36+00', '{"urn:aauth:vocabulary:openapi listPostcards","urn:aauth:vocabulary:openapi sendPostcard"}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'NYILFVMWFAVWKHAELQDZZSUQYB', 'aauth-person.json', false, 11, '6OHZZYMDIYZO3POJ3VS2GMYI3R', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"http://localhost:19100 RG2GIKMSOFA6IHLX2JTTFCHN24"}', '{}', false, '2026-12-25 00:43:36+00', '{"urn:aauth:vocabulary:openapi sendPostcard"}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'Y3KR7LMFA4Z4N63YN6TX7H66KZ', 'aauth-person.json', false, 11, 'OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{}', '{http://localhost:19500}', false, '2026-12-25 00:43:36+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'Q4YK2TWOJID4X2OTG72E744YP3', 'aauth-access.json', true, 11, 'OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{"http://localhost:19100 Y3KR7LMFA4Z4N63YN6TX7H66KZ"}', '{http://localhost:19500}', false, '2026-12-25 00:43:36+00', '{"urn:aauth:vocabulary:openapi listNotes","urn:aauth:vocabulary:openapi addNote"}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'DMUADYAZ5OSFCTP4MUVKCYI5TH', 'aauth-access.json', true, 11, 'OPALWUJLINYUVYNKO5C3UELCTZ', 'http://localhost:19600', '', '', 'http://localhost:19301', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{"http://localhost:19500 Q4YK2TWOJID4X2OTG72E744YP3"}', '{}', false, '2026-12-25 00:43:36+00', '{"urn:aauth:vocabulary:openapi addNote"}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'PAV33TCZB6J7DK5WZKIYATFE5I', 'aauth-person.json', false, 11, 'GFQLASECYQO2YJOVZ5ADZA4WGS', 'http://localhost:19600', '', '', 'http://localhost:19301', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', '{}', '{}', false, '2026-12-25 00:43:39+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'AF6W4T3WRFTOCRE2CLZREQYH2M', 'aauth-person.json', false, 11, 'CZHTHWRJA3CRFTOKF3MWWJD2VT', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{}', '{}', true, '2026-12-25 00:43:39+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', '3DH7CJYLR6BTJXDKGNGXRCD3DN', 'aauth-person.json', false, 11, 'CZHTHWRJA3CRFTOKF3MWWJD2VT', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{"http://localhost:19100 AF6W4T3WRFTOCRE2CLZREQYH2M"}', '{}', true, '2026-12-25 00:43:39+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'N6T5CXUTIXAEU4LJYZOBW3HX4C', 'aauth-person.json', false, 11, 'WC23N2OOV7MUMUJYSEQUYGJE6P', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', '{}', '{http://localhost:19500}', true, '2026-12-25 00:43:40+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', 'aauth-access.json', true, 11, 'WC23N2OOV7MUMUJYSEQUYGJE6P', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', '{"http://localhost:19100 N6T5CXUTIXAEU4LJYZOBW3HX4C"}', '{}', true, '2026-12-25 00:43:40+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'CC5YXFOVVS3DU6LWLCNDJQ5ZEU', 'aauth-person.json', false, 11, 'YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', '{}', '{http://localhost:19500}', false, '2026-12-25 00:43:42+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'Z42ZYFJZE2W5JXY6MUDZA7XUES', 'aauth-person.json', false, 11, 'XBVUTLPA6WJB2VLNZDJZULJLIU', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', '{}', '{}', false, '2026-12-25 00:43:45+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', '3UTAUEXRASUAXJPEK6XC7IGFM2', 'aauth-person.json', false, 11, 'XBVUTLPA6WJB2VLNZDJZULJLIU', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', '{"http://localhost:19100 Z42ZYFJZE2W5JXY6MUDZA7XUES"}', '{}', false, '2026-12-25 00:43:45+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'OYMEFFWMSRFSHBR7CQVNGR5LIW', 'aauth-person.json', false, 11, 'HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', '{}', '{http://localhost:19500}', false, '2026-12-25 00:43:50+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'TIUMT23XR7PNMNYT7WS733ZX6D', 'aauth-access.json', true, 11, 'YCWKJKE5NMEHCPCATXYBMTXRHP', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', '{"http://localhost:19100 CC5YXFOVVS3DU6LWLCNDJQ5ZEU"}', '{}', false, '2026-12-25 00:43:42+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'ZP5QFGWM7PPCLEXSOERWWJ4INR', 'aauth-access.json', true, 11, 'HMOPL7TDK763X46SHOBEIKXVXS', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', '{"http://localhost:19100 OYMEFFWMSRFSHBR7CQVNGR5LIW"}', '{}', false, '2026-12-25 00:43:50+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'JXVWIL6H5VEP7PBME3UBMYGHGP', 'aauth-person.json', false, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{}', '{}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'O6EVVBAED6X7ZRUENRKLVVLHI5', 'aauth-person.json', false, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19200', '', '', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{}', '{}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'HZPOUGENBCJXYTIM3APGIHBFMF', 'aauth-person.json', false, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19200', '', '', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"http://localhost:19100 O6EVVBAED6X7ZRUENRKLVVLHI5"}', '{}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'HB5PLDSENRCZ76UJFLNSO4OPWB', 'aauth-person.json', false, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', 'http://localhost:19200', '', 'http://localhost:19200', 'aauth:orchestrator@localhost', '', '{"http://localhost:19100 HZPOUGENBCJXYTIM3APGIHBFMF"}', '{}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'BFXVKDBBE4CPWTCNXCZHEI6O5R', 'aauth-person.json', false, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', 'http://localhost:19200', '', 'http://localhost:19200', 'aauth:orchestrator@localhost', '', '{"http://localhost:19100 HB5PLDSENRCZ76UJFLNSO4OPWB","http://localhost:19100 HZPOUGENBCJXYTIM3APGIHBFMF"}', '{}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'SKIAMALJDR4KMBM3PIBM6HUCRT', 'aauth-person.json', false, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"http://localhost:19100 JXVWIL6H5VEP7PBME3UBMYGHGP"}', '{http://localhost:19500}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'TTZVZWXSJR35CJY6MMLE2YWCJ7', 'aauth-access.json', true, 11, 'SHIYCIF3NBN5TS5ODR2OUND36B', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"http://localhost:19100 SKIAMALJDR4KMBM3PIBM6HUCRT"}', '{}', false, '2026-12-25 00:43:51+00', '{}', NULL);
INSERT INTO public.withdrawals VALUES ('XRSASNAC2OIRBDKGY2K5J5TXQ5', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'agent.paused', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '2026-12-24 23:43:40.451383+00', '[]');
INSERT INTO public.withdrawals VALUES ('2V2W3FKUFXD5UOD7ALV47CGQCI', '2bf26a72-1ca3-4e5d-b6c6-c27a2a28f6f8', 'consent.revoked', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '2026-12-24 23:43:42.336888+00', '[{"server":"http://localhost:19500","resource":"http://localhost:19001","through":"N6T5CXUTIXAEU4LJYZOBW3HX4C","expires":"2026-12-25T00:43:40Z"}]');
INSERT INTO public.withdrawn_grants VALUES ('WC23N2OOV7MUMUJYSEQUYGJE6P', 'http://localhost:19001');
SELECT pg_catalog.setval('public.audit_records_id_seq', 91, true);
SELECT pg_catalog.setval('public.mission_log_id_seq', 2, true);
SELECT pg_catalog.setval('public.notices_id_seq', 1, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 4, true);
SELECT pg_catalog.setval('public.river_job_id_seq', 4, true);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_account_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accountlinks_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_auditupkeep_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_issuer_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_passkey_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_personnotifications_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_personoperations_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_personserver_id_seq', 5, true);
SELECT pg_catalog.setval('public.schema_version_personterms_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signin_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signinbrowsers_id_seq', 2, true);
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_pkey PRIMARY KEY (account);
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_secret_hash_key UNIQUE (secret_hash);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_oidc_issuer_oidc_subject_key UNIQUE (oidc_issuer, oidc_subject);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.agent_tokens
    ADD CONSTRAINT agent_tokens_pkey PRIMARY KEY (provider, jti);
ALTER TABLE ONLY public.audit_passes
    ADD CONSTRAINT audit_passes_pkey PRIMARY KEY (holder);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_retention
    ADD CONSTRAINT audit_retention_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.bindings
    ADD CONSTRAINT bindings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.call_arguments
    ADD CONSTRAINT call_arguments_pkey PRIMARY KEY (call);
ALTER TABLE ONLY public.calls
    ADD CONSTRAINT calls_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.database_issuer
    ADD CONSTRAINT database_issuer_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.documents
    ADD CONSTRAINT documents_pkey PRIMARY KEY (s256);
ALTER TABLE ONLY public.mission_log
    ADD CONSTRAINT mission_log_pkey PRIMARY KEY (mission, id);
ALTER TABLE ONLY public.missions
    ADD CONSTRAINT missions_pkey PRIMARY KEY (agent, provider, s256);
ALTER TABLE ONLY public.missions
    ADD CONSTRAINT missions_s256_key UNIQUE (s256);
ALTER TABLE ONLY public.notices
    ADD CONSTRAINT notices_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.notices
    ADD CONSTRAINT notices_request_key UNIQUE (request);
ALTER TABLE ONLY public.notification_budgets
    ADD CONSTRAINT notification_budgets_pkey PRIMARY KEY (person, binding);
ALTER TABLE ONLY public.notification_channels
    ADD CONSTRAINT notification_channels_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.passkey_challenges
    ADD CONSTRAINT passkey_challenges_pkey PRIMARY KEY (challenge);
ALTER TABLE ONLY public.passkey_requirements
    ADD CONSTRAINT passkey_requirements_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_credential_id_key UNIQUE (credential_id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);
ALTER TABLE public.permits
    ADD CONSTRAINT permits_kind_check CHECK ((kind = ANY (ARRAY['resource'::text, 'account'::text, 'scope'::text, 'claim'::text, 'federated_scope'::text, 'federated_claim'::text, 'operation'::text, 'per_call'::text]))) NOT VALID;
ALTER TABLE ONLY public.permits
    ADD CONSTRAINT permits_pkey PRIMARY KEY (binding, resource, via, mission, kind, target, name);
ALTER TABLE ONLY public.presence
    ADD CONSTRAINT presence_pkey PRIMARY KEY (person);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.requests
    ADD CONSTRAINT requests_code_key UNIQUE (code);
ALTER TABLE ONLY public.requests
    ADD CONSTRAINT requests_handle_key UNIQUE (handle);
ALTER TABLE ONLY public.requests
    ADD CONSTRAINT requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_pkey PRIMARY KEY (name, delivery);
ALTER TABLE ONLY public.revocation_deliveries
    ADD CONSTRAINT revocation_deliveries_jti_recipient_party_key UNIQUE (jti, recipient, party);
ALTER TABLE ONLY public.revocation_deliveries
    ADD CONSTRAINT revocation_deliveries_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.revocation_polls
    ADD CONSTRAINT revocation_polls_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.revocations
    ADD CONSTRAINT revocations_pkey PRIMARY KEY (issuer, jti);
ALTER TABLE ONLY public.river_job
    ADD CONSTRAINT river_job_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.river_leader
    ADD CONSTRAINT river_leader_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.river_migration
    ADD CONSTRAINT river_migration_pkey1 PRIMARY KEY (line, version);
ALTER TABLE ONLY public.river_notification
    ADD CONSTRAINT river_notification_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.river_queue
    ADD CONSTRAINT river_queue_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.schema_version_account
    ADD CONSTRAINT schema_version_account_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accountlinks
    ADD CONSTRAINT schema_version_accountlinks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_audit
    ADD CONSTRAINT schema_version_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_auditupkeep
    ADD CONSTRAINT schema_version_auditupkeep_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_issuer
    ADD CONSTRAINT schema_version_issuer_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keyring
    ADD CONSTRAINT schema_version_keyring_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_limit
    ADD CONSTRAINT schema_version_limit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_passkey
    ADD CONSTRAINT schema_version_passkey_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_personnotifications
    ADD CONSTRAINT schema_version_personnotifications_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_personoperations
    ADD CONSTRAINT schema_version_personoperations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_personserver
    ADD CONSTRAINT schema_version_personserver_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_personterms
    ADD CONSTRAINT schema_version_personterms_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_replay
    ADD CONSTRAINT schema_version_replay_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_revoke
    ADD CONSTRAINT schema_version_revoke_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_secret
    ADD CONSTRAINT schema_version_secret_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_serve
    ADD CONSTRAINT schema_version_serve_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_signin
    ADD CONSTRAINT schema_version_signin_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_signinbrowsers
    ADD CONSTRAINT schema_version_signinbrowsers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secret_values
    ADD CONSTRAINT secret_values_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.seen_signatures
    ADD CONSTRAINT seen_signatures_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (thumbprint);
ALTER TABLE ONLY public.spent_codes
    ADD CONSTRAINT spent_codes_pkey PRIMARY KEY (code);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (jti, issuer);
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT withdrawals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.withdrawn_grants
    ADD CONSTRAINT withdrawn_grants_pkey PRIMARY KEY (binding, resource);
CREATE UNIQUE INDEX accounts_local_username ON public.accounts USING btree (username) WHERE (oidc_issuer IS NULL);
CREATE INDEX accounts_username ON public.accounts USING btree (username);
CREATE INDEX agent_tokens_expires_at ON public.agent_tokens USING btree (expires_at);
CREATE INDEX audit_records_agent ON public.audit_records USING btree (agent, id) WHERE (agent <> ''::text);
CREATE INDEX audit_records_at ON public.audit_records USING brin (at);
CREATE INDEX audit_records_event ON public.audit_records USING btree (event, id);
CREATE INDEX audit_records_person ON public.audit_records USING btree (person, id) WHERE (person <> ''::text);
CREATE UNIQUE INDEX bindings_agent ON public.bindings USING btree (agent, provider) WHERE (revoked_at IS NULL);
CREATE INDEX bindings_person ON public.bindings USING btree (person, bound_at);
CREATE INDEX bindings_provider ON public.bindings USING btree (provider) WHERE (revoked_at IS NULL);
CREATE INDEX calls_binding ON public.calls USING btree (binding, changed_at);
CREATE INDEX calls_changed_at ON public.calls USING btree (changed_at);
CREATE INDEX mission_log_updates ON public.mission_log USING btree (mission, id) WHERE (event = 'mission.updated'::text);
CREATE INDEX missions_binding ON public.missions USING btree (binding);
CREATE INDEX missions_expires_at ON public.missions USING btree (expires_at) WHERE (ended = ''::text);
CREATE INDEX notices_due_at ON public.notices USING btree (due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX notification_budgets_full_at ON public.notification_budgets USING btree (full_at);
CREATE INDEX notification_channels_due_at ON public.notification_channels USING btree (due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX notification_channels_gone_at ON public.notification_channels USING btree (gone_at) WHERE (gone_at IS NOT NULL);
CREATE INDEX notification_channels_person ON public.notification_channels USING btree (person);
CREATE INDEX passkey_challenges_expires_at ON public.passkey_challenges USING btree (expires_at);
CREATE INDEX passkeys_account_id ON public.passkeys USING btree (account_id);
CREATE INDEX permits_ends_at ON public.permits USING btree (ends_at) WHERE (ends_at IS NOT NULL);
CREATE INDEX permits_given_at ON public.permits USING btree (given_at);
CREATE INDEX permits_resource ON public.permits USING btree (resource) WHERE (kind = 'resource'::text);
CREATE INDEX rate_limits_full_at ON public.rate_limits USING btree (full_at);
CREATE INDEX requests_agent ON public.requests USING btree (agent, binding) WHERE (state <> 'closed'::text);
CREATE INDEX requests_at_access_server ON public.requests USING btree (expires_at) WHERE at_access_server;
CREATE INDEX requests_binding ON public.requests USING btree (binding) WHERE (state <> 'closed'::text);
CREATE INDEX requests_expires_at ON public.requests USING btree (expires_at);
CREATE INDEX requests_person ON public.requests USING btree (person, created_at) WHERE (state <> 'closed'::text);
CREATE INDEX requests_resource ON public.requests USING btree (resource, resource_jti) WHERE (state <> 'closed'::text);
CREATE INDEX revocation_cascades_delivery ON public.revocation_cascades USING btree (delivery);
CREATE INDEX revocation_deliveries_expires_at ON public.revocation_deliveries USING btree (expires_at);
CREATE INDEX revocation_polls_expires_at ON public.revocation_polls USING btree (expires_at);
CREATE INDEX revocations_expires_at ON public.revocations USING btree (expires_at);
CREATE INDEX revocations_written_by ON public.revocations USING btree (written_by);
CREATE INDEX river_job_args_index ON public.river_job USING gin (args);
CREATE INDEX river_job_kind ON public.river_job USING btree (kind);
CREATE INDEX river_job_metadata_index ON public.river_job USING gin (metadata);
CREATE INDEX river_job_prioritized_fetching_index ON public.river_job USING btree (state, queue, priority, scheduled_at, id);
CREATE INDEX river_job_state_and_finalized_at_index ON public.river_job USING btree (state, finalized_at) WHERE (finalized_at IS NOT NULL);
CREATE UNIQUE INDEX river_job_unique_idx ON public.river_job USING btree (unique_key) WHERE ((unique_key IS NOT NULL) AND (unique_states IS NOT NULL) AND public.river_job_state_in_bitmask(unique_states, state));
CREATE INDEX river_notification_created_at_idx ON public.river_notification USING btree (created_at);
CREATE INDEX river_notification_topic_id_idx ON public.river_notification USING btree (topic, id);
CREATE INDEX seen_signatures_expires_at ON public.seen_signatures USING btree (expires_at);
CREATE INDEX signin_sessions_account ON public.signin_sessions USING btree (account) WHERE (account IS NOT NULL);
CREATE INDEX signin_sessions_expires_at ON public.signin_sessions USING btree (expires_at);
CREATE INDEX spent_codes_request ON public.spent_codes USING btree (request);
CREATE INDEX tokens_binding ON public.tokens USING btree (binding);
CREATE INDEX tokens_chained ON public.tokens USING btree (agent) WHERE (via <> ''::text);
CREATE INDEX tokens_expires_at ON public.tokens USING btree (expires_at);
CREATE INDEX tokens_relayed ON public.tokens USING btree (issuer) WHERE relayed;
CREATE INDEX tokens_revoke_at ON public.tokens USING btree (revoke_at) WHERE ((revoke_at < expires_at) AND (NOT revoked));
CREATE INDEX withdrawals_at ON public.withdrawals USING btree (at);
CREATE INDEX withdrawals_person ON public.withdrawals USING btree (person, at);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
CREATE TRIGGER keep_document BEFORE UPDATE OF body ON public.requests FOR EACH ROW WHEN (new.has_document) EXECUTE FUNCTION public.keep_document();
CREATE TRIGGER keep_operations BEFORE INSERT ON public.tokens FOR EACH ROW WHEN ((new.operations IS NULL)) EXECUTE FUNCTION public.keep_operations();
CREATE TRIGGER keep_spent_code AFTER UPDATE OF code ON public.requests FOR EACH ROW WHEN (((old.code IS NOT NULL) AND (old.code IS DISTINCT FROM new.code))) EXECUTE FUNCTION public.keep_spent_code();
CREATE TRIGGER withdraw_account_link AFTER UPDATE OF disabled ON public.accounts FOR EACH ROW WHEN (new.disabled) EXECUTE FUNCTION public.withdraw_account_link();
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.bindings
    ADD CONSTRAINT bindings_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.call_arguments
    ADD CONSTRAINT call_arguments_call_fkey FOREIGN KEY (call) REFERENCES public.calls(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.calls
    ADD CONSTRAINT calls_binding_fkey FOREIGN KEY (binding) REFERENCES public.bindings(id);
ALTER TABLE ONLY public.missions
    ADD CONSTRAINT missions_binding_fkey FOREIGN KEY (binding) REFERENCES public.bindings(id);
ALTER TABLE ONLY public.notices
    ADD CONSTRAINT notices_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.notices
    ADD CONSTRAINT notices_request_fkey FOREIGN KEY (request) REFERENCES public.requests(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.notification_budgets
    ADD CONSTRAINT notification_budgets_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.notification_channels
    ADD CONSTRAINT notification_channels_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.passkey_requirements
    ADD CONSTRAINT passkey_requirements_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.permits
    ADD CONSTRAINT permits_binding_fkey FOREIGN KEY (binding) REFERENCES public.bindings(id);
ALTER TABLE ONLY public.presence
    ADD CONSTRAINT presence_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.spent_codes
    ADD CONSTRAINT spent_codes_request_fkey FOREIGN KEY (request) REFERENCES public.requests(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT withdrawals_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.withdrawn_grants
    ADD CONSTRAINT withdrawn_grants_binding_fkey FOREIGN KEY (binding) REFERENCES public.bindings(id);
REVOKE ALL ON FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION public.audit_sweep(keep interval, batch integer) FROM PUBLIC;
