#!/bin/sh
# Gives each named service a database, a role that owns it, and a role to serve
# with. Each role's password is set to the one in its database-url file.
set -eu
PGPASSWORD=$(cat /run/secrets/postgres/password)
export PGPASSWORD

password_in() { sed -n 's,^postgres://[^:]*:\([A-Za-z0-9._~-]*\)@.*,\1,p' "/run/secrets/$1/database-url"; }

for name; do
	service=$(password_in "$name") owner=$(password_in "$name-owner")
	if [ -z "$service" ] || [ -z "$owner" ]; then
		echo "Each database-url of $name needs a password of letters, digits and ._~- only." >&2
		exit 1
	fi
	# The passwords go by the environment, since anyone can list arguments.
	SERVICE_PASSWORD=$service OWNER_PASSWORD=$owner psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 \
		--set name="$name" --set owner="${name}_owner" --host postgres --username postgres <<-'SQL'
			\set service_password `printf %s "$SERVICE_PASSWORD"`
			\set owner_password `printf %s "$OWNER_PASSWORD"`
			-- A statement that fails would be logged with its password.
			SET log_min_error_statement = panic;
			SELECT format('CREATE ROLE %I LOGIN', wanted) FROM unnest(ARRAY[:'name', :'owner']) wanted
				WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = wanted) \gexec
			ALTER ROLE :"name" PASSWORD :'service_password';
			ALTER ROLE :"owner" PASSWORD :'owner_password';
			SELECT format('CREATE DATABASE %I OWNER %I', :'name', :'owner')
				WHERE NOT EXISTS (SELECT FROM pg_database WHERE datname = :'name') \gexec
			REVOKE ALL ON DATABASE :"name" FROM PUBLIC;
			GRANT CONNECT ON DATABASE :"name" TO :"name";
		SQL
done
