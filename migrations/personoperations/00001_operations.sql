-- +goose Up

-- Rich Resource Requests (R3). This set follows the set personserver.

-- An earlier release ignores these kinds, and deletes them with the rest of a grant.
ALTER TABLE permits DROP CONSTRAINT permits_kind_check;
ALTER TABLE permits ADD CONSTRAINT permits_kind_check
    CHECK (kind IN ('resource', 'account', 'scope', 'claim', 'federated_scope', 'federated_claim', 'operation', 'per_call')) NOT VALID;

-- What the token grants, named as in permits. NULL if an earlier release recorded it.
ALTER TABLE tokens ADD COLUMN operations text[];

-- The working sets that tokens were issued for, under the hash in the audit record.
CREATE TABLE documents (
    s256 text PRIMARY KEY,
    body bytea NOT NULL
);

-- What has become of each proposed call. id covers the proposal and who brought it.
CREATE TABLE calls (
    id         text PRIMARY KEY,
    version    integer NOT NULL,
    binding    text NOT NULL REFERENCES bindings,
    epoch      bigint NOT NULL, -- the binding's, when the person approved
    request    text NOT NULL,   -- the last to bring the proposal
    state      text NOT NULL CHECK (state IN ('proposed', 'approved', 'denied', 'issued')),
    by_person  boolean NOT NULL,
    resource   text NOT NULL,
    via        text NOT NULL,
    subagent   text NOT NULL,
    mission    text NOT NULL,
    operation  text NOT NULL,
    r3_uri     text NOT NULL,
    r3_s256    text NOT NULL,
    changed_at timestamptz NOT NULL
);
CREATE INDEX calls_binding ON calls (binding, changed_at);
CREATE INDEX calls_changed_at ON calls (changed_at);

-- The proposals of the calls that were allowed. They hold the arguments, and
-- nothing depends on them: any row may be deleted.
CREATE TABLE call_arguments (
    call     text PRIMARY KEY REFERENCES calls ON DELETE CASCADE,
    proposal bytea NOT NULL
);

-- Set while the request is open and has a document.
ALTER TABLE requests ADD COLUMN has_document boolean NOT NULL DEFAULT false;

-- An earlier release would show such a request without its document, and drop the
-- document when it wrote. It may only end the request. The code is one that it
-- answers with 503, so the caller tries again and can reach a newer replica.
-- +goose StatementBegin
CREATE FUNCTION keep_document() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF strpos(NEW.body::text, '"r3_document":') = 0 AND strpos(NEW.body::text, '"outcome":{"failure":') = 0 THEN
        RAISE EXCEPTION 'the request has an R3 document, which this release cannot read' USING ERRCODE = 'lock_not_available';
    END IF;
    RETURN NEW;
END
$$;
-- +goose StatementEnd

CREATE TRIGGER keep_document BEFORE UPDATE OF body ON requests
    FOR EACH ROW WHEN (NEW.has_document) EXECUTE FUNCTION keep_document();

-- An earlier release reads no document, so it would pass a proposal on to an Access
-- Server without asking the person. A token leaves only once it is recorded: keep
-- that release from recording one in exchange for a token that carries operations.
-- +goose StatementBegin
CREATE FUNCTION keep_operations() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM tokens WHERE issuer = split_part(NEW.parents[1], ' ', 1) AND jti = substr(NEW.parents[1], strpos(NEW.parents[1], ' ') + 1)
               AND resource = NEW.resource AND operations <> '{}') THEN
        RAISE EXCEPTION 'the presented token carries operations, which this release cannot read' USING ERRCODE = 'lock_not_available';
    END IF;
    RETURN NEW;
END
$$;
-- +goose StatementEnd

CREATE TRIGGER keep_operations BEFORE INSERT ON tokens
    FOR EACH ROW WHEN (NEW.operations IS NULL) EXECUTE FUNCTION keep_operations();
