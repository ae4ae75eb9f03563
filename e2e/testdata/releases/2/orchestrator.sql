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
SET default_tablespace = '';
SET default_table_access_method = heap;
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
CREATE TABLE public.held_records (
    key text NOT NULL,
    owner text NOT NULL,
    stranger boolean NOT NULL,
    data public.sealed NOT NULL,
    version bigint DEFAULT 0 NOT NULL,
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
CREATE TABLE public.schema_version_held (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_held ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_held_id_seq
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
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-24 23:43:32.152054+00', 'key.created', 'system', '', '', '', '{"kid": "NZ8I6fEE82rvOpHSYjV2sr8tBaB4z7uMBfbqfQIXetw"}');
INSERT INTO public.audit_retention VALUES (true, '720:00:00', 0);
INSERT INTO public.database_issuer VALUES (true, 'http://localhost:19200');
INSERT INTO public.database_owner VALUES (true, 'orchestrator');
INSERT INTO public.held_records VALUES ('chain-3WNT-MYX0-4CQ8', 'chain http://localhost:19100|Wxwf5V5SBt4qBlT0DWeZoY28sA_xmgF_P5BKipFhHVA', false, '\x01d0a52ad2318558308499d0252ca73f8e073c31977ab49db979e791b7515a996a469fb7aefdd1480a1a098938866a94864732868d3f87d82163d9ba4806e7a570c1b8ee1451e1fc32cc4d2b01184778054aefa694b018bb4936fbb3079c2798ed9de9410ab83a920dcd99d1185f8721dcbb5cc33a18b985407adce2da7f213976b27111500e5bcb5d814047e1482a3db4ad825cb7ddee794002dd4b322ee855d745f5c1dffa216ebfb2e74269290b48b7efd14b61d1200c724e84be0a98606dc4915e8113fcb06ca6a7bf485096b6ad7a934894833762bee698dc28b983ac53d8fdbd17a9225b69b8f7d069e814c1', 1, '2026-12-25 00:03:51.957412+00');
INSERT INTO public.held_records VALUES ('aauth-CJZ5H7OA6DIYGMUNJI56HCPP6N', 'Te7fOkK4scIrodzBrP4iYCOFXmMxbXjaIw7t2FiH5Zk http://localhost:19100|Wxwf5V5SBt4qBlT0DWeZoY28sA_xmgF_P5BKipFhHVA', false, '\x01d0a52ad2c6a613063409227149d63db7310ec59831376510f911256eccc4cb5e23aff94322c8a879a01b8f7bd2779c3fc86a236a01c11f40a466abdbed1c7f18f335e0915c1317ab10e45bdc3aefe392e871261a43c4ef65e99c7c794144fdbfe544f82d9637fa8ccd47b65886c18be6291c1b21456786c0b07ded4d20135068c6288251c0c1eb9da2752afeb2788ba52ab1cda5ef520a73bb2164061fb7b340d5c94dfb675208255676eb13ca080c2c0bb8f96442b419a19c62c6418943ce709cad53ea0b6f8c82ce225eb2c964bba50ad79ad14fba40bb48fd3e00f551dd5f9f649315e99c9eb05ff6f68ff16ba18da11df8597d709dc6e1def322b1a27e879badfabff5101e114c521143b18ec9ab45ce66ee83100c6f87fd4bbeefa7c3083f0f9ca5b156ab2b7f9455465693ffcb652aeff67b35f9', 4, '2026-12-25 00:03:51.96185+00');
INSERT INTO public.held_records VALUES ('chain-A1VH-P5J0-EQFE', 'chain http://localhost:19100|Wxwf5V5SBt4qBlT0DWeZoY28sA_xmgF_P5BKipFhHVA', false, '\x01d0a52ad27b55f5ee9eb063d2c66c152b8c87d9638fa479b131ebe163f714b67ab7cb1c70ec691100d18100b8baf4f2b718aab42ef0d2ce6b805b61fd22cd97be3540a576e425112c9b8b1a4d366a3a9ebf4a1656a5be0948a773573bfc31f840b0e1a33c9e71da49b423285df05ec478dc3283978b7e884ab57c18189571aa09ff4f98f109c66dfe8d1d95a4c65a612ec02bff5528c48ed3939e6b2bf06d724de6d65e61310e24204d636b8485567b2e6ed9d9c692386c89fa0ab92836d44c0ef1dcfb908b8cad40bec538956583a0285474cdce37c87cf700fe0f375e14f85270cf2e6e0eb50b3973bb0a11d926', 1, '2026-12-25 00:03:51.957412+00');
INSERT INTO public.rate_limits VALUES ('\x0f91f28340eb06a40b8b6ec106c3c92339e5565526c32820a991c7422fc5093f', '2026-12-24 23:44:03.965458+00');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-24 23:43:31.82096');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-24 23:43:31.842956');
INSERT INTO public.schema_version_auditupkeep VALUES (1, 0, true, '2026-12-24 23:43:31.883982');
INSERT INTO public.schema_version_auditupkeep VALUES (2, 1, true, '2026-12-24 23:43:31.900796');
INSERT INTO public.schema_version_held VALUES (1, 0, true, '2026-12-24 23:43:32.052131');
INSERT INTO public.schema_version_held VALUES (2, 1, true, '2026-12-24 23:43:32.072424');
INSERT INTO public.schema_version_issuer VALUES (1, 0, true, '2026-12-24 23:43:32.014452');
INSERT INTO public.schema_version_issuer VALUES (2, 1, true, '2026-12-24 23:43:32.033148');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-24 23:43:31.802171');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-24 23:43:31.811217');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-24 23:43:31.923793');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-24 23:43:31.933453');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-24 23:43:31.948341');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-24 23:43:31.954456');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-24 23:43:31.965818');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-24 23:43:31.977134');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-24 23:43:31.760845');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-24 23:43:31.774079');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-24 23:43:31.570003');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-24 23:43:31.609279');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad22710ac3eed26ad135c9c6d3da3dd6bb066550a91d6b4c66dedb7e2945abe3653308f2752eba85e64f5ceda51b6d5b34455de8fad6783dc8be66bb0eb54f2360e17d8d900c4b0753e0b2135d1a6bbd36fedceada2aa0fa26bff37756f63cbd3542dc6696c1ad3107f087908fdc51a78df969b49c79e8386d3');
INSERT INTO public.signing_keys VALUES ('NZ8I6fEE82rvOpHSYjV2sr8tBaB4z7uMBfbqfQIXetw', '\x01d0a52ad2f812141247a9966d853b8f61c32fff5df2989302f099d9f4e4c6d1d445353b761bdcc5d05701513de8abe5b0b439a43efa2bfd783f004ceadb450648367c5d538b4fb7bd066e3e723738f134f0d75fa4f88e04dfe548b14f9f0c1c650ecffd73e81ca909e77820ee9ca85a9a1da1c280be4dec2831bf3d35', '2026-12-24 23:43:32.125744+00', '2026-12-24 23:43:32.125744+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 1, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_auditupkeep_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_held_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_issuer_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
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
ALTER TABLE ONLY public.held_records
    ADD CONSTRAINT held_records_pkey PRIMARY KEY (key);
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
ALTER TABLE ONLY public.schema_version_audit
    ADD CONSTRAINT schema_version_audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_auditupkeep
    ADD CONSTRAINT schema_version_auditupkeep_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_held
    ADD CONSTRAINT schema_version_held_pkey PRIMARY KEY (id);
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
CREATE INDEX audit_records_agent ON public.audit_records USING btree (agent, id) WHERE (agent <> ''::text);
CREATE INDEX audit_records_at ON public.audit_records USING brin (at);
CREATE INDEX audit_records_event ON public.audit_records USING btree (event, id);
CREATE INDEX audit_records_person ON public.audit_records USING btree (person, id) WHERE (person <> ''::text);
CREATE INDEX held_records_expires_at ON public.held_records USING btree (expires_at);
CREATE INDEX held_records_owner ON public.held_records USING btree (owner, expires_at);
CREATE INDEX held_records_strangers ON public.held_records USING btree (expires_at) WHERE stranger;
CREATE INDEX rate_limits_full_at ON public.rate_limits USING btree (full_at);
CREATE INDEX revocation_cascades_delivery ON public.revocation_cascades USING btree (delivery);
CREATE INDEX revocation_deliveries_expires_at ON public.revocation_deliveries USING btree (expires_at);
CREATE INDEX revocation_polls_expires_at ON public.revocation_polls USING btree (expires_at);
CREATE INDEX revocations_expires_at ON public.revocations USING btree (expires_at);
CREATE INDEX revocations_written_by ON public.revocations USING btree (written_by);
CREATE INDEX seen_signatures_expires_at ON public.seen_signatures USING btree (expires_at);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
REVOKE ALL ON FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION public.audit_sweep(keep interval, batch integer) FROM PUBLIC;
