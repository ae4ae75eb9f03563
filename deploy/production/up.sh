#!/bin/sh
# `make production-up`: builds the images, starts the deployment, and waits until
# each party answers over TLS.
set -eu
. "$(dirname "$0")/site.sh"
command -v curl >/dev/null || { echo "Install curl, with which this checks the certificates." >&2; exit 1; }

parties="agentprovider personserver accessserver gateway"
case ,$COMPOSE_PROFILES, in
*,sample,*) sample=notes ;;
*) sample= ;;
esac
make --no-print-directory -C "$root" images SERVICES="$parties $sample"

if ! compose up --detach --remove-orphans; then
	compose logs --tail 10 volumes postgres databases $(printf 'migrate-%s ' $parties) >&2
	exit 1
fi
await_healthy postgres caddy $parties $sample

# This asks Caddy on this machine, wherever DNS leads.
address=$(compose port caddy 443 | sed -e 's/^0\.0\.0\.0:/127.0.0.1:/' -e 's/^\[*::\]*:/[::1]:/' -e q)
set -- --silent --show-error --fail --max-time 15 --noproxy '*' --output /dev/null --connect-to "::$address"
[ "$CA" != internal ] || set -- "$@" --cacert "$SITE/ca/root.pem"
deadline=$(($(date +%s) + 120))
for label in agents ps as mcp; do
	until fault=$(curl "$@" "https://$label.$DOMAIN/readyz" 2>&1); do
		if [ "$(date +%s)" -ge $deadline ]; then
			compose logs --tail 20 caddy >&2
			printf '%s\n' "The containers run, but https://$label.$DOMAIN does not answer: $fault" \
				"For a public certificate, that name must lead to this machine, with its ports 80 and 443 open. Caddy keeps trying." >&2
			exit 1
		fi
		sleep 1
	done
done

cat <<TEXT

  Agent provider   https://agents.$DOMAIN
  Person Server    https://ps.$DOMAIN
  Access Server    https://as.$DOMAIN
  MCP server       $MCP_URL${sample:+ (the sample notes server)}

The deployment is ready. Invite the first person: make production-invite NAME=ada
TEXT
