#!/bin/sh
# Builds stand-ins for the Postgres, nginx, Caddy and Keycloak images where no
# registry can be reached. They hold the real software: this Debian or Ubuntu machine's
# packages, and Keycloak's Maven artifact, and have the official images' ports,
# volumes, users and data paths. They are for tests, not for production.
#
#   deploy/offline/images.sh && . deploy/offline/images.env
set -eu
here=$(cd "$(dirname "$0")" && pwd)
. "$here/images.env"
keycloak=${KEYCLOAK_IMAGE##*:}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
recipe=$(cat "$here/images.sh" "$here/postgres-entrypoint.sh" | sha256sum | cut -c 1-16)

# begin lays out a file system that has a shell.
begin() {
	rm -rf "$root"
	for dir in bin sbin lib lib64; do
		mkdir -p "$root/usr/$dir"
		ln -s "usr/$dir" "$root/$dir"
	done
	mkdir -p "$root/etc" "$root/var/run"
	mkdir -m 1777 "$root/tmp"
	printf '%s\n' root:x:0:0::/:/bin/sh postgres:x:999:999::/var/lib/postgresql:/bin/bash nginx:x:101:101::/nonexistent:/bin/false \
		keycloak:x:1000:0::/opt/keycloak:/sbin/nologin nobody:x:65534:65534::/:/bin/sh >"$root/etc/passwd"
	printf '%s\n' root:x:0: postgres:x:999: nginx:x:101: nogroup:x:65534: >"$root/etc/group"
	for program in sh bash env cat sed grep xargs tr uname dirname readlink; do
		add "/usr/bin/$program"
	done
}

# add copies files and directories, with the shared libraries that they load.
add() {
	find -L "$@" -type f 2>/dev/null >"$work/files" || true # a package may have dangling links
	grep -E '/s?bin/|\.so' "$work/files" | xargs ldd 2>/dev/null | grep -oE '\s/\S+' | tr -d ' \t' | sort -u >"$work/libraries"
	cat "$work/files" "$work/libraries" | grep -vE 'llvmjit|libLLVM|libz3|bitcode|jmods' | sed -E 's,/bin/\.\./,/,; s,^/(s?bin|lib|lib64)/,/usr/\1/,' | sort -u |
		xargs cp --dereference --parents --target-directory "$root"
}

# finish makes the image, from a name and the arguments of docker import.
finish() {
	image=$1
	shift
	tar -C "$root" --numeric-owner --owner=0 --group=0 -c . | docker import -c "LABEL recipe=$recipe" "$@" - "$image" >/dev/null
	echo "Built $image."
}

# outdated is true of an image that is missing, or was made by other scripts than these.
outdated() { [ "$(docker image inspect --format '{{index .Config.Labels "recipe"}}' "$1" 2>/dev/null)" != "$recipe" ]; }

if outdated "$POSTGRES_IMAGE"; then
	version=$(basename "$(printf '%s\n' /usr/lib/postgresql/* | sort -V | tail -n 1)")
	begin
	add "/usr/lib/postgresql/$version" "/usr/share/postgresql/$version" /usr/share/zoneinfo/UTC /usr/share/zoneinfo/Etc/UTC \
		/usr/bin/setpriv /usr/bin/chown /usr/bin/chmod /usr/bin/mkdir
	mkdir -p "$root/docker-entrypoint-initdb.d" "$root/var/lib/postgresql"
	mkdir -m 1777 "$root/var/run/postgresql" "$root/var/lib/postgresql/data"
	cp "$here/postgres-entrypoint.sh" "$root/entrypoint.sh"
	finish "$POSTGRES_IMAGE" -c "ENV PATH=/usr/lib/postgresql/$version/bin:/usr/bin PGDATA=/var/lib/postgresql/data" \
		-c 'VOLUME /var/lib/postgresql/data' -c 'EXPOSE 5432' -c 'ENTRYPOINT ["/entrypoint.sh"]' -c 'CMD ["postgres"]'
fi

if outdated "$NGINX_IMAGE"; then
	begin
	add /usr/sbin/nginx
	mkdir -p "$root/etc/nginx" "$root/var/lib/nginx" "$root/var/log/nginx" "$root/run"
	finish "$NGINX_IMAGE" -c 'ENV PATH=/usr/sbin:/usr/bin' -c 'EXPOSE 80' -c 'CMD ["nginx", "-g", "daemon off;"]'
fi

if outdated "$CADDY_IMAGE"; then
	begin
	add /usr/bin/caddy /usr/bin/wget
	mkdir -p "$root/etc/caddy"
	finish "$CADDY_IMAGE" -c 'ENV PATH=/usr/bin XDG_CONFIG_HOME=/config XDG_DATA_HOME=/data' -c 'EXPOSE 80 443' \
		-c 'CMD ["caddy", "run", "--config", "/etc/caddy/Caddyfile", "--adapter", "caddyfile"]'
fi

if outdated "$KEYCLOAK_IMAGE"; then
	java=$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")
	begin
	add "$java/bin/java" "$java/lib" "$java/conf"
	mkdir "$root/opt"
	built=${XDG_CACHE_HOME:-$HOME/.cache}/aauth/keycloak-$keycloak # by the demo, or by a test
	if [ ! -d "$built" ]; then
		built=$work/keycloak-$keycloak
		(cd "$work" && mvn --batch-mode --quiet dependency:copy "-Dartifact=org.keycloak:keycloak-quarkus-dist:$keycloak:tar.gz" -DoutputDirectory=.)
		tar -C "$work" -xzf "$work"/keycloak-quarkus-dist-*.tar.gz
		"$built/bin/kc.sh" build --db=dev-file >/dev/null
	fi
	cp -R "$built" "$root/opt/keycloak"
	mkdir -p "$root/opt/keycloak/data"
	chmod -R g+rwX "$root/opt/keycloak"
	finish "$KEYCLOAK_IMAGE" -c "ENV JAVA_HOME=$java PATH=$java/bin:/usr/bin" -c 'USER 1000' -c 'EXPOSE 8080 8443 9000' \
		-c 'ENTRYPOINT ["/opt/keycloak/bin/kc.sh"]'
fi
