-- +goose Up
CREATE TABLE audit_records (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at       timestamptz NOT NULL DEFAULT clock_timestamp(),
    event    text NOT NULL,
    actor    text NOT NULL DEFAULT '',
    person   text NOT NULL DEFAULT '',
    agent    text NOT NULL DEFAULT '',
    resource text NOT NULL DEFAULT '',
    detail   jsonb NOT NULL DEFAULT '{}'
);
CREATE INDEX audit_records_person ON audit_records (person, id) WHERE person <> '';
CREATE INDEX audit_records_agent ON audit_records (agent, id) WHERE agent <> '';
CREATE INDEX audit_records_event ON audit_records (event, id);
CREATE INDEX audit_records_at ON audit_records USING brin (at);

-- +goose StatementBegin
CREATE FUNCTION audit_records_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'audit_records is append-only' USING ERRCODE = 'insufficient_privilege';
END
$$;
-- +goose StatementEnd

CREATE TRIGGER audit_records_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_records
    FOR EACH STATEMENT EXECUTE FUNCTION audit_records_refuse();
