# shellcheck shell=sh
# What the two compose.sh scripts share.

# compose runs Compose under whichever name this machine has it.
if docker compose version >/dev/null 2>&1; then
	compose() { docker compose "$@"; }
elif command -v docker-compose >/dev/null; then
	compose() { docker-compose "$@"; }
else
	echo "Install Docker with Compose (Debian: apt install docker.io docker-compose)." >&2
	exit 1
fi

# await_healthy waits for the named services, which docker-compose 1 cannot do by
# itself. It exits with the log of one that fails.
await_healthy() {
	# Without --all, Compose 2 leaves out a container that has exited. With it, both
	# versions also list what "compose run" left behind.
	containers=$(compose ps --all --quiet "$@")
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
}
