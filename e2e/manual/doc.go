// Package manual tests what the project says of itself: the listings of its API
// and flags, and the code, links and test names in its docs.
package manual
