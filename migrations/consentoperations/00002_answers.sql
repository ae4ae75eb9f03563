-- +goose Up

-- A scope or an operation that the person approved because a rule asked them to.
CREATE TABLE consent_answers (
    -- An id in the view consents.
    consent    uuid NOT NULL,
    -- A digest of the request's mission and sub-agent, and whether it was chained.
    occasion   text NOT NULL,
    -- Empty for a scope.
    vocabulary text NOT NULL,
    name       text NOT NULL,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (consent, occasion, vocabulary, name)
);
CREATE INDEX consent_answers_expires_at ON consent_answers (expires_at);
