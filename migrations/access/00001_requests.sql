-- +goose Up

-- A token request that could not be answered at once. The id is a digest of the
-- secret in its pending URL.
CREATE TABLE access_requests (
    id         text PRIMARY KEY,
    -- Every transition names the version that it replaces.
    version    integer NOT NULL,
    state      text NOT NULL,
    open       boolean NOT NULL,
    code       text,
    owner      text NOT NULL,
    -- "issuer jti" of each token whose revocation ends the request.
    needs      text[] NOT NULL,
    expires_at timestamptz NOT NULL,
    data       json NOT NULL
);
CREATE UNIQUE INDEX access_requests_code ON access_requests (code) WHERE code IS NOT NULL;
CREATE INDEX access_requests_owner ON access_requests (owner) WHERE open;
CREATE INDEX access_requests_needs ON access_requests USING gin (needs) WHERE open;
CREATE INDEX access_requests_expires_at ON access_requests (expires_at);

-- An auth token, once for each reference whose revocation revokes it.
CREATE TABLE access_tokens (
    -- "issuer jti"
    rests_on   text COLLATE "C" NOT NULL,
    jti        text COLLATE "C" NOT NULL,
    issuer     text NOT NULL,
    resource   text NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (rests_on, jti)
);
CREATE INDEX access_tokens_expires_at ON access_tokens (expires_at);
