#!/bin/sh
# Runs Compose on the deployment in SITE, as in: compose.sh logs gateway
set -eu
. "$(dirname "$0")/site.sh"
compose "$@"
