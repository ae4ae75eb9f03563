// Package load measures the real binaries under load, on Linux. It has the build
// tag "load"; `make bench` runs it, and docs/performance.md gives the method.
package load
