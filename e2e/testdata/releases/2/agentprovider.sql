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
CREATE TABLE public.delegations (
    agent text NOT NULL,
    digest text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    thumbprint text NOT NULL,
    person_server text NOT NULL,
    token_jti text NOT NULL,
    token_expires_at timestamp with time zone NOT NULL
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
INSERT INTO public.agent_tokens VALUES ('WOIKCJOCXYLHXXWKTGO2TYYXFO', 'http://localhost:19301', 'vkllyvmig65xyso7fj3wzxssqs', '', 'http://localhost:19100', '2026-12-25 00:43:33+00');
INSERT INTO public.agent_tokens VALUES ('IXXAN6GPRT4EBXXSOFXQVWZ77O', 'http://localhost:19301', 'vkllyvmig65xyso7fj3wzxssqs', '', 'http://localhost:19100', '2026-12-25 00:43:33+00');
INSERT INTO public.agent_tokens VALUES ('EVCHJI6PW4MFUJXB5EBKBQ2QCJ', 'http://localhost:19301', 'ebwsmvlim5ao6gvwf47zk2fjhl', '', 'http://localhost:19100', '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('TMO2XDZXWV2PB5GYHHYDZ5MJ5Z', 'http://localhost:19301', 'xqjsdt33joa6z6zeocokntrmkf', '', 'http://localhost:19100', '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('5YX5JVKR46GKP6LPTDSI53Z4JF', 'http://localhost:19301', 'pynqfa6acwa5bx2cklpe3r3gws', '', 'http://localhost:19100', '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('NBVOG6FMW4OYNVLGA6CMEG7P6D', 'http://localhost:19301', 'xqjsdt33joa6z6zeocokntrmkf', '', 'http://localhost:19100', '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('VI444B5G2VFWD6YEQO44UJUOJY', 'http://localhost:19301', 'pl2wswtwmovc33fv4xcvty5tsq', '', 'http://localhost:19100', '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('I27IVNOCIDDLOORH35OC6VPLQV', 'http://localhost:19301', 'pl2wswtwmovc33fv4xcvty5tsq', '', 'http://localhost:19100', '2026-12-25 00:43:35+00');
INSERT INTO public.agent_tokens VALUES ('QHFNCDACNDTZ5W5CEZEIJ7C6H6', 'http://localhost:19301', 'pl2wswtwmovc33fv4xcvty5tsq', '', 'http://localhost:19100', '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('VCMS3WNK6ZWKPRJT4LALCX2CDH', 'http://localhost:19301', '4pw7oph534cg7usyvwcjhy7gdj', '', 'http://localhost:19100', '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('SEKD6JMJJIIE37IMIUDQD4S4K3', 'http://localhost:19301', 'pl2wswtwmovc33fv4xcvty5tsq', '', 'http://localhost:19100', '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('PWCHEBSRHJKIEGU5ODHPBKZ6HT', 'http://localhost:19301', '4twpyo2kny5vd6uyyxnoagoqa2', '', 'http://localhost:19100', '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('5AUUHHM2LNGE4VPFG4HEG365TN', 'http://localhost:19301', '4twpyo2kny5vd6uyyxnoagoqa2', '', 'http://localhost:19100', '2026-12-25 00:43:36+00');
INSERT INTO public.agent_tokens VALUES ('BKTIIUZKVPN7YKM33DIX6BUMOT', 'http://localhost:19301', '5rcw37xvqiv6q2ni26r7ipmb4w', '', 'http://localhost:19100', '2026-12-25 00:43:39+00');
INSERT INTO public.agent_tokens VALUES ('QAD334JG6Q2GVFF2PUKMNDPVNI', 'http://localhost:19301', '5rcw37xvqiv6q2ni26r7ipmb4w', '', 'http://localhost:19100', '2026-12-25 00:43:39+00');
INSERT INTO public.agent_tokens VALUES ('V3B4SVMFLQFCBF3OLM73UAUWMY', 'http://localhost:19301', 'jy27aeqqtzry6szx5zvhkcomoa', '', 'http://localhost:19100', '2026-12-25 00:43:39+00');
INSERT INTO public.agent_tokens VALUES ('6DS77AYWM7Y6VI5QRRHMVM7RSU', 'http://localhost:19301', 'jy27aeqqtzry6szx5zvhkcomoa', '', 'http://localhost:19100', '2026-12-25 00:43:39+00');
INSERT INTO public.agent_tokens VALUES ('G7U45A7XVBMN36KBOE6OOUKONI', 'http://localhost:19301', 'kwwiqiuw5ynufnnn4ybqtfs5so', '', 'http://localhost:19100', '2026-12-25 00:43:40+00');
INSERT INTO public.agent_tokens VALUES ('YQOWLCOHWOX72HZVLG57VNXNN2', 'http://localhost:19301', 'kwwiqiuw5ynufnnn4ybqtfs5so', '', 'http://localhost:19100', '2026-12-25 00:43:40+00');
INSERT INTO public.agent_tokens VALUES ('ZHBSR5I2KOTBR5MUI2IOGXWP7W', 'http://localhost:19301', 'kwwiqiuw5ynufnnn4ybqtfs5so', 'lost', 'http://localhost:19100', '2026-12-25 00:43:40+00');
INSERT INTO public.agent_tokens VALUES ('2CVS3GHPKOH7LEBJ2KMYIQMCIK', 'http://localhost:19301', 'h64tzcjqubqtcmfi2ergfaunoz', '', 'http://localhost:19100', '2026-12-25 00:43:42+00');
INSERT INTO public.agent_tokens VALUES ('U5CRUM3HYUACTPBOQXCTZUQCPQ', 'http://localhost:19301', 'h64tzcjqubqtcmfi2ergfaunoz', '', 'http://localhost:19100', '2026-12-25 00:43:42+00');
INSERT INTO public.agent_tokens VALUES ('HYRPZLJORS3QX6UIFPNUH4BQJ2', 'http://localhost:19301', 'ynutpzxwjudyircaowpzw2fzbs', '', 'http://localhost:19100', '2026-12-25 00:43:45+00');
INSERT INTO public.agent_tokens VALUES ('XONR66GCGTZMQUZ4QWV5KIBYRB', 'http://localhost:19301', 'ynutpzxwjudyircaowpzw2fzbs', '', 'http://localhost:19100', '2026-12-25 00:43:45+00');
INSERT INTO public.agent_tokens VALUES ('N6NO5KPR345FCU5PYX62HZGEUX', 'http://localhost:19301', 'hql6jhnpig5ayfr6gdmmdfrf5n', '', 'http://localhost:19100', '2026-12-25 00:43:49+00');
INSERT INTO public.agent_tokens VALUES ('H4CG72V775J3WLKVJRDIQFJI7A', 'http://localhost:19301', 'hql6jhnpig5ayfr6gdmmdfrf5n', '', 'http://localhost:19100', '2026-12-25 00:43:50+00');
INSERT INTO public.agent_tokens VALUES ('NJZLBNGC5CD2ASKDB3FD5ULMFE', 'http://localhost:19301', 'v5v5zgft2gw5qf4ycs43jdfron', '', 'http://localhost:19100', '2026-12-25 00:43:51+00');
INSERT INTO public.agent_tokens VALUES ('YZ4OTSSNMNGT62VGH3NF57HGRA', 'http://localhost:19301', 'v5v5zgft2gw5qf4ycs43jdfron', '', 'http://localhost:19100', '2026-12-25 00:43:51+00');
INSERT INTO public.agents VALUES ('jy27aeqqtzry6szx5zvhkcomoa', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', 'jpesj-Vc-eWQcH7ma74c0ChCwI2lNFPzJLPAA3Vvqz8', '{"x": "6P999b2UjhoM1dTJM9rhS1dlXr9rFw-fT_lL8NbFgLI", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:39.660539+00', '2026-12-24 23:43:39.688702+00', NULL);
INSERT INTO public.agents VALUES ('vkllyvmig65xyso7fj3wzxssqs', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', 'YQQGPPj2a0EXpCT_VKazhxcch4uA3x55SqTD6Ns7L94', '{"x": "3_cYEo0X_8lNjFt_2TbQPIfwCtqWbgDCcyLj-mZSEKk", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:33.285598+00', '2026-12-24 23:43:33.295796+00', NULL);
INSERT INTO public.agents VALUES ('ebwsmvlim5ao6gvwf47zk2fjhl', 'aauth:ebwsmvlim5ao6gvwf47zk2fjhl@localhost', 'FQ5vGYAuqA23BQK4XEQSvLvznnOtf8gJoNOeKojx3-M', '{"x": "HxzDr3mfg1k8uA0t35kOpcmN38UthQNb2G_W7YY0LcI", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:35.836409+00', '2026-12-24 23:43:35.848164+00', NULL);
INSERT INTO public.agents VALUES ('pynqfa6acwa5bx2cklpe3r3gws', 'aauth:pynqfa6acwa5bx2cklpe3r3gws@localhost', 'tIhcfEG3Z4_1552yTUC0A8HH3vEzgSyrs2T3j2DI5c0', '{"x": "dD8E2ACy7iXHK6FKIDW_kcnxIBQQNEDa9fU3lrMyvlA", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:35.897785+00', '2026-12-24 23:43:35.898982+00', NULL);
INSERT INTO public.agents VALUES ('xqjsdt33joa6z6zeocokntrmkf', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '_QVBg7P0v87LW4usdJvf4RmagqzIcvh6VgfDVNaTRUI', '{"x": "wyKps-GwCWuFJRB0HqEnT5Uh3mrswr10_tXJK78XEQo", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', 'mefbt4l6le3v', 'http://localhost:19100', '2026-12-24 23:43:35.868111+00', '2026-12-24 23:43:35.907049+00', NULL);
INSERT INTO public.agents VALUES ('v5v5zgft2gw5qf4ycs43jdfron', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', 'Te7fOkK4scIrodzBrP4iYCOFXmMxbXjaIw7t2FiH5Zk', '{"x": "p4Zd6MsvoMirIy_1Kk3-k12zSYPnTV69oI8JYd4rQg0", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:51.663679+00', '2026-12-24 23:43:51.692766+00', NULL);
INSERT INTO public.agents VALUES ('kwwiqiuw5ynufnnn4ybqtfs5so', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', 'GFSB9PNfOhVqcLfKeglwO_rx0x4CiVspnN6bTtb0L5Y', '{"x": "bF9kJ5IhHrft5NQ50MAhP06z7r6TF4eJKAhhR53dBFs", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:40.528674+00', '2026-12-24 23:43:41.717472+00', NULL);
INSERT INTO public.agents VALUES ('4pw7oph534cg7usyvwcjhy7gdj', 'aauth:4pw7oph534cg7usyvwcjhy7gdj@localhost', 'HP-V_PzJrHWXjkYmyximMLWrCaW4wbb3XHJR-hItQYs', '{"x": "KB61Z6IBa-CBnq-foQMuthwgRJxDgv-ioqGACalXK3I", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:36.275707+00', '2026-12-24 23:43:36.27682+00', NULL);
INSERT INTO public.agents VALUES ('pl2wswtwmovc33fv4xcvty5tsq', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', 'rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM', '{"x": "_W7jAgFegvxRTgR-IepjUGXk13rkdneoU7svLyx0-fE", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:35.920161+00', '2026-12-24 23:43:36.281575+00', NULL);
INSERT INTO public.agents VALUES ('4twpyo2kny5vd6uyyxnoagoqa2', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', 'orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI', '{"x": "a_ISwjEUeLEXmMbrV5rhkNTCKFu5u3wgI8nNZSBvjiQ", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:36.487106+00', '2026-12-24 23:43:36.49879+00', NULL);
INSERT INTO public.agents VALUES ('h64tzcjqubqtcmfi2ergfaunoz', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', 'nSIFmJja8yWzMd1NqjWar0GAIMqqHhjxIWAPSM4bhPs', '{"x": "1P6E8ny3AtA51PfcP0z3ytzTyIqPxPU7cZz7TPXEZFw", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:42.916414+00', '2026-12-24 23:43:42.93621+00', NULL);
INSERT INTO public.agents VALUES ('5rcw37xvqiv6q2ni26r7ipmb4w', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', 'nFi2ncExljHStxtA9X6iH-wKyQlgX9GHp-98gtzm0H0', '{"x": "50OP3C_-o17oXWYPcytuODcUTQO4DPe7YnCaje--I_s", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:39.067703+00', '2026-12-24 23:43:39.076958+00', NULL);
INSERT INTO public.agents VALUES ('ynutpzxwjudyircaowpzw2fzbs', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', 'uQMEbEOL_gekwU7C_033GC6ZGDOM9hyWHcTkUUNqUuM', '{"x": "mk-nTZzaURfP7tiMJD_oNf_cYakmQ2aN5FctTEIOi4c", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:45.005807+00', '2026-12-24 23:43:45.857201+00', NULL);
INSERT INTO public.agents VALUES ('hql6jhnpig5ayfr6gdmmdfrf5n', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '913VbIZVLzPzNAbCqgzomEh10fBE46PBRT4FUwbMWzU', '{"x": "evq5GHbjCg9aLvxAv8ad8jIjAjbX1_OrHR3G49pNEBk", "alg": "Ed25519", "crv": "Ed25519", "kty": "OKP"}', '', 'http://localhost:19100', '2026-12-24 23:43:49.712872+00', '2026-12-24 23:43:50.052802+00', NULL);
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-24 23:43:32.112149+00', 'key.created', 'system', '', '', '', '{"kid": "3-aUSdp4sz3ihYRJ0rmN7yrH5gdJj1EFPZ0JMdjQuL8"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-24 23:43:33.286945+00', 'agent.enrolled', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', '{"jkt": "YQQGPPj2a0EXpCT_VKazhxcch4uA3x55SqTD6Ns7L94"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-24 23:43:33.293473+00', 'agent_token.issued', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', '{"ps": "http://localhost:19100", "jkt": "YQQGPPj2a0EXpCT_VKazhxcch4uA3x55SqTD6Ns7L94", "jti": "WOIKCJOCXYLHXXWKTGO2TYYXFO", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-24 23:43:33.29727+00', 'agent_token.issued', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', 'aauth:vkllyvmig65xyso7fj3wzxssqs@localhost', '', '{"ps": "http://localhost:19100", "jkt": "YQQGPPj2a0EXpCT_VKazhxcch4uA3x55SqTD6Ns7L94", "jti": "IXXAN6GPRT4EBXXSOFXQVWZ77O", "draft": "01"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-24 23:43:35.810015+00', 'enrolment_token.created', 'operator', '', '', '', '{"id": "mefbt4l6le3v", "uses": "2", "lifetime": "24h0m0s"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-24 23:43:35.842059+00', 'agent.enrolled', 'aauth:ebwsmvlim5ao6gvwf47zk2fjhl@localhost', '', 'aauth:ebwsmvlim5ao6gvwf47zk2fjhl@localhost', '', '{"jkt": "FQ5vGYAuqA23BQK4XEQSvLvznnOtf8gJoNOeKojx3-M"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-24 23:43:35.857266+00', 'agent_token.issued', 'aauth:ebwsmvlim5ao6gvwf47zk2fjhl@localhost', '', 'aauth:ebwsmvlim5ao6gvwf47zk2fjhl@localhost', '', '{"ps": "http://localhost:19100", "jkt": "FQ5vGYAuqA23BQK4XEQSvLvznnOtf8gJoNOeKojx3-M", "jti": "EVCHJI6PW4MFUJXB5EBKBQ2QCJ", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-24 23:43:35.876521+00', 'agent.enrolled', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '', '{"jkt": "_QVBg7P0v87LW4usdJvf4RmagqzIcvh6VgfDVNaTRUI", "enrolment_token_id": "mefbt4l6le3v"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (9, '2026-12-24 23:43:35.880754+00', 'agent_token.issued', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '', '{"ps": "http://localhost:19100", "jkt": "_QVBg7P0v87LW4usdJvf4RmagqzIcvh6VgfDVNaTRUI", "jti": "TMO2XDZXWV2PB5GYHHYDZ5MJ5Z", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (10, '2026-12-24 23:43:35.898192+00', 'agent.enrolled', 'aauth:pynqfa6acwa5bx2cklpe3r3gws@localhost', '', 'aauth:pynqfa6acwa5bx2cklpe3r3gws@localhost', '', '{"jkt": "tIhcfEG3Z4_1552yTUC0A8HH3vEzgSyrs2T3j2DI5c0"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (11, '2026-12-24 23:43:35.899819+00', 'agent_token.issued', 'aauth:pynqfa6acwa5bx2cklpe3r3gws@localhost', '', 'aauth:pynqfa6acwa5bx2cklpe3r3gws@localhost', '', '{"ps": "http://localhost:19100", "jkt": "tIhcfEG3Z4_1552yTUC0A8HH3vEzgSyrs2T3j2DI5c0", "jti": "5YX5JVKR46GKP6LPTDSI53Z4JF", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (12, '2026-12-24 23:43:35.910852+00', 'agent_token.issued', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '', 'aauth:xqjsdt33joa6z6zeocokntrmkf@localhost', '', '{"ps": "http://localhost:19100", "jkt": "QAsClPutXWPBLt5eySdSYZ_hjMsimxR2xaCN9Y420cQ", "jti": "NBVOG6FMW4OYNVLGA6CMEG7P6D", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (13, '2026-12-24 23:43:35.920945+00', 'agent.enrolled', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (14, '2026-12-24 23:43:35.924649+00', 'agent_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"ps": "http://localhost:19100", "jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM", "jti": "VI444B5G2VFWD6YEQO44UJUOJY", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (15, '2026-12-24 23:43:35.929495+00', 'agent_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"ps": "http://localhost:19100", "jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM", "jti": "I27IVNOCIDDLOORH35OC6VPLQV", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (16, '2026-12-24 23:43:36.005064+00', 'agent_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"ps": "http://localhost:19100", "jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM", "jti": "QHFNCDACNDTZ5W5CEZEIJ7C6H6", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (17, '2026-12-24 23:43:36.276078+00', 'agent.enrolled', 'aauth:4pw7oph534cg7usyvwcjhy7gdj@localhost', '', 'aauth:4pw7oph534cg7usyvwcjhy7gdj@localhost', '', '{"jkt": "HP-V_PzJrHWXjkYmyximMLWrCaW4wbb3XHJR-hItQYs"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (18, '2026-12-24 23:43:36.277422+00', 'agent_token.issued', 'aauth:4pw7oph534cg7usyvwcjhy7gdj@localhost', '', 'aauth:4pw7oph534cg7usyvwcjhy7gdj@localhost', '', '{"ps": "http://localhost:19100", "jkt": "HP-V_PzJrHWXjkYmyximMLWrCaW4wbb3XHJR-hItQYs", "jti": "VCMS3WNK6ZWKPRJT4LALCX2CDH", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (19, '2026-12-24 23:43:36.282118+00', 'agent_token.issued', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', 'aauth:pl2wswtwmovc33fv4xcvty5tsq@localhost', '', '{"ps": "http://localhost:19100", "jkt": "rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM", "jti": "SEKD6JMJJIIE37IMIUDQD4S4K3", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (20, '2026-12-24 23:43:36.487967+00', 'agent.enrolled', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{"jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (21, '2026-12-24 23:43:36.491398+00', 'agent_token.issued', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{"ps": "http://localhost:19100", "jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "jti": "PWCHEBSRHJKIEGU5ODHPBKZ6HT", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (22, '2026-12-24 23:43:36.504601+00', 'agent_token.issued', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', 'aauth:4twpyo2kny5vd6uyyxnoagoqa2@localhost', '', '{"ps": "http://localhost:19100", "jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "jti": "5AUUHHM2LNGE4VPFG4HEG365TN", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (23, '2026-12-24 23:43:39.068292+00', 'agent.enrolled', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', '{"jkt": "nFi2ncExljHStxtA9X6iH-wKyQlgX9GHp-98gtzm0H0"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (24, '2026-12-24 23:43:39.071726+00', 'agent_token.issued', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', '{"ps": "http://localhost:19100", "jkt": "nFi2ncExljHStxtA9X6iH-wKyQlgX9GHp-98gtzm0H0", "jti": "BKTIIUZKVPN7YKM33DIX6BUMOT", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (25, '2026-12-24 23:43:39.079287+00', 'agent_token.issued', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', 'aauth:5rcw37xvqiv6q2ni26r7ipmb4w@localhost', '', '{"ps": "http://localhost:19100", "jkt": "nFi2ncExljHStxtA9X6iH-wKyQlgX9GHp-98gtzm0H0", "jti": "QAD334JG6Q2GVFF2PUKMNDPVNI", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (26, '2026-12-24 23:43:39.661055+00', 'agent.enrolled', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{"jkt": "jpesj-Vc-eWQcH7ma74c0ChCwI2lNFPzJLPAA3Vvqz8"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (27, '2026-12-24 23:43:39.670248+00', 'agent_token.issued', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{"ps": "http://localhost:19100", "jkt": "jpesj-Vc-eWQcH7ma74c0ChCwI2lNFPzJLPAA3Vvqz8", "jti": "V3B4SVMFLQFCBF3OLM73UAUWMY", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (28, '2026-12-24 23:43:39.697762+00', 'agent_token.issued', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', 'aauth:jy27aeqqtzry6szx5zvhkcomoa@localhost', '', '{"ps": "http://localhost:19100", "jkt": "jpesj-Vc-eWQcH7ma74c0ChCwI2lNFPzJLPAA3Vvqz8", "jti": "6DS77AYWM7Y6VI5QRRHMVM7RSU", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (29, '2026-12-24 23:43:40.529201+00', 'agent.enrolled', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', '{"jkt": "GFSB9PNfOhVqcLfKeglwO_rx0x4CiVspnN6bTtb0L5Y"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (30, '2026-12-24 23:43:40.532291+00', 'agent_token.issued', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', '{"ps": "http://localhost:19100", "jkt": "GFSB9PNfOhVqcLfKeglwO_rx0x4CiVspnN6bTtb0L5Y", "jti": "G7U45A7XVBMN36KBOE6OOUKONI", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (31, '2026-12-24 23:43:40.540651+00', 'agent_token.issued', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', '{"ps": "http://localhost:19100", "jkt": "GFSB9PNfOhVqcLfKeglwO_rx0x4CiVspnN6bTtb0L5Y", "jti": "YQOWLCOHWOX72HZVLG57VNXNN2", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (32, '2026-12-24 23:43:41.721731+00', 'agent_token.issued', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so@localhost', '', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so+lost@localhost', '', '{"ps": "http://localhost:19100", "jkt": "SqE8rSkfY9HsEukmnjcxveApEpeScw4bMlADNYDLOzE", "jti": "ZHBSR5I2KOTBR5MUI2IOGXWP7W", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (33, '2026-12-24 23:43:42.045274+00', 'agent.revoked', 'operator', '', 'aauth:kwwiqiuw5ynufnnn4ybqtfs5so+lost@localhost', '', '{"tokens": "1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (34, '2026-12-24 23:43:42.920381+00', 'agent.enrolled', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', '{"jkt": "nSIFmJja8yWzMd1NqjWar0GAIMqqHhjxIWAPSM4bhPs"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (35, '2026-12-24 23:43:42.928318+00', 'agent_token.issued', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', '{"ps": "http://localhost:19100", "jkt": "nSIFmJja8yWzMd1NqjWar0GAIMqqHhjxIWAPSM4bhPs", "jti": "2CVS3GHPKOH7LEBJ2KMYIQMCIK", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (36, '2026-12-24 23:43:42.937874+00', 'agent_token.issued', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', 'aauth:h64tzcjqubqtcmfi2ergfaunoz@localhost', '', '{"ps": "http://localhost:19100", "jkt": "nSIFmJja8yWzMd1NqjWar0GAIMqqHhjxIWAPSM4bhPs", "jti": "U5CRUM3HYUACTPBOQXCTZUQCPQ", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (37, '2026-12-24 23:43:45.009139+00', 'agent.enrolled', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', '{"jkt": "uQMEbEOL_gekwU7C_033GC6ZGDOM9hyWHcTkUUNqUuM"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (38, '2026-12-24 23:43:45.014787+00', 'agent_token.issued', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', '{"ps": "http://localhost:19100", "jkt": "uQMEbEOL_gekwU7C_033GC6ZGDOM9hyWHcTkUUNqUuM", "jti": "HYRPZLJORS3QX6UIFPNUH4BQJ2", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (39, '2026-12-24 23:43:45.858557+00', 'agent_token.issued', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', 'aauth:ynutpzxwjudyircaowpzw2fzbs@localhost', '', '{"ps": "http://localhost:19100", "jkt": "uQMEbEOL_gekwU7C_033GC6ZGDOM9hyWHcTkUUNqUuM", "jti": "XONR66GCGTZMQUZ4QWV5KIBYRB", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (40, '2026-12-24 23:43:49.7132+00', 'agent.enrolled', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', '{"jkt": "913VbIZVLzPzNAbCqgzomEh10fBE46PBRT4FUwbMWzU"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (41, '2026-12-24 23:43:49.714433+00', 'agent_token.issued', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', '{"ps": "http://localhost:19100", "jkt": "913VbIZVLzPzNAbCqgzomEh10fBE46PBRT4FUwbMWzU", "jti": "N6NO5KPR345FCU5PYX62HZGEUX", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (42, '2026-12-24 23:43:50.055372+00', 'agent_token.issued', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', 'aauth:hql6jhnpig5ayfr6gdmmdfrf5n@localhost', '', '{"ps": "http://localhost:19100", "jkt": "913VbIZVLzPzNAbCqgzomEh10fBE46PBRT4FUwbMWzU", "jti": "H4CG72V775J3WLKVJRDIQFJI7A", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (43, '2026-12-24 23:43:51.666676+00', 'agent.enrolled', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"jkt": "Te7fOkK4scIrodzBrP4iYCOFXmMxbXjaIw7t2FiH5Zk"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (44, '2026-12-24 23:43:51.672243+00', 'agent_token.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"ps": "http://localhost:19100", "jkt": "Te7fOkK4scIrodzBrP4iYCOFXmMxbXjaIw7t2FiH5Zk", "jti": "NJZLBNGC5CD2ASKDB3FD5ULMFE", "draft": "11"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (45, '2026-12-24 23:43:51.694095+00', 'agent_token.issued', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', 'aauth:v5v5zgft2gw5qf4ycs43jdfron@localhost', '', '{"ps": "http://localhost:19100", "jkt": "Te7fOkK4scIrodzBrP4iYCOFXmMxbXjaIw7t2FiH5Zk", "jti": "YZ4OTSSNMNGT62VGH3NF57HGRA", "draft": "11"}');
INSERT INTO public.audit_retention VALUES (true, '720:00:00', 0);
INSERT INTO public.database_issuer VALUES (true, 'http://localhost:19301');
INSERT INTO public.database_owner VALUES (true, 'agentprovider');
INSERT INTO public.delegations VALUES ('xqjsdt33joa6z6zeocokntrmkf', 'sN5bOeAguolHPhA2RevSXRdpM5Fh_XqVARUpX9dfD5s', '2026-12-24 23:50:35+00', 'QAsClPutXWPBLt5eySdSYZ_hjMsimxR2xaCN9Y420cQ', 'http://localhost:19100', 'NBVOG6FMW4OYNVLGA6CMEG7P6D', '2026-12-25 00:43:35+00');
INSERT INTO public.enrolment_tokens VALUES ('mefbt4l6le3v', '\x4bcec87cbaee75cd6745b39186e0099ff2aa4a8c6cf44a8d5acce0efb35a253f', '', 1, 2, '2026-12-24 23:43:35.809301+00', '2026-12-25 23:43:35.809301+00');
INSERT INTO public.rate_limits VALUES ('\xd40b32cafbcab793ea453145b0bbef3e15bb35595a5355a3055c7c2315031b87', '2026-12-24 23:43:34.288617+00');
INSERT INTO public.rate_limits VALUES ('\xdc1162bd9bbf3c3c18b622700e5d27c632d0469338d02ede5fabedfcd29395bd', '2026-12-24 23:43:36.34401+00');
INSERT INTO public.rate_limits VALUES ('\x4a0b621bd52e9000f3c14e8faad20108c51c0a34b4f17888259a31e1847ff20d', '2026-12-24 23:43:36.398744+00');
INSERT INTO public.rate_limits VALUES ('\x14e6b5ec37b11db6bd201001e923097b793c14488b2682067afb3b91cb744176', '2026-12-24 23:43:36.877279+00');
INSERT INTO public.rate_limits VALUES ('\xd52653c9f32e9b78502f66d983d8dfad0e6bf70860929baa2d0e0287725436de', '2026-12-24 23:43:36.776575+00');
INSERT INTO public.rate_limits VALUES ('\xe28aba5525ce92eba325f41a7e92d86436ea22729db6fc3ab39cf8bd55aede7d', '2026-12-24 23:43:37.922486+00');
INSERT INTO public.rate_limits VALUES ('\xe508ea536a7682ecf7266456876d0b4daf7090f98fde7881ae37d02a4d67999f', '2026-12-24 23:43:37.489757+00');
INSERT INTO public.rate_limits VALUES ('\x1d79a574b9ec9c1ae4b77865e9541621c88a0b34152abdfc14fa08f502042133', '2026-12-24 23:43:40.070139+00');
INSERT INTO public.rate_limits VALUES ('\x796873b60b6ba93b3a3a4d562280c54cd4a7ab905602e6738a43bfa31776d75d', '2026-12-24 23:43:40.662423+00');
INSERT INTO public.rate_limits VALUES ('\xb83c0251c96553ff372861793cdfa63c48a0c5b77e8daab3cd50b2b0179d7c76', '2026-12-24 23:43:42.217128+00');
INSERT INTO public.rate_limits VALUES ('\xc0d863a606ad928d8f6329d79f7767a3fa22578bdf1ddf007f0d5329e51e161f', '2026-12-24 23:43:43.922362+00');
INSERT INTO public.rate_limits VALUES ('\x198c1d529122316b7884678b0b84c735ccbd3729461e021cb072cb53ca0ab6bd', '2026-12-24 23:43:46.356901+00');
INSERT INTO public.rate_limits VALUES ('\x6c237d5789f122c202cbf57307e06d1a9a10377648197dcfe39847476fccd1f1', '2026-12-24 23:43:50.713714+00');
INSERT INTO public.rate_limits VALUES ('\x1053948f1e2c5aad377f17737a8e2112a4ec3a5e501c1734e11b6aad36affc05', '2026-12-24 23:43:52.668538+00');
INSERT INTO public.revocation_cascades VALUES ('agent:aauth:kwwiqiuw5ynufnnn4ybqtfs5so+lost@localhost', 1);
INSERT INTO public.revocation_deliveries OVERRIDING SYSTEM VALUE VALUES (1, 'ZHBSR5I2KOTBR5MUI2IOGXWP7W', '2026-12-25 00:43:40+00', 'http://localhost:19100', 'aauth-person.json', '', false, 'confirmed', NULL, '', 1, 1, '2026-12-24 23:43:42.090655+00', '2026-12-24 23:43:42.090655+00');
INSERT INTO public.revoked_subagents VALUES ('kwwiqiuw5ynufnnn4ybqtfs5so', 'lost');
INSERT INTO public.river_job VALUES (1, 'completed', 1, 25, '2026-12-24 23:43:42.04819+00', '2026-12-24 23:43:42.031122+00', '2026-12-24 23:43:42.091303+00', '2026-12-24 23:43:42.031122+00', 1, '{"run": 1, "delivery": 1}', '{vm_2026_12_24T23_43_32_390427}', NULL, 'revocation', '{}', 'default', '{}', NULL, NULL);
INSERT INTO public.river_migration VALUES ('main', 1, '2026-12-24 23:43:32.26299+00');
INSERT INTO public.river_migration VALUES ('main', 2, '2026-12-24 23:43:32.278831+00');
INSERT INTO public.river_migration VALUES ('main', 3, '2026-12-24 23:43:32.319349+00');
INSERT INTO public.river_migration VALUES ('main', 4, '2026-12-24 23:43:32.3266+00');
INSERT INTO public.river_migration VALUES ('main', 5, '2026-12-24 23:43:32.33959+00');
INSERT INTO public.river_migration VALUES ('main', 6, '2026-12-24 23:43:32.36685+00');
INSERT INTO public.river_migration VALUES ('main', 7, '2026-12-24 23:43:32.372712+00');
INSERT INTO public.river_migration VALUES ('main', 8, '2026-12-24 23:43:32.387755+00');
INSERT INTO public.river_queue VALUES ('default', '2026-12-24 23:43:32.40037+00', '{}', NULL, '2026-12-24 23:43:32.40037+00');
INSERT INTO public.schema_version_agentprovider VALUES (1, 0, true, '2026-12-24 23:43:32.028656');
INSERT INTO public.schema_version_agentprovider VALUES (2, 1, true, '2026-12-24 23:43:32.038073');
INSERT INTO public.schema_version_agentprovider VALUES (3, 2, true, '2026-12-24 23:43:32.067588');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-24 23:43:31.784003');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-24 23:43:31.797761');
INSERT INTO public.schema_version_auditupkeep VALUES (1, 0, true, '2026-12-24 23:43:31.841562');
INSERT INTO public.schema_version_auditupkeep VALUES (2, 1, true, '2026-12-24 23:43:31.862619');
INSERT INTO public.schema_version_issuer VALUES (1, 0, true, '2026-12-24 23:43:32.008336');
INSERT INTO public.schema_version_issuer VALUES (2, 1, true, '2026-12-24 23:43:32.0191');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-24 23:43:31.752015');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-24 23:43:31.763841');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-24 23:43:31.879904');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-24 23:43:31.899379');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-24 23:43:31.919328');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-24 23:43:31.941136');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-24 23:43:31.958753');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-24 23:43:31.975415');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-24 23:43:31.722484');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-24 23:43:31.737215');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-24 23:43:31.59317');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-24 23:43:31.598849');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad21b52253417ad1c01b61101ea4ff800d9a819abfab9b0d0b152835a2811e5ab05d49b405f26364271e3d8cf36a81c88177e9ca7f5b6a04fa5a9dd049f2a42470912608c2d5cd50f8e0540c843f115f01472b2879f7e695c042e676806b033062fba1f8cfe52a14defd3ac165a8d388a79665ce66e0fdcb57c');
INSERT INTO public.seen_signatures VALUES ('\xd340325f0065c61fef073bd6069c1ae4a0781f231c8367e9062adf42942e2fea', '2026-12-24 23:44:34+00');
INSERT INTO public.seen_signatures VALUES ('\xa8933c968f685c5ebd97ae37be86f794fb77b4aeb0e75a20571f8ae9d5ea9bb3', '2026-12-24 23:44:34+00');
INSERT INTO public.seen_signatures VALUES ('\x4d4fd8b86f874641f6a9d95d1a07d0b3e6fba495edd82d379713cc25f1062380', '2026-12-24 23:44:36+00');
INSERT INTO public.seen_signatures VALUES ('\xc9ab6ad9cffc143f11758a06d648befeb6d087863adabe0e7eb2dafad0847036', '2026-12-24 23:44:36+00');
INSERT INTO public.seen_signatures VALUES ('\x200bd5bfe274102e611803dded85b0aa5ef13bc7495345f8c4dff01724f80685', '2026-12-24 23:44:36+00');
INSERT INTO public.seen_signatures VALUES ('\x2e29cf192f720de6ecbb8562f75d44fcbe32c019561671e9911e0fe440e79069', '2026-12-24 23:44:36+00');
INSERT INTO public.seen_signatures VALUES ('\x3c97844b0bf724adee1d13a8debf6751647acaac3f1092b843b5601713420423', '2026-12-24 23:44:36+00');
INSERT INTO public.seen_signatures VALUES ('\xb09e90893d5b9b5bb6e3db09bb5543be17a08f559e1c47c5d4108a5c9a070337', '2026-12-24 23:44:36+00');
INSERT INTO public.seen_signatures VALUES ('\x61099dc94ff34bb663df9e1e3f99536262eafa7c244a80a57001d47457bcfac5', '2026-12-24 23:44:37+00');
INSERT INTO public.seen_signatures VALUES ('\xc1665f09d09fcd345e59277b19f2503e1ea622821d5a3bd7ccf32d222c8cab54', '2026-12-24 23:44:37+00');
INSERT INTO public.seen_signatures VALUES ('\x73740fba71ea1f11d088b9f954598788418ef32d76556596e94b6f5cd791c783', '2026-12-24 23:44:37+00');
INSERT INTO public.seen_signatures VALUES ('\xd7cc03f311c4e273144ab6c87b336e176cd0a2bfc630406655cca1cd49900cf7', '2026-12-24 23:44:37+00');
INSERT INTO public.seen_signatures VALUES ('\xc2ed21839f511a9015e52e94efc617f7384edccb90d58036b5034ba393a212fc', '2026-12-24 23:44:37+00');
INSERT INTO public.seen_signatures VALUES ('\xe916c447bfc03f3abece7a51e2606d5e54e59e2d77136cfab1580804007f000e', '2026-12-24 23:44:40+00');
INSERT INTO public.seen_signatures VALUES ('\x6009396cfc2b7c987466b1af268ab1a45bb8b0e45c27f86d8a2d486a406c3d17', '2026-12-24 23:44:40+00');
INSERT INTO public.seen_signatures VALUES ('\x4a4dced190acf12d4d0bd8d6a8cf6d628130c54b43cb8cf4e49df1a2120d6adb', '2026-12-24 23:44:40+00');
INSERT INTO public.seen_signatures VALUES ('\x02cac267f6be49a7ec4f48148f7db2d5c0e451f1d9876d4a492f80de176fc923', '2026-12-24 23:44:40+00');
INSERT INTO public.seen_signatures VALUES ('\x6d62989fc5b45346ffd11d7e3a3a192418b0734f49207bfd1c110c1304f5a03f', '2026-12-24 23:44:41+00');
INSERT INTO public.seen_signatures VALUES ('\x87e615a74cf3e2fee170a67ce1586093386b60c59e2b3be2dada720d2aee62b7', '2026-12-24 23:44:41+00');
INSERT INTO public.seen_signatures VALUES ('\x6dbc43f457600927f20248153526d41a67433227e3f83bf4ef5dca9bd4a06074', '2026-12-24 23:44:42+00');
INSERT INTO public.seen_signatures VALUES ('\x2b5f9a4c8294ef9ffabd020c1a7990820c5b085d7a2aa545ab8141c8f6ac0cb1', '2026-12-24 23:44:43+00');
INSERT INTO public.seen_signatures VALUES ('\xf39d5cf682dee0d9ac85766779f2ae6d20ea3ae3d711cba24798bb0eb25ae840', '2026-12-24 23:44:43+00');
INSERT INTO public.seen_signatures VALUES ('\xf7e60badd4b8930e0de76af3fb01cb2ee05690fca672d64e5674cac67a7dbae9', '2026-12-24 23:44:45+00');
INSERT INTO public.seen_signatures VALUES ('\x733c507f2845f61dc3f1588e851f3ed652a185a568dc0277804d1ececa9ee80c', '2026-12-24 23:44:46+00');
INSERT INTO public.seen_signatures VALUES ('\x5f03c58f28555a60eb805c05074b9269dde1e48f9c730496138c2fb1bac180dc', '2026-12-24 23:44:50+00');
INSERT INTO public.seen_signatures VALUES ('\x5f58ef56678ad7a0be77279ab856367913d59d74afe0af1fb81b0010c10f2776', '2026-12-24 23:44:51+00');
INSERT INTO public.seen_signatures VALUES ('\xc72f8c0b518e19f3e872fc7fbfaf46f41106fa319b6e62d5c167ba2ac6e42169', '2026-12-24 23:44:52+00');
INSERT INTO public.seen_signatures VALUES ('\x82660aec4b0e9a7aae45cebb211267ec1b506ca4f055f1174d15f097d7687a4e', '2026-12-24 23:44:52+00');
INSERT INTO public.signing_keys VALUES ('3-aUSdp4sz3ihYRJ0rmN7yrH5gdJj1EFPZ0JMdjQuL8', '\x01d0a52ad20870f3d986ad1436f2fb16229d721c5e84a642e621301578594acebffa4da279be6ea90d58ddfd981badb565063925c0ed2860dabfa8f2877a2fcfe3ea042d04bfb7d2a92fc2629c3546b6e73b5135c0a677ca8bccb6e0c1beabd3c3ccc78aed85de07ba5fa7351b2aa0ac70528f578bfdf95fd96f7a948d', '2026-12-24 23:43:32.096559+00', '2026-12-24 23:43:32.096559+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 45, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 1, true);
SELECT pg_catalog.setval('public.river_job_id_seq', 1, true);
SELECT pg_catalog.setval('public.river_notification_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_agentprovider_id_seq', 3, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_auditupkeep_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_issuer_id_seq', 2, true);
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
ALTER TABLE ONLY public.audit_passes
    ADD CONSTRAINT audit_passes_pkey PRIMARY KEY (holder);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_retention
    ADD CONSTRAINT audit_retention_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.database_issuer
    ADD CONSTRAINT database_issuer_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.delegations
    ADD CONSTRAINT delegations_pkey PRIMARY KEY (agent, digest);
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
ALTER TABLE ONLY public.schema_version_auditupkeep
    ADD CONSTRAINT schema_version_auditupkeep_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_issuer
    ADD CONSTRAINT schema_version_issuer_pkey PRIMARY KEY (id);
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
CREATE INDEX delegations_expires_at_idx ON public.delegations USING btree (expires_at);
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
ALTER TABLE ONLY public.delegations
    ADD CONSTRAINT delegations_agent_fkey FOREIGN KEY (agent) REFERENCES public.agents(local);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.revoked_subagents
    ADD CONSTRAINT revoked_subagents_agent_fkey FOREIGN KEY (agent) REFERENCES public.agents(local);
REVOKE ALL ON FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION public.audit_sweep(keep interval, batch integer) FROM PUBLIC;
