// Package config reads the gateway's file, and finds the resource and the route
// that a request is for. docs/gateway-file.md describes every key.
package config

import (
	"crypto/x509"
	"net/http"
	"net/url"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/openapi"
)

// A File is a gateway's file that has no faults. It is not changed once loaded.
type File struct {
	Resources []Resource
}

// A Resource is one API, under one public name.
type Resource struct {
	Issuer            aauth.ServerID
	Name, Description string
	Line              int

	PersonServers        []aauth.ServerID
	TrustAnyPersonServer bool
	AccessServer         aauth.ServerID
	AgentProviders       []aauth.ServerID

	Upstream Upstream
	Scopes   map[string]string
	Routes   []Route
	MCP      *MCP // nil without an MCP server
	// Discovery is the OpenAPI document of the operations, if there are any.
	Discovery []byte

	patterns []pattern // the most specific first
	withheld []withheld
}

// An Upstream is the server behind a resource.
type Upstream struct {
	// URL is nil for a resource that only a front proxy serves. It may have a
	// base path, which does not end in a slash.
	URL *url.URL
	// Headers are set on every request. They hold secrets.
	Headers http.Header
	// OAuth, if set, has each person connect an account of their own.
	OAuth *OAuth
	// Timeout bounds the wait for a response's headers.
	Timeout time.Duration
	H2C     bool
	// RootCAs is nil for the default roots.
	RootCAs *x509.CertPool
	// MaxConnections is 0 for no limit.
	MaxConnections int
}

// OAuth is the gateway's client at the upstream's authorization server. It has
// an Issuer to discover the endpoints from, or the endpoints.
type OAuth struct {
	Issuer                                                   string
	AuthorizationEndpoint, TokenEndpoint, RevocationEndpoint string
	ClientID, ClientSecret                                   string
	Scopes                                                   []string
}

// A Route is a pattern of requests and what it asks of their callers.
type Route struct {
	Match                       string
	Line                        int
	Public, AllowEncodedSlashes bool
	// MCP marks the MCP server's path, where each message has rules of its own.
	MCP bool
	// MethodDecides says that another method could get a request another route, or none.
	MethodDecides bool

	// Operation is the name under which the route is granted, if it is one.
	Operation, Description string
	ReadOnly, EachCall     bool

	Scopes, Roles, Groups []string
	RolesFrom, GroupsFrom []Membership
	Person, Agent         bool
	Level                 resource.Level
	Schemes               []aauth.Scheme
	ThreeParty            bool

	Covers                        []string
	SignedBody, Deferred          bool
	NoReplay, NoReplayOfAnyMethod bool

	InsecureSkipAudience, InsecureSkipIssuerVerification bool

	// from is set on a route from the description, which serves it below base.
	from *openapi.Operation
	base string
}

// A Membership is a role or a group that counts only from one issuer.
type Membership struct {
	Issuer aauth.ServerID
	Name   string
}
