// Package interop tests against other people's implementations, which
// package.json pins. It has the build tag "interop"; run it with `make interop`.
package interop
