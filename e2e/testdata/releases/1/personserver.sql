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
    AS $$
BEGIN
    RAISE EXCEPTION 'audit_records is append-only' USING ERRCODE = 'insufficient_privilege';
END
$$;
CREATE FUNCTION public.depend_on(issuers text[], jtis text[], binding_id text, seen_epoch bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
SET default_tablespace = '';
SET default_table_access_method = heap;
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
    revoked_at timestamp with time zone
);
CREATE TABLE public.database_owner (
    only_row boolean DEFAULT true NOT NULL,
    service text NOT NULL,
    CONSTRAINT database_owner_only_row_check CHECK (only_row)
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
    CONSTRAINT permits_kind_check CHECK ((kind = ANY (ARRAY['resource'::text, 'account'::text, 'scope'::text, 'claim'::text])))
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
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.signing_keys (
    thumbprint text NOT NULL,
    private_key public.sealed NOT NULL,
    created_at timestamp with time zone NOT NULL,
    signs_from timestamp with time zone NOT NULL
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
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.withdrawals (
    id text NOT NULL,
    person uuid NOT NULL,
    event text NOT NULL,
    agent text NOT NULL,
    resource text NOT NULL,
    at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.river_job ALTER COLUMN id SET DEFAULT nextval('public.river_job_id_seq'::regclass);
ALTER TABLE ONLY public.river_notification ALTER COLUMN id SET DEFAULT nextval('public.river_notification_id_seq'::regclass);
INSERT INTO public.accounts VALUES ('5323a901-56ea-4fa0-a27c-d70684332b28', 'demo', '$argon2id$v=19$m=19456,t=2,p=1$Odjsz9uY5i5sv0nmLtkHaQ$lAK/Vt1tuTJQwVtbjHys55VZqj9QwukmttaQz0ZJ1J0', NULL, NULL, 'demo@example.com', 'Demo User', 'demo', '{whoami-admin}', '{demo-users}', false, true, 1, '2026-12-20 12:43:51.885132+00');
INSERT INTO public.accounts VALUES ('42358970-edb6-4f78-8581-fa0eaa71d36f', 'guest', '$argon2id$v=19$m=19456,t=2,p=1$zrezWG2C6rPCoUwdcJmTzQ$dHVQIwHCWaWmGrMxXazVb4vS4gC71JER0+dJ9h044Hk', NULL, NULL, 'guest@example.com', 'Guest User', 'demo', '{}', '{}', false, true, 1, '2026-12-20 12:43:51.960373+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', '62UWN5ZXSIF4STDNYNVSRZ62N2', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', false, '2026-12-20 13:43:52+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19200', 'VZF4RPLCR5OMRCH2UUUS3YDTQC', 'aauth:orchestrator@localhost', '', false, '2026-12-20 13:43:52+00');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-20 12:43:51.645966+00', 'key.created', 'system', '', '', '', '{"kid": "veh2RIo11kjm1FYnF9ShNdKccamefi2LsfVoFzu6AK8"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-20 12:43:51.88859+00', 'account.created', 'operator', '5323a901-56ea-4fa0-a27c-d70684332b28', '', '', '{"roles": "whoami-admin", "groups": "demo-users", "tenant": "demo", "username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-20 12:43:51.961164+00', 'account.created', 'operator', '42358970-edb6-4f78-8581-fa0eaa71d36f', '', '', '{"roles": "", "groups": "", "tenant": "demo", "username": "guest"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-20 12:43:52.075921+00', 'account.signed_in', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-20 12:43:52.08971+00', 'agent.bound', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-20 12:43:52.090393+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-20 12:43:52.098415+00', 'person_token.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"jti": "C2XJ3HYNAOU63OSLPUPGSSLHGU"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-20 12:43:52.116273+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (9, '2026-12-20 12:43:52.121906+00', 'grant.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"jti": "COJW7YA653RMKASWZ275JCJM3C", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (10, '2026-12-20 12:43:52.140363+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19200', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (11, '2026-12-20 12:43:52.145162+00', 'person_token.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19200', '{"jti": "5ZDNFCOBGNYCUGZS4IP3343K7Z"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (12, '2026-12-20 12:43:52.160421+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19200', '{"scope": "orchestrate"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (13, '2026-12-20 12:43:52.164965+00', 'grant.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19200', '{"jti": "BD5XZ4SMMDTNXCSOLPJLSE5WHO", "draft": "11", "scope": "orchestrate", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (14, '2026-12-20 12:43:52.199812+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"via": "http://localhost:19200"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (15, '2026-12-20 12:43:53.183982+00', 'person_token.issued', 'aauth:orchestrator@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"jti": "D6BVC7IFOIM6XS6C7T5J6WMO2S", "via": "http://localhost:19200"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (16, '2026-12-20 12:43:53.206165+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"via": "http://localhost:19200", "scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (17, '2026-12-20 12:43:54.200344+00', 'grant.issued', 'aauth:orchestrator@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"jti": "ZHTFSOKUEEPY7LPQSM4IAZZZM3", "via": "http://localhost:19200", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (18, '2026-12-20 12:43:54.219584+00', 'mission.approved', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"mission": "gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (19, '2026-12-20 12:43:54.232261+00', 'action.reported', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"action": "recorded-action", "mission": "gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (20, '2026-12-20 12:43:54.247457+00', 'request.denied', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"scope": "whoami:admin", "request": "auth_token"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (21, '2026-12-20 12:43:54.279707+00', 'consent.given', '5323a901-56ea-4fa0-a27c-d70684332b28', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (22, '2026-12-20 12:43:54.29344+00', 'claims.released', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (23, '2026-12-20 12:43:55.305501+00', 'grant.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"jti": "QJHXIXYQ74ULMTPNFYBO5NVWBO", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19500"}');
INSERT INTO public.bindings VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '5323a901-56ea-4fa0-a27c-d70684332b28', 'AAuth agent provider', '', '', false, 0, '2026-12-20 12:43:52.088882+00', '2026-12-20 12:43:52.088882+00', NULL, NULL);
INSERT INTO public.database_owner VALUES (true, 'personserver');
INSERT INTO public.mission_log OVERRIDING SYSTEM VALUE VALUES ('gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE', 1, '2026-12-20 12:43:54.219691+00', 'mission.approved', '{"detail":{"mission":"gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE"}}');
INSERT INTO public.mission_log OVERRIDING SYSTEM VALUE VALUES ('gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE', 2, '2026-12-20 12:43:54.232334+00', 'action.reported', '{"detail":{"action":"recorded-action","mission":"gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE"}}');
INSERT INTO public.missions VALUES ('aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19301', 'gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE', '22PKHGINAVCJHCOPNQFRSE2TCQ', '\x7b226167656e74223a2261617574683a7a6e6e736a68367873716b326c7077796863726d37337335736b406c6f63616c686f7374222c22617070726f7665645f6174223a22323032362d31322d32305431323a34333a35345a222c226465736372697074696f6e223a224f75746c617374207570677261646573222c22617070726f7665645f746f6f6c73223a5b7b226e616d65223a22736561726368227d5d2c226e6f6e6365223a2247515444364d574f374547545a374346493754505236335a3451227d', '["interaction"]', '2026-12-20 12:43:54.218668+00', NULL, '');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-20 12:43:52.088882+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'scope', '', 'whoami', 'whoami', '2026-12-20 12:43:52.115603+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19200', '', '', 'resource', '', '', 'orchestrator', '2026-12-20 12:43:52.139738+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19200', '', '', 'scope', '', 'orchestrate', 'orchestrator', '2026-12-20 12:43:52.159918+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', 'http://localhost:19200', '', 'resource', '', '', 'whoami', '2026-12-20 12:43:52.196625+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', 'http://localhost:19200', '', 'scope', '', 'whoami', 'whoami', '2026-12-20 12:43:53.205255+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'email', 'whoami', '2026-12-20 12:43:54.279103+00');
INSERT INTO public.permits VALUES ('22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'tenant', 'whoami', '2026-12-20 12:43:54.279103+00');
INSERT INTO public.rate_limits VALUES ('\x102c96d3aa203f5bbb5efda6549e42a8cbef586f0db0d35fb44f8a98d0d21501', '2026-12-20 12:43:52.031191+00');
INSERT INTO public.rate_limits VALUES ('\x51f447e33dce8321edef149bd7d4d89669de109fef8cd32e78f8431eb0d07621', '2026-12-20 12:43:52.031611+00');
INSERT INTO public.rate_limits VALUES ('\xd7139dfce8e5bdc00fb08e3e6bdc588601c8acfb8dd73ccba59ab036c245c225', '2026-12-20 12:43:54.276976+00');
INSERT INTO public.rate_limits VALUES ('\x61a820178d31e9abf67271d88288352baa643e84d47c9cf40a56f5ba8cef4cef', '2026-12-20 12:43:54.277156+00');
INSERT INTO public.requests VALUES ('HTJ2T3KGYGJCUYQPXDQGIKR2JX', 'CQWEJ26N3WEVCF47TVEVWYVSSR', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19001', '', 'revision 1', '{"id":"HTJ2T3KGYGJCUYQPXDQGIKR2JX","handle":"CQWEJ26N3WEVCF47TVEVWYVSSR","state":"closed","created":"2026-12-20T12:43:52.019256193Z","expires":"2026-12-20T12:58:52.088249754Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:52.019256+00', '2026-12-20 12:58:52.088249+00');
INSERT INTO public.requests VALUES ('5TC76OBPV4LFXYUMJSP5RTGF67', '4DYZZD45NAH77SPXJFZAKSBTCP', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19001', '5SUUSNG7VLBJ3MY3LLMLKZVWEK', 'revision 1', '{"id":"5TC76OBPV4LFXYUMJSP5RTGF67","handle":"4DYZZD45NAH77SPXJFZAKSBTCP","state":"closed","created":"2026-12-20T12:43:52.106351382Z","expires":"2026-12-20T12:58:52.115400728Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiNEd3LWY5QV9VaVMwcWQyb3hjSzM4dDVYWThxMjB6SVRPcUtwbGNmQzBVcyJ9.eyJhZ2VudF9qa3QiOiIzQmw1TWt2bkNiM0NHcUYtUi1QbFZrNGhhSW9EZTQ4VGhMY1hlYW40dHg0IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NzA5MzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IjVTVVVTTkc3VkxCSjNNWTNMTE1MS1pWV0VLIiwicHJlc2VudGVkX2p0aSI6IkMyWEozSFlOQU9VNjNPU0xQVVBHU1NMSEdVIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.2Ux4ZMqTZpYEtkgX1RQUZfSwf06WKZkWlMHS1bw4mcB23LfeiCkVLgRY9fhiIucri5DUcd4NstuqOrqY2VodBQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6InZlaDJSSW8xMWtqbTFGWW5GOVNoTmRLY2NhbWVmaTJMc2ZWb0Z6dTZBSzgifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQzJYSjNIWU5BT1U2M09TTFBVUEdTU0xIR1UiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.wy82M8tHQu_n-jff_eATOZOVKzOzoUbl4DF_fsWySvw9lVhhhevAKForPZtIC35xHj0dgVR-2Ycn9YSCtP36Bg","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:52.106351+00', '2026-12-20 12:58:52.1154+00');
INSERT INTO public.requests VALUES ('PRIY3XHJ5DVHPACQBMRNNIMWQ3', 'XIJXAZZJ243UW55WCBM5YBQT2T', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19200', '', 'revision 1', '{"id":"PRIY3XHJ5DVHPACQBMRNNIMWQ3","handle":"XIJXAZZJ243UW55WCBM5YBQT2T","state":"closed","created":"2026-12-20T12:43:52.13025745Z","expires":"2026-12-20T12:58:52.139569338Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19200","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:52.130257+00', '2026-12-20 12:58:52.139569+00');
INSERT INTO public.requests VALUES ('F3HZARJHUNDLOCNTEHX3H4S2ZQ', 'UEAZHXQ2UTZATX6S5ZYHDICVEI', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19200', 'U47LXRTJSILBLCODKFL2GRT2BG', 'revision 1', '{"id":"F3HZARJHUNDLOCNTEHX3H4S2ZQ","handle":"UEAZHXQ2UTZATX6S5ZYHDICVEI","state":"closed","created":"2026-12-20T12:43:52.151689004Z","expires":"2026-12-20T12:58:52.159758515Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiZEpvNVlKZlNSQ1k2TVAyWlpBOGtyQVRYR3dpZml2UkJQTk9KcWVqQ3lZbyJ9.eyJhZ2VudF9qa3QiOiIzQmw1TWt2bkNiM0NHcUYtUi1QbFZrNGhhSW9EZTQ4VGhMY1hlYW40dHg0IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NzA5MzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlU0N0xYUlRKU0lMQkxDT0RLRkwyR1JUMkJHIiwicHJlc2VudGVkX2p0aSI6IjVaRE5GQ09CR05ZQ1VHWlM0SVAzMzQzSzdaIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJvcmNoZXN0cmF0ZSIsInN1YiI6IlRtNkpFNVIwOWdQM2Q1TDFWVFo0MmV5Y2ljQkxSWGhHRExRZ1VyWHpDencifQ.rXjss5QuGin3G1i_z4Irb1Ags5vuQKwc2q4CQ9Ap0nDVvXtpukjLQgeyKqalgeKB58XeCBIcHoLkA5vuc-iSDA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6InZlaDJSSW8xMWtqbTFGWW5GOVNoTmRLY2NhbWVmaTJMc2ZWb0Z6dTZBSzgifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiNVpETkZDT0JHTllDVUdaUzRJUDMzNDNLN1oiLCJzdWIiOiJUbTZKRTVSMDlnUDNkNUwxVlRaNDJleWNpY0JMUlhoR0RMUWdVclh6Q3p3In0.9UDD-Uvn_R3iD92mOMUsW5bjy9VNXjBcHpg9Npnol2bn5Yv5sNlAA51719zKPQlgzBan1pjNlWqH0nKg5K8_CQ","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19200","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"orchestrate"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:52.151689+00', '2026-12-20 12:58:52.159758+00');
INSERT INTO public.requests VALUES ('VHAXL55KUWT4DJM3HOXZKXUU66', 'GJGXLAVNL7CCRSHANXLYVJB4JI', NULL, 4, 'closed', 'http://localhost:19200', 'aauth:orchestrator@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19001', 'BI2ECNRAU4V6UQJ4SGY42LB5E2', 'revision 1', '{"id":"VHAXL55KUWT4DJM3HOXZKXUU66","handle":"GJGXLAVNL7CCRSHANXLYVJB4JI","state":"closed","created":"2026-12-20T12:43:53.189274127Z","expires":"2026-12-20T12:58:53.204954742Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiNEd3LWY5QV9VaVMwcWQyb3hjSzM4dDVYWThxMjB6SVRPcUtwbGNmQzBVcyJ9.eyJhZ2VudF9qa3QiOiJkSm81WUpmU1JDWTZNUDJaWkE4a3JBVFhHd2lmaXZSQlBOT0pxZWpDeVlvIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NzA5MzMsImlhdCI6MTc5Nzc3MDYzMywiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IkJJMkVDTlJBVTRWNlVRSjRTR1k0MkxCNUUyIiwicHJlc2VudGVkX2p0aSI6IkQ2QlZDN0lGT0lNNlhTNkM3VDVKNldNTzJTIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.VhzW3MTRU6rQvuKpejalh01msSQt4EQMbLZMusaCIOLDkuh6AeB3HLwbxKhHrrQfxO4tAd1UhtSW-3eQii3rBQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6InZlaDJSSW8xMWtqbTFGWW5GOVNoTmRLY2NhbWVmaTJMc2ZWb0Z6dTZBSzgifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6ImZkR3VGM3BTNlZDc1ZEbVo4UDN6aDdrSlFNdWJDUjJoSkhYYXFpUjV4Y3MiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMzLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiRDZCVkM3SUZPSU02WFM2QzdUNUo2V01PMlMiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.OVU7GZ-4ZTXwo-y7pzH0k8a5bNnBhsPvBZ87NPGvLWLlkuDyDMgZEx9JWBACZjpW7kz5DsZpKeXvgzovq0i2Bw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiZEpvNVlKZlNSQ1k2TVAyWlpBOGtyQVRYR3dpZml2UkJQTk9KcWVqQ3lZbyJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZmRHdUYzcFM2VkNzVkRtWjhQM3poN2tKUU11YkNSMmhKSFhhcWlSNXhjcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlZaRjRSUExDUjVPTVJDSDJVVVVTM1lEVFFDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6b3JjaGVzdHJhdG9yQGxvY2FsaG9zdCJ9.tZLhfp8OtWQEiW3s2P-2DJ7cjkE8bQhVv4H5z1b1HA0W5_-oUAD8ycxlJSkLl_pYHfeYBRLkaumaUV483xHyAQ","upstream_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJ2ZWgyUklvMTFram0xRlluRjlTaE5kS2NjYW1lZmkyTHNmVm9GenU2QUs4In0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQkQ1WFo0U01NRFROWENTT0xQSkxTRTVXSE8iLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Im9yY2hlc3RyYXRlIiwic3ViIjoiVG02SkU1UjA5Z1AzZDVMMVZUWjQyZXljaWNCTFJYaEdETFFnVXJYekN6dyJ9.VYvTL9TN9agcvvoV_lqJ63wqDtGCgsuNwuzbyN3WtXhO7jJgZ0vbvsBTrg0BNJ7ZhcZPFcTNiDcPAa6sJl3MCQ"},"hints":{"justification":"Your agent called the orchestrator, which needs whoami to answer it.","platform":"workload","capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:53.189274+00', '2026-12-20 12:58:53.204954+00');
INSERT INTO public.requests VALUES ('G6AT3CTICO6TJARHV4AS6M6JTO', 'CWHQPHCIYUURIZXXGYJEWO553P', NULL, 4, 'closed', 'http://localhost:19200', 'aauth:orchestrator@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19001', '', 'revision 1', '{"id":"G6AT3CTICO6TJARHV4AS6M6JTO","handle":"CWHQPHCIYUURIZXXGYJEWO553P","state":"closed","created":"2026-12-20T12:43:52.171712131Z","expires":"2026-12-20T12:58:52.195352952Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiZEpvNVlKZlNSQ1k2TVAyWlpBOGtyQVRYR3dpZml2UkJQTk9KcWVqQ3lZbyJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiZmRHdUYzcFM2VkNzVkRtWjhQM3poN2tKUU11YkNSMmhKSFhhcWlSNXhjcyIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlZaRjRSUExDUjVPTVJDSDJVVVVTM1lEVFFDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6b3JjaGVzdHJhdG9yQGxvY2FsaG9zdCJ9.tZLhfp8OtWQEiW3s2P-2DJ7cjkE8bQhVv4H5z1b1HA0W5_-oUAD8ycxlJSkLl_pYHfeYBRLkaumaUV483xHyAQ","upstream_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJ2ZWgyUklvMTFram0xRlluRjlTaE5kS2NjYW1lZmkyTHNmVm9GenU2QUs4In0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQkQ1WFo0U01NRFROWENTT0xQSkxTRTVXSE8iLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Im9yY2hlc3RyYXRlIiwic3ViIjoiVG02SkU1UjA5Z1AzZDVMMVZUWjQyZXljaWNCTFJYaEdETFFnVXJYekN6dyJ9.VYvTL9TN9agcvvoV_lqJ63wqDtGCgsuNwuzbyN3WtXhO7jJgZ0vbvsBTrg0BNJ7ZhcZPFcTNiDcPAa6sJl3MCQ"},"hints":{"justification":"Your agent called the orchestrator, which needs whoami to answer it.","platform":"workload","capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:52.171712+00', '2026-12-20 12:58:52.195352+00');
INSERT INTO public.requests VALUES ('R7X6IPZCD3KCYAKNUIDBCSIE7K', 'BYNFSW3Q7UJSSCXS3JKY7NYG7Y', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', '', '', 'revision 1', '{"id":"R7X6IPZCD3KCYAKNUIDBCSIE7K","handle":"BYNFSW3Q7UJSSCXS3JKY7NYG7Y","state":"closed","created":"2026-12-20T12:43:54.206233365Z","expires":"2026-12-20T12:58:54.217794164Z","kind":"mission","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"mission":"gPyBA0B28qR0V4cAYHziYShjcq4lltTbd1puMrq3BYE","proposal":{"description":"Outlast upgrades","tools":[{"name":"search"}]},"binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 12:43:54.206233+00', '2026-12-20 12:58:54.217794+00');
INSERT INTO public.requests VALUES ('52D27HENM7XARGIQJYRK2GBGFG', '4ZEGGYVB2AXGFKOWZH4JV7NLC5', NULL, 2, 'answered', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19001', '3NRWGU2LZ2TQKS5TL4ZS4GLYVZ', 'revision 1', '{"id":"52D27HENM7XARGIQJYRK2GBGFG","handle":"4ZEGGYVB2AXGFKOWZH4JV7NLC5","state":"answered","created":"2026-12-20T12:43:54.235806616Z","expires":"2026-12-20T12:58:54.236545148Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiNEd3LWY5QV9VaVMwcWQyb3hjSzM4dDVYWThxMjB6SVRPcUtwbGNmQzBVcyJ9.eyJhZ2VudF9qa3QiOiIzQmw1TWt2bkNiM0NHcUYtUi1QbFZrNGhhSW9EZTQ4VGhMY1hlYW40dHg0IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NzA5MzQsImlhdCI6MTc5Nzc3MDYzNCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IjNOUldHVTJMWjJUUUtTNVRMNFpTNEdMWVZaIiwicHJlc2VudGVkX2p0aSI6IkNPSlc3WUE2NTNSTUtBU1daMjc1SkNKTTNDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.-vDheMd_BY6yCOOfoEt3ZcPSRYB7zG9QTmou_vnd_o6DhXgj4HJpTrbTmFWICHFtRnO9koIEdiLTDGV-RBAaCA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJ2ZWgyUklvMTFram0xRlluRjlTaE5kS2NjYW1lZmkyTHNmVm9GenU2QUs4In0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQ09KVzdZQTY1M1JNS0FTV1oyNzVKQ0pNM0MiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6IjhKYzVUeHZJMC1kR0FuRjNxZUh0S29mOE93N0dpdzlqZGJGdmFHek91ZzAifQ.ZCyFj37WzKMDB7vVesD3k8qqnojt-stpfqJBtUDxPpI4c6lI5xKnx1IxIXHnlosfK4u8QNamOO_bckojGGHxAw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami:admin"}],"engaged":true},"revision":1,"outcome":{"failure":{"code":"denied","status":403,"detail":"the person denied the request"}}}', '2026-12-20 12:43:54.235806+00', '2026-12-20 12:58:54.236545+00');
INSERT INTO public.requests VALUES ('LTSGNT2QVMBT4AVPANQ6THPD23', 'RYSDKOWBSY5STNUBRMOP67JTZA', NULL, 7, 'closed', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '22PKHGINAVCJHCOPNQFRSE2TCQ', '5323a901-56ea-4fa0-a27c-d70684332b28', 'http://localhost:19001', 'EVNOXF5ZIKUM3Q3PK2ABAPIHVQ', 'revision 1', '{"id":"LTSGNT2QVMBT4AVPANQ6THPD23","handle":"RYSDKOWBSY5STNUBRMOP67JTZA","state":"closed","created":"2026-12-20T12:43:54.253985879Z","expires":"2026-12-20T12:58:54.285923447Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiNEd3LWY5QV9VaVMwcWQyb3hjSzM4dDVYWThxMjB6SVRPcUtwbGNmQzBVcyJ9.eyJhZ2VudF9qa3QiOiIzQmw1TWt2bkNiM0NHcUYtUi1QbFZrNGhhSW9EZTQ4VGhMY1hlYW40dHg0IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NzA5MzQsImlhdCI6MTc5Nzc3MDYzNCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IkVWTk9YRjVaSUtVTTNRM1BLMkFCQVBJSFZRIiwicHJlc2VudGVkX2p0aSI6IkNPSlc3WUE2NTNSTUtBU1daMjc1SkNKTTNDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.wuu7syi6QdJyaQeAGgkjLjAep3MRupORtFCsME_FU2suLW_0lxNr3HabZ2prEsnVspf5hfU2qGRxDVkmiIBqCA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJ2ZWgyUklvMTFram0xRlluRjlTaE5kS2NjYW1lZmkyTHNmVm9GenU2QUs4In0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQ09KVzdZQTY1M1JNS0FTV1oyNzVKQ0pNM0MiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6IjhKYzVUeHZJMC1kR0FuRjNxZUh0S29mOE93N0dpdzlqZGJGdmFHek91ZzAifQ.ZCyFj37WzKMDB7vVesD3k8qqnojt-stpfqJBtUDxPpI4c6lI5xKnx1IxIXHnlosfK4u8QNamOO_bckojGGHxAw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"22PKHGINAVCJHCOPNQFRSE2TCQ","person":"5323a901-56ea-4fa0-a27c-d70684332b28","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":1,"confirmed":true,"federation":{"waiting":{"location":"http://localhost:19500/pending/CZYYFG7GRDCDAUCLMR2ZQWOLZZ","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"GJC0-MCV8-GDW1"}}},"due":"2026-12-20T12:44:10.295673695Z"}}', '2026-12-20 12:43:54.253985+00', '2026-12-20 12:58:54.285923+00');
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-20 12:43:51.694681+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-20 12:43:51.708251+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-20 12:43:51.727198+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-20 12:43:51.73033+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-20 12:43:51.740077+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-20 12:43:51.779239+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-20 12:43:51.784837+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-20 12:43:51.793358+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-20 12:43:51.819469+00', '{}', NULL, '2026-12-20 12:43:51.819469+00');
INSERT INTO public.schema_version_account VALUES (1, 0, true, '2026-12-20 12:43:51.443137');
INSERT INTO public.schema_version_account VALUES (2, 1, true, '2026-12-20 12:43:51.451131');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-20 12:43:51.346519');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-20 12:43:51.356678');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-20 12:43:51.332473');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-20 12:43:51.339039');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-20 12:43:51.378905');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-20 12:43:51.387044');
INSERT INTO public.schema_version_personserver VALUES (1, 0, true, '2026-12-20 12:43:51.475726');
INSERT INTO public.schema_version_personserver VALUES (2, 1, true, '2026-12-20 12:43:51.481995');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-20 12:43:51.395628');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-20 12:43:51.403048');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-20 12:43:51.411159');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-20 12:43:51.418902');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-20 12:43:51.308615');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-20 12:43:51.317132');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-20 12:43:51.221487');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-20 12:43:51.248057');
INSERT INTO public.schema_version_signin VALUES (1, 0, true, '2026-12-20 12:43:51.460297');
INSERT INTO public.schema_version_signin VALUES (2, 1, true, '2026-12-20 12:43:51.468636');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad2011143acbea89308b2c33627988b24de381f2a998026b83aa747383f4d444317cde870a5e9e8571d773c64879be036c6a0cc753668122e36fa0c9021d08a71f2a40ed02c158d4ea0ce8c4bdc720df42263500d7607f012a8d85438811b10ed30eb40d259d261bc5ff8c3fcaf0258eec6a3e6be7e26c26071');
INSERT INTO public.secret_values VALUES ('pairwise-subjects', '\x01d0a52ad24eaf84d9a327203a3944522e02f1b3d95f3effab7dc4aa96625b778764d5b1923ea5b00e930266ef7dbc3a4e7d5b89994dc0c7dd889bacb5d19be92a3f78af1e6f2155d7a055d1368079c64ca4e4177afc7ce1c481c129d22fca20b17c4c0cb1a87f1bbb7cdbbef56c60f6178c2abeb772b53778fb8aec96');
INSERT INTO public.signin_sessions VALUES ('W0E2_Sl_dzX0cIJSy2VIWEsUZOHi1udaLfV5SCMJWl4', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2ba6d48048a0d75ffff0104076163636f756e7406737472696e670c26002435333233613930312d353665612d346661302d613237632d6437303638343333326232380565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc6202fd3338e04666f726d06737472696e670c1c001a34515a4d4d4f434d54505748333356445235484f4f4257524d4e00', '2026-12-21 00:43:52.076156+00');
INSERT INTO public.signing_keys VALUES ('veh2RIo11kjm1FYnF9ShNdKccamefi2LsfVoFzu6AK8', '\x01d0a52ad2069b963171ada1556901b005712fbd58b9b206902f9f9110dbedd6b62e3cc54da5adaac935a257ad263fb89d6cad285ca5fe591d42ed3ed5fb19a748f97d057cc00304efa1a339a154af8e2249dd3446d9310f5e243e8bef6268fa5c91e2a96bd07d754b8f9d8b2d02fd937f0711fa087dfdd19a8d68d7df', '2026-12-20 12:43:51.643821+00', '2026-12-20 12:43:51.643821+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'C2XJ3HYNAOU63OSLPUPGSSLHGU', 'aauth-person.json', false, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{}', '{}', false, '2026-12-20 13:43:52+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', '5ZDNFCOBGNYCUGZS4IP3343K7Z', 'aauth-person.json', false, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19200', '', '', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{}', '{}', false, '2026-12-20 13:43:52+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'BD5XZ4SMMDTNXCSOLPJLSE5WHO', 'aauth-person.json', false, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19200', '', '', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"http://localhost:19100 5ZDNFCOBGNYCUGZS4IP3343K7Z"}', '{}', false, '2026-12-20 13:43:52+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'D6BVC7IFOIM6XS6C7T5J6WMO2S', 'aauth-person.json', false, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', 'http://localhost:19200', '', 'http://localhost:19200', 'aauth:orchestrator@localhost', '', '{"http://localhost:19100 BD5XZ4SMMDTNXCSOLPJLSE5WHO"}', '{}', false, '2026-12-20 13:43:52+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'ZHTFSOKUEEPY7LPQSM4IAZZZM3', 'aauth-person.json', false, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', 'http://localhost:19200', '', 'http://localhost:19200', 'aauth:orchestrator@localhost', '', '{"http://localhost:19100 D6BVC7IFOIM6XS6C7T5J6WMO2S","http://localhost:19100 BD5XZ4SMMDTNXCSOLPJLSE5WHO"}', '{}', false, '2026-12-20 13:43:52+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'COJW7YA653RMKASWZ275JCJM3C', 'aauth-person.json', false, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"http://localhost:19100 C2XJ3HYNAOU63OSLPUPGSSLHGU"}', '{http://localhost:19500}', false, '2026-12-20 13:43:52+00');
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'QJHXIXYQ74ULMTPNFYBO5NVWBO', 'aauth-access.json', true, 11, '22PKHGINAVCJHCOPNQFRSE2TCQ', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"http://localhost:19100 COJW7YA653RMKASWZ275JCJM3C"}', '{}', false, '2026-12-20 13:43:52+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 23, true);
SELECT pg_catalog.setval('public.mission_log_id_seq', 2, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.river_job_id_seq', 1, false);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_account_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_personserver_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signin_id_seq', 2, true);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_oidc_issuer_oidc_subject_key UNIQUE (oidc_issuer, oidc_subject);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.agent_tokens
    ADD CONSTRAINT agent_tokens_pkey PRIMARY KEY (provider, jti);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.bindings
    ADD CONSTRAINT bindings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.mission_log
    ADD CONSTRAINT mission_log_pkey PRIMARY KEY (mission, id);
ALTER TABLE ONLY public.missions
    ADD CONSTRAINT missions_pkey PRIMARY KEY (agent, provider, s256);
ALTER TABLE ONLY public.missions
    ADD CONSTRAINT missions_s256_key UNIQUE (s256);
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
ALTER TABLE ONLY public.schema_version_audit
    ADD CONSTRAINT schema_version_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keyring
    ADD CONSTRAINT schema_version_keyring_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_limit
    ADD CONSTRAINT schema_version_limit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_personserver
    ADD CONSTRAINT schema_version_personserver_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.secret_values
    ADD CONSTRAINT secret_values_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.seen_signatures
    ADD CONSTRAINT seen_signatures_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (thumbprint);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (jti, issuer);
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT withdrawals_pkey PRIMARY KEY (id);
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
CREATE INDEX mission_log_updates ON public.mission_log USING btree (mission, id) WHERE (event = 'mission.updated'::text);
CREATE INDEX missions_binding ON public.missions USING btree (binding);
CREATE INDEX missions_expires_at ON public.missions USING btree (expires_at) WHERE (ended = ''::text);
CREATE INDEX permits_resource ON public.permits USING btree (resource) WHERE (kind = 'resource'::text);
CREATE INDEX rate_limits_full_at ON public.rate_limits USING btree (full_at);
CREATE INDEX requests_agent ON public.requests USING btree (agent, binding) WHERE (state <> 'closed'::text);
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
CREATE INDEX signin_sessions_expires_at ON public.signin_sessions USING btree (expires_at);
CREATE INDEX tokens_binding ON public.tokens USING btree (binding);
CREATE INDEX tokens_chained ON public.tokens USING btree (agent) WHERE (via <> ''::text);
CREATE INDEX tokens_expires_at ON public.tokens USING btree (expires_at);
CREATE INDEX withdrawals_at ON public.withdrawals USING btree (at);
CREATE INDEX withdrawals_person ON public.withdrawals USING btree (person, at);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
ALTER TABLE ONLY public.bindings
    ADD CONSTRAINT bindings_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.missions
    ADD CONSTRAINT missions_binding_fkey FOREIGN KEY (binding) REFERENCES public.bindings(id);
ALTER TABLE ONLY public.permits
    ADD CONSTRAINT permits_binding_fkey FOREIGN KEY (binding) REFERENCES public.bindings(id);
ALTER TABLE ONLY public.presence
    ADD CONSTRAINT presence_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.withdrawals
    ADD CONSTRAINT withdrawals_person_fkey FOREIGN KEY (person) REFERENCES public.accounts(id);
