#!/bin/bash
# As much of the official image's start as compose.yaml and the tests rely on.
set -eu
if [ -s "$PGDATA/cluster/PG_VERSION" ]; then # a volume of release 1's stand-in
	PGDATA=$PGDATA/cluster
fi
if [ "$EUID" = 0 ]; then
	mkdir -p "$PGDATA"
	chown postgres:postgres "$PGDATA"
	chmod 700 "$PGDATA"
	exec setpriv --reuid=postgres --regid=postgres --clear-groups "$0" "$@"
fi
if [ ! -s "$PGDATA/PG_VERSION" ]; then
	[ -z "${POSTGRES_PASSWORD_FILE:-}" ] || POSTGRES_PASSWORD=$(cat "$POSTGRES_PASSWORD_FILE")
	initdb --username=postgres --pwfile=<(echo "$POSTGRES_PASSWORD") --encoding=UTF8 --locale=C --auth-local=trust --auth-host=scram-sha-256
	echo "host all all all scram-sha-256" >>"$PGDATA/pg_hba.conf"
	echo "listen_addresses = '*'" >>"$PGDATA/postgresql.conf"
	pg_ctl --wait --options="-c listen_addresses=" start
	shopt -s nullglob
	for script in /docker-entrypoint-initdb.d/*.sh; do
		sh "$script"
	done
	pg_ctl --wait stop
fi
exec "$@"
