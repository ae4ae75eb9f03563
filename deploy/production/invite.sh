#!/bin/sh
# `make production-invite`: gives NAME an account at the Person Server and at the
# Access Server, and prints a message with all that they need to connect an MCP host.
set -eu
if [ -z "${NAME:-}" ]; then
	echo "Give a username, such as: make production-invite NAME=ada" >&2
	exit 2
fi
. "$(dirname "$0")/site.sh"

# So that nobody is left with one account of the two.
for service in personserver accessserver agentprovider; do
	if ! compose exec -T $service /service healthcheck >/dev/null </dev/null; then
		echo "$service is not ready. Run: make production-up" >&2
		exit 1
	fi
done

# invite prints the link of an invitation at a service, or why none is needed.
invite() {
	service=$1
	shift
	if answer=$(compose exec -T "$service" /service users invite ${EMAIL:+"--email=$EMAIL"} "$@" -- "$NAME" 2>&1 </dev/null); then
		printf '%s\n' "$answer" | grep '^https://'
		return
	fi
	case $answer in
	*"with --oidc-issuer people"*) echo "No link is needed: sign in with your organisation's account." ;;
	*"users reset"*) echo "No link is needed: you have an account there already." ;;
	*) printf '%s\n' "$service: $answer" >&2 && return 1 ;;
	esac
}

person_server=$(invite personserver)
access_server=$(invite accessserver "--roles=${ROLES:-member}")
token=$(compose exec -T agentprovider /service tokens create --lifetime=72h "--note=$NAME" </dev/null)

echo "Send this to $NAME alone. The links and the token work once, for 72 hours." >&2
trust=
if [ "$CA" = internal ]; then
	echo "Send $SITE/ca/root.pem with it." >&2
	trust=" --ca-roots=root.pem"
	printf '\n%s\n' "First have your browser trust the certificate root.pem, and keep that file."
fi
cat <<TEXT

1. Choose a password at your Person Server, where you approve and revoke agents:

   $person_server

2. Choose one at the Access Server, which will ask you to sign in at your first call:

   $access_server

3. Enrol your machine. If the servers have private addresses, add --allow-networks=CIDR.

   aauth enrol --provider=https://agents.$DOMAIN --person-server=https://ps.$DOMAIN --token=$token$trust

4. Add this to your MCP host's settings:

   {"mcpServers": {"$DOMAIN": {"command": "aauth", "args": ["mcp", "$MCP_URL"]}}}
TEXT
