// Package fork uses the project as people do from outside this checkout: it
// renames, imports, installs and unpacks a copy. It has the build tag "fork",
// and needs the demo's ports; run it with `make test-fork`.
package fork
