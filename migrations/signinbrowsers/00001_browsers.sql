-- +goose Up

-- What a person is shown of their sessions. This set follows the sets account
-- and signin. The columns are NULL for a visitor, and for a session that only an
-- earlier release has served.
ALTER TABLE signin_sessions
    ADD COLUMN id         uuid,
    ADD COLUMN account    uuid REFERENCES accounts,
    ADD COLUMN epoch      integer,
    ADD COLUMN browser    text,
    ADD COLUMN address    text,
    ADD COLUMN started_at timestamptz,
    ADD COLUMN used_at    timestamptz;
CREATE INDEX signin_sessions_account ON signin_sessions (account) WHERE account IS NOT NULL;
