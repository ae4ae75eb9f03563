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
CREATE FUNCTION public.keycloak_queue_revocation() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    INSERT INTO keycloak_revocations (offline_session, refresh_token, sealed_for)
    VALUES (OLD.offline_session, OLD.refresh_token, 'keycloak_sessions:' || OLD.link_id);
    RETURN NULL;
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
CREATE TABLE public.access_documents (
    s256 text NOT NULL,
    data bytea NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.access_requests (
    id text NOT NULL,
    version integer NOT NULL,
    state text NOT NULL,
    open boolean NOT NULL,
    code text,
    owner text NOT NULL,
    needs text[] NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    data json NOT NULL,
    earlier_codes text[]
);
CREATE TABLE public.access_tokens (
    rests_on text NOT NULL COLLATE pg_catalog."C",
    jti text NOT NULL COLLATE pg_catalog."C",
    issuer text NOT NULL,
    resource text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    person_server text DEFAULT ''::text NOT NULL
);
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
CREATE TABLE public.approval_needs (
    request text NOT NULL,
    account_id uuid NOT NULL,
    roles jsonb NOT NULL,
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
CREATE TABLE public.consent_answers (
    consent uuid NOT NULL,
    occasion text NOT NULL,
    vocabulary text NOT NULL,
    name text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.consent_claims (
    person text NOT NULL,
    agent text NOT NULL,
    resource text NOT NULL,
    resource_account text NOT NULL,
    claims json NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.keycloak_links (
    person text NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    access_server text NOT NULL,
    realm text NOT NULL,
    user_id text NOT NULL,
    username text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.keycloak_sessions (
    link_id uuid NOT NULL,
    refresh_token public.sealed NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    access_token public.sealed,
    access_until timestamp with time zone,
    lease text,
    leased_until timestamp with time zone,
    offline_session text
);
CREATE TABLE public.stub_links (
    person text NOT NULL,
    account_id uuid NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE VIEW public.consent_links AS
 SELECT 'accounts'::text AS directory,
    l.person,
    ''::text AS realm,
    (a.id)::text AS user_id,
    a.username,
    l.created_at,
    ''::text AS issuer,
    ''::text AS basis,
    NULL::timestamp with time zone AS session_until
   FROM (public.stub_links l
     JOIN public.accounts a ON ((a.id = l.account_id)))
UNION ALL
 SELECT 'keycloak'::text AS directory,
    keycloak_links.person,
    keycloak_links.realm,
    keycloak_links.user_id,
    keycloak_links.username,
    keycloak_links.created_at,
    keycloak_links.access_server AS issuer,
    (keycloak_links.id)::text AS basis,
    keycloak_sessions.expires_at AS session_until
   FROM (public.keycloak_links
     LEFT JOIN public.keycloak_sessions ON (((keycloak_sessions.link_id = keycloak_links.id) AND (keycloak_sessions.expires_at > now()))));
CREATE TABLE public.consent_operations (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    consent uuid NOT NULL,
    vocabulary text NOT NULL,
    name text NOT NULL,
    each_call boolean NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.consent_withdrawals (
    id bigint NOT NULL,
    directory text NOT NULL,
    realm text NOT NULL,
    user_id text NOT NULL,
    person_server text NOT NULL,
    agent text NOT NULL,
    cascades text[] NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    operation text DEFAULT ''::text NOT NULL
);
ALTER TABLE public.consent_withdrawals ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.consent_withdrawals_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.keycloak_grants (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    issuer text NOT NULL,
    person text NOT NULL,
    agent text NOT NULL,
    resource text NOT NULL,
    resource_account text NOT NULL,
    scopes text[] NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.stub_grants (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    issuer text NOT NULL,
    person text NOT NULL,
    agent text NOT NULL,
    resource text NOT NULL,
    resource_account text NOT NULL,
    scopes text[] NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE VIEW public.consents AS
 SELECT 'accounts'::text AS directory,
    stub_grants.id,
    stub_grants.issuer,
    stub_grants.person,
    stub_grants.agent,
    stub_grants.resource,
    stub_grants.resource_account,
    stub_grants.scopes,
    stub_grants.expires_at
   FROM public.stub_grants
UNION ALL
 SELECT 'keycloak'::text AS directory,
    keycloak_grants.id,
    keycloak_grants.issuer,
    keycloak_grants.person,
    keycloak_grants.agent,
    keycloak_grants.resource,
    keycloak_grants.resource_account,
    keycloak_grants.scopes,
    keycloak_grants.expires_at
   FROM public.keycloak_grants;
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
CREATE TABLE public.keycloak_revocations (
    id bigint NOT NULL,
    offline_session text NOT NULL,
    refresh_token public.sealed NOT NULL,
    sealed_for text NOT NULL,
    undecided boolean DEFAULT false NOT NULL,
    due_at timestamp with time zone DEFAULT now() NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.keycloak_revocations ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.keycloak_revocations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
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
CREATE TABLE public.profile_reads (
    account_id uuid NOT NULL,
    read_at timestamp with time zone NOT NULL
);
CREATE TABLE public.rate_limits (
    key bytea NOT NULL,
    full_at timestamp with time zone NOT NULL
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
CREATE TABLE public.schema_version_access (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_access ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_access_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_accessaccounts (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_accessaccounts ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_accessaccounts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_accesscodes (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_accesscodes ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_accesscodes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_accessdocuments (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_accessdocuments ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_accessdocuments_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_accesstokens (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_accesstokens ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_accesstokens_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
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
CREATE TABLE public.schema_version_consent (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_consent ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_consent_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_consentoperations (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_consentoperations ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_consentoperations_id_seq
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
CREATE TABLE public.schema_version_keycloakoffline (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_keycloakoffline ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_keycloakoffline_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.schema_version_keycloakpolicy (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_keycloakpolicy ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_keycloakpolicy_id_seq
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
CREATE TABLE public.schema_version_stubpolicy (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_stubpolicy ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_stubpolicy_id_seq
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
CREATE TABLE public.stub_billing (
    person_server text NOT NULL,
    paid_until timestamp with time zone NOT NULL
);
CREATE TABLE public.stub_claims (
    person text NOT NULL,
    claims json NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.river_job ALTER COLUMN id SET DEFAULT nextval('public.river_job_id_seq'::regclass);
ALTER TABLE ONLY public.river_notification ALTER COLUMN id SET DEFAULT nextval('public.river_notification_id_seq'::regclass);
INSERT INTO public.access_documents VALUES ('M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY', '\x7b22766f636162756c617279223a2275726e3a61617574683a766f636162756c6172793a6f70656e617069222c226f7065726174696f6e73223a5b7b226f7065726174696f6e4964223a226c6973744e6f746573227d2c7b226f7065726174696f6e4964223a226164644e6f7465227d5d2c22646973706c6179223a7b2273756d6d617279223a22557365204e6f746573227d2c22646566696e6974696f6e73223a7b226164644e6f7465223a7b22656163685f63616c6c223a747275657d2c226c6973744e6f746573223a7b22726561645f6f6e6c79223a747275652c22656163685f63616c6c223a66616c73657d7d2c226e6565646564223a5b226c6973744e6f746573225d7d0a', '2026-12-24 23:43:37.847387+00');
INSERT INTO public.access_documents VALUES ('MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY', '\x7b22766f636162756c617279223a2275726e3a61617574683a766f636162756c6172793a6f70656e617069222c226f7065726174696f6e73223a5b7b226f7065726174696f6e4964223a226164644e6f7465227d5d2c22706172616d6574657273223a7b22626f6479223a7b2274657874223a2241207265636f72646564206e6f7465227d7d2c22646973706c6179223a7b2273756d6d617279223a2243616c6c206164644e6f7465206f6e63652c206174204e6f746573227d2c22646566696e6974696f6e73223a7b226164644e6f7465223a7b22656163685f63616c6c223a747275657d7d2c2272657175657374223a7b226964223a2261617574682d58555757533455544752354d48474952334f4c4b534a53484a42222c226d6574686f64223a22504f5354222c2270617468223a222f6e6f746573222c22636f6e74656e745f74797065223a226170706c69636174696f6e2f6a736f6e222c22626f6479223a2265794a305a586830496a6f69515342795a574e76636d526c5a4342756233526c496e303d227d7d0a', '2026-12-24 23:43:39.006313+00');
INSERT INTO public.access_requests VALUES ('ffb7eb9f5eea3d185c9dec47de90e07b', 8, 'closed', false, 'MJ7D-8DZK-X0EP', 'http://localhost:19100 aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '{"http://localhost:19001 PPHDQOWNT5WSH5725QXDN274CG","http://localhost:19301 IXXAN6GPRT4EBXXSOFXQVWZ77O"}', '2026-12-24 23:53:34.574948+00', '{"created":"2026-12-24T23:43:33.500616569Z","exchange":{"draft":"01","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZERTQSIsInR5cCI6ImFhLXJlc291cmNlK2p3dCIsImtpZCI6Ik5YM1hYd2ZFeFJUVnpsSUxmaGVjd0Rhc2xCM3FUZGR5RzJWR1piWUVGa2cuZWRkc2EifQ.eyJhZ2VudCI6ImFhdXRoOnZrbGx5dm1pZzY1eHlzbzdmajN3enhzc3FzQGxvY2FsaG9zdCIsImFnZW50X2prdCI6IllRUUdQUGoyYTBFWHBDVF9WS2F6aHhjY2g0dUEzeDU1U3FURDZOczdMOTQiLCJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwiZHdrIjoiYWF1dGgtcmVzb3VyY2UuanNvbiIsImV4cCI6MTc5ODE1NjExMywiaWF0IjoxNzk4MTU1ODEzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwianRpIjoiUFBIRFFPV05UNVdTSDU3MjVRWEROMjc0Q0ciLCJzY29wZSI6Indob2FtaSJ9.qeGoHvGu5rUDwm-DZoHY_YgLQYd25KHLQRdaOyzB4bM7vnR0Ohx-EIfPTVEX2UG_m4OBBC5ovZr3zvl7M2-PBg","agent_token":"eyJhbGciOiJFZERTQSIsInR5cCI6ImFhLWFnZW50K2p3dCIsImtpZCI6IjMtYVVTZHA0c3ozaWhZUkowcm1ON3lySDVnZEpqMUVGUFowSk1kalF1TDguZWRkc2EifQ.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiM19jWUVvMFhfOGxOakZ0XzJUYlFQSWZ3Q3RxV2JnRENjeUxqLW1aU0VLayJ9fSwiZHdrIjoiYWF1dGgtYWdlbnQuanNvbiIsImV4cCI6MTc5ODE1OTQxMywiaWF0IjoxNzk4MTU1ODEzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MzAxIiwianRpIjoiSVhYQU42R1BSVDRFQlhYU09GWFFWV1o3N08iLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzdWIiOiJhYXV0aDp2a2xseXZtaWc2NXh5c283Zmozd3p4c3Nxc0Bsb2NhbGhvc3QifQ.pzp_jh5nlxusz80SDFGwyb1wut6C1a3P6tpQayNZYK9O9scaq9fHZNj_NDJRRUEUEsZKgPL-SSsdA7-GvNaaAg"},"sub":"qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},"payment":{"by":"invoice"},"rounds":4,"consented":[{"code":"MJ7D-8DZK-X0EP","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"last_post":"2Is-9SEWQWj7MjcYR8HxhCLM34cB5KYWc997FRwvHK0","result":{"token":"eyJhbGciOiJFZERTQSIsInR5cCI6ImFhLWF1dGgrand0Iiwia2lkIjoic3l4Z1RQdS1DOVctdzBzSkdla1dJS3BmdlRpZExoNFMtS3hNMjVCdFFUYy5lZGRzYSJ9.eyJhY3QiOnsic3ViIjoiYWF1dGg6dmtsbHl2bWlnNjV4eXNvN2ZqM3d6eHNzcXNAbG9jYWxob3N0In0sImFnZW50IjoiYWF1dGg6dmtsbHl2bWlnNjV4eXNvN2ZqM3d6eHNzcXNAbG9jYWxob3N0IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImNuZiI6eyJqd2siOnsia3R5IjoiT0tQIiwiY3J2IjoiRWQyNTUxOSIsIngiOiIzX2NZRW8wWF84bE5qRnRfMlRiUVBJZndDdHFXYmdEQ2N5TGotbVpTRUtrIn19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQxMywiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODE1LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiUzU2TUdSVDNDUDJSVFA3TEgzTUZWV09BNEsiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyb2xlcyI6WyJ3aG9hbWktYWRtaW4iXSwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIiwidGVuYW50IjoiZGVtbyJ9.gaBUADSzJBy4B6HWr8nlsPYdDWswrQQ9pPmPXGe4MKaaeyEATPjfRzEnd1q05942O_457XIznqpTbm3YSNZCDQ","ref":{"iss":"http://localhost:19500","jti":"S56MGRT3CP2RTP7LH3MFVWOA4K","exp":"2026-12-25T00:43:33Z"},"key":"e_txXw_FNB889Ejp3yvnO5cuGNg-q8X-mVCBO1sghfo"}}', NULL);
INSERT INTO public.access_requests VALUES ('0496364bc2bf8e3a31c95f530635bd7d', 5, 'closed', false, 'HMF5-KB92-DJZF', 'http://localhost:19100 aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '{"http://localhost:19001 KOCQV7RB3JZ4U6JHGC5UE2BE53","http://localhost:19301 YQOWLCOHWOX72HZVLG57VNXNN2","http://localhost:19100 N6T5CXUTIXAEU4LJYZOBW3HX4C"}', '2026-12-24 23:53:40.668029+00', '{"created":"2026-12-24T23:43:40.615337457Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJHRlNCOVBOZk9oVnFjTGZLZWdsd09fcngweDRDaVZzcG5ONmJUdGIwTDVZIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMjAsImlhdCI6MTc5ODE1NTgyMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IktPQ1FWN1JCM0paNFU2SkhHQzVVRTJCRTUzIiwicHJlc2VudGVkX2p0aSI6Ik42VDVDWFVUSVhBRVU0TEpZWk9CVzNIWDRDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.VUuBfEQjgMsYaQmY-dyJJXrBnzAIk-_ZHJFlSIepfhE_boqeHPTB80b0BcrEaT6iFKkTwkrTpE-Cdf_oe4tmDw","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImJGOWtKNUloSHJmdDVOUTUwTUFoUDA2ejdyNlRGNGVKS0FoaFI1M2RCRnMiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQyMCwiaWF0IjoxNzk4MTU1ODIwLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiTjZUNUNYVVRJWEFFVTRMSllaT0JXM0hYNEMiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.5tTxeWFQz8xqh025cpFv3wRaJ9jxgjo81I4XXvwdVC-BTDi2NdCynYy_PijU96yQBwtEPlj9cYfxdv94qi2-Dg","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYkY5a0o1SWhIcmZ0NU5RNTBNQWhQMDZ6N3I2VEY0ZUpLQWhoUjUzZEJGcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjAsImlhdCI6MTc5ODE1NTgyMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllRT1dMQ09IV09YNzJIWlZMRzU3Vk5YTk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6a3d3aXFpdXc1eW51Zm5ubjR5YnF0ZnM1c29AbG9jYWxob3N0In0.y4YaKAmF8IxmxeMAOwEJYp4Kol3VnLvkBuR-F6HhbRsEK-EJp6aDV1IYZxCKdKmWUMf8FWP16kDkK2sXTm4FAA"},"sub":"qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},"rounds":2,"consented":[{"code":"HMF5-KB92-DJZF","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"last_post":"gN4PquzwQgi51Uj-eFTEBXJNM8uEDKtcXBk8bjkUmtA","result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImJGOWtKNUloSHJmdDVOUTUwTUFoUDA2ejdyNlRGNGVKS0FoaFI1M2RCRnMiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQyMCwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODIxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiTVJWUVlLMktMS1FQN0FVRklIM05IN0tSUEoiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyb2xlcyI6WyJ3aG9hbWktYWRtaW4iXSwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIiwidGVuYW50IjoiZGVtbyJ9.C98aAQtEEte_Xo4NuRx-HjWouBEcpHy0Gh65kxTsS2CN8sElJwUJh3I3Xk7HfVA6esZG1nnRvvu0G4CzKo2OCg","ref":{"iss":"http://localhost:19500","jti":"MRVQYK2KLKQP7AUFIH3NH7KRPJ","exp":"2026-12-25T00:43:40Z"},"key":"0Ocvsa-Kn1mZfLWyR3g5NkI-RMcfSSALkICXRn4e7AQ"}}', NULL);
INSERT INTO public.access_requests VALUES ('68ba7cf53abca20dcc50e0d132dc69bf', 5, 'closed', false, 'F21H-P6A0-RKW2', 'http://localhost:19100 aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '{"http://localhost:19600 37SQC3INY3WZ5ZTM6NS7VUWJTQ","http://localhost:19301 5AUUHHM2LNGE4VPFG4HEG365TN","http://localhost:19100 Y3KR7LMFA4Z4N63YN6TX7H66KZ"}', '2026-12-24 23:53:36.82096+00', '{"created":"2026-12-24T23:43:36.767404665Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiR1VDYUxTbUNmemd5UXUyajAtLVl2LWJnTEVUR0NrTkFfeHE1QUQxQWRUayJ9.eyJhZ2VudF9qa3QiOiJvcks4YWJBTHJfc3ZEdS1odlpUcDRrNjljNWtoSmRBNUU3X2VMR2xhWFpJIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTYsImlhdCI6MTc5ODE1NTgxNiwiaW50ZXJhY3Rpb24iOnsidXJsIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMC8uYWF1dGgvY29ubmVjdCIsImNvZGUiOiJDODhHLVFUNlctUUgyWCJ9LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwianRpIjoiMzdTUUMzSU5ZM1daNVpUTTZOUzdWVVdKVFEiLCJwcmVzZW50ZWRfanRpIjoiWTNLUjdMTUZBNFo0TjYzWU42VFg3SDY2S1oiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19zMjU2IjoiTS0zUE1jLXBSbXZ4bG0yUjY1Uy1qamw5WFA0Y054WEJ5cUZJS1U4TjNaWSIsInIzX3VyaSI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTk2MDAvLmFhdXRoL3IzL2NsYXNzLU1xZGZsaFVJY2VDZU01RkROVmhpM1hKZnBmY2RLdk9NRnp0LUVyck5vU0UiLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13In0.PrjlQup7sSpqKxXBkm6O7gsVz-kOd9IM7JN5NXRr_RE-z-32nuoDCcQVTZeNwqA7rzJPmots644PWtkdvDpcCg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImFfSVN3akVVZUxFWG1NYnJWNXJoa05UQ0tGdTV1M3dnSThuTlpTQnZqaVEiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQxNiwiaWF0IjoxNzk4MTU1ODE2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiWTNLUjdMTUZBNFo0TjYzWU42VFg3SDY2S1oiLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13In0.fW74cW4zFqa7Ud17HwutP71MdDYQgM4X7-dR8Wdtp-nyEfIEJSMjY0MrFltS3hOw5eEPl2fn_htNqX8MViyyAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYV9JU3dqRVVlTEVYbU1iclY1cmhrTlRDS0Z1NXUzd2dJOG5OWlNCdmppUSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjVBVVVISE0yTE5HRTRWUEZHNEhFRzM2NVROIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NHR3cHlvMmtueTV2ZDZ1eXl4bm9hZ29xYTJAbG9jYWxob3N0In0.U21KDaTjNP5tWxOUaa5FkBXC5vkwOtOvDTWGb1TBpyVUeDloqyuz6Ty1whHK63gQZFmJmgrtAo1lzEZiJOtlCw"},"document":{"r3_uri":"http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE","r3_s256":"M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY","data":"eyJ2b2NhYnVsYXJ5IjoidXJuOmFhdXRoOnZvY2FidWxhcnk6b3BlbmFwaSIsIm9wZXJhdGlvbnMiOlt7Im9wZXJhdGlvbklkIjoibGlzdE5vdGVzIn0seyJvcGVyYXRpb25JZCI6ImFkZE5vdGUifV0sImRpc3BsYXkiOnsic3VtbWFyeSI6IlVzZSBOb3RlcyJ9LCJkZWZpbml0aW9ucyI6eyJhZGROb3RlIjp7ImVhY2hfY2FsbCI6dHJ1ZX0sImxpc3ROb3RlcyI6eyJyZWFkX29ubHkiOnRydWUsImVhY2hfY2FsbCI6ZmFsc2V9fSwibmVlZGVkIjpbImxpc3ROb3RlcyJdfQo="},"sub":"NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},"rounds":2,"consented":[{"code":"F21H-P6A0-RKW2","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"last_post":"gN4PquzwQgi51Uj-eFTEBXJNM8uEDKtcXBk8bjkUmtA","result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImFfSVN3akVVZUxFWG1NYnJWNXJoa05UQ0tGdTV1M3dnSThuTlpTQnZqaVEiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQxNiwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODE3LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiUTRZSzJUV09KSUQ0WDJPVEc3MkU3NDRZUDMiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19ncmFudGVkIjp7InZvY2FidWxhcnkiOiJ1cm46YWF1dGg6dm9jYWJ1bGFyeTpvcGVuYXBpIiwib3BlcmF0aW9ucyI6W3sib3BlcmF0aW9uSWQiOiJsaXN0Tm90ZXMifV19LCJyM19wZXJfY2FsbCI6eyJ2b2NhYnVsYXJ5IjoidXJuOmFhdXRoOnZvY2FidWxhcnk6b3BlbmFwaSIsIm9wZXJhdGlvbnMiOlt7Im9wZXJhdGlvbklkIjoiYWRkTm90ZSJ9XX0sInIzX3MyNTYiOiJNLTNQTWMtcFJtdnhsbTJSNjVTLWpqbDlYUDRjTnhYQnlxRklLVThOM1pZIiwicjNfdXJpIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMC8uYWF1dGgvcjMvY2xhc3MtTXFkZmxoVUljZUNlTTVGRE5WaGkzWEpmcGZjZEt2T01GenQtRXJyTm9TRSIsInJvbGVzIjpbIndob2FtaS1hZG1pbiJdLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13IiwidGVuYW50IjoiZGVtbyJ9.yL9fcLIQFiCypnCF8LNB_xO245DM3hLLOBGLaguKRZ4QUxNEwZZwtHD8wx9be4iTlc_M3QY4UEpBU5MQlYRnDA","ref":{"iss":"http://localhost:19500","jti":"Q4YK2TWOJID4X2OTG72E744YP3","exp":"2026-12-25T00:43:36Z"},"key":"6pJNOEYOGfB-VZtEdy4Pc2bWjWC_IJtz6881Ogfe5ug"}}', NULL);
INSERT INTO public.access_requests VALUES ('6e1f42bf92a678a76f3ff812792e0394', 4, 'closed', false, '10SJ-FR71-814J', 'http://localhost:19100 aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '{"http://localhost:19600 6FAF34KU43KSFAWR6QH4V6XA7J","http://localhost:19301 5AUUHHM2LNGE4VPFG4HEG365TN","http://localhost:19500 Q4YK2TWOJID4X2OTG72E744YP3","http://localhost:19100 Q4YK2TWOJID4X2OTG72E744YP3"}', '2026-12-24 23:53:37.981888+00', '{"created":"2026-12-24T23:43:37.979282809Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiR1VDYUxTbUNmemd5UXUyajAtLVl2LWJnTEVUR0NrTkFfeHE1QUQxQWRUayJ9.eyJhZ2VudF9qa3QiOiJvcks4YWJBTHJfc3ZEdS1odlpUcDRrNjljNWtoSmRBNUU3X2VMR2xhWFpJIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMTcsImlhdCI6MTc5ODE1NTgxNywiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMCIsImp0aSI6IjZGQUYzNEtVNDNLU0ZBV1I2UUg0VjZYQTdKIiwicHJlc2VudGVkX2p0aSI6IlE0WUsyVFdPSklENFgyT1RHNzJFNzQ0WVAzIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwicjNfczI1NiI6Ik1mZVhmeHBpTWw5b0I4MVhteXJ2TERNSDJtaWl1MDBOYVRoNEwzVHFIeVkiLCJyM191cmkiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwLy5hYXV0aC9yMy9hYXV0aC1YVVdXUzRVVEdSNU1IR0lSM09MS1NKU0hKQiIsInN1YiI6Ik5DZ0tnemNCSHZybm8xQmdKTGdtUklSQ0NfdkstcFBYZUk4LUkzQzhQbXciLCJ0ZW5hbnQiOiJkZW1vIn0.D322kHrfDjeTuKljTtDul4C1-KlqEo8UwznjvNcRLBeB-Vk0ejPx8YyfHM_oHum2aVclQREvNfP1pezFE7KWCQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImFfSVN3akVVZUxFWG1NYnJWNXJoa05UQ0tGdTV1M3dnSThuTlpTQnZqaVEiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQxNiwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODE3LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiUTRZSzJUV09KSUQ0WDJPVEc3MkU3NDRZUDMiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19ncmFudGVkIjp7InZvY2FidWxhcnkiOiJ1cm46YWF1dGg6dm9jYWJ1bGFyeTpvcGVuYXBpIiwib3BlcmF0aW9ucyI6W3sib3BlcmF0aW9uSWQiOiJsaXN0Tm90ZXMifV19LCJyM19wZXJfY2FsbCI6eyJ2b2NhYnVsYXJ5IjoidXJuOmFhdXRoOnZvY2FidWxhcnk6b3BlbmFwaSIsIm9wZXJhdGlvbnMiOlt7Im9wZXJhdGlvbklkIjoiYWRkTm90ZSJ9XX0sInIzX3MyNTYiOiJNLTNQTWMtcFJtdnhsbTJSNjVTLWpqbDlYUDRjTnhYQnlxRklLVThOM1pZIiwicjNfdXJpIjoiaHR0cDovL2xvY2FsaG9zdDoxOTYwMC8uYWF1dGgvcjMvY2xhc3MtTXFkZmxoVUljZUNlTTVGRE5WaGkzWEpmcGZjZEt2T01GenQtRXJyTm9TRSIsInJvbGVzIjpbIndob2FtaS1hZG1pbiJdLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13IiwidGVuYW50IjoiZGVtbyJ9.yL9fcLIQFiCypnCF8LNB_xO245DM3hLLOBGLaguKRZ4QUxNEwZZwtHD8wx9be4iTlc_M3QY4UEpBU5MQlYRnDA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiYV9JU3dqRVVlTEVYbU1iclY1cmhrTlRDS0Z1NXUzd2dJOG5OWlNCdmppUSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MTYsImlhdCI6MTc5ODE1NTgxNiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjVBVVVISE0yTE5HRTRWUEZHNEhFRzM2NVROIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6NHR3cHlvMmtueTV2ZDZ1eXl4bm9hZ29xYTJAbG9jYWxob3N0In0.U21KDaTjNP5tWxOUaa5FkBXC5vkwOtOvDTWGb1TBpyVUeDloqyuz6Ty1whHK63gQZFmJmgrtAo1lzEZiJOtlCw"},"document":{"r3_uri":"http://localhost:19600/.aauth/r3/aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB","r3_s256":"MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY","data":"eyJ2b2NhYnVsYXJ5IjoidXJuOmFhdXRoOnZvY2FidWxhcnk6b3BlbmFwaSIsIm9wZXJhdGlvbnMiOlt7Im9wZXJhdGlvbklkIjoiYWRkTm90ZSJ9XSwicGFyYW1ldGVycyI6eyJib2R5Ijp7InRleHQiOiJBIHJlY29yZGVkIG5vdGUifX0sImRpc3BsYXkiOnsic3VtbWFyeSI6IkNhbGwgYWRkTm90ZSBvbmNlLCBhdCBOb3RlcyJ9LCJkZWZpbml0aW9ucyI6eyJhZGROb3RlIjp7ImVhY2hfY2FsbCI6dHJ1ZX19LCJyZXF1ZXN0Ijp7ImlkIjoiYWF1dGgtWFVXV1M0VVRHUjVNSEdJUjNPTEtTSlNISkIiLCJtZXRob2QiOiJQT1NUIiwicGF0aCI6Ii9ub3RlcyIsImNvbnRlbnRfdHlwZSI6ImFwcGxpY2F0aW9uL2pzb24iLCJib2R5IjoiZXlKMFpYaDBJam9pUVNCeVpXTnZjbVJsWkNCdWIzUmxJbjA9In19Cg=="},"sub":"NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw","consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7","data":{"operations":{"vocabulary":"urn:aauth:vocabulary:openapi","operations":[{"operationId":"addNote"}]},"consent":"afb2a023-0e49-4c9f-9a2d-00836fa37788","standing":"a543a6fe-ae90-463e-a8a0-b218763c4834"}},"rounds":1,"consented":[{"code":"10SJ-FR71-814J","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImFfSVN3akVVZUxFWG1NYnJWNXJoa05UQ0tGdTV1M3dnSThuTlpTQnZqaVEiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQxNiwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODE5LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiRE1VQURZQVo1T1NGQ1RQNE1VVktDWUk1VEgiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyM19ncmFudGVkIjp7InZvY2FidWxhcnkiOiJ1cm46YWF1dGg6dm9jYWJ1bGFyeTpvcGVuYXBpIiwib3BlcmF0aW9ucyI6W3sib3BlcmF0aW9uSWQiOiJhZGROb3RlIn1dfSwicjNfczI1NiI6Ik1mZVhmeHBpTWw5b0I4MVhteXJ2TERNSDJtaWl1MDBOYVRoNEwzVHFIeVkiLCJyM191cmkiOiJodHRwOi8vbG9jYWxob3N0OjE5NjAwLy5hYXV0aC9yMy9hYXV0aC1YVVdXUzRVVEdSNU1IR0lSM09MS1NKU0hKQiIsInJvbGVzIjpbIndob2FtaS1hZG1pbiJdLCJzdWIiOiJOQ2dLZ3pjQkh2cm5vMUJnSkxnbVJJUkNDX3ZLLXBQWGVJOC1JM0M4UG13IiwidGVuYW50IjoiZGVtbyJ9.3uUAauu-O15PlWnguAzHB2ydwAUxbpviAIPkEgdem1M_1DPI0cf6_pi3oB4MPg8SIoUnyYacX_vPGcvFvdE-Dg","ref":{"iss":"http://localhost:19500","jti":"DMUADYAZ5OSFCTP4MUVKCYI5TH","exp":"2026-12-25T00:43:36Z"},"key":"xOJfRFipnZk30fcgL0DZVf3YwxR8jvGWeeeMoQXx-Pc"}}', NULL);
INSERT INTO public.access_requests VALUES ('aa2e58cdef9260e87d2bd9953ce0fc05', 5, 'closed', false, 'RE7J-T0G1-QZT0', 'http://localhost:19100 aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '{"http://localhost:19001 VPPCDMN2IYK5LWJT6I6UE6SE4V","http://localhost:19301 H4CG72V775J3WLKVJRDIQFJI7A","http://localhost:19100 OYMEFFWMSRFSHBR7CQVNGR5LIW"}', '2026-12-24 23:53:50.225608+00', '{"created":"2026-12-24T23:43:50.154434594Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiI5MTNWYklaVkx6UHpOQWJDcWd6b21FaDEwZkJFNDZQQlJUNEZVd2JNV3pVIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzAsImlhdCI6MTc5ODE1NTgzMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlZQUENETU4ySVlLNUxXSlQ2STZVRTZTRTRWIiwicHJlc2VudGVkX2p0aSI6Ik9ZTUVGRldNU1JGU0hCUjdDUVZOR1I1TElXIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.rhjt-RJgxjYr5AS3yfz9gd_BNoVjZHPsqMRQlwojPEDCUj-4TRSDqx60SYPyzeQAXfi_I43cdeQgta736_VXAg","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImV2cTVHSGJqQ2c5YUx2eEF2OGFkOGpJakFqYlgxX09ySFIzRzQ5cE5FQmsiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMCwiaWF0IjoxNzk4MTU1ODMwLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiT1lNRUZGV01TUkZTSEJSN0NRVk5HUjVMSVciLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.lD0oolc-7RxShoUnocjeLtqBW21mo1MkB_YE0nNp6JyigF9Wpm2jgCD29YK68-CGGhBATiNy7u4z3zaKvNvBDw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZXZxNUdIYmpDZzlhTHZ4QXY4YWQ4aklqQWpiWDFfT3JIUjNHNDlwTkVCayIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzAsImlhdCI6MTc5ODE1NTgzMCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6Ikg0Q0c3MlY3NzVKM1dMS1ZKUkRJUUZKSTdBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6aHFsNmpobnBpZzVheWZyNmdkbW1kZnJmNW5AbG9jYWxob3N0In0.v2ZAX91DUnOvNcJ3H5efX3dxJioreO2LqU6v2d1qG2uoL1zDP-nQl445FAd7OuDTlBdijW-jrWN55khWIzoCDg"},"sub":"qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},"rounds":2,"consented":[{"code":"RE7J-T0G1-QZT0","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"last_post":"gN4PquzwQgi51Uj-eFTEBXJNM8uEDKtcXBk8bjkUmtA","result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImV2cTVHSGJqQ2c5YUx2eEF2OGFkOGpJakFqYlgxX09ySFIzRzQ5cE5FQmsiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQzMCwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiWlA1UUZHV003UFBDTEVYU09FUldXSjRJTlIiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyb2xlcyI6WyJ3aG9hbWktYWRtaW4iXSwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIiwidGVuYW50IjoiZGVtbyJ9.hpn6f8fetR-8MgYyQrDgYGeOKtsi87c95Zm-b_T-Nn7fHBIYjYosi3sWUS3N5H3FBgn0Q43I_ym1wKyVdb1YCQ","ref":{"iss":"http://localhost:19500","jti":"ZP5QFGWM7PPCLEXSOERWWJ4INR","exp":"2026-12-25T00:43:50Z"},"key":"T5-ziWwjWXIXhao4yfhyFEVH2REEuWWsq7eQ0qo-m2k"}}', NULL);
INSERT INTO public.access_requests VALUES ('ac279bf036c90f8505d07874ed44f8ad', 10, 'closed', false, '6G9W-7QZJ-7BRR', 'http://localhost:19100 aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '{"http://localhost:19001 WZ7DTKBV7DZUT6X5VJV5YFZXSM","http://localhost:19301 U5CRUM3HYUACTPBOQXCTZUQCPQ","http://localhost:19100 CC5YXFOVVS3DU6LWLCNDJQ5ZEU"}', '2026-12-24 23:53:50.066754+00', '{"created":"2026-12-24T23:43:43.133173715Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJuU0lGbUpqYTh5V3pNZDFOcWpXYXIwR0FJTXFxSGhqeElXQVBTTTRiaFBzIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMjMsImlhdCI6MTc5ODE1NTgyMywiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IldaN0RUS0JWN0RaVVQ2WDVWSlY1WUZaWFNNIiwicHJlc2VudGVkX2p0aSI6IkNDNVlYRk9WVlMzRFU2TFdMQ05ESlE1WkVVIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.RlCd1brS6ZIq6vPQKQDz2xwFSDJvyHTkyIJSnscgvca2bj2zqUr10DqpDeq4vRZmjssJPWOiT020KjXvtXigCA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6Il9qU2toM0FxVklnanVQcXpheXhJQXVvbWlORUMydWRKRTlfSUVMQnEzSGMifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6IjFQNkU4bnkzQXRBNTFQZmNQMHozeXR6VHlJcVB4UFU3Y1p6N1RQWEVaRnciLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQyMiwiaWF0IjoxNzk4MTU1ODIzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQ0M1WVhGT1ZWUzNEVTZMV0xDTkRKUTVaRVUiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.i85kgrAD0v_MN-46mUpWs7cPfSSz8sL6o2u4pSgwJgAJvSZC3MNa-0KeiyPNf622R7TqHEXS_w5yym9xA0KjAA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiMVA2RThueTNBdEE1MVBmY1AwejN5dHpUeUlxUHhQVTdjWno3VFBYRVpGdyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MjIsImlhdCI6MTc5ODE1NTgyMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IlU1Q1JVTTNIWVVBQ1RQQk9RWENUWlVRQ1BRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6aDY0dHpjanF1YnF0Y21maTJlcmdmYXVub3pAbG9jYWxob3N0In0.xUgQq661Ml5CnjPGjzZpIl2C_TxOtR6XcusM8IXYnByGzEykmdpgS7PPcMPeTapJ_hM5lamFv7QxDPeg8v1QCQ"},"sub":"qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},"rounds":3,"consented":[{"code":"1EE1-N8KC-ZRVS","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},{"code":"6G9W-7QZJ-7BRR","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"last_post":"gN4PquzwQgi51Uj-eFTEBXJNM8uEDKtcXBk8bjkUmtA","result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6IjFQNkU4bnkzQXRBNTFQZmNQMHozeXR6VHlJcVB4UFU3Y1p6N1RQWEVaRnciLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQyMiwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODMwLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiVElVTVQyM1hSN1BOTU5ZVDdXUzczM1pYNkQiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyb2xlcyI6WyJ3aG9hbWktYWRtaW4iXSwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIiwidGVuYW50IjoiZGVtbyJ9.D51lkInkJWyhjK4GxIKclm6UqHzR2hkvMGYL2TPAUc6HSZIYWaZFCL9D0Gvddvs2yz9iSmwaRpB4c1yOSAkoAQ","ref":{"iss":"http://localhost:19500","jti":"TIUMT23XR7PNMNYT7WS733ZX6D","exp":"2026-12-25T00:43:42Z"},"key":"vt4kaARlZn-YpDu0ArNyNWp1GZKwBitPuBiWn94NSNI"}}', '{1EE1-N8KC-ZRVS}');
INSERT INTO public.access_requests VALUES ('fddd9284bc27ff090e4c20d1ddea9334', 5, 'closed', false, '59JC-R90E-1ZS5', 'http://localhost:19100 aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '{"http://localhost:19001 OT3FELUZUZH5KM7N4STQ73FH2L","http://localhost:19301 YZ4OTSSNMNGT62VGH3NF57HGRA","http://localhost:19100 SKIAMALJDR4KMBM3PIBM6HUCRT"}', '2026-12-24 23:53:54.279402+00', '{"created":"2026-12-24T23:43:54.172309454Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiTlgzWFh3ZkV4UlRWemxJTGZoZWN3RGFzbEIzcVRkZHlHMlZHWmJZRUZrZyJ9.eyJhZ2VudF9qa3QiOiJUZTdmT2tLNHNjSXJvZHpCclA0aVlDT0ZYbU14YlhqYUl3N3QyRmlINVprIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTgxNTYxMzQsImlhdCI6MTc5ODE1NTgzNCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6Ik9UM0ZFTFVaVVpINUtNN040U1RRNzNGSDJMIiwicHJlc2VudGVkX2p0aSI6IlNLSUFNQUxKRFI0S01CTTNQSUJNNkhVQ1JUIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIn0.ZexqTrjisqVfeZgqctpjBc3bz75cvMX4Nrc38N5iSQ9zWyNZBX9-zDteRbkPefM3nFOkOnbzgxSZkQYEmMTnAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJfalNraDNBcVZJZ2p1UHF6YXl4SUF1b21pTkVDMnVkSkU5X0lFTEJxM0hjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5ODE1OTQzMSwiaWF0IjoxNzk4MTU1ODMxLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiU0tJQU1BTEpEUjRLTUJNM1BJQk02SFVDUlQiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6InFaeDFyQ0lVd0wybXlrS3BWaVFabWNFZ2FXQklRS0k0NkJYVG5rQ25mT2cifQ.XuQq7m0rS5OZXFw47R6jkt90s369JtRUE0FvHwX2dp2Lc-PyB_M7FqgChn2QjT-bxwjnoXjJidSxFl2ul0CzCA","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiMy1hVVNkcDRzejNpaFlSSjBybU43eXJINWdkSmoxRUZQWjBKTWRqUXVMOCJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicDRaZDZNc3ZvTWlySXlfMUtrMy1rMTJ6U1lQblRWNjlvSThKWWQ0clFnMCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTgxNTk0MzEsImlhdCI6MTc5ODE1NTgzMSwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllaNE9UU1NOTU5HVDYyVkdIM05GNTdIR1JBIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6djV2NXpnZnQyZ3c1cWY0eWNzNDNqZGZyb25AbG9jYWxob3N0In0.WsXS5dbvbISq6vRAcX21sPQPrlzPz1x4V_NUbnzKiepCNxiKpyblXHeZvlPQous8mAzIRFRh1yxZTzYjJyYxAA"},"sub":"qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"},"rounds":2,"consented":[{"code":"59JC-R90E-1ZS5","by":"24b5d974-5c8e-4cdc-96cc-9db10a06d3c7"}],"last_post":"gN4PquzwQgi51Uj-eFTEBXJNM8uEDKtcXBk8bjkUmtA","result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJzeXhnVFB1LUM5Vy13MHNKR2VrV0lLcGZ2VGlkTGg0Uy1LeE0yNUJ0UVRjIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InA0WmQ2TXN2b01pckl5XzFLazMtazEyelNZUG5UVjY5b0k4SllkNHJRZzAiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5ODE1OTQzMSwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk4MTU1ODM1LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiVFRaVlpXWFNKUjM1Q0pZNk1NTEUyWVdDSjciLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyb2xlcyI6WyJ3aG9hbWktYWRtaW4iXSwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJxWngxckNJVXdMMm15a0twVmlRWm1jRWdhV0JJUUtJNDZCWFRua0NuZk9nIiwidGVuYW50IjoiZGVtbyJ9.2UOdFECo9UA6gOJ8C02QF5dZHlpL984X3bzx8e8DrqjqpYAhCe3tQXhJ1iz9St-r1JNq6jR-QGYG3BW5tezDAw","ref":{"iss":"http://localhost:19500","jti":"TTZVZWXSJR35CJY6MMLE2YWCJ7","exp":"2026-12-25T00:43:51Z"},"key":"_hau-jlGBfXfwJIVE-1kTXcTBE1RoQ2-U2FdEk4qcWQ"}}', NULL);
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 S56MGRT3CP2RTP7LH3MFVWOA4K', 'S56MGRT3CP2RTP7LH3MFVWOA4K', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:33+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:e9f17bc1-ff1c-4878-87e7-d008d6ff8f0f', 'S56MGRT3CP2RTP7LH3MFVWOA4K', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:33+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 Y3KR7LMFA4Z4N63YN6TX7H66KZ', 'Q4YK2TWOJID4X2OTG72E744YP3', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:afb2a023-0e49-4c9f-9a2d-00836fa37788', 'Q4YK2TWOJID4X2OTG72E744YP3', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:5b71194c-efe3-4f8f-95bb-b8c03e5d7d3a', 'Q4YK2TWOJID4X2OTG72E744YP3', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:a543a6fe-ae90-463e-a8a0-b218763c4834', 'Q4YK2TWOJID4X2OTG72E744YP3', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 Q4YK2TWOJID4X2OTG72E744YP3', 'DMUADYAZ5OSFCTP4MUVKCYI5TH', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 Q4YK2TWOJID4X2OTG72E744YP3', 'DMUADYAZ5OSFCTP4MUVKCYI5TH', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:afb2a023-0e49-4c9f-9a2d-00836fa37788', 'DMUADYAZ5OSFCTP4MUVKCYI5TH', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:a543a6fe-ae90-463e-a8a0-b218763c4834', 'DMUADYAZ5OSFCTP4MUVKCYI5TH', 'http://localhost:19500', 'http://localhost:19600', '2026-12-25 00:43:36+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 N6T5CXUTIXAEU4LJYZOBW3HX4C', 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:40+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:3e463713-aaaa-470e-82c8-f3390c9fe32e', 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:40+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 CC5YXFOVVS3DU6LWLCNDJQ5ZEU', 'TIUMT23XR7PNMNYT7WS733ZX6D', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:42+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:1287f5f7-7d79-431f-adb7-f81c643c505f', 'TIUMT23XR7PNMNYT7WS733ZX6D', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:42+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 OYMEFFWMSRFSHBR7CQVNGR5LIW', 'ZP5QFGWM7PPCLEXSOERWWJ4INR', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:50+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:3b14fa6a-ee05-486a-a45b-4f15fb842e9c', 'ZP5QFGWM7PPCLEXSOERWWJ4INR', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:50+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 SKIAMALJDR4KMBM3PIBM6HUCRT', 'TTZVZWXSJR35CJY6MMLE2YWCJ7', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:51+00', 'http://localhost:19100');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:93cfff3d-fadf-4b65-ba1d-17707a315174', 'TTZVZWXSJR35CJY6MMLE2YWCJ7', 'http://localhost:19500', 'http://localhost:19001', '2026-12-25 00:43:51+00', 'http://localhost:19100');
INSERT INTO public.accounts VALUES ('24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'demo', '$argon2id$v=19$m=19456,t=2,p=1$kYIJGI/fuIqXtqsI7avW5w$Le5tkSobQ0m0jhgqxso8j5L2uk8vYUykhm0YFFL/5Ig', NULL, NULL, 'demo@example.com', 'Demo User', 'demo', '{whoami-admin}', '{demo-users}', false, true, 1, '2026-12-24 23:43:32.997261+00');
INSERT INTO public.accounts VALUES ('b570cad7-b533-4c69-b3d8-c75341e0918d', 'guest', '$argon2id$v=19$m=19456,t=2,p=1$Bjk5T/95dCHi04um3iSRNQ$bjtq7lmnASdeuKQIplIt8DXcwAEMbOi+8vd6vZ+Tuzs', NULL, NULL, 'guest@example.com', 'Guest User', 'demo', '{}', '{}', false, true, 1, '2026-12-24 23:43:33.122246+00');
INSERT INTO public.accounts VALUES ('5100c5fb-15ef-49e8-bd98-abfcfad58638', 'colleague', NULL, 'http://localhost:19690', 'colleague', '', '', '', '{}', '{}', false, false, 1, '2026-12-24 23:43:49.394897+00');
INSERT INTO public.approval_needs VALUES ('ac279bf036c90f8505d07874ed44f8ad', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', '[["whoami-admin"]]', '2026-12-25 00:43:42+00');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-24 23:43:32.633278+00', 'key.created', 'system', '', '', '', '{"kid": "syxgTPu-C9W-w0sJGekWIKpfvTidLh4S-KxM25BtQTc"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-24 23:43:33.000687+00', 'account.created', 'operator', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', '', '', '{"roles": "whoami-admin", "groups": "demo-users", "tenant": "demo", "username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-24 23:43:33.122822+00', 'account.created', 'operator', 'b570cad7-b533-4c69-b3d8-c75341e0918d', '', '', '{"roles": "", "groups": "", "tenant": "demo", "username": "guest"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-24 23:43:33.509773+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "01", "detail": "sub", "request": "ffb7eb9f5eea3d185c9dec47de90e07b"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-24 23:43:33.513284+00', 'payment.settled', 'invoice', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "01", "request": "ffb7eb9f5eea3d185c9dec47de90e07b"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-24 23:43:34.579605+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "01", "detail": "email tenant", "request": "ffb7eb9f5eea3d185c9dec47de90e07b"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-24 23:43:34.819428+00', 'account.signed_in', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-24 23:43:34.851655+00', 'person.linked', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', '', '', '{"username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (9, '2026-12-24 23:43:34.853931+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "01", "request": "ffb7eb9f5eea3d185c9dec47de90e07b"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (10, '2026-12-24 23:43:35.592819+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '{"jti": "S56MGRT3CP2RTP7LH3MFVWOA4K", "asked": "whoami", "draft": "01", "scope": "whoami", "request": "ffb7eb9f5eea3d185c9dec47de90e07b"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (11, '2026-12-24 23:43:36.82268+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"asked": "", "draft": "11", "detail": "email tenant", "r3_uri": "http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE", "r3_s256": "M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY", "request": "68ba7cf53abca20dcc50e0d132dc69bf", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (12, '2026-12-24 23:43:36.8709+00', 'person.linked', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', '', '', '{"username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (13, '2026-12-24 23:43:36.8739+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"asked": "", "draft": "11", "r3_uri": "http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE", "r3_s256": "M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY", "request": "68ba7cf53abca20dcc50e0d132dc69bf", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (14, '2026-12-24 23:43:37.849267+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"jti": "Q4YK2TWOJID4X2OTG72E744YP3", "asked": "", "draft": "11", "r3_uri": "http://localhost:19600/.aauth/r3/class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE", "r3_s256": "M-3PMc-pRmvxlm2R65S-jjl9XP4cNxXByqFIKU8N3ZY", "request": "68ba7cf53abca20dcc50e0d132dc69bf", "shown_to": "24b5d974-5c8e-4cdc-96cc-9db10a06d3c7", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "r3_granted": "listNotes", "r3_per_call": "addNote"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (15, '2026-12-24 23:43:38.029295+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"call": "addNote", "asked": "", "draft": "11", "r3_uri": "http://localhost:19600/.aauth/r3/aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB", "r3_s256": "MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY", "request": "6e1f42bf92a678a76f3ff812792e0394", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (16, '2026-12-24 23:43:39.007203+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '{"jti": "DMUADYAZ5OSFCTP4MUVKCYI5TH", "call": "addNote", "asked": "", "draft": "11", "r3_uri": "http://localhost:19600/.aauth/r3/aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB", "r3_s256": "MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY", "request": "6e1f42bf92a678a76f3ff812792e0394", "shown_to": "24b5d974-5c8e-4cdc-96cc-9db10a06d3c7", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "r3_granted": "addNote"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (17, '2026-12-24 23:43:40.673253+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "detail": "email tenant", "request": "0496364bc2bf8e3a31c95f530635bd7d"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (18, '2026-12-24 23:43:40.706156+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "request": "0496364bc2bf8e3a31c95f530635bd7d"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (19, '2026-12-24 23:43:41.693917+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"jti": "MRVQYK2KLKQP7AUFIH3NH7KRPJ", "asked": "whoami", "draft": "11", "scope": "whoami", "request": "0496364bc2bf8e3a31c95f530635bd7d"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (20, '2026-12-24 23:43:42.385993+00', 'revocation.cascaded', 'http://localhost:19100', '', '', '', '{"jti": "N6T5CXUTIXAEU4LJYZOBW3HX4C", "tokens": "1", "requests": "0"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (21, '2026-12-24 23:43:42.853627+00', 'consent.revoked', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'http://localhost:19001', '{"grant": "3e463713-aaaa-470e-82c8-f3390c9fe32e"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (22, '2026-12-24 23:43:43.226066+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"asked": "whoami:admin", "draft": "11", "detail": "email tenant", "request": "ac279bf036c90f8505d07874ed44f8ad"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (23, '2026-12-24 23:43:43.25488+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"asked": "whoami:admin", "draft": "11", "request": "ac279bf036c90f8505d07874ed44f8ad"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (24, '2026-12-24 23:43:49.397839+00', 'account.created', 'http://localhost:19690', '5100c5fb-15ef-49e8-bd98-abfcfad58638', '', '', '{"roles": "", "groups": "", "tenant": "", "username": "colleague"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (25, '2026-12-24 23:43:49.400478+00', 'account.signed_in', '5100c5fb-15ef-49e8-bd98-abfcfad58638', '5100c5fb-15ef-49e8-bd98-abfcfad58638', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (26, '2026-12-24 23:43:50.043833+00', 'configuration.loaded', 'operator', '', '', '', '{"file": "/etc/aauth/003"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (27, '2026-12-24 23:43:50.17255+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"asked": "whoami:admin", "draft": "11", "request": "ac279bf036c90f8505d07874ed44f8ad"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (28, '2026-12-24 23:43:50.19362+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '{"jti": "TIUMT23XR7PNMNYT7WS733ZX6D", "asked": "whoami:admin", "draft": "11", "rules": "ask.cedar:1", "scope": "whoami:admin", "request": "ac279bf036c90f8505d07874ed44f8ad", "rule_set": "5c7997975f19832005edd7a26f3f7aad640d377cc54d184f99258d2c46399727"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (29, '2026-12-24 23:43:50.226388+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "detail": "email tenant", "request": "aa2e58cdef9260e87d2bd9953ce0fc05"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (30, '2026-12-24 23:43:50.241678+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "request": "aa2e58cdef9260e87d2bd9953ce0fc05"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (31, '2026-12-24 23:43:51.236096+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '{"jti": "ZP5QFGWM7PPCLEXSOERWWJ4INR", "asked": "whoami", "draft": "11", "rules": "ask.cedar:1", "scope": "whoami", "request": "aa2e58cdef9260e87d2bd9953ce0fc05", "rule_set": "5c7997975f19832005edd7a26f3f7aad640d377cc54d184f99258d2c46399727"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (32, '2026-12-24 23:43:54.283624+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "detail": "email tenant", "request": "fddd9284bc27ff090e4c20d1ddea9334"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (33, '2026-12-24 23:43:54.353505+00', 'consent.given', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "request": "fddd9284bc27ff090e4c20d1ddea9334"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (34, '2026-12-24 23:43:55.297412+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '{"jti": "TTZVZWXSJR35CJY6MMLE2YWCJ7", "asked": "whoami", "draft": "11", "scope": "whoami", "request": "fddd9284bc27ff090e4c20d1ddea9334"}');
INSERT INTO public.audit_retention VALUES (true, '720:00:00', 0);
INSERT INTO public.consent_answers VALUES ('1287f5f7-7d79-431f-adb7-f81c643c505f', '_ItdXdaiWvRBLz2xI8uUw8V-gSF4QRUbibR30otYjJw', '', 'whoami:admin', '2126-11-30 23:43:50.155711+00');
INSERT INTO public.consent_answers VALUES ('3b14fa6a-ee05-486a-a45b-4f15fb842e9c', 'o0doBGJw-sldxK2W8NmPn3yED2mmuUPeH9cLHRQ-_rg', '', 'whoami', '2126-11-30 23:43:50.238773+00');
INSERT INTO public.consent_claims VALUES ('http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '', '{"email":"demo@example.com","tenant":"demo"}', '2026-12-25 23:43:35.588026+00');
INSERT INTO public.consent_claims VALUES ('http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '', '{"email":"demo@example.com","tenant":"demo"}', '2026-12-25 23:43:37.845047+00');
INSERT INTO public.consent_claims VALUES ('http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '', '{"email":"demo@example.com","tenant":"demo"}', '2026-12-25 23:43:50.190292+00');
INSERT INTO public.consent_claims VALUES ('http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '', '{"email":"demo@example.com","tenant":"demo"}', '2026-12-25 23:43:51.235022+00');
INSERT INTO public.consent_claims VALUES ('http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '', '{"email":"demo@example.com","tenant":"demo"}', '2026-12-25 23:43:55.292446+00');
INSERT INTO public.consent_operations VALUES ('5b71194c-efe3-4f8f-95bb-b8c03e5d7d3a', 'afb2a023-0e49-4c9f-9a2d-00836fa37788', 'urn:aauth:vocabulary:openapi', 'listNotes', false, '2126-11-30 23:43:36.857697+00');
INSERT INTO public.consent_operations VALUES ('a543a6fe-ae90-463e-a8a0-b218763c4834', 'afb2a023-0e49-4c9f-9a2d-00836fa37788', 'urn:aauth:vocabulary:openapi', 'addNote', true, '2126-11-30 23:43:36.857697+00');
INSERT INTO public.consent_withdrawals OVERRIDING SYSTEM VALUE VALUES (1, 'accounts', '', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 'http://localhost:19100', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '{"token:http://localhost:19500 basis:3e463713-aaaa-470e-82c8-f3390c9fe32e"}', '2026-12-24 23:43:42.82764+00', '');
INSERT INTO public.database_issuer VALUES (true, 'http://localhost:19500');
INSERT INTO public.database_owner VALUES (true, 'accessserver');
INSERT INTO public.profile_reads VALUES ('5100c5fb-15ef-49e8-bd98-abfcfad58638', '2026-12-24 23:43:49.39924+00');
INSERT INTO public.rate_limits VALUES ('\xd7139dfce8e5bdc00fb08e3e6bdc588601c8acfb8dd73ccba59ab036c245c225', '2026-12-24 23:43:54.327962+00');
INSERT INTO public.rate_limits VALUES ('\xacab1ea76d213d4612b75f7085dba17155efaaf9e3ee843355890598784e2671', '2026-12-24 23:43:54.328771+00');
INSERT INTO public.revocation_cascades VALUES ('token:http://localhost:19100 N6T5CXUTIXAEU4LJYZOBW3HX4C', 1);
INSERT INTO public.revocation_cascades VALUES ('token:http://localhost:19500 basis:3e463713-aaaa-470e-82c8-f3390c9fe32e', 1);
INSERT INTO public.revocation_cascades VALUES ('token:http://localhost:19500 basis:3e463713-aaaa-470e-82c8-f3390c9fe32e', 3);
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (1, 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', '2026-12-25 00:43:40+00', 'http://localhost:19001', 'aauth-resource.json', '', false, 'confirmed', NULL, '', 1, 1, '2026-12-24 23:43:42.405855+00', '2026-12-24 23:43:42.405855+00');
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (3, 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', '2026-12-25 00:43:40+00', 'http://localhost:19100', 'aauth-person.json', '', false, 'confirmed', NULL, '', 1, 1, '2026-12-24 23:43:42.924195+00', '2026-12-24 23:43:42.924195+00');
INSERT INTO public.revocations VALUES ('http://localhost:19100', 'N6T5CXUTIXAEU4LJYZOBW3HX4C', '2026-12-25 00:43:40+00', 1431);
INSERT INTO public.revocations VALUES ('http://localhost:19500', 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', '2026-12-25 00:43:40+00', 1431);
INSERT INTO public.revocations VALUES ('http://localhost:19500', 'basis:3e463713-aaaa-470e-82c8-f3390c9fe32e', '2026-12-25 00:43:42.848207+00', 1443);
INSERT INTO public.river_job VALUES (1, 'completed', 1, 25, '2026-12-24 23:43:42.398791+00', '2026-12-24 23:43:42.390475+00', '2026-12-24 23:43:42.406848+00', '2026-12-24 23:43:42.390475+00', 1, '{"run": 1, "delivery": 1}', '{vm_2026_12_24T23_43_32_760640}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_job VALUES (2, 'completed', 1, 25, '2026-12-24 23:43:42.902772+00', '2026-12-24 23:43:42.850767+00', '2026-12-24 23:43:42.924707+00', '2026-12-24 23:43:42.850767+00', 1, '{"run": 1, "delivery": 3}', '{vm_2026_12_24T23_43_32_760640}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-24 23:43:32.685491+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-24 23:43:32.702453+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-24 23:43:32.718512+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-24 23:43:32.72558+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-24 23:43:32.733139+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-24 23:43:32.747866+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-24 23:43:32.750199+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-24 23:43:32.759683+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-24 23:43:32.782212+00', '{}', NULL, '2026-12-24 23:43:51.601753+00');
INSERT INTO public.schema_version_access VALUES (1, 0, true, '2026-12-24 23:43:32.155449');
INSERT INTO public.schema_version_access VALUES (2, 1, true, '2026-12-24 23:43:32.170015');
INSERT INTO public.schema_version_accessaccounts VALUES (1, 0, true, '2026-12-24 23:43:32.517556');
INSERT INTO public.schema_version_accessaccounts VALUES (2, 1, true, '2026-12-24 23:43:32.526249');
INSERT INTO public.schema_version_accesscodes VALUES (1, 0, true, '2026-12-24 23:43:32.227772');
INSERT INTO public.schema_version_accesscodes VALUES (2, 1, true, '2026-12-24 23:43:32.248326');
INSERT INTO public.schema_version_accessdocuments VALUES (1, 0, true, '2026-12-24 23:43:32.29109');
INSERT INTO public.schema_version_accessdocuments VALUES (2, 1, true, '2026-12-24 23:43:32.328225');
INSERT INTO public.schema_version_accesstokens VALUES (1, 0, true, '2026-12-24 23:43:32.262663');
INSERT INTO public.schema_version_accesstokens VALUES (2, 1, true, '2026-12-24 23:43:32.279401');
INSERT INTO public.schema_version_account VALUES (1, 0, true, '2026-12-24 23:43:32.339819');
INSERT INTO public.schema_version_account VALUES (2, 1, true, '2026-12-24 23:43:32.352748');
INSERT INTO public.schema_version_accountlinks VALUES (1, 0, true, '2026-12-24 23:43:32.375837');
INSERT INTO public.schema_version_accountlinks VALUES (2, 1, true, '2026-12-24 23:43:32.388935');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-24 23:43:31.908187');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-24 23:43:31.920374');
INSERT INTO public.schema_version_auditupkeep VALUES (1, 0, true, '2026-12-24 23:43:31.938199');
INSERT INTO public.schema_version_auditupkeep VALUES (2, 1, true, '2026-12-24 23:43:31.953583');
INSERT INTO public.schema_version_consent VALUES (1, 0, true, '2026-12-24 23:43:32.569454');
INSERT INTO public.schema_version_consent VALUES (2, 1, true, '2026-12-24 23:43:32.575737');
INSERT INTO public.schema_version_consentoperations VALUES (1, 0, true, '2026-12-24 23:43:32.606118');
INSERT INTO public.schema_version_consentoperations VALUES (2, 1, true, '2026-12-24 23:43:32.609217');
INSERT INTO public.schema_version_consentoperations VALUES (3, 2, true, '2026-12-24 23:43:32.612058');
INSERT INTO public.schema_version_issuer VALUES (1, 0, true, '2026-12-24 23:43:32.11159');
INSERT INTO public.schema_version_issuer VALUES (2, 1, true, '2026-12-24 23:43:32.130719');
INSERT INTO public.schema_version_keycloakoffline VALUES (1, 0, true, '2026-12-24 23:43:32.547709');
INSERT INTO public.schema_version_keycloakoffline VALUES (2, 1, true, '2026-12-24 23:43:32.56028');
INSERT INTO public.schema_version_keycloakpolicy VALUES (1, 0, true, '2026-12-24 23:43:32.532235');
INSERT INTO public.schema_version_keycloakpolicy VALUES (2, 1, true, '2026-12-24 23:43:32.536117');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-24 23:43:31.89291');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-24 23:43:31.897634');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-24 23:43:31.972192');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-24 23:43:31.98036');
INSERT INTO public.schema_version_passkey VALUES (1, 0, true, '2026-12-24 23:43:32.399117');
INSERT INTO public.schema_version_passkey VALUES (2, 1, true, '2026-12-24 23:43:32.408027');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-24 23:43:31.997728');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-24 23:43:32.012049');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-24 23:43:32.025308');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-24 23:43:32.047564');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-24 23:43:31.859593');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-24 23:43:31.872314');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-24 23:43:31.75622');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-24 23:43:31.76819');
INSERT INTO public.schema_version_signin VALUES (1, 0, true, '2026-12-24 23:43:32.430351');
INSERT INTO public.schema_version_signin VALUES (2, 1, true, '2026-12-24 23:43:32.441974');
INSERT INTO public.schema_version_signinbrowsers VALUES (1, 0, true, '2026-12-24 23:43:32.453887');
INSERT INTO public.schema_version_signinbrowsers VALUES (2, 1, true, '2026-12-24 23:43:32.46499');
INSERT INTO public.schema_version_stubpolicy VALUES (1, 0, true, '2026-12-24 23:43:32.470233');
INSERT INTO public.schema_version_stubpolicy VALUES (2, 1, true, '2026-12-24 23:43:32.491091');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad289466968ac035ef9e2cb98aaf2b5398fd39cb757f541afab7a4a61d37586eb366808bad89523b19ec701e7760433e06c26ae1caebd5d9c26e2804327dac9642c78820903f84b91eae11722c7934dcc012ba03242f1cce205baf08da0f61e3cdc2792a7612ebd42c6cbc4f40a30a45107a3f42552acf8793e');
INSERT INTO public.signin_sessions VALUES ('S7Efwjj0gyjK8d3XcauPYN8tbvf4mgYhUH8YUCy5svs', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2c04de630da36bfffff0104076163636f756e7406737472696e670c26002432346235643937342d356338652d346364632d393663632d3964623130613036643363370565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc6d38d2fa9e204666f726d06737472696e670c1c001a5346534854344b4149595848504649335142534649484251554400', '2026-12-25 11:43:34.819607+00', '5efdfff8-4c23-4be0-a139-bc85c2bfab49', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', 1, 'Unknown browser', '127.0.0.1', '2026-12-24 23:43:34.819607+00', '2026-12-24 23:43:34.821238+00');
INSERT INTO public.signin_sessions VALUES ('attempt:LatH37mr2cwFU6BFvF_5QbqHENkJENaWwZNqrUNAOh4', NULL, '2026-12-24 23:58:49.380405+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.signin_sessions VALUES ('form:Ah_D3WN92lnGH8jMcANEMNcYbKDpEqSYwowUylKGBoI', '\x34464f5347444d5637454e4a50454544475858444c5450515453', '2026-12-24 23:44:49.400599+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.signin_sessions VALUES ('_400JiTNueZhLJwZVuGVdufRmk5Z81PV4KqlXv2Z9qQ', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2c04df517e8641affff0104097369676e65642d696e05696e743634040900f90cc6d38ee06e8004666f726d06737472696e670c1c001a34464f5347444d5637454e4a50454544475858444c5450515453076163636f756e7406737472696e670c26002435313030633566622d313565662d343965382d626439382d6162666366616435383633380565706f636803696e740402000200', '2026-12-25 11:43:49.401105+00', '9bea2c18-2b04-49d1-bb49-df9e6d328ad9', '5100c5fb-15ef-49e8-bd98-abfcfad58638', 1, 'Unknown browser', '127.0.0.1', '2026-12-24 23:43:49.401105+00', '2026-12-24 23:43:49.402124+00');
INSERT INTO public.signing_keys VALUES ('syxgTPu-C9W-w0sJGekWIKpfvTidLh4S-KxM25BtQTc', '\x01d0a52ad2abf6d01a5b4f1388ccdf3306187905699f1da74053bd3ce8eced8b8ca3f082028bc186a9dffcf8c74ac68828aa909364a5f58798c1681071e2665308edff2f58f06c8a59ad930f08f23933992f1f7995dba40e490327686475dfeb246ffa71dfbfeb69a991efa1c1df57c602c67ddcb005d7f25c6568b5de', '2026-12-24 23:43:32.624703+00', '2026-12-24 23:43:32.624703+00');
INSERT INTO public.stub_billing VALUES ('http://localhost:19100', '2027-01-23 23:43:33.512377+00');
INSERT INTO public.stub_grants VALUES ('e9f17bc1-ff1c-4878-87e7-d008d6ff8f0f', 'http://localhost:19500', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'http://localhost:19001', '', '{whoami}', '2126-11-30 23:43:34.849482+00');
INSERT INTO public.stub_grants VALUES ('afb2a023-0e49-4c9f-9a2d-00836fa37788', 'http://localhost:19500', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'http://localhost:19600', '', '{}', '2126-11-30 23:43:36.857697+00');
INSERT INTO public.stub_grants VALUES ('1287f5f7-7d79-431f-adb7-f81c643c505f', 'http://localhost:19500', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'http://localhost:19001', '', '{whoami:admin}', '2126-11-30 23:43:50.155711+00');
INSERT INTO public.stub_grants VALUES ('3b14fa6a-ee05-486a-a45b-4f15fb842e9c', 'http://localhost:19500', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', 'http://localhost:19001', '', '{whoami}', '2126-11-30 23:43:50.238773+00');
INSERT INTO public.stub_grants VALUES ('93cfff3d-fadf-4b65-ba1d-17707a315174', 'http://localhost:19500', 'http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'http://localhost:19001', '', '{whoami}', '2126-11-30 23:43:54.337252+00');
INSERT INTO public.stub_links VALUES ('http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', '2026-12-24 23:43:36.857697+00');
INSERT INTO public.stub_links VALUES ('http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', '24b5d974-5c8e-4cdc-96cc-9db10a06d3c7', '2026-12-24 23:43:34.849482+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 34, true);
SELECT pg_catalog.setval('public.consent_withdrawals_id_seq', 1, true);
SELECT pg_catalog.setval('public.keycloak_revocations_id_seq', 1, false);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 3, true);
SELECT pg_catalog.setval('public.river_job_id_seq', 2, true);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_access_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accessaccounts_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accesscodes_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accessdocuments_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accesstokens_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_account_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accountlinks_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_auditupkeep_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_consent_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_consentoperations_id_seq', 3, true);
SELECT pg_catalog.setval('public.schema_version_issuer_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keycloakoffline_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keycloakpolicy_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_passkey_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signin_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signinbrowsers_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_stubpolicy_id_seq', 2, true);
ALTER TABLE ONLY public.access_documents
    ADD CONSTRAINT access_documents_pkey PRIMARY KEY (s256);
ALTER TABLE ONLY public.access_requests
    ADD CONSTRAINT access_requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.access_tokens
    ADD CONSTRAINT access_tokens_pkey PRIMARY KEY (rests_on, jti);
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_pkey PRIMARY KEY (account);
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_secret_hash_key UNIQUE (secret_hash);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_oidc_issuer_oidc_subject_key UNIQUE (oidc_issuer, oidc_subject);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.approval_needs
    ADD CONSTRAINT approval_needs_pkey PRIMARY KEY (request);
ALTER TABLE ONLY public.audit_passes
    ADD CONSTRAINT audit_passes_pkey PRIMARY KEY (holder);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_retention
    ADD CONSTRAINT audit_retention_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.consent_answers
    ADD CONSTRAINT consent_answers_pkey PRIMARY KEY (consent, occasion, vocabulary, name);
ALTER TABLE ONLY public.consent_claims
    ADD CONSTRAINT consent_claims_pkey PRIMARY KEY (person, agent, resource, resource_account);
ALTER TABLE ONLY public.consent_operations
    ADD CONSTRAINT consent_operations_consent_vocabulary_name_key UNIQUE (consent, vocabulary, name);
ALTER TABLE ONLY public.consent_operations
    ADD CONSTRAINT consent_operations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.consent_withdrawals
    ADD CONSTRAINT consent_withdrawals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.database_issuer
    ADD CONSTRAINT database_issuer_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.keycloak_grants
    ADD CONSTRAINT keycloak_grants_person_agent_resource_resource_account_key UNIQUE (person, agent, resource, resource_account);
ALTER TABLE ONLY public.keycloak_grants
    ADD CONSTRAINT keycloak_grants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.keycloak_links
    ADD CONSTRAINT keycloak_links_id_key UNIQUE (id);
ALTER TABLE ONLY public.keycloak_links
    ADD CONSTRAINT keycloak_links_pkey PRIMARY KEY (person);
ALTER TABLE ONLY public.keycloak_revocations
    ADD CONSTRAINT keycloak_revocations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.keycloak_sessions
    ADD CONSTRAINT keycloak_sessions_pkey PRIMARY KEY (link_id);
ALTER TABLE ONLY public.passkey_challenges
    ADD CONSTRAINT passkey_challenges_pkey PRIMARY KEY (challenge);
ALTER TABLE ONLY public.passkey_requirements
    ADD CONSTRAINT passkey_requirements_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_credential_id_key UNIQUE (credential_id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.profile_reads
    ADD CONSTRAINT profile_reads_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (key);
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
ALTER TABLE ONLY public.schema_version_access
    ADD CONSTRAINT schema_version_access_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accessaccounts
    ADD CONSTRAINT schema_version_accessaccounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accesscodes
    ADD CONSTRAINT schema_version_accesscodes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accessdocuments
    ADD CONSTRAINT schema_version_accessdocuments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accesstokens
    ADD CONSTRAINT schema_version_accesstokens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_account
    ADD CONSTRAINT schema_version_account_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accountlinks
    ADD CONSTRAINT schema_version_accountlinks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_audit
    ADD CONSTRAINT schema_version_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_auditupkeep
    ADD CONSTRAINT schema_version_auditupkeep_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_consent
    ADD CONSTRAINT schema_version_consent_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_consentoperations
    ADD CONSTRAINT schema_version_consentoperations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_issuer
    ADD CONSTRAINT schema_version_issuer_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keycloakoffline
    ADD CONSTRAINT schema_version_keycloakoffline_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keycloakpolicy
    ADD CONSTRAINT schema_version_keycloakpolicy_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keyring
    ADD CONSTRAINT schema_version_keyring_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_limit
    ADD CONSTRAINT schema_version_limit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_passkey
    ADD CONSTRAINT schema_version_passkey_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.schema_version_stubpolicy
    ADD CONSTRAINT schema_version_stubpolicy_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secret_values
    ADD CONSTRAINT secret_values_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.seen_signatures
    ADD CONSTRAINT seen_signatures_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (thumbprint);
ALTER TABLE ONLY public.stub_billing
    ADD CONSTRAINT stub_billing_pkey PRIMARY KEY (person_server);
ALTER TABLE ONLY public.stub_claims
    ADD CONSTRAINT stub_claims_pkey PRIMARY KEY (person);
ALTER TABLE ONLY public.stub_grants
    ADD CONSTRAINT stub_grants_person_agent_resource_resource_account_key UNIQUE (person, agent, resource, resource_account);
ALTER TABLE ONLY public.stub_grants
    ADD CONSTRAINT stub_grants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.stub_links
    ADD CONSTRAINT stub_links_pkey PRIMARY KEY (person);
CREATE INDEX access_documents_created_at ON public.access_documents USING btree (created_at);
CREATE UNIQUE INDEX access_requests_code ON public.access_requests USING btree (code) WHERE (code IS NOT NULL);
CREATE INDEX access_requests_earlier_codes ON public.access_requests USING gin (earlier_codes) WHERE (earlier_codes IS NOT NULL);
CREATE INDEX access_requests_expires_at ON public.access_requests USING btree (expires_at);
CREATE INDEX access_requests_needs ON public.access_requests USING gin (needs) WHERE open;
CREATE INDEX access_requests_owner ON public.access_requests USING btree (owner) WHERE open;
CREATE INDEX access_tokens_expires_at ON public.access_tokens USING btree (expires_at);
CREATE INDEX access_tokens_person_server ON public.access_tokens USING btree (person_server);
CREATE UNIQUE INDEX accounts_local_username ON public.accounts USING btree (username) WHERE (oidc_issuer IS NULL);
CREATE INDEX accounts_username ON public.accounts USING btree (username);
CREATE INDEX approval_needs_expires_at ON public.approval_needs USING btree (expires_at);
CREATE INDEX audit_records_agent ON public.audit_records USING btree (agent, id) WHERE (agent <> ''::text);
CREATE INDEX audit_records_at ON public.audit_records USING brin (at);
CREATE INDEX audit_records_event ON public.audit_records USING btree (event, id);
CREATE INDEX audit_records_person ON public.audit_records USING btree (person, id) WHERE (person <> ''::text);
CREATE INDEX consent_answers_expires_at ON public.consent_answers USING btree (expires_at);
CREATE INDEX consent_claims_expires_at ON public.consent_claims USING btree (expires_at);
CREATE INDEX consent_operations_expires_at ON public.consent_operations USING btree (expires_at);
CREATE INDEX consent_withdrawals_created_at ON public.consent_withdrawals USING btree (created_at);
CREATE INDEX consent_withdrawals_user_id ON public.consent_withdrawals USING btree (user_id);
CREATE INDEX keycloak_grants_expires_at ON public.keycloak_grants USING btree (expires_at);
CREATE INDEX keycloak_links_user_id ON public.keycloak_links USING btree (user_id);
CREATE INDEX keycloak_links_username ON public.keycloak_links USING btree (username);
CREATE INDEX keycloak_revocations_due_at ON public.keycloak_revocations USING btree (due_at);
CREATE INDEX keycloak_revocations_offline_session ON public.keycloak_revocations USING btree (offline_session);
CREATE INDEX keycloak_sessions_expires_at ON public.keycloak_sessions USING btree (expires_at);
CREATE INDEX keycloak_sessions_offline_session ON public.keycloak_sessions USING btree (offline_session) WHERE (offline_session IS NOT NULL);
CREATE INDEX passkey_challenges_expires_at ON public.passkey_challenges USING btree (expires_at);
CREATE INDEX passkeys_account_id ON public.passkeys USING btree (account_id);
CREATE INDEX rate_limits_full_at ON public.rate_limits USING btree (full_at);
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
CREATE INDEX stub_claims_expires_at ON public.stub_claims USING btree (expires_at);
CREATE INDEX stub_grants_expires_at ON public.stub_grants USING btree (expires_at);
CREATE INDEX stub_links_account_id ON public.stub_links USING btree (account_id);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
CREATE TRIGGER queue_revocation AFTER DELETE ON public.keycloak_sessions FOR EACH ROW WHEN ((old.offline_session IS NOT NULL)) EXECUTE FUNCTION public.keycloak_queue_revocation();
CREATE TRIGGER withdraw_account_link AFTER UPDATE OF disabled ON public.accounts FOR EACH ROW WHEN (new.disabled) EXECUTE FUNCTION public.withdraw_account_link();
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.approval_needs
    ADD CONSTRAINT approval_needs_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.keycloak_grants
    ADD CONSTRAINT keycloak_grants_person_fkey FOREIGN KEY (person) REFERENCES public.keycloak_links(person) ON DELETE CASCADE;
ALTER TABLE ONLY public.keycloak_sessions
    ADD CONSTRAINT keycloak_sessions_link_id_fkey FOREIGN KEY (link_id) REFERENCES public.keycloak_links(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.passkey_requirements
    ADD CONSTRAINT passkey_requirements_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.profile_reads
    ADD CONSTRAINT profile_reads_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.stub_grants
    ADD CONSTRAINT stub_grants_person_fkey FOREIGN KEY (person) REFERENCES public.stub_links(person);
ALTER TABLE ONLY public.stub_links
    ADD CONSTRAINT stub_links_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
REVOKE ALL ON FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION public.audit_sweep(keep interval, batch integer) FROM PUBLIC;
