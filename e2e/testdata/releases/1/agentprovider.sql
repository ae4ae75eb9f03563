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
CREATE TABLE public.agent_tokens (
    jti text NOT NULL,
    issuer text NOT NULL,
    agent text NOT NULL,
    subagent text NOT NULL,
    person_server text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.agents (
    local text NOT NULL,
    id text NOT NULL,
    thumbprint text NOT NULL,
    key jsonb NOT NULL,
    enrolment_token text NOT NULL,
    person_server text DEFAULT ''::text NOT NULL,
    enrolled_at timestamp with time zone DEFAULT now() NOT NULL,
    refreshed_at timestamp with time zone DEFAULT now() NOT NULL,
    revoked_at timestamp with time zone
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
CREATE TABLE public.database_owner (
    only_row boolean DEFAULT true NOT NULL,
    service text NOT NULL,
    CONSTRAINT database_owner_only_row_check CHECK (only_row)
);
CREATE TABLE public.enrolment_tokens (
    id text NOT NULL,
    digest bytea NOT NULL,
    note text NOT NULL,
    uses integer DEFAULT 0 NOT NULL,
    max_uses integer NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT enrolment_tokens_check CHECK ((uses <= max_uses))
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
CREATE TABLE public.revoked_subagents (
    agent text NOT NULL,
    name text NOT NULL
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
CREATE TABLE public.schema_version_agentprovider (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_agentprovider ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_agentprovider_id_seq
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
CREATE TABLE public.secret_values (
    name text NOT NULL,
    value public.sealed NOT NULL
);
CREATE TABLE public.seen_signatures (
    digest bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.signing_keys (
    thumbprint text NOT NULL,
    private_key public.sealed NOT NULL,
    created_at timestamp with time zone NOT NULL,
    signs_from timestamp with time zone NOT NULL
);
ALTER TABLE ONLY public.river_job ALTER COLUMN id SET DEFAULT nextval('public.river_job_id_seq'::regclass);
ALTER TABLE ONLY public.river_notification ALTER COLUMN id SET DEFAULT nextval('public.river_notification_id_seq'::regclass);
INSERT INTO public.agent_tokens VALUES ('GYPYUJVVWKXKPIVOCAFEIIK6UZ', 'http://localhost:19301', 'znnsjh6xsqk2lpwyhcrm73s5sk', '', 'http://localhost:19100', '2026-12-20 13:43:52+00');
INSERT INTO public.agent_tokens VALUES ('62UWN5ZXSIF4STDNYNVSRZ62N2', 'http://localhost:19301', 'znnsjh6xsqk2lpwyhcrm73s5sk', '', 'http://localhost:19100', '2026-12-20 13:43:52+00');
INSERT INTO public.agents VALUES ('znnsjh6xsqk2lpwyhcrm73s5sk', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '3Bl5MkvnCb3CGqF-R-PlVk4haIoDe48ThLcXean4tx4', '{"x": "q7DUtijUlpVUVAp5Y1Bd25DOLZvQTrhNd9G_qdrAl-8", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-20 12:43:52.000276+00', '2026-12-20 12:43:52.0078+00', NULL);
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-20 12:43:51.53032+00', 'key.created', 'system', '', '', '', '{"kid": "7RA7EmRtJXewRJtEmzlEBp8OP70af-YJlOhSsvKFaOU"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-20 12:43:52.001341+00', 'agent.enrolled', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"jkt": "3Bl5MkvnCb3CGqF-R-PlVk4haIoDe48ThLcXean4tx4"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-20 12:43:52.005556+00', 'agent_token.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"ps": "http://localhost:19100", "jkt": "3Bl5MkvnCb3CGqF-R-PlVk4haIoDe48ThLcXean4tx4", "jti": "GYPYUJVVWKXKPIVOCAFEIIK6UZ", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-20 12:43:52.008713+00', 'agent_token.issued', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '', '{"ps": "http://localhost:19100", "jkt": "3Bl5MkvnCb3CGqF-R-PlVk4haIoDe48ThLcXean4tx4", "jti": "62UWN5ZXSIF4STDNYNVSRZ62N2", "draft": "11"}');
INSERT INTO public.database_owner VALUES (true, 'agentprovider');
INSERT INTO public.rate_limits VALUES ('\x9f6092e4cad4e887bff6e866dd780558631787446990b8f2b32406d56e7fb486', '2026-12-20 12:43:53.002757+00');
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-20 12:43:51.607412+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-20 12:43:51.611995+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-20 12:43:51.664322+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-20 12:43:51.671656+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-20 12:43:51.695795+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-20 12:43:51.734806+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-20 12:43:51.737038+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-20 12:43:51.748127+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-20 12:43:51.771311+00', '{}', NULL, '2026-12-20 12:43:51.771311+00');
INSERT INTO public.schema_version_agentprovider VALUES (1, 0, true, '2026-12-20 12:43:51.441889');
INSERT INTO public.schema_version_agentprovider VALUES (2, 1, true, '2026-12-20 12:43:51.454509');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-20 12:43:51.285882');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-20 12:43:51.302697');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-20 12:43:51.267315');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-20 12:43:51.275726');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-20 12:43:51.33576');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-20 12:43:51.347094');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-20 12:43:51.359078');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-20 12:43:51.368583');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-20 12:43:51.382637');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-20 12:43:51.393908');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-20 12:43:51.247441');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-20 12:43:51.263163');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-20 12:43:51.141135');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-20 12:43:51.162286');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad268726142fdf46d0baa3b2972323754a1a61c5baa0b64331efe16b9e70fbd194d789fcc16fe74715129b2e797c52285acbd05f896a92b8f868f3f5ea1440ab68f1215f9f3abb694a248f5d4206528c3c16ff7e73ff84fc61dd90c8fdcec11358f10ed270ba8ca0ec62ddb9e315995c0e4760a1d901f73b8a0');
INSERT INTO public.seen_signatures VALUES ('\x136c4a0689324acfc33edab3a507b110dcf608bc8c1862a2fd4a985f9e1bb026', '2026-12-20 12:44:52+00');
INSERT INTO public.seen_signatures VALUES ('\x0e8e0d444ce7d208f8972cd7df8bf7151213afb9e18c19fe57af7501ccd88440', '2026-12-20 12:44:53+00');
INSERT INTO public.signing_keys VALUES ('7RA7EmRtJXewRJtEmzlEBp8OP70af-YJlOhSsvKFaOU', '\x01d0a52ad229ba6bd8a216d1a32fbdc52259558c72078bcef8d8331ef10df1ff97b875609bf451821ed818d5c6532997a2f40f66794ecc3b1d9e4ef7ac976a09c02df92614c021985844fc83de75ae22e837ce59bc247a5e310ad74276228335e798393dd37cd658e5b81fcd125e5d65db609cebaf76646bf75470fe1a', '2026-12-20 12:43:51.526963+00', '2026-12-20 12:43:51.526963+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 4, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.river_job_id_seq', 1, false);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_agentprovider_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
ALTER TABLE ONLY public.agent_tokens
    ADD CONSTRAINT agent_tokens_pkey PRIMARY KEY (jti);
