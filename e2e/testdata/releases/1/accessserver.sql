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
CREATE TABLE public.access_requests (
    id text NOT NULL,
    version integer NOT NULL,
    state text NOT NULL,
    open boolean NOT NULL,
    code text,
    owner text NOT NULL,
    needs text[] NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    data json NOT NULL
);
CREATE TABLE public.access_tokens (
    rests_on text NOT NULL COLLATE pg_catalog."C",
    jti text NOT NULL COLLATE pg_catalog."C",
    issuer text NOT NULL,
    resource text NOT NULL,
    expires_at timestamp with time zone NOT NULL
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
    expires_at timestamp with time zone NOT NULL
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
    expires_at timestamp with time zone NOT NULL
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
CREATE TABLE public.stub_links (
    person text NOT NULL,
    account_id uuid NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE ONLY public.river_job ALTER COLUMN id SET DEFAULT nextval('public.river_job_id_seq'::regclass);
ALTER TABLE ONLY public.river_notification ALTER COLUMN id SET DEFAULT nextval('public.river_notification_id_seq'::regclass);
INSERT INTO public.access_requests VALUES ('b18d7362007dea37a993666b9ffc38cf', 5, 'closed', false, NULL, 'http://localhost:19100 aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', '{"http://localhost:19001 EVNOXF5ZIKUM3Q3PK2ABAPIHVQ","http://localhost:19301 62UWN5ZXSIF4STDNYNVSRZ62N2","http://localhost:19100 COJW7YA653RMKASWZ275JCJM3C"}', '2026-12-20 12:53:54.290953+00', '{"created":"2026-12-20T12:43:54.263653313Z","exchange":{"draft":"11","ps":"http://localhost:19100","resource_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtcmVzb3VyY2Urand0Iiwia2lkIjoiNEd3LWY5QV9VaVMwcWQyb3hjSzM4dDVYWThxMjB6SVRPcUtwbGNmQzBVcyJ9.eyJhZ2VudF9qa3QiOiIzQmw1TWt2bkNiM0NHcUYtUi1QbFZrNGhhSW9EZTQ4VGhMY1hlYW40dHg0IiwiYXVkIjoiaHR0cDovL2xvY2FsaG9zdDoxOTUwMCIsImR3ayI6ImFhdXRoLXJlc291cmNlLmpzb24iLCJleHAiOjE3OTc3NzA5MzQsImlhdCI6MTc5Nzc3MDYzNCwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTAwMSIsImp0aSI6IkVWTk9YRjVaSUtVTTNRM1BLMkFCQVBJSFZRIiwicHJlc2VudGVkX2p0aSI6IkNPSlc3WUE2NTNSTUtBU1daMjc1SkNKTTNDIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIn0.wuu7syi6QdJyaQeAGgkjLjAep3MRupORtFCsME_FU2suLW_0lxNr3HabZ2prEsnVspf5hfU2qGRxDVkmiIBqCA","presented_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJ2ZWgyUklvMTFram0xRlluRjlTaE5kS2NjYW1lZmkyTHNmVm9GenU2QUs4In0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1wZXJzb24uanNvbiIsImV4cCI6MTc5Nzc3NDIzMiwiaWF0IjoxNzk3NzcwNjMyLCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwianRpIjoiQ09KVzdZQTY1M1JNS0FTV1oyNzVKQ0pNM0MiLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJzY29wZSI6Indob2FtaSIsInN1YiI6IjhKYzVUeHZJMC1kR0FuRjNxZUh0S29mOE93N0dpdzlqZGJGdmFHek91ZzAifQ.ZCyFj37WzKMDB7vVesD3k8qqnojt-stpfqJBtUDxPpI4c6lI5xKnx1IxIXHnlosfK4u8QNamOO_bckojGGHxAw","agent_token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYWdlbnQrand0Iiwia2lkIjoiN1JBN0VtUnRKWGV3Ukp0RW16bEVCcDhPUDcwYWYtWUpsT2hTc3ZLRmFPVSJ9.eyJjbmYiOnsiandrIjp7Imt0eSI6Ik9LUCIsImNydiI6IkVkMjU1MTkiLCJ4IjoicTdEVXRpalVscFZVVkFwNVkxQmQyNURPTFp2UVRyaE5kOUdfcWRyQWwtOCIsImFsZyI6IkVkMjU1MTkifX0sImR3ayI6ImFhdXRoLWFnZW50Lmpzb24iLCJleHAiOjE3OTc3NzQyMzIsImlhdCI6MTc5Nzc3MDYzMiwiaXNzIjoiaHR0cDovL2xvY2FsaG9zdDoxOTMwMSIsImp0aSI6IjYyVVdONVpYU0lGNFNURE5ZTlZTUlo2Mk4yIiwicHMiOiJodHRwOi8vbG9jYWxob3N0OjE5MTAwIiwic3ViIjoiYWF1dGg6em5uc2poNnhzcWsybHB3eWhjcm03M3M1c2tAbG9jYWxob3N0In0.uZmVEANcf7-7egNoYZw8NSRWGLz_5oPUeyh_6Qy9pWY1gjHyf_uxreo7aUVlET_zXduTwA2fqpW9EpeNCrA3DQ"},"sub":"8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0","claims":{"email":"demo@example.com","tenant":"demo"},"asked_claims":["email","tenant"],"consent":{"by":"9ef73609-d5f1-4c91-ad61-e231b8ad400f"},"rounds":2,"last_post":"gN4PquzwQgi51Uj-eFTEBXJNM8uEDKtcXBk8bjkUmtA","result":{"token":"eyJhbGciOiJFZDI1NTE5IiwidHlwIjoiYWEtYXV0aCtqd3QiLCJraWQiOiJjem0xT2lEUS1MVFNMZG1ZRVZHeHhmaEtfcU5YeEt3RFlTd2MwR2ItZVkwIn0.eyJhdWQiOiJodHRwOi8vbG9jYWxob3N0OjE5MDAxIiwiY25mIjp7Imp3ayI6eyJrdHkiOiJPS1AiLCJjcnYiOiJFZDI1NTE5IiwieCI6InE3RFV0aWpVbHBWVVZBcDVZMUJkMjVET0xadlFUcmhOZDlHX3FkckFsLTgiLCJhbGciOiJFZDI1NTE5In19LCJkd2siOiJhYXV0aC1hY2Nlc3MuanNvbiIsImVtYWlsIjoiZGVtb0BleGFtcGxlLmNvbSIsImV4cCI6MTc5Nzc3NDIzMiwiZ3JvdXBzIjpbImRlbW8tdXNlcnMiXSwiaWF0IjoxNzk3NzcwNjM1LCJpc3MiOiJodHRwOi8vbG9jYWxob3N0OjE5NTAwIiwianRpIjoiUUpIWElYWVE3NFVMTVRQTkZZQk81TlZXQk8iLCJwcyI6Imh0dHA6Ly9sb2NhbGhvc3Q6MTkxMDAiLCJyb2xlcyI6WyJ3aG9hbWktYWRtaW4iXSwic2NvcGUiOiJ3aG9hbWkiLCJzdWIiOiI4SmM1VHh2STAtZEdBbkYzcWVIdEtvZjhPdzdHaXc5amRiRnZhR3pPdWcwIiwidGVuYW50IjoiZGVtbyJ9.A66rOUybmoNir__rc2G_s0Sbo1Py-yw-v6zv1-Ez36SvDHUkyw1GsmHzpQsm6tjIBgvTSSiu0zupFXZQyOEBDA","ref":{"iss":"http://localhost:19500","jti":"QJHXIXYQ74ULMTPNFYBO5NVWBO","exp":"2026-12-20T13:43:52Z"},"key":"FtU42W6sDbenQAhWS-v5Cek3M81g4TML76UWE8D5zX4"}}');
INSERT INTO public.access_tokens VALUES ('http://localhost:19100 COJW7YA653RMKASWZ275JCJM3C', 'QJHXIXYQ74ULMTPNFYBO5NVWBO', 'http://localhost:19500', 'http://localhost:19001', '2026-12-20 13:43:52+00');
INSERT INTO public.access_tokens VALUES ('http://localhost:19500 basis:e3a6e9cd-ffe7-463e-aba2-bc5e135604df', 'QJHXIXYQ74ULMTPNFYBO5NVWBO', 'http://localhost:19500', 'http://localhost:19001', '2026-12-20 13:43:52+00');
INSERT INTO public.accounts VALUES ('9ef73609-d5f1-4c91-ad61-e231b8ad400f', 'demo', '$argon2id$v=19$m=19456,t=2,p=1$adFGlq3IV7qnluilEFe6Qg$7MPF0CspEsPikHfB51VRewHQX9vbYkvqz/2N0vCBunE', NULL, NULL, 'demo@example.com', 'Demo User', 'demo', '{whoami-admin}', '{demo-users}', false, true, 1, '2026-12-20 12:43:51.926113+00');
INSERT INTO public.accounts VALUES ('a2912c0d-2434-4eea-955f-eace9ea84ab6', 'guest', '$argon2id$v=19$m=19456,t=2,p=1$kG47/GGhdgL9AOzFWcBprw$xM2PeKZm6M2SDjFgCleHQy+NMbnWMtUJTTXs4wbSwFU', NULL, NULL, 'guest@example.com', 'Guest User', 'demo', '{}', '{}', false, true, 1, '2026-12-20 12:43:51.991802+00');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-20 12:43:51.694232+00', 'key.created', 'system', '', '', '', '{"kid": "czm1OiDQ-LTSLdmYEVGxxfhK_qNXxKwDYSwc0Gb-eY0"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-20 12:43:51.928473+00', 'account.created', 'operator', '9ef73609-d5f1-4c91-ad61-e231b8ad400f', '', '', '{"roles": "whoami-admin", "groups": "demo-users", "tenant": "demo", "username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-20 12:43:51.992507+00', 'account.created', 'operator', 'a2912c0d-2434-4eea-955f-eace9ea84ab6', '', '', '{"roles": "", "groups": "", "tenant": "demo", "username": "guest"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-20 12:43:54.292266+00', 'claims.pushed', 'http://localhost:19100', 'http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "detail": "email tenant", "request": "b18d7362007dea37a993666b9ffc38cf"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-20 12:43:54.360468+00', 'account.signed_in', '9ef73609-d5f1-4c91-ad61-e231b8ad400f', '9ef73609-d5f1-4c91-ad61-e231b8ad400f', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-20 12:43:54.369832+00', 'person.linked', '9ef73609-d5f1-4c91-ad61-e231b8ad400f', 'http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', '', '', '{"username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-20 12:43:54.372283+00', 'consent.given', '9ef73609-d5f1-4c91-ad61-e231b8ad400f', 'http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"asked": "whoami", "draft": "11", "request": "b18d7362007dea37a993666b9ffc38cf"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-20 12:43:55.302702+00', 'grant.issued', 'http://localhost:19100', 'http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '{"jti": "QJHXIXYQ74ULMTPNFYBO5NVWBO", "asked": "whoami", "draft": "11", "scope": "whoami", "request": "b18d7362007dea37a993666b9ffc38cf"}');
INSERT INTO public.database_owner VALUES (true, 'accessserver');
INSERT INTO public.rate_limits VALUES ('\x102c96d3aa203f5bbb5efda6549e42a8cbef586f0db0d35fb44f8a98d0d21501', '2026-12-20 12:43:54.29811+00');
INSERT INTO public.rate_limits VALUES ('\x51f447e33dce8321edef149bd7d4d89669de109fef8cd32e78f8431eb0d07621', '2026-12-20 12:43:54.298564+00');
INSERT INTO public.rate_limits VALUES ('\xd7139dfce8e5bdc00fb08e3e6bdc588601c8acfb8dd73ccba59ab036c245c225', '2026-12-20 12:43:54.366881+00');
INSERT INTO public.rate_limits VALUES ('\x8ac5ce3d755cf40e71264c2c651327e9eb1afb6e8ccf80231637fd426260f1f4', '2026-12-20 12:43:54.367122+00');
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-20 12:43:51.772191+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-20 12:43:51.780414+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-20 12:43:51.790336+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-20 12:43:51.791667+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-20 12:43:51.799308+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-20 12:43:51.809222+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-20 12:43:51.812909+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-20 12:43:51.825147+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-20 12:43:51.887167+00', '{}', NULL, '2026-12-20 12:43:51.887167+00');
INSERT INTO public.schema_version_access VALUES (1, 0, true, '2026-12-20 12:43:51.514145');
INSERT INTO public.schema_version_access VALUES (2, 1, true, '2026-12-20 12:43:51.539639');
INSERT INTO public.schema_version_account VALUES (1, 0, true, '2026-12-20 12:43:51.443673');
INSERT INTO public.schema_version_account VALUES (2, 1, true, '2026-12-20 12:43:51.451949');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-20 12:43:51.295692');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-20 12:43:51.306402');
INSERT INTO public.schema_version_keycloakpolicy VALUES (1, 0, true, '2026-12-20 12:43:51.605337');
INSERT INTO public.schema_version_keycloakpolicy VALUES (2, 1, true, '2026-12-20 12:43:51.646425');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-20 12:43:51.279672');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-20 12:43:51.292063');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-20 12:43:51.33827');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-20 12:43:51.349934');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-20 12:43:51.360666');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-20 12:43:51.373997');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-20 12:43:51.383534');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-20 12:43:51.395672');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-20 12:43:51.247281');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-20 12:43:51.261741');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-20 12:43:51.195189');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-20 12:43:51.204727');
INSERT INTO public.schema_version_signin VALUES (1, 0, true, '2026-12-20 12:43:51.483049');
INSERT INTO public.schema_version_signin VALUES (2, 1, true, '2026-12-20 12:43:51.490511');
INSERT INTO public.schema_version_stubpolicy VALUES (1, 0, true, '2026-12-20 12:43:51.590873');
INSERT INTO public.schema_version_stubpolicy VALUES (2, 1, true, '2026-12-20 12:43:51.594498');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad2686cd2e7ee794fdf51aa6e4200564d85d1d83275b4b105e8c94e90f618adfdad86f5b2ac064936726777dd8976aac82efb2c754f97cd6b9a05e245df4be7f589608fca33610d9849a4053a01f0f2bc1278d4f8fab161fd8a8f35b99d49d8c943ede5e51f861412e211fa2eae307d17fc3cce2a15ea9132cf');
INSERT INTO public.signin_sessions VALUES ('p0yhh9HzrbXQIED_W36YhDqJ-3TIf1JngPK3YdqtKI0', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2ba6d4a157e26fbffff0104076163636f756e7406737472696e670c26002439656637333630392d643566312d346339312d616436312d6532333162386164343030660565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc6203018ebea04666f726d06737472696e670c1c001a4c365a574e355a4a5147424f5045484d493454435a474a584c3500', '2026-12-21 00:43:54.360589+00');
INSERT INTO public.signing_keys VALUES ('czm1OiDQ-LTSLdmYEVGxxfhK_qNXxKwDYSwc0Gb-eY0', '\x01d0a52ad213b342ed2d6f623681374182c47f2e9f9142f747ec8f3d25fe62e2ae0df2a0f85b8bcbd0908724816f0d0827ff376bc4ba61150fbbbf3a82c03725a77c8141b2715f55b4b0b61666b2af2dfd58df1db07142edfdccf058d65543e36e0d608d4aef5406ac7c59e904b040c0877a771234d515133322b6295f', '2026-12-20 12:43:51.691229+00', '2026-12-20 12:43:51.691229+00');
INSERT INTO public.stub_claims VALUES ('http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', '{"email":"demo@example.com","tenant":"demo"}', '2026-12-21 12:43:55.298972+00');
INSERT INTO public.stub_grants VALUES ('e3a6e9cd-ffe7-463e-aba2-bc5e135604df', 'http://localhost:19500', 'http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', 'aauth:znnsjh6xsqk2lpwyhcrm73s5sk@localhost', 'http://localhost:19001', '', '{whoami}', '2126-11-26 12:43:54.368172+00');
INSERT INTO public.stub_links VALUES ('http://localhost:19100|8Jc5TxvI0-dGAnF3qeHtKof8Ow7Giw9jdbFvaGzOug0', '9ef73609-d5f1-4c91-ad61-e231b8ad400f', '2026-12-20 12:43:54.368172+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 8, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.river_job_id_seq', 1, false);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_access_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_account_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keycloakpolicy_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signin_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_stubpolicy_id_seq', 2, true);
ALTER TABLE ONLY public.access_requests
    ADD CONSTRAINT access_requests_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.access_tokens
    ADD CONSTRAINT access_tokens_pkey PRIMARY KEY (rests_on, jti);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_oidc_issuer_oidc_subject_key UNIQUE (oidc_issuer, oidc_subject);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.keycloak_links
    ADD CONSTRAINT keycloak_links_id_key UNIQUE (id);
ALTER TABLE ONLY public.keycloak_links
    ADD CONSTRAINT keycloak_links_pkey PRIMARY KEY (person);
ALTER TABLE ONLY public.keycloak_sessions
    ADD CONSTRAINT keycloak_sessions_pkey PRIMARY KEY (link_id);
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
ALTER TABLE ONLY public.schema_version_account
    ADD CONSTRAINT schema_version_account_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_audit
    ADD CONSTRAINT schema_version_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_keycloakpolicy
    ADD CONSTRAINT schema_version_keycloakpolicy_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.schema_version_signin
    ADD CONSTRAINT schema_version_signin_pkey PRIMARY KEY (id);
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
CREATE UNIQUE INDEX access_requests_code ON public.access_requests USING btree (code) WHERE (code IS NOT NULL);
CREATE INDEX access_requests_expires_at ON public.access_requests USING btree (expires_at);
CREATE INDEX access_requests_needs ON public.access_requests USING gin (needs) WHERE open;
CREATE INDEX access_requests_owner ON public.access_requests USING btree (owner) WHERE open;
CREATE INDEX access_tokens_expires_at ON public.access_tokens USING btree (expires_at);
CREATE UNIQUE INDEX accounts_local_username ON public.accounts USING btree (username) WHERE (oidc_issuer IS NULL);
CREATE INDEX accounts_username ON public.accounts USING btree (username);
CREATE INDEX audit_records_agent ON public.audit_records USING btree (agent, id) WHERE (agent <> ''::text);
CREATE INDEX audit_records_at ON public.audit_records USING brin (at);
CREATE INDEX audit_records_event ON public.audit_records USING btree (event, id);
CREATE INDEX audit_records_person ON public.audit_records USING btree (person, id) WHERE (person <> ''::text);
CREATE INDEX keycloak_links_username ON public.keycloak_links USING btree (username);
CREATE INDEX keycloak_sessions_expires_at ON public.keycloak_sessions USING btree (expires_at);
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
CREATE INDEX signin_sessions_expires_at ON public.signin_sessions USING btree (expires_at);
CREATE INDEX stub_claims_expires_at ON public.stub_claims USING btree (expires_at);
CREATE INDEX stub_grants_expires_at ON public.stub_grants USING btree (expires_at);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
ALTER TABLE ONLY public.keycloak_sessions
    ADD CONSTRAINT keycloak_sessions_link_id_fkey FOREIGN KEY (link_id) REFERENCES public.keycloak_links(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.stub_grants
    ADD CONSTRAINT stub_grants_person_fkey FOREIGN KEY (person) REFERENCES public.stub_links(person);
ALTER TABLE ONLY public.stub_links
    ADD CONSTRAINT stub_links_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
