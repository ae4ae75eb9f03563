// Package check tests `aauth check` against real nginx, set up rightly and wrongly
// in each way. It has the build tag "interop"; run it with `make interop`.
package check