ALTER TABLE ONLY public.agents
    ADD CONSTRAINT agents_pkey PRIMARY KEY (local);
ALTER TABLE ONLY public.agents
    ADD CONSTRAINT agents_thumbprint_key UNIQUE (thumbprint);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.enrolment_tokens
    ADD CONSTRAINT enrolment_tokens_digest_key UNIQUE (digest);
ALTER TABLE ONLY public.enrolment_tokens
    ADD CONSTRAINT enrolment_tokens_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.revoked_subagents
    ADD CONSTRAINT revoked_subagents_pkey PRIMARY KEY (agent, name);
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
ALTER TABLE ONLY public.schema_version_agentprovider
    ADD CONSTRAINT schema_version_agentprovider_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_audit
    ADD CONSTRAINT schema_version_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keyring
    ADD CONSTRAINT schema_version_keyring_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_limit
    ADD CONSTRAINT schema_version_limit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_replay
    ADD CONSTRAINT schema_version_replay_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_revoke
    ADD CONSTRAINT schema_version_revoke_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_secret
    ADD CONSTRAINT schema_version_secret_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_serve
    ADD CONSTRAINT schema_version_serve_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secret_values
    ADD CONSTRAINT secret_values_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.seen_signatures
    ADD CONSTRAINT seen_signatures_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (thumbprint);
CREATE INDEX agent_tokens_agent_idx ON public.agent_tokens USING btree (agent);
CREATE INDEX agent_tokens_expires_at_idx ON public.agent_tokens USING btree (expires_at);
CREATE INDEX agents_enrolled_at_idx ON public.agents USING btree (enrolled_at);
CREATE INDEX audit_records_agent ON public.audit_records USING btree (agent, id) WHERE (agent <> ''::text);
CREATE INDEX audit_records_at ON public.audit_records USING brin (at);
CREATE INDEX audit_records_event ON public.audit_records USING btree (event, id);
CREATE INDEX audit_records_person ON public.audit_records USING btree (person, id) WHERE (person <> ''::text);
CREATE INDEX enrolment_tokens_expires_at_idx ON public.enrolment_tokens USING btree (expires_at);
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
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
ALTER TABLE ONLY public.agent_tokens
    ADD CONSTRAINT agent_tokens_agent_fkey FOREIGN KEY (agent) REFERENCES public.agents(local);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.revoked_subagents
    ADD CONSTRAINT revoked_subagents_agent_fkey FOREIGN KEY (agent) REFERENCES public.agents(local);
