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
INSERT INTO public.accounts VALUES ('1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'demo', '$argon2id$v=19$m=19456,t=2,p=1$xxj8siB6ARr2HtMKVjvm8Q$pfr+zPnUrMQGA6fYVgV5Kp8SnTDrDakm4syUN/bCEGE', NULL, NULL, 'demo@example.com', 'Demo User', 'demo', '{whoami-admin}', '{demo-users}', false, true, 1, '2026-12-20 09:27:55.937531+00');
INSERT INTO public.accounts VALUES ('24c3d582-27ea-471b-ab98-a78f945c79aa', 'guest', '$argon2id$v=19$m=19456,t=2,p=1$FmK5QQa/ceWtOccOujskKg$lFCBSa5jeexp4D2vov5Mt+X05zpoCIq4lc6HxymTIkE', NULL, NULL, 'guest@example.com', 'Guest User', 'demo', '{}', '{}', false, true, 1, '2026-12-20 09:27:56.032918+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19301', 'YWUKCRQNSDQCCAOQ47AFGQ72AQ', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', false, '2026-12-20 10:27:56+00');
INSERT INTO public.agent_tokens VALUES ('http://localhost:19200', 'XUSW55ZOLRYC4BZ7UIJWFL2HBK', 'aauth:orchestrator@localhost', '', false, '2026-12-20 10:27:56+00');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-20 09:27:55.518581+00', 'key.created', 'system', '', '', '', '{"kid": "h3im4ObkfLEJ5WQT514ajj2FlwcZgPjVi6r5nViQMco"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-20 09:27:55.939439+00', 'account.created', 'operator', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '', '', '{"roles": "whoami-admin", "groups": "demo-users", "tenant": "demo", "username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-20 09:27:56.033725+00', 'account.created', 'operator', '24c3d582-27ea-471b-ab98-a78f945c79aa', '', '', '{"roles": "", "groups": "", "tenant": "demo", "username": "guest"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-20 09:27:56.129966+00', 'account.signed_in', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-20 09:27:56.144651+00', 'agent.bound', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{"provider": "http://localhost:19301"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-20 09:27:56.145513+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-20 09:27:56.154634+00', 'person_token.issued', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"jti": "PZUDLULFNK5LCJB4QJC4EOVSDZ"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-20 09:27:56.174332+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (9, '2026-12-20 09:27:56.180284+00', 'grant.issued', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"jti": "DW25QCFAKH3ZHG7YH7UNO6OKYI", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (10, '2026-12-20 09:27:56.199573+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19200', '{}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (11, '2026-12-20 09:27:56.204239+00', 'person_token.issued', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19200', '{"jti": "4HEIWGAEBHTWIIQR7PDTIKFSZT"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (12, '2026-12-20 09:27:56.221435+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19200', '{"scope": "orchestrate"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (13, '2026-12-20 09:27:56.226832+00', 'grant.issued', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19200', '{"jti": "VO6DXEGS5T4CGWYTIT62OJAHN6", "draft": "11", "scope": "orchestrate", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (14, '2026-12-20 09:27:56.256638+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"via": "http://localhost:19200"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (15, '2026-12-20 09:27:57.247687+00', 'person_token.issued', 'aauth:orchestrator@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"jti": "FCYJZ2FSA2UVUJDHSGTAE4F3CJ", "via": "http://localhost:19200"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (16, '2026-12-20 09:27:57.260966+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"via": "http://localhost:19200", "scope": "whoami"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (17, '2026-12-20 09:27:58.260209+00', 'grant.issued', 'aauth:orchestrator@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:orchestrator@localhost', 'http://localhost:19001', '{"jti": "UV2DXIUAKZF2CZD5ZFQUH7JYLC", "via": "http://localhost:19200", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19100"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (18, '2026-12-20 09:27:58.295583+00', 'mission.approved', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{"mission": "FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (19, '2026-12-20 09:27:58.31685+00', 'action.reported', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{"action": "recorded-action", "mission": "FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (20, '2026-12-20 09:27:58.332201+00', 'request.denied', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"scope": "whoami:admin", "request": "auth_token"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (21, '2026-12-20 09:27:58.370809+00', 'consent.given', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (22, '2026-12-20 09:27:58.386082+00', 'claims.released', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"claims": "email tenant", "access_server": "http://localhost:19500"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (23, '2026-12-20 09:27:59.393862+00', 'grant.issued', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19001', '{"jti": "UN2AA6HDGGNGRFG73FTP2C4ACY", "draft": "11", "scope": "whoami", "issuer": "http://localhost:19500"}');
INSERT INTO public.bindings VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'AAuth agent provider', '', '', false, 0, '2026-12-20 09:27:56.143774+00', '2026-12-20 09:27:56.143774+00', NULL, NULL);
INSERT INTO public.database_owner VALUES (true, 'personserver');
INSERT INTO public.mission_log OVERRIDING SYSTEM VALUE VALUES ('FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw', 1, '2026-12-20 09:27:58.296152+00', 'mission.approved', '{"detail":{"mission":"FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw"}}');
INSERT INTO public.mission_log OVERRIDING SYSTEM VALUE VALUES ('FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw', 2, '2026-12-20 09:27:58.316984+00', 'action.reported', '{"detail":{"action":"recorded-action","mission":"FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw"}}');
INSERT INTO public.missions VALUES ('aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'http://localhost:19301', 'FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '\x7b226167656e74223a2261617574683a753275323366357a336e6732717a70706d6e7170346e74686364406c6f63616c686f7374222c22617070726f7665645f6174223a22323032362d31322d32305430393a32373a35385a222c226465736372697074696f6e223a224f75746c617374207570677261646573222c22617070726f7665645f746f6f6c73223a5b7b226e616d65223a22736561726368227d5d2c226e6f6e6365223a22564836484849553558433343494a46454f45574e415056334242227d', '["interaction"]', '2026-12-20 09:27:58.294381+00', NULL, '');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'resource', '', '', 'whoami', '2026-12-20 09:27:56.143774+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'scope', '', 'whoami', 'whoami', '2026-12-20 09:27:56.173726+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19200', '', '', 'resource', '', '', 'orchestrator', '2026-12-20 09:27:56.199048+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19200', '', '', 'scope', '', 'orchestrate', 'orchestrator', '2026-12-20 09:27:56.220932+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', 'http://localhost:19200', '', 'resource', '', '', 'whoami', '2026-12-20 09:27:56.256115+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', 'http://localhost:19200', '', 'scope', '', 'whoami', 'whoami', '2026-12-20 09:27:57.260622+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'email', 'whoami', '2026-12-20 09:27:58.370076+00');
INSERT INTO public.permits VALUES ('RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'claim', 'http://localhost:19500', 'tenant', 'whoami', '2026-12-20 09:27:58.370076+00');
INSERT INTO public.rate_limits VALUES ('\x102c96d3aa203f5bbb5efda6549e42a8cbef586f0db0d35fb44f8a98d0d21501', '2026-12-20 09:27:56.084895+00');
INSERT INTO public.rate_limits VALUES ('\x51f447e33dce8321edef149bd7d4d89669de109fef8cd32e78f8431eb0d07621', '2026-12-20 09:27:56.085388+00');
INSERT INTO public.rate_limits VALUES ('\xd7139dfce8e5bdc00fb08e3e6bdc588601c8acfb8dd73ccba59ab036c245c225', '2026-12-20 09:27:58.367296+00');
INSERT INTO public.rate_limits VALUES ('\x2c2d6148b88d010eb94151caa729040119c492376b61b4fac8e44960a92ef8e5', '2026-12-20 09:27:58.367532+00');
INSERT INTO public.requests VALUES ('OO4HKDYWSPLHDDJLZEC6GG4Y62', 'VI4G32XZQ3Y5MIXPMPAWZUTWLJ', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19001', '', 'revision 1', '{"id":"OO4HKDYWSPLHDDJLZEC6GG4Y62","handle":"VI4G32XZQ3Y5MIXPMPAWZUTWLJ","state":"closed","created":"2026-12-20T09:27:56.068680685Z","expires":"2026-12-20T09:42:56.142960075Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:56.06868+00', '2026-12-20 09:42:56.14296+00');
INSERT INTO public.requests VALUES ('VI6CPCEW5IARSDAYUCDLQBHCXG', '4Z74ZALUOX5BTL5XOK3YI6MFXH', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19001', 'UG2KAI3NNYMV5JGPYVSMQMRJOQ', 'revision 1', '{"id":"VI6CPCEW5IARSDAYUCDLQBHCXG","handle":"4Z74ZALUOX5BTL5XOK3YI6MFXH","state":"closed","created":"2026-12-20T09:27:56.163716685Z","expires":"2026-12-20T09:42:56.173471703Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiaUdVczlrQXpsSXhEemh4dHZwazR3ejdXcjNtckp6dmdQd1FCaFFkd3dvUSJ9.eyJhZ2VudF9qa3QiOiItbVhYT19scUFaN2R0QVpsa0ZLWWx3M2d2Y3pSeEdhM3MyOEtMc2k1T0R3IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NTkxNzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IlVHMktBSTNOTllNVjVKR1BZVlNNUU1SSk9RIiwicHJlc2VudGVkX2p0aSI6IlBaVURMVUxGTks1TENKQjRRSkM0RU9WU0RaIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJQZE5rbVZ0UmVPZXhqamp1b3JxQW1uWDhVRTNNMTNycG1Qc2tPM0NJQ09ZIn0.o6pyculLskTGULkJHf5xocI69wnwTBhjunSEW5bQ0M7iJESZwKSNh84N4K5ww0-qH3UNuclOAEBnGaWRSVOoAQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6ImgzaW00T2JrZkxFSjVXUVQ1MTRhamoyRmx3Y1pnUGpWaTZyNW5WaVFNY28ifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Img5MmdaaEZkcktNQmRSaTVYMFFaZC0tOHV1ZDN2WUhzOU90SzljZlVQcEUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiUFpVRExVTEZOSzVMQ0pCNFFKQzRFT1ZTRFoiLCJzdWIiOiJQZE5rbVZ0UmVPZXhqamp1b3JxQW1uWDhVRTNNMTNycG1Qc2tPM0NJQ09ZIn0.DkIdr732u1SWQGHvc_dbHMBDbgP3VT0wcVN2omLwuZQ2trXprKJrKe4Y2znfVu8Dgp23VnQB-BdyNY24L035BQ","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:56.163716+00', '2026-12-20 09:42:56.173471+00');
INSERT INTO public.requests VALUES ('PG4WQNTBY5FKOPKF2XIERX7N2V', '2OWQNSTJQFO6LAWIV5IYNCXPOG', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19200', '', 'revision 1', '{"id":"PG4WQNTBY5FKOPKF2XIERX7N2V","handle":"2OWQNSTJQFO6LAWIV5IYNCXPOG","state":"closed","created":"2026-12-20T09:27:56.189455505Z","expires":"2026-12-20T09:42:56.198838506Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19200","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:56.189455+00', '2026-12-20 09:42:56.198838+00');
INSERT INTO public.requests VALUES ('6XIQHIP64XAWTO5I5DHTCFWKXQ', 'WSJGH6F2SL6BRF5SVHK2YJ25IF', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19200', 'VXDSNVPJSERYCDEYGVOCRZLGSH', 'revision 1', '{"id":"6XIQHIP64XAWTO5I5DHTCFWKXQ","handle":"WSJGH6F2SL6BRF5SVHK2YJ25IF","state":"closed","created":"2026-12-20T09:27:56.212009752Z","expires":"2026-12-20T09:42:56.220721175Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiZ0xwcmZzUTRqQUtQOVp4Ti1XOV9fTWtLYXBXeTVYNmg2TVRuU01uYjIwVSJ9.eyJhZ2VudF9qa3QiOiItbVhYT19scUFaN2R0QVpsa0ZLWWx3M2d2Y3pSeEdhM3MyOEtMc2k1T0R3IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NTkxNzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlZYRFNOVlBKU0VSWUNERVlHVk9DUlpMR1NIIiwicHJlc2VudGVkX2p0aSI6IjRIRUlXR0FFQkhUV0lJUVI3UERUSUtGU1pUIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJvcmNoZXN0cmF0ZSIsInN1YiI6Ii1YS2RpMy1acmZzRUIwVlVuOXBndjNqYi1CQmQwZFVWVFJVSVZ4VFpCNDQifQ.K4GZLFhWID71sT8XM7KHw8O46XE88fTscLrel83xmcFhYRLdGAoD4CLJ7Q4cjlt8Ioxq6vueVZpY1ZR2byQHAQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6ImgzaW00T2JrZkxFSjVXUVQ1MTRhamoyRmx3Y1pnUGpWaTZyNW5WaVFNY28ifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Img5MmdaaEZkcktNQmRSaTVYMFFaZC0tOHV1ZDN2WUhzOU90SzljZlVQcEUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiNEhFSVdHQUVCSFRXSUlRUjdQRFRJS0ZTWlQiLCJzdWIiOiItWEtkaTMtWnJmc0VCMFZVbjlwZ3YzamItQkJkMGRVVlRSVUlWeFRaQjQ0In0.0fpMLhMnScKucqmxFdgvNTWpWG_Hxt2E24s5apUBrq_MmJcUaddyuwW66KbDMayOYtwshDH1XA0hhqlswVZ2Bw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19200","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"orchestrate"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:56.212009+00', '2026-12-20 09:42:56.220721+00');
INSERT INTO public.requests VALUES ('3BXANCPBF67TDXWXDNSJAVOQC3', 'IIAMVRN2BY5PYWLN7GECJQ6YB6', NULL, 4, 'closed', 'http://localhost:19200', 'aauth:orchestrator@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19001', 'BZDB3MJQIBBTHH37DC62VO6T5C', 'revision 1', '{"id":"3BXANCPBF67TDXWXDNSJAVOQC3","handle":"IIAMVRN2BY5PYWLN7GECJQ6YB6","state":"closed","created":"2026-12-20T09:27:57.251632871Z","expires":"2026-12-20T09:42:57.26045376Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiaUdVczlrQXpsSXhEemh4dHZwazR3ejdXcjNtckp6dmdQd1FCaFFkd3dvUSJ9.eyJhZ2VudF9qa3QiOiJnTHByZnNRNGpBS1A5WnhOLVc5X19Na0thcFd5NVg2aDZNVG5TTW5iMjBVIiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NTkxNzcsImlhdCI6MTc5Nzc1ODg3NywiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IkJaREIzTUpRSUJCVEhIMzdEQzYyVk82VDVDIiwicHJlc2VudGVkX2p0aSI6IkZDWUpaMkZTQTJVVlVKREhTR1RBRTRGM0NKIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJQZE5rbVZ0UmVPZXhqamp1b3JxQW1uWDhVRTNNMTNycG1Qc2tPM0NJQ09ZIn0.WKMs6dhJhi4eRlfyl1xjGbkuOz1pvqxfwJtRLeTeSbeIfjphHsPSN3TkEq6cP9Na03n_hhPcyoGqBASGUnNPCQ","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcGVyc29uK2p3dCIsImtpZCI6ImgzaW00T2JrZkxFSjVXUVQ1MTRhamoyRmx3Y1pnUGpWaTZyNW5WaVFNY28ifQ.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6IklTODRBQnFRajBXZ2NWZWlDNjRoLWRWSkVZa2Jobjl6bHZvLXloSjhJVU0iLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc3LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiRkNZSloyRlNBMlVWVUpESFNHVEFFNEYzQ0oiLCJzdWIiOiJQZE5rbVZ0UmVPZXhqamp1b3JxQW1uWDhVRTNNMTNycG1Qc2tPM0NJQ09ZIn0.Z8X-A7lRtqwTgK9gk0Sr80ZbWjNMdA4TkD2ioZ4AuivuHU1XiVaJBM60UBGWt3S3-6S6sCUm1ZGQkJCM60_GAQ","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiZ0xwcmZzUTRqQUtQOVp4Ti1XOV9fTWtLYXBXeTVYNmg2TVRuU01uYjIwVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiSVM4NEFCcVFqMFdnY1ZlaUM2NGgtZFZKRVlrYmhuOXpsdm8teWhKOElVTSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlhVU1c1NVpPTFJZQzRCWjdVSUpXRkwySEJLIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6b3JjaGVzdHJhdG9yQGxvY2FsaG9zdCJ9.nJSYnQmIeK4w92OINeaU8auG1Zcwz5qAkYXn4NmTvK31VMJ7kcvSwIwdpsDPgSJJgBnzpxbxoGANJZNwfePOCQ","upstream_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJoM2ltNE9ia2ZMRUo1V1FUNTE0YWpqMkZsd2NaZ1BqVmk2cjVuVmlRTWNvIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Img5MmdaaEZkcktNQmRSaTVYMFFaZC0tOHV1ZDN2WUhzOU90SzljZlVQcEUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiVk82RFhFR1M1VDRDR1dZVElUNjJPSkFITjYiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Im9yY2hlc3RyYXRlIiwic3ViIjoiLVhLZGkzLVpyZnNFQjBWVW45cGd2M2piLUJCZDBkVVZUUlVJVnhUWkI0NCJ9.ZWMJrqHbig-0wmnxLgFkHvDF4LywuQUTLm1acZcRHaZJGQUS0PzP-dafBqqFZJRZqEKWGZzcyfH9rf_TaQG5CA"},"hints":{"justification":"Your agent called the orchestrator, which needs whoami to answer it.","platform":"workload","capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:57.251632+00', '2026-12-20 09:42:57.260453+00');
INSERT INTO public.requests VALUES ('2DQH4HAUVXCNVQLQCAH6H5WPUJ', 'PPFXTRFTBV4GPXYLJDUPRHSXTV', NULL, 4, 'closed', 'http://localhost:19200', 'aauth:orchestrator@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19001', '', 'revision 1', '{"id":"2DQH4HAUVXCNVQLQCAH6H5WPUJ","handle":"PPFXTRFTBV4GPXYLJDUPRHSXTV","state":"closed","created":"2026-12-20T09:27:56.236398113Z","expires":"2026-12-20T09:42:56.255869426Z","kind":"person_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiZ0xwcmZzUTRqQUtQOVp4Ti1XOV9fTWtLYXBXeTVYNmg2TVRuU01uYjIwVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiSVM4NEFCcVFqMFdnY1ZlaUM2NGgtZFZKRVlrYmhuOXpsdm8teWhKOElVTSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTIwMCIsImp0aSI6IlhVU1c1NVpPTFJZQzRCWjdVSUpXRkwySEJLIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6b3JjaGVzdHJhdG9yQGxvY2FsaG9zdCJ9.nJSYnQmIeK4w92OINeaU8auG1Zcwz5qAkYXn4NmTvK31VMJ7kcvSwIwdpsDPgSJJgBnzpxbxoGANJZNwfePOCQ","upstream_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJoM2ltNE9ia2ZMRUo1V1FUNTE0YWpqMkZsd2NaZ1BqVmk2cjVuVmlRTWNvIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MjAwIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Img5MmdaaEZkcktNQmRSaTVYMFFaZC0tOHV1ZDN2WUhzOU90SzljZlVQcEUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiVk82RFhFR1M1VDRDR1dZVElUNjJPSkFITjYiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Im9yY2hlc3RyYXRlIiwic3ViIjoiLVhLZGkzLVpyZnNFQjBWVW45cGd2M2piLUJCZDBkVVZUUlVJVnhUWkI0NCJ9.ZWMJrqHbig-0wmnxLgFkHvDF4LywuQUTLm1acZcRHaZJGQUS0PzP-dafBqqFZJRZqEKWGZzcyfH9rf_TaQG5CA"},"hints":{"justification":"Your agent called the orchestrator, which needs whoami to answer it.","platform":"workload","capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"}],"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:56.236398+00', '2026-12-20 09:42:56.255869+00');
INSERT INTO public.requests VALUES ('QFENJSVSL6URAK42FSNUFN5QDE', 'ZES3XI6WEILVGMY67XJDXFH4KN', NULL, 4, 'closed', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', '', '', 'revision 1', '{"id":"QFENJSVSL6URAK42FSNUFN5QDE","handle":"ZES3XI6WEILVGMY67XJDXFH4KN","state":"closed","created":"2026-12-20T09:27:58.266450198Z","expires":"2026-12-20T09:42:58.29164542Z","kind":"mission","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"mission":"FQrl9-nhYPTOSJlLqSVX5XpKd_4-EP1Hfq7qjg1pJKw","proposal":{"description":"Outlast upgrades","tools":[{"name":"search"}]},"binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"engaged":true},"revision":1,"confirmed":true}', '2026-12-20 09:27:58.26645+00', '2026-12-20 09:42:58.291645+00');
INSERT INTO public.requests VALUES ('KA25UHHG5YEYOHOBM4UVSASPU3', 'GFOAJ4HHPLF3Z6VW4VDD4RRW7F', NULL, 2, 'answered', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19001', 'JYBR2TWUOEGZDRLITZVBSDKDD3', 'revision 1', '{"id":"KA25UHHG5YEYOHOBM4UVSASPU3","handle":"GFOAJ4HHPLF3Z6VW4VDD4RRW7F","state":"answered","created":"2026-12-20T09:27:58.320379609Z","expires":"2026-12-20T09:42:58.321046599Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiaUdVczlrQXpsSXhEemh4dHZwazR3ejdXcjNtckp6dmdQd1FCaFFkd3dvUSJ9.eyJhZ2VudF9qa3QiOiItbVhYT19scUFaN2R0QVpsa0ZLWWx3M2d2Y3pSeEdhM3MyOEtMc2k1T0R3IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTEwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NTkxNzgsImlhdCI6MTc5Nzc1ODg3OCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IkpZQlIyVFdVT0VHWkRSTElUWlZCU0RLREQzIiwicHJlc2VudGVkX2p0aSI6IkRXMjVRQ0ZBS0gzWkhHN1lIN1VOTzZPS1lJIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWk6YWRtaW4iLCJzdWIiOiJQZE5rbVZ0UmVPZXhqamp1b3JxQW1uWDhVRTNNMTNycG1Qc2tPM0NJQ09ZIn0.zZ1e6r2oV8Lbz3qBhtrln89cB9te_k0lUfn6HrD8ORbS4x8Nop48Of8WtgAKVUkIMdkqI-x9CkgnY-lR4bJrAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJoM2ltNE9ia2ZMRUo1V1FUNTE0YWpqMkZsd2NaZ1BqVmk2cjVuVmlRTWNvIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Img5MmdaaEZkcktNQmRSaTVYMFFaZC0tOHV1ZDN2WUhzOU90SzljZlVQcEUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiRFcyNVFDRkFLSDNaSEc3WUg3VU5PNk9LWUkiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6IlBkTmttVnRSZU9leGpqanVvcnFBbW5YOFVFM00xM3JwbVBza08zQ0lDT1kifQ.UJFsbKkuW2IsSjrwpNcb5dzf2y8jhyYmXcC0_XFlh8EIDQbPcPdaq7BoFNspOKFxBFzzqh8Sk49k17jKqUGqAw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"resource"},{"kind":"scope","name":"whoami:admin"}],"engaged":true},"revision":1,"outcome":{"failure":{"code":"denied","status":403,"detail":"the person denied the request"}}}', '2026-12-20 09:27:58.320379+00', '2026-12-20 09:42:58.321046+00');
INSERT INTO public.requests VALUES ('RC4EDKWFSD7IM7G3C5YXCJNJJ2', '2O7PANL55Y35HZGCAC5J2JX52X', NULL, 7, 'closed', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', 'RMGH5NCVEX4GNZNRT7YSCTUMYH', '1d58aaa9-1a41-414f-acdd-ae1e8df267ee', 'http://localhost:19001', 'NR32EGAAFLVOOFBYRH7NWUFXBG', 'revision 1', '{"id":"RC4EDKWFSD7IM7G3C5YXCJNJJ2","handle":"2O7PANL55Y35HZGCAC5J2JX52X","state":"closed","created":"2026-12-20T09:27:58.341567647Z","expires":"2026-12-20T09:42:58.376471481Z","kind":"auth_token","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiaUdVczlrQXpsSXhEemh4dHZwazR3ejdXcjNtckp6dmdQd1FCaFFkd3dvUSJ9.eyJhZ2VudF9qa3QiOiItbVhYT19scUFaN2R0QVpsa0ZLWWx3M2d2Y3pSeEdhM3MyOEtMc2k1T0R3IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NTkxNzgsImlhdCI6MTc5Nzc1ODg3OCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6Ik5SMzJFR0FBRkxWT09GQllSSDdOV1VGWEJHIiwicHJlc2VudGVkX2p0aSI6IkRXMjVRQ0ZBS0gzWkhHN1lIN1VOTzZPS1lJIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiJQZE5rbVZ0UmVPZXhqamp1b3JxQW1uWDhVRTNNMTNycG1Qc2tPM0NJQ09ZIn0.V3wVUpnhE4S8HfV8tOekC5XsA_Slw8pIAZlaE1G8W95i-sgbmH7Tnh4YZK2ScM9VKgklMoBogoxTkeHzMTUVAA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJoM2ltNE9ia2ZMRUo1V1FUNTE0YWpqMkZsd2NaZ1BqVmk2cjVuVmlRTWNvIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6Img5MmdaaEZkcktNQmRSaTVYMFFaZC0tOHV1ZDN2WUhzOU90SzljZlVQcEUiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc2MjQ3NiwiaWF0IjoxNzk3NzU4ODc2LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiRFcyNVFDRkFLSDNaSEc3WUg3VU5PNk9LWUkiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6IlBkTmttVnRSZU9leGpqanVvcnFBbW5YOFVFM00xM3JwbVBza08zQ0lDT1kifQ.UJFsbKkuW2IsSjrwpNcb5dzf2y8jhyYmXcC0_XFlh8EIDQbPcPdaq7BoFNspOKFxBFzzqh8Sk49k17jKqUGqAw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoibGZ4cjRxYjJuazZhR3RMYS0xYkNxZWpWVmVMTDR6OHBJZjdvWVpQOXdNTSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoiaDkyZ1poRmRyS01CZFJpNVgwUVpkLS04dXVkM3ZZSHM5T3RLOWNmVVBwRSIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NjI0NzYsImlhdCI6MTc5Nzc1ODg3NiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IllXVUtDUlFOU0RRQ0NBT1E0N0FGR1E3MkFRIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6dTJ1MjNmNXozbmcycXpwcG1ucXA0bnRoY2RAbG9jYWxob3N0In0.jrGJwHb9cVAKsuwqbNnzp6hc7khJj0zIqf9mNeRkh5W3ueOzeee4n_rtst0ThGZCwPiLkla8ZJy9F_zdnCREAQ"},"hints":{"capabilities":["interaction"]},"resource":"http://localhost:19001","binding":"RMGH5NCVEX4GNZNRT7YSCTUMYH","person":"1d58aaa9-1a41-414f-acdd-ae1e8df267ee","prompt":{"permits":[{"kind":"claim","target":"http://localhost:19500","name":"email"},{"kind":"claim","target":"http://localhost:19500","name":"tenant"}],"engaged":true},"revision":1,"confirmed":true,"federation":{"waiting":{"location":"http://localhost:19500/pending/CYBWEODIM3WT2755TYTI6EFJ7T","retry_after":1000000000,"requirement":{"kind":"interaction","interaction":{"url":"http://localhost:19500/interact","code":"B7SR-832X-XZKX"}}},"due":"2026-12-20T09:28:14.387274971Z"}}', '2026-12-20 09:27:58.341567+00', '2026-12-20 09:42:58.376471+00');
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-20 09:27:55.555582+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-20 09:27:55.581516+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-20 09:27:55.648602+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-20 09:27:55.673737+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-20 09:27:55.748514+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-20 09:27:55.799135+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-20 09:27:55.802562+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-20 09:27:55.810635+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-20 09:27:55.817785+00', '{}', NULL, '2026-12-20 09:27:55.817785+00');
INSERT INTO public.schema_version_account VALUES (1, 0, true, '2026-12-20 09:27:55.347164');
INSERT INTO public.schema_version_account VALUES (2, 1, true, '2026-12-20 09:27:55.357512');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-20 09:27:55.153506');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-20 09:27:55.168531');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-20 09:27:55.147497');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-20 09:27:55.150489');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-20 09:27:55.223973');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-20 09:27:55.258123');
INSERT INTO public.schema_version_personserver VALUES (1, 0, true, '2026-12-20 09:27:55.387034');
INSERT INTO public.schema_version_personserver VALUES (2, 1, true, '2026-12-20 09:27:55.394066');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-20 09:27:55.27078');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-20 09:27:55.280809');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-20 09:27:55.290706');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-20 09:27:55.307332');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-20 09:27:55.14002');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-20 09:27:55.144548');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-20 09:27:54.977338');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-20 09:27:54.98572');
INSERT INTO public.schema_version_signin VALUES (1, 0, true, '2026-12-20 09:27:55.369891');
INSERT INTO public.schema_version_signin VALUES (2, 1, true, '2026-12-20 09:27:55.376689');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad26a74d457b6a0860faeda491e5b2519c24198502e40da48ba8a5b3ee2aff1911f8d4823d11052698191de31f1c636c72c9b9ab10a86f690ae7b82ce7c87d2461087bfc6213ca41b5edff4aa9b0ab9b5be3cbeec742304476115b7c29c4e012d3c4d0c44d298597a98e7290e2a6237eda53c320efc06dfd5f7');
INSERT INTO public.secret_values VALUES ('pairwise-subjects', '\x01d0a52ad244e8b2e669b83235e12ede552e58fc2033dd9a0196e52d33786b7e4ee285caa485b88d42b81a08eeb883fb51fc1012518cba12686c5db003bfc1a99722a2e9a04f04636aec9303aa141d3a5927b59bee677eb3235360f3c2795d8eb828c41f528b4a22c0d4881955ab1d15cd4c4584222da7afacc538b105');
INSERT INTO public.signin_sessions VALUES ('zjrlbWh4gm-tX8PlFg_Rf6jo8ij1-mXjEVi-EQez5gs', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2ba3f5c07c1834fffff0104076163636f756e7406737472696e670c26002431643538616161392d316134312d343134662d616364642d6165316538646632363765650565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc61ab66833cc04666f726d06737472696e670c1c001a3251565a45344a543742354541564f32535a32464e584e425a4700', '2026-12-20 21:27:56.130122+00');
INSERT INTO public.signing_keys VALUES ('h3im4ObkfLEJ5WQT514ajj2FlwcZgPjVi6r5nViQMco', '\x01d0a52ad2c8fbbce18603656bcbf463694d80eee63faad9362e4e86e3e9cb2a1452260c11ad9c53b2b821b3f92dbd8a50cc577132175f8e2e77d1823509389aca6129e7ce5da0c82f4653ebf87130a2f9fac815e692a581d322197faa66eb505ed0356b22e64bf5e62584b08350affa980472514df6d9b8cb01f62f07', '2026-12-20 09:27:55.512901+00', '2026-12-20 09:27:55.512901+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'PZUDLULFNK5LCJB4QJC4EOVSDZ', 'aauth-person.json', false, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{}', '{}', false, '2026-12-20 10:27:56+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', '4HEIWGAEBHTWIIQR7PDTIKFSZT', 'aauth-person.json', false, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19200', '', '', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{}', '{}', false, '2026-12-20 10:27:56+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'VO6DXEGS5T4CGWYTIT62OJAHN6', 'aauth-person.json', false, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19200', '', '', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{"http://localhost:19100 4HEIWGAEBHTWIIQR7PDTIKFSZT"}', '{}', false, '2026-12-20 10:27:56+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'FCYJZ2FSA2UVUJDHSGTAE4F3CJ', 'aauth-person.json', false, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', 'http://localhost:19200', '', 'http://localhost:19200', 'aauth:orchestrator@localhost', '', '{"http://localhost:19100 VO6DXEGS5T4CGWYTIT62OJAHN6"}', '{}', false, '2026-12-20 10:27:56+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'UV2DXIUAKZF2CZD5ZFQUH7JYLC', 'aauth-person.json', false, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', 'http://localhost:19200', '', 'http://localhost:19200', 'aauth:orchestrator@localhost', '', '{"http://localhost:19100 FCYJZ2FSA2UVUJDHSGTAE4F3CJ","http://localhost:19100 VO6DXEGS5T4CGWYTIT62OJAHN6"}', '{}', false, '2026-12-20 10:27:56+00');
INSERT INTO public.tokens VALUES ('http://localhost:19100', 'DW25QCFAKH3ZHG7YH7UNO6OKYI', 'aauth-person.json', false, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{"http://localhost:19100 PZUDLULFNK5LCJB4QJC4EOVSDZ"}', '{http://localhost:19500}', false, '2026-12-20 10:27:56+00');
INSERT INTO public.tokens VALUES ('http://localhost:19500', 'UN2AA6HDGGNGRFG73FTP2C4ACY', 'aauth-access.json', true, 11, 'RMGH5NCVEX4GNZNRT7YSCTUMYH', 'http://localhost:19001', '', '', 'http://localhost:19301', 'aauth:u2u23f5z3ng2qzppmnqp4nthcd@localhost', '', '{"http://localhost:19100 DW25QCFAKH3ZHG7YH7UNO6OKYI"}', '{}', false, '2026-12-20 10:27:56+00');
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
