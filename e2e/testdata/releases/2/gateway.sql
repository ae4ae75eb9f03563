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
CREATE TABLE public.schema_version_upstream (
    id integer NOT NULL,
    version_id bigint NOT NULL,
    is_applied boolean NOT NULL,
    tstamp timestamp without time zone DEFAULT now() NOT NULL
);
ALTER TABLE public.schema_version_upstream ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.schema_version_upstream_id_seq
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
CREATE TABLE public.upstream_connections (
    id text NOT NULL,
    resource text NOT NULL,
    user_key text NOT NULL,
    client text NOT NULL,
    provider text NOT NULL,
    person_server text NOT NULL,
    subject text NOT NULL,
    account text NOT NULL,
    browser text NOT NULL,
    connected_at timestamp with time zone DEFAULT now() NOT NULL,
    withdrawn_at timestamp with time zone,
    refresh_token public.sealed NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    access_token public.sealed,
    access_until timestamp with time zone,
    lease text,
    leased_until timestamp with time zone
);
CREATE TABLE public.upstream_visits (
    key text NOT NULL,
    data public.sealed NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-24 23:43:32.26773+00', 'key.created', 'system', '', '', '', '{"kid": "GUCaLSmCfzgyQu2j0--Yv-bgLETGCkNA_xq5AD1AdTk"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-24 23:43:32.365458+00', 'configuration.loaded', 'operator', '', '', '', '{"file": "/etc/aauth/002/gateway.yaml"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-24 23:43:36.704977+00', 'connection.made', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', '', 'http://localhost:19600', '{"account": "", "provider": "localhost:19690"}');
INSERT INTO public.audit_records OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-24 23:43:39.043221+00', 'call.approved', 'http://localhost:19500', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', '', 'http://localhost:19600', '{"jti": "DMUADYAZ5OSFCTP4MUVKCYI5TH", "path": "/notes", "method": "POST", "r3_s256": "MfeXfxpiMl9oB81XmyrvLDMH2miiu00NaTh4L3TqHyY", "agent_jkt": "orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI", "operation": "addNote"}');
INSERT INTO public.audit_retention VALUES (true, '720:00:00', 0);
INSERT INTO public.database_owner VALUES (true, 'gateway');
INSERT INTO public.held_records VALUES ('http://localhost:19600 class-MqdflhUIceCeM5FDNVhi3XJfpfcdKvOMFzt-ErrNoSE', 'http://localhost:19600 documents orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', false, '\x01d0a52ad27533175e53a8aadb4633865bb288aba68cf5e7b84de1243d28e36462e45409821112e66bc7ff7f0fc39a847f1ba6a1d0d135498b18f62563a833a2223468a83888c9dd02447362fc33d43b76568f0639731b2cc41c97588b3e9cf9b2f5b93c83f88b24f410a59edd2db0370d084eb399113901424a3fbf8153b883f499e4287fe68d5de6decbac6cf161cc147da85474b1e68a34eaf6a8f3d2c34c760a5ca615517aaa8dc4e2e44d597493232f023f5d31c5d624130c3e2dfceff5810af2e10e0bdf6697b34eb067a763c586562da87ff381220a0fc03ef7bcd2577433b6fb9a53a3d1e8563ba1f3767d7459f8866ccc4bb7d9c4fb350fa04532c0ae5582517b796cbdcc5ab69e1cc14a86b1da9c0e21a0afb4b09811ff51f6f23e4e64c259beab49c2fdbc8f26bdb96a22bbc09abd505164a99ca03aa831f5695be55f465b17748effdddb891be48cca5093b503338d30d49e934d87c47abd48a63e3bbcc33c3e632c1650372fc2924cbb27a3c06a1524fc7e05b65046dadae301dd3864ca6a41026c275062257530b594437e977df14bfacc90d7056eec3d14127e0e512a98f7a359241b8bdd80e884390edee0675e7cf98eaeb34cd47070419f68ac5808f6e8ea77e0873d6bca2feaff68aebfd4d16e7266c158b86c9674a3a1efa00672b94a51a2494ee3e13204a59ea4bb2e683a28347a076ba56d94bb6d81248ae340782d91a4fb169f79c9a7eddb6a60ca2d3a0dbb225309f502c19622264e9dc6eb181f705eb6f1b79d2fbe3c973622748b253fb3d54ff4ef87de3dfede8d36c90d0dc3432d455d538af7b213631e8f0a4323c18063e96a07e791a6f06d70a32b3208533b6f9004938f54217ddf52b7c0d8d6265c52e87b24e4e9d90be7e130d197aa669f2462ce0fa1a7fdb32f5c8798c20bd17890b37d9ade252c47215052c11216c5d80b', 0, '2026-12-25 00:45:36+00');
INSERT INTO public.held_records VALUES ('http://localhost:19600 code-C88G-QT6W-QH2X', 'http://localhost:19600 orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', false, '\x01d0a52ad2d1eda6efaef120aba0e6b2c636591b99ba1652a19a1a81985e331954c8c57113380e35e6fe40bbbb950865d94a4c59033e99d319b9bbbd3de018285d31242520158a4071926e8717ba47a190b738cbfe34d1ef27d151eec30e0a62db7f7384add03cc13db3cfeba379659c6234db24ba75bfc8f8a006b5a051e0a2f48f603ed054be4789b0719c98b90b7b6a4a145c52303604a9c73f0fd72b04841a79361e4406ace5dc5f73591f71d121e4753cb08dc7a4ca1049b870dce7a7ea50a4b71d19e3bdcce038aefe91b06d6ef53e6897a85eee4fde85769eb9855e8ea8216cd9a1850b8417d0786ff147581d647a380b4f4e7d6124eae60fca3918d99e39357d56fca098eb841928f5e57a12a7e9ea1f8884fe93d6dfeb26f84c49d690d4c875ba809dbe5d44946caddd265150fdb95a21a3a8db3e82c415d6fc0890dbbfb154d6deae9d7eac4c3d68046a93aedb2e7a77430febf5d721bef1d9c1b7eab34dc5ba6b33bf3cba62011efde76fde738db3b8a141db5879fab1d5a753b5882c7b2b78bb199bb05cac55b723ab20c20a', 2, '2026-12-25 00:03:36.598017+00');
INSERT INTO public.held_records VALUES ('http://localhost:19600 result-aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB', 'http://localhost:19600 results 2 orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', false, '\x01d0a52ad2ef16fa450a4165f6f2dd33d06d1118fc7b72703d799e1746d0de6a1c802146c354f88c9476f1df331b3cbd15fce833a5f7c6d172b80e146c2fc36dc7b1fb86f6bf3979f3db81d361783b242dfc4c14228dae41b8b647a6e230bfd974b6fbffbbe9d90a87f442951dcd146d830123fefff6ad8d29d856597ddce924fb6327c5f66fd9abe1537668a46eed6d2c9573b2dbbf665fac332af2a465d22923046e90e8fd5f6f4158080670947d72ccf1e5c6de8d6f628ef580f55e22ce9fcd1e0144418c44d3b4ff28ffd86f45f4573d59d0f809fa75673c44d4f83df49441b6d855a258312152e51130792ddc2c3138e02a1b9b1037d225c317f11d8298e29cb75ceb6ca9428a12bf2342d690d897179e8510cd34f622a906802597a497ed27a11bbe600f709e535e59de4cf0d828027a9c0febb57622898092e77c26d68b7ea4a7e38ffc33718450d434d77c309d893e895043c81095b3171031bde0ee326d7d457587e22274d64817724ef04272019e4813636283ff08bbc57d6523a4279357e1cd91faa6b1aaa0f85a32298a583504a106312d7c42b235249ba2afba759eafa0ebe21ef7a80797935d5fb5aa4850818c3443d26b0ebddd8f9521600dc88f425fd2973b9f630845c3de9494f09ed136391555e293ae0d04832a2234fb8682aeee83e1c5288d28d95e3b3585ed00220a9c491e33bf505d99b39e7a5160184b403e835a23b2f132aa8805649635d451b39b1952cce279d54e5f059680a8649cb11baa2657abb3', 0, '2026-12-25 00:43:36+00');
INSERT INTO public.held_records VALUES ('http://localhost:19600 aauth-XUWWS4UTGR5MHGIR3OLKSJSHJB', 'http://localhost:19600 orK8abALr_svDu-hvZTp4k69c5khJdA5E7_eLGlaXZI http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', false, '\x01d0a52ad2d3703b84638b912e6da11e552b7ec30289f74487a4362e07b31d032b394e68860f41e675927359b7a0a42096abb96ef155e20a031014be6c3871d22016b947948d009835e09c94369017e1175231595f5d96672bcfbea98a50251868d19ccba5b142209e560df5ff73f956b9ab794650b34e7f87334edaf6da16e2bc2c2e058e4f3f3725f4c69dbd527eade24e2a54e7493f3d708db210fa823c22a836b1cef14397b598a50a55e534ff0453a90cf890ff9663ae0a8bedcd527fb0d551f8eba0fd17c2b6e9da7ad974bd1b7d44b16fa546c21a785f53f49cdc2e3146dccb288104bbbf0bec9f63936831480d4e2a96935efd8728c4fc5a2af1a53bd57d70f671675276e534cc5c3c6f921e40506ba2210666e11a3e324e4f46f253939ea79de62465d03b26a5146c6aa079052bb5738f44bf181bca015afa4309f68f19616bd83b5c6c99f74b5dac701197069c8611ff0574a89691841110528d95d434fad37071e34cb7fddb0b33dfc5d4f1318d8b6cf45e0202105578572d74503b7a4a62524305d1460621c78b4248d3e2cb3f39eff029e86f33019f069a7ebab07b4499758da861971709281946868fc2a9a48532a9912a6dd58b998437e70021c4f8c4db7d48a0d8fdb28e776596d025635440e0a8ba1dda8a27d5b0e16c9033e0b392cbcd83ce0095d5c59367a9ebd170d9f6baddc453adb9bdbb5111cf4efaabe7d09109b7ed33ba5019350b1830c0a217a8624d14e300d9b979433fe545fcb84b7b05f34d1fc4f0b67b6ddb9f56c4fb19cb39291a28ed88de462126caee0472ad580f62cb930802ef19b7b085144fc5616488bd1a2083e4c30735fd5a9b1d077a5898d54c72d1d5b5fb5e', 2, '2026-12-24 23:43:39.050407+00');
INSERT INTO public.held_records VALUES ('http://localhost:19600 class-Y0l0147vMTqIxymdU9T75nvDbISsYstXB8ntbetfyA4', 'http://localhost:19600 documents nFi2ncExljHStxtA9X6iH-wKyQlgX9GHp-98gtzm0H0 http://localhost:19100|L4twYGknCvGANbRK_ezaxHVSfiK5xIazb5f6W4v2Sxo', false, '\x01d0a52ad2a1673558f40c5682aa7d498a2ed01ca6bb952b854a750215b582823f4c047fd597bd6b6a44c5d5379e454a4142271c4e371f4718c70b661c53b0361eff0db7c57e2b2e309c4d3bfc9bdf4f1473bcda8d0c58e9f7ee73d57065364a637069873fe8409cda880f0fdd5ce122dcc3a7fc1e6fe5f5a4841d541222a1dd43dd72ba22a7c6393df5d2c9a677b3e9d40f2e9cc9d5efef5c1d06e85153ba501feee2dde0906917b5d22ba509706b1bc39eddf3c91ce19000bf4916006d2aa6f7d0323e0e81ff84bd226d0ce3b1e2b9790f1d0df814fee04540886112498f17ad75daf43720c3d45e2a02100c8fcc095c02446021b767abf48a23091038e6dca23cba7a5d26b6f23ee5dac69bc9e0e4a66f438be582cfb88291e3f95993dd7792cc5f0a802a0a3c376266a127d5540a15c467131b90b184e4a50f04b9593cdb56b29c3d9a4adefd3f65656f74a46e465cf5d6e69c48f3c4ced0f6382789f4624d9f9e0f6f6542f7a56823183d1a4d216d72a84da45bace3798daf0afc5341a69d12d018b6785e58cc29040835d6c60d3847b7ad916344c82486369f1c5d184135d3698afbaac2694eeca44271029926c5764b72007268b430ff4683e7b13579b5bf80c9383b70a58ebe36f20310d8af2b2145257d1f6d3272357717014b19ab9b753522abc376af41f5842dcdf871f2c4b7d29c88131fd37080d4275cf95bb257865d471ad1597a9c565d10fa5894d4580ee3d03c9e3b45cca9e3e644c20f89973b73ba5080e80c40c383b441361d14450ae3996f5f6cc5713a31ee2d4efff4a207159144ffa0951a7b534ecd15c37ab92dc3f1ccfefc14134a7ea08270e149e68c833656f3d4052b86fd5ec823e99ef9ef0840645d977088bae32e18501300fd80301501f1b594a7177e847bfefb09f0ba0d318bbaa24ddfcc1960f9517fbda5dcc7f220d24990', 0, '2026-12-25 00:45:39+00');
INSERT INTO public.held_records VALUES ('http://localhost:19600 code-CJR0-PBY8-779G', 'http://localhost:19600 nFi2ncExljHStxtA9X6iH-wKyQlgX9GHp-98gtzm0H0 http://localhost:19100|L4twYGknCvGANbRK_ezaxHVSfiK5xIazb5f6W4v2Sxo', false, '\x01d0a52ad29833ac27b1adede3b2c5f2cbc4414a825e6797be3e2a0e09009ef99f69e5c38ce85e67045e506146af140122af39f05b061ee2da39dd5ce7a3074cc43303d4a059275fdcd0c39af752991f2a186dd990da68aca81e6fd4a73d99b14aa3f64d7e3a27c08d9b63278895c07c2a0ae4389b652ea4ecf22662183f4e2a52bfd87669840c0e60bc34177893ec48b9ca86dd7ea5fd860b72d225e5202500e7d0e683bbd81136f80684cfa4087ef2a7a2fdf68fff036adc50ca7803152f9918d770356024a022ec24f929c44dd4bac2008e4bd27fc33a4bf9b905d7c4f4667fd757dac1504b0abd681c84b3c59befbf5fe082a4228bdcbcdc7d6db8a365d38d20619297bea1e2141cf95f7cadfd8325b72841d925baf96946b1c2e9bab1b75fa8ef14f14a5352c456ee3fe1d68e38b2c751971f1eb9ac18194eeaef18e59201d195b289b7fc25fdc349aa91a60e8919d09c26a473f6fa92b28792220084e2984d7169ebf636ba3a8e6afe3982b2d68ec20bbf028177cced9ae6310f', 1, '2026-12-25 00:03:39.566636+00');
INSERT INTO public.rate_limits VALUES ('\x64e3a32a27e49a5ecd42e53c89b1ab244a00b7ba4a087ac9f1c8c73350ee6d5f', '2026-12-24 23:43:39.61337+00');
INSERT INTO public.rate_limits VALUES ('\x56146ad0e6f54aba8e60c61367dfaf3d4754742179a0a5f2f728735e781dc85c', '2026-12-24 23:43:40.119227+00');
INSERT INTO public.schema_version_audit VALUES (1, 0, true, '2026-12-24 23:43:31.970887');
INSERT INTO public.schema_version_audit VALUES (2, 1, true, '2026-12-24 23:43:31.984486');
INSERT INTO public.schema_version_auditupkeep VALUES (1, 0, true, '2026-12-24 23:43:32.008044');
INSERT INTO public.schema_version_auditupkeep VALUES (2, 1, true, '2026-12-24 23:43:32.018231');
INSERT INTO public.schema_version_held VALUES (1, 0, true, '2026-12-24 23:43:32.225271');
INSERT INTO public.schema_version_held VALUES (2, 1, true, '2026-12-24 23:43:32.231097');
INSERT INTO public.schema_version_issuer VALUES (1, 0, true, '2026-12-24 23:43:32.1952');
INSERT INTO public.schema_version_issuer VALUES (2, 1, true, '2026-12-24 23:43:32.219021');
INSERT INTO public.schema_version_keyring VALUES (1, 0, true, '2026-12-24 23:43:31.952212');
INSERT INTO public.schema_version_keyring VALUES (2, 1, true, '2026-12-24 23:43:31.961555');
INSERT INTO public.schema_version_limit VALUES (1, 0, true, '2026-12-24 23:43:32.048396');
INSERT INTO public.schema_version_limit VALUES (2, 1, true, '2026-12-24 23:43:32.064309');
INSERT INTO public.schema_version_replay VALUES (1, 0, true, '2026-12-24 23:43:32.083007');
INSERT INTO public.schema_version_replay VALUES (2, 1, true, '2026-12-24 23:43:32.10683');
INSERT INTO public.schema_version_revoke VALUES (1, 0, true, '2026-12-24 23:43:32.129807');
INSERT INTO public.schema_version_revoke VALUES (2, 1, true, '2026-12-24 23:43:32.158123');
INSERT INTO public.schema_version_secret VALUES (1, 0, true, '2026-12-24 23:43:31.932797');
INSERT INTO public.schema_version_secret VALUES (2, 1, true, '2026-12-24 23:43:31.945106');
INSERT INTO public.schema_version_serve VALUES (1, 0, true, '2026-12-24 23:43:31.847281');
INSERT INTO public.schema_version_serve VALUES (2, 1, true, '2026-12-24 23:43:31.866866');
INSERT INTO public.schema_version_upstream VALUES (1, 0, true, '2026-12-24 23:43:32.235585');
INSERT INTO public.schema_version_upstream VALUES (2, 1, true, '2026-12-24 23:43:32.24115');
INSERT INTO public.secret_values VALUES ('check', '\x01d0a52ad2ab72018b4022ee32ee59f41d9aed425a20322ef08243e9f158aa89a670fffcff516bdb7a87ee9549c447b1c1e74ed2d4dc7184b74f0dd84eccaeb0182dbb2415a77637e01188da222041335db713f80252d087f41231177543b117a8e1b699e9562866ab0f7cfba755b7d981260a25955934ea07c9da6858');
INSERT INTO public.signing_keys VALUES ('GUCaLSmCfzgyQu2j0--Yv-bgLETGCkNA_xq5AD1AdTk', '\x01d0a52ad297cedb664724bb563c26f026664cdb86f47d73d99b0b7b316a44f1056ab66dd75532f037b54d581078a94727a54f9086e6300a99804830b95c16c515eca4861b9f4260c1e9f0bdeaf3fde5e0c1155eccf02129120e4c63b8de0a894ea26fd655d40c3b12e00a25a165cc6ccd40a0e506d2f64e7f575d5420', '2026-12-24 23:43:32.259425+00', '2026-12-24 23:43:32.259425+00');
INSERT INTO public.upstream_connections VALUES ('e453b2769fd68b809f012935aa30a984.3c488df46c408d1ffa608a272d8ad1e7.CKHVK6423LSI3R4PBW7CXRQM6D', 'http://localhost:19600', 'http://localhost:19100|NCgKgzcBHvrno1BgJLgmRIRCC_vK-pPXeI8-I3C8Pmw', 'e453b2769fd68b809f012935aa30a984', 'localhost:19690', 'http://localhost:19100', '', '', 'f00e103443659ca453338cec8c5fc8b7', '2026-12-24 23:43:36.697225+00', NULL, '\x01d0a52ad21a1e8ccfd771549e49eeba4d673453baf49e14f43199c74fb5aa1537c6f4272b3b9fd5279acdd68a4bc0a76df10a06eac8dc5b64d19e53c80c2ec1fdcbb96065cbfbeeec83b324b131bf8fc3d2c0f3bff1a96e58dba16b3d7584c293', '2027-12-24 23:43:39.037674+00', '\x01d0a52ad2fa6e700f77e6011d5f99841bafb8da1a1507498c454d25e67df92aca510a0762ec71354e86a5747b0d999b2e6146e59aaebd09cb1f98c6777128b4e68a662e8091a56277389f789ea488e21ea4a67cd4e9e1d61445d8ccd9081136e17bfa1a42342ac4649599337d97938e', '2026-12-24 23:43:39.787654+00', '3WJUJWLSFTDRGDZT7XOUVESAIJ', NULL);
INSERT INTO public.upstream_visits VALUES ('76354de00348f17fb5367d8b4c58a1d3', '\x01d0a52ad2bfde1c4148aa57de815ac3a2f91cf595054caccd5af7abcb78b68738dbedf651402653e6fbd6376fdb9edebb6bd17a8cad44b61407c9ac3deece5157c0beda7546b827a817112c75cb606d896f5a6662e6e055f2e03d6f766f1882f5d293bea2e23cc63a917dbb1171f1ed45937c1b35d38c7e3d214377c0b0671cfdda726f9b8a07a2b72f26f8e2c56e866211898056b26d65d175fafbf7a10add520c74c5b3b79c599f3accd982e5a94941ddfef6af97a57d1f8da00b5572cf5fdfa1cab427113b99fe55bd2b9404fc05ff11eb8dc82f1d34aee52646ba1db184eb318b091417fab98d113a6c1dde3896622c1d5b5ee8b1fac50ad81b16f715ac6392b05a04a0762b61f61005efe00f50ebd7fae4b476aecab64ddd7281f4ce6fd6f7b64f7b02a8315ce6e7243b058ff72cbaccff0131c5a40a1d6b872b41', '2026-12-24 23:58:39.628018+00');
SELECT pg_catalog.setval('public.audit_records_id_seq', 4, true);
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
SELECT pg_catalog.setval('public.schema_version_upstream_id_seq', 2, true);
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
ALTER TABLE ONLY public.schema_version_upstream
    ADD CONSTRAINT schema_version_upstream_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secret_values
    ADD CONSTRAINT secret_values_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.seen_signatures
    ADD CONSTRAINT seen_signatures_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (thumbprint);
ALTER TABLE ONLY public.upstream_connections
    ADD CONSTRAINT upstream_connections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.upstream_connections
    ADD CONSTRAINT upstream_connections_resource_user_key_key UNIQUE (resource, user_key);
ALTER TABLE ONLY public.upstream_visits
    ADD CONSTRAINT upstream_visits_pkey PRIMARY KEY (key);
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
CREATE INDEX upstream_connections_browser_idx ON public.upstream_connections USING btree (browser);
CREATE INDEX upstream_connections_expires_at_idx ON public.upstream_connections USING btree (expires_at);
CREATE INDEX upstream_connections_subject_idx ON public.upstream_connections USING btree (subject);
CREATE INDEX upstream_connections_withdrawn_at_idx ON public.upstream_connections USING btree (withdrawn_at) WHERE (withdrawn_at IS NOT NULL);
CREATE INDEX upstream_visits_expires_at_idx ON public.upstream_visits USING btree (expires_at);
CREATE TRIGGER audit_records_append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.audit_records FOR EACH STATEMENT EXECUTE FUNCTION public.audit_records_refuse();
ALTER TABLE ONLY public.revocation_cascades
    ADD CONSTRAINT revocation_cascades_delivery_fkey FOREIGN KEY (delivery) REFERENCES public.revocation_deliveries(id) ON DELETE CASCADE;
REVOKE ALL ON FUNCTION public.audit_redact(ids text[], agents text[], OUT pseudonym text, OUT records bigint) FROM PUBLIC;
REVOKE ALL ON FUNCTION public.audit_sweep(keep interval, batch integer) FROM PUBLIC;
