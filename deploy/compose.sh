#!/bin/sh
# Runs Compose on the demo's compose.yaml. "up" also waits until every container
# is healthy.
set -eu
cd "$(dirname "$0")/.."
. deploy/compose-functions.sh

[ "$*" = up ] || { compose "$@"; exit; }

compose up --detach --remove-orphans
services=$(compose config --services | grep -vx databases) # which has done its work, and ended
await_healthy $services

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
