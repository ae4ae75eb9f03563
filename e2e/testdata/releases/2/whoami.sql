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
CREATE TABLE public.connections (
    user_key text NOT NULL,
    account_id uuid NOT NULL,
    connected_at timestamp with time zone DEFAULT now() NOT NULL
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
CREATE TABLE public.schema_version_whoami (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_whoami ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_whoami_id_seq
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
INSERT INTO public.accounts VALUES ('426147ab-359f-4158-aae8-c9a13f43fedf', 'demo', '$argon2id$v=19$m=19456,t=2,p=1$wbLtgpZ1+W/q4gWQj0QqAw$P5Is1NwnxKnTkfdrpliZrpPCaIKQRfkz5qcY65SDWIg', NULL, NULL, 'demo@example.com', 'Demo User', 'demo', '{whoami-admin}', '{demo-users}', false, true, 1, '2026-12-24 23:43:32.689877+00');
INSERT INTO public.accounts VALUES ('d13e5dc0-03c6-4179-8b0d-ec175dfae43c', 'guest', '$argon2id$v=19$m=19456,t=2,p=1$RjT9BcZJGbplbmCxVQsr1g$N20JxMH9WkmbaQvYrbvrilU8C7Witffgc0fI7Ec3VF0', NULL, NULL, 'guest@example.com', 'Guest User', 'demo', '{}', '{}', false, true, 1, '2026-12-24 23:43:32.943921+00');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-24 23:43:32.428554+00', 'key.created', 'system', '', '', '', '{"kid": "NX3XXwfExRTVzlILfhecwDaslB3qTddyG2VGZbYEFkg"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-24 23:43:32.694021+00', 'account.created', 'operator', '426147ab-359f-4158-aae8-c9a13f43fedf', '', '', '{"roles": "whoami-admin", "groups": "demo-users", "tenant": "demo", "username": "demo"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-24 23:43:32.946431+00', 'account.created', 'operator', 'd13e5dc0-03c6-4179-8b0d-ec175dfae43c', '', '', '{"roles": "", "groups": "", "tenant": "demo", "username": "guest"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-24 23:43:36.194626+00', 'account.signed_in', '426147ab-359f-4158-aae8-c9a13f43fedf', '426147ab-359f-4158-aae8-c9a13f43fedf', '', '', '{"address": "127.0.0.1"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-24 23:43:36.224172+00', 'consent.approved', 'demo', '426147ab-359f-4158-aae8-c9a13f43fedf', '', 'http://localhost:19001', '{"for": "connection", "user_key": "http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg"}');
INSERT INTO public.audit_retention VALUES (true, '720:00:00', 0);
INSERT INTO public.connections VALUES ('http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', '426147ab-359f-4158-aae8-c9a13f43fedf', '2026-12-24 23:43:36.219335+00');
INSERT INTO public.database_issuer VALUES (true, 'http://localhost:19001');
INSERT INTO public.database_owner VALUES (true, 'whoami');
INSERT INTO public.held_records VALUES ('aauth-QIXVBPZNVJWMRG6WEMKU7PW4HI', 'rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', false, '\x01d0a52ad2a723dfd6878f06b5ab7ce652e8d72d77c20ad942257cd38c1f2fbbb925b7aa35cb343a4d126d11a60c2fdb1e4f9f5151c1c616dc7b213fe7ac75d24351371df9cf5568a6e254c64449c8d9906673862d97b62e0004cbe566d696781c5f6c950c5fcd5b5aea8e8df2d2d8ef82782ee8cdbc110dd1cb413a0a4ed51859b6aaeef3f7c2a0e7817534f8aa5f5631ca3e0e0c21557cd216351d66eac3feb4cb850a514d9f4e3f87ed79c2960436bd6d538245000edb1887a877a46fbda69a932780d8d3a56cc43e6bde9cc61ff6f311c40d78ee000dca5ef806e3c0a6e29782cd29a25aae37c81d3846430a91c235a6b85de847f953cc932bc526f3898c07f7b905f64eff933923cffb186e4d59618a92d4f6dbbd9351910a142922479073732270767f7b6b12e2c03d3efaa26af3365eb3a0af3cad92fd41be6c9feee0201ec335afcf2ab8d776a034f523772ec51292ee822ebf4a0e15a1fd29664291b2a74c7e8fbcd889ead1c214e797ba298bbaae2106d2027366607782108e72511c1d46bdd1e5f7403a1b77994649c2569b3a6233e544acbe2a0f1353e602e0268abd59cb152a4f880acbcf239a16f6a124ec11297bd1525f4af310433b9bf51750c8ecb0659f83f99d5cc980518cf3f20116959f01646a304b9630f62713bb9d540d643c3c1d1fe09554fe274966017a5a530b0162047b0817c3f93546943886e5918f7d379b9e5ca267140f72f8a20dc7f94f5052eada452786661a04f5b4aa7d28758cc4ace9d81f2ca09ad55789f665614bed9469ede75a2a91b62dcb469e4a0a240ffee108cf83d8cc774fa1b3029b4cd715a8229411ab9f667b7ff38dd4de1b55afc1ff29c4541566', 2, '2026-12-24 23:43:36.465836+00');
INSERT INTO public.held_records VALUES ('code-D8BG-MM99-JV67', 'rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', false, '\x01d0a52ad2c52d6005884edf5aa9d6ff8e6fbc6ccf03d74b4bc416ded1b7348ea4c7c5ed4e50df01c34932edefb8779b446bf3668336f4cf30e4713a2109816b5a1e7d0a6409eef66bd89dfccd17db0e6ddc71259778dc13dcd470bda0215d8797a502f9953b1eedb2661a719b70c78c40af9e36311dcd5bd2214c26e44e0adf2c5fc1acde51705f83a61cfb52e1f10dcc728662d3ea2e916527cd9ab6802ea460774cb1fe269cc90d21f2a26814f0aa607c014105eab7df634f7f38e0ac4366760f8143f8095c660bab563b79bd7d690af8686c0a3443c4a12a17eed0bd00fe6070b3d6e5cc55be48865f3223572edde03a64da81ffeff349a39b91b9ab7b1ce3b33785ea1107030dcf30653bb3f9c2d15029a02c7b9f7e86ff44d7532b4efbcb18a1afc48577bd9159de68bf978afcc81a1d82617e689e69b2521e77f59699c16b889987d1ecd8559fa6cac8183d6eef27392778b3a66638304fe452e2542dedf3880d8823d8a0d8996cb5c29844d6ca6b2c7746f6cbbc734a7eb159be4eb0910aedb3fa96162a93e83ec1d2defe4513', 2, '2026-12-25 00:03:36.017885+00');
INSERT INTO public.held_records VALUES ('class-w5rGTW2yRlMnYlFIwAGagCmNUKfbMi72NBJ0DTNP1YI', 'documents rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', false, '\x01d0a52ad2e4f22b9f18007d2031d5b046e105cb35cd698cb7f75f4460e5b08afbff7da4dc5296e4ba07d6e80e5acef8ae05502209ed638dd8468db0c4da4f8d92dd62cb90ea6c0f575f29fe96a5a4563f7f17997bfadf585a205ff4aa190aec1de52cef4446e04339cb203cab6a840fb4cb48f1a58a9cfdcf1950ffa3fefe2f8f86de8a653a816ecb08eeafbe61d8147fa021c84865759eb04d01b3b34f4c5c8bad5d2e270a98ce76286e401ad85e8f2e7eb650d43464f0e96232ad72f5c6cef9a747f6714981a55a6dcfeaee1551ede889464bdd2d8d0d0d8ba84adbb87dc3389821e620c5c9bf20989f13fe0b3359b6058bd7f7a4b9b1900d0a85714f3da711d6d1fc4f2df4222068e662d5d64a6b647e9e215b23a3062790bfe69f338bdd3904d5db077afd014f0cb6f6855a952dc979b72ec0ff134cd80bf080f9b31c272cd451f7481b244564c5c2dbadc8085a4ba2211f29abb9b174f9f032586d1065a38d6aba4e30a69c45323d9bd4fe2f04c0870e4ed17092f9d12bad63502862bdb2196708b283a3dd7ec788069fab081c239430a5c95b2dbe79532e8a76c2be2719033c2fa9839f0f8ea849b7b9638529d34b0e04c28350ef64b06b22a20c1491b36381ef0c82b73119b2a2be66192f029fd945811f9ffd3fbc86247e7ba9d57dcf5804de037393f13bcf2a248c01f1eaef8b5bcc6966bd91def8a4ada3604d1115b35e6819f86388beba0b2b92367019373430215e7ad5d492c9c5648f352144bc4ac1628b70fbb024d1f6083538345beaf07ca90ec1d8646c17ee53eb653389e5a98ab40da2abafa2bee528f31fbbd1aef5a8fcace3cdeac4f645b40b67981688e11ed0dddf5bb0cc28ab2bb939c61cd30fc125d7b64e3535b6edff71f0f32e2a2991cad65c0b2cc851d70c958ce1f12e7ae9c2e57924f7f2e63dc2c6e24febb99f6310d17dcd96936ac799789522e0bcde7c73bbc671ac3ec8a325efa403f18127f7f2ac789fc639f2d05b6dadcec66dda1eb3bd66068231a65fee37add207c61fc8fcb9af47bb1b407c65699a894f8a6fe36170ab461b13904179f21918ad617e1038aba47743ecd5681894621f5c296a1b3122dbd5aa7b967e87508fca5c5b52a36f126cad98a8fe6e05a5549e30db43274aadabaae538c99052627b487e93ff25f653dae786c0d932a76ddd9b736671560a6dc3eba188879235e91fe2f0ce4a033d87fadefec53322d996', 0, '2026-12-25 00:45:36+00');
INSERT INTO public.held_records VALUES ('result-aauth-QIXVBPZNVJWMRG6WEMKU7PW4HI', 'results 1 rZnuGp7X6Sv5wR0pTWVPCn6GOltdOyglMNurUKsgwvM http://localhost:19100|qZx1rCIUwL2mykKpViQZmcEgaWBIQKI46BXTnkCnfOg', false, '\x01d0a52ad23c6371c00eafe3798f57cf31806b4a48e7871d770a848022b3ebbc76a8e105d4b04eb623641a89aa93ce283eccd7596656322f5ad8d27ca7f8cecf76cb19e9ddf789ce4a4e675632a7faa7f76751b1d9bbfdb07d5cb9829e07440642a61796213acd3c29bcd0f6ebd422f64d624168eab9721a8ef6976b02e388a13d8e46fd022fae06a0e4c0bdf90375a12b2dc839a090ff13ea1d5a0db6ce739632aa88880910e1d5faa013a987a683ab36c12251aa8d0c1f0ba82ec300b1a3509d4b22b2e86a114305f45fd32a7b5035dd9f2b9a566172347d466dc7b3b3590dd7904a0236bd27e35808332ef92b4c849cf6d13b65c20dfd33d756702e250a6d22ce24bc617293515be510a50ef915b5371a1e60a505d123de1f048b777647e37ceae2b03610b655fcfe6270c952de2b01ba9904ed9b19b4cb70ed9f52873bfcc659b11f1f4799c3f9aacdb9fd9b35147967d46af98d89440d45f75fad2d9368b5c0f154f97fd5a724a3adf65be7cdbb93811d12d535df2102fffffe1d2c55f6bf8615fc2826ff48fd62040becfa4e19b36d2fd0b9aa218ca8e8a80a9e51c33713039cad98f8524ad76d076c529fa77c8bff9cd16160f0012cbb35c235adb06c6eb26214de10d3051f169dfcc3d3bb9f0c39e983d67483a7a6d8e946ae56aaee2b33a2fd6fd469d2132401df287dd9c48ad702004a79b08bf5303e9b26f9213a2278e42cd5378bf60ac754354bb9a0de547ae0e2c556166d302c1089c2d96302ee7126372f7915094a8760cd51d9fb32515ae4bf934e2bb493a35684f3190da2c176716d39dfa45d568b8489d3ce793bfd4b073aec7e7ac320f944490b993bde38780e5b49b15c6003a84580faf043a55201977429906e7457d7798040cd670900dd139262b8aafc64d85ec27351d31f94142cded8de43a23752ecafa888f32ee19115413a16fdadc6a31df3fdb2f6eb4e2895b1600401a3479dc4bc339010436acf4da3cbe511eccaed2b5140883fc5d16815bfb6d0457c3d76d328844a0baf0533b01e8bd33a3ac5b7ab7ea9e9c03bc6c3365dd8834c8ce744fb517ce0ea7d7ad6f0ee490d0f5a8f735e9bbf8b831de9b2c6fdbefe44e91b4eebe060aecd130d98e4118c0a83aebdf020b8dd0cc8814e90db9d644eeacfee6264f56dbd1673fc5ad9054777873b43c53fde3858fa1387b1b5e4cd328d9673856555d51d8843bff8c34bbb7141f431afd4e32320819b806b379df663112193ead4124be5acf9061e36f6811c0270fefb87e7a7ca613995abe9ecd43acaf1bf59e9f227b8c0e15ee2330e825ffd8473e70f1613888a0c83c768ff1d0940a1adadd8d03d0d8f43204981fc8b56aac74a34378cf4395f5aa8178b10dae8b2b08a55d3076b8bfcde4dd9d4e328dd13926183b175928f34207ce3118144dae9363ad34a5908d94eff7efe9b0c77d06421c1ec2b74b12e387b5c601f44afd364084450a79962aeef8bab50137d79880c37d476bcf60734c4d5b6cc764dc901148f7f9a1b39e8fb3b7ad818cb77697441b61db643474cfde79245f1', 0, '2026-12-25 00:43:36+00');
INSERT INTO public.rate_limits VALUES ('\x102c96d3aa203f5bbb5efda6549e42a8cbef586f0db0d35fb44f8a98d0d21501', '2026-12-24 23:43:36.068775+00');
INSERT INTO public.rate_limits VALUES ('\x51f447e33dce8321edef149bd7d4d89669de109fef8cd32e78f8431eb0d07621', '2026-12-24 23:43:36.069753+00');
INSERT INTO public.rate_limits VALUES ('\xd7139dfce8e5bdc00fb08e3e6bdc588601c8acfb8dd73ccba59ab036c245c225', '2026-12-24 23:43:36.219076+00');
INSERT INTO public.rate_limits VALUES ('\x896add30e608612d4c681e38baab8c924b6acdcd7a53b6994126d2877c89f382', '2026-12-24 23:43:36.219239+00');
INSERT INTO public.revocations VALUES ('http://localhost:19100', '3DH7CJYLR6BTJXDKGNGXRCD3DN', '2026-12-25 00:43:39+00', 1363);
INSERT INTO public.revocations VALUES ('http://localhost:19100', 'AF6W4T3WRFTOCRE2CLZREQYH2M', '2026-12-25 00:43:39+00', 1364);
INSERT INTO public.revocations VALUES ('http://localhost:19100', 'N6T5CXUTIXAEU4LJYZOBW3HX4C', '2026-12-25 00:43:40+00', 1430);
INSERT INTO public.revocations VALUES ('http://localhost:19500', 'MRVQYK2KLKQP7AUFIH3NH7KRPJ', '2026-12-25 00:43:40+00', 1434);
INSERT INTO public.schema_version_account VALUES (1, 0, true, '2026-12-24 23:43:32.1416');
INSERT INTO public.schema_version_account VALUES (2, 1, true, '2026-12-24 23:43:32.168261');
INSERT INTO public.schema_version_accountlinks VALUES (1, 0, true, '2026-12-24 23:43:32.190427');
INSERT INTO public.schema_version_accountlinks VALUES (2, 1, true, '2026-12-24 23:43:32.244396');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-24 23:43:31.928319');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-24 23:43:31.945189');
INSERT INTO public.schema_version_auditupkeep VALUES (1, 0, true, '2026-12-24 23:43:31.972459');
INSERT INTO public.schema_version_auditupkeep VALUES (2, 1, true, '2026-12-24 23:43:31.981477');
INSERT INTO public.schema_version_held VALUES (1, 0, true, '2026-12-24 23:43:32.369341');
INSERT INTO public.schema_version_held VALUES (2, 1, true, '2026-12-24 23:43:32.37895');
INSERT INTO public.schema_version_issuer VALUES (1, 0, true, '2026-12-24 23:43:32.106301');
INSERT INTO public.schema_version_issuer VALUES (2, 1, true, '2026-12-24 23:43:32.129673');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-24 23:43:31.897254');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-24 23:43:31.915548');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-24 23:43:32.007282');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-24 23:43:32.01869');
INSERT INTO public.schema_version_passkey VALUES (1, 0, true, '2026-12-24 23:43:32.271982');
INSERT INTO public.schema_version_passkey VALUES (2, 1, true, '2026-12-24 23:43:32.303164');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-24 23:43:32.030326');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-24 23:43:32.037253');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-24 23:43:32.04916');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-24 23:43:32.060884');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-24 23:43:31.868607');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-24 23:43:31.883929');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-24 23:43:31.733193');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-24 23:43:31.766253');
INSERT INTO public.schema_version_signin VALUES (1, 0, true, '2026-12-24 23:43:32.323153');
INSERT INTO public.schema_version_signin VALUES (2, 1, true, '2026-12-24 23:43:32.332131');
INSERT INTO public.schema_version_signinbrowsers VALUES (1, 0, true, '2026-12-24 23:43:32.340758');
INSERT INTO public.schema_version_signinbrowsers VALUES (2, 1, true, '2026-12-24 23:43:32.36184');
INSERT INTO public.schema_version_whoami VALUES (1, 0, true, '2026-12-24 23:43:32.387573');
INSERT INTO public.schema_version_whoami VALUES (2, 1, true, '2026-12-24 23:43:32.401563');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad2b8377ad2456726f1342b440d289620724f887113a931c8c7ccd06ddca76d5bef746a519860c5ff6b27e819dee7fbba8dccc59eaed42659ce7d9d8ee93f0f2d20b361ef17a65b554f2de698cda9587fc953f0587054a4df75c7be34f953b39f57edf19bf646ada0cfa7836d5e4a080bcf75c555306ce17bec');
INSERT INTO public.seen_signatures VALUES ('\x3a0c87f34d6c176645b5550d660aece10ea0b03f91a43401b0f2a370fbe764e9', '2026-12-24 23:44:37+00');
INSERT INTO public.signin_sessions VALUES ('Bn5NE-kmRMbI2ackUL4vKJprd8LG1qFzIt4aZzGF8bI', '\x257f030102ff800001020108446561646c696e6501ff8200010656616c75657301ff8400000010ff810501010454696d6501ff8200000027ff83040101176d61705b737472696e675d696e74657266616365207b7d01ff8400010c01100000ffa0ff80010f010000000ee2c04de80b9e92cdffff010404666f726d06737472696e670c1c001a4549593248563753484f3757494e514e44453343503241504937076163636f756e7406737472696e670c26002434323631343761622d333539662d343135382d616165382d6339613133663433666564660565706f636803696e7404020002097369676e65642d696e05696e743634040900f90cc6d38d59a0dc00', '2026-12-25 11:43:36.194941+00', '81414d73-1042-4933-a828-a336752eefab', '426147ab-359f-4158-aae8-c9a13f43fedf', 1, 'Unknown browser', '127.0.0.1', '2026-12-24 23:43:36.194941+00', '2026-12-24 23:43:36.196663+00');
INSERT INTO public.signing_keys VALUES ('NX3XXwfExRTVzlILfhecwDaslB3qTddyG2VGZbYEFkg', '\x01d0a52ad2cc55ad5191f906745bc61bd2b74e839d8cf9697610bc94eb6fe41f9633c3d992e89dd60912afd3384791154583834cf8e789c4862e201b9aaf20acda69f19944e30d9e0407740cb85eff9e5722d5b5b97e5fd535cbbc076870658784ec9e40dfc1f5272c4423d077e919b26cbb86076b54f1e81ed2581fbc', '2026-12-24 23:43:32.423602+00', '2026-12-24 23:43:32.423602+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 5, true);
SELECT pg_catalog.setval('public.revocation_deliveries_id_seq', 1, false);
SELECT pg_catalog.setval('public.schema_version_account_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_accountlinks_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_audit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_auditupkeep_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_held_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_issuer_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_keyring_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_limit_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_passkey_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_replay_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_revoke_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_secret_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_serve_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signin_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_signinbrowsers_id_seq', 2, true);
SELECT pg_catalog.setval('public.schema_version_whoami_id_seq', 2, true);
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_pkey PRIMARY KEY (account);
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_secret_hash_key UNIQUE (secret_hash);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_oidc_issuer_oidc_subject_key UNIQUE (oidc_issuer, oidc_subject);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_passes
    ADD CONSTRAINT audit_passes_pkey PRIMARY KEY (holder);
ALTER TABLE ONLY public.audit_records
    ADD CONSTRAINT audit_records_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_retention
    ADD CONSTRAINT audit_retention_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.connections
    ADD CONSTRAINT connections_pkey PRIMARY KEY (user_key, account_id);
ALTER TABLE ONLY public.database_issuer
    ADD CONSTRAINT database_issuer_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.database_owner
    ADD CONSTRAINT database_owner_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.held_records
    ADD CONSTRAINT held_records_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.passkey_challenges
    ADD CONSTRAINT passkey_challenges_pkey PRIMARY KEY (challenge);
ALTER TABLE ONLY public.passkey_requirements
    ADD CONSTRAINT passkey_requirements_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_credential_id_key UNIQUE (credential_id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.schema_version_account
    ADD CONSTRAINT schema_version_account_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.schema_version_accountlinks
    ADD CONSTRAINT schema_version_accountlinks_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.schema_version_whoami
    ADD CONSTRAINT schema_version_whoami_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secret_values
    ADD CONSTRAINT secret_values_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.seen_signatures
    ADD CONSTRAINT seen_signatures_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (thumbprint);
CREATE UNIQUE INDEX accounts_local_username ON public.accounts USING btree (username) WHERE (oidc_issuer IS NULL);
CREATE INDEX accounts_username ON public.accounts USING btree (username);
CREATE INDEX audit_records_agent ON public.audit_records USING btree (agent, id) WHERE (agent <> ''::text);
CREATE INDEX audit_records_at ON public.audit_records USING brin (at);
CREATE INDEX audit_records_event ON public.audit_records USING btree (event, id);
CREATE INDEX audit_records_person ON public.audit_records USING btree (person, id) WHERE (person <> ''::text);
CREATE INDEX held_records_expires_at ON public.held_records USING btree (expires_at);
CREATE INDEX held_records_owner ON public.held_records USING btree (owner, expires_at);
CREATE INDEX held_records_strangers ON public.held_records USING btree (expires_at) WHERE stranger;
CREATE INDEX passkey_challenges_expires_at ON public.passkey_challenges USING btree (expires_at);
CREATE INDEX passkeys_account_id ON public.passkeys USING btree (account_id);
CREATE INDEX rate_limits_full_at ON public.rate_limits USING btree (full_at);
CREATE INDEX revocation_cascades_delivery ON public.revocation_cascades USING btree (delivery);
CREATE INDEX revocation_deliveries_expires_at ON public.revocation_deliveries USING btree (expires_at);
CREATE INDEX revocation_polls_expires_at ON public.revocation_polls USING btree (expires_at);
CREATE INDEX revocations_expires_at ON public.revocations USING btree (expires_at);
CREATE INDEX revocations_written_by ON public.revocations USING btree (written_by);
CREATE INDEX seen_signatures_expires_at ON public.seen_signatures USING btree (expires_at);
CREATE INDEX signin_sessions_account ON public.signin_sessions USING btree (account) WHERE (account IS NOT NULL);
CREATE INDEX signin_sessions_expires_at ON public.signin_sessions USING btree (expires_at);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
CREATE TRIGGER withdraw_account_link AFTER UPDATE OF disabled ON public.accounts FOR EACH ROW WHEN (new.disabled) EXECUTE FUNCTION public.withdraw_account_link();
ALTER TABLE ONLY public.account_links
    ADD CONSTRAINT account_links_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.connections
    ADD CONSTRAINT connections_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.passkey_requirements
    ADD CONSTRAINT passkey_requirements_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.passkeys
    ADD CONSTRAINT passkeys_account_id_fkey FOREIGN KEY (account_id) REFERENCES public.accounts(id);
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.signin_sessions
    ADD CONSTRAINT signin_sessions_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(id);
REVOKE ALL ON FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION public.audit_sweep(keep interval, batch integer) FROM PUBLIC;
