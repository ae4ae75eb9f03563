// Package e2e tests the real binaries, as processes on Postgres. Its
// subdirectories hold the suites that need more: Docker, Keycloak or Node.
package e2e
