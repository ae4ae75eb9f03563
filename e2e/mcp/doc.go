// Package mcp tests the gateway, `aauth proxy` and `aauth mcp` with MCP's own
// conformance suite, SDKs and sample servers, which package.json and go.mod pin.
// It has the build tag "interop"; run it with `make interop`.
package mcp
