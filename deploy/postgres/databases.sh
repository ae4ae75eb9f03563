#!/bin/sh
# Gives each name in DATABASES a database, and a role that can open only that one.
# The Postgres image runs this once, on an empty volume.
set -eu
for name in $DATABASES; do
	psql --quiet --set ON_ERROR_STOP=1 --username postgres --set name="$name" --set password="$DATABASE_PASSWORD-$name" <<-'SQL'
		CREATE ROLE :"name" LOGIN PASSWORD :'password';
		CREATE DATABASE :"name" OWNER :"name";
		REVOKE CONNECT ON DATABASE :"name" FROM PUBLIC;
	SQL
done
