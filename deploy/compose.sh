#!/bin/sh
# Runs Compose under whichever name this machine has it. "up" also waits until
# every container is healthy, which docker-compose 1 cannot do by itself.
set -eu
cd "$(dirname "$0")/.."

if docker compose version >/dev/null 2>&1; then
	compose() { docker compose "$@"; }
elif command -v docker-compose >/dev/null; then
	compose() { docker-compose "$@"; }
else
	echo "Install Docker with Compose (Debian: apt install docker.io docker-compose)." >&2
	exit 1
fi

[ "$*" = up ] || { compose "$@"; exit; }

compose up --detach --remove-orphans
# Without --all, Compose 2 leaves out a container that has exited. With it, both
# versions also list what "compose run" left behind.
services=$(compose config --services | grep -vx databases) # which has done its work, and ended
containers=$(compose ps --all --quiet $services)
for container in $containers; do
	[ "$(docker inspect --format '{{index .Config.Labels "com.docker.compose.oneoff"}}' "$container")" != True ] || continue
	while state=$(docker inspect --format '{{.State.Status}}{{with index .State "Health"}} {{.Status}}{{end}}' "$container") && [ "$state" = "running starting" ]; do
		sleep 1
	done
	if [ "$state" != "running healthy" ]; then
		docker logs --tail 20 "$container" >&2
		echo "$(docker inspect --format '{{.Name}}' "$container") is $state." >&2
		exit 1
	fi
done

cat <<'TEXT'

  Guided tour      http://tour.localhost:5400
  Person Server    http://ps.localhost:5100
  Gateway          http://gateway.localhost:5600
  Accounts         demo / demo (an administrator), guest / guest

  Try:

    export AAUTH_NAME=compose AAUTH_PROVIDER=http://ap.localhost:5301 AAUTH_PERSON_SERVER=http://ps.localhost:5100
    bin/aauth fetch http://whoami.localhost:5001/federated
    bin/aauth fetch http://gateway.localhost:5600/notes

  An MCP host needs those three variables, and this command:

    bin/aauth mcp http://gateway.localhost:5600/mcp

The stack is ready. `make down` stops it, and keeps its data.
TEXT
