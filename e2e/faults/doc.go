// Package faults kills, restarts, races and floods the real binaries. It has the
// build tag "faults", and `make test-faults` prints each test's counts.
package faults
