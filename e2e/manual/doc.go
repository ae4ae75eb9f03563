// Package manual tests what the project says of itself: the listings of its API,
// flags, keys, variables and routes, and the code, links and test names in its docs.
package manual
