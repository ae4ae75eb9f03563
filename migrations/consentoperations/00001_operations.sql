-- +goose Up

-- An operation that a consent covers. The tokens that grant it rest on its id, so
-- that it can be withdrawn alone.
CREATE TABLE consent_operations (
    id         uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    -- An id in the view consents. None is used twice, so a row that has lost its
    -- consent grants nothing.
    consent    uuid NOT NULL,
    vocabulary text NOT NULL,
    name       text NOT NULL,
    -- The person was told that each call would ask.
    each_call  boolean NOT NULL,
    expires_at timestamptz NOT NULL,
    UNIQUE (consent, vocabulary, name)
);
CREATE INDEX consent_operations_expires_at ON consent_operations (expires_at);

-- Empty unless one operation was withdrawn.
ALTER TABLE consent_withdrawals ADD COLUMN operation text NOT NULL DEFAULT '';
