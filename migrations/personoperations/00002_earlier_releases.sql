-- +goose Up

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
