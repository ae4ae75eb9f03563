// Package model tests consent to scopes, operations and single calls, revocation
// and the trust lists in combination. It takes a Person Server, two Access Servers
// and two resources through random sequences of steps, and after each step presents
// every token obtained so far. Exactly those that the reference model allows must
// work, and exactly the approved calls must have run.
//
// By default it runs a few sequences from a fixed seed. For a long run from a
// new seed, with time to shrink a failure:
//
//	go test ./e2e/model -v -timeout 0 -rapid.checks 200 -rapid.seed 0 -rapid.shrinktime 5m
package model
