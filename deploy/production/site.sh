# shellcheck shell=sh
# The start of each script here. It reads site.env, and points Compose at this
# directory's compose.yaml, and at the site's compose.override.yaml if there is one.
root=$(cd "$(dirname "$0")/../.." && pwd)
SITE=${SITE:-$root/deploy/production/site}
if [ ! -f "$SITE/site.env" ]; then
	echo "There is no deployment in $SITE. Run: make production-init DOMAIN=example.com" >&2
	exit 2
fi
set -a
SITE=$(cd "$SITE" && pwd)
COMPOSE_FILE=$root/deploy/production/compose.yaml
[ ! -f "$SITE/compose.override.yaml" ] || COMPOSE_FILE=$COMPOSE_FILE:$SITE/compose.override.yaml
. "$SITE/site.env"
set +a
. "$root/deploy/compose-functions.sh"
