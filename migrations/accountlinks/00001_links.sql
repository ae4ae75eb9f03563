-- +goose Up

-- An account's newest link for choosing a password. This set follows the set
-- account. A row stays when its link has ended, so that the page can say how.
CREATE TABLE account_links (
    account     uuid PRIMARY KEY REFERENCES accounts,
    secret_hash bytea NOT NULL UNIQUE,
    invitation  boolean NOT NULL,
    state       text NOT NULL CHECK (state IN ('open', 'spent', 'withdrawn')),
    expires_at  timestamptz NOT NULL
);

-- A trigger, so that it also holds when an earlier release disables the account.
-- +goose StatementBegin
CREATE FUNCTION withdraw_account_link() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE account_links SET state = 'withdrawn' WHERE account = NEW.id AND state = 'open';
    RETURN NULL;
END
$$;
-- +goose StatementEnd

CREATE TRIGGER withdraw_account_link AFTER UPDATE OF disabled ON accounts
    FOR EACH ROW WHEN (NEW.disabled) EXECUTE FUNCTION withdraw_account_link();
