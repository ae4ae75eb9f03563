-- +goose Up

-- The Keycloak user that a Person Server's person signed in as. It is never
-- replaced, only deleted by an operator. The tokens issued on it rest on its id.
CREATE TABLE keycloak_links (
    person        text PRIMARY KEY, -- "ps|sub"
    id            uuid NOT NULL UNIQUE DEFAULT gen_random_uuid(),
    access_server text NOT NULL,
    realm         text NOT NULL, -- its issuer URL
    user_id       text NOT NULL,
    username      text NOT NULL,
    created_at    timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX keycloak_links_username ON keycloak_links (username);

-- What lets Keycloak be asked again as the linked user.
CREATE TABLE keycloak_sessions (
    link_id       uuid PRIMARY KEY REFERENCES keycloak_links (id) ON DELETE CASCADE,
    refresh_token sealed NOT NULL,
    expires_at    timestamptz NOT NULL
);
CREATE INDEX keycloak_sessions_expires_at ON keycloak_sessions (expires_at);
