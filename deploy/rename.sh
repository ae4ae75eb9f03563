#!/bin/sh
# Gives this checkout another module path. `make rename` runs it.
set -eu
cd "$(dirname "$0")/.."
old=$(go list -m) new=${1:-}

case $new in
"" | *[!A-Za-z0-9._~/-]* | /* | */)
	echo "Give a module path, such as: make rename MODULE=example.com/you/aauth" >&2
	exit 2
	;;
esac
go mod edit -module "$new"

pattern=$(printf '%s' "$old" | sed 's/\./\\./g')
grep -rlIF "$old" . --exclude=go.mod --exclude-dir=.git --exclude-dir=node_modules --exclude-dir=.demo --exclude-dir=.cache | while read -r file; do
	sed "s|$pattern|$new|g" "$file" >"$file.renamed"
	cat "$file.renamed" >"$file" # keeps the file's mode
	rm "$file.renamed"
done
gofmt -w .
echo "The module is now $new."
